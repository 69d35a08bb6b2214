"""What the three standard problems have in common."""

import abc
import functools
import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from matchproof.problems import _graphs
from matchproof.problems._agents import Side
from matchproof.problems._given_pairs import GivenPairs
from matchproof.problems._lists import places_in
from matchproof.problems._names import Names
from matchproof.wording import count

if TYPE_CHECKING:
    import networkx as nx


class Market(abc.ABC):
    """Agents who are matched in pairs. Two markets are equal if they mean the same."""

    problem: ClassVar[str]

    @property
    @abc.abstractmethod
    def sides(self) -> Mapping[str, Side]:
        """The agents, by role."""

    @property
    @abc.abstractmethod
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""

    @abc.abstractmethod
    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file, which is also the arguments that rebuild it."""

    @property
    def given_pairs(self) -> Mapping[str, GivenPairs]:
        """Its `forbidden` and `initial` pairs, by key, where it has any."""
        found = {key: getattr(self, key, ()) for key in ("forbidden", "initial")}
        return {
            key: pairs
            for key, pairs in found.items()
            if isinstance(pairs, GivenPairs) and len(pairs)
        }

    @property
    def roles(self) -> Mapping[str, Names]:
        """The agents' names, by role."""
        return {role: side.names for role, side in self.sides.items()}

    @property
    def ends(self) -> tuple[Side, Side]:
        """The sides from which a pair's first and second members come."""
        sides = list(self.sides.values())
        return sides[0], sides[-1]

    @classmethod
    def from_networkx(cls, graph: "nx.Graph[Any]") -> Self:
        """Build it from a graph like that of `to_networkx`.

        An edge has a `rank` (lower is better) or a `weight` (higher is better); an undirected
        one holds for both ends. Between two sides, a node has a `role` of `left` or `right`,
        or a `bipartite` of 0 or 1. It may have a `name`, a `capacity` and a `minimum`.
        """
        return cls(**_graphs.read_graph(graph, cls.problem))

    def to_networkx(self) -> "nx.DiGraph[Any]":
        """Return a graph with an arc, carrying its `rank` from 1, for each entry of each list.

        A node is `(role, name)` between two sides, and the bare name among roommates.
        """
        extras = {key: value for key, value in self.dump().items() if key not in self.sides}
        return _graphs.write_graph(self.sides, extras)

    def with_sides(self, left: Side, right: Side) -> Self:
        """Return it with the same agents on other linked sides, perhaps numbered otherwise."""
        market = object.__new__(type(self))
        parts: dict[str, Any] = dict(zip(self.sides, (left, right), strict=False))
        market.__attrs_init__(**parts, **self._rest_on(left, right))  # type: ignore[attr-defined]
        return market

    def _rest_on(self, left: Side, right: Side) -> dict[str, Any]:
        given = {key: pairs.groups() for key, pairs in self.given_pairs.items()}
        keys = "forbidden", "initial"
        return {key: GivenPairs.read(left, right, given.get(key), key) for key in keys}

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning, free of the order of agents and the order within ties.

        Stored results depend on these bytes. Anything new must add none when it is absent.
        """
        for side in self.sides.values():
            order = side.names.alphabetical
            stated = side.stated
            yield json.dumps(side.names.at(order)).encode()
            listed = places_in(side.others.alphabetical)[stated.choice]
            owner = places_in(order)[stated.owner].astype(np.int64)
            entries = np.argsort(owner * len(side.others) + listed)
            amounts = side.capacity[order], side.minimum[order], stated.length[order]
            for array in (*amounts, listed[entries], stated.rank[entries]):
                yield array.astype("<i4").tobytes()
        for key, pairs in self.given_pairs.items():
            yield from pairs.canonical(key)

    def _given_by_name(self) -> dict[str, Any]:
        return {key: list(map(list, pairs.groups())) for key, pairs in self.given_pairs.items()}

    @functools.cached_property
    def _hash(self) -> int:
        return hash(tuple(self.canonical()))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Market) or other.problem != self.problem:
            return NotImplemented
        return self is other or list(self.canonical()) == list(other.canonical())

    def __repr__(self) -> str:
        sizes = [f"{len(side):,} {role}" for role, side in self.sides.items()]
        pairs = len(self.ends[0].mirror) // (2 if len(sizes) == 1 else 1)
        parts = [*sizes, count(pairs, "acceptable pair"), *sorted(self.traits)]
        return f"<{type(self).__name__}: {', '.join(parts)}>"


def quota_traits(left: Side, right: Side) -> dict[str, bool]:
    """Say which of the traits about numbers of partners two sides have."""
    return {
        "capacities": bool((right.capacity != 1).any()),
        "left-capacities": bool((left.capacity != 1).any()),
        "minimums": bool(right.minimum.any()),
        "left-minimums": bool(left.minimum.any()),
    }
