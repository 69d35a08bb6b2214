"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


def meeting_minimums(body):
    return [
        pairs
        for pairs in whole.matchings(body)
        if all(
            sum(place == name for _, place in pairs) >= hospital["minimum"]
            for name, hospital in body["right"].items()
        )
    ]


@pytest.mark.parametrize("ties", [0, 0.4])
def test_the_default_meets_the_minimums_with_the_fewest_blocking_pairs(ties):
    unstable = unreachable = 0
    for body, market in whole.samples(70, ties=ties, places=[1, 2, 3], minimums=True):
        if "minimums" not in market.reduction.instance.traits:
            continue
        result, pairs = whole.solved(market, mp.solvers(market)[0])
        repair, repaired = whole.solved(market, "quotas-repair", ties="tickets")
        assert result.solver["name"] in ("quotas-min-blocking", "quotas-master-lists")
        blocking = {each: len(whole.blocking(body, each)) for each in meeting_minimums(body)}
        if not blocking:
            assert result.verdicts == repair.verdicts == {"minimums-unreachable": "verified"}
            unreachable += 1
            continue
        fewest = min(blocking.values())
        assert result.details["blocking_pairs"] == blocking[pairs] == fewest
        assert repair.details["blocking_pairs"] == blocking[repaired]
        assert repair.details.get("bound", 0) <= fewest
        unstable += fewest > 0
    assert min(unstable, unreachable) > 3


def test_a_stable_matching_is_found_just_when_one_meets_the_minimums():
    statuses = set()
    for body, market in whole.samples(40, places=[1, 2, 3], minimums=True):
        result, pairs = whole.solved(market, "quotas-stable")
        stable = [each for each in meeting_minimums(body) if not whole.blocking(body, each)]
        assert pairs in (stable or [None])
        assert set(result.verdicts.values()) == {"verified"}
        statuses.add(result.status)
    assert statuses == {"solved", "none-exists"}


def test_a_fixed_resident_counts_towards_a_minimum_which_is_not_misquoted():
    left = {"a": ["X", "Y"], "b": ["X", "Y"]}
    right = {"X": ["a", "b"], "Y": {"prefers": ["a", "b"], "minimum": 2, "capacity": 2}}
    market = mp.TwoSided(left, right, rules=[{"rule": "fixed", "pairs": [["b", "Y"]]}])
    result, pairs = whole.solved(market, "quotas-repair")
    assert pairs == {("a", "Y"), ("b", "Y")}
    assert result.details["blocking_pairs"] == 1
    assert result.explain("a").endswith("With that move, Y would fall below its minimum.")
    assert whole.solved(market)[0].solver["name"] == "quotas-master-lists"
