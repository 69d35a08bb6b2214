"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


def test_each_student_gets_the_middle_of_the_stable_matchings():
    several = 0
    for body, market in whole.samples(25, places=[1], schools=4, opposed=True):
        result, pairs = whole.solved(market, "median")
        stable = whole.stable(body)
        by_student = zip(*(whole.outcome(body, each) for each in stable), strict=True)
        middle = [sorted(ranks)[(len(stable) - 1) // 2] for ranks in by_student]
        assert whole.outcome(body, pairs) == middle
        assert result.details["count"] == len(stable)
        several += len(stable) > 2
    assert several > 2


def test_given_matchings_are_refused_with_a_remedy():
    market = mp.TwoSided(
        {"a": ["X"]}, {"X": ["a"]}, rules=[{"rule": "fixed", "pairs": [["a", "X"]]}]
    )
    with pytest.raises(mp.InputError, match=r"rules.*Leave it out"):
        mp.solve(market, "median", of=[{"a": "X"}])
