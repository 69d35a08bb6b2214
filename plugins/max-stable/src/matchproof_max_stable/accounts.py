"""What readers are told: what the solver trades for size, and what settled each tie."""

from collections.abc import Callable
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, as_drawn
from matchproof_max_stable.claims import GAIN
from matchproof_max_stable.lottery import lottery_outcome, starts_from_lottery

_TRADE = (
    "max-stable settles ties so as to place more people, so a shorter list can win a tie. "
    "For equal chances, use --solver gale-shapley."
)


def remarks(result: mp.Result) -> list[str]:
    """Say how the size compares with the lottery's, if that was checked, and at what price."""
    if "ties" not in result.instance.traits:
        return []
    if GAIN not in result.details or GAIN in result.unchecked:
        return [_TRADE]
    more = result.details[GAIN]
    compared = f"{more:,} more" if more > 0 else f"{-more:,} fewer" if more else "no more"
    return [f"This places {compared} than {_rule(result)} alone would. {_TRADE}"]


def cause(result: mp.Result, options: Any, run: mp.Run) -> Callable[[str, str, str], str | None]:
    """Name the placing of more people where a tie did not go, or need not have gone, by lot."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.TwoSided)
    assert isinstance(pairs, Pairs)
    if options.objective != "size":
        favoured = options.objective.removesuffix("-ranks")
        aims = f"Ties go first to placing more people, and then to lowering the {favoured}'s ranks."
        return lambda role, name, other: aims
    if not starts_from_lottery(result, options):
        return lambda role, name, other: None
    drawn, rule = as_drawn(market, options.ties, run), _rule(result)
    lottery, actual = lottery_outcome(drawn), Pairs(drawn, pairs.first, pairs.second)
    if len(actual) <= len(lottery):
        return lambda role, name, other: None
    allotted = set(lottery.groups())
    last_held = {role: np.full(len(side), -1) for role, side in drawn.sides.items()}
    for role, last in last_held.items():
        np.maximum.at(last, actual.holders(role), actual.held(role))

    def why(role: str, name: str, other: str) -> str | None:
        if ((name, other) if role == "left" else (other, name)) in allotted:
            return f"By {rule} alone they would be matched. That gave way to placing more people."
        side, theirs = drawn.sides[role], "right" if role == "left" else "left"
        number, entries = side.others.number(other), side.lists.entries(side.names.number(name))
        entry = next(each for each in entries if side.lists.choice[each] == number)
        if side.mirror[entry] < last_held[theirs][number]:
            return f"{name} was ahead in {rule}, but that gave way to placing more people."
        return None

    return why


def _rule(result: mp.Result) -> str:
    listed = result.solver is not None and result.solver["options"].get("ties") == "order"
    return "the order of the input" if listed else "the lottery"
