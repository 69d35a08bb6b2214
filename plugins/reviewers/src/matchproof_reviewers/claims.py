"""The checkers. Each compares an assignment with those that give papers as many reviews."""

from collections import Counter
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof.wording import count, listing
from matchproof_reviewers.model import UNSTATED, Assignment, Conference, Longs, exact
from matchproof_reviewers.potentials import Aim, refutation
from matchproof_reviewers.quotas import check_feasible, common_reviews, quotas_for
from matchproof_reviewers.witnesses import (
    MOST_GREEDY_LEVELS,
    MOST_REVIEWS,
    MOST_WEIGHT,
    Obstacle,
    Optimality,
    Potentials,
    Weighing,
)


def check_optimal(
    conference: Conference, assignment: Assignment, witness: Optimality
) -> mp.Verdict:
    """Check potentials for the greedy or the total objective."""
    if witness["objective"] == "total":
        aim = Aim(1, lambda stage, level, reviewer, paper: conference.shortfall[level])
        meaning = "It has the most interest in all."
    elif len(conference.levels) > MOST_GREEDY_LEVELS:
        return mp.unproven(f"Greedy is checked for up to {MOST_GREEDY_LEVELS} levels.")
    else:
        # The number of pairs is fixed, so the other levels settle the count of the last.
        stages = max(1, len(conference.levels) - 1)
        aim = Aim(stages, lambda stage, level, reviewer, paper: -1 * (level == stage))
        meaning = "It has the most top bids, then next, and so on."
    return refutation(assignment, aim, witness["potentials"]) or mp.verified(meaning)


def check_fair_reviewers(
    conference: Conference, assignment: Assignment, potentials: Potentials
) -> mp.Verdict:
    """Check potentials for each shortfall, from one that no reviewer exceeds down to 1."""
    if len(conference.levels) > 2:
        return mp.unproven("With more than two levels of bid, this is NP-hard and has no witness.")
    worst = int(assignment.shortfalls("reviewers").max(initial=0))
    if not worst <= len(potentials) <= len(conference.papers):
        return mp.refuted(f"The witness needs from {worst} to {len(conference.papers):,} stages.")
    aim = Aim(len(potentials), lambda stage, level, reviewer, paper: 0, leximin=True)
    return refutation(assignment, aim, potentials) or mp.verified()


def check_nearly_fair(
    conference: Conference, assignment: Assignment, witness: Weighing
) -> mp.Verdict:
    """Check that the worst shortfall is less than one widest gap above its lower bound."""
    worst, bound = _worst_and_bound("reviewers", assignment, witness)
    says = f"The worst is {exact(worst)}, and no assignment's is below {exact(bound)}."
    if worst == bound or worst - bound < np.ptp(conference.levels):
        return mp.verified(says)
    return mp.unproven(says, exact(bound))


def check_fair_papers(
    conference: Conference, assignment: Assignment, witness: Weighing
) -> mp.Verdict:
    """Check that the least interest of any paper meets its upper bound."""
    worst, bound = _worst_and_bound("papers", assignment, witness)
    if worst == bound:
        return mp.verified()
    says = f"The least is {exact(-worst)}, and the witness allows more."
    return mp.unproven(says, exact(-bound))


def bound_of(
    role: str, conference: Conference, assignment: Assignment, witness: Weighing
) -> dict[str, int | str]:
    """Return the bound on the worst shortfall of a reviewer, or the least interest of a paper."""
    bound = _worst_and_bound(role, assignment, witness)[1]
    return {"bound": exact(bound if role == "reviewers" else -bound)}


def reviews_given(conference: Conference, assignment: Assignment, witness: Any) -> dict[str, Any]:
    """Return the common number of reviews, which fixes the rivals, if any paper takes it."""
    if not np.any(conference.reviews == UNSTATED):
        return {}
    return {"reviews": common_reviews(conference, assignment)}


def optimal_parameters(
    conference: Conference, assignment: Assignment, witness: Optimality
) -> dict[str, Any]:
    """Return the objective, and the common number of reviews."""
    return {"objective": witness["objective"], **reviews_given(conference, assignment, witness)}


