"""Limits that several places share, as an instance's `groups` give them."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from matchproof._errors import InputError
from matchproof.problems._agents import MOST, Agents
from matchproof.problems._dicts import check_keys, names_of, places_of
from matchproof.problems._lists import Ints, frozen
from matchproof.problems._names import Names
from matchproof.wording import quote

_AMPLE = 2**30  # As good as no limit, and within what a rule may state.


@attrs.frozen(eq=False, repr=False)
class Groups:
    """Shared limits on disjoint sets of right-hand agents, such as a supervisor's projects.

    Attributes:
        names: The groups' names.
        of: For each right-hand agent, the number of its group, or -1.
        capacity: The most partners that each group's members may have in all.
        minimum: The fewest.
    """

    names: Names
    of: Ints = attrs.field(converter=frozen)
    capacity: Ints = attrs.field(converter=frozen)
    minimum: Ints = attrs.field(converter=frozen)

    def loads(self, taken: Ints) -> Ints:
        """Count, for each group, the entries of `taken` that are its members."""
        groups = self.of[taken]
        return frozen(np.bincount(groups[groups >= 0], minlength=len(self.names)))


def read_groups(given: Mapping[Any, Mapping[str, Any]], places: Names) -> Groups:
    """Read each group's `members`, `capacity` and `minimum`."""
    if not isinstance(given, Mapping):
        raise InputError(f"groups must map each name to an object, not be {quote(given)}.")
    names = names_of(given, "groups")
    group_of = np.full(len(places), -1)
    capacity = []
    minimum = []
    for number, group in enumerate(given.values()):
        try:
            if not isinstance(group, Mapping) or not isinstance(group.get("members"), list | tuple):
                raise InputError('must be like {"members": ["A", "B"], "capacity": 2}.')
            check_keys(group, ["members", "capacity", "minimum"])
            for place in places.numbers(map(str, group["members"])):
                if group_of[place] not in (-1, number):
                    rival = quote(names[group_of[place]])
                    raise InputError(f"{quote(places[place])} is also in {rival}. Keep it in one.")
                group_of[place] = number
            capacity.append(places_of(group.get("capacity", MOST), "capacity"))
            minimum.append(places_of(group.get("minimum", 0), "minimum"))
            if minimum[-1] > capacity[-1]:
                raise InputError("its minimum is above its capacity. Change one of them.")
        except InputError as error:
            raise error.at(f"group {quote(names[number])}") from None
    return Groups(names, group_of, capacity, minimum)


def groups_as_rule(groups: Groups, places: Agents) -> tuple[Agents, dict[str, Any]]:
    """State groups as one `limit`. Return the places, with the attributes that it uses, and it."""
    for group in np.setdiff1d(np.flatnonzero(groups.minimum), groups.of).tolist():
        raise InputError(
            f"group {quote(groups.names[group])} has a minimum, and no member. Add one."
        )
    if (groups.of < 0).all():
        raise InputError("no place is in any of the groups. Add members, or remove the groups.")
    columns = {
        "group": list(groups.names),
        "group_minimum": groups.minimum.tolist(),
        "group_capacity": np.minimum(groups.capacity, _AMPLE).tolist(),
    }
    for key in columns.keys() & places.attributes.keys():
        raise InputError(f"a place has the attribute {quote(key)}, which groups need. Rename it.")
    attributes = {
        key: [None if group < 0 else values[group] for group in groups.of.tolist()]
        for key, values in columns.items()
    }
    rule = {
        "rule": "limit",
        "name": "groups",
        "per": ["right.group"],
        "least": "right.group_minimum",
        "most": "right.group_capacity",
    }
    return places.with_attributes(attributes), rule
