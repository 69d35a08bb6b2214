"""Students who rank projects, and lecturers who offer those and rank the students."""

import copy
import functools
import itertools
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

import matchproof as mp
from matchproof.files import warn
from matchproof.problems import (
    Ints,
    Lists,
    Names,
    Rules,
    attributes_of,
    check_keys,
    names_of,
    read_agents,
    without_repeats,
)
from matchproof.wording import count, quote
from matchproof_student_project import markets, offers
from matchproof_student_project.links import Links, link

PROBLEM = "student-project"
ROLES = ("students", "projects", "lecturers")
_STUDENT_KEYS = ("prefers", "attributes")
_LECTURER_KEYS = ("prefers", "capacity", "attributes")


class StudentProjects:
    """An instance of student-project allocation. Each role has separate names.

    Args:
        students: Each name to a list of projects, best first, in which a nested list is a tie; or
            to an object with `prefers` and `attributes`.
        projects: Each name to an object with its `lecturer`, and perhaps its `capacity` (if not
            1), `minimum` and `attributes`.
        lecturers: Each name to a list of students, or to an object with `prefers`, `capacity` and
            `attributes`. One with no capacity takes as many as their projects hold.
        offered_by: With `Agents` in place of the dicts, the number of each project's lecturer.
        rules: In these, `left` is the students and `right` the projects. A project has the
            attribute `lecturer`, and those of its lecturer unless it has its own.

    Attributes:
        links: The pairs that may be matched, which the rules number in the same way.
        fixed: Those that a hard rule fixes.

    >>> StudentProjects({"Ana": ["Optics"]}, {"Optics": {"lecturer": "Roy"}}, {"Roy": ["Ana"]})
    <StudentProjects: 1 student, 1 project, 1 lecturer, 1 acceptable pair>
    """

    problem = PROBLEM
    students: mp.Agents
    projects: mp.Agents
    lecturers: mp.Agents
    links: Links
    traits: frozenset[str]

    def __init__(
        self,
        students: Mapping[Any, Any] | mp.Agents,
        projects: Mapping[Any, Any] | mp.Agents,
        lecturers: Mapping[Any, Any] | mp.Agents,
        offered_by: ArrayLike | None = None,
        *,
        rules: Sequence[Mapping[str, Any]] | None = None,
    ) -> None:
        names = list(map(names_of, (students, projects, lecturers), ROLES))
        student_names, project_names, lecturer_names = names
        self.roles: Mapping[str, Names] = dict(zip(ROLES, names, strict=True))

        # Read each role.
        if isinstance(projects, mp.Agents):
            offered_by = offers.checked_offers(offered_by, len(projects), len(lecturer_names))
        elif offered_by is None:
            projects, offered_by = offers.split_offers(projects, project_names, lecturer_names)
        else:
            raise mp.InputError("a dict of projects names the lecturers. Leave out offered_by.")
        places = read_agents(projects, "project", project_names, student_names, offers.PROJECT_KEYS)
        wishes = read_agents(students, "student", student_names, project_names, _STUDENT_KEYS)
        replies = read_agents(lecturers, "lecturer", lecturer_names, student_names, _LECTURER_KEYS)
        if offers.LECTURER in {*places.attributes, *replies.attributes}:
            raise mp.InputError(
                "a project's attribute 'lecturer' is always the one who offers it. Give the "
                "other attribute another name."
            )
        if not isinstance(lecturers, mp.Agents):
            given = [isinstance(row, Mapping) and "capacity" in row for row in lecturers.values()]
            unlimited = offers.places_offered(places, offered_by, lecturer_names)
            loads = np.where(given, replies.capacity, unlimited)
            replies = attrs.evolve(replies, capacity=loads.astype(np.int32))
        self.projects = places
        self.students, self.lecturers = without_repeats(
            [(wishes, project_names), (replies, student_names)]
        )

        # Find the pairs that both ends list, and then those that the rules leave.
        self._listed = self._linked(self.students.stated, self.lecturers.stated, offered_by)
        self._warn_unreturned()
        self._adopt(self._market_under(rules))

    @property
    def rules(self) -> Rules:
        """Its rules, which are false if there are none."""
        if self._market is not None:
            return self._market.rules
        return self._no_rules

    def with_rules(self, rules: Sequence[Any]) -> Self:
        """Return the same agents and lists under other rules."""
        instance = copy.copy(self)
        instance._adopt(self._market_under(rules))
        return instance

    @functools.cached_property
    def reduction(self) -> mp.Reduction | None:
        """It with its rules on pairs worked in, or None if the fixed pairs cannot all be made."""
        if self._market is None:
            return mp.Reduction(self, [])
        offered_by = self.links.offered_by
        supervisor = offered_by[self.links.project[self.fixed]]
        loads = self.lecturers.capacity - np.bincount(supervisor, minlength=len(self.lecturers))
        if self._market.reduction is None or (loads < 0).any():
            return None

        # The market has taken out the struck and fixed pairs. The lecturers lose places too.
        market, fixed = self._market.reduction
        assert isinstance(market, mp.TwoSided)
        replies = markets.replies_to(market, self.lecturers, offered_by)
        reduced = copy.copy(self)
        reduced.students = attrs.evolve(self.students, stated=market.left.lists)
        reduced.projects = attrs.evolve(
            self.projects, capacity=market.right.capacity, minimum=market.right.minimum
        )
        reduced.lecturers = attrs.evolve(
            self.lecturers,
            stated=Lists.ranked(replies.start, replies.choice, replies.rank),
            capacity=loads.astype(np.int32),
        )
        reduced._listed = reduced._linked(market.left.lists, reduced.lecturers.stated, offered_by)
        reduced._adopt(market, reduced._listed)
        supervisors = self.lecturers.names.at(supervisor)
        groups = [(*pair, name) for pair, name in zip(fixed, supervisors, strict=True)]
        return mp.Reduction(reduced, groups)

    @functools.cached_property
    def two_sided(self) -> mp.TwoSided:
        """It as a market of students and projects, in which a lecturer's capacity is a limit."""
        market = self._plain_market() if self._market is None else self._market
        return markets.with_loads(market, self.lecturers.capacity[self.links.offered_by])

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file, which is also the arguments that rebuild it."""
        students: list[Any] = list(_rows(self.students.stated, self.projects.names))
        if self.students.attributes:
            students = [{"prefers": row} for row in students]
        projects = [
            {"lecturer": lecturer, "capacity": capacity} | ({"minimum": minimum} if minimum else {})
            for lecturer, capacity, minimum in zip(
                self.lecturers.names.at(self.links.offered_by),
                self.projects.capacity.tolist(),
                self.projects.minimum.tolist(),
                strict=True,
            )
        ]
        replies = _rows(self.lecturers.stated, self.students.names)
        lecturers = [
            {"prefers": row, "capacity": capacity}
            for row, capacity in zip(replies, self.lecturers.capacity.tolist(), strict=True)
        ]
        return {
            "students": _by_name(self.students, students),
            "projects": _by_name(self.projects, projects),
            "lecturers": _by_name(self.lecturers, lecturers),
            **self.rules.dump(),
        }

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning, free of the order of agents and the order within ties."""
        students, projects, lecturers = self.students, self.projects, self.lecturers
        for agents, others in ((students, projects), (projects, students), (lecturers, students)):
            order, stated = agents.names.alphabetical, agents.stated
            yield json.dumps(agents.names.at(order)).encode()
            listed = np.argsort(others.names.alphabetical)[stated.choice]
            entries = np.argsort(np.argsort(order)[stated.owner] * len(others) + listed)
            amounts = agents.capacity[order], stated.length[order]
            for array in (*amounts, listed[entries], stated.rank[entries]):
                yield array.astype("<i4").tobytes()
        order = projects.names.alphabetical
        yield json.dumps(lecturers.names.at(self.links.offered_by[order])).encode()
        if projects.minimum.any():
            yield json.dumps(["minimums", projects.minimum[order].tolist()]).encode()
        yield from self.rules.canonical()

    def __repr__(self) -> str:
        sizes = [count(len(names), role[:-1]) for role, names in self.roles.items()]
        parts = [*sizes, count(len(self.links.student), "acceptable pair"), *sorted(self.traits)]
        return f"<StudentProjects: {', '.join(parts)}>"

    def _linked(self, wishes: Lists, replies: Lists, offered_by: Ints) -> Links:
        return link(wishes, replies, offered_by, self.projects.capacity, self.lecturers.capacity)

    def _places(self) -> mp.Agents:
        return offers.as_rules_see(self.projects, self.lecturers, self._listed.offered_by)

    def _plain_market(self) -> mp.TwoSided:
        return markets.two_sided(self.students, self._places(), self._listed)

    def _market_under(self, rules: Any) -> mp.TwoSided | None:
        if rules is None or (isinstance(rules, list | tuple) and not rules):
            return None
        return self._plain_market().with_rules(rules)

    @functools.cached_property
    def _no_rules(self) -> Rules:
        places = self._places()
        return Rules(None, self.students.attributes_as("left"), places.attributes_as("right"))

    def _adopt(self, market: mp.TwoSided | None, links: Links | None = None) -> None:
        """Take the rules and the pairs of a market, or with None the listed pairs and no rule."""
        for cached in ("reduction", "two_sided"):
            vars(self).pop(cached, None)
        self._market = market
        self.links = self._listed
        self.fixed: Ints = np.zeros(0, np.int32)
        traits = {"minimums"} if self.projects.minimum.any() else set()
        if market is not None:
            self.links = self._candidates_of(market) if links is None else links
            self.fixed = np.flatnonzero(market.rules.fixed_by >= 0).astype(np.int32)
            traits |= market.rules.traits
        if self._has_ties():
            traits.add("ties")
        self.traits = frozenset(traits)

    def _candidates_of(self, market: mp.TwoSided) -> Links:
        """Link the pairs that a market's rules leave, each with the rank that was stated."""
        offered_by = self._listed.offered_by
        students = market.left
        wishes = Lists(students.lists.start, students.lists.choice, students.stated_rank)
        replies = markets.replies_to(market, self.lecturers, offered_by)
        return self._linked(wishes, replies, offered_by)

    def _has_ties(self) -> bool:
        """Say whether any acceptable pairs are tied. A tie with a non-applicant is none."""
        links = self.links
        if self.students.stated.has_ties and np.any(_same(links.student) & _same(links.rank)):
            return True
        if not self.lecturers.stated.has_ties:
            return False
        queue = links.queue
        level = _same(links.standing[queue]) & _same(links.offered_by[links.project[queue]])
        return bool(np.any(level & ~_same(links.student[queue])))

    def _warn_unreturned(self) -> None:
        links, stated = self._listed, self.students.stated
        if dropped := len(stated.choice) - len(links.project):
            student = int(np.argmax(stated.start != links.start)) - 1
            kept = set(links.project[links.start[student] : links.start[student + 1]].tolist())
            project = next(at for at in stated.choice[stated.entries(student)] if at not in kept)
            warn(
                f"dropped {count(dropped, 'choice')} that the lecturer does not return: "
                f"{quote(self.students.names[student])} lists "
                f"{quote(self.projects.names[project])}, but is not on the list of "
                f"{quote(self.lecturers.names[links.offered_by[project]])}"
                f"{', for example' * (dropped > 1)}."
            )


def load(body: dict[str, Any]) -> StudentProjects:
    """Read the body of an instance file."""
    check_keys(body, [*ROLES, "rules"], needed=ROLES)
    return StudentProjects(**body)


def _same(values: Ints) -> Any:
    return values[1:] == values[:-1]


def _by_name(agents: mp.Agents, entries: list[Any]) -> dict[str, Any]:
    """Name a role's entries, and add to each any attributes that it has."""
    if agents.attributes:
        for agent, entry in enumerate(entries):
            attributes = attributes_of(agents, agent)
            if attributes:
                entry["attributes"] = attributes
    return dict(zip(agents.names, entries, strict=True))


def _rows(lists: Lists, others: Names) -> Iterator[list[Any]]:
    listed, rank = others.at(lists.choice), lists.rank.tolist()
    for begin, end in itertools.pairwise(lists.start.tolist()):
        tiers = itertools.groupby(range(begin, end), rank.__getitem__)
        ties = ([listed[entry] for entry in tier] for _, tier in tiers)
        yield [tie if len(tie) > 1 else tie[0] for tie in ties]
