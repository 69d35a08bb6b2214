"""The way in: each problem goes to its own search, and a market with no matching is explained."""

import numpy as np

import matchproof as mp
from matchproof_exact import conflicts, one_sided, two_sided
from matchproof_exact.options import Options
from matchproof_exact.program import Market, Program
from matchproof_exact.witnesses import MOST_STEPS

MOST_PAIRS = 1_000_000


def solve(market: Market, options: Options, run: mp.Run) -> mp.Answer:
    """Find the best matching that keeps the rules, or name rules that conflict."""
    if isinstance(market, mp.OneSided):
        answer = one_sided.solve(market, options, run)
    else:
        answer = two_sided.solve(market, options, run)
    return conflicts.answer(market, run) if answer is None else answer


def refuses(market: Market) -> str | None:
    """Say why a market's integer program would be too large, if it would."""
    pairs = len(market.left.mirror)
    if pairs > MOST_PAIRS:
        return (
            f"it has {pairs:,} possible pairs, and the limit is {MOST_PAIRS:,}; shorten the lists"
        )
    for applied in market.rules.applied:
        evens = applied.evens
        if evens is None or evens.kind is not None:
            continue
        unit = max(1, int(np.gcd.reduce(evens.weight)))
        if np.abs(evens.weight).sum() // unit <= MOST_STEPS:
            continue
        lowest, highest = Program(market).reach(evens)
        if (highest - lowest).sum() // unit > MOST_STEPS:
            return (
                f"the totals that {applied.stated.title} evens out can take more than "
                f"{MOST_STEPS:,} values in all; round its weights to fewer digits"
            )
    return None


def remarks(result: mp.Result) -> list[str]:
    """Say what would mend rules that conflict, or how far a matching can be relied on."""
    if result.matching is None:
        return conflicts.remarks(result)
    recorded = result.solver
    assert recorded is not None
    sentences = []
    objective = recorded["options"].get("objective", "greedy")
    if isinstance(result.instance, mp.TwoSided):
        if objective != "greedy":
            sentences.append(f"Both sides rank here, so objective={objective} was not used.")
    elif result.verdicts.get("best-under-rules") == "unproven" and not recorded.get("cut_short"):
        sentences.append(
            "The search ran to its end and found no better matching, but that comes with no proof "
            "which could be checked. More time would not change the answer."
        )
    return sentences
