"""Pairs that no stable matching holds.

An agent is a *sure suitor* of another if it has places enough for everyone left on its list whom
it ranks as high as that one. It then has that one, or would take it. So an agent with as many sure
suitors as places never holds anyone whom it ranks below them all: one of them would block. Striking
out such pairs makes more suitors sure, so it goes in rounds, of O(m) time each.

The stable matchings of what is left are exactly those of the instance. The checker makes the same
rounds with code of its own, in `bounds`.
"""

from collections.abc import Iterator

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Lists, Side


def possible_pairs(market: mp.TwoSided) -> Iterator[Flags]:
    """Flag the left entries that remain after 0, 1, 2, ... rounds, until a round strikes none."""
    left, right = market.ends
    possible = (left.capacity[left.lists.owner] > 0) & (right.capacity[left.lists.choice] > 0)
    yield possible
    left_ties, right_ties = tie_bounds(left.lists), tie_bounds(right.lists)
    while True:
        sure = _among_first(left, left_ties[1], possible)
        theirs = possible[right.mirror] & ~_outranked(right, right_ties[0], sure[right.mirror])
        sure = _among_first(right, right_ties[1], theirs)
        remaining = theirs[left.mirror] & ~_outranked(left, left_ties[0], sure[left.mirror])
        if np.array_equal(remaining, possible):
            return
        yield (possible := remaining)


def tie_bounds(lists: Lists) -> tuple[Ints, Ints]:
    """For each entry, return where its tie begins and where it ends."""
    tie = lists.start[lists.owner] + lists.rank
    size = np.bincount(tie).astype(np.int32)
    end = np.cumsum(size, dtype=np.int32)
    return (end - size)[tie], end[tie]


def _among_first(side: Side, tie_end: Ints, possible: Flags) -> Flags:
    """Flag the possible entries whose owner has places for all that are ranked as high."""
    return possible & (_spare_places(side, tie_end, possible) >= 0)


def _outranked(side: Side, tie_begin: Ints, sure: Flags) -> Flags:
    """Flag the entries whose owner could fill its places with better sure suitors."""
    return _spare_places(side, tie_begin, sure) <= 0


def _spare_places(side: Side, stop: Ints, counted: Flags) -> Ints:
    """For each entry, return its owner's capacity less the counted entries before `stop`."""
    before = np.zeros(len(counted) + 1, np.int32)
    np.cumsum(counted, out=before[1:])
    used = before[stop] - np.repeat(before[side.lists.start[:-1]], side.lists.length)
    spare: Ints = np.repeat(side.capacity, side.lists.length) - used
    return spare
