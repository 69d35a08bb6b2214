"""A result is held to its options, and the seed chooses which stable matching it gives."""

import pytest

import matchproof as mp
from matchproof_three_way_exchange import ThreeWayExchange

SOLVERS = ["three-way-exchange", "all-three-way", "count-three-way"]
TWINS = ThreeWayExchange({"a": ["c"], "b": ["c"], "c": ["d"], "d": [["a", "b"]]})
INDIFFERENT = ThreeWayExchange({name: [sorted(set("abcd") - {name})] for name in "abcd"})


def under_heading_of(honest, other):
    return mp.verify(honest.instance, other.to_json() | {"solver": honest.solver})


@pytest.mark.parametrize(
    ("solver", "claim"), [("all-three-way", "all-stable"), ("count-three-way", "stable-count")]
)
def test_a_list_or_count_for_another_strength_is_refuted(solver, claim):
    pool = ThreeWayExchange({"a": ["b"], "b": ["c"], "c": ["a"]})
    honest, other = (mp.solve(pool, solver, seed=1, stability=each) for each in ("weak", "super"))
    (finding,) = under_heading_of(honest, other).refuted
    assert finding.claim == claim
    assert "is for stability=super" in finding.reason


def test_a_list_that_stops_before_its_limit_is_refuted():
    honest, other = (mp.solve(INDIFFERENT, "all-three-way", seed=1, limit=each) for each in (5, 2))
    (finding,) = under_heading_of(honest, other).refuted
    assert "is for limit=2, but the result's heading has limit=5" in finding.reason


def test_a_result_that_leaves_out_its_count_is_unproven():
    stored = mp.solve(TWINS, "count-three-way", seed=1).to_json()
    checked = mp.verify(TWINS, stored | {"certificate": stored["certificate"][:1]})
    assert checked.verdicts["stable-count"] == "unproven"
    assert checked.unchecked == ("count",)


@pytest.mark.parametrize("solver", SOLVERS)
def test_twins_have_equal_chances_and_a_swapped_winner_is_refuted(solver):
    results = [mp.solve(TWINS, solver, seed=seed) for seed in range(100)]
    won = [each for each in results if "a" in each.matching.groups()[0]]
    lost = [each for each in results if each not in won]
    assert 33 < len(won) < 67
    assert under_heading_of(won[0], lost[0]).verdicts["lottery"] == "refuted"


@pytest.mark.parametrize("solver", SOLVERS[1:])
def test_no_seed_is_shown_for_the_only_stable_matching(solver):
    pool = ThreeWayExchange({"a": ["c"], "b": ["c"], "c": ["d"], "d": ["a", "b"]})
    assert mp.solve(pool, solver, seed=1, stability="strong").seed is None
