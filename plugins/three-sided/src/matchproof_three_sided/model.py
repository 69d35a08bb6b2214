"""Agents who each want one other agent, and are matched in cycles.

Every problem here is one digraph: the agents of all roles are numbered together, and each lists
agents of the next role, or of their own if there is only one. A matching is a set of disjoint
cycles along the lists. Inside, each member of a cycle gets the next.

An agent's level is the rank of what they get, from 0. Being single is one level below their list.
"""

import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Final, NamedTuple, Self, TypedDict

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Lists, Names, check_keys, names_of, read_agents
from matchproof.wording import count, listing, quote

Cycle = tuple[int, ...]
LONGEST = 10
DEFAULT_LENGTH = 3
STABLE = {"weak": "stable", "strong": "strongly-stable", "super": "super-stable"}
NONE_STABLE = {stability: f"no-{claim}-matching" for stability, claim in STABLE.items()}


class Rules(NamedTuple):
    """Which cycles may be matched, and which block.

    Attributes:
        shortest: The fewest members of any cycle, matched or blocking.
        longest: The most members of a matched cycle.
        blocking: The most members of a blocking cycle.
        gainers: A cycle blocks if none of it would lose and this many would gain. None is all.
    """

    shortest: int
    longest: int
    blocking: int
    gainers: int | None


class Limits(TypedDict):
    """The lengths under which a claim about an exchange is made."""

    max_cycle: int
    max_blocking: int


class CyclicMarket:
    """Agents who rank one another, and are matched in oriented triples.

    A problem is a subclass that sets `problem`.

    Args:
        agents: Each name to a list of those from whom they would receive, best first, in which a
            nested list is a tie.

    Attributes:
        sides: Each role's lists.
    """

    problem: ClassVar[str]
    role_names: ClassVar[tuple[str, ...]] = ("agents",)
    noun: ClassVar[str] = "triple"
    gainers: ClassVar[Mapping[str, int | None]] = {"weak": None, "strong": 2, "super": 1}
    triples_only: ClassVar[bool] = True
    sides: tuple[mp.OneSided, ...]

    def __init__(self, agents: Mapping[Any, Any] | mp.Agents) -> None:
        self._link([agents])

    @classmethod
    def load(cls, body: dict[str, Any]) -> Self:
        """Build it from the body of its file."""
        check_keys(body, ["agents"], needed=["agents"])
        return cls(body["agents"])

    @classmethod
    def of(cls, sides: Sequence[mp.Agents]) -> Self:
        """Build it from the `Agents` of each role."""
        pool = cls.__new__(cls)
        pool._link(sides)
        return pool

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        return {"agents": self.sides[0].dump()["left"]}

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning, free of the order of agents and the order within ties."""
        for side in self.sides:
            yield from side.canonical()

    def rules(self, stability: str, limits: Limits | None = None) -> Rules:
        """Say what a strength of stability means here. Only an exchange has limits to choose."""
        return Rules(3, 3, 3, self.gainers[stability])

    @property
    def roles(self) -> dict[str, Names]:
        """The names, by role."""
        return dict(zip(self.role_names, (side.left.names for side in self.sides), strict=True))

    @property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        return frozenset(["ties"] if self.lists.has_ties else [])

    @functools.cached_property
    def names(self) -> list[str]:
        """Everyone's name, by number. Two roles may share one."""
        return [name for side in self.sides for name in side.left.names]

    @functools.cached_property
    def first(self) -> list[int]:
        """The number of each role's first agent, and then the number of agents."""
        return [0, *itertools.accumulate(len(side.left) for side in self.sides)]

    @functools.cached_property
    def lists(self) -> Lists:
        """Everyone's list."""
        parts = [side.left.lists for side in self.sides]
        shifts = [*self.first[1:-1], 0]
        return Lists(
            np.append(0, np.cumsum(np.concatenate([part.length for part in parts]))),
            np.concatenate([part.choice + by for part, by in zip(parts, shifts, strict=True)]),
            np.concatenate([part.rank for part in parts]),
        )

    @functools.cached_property
    def ranks(self) -> list[dict[int, int]]:
        """For each agent, the rank of each choice, best first. It is shared: do not change it."""
        entries = zip(self.lists.choice.tolist(), self.lists.rank.tolist(), strict=True)
        return [dict(itertools.islice(entries, length)) for length in self.lists.length.tolist()]

    @functools.cached_property
    def single(self) -> list[int]:
        """Each agent's level when single."""
        return [max(ranks.values(), default=-1) + 1 for ranks in self.ranks]

    @functools.cached_property
    def listed_by(self) -> list[set[int]]:
        """For each agent, those who list them."""
        listers: list[set[int]] = [set() for _ in self.names]
        for agent, ranks in enumerate(self.ranks):
            for choice in ranks:
                listers[choice].add(agent)
        return listers

    def number(self, role: str, name: str) -> int:
        """Return an agent's number."""
        at = self.role_names.index(role)
        return self.first[at] + self.sides[at].left.names.number(name)

    def named(self, cycle: Cycle) -> tuple[str, ...]:
        """Write a cycle as a result does: in order of giving, from the least name."""
        names = [self.names[agent] for agent in reversed(cycle)]
        start = names.index(min(names))
        return (*names[start:], *names[:start])

    def numbered(self, group: Sequence[str]) -> Cycle:
        """Read a group of a result."""
        return tuple(self.number("agents", name) for name in reversed(group))

    def matching(self, given: Any) -> "Cycles":
        """Take groups of names, or a dict from the first of each group to the others."""
        if isinstance(given, Cycles) and given.pool is self:
            return given
        return Cycles(self, tuple(map(self.numbered, _groups(given))))

    def _link(self, given: Sequence[Any]) -> None:
        names = list(map(names_of, given, self.role_names))
        sides = []
        for at, role in enumerate(self.role_names):
            others = names[(at + 1) % len(names)]
            agents = read_agents(given[at], role, names[at], others, ["prefers"])
            if len(names) == 1:
                agents = _without_self(agents)
            sides.append(mp.OneSided(agents, mp.Agents.without_lists(others)))
        self.sides = tuple(sides)

    def __repr__(self) -> str:
        sizes = [f"{len(names):,} {role}" for role, names in self.roles.items()]
        return f"<{type(self).__name__}: {', '.join([*sizes, *self.traits])}>"


