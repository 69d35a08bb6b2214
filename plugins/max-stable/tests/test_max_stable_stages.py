"""Each stage alone against exhaustive search, since on tiny instances the first mostly suffices."""

import functools
import itertools
import random

import numpy as np
import pytest

import matchproof as mp
from matchproof_max_stable import annealing, bounds, cutoffs, exact, negotiation, proposals
from matchproof_max_stable.exclusions import possible_pairs
from matchproof_max_stable.reduction import reduce

ONE_TO_ONE, HOSPITALS, MANY_TO_MANY = (5, 5, 1, 1), (6, 3, 1, 2), (4, 4, 2, 2)
SHAPES = [ONE_TO_ONE, HOSPITALS, MANY_TO_MANY]


def drawn(shape, rng):
    lefts, rights, left_places, right_places = shape
    pairs = rng.sample(list(itertools.product(range(lefts), range(rights))), 10)
    ranks = np.full((2, lefts, rights), np.nan)
    for pair in pairs:
        ranks[:, pair[0], pair[1]] = rng.randrange(3), rng.randrange(3)
    left = mp.Agents.from_ranks(ranks[0], capacity=rng.choices([1, left_places], k=lefts))
    right = mp.Agents.from_ranks(ranks[1].T, capacity=rng.choices([1, right_places], k=rights))
    return mp.TwoSided(left, right)


def stable_matchings(market):
    """Try every set of pairs at once, as the rows of a matrix."""
    left, right = market.ends
    held = np.array(list(itertools.product([False, True], repeat=len(left.mirror))))
    feasible, blocks = np.ones(len(held), bool), ~held
    for side, order in (left, slice(None)), (right, left.mirror):
        owner, rank = side.lists.owner[order], side.lists.rank[order]
        same, places = owner[:, None] == owner, side.capacity[owner]
        feasible &= (held @ same.astype(int) <= places).all(axis=1)
        blocks &= held @ (same & (rank[:, None] <= rank)).astype(int) < places
    return held[feasible & ~blocks.any(axis=1)]


@functools.cache
def cases(shape):
    """Return reduced markets whose stable matchings differ in size, with those, smallest first."""
    rng, found = random.Random(1), []
    while len(found) < 25:
        market = reduce(drawn(shape, rng), mp.Run(1)).market
        stable = sorted(stable_matchings(market), key=sum)
        if stable[0].sum() < stable[-1].sum():
            found.append((market, stable))
    return found


def among(held, matchings):
    return any(np.array_equal(held, each) for each in matchings)


def cheapest_of_largest(stable, cost):
    return min(cost[each].sum() for each in stable if each.sum() == stable[-1].sum())


@pytest.mark.parametrize("shape", SHAPES)
def test_exclusions_keep_exactly_the_stable_matchings(shape):
    rng, struck = random.Random(2), 0
    for _ in range(60):
        market = drawn(shape, rng)
        *_, possible = possible_pairs(market)
        stable, reduction = stable_matchings(market), reduce(market, mp.Run(1))
        assert not stable[:, ~possible].any()
        kept = {frozenset(reduction.source[held]) for held in stable_matchings(reduction.market)}
        assert kept == {frozenset(np.flatnonzero(held)) for held in stable}
        struck += np.count_nonzero(~possible)
    assert struck > 60


@pytest.mark.parametrize("shape", [*SHAPES, (4, 4, 0, 3)])
def test_the_checker_strikes_the_same_pairs_in_each_round(shape):
    rng = random.Random(3)
    for _ in range(60):
        market = drawn(shape, rng)
        for rounds, possible in enumerate(possible_pairs(market)):
            assert bounds.surviving(market, rounds).tolist() == possible.tolist()
        assert not stable_matchings(market)[:, ~bounds.surviving(market, 99)].any()


@pytest.mark.parametrize("shape", SHAPES)
def test_it_keeps_the_most_of_the_lottery_that_a_largest_matching_can(shape):
    enlarged = 0
    for seed, (market, stable) in enumerate(cases(shape)):
        lottery = mp.solve(market, "gale-shapley", seed=seed).matching.entries
        result = mp.solve(market, "max-stable", seed=seed)
        kept = np.isin(lottery, result.matching.entries).sum()
        best = max((each.sum(), each[lottery].sum()) for each in stable)
        assert (len(result.matching), kept) == best
        assert result.verdicts["lottery"] == "verified"
        enlarged += len(result.matching) > len(lottery)
    assert enlarged > 5


