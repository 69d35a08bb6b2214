"""Stable partitions of an instance from which pairs are deleted, and put back."""

import contextlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side
from matchproof_irving import DELETED, drawn_partition, rings_of, stable_partition


class Partition(NamedTuple):
    """A stable partition in which every ring of three or more is odd.

    Attributes:
        successor: The next agent in each agent's ring.
        rings: One member of each odd ring.
    """

    successor: Ints
    rings: Ints

    @property
    def in_odd_ring(self) -> Flags:
        """For each agent, whether it is in a ring of three or more."""
        flags: Flags = self.successor[self.successor] != np.arange(len(self.successor))
        return flags

    def pairs(self, market: mp.Roommates) -> Pairs:
        """Return its pairs, with each odd ring paired off but for one member."""
        lower = np.flatnonzero(self.successor > np.arange(len(self.successor)))
        ones = lower[~self.in_odd_ring[lower]].tolist()
        if len(self.rings):
            ones += [one for ring in rings_of(self.successor) if ring[2:] for one in ring[:-1:2]]
        return Pairs(market, ones, self.successor[ones])

    def witness(self, market: mp.Roommates) -> list[list[str]]:
        """Return every ring by name."""
        names = list(market.agents.names)
        return [[names[agent] for agent in ring] for ring in rings_of(self.successor)]


class Table:
    """Lists, with ties in the order listed, that pairs can be deleted from in constant time."""

    def __init__(self, agents: Side) -> None:
        self.agents = agents
        self._mirror = agents.mirror.copy()
        self._read_only = self._mirror.view()
        self._read_only.flags.writeable = False

    def delete(self, entries: Any) -> None:
        """Delete the pair of an entry, or of each of many."""
        self._mirror[entries] = self._mirror[self.agents.mirror[entries]] = DELETED

    @contextlib.contextmanager
    def without(self, entries: Any) -> Iterator[None]:
        """Delete pairs for the length of a `with` block. None may be deleted already."""
        self.delete(entries)
        try:
            yield
        finally:
            returned = self.agents.mirror[entries]
            self._mirror[entries], self._mirror[returned] = returned, entries

    def remaining(self, entries: range) -> Ints:
        """Return those of some entries that are not deleted."""
        alive = self._mirror[entries.start : entries.stop] != DELETED
        return (entries.start + np.flatnonzero(alive)).astype(np.int32)

    def partition(self) -> Partition:
        """Return a stable partition of what is left."""
        return partition_of(self.agents, self._read_only)

    def edges(self, partition: Partition, agents: Any) -> Ints:
        """Return the entry of each of some agents, none of them alone, for its successor."""
        lists = self.agents.lists
        wanted = np.asarray(agents, np.int32)
        return _entries(lists.start, lists.choice, partition.successor, wanted)

    def all_edges(self, partition: Partition) -> Ints:
        """Return an entry for each two neighbours in a partition, those of odd rings first."""
        odd, successor = partition.in_odd_ring, partition.successor
        paired = ~odd & (successor > np.arange(len(successor)))
        return self.edges(partition, np.concatenate([np.flatnonzero(odd), np.flatnonzero(paired)]))


def partition_of(agents: Side, mirror: Ints | None = None) -> Partition:
    """Return a stable partition, with its odd rings."""
    successor = stable_partition(agents, mirror)
    return Partition(successor, _odd_rings(successor))


def partition_by_lot(agents: Side, run: mp.Run) -> Partition:
    """Do as `partition_of` for strict lists. The seed chooses if several matchings are stable."""
    successor = drawn_partition(agents, run)
    return Partition(successor, _odd_rings(successor))


@mp.kernel
def _odd_rings(successor: Ints) -> Ints:
    seen, lowest = np.zeros(len(successor), np.bool_), np.zeros(len(successor), np.bool_)
    for origin in range(len(successor)):
        if not seen[origin] and successor[successor[origin]] != origin:
            lowest[origin], agent = True, origin
            while not seen[agent]:
                seen[agent], agent = True, successor[agent]
    return np.flatnonzero(lowest).astype(np.int32)


@mp.kernel
def _entries(start: Ints, choice: Ints, successor: Ints, agents: Ints) -> Ints:
    entries = start[agents]
    for at, agent in enumerate(agents):
        while choice[entries[at]] != successor[agent]:
            entries[at] += 1
    return entries
