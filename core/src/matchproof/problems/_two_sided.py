"""Two sides that rank each other: marriage, hospitals and residents, many-to-many."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import attrs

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
from matchproof.problems._linking import link_two_sides
from matchproof.problems._lists import Ints
from matchproof.problems._market import quota_traits
from matchproof.problems._place_groups import groups_as_rule, read_groups
from matchproof.problems._relinking import under_rules
from matchproof.problems._ruled_market import RuledMarket
from matchproof.problems._rules import Rules


@attrs.frozen(eq=False, repr=False, init=False)
class TwoSided(RuledMarket):
    """Two sides that rank each other. The sides have separate names.

    Args:
        left: Each name to a list, best first, in which a nested list is a tie; or to an object
            with `prefers`, `capacity`, `minimum` and `attributes`. `Agents` takes the same from
            arrays.
        right: Likewise.
        capacities: The right side's capacities, if they are kept apart: by name, or one for all.
        forbidden: Pairs that may not be matched, although they can still block.
        initial: The pairs that hold now, for solvers that improve on a matching.
        groups: Limits that places share, as in OneSided. They become a rule named `groups`.
        rules: Each like `{"rule": "apart", "by": "family"}`. `matchproof rules` lists the kinds.

    >>> TwoSided(left={"Ana": [["East", "West"]]}, right={"East": ["Ana"], "West": ["Ana"]})
    <TwoSided: 1 left, 2 right, 2 acceptable pairs, ties>
    """

    problem: ClassVar[str] = "two-sided"
    left: Side
    right: Side
    forbidden: GivenPairs
    initial: GivenPairs
    rules: Rules

    def __init__(
        self,
        left: AgentsLike,
        right: AgentsLike,
        capacities: Mapping[Any, int] | int | None = None,
        *,
        forbidden: Any = None,
        initial: Any = None,
        groups: Mapping[Any, Mapping[str, Any]] | None = None,
        rules: Sequence[Mapping[str, Any]] | None = None,
    ) -> None:
        left_names = names_of(left, "left")
        right_names = names_of(right, "right")
        lefts = read_agents(left, "left", left_names, right_names, WITH_ATTRIBUTES)
        rights = read_agents(right, "right", right_names, left_names, WITH_ATTRIBUTES)
        if groups is not None and groups != {}:
            rights, limit = groups_as_rule(read_groups(groups, right_names), rights)
            rules = [*(rules or ()), limit]
        linked = link_two_sides(lefts, with_capacities(rights, capacities))
        left_side, right_side, ruled = under_rules(*linked, rules)
        self.__attrs_init__(
            left=left_side,
            right=right_side,
            forbidden=GivenPairs.read(left_side, right_side, forbidden, "forbidden"),
            initial=GivenPairs.read(left_side, right_side, initial, "initial"),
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
        present["ties"] = self.left.lists.has_ties or self.right.lists.has_ties
        return frozenset([*filter(present.get, present), *self.given_pairs, *self.rules.traits])

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        lists = {"left": write_agents(self.left), "right": write_agents(self.right)}
        return lists | self._given_by_name() | self.rules.dump()

    @staticmethod
    def _linked(left: Agents, right: Agents) -> tuple[Side, Side]:
        return link_two_sides(left, right)

    def _rest_without(self, first: Ints, second: Ints) -> dict[str, Any] | None:
        # An initial matching may need the places that the fixed pairs take.
        if self.forbidden.holds(first, second).any() or (len(self.initial) and len(first)):
            return None
        return {}
