import copy
import itertools
import json
import random
from pathlib import Path

import pytest

import matchproof as mp
from matchproof_vnm_sets.oracle import kesten, wako
from matchproof_vnm_sets.samples import sample

# c is held at X just long enough to push b out, and gains nothing by it.
MARKET = mp.TwoSided(
    {"a": ["Y", "X", "Z"], "b": ["X", "Y", "Z"], "c": ["X", "Y", "Z"]},
    {"X": ["a", "c", "b"], "Y": ["b", "a", "c"], "Z": ["a", "b", "c"]},
)
STABLE, TRADED = {"a": "X", "b": "Y", "c": "Z"}, {"a": "Y", "b": "X", "c": "Z"}


def proved(market, solver, **options):
    result = mp.solve(market, solver, **options)
    assert set(result.verdicts.values()) == {"verified"}
    return result


def members(result):
    return {frozenset(map(tuple, each)) for each in result.details["matchings"]}


def test_a_set_larger_than_the_core():
    result = proved(MARKET, "vnm-set", optimal="right")
    assert list(map(dict, result.details["matchings"])) == [TRADED, STABLE]
    assert dict(result.details["left_optimal"]) == TRADED
    assert dict(result.details["right_optimal"]) == result.matching.to_dict() == STABLE
    assert result.details["reduced"]["left"] == {"a": ["Y", "X"], "b": ["X", "Y"], "c": ["Z"]}


def test_the_set_is_wakos_and_is_the_reduced_instances_stable_matchings():
    larger = 0
    for seed in range(24):
        sizes = {"left": 5, "right": 4 + seed % 2, "length": 4, "capacity": 1}
        market = mp.generate("two-sided", seed=seed, model="correlated", correlation=0.2, **sizes)
        result = proved(market, "vnm-set")
        assert members(result) == wako(market)
        assert members(mp.solve(mp.from_json(result.details["reduced"]), "all-stable")) == wako(
            market
        )
        larger += members(result) > members(mp.solve(market, "all-stable"))
    assert larger >= 3


def test_the_set_is_internally_and_externally_stable():
    rng, larger = random.Random(0), 0
    for _ in range(25):
        market = mp.TwoSided(**sample(rng, frozenset()))
        left, right, inside = (
            market.left.ranks(),
            market.right.ranks(),
            members(proved(market, "vnm-set")),
        )
        pairs = set().union(*inside)
        for order in itertools.permutations(right):
            his, hers = dict(zip(left, order, strict=True)), dict(zip(order, left, strict=True))
            dominated = any(
                left[a][b] < left[a][his[a]] and right[b][a] < right[b][hers[b]] for a, b in pairs
            )
            assert dominated != (frozenset(his.items()) in inside)
        larger += len(inside) > mp.solve(market, "all-stable").details["listed"]
    assert larger >= 8


def test_eadam_is_kestens_algorithm_under_any_consent():
    gains = hindered = 0
    for seed in range(150):
        rng = random.Random(seed)
        schools, places = rng.randint(4, 8), rng.randint(1, 4)
        sizes = {
            "left": schools * places + rng.randint(-1, 2),
            "right": schools,
            "capacity": places,
        }
        market = mp.generate("two-sided", seed=seed, length=rng.randint(3, schools), **sizes)
        share = rng.choice([0, 0.15, 0.5])
        refusing = [name for name in market.left.names if rng.random() < share]
        result = proved(market, "eadam", refusing=refusing)
        lists = market.left.preferences(), market.right.preferences(), market.right.capacities()
        assert set(result.matching.groups()) == kesten(*lists, refusing)
        blocking = mp.problems.blocking_pairs(market, result.matching).groups()
        assert not [student for student, _ in blocking if student in refusing]
        gains += result.details["improved"] > 0
        hindered += result.matching != mp.solve(market, "eadam").matching
    assert gains > 30
    assert hindered > 10


def test_with_full_consent_it_is_pareto_optimal_and_the_sets_best():
    market = mp.generate("two-sided", left=60, seed=3)
    result = proved(market, "eadam")
    assert result.details["improved"] > 0
    assert result.matching == proved(market, "vnm-set", limit=1).matching
    students = mp.OneSided(market.left.preferences(), {name: {} for name in market.right.names})
    assert not mp.verify(students, result.matching.groups(), "pareto-optimal").refuted


