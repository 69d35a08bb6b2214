import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import matchproof as mp

MARKET = {
    "problem": "two-sided",
    "left": {"Ana": ["North", "East"], "Bo": ["East", "North"]},
    "right": {"North": ["Bo", "Ana"], "East": ["Ana", "Bo"]},
}


@pytest.fixture
def market(cli):
    Path("in.json").write_text(json.dumps(MARKET))
    return "in.json"


def test_the_demo_proves_and_explains(cli):
    ran = cli("demo")
    assert (ran.code, ran.err) == (0, "")
    assert all(words in ran.out for words in ("of 240 are placed", "verified  stable", "Choice 1"))


@pytest.mark.parametrize("name", [example.name for example in mp.installed(mp.Example)])
def test_every_example_runs_by_the_command_that_it_prints(cli, name):
    command = shlex.split(cli("examples", name).out.splitlines()[-1])
    ran = cli(*command[1:], "--output", "result.json", "--time-limit", "5")
    assert ran.code in (0, 3), ran.err
    inputs = command[2 : command.index("--solver") if "--solver" in command else None]
    assert cli("verify", *inputs, "--result", "result.json").code == 0


def test_an_edited_example_is_not_overwritten(cli):
    cli("examples", "halls", "here")
    Path("here/halls.csv").write_text("mine")
    assert cli("examples", "halls", "here").code == 2
    assert Path("here/halls.csv").read_text() == "mine"


def test_solvers_are_described_from_their_declarations(cli):
    assert "gale-shapley" in cli("solvers").out
    assert "left or right; default left" in cli("solvers", "gale-shapley").out
    listed = {each["name"]: each for each in json.loads(cli("solvers", "--json").out)}
    assert listed["irving"]["claims"] == ["stable", "no-stable-matching"]


def test_the_result_file(cli, market):
    ran = cli(
        "solve", market, "--solver", "gale-shapley", "--seed", "7", "--json", "--output", "out.json"
    )
    assert ran.out == Path("out.json").read_text()
    assert json.loads(ran.out) == {
        "format": 1,
        "problem": "two-sided",
        "instance": mp.digest(mp.from_json(MARKET)),
        "solver": {
            "name": "gale-shapley",
            "version": "0.1.0",
            "options": {"optimal": "left", "ties": "single-lottery"},
            "seed": 7,
            "seed_used": False,
        },
        "status": "solved",
        "matching": [["Ana", "North"], ["Bo", "East"]],
        "details": {},
        "certificate": [
            {"claim": claim, "witness": None, "verdict": "verified"}
            for claim in ("stable", "left-optimal")
        ],
    }


def test_a_result_edited_by_hand_is_refuted(cli, market):
    result = json.loads(cli("solve", market, "--json").out)
    Path("out.json").write_text(json.dumps(result | {"matching": [["Ana", "North"]]}))
    ran = cli("verify", market, "--result", "out.json")
    assert ran.code == 1
    assert "Counterexample to stable:\n  Bo  North\n  Bo  East\n" in ran.out


def test_a_result_of_another_instance_is_refused(cli, market):
    cli("solve", market, "--output", "out.json")
    cli("generate", "two-sided", "--output", "other.json")
    ran = cli("verify", "other.json", "--result", "out.json")
    assert (ran.code, "out.json: this result is for another instance" in ran.err) == (2, True)


def test_no_stable_matching_names_the_ring_and_the_next_best(cli):
    cli("examples", "odd-ring", ".")
    ran = cli("solve", "odd-ring.json", "--solver", "irving")
    assert ran.code == 3
    assert "Ana, Bo and Cy form a ring of 3" in ran.out
    assert "--solver stable-partition" in ran.out


def test_a_large_result_is_summarised(cli):
    cli(
        "generate",
        "two-sided",
        "-o",
        "left=2000",
        "-o",
        "length=5",
        "--seed",
        "1",
        "--output",
        "in.json",
    )
    assert len(cli("solve", "in.json").out.splitlines()) < 25


def test_generate_reports_the_seed_that_repeats_it(cli):
    first = cli("generate", "roommates", "-o", "agents=6")
    assert (
        cli("generate", "roommates", "-o", "agents=6", "--seed", first.err.split()[-1][:-1]).out
        == first.out
    )


def test_strict_turns_warnings_into_errors(cli):
    Path("in.json").write_text('{"problem": "roommates", "agents": {"a": ["b"], "b": []}}')
    lenient, strict = cli("solve", "in.json"), cli("solve", "in.json", "--strict")
    assert (lenient.code, lenient.err[:24]) == (0, "warning: dropped 1 entry")
    assert (strict.code, strict.out, strict.err[:22]) == (2, "", "error: dropped 1 entry")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "the file is empty"),
        (b'{"problem": "roommates",\n "agents": {]}', "line 2, column 13"),
        (b'{"problem": "roommates", "agents": {"a": [], "a": []}}', "'a' appears twice"),
        (b'{"problem": NaN}', "NaN is not a JSON value"),
        (b"[" * 100_000, "nest more than 64 deep"),
        (b"1" * 5000, "thousands of digits"),
        (b"[1]", "must be an object"),
        (b"\x00\x01\x02\x00\x00\xff" * 9, "not a text file"),
        ('{"problem": "Иван"}'.encode("cp1251"), "--read encoding="),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_one_clear_error(cli, content, words):
    Path("in.json").write_bytes(content)
    ran = cli("solve", "in.json")
    (line,) = ran.err.splitlines()
    assert (ran.code, line.startswith("error: in.json: "), words in line) == (2, True, True)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(cli, encoding):
    text = '{"problem": "roommates", "agents": {"José": ["[\\"{"], "[\\"{": ["José"]}}'
    Path("in.json").write_bytes(text.encode(encoding))
    assert json.loads(cli("solve", "in.json", "--json").out)["matching"] == [["José", '["{']]


