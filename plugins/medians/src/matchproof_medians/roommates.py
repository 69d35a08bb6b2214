"""The stable matchings of roommates, from the rotations of a two-sided market.

Put a copy of every agent on each side. The roommates' stable matchings are the symmetric stable
matchings of that market. Its mirror symmetry pairs each rotation with a *dual*, which undoes the
mirror image of its moves, and reverses their order. A closed set is symmetric exactly when it holds
one of each dual pair.

Those conditions are clauses of two literals. If any set meets them, then a choice whose
consequences do not clash can always be completed. So the search has no dead ends, and lists the
sets with polynomial delay.
"""

from collections.abc import Iterator

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs
from matchproof_rotations import Poset


class Doubled:
    """The two-sided copy of a roommates instance that has a stable matching."""

    def __init__(self, market: mp.Roommates) -> None:
        agents = market.agents
        copy = mp.Agents(agents.names, agents.lists, agents.capacity, agents.minimum)
        self.market, self.poset = market, Poset(mp.TwoSided(copy, copy))
        chain, broken_in = self.poset.chain, np.zeros(len(agents.mirror), np.int32)
        broken_in[chain.broken] = chain.rotation
        self._dual: list[int] = broken_in[agents.mirror[chain.formed[chain.start[:-1]]]].tolist()

    def matching(self, eliminated: Flags) -> Pairs:
        """Return the roommates' matching of a symmetric closed set."""
        both_ways = self.poset.matching(eliminated)
        once = both_ways.first < both_ways.second
        return Pairs(self.market, both_ways.first[once], both_ways.second[once])

    def eliminated_in(self, stable: Pairs) -> Flags:
        """Return the closed set of a stable matching: the inverse of `matching`."""
        chain, held = self.poset.chain, np.zeros(len(self.market.agents), np.int32)
        held[stable.holders("agents")] = stable.held("agents")
        formed = chain.formed[chain.start[:-1]]
        flags: Flags = held[self.market.agents.lists.owner[formed]] >= formed
        return flags

    def stable_sets(self) -> Iterator[Flags]:
        """Flag, for each stable matching in turn, the rotations that it does not eliminate."""
        kept, decided = bytearray(len(self.poset)), bytearray(len(self.poset))
        trail: list[int] = []
        untried: list[tuple[int, int]] = []
        consistent = True
        while True:
            if consistent and (rotation := decided.find(0)) >= 0:
                untried += [(len(trail), rotation), (len(trail), self._dual[rotation])]
            elif consistent:
                yield np.array(kept, np.bool_)
            if not untried:
                return
            depth, rotation = untried.pop()
            while len(trail) > depth:
                undone = trail.pop()
                kept[undone] = decided[undone] = decided[self._dual[undone]] = False
            consistent = self._keep(rotation, kept, decided, trail)

    def _keep(self, rotation: int, kept: bytearray, decided: bytearray, trail: list[int]) -> bool:
        """Keep a rotation and all after it, and eliminate their duals. Return False on a clash."""
        waiting = [rotation]
        for each in waiting:
            if not decided[each]:
                kept[each] = decided[each] = decided[self._dual[each]] = True
                trail.append(each)
                waiting += self.poset.successors[each]
            elif not kept[each]:
                return False
        return True
