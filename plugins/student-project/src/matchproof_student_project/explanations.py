"""Why an agent got nothing better. Each line is read off the allocation, so it holds for any.

A student learns where they stood with a lecturer, and the cutoff. No student learns who holds a
place, and no lecturer learns which other project a student has.
"""

import functools

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, RuleReasons, blocking_pairs, tie_story
from matchproof.wording import count, listing
from matchproof_student_project.allocation import NONE, Allocation
from matchproof_student_project.lottery import as_drawn
from matchproof_student_project.model import ROLES, StudentProjects
from matchproof_student_project.stability import blocking

_UNSTABLE = "the matching is not stable."
_MOST_STOPPED = 5  # Of the students whom a rule keeps from one project, those who are named.


class Explainer:
    """Prepares a result in O(m) time, and then explains each agent in the time of its list."""

    def __init__(self, result: mp.Result) -> None:
        instance = result.instance
        assert isinstance(instance, StudentProjects)
        self.instance, self.links = instance, instance.links
        self.students, self.projects, self.lecturers = instance.roles.values()
        allocation = Allocation.of(instance, result.matching)
        self.own_rank = allocation.own_rank
        self.project_cutoff = allocation.cutoffs("projects", self.links.standing)
        self.lecturer_cutoff = allocation.cutoffs("lecturers", self.links.standing)
        self.result = result
        self.allocation = allocation
        self.held = allocation.matched
        self.is_fixed = np.zeros(len(self.students), np.bool_)
        self.is_fixed[self.links.student[instance.fixed]] = True

        # A pair that its student and lecturer both want either blocks, or is stopped by a rule.
        agreed = np.zeros(len(self.held), np.bool_)
        agreed[blocking(allocation)] = True
        self.blocks = agreed.copy()
        if any(rule.effect == "limits" for rule in instance.rules.stated):
            self.blocks[:] = False
            self.blocks[blocking_pairs(instance.two_sided, allocation.as_pairs()).entries] = True
        self.stopped = agreed & ~self.blocks

    def __call__(self, role: str, name: str) -> list[str]:
        """Return what an agent received, then why nothing better."""
        explain = {"students": self._student, "projects": self._project}.get(role, self._lecturer)
        return explain(self.instance.roles[role].number(name))

    def _student(self, student: int) -> list[str]:
        links, stated, name = self.links, self.instance.students.stated, self.students[student]
        pairs = range(links.start[student], links.start[student + 1])
        pair_of = {int(links.project[pair]): pair for pair in pairs}
        lines = [f"{name} is unmatched{'' if stated.length[student] else ', and listed nothing'}."]
        for pair in pairs:
            if self.held[pair]:
                lines = [self._received(student, pair)]
        for entry in stated.entries(student):
            project, rank = int(stated.choice[entry]), stated.rank[entry]
            if rank < self.own_rank[student]:
                missed = pair_of.get(project)
                reason = self._by_a_rule(student, project, missed)
                reason = reason or self._refusal(name, project, missed)
                lines.append(f"Choice {rank + 1}, {self.projects[project]}: {reason}")
        return lines

    def _received(self, student: int, pair: int) -> str:
        links = self.links
        project = links.project[pair]
        listed = links.rank[pair] < self.instance.students.unlisted_rank
        choice = f"choice {links.rank[pair] + 1}" if listed else "unlisted"
        lecturer = self.lecturers[links.offered_by[project]]
        got = f"{self.students[student]} has {self.projects[project]} ({choice}), with {lecturer}."
        if not self.instance.rules:
            return got
        return " ".join([got, *self._reasons.on_outcome("left", student, [pair])])

    def _by_a_rule(self, student: int, project: int, pair: int | None) -> str | None:
        """Name the rule that kept a student from a project, if one did."""
        if not self.instance.rules:
            return None
        if pair is None or self.is_fixed[student]:
            return self._reasons.on_choice("left", student, project, pair)
        if not self.stopped[pair]:
            return None
        reason = self._reasons.on_choice("left", student, project, pair)
        return reason or "is full, and puts nobody who did not list it ahead of those whom it has."

    def _fixed_places(self, project: int) -> str:
        """Say how many places rules fix in a full project, or else with its lecturer."""
        links = self.links
        if self.project_cutoff[project] != NONE:
            begin, end = links.applicant_start[project : project + 2]
            pairs = links.applicants[begin:end]
        else:
            lecturer = links.offered_by[project]
            pairs = links.queue[links.queue_start[lecturer] : links.queue_start[lecturer + 1]]
        fixed = int(np.sum(self.instance.rules.fixed_by[pairs] >= 0))
        if not fixed:
            return ""
        return f"{count(fixed, 'place is', 'places are')} fixed by {self._fixing(pairs)}."

    def _fixing(self, pairs: Ints) -> str:
        """Name the rules that fix any of some pairs."""
        rules = self.instance.rules
        fixing = np.unique(rules.fixed_by[pairs])
        return listing([rules.stated[at].title for at in fixing[fixing >= 0]])

    def _refusal(self, name: str, project: int, pair: int | None) -> str:
        links = self.links
        by = links.offered_by[project]
        lecturer, places = self.lecturers[by], links.project_capacity[project]
        if pair is None:
            return f"{name} is not on the list of {lecturer}."
        if self.blocks[pair]:
            return f"{lecturer} would take {name} there. They are a blocking pair: {_UNSTABLE}"
        if places == 0:
            return "has no places."
        if links.lecturer_capacity[by] == 0:
            return f"{lecturer} takes no students."
        cutoff, limit = self.project_cutoff[project], f"full, with {count(places, 'place')}."
        if cutoff == NONE:
            cutoff, load = self.lecturer_cutoff[by], count(links.lecturer_capacity[by], "student")
            limit = f"has a free place, but {lecturer} is full, with {load}."
        if self.instance.rules:
            limit = f"{limit} {self._fixed_places(project)}".rstrip()
        if cutoff < 0:
            return limit
        if (stood := links.standing[pair]) == cutoff:
            tied = f"{name} tied for the last, at rank {stood + 1} with {lecturer}."
            winner = self._ties.last_winner(links.student[pair], project) if self._ties else None
            return f"{limit} {tied} {tie_story(self.result, name, winner)}"
        return (
            f"{limit} The cutoff was rank {cutoff + 1} with {lecturer}, and {name} stood at "
            f"{stood + 1}."
        )

    def _project(self, project: int) -> list[str]:
        links = self.links
        pairs = links.applicants[
            links.applicant_start[project] : links.applicant_start[project + 1]
        ]
        taken, places = self.students.at(self._holders(pairs)), links.project_capacity[project]
        lecturer = self.lecturers[links.offered_by[project]]
        lines = [
            f"{self.projects[project]}, offered by {lecturer}, has {count(places, 'place')} and "
            f"{count(len(pairs), 'applicant')}, and takes "
            f"{listing(taken, most=len(taken)) or 'nobody'}."
        ]
        if self.blocks[pairs].any():
            keen = listing(self.students.at(links.student[pairs[self.blocks[pairs]]]))
            return [*lines, f"{keen} would rather have it, and {lecturer} would agree: {_UNSTABLE}"]
        if len(taken) < min(places, len(pairs)):
            stopped = int(self.stopped[pairs].sum())
            refused = len(self._keen(pairs)) - stopped
            if refused:
                full = f"{lecturer} has no room for {count(refused, 'student')} who would rather"
                lines.append(f"It has a free place, but {full} have it.")
            fixed = int((self.is_fixed[links.student[pairs]] & ~self.held[pairs]).sum())
            if fixed:
                lines.append(f"Applicants whom a rule fixes elsewhere: {fixed}.")
            content = len(pairs) - len(taken) - refused - stopped - fixed
            if content:
                lines.append(
                    f"Applicants with a project that they like as much or more: {content}."
                )
        named = pairs[self.stopped[pairs]][:_MOST_STOPPED].tolist()
        return lines + [
            f"{self.students[links.student[pair]]} {self._stop(pair)}" for pair in named
        ]

    def _stop(self, pair: int) -> str:
        """Say what stops a pair that its student and lecturer both want."""
        student = int(self.links.student[pair])
        project = int(self.links.project[pair])
        reason = self._by_a_rule(student, project, pair)
        return f"would rather have {self.projects[project]}, which {reason}"

    def _lecturer(self, lecturer: int) -> list[str]:
        links, name = self.links, self.lecturers[lecturer]
        pairs = links.queue[links.queue_start[lecturer] : links.queue_start[lecturer + 1]]
        got = [
            f"{self.students[links.student[pair]]} on {self.projects[links.project[pair]]} "
            f"({self._standing(pair)})"
            for pair in pairs[self.held[pairs]]
        ]
        lines = [
            f"{name} has {count(links.lecturer_capacity[lecturer], 'place')}, and takes "
            f"{listing(got, most=len(got)) or 'nobody'}."
        ]
        supervised = set(self._holders(pairs).tolist())
        better = pairs[links.standing[pairs] < self.lecturer_cutoff[lecturer]]
        for theirs in np.split(better, np.flatnonzero(np.diff(links.student[better])) + 1):
            if len(theirs) and (student := links.student[theirs[0]]) not in supervised:
                standing = self._standing(theirs[0]).capitalize()
                lines.append(f"{standing}, {self.students[student]}: {self._absence(theirs)}")
        return lines

    def _standing(self, pair: int) -> str:
        standing = self.links.standing[pair]
        listed = standing < self.instance.lecturers.unlisted_rank
        return f"rank {standing + 1}" if listed else "unlisted"

    def _absence(self, pairs: Ints) -> str:
        """Say why a lecturer lacks a student whom they would take, given that student's pairs."""
        links = self.links
        if self.blocks[pairs].any():
            project = self.projects[links.project[pairs[self.blocks[pairs]][0]]]
            return f"would rather have {project}. They are a blocking pair: {_UNSTABLE}"
        if self.stopped[pairs].any():
            return self._stop(pairs[self.stopped[pairs]][0])
        student = links.student[pairs[0]]
        if self.is_fixed[student]:
            rule = self._fixing(
                np.arange(links.start[student], links.start[student + 1], dtype=np.int32)
            )
            return f"is fixed with another lecturer by {rule}."
        if len(keen := self._keen(pairs)):
            full = listing(self.projects.at(links.project[keen]))
            return f"asked for {full}, where no place is free or held by anyone ranked lower."
        if self.instance.rules:
            return "has another lecturer's project, and prefers none here that the rules allow."
        return "has another lecturer's project, and likes it as much or more."

    @functools.cached_property
    def _ties(self) -> "_Ties | None":
        """The order within each tie, if that is the input's or comes from a checked draw."""
        if (heading := self.result.solver) is None:
            return None
        rule = heading["options"].get("ties", "single-lottery")
        if rule != "order" and self.result.verdicts.get("lottery") != "verified":
            return None
        # The ties were broken among the pairs that the rules leave free.
        reduction = self.instance.reduction
        if reduction is None:
            return None
        assert isinstance(reduction.instance, StudentProjects)
        student = self.allocation.student
        free = ~self.is_fixed[student]
        allocation = Allocation(reduction.instance, student[free], self.allocation.project[free])
        return _Ties(as_drawn(allocation, rule, mp.Run(heading["seed"])))

    @functools.cached_property
    def _reasons(self) -> RuleReasons:
        return RuleReasons(self.instance.two_sided, self.allocation.as_pairs())

    def _holders(self, pairs: Ints) -> Ints:
        return self.links.student[pairs[self.held[pairs]]]

    def _keen(self, pairs: Ints) -> Ints:
        student = self.links.student[pairs]
        keen: Ints = pairs[
            (self.links.rank[pairs] < self.own_rank[student]) & ~self.is_fixed[student]
        ]
        return keen


class _Ties:
    """Tells who won each tie, from an allocation whose instance has its ties as drawn."""

    def __init__(self, drawn: Allocation) -> None:
        self.links, self.students = drawn.instance.links, drawn.instance.students.names
        self.last = {role: drawn.cutoffs(role, self.links.place) for role in ROLES[1:]}

    def last_winner(self, student: int, project: int) -> str | None:
        """Name the last of those who fill a project or its lecturer, if the student is behind."""
        links = self.links
        last = self.last["projects"][project]
        if last == NONE:
            last = self.last["lecturers"][links.offered_by[project]]
        pairs = range(links.start[student], links.start[student + 1])
        pair = next(pair for pair in pairs if links.project[pair] == project)
        if links.place[pair] < last:
            return None
        return self.students[int(links.student[links.queue[last]])]
