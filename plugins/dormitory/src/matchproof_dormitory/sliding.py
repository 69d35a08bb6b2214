"""The Technion's method until 2003, from section 2 of Perach, Polak and Rothblum.

The students of highest merit, as many as there are beds, are eligible. Each asks for a first
choice alone. Going down the ladder, a dormitory takes the best by credit of those who ask for it,
and the rest *slide* to the next. Time O(n log n) for each dormitory.

A student who slides to a dormitory that is not on their list declines it, and the bed stays empty.
They pass by one that excludes them, or that a rule strikes for them.
Dormitories that are not on the ladder follow it, most listed as a first choice first, with equals
by name or, under `ties=tickets`, by ticket. The office used reserve beds to keep equal merit scores
together; here ties are settled as in `doraa`.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof_dormitory import office
from matchproof_dormitory.admission import Options, draw, outcome
from matchproof_dormitory.model import Housing


def solve(housing: Housing, options: Options, run: mp.Run) -> mp.Answer:
    """Find who is eligible, and slide them down the ladder."""
    drawn, lists, size = draw(housing, options, run), housing.market.left.lists, len(housing.pool)
    eligible = np.zeros(size, np.bool_)
    eligible[_first_of_each_pool(housing, housing.merit_order(drawn), housing.pool_beds)] = True
    by_credit = drawn[np.argsort(housing.credit_rank[drawn], kind="stable")]
    ladder, first = _ladder(housing, options, run), lists.rank == 0
    rung = np.full(size, len(ladder))  # Of first choices that tie, the highest counts.
    np.minimum.at(rung, lists.owner[first], np.argsort(ladder)[lists.choice[first]])
    given = np.full(size, -1, np.int32)
    for step, dormitory in enumerate(ladder.tolist()):
        tier = housing.tiers_at(dormitory)
        here = eligible & (given < 0) & (rung <= step) & (tier != office.EXCLUDED)
        asking = by_credit[here[by_credit]]
        asking = asking[np.argsort(tier[asking], kind="stable")]
        given[_first_of_each_pool(housing, asking, housing.beds[dormitory])] = dormitory
    accepted = np.zeros(size, np.bool_)
    accepted[lists.owner[lists.choice == given[lists.owner]]] = True
    return outcome(housing, np.where(accepted, given, -1), eligible, "eligible-by-merit")


def _ladder(housing: Housing, options: Options, run: mp.Run) -> Ints:
    names, stated = housing.market.right.names, housing.stated.left.stated
    firsts = np.bincount(stated.choice[stated.rank == 0], minlength=len(names))
    others = np.delete(firsts, names.numbers(housing.policy.ladder))
    drawn = options.ties == "tickets" and len(np.unique(others)) < len(others)
    order = run.by_ticket(names) if drawn else names.alphabetical
    popular = order[np.argsort(-firsts[order], kind="stable")]
    return names.numbers(dict.fromkeys([*housing.policy.ladder, *names.at(popular)]))


def _first_of_each_pool(housing: Housing, queue: Ints, beds: Ints) -> Ints:
    pool = housing.pool[queue]
    return np.concatenate([queue[pool == at][: beds[at]] for at in range(len(housing.pools))])
