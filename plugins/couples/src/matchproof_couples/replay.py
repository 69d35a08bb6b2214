"""The heuristic's moves made again, for the checker of the lottery. The solvers use none of this.

Where several matchings are stable, only the order of the moves tells which one a draw leads to.
This follows the rules in the docstring of `roth_peranson`, in plain Python and within a budget.
"""

import bisect
from collections import Counter

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof_couples.blocks import blocking_wishes
from matchproof_couples.model import CouplesMarket
from matchproof_couples.wishes import NO_SEAT, wishes_of

_MOST_LOOKS = 400_000  # At whether a wish is open.
_SET_ASIDE_AT, _FAILURES_ALLOWED = 4, 3


class TooLongError(Exception):
    """The replay is past its budget."""


def replay(market: CouplesMarket, attempts: int, hospital_order: Ints, run: mp.Run) -> Ints:
    """Return each applicant's row. A couple deals with its two hospitals in the order given."""
    applicants = range(market.singles, market.singles + market.couples)
    couples = sorted(applicants, key=lambda each: min(market.residents.at(_members(market, each))))
    match, best = _Match(market, hospital_order), None

    def let_in(entrants: list[int]) -> tuple[Ints, Ints]:
        for at in run.rng.permutation(len(entrants)) if len(entrants) > 1 else range(len(entrants)):
            match.enter(entrants[at])
        has = np.array(match.has, np.int32)
        return has, wishes_of(market).applicant[blocking_wishes(market, has)]

    for _ in range(attempts):
        match.start_with_singles()
        entrants, failures, fewest = couples, 0, None
        while failures < _FAILURES_ALLOWED:
            has, blockers = let_in(entrants)
            if not len(blockers):
                return has
            failures = 0 if fewest is None or len(blockers) < fewest else failures + 1
            fewest = len(blockers) if failures == 0 else fewest
            if best is None or len(blockers) < best[0]:
                best = len(blockers), has
            unsettled = set(blockers.tolist())
            entrants = [couple for couple in couples if couple in unsettled]
    assert best is not None
    return best[1]


def _members(market: CouplesMarket, applicant: int) -> Ints:
    return np.array(market.members(applicant), np.int32)


class _Match:
    """A matching under way, with the displaced and the vacancies that are still to be seen to."""

    def __init__(self, market: CouplesMarket, hospital_order: Ints) -> None:
        wishes, right = wishes_of(market), market.two_sided.right
        self.singles, self.both_chosen = market.singles, market.stability == "both-chosen"
        self.start, self.owner = wishes.start.tolist(), wishes.applicant.tolist()
        self.seat_start, self.places = right.lists.start.tolist(), right.capacity.tolist()
        self.hospital = right.lists.owner.tolist()
        self.applicant = market.applicant_of[right.lists.choice].tolist()
        turn = np.argsort(hospital_order)[right.lists.owner].tolist()
        self.seats = [
            sorted((seat for seat in row if seat != NO_SEAT), key=lambda seat: (turn[seat], seat))
            for row in wishes.seats.tolist()
        ]
        self.shared: list[list[int]] = [[] for _ in self.places]
        for row in sorted(np.flatnonzero(wishes.one_hospital).tolist(), key=self.seats.__getitem__):
            self.shared[self.hospital[self.seats[row][0]]].append(row)
        self.looks = 0

    def start_with_singles(self) -> None:
        self.has: list[int] = [end - 1 for end in self.start[1:]]
        self.rosters: list[list[int]] = [[] for _ in self.places]
        # A hospital is open to the seats before this one.
        self.unoffered = [self.seat_start[at + (n > 0)] for at, n in enumerate(self.places)]
        self.displaced: list[int] = []  # The rows that they lost.
        self.vacancies: dict[int, None] = {}
        self.entered: set[int] = set()
        self.times: dict[int, int] = {}
        self.times_in_chain: Counter[int] = Counter()
        for single in range(self.singles):
            self.enter(single)

    def enter(self, applicant: int) -> None:
        """Let an applicant in, or in again, and follow the chain to its end."""
        self.entered.add(applicant)
        self.times_in_chain.clear()
        for row in range(self.start[applicant], self.start[applicant + 1]):
            self.times.pop(row, None)
        self._apply(self.start[applicant])
        while self.displaced or self.vacancies:
            if self.displaced:
                self._apply(self.displaced.pop())
            elif (called := self._call(next(reversed(self.vacancies)))) is None:
                self.vacancies.popitem()
            elif called in self.entered:
                self._apply(self.start[called])

    def _call(self, hospital: int) -> int | None:
        """Return who is next on a hospital's list, or else a couple who could now both come."""
        seat = self.unoffered[hospital]
        if self._free(hospital) > 0 and seat < self.seat_start[hospital + 1]:
            self.unoffered[hospital] += 1
            return int(self.applicant[seat])
        for row in self.shared[hospital]:
            couple: int = self.owner[row]
            if couple in self.entered and row < self.has[couple] and self._is_open(row):
                return couple
        return None

    def _apply(self, first: int) -> None:
        applicant = self.owner[first]
        row = next(filter(self._is_open, range(first, self.has[applicant])), None)
        if row is None:
            return
        self._leave(applicant)
        self.has[applicant] = row
        if applicant >= self.singles:
            self.times_in_chain[row] += 1
            self.times[row] = self.times_in_chain[row]
        for seat in self.seats[row]:
            bisect.insort(self.rosters[self.hospital[seat]], seat)
        for hospital in map(self.hospital.__getitem__, self.seats[row]):
            roster = self.rosters[hospital]
            while self._free(hospital) < 0:
                holders = map(self.applicant.__getitem__, reversed(roster))
                worst = next(each for each in holders if each != applicant)
                self.displaced.append(self.has[worst])
                self._leave(worst)
            if self._free(hospital) == 0:
                self.unoffered[hospital] = roster[-1] + 1

    def _leave(self, applicant: int) -> None:
        for seat in self.seats[self.has[applicant]]:
            hospital = self.hospital[seat]
            self.rosters[hospital].remove(seat)
            if self._free(hospital) > 0:
                self.vacancies.setdefault(hospital)
        self.has[applicant] = self.start[applicant + 1] - 1

    def _is_open(self, row: int) -> bool:
        self.looks += 1
        if self.looks > _MOST_LOOKS:
            raise TooLongError
        seats = self.seats[row]
        if any(seat >= self.unoffered[self.hospital[seat]] for seat in seats):
            return False
        if self.times.get(row, 0) >= _SET_ASIDE_AT:
            return False
        hospital = self.hospital[seats[0]]
        if len(seats) == 1 or hospital != self.hospital[seats[1]]:
            return True
        judged, roster = seats[1] if self.both_chosen else seats[0], self.rosters[hospital]
        ahead = sum(seat < judged and seat != seats[0] for seat in roster)
        return bool(ahead + 2 <= self.places[hospital])

    def _free(self, hospital: int) -> int:
        return int(self.places[hospital]) - len(self.rosters[hospital])
