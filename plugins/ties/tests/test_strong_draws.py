"""The seed chooses among strongly stable matchings that are equally good."""

import random

import pytest

import matchproof as mp
from matchproof_ties import oracle
from matchproof_ties.model import STRONG

(PROBLEM,) = (each for each in mp.installed(mp.Problem) if each.name == "two-sided")
LEVEL = mp.TwoSided({name: [["X", "Y"]] for name in "ab"}, {name: [["a", "b"]] for name in "XY"})


def mostly_tied(rng):
    def side(names, others):
        agents = {}
        for name in names:
            listed, split = (
                rng.sample(others, rng.choice([2, 3, 3, 3])),
                rng.choice([0, 0, 0, 0, 2]),
            )
            tiers = [tier for tier in (listed[:split], listed[split:]) if tier]
            agents[name] = {"prefers": tiers, "capacity": rng.choice([1] * 7 + [2])}
        return agents

    return mp.TwoSided(side("abc", "XYZ"), side("XYZ", "abc"))


def test_twins_have_equal_chances():
    results = (mp.solve(LEVEL, "strongly-stable", seed=seed) for seed in range(120))
    assert 42 < sum(result.matching.to_dict()["a"] == "X" for result in results) < 78


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
@pytest.mark.parametrize("role", ["left", "right"])
def test_a_seed_is_shown_exactly_when_there_is_a_choice(role):
    rng, shown = random.Random(1), set()
    for _ in range(60):
        market = mostly_tied(rng)
        result = mp.solve(market, "strongly-stable", optimal=role, seed=1)
        matchings = PROBLEM.oracle.matchings(market)
        best = sum(oracle.is_optimal(STRONG, role, market, each, None) for each in matchings)
        assert (result.seed is not None) == (best > 1)
        shown.add(result.seed)
    assert shown == {None, 1}


def test_the_matching_of_another_seed_is_refuted():
    honest = mp.solve(LEVEL, "strongly-stable", seed=0)
    others = (mp.solve(LEVEL, "strongly-stable", seed=seed) for seed in range(1, 20))
    other = next(each for each in others if each.matching != honest.matching)
    rigged = mp.verify(LEVEL, other.to_json() | {"solver": honest.solver})
    assert [each.claim for each in rigged.refuted] == ["lottery"]


def test_the_other_sides_best_does_not_pass_for_the_recorded_sides():
    market = mp.TwoSided({"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]})
    stored = mp.solve(market, "strongly-stable", optimal="right").to_json()
    stored["solver"]["options"]["optimal"] = "left"
    assert mp.verify(market, stored).verdicts["left-optimal-strongly-stable"] == "unproven"