class ThreeSided(CyclicMarket):
    """Three sides. The first ranks the second, the second the third, and the third the first.

    Args:
        first: Each name to a list, best first, in which a nested list is a tie.
        second: Likewise.
        third: Likewise.

    >>> ThreeSided({"Ana": ["Ben"]}, {"Ben": ["Rex"]}, {"Rex": ["Ana"], "Spot": []})
    <ThreeSided: 1 first, 1 second, 2 third>
    """

    problem = "three-sided"
    role_names = ("first", "second", "third")
    noun = "family"

    def __init__(self, first: Any, second: Any, third: Any) -> None:
        self._link([first, second, third])

    @classmethod
    def load(cls, body: dict[str, Any]) -> Self:
        """Build it from the body of its file."""
        check_keys(body, ["sides"], needed=["sides"])
        if not isinstance(sides := body["sides"], list | tuple) or len(sides) != 3:
            raise mp.InputError(
                f"sides must be a list of three objects, not {quote(sides)}. Give one for each "
                "side, with each side ranking the next and the last ranking the first."
            )
        return cls(*sides)

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        return {"sides": [side.dump()["left"] for side in self.sides]}

    def named(self, cycle: Cycle) -> tuple[str, ...]:
        """Write a family as a result does: in order of sides."""
        return tuple(self.names[agent] for agent in sorted(cycle))

    def numbered(self, group: Sequence[str]) -> Cycle:
        """Read a family of a result."""
        if len(group) != 3:
            raise mp.InputError(f"a family has one name from each side, not {quote(list(group))}.")
        return tuple(map(self.number, self.role_names, group))


class ExchangeMarket(CyclicMarket):
    """Agents who each own one thing, rank the others' things, and trade in cycles.

    >>> ExchangeMarket({"Ana": ["Ben", "Cy"], "Ben": ["Ana"], "Cy": []})
    <ExchangeMarket: 3 agents>
    """

    problem = "stable-exchange"
    noun = "cycle"
    gainers: ClassVar[Mapping[str, int | None]] = {"weak": None, "strong": 1}
    triples_only = False

    def rules(self, stability: str, limits: Limits | None = None) -> Rules:
        """Say what a strength of stability means under some limits, or the default ones."""
        limits = limits or Limits(max_cycle=DEFAULT_LENGTH, max_blocking=DEFAULT_LENGTH)
        lengths = limits["max_cycle"], limits["max_blocking"]
        if not all(2 <= length <= LONGEST for length in lengths):
            raise mp.InputError(f"max_cycle and max_blocking must be from 2 to {LONGEST}.")
        return Rules(2, *lengths, self.gainers[stability])


