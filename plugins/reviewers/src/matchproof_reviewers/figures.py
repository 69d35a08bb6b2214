"""An assignment in numbers, and in a few lines."""

from collections.abc import Callable
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.wording import count
from matchproof_reviewers.model import Assignment, Conference, exact
from matchproof_reviewers.quotas import span
from matchproof_reviewers.witnesses import FEW_LEVELS


def _profile(conference: Conference, assignment: Assignment) -> list[int]:
    counts: list[int] = np.bincount(assignment.level, minlength=len(conference.levels)).tolist()
    return counts[:FEW_LEVELS]


def _interests(conference: Conference, assignment: Assignment) -> list[int]:
    interests: list[int] = assignment.sums("papers", conference.levels[assignment.level]).tolist()
    return interests


DETAILS: dict[str, Callable[[Conference, Assignment], Any]] = {
    "size": lambda conference, assignment: len(assignment),
    "profile": _profile,
    "top_bids": lambda conference, assignment: int(np.sum(assignment.level == 0)),
    "total_interest": lambda *both: exact(sum(_interests(*both))),
    "least_paper_interest": lambda *both: exact(min(_interests(*both), default=0)),
    "worst_reviewer_shortfall": lambda conference, assignment: exact(
        int(assignment.shortfalls("reviewers").max(initial=0)) * conference.step
    ),
    "breaches": lambda conference, assignment: conference.rules.soft_breaches(assignment.matched),
}


def ranks(conference: Conference, assignment: Assignment) -> dict[str, dict[str, list[int]]]:
    """Return the levels of each reviewer's and each paper's pairs, best first."""
    received = {}
    for role, names in conference.roles.items():
        levels = assignment.level[np.lexsort((assignment.level, assignment.holders(role)))]
        rows = np.split(levels, np.cumsum(assignment.sums(role)))[:-1]
        received[role] = {name: row.tolist() for name, row in zip(names, rows, strict=True)}
    return received


def overview(result: mp.Result) -> list[str]:
    """Say how the reviews are spread, and at which levels."""
    assignment = result.matching
    assert isinstance(assignment, Assignment)
    conference = assignment.conference
    if not len(assignment):
        return ["No review is needed."]
    reviews, loads = assignment.sums("papers"), assignment.sums("reviewers")
    lines = [
        f"{count(len(assignment), 'review')}: {span(reviews.min(), reviews.max())} for each of "
        f"{count(len(reviews), 'paper')}, and {span(loads.min(), loads.max())} by each of "
        f"{count(len(loads), 'reviewer')}."
    ]
    if len(conference.levels) > FEW_LEVELS:
        return lines
    counts = _profile(conference, assignment)
    labels = list(map(conference.label, range(len(counts))))
    wide, digits = max(map(len, labels)), len(f"{max(counts):,}")
    return lines + [
        f"  {label:<{wide}} {number:>{digits},} {number / len(assignment):>4.0%}"
        for label, number in zip(labels, counts, strict=True)
    ]