@pytest.mark.parametrize("ties", ["single-lottery", "multiple-lottery", "tickets"])
def test_it_improves_on_deferred_acceptance_with_the_same_lottery(ties):
    market = mp.generate("two-sided", left=200, right=40, length=8, ties=0.3, seed=1)
    result = proved(market, "eadam", ties=ties, seed=5)
    before = mp.solve(market, "gale-shapley", ties=ties, seed=5).matching.to_dict()
    after, rank = result.matching.to_dict(), market.left.ranks()
    assert all(rank[name][after[name]] <= rank[name][before[name]] for name in before)
    assert result.details["improved"] == sum(before[name] != after[name] for name in before) > 0
    stored = copy.deepcopy(result.to_json())
    stored["certificate"][0]["witness"]["lottery"][1] += 1
    assert mp.verify(market, stored).refuted


@pytest.mark.parametrize(
    ("matching", "changes", "words"),
    [
        (TRADED, {"refusing": ["c"]}, "without the first claim"),
        (STABLE, {"trades": []}, "stop too soon"),
        (TRADED, {"trades": []}, "do not start from"),
        (TRADED, {"closing": ["Z", "X"]}, "each agent of the other side once"),
        (TRADED, {"trades": [["a", "b"], ["c"]]}, "two names or more"),
    ],
)
def test_a_false_adjustment_is_refuted(matching, changes, words):
    witness = proved(MARKET, "eadam").certificate[0].witness | changes
    (finding,) = mp.verify(MARKET, matching, {"efficiency-adjusted": witness}).refuted
    assert words in finding.reason


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda stored, witness: witness["left"]["trades"].clear(), "stop too soon"),
        (lambda stored, witness: witness.update(optimal="right"), "this other matching"),
        (lambda stored, witness: witness["listing"]["steps"].clear(), "lacks this"),
        (lambda stored, witness: witness["listing"].clear(), "malformed"),
        (lambda stored, witness: stored["details"]["reduced"]["left"].clear(), "details.reduced"),
    ],
)
def test_a_false_set_is_refuted(edit, words):
    stored = copy.deepcopy(mp.solve(MARKET, "vnm-set").to_json())
    edit(stored, stored["certificate"][0]["witness"])
    (finding,) = mp.verify(MARKET, stored).refuted
    assert words in finding.reason


def with_consent(cli, table, *more):
    mp.write(MARKET, "market.json")
    Path("consent.csv").write_text(table, "utf-8")
    return cli("solve", "market.json", "--solver", "eadam", "-o", "consent=consent.csv", *more)


@pytest.mark.parametrize(
    ("table", "refusing"),
    [
        ("student,consents\na,no\nb,yes\nc,yes\n", ["a"]),
        ("\ufeffReplies\n\nOK?;Name\r\nTRUE; A\r\n;b\r\nFALSE;c\r\n", ["b", "c"]),
        ("time,student,siblings,I consent\n9:00,a,no,yes\n9:05,c,yes,no\n", ["b", "c"]),
        ("c,Y\nc,1\n", ["a", "b"]),
        ("student,consents\na,\nb,\nc,\n", ["a", "b", "c"]),
    ],
)
def test_consent_tables(cli, table, refusing):
    result = json.loads(with_consent(cli, table, "--json").out)
    assert result["certificate"][0]["witness"]["refusing"] == refusing
    assert dict(result["matching"]) == (STABLE if "c" in refusing else TRADED)


@pytest.mark.parametrize(
    ("table", "more", "words"),
    [
        ("cc,yes\nb,no\n", [], "consent.csv: row 1, column A: 'cc' is not a known name"),
        ("a,perhaps\n", [], "consent.csv: row 1, column B: this is 'perhaps'"),
        ("a,yes\na,no\n", [], "consent.csv: row 2, column B: 'a' said otherwise"),
        ("a\nb\n", [], "consent.csv: it is not clear which column"),
        ("a,yes\n", ["-o", "refusing=b"], "Give one of them"),
    ],
)
def test_bad_consent_is_one_clear_error(cli, table, more, words):
    code, out, err = with_consent(cli, table, *more)
    assert (code, out, words in err) == (2, "", True)
