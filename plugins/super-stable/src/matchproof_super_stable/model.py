"""The `partnerships` problem: roommates with partial orders and named, possibly parallel, edges."""

import functools
import itertools
import json
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Names, check_keys
from matchproof.wording import count, listing, quote, suggest
from matchproof_super_stable import orders
from matchproof_super_stable.graph import Graph, entries_of

_KEYS = ("partnerships", "agents", "forbidden")
_MOST_CELLS = 100_000_000


@attrs.frozen(eq=False, repr=False, init=False)
class Partnerships:
    """Agents who may each join one partnership of two.

    Args:
        partnerships: Each partnership's name to its two members.
        agents: Each name to a ranking of its partnerships, best first, in which a nested list
            holds some that are not compared; or to `{"rankings": [...]}`, which all hold at once.
        forbidden: Partnerships that may not be formed, although they can still block.

    Attributes:
        ends: For each partnership, its two entries in `graph`, in order of the members' names.
        edge: For each entry, its partnership.

    >>> both = ["Ana", "Bo"]
    >>> Partnerships({"cafe": both, "inn": both}, {"Ana": ["cafe", "inn"], "Bo": ["inn", "cafe"]})
    <Partnerships: 2 agents, 2 partnerships, parallel>
    """

    problem: ClassVar[str] = "partnerships"
    agents: Names
    partnerships: Names
    graph: Graph
    ends: Ints
    edge: Ints
    _rankings: list[list[orders.Ranking]]

    def __init__(
        self, partnerships: Mapping[Any, Any], agents: Mapping[Any, Any], forbidden: Any = ()
    ) -> None:
        people, names = _names(agents, "agents"), _names(partnerships, "partnerships")
        own = _memberships(people, names, partnerships)
        rankings, ordered = _preferences(people, own, agents)
        edge = names.numbers(item for order in ordered for item in order.items)
        lengths = [len(order.items) for order in ordered]
        owner = np.repeat(np.arange(len(people), dtype=np.int32), lengths)
        by_name = np.argsort(people.alphabetical)[owner]
        ends = np.lexsort((by_name, edge)).astype(np.int32).reshape(-1, 2)
        mirror = np.empty_like(edge)
        mirror[ends] = ends[:, ::-1]
        tables = [order.table.ravel() for order in ordered if order.table is not None]
        cells = np.array([0 if order.table is None else order.table.size for order in ordered])
        graph = Graph(
            start=np.cumsum([0, *lengths], dtype=np.int32),
            owner=owner,
            mirror=mirror,
            rank=np.array([rank for order in ordered for rank in order.rank], np.int32),
            allowed=~np.isin(edge, _forbidden(names, forbidden)),
            table_start=np.where(cells > 0, np.cumsum(cells) - cells, -1).astype(np.int32),
            tables=np.concatenate([np.zeros(0, np.bool_), *tables]),
        )
        for array in graph:
            array.flags.writeable = False
        self.__attrs_init__(people, names, graph, ends, edge, rankings)

    @property
    def roles(self) -> Mapping[str, Names]:
        """The agents' names, by role."""
        return {"agents": self.agents}

    @functools.cached_property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        graph = self.graph
        level = (np.diff(graph.rank) == 0) & (np.diff(graph.owner) == 0)
        members = graph.owner[self.ends].astype(np.int64) @ [len(self.agents), 1]
        present = {
            "ties": (level & (graph.table_start[graph.owner[1:]] < 0)).any(),
            "partial-orders": len(graph.tables),
            "parallel": len(np.unique(members)) < len(members),
            "forbidden": not graph.allowed.all(),
        }
        return frozenset(trait for trait, found in present.items() if found)

    def groups(self, numbers: Ints) -> list[tuple[str, ...]]:
        """Return the two members and the name of some partnerships."""
        ones, others = self.graph.owner[self.ends[numbers]].T
        columns = self.agents.at(ones), self.agents.at(others), self.partnerships.at(numbers)
        return list(zip(*columns, strict=True))

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        groups = self.groups(np.arange(len(self.ends), dtype=np.int32))
        forbidden = self.partnerships.at(np.flatnonzero(~self.graph.allowed[self.ends[:, 0]]))
        return {
            "partnerships": {name: members for *members, name in groups},
            "agents": dict(
                zip(self.agents, map(orders.write_rankings, self._rankings), strict=True)
            ),
        } | ({"forbidden": forbidden} if forbidden else {})

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning: the orders implied, however they were written."""
        graph = self.graph
        for agent in self.agents.alphabetical:
            entries, begin = entries_of(graph, agent), graph.table_start[agent]
            items = self.partnerships.at(self.edge[entries])
            facts = graph.rank[entries].tolist(), graph.allowed[entries].tolist(), bool(begin >= 0)
            yield json.dumps([self.agents[agent], items, *facts]).encode()
            if begin >= 0:
                yield graph.tables[begin : begin + len(items) ** 2].tobytes()

    def __repr__(self) -> str:
        sizes = count(len(self.agents), "agent"), count(len(self.ends), "partnership")
        return f"<Partnerships: {', '.join([*sizes, *sorted(self.traits)])}>"


class Formed(mp.Matching):
    """The matching: some partnerships, by number. They are not known to be feasible."""

    def __init__(self, instance: Partnerships, numbers: Ints) -> None:
        self.instance, self.numbers = instance, np.sort(numbers)

    @classmethod
    def of(cls, instance: Partnerships, given: Any) -> "Formed":
        """Take groups of two members and a partnership, or a dict from agent to partnership."""
        if isinstance(given, Formed) and given.instance is instance:
            return given
        if isinstance(given, Mapping):
            rows = [[agent, name] for agent, name in given.items() if name is not None]
        else:
            listed = given.groups() if isinstance(given, mp.Matching) else given
            rows = list(map(list, mp.expect(listed, list[tuple[Any, Any, Any]], "the matching")))
        rows = [list(map(orders.read_name, row)) for row in rows]
        numbers = instance.partnerships.numbers(row[-1] for row in rows)
        for (*stated, name), (*members, _) in zip(rows, instance.groups(numbers), strict=True):
            if len(set(stated).intersection(members)) < len(stated):
                raise mp.InputError(f"{name} is between {listing(members)}, not {listing(stated)}.")
        return cls(instance, np.unique(numbers) if isinstance(given, Mapping) else numbers)

    def groups(self) -> list[tuple[str, ...]]:
        """Return the two members and the name of each partnership."""
        return self.instance.groups(self.numbers)

    def to_dict(self) -> dict[str, Any]:
        """Map each matched agent to its partnership."""
        return {member: name for *members, name in self.groups() for member in members}

    def ranks(self) -> dict[str, list[int]]:
        """Return the rank of what each agent has: the length of the longest chain above it."""
        graph, own = self.instance.graph, self.instance.ends[self.numbers].ravel()
        matched = zip(self.instance.agents.at(graph.owner[own]), graph.rank[own], strict=True)
        unmatched: dict[str, list[int]] = {name: [] for name in self.instance.agents}
        return unmatched | {name: [int(rank)] for name, rank in matched}

    def __len__(self) -> int:
        return len(self.numbers)

    def __repr__(self) -> str:
        return f"<{count(len(self), 'partnership')}: {quote(self.groups()[:8])}>"


def load(body: dict[str, Any]) -> Partnerships:
    """Build an instance from the body of its file."""
    check_keys(body, _KEYS, needed=_KEYS[:2])
    return Partnerships(**body)


def _names(given: Any, key: str) -> Names:
    mp.expect(given, dict[str, Any], quote(key))
    try:
        return Names(given)
    except mp.InputError as error:
        raise error.at(key) from None


def _forbidden(names: Names, given: Any) -> Ints:
    listed = mp.expect(() if given is None else given, list[Any], "'forbidden'")
    try:
        return names.numbers(map(orders.read_name, listed))
    except mp.InputError as error:
        raise error.at("forbidden") from None


def _memberships(people: Names, names: Names, given: Mapping[Any, Any]) -> list[list[str]]:
    """Return the partnerships of each agent."""
    own: list[list[str]] = [[] for _ in people]
    for name, members in zip(names, given.values(), strict=True):
        try:
            if not isinstance(members, list | tuple) or len(members) != 2:
                raise mp.InputError(f"{quote(members)} is not a pair. Give a list of two agents.")
            one, other = (people.number(orders.read_name(each)) for each in members)
            if one == other:
                raise mp.InputError(f"{quote(people[one])} is both members. Name two agents.")
        except mp.InputError as error:
            raise error.at(f"partnership {quote(name)}") from None
        own[one].append(name)
        own[other].append(name)
    return own


def _preferences(
    people: Names, own: list[list[str]], given: Mapping[Any, Any]
) -> tuple[list[list[orders.Ranking]], list[orders.Order]]:
    rankings, ordered, cells = [], [], 0
    for name, mine, stated in zip(people, own, given.values(), strict=True):
        try:
            rankings.append(read := orders.read_rankings(stated))
            _check_mentions(read, mine)
            if (cells := cells + (len(read) > 1) * len(mine) ** 2) > _MOST_CELLS:
                raise mp.InputError(
                    f"the agents with several rankings need over {_MOST_CELLS:,} comparisons, "
                    "which is the limit. Give the longest lists as one ranking each."
                )
            ordered.append(orders.implied_order(read))
        except mp.InputError as error:
            raise error.at(f"agent {quote(name)}") from None
    return rankings, ordered


def _check_mentions(rankings: list[orders.Ranking], mine: list[str]) -> None:
    mentioned = set().union(*itertools.chain.from_iterable(rankings))
    if foreign := mentioned.difference(mine):
        name = min(foreign)
        raise mp.InputError(f"{quote(name)} is not one of its partnerships. {suggest(name, mine)}")
    if missing := [quote(name) for name in mine if name not in mentioned]:
        raise mp.InputError(
            f"it does not rank {listing(missing)}. Rank each, alone in a further ranking if it "
            "compares with no other, or remove the partnership."
        )
