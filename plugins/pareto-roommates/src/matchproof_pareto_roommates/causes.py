"""Why a solver left two roommates apart, for explanations."""

from collections.abc import Callable
from typing import Any

import matchproof as mp
from matchproof.problems import Pairs

Cause = Callable[[str, str, str], str | None]


def of_turns(result: mp.Result, options: Any, run: mp.Run) -> Cause:
    """Say why a pair blocks a greedy matching. The draw is named only if it was checked."""
    cause = "One of them was chosen by someone else before either had a turn."
    if result.verdicts.get("lottery") == "verified" and not options.order:
        cause += f" The order of turns was drawn by lottery (seed {result.seed})."
    return lambda role, name, other: cause


def of_size_and_rank(result: mp.Result, options: None, run: mp.Run) -> Cause:
    """Say what it would cost to pair two agents, and their roommates with each other."""
    market = result.instance
    assert isinstance(market, mp.Roommates)
    agents, mate = market.agents, Pairs.of(market, result.matching).mates()

    def total_rank(one: int, other: int) -> int | None:
        """Add up the ranks that two gave each other; None if they cannot be a pair."""
        if min(one, other) < 0:
            return None
        pair = Pairs(market, [one], [other])
        if pair.entries[0] < 0 or market.forbidden.holds(pair.first, pair.second)[0]:
            return None
        return int(agents.stated_rank[pair.held("agents")].sum())

    def totals(*pairs: tuple[int, int]) -> list[int]:
        return [total for pair in pairs if (total := total_rank(*pair)) is not None]

    def cause(role: str, name: str, other_name: str) -> str | None:
        one, other = agents.names.number(name), agents.names.number(other_name)
        now = totals((one, mate[one]), (other, mate[other]))
        after = totals((one, other), (mate[one], mate[other]))
        if len(after) < len(now):
            return "By itself, that change would leave one pair fewer, and more pairs come first."
        if sum(after) > sum(now):
            return "By itself, that change would raise the total of everyone's ranks."
        return None

    return cause
