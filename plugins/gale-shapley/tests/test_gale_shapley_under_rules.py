"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp

BRUTE_FORCE = Path(__file__).with_name("whole_instance.py")
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


def test_it_is_the_default_and_gives_the_best_stable_matching_for_the_left():
    for body, market in whole.samples(30, places=[1], schools=4, opposed=True):
        result, pairs = whole.solved(market)
        assert result.solver["name"] == "gale-shapley"
        assert result.verdicts == {"stable": "verified", "left-optimal": "verified"}
        stable = whole.stable(body)
        assert pairs in stable
        assert all(each == pairs or whole.dominates(body, pairs, each) for each in stable)


def test_a_fixed_pair_sets_no_last_ticket():
    left = {name: ["X"] for name in "abc"}
    right = {"X": {"prefers": [["a", "b"], "c"], "capacity": 2}}
    market = mp.TwoSided(left, right, rules=[{"rule": "fixed", "pairs": [["c", "X"]]}])
    result, pairs = whole.solved(market, "gale-shapley", ties="tickets")
    winner, loser = sorted("ab", key=result.tickets.get)
    assert pairs == {(winner, "X"), ("c", "X")}
    assert result.last_admitted == {"X": result.tickets[winner]}
    assert "The tie was lost in the lottery" in result.explain(loser)
