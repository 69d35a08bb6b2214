import itertools
import random
from fractions import Fraction

import pytest

import matchproof as mp

SOLVERS = ["kiraly-gsa1", "kiraly-gsa2"]


def figure_2():
    return mp.TwoSided(
        {"m": ["w", "w'"], "m'": ["w", "w''"], "m''": ["w''"]},
        {"w": [["m", "m'"]], "w'": ["m"], "w''": ["m'", "m''"]},
    )


def figure_3(copies):
    """List the residents in the order in which the paper has them propose."""
    lists = {"m''": ["w''"], "m": ["w", "w'"], "m'": ["w''", "w"]}
    residents = {f"{kind}{at}": lists[kind] for kind in lists for at in range(copies)}
    hospitals = {
        hospital: [[name for name in residents if hospital in residents[name]]]
        for hospital in ("w", "w'", "w''")
    }
    return mp.TwoSided(residents, hospitals, capacities=copies)


def test_figure_2_meets_the_ratio_of_gsa1():
    found = mp.solve(figure_2(), "kiraly-gsa1", ties="order")
    assert found.matching.to_dict() == {"m": "w", "m'": "w''"}
    largest = {"m": "w'", "m'": "w", "m''": "w''"}
    assert mp.verify(figure_2(), largest, "stable").verdicts == {"stable": "verified"}


@pytest.mark.parametrize("copies", [1, 2, 50])
def test_figure_3_meets_the_ratio_of_hrgsa1_at_any_capacity(copies):
    market, best = figure_3(copies), {"m''": "w''", "m": "w'", "m'": "w"}
    found = mp.solve(market, "kiraly-gsa1", ties="order").matching.to_dict()
    assert found == {
        f"{kind}{at}": hospital
        for kind, hospital in [("m", "w"), ("m'", "w''")]
        for at in range(copies)
    }
    largest = {f"{kind}{at}": best[kind] for kind in best for at in range(copies)}
    assert mp.verify(market, largest, "stable").verdicts == {"stable": "verified"}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("tied_side", ["left", "right"])
def test_the_bonus_finds_the_pair_that_deferred_acceptance_loses(solver, tied_side):
    sides = {"a": ["X", "Y"], "b": ["X"]}, {"X": [["a", "b"]], "Y": ["a"]}
    market = mp.TwoSided(*(sides if tied_side == "right" else sides[::-1]))
    assert len(mp.solve(market, "gale-shapley", ties="order").matching) == 1
    assert len(mp.solve(market, solver, ties="order").matching) == 2


def test_only_the_second_phase_helps_where_both_sides_tie():
    market = mp.TwoSided(
        {"a": [["X", "Y"]], "b": ["X"], "c": ["Z"], "d": ["Z"]},
        {"X": ["a", "b"], "Y": ["a"], "Z": [["c", "d"]]},
    )
    sizes = [len(mp.solve(market, each, ties="order").matching) for each in SOLVERS]
    assert sizes == [2, 3]


def test_half_a_bonus_wins_a_tie_against_none():
    # W takes b from X. With half a bonus X takes a from Y, who goes on to c, who was single.
    market = mp.TwoSided(
        {"a": [["Y", "X"]], "b": [["X", "W"]], "c": ["Y"], "d": ["Z"], "e": ["Z"]},
        {"W": ["b"], "X": ["b", "a"], "Y": ["a", "c"], "Z": [["d", "e"]]},
    )
    found = mp.solve(market, "kiraly-gsa2", ties="order").matching.to_dict()
    assert found == {"a": "X", "b": "W", "c": "Y", "e": "Z"}


def largest_stable_size(market):
    options = [[None, *listed] for listed in market.left.preferences().values()]
    matchings = (
        [pair for pair in zip(market.left.names, chosen, strict=True) if pair[1]]
        for chosen in itertools.product(*options)
    )
    by_size = sorted(matchings, key=len, reverse=True)
    return next(len(each) for each in by_size if not mp.verify(market, each, "stable").refuted)


@pytest.mark.parametrize("seed", range(12))
def test_theorem_4_short_ties_improve_the_ratio(seed):
    rng, places = random.Random(seed), 3
    residents = {f"r{at}": rng.sample("AB", rng.randint(1, 2)) for at in range(6)}
    hospitals = {}
    for hospital in "AB":
        listed = [name for name in rng.sample(list(residents), 6) if hospital in residents[name]]
        hospitals[hospital] = [listed[at : at + 2] for at in range(0, len(listed), 2)]
    market, spread = mp.TwoSided(residents, hospitals, capacities=places), Fraction(2, 2 * places)
    ratio = Fraction(3, 2) - (1 - 2 * spread) / (1 + spread) / 6
    found = mp.solve(market, "kiraly-gsa1", seed=seed).matching
    assert largest_stable_size(market) <= ratio * len(found)


@pytest.mark.parametrize("solver", SOLVERS)
def test_strict_lists_give_the_proposers_best_stable_matching(solver):
    market = mp.generate("two-sided", left=200, right=190, length=8, capacity=1, seed=3)
    assert mp.solve(market, solver).matching == mp.solve(market, "gale-shapley").matching


@pytest.mark.parametrize("seed", range(3))
def test_each_phase_adds_pairs_to_a_large_market(seed):
    market = mp.generate("two-sided", left=2_000, length=4, ties=0.6, seed=seed)
    results = [mp.solve(market, each, seed=seed) for each in ["gale-shapley", *SOLVERS]]
    assert all(
        result.verdicts == {"stable": "verified", "lottery": "verified"} for result in results
    )
    plain, first, second = (result.matching for result in results)
    assert len(plain) < len(first) < len(second)
    assert set(first.to_dict()) <= set(second.to_dict())


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("ties", ["single-lottery", "multiple-lottery", "tickets"])
def test_a_lottery_ignores_the_order_of_the_input(solver, ties):
    market = mp.generate("two-sided", left=60, length=4, ties=0.7, seed=1)
    data = mp.to_json(market)
    backwards = (
        {
            name: [tie[::-1] if isinstance(tie, list) else tie for tie in data[role][name]]
            for name in reversed(data[role])
        }
        for role in market.roles
    )
    one, other = (
        mp.solve(each, solver, ties=ties, seed=3) for each in (market, mp.TwoSided(*backwards))
    )
    assert one.matching == other.matching


def test_gsa2_refuses_capacities_and_names_gsa1():
    with pytest.raises(mp.InputError, match=r"does not handle capacities.*kiraly-gsa1"):
        mp.solve(figure_3(2), "kiraly-gsa2")
