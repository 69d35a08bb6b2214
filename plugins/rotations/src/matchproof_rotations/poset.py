"""The rotation poset. Its *closed sets*, which hold all that precedes a member, are the matchings.

Rotations are numbered along a chain, so taking the highest from a closed set leaves a closed set.
That makes the closed sets a tree, and walking it depth first lists each once. The delay between
two is linear in the size of the poset, and nothing is remembered but the path.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof.wording import listing
from matchproof_rotations.chain import as_pairs
from matchproof_rotations.elimination import find_arcs, find_chain
from matchproof_rotations.model import TRAITS

if TYPE_CHECKING:
    import networkx as nx


class Poset:
    """The rotations of a two-sided market with strict lists, numbered from 0 along a chain.

    Attributes:
        chain: The rotations as arrays of list entries.

    >>> market = mp.TwoSided({"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]})
    >>> Poset(market).moves(0)
    [('a', 'X', 'Y'), ('b', 'Y', 'X')]
    >>> [each.to_dict() for each in Poset(market).matchings()]
    [{'a': 'X', 'b': 'Y'}, {'a': 'Y', 'b': 'X'}]
    """

    def __init__(self, market: mp.TwoSided) -> None:
        if not isinstance(market, mp.TwoSided):
            raise mp.InputError(f"rotations need a two-sided instance, not {market!r}.")
        if others := sorted(market.traits.difference(TRAITS)):
            raise mp.InputError(f"rotations need an instance without {listing(others, 'or')}.")
        self.chain, self._refused_after = find_chain(market)

    def __len__(self) -> int:
        return self.chain.size

    @functools.cached_property
    def arcs(self) -> tuple[Ints, Ints]:
        """The earlier and the later rotation of each of O(m) arcs that generate the order."""
        return find_arcs(self.chain, self._refused_after)

    @functools.cached_property
    def successors(self) -> list[list[int]]:
        """The rotations at the end of each rotation's arcs."""
        earlier, later = self.arcs
        order = np.argsort(earlier, kind="stable")
        start, ends = np.searchsorted(earlier[order], np.arange(len(self) + 1)), later[order]
        return [ends[begin:end].tolist() for begin, end in itertools.pairwise(start.tolist())]

    def moves(self, rotation: int) -> list[tuple[str, str, str]]:
        """Name each left-hand member of a rotation, the partner it loses and the one it gains."""
        chain, left = self.chain, self.chain.market.left
        span = slice(*chain.start[rotation : rotation + 2])
        lost, gained = np.roll(chain.broken[span], 1), chain.formed[span]
        partners = (left.others.at(left.lists.choice[each]) for each in (lost, gained))
        return list(zip(left.names.at(left.lists.owner[gained]), *partners, strict=True))

    def matching(self, eliminated: Flags) -> Pairs:
        """Return the stable matching of a closed set, given as a flag for each rotation."""
        return as_pairs(self.chain.market, self.chain.after(eliminated))

    def steps(self) -> Iterator[tuple[int, int]]:
        """Yield each stable matching but the left-optimal, which is number 0, in depth-first order.

        Each comes as the number of an earlier one, and the rotation to eliminate from that.
        """
        waiting = np.bincount(self.arcs[1], minlength=len(self)).tolist()
        exposed = bytearray(each == 0 for each in waiting)
        path, latest, found = [(0, -1)], -1, 0
        while True:
            if (rotation := exposed.find(1, latest + 1)) >= 0:
                yield path[-1][0], rotation
                found += 1
                path.append((found, rotation))
                latest, change = rotation, -1
            elif len(path) > 1:
                latest, change = path.pop()[1], 1
            else:
                return
            for successor in self.successors[latest]:
                waiting[successor] += change
                exposed[successor] = waiting[successor] == 0

    def matchings(self) -> Iterator[Pairs]:
        """Yield every stable matching once, lazily, beginning with the left-optimal."""
        eliminated, path = np.zeros(len(self), np.bool_), [(0, -1)]
        yield self.matching(eliminated)
        for number, (earlier, rotation) in enumerate(self.steps(), 1):
            while path[-1][0] != earlier:
                eliminated[path.pop()[1]] = False
            path.append((number, rotation))
            eliminated[rotation] = True
            yield self.matching(eliminated)

    def to_networkx(self) -> "nx.DiGraph[int]":
        """Return a graph in which a path leads from each rotation to all that it precedes.

        Each node has its `moves`. `networkx.transitive_reduction` gives the Hasse diagram.
        """
        import networkx as nx

        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from((each, {"moves": self.moves(each)}) for each in range(len(self)))
        graph.add_edges_from(zip(*(ends.tolist() for ends in self.arcs), strict=True))
        return graph
