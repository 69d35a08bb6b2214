"""The standalone auditor agrees with `verify`, and needs nothing but the standard library."""

import ast
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

import matchproof as mp
from matchproof.cli._audit_script import audit, main
from matchproof.testing._cases import load

(TWO_SIDED,) = [each for each in mp.installed(mp.Problem) if each.name == "two-sided"]
ONE_SEAT = {"problem": "two-sided", "left": {"Ana": ["North"], "Zoë": ["North"]}}
ONE_SEAT["right"] = {"North": [["Ana", "Zoë"]]}


def instances(number, traits):
    rng = random.Random(1)
    for _ in range(number):
        yield {"problem": "two-sided", **TWO_SIDED.oracle.sample(rng, frozenset(traits))}, rng


def verdicts(instance, result):
    return {claim: verdict for claim, (verdict, _) in audit(instance, result).items()}


def with_tickets(data, **options):
    return mp.solve(load(data), "gale-shapley", seed=7, ties="tickets", **options).to_json()


def test_it_agrees_with_verify_on_feasibility_and_stability():
    seen = set()
    for data, rng in instances(300, TWO_SIDED.traits):
        market = load(data)
        every_pair = [[one, other] for one in market.left.names for other in market.right.names]
        feasible = [mp.verify(market, each) for each in TWO_SIDED.oracle.matchings(market)]
        matchings = [each.to_json()["matching"] for each in feasible[:: len(feasible) // 4 + 1]]
        matchings += [rng.choices(every_pair, k=k) for k in range(4) if every_pair]
        for matching in matchings:
            checked = mp.verify(market, matching, "stable")
            expected = {"feasible": "refuted"}
            if checked.feasible:
                expected = {"feasible": "verified", "lottery": "unproven", **checked.verdicts}
            assert verdicts(data, checked.to_json() | {"matching": matching}) == expected
            seen.add(expected.get("stable"))
    assert seen == {None, "verified", "refuted"}


@pytest.mark.parametrize("optimal", ["left", "right"])
def test_it_agrees_with_verify_on_tickets(optimal):
    seen = set()
    for data, _ in instances(150, ["ties", "capacities", "left-capacities"]):
        market, honest = load(data), with_tickets(data, optimal=optimal)
        assert set(verdicts(data, honest).values()) == {"verified"}
        if "ties" not in market.traits:
            continue
        for matching in list(TWO_SIDED.oracle.matchings(market))[-12:]:
            groups = mp.verify(market, matching).to_json()["matching"]
            forged = honest | {"matching": groups, "details": {}}
            checked = mp.verify(market, forged).verdicts
            assert verdicts(data, forged) == {"feasible": "verified", **checked}
            seen.add((checked["stable"], checked["lottery"]))
    assert {("verified", "verified"), ("verified", "refuted")} <= seen


@pytest.mark.parametrize("key", ["tickets", "last_admitted"])
def test_a_wrong_published_ticket_is_refuted_by_both(key):
    result = with_tickets(ONE_SEAT)
    result["details"][key]["North"] = "0" * 64
    assert verdicts(ONE_SEAT, result)["lottery"] == "refuted"
    assert mp.verify(load(ONE_SEAT), result).verdicts["details"] == "refuted"


def test_it_reads_untidy_lists_as_matchproof_does():
    data = {
        "problem": "two-sided",
        "left": {"1": [[], 2, ["2", "X"], "X", "Y"], "b": {"capacity": 2.0}},
        "right": {"2": [1], "X": [["b", 1]], "Y": []},
        "forbidden": {"b": ["X", "Y"], "1": "Y"},
    }
    assert verdicts(data, mp.verify(load(data), [["1", "2"]]).to_json())["stable"] == "verified"
    assert verdicts(data, mp.verify(load(data), [["1", "X"]]).to_json())["stable"] == "refuted"


def test_the_script_runs_with_nothing_installed(cli):
    assert cli("auditor", "--output", "audit.py").code == 0
    script = Path("audit.py").read_text()
    assert cli("auditor").out == script
    nodes = list(ast.walk(ast.parse(script)))
    imported = {each.module for each in nodes if isinstance(each, ast.ImportFrom)}
    imported |= {each.names[0].name for each in nodes if isinstance(each, ast.Import)}
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names

    def run(result):
        Path("in.json").write_text(json.dumps(ONE_SEAT), "utf-8-sig")
        Path("out.json").write_text(json.dumps(result))
        command = [sys.executable, "-I", "-S", "audit.py", "in.json", "out.json"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    honest = with_tickets(ONE_SEAT)
    assert (run(honest).returncode, run(honest).stdout.count("verified")) == (0, 3)
    (loser,) = ONE_SEAT["left"].keys() - {honest["matching"][0][0]}
    rigged = run(honest | {"matching": [[loser, "North"]], "details": {}})
    assert rigged.returncode == 1
    assert "REFUTED   lottery" in rigged.stdout


def test_a_file_of_the_users_is_not_overwritten(cli):
    Path("audit.py").write_text("mine")
    assert cli("auditor", "--output", "audit.py").code == 2
    assert Path("audit.py").read_text() == "mine"


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        ("{", "in.json cannot be read as JSON"),
        ('{"a": 1, "a": 2}', "the same key twice"),
        ("[]", "unexpected data"),
        ('{"problem": "roommates"}', "only a matching of a two-sided instance"),
        (json.dumps(ONE_SEAT | {"right": {"North": ["Ana", "Zoë"]}}), "for another instance"),
    ],
)
def test_a_wrong_file_gets_one_message(instance, cause, tmp_path, capsys):
    (tmp_path / "in.json").write_text(instance)
    (tmp_path / "out.json").write_text(json.dumps(with_tickets(ONE_SEAT)))
    assert main([str(tmp_path / "in.json"), str(tmp_path / "out.json")]) == 2
    assert cause in capsys.readouterr().err
