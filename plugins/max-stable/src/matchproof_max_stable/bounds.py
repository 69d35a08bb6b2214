"""The checker's bound on the size of a stable matching. The solver uses none of it.

Take any set of agents. Each pair of a matching either uses a place of one of them, or has neither
end among them. So no matching is larger than their places plus the pairs that they do not cover.
For a stable matching, only the pairs that survive some rounds of exclusions need be counted.

In a round the left makes offers, and then the right. An agent with k places offers to everyone
whom it ranks above the (k+1)th that remains on its list: in a stable matching it has each of them,
or would take them. So whoever has k places and k offers holds nobody below the kth offer.
"""

from typing import TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Side

_BELOW_ALL = np.iinfo(np.int32).max


class Cover(TypedDict):
    """The rounds of exclusions to make, and the agents who cover the pairs that remain."""

    rounds: int
    left: list[str]
    right: list[str]


def most_pairs(market: mp.TwoSided, cover: Cover | None) -> int:
    """Return a size that no stable matching exceeds. With no cover, a whole side serves as one."""
    left, right = market.ends
    remaining = surviving(market, cover["rounds"] if cover else 0)
    lefts, rights = left.lists.owner[remaining], left.lists.choice[remaining]
    left_places = np.minimum(left.capacity, np.bincount(lefts, minlength=len(left)))
    right_places = np.minimum(right.capacity, np.bincount(rights, minlength=len(right)))
    if cover is None:
        return int(min(left_places.sum(), right_places.sum()))
    left_in, right_in = np.zeros(len(left), np.bool_), np.zeros(len(right), np.bool_)
    left_in[left.names.numbers(cover["left"])] = True
    right_in[right.names.numbers(cover["right"])] = True
    uncovered = np.count_nonzero(~left_in[lefts] & ~right_in[rights])
    return int(left_places[left_in].sum() + right_places[right_in].sum() + uncovered)


def surviving(market: mp.TwoSided, rounds: int) -> Flags:
    """Flag the left entries that remain after some rounds, of O(m) time each."""
    left, right = market.ends
    remaining = (left.capacity[left.lists.owner] > 0) & (right.capacity[left.lists.choice] > 0)
    for _ in range(rounds):
        before = np.count_nonzero(remaining)
        remaining = _after_offers(right, left, _after_offers(left, right, remaining))
        if np.count_nonzero(remaining) == before:
            break
    return remaining


def _after_offers(offering: Side, receiving: Side, remaining: Flags) -> Flags:
    """Take flags on the offering side's entries, and flag the receiving side's that remain."""
    one_too_many = _rank_of_nth(offering, remaining, beyond_capacity=1)
    offers = remaining & (offering.lists.rank < one_too_many[offering.lists.owner])
    last_needed = _rank_of_nth(receiving, offers[receiving.mirror], beyond_capacity=0)
    good_enough = receiving.lists.rank <= last_needed[receiving.lists.owner]
    kept: Flags = remaining[receiving.mirror] & good_enough
    return kept


def _rank_of_nth(side: Side, flagged: Flags, beyond_capacity: int) -> Ints:
    """Return the rank of each agent's nth flagged entry, for n its capacity or one more."""
    entries = np.flatnonzero(flagged)
    first = np.searchsorted(entries, side.lists.start)
    nth = side.capacity.astype(np.int64) + beyond_capacity
    has_nth = (nth > 0) & (nth <= np.diff(first))
    ranks = np.full(len(side), _BELOW_ALL, np.int32)
    ranks[has_nth] = side.lists.rank[entries[(first[:-1] + nth - 1)[has_nth]]]
    return ranks
