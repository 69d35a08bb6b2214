"""The checker's own search, for claims that nothing exists and that come with no proof.

It holds for lists with ties. A case is a set of wishes that remain. A seat is *in play* while a
remaining wish has it, and its *rivals* are the other seats in play that its hospital likes as well
or better. In any matching of a case:

- a hospital holds no more than its places, and no fewer than its minimum.

And in any stable one:

- An applicant does as well as a wish that must be granted, since each seat has too few rivals.
- If one seat alone can stand in the way of a wish, and the applicant gets nothing as good, then its
  hospital is full with none whom it likes less.
- A seat *counts* if it is held or its hospital is full in that way. Once as many count as there are
  places, nobody whom the hospital likes less is held.

A case in which these leave a choice is split. The search gives up after a fixed amount of work.
"""

import numpy as np

from matchproof.problems import Flags, Ints
from matchproof_couples.model import CouplesMarket
from matchproof_couples.wishes import NO_SEAT, wishes_of

_MOST_WORK = 20_000_000  # In wishes looked at.
_WORK_OF_A_PASS = 4_000  # Beyond the wishes themselves.


def exists(market: CouplesMarket, *, stable: bool) -> bool | None:
    """Say whether any matching is feasible, or stable too. None if the work runs out first."""
    search = _Search(market, stable)
    wishes = search.wishes
    cases = [np.ones(len(wishes.rank), np.bool_)]
    work = 0
    while cases:
        work += len(wishes.rank) + _WORK_OF_A_PASS
        if work > _MOST_WORK:
            return None
        remains = cases.pop()
        narrowed = search.narrowed(remains)
        if narrowed is None:
            continue
        if not np.array_equal(narrowed, remains):
            cases.append(narrowed)
            continue

        # Split on the best wish of a couple, since couples are what makes cycles.
        left = np.bincount(wishes.applicant[remains], minlength=len(wishes.start) - 1)
        undecided = np.flatnonzero(left > 1)
        if not len(undecided):
            return True
        begin, end = wishes.start[undecided[-1] : undecided[-1] + 2]
        best = begin + int(np.argmax(remains[begin:end]))
        has_not, has = remains, remains.copy()
        has_not[best] = False
        has[best + 1 : end] = False
        cases += [has_not, has]
    return False


class _Search:
    """The deductions. Arrays by seat have a spare last item, for NO_SEAT."""

    def __init__(self, market: CouplesMarket, stable: bool) -> None:
        self.wishes = wishes_of(market)
        self.stable = stable
        self.both_chosen = market.stability == "both-chosen"
        self.right = market.two_sided.right
        self.hospital = self.right.lists.owner
        self.applicant = market.applicant_of[self.right.lists.choice]

    def narrowed(self, remains: Flags) -> Flags | None:
        """Apply each deduction once. Return None if the case has no matching left."""
        wishes, right = self.wishes, self.right
        left = np.bincount(wishes.applicant[remains], minlength=len(wishes.start) - 1)
        taken = wishes.seats[remains]
        takers = np.bincount(taken[taken != NO_SEAT], minlength=len(self.hospital))
        in_play, surely_held = takers > 0, takers == left[self.applicant]
        if (left == 0).any() or (self._by_hospital(in_play) < right.minimum).any():
            return None
        free = right.capacity - self._by_hospital(surely_held)
        if (free < 0).any():
            return None
        shut = np.append((free[self.hospital] == 0) & ~surely_held, False)
        if self.stable:
            # The least room at a seat is what its rivals leave.
            room = right.capacity[self.hospital] - self._as_good(in_play) + in_play
            room = np.append(room, 1)
            assured = self._best_rank(self._must_grant(room, in_play))
            shut[:-1] |= self._outranked(remains, room > 0, surely_held)
            remains = remains & (wishes.rank <= assured[wishes.applicant])
        kept: Flags = remains & ~shut[wishes.seats].any(axis=1)
        return kept

    def _must_grant(self, room: Ints, in_play: Flags) -> Flags:
        wishes, last_tied = self.wishes, self.wishes.last_tied
        granted: Flags = np.minimum(*room[wishes.seats].T) > 0
        shared = wishes.seats[wishes.one_hospital]
        higher, lower = shared.min(axis=1), shared.max(axis=1)
        # Two places are needed at one partner's seat, and the other partner is no rival for them.
        judged, other = (lower, higher) if self.both_chosen else (higher, lower)
        counted = in_play[other] & (other <= last_tied[judged])
        granted[wishes.one_hospital] &= room[judged] + counted >= 2
        return granted

    def _outranked(self, remains: Flags, fits: Flags, surely_held: Flags) -> Flags:
        """Flag the seats that their hospitals are too full to hold."""
        wishes = self.wishes
        best = self._best_rank(remains)[wishes.applicant]
        at_best = remains & (wishes.rank == best)
        sole_best = at_best & (np.bincount(wishes.applicant, at_best)[wishes.applicant] == 1)
        decisive = fits[wishes.seats[:, ::-1]] & ~wishes.one_hospital[:, np.newaxis]
        decisive &= wishes.seats != NO_SEAT
        refused = wishes.seats[decisive & (wishes.rank < best)[:, np.newaxis]]
        counts = surely_held.copy()
        counts[wishes.seats[decisive & sole_best[:, np.newaxis]]] = True

        # A hospital is full down to a seat that it refused, or at which enough count.
        filled = np.flatnonzero(self._as_good(counts) >= self.right.capacity[self.hospital])
        full_at = np.append(refused, filled).astype(np.int32)
        line = self.right.lists.start[1:].copy()
        np.minimum.at(line, self.hospital[full_at], wishes.last_tied[full_at])
        outranked: Flags = np.arange(len(counts)) > line[self.hospital]
        outranked[refused] = True
        return outranked

    def _best_rank(self, flagged: Flags) -> Ints:
        """Return each applicant's best rank among some wishes, of which each has at least one."""
        ranks = np.where(flagged, self.wishes.rank, np.iinfo(np.int32).max)
        best: Ints = np.minimum.reduceat(ranks, self.wishes.start[:-1])
        return best

    def _as_good(self, flagged: Flags) -> Ints:
        """For each seat, count the flagged ones that its hospital likes as well or better."""
        before = np.append(0, np.cumsum(flagged))
        first = self.right.lists.start[self.hospital]
        counts: Ints = before[self.wishes.last_tied + 1] - before[first]
        return counts

    def _by_hospital(self, flagged: Flags) -> Ints:
        counts = np.bincount(self.hospital[flagged], minlength=len(self.right))
        return counts.astype(np.int32)