@pytest.mark.parametrize("shape", [ONE_TO_ONE, HOSPITALS])
def test_with_no_search_it_is_still_within_three_halves(shape):
    for seed, (market, stable) in enumerate(cases(shape)):
        result = mp.solve(market, "max-stable", effort=0, seed=seed)
        assert 3 * len(result.matching) >= 2 * stable[-1].sum()
        assert result.verdicts["lottery"] == "verified"


@pytest.mark.parametrize("shape", [ONE_TO_ONE, HOSPITALS])
def test_the_first_matching_is_within_three_halves(shape):
    for market, stable in cases(shape):
        held = proposals.first_matching(market)
        assert among(held, stable)
        assert 3 * held.sum() >= 2 * stable[-1].sum()


@pytest.mark.parametrize("ranks", [(0, 0), (0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_the_first_matching_leaves_no_short_augmenting_path(ranks, order):
    # Both pairs are stable together unless a and X, in the middle, each prefer the other.
    left = mp.Agents.from_ranks(np.array([[0, ranks[0]], [0, np.nan]])[order, order])
    right = mp.Agents.from_ranks(np.array([[0, ranks[1]], [0, np.nan]])[order, order])
    assert proposals.first_matching(mp.TwoSided(left, right)).sum() == 2 - all(ranks)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_flow_under_cutoffs_is_stable_and_no_worse(shape):
    gains = 0
    for (market, stable), loose in itertools.product(cases(shape), ["left", "right"]):
        cost = market.left.lists.rank
        for held in stable[0], stable[-1]:
            larger = cutoffs.cheapest_nearby(market, held, loose, np.full(len(held), -1))
            cheaper = cutoffs.cheapest_nearby(market, held, loose, cost, held.sum())
            assert among(larger, stable)
            assert among(cheaper, stable)
            assert larger.sum() >= held.sum() == cheaper.sum()
            assert cost[cheaper].sum() <= cost[held].sum()
            gains += larger.sum() > held.sum()
    assert gains > 10


@pytest.mark.parametrize("shape", SHAPES)
def test_negotiation_yields_only_stable_matchings(shape):
    for market, stable in cases(shape):
        rounds = list(itertools.islice(negotiation.negotiate(market), 20))
        assert all(among(held, stable) for held in rounds)
        assert max(map(sum, rounds)) == stable[-1].sum()


@pytest.mark.parametrize("shape", [ONE_TO_ONE, HOSPITALS])
def test_annealing_climbs_from_the_smallest_to_the_largest(shape):
    with mp.kernel_mode("interpreted"):
        for market, stable in cases(shape):
            no_cost = np.zeros(len(stable[0]), np.int32)
            held, _, _ = next(annealing.anneal(market, stable[0], no_cost, mp.Run(1)))
            assert among(held, stable)
            assert held.sum() == stable[-1].sum()


def test_annealing_is_the_same_compiled_and_lowers_a_cost():
    instance = mp.generate("two-sided", left=60, right=6, length=3, ties=0.5, seed=4)
    market = reduce(instance, mp.Run(1)).market
    start, ends = proposals.first_matching(market), []
    cost = market.right.lists.rank[market.left.mirror]
    for mode in "interpreted", "compiled":
        with mp.kernel_mode(mode):
            ends.append(next(annealing.anneal(market, start, cost, mp.Run(1))))
    (held, *counts), (compiled, *compiled_counts) = ends
    assert (held.tolist(), counts) == (compiled.tolist(), compiled_counts)
    assert not cutoffs.blocking(market, held).any()
    assert (held.sum(), -cost[held].sum()) > (start.sum(), -cost[start].sum())


@pytest.mark.parametrize("shape", SHAPES)
def test_the_exact_model_finds_the_largest_and_nothing_larger(shape):
    for market, stable in cases(shape):
        most, pairs = int(stable[-1].sum()), len(stable[0])
        held, settled = exact.larger(market, 0, pairs, 1, mp.Run())
        assert settled
        assert among(held, stable)
        assert held.sum() == most
        assert exact.larger(market, most, pairs + 1, 1, mp.Run()) == (None, True)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("role", ["left", "right"])
def test_an_objective_of_ranks_gives_the_cheapest_of_the_largest(shape, role):
    for market, stable in cases(shape):
        left, right = market.ends
        cost = left.stated_rank if role == "left" else right.stated_rank[left.mirror]
        pairs = mp.solve(market, "max-stable", objective=f"{role}-ranks", seed=1).matching
        assert len(pairs) == stable[-1].sum()
        assert cost[pairs.entries].sum() == cheapest_of_largest(stable, cost)