def check_no_assignment(conference: Conference, assignment: None, witness: Obstacle) -> mp.Verdict:
    """Check that some agents need more pairs than those eligible can give them."""
    if not 1 <= witness["reviews"] <= MOST_REVIEWS:
        raise mp.InputError(f"reviews must be from 1 to {MOST_REVIEWS:,}.")
    quotas, role = quotas_for(conference, witness["reviews"]), witness["role"]
    other = "reviewers" if role == "papers" else "papers"
    inside = np.zeros(len(conference.roles[role]), np.bool_)
    inside[conference.roles[role].numbers(witness["names"])] = True

    def tally(pairs: Longs, wanted: Flags) -> Longs:
        ends = dict(zip(conference.roles, conference.ends(pairs), strict=True))
        return np.bincount(ends[other][wanted[ends[role]]], minlength=len(conference.roles[other]))

    if conference.unbid is None:
        eligible = tally(conference.bids.pairs, inside)
    else:
        eligible = inside.sum() - tally(conference.conflicts, inside)
    room = quotas.of(other)[1] - tally(conference.forced, ~inside)
    if len(over := np.flatnonzero(room < 0)):
        name, most = conference.roles[other][over[0]], quotas.of(other)[1][over[0]]
        return mp.verified(f"{name} is in more forced pairs than the {most:,} that it may have.")
    needed, possible = int(quotas.of(role)[0][inside].sum()), int(np.minimum(room, eligible).sum())
    if needed <= possible:
        return mp.refuted(f"Those {role} need {needed:,}, and could be given {possible:,}.")
    who = listing(conference.roles[role].at(np.flatnonzero(inside)))
    reviews = count(needed, "review")
    if role == "papers":
        return mp.verified(
            f"{who} must get {reviews}, and the eligible reviewers can give {possible:,}. Ask for "
            "fewer reviews, add reviewers, or raise their capacities."
        )
    return mp.verified(
        f"{who} must write {reviews}, and the eligible papers can take {possible:,}. State a lower "
        "minimum or a capacity; with neither, a reviewer must take an even share."
    )


def _worst_and_bound(role: str, assignment: Assignment, witness: Weighing) -> tuple[int, int]:
    conference = assignment.conference
    if not all(0 <= weight <= MOST_WEIGHT for weight in witness["weights"].values()):
        raise mp.InputError(f"a weight must be from 0 to {MOST_WEIGHT:,}.")
    weights = np.zeros(len(conference.roles[role]), np.int64)
    weights[conference.roles[role].numbers(witness["weights"])] = list(witness["weights"].values())
    lightest = Assignment.of(conference, witness["pairs"])
    is_feasible = check_feasible(conference, lightest).verdict == "verified"
    if not is_feasible or len(lightest) != len(assignment):
        raise mp.InputError("its pairs are not an assignment with as many reviews.")

    def cost(stage: int, level: Any, reviewer: Any, paper: Any) -> Any:
        return conference.shortfall[level] * weights[reviewer if role == "reviewers" else paper]

    if fault := refutation(lightest, Aim(1, cost), witness["potentials"]):
        raise mp.InputError(fault.reason)
    worst = max(_burdens(assignment, role), default=0)
    return worst, _least_possible(lightest, role, weights.tolist())


def _burdens(assignment: Assignment, role: str) -> list[int]:
    """Return each reviewer's shortfall, or each paper's interest negated, in millionths."""
    levels = assignment.conference.levels
    ideal = levels[:1] if role == "reviewers" else 0
    burdens: list[int] = assignment.sums(role, ideal - levels[assignment.level]).tolist()
    return burdens


def _least_possible(lightest: Assignment, role: str, weights: list[int]) -> int:
    """Bound the greatest burden of any assignment, given one of least weighted shortfall.

    A burden is the agent's *base*, which it would have with top bids alone, plus whole steps. For
    each base, find the first such burden that allows everyone steps of enough weight in all.
    """
    step, steps = lightest.conference.step, lightest.shortfalls(role).tolist()
    weight_at, needed = Counter[int](), 0
    for burden, short, weight in zip(_burdens(lightest, role), steps, weights, strict=True):
        weight_at[burden - short * step] += weight
        needed += short * weight
    highest, total, limits = max(weight_at, default=0), sum(weights), []
    if not total:
        return highest
    for own in weight_at:
        limit = highest + (own - highest) % step
        allowed = sum(weight * ((limit - base) // step) for base, weight in weight_at.items())
        more_steps = (max(0, needed - allowed) + total - 1) // total
        limits.append(limit + more_steps * step)
    return min(limits)