class Cycles(mp.Matching):
    """A matching: cycles of agents' numbers, in which each gets the next."""

    def __init__(self, pool: CyclicMarket, cycles: tuple[Cycle, ...]) -> None:
        self.pool: Final = pool
        self.cycles: Final = cycles

    @functools.cached_property
    def gets(self) -> dict[int, int]:
        """Whom each matched agent gets."""
        return {agent: choice for cycle in self.cycles for agent, choice in arcs(cycle)}

    @functools.cached_property
    def levels(self) -> list[int]:
        """Each agent's level, if the matching is feasible."""
        levels = list(self.pool.single)
        for agent, choice in self.gets.items():
            levels[agent] = self.pool.ranks[agent][choice]
        return levels

    def groups(self) -> list[tuple[str, ...]]:
        """Return the groups of names, sorted."""
        return sorted(map(self.pool.named, self.cycles))

    def to_dict(self) -> dict[str, Any]:
        """Map the first of each group to the list of the others."""
        return {first: others for first, *others in self.groups()}

    def __len__(self) -> int:
        return len(self.cycles)

    def __repr__(self) -> str:
        return f"<Cycles {quote(self.groups())}>"


def arcs(cycle: Cycle) -> Iterator[tuple[int, int]]:
    """Yield each member of a cycle with the one that they get."""
    return zip(cycle, (*cycle[1:], cycle[0]), strict=True)


def check_feasible(pool: CyclicMarket, matching: Cycles) -> mp.Verdict:
    """Check that the cycles are disjoint, of a possible length, and follow the lists."""
    seen: set[int] = set()
    for cycle in matching.cycles:
        group = pool.named(cycle)
        if len(cycle) != 3 if pool.triples_only else len(cycle) < 2:
            has, must = count(len(cycle), "member"), "3" if pool.triples_only else "at least 2"
            return mp.refuted(f"The group of {listing(group)} has {has}, not {must}.", [group])
        for agent in cycle:
            if agent in seen:
                return mp.refuted(f"{pool.names[agent]} is matched twice.", [group])
            seen.add(agent)
        for agent, choice in arcs(cycle):
            if choice not in pool.ranks[agent]:
                name, other = pool.names[agent], pool.names[choice]
                return mp.refuted(f"{name} is to get {other}, whom {name} does not list.", [group])
    return mp.verified()


def _groups(given: Any) -> Iterator[list[str]]:
    if isinstance(given, mp.Matching):
        given = given.groups()
    elif hasattr(given, "itertuples"):  # A DataFrame, in which short cycles end in blanks.
        given = [row.dropna() for _, row in given.iterrows()]
    elif isinstance(given, Mapping):
        given = [
            [first, *(others if _is_collection(others) else [others])]
            for first, others in given.items()
            if others is not None
        ]
    if not _is_collection(given):
        raise mp.InputError(f"a matching must be a list of groups of names, not {quote(given)}.")
    for group in given:
        if not _is_collection(group) or not (names := list(map(str, group))):
            raise mp.InputError(f"a matching must hold groups of names, not {quote(group)}.")
        yield names


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _without_self(agents: mp.Agents) -> mp.Agents:
    """Drop oneself from the very end of a list. Anywhere else, it leaves the rest in doubt."""
    lists = agents.stated
    own = lists.choice == lists.owner
    own_rank = lists.length.copy()
    np.minimum.at(own_rank, lists.owner[own], lists.rank[own])
    doubtful = np.unique(lists.owner[~own & (lists.rank >= own_rank[lists.owner])])
    if len(doubtful):
        raise mp.InputError(
            *(
                f"{quote(name)} is in their own list, no lower than another choice. List only "
                "those who are better than no exchange."
                for name in agents.names.at(doubtful)
            )
        )
    return attrs.evolve(agents, stated=lists.keeping(~own))
