"""The solver's lottery: the order of each tie, and the matching that gale-shapley then gives."""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side, TieBreak, break_ties
from matchproof_gale_shapley import propose
from matchproof_max_stable.exclusions import tie_bounds


class Draw(NamedTuple):
    """Each array has an item for each entry of the instance's left lists.

    Attributes:
        outcome: Whether the lottery alone matches the pair.
        left_lots: The pair's position within its tie in the left agent's list, from 0.
        right_lots: The same in the right agent's list.
        dice: The run to draw anything further from. None if the input's order is to decide.
    """

    outcome: Flags
    left_lots: Ints
    right_lots: Ints
    dice: mp.Run | None


def draw_lots(market: mp.TwoSided, rule: TieBreak, run: mp.Run) -> Draw:
    """Break the ties, and let the left propose."""
    left, right = market.ends
    drawn_left, drawn_right = break_ties(left, right, rule, run)
    outcome = np.zeros(len(left.mirror), np.bool_)
    outcome[Pairs(market, *propose(drawn_left, drawn_right)).entries] = True
    moved = np.empty(len(outcome), np.int32)
    moved[_by_pair(left)] = _by_pair(drawn_left)
    left_lots = moved - tie_bounds(left.lists)[0]
    right_lots = drawn_left.mirror[moved] - tie_bounds(right.lists)[0][left.mirror]
    return Draw(outcome, left_lots, right_lots, None if rule == "order" else run)


def _by_pair(side: Side) -> Ints:
    """Return a side's entries in an order that does not depend on the order of any list."""
    pair = side.lists.owner.astype(np.int64) * len(side.others) + side.lists.choice
    return np.argsort(pair, kind="stable").astype(np.int32)
