"""Whether an assignment is the one that DorAA makes from a draw. Nobody proposes. Time O(m log m).

With every tie settled, one assignment of each pool has all of these:

- Those considered are everyone or, if the beds are full, those down to the last who is housed.
- None of them blocks it.
- No ring of them can all move up and leave it stable.
- Without that last student, a bed would stay empty.

All stable assignments of the same students fill as many beds, and adding a student never fills
fewer. So the last condition says that the merit line could be no higher.
"""

import copy
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, any_cycle, as_drawn
from matchproof_dormitory.claims import Occupancy, blocking_entries
from matchproof_dormitory.draws import Draw
from matchproof_dormitory.model import Housing
from matchproof_dormitory.records import TieRule


def check(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check the merit line and the winner of every tie."""
    housing, pairs = result.instance, result.matching
    assert isinstance(housing, Housing)
    assert isinstance(pairs, Pairs)
    if "ties" not in housing.traits or options.ties == "order":
        return None
    return DoraaDraw(housing, pairs, options.ties, run).verdict(result, run)


class DoraaDraw(Draw):
    """Its `housing` and `pairs` have the lists as they were drawn."""

    claim = "quasi-stable"

    def __init__(self, housing: Housing, pairs: Pairs, rule: TieRule, run: mp.Run) -> None:
        super().__init__(copy.copy(housing), pairs, rule, run)
        # Ties lie within sections, so `section` holds for the drawn lists too.
        market = self.housing.market = as_drawn(housing.market, rule, run)
        self.pairs = Pairs(market, pairs.first, pairs.second)
        self.filled = Occupancy.of(self.housing, self.pairs)
        pools, housed = housing.pool, self.filled.housed
        self.full = np.bincount(pools[housed], minlength=len(housing.pools)) == housing.pool_beds
        line = np.where(self.full, -1, len(pools))
        np.maximum.at(line, pools[housed], self.turn[housed])
        self.considered = housing.applying & (self.turn <= line[pools])

    def fault(self) -> mp.Verdict | None:
        """Check the conditions in turn."""
        return self._blocked() or self._improvable() or self._line_too_low()

    def last_winner(self, student: int, section: int) -> int | None:
        """Return the section's lowest, if the student comes after them in its drawn list."""
        left, right = self.housing.market.ends
        theirs = left.mirror[left.lists.entries(student)]
        (standing,) = theirs[self.housing.section[theirs] == section]
        last = self.filled.last[section]
        return int(right.lists.choice[last]) if standing > last else None

    def _blocked(self) -> mp.Verdict | None:
        left = self.housing.market.left
        blocking = blocking_entries(self.housing, self.pairs, self.filled, ~self.considered)
        if not len(blocking):
            return None
        student = left.names[left.lists.owner[blocking[0]]]
        dormitory = left.others[left.lists.choice[blocking[0]]]
        reason = f"It puts {student} above the merit line, with a claim to a bed in {dormitory}."
        return mp.refuted(reason, [[student, dormitory]])

    def _improvable(self) -> mp.Verdict | None:
        """Point from each section, through the first who would move there, to where they are."""
        right, (seat, home) = self.housing.market.right, self._positions()
        keen = np.flatnonzero(right.mirror < seat[right.lists.choice])
        firsts = keen[np.diff(self.housing.section[keen], prepend=-1) > 0]
        taker, vacated = np.full((2, self.housing.beds.size), -1, np.int32)
        taker[self.housing.section[firsts]] = right.lists.choice[firsts]
        vacated[self.housing.section[firsts]] = home[right.lists.choice[firsts]]
        if not (ring := any_cycle(vacated)):
            return None
        movers = self.names.at(taker[ring])
        return mp.refuted(f"It gives {movers[0]} and others in a ring better beds.", [movers])

    def _line_too_low(self) -> mp.Verdict | None:
        """Take each full pool's last student away, and offer their bed to those who remain."""
        right, (seat, home) = self.housing.market.right, self._positions()
        start = np.searchsorted(self.housing.section, np.arange(self.housing.beds.size + 1))
        next_offer, end = start[:-1].astype(np.int32), start[1:].astype(np.int32)
        for pool in np.flatnonzero(self.full).tolist():
            if (last := self.last_considered(pool)) is None:
                continue
            seat[last] = 0
            lists = right.lists.choice, right.mirror
            if _refilled(int(home[last]), next_offer, end, *lists, seat, home):
                name = self.names[last]
                return mp.refuted(f"It fills every bed before the turn of {name}.", [[name]])
        return None

    def _positions(self) -> tuple[Ints, Ints]:
        """Return the entry before which each student would move, and their section or -1."""
        seat = self.housing.market.left.lists.start[1:].copy()
        seat[self.pairs.first] = self.pairs.entries
        seat[~self.considered] = 0
        home = np.full(len(seat), -1, np.int32)
        home[self.pairs.first] = self.housing.section[self.pairs.held("right")]
        return seat, home


@mp.kernel
def _refilled(
    section: int,
    next_offer: Ints,
    end: Ints,
    student_at: Ints,
    mirror: Ints,
    seat: Ints,
    home: Ints,
) -> bool:
    """Pass a vacancy from taker to taker, and say whether it ends with someone who had no bed."""
    while section >= 0 and next_offer[section] < end[section]:
        entry = next_offer[section]
        next_offer[section] += 1
        student = student_at[entry]
        if mirror[entry] < seat[student]:
            vacated = home[student]
            seat[student], home[student] = mirror[entry], section
            section = vacated
    return section < 0
