"""The draw that a witness names, worked out again for the checkers."""

from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Lists, Side, sides_as_drawn
from matchproof_school_choice.model import Drawn, Rule

NO_LOTTERY = "The lists have ties, and the witness names no lottery to break them."


def parameters(market: mp.TwoSided, pairs: object, witness: Drawn | None) -> dict[str, Any]:
    """Return the rule and the seed of a witness's lottery, which must be the heading's."""
    if witness is None or "lottery" not in witness:
        return {}
    return dict(zip(("ties", "seed"), witness["lottery"], strict=True))


def replayed(witness: Drawn | None) -> tuple[Rule, mp.Run]:
    """Return the rule and a fresh run with which to draw a witness's lottery again."""
    rule, seed = (witness or {}).get("lottery", ("single-lottery", 0))
    return rule, mp.Run(seed)


def has_trading_ties(market: mp.TwoSided) -> bool:
    """Say whether top trading cycles needs a lottery."""
    return market.left.lists.has_ties or market.right.stated.has_ties


def trading_lists(market: mp.TwoSided, witness: Drawn) -> tuple[Lists, Lists]:
    """Return, as drawn, the schools that each student may attend, and every priority stated."""
    rule, run = replayed(witness)
    students = _drawn(market.left, market.left.lists, rule, run)
    return students, _drawn(market.right, market.right.stated, rule, run)


def _drawn(side: Side, lists: Lists, rule: Rule, run: mp.Run) -> Lists:
    """Draw one side's lists. Given twice, a side is drawn alone, and its mirror means nothing."""
    mirror = np.arange(len(lists.choice), dtype=np.int32)
    alone = Side(
        side.names, lists, side.capacity, side.minimum, lists, mirror, lists.rank, side.others
    )
    return sides_as_drawn(alone, alone, rule, run)[0].lists
