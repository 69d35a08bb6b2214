"""A median by its definition, over every matching of a tiny instance."""

import functools
from typing import Any

import matchproof as mp
from matchproof.problems import Market, Pairs


def is_median(market: Market, matching: mp.Matching, witness: Any) -> bool:
    """Say whether each agent gets what stands at its level, when its assignments are sorted."""
    level, total = witness["level"], witness["count"]
    among = [Pairs.of(market, each) for each in witness.get("of", _stable(market))]
    if len(among) != total or not 1 <= level <= total or not set(among) <= set(_stable(market)):
        return False
    mirrored = total + 1 - level
    if Pairs.of(market, matching) not in _stable(market):
        return False
    if len(market.sides) == 1 and mirrored - level not in (0, 1):  # Roommates have no other level.
        return False
    places = {"left": [level], "right": [mirrored], "agents": [level, mirrored]}
    for role, side in market.sides.items():
        for name, rank in side.ranks().items():
            mine, *rest = (
                sorted(rank[other] for other in each.partners(role)[name])
                for each in (Pairs.of(market, matching), *among)
            )
            if mine not in (sorted(rest)[place - 1] for place in places[role]):
                return False
    return True


@functools.lru_cache(maxsize=8)
def _stable(market: Market) -> list[Pairs]:
    problems = {problem.name: problem for problem in mp.installed(mp.Problem)}
    claims = {(claim.problem, claim.name): claim for claim in mp.installed(mp.Claim)}
    return [
        Pairs.of(market, each)
        for each in problems[market.problem].oracle.matchings(market)
        if claims[market.problem, "stable"].oracle(market, each, None)
    ]
