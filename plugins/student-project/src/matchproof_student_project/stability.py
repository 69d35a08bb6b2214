"""Stability and super-stability, each checked in O(m) time with no witness.

A project's *bar* is its worst student if it is full, or else its lecturer's worst student if the
lecturer is full. A pair blocks if the student prefers the project to what they have, and either
there is no bar, or they rank above it, or the project has a free place and they are with its
lecturer already. For super-stability, ranking level counts as preferring, on both sides.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof.wording import count
from matchproof_student_project.allocation import Allocation
from matchproof_student_project.model import StudentProjects

_MOST_PAIRS_NAMED = 100_000


def bars(allocation: Allocation, merit: Ints) -> Ints:
    """Return each project's bar, as the `merit` of a pair."""
    of_lecturer = allocation.cutoffs("lecturers", merit)[allocation.instance.links.offered_by]
    return np.minimum(allocation.cutoffs("projects", merit), of_lecturer)


def wanted(allocation: Allocation, level_too: bool = False) -> Ints:
    """Return the pairs not held that their students prefer, or perhaps like as much."""
    links = allocation.instance.links
    to_beat = allocation.own_rank.copy()
    to_beat[links.student[allocation.instance.fixed]] = -1  # These students cannot move.
    own = np.repeat(to_beat, np.diff(links.start))
    flags = links.rank <= own if level_too else links.rank < own
    flags[allocation.held] = False
    return np.flatnonzero(flags).astype(np.int32)


def blocking(allocation: Allocation) -> Ints:
    """Return the pairs that block a feasible allocation."""
    links, keen = allocation.instance.links, wanted(allocation)
    project = links.project[keen]
    supervisor = np.full(len(links.start) - 1, -1, np.int32)
    supervisor[allocation.student] = allocation.lecturer
    moving = supervisor[links.student[keen]] == links.offered_by[project]
    moving &= (allocation.loads("projects") < links.project_capacity)[project]
    pairs: Ints = keen[moving | (links.standing[keen] < bars(allocation, links.standing)[project])]
    return pairs


def check_stable(instance: StudentProjects, allocation: Allocation, witness: None) -> mp.Verdict:
    """Check that no pair blocks."""
    if not len(pairs := blocking(allocation)):
        return mp.verified()
    shown = named(instance, pairs[:_MOST_PAIRS_NAMED])
    student, project, lecturer = shown[0]
    return mp.refuted(
        f"{student} would rather have {project}, and {lecturer} would agree. "
        f"It has {count(len(pairs), 'blocking pair')}.",
        shown,
    )


def check_super_stable(
    instance: StudentProjects, allocation: Allocation, witness: object
) -> mp.Verdict:
    """Check that every pair not held is strictly worse for its student or its lecturer."""
    links, content = instance.links, wanted(allocation, level_too=True)
    bar = bars(allocation, links.standing)[links.project[content]]
    if not len(pairs := content[links.standing[content] <= bar]):
        return mp.verified()
    shown = named(instance, pairs[:_MOST_PAIRS_NAMED])
    student, project, lecturer = shown[0]
    return mp.refuted(
        f"Neither {student} nor {lecturer} would be worse off if {student} took {project}. "
        f"It has {count(len(pairs), 'such pair')}.",
        shown,
    )


def named(instance: StudentProjects, pairs: Ints) -> list[tuple[str, ...]]:
    """Return the student, project and lecturer of each pair."""
    links = instance.links
    return Allocation(instance, links.student[pairs], links.project[pairs]).groups()
