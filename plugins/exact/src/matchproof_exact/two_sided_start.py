"""A first matching: deferred acceptance within the limits.

Teams propose in the order that the seed drew, which also breaks the places' ties.
"""

from collections import deque
from collections.abc import Iterable

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof_exact.program import Amounts
from matchproof_exact.two_sided_allocation import Allocation
from matchproof_exact.two_sided_bookings import Bookings

_CLOSED_AT_ONCE = 8  # One in this many of the rows that are too small is closed in each round.


def deferred_acceptance(bookings: Bookings, run: mp.Run) -> Flags:
    """Let teams propose down their lists. No count passes its most, but a least may be missed."""
    matched = _Proposals(bookings, run, second_chance=False).outcome()
    if not bookings.market.right.lists.has_ties:
        return matched
    # As in Király's algorithm, whoever is left out tries again and then wins ties. That overrides
    # the draw, so it stands only if it places more.
    promoted = _Proposals(bookings, run, second_chance=True).outcome()
    return promoted if promoted.sum() > matched.sum() else matched


def likely_blocking(market: mp.TwoSided, matched: Flags) -> Amounts:
    """Give each pair a cost, for a search of matchings near this one that few pairs block.

    Someone who holds a pair no longer blocks with the places that they like no better. So a pair
    earns a credit for each of those that would take them, and a smaller one if it is held now.
    """
    lists = market.left.lists
    standing = market.right.lists.rank[market.left.mirror]
    worst = np.full(len(market.right), -1)
    np.maximum.at(worst, lists.choice[matched], standing[matched])
    has_room = np.bincount(lists.choice[matched], minlength=len(worst)) < market.right.capacity
    welcome = matched | has_room[lists.choice] | (standing < worst[lists.choice])
    so_far = np.concatenate([[0], np.cumsum(welcome)])
    from_here_down = so_far[lists.start[lists.owner + 1]] - so_far[:-1]
    costs: Amounts = -(4 * from_here_down + 2 + matched)
    return costs


class _Proposals:
    """One run of deferred acceptance."""

    def __init__(self, bookings: Bookings, run: mp.Run, *, second_chance: bool) -> None:
        self.bookings = bookings
        self.run = run
        self.allocation = Allocation(bookings, proposing=True)
        self.untried = [deque(own) for own in bookings.of_team]
        self.may_retry = [second_chance] * len(bookings.of_team)
        self.shut = {booking for booking, forbidden in enumerate(bookings.forbidden) if forbidden}

    def outcome(self) -> Flags:
        """Run it to the end, or to the time limit."""
        bookings = self.bookings
        self._propose(range(len(bookings.of_team)))

        # Close the emptiest of the rows that need more or none, and let their teams go on.
        while self.run.seconds_left > 0:
            closing = _too_small(self.allocation)
            if not closing:
                break
            for booking, terms in enumerate(bookings.terms):
                if any(bookings.row_of[counter] in closing for counter in terms):
                    self.shut.add(booking)
            turned_out = [booking for booking in self.allocation.held() if booking in self.shut]
            for booking in turned_out:
                self.allocation.release(booking)
            self._propose(bookings.team[booking] for booking in turned_out)
        return self.allocation.matched()

    def _propose(self, teams: Iterable[int]) -> None:
        bookings = self.bookings
        allocation = self.allocation
        waiting = deque(teams)
        while waiting and self.run.seconds_left > 0:
            team = waiting.popleft()
            held = allocation.of_team[team]
            while self.untried[team] and len(held) < bookings.team_capacity[team]:
                booking = self.untried[team].popleft()
                ended = None if booking in self.shut else next(allocation.ways(booking), None)
                if ended is None:
                    continue
                for other in ended:
                    allocation.release(other)
                    waiting.appendleft(bookings.team[other])
                allocation.hold(booking)

            if not held and self.may_retry[team]:
                self.may_retry[team] = False
                self.untried[team].extend(bookings.of_team[team])
                allocation.promote(team)
                waiting.append(team)


def _too_small(allocation: Allocation) -> set[int]:
    """Return the next rows to close, of those that hold some but fewer than their least."""
    bookings = allocation.bookings
    count = allocation.count
    rows = [
        row
        for row, least in enumerate(bookings.least)
        if bookings.or_none[row] and 0 < count[row] < least
    ]
    # Rows are numbered by name, so equals go by the first booking in them, which the seed drew.
    first: dict[int, int] = {}
    for booking in allocation.held() if rows else ():
        for counter in bookings.terms[booking]:
            first.setdefault(bookings.row_of[counter], booking)
    rows.sort(key=lambda row: (count[row] / bookings.least[row], -first[row]))
    return set(rows[: 1 + len(rows) // _CLOSED_AT_ONCE])
