"""A good first matching, quickly: deferred acceptance within the limits, then blocking pairs met.

Nothing here is exact. Teams come in the order that the seed drew, and every budget is a count of
steps, so the clock can end the work early but never changes its course.
"""

from collections import Counter, deque
from collections.abc import Iterable

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof_exact.program import Amounts
from matchproof_exact.two_sided_allocation import Allocation
from matchproof_exact.two_sided_bookings import Bookings

_PATIENCE = 12  # Rounds that may pass with no fewer blocking pairs.
_REPEATS = 4  # How often one round may form the same booking. Blocking pairs can go in a cycle.
_CLOSED_AT_ONCE = 8  # One in this many of the rows that are too small is closed in each round.


def deferred_acceptance(bookings: Bookings, run: mp.Run) -> Flags:
    """Let teams propose down their lists. No count passes its most, but a least may be missed."""
    allocation = Allocation(bookings, proposing=True)
    untried = [deque(own) for own in bookings.of_team]
    shut = {booking for booking, forbidden in enumerate(bookings.forbidden) if forbidden}
    _propose(allocation, range(len(untried)), untried, shut, run)

    # Close the emptiest of the rows that need more or none, and let their teams propose again.
    while run.seconds_left > 0:
        closing = _too_small(allocation)
        if not closing:
            break
        for booking, terms in enumerate(bookings.terms):
            if any(bookings.row_of[counter] in closing for counter in terms):
                shut.add(booking)
        turned_out = [booking for booking in allocation.held() if booking in shut]
        for booking in turned_out:
            allocation.release(booking)
        _propose(allocation, [bookings.team[each] for each in turned_out], untried, shut, run)
    return allocation.matched()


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


def settled(bookings: Bookings, matched: Flags, run: mp.Run) -> Flags:
    """Form blocking pairs in a feasible matching, and return the least blocked one on the way."""
    allocation = Allocation(bookings, bookings.among(matched))
    fewest = len(matched) + 1
    rounds_left = _PATIENCE
    while rounds_left and run.seconds_left > 0:
        blocking = allocation.blocking()
        pairs = sum(len(bookings.entries[booking]) for booking in blocking)
        rounds_left -= 1
        if pairs < fewest:
            fewest = pairs
            matched = allocation.matched()
            rounds_left = _PATIENCE
            run.progress(f"blocking pairs {pairs:,}")
        if not _satisfy(allocation, blocking, run):
            break
    return matched


def _propose(
    allocation: Allocation,
    teams: Iterable[int],
    untried: list[deque[int]],
    shut: set[int],
    run: mp.Run,
) -> None:
    bookings = allocation.bookings
    waiting = deque(teams)
    while waiting and run.seconds_left > 0:
        team = waiting.popleft()
        while untried[team] and len(allocation.of_team[team]) < bookings.team_capacity[team]:
            booking = untried[team].popleft()
            ended = None if booking in shut else next(allocation.ways(booking), None)
            if ended is None:
                continue
            for other in ended:
                allocation.release(other)
                waiting.appendleft(bookings.team[other])
            allocation.hold(booking)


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


def _satisfy(allocation: Allocation, blocking: list[int], run: mp.Run) -> bool:
    """Form each booking that still blocks, and follow up on it. Say whether any was formed."""
    bookings = allocation.bookings
    formed: Counter[int] = Counter()
    # Each item offers some bookings, of which the first that blocks is formed.
    offers = deque([booking] for booking in blocking)
    while offers and run.seconds_left > 0:
        for booking in offers.popleft():
            if bookings.forbidden[booking] or formed[booking] == _REPEATS:
                continue
            ways = allocation.ways(booking)
            ended = next((way for way in ways if allocation.keeps_minimums(booking, way)), None)
            if ended is None:
                continue

            # Whoever is displaced looks elsewhere, and a seat that is given up is offered again.
            for other in ended:
                allocation.release(other)
                if bookings.team[other] == bookings.team[booking]:
                    offers.append(bookings.at_place[bookings.place[other]])
                else:
                    offers.appendleft(bookings.of_team[bookings.team[other]])
            allocation.hold(booking)
            formed[booking] += 1
            break
    return bool(formed)
