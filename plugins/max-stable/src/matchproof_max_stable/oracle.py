"""The claims by their definitions, for tiny instances."""

import functools
from typing import Any

import matchproof as mp
from matchproof.problems import as_drawn


def is_maximum_stable(market: mp.TwoSided, matching: mp.Matching, witness: Any) -> bool:
    """Say whether it is stable, and as large as every stable matching."""
    stable = _stable_matchings(market)
    return frozenset(matching.groups()) in stable and len(matching) == max(map(len, stable))


@functools.lru_cache(maxsize=8)
def _stable_matchings(market: mp.TwoSided) -> set[frozenset[tuple[str, ...]]]:
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == market.problem)
    claims = {(each.problem, each.name): each for each in mp.installed(mp.Claim)}
    return {
        frozenset(matching.groups())
        for matching in problem.oracle.matchings(market)
        if claims[market.problem, "stable"].oracle(market, matching, None)
    }


def has_gain(market: mp.TwoSided, matching: mp.Matching, gain: Any) -> bool:
    """Say whether it is that much larger than the stable matchings of the market as drawn."""
    drawn = as_drawn(market, gain["ties"], mp.Run(gain["seed"]))
    return {len(matching) - len(each) for each in _stable_matchings(drawn)} == {gain["more"]}
