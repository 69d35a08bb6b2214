"""Every allocation of a tiny instance, and each claim straight from its definition."""

from collections.abc import Iterator
from typing import Any

import matchproof as mp
from matchproof_student_project.model import StudentProjects

_Own = dict[str, str]


class _Plain:
    """The instance as its file has it."""

    def __init__(self, instance: StudentProjects) -> None:
        body = instance.dump()
        self.wishes = {name: _ranks(row) for name, row in body["students"].items()}
        self.replies = {name: _ranks(each["prefers"]) for name, each in body["lecturers"].items()}
        self.lecturer = {name: each["lecturer"] for name, each in body["projects"].items()}
        self.places = {name: each["capacity"] for name, each in body["projects"].items()}
        self.least = {name: each.get("minimum", 0) for name, each in body["projects"].items()}
        self.load = {name: each["capacity"] for name, each in body["lecturers"].items()}
        self.pairs = [
            (student, project)
            for student, row in self.wishes.items()
            for project in row
            if student in self.replies[self.lecturer[project]]
        ]
        # What a rule strikes, adds or counts is its own to say.
        self.rules = instance.rules
        if self.rules:
            pairs = self.rules.candidates
            students = pairs.left.names.at(pairs.first)
            self.pairs = list(zip(students, pairs.right.names.at(pairs.second), strict=True))
        for student, project in self.pairs:
            self.wishes[student].setdefault(project, len(self.places))
            self.replies[self.lecturer[project]].setdefault(student, len(self.wishes))

    def on(self, own: _Own, project: str) -> list[str]:
        return [student for student in own if own[student] == project]

    def under(self, own: _Own, lecturer: str) -> list[str]:
        return [student for student in own if self.lecturer[own[student]] == lecturer]

    def allocations(self) -> list[_Own]:
        found: list[_Own] = [{}]
        for student, project in self.pairs:
            by = self.lecturer[project]
            found += [
                own | {student: project}
                for own in found
                if student not in own
                and len(self.on(own, project)) < self.places[project]
                and len(self.under(own, by)) < self.load[by]
            ]
        return list(filter(self.keeps_the_rules, found))

    def keeps_the_rules(self, own: _Own) -> bool:
        if any(len(self.on(own, project)) < least for project, least in self.least.items()):
            return False
        if not self.rules:
            return True
        return not any(self.rules.breaches(self.rules.matched_by(own.items()), soft=False))

    def rank(self, own: _Own, student: str) -> int:
        return self.wishes[student][own[student]] if student in own else len(self.places) + 1

    def blocks(self, own: _Own, student: str, project: str, margin: int) -> bool:
        """With a margin of 1, each must do strictly better; with 0, no worse."""
        if own.get(student) == project:
            return False
        if self.wishes[student][project] + margin > self.rank(own, student):
            return False
        by = self.lecturer[project]
        merit, on, under = self.replies[by], self.on(own, project), self.under(own, by)
        if len(on) == self.places[project]:
            return any(merit[student] + margin <= merit[other] for other in on)
        if len(under) < self.load[by] or student in under:
            return True
        return any(merit[student] + margin <= merit[other] for other in under)

    def is_stable(self, own: _Own, margin: int) -> bool:
        return not any(self.blocks(own, *pair, margin) for pair in self.pairs)

    def stable(self, margin: int) -> Iterator[_Own]:
        return (own for own in self.allocations() if self.is_stable(own, margin))

    def outcome(self, own: _Own, side: str) -> list[int]:
        """List each student's rank, or each lecturer's ranks from the best down to empty places."""
        if side == "left":
            return [self.rank(own, student) for student in self.wishes]
        everyone, ranks = len(self.wishes), []
        for lecturer, merit in self.replies.items():
            theirs = sorted(merit[student] for student in self.under(own, lecturer))
            ranks += theirs + [everyone] * (everyone - len(theirs))
        return ranks

    def is_best(self, own: _Own, side: str, margin: int) -> bool:
        return self.is_stable(own, margin) and all(
            ours <= theirs
            for other in self.stable(margin)
            for ours, theirs in zip(self.outcome(own, side), self.outcome(other, side), strict=True)
        )


def allocations(instance: StudentProjects) -> list[_Own]:
    """Return every feasible allocation."""
    return _Plain(instance).allocations()


def is_stable(instance: StudentProjects, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no student and lecturer would both gain by a move."""
    return _Plain(instance).is_stable(matching.to_dict(), 1)


def is_super_stable(instance: StudentProjects, matching: mp.Matching, witness: Any) -> bool:
    """Say whether every move would hurt its student or its lecturer."""
    return _Plain(instance).is_stable(matching.to_dict(), 0)


def is_optimal(side: str, instance: StudentProjects, matching: mp.Matching, witness: Any) -> bool:
    """Say whether it is stable, and no stable allocation is better for anyone on one side."""
    return _Plain(instance).is_best(matching.to_dict(), side, 1)


def is_best_super_stable(instance: StudentProjects, matching: mp.Matching, witness: Any) -> bool:
    """Say whether it is super-stable, and no other that is gives any student better."""
    return _Plain(instance).is_best(matching.to_dict(), "left", 0)


def has_no_super_stable(instance: StudentProjects, matching: None, witness: Any) -> bool:
    """Say whether no allocation is super-stable."""
    return next(_Plain(instance).stable(0), None) is None


def _ranks(row: Any) -> dict[str, int]:
    row = row["prefers"] if isinstance(row, dict) else row
    ties = ([tie] if isinstance(tie, str) else tie for tie in row)
    return {name: rank for rank, tie in enumerate(ties) for name in tie}
