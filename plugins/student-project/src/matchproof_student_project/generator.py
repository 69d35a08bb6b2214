"""Seeded random instances of any size."""

from typing import Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Names
from matchproof_student_project.model import StudentProjects
from matchproof_student_project.offers import places_offered

_MOST_AGENTS, _MOST_PLACES = 10_000_000, 2**31 - 1


@attrs.frozen
class Options:
    """The size and shape of an instance. Projects are dealt out to the lecturers in turn."""

    students: int = mp.option(20, "The number of students.", least=0, most=_MOST_AGENTS)
    projects: int | None = mp.option(
        None, "The number of projects; half the students if not given.", least=1, most=_MOST_AGENTS
    )
    lecturers: int | None = mp.option(
        None,
        "How many lecturers; a third of the projects if not given.",
        least=1,
        most=_MOST_AGENTS,
    )
    length: int = mp.option(5, "The length of a student's list.", least=0)
    capacity: int | None = mp.option(
        None,
        "Each project's places; one more than enough if not given.",
        least=0,
        most=_MOST_PLACES,
    )
    lecturer_capacity: int | None = mp.option(
        None, "Each lecturer's places; just enough if not given.", least=0, most=_MOST_PLACES
    )
    model: Literal["uniform", "master-list"] = mp.option(
        "uniform", "Whether lecturers rank independently, or share one ranking."
    )
    ties: float = mp.option(0.0, "The chance that an entry ties with the last.", least=0, most=1)
    lecturer_ties: float | None = mp.option(
        None, "That chance in the lecturers' lists, if it differs.", least=0, most=1
    )


def generate(options: Options, run: mp.Run) -> StudentProjects:
    """Make an instance in which each lecturer ranks exactly those who list their projects."""
    students, rng = options.students, run.rng
    projects = options.projects or max(1, students // 2)
    lecturers = options.lecturers or max(1, projects // 3)
    shape = {"left": students, "right": projects, "length": options.length, "ties": options.ties}
    market = mp.generate("one-sided", seed=int(rng.randint(2**31 - 1)), **shape)
    assert isinstance(market, mp.OneSided)
    wishes, offered_by = market.left.stated, np.arange(projects, dtype=np.int32) % lecturers

    approaches = np.unique(offered_by[wishes.choice].astype(np.int64) * students + wishes.owner)
    lecturer, student = np.divmod(approaches, max(students, 1))
    tying = options.ties if options.lecturer_ties is None else options.lecturer_ties
    if options.model == "master-list":
        level = np.cumsum(rng.random_sample(students) >= tying)[rng.permutation(students)][student]
    else:
        student = student[np.lexsort((rng.random_sample(len(student)), lecturer))]
        level = np.cumsum(rng.random_sample(len(student)) >= tying)
    start = np.searchsorted(lecturer, np.arange(lecturers + 1))

    places = -(-students // projects) + 1 if options.capacity is None else options.capacity
    offers = mp.Agents.without_lists(_names("P", projects), capacity=places)
    staff = _names("L", lecturers)
    enough = np.minimum(-(-students // lecturers), places_offered(offers, offered_by, staff))
    loads = enough if options.lecturer_capacity is None else options.lecturer_capacity
    return StudentProjects(
        mp.Agents.from_rows(wishes.start, wishes.choice, wishes.rank, names=_names("S", students)),
        offers,
        mp.Agents.from_rows(start, student, level, names=staff, capacity=loads),
        offered_by,
    )


def _names(prefix: str, size: int) -> Names:
    return Names(f"{prefix}{number}" for number in range(1, size + 1))
