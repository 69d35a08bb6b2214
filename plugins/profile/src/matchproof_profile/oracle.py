"""The claims by their definitions, over every feasible matching of a tiny instance."""

import functools
from typing import Any

import matchproof as mp
from matchproof.problems import Pairs

_Groups = list[tuple[str, ...]]


def is_largest(market: mp.OneSided, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no matching has more pairs."""
    return all(len(rival) <= len(matching) for rival in _every_matching(market))


def has_optimal_profile(market: mp.OneSided, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no matching is better under the witness's objective and the rules' aims."""
    objective = witness["objective"]
    return _badness(market, matching.groups(), objective) == _least_badness(market, objective)


def has_no_matching(market: mp.OneSided, matching: None, witness: Any) -> bool:
    """Say whether no matching is feasible."""
    return not _every_matching(market)


def _badness(market: mp.OneSided, groups: _Groups, objective: str) -> list[int]:
    """List what is to be least, the most important first."""
    rules, entries = market.rules, Pairs.of(market, groups).entries
    matched = market.matched(entries)
    stated = market.left.stated_rank[entries].tolist()
    ranks = [rank for rank in stated if rank < market.left.unlisted_rank]
    profile = [ranks.count(rank) for rank in range(market.left.unlisted_rank)]
    on_choices = {
        "greedy": [-number for number in profile],
        "generous": profile[::-1],
        "rank-maximal": [-number for number in profile],
        "min-cost": [sum(ranks)],
    }[objective]

    # Every matching has the same fixed pairs, so those need no counting.
    badness = [] if objective == "rank-maximal" else [-len(ranks)]
    soft = [rule.limits for rule in rules.applied if rule.stated.soft and rule.limits is not None]
    badness += [int(limits.excess(limits.counts(matched)).sum()) for limits in soft]
    for after_choices in (False, True):
        badness += on_choices if after_choices else []
        for rule in rules.aims(after_choices=after_choices):
            if rule.evens is not None:
                badness.append(-len(groups))
            if rule.costs is not None:
                badness.append(int(rule.costs[entries].sum()))
            if rule.evens is not None:
                badness.append(int((rule.evens.counts(matched) ** 2).sum()))
    return [*badness, -len(groups)]


@functools.lru_cache(maxsize=32)
def _least_badness(market: mp.OneSided, objective: str) -> list[int]:
    return min(_badness(market, groups, objective) for groups in _every_matching(market))


@functools.lru_cache(maxsize=8)
def _every_matching(market: mp.OneSided) -> list[_Groups]:
    problem = next(each for each in mp.installed(mp.Problem) if each.name == market.problem)
    return [matching.groups() for matching in problem.oracle.matchings(market)]
