import random
from pathlib import Path

import pytest

import matchproof as mp
import matchproof_kidney_exchange
from matchproof_kidney_exchange import WAITING_LIST, explanations, oracle

POOL = mp.read(Path(matchproof_kidney_exchange.__file__).parent / "examples" / "pool.json")
BEST = [("Ada", "Bo"), ("Cy", "Dee", "Eli"), ("Zoe", "Fay", "Gus")]


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "plan.csv").write_text(text)
        return mp.read_result(POOL, tmp_path / "plan.csv")

    return read


@pytest.mark.parametrize("extension", [".csv", ".tsv", ".xlsx"])
def test_any_plan_saved_as_a_table_reads_back(extension, tmp_path):
    rng, path, seen = random.Random(1), tmp_path / f"plan{extension}", set()
    for _ in range(12):
        body = oracle.sample(rng, frozenset(["non-directed", "compatible-pairs"]))
        pool = mp.from_json({"problem": "kidney-exchange", **body})
        alone = [[name] for name in pool.recipients if name in pool.suits(name)]
        for groups in ([], alone, *rng.choices(oracle.matchings(pool), k=2)):
            plan = mp.verify(pool, groups)
            mp.write(plan, path)
            assert mp.read_result(pool, path).matching == plan.matching
            seen |= {(pool.kind(each), len(each) > 1) for each in plan.matching.groups()}
    assert seen == {("cycle", False), ("cycle", True), ("chain", True), ("list exchange", True)}


def test_a_cycle_of_one_is_written_apart_from_somebody_left_out(tmp_path):
    donors = {"d": {"for": "Ada", "suits": ["Ada"]}}
    body = {"problem": "kidney-exchange", "recipients": ["Ada", "Bo"], "donors": donors}
    mp.write(mp.solve(mp.from_json(body), seed=1), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text() == "member 1,member 2\nAda,Ada\nBo,\n"


@pytest.mark.parametrize(
    "text",
    [
        "Ada,Bo\nCy,Dee,Eli\nZoe,Fay,Gus\nHal\n",
        "Plan for May\nAda,Bo\nCy,Dee,Eli\nZoe,Fay,Gus\n",
        "Member 1;Member 2;Member 3;Note\nAda;Bo;;Hal\nCy;Dee;Eli;\nZoe;Fay;Gus;\n",
        "member 3,member 1,member 2\n,Ada,Bo\nEli,Cy,Dee\nGus,Zoe,Fay\n",
        "member 1,member 2\nAda,Bo\nCy,Dee,Eli\nZoe,Fay,Gus\n",
    ],
)
def test_a_plan_typed_by_hand(read, text):
    assert read(text).matching.groups() == BEST


def test_a_list_exchange_typed_by_hand(read):
    assert read("Waiting List,Hal,Ada\n").matching.groups() == [(WAITING_LIST, "Hal", "Ada")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Ada,Bo\nCy,Dee,Elli\n", "Did you mean 'Eli'"),
        ("donor,recipient\nAda,Bo\nBo,Ada\n", "one whole group"),
        ("Ada Bo\nCy Dee Eli\n", "a column for each member"),
    ],
)
def test_a_faulty_plan_is_an_error(read, text, words):
    with pytest.raises(mp.InputError, match=words):
        read(text)


def test_a_cycle_of_one_needs_a_donor_who_suits(read):
    assert "'Ada' has no donor who suits 'Ada'" in read("Ada,Ada\n").refuted[0].reason


def test_compare_counts_transplants(cli):
    mp.write(POOL, "pool.json")
    assert cli("compare", "pool.json", "--solver", "kidney-exchange").out.split()[4:6] == [
        "kidney-exchange",
        "7",
    ]


def test_long_exchanges_are_described_briefly():
    rings = [[f"{size}.{at:02}" for at in range(size)] for size in (*range(2, 10), 40)]
    donors = {
        name: {"for": name, "suits": [ring[(at + 1) % len(ring)]]}
        for ring in rings
        for at, name in enumerate(ring)
    }
    pool = mp.from_json({"problem": "kidney-exchange", "recipients": [*donors], "donors": donors})
    result = mp.verify(pool, rings)
    assert "Sized in transplants: 9 cycles of up to 40." in explanations.overview(result)
    route, receives, _ = result.explanation("40.20")
    assert route.endswith("40.10 -> 28 more -> 40.39 -> 40.00.")
    assert receives == "40.20 gets a kidney from the donor of 40.19."
