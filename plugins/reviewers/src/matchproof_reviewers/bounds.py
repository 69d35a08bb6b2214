"""For the solver: how badly off the worst reviewer or paper is, and how well off it could be."""

import bisect
from typing import Any

import numpy as np

from matchproof_reviewers.demands import Demands
from matchproof_reviewers.model import Assignment, Conference, Longs


def handicaps(conference: Conference, demands: Demands, role: str) -> Longs:
    """Return what is added to each agent's shortfall to give its burden."""
    if role == "reviewers":
        return np.zeros(len(conference.reviewers), np.int64)
    return -demands.reviews * int(conference.levels[:1].sum())


def burdens(assignment: Assignment, demands: Demands, role: str) -> Longs:
    """Return each reviewer's shortfall, or each paper's interest negated, in millionths."""
    conference = assignment.conference
    handicap = handicaps(conference, demands, role)
    return handicap + conference.step * assignment.shortfalls(role)


def least_worst(lightest: Assignment, demands: Demands, role: str, weights: Longs) -> int:
    """Bound the greatest burden from below, given an assignment of least weighted shortfall.

    If no burden is above some limit, each agent has at most so many whole steps of shortfall, and
    those must weigh at least as much as the lightest assignment does.
    """
    conference, weight = lightest.conference, weights.astype(object)
    handicap = handicaps(conference, demands, role)
    if not len(handicap):
        return 0
    limits = range(handicap.max(), burdens(lightest, demands, role).max() + 1)
    return least_limit(
        limits, handicap, conference.step, weight, weight @ lightest.shortfalls(role)
    )


def least_limit(limits: range, handicap: Longs, step: int, weights: Any, least: float) -> int:
    """Return the first limit on burdens that allows shortfalls of some weight, or else the last."""
    found = bisect.bisect_left(limits, least, key=lambda at: weights @ ((at - handicap) // step))
    return limits[min(found, len(limits) - 1)]
