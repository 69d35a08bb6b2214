"""Whether an allocation is the one that the draw gives, decided without running the algorithm.

Once the draw has made every list strict, just one stable allocation is best for each side.
"""

import copy
import itertools
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Lists, Names, Side, TieBreak, sides_as_drawn
from matchproof_student_project.allocation import Allocation
from matchproof_student_project.links import link
from matchproof_student_project.model import StudentProjects
from matchproof_student_project.optimality import check_optimal


def check(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check that it is the favoured side's best stable allocation, with the ties as drawn."""
    allocation = result.matching
    assert isinstance(allocation, Allocation)
    if "ties" not in allocation.instance.traits or options.ties == "order":
        return None
    drawn = as_drawn(allocation, options.ties, run)
    best = check_optimal(options.optimal, drawn.instance, drawn, None)
    if best.verdict == "verified":
        return mp.verified(f"Every tie went as the draw with seed {run.seed} says.")
    reason = f"The draw with seed {run.seed} gives another matching. With its ties as drawn:"
    return mp.refuted(f"{reason} {best.reason}", best.counterexample)


def as_drawn(allocation: Allocation, rule: TieBreak, run: mp.Run) -> Allocation:
    """Return the same allocation, in an instance whose `links` have each tie as it was drawn."""
    instance, links = allocation.instance, allocation.instance.links
    wishes = _strict(instance.students, instance.projects.names, rule, run)
    replies = _strict(instance.lecturers, instance.students.names, rule, run)
    strict: StudentProjects = copy.copy(instance)
    limits = links.project_capacity, links.lecturer_capacity
    strict.links, strict.traits = link(wishes, replies, links.offered_by, *limits), frozenset()
    return Allocation(strict, allocation.student, allocation.project)


def last_admitted(
    instance: StudentProjects, allocation: Allocation, tickets: Mapping[str, str]
) -> dict[str, str]:
    """Return the ticket of the last student, by rank and ticket, of each full project or lecturer.

    A name that is both a project's and a lecturer's is left out, since it could mean either.
    """
    theirs = [tickets[name] for name in instance.students.names.at(allocation.student)]
    standings = instance.links.standing[allocation.held].tolist()
    uses = Counter([*instance.projects.names, *instance.lecturers.names])
    last: dict[str, str] = {}
    for role, holders in (("projects", allocation.project), ("lecturers", allocation.lecturer)):
        agents = getattr(instance, role)
        full = (allocation.loads(role) == agents.capacity)[holders]
        rows = zip(standings, theirs, agents.names.at(holders), strict=True)
        last |= {name: ticket for _, ticket, name in sorted(itertools.compress(rows, full))}
    return {name: ticket for name, ticket in last.items() if uses[name] == 1}


def _strict(agents: mp.Agents, others: Names, rule: TieBreak, run: mp.Run) -> Lists:
    """Draw one role's lists. Given twice, a side is drawn alone, and its mirror means nothing."""
    lists = agents.stated
    mirror = np.arange(len(lists.choice), dtype=np.int32)
    side = Side(
        agents.names, lists, agents.capacity, agents.minimum, lists, mirror, lists.rank, others
    )
    return sides_as_drawn(side, side, rule, run)[0].lists
