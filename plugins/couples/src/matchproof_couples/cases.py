"""The checker's deductions within one case of a proof. The solvers have their own.

Each holds for every stable matching in the case. A seat is *in play* while a remaining wish has it.

- A hospital *must grant* a seat that fits even if every better seat in play is held.
- An applicant does at least as well as a wish that the hospitals must grant, or it would block.
- A seat *counts* if it is held, or its hospital is full above it. That is so if all of its
  applicant's remaining wishes have it. It is also so if the best of them has it, and the rest of
  that wish must be granted.
- A hospital is *full above* a seat if that seat alone stands between an applicant and a wish better
  than all that remain. It is also full above a seat after as many that count as it has places.
  No wish remains that has such a seat.

A case is empty once an applicant has no wish left, or a hospital has fewer seats in play than its
minimum. The lists must be strict; `exhaustion` deals with ties.

A proof's splits are read in order, so a case must close exactly when these rules close it.
"""

import copy
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_couples.model import CouplesMarket
from matchproof_couples.wishes import NO_SEAT, Wishes, wishes_of


class _Hospitals(NamedTuple):
    """Each one's first seat, places and minimum; then each seat's hospital and applicant."""

    start: Ints
    places: Ints
    minimum: Ints
    of_seat: Ints
    applicant: Ints
    both_chosen: bool


class _Facts(NamedTuple):
    """What has been deduced.

    Attributes:
        remains: For each wish, whether it may still be granted.
        takers: For each seat, the number of remaining wishes that have it.
        counts: For each seat, whether it counts.
        fits_one: For each hospital, the first seat that it need not grant.
        fits_two: The first at which it may have fewer than two places left.
        full_above: The first that it is full above.
        unread: For each applicant, whether anything has changed that bears on them.
        untallied: The same for each hospital.
    """

    remains: Flags
    takers: Ints
    counts: Flags
    fits_one: Ints
    fits_two: Ints
    full_above: Ints
    unread: Flags
    untallied: Flags


class Case(NamedTuple):
    """Some of a market's stable matchings: those that agree with the splits made so far."""

    wishes: Wishes
    hospitals: _Hospitals
    facts: _Facts

    @classmethod
    def whole(cls, market: CouplesMarket) -> "Case":
        """Start with all of them."""
        wishes, right = wishes_of(market), market.two_sided.right
        start, seats = right.lists.start, len(right.mirror)
        applicant, both = market.applicant_of[right.lists.choice], market.stability == "both-chosen"
        takers = np.bincount(wishes.seats[wishes.seats != NO_SEAT], minlength=seats)
        facts = _Facts(
            remains=np.ones(len(wishes.rank), np.bool_),
            takers=takers.astype(np.int32),
            counts=np.zeros(seats, np.bool_),
            fits_one=start[:-1].copy(),
            fits_two=start[:-1].copy(),
            full_above=start[1:].copy(),
            unread=np.ones(len(wishes.start) - 1, np.bool_),
            untallied=np.ones(len(right), np.bool_),
        )
        hospitals = _Hospitals(
            start, right.capacity, right.minimum, right.lists.owner, applicant, both
        )
        return cls(wishes, hospitals, facts)

    def where(self, applicant: int, top: int, *, has_one: bool) -> "Case":
        """Return the part in which an applicant has, or has not, one of their first choices."""
        facts = copy.deepcopy(self.facts)
        for row in range(self.wishes.start[applicant], self.wishes.start[applicant + 1]):
            if facts.remains[row] and (int(self.wishes.rank[row]) < top) != has_one:
                _strike.interpreted(self.wishes, self.hospitals, facts, row)
        facts.unread[applicant] = True
        return self._replace(facts=facts)

    def is_empty(self) -> bool:
        """Deduce all that follows, and say whether no matching is left."""
        while self.facts.unread.any() or self.facts.untallied.any():
            if not _deduce(*self):
                return True
        hospitals = self.hospitals
        in_play = hospitals.of_seat[self.facts.takers > 0]
        return bool(
            (np.bincount(in_play, minlength=len(hospitals.places)) < hospitals.minimum).any()
        )


@mp.kernel
def _deduce(wishes: Wishes, hospitals: _Hospitals, facts: _Facts) -> bool:
    """Go once over whatever has changed. Return False if an applicant has no wish left."""
    for hospital in np.flatnonzero(facts.untallied):
        facts.untallied[hospital] = False
        _tally(hospitals, facts, int(hospital))
    for applicant in np.flatnonzero(facts.unread):
        facts.unread[applicant] = False
        if not _read(wishes, hospitals, facts, int(applicant)):
            return False
    return True


