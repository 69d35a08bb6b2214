"""What the solvers share: the stable matching that ignores minimums, and the witnesses."""

from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, TieBreak, break_ties, find_blocking
from matchproof_gale_shapley import propose
from matchproof_graphs import bipartite_matching


def ignoring_minimums(market: mp.TwoSided, ties: TieBreak, run: mp.Run) -> Pairs:
    """Return the residents' best stable matching, once ties are broken."""
    return Pairs(market, *propose(*break_ties(market.left, market.right, ties, run)))


def deficiency(pairs: Pairs) -> int:
    """Count the partners that are missing from the minimums, on the side that misses more."""
    return max(
        int((side.minimum - pairs.loads(role)).clip(0).sum(dtype=np.int64))
        for role, side in pairs.market.sides.items()
    )


def cutoffs_of(stable: Pairs) -> dict[str, str]:
    """Name the last resident of each full hospital."""
    left, right = stable.market.ends
    last = np.full(len(right), -1, np.int32)
    np.maximum.at(last, stable.second, stable.held("right"))
    full = np.flatnonzero((stable.loads("right") == right.capacity) & (last >= 0))
    residents = left.names.at(right.lists.choice[last[full]])
    return dict(sorted(zip(right.names.at(full), residents, strict=True)))


def shortage(market: mp.TwoSided) -> mp.Answer | None:
    """Name agents whose minimums cannot all be met, if there are any.

    If each side's minimums can be met, both can at once (Mendelsohn and Dulmage, 1958).
    """
    for role, others in (("right", market.left), ("left", market.right)):
        side = market.sides[role]
        if side.minimum.any():
            needy = side.minimum[side.lists.owner] > 0
            edges = side.lists.owner[needy], side.lists.choice[needy]
            cover = bipartite_matching(*edges, side.minimum, others.capacity).left_cover
            if short := sorted(side.names.at(np.flatnonzero(~cover))):
                witness = {"role": role, "agents": short}
                return mp.Answer(None, {"minimums-unreachable": witness}, unique=True)
    return None


def bounded(pairs: Pairs, stable: Pairs, *, optimal: bool = False) -> mp.Answer:
    """Answer with all that is known of a matching's blocking pairs.

    Args:
        pairs: A matching that meets the minimums.
        stable: One that is stable and ignores them.
        optimal: Whether a search has shown that none has fewer blocking pairs.
    """
    blocking = len(find_blocking(pairs.market, pairs))
    if not blocking:
        claims = ["stable", "fewest-blocking-pairs"]
        return mp.Answer(pairs, claims, details={"blocking_pairs": 0})
    details = {"blocking_pairs": blocking}
    witnesses: dict[str, Any] = {"blocking-count": blocking}
    cutoffs = None
    if "ties" not in pairs.market.traits:
        cutoffs, details["bound"] = cutoffs_of(stable), deficiency(stable)
        witnesses["blocking-bound"] = {"bound": details["bound"], "cutoffs": cutoffs}
    if optimal or blocking == details.get("bound"):
        witnesses["fewest-blocking-pairs"] = cutoffs
    return mp.Answer(pairs, witnesses, details=details)
