"""What a housing round is given: students, dormitories, and the office's policy."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints

Floats = NDArray[np.float64]
TieRule = Literal["single-lottery", "tickets", "order"]
NO_GPA = -np.inf


class Students(NamedTuple):
    """The applicants, in arrays.

    Attributes:
        agents: Their names, lists and attributes. An empty list means that no ranking was given.
        merit: Decides who is housed. Higher is better.
        credit: Decides who goes where, and ties in merit.
        gpa: Decides ties in credit. NO_GPA is below any other.
        groups: The members of each group that the policy may name.
        pools: The members of each pool, which is run apart. Empty if there is one run.
        holds: The dormitory in which each keeps a bed from an earlier round, or -1.
    """

    agents: mp.Agents
    merit: Floats
    credit: Floats
    gpa: Floats
    groups: Mapping[str, Ints]
    pools: Mapping[str, Ints]
    holds: Ints


class Dormitory(NamedTuple):
    """A dormitory. It favours and excludes students or groups, by name.

    Attributes:
        capacity: Its beds, in all or by pool.
        favours: Tiers, best first, that come before everyone else. Credit decides within one.
        excludes: Those whom it does not take.
        attributes: What rules may know of it.
    """

    capacity: int | Mapping[str, int]
    favours: Sequence[Sequence[str]] = ()
    excludes: Sequence[str] = ()
    attributes: Mapping[str, Any] = MappingProxyType({})

    @property
    def beds(self) -> int:
        """Its beds in all."""
        return self.capacity if isinstance(self.capacity, int) else sum(self.capacity.values())


class Policy(NamedTuple):
    """What the office lays down for every dormitory.

    Attributes:
        reserve: The share of each dormitory's beds that is held back, rounded down.
        ladder: The list of a student who gave none.
        fixed: For a group, the list that replaces its members' own.
    """

    reserve: float
    ladder: Sequence[str]
    fixed: Mapping[str, Sequence[str]]


def members_by_label(labels: Sequence[Sequence[str]]) -> dict[str, Ints]:
    """Turn each student's labels into each label's students."""
    members: dict[str, list[int]] = {}
    for student, own in enumerate(labels):
        for label in set(own):
            members.setdefault(label, []).append(student)
    return {label: np.array(members[label], np.int32) for label in sorted(members)}
