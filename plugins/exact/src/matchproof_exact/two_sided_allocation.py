"""A matching that changes one booking at a time, and the solver's own test of what blocks it."""

import bisect
from collections.abc import Iterable, Iterator

import numpy as np

from matchproof.problems import Flags, Pairs, find_blocking
from matchproof_exact.two_sided_bookings import Bookings


class Allocation:
    """The bookings that are held, with every load and count.

    Args:
        bookings: The market.
        held: The bookings to begin with.
        proposing: Whether it serves deferred acceptance, which breaks the places' ties and heeds
            upper bounds alone.

    Attributes:
        of_team: The bookings that each team holds.
        count: Each counter's total, and each row's.
    """

    def __init__(
        self, bookings: Bookings, held: Iterable[int] = (), *, proposing: bool = False
    ) -> None:
        self.bookings = bookings
        self.of_team: list[list[int]] = [[] for _ in bookings.of_team]
        self.count = [0] * len(bookings.row_of)
        self._proposing = proposing
        self._best, self._worst = bookings.standings(ties_broken=proposing)
        self._room: list[int] = bookings.market.right.capacity.tolist()
        self._spare: list[int] = (-bookings.market.right.minimum).tolist()
        self._holders: list[list[int]] = [[] for _ in bookings.at_place]
        self._matched = np.zeros(len(bookings.of_entry), np.bool_)
        for booking in held:
            self.hold(booking)

    def held(self) -> list[int]:
        """Return the bookings that are held."""
        return [booking for own in self.of_team for booking in own]

    def matched(self) -> Flags:
        """Flag the candidate pairs that are matched."""
        return self._matched.copy()

    def hold(self, booking: int) -> None:
        """Add a booking."""
        self.of_team[self.bookings.team[booking]].append(booking)
        holders = self._holders[self.bookings.place[booking]]
        bisect.insort(holders, booking, key=self._best.__getitem__)
        self._tally(booking, 1)

    def release(self, booking: int) -> None:
        """Take a booking away."""
        self.of_team[self.bookings.team[booking]].remove(booking)
        self._holders[self.bookings.place[booking]].remove(booking)
        self._tally(booking, -1)

    def promote(self, team: int) -> None:
        """While proposing, let a team that holds nothing win its ties against the unpromoted."""
        for booking in self.bookings.of_team[team]:
            self._best[booking] -= len(self.bookings.of_entry)
            self._worst[booking] -= len(self.bookings.of_entry)

    def blocking(self) -> list[int]:
        """Return the bookings that block. Each counts as one pair for each of its members."""
        market = self.bookings.market
        lists = market.left.lists
        matched = self._matched
        willing = find_blocking(market, Pairs(market, lists.owner[matched], lists.choice[matched]))
        candidates = self.bookings.among(market.matched(willing.entries))
        return [booking for booking in candidates if next(self.ways(booking), None) is not None]

    def ways(self, booking: int) -> Iterator[list[int]]:
        """Yield the bookings that end, for each way to form one that keeps the rules."""
        bookings = self.bookings
        team = bookings.team[booking]
        own = self.of_team[team]
        if booking in own:
            return
        if len(own) < bookings.team_capacity[team]:
            yield from self._ways_in(booking, [])
        for other in own:
            if bookings.prefers(booking, other):
                yield from self._ways_in(booking, [other])

    def keeps_minimums(self, booking: int, ended: list[int]) -> bool:
        """Say whether a way to form a booking leaves everyone with their minimum."""
        bookings = self.bookings
        for other in ended:
            team = bookings.team[other]
            lost = len(bookings.entries[other])
            if team != bookings.team[booking]:
                if len(self.of_team[team]) <= bookings.team_minimum[team]:
                    return False
                lost -= len(bookings.entries[booking])
            if lost > self._spare[bookings.place[other]]:
                return False
        return True

    def _ways_in(self, booking: int, given_up: list[int]) -> Iterator[list[int]]:
        """Yield the ways in which the place could take a team that gives up this, or nothing."""
        bookings = self.bookings
        place = bookings.place[booking]
        needed = len(bookings.entries[booking]) - self._room[place]
        holders = self._holders[place]
        standing = self._worst[booking]
        if needed > 0 and (not holders or self._best[holders[-1]] <= standing):
            return

        broken = self._broken_row(booking, given_up)
        if broken is None and needed <= 0:
            yield given_up

        # Try the holders from the worst up. One can help only if it counts in the broken row.
        for holder in reversed(holders):
            if self._best[holder] <= standing:
                break
            if len(bookings.entries[holder]) < needed:
                continue
            terms = bookings.terms[holder]
            if broken is None or broken in map(bookings.row_of.__getitem__, terms):
                ended = [*given_up, holder]
                if self._broken_row(booking, ended) is None:
                    yield ended

    def _broken_row(self, booking: int, ended: list[int]) -> int | None:
        """Return a row that a move would take further outside its bounds."""
        bookings = self.bookings
        by_counter = dict(bookings.terms[booking])
        for other in ended:
            for counter, weight in bookings.terms[other].items():
                by_counter[counter] = by_counter.get(counter, 0) - weight

        by_row: dict[int, int] = {}
        for counter, change in by_counter.items():
            row = bookings.row_of[counter]
            by_row[row] = by_row.get(row, 0) + self._row_change(counter, change)

        for row, change in by_row.items():
            before = self.count[row]
            if self._proposing:
                if change > 0 and before + change > bookings.most[row]:
                    return row
            elif change and bookings.excess(row, before + change) > bookings.excess(row, before):
                return row
        return None

    def _row_change(self, counter: int, change: int) -> int:
        """Return what a change to a counter does to its row. A kind counts once, if present."""
        if self.bookings.row_of[counter] == counter:
            return change
        before = self.count[counter]
        return int(before + change > 0) - int(before > 0)

    def _tally(self, booking: int, sign: int) -> None:
        bookings = self.bookings
        for entry in bookings.entries[booking]:
            self._matched[entry] = sign > 0
        size = sign * len(bookings.entries[booking])
        self._room[bookings.place[booking]] -= size
        self._spare[bookings.place[booking]] += size
        for counter, weight in bookings.terms[booking].items():
            row = bookings.row_of[counter]
            self.count[row] += self._row_change(counter, sign * weight)
            if row != counter:
                self.count[counter] += sign * weight
