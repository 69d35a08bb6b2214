"""Preference lists as compressed rows: three arrays for a whole side, and no object per entry."""

import functools
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from matchproof._kernel import kernel

Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]


def frozen(values: Any) -> Ints:
    """Return read-only 32-bit integers. An array that is those already is frozen in place."""
    array = np.ascontiguousarray(values, np.int32)
    array.flags.writeable = False
    return array


def starts(lengths: Any) -> Ints:
    """Return where each row begins, and where the last one ends."""
    return frozen(np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)]))


@attrs.frozen(eq=False)
class Lists:
    """One side's lists. Agent `a` owns the entries from `start[a]` up to `start[a + 1]`.

    Attributes:
        start: Where each agent's entries begin, and where the last agent's end.
        choice: For each entry, the number of the agent listed. Each list is best first.
        rank: For each entry, its tier: 0 for the best, equal in a tie, and with no gaps.
    """

    start: Ints = attrs.field(converter=frozen)
    choice: Ints = attrs.field(converter=frozen)
    rank: Ints = attrs.field(converter=frozen)

    @classmethod
    def strict(cls, start: Ints, choice: Ints) -> "Lists":
        """Make lists with no ties."""
        rank = np.arange(len(choice), dtype=np.int32)
        rank -= np.repeat(start[:-1], np.diff(start))
        return cls(start, choice, rank)

    @classmethod
    def ranked(cls, start: Ints, choice: Ints, level: NDArray[Any]) -> "Lists":
        """Make lists that are in order already, in which neighbours of equal level are tied."""
        tiers = np.zeros(len(choice) + 1, np.int32)
        np.cumsum(level[1:] != level[:-1], out=tiers[1:-1])
        return cls(start, choice, tiers[:-1] - np.repeat(tiers[start[:-1]], np.diff(start)))

    @functools.cached_property
    def length(self) -> Ints:
        """The number of entries in each agent's list."""
        return frozen(np.diff(self.start))

    @functools.cached_property
    def owner(self) -> Ints:
        """For each entry, the agent whose list it is in."""
        return frozen(np.repeat(np.arange(len(self.length), dtype=np.int32), self.length))

    @functools.cached_property
    def has_ties(self) -> bool:
        """Whether any list has fewer tiers than entries."""
        used = self.length > 0
        return bool(np.any(self.rank[self.start[1:][used] - 1] != self.length[used] - 1))

    @functools.cached_property
    def most_tiers(self) -> int:
        """The number of tiers in the list that has most."""
        return int(self.rank.max(initial=-1)) + 1

    def entries(self, agent: int) -> range:
        """Return the entries of one agent's list."""
        return range(self.start[agent], self.start[agent + 1])

    def keeping(self, kept: Flags) -> "Lists":
        """Return the lists with only the flagged entries."""
        if kept.all():
            return self
        return Lists.ranked(starts(kept)[self.start], self.choice[kept], self.rank[kept])


def first_mentions(lists: Lists, others: int) -> Flags:
    """Flag each entry that is the first in its list to name its choice."""
    return _first_mentions(lists.start, lists.choice, others)


def mirrors(lists: Lists, others: Lists) -> tuple[Ints, Ints]:
    """For each entry of either side, find the entry that returns it, or -1. Time O(m)."""
    return _mirrors(lists.start, lists.choice, others.start, others.choice)


@kernel
def _first_mentions(start: Ints, choice: Ints, others: int) -> Flags:
    first = np.ones(len(choice), np.bool_)
    last_listed_by = np.full(others, -1, np.int32)
    for agent in range(len(start) - 1):
        for entry in range(start[agent], start[agent + 1]):
            if last_listed_by[choice[entry]] == agent:
                first[entry] = False
            last_listed_by[choice[entry]] = agent
    return first


@kernel
def _mirrors(start: Ints, choice: Ints, other_start: Ints, other_choice: Ints) -> tuple[Ints, Ints]:
    # Sort the entries into a bucket for each agent listed.
    others = len(other_start) - 1
    bucket = np.zeros(others + 2, np.int32)
    for other in choice:
        bucket[other + 2] += 1
    for other in range(others):
        bucket[other + 2] += bucket[other + 1]
    listers = np.empty((len(choice), 2), np.int32)
    for agent in range(len(start) - 1):
        for entry in range(start[agent], start[agent + 1]):
            slot = bucket[choice[entry] + 1]
            bucket[choice[entry] + 1] = slot + 1
            listers[slot, 0] = agent
            listers[slot, 1] = entry

    # Then look each bucket's listers up in that agent's own list.
    mirror = np.full(len(choice), -1, np.int32)
    other_mirror = np.full(len(other_choice), -1, np.int32)
    latest_mention = np.full(len(start) - 1, -1, np.int32)
    for other in range(others):
        for entry in range(other_start[other], other_start[other + 1]):
            latest_mention[other_choice[entry]] = entry
        for slot in range(bucket[other], bucket[other + 1]):
            returned = latest_mention[listers[slot, 0]]
            if returned >= other_start[other]:
                mirror[listers[slot, 1]] = returned
                other_mirror[returned] = listers[slot, 1]
    return mirror, other_mirror


def places_in(order: NDArray[np.integer]) -> Ints:
    """Invert a permutation: for each item, its place in `order`."""
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return places