@pytest.mark.parametrize("result", ["out.json", "OUT.JSON"])
def test_the_encoding_of_the_input_is_not_applied_to_a_result_file(cli, result):
    text = '{"problem": "roommates", "agents": {"Иван": ["Ольга"], "Ольга": ["Иван"]}}'
    Path("in.json").write_bytes(text.encode("cp1251"))
    given = "in.json", "--read", "encoding=cp1251"
    assert cli("solve", *given, "--output", result).code == 0
    assert cli("verify", *given, "--result", result).code == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("solve inn.json", "there is no such file. Did you mean 'in.json'?"),
        ("solve .", "cannot be read"),
        ("solve in.json --solver gale", "gale-shapley"),
        ("solve in.json -o out.csv", "To write a file, use --output"),
        ("solve in.json --output in.json", "this is an input"),
        ("solve in.json --output ./sub/out.json", "there is no folder"),
        ("solve in.json --output out.pdf", "no installed format can write a result to a .pdf"),
        ("solve in.json --read cells=ranks", "has no --read option 'cells'"),
        ("solve in.json --read left.encoding=utf-8", "no input has the role 'left'"),
        ("solve in.json --problem roommates", "it holds a two-sided instance"),
        ("solve left=in.json left=in.json", "two files are given as left="),
        ("verify in.json --result in.json", "this is not a result"),
        ("convert in.json --output in.json", "this is an input"),
        ("new-plugin My_Solver", "Write it like my-solver"),
        ("new-plugin irving", "installed already"),
        ("new-plugin mine .", "it exists"),
        ("conformance irving --check orcale", "Did you mean 'oracle'?"),
        (
            "compare in.json --solver gale-shapley -o depth=1",
            "none of these solvers has the option",
        ),
    ],
)
def test_bad_usage_exits_2_and_changes_nothing(cli, market, arguments, words):
    ran = cli(*arguments.split())
    assert (ran.code, ran.out, words in ran.err) == (2, "", True), ran.err
    assert (os.listdir(), json.loads(Path(market).read_text())) == ([market], MARKET)


def test_a_link_to_an_input_is_not_overwritten(cli, market):
    Path("link.json").symlink_to(market)
    assert cli("solve", market, "--output", "link.json").code == 2


def test_a_failed_write_leaves_what_was_there(cli, market, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("out.json").write_text("before")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in cli("solve", market, "--output", "out.json").err
    assert (Path("out.json").read_text(), sorted(os.listdir())) == ("before", [market, "out.json"])


def test_names_stay_text_in_the_terminal(cli):
    mp.write(mp.Roommates({"[red]x": ["\x1b[2J\x9b\n"], "\x1b[2J\x9b\n": ["[red]x"]}), "in.json")
    assert "  [red]x  \\x1b[2J\\x9b\\n\n" in cli("solve", "in.json").out
    assert '["[red]x", "\\u001b[2J\\u009b\\n"]' in cli("solve", "in.json", "--json").out


def test_compare_shows_who_gains_and_who_loses(cli, market):
    solvers = ["--solver", "gale-shapley", "--solver", "gale-shapley:optimal=right,ties=order"]
    assert (
        "left   2 lose  Ana and Bo\n  right  2 gain  North and East"
        in cli("compare", market, *solvers).out
    )
    first, second = json.loads(cli("compare", market, *solvers, "--json").out)["results"]
    assert (first["profile"], second["profile"], second["blocking_pairs"]) == ([2, 0], [0, 2], 0)


def test_compare_goes_on_past_a_solver_that_refuses(cli, market):
    ran = cli("compare", market, "--solver", "irving", "--solver", "gale-shapley")
    assert (ran.code, "irving cannot take" in ran.out, "stable verified" in ran.out) == (
        0,
        True,
        True,
    )


def test_conformance_as_json(cli):
    ran = cli(
        "conformance",
        "irving",
        "--check",
        "oracle",
        "--check",
        "objective",
        "--cases",
        "5",
        "--json",
    )
    assert [(each["check"], each["status"]) for each in json.loads(ran.out)] == [
        ("oracle", "passed"),
        ("objective", "skipped"),
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_slow_work_shows_progress_on_a_terminal():
    ours, theirs = os.openpty()
    program = "from matchproof.cli import progress_line\nwith progress_line('x') as show:\n show('best 7'); input()"
    with subprocess.Popen(
        [sys.executable, "-c", program], stdin=subprocess.PIPE, stderr=theirs
    ) as process:
        os.close(theirs)
        shown = os.read(ours, 100)
        process.communicate(b"\n")
    os.close(ours)
    assert shown.endswith(b" s  best 7")


def test_a_companion_file_does_not_replace_an_unrelated_one(cli):
    groups = {"G": {"members": ["X"], "capacity": 1}}
    mp.write(mp.OneSided({"a": ["X"]}, ["X"], groups=groups), "in.json")
    Path("out.dat").write_text("mine")
    assert "out.dat: it exists" in cli("convert", "in.json", "--output", "out.soi").err
    assert (Path("out.dat").read_text(), Path("out.soi").exists()) == ("mine", False)
