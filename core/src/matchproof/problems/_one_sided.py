"""Only the left side ranks: houses, projects, courses."""

import functools
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

import attrs
import numpy as np

from matchproof.problems._agents import Agents, Side
from matchproof.problems._dicts import (
    WITH_ATTRIBUTES,
    AgentsLike,
    names_of,
    read_agents,
    with_capacities,
    write_agents,
)
from matchproof.problems._given_pairs import GivenPairs
from matchproof.problems._linking import link_to_places
from matchproof.problems._lists import Ints, places_in
from matchproof.problems._market import quota_traits
from matchproof.problems._names import Names
from matchproof.problems._place_groups import Groups, read_groups
from matchproof.problems._relinking import under_rules
from matchproof.problems._ruled_market import RuledMarket
from matchproof.problems._rules import Rules

_PLACE_KEYS = ("capacity", "minimum", "attributes")


@attrs.frozen(eq=False, repr=False, init=False)
class OneSided(RuledMarket):
    """A side that ranks, and places that do not. A place's `lists` hold its applicants, all tied.

    Args:
        left: Each name to a list, best first, in which a nested list is a tie; or to an object
            with `prefers`, `capacity`, `minimum` and `attributes`. `Agents` takes the same from
            arrays.
        right: Each place to an object with `capacity`, `minimum` and `attributes`, which may be
            empty; or just a list of names.
        capacities: The places' capacities, if they are kept apart: by name, or one for all.
        groups: Each group's name to an object with `members`, `capacity` and `minimum`.
        forbidden: Pairs that may not be matched. They become the rule `barred`.
        rules: Each like `{"rule": "apart", "by": "family"}`. `matchproof rules` lists the kinds.

    >>> OneSided(left={"Ana": ["Optics"]}, right={"Optics": {"capacity": 2}})
    <OneSided: 1 left, 1 right, 1 acceptable pair, capacities>
    """

    problem: ClassVar[str] = "one-sided"
    left: Side
    right: Side
    groups: Groups
    rules: Rules

    def __init__(
        self,
        left: AgentsLike,
        right: AgentsLike | list[Any],
        capacities: Mapping[Any, int] | int | None = None,
        groups: Mapping[Any, Mapping[str, Any]] | None = None,
        *,
        forbidden: Any = None,
        rules: Sequence[Mapping[str, Any]] | None = None,
    ) -> None:
        right = Agents.without_lists(right) if isinstance(right, list) else right
        left_names = names_of(left, "left")
        right_names = names_of(right, "right")
        lefts = read_agents(left, "left", left_names, right_names, WITH_ATTRIBUTES)
        places = read_agents(right, "right", right_names, left_names, _PLACE_KEYS)
        linked = link_to_places(lefts, with_capacities(places, capacities))
        barred = GivenPairs.read(*linked, forbidden, "forbidden")
        if len(barred):
            rules = [*(rules or ()), {"rule": "barred", "pairs": barred.groups()}]
        left_side, right_side, ruled = under_rules(*linked, rules)
        self.__attrs_init__(
            left=left_side,
            right=right_side,
            groups=read_groups({} if groups is None else groups, right_names),
            rules=ruled,
        )

    @property
    def sides(self) -> Mapping[str, Side]:
        """The agents, by role."""
        return {"left": self.left, "right": self.right}

    @functools.cached_property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        present = quota_traits(self.left, self.right)
        present["minimums"] |= bool(self.groups.minimum.any())
        present |= {"ties": self.left.lists.has_ties, "groups": len(self.groups.names) > 0}
        return frozenset([*filter(present.get, present), *self.rules.traits])

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        body = {"left": write_agents(self.left), "right": write_agents(self.right, lists=False)}
        if self.groups.names:
            body["groups"] = self._groups_by_name()
        return body | self.rules.dump()

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning."""
        yield from RuledMarket.canonical(self)
        for name, group in sorted(self._groups_by_name().items()):
            limits = group["capacity"], group.get("minimum", 0)
            yield json.dumps([name, sorted(group["members"]), *limits]).encode()

    @staticmethod
    def _linked(left: Agents, right: Agents) -> tuple[Side, Side]:
        return link_to_places(left, right)

    def _rest_without(self, first: Ints, second: Ints) -> dict[str, Any] | None:
        groups = self.groups
        taken = self.groups.loads(second)
        if (taken > groups.capacity).any():
            return None
        capacity = groups.capacity - taken
        minimum = np.maximum(groups.minimum - taken, 0)
        return {"groups": attrs.evolve(groups, capacity=capacity, minimum=minimum)}

    def _rest_on(self, left: Side, right: Side) -> dict[str, Any]:
        if right.names is self.right.names or not self.groups.names:
            return {"groups": self.groups}
        by_name = self.groups.names
        group_of = self.groups.of[self.right.names.numbers(right.names)]
        # Groups are numbered by their first place, so that their order follows the places'.
        first_place = np.full(len(by_name) + 1, len(right))
        np.minimum.at(first_place, group_of, np.arange(len(right)))
        order = by_name.alphabetical[np.argsort(first_place[by_name.alphabetical], kind="stable")]
        number = np.append(places_in(order), -1)
        limits = self.groups.capacity[order], self.groups.minimum[order]
        return {"groups": Groups(Names(by_name.at(order)), number[group_of], *limits)}

    def _groups_by_name(self) -> dict[str, Any]:
        groups = self.groups
        written: list[dict[str, Any]] = [
            {"members": [], "capacity": capacity} | ({"minimum": minimum} if minimum else {})
            for capacity, minimum in zip(
                groups.capacity.tolist(), groups.minimum.tolist(), strict=True
            )
        ]
        for place, group in zip(self.right.names, groups.of.tolist(), strict=True):
            if group >= 0:
                written[group]["members"].append(place)
        return dict(zip(groups.names, written, strict=True))
