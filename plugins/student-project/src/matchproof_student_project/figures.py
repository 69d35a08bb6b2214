"""An allocation in numbers, and those numbers in a few lines."""

import numpy as np

import matchproof as mp
from matchproof.wording import count, listing
from matchproof_student_project.allocation import NONE, Allocation
from matchproof_student_project.model import StudentProjects

_RANKS_SHOWN, _BAR = 8, 30


def profile(instance: StudentProjects, allocation: Allocation) -> list[int]:
    """Count the students who have their first choice, their second, and so on."""
    longest = instance.students.unlisted_rank
    counts = np.bincount(instance.links.rank[allocation.held], minlength=longest)
    return list(map(int, counts[:longest]))


def unlisted(instance: StudentProjects, allocation: Allocation) -> int:
    """Count the students whom a rule placed on a project that they did not list."""
    return len(allocation) - sum(profile(instance, allocation))


def breaches(instance: StudentProjects, allocation: Allocation) -> list[dict[str, str]]:
    """List each breach of a soft rule."""
    return instance.rules.soft_breaches(allocation.matched)


def ranks(instance: StudentProjects, allocation: Allocation) -> dict[str, dict[str, list[int]]]:
    """Return the ranks that each student and each lecturer received, best first."""
    own = zip(instance.students.names, allocation.own_rank.tolist(), strict=True)
    theirs: list[list[int]] = [[] for _ in instance.lecturers.names]
    standings = instance.links.standing[allocation.held].tolist()
    for lecturer, standing in zip(allocation.lecturer.tolist(), standings, strict=True):
        theirs[lecturer].append(standing)
    return {
        "students": {name: [] if rank == NONE else [rank] for name, rank in own},
        "lecturers": dict(zip(instance.lecturers.names, map(sorted, theirs), strict=True)),
    }


def overview(result: mp.Result) -> list[str]:
    """Say how many were placed, at which choices, and who was not."""
    instance = result.instance
    assert isinstance(instance, StudentProjects)
    allocation, students = Allocation.of(instance, result.matching), len(instance.students)
    running = np.count_nonzero(allocation.loads("projects"))
    full = np.count_nonzero(allocation.loads("lecturers") == instance.lecturers.capacity)
    lines = [
        f"{len(allocation):,} of {count(students, 'student')} are placed, in {running:,} of "
        f"{count(len(instance.projects), 'project')}. Lecturers with no room left: {full:,} of "
        f"{len(instance.lecturers):,}."
    ]
    counts = np.trim_zeros(profile(instance, allocation), "b")
    rows = {f"choice {rank + 1}": number for rank, number in enumerate(counts[: _RANKS_SHOWN - 1])}
    if rest := counts[_RANKS_SHOWN - 1 :]:
        rows[f"choice {_RANKS_SHOWN}{'+' * (len(rest) > 1)}"] = sum(rest)
    if unlisted(instance, allocation):
        rows["unlisted"] = unlisted(instance, allocation)
    most = max(rows.values(), default=0)
    lines += [
        f"  {label:<9} {number:>{len(f'{most:,}')},} {number / students:>4.0%} "
        f"{'#' * round(_BAR * number / most)}".rstrip()
        for label, number in rows.items()
    ]
    unplaced = instance.students.names.at(np.flatnonzero(allocation.own_rank == NONE))
    return [*lines, f"Unmatched: {listing(unplaced, most=6)}."] if unplaced else lines
