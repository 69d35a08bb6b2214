"""Whether a matching is the one that the draw gives, decided without running the algorithm.

Once the draw has made every list strict, just one stable matching is best for the proposers.
"""

from typing import Any

import matchproof as mp
from matchproof.problems import Pairs, as_drawn


def check(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check that the matching is the proposers' best stable one, with the ties as drawn."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.TwoSided)
    assert isinstance(pairs, Pairs)
    if "ties" not in market.traits or options.ties == "order":
        return None
    drawn = as_drawn(market, options.ties, run)
    best = mp.verify(drawn, Pairs(drawn, pairs.first, pairs.second), f"{options.optimal}-optimal")
    if not best.refuted:
        return mp.verified(f"Every tie went as the draw with seed {run.seed} says.")
    fault = best.refuted[0]
    reason = f"The draw with seed {run.seed} gives another matching. With its ties as drawn:"
    return mp.refuted(f"{reason} {fault.reason}", fault.counterexample)
