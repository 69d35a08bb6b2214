"""Stable matchings as flows under fixed cutoffs.

An agent's *cutoff* is a rank: it holds nobody worse, and must be full unless the cutoff is `OPEN`.
It can then block only with those whom it ranks above the cutoff. So a matching that keeps to its
cutoffs is stable if it holds every pair that is above the cutoffs of both ends. Every stable
matching keeps to some such cutoffs, and the best under given cutoffs is a minimum-cost flow.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints, Side
from matchproof_graphs import min_cost_flow

OPEN = 2**31 - 1


def tightest(side: Side, held: Flags) -> Ints:
    """Return the rank of each agent's worst partner, or `OPEN` if it has a free place."""
    owner, cutoff = side.lists.owner[held], np.zeros(len(side), np.int32)
    np.maximum.at(cutoff, owner, side.lists.rank[held])
    cutoff[np.bincount(owner, minlength=len(side)) < side.capacity] = OPEN
    return cutoff


def above(side: Side, cutoff: Ints) -> Flags:
    """Flag the entries that are strictly above their owner's cutoff."""
    return side.lists.rank < cutoff[side.lists.owner]


def blocking(market: mp.TwoSided, held: Flags) -> Flags:
    """Flag the pairs that block a matching."""
    left, right = market.ends
    keen = above(right, tightest(right, held[right.mirror]))
    return above(left, tightest(left, held)) & keen[left.mirror] & ~held


def cheapest(market: mp.TwoSided, cost: NDArray[Any], size: int | None = None) -> Flags:
    """Return a cheapest matching, stable or not: of any size, or of one that some matching has."""
    left, right = (np.full(len(side), OPEN, np.int32) for side in market.ends)
    return _flow(market, left, right, np.zeros(len(cost), np.bool_), cost, size)


def cheapest_nearby(
    market: mp.TwoSided,
    held: Flags,
    loose: str,
    cost: NDArray[Any],
    size: int | None = None,
    keeping: Flags | None = None,
) -> Flags:
    """Return the cheapest stable matching under the cutoffs of one that is stable already.

    The cutoffs of the `loose` role are the most lenient that the other's allow. The size is free,
    or that of `held`. Any of its pairs that are flagged in `keeping` stay.
    """
    left, right = market.ends
    if loose == "left":
        right_cutoff = tightest(right, held[right.mirror])
        left_cutoff = _loosest(left, held, above(right, right_cutoff)[left.mirror])
    else:
        left_cutoff = tightest(left, held)
        right_cutoff = _loosest(right, held[right.mirror], above(left, left_cutoff)[right.mirror])
    forced = above(left, left_cutoff) & above(right, right_cutoff)[left.mirror]
    if keeping is not None:
        forced |= held & keeping
    return _flow(market, left_cutoff, right_cutoff, forced, cost, size)


def _loosest(side: Side, held: Flags, courted: Flags) -> Ints:
    """Put each cutoff at the best suitor refused. A sole partner may be swapped for an equal."""
    suitors = courted & (~held | (side.capacity[side.lists.owner] == 1))
    cutoff = np.full(len(side), OPEN, np.int32)
    np.minimum.at(cutoff, side.lists.owner[suitors], side.lists.rank[suitors])
    return cutoff


def _flow(
    market: mp.TwoSided,
    left_cutoff: Ints,
    right_cutoff: Ints,
    forced: Flags,
    cost: NDArray[Any],
    size: int | None,
) -> Flags:
    """Find the cheapest matching that holds the forced pairs and keeps to the cutoffs."""
    left, right = market.ends
    owner, choice = left.lists.owner, left.lists.choice
    within = (left.lists.rank <= left_cutoff[owner]) & (
        right.lists.rank[left.mirror] <= right_cutoff[choice]
    )
    free = np.flatnonzero(within & ~forced)
    left_room = left.capacity - np.bincount(owner[forced], minlength=len(left))
    right_room = right.capacity - np.bincount(choice[forced], minlength=len(right))
    total = left_room.sum() if size is None else size - forced.sum()

    # An agent who must be full has its own supply. The rest draw on a source, or feed a sink.
    left_open, right_open = left_cutoff == OPEN, right_cutoff == OPEN
    lefts, rights = np.flatnonzero(left_open), np.flatnonzero(right_open)
    given, taken = np.where(left_open, 0, left_room), np.where(right_open, 0, right_room)
    source, sink = len(left) + len(right), len(left) + len(right) + 1
    found = min_cost_flow(
        np.concatenate([owner[free], np.full(len(lefts), source), len(left) + rights, [source]]),
        np.concatenate([len(left) + choice[free], lefts, np.full(len(rights), sink), [sink]]),
        np.concatenate(
            [np.ones_like(free), left_room[lefts], right_room[rights], [total * (size is None)]]
        ),
        np.concatenate([cost[free], np.zeros(len(lefts) + len(rights) + 1, np.int64)]),
        np.concatenate([given, -taken, [total - given.sum(), taken.sum() - total]]),
    )
    assert found is not None, "the matching that gave the cutoffs keeps to them"
    held = forced.copy()
    held[free] = found.flow[: len(free)] > 0
    return held
