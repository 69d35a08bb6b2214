import pytest

import matchproof as mp
from matchproof.testing import ConformanceError, check_solver, parametrize_with_checks

STACK = "it copies its players recursively, and overflows the stack"
CLOSED = "it crashes on a hospital of capacity 0"
SINGLE = "it says that none exists when the stable matching leaves someone single"
ALONE = "it crashes on one agent"
EXPECTED = {
    "matching-marriage-large": STACK,
    "matching-hospitals-large": STACK,
    "matching-hospitals-feasibility": CLOSED,
    "matching-hospitals-names": CLOSED,
    "matching-roommates-oracle": SINGLE,
    "matching-roommates-names": SINGLE,
    "matching-roommates-edge-cases": ALONE,
    "algmatch-hospitals-feasibility": CLOSED,
    "algmatch-hospitals-edge-cases": CLOSED,
    "algmatch-hospitals-names": CLOSED,
    "algmatch-roommates-oracle": SINGLE,
    "algmatch-roommates-edge-cases": SINGLE,
    "algmatch-roommates-names": SINGLE,
}
PEERS = [each for each in mp.solvers() if each.name.startswith(("matching-", "algmatch-"))]


@parametrize_with_checks(PEERS, EXPECTED, shrink_time=0, failures=None)
def test_conformance(solver, check):
    check(solver)


def test_matching_overflows_the_stack_near_83_a_side():
    with pytest.raises(ConformanceError, match="RecursionError") as caught:
        check_solver("matching-marriage", ["large"], shrink_time=5, failures=None)
    assert 75 <= len(caught.value.outcomes[0].instance["left"]) <= 120
    small = mp.generate("two-sided", left=70, seed=1)
    assert set(mp.solve(small, "matching-marriage").verdicts.values()) == {"verified"}
    with pytest.raises(mp.PluginError, match="RecursionError"):
        mp.solve(mp.generate("two-sided", left=90, seed=1), "matching-marriage")


def test_algmatch_denies_a_stable_matching_of_three():
    market = mp.Roommates({"a": ["b", "c"], "b": ["a", "c"], "c": ["a", "b"]})
    result = mp.solve(market, "algmatch-roommates")
    assert (result.status, result.verdicts) == ("none-exists", {"no-stable-matching": "unproven"})
    assert mp.verify(market, {"a": "b"}).verdicts == {"stable": "verified"}


@pytest.mark.parametrize("solver", ["matching-roommates", "algmatch-roommates"])
def test_the_seed_chooses_between_two_stable_matchings(solver):
    market = mp.Roommates({"a": [*"xyb"], "b": [*"yxa"], "x": [*"bay"], "y": [*"abx"]})
    results = [mp.solve(market, solver, seed=seed) for seed in range(60)]
    assert 18 < sum(each.matching.to_dict()["a"] == "x" for each in results) < 42
    rigged = next(each for each in results if each.matching != results[0].matching)
    forged = rigged.to_json() | {"solver": results[0].solver}
    assert mp.verify(market, forged).verdicts["lottery"] == "refuted"
