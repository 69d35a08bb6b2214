"""The best profile, one rank at a time.

A matching's profile counts its first choices, its second choices, and so on. Among the largest
matchings, a greedy one has the lexicographically greatest profile, a generous one the least when it
is read from the end, and a min-cost one the least sum of ranks. A rank-maximal matching has the
greatest profile whatever its size.

Kwanashie, Irving, Manlove and Sng find the first two by augmenting along paths whose lengths are
profiles. This is not their algorithm: each rank is a minimum-cost flow with costs of 0 and 1 among
the optima of the ranks before it, which also takes minimums and yields a dual for each rank.
Each soft rule and each aim of the rules is one more such flow.

The agents arrive in an order drawn from the seed, and that order alone chooses among the optima.
"""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_graphs import best_flow
from matchproof_profile.model import Model
from matchproof_profile.objectives import Objective, places_most
from matchproof_profile.rows import Amounts
from matchproof_profile.witnesses import impossible_row, shortage, written


@attrs.frozen
class Options:
    """Which profile is best."""

    objective: Objective = mp.option(
        "greedy",
        "Among the largest matchings: the most first choices, then second, and so on (greedy); "
        "the fewest last choices, and so on up (generous); or the least sum of ranks (min-cost). "
        "rank-maximal is greedy at any size.",
    )


def solve(market: mp.OneSided, options: Options, run: mp.Run) -> mp.Answer:
    """Find the best matching, or the minimums that cannot be met."""
    model, objective = Model(market), options.objective
    if row := impossible_row(model.rows):
        return mp.Answer(None, {"minimums-unreachable": row})
    start = _cheap_start(model) if objective == "generous" else None
    found = best_flow(model.network, model.costs(objective), start)
    if found is None:
        return mp.Answer(None, {"minimums-unreachable": shortage(model)})

    lists = market.left.lists
    entries = np.flatnonzero(found.flow[: len(lists.choice)]).astype(np.int32)
    potentials = [written(model, each) for each in found.potentials]
    largest = {"maximum-size": potentials[0]} if places_most(market, objective) else {}
    return mp.Answer(
        Pairs(market, lists.owner[entries], lists.choice[entries]),
        largest | {"optimal-profile": {"objective": objective, "potentials": potentials}},
        details=_details(market, entries),
        unique=found.is_unique(),
    )


def _cheap_start(model: Model) -> Amounts | None:
    """Find a largest matching that shuns late choices, so that the stages of most are empty."""
    size = next(model.costs("generous"))
    found = best_flow(model.network, [size, model.on_pairs(np.minimum(model.choice(), 2**10) ** 2)])
    return None if found is None else found.flow


def _details(market: mp.OneSided, entries: Ints) -> dict[str, Any]:
    left = market.left
    ranks = left.stated_rank[entries]
    listed = ranks[ranks < left.unlisted_rank]
    details: dict[str, Any] = {
        "size": len(entries),
        "profile": np.bincount(listed, minlength=left.unlisted_rank),
        "cost": int(listed.sum()) + len(listed),
    }
    if (left.stated_rank == left.unlisted_rank).any():
        details["unlisted"] = len(entries) - len(listed)
    if any(rule.soft for rule in market.rules.stated):
        details["breaches"] = market.rules.soft_breaches(market.matched(entries))
    return details
