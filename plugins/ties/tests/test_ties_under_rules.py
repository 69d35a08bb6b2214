"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


def gain(body, pairs, side, name, other):
    """Return above 0 for a gain by a newcomer, 0 for no change, and below 0 for a loss."""
    at = side == "right"
    held = [pair for pair in pairs if pair[at] == name]
    if len(held) < body[side][name].get("capacity", 1):
        return 1
    rank = whole.ranks(body, side, name)
    movable = [rank[pair[not at]] for pair in held if pair not in whole.fixed(body)]
    return max(movable, default=-1) - rank[other]


def holds(solver, body, pairs):
    for one, other in set(whole.allowed(body)) - pairs:
        gains = gain(body, pairs, "left", one, other), gain(body, pairs, "right", other, one)
        if min(gains) >= 0 and (solver == "super-stable" or max(gains) > 0):
            return False
    return True


@pytest.mark.parametrize("solver", ["strongly-stable", "super-stable"])
def test_the_best_is_found_just_when_there_is_one(solver):
    statuses = []
    for body, market in whole.samples(80, ties=0.4):
        result, pairs = whole.solved(market, solver)
        due = [each for each in whole.matchings(body) if holds(solver, body, each)]
        assert pairs in (due or [None])
        assert not any(whole.dominates(body, each, pairs) for each in due)
        assert set(result.verdicts.values()) == {"verified"}
        statuses.append(result.status)
    assert min(statuses.count("solved"), statuses.count("none-exists")) > 10


def test_a_forbidden_pair_blocks_unless_a_rule_takes_it_away():
    lists = {
        "left": {"a": ["X"], "b": ["X"]},
        "right": {"X": ["a", "b"]},
        "forbidden": [["a", "X"]],
    }
    for rule, pair, due in (
        ("barred", ["b", "X"], None),
        ("barred", ["a", "X"], {("b", "X")}),
        ("fixed", ["b", "X"], {("b", "X")}),
    ):
        market = mp.TwoSided(**lists, rules=[{"rule": rule, "pairs": [pair]}])
        assert whole.solved(market, "super-stable")[1] == due
