"""Who has which project, and whether that keeps the instance's rules."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, numbered_pairs
from matchproof.wording import count, quote
from matchproof_student_project.model import StudentProjects

NONE = np.iinfo(np.int32).max  # The rank of no project, and the cutoff of a free place.


class Allocation(mp.Matching):
    """Students and their projects, by number. They are not known to be feasible."""

    def __init__(self, instance: StudentProjects, student: Ints, project: Ints) -> None:
        order = np.argsort(student.astype(np.int64) << 32 | project)
        self.instance, self.student, self.project = instance, student[order], project[order]
        self.lecturer: Ints = instance.links.offered_by[self.project]

    @staticmethod
    def of(instance: StudentProjects, given: Any) -> "Allocation":
        """Take a dict, or groups of a student and a project, which may name the lecturer too."""
        if isinstance(given, Allocation) and given.instance is instance:
            return given
        if isinstance(given, mp.Matching):
            given = given.groups()
        elif hasattr(given, "itertuples"):
            given = list(given.dropna().itertuples(index=False))
        names = instance.students.names, instance.projects.names
        if isinstance(given, Mapping) or not isinstance(given, list | tuple | set):
            return Allocation(instance, *numbered_pairs(*names, given))
        triples = [each for each in given if _is_triple(each)]
        pairs = [each[:2] if _is_triple(each) else each for each in given]
        allocation = Allocation(instance, *numbered_pairs(*names, pairs))
        offers = instance.links.offered_by[names[1].numbers(str(each[1]) for each in triples)]
        for (_, project, named), by in zip(
            triples, instance.lecturers.names.at(offers), strict=True
        ):
            if str(named) != by:
                raise mp.InputError(f"{project} is offered by {by}, not by {named}.")
        return allocation

    @functools.cached_property
    def held(self) -> Ints:
        """The acceptable pairs that it holds, in order. No student may have two projects."""
        links = self.instance.links
        own = np.full(len(self.instance.students), -1, np.int32)
        own[self.student] = self.project
        return np.flatnonzero(links.project == np.repeat(own, np.diff(links.start))).astype(
            np.int32
        )

    @functools.cached_property
    def own_rank(self) -> Ints:
        """How each student ranks their project."""
        rank = np.full(len(self.instance.students), NONE, np.int32)
        rank[self.student] = self.instance.links.rank[self.held]
        return rank

    @functools.cached_property
    def matched(self) -> Flags:
        """A flag for each acceptable pair, as the rules take a matching."""
        flags = np.zeros(len(self.instance.links.student), np.bool_)
        flags[self.held] = True
        return flags

    def as_pairs(self) -> Pairs:
        """Return it as a matching of the instance's two-sided market."""
        return Pairs(self.instance.two_sided, self.student, self.project)

    def loads(self, role: str) -> Ints:
        """Count the students of each of the `projects` or `lecturers`."""
        holder = self.project if role == "projects" else self.lecturer
        return np.bincount(holder, minlength=len(self.instance.roles[role])).astype(np.int32)

    def cutoffs(self, role: str, merit: Ints) -> Ints:
        """Give each full project or lecturer the worst `merit` of its pairs, or -1 for none.

        A fixed pair cannot be given up, so it sets no cutoff.
        """
        holder = self.project if role == "projects" else self.lecturer
        capacity = getattr(self.instance, role).capacity
        cutoff = np.full(len(capacity), -1, np.int32)
        fixed = np.isin(self.held, self.instance.fixed)
        np.maximum.at(cutoff, holder, np.where(fixed, -1, merit[self.held]))
        cutoff[self.loads(role) < capacity] = NONE
        return cutoff

    def groups(self) -> list[tuple[str, ...]]:
        """Return each student with their project and its lecturer."""
        numbers = self.student, self.project, self.lecturer
        roles = zip(self.instance.roles.values(), numbers, strict=True)
        return list(zip(*(names.at(each) for names, each in roles), strict=True))

    def to_dict(self) -> dict[str, Any]:
        """Map each student who has a project to it."""
        return {student: project for student, project, _ in self.groups()}

    def __len__(self) -> int:
        return len(self.student)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Allocation):
            return NotImplemented
        return set(self.groups()) == set(other.groups())

    def __hash__(self) -> int:
        return hash(frozenset(self.groups()))

    def __repr__(self) -> str:
        return f"<{count(len(self), 'student')} placed: {quote(self.groups()[:8])}>"


def check_feasible(instance: StudentProjects, allocation: Allocation) -> mp.Verdict:
    """Check that each student has at most one acceptable project, and all limits and rules hold."""

    def those(flags: Any) -> list[tuple[str, ...]]:
        return Allocation(instance, allocation.student[flags], allocation.project[flags]).groups()

    student = allocation.student
    if len(twice := student[1:][student[1:] == student[:-1]]):
        shown = those(student == twice[0])
        return mp.refuted(f"{shown[0][0]} is placed more than once.", shown)
    if len(allocation.held) < len(allocation):
        struck_by = instance.rules.struck_by(student, allocation.project)
        if (struck_by >= 0).any():
            at = np.argmax(struck_by >= 0)
            rule = instance.rules.stated[struck_by[at]]
            why = instance.rules.why_struck(rule, student[at], allocation.project[at])
            shown = those(struck_by >= 0)
            return mp.refuted(
                f"{shown[0][0]} has {shown[0][1]}, against {rule.title}. {why}", shown
            )
        shown = those(~np.isin(student, instance.links.student[allocation.held]))
        name, project, lecturer = shown[0]
        cause = f"did not list it, or is not on the list of {lecturer}"
        return mp.refuted(f"{name} has {project}, but {cause}.", shown)
    for role, holder in (("projects", allocation.project), ("lecturers", allocation.lecturer)):
        agents, loads = getattr(instance, role), allocation.loads(role)
        if len(over := np.flatnonzero(loads > agents.capacity)):
            at = over[0]
            return mp.refuted(
                f"The {role[:-1]} {agents.names[at]} has {count(loads[at], 'student')}, above the "
                f"capacity of {agents.capacity[at]}.",
                those(holder == at),
            )
    projects = instance.projects
    loads = allocation.loads("projects")
    short = np.flatnonzero(loads < projects.minimum)
    if len(short):
        at = short[0]
        return mp.refuted(
            f"The project {projects.names[at]} has {count(loads[at], 'student')}, below the "
            f"minimum of {projects.minimum[at]}.",
            [[name] for name in projects.names.at(short)],
        )
    return instance.rules.verdict(allocation.matched) if instance.rules else mp.verified()


def _is_triple(group: Any) -> bool:
    return isinstance(group, list | tuple) and len(group) == 3
