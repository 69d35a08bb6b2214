"""Blocking pairs, for solvers. The checkers find them with code of their own, in `_stability`."""

import numpy as np

from matchproof.problems._lists import Flags
from matchproof.problems._market import Market
from matchproof.problems._pairs import Pairs


def find_blocking(market: Market, pairs: Pairs) -> Pairs:
    """Return the pairs that block a feasible two-sided or roommates matching, in O(m) time."""
    roles = list(market.sides)
    (side, facing) = market.ends
    blocks = _wanted(pairs, roles[0]) & _wanted(pairs, roles[-1])[side.mirror]
    if side is facing:
        blocks &= side.lists.owner < side.lists.choice
    return Pairs(market, side.lists.owner[blocks], side.lists.choice[blocks])


def _wanted(pairs: Pairs, role: str) -> Flags:
    """Flag the unmatched entries whose owner has a free place, or a worse partner."""
    side = pairs.market.sides[role]
    held = pairs.held(role)
    owner = side.lists.owner
    rank = side.lists.rank
    worst = np.full(len(side), -1)
    np.maximum.at(worst, owner[held], rank[held])
    wanted: Flags = (pairs.loads(role) < side.capacity)[owner] | (rank < worst[owner])
    wanted[held] = False
    return wanted
