"""The checkers' table of what applicants asked for. No solver reads it.

A *wish* is an entry of a single's or a couple's list that the hospitals return. Each list ends with
a wish for nothing. A *seat* is an entry of a hospital's list, so of two seats at one hospital the
lower is one that it likes no less.
"""

import weakref
from typing import NamedTuple

import numpy as np

from matchproof.problems import Flags, Ints, Lists, Pairs
from matchproof_couples.model import CouplesMarket

NO_SEAT = -1


class Wishes(NamedTuple):
    """A row for each wish, by applicant and then best first.

    Attributes:
        start: Where each applicant's rows begin, and where the last one's end.
        applicant: Whose wish each is.
        rank: Its place in the list as it was given, from 0. One that a rule added is as nothing.
        seats: Two columns, with the seat of each partner or NO_SEAT. A single uses the first.
        one_hospital: Whether it asks for two seats at one hospital.
        last_tied: For each seat, the last that its hospital ranks equal with it.
    """

    start: Ints
    applicant: Ints
    rank: Ints
    seats: Ints
    one_hospital: Flags
    last_tied: Ints


_TABLES: weakref.WeakKeyDictionary[CouplesMarket, Wishes] = weakref.WeakKeyDictionary()


def wishes_of(market: CouplesMarket) -> Wishes:
    """Return a market's table, which is made once, in O(m log m) time."""
    if market not in _TABLES:
        _TABLES[market] = _table(market)
    return _TABLES[market]


def granted(market: CouplesMarket, pairs: Pairs) -> Ints:
    """Return the row that each applicant has, or -1 if they did not list what they have."""
    wishes, has = wishes_of(market), seats_held(market, pairs)
    rows = np.flatnonzero(wishes.seats[:, 0] == has[wishes.applicant, 0])
    rows = rows[wishes.seats[rows, 1] == has[wishes.applicant[rows], 1]]
    row = np.full(len(has), -1, np.int32)
    row[wishes.applicant[rows]] = rows
    return row


def seats_held(market: CouplesMarket, pairs: Pairs) -> Ints:
    """Return each applicant's seats, in two columns as a wish has them."""
    held = np.full((market.singles + market.couples, 2), NO_SEAT, np.int32)
    column = np.maximum(pairs.first - market.singles, 0) % 2
    held[market.applicant_of[pairs.first], column] = pairs.held("right")
    return held


def _table(market: CouplesMarket) -> Wishes:
    left, joint, singles = market.two_sided.left, market.joint, market.singles
    alone = slice(left.lists.start[singles])
    alone_seats = np.stack([left.mirror[alone], np.full_like(left.mirror[alone], NO_SEAT)], axis=1)
    paired_seats = _paired_seats(market)
    returned = np.flatnonzero(((paired_seats != NO_SEAT) | (joint.posts < 0)).all(axis=1))
    couple = joint.owner[returned]
    listed = market.tiers

    applicant = np.concatenate([left.lists.owner[alone], singles + couple, np.arange(len(listed))])
    rank = np.concatenate([left.stated_rank[alone], joint.rank[returned], listed])
    if market.rules:
        rank = np.minimum(rank, listed[applicant])
    nothing = np.full((len(listed), 2), NO_SEAT, np.int32)
    order = np.argsort(applicant, kind="stable")
    seats = np.concatenate([alone_seats, paired_seats[returned], nothing])[order]
    hospital = np.append(market.two_sided.right.lists.owner, np.int32(-1))[seats]
    return Wishes(
        start=np.searchsorted(applicant[order], np.arange(len(listed) + 1)).astype(np.int32),
        applicant=applicant[order].astype(np.int32),
        rank=rank[order].astype(np.int32),
        seats=seats,
        one_hospital=(hospital[:, 0] == hospital[:, 1]) & (seats[:, 0] != NO_SEAT),
        last_tied=_last_tied(market.two_sided.right.lists),
    )


def _last_tied(lists: Lists) -> Ints:
    seats = np.arange(len(lists.choice), dtype=np.int32)
    if not lists.has_ties:
        return seats
    ends_tie = np.append((np.diff(lists.rank) != 0) | (np.diff(lists.owner) != 0), True)
    last: Ints = np.minimum.accumulate(np.where(ends_tie, seats, len(seats))[::-1])[::-1]
    return last


def _paired_seats(market: CouplesMarket) -> Ints:
    """Look each half of each couple's pairs up in the hospitals' lists."""
    lists, joint = market.two_sided.right.lists, market.joint
    residents = np.int64(len(market.residents))
    seats = np.flatnonzero(lists.choice >= market.singles)
    keys = lists.owner[seats] * residents + lists.choice[seats]
    order = np.argsort(keys)
    keys, seats = np.append(keys[order], np.iinfo(np.int64).max), np.append(seats[order], NO_SEAT)
    partners = market.singles + 2 * joint.owner[:, np.newaxis] + np.arange(2)
    sought = joint.posts * residents + partners
    at = np.searchsorted(keys, sought)
    return np.where(keys[at] == sought, seats[at], NO_SEAT).astype(np.int32)
