"""A result is held to its options, and in one pool the seed chooses among equals."""

import random

import pytest

import matchproof as mp
from matchproof_stable_allocation.shuffling import shuffle

SOLVERS = ["stable-allocation", "min-cost-allocation", "exact-allocation"]


def build(**body):
    return mp.from_json({"problem": "stable-allocation", **body})


OPPOSED = {"a": ["x", "y"], "b": ["y", "x"]}, {"x": ["b", "a"], "y": ["a", "b"]}
PRICED = build(left=OPPOSED[0], right=OPPOSED[1], costs={"a": {"x": 100}})
POOL = build(agents=OPPOSED[0] | OPPOSED[1])


@pytest.mark.parametrize("solver", SOLVERS[1:])
@pytest.mark.parametrize("recorded", ["cost", None])
def test_the_cheapest_by_another_objective_is_refuted(solver, recorded):
    stored = mp.solve(PRICED, solver, objective="egalitarian").to_json()
    stored["solver"]["options"]["objective"] = recorded
    assert "heading has objective=cost" in mp.verify(PRICED, stored).refuted[0].reason
    stored["certificate"].pop()
    assert mp.verify(PRICED, stored).verdicts["minimum-cost"] == "unproven"


def test_the_best_for_the_other_side_is_refuted():
    stored = mp.solve(PRICED, "stable-allocation", optimal="right").to_json()
    stored["solver"]["options"]["optimal"] = None
    assert mp.verify(PRICED, stored).verdicts["left-optimal"] == "refuted"


@pytest.mark.parametrize("solver", SOLVERS)
def test_in_one_pool_mirror_images_have_equal_chances_and_the_draw_is_checked(solver):
    results = [mp.solve(POOL, solver, seed=seed) for seed in range(80)]
    won, lost = ([each for each in results if at in each.details["amounts"]["a"]] for at in "xy")
    assert 26 < len(won) < 54
    assert mp.verify(POOL, won[0].to_json()).rerun.verdict == "verified"
    rigged = mp.verify(POOL, lost[0].to_json() | {"solver": won[0].solver})
    assert [each.claim for each in rigged.refuted] == ["lottery"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_seed_is_shown_where_there_is_no_choice(solver):
    ring = build(agents={"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]})
    assert [mp.solve(each, solver, seed=1).seed for each in (PRICED, ring)] == [None, None]


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
@pytest.mark.parametrize("pool", [False, True])
def test_a_shuffled_instance_means_the_same(pool):
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == "stable-allocation")
    traits, rng = frozenset(["limits", "costs"] + ["one-pool"] * pool), random.Random(1)
    for seed in range(40):
        instance = problem.load(problem.oracle.sample(rng, traits))
        assert mp.digest(shuffle(instance, mp.Run(seed))) == mp.digest(instance)
