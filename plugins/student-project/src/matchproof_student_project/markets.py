"""Students and projects as a two-sided market, which holds an instance's rules.

A project ranks its applicants as its lecturer does. The market's pairs are numbered as the
instance's are, along the students' lists.
"""

import attrs
import numpy as np

import matchproof as mp
from matchproof.files import quietly
from matchproof.problems import Ints, Lists
from matchproof_student_project.links import Links
from matchproof_student_project.offers import LECTURER

_LOAD = "capacity of its lecturer"
_LOADS_RULE = {
    "rule": "limit",
    "name": "lecturer capacities",
    "per": [f"right.{LECTURER}"],
    "most": f"right.{_LOAD}",
}


def two_sided(students: mp.Agents, projects: mp.Agents, listed: Links) -> mp.TwoSided:
    """Make the market of the listed pairs, with no rule and no lecturer's capacity."""
    pairs = listed.applicants
    rankings = Lists.ranked(listed.applicant_start, listed.student[pairs], listed.standing[pairs])
    with quietly():
        return mp.TwoSided(students, attrs.evolve(projects, stated=rankings))


def with_loads(market: mp.TwoSided, loads: Ints) -> mp.TwoSided:
    """Add the lecturers' capacities as the last rule, given that of each project's lecturer."""
    # A limit takes no bound as large as a capacity may be, and needs none above the students.
    bounds = np.minimum(loads, len(market.left)).tolist()
    projects = attrs.evolve(market.right, attributes={**market.right.attributes, _LOAD: bounds})
    with quietly():
        rules = [*market.rules.stated, _LOADS_RULE]
        return mp.TwoSided(market.left, projects).with_rules(rules)


def replies_to(market: mp.TwoSided, lecturers: mp.Agents, offered_by: Ints) -> Lists:
    """Return the lecturers' lists, each ending with any other student whom a rule gives them.

    Such a student has the rank of the unlisted, so the ranks may have a gap.
    """
    stated = lecturers.stated
    places = market.right
    added = places.stated_rank == places.unlisted_rank
    if not added.any():
        return stated
    width = np.int64(len(market.left))
    given = offered_by[places.lists.owner[added]] * width + places.lists.choice[added]
    missing = np.setdiff1d(given, stated.owner * width + stated.choice)
    lecturer, student = np.divmod(missing, width)
    ends = stated.start[lecturer + 1]
    return Lists(
        stated.start + np.searchsorted(lecturer, np.arange(len(lecturers) + 1)),
        np.insert(stated.choice, ends, student),
        np.insert(stated.rank, ends, lecturers.unlisted_rank),
    )
