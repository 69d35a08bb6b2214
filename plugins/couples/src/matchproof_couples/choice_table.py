"""Lays a market's lists out as the arrays of Choices, which the solvers work on."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from matchproof.problems import Flags, Ints, Pairs
from matchproof_couples.choices import NONE, Choices

if TYPE_CHECKING:
    from matchproof_couples.model import CouplesMarket


def choices_of(market: CouplesMarket) -> Choices:
    """Return the choices that the hospitals return, each list ending in that of having nothing."""
    left, right, joint = market.two_sided.left, market.two_sided.right, market.joint
    singles, alone = market.singles, left.lists.start[market.singles]
    posts, seats = _joint_seats(market)
    kept = np.flatnonzero(((seats != NONE) == posts).all(axis=1))
    low, high, couple = seats[kept].min(axis=1), seats[kept].max(axis=1), joint.owner[kept]

    length = np.append(left.lists.length[:singles], np.bincount(couple, minlength=market.couples))
    start = np.append(0, np.cumsum(length + 1)).astype(np.int32)
    listed = np.ones(start[-1], np.bool_)
    listed[start[1:] - 1] = False
    one, other, rank = (np.full(start[-1], NONE, np.int32) for _ in range(3))
    one[listed] = np.append(left.mirror[:alone], np.where(low == NONE, high, low))
    rank[listed] = np.append(left.stated_rank[:alone], joint.rank[kept])
    rank[~listed] = market.tiers
    joint_choices = np.arange(len(kept)) + alone + singles + couple
    other[joint_choices] = np.where(low == NONE, NONE, high)
    together = np.zeros(start[-1], np.bool_)
    together[joint_choices] = joint.posts[kept, 0] == joint.posts[kept, 1]
    owner = np.repeat(np.arange(len(length), dtype=np.int32), np.diff(start))
    tie_start = tie_end = seat_tie_end = np.zeros(0, np.int32)
    if "ties" in market.traits:
        tie_start, tie_end = _ties(owner, rank)
        _, seat_tie_end = _ties(right.lists.owner, right.lists.rank)
    return Choices(
        start=start,
        owner=owner,
        rank=rank,
        one=one,
        other=other,
        together=together,
        seat_start=right.lists.start,
        hospital=right.lists.owner,
        applicant=market.applicant_of[right.lists.choice],
        capacity=np.minimum(right.capacity, right.lists.length + 2),
        minimum=right.minimum,
        tie_start=tie_start,
        tie_end=tie_end,
        seat_tie_end=seat_tie_end,
        tied="ties" in market.traits,
        singles=singles,
        both_chosen=market.stability == "both-chosen",
    )


def _ties(owner: Ints, rank: Ints) -> tuple[Ints, Ints]:
    """Return where each entry's tie begins, and where it ends."""
    tie = owner * np.int64(rank.max(initial=0) + 1) + rank
    begin, end = np.searchsorted(tie, tie, "left"), np.searchsorted(tie, tie, "right")
    return begin.astype(np.int32), end.astype(np.int32)


def _joint_seats(market: CouplesMarket) -> tuple[Flags, Ints]:
    """For each half of each listed pair, say whether it asks for a post, and give its seat."""
    posts, two_sided = market.joint.posts, market.two_sided
    row, half = np.nonzero(posts != NONE)
    resident = market.singles + 2 * market.joint.owner[row] + half
    distinct, back = np.unique(
        resident * len(market.hospitals) + posts[row, half], return_inverse=True
    )
    entry = Pairs(two_sided, *np.divmod(distinct, max(1, len(market.hospitals)))).entries
    seats = np.full(posts.shape, NONE, np.int32)
    seats[row, half] = np.append(two_sided.left.mirror, NONE)[entry[back]]
    return posts != NONE, seats
