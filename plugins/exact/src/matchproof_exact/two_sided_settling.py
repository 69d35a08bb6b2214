"""Fewer blocking pairs, quickly, by forming them and following up on whoever is displaced.

Under rules, forming blocking pairs can go round in cycles, and no stable matching need exist. So
this first forms all of them for as long as that helps. It then tries the rest one at a time, and
undoes each trial that leaves more. Every budget is a count of steps, so the clock can end the work
early but never changes its course.
"""

from collections import Counter, deque

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof_exact.two_sided_allocation import Allocation
from matchproof_exact.two_sided_bookings import Bookings

_PATIENCE = 4  # Rounds over all the blocking pairs that may pass with no gain.
_TRIALS_EACH = 25  # Trials that may pass with no gain, for each booking that still blocks.
_MOST_TRIALS = 300
_FOLLOW_UPS = 4  # Rounds in one trial, over the pairs that it has made block.
_REPEATS = 3  # How often one round may form the same booking.


def settled(bookings: Bookings, matched: Flags, run: mp.Run) -> Flags:
    """Return a feasible matching with no more blocking pairs than a given one."""
    walk = _Walk(bookings, matched, run)

    idle = 0
    while idle < _PATIENCE and run.seconds_left > 0 and walk.form(walk.blocking, _REPEATS):
        idle = 0 if walk.record() else idle + 1
    walk.go_back()

    idle = 0
    while idle < min(_TRIALS_EACH * len(walk.blocking), _MOST_TRIALS) and run.seconds_left > 0:
        idle = 0 if walk.trial() else idle + 1
    return walk.best


class _Walk:
    """A matching that changes, and the best one that it has been.

    Attributes:
        blocking: The bookings that block it now.
        best: The matching with the fewest blocking pairs so far, and then the most pairs.
    """

    def __init__(self, bookings: Bookings, matched: Flags, run: mp.Run) -> None:
        self.bookings = bookings
        self.run = run
        self.allocation = Allocation(bookings, bookings.among(matched))
        self.blocking = self.allocation.blocking()
        self.best = matched
        self._best_blocking = self.blocking
        self._best_score = self._score()

    def trial(self) -> bool:
        """Form one blocking pair and those that follow from it. Say whether that was a gain."""
        tolerated = set(self.blocking)
        chosen = [self.blocking[self.run.rng.randint(len(self.blocking))]]
        repeats = 1 + self.run.rng.randint(_REPEATS)
        gained = False
        for _ in range(_FOLLOW_UPS):
            if not self.form(chosen, repeats):
                break
            gained |= self.record()
            chosen = [booking for booking in self.blocking if booking not in tolerated]
        self.go_back()
        return gained

    def record(self) -> bool:
        """Keep the matching if it is as good as the best. Say whether it is better."""
        score = self._score()
        better = score < self._best_score
        if score <= self._best_score:
            self.best = self.allocation.matched()
            self._best_blocking = self.blocking
            self._best_score = score
        if better:
            self.run.progress(f"blocking pairs {score[0]:,}")
        return better

    def go_back(self) -> None:
        """Return to the best matching."""
        now = self.allocation.matched()
        for booking in self.bookings.among(now & ~self.best):
            self.allocation.release(booking)
        for booking in self.bookings.among(self.best & ~now):
            self.allocation.hold(booking)
        self.blocking = self._best_blocking

    def form(self, blocking: list[int], repeats: int) -> bool:
        """Form each of some bookings that still blocks, and follow up. Say whether any was."""
        bookings = self.bookings
        formed: Counter[int] = Counter()
        # Each offer is of some bookings, of which the first that blocks is formed.
        offers = deque([booking] for booking in blocking)
        while offers and self.run.seconds_left > 0:
            for booking in offers.popleft():
                ended = None if formed[booking] == repeats else self._way(booking)
                if ended is None:
                    continue

                # Whoever is displaced looks elsewhere, and a seat given up is offered again.
                for other in ended:
                    self.allocation.release(other)
                    if bookings.team[other] == bookings.team[booking]:
                        offers.append(bookings.at_place[bookings.place[other]])
                    else:
                        offers.appendleft(bookings.of_team[bookings.team[other]])
                self.allocation.hold(booking)
                formed[booking] += 1
                break
        if formed:
            self.blocking = self.allocation.blocking()
        return bool(formed)

    def _way(self, booking: int) -> list[int] | None:
        """Return a way to form a booking that leaves the matching feasible."""
        if not self.bookings.forbidden[booking]:
            for ended in self.allocation.ways(booking):
                if self.allocation.keeps_minimums(booking, ended):
                    return ended
        return None

    def _score(self) -> tuple[int, int]:
        pairs = sum(len(self.bookings.entries[booking]) for booking in self.blocking)
        return pairs, -int(np.count_nonzero(self.allocation.matched()))
