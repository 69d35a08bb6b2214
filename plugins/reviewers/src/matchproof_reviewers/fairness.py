"""The fair objectives of Garg, Kavitha, Kumar, Mehlhorn and Mestre.

A reviewer's shortfall is the interest that its papers lack, in all, beside top bids. With equal
loads, less shortfall is more interest; with unequal ones, an extra paper never counts as a gain.
Leximin makes the worst shortfall least, then the second worst, and so on. With two levels of bid
that is a lexicographic flow. With more it is NP-hard, and the fractional optimum is rounded.

For papers, only the worst is raised. The rounded fractional optimum often meets its own bound, and
always does with two levels. When it does not, CP-SAT searches on from there.
"""

import numpy as np

import matchproof as mp
from matchproof_cpsat import new_model, search
from matchproof_reviewers import network
from matchproof_reviewers.bounds import burdens, least_worst
from matchproof_reviewers.demands import Demands
from matchproof_reviewers.fractional import Floats, Relaxation
from matchproof_reviewers.model import BARRED, Assignment, Longs, among, exact
from matchproof_reviewers.pricing import Optimum, is_unique, optimise
from matchproof_reviewers.rounding import rounded
from matchproof_reviewers.witnesses import MOST_WEIGHT, Weighing

_MOST_STAGES = 16
_MOST_PAIRS_SEARCHED = 400_000
_ROOM_FOR_COSTS = 2**58


def fair_reviewers(start: Optimum, demands: Demands, run: mp.Run) -> mp.Answer:
    """Even out the reviewers' shortfalls, given the assignment with the most interest."""
    conference = start.assignment.conference
    worst = int(start.assignment.shortfalls("reviewers").max(initial=0))
    if len(conference.levels) <= 2:
        if not worst:
            return mp.Answer(
                start.assignment, {"fair-reviewers": []}, unique=is_unique(start, demands)
            )
        best = optimise(conference, demands, network.leximin(conference, worst), start.pool)
        return mp.Answer(
            best.assignment, {"fair-reviewers": best.potentials}, unique=is_unique(best, demands)
        )
    relaxation = Relaxation(start, demands, "reviewers", run)
    finished = relaxation.raise_caps()
    highest = int(relaxation.caps[0])
    for cap in np.linspace(highest, 0, min(highest, _MOST_STAGES) + 1, dtype=np.int64)[1:]:
        finished = finished and relaxation.lower_caps(np.full_like(relaxation.caps, cap))
    assignment = min(
        start.assignment,
        rounded(conference, demands, "reviewers", relaxation.pool, relaxation.shares),
        key=lambda each: np.sort(each.shortfalls("reviewers"))[::-1].tolist(),
    )
    witness, bound = _weighing(start, demands, "reviewers", relaxation.weights)
    claims, details = {"nearly-fair-reviewers": witness}, {"bound": exact(bound)}
    return mp.Answer(assignment, claims, details=details, cut_short=not finished)


def fair_papers(start: Optimum, demands: Demands, run: mp.Run) -> mp.Answer:
    """Raise the least interest of any paper, given the assignment with the most interest."""
    conference, best, pool = start.assignment.conference, start.assignment, start.pool
    weights, finished = np.zeros(len(conference.papers)), True
    if best.shortfalls("papers").any():
        relaxation = Relaxation(start, demands, "papers", run)
        finished = relaxation.raise_caps() and relaxation.lower_caps(0 * relaxation.caps)
        pool, weights = relaxation.pool, relaxation.weights
        rival = rounded(conference, demands, "papers", pool, relaxation.shares)
        best = min(best, rival, key=lambda each: _worst(each, demands))
    witness, bound = _weighing(start, demands, "papers", weights)
    if _worst(best, demands) > bound:
        best, finished = _searched(best, demands, pool, bound, run)
    if _worst(best, demands) > bound and finished and conference.unbid_level != BARRED:
        pairs = len(conference.reviewers) * len(conference.papers)
        if finished := pairs <= _MOST_PAIRS_SEARCHED:
            pool = np.flatnonzero(conference.level_of(np.arange(pairs)) != BARRED)
            best, finished = _searched(best, demands, pool, bound, run)
    details = {"bound": exact(-bound)}
    # If every pair has the top bid, nothing was done but to find the most interest in all.
    unique = not start.assignment.level.any() and is_unique(start, demands)
    claims = {"fair-papers": witness}
    return mp.Answer(best, claims, details=details, cut_short=not finished, unique=unique)


def _worst(assignment: Assignment, demands: Demands) -> int:
    return int(max(burdens(assignment, demands, "papers").tolist(), default=0))


def _weighing(start: Optimum, demands: Demands, role: str, duals: Floats) -> tuple[Weighing, int]:
    """Turn approximate duals into an exact bound on the greatest burden, with its witness."""
    conference = start.assignment.conference
    nodes = 1 + len(conference.reviewers) + len(conference.papers)
    room = _ROOM_FOR_COSTS // (nodes**2 * int(conference.shortfall.max(initial=1)))
    scale = np.clip(room, 1, MOST_WEIGHT) / duals.max(initial=1 / MOST_WEIGHT)
    weights = np.rint(duals * scale).astype(np.int64)
    lightest = optimise(
        conference, demands, network.weighted(conference, role, weights), start.pool
    )
    named = zip(conference.roles[role], weights.tolist(), strict=True)
    witness = Weighing(
        weights={name: weight for name, weight in named if weight},
        pairs=list(map(list, lightest.assignment.groups())),
        potentials=lightest.potentials,
    )
    return witness, least_worst(lightest.assignment, demands, role, weights)


def _searched(
    start: Assignment, demands: Demands, pool: Longs, bound: int, run: mp.Run
) -> tuple[Assignment, bool]:
    """Search a pool for a lower greatest burden. Return the best, and whether the search ended."""
    conference, model = start.conference, new_model()
    unit = int(np.gcd.reduce(conference.levels))
    interest = conference.levels[conference.level_of(pool)] // unit
    chosen = []
    for forced, held in zip(among(pool, conference.forced), among(pool, start.pairs), strict=True):
        if not run.seconds_left:
            return start, False
        chosen.append(model.new_int_var(int(forced), 1, ""))
        model.add_hint(chosen[-1], int(held))
    least = model.new_int_var(-_worst(start, demands) // unit, -bound // unit, "")
    model.add_hint(least, -_worst(start, demands) // unit)
    for role, holder in zip(conference.roles, conference.ends(pool), strict=True):
        order = np.argsort(holder, kind="stable")
        rows = np.split(
            order, np.searchsorted(holder[order], range(1, len(conference.roles[role])))
        )
        for row, fewest, most in zip(rows, *demands.of(role), strict=True):
            if not run.seconds_left:
                return start, False
            model.add_linear_constraint(sum(chosen[at] for at in row), int(fewest), int(most))
            if role == "papers":
                model.add(sum(int(interest[at]) * chosen[at] for at in row) >= least)
    model.maximize(least)
    found = search(model, chosen, run, goal=f"least interest, in units of {exact(unit)},")
    if found.values is None:
        return start, False
    # The search minds only the worst paper. This gives the others what it can, and costs none.
    shares = np.array(found.values, np.float64)
    return rounded(conference, demands, "papers", pool, shares), not found.cut_short
