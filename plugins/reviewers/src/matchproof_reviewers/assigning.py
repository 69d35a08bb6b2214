"""The solver: settle the quotas, find out whether they can be met, and pursue the objective."""

from typing import Any, Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof_reviewers import fairness, network
from matchproof_reviewers.demands import demands_for
from matchproof_reviewers.model import Assignment, Conference, exact
from matchproof_reviewers.pricing import feasible_pool, is_unique, optimise
from matchproof_reviewers.witnesses import FEW_LEVELS, MOST_GREEDY_LEVELS, MOST_REVIEWS


@attrs.frozen
class Options:
    """What is asked of an assignment."""

    objective: Literal["greedy", "total", "fair-reviewers", "fair-papers"] | None = mp.option(
        None,
        "The most top bids, then next, and so on; the most interest in all; the best for the "
        "worst-off reviewers; or for the worst-off paper. If not given: greedy for up to "
        f"{FEW_LEVELS} levels of bid, and total for more.",
    )
    reviews: int = mp.option(
        3,
        "Reviews for each paper that states no number.",
        least=1,
        most=MOST_REVIEWS,
        examples=[1, 2],
    )


def solve(conference: Conference, options: Options, run: mp.Run) -> mp.Answer:
    """Assign the papers, or name those that cannot get their reviews."""
    levels, demands = len(conference.levels), demands_for(conference, options.reviews)
    objective = options.objective or ("greedy" if levels <= FEW_LEVELS else "total")
    if objective == "greedy" and levels > MOST_GREEDY_LEVELS:
        raise mp.InputError(
            f"the bids have {levels:,} levels, and greedy takes {MOST_GREEDY_LEVELS} at "
            "most. Use -o objective=total, or round the scores."
        )
    if isinstance(pool := feasible_pool(conference, demands), dict):
        ((role, names),) = pool.items()
        obstacle = {"reviews": options.reviews, "role": role, "names": sorted(names)}
        return mp.Answer(None, {"no-assignment": obstacle})
    goal = network.greedy(conference) if objective == "greedy" else network.total(conference)
    best = optimise(conference, demands, goal, pool)
    if objective == "fair-reviewers":
        answer = fairness.fair_reviewers(best, demands, run)
    elif objective == "fair-papers":
        answer = fairness.fair_papers(best, demands, run)
    else:
        witness = {"objective": objective, "potentials": best.potentials}
        answer = mp.Answer(
            best.assignment, {"optimal-bids": witness}, unique=is_unique(best, demands)
        )
    return attrs.evolve(answer, details={**summary(answer.matching), **answer.details})


def summary(assignment: Assignment) -> dict[str, Any]:
    """Return the figures that every result has."""
    conference = assignment.conference
    counts = np.bincount(assignment.level, minlength=len(conference.levels))
    interests = assignment.sums("papers", conference.levels[assignment.level]).tolist()
    worst = max(assignment.shortfalls("reviewers").tolist(), default=0)
    return {
        "size": len(assignment),
        "profile": counts[:FEW_LEVELS],
        "top_bids": counts[:1].sum(),
        "total_interest": exact(sum(interests)),
        "least_paper_interest": exact(min(interests, default=0)),
        "worst_reviewer_shortfall": exact(worst * conference.step),
    }
