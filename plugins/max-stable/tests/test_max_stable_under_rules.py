"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


@pytest.mark.parametrize("objective", ["size", "left-ranks"])
def test_it_is_the_default_with_ties_and_places_the_most(objective):
    with_fixed = 0
    for body, market in whole.samples(40, ties=0.6):
        if "ties" not in market.reduction.instance.traits:
            continue
        result, pairs = whole.solved(market, objective=objective)
        assert result.solver["name"] == "max-stable"
        stable = whole.stable(body)
        assert pairs in stable
        assert result.details["size"] == len(pairs) == max(map(len, stable))
        proven = result.verdicts["maximum-stable"] == "verified"
        assert (result.details["gap_to_bound"] == 0) == proven
        assert "bound" not in result.details
        lottery = mp.solve(market, "gale-shapley", seed=1)
        assert result.details["more_than_lottery"] == len(pairs) - len(lottery.matching)
        with_fixed += bool(whole.fixed(body))
    assert with_fixed > 15


def test_ranks_are_those_that_were_stated():
    # Without its barred choices, X would be a's first and b's second.
    left = {"a": ["P", "Q", "X"], "b": ["R", "X"], "c": ["R"]}
    right = {"P": ["a"], "Q": ["a"], "R": ["c", "b"], "X": [["a", "b"]]}
    barred = {"rule": "barred", "pairs": [["a", "P"], ["a", "Q"]]}
    market = mp.TwoSided(left, right, rules=[barred])
    for seed in range(6):
        result = mp.solve(market, objective="left-ranks", seed=seed)
        assert result.matching.to_dict() == {"b": "X", "c": "R"}


def test_a_smaller_matching_has_a_gap_and_a_wrong_gap_is_refuted():
    left = {"a": ["X", "Y"], "b": ["X"], "c": ["Z"]}
    right = {"X": [["a", "b"]], "Y": ["a"], "Z": ["c"]}
    market = mp.TwoSided(left, right, rules=[{"rule": "fixed", "pairs": [["c", "Z"]]}])
    stored = mp.solve(market, seed=1).to_json()
    stored |= {"solver": None, "matching": [["a", "X"], ["c", "Z"]]}
    stored["certificate"] = [{"claim": "maximum-stable"}]
    honest = mp.verify(market, stored | {"details": {"size": 2, "gap_to_bound": 1}})
    assert honest.verdicts == {"maximum-stable": "unproven"}
    assert not honest.unchecked
    forged = mp.verify(market, stored | {"details": {"size": 2, "gap_to_bound": 0}})
    assert forged.verdicts["details"] == "refuted"
