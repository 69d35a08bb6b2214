"""The checkers of `maximum-stable` and `lottery-gain`."""

from typing import Any, TypedDict

import matchproof as mp
from matchproof.problems import Pairs, TieBreak, as_drawn, blocking_pairs
from matchproof.wording import count
from matchproof_max_stable.bounds import Cover, most_pairs
from matchproof_max_stable.lottery import lottery_outcome

GAIN = "more_than_lottery"


class Gain(TypedDict):
    """A draw, and how many more pairs a matching has than that draw alone gives."""

    ties: TieBreak
    seed: int | None
    more: int


def check_maximum_stable(market: mp.TwoSided, pairs: Pairs, cover: Cover | None) -> mp.Verdict:
    """Check that a matching is stable, and meets a bound on the size of every stable matching."""
    if len(blocking := blocking_pairs(market, pairs)):
        one, other = Pairs(market, blocking.first[:1], blocking.second[:1]).groups()[0]
        reason = f"It is not stable: {one} and {other} would rather be matched to each other."
        return mp.refuted(reason, [(one, other)])
    most = bound(market, pairs, cover)
    if len(pairs) == most:
        return mp.verified()

    reason = f"It is stable, with {count(len(pairs), 'pair')}, but a larger one is not ruled out."
    return mp.unproven(reason, most)


def bound(market: mp.TwoSided, stable: Pairs, cover: Cover | None) -> int:
    """Return a size that no stable matching exceeds. Without ties, they all have one size."""
    return most_pairs(market, cover) if "ties" in market.traits else len(stable)


def bound_details(market: mp.TwoSided, stable: Pairs, cover: Cover | None) -> dict[str, int]:
    """Return the bound or, under rules, how far the matching is below it."""
    most = bound(market, stable, cover)
    if market.rules.worked_in:
        return {"gap_to_bound": most - len(stable)}
    return {"bound": most}


def check_gain(market: mp.TwoSided, pairs: Pairs, gain: Gain) -> mp.Verdict:
    """Make the draw again, and count the pairs that deferred acceptance then gives."""
    if gain["seed"] is None and gain["ties"] != "order":
        return mp.refuted(f"The witness has no seed, which {gain['ties']} needs.")
    size = len(lottery_outcome(as_drawn(market, gain["ties"], mp.Run(gain["seed"]))))
    sizes = f"The lottery alone gives {count(size, 'pair')}, and this has {len(pairs):,}"
    if len(pairs) - size == gain["more"]:
        return mp.verified(f"{sizes}.")
    return mp.refuted(f"{sizes}, which is not {gain['more']:,} more.")


def gain_parameters(market: mp.TwoSided, pairs: Pairs, gain: Gain) -> dict[str, Any]:
    """Name the draw. Under `order` no seed has a part in it."""
    return {"ties": gain["ties"]} | ({} if gain["ties"] == "order" else {"seed": gain["seed"]})
