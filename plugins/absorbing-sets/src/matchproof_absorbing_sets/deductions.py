"""What follows about satisfied agents from the lists alone: the checkers' replay of a witness.

Take any set of agents, stably matched among themselves, of whom none prefers an outsider to what it
has. Two rules narrow down the set and its pairs.

1. If an agent is outside the set, or has no possible partner above some choice, then that choice,
   if it is inside, has that agent or better.
2. An agent who must have somebody or better, and has no such partner left, is outside.

The odd rings of any stable partition are outside to begin with: the set's pairs extend to a stable
partition, and all stable partitions have the same odd rings.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_digraphs import components


class Bounds(NamedTuple):
    """For some agents, the entries of the best and the worst partner that each could have."""

    best: Ints
    worst: Ints


class Deductions:
    """The bounds on every agent. One whose best is below its worst is outside the set."""

    def __init__(self, market: mp.Roommates, in_odd_rings: Ints) -> None:
        self.market, start = market, market.agents.lists.start
        self.bounds = Bounds(start[:-1].copy(), start[1:].copy())
        self.bounds.worst[in_odd_rings] = start[in_odd_rings] - 1
        self.outside: Flags = np.zeros(len(market.agents), np.bool_)
        self._conclude(np.arange(len(market.agents), dtype=np.int32), all_inside=False)
        self.outside = self.bounds.best > self.bounds.worst

    def independent_groups(self) -> list[list[int]]:
        """Return the connected components of the possible pairs that hold more than one."""
        agents = self.market.agents
        within = np.arange(len(agents.mirror)) <= self.bounds.worst[agents.lists.owner]
        lists = agents.lists.keeping(within & within[agents.mirror])
        if not (lists.length > 1).any():
            return []
        label = components(len(agents), lists.owner, lists.choice)
        groups: dict[int, list[int]] = {}
        for agent in np.flatnonzero(np.bincount(label)[label] > 2).tolist():
            groups.setdefault(label[agent], []).append(agent)
        return list(groups.values())

    def count_pairings(self, group: list[int], splits: list[int]) -> tuple[int, bool]:
        """Replay a search of a connected group. Return its pairings, and whether that is all."""
        if strangers := sorted(set(splits).difference(group)):
            name = self.market.agents.names[strangers[0]]
            raise mp.InputError(f"it branches on {name} in the search of another group.")
        members, found, remaining = np.array(group), 0, iter(splits)
        pending = [at_outset := self._bounds_of(members)]
        while pending:
            if np.array_equal(*pending[-1]):
                found += 1
                pending.pop()
            elif (agent := next(remaining, None)) is None:
                break
            else:
                pending += self._branches(members, pending.pop(), agent)
        self._assume(members, at_outset)
        return found, not pending

    def _branches(self, members: Ints, bounds: Bounds, agent: int) -> Iterator[Bounds]:
        """Yield those cases that can hold: its best has somebody better, or the two are a pair."""
        choice, mirror = self.market.agents.lists.choice, self.market.agents.mirror
        self._assume(members, bounds)
        entry = self.bounds.best[agent]
        for bounded, worst in ((choice[entry], mirror[entry] - 1), (agent, entry)):
            self._assume(members, bounds)
            affected = np.array([bounded, choice[self.bounds.worst[bounded]]], np.int32)
            self.bounds.worst[bounded] = worst
            if self._conclude(affected, all_inside=True):
                yield self._bounds_of(members)

    def _bounds_of(self, members: Ints) -> Bounds:
        return Bounds(self.bounds.best[members], self.bounds.worst[members])

    def _assume(self, members: Ints, bounds: Bounds) -> None:
        self.bounds.best[members], self.bounds.worst[members] = bounds

    def _conclude(self, affected: Ints, all_inside: bool) -> bool:
        lists, mirror = self.market.agents.lists, self.market.agents.mirror
        rows = lists.start, lists.choice, mirror
        return _conclude(*rows, *self.bounds, self.outside, affected, all_inside)


@mp.kernel
def _conclude(
    start: Ints,
    choice: Ints,
    mirror: Ints,
    best: Ints,
    worst: Ints,
    known_outside: Flags,
    agents: Ints,
    all_inside: bool,
) -> bool:
    """Apply the two rules until nothing changes, or `all_inside` fails. Return False if it does."""
    affected = list(agents)
    while len(affected):
        agent = affected.pop()
        if known_outside[agent]:
            continue
        entry = best[agent]
        while entry < start[agent + 1]:
            if all_inside and entry > worst[agent]:
                return False
            other, standing = choice[entry], mirror[entry]
            before = worst[other]
            if standing < before:
                worst[other] = standing
                affected.append(other)
                if before < start[other + 1]:
                    affected.append(choice[before])
            if standing <= before and entry <= worst[agent]:
                break
            entry += 1
        best[agent] = entry
        if all_inside and entry > worst[agent]:
            return False
    return True
