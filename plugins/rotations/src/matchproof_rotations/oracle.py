"""The claims by their definitions, over every matching of a tiny instance."""

import functools
from typing import Any

import matchproof as mp

_Matching = frozenset[tuple[str, ...]]


def are_stable_pairs(market: mp.TwoSided, matching: mp.Matching, rings: Any) -> bool:
    """Say whether it is left-optimal, and it and the rings hold just the stable pairs."""
    claimed = {pair for ring in rings or () for pair in zip(ring[::2], ring[1::2], strict=True)}
    stable = {pair for each in _stable(market) for pair in each}
    return _holds("left-optimal", market, matching) and claimed.union(matching.groups()) == stable


def lists_all_stable(market: mp.TwoSided, matching: mp.Matching, witness: Any) -> bool:
    """Say whether it is left-optimal, and the list is as long as it should be."""
    unlisted = len(_stable(market)) - len(witness["steps"]) - 1
    counted = unlisted > 0 if witness["truncated"] else unlisted == 0
    return counted and _holds("left-optimal", market, matching)


def has_minimum_cost(market: mp.TwoSided, matching: mp.Matching, witness: Any) -> bool:
    """Say whether it is stable, and no stable matching is better by the objective."""
    costs = {(left, right): cost for left, right, cost in witness.get("costs", ())}

    def value(pairs: Any) -> Any:
        if witness["objective"] == "cost":
            return sum(costs.get(pair, 0) for pair in pairs)
        ranks = _ranks(market, pairs)
        return sum(ranks) if witness["objective"] == "egalitarian" else max(ranks, default=0)

    mine, stable = frozenset(matching.groups()), _stable(market)
    return mine in stable and value(mine) == min(map(value, stable))


def egalitarian_cost(market: mp.TwoSided, matching: mp.Matching) -> int:
    """Add up the ranks that both sides get."""
    return sum(_ranks(market, matching.groups()))


def _ranks(market: mp.TwoSided, pairs: Any) -> list[int]:
    lists = market.dump()

    def rank(role: str, name: str, other: str) -> int:
        agent = lists[role][name]
        stated = agent.get("prefers", []) if isinstance(agent, dict) else agent
        # A tie may be stated with a pair that is struck, and a fixed pair may be unlisted.
        for number, tier in enumerate(stated, 1):
            if other in (tier if isinstance(tier, list) else [tier]):
                return number
        return len(stated) + 1

    return [each for a, b in pairs for each in (rank("left", a, b), rank("right", b, a))]


def _holds(name: str, market: mp.TwoSided, matching: mp.Matching) -> bool:
    claims = {(claim.problem, claim.name): claim for claim in mp.installed(mp.Claim)}
    return claims[market.problem, name].oracle(market, matching, None)


@functools.lru_cache(maxsize=8)
def _stable(market: mp.TwoSided) -> list[_Matching]:
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == market.problem)
    feasible = problem.oracle.matchings(market)
    return [frozenset(each.groups()) for each in feasible if _holds("stable", market, each)]