@mp.kernel
def _tally(hospitals: _Hospitals, facts: _Facts, hospital: int) -> None:
    """Move a hospital's three marks, and note whose seats they pass."""
    places, in_play, counted = hospitals.places[hospital], 0, 0
    for seat in range(hospitals.start[hospital], facts.full_above[hospital]):
        if counted >= places:
            _close(hospitals, facts, seat)
            break
        counted += int(facts.counts[seat])
    for seat in range(hospitals.start[hospital], hospitals.start[hospital + 1]):
        if in_play >= places:
            break
        if seat == facts.fits_one[hospital]:
            facts.fits_one[hospital] += 1
            facts.unread[hospitals.applicant[seat]] = True
        if seat == facts.fits_two[hospital] and in_play + 2 <= places:
            facts.fits_two[hospital] += 1
            facts.unread[hospitals.applicant[seat]] = True
        in_play += int(facts.takers[seat] > 0)


@mp.kernel
def _close(hospitals: _Hospitals, facts: _Facts, seat: int) -> None:
    """Record that a hospital is full above a seat."""
    hospital = hospitals.of_seat[seat]
    while facts.full_above[hospital] > seat:
        facts.full_above[hospital] -= 1
        facts.unread[hospitals.applicant[facts.full_above[hospital]]] = True


@mp.kernel
def _read(wishes: Wishes, hospitals: _Hospitals, facts: _Facts, applicant: int) -> bool:
    """Strike out what an applicant cannot have, and say whether anything remains."""
    begin, end = wishes.start[applicant], wishes.start[applicant + 1]
    assured = begin
    while not _must_grant(wishes, hospitals, facts, assured):  # The wish for nothing ends this.
        assured += 1
    best, remaining = end, 0
    for row in range(begin, end):
        if facts.remains[row] and (row > assured or _is_shut_out(wishes, hospitals, facts, row)):
            _strike(wishes, hospitals, facts, row)
        if facts.remains[row]:
            best, remaining = min(best, row), remaining + 1
    if remaining == 0:
        return False
    for row in range(begin, best + 1):
        for half in range(2):
            seat, rest = wishes.seats[row, half], wishes.seats[row, 1 - half]
            if seat == NO_SEAT:
                continue
            decisive = not wishes.one_hospital[row] and _fits(hospitals, facts, rest)
            if row < best and decisive:
                _close(hospitals, facts, seat)
            elif row == best and (decisive or facts.takers[seat] == remaining):
                facts.untallied[hospitals.of_seat[seat]] |= not facts.counts[seat]
                facts.counts[seat] = True
    return True


@mp.kernel
def _fits(hospitals: _Hospitals, facts: _Facts, seat: int) -> bool:
    return bool(seat == NO_SEAT or seat < facts.fits_one[hospitals.of_seat[seat]])


@mp.kernel
def _must_grant(wishes: Wishes, hospitals: _Hospitals, facts: _Facts, row: int) -> bool:
    one, other = wishes.seats[row, 0], wishes.seats[row, 1]
    if not (_fits(hospitals, facts, one) and _fits(hospitals, facts, other)):
        return False
    if not wishes.one_hospital[row]:
        return True
    higher, lower, fits_two = min(one, other), max(one, other), facts.fits_two
    if hospitals.both_chosen:
        # If the higher partner's seat is in play, the lower one fits with a place kept for it.
        return bool(facts.takers[higher] > 0 or lower < fits_two[hospitals.of_seat[one]])
    return bool(higher < fits_two[hospitals.of_seat[one]])


@mp.kernel
def _is_shut_out(wishes: Wishes, hospitals: _Hospitals, facts: _Facts, row: int) -> bool:
    for half in range(2):
        seat = wishes.seats[row, half]
        if seat != NO_SEAT and seat >= facts.full_above[hospitals.of_seat[seat]]:
            return True
    return False


@mp.kernel
def _strike(wishes: Wishes, hospitals: _Hospitals, facts: _Facts, row: int) -> None:
    facts.remains[row] = False
    for half in range(2):
        seat = wishes.seats[row, half]
        if seat != NO_SEAT:
            facts.takers[seat] -= 1
            facts.untallied[hospitals.of_seat[seat]] |= facts.takers[seat] == 0
