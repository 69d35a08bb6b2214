"""Popularity by holding every vote, for tiny instances."""

import functools
from typing import Any

import matchproof as mp
from matchproof.problems import Pairs

_Groups = tuple[tuple[str, ...], ...]
_Outcome = tuple[tuple[int, ...], ...]  # Each applicant's ranks, best first, then "unplaced".


def is_popular(market: mp.OneSided, matching: mp.Matching, witness: None) -> bool:
    """Say whether no matching wins a vote against it."""
    return _groups(matching) in _popular(market)


def is_optimal_popular(market: mp.OneSided, matching: mp.Matching, witness: Any) -> bool:
    """Say whether it is popular, and no popular matching is better by the objective and rules."""
    objective = witness["objective"]

    def badness(groups: _Groups) -> Any:
        ranks = [each[0] for each in _outcome(market, groups)]
        unplaced = ranks.count(market.left.unlisted_rank) if objective in ("largest", "fair") else 0
        by_ranks = {
            "any": 0,
            "largest": 0,
            "fair": sorted(ranks, reverse=True),
            "rank-maximal": sorted(ranks),
            "min-cost": sum(ranks),
        }[objective]
        return unplaced, _totals(market, groups, False), by_ranks, _totals(market, groups, True)

    mine, popular = _groups(matching), _popular(market)
    return mine in popular and badness(mine) == min(map(badness, popular))


def has_no_popular_matching(market: mp.OneSided, matching: None, witness: Any) -> bool:
    """Say whether every matching loses some vote."""
    return not _popular(market)


@functools.lru_cache(maxsize=8)
def _popular(market: mp.OneSided) -> set[_Groups]:
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == market.problem)
    matchings = map(_groups, problem.oracle.matchings(market))
    outcome_of = {groups: _outcome(market, groups) for groups in matchings}
    outcomes = set(outcome_of.values())
    unbeaten = {mine for mine in outcomes if not any(_wins(rival, mine) for rival in outcomes)}
    return {groups for groups, outcome in outcome_of.items() if outcome in unbeaten}


def _wins(rival: _Outcome, mine: _Outcome) -> bool:
    return sum((new < old) - (old < new) for new, old in zip(rival, mine, strict=True)) > 0


def _groups(matching: mp.Matching) -> _Groups:
    return tuple(sorted(matching.groups()))


def _outcome(market: mp.OneSided, groups: _Groups) -> _Outcome:
    left = market.left
    pairs = zip(left.names.at(left.lists.owner), left.others.at(left.lists.choice), strict=True)
    rank = dict(zip(pairs, left.stated_rank.tolist(), strict=True))
    return tuple(
        (*sorted(rank[who, place] for who, place in groups if who == name), left.unlisted_rank)
        for name in sorted(left.names)
    )


def _totals(market: mp.OneSided, groups: _Groups, after_choices: bool) -> list[int]:
    aims = market.rules.aims(after_choices=after_choices)
    entries = Pairs.of(market, list(groups)).entries
    return [int(rule.costs[entries].sum()) for rule in aims if rule.costs is not None]
