"""`best-under-rules` by its definition, over every feasible matching of a tiny instance."""

import functools
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs


def is_best(market: mp.OneSided, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no matching is better under the witness's objective."""
    objective = witness["objective"]
    return _demerits(market, matching, objective) == _least_demerits(market, objective)


@functools.lru_cache(maxsize=8)
def _least_demerits(market: mp.OneSided, objective: str) -> list[int]:
    problem = next(each for each in mp.installed(mp.Problem) if each.name == market.problem)
    return min(_demerits(market, each, objective) for each in problem.oracle.matchings(market))


def _demerits(market: mp.OneSided, matching: Any, objective: str) -> list[int]:
    """List a matching's figures in the order of the aims, so that less is better."""
    rules = market.rules
    entries = Pairs.of(market, matching).entries
    matched = market.matched(entries)
    ranks = market.left.stated_rank[entries].tolist()
    profile = [ranks.count(rank) for rank in range(market.left.unlisted_rank)]
    fixed = np.isin(entries, np.flatnonzero(rules.fixed_by >= 0))
    wanted = sum(fixed | (market.left.stated_rank[entries] < market.left.unlisted_rank))

    figures = [] if objective == "rank-maximal" else [-int(wanted)]
    soft = [each.limits for each in rules.applied if each.limits is not None and each.stated.soft]
    figures += [int(limits.excess(limits.counts(matched)).sum()) for limits in soft]
    for after_choices in (False, True):
        if after_choices and objective == "min-cost":
            figures.append(sum((rank + 1) * number for rank, number in enumerate(profile)))
        elif after_choices:
            figures += profile[::-1] if objective == "generous" else [-each for each in profile]
        for applied in rules.aims(after_choices=after_choices):
            if applied.costs is not None:
                figures.append(int(applied.costs[matched].sum()))
            if applied.evens is not None:
                counts = applied.evens.counts(matched).tolist()
                figures += [-len(entries), sum(count**2 for count in counts)]
    return [*figures, -len(entries)]
