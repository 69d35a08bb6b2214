"""The checkers' blocking pairs, by McDermid and Manlove's cases. Time O(m).

A hospital can give up a free place, or the place of someone whom it ranks below the newcomer. So
all that matters of it is its *weakest* place and its next weakest: each a seat, or free.
"""

import numpy as np

from matchproof.problems import Flags, Ints
from matchproof_couples.model import CouplesMarket
from matchproof_couples.placement import Placement
from matchproof_couples.wishes import NO_SEAT, granted, wishes_of

_FREE = np.iinfo(np.int32).max


def blocking_of(market: CouplesMarket, placed: Placement) -> Ints:
    """Return the rows that block a feasible matching, in a market with no pair left to fix."""
    return blocking_wishes(market, granted(market, placed.pairs))


def blocking_wishes(market: CouplesMarket, has: Ints, held: Ints | None = None) -> Ints:
    """Return the rows that block the feasible matching in which each applicant has a row.

    `held` gives the seats, if a rule has placed some applicant in other than those of its row.
    """
    wishes, hospital = wishes_of(market), market.two_sided.right.lists.owner
    held = wishes.seats[has] if held is None else held
    weakest, next_weakest = _weakest_places(market, held)
    better = np.flatnonzero(wishes.rank < wishes.rank[has][wishes.applicant]).astype(np.int32)
    seats = wishes.seats[better]
    moves = (seats != NO_SEAT) & (seats != held[wishes.applicant[better]])
    # A newcomer must be ranked strictly above whoever makes way, so stands last in their own tie.
    standing = wishes.last_tied[seats]
    blocks: Flags = (~moves | (standing < weakest[hospital[seats]])).all(axis=1)

    shared = wishes.one_hospital[better]
    seats, moves, standing = seats[shared], moves[shared], standing[shared]
    last, last_but_one = weakest[hospital[seats[:, 0]]], next_weakest[hospital[seats[:, 0]]]
    higher, lower = standing.min(axis=1), standing.max(axis=1)
    if market.stability == "both-chosen":
        # Whoever makes way must be below both partners.
        both_move, one_joins = lower < last_but_one, lower < last
    else:
        both_move = (lower < last) & (higher < last_but_one)
        mover, stayer = np.where(moves[:, :1], seats, seats[:, ::-1]).T
        one_joins = wishes.last_tied[mover] < np.where(last == stayer, last_but_one, last)
    blocks[shared] = np.where(moves.all(axis=1), both_move, one_joins)
    return better[blocks]


def _weakest_places(market: CouplesMarket, taken: Ints) -> tuple[Ints, Ints]:
    """Return each hospital's weakest place and its next weakest, or -1 where it has too few."""
    right, held = market.two_sided.right, taken[taken != NO_SEAT]
    hospital = right.lists.owner[held]
    worst, second_worst = np.full((2, len(right)), -1, np.int32)
    np.maximum.at(worst, hospital, held)
    others = held != worst[hospital]
    np.maximum.at(second_worst, hospital[others], held[others])
    free = right.capacity - np.bincount(hospital, minlength=len(right))
    next_weakest = np.select([free >= 2, free == 1], [_FREE, worst], second_worst)
    return np.where(free > 0, _FREE, worst), next_weakest
