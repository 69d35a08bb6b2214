"""The claim `ordinally-efficient`, whose witness is the lottery.

With strict lists, a lottery is ordinally efficient exactly when nothing is wasted and no cycle of
agents could trade chances, each for a place that it prefers (Bogomolnaia and Moulin, lemma 3).
"""

import graphlib
from collections import Counter, defaultdict
from fractions import Fraction
from typing import TypedDict

import matchproof as mp
from matchproof.wording import listing


class Outcome(TypedDict):
    """One matching of a lottery, with its probability."""

    chance: Fraction
    matching: dict[str, str]


Lottery = list[Outcome]


def shares_of(lottery: Lottery) -> dict[str, dict[str, Fraction]]:
    """Return each agent's chance of each place, leaving out what is 0."""
    shares: dict[str, dict[str, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for outcome in lottery:
        for agent, place in outcome["matching"].items():
            shares[agent][place] += outcome["chance"]
    return shares


def check_ordinally_efficient(
    market: mp.OneSided, matching: mp.Matching, lottery: Lottery
) -> mp.Verdict:
    """Check that the lottery is one, that it holds the matching, and that it cannot be improved."""
    choices, capacities = market.left.preferences(), market.right.capacities()
    if (
        min((each["chance"] for each in lottery), default=0) <= 0
        or sum(each["chance"] for each in lottery) != 1
    ):
        return mp.refuted("The lottery's chances are not positive numbers that add up to 1.")
    for outcome in lottery:
        pairs = outcome["matching"].items()
        listed = all(place in choices.get(agent, ()) for agent, place in pairs)
        if not listed or Counter(outcome["matching"].values()) - Counter(capacities):
            return mp.refuted("A matching of the lottery is not feasible.", pairs)
    if matching.to_dict() not in (outcome["matching"] for outcome in lottery):
        return mp.refuted("The matching is not one of the lottery's.")

    shares, spare = (
        shares_of(lottery),
        {place: Fraction(each) for place, each in capacities.items()},
    )
    for mine in shares.values():
        for place, share in mine.items():
            spare[place] -= share
    would_trade_for: dict[str, dict[str, None]] = defaultdict(dict)
    for agent, places in choices.items():
        worse = Fraction(1)  # The agent's chance of something worse than the place, or of nothing.
        for at, place in enumerate(places):
            worse -= shares[agent][place]
            if worse and spare[place]:
                return mp.refuted(
                    f"{agent} wants more of {place}, which is not used up.", [(agent, place)]
                )
            if shares[agent][place]:
                would_trade_for[place] |= dict.fromkeys(places[:at])
    try:
        graphlib.TopologicalSorter(would_trade_for).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][1:]
        return mp.refuted(f"Chances of {listing(cycle)} could be traded so that all gain.", [cycle])
    return mp.verified()
