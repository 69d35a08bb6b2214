"""What each resident and hospital received, and why nothing better.

A resident learns where they and their partner stood with a hospital, and the cutoff there. They are
not told who holds a place. A hospital is not told how anyone ranked it against others.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof.wording import count, listing
from matchproof_couples.blocks import blocking_wishes
from matchproof_couples.choices import NONE
from matchproof_couples.model import CouplesMarket
from matchproof_couples.placement import Placement, what, who
from matchproof_couples.wishes import NO_SEAT, granted, wishes_of

_UNSTABLE = "This is a blocking pair: the matching is not stable."


class Explainer:
    """Prepares a result in O(m) time, and then explains each agent in the time of its list."""

    def __init__(self, result: mp.Result) -> None:
        assert isinstance(result.instance, CouplesMarket)
        assert isinstance(result.matching, Placement)
        self.market, pairs = result.instance, result.matching.pairs
        self.table, self.has = wishes_of(self.market), granted(self.market, pairs)
        self.held, self.load = self._seats(self.has), pairs.loads("right")
        self.wished = self._seats(np.arange(len(self.table.rank)) < self.has[self.table.applicant])
        blocking = blocking_wishes(self.market, self.has)
        self.contested, self.blocking = self._seats(blocking), set(blocking.tolist())
        self.cutoff = np.full(len(self.load), NO_SEAT)
        np.maximum.at(self.cutoff, pairs.second, pairs.held("right"))

    def _seats(self, rows: Ints | Flags) -> Flags:
        """Flag the seats of some wishes. NO_SEAT falls on a spare last flag."""
        flags = np.zeros(len(self.market.two_sided.right.mirror) + 1, np.bool_)
        flags[self.table.seats[rows]] = True
        return flags

    def __call__(self, role: str, name: str) -> list[str]:
        """Give the outcome, and then a line for each thing better."""
        if role == "hospitals":
            return self._hospital(self.market.hospitals.number(name))
        return self._applicant(int(self.market.applicant_of[self.market.residents.number(name)]))

    def _applicant(self, applicant: int) -> list[str]:
        market, chosen = self.market, int(self.has[applicant])
        wishes, rank = market.wishes(applicant), int(self.table.rank[chosen])
        names, is_single = who(market, applicant), applicant < market.singles
        if rank < len(wishes):
            got = what(market, applicant, wishes[rank])
            outcome = f"is matched to {got}" if is_single else f"have, as a couple, {got}"
            lines = [f"{names} {outcome} (choice {rank + 1})."]
        else:
            outcome = "is unplaced" if is_single else "are both unplaced"
            lines = [f"{names} {outcome}{'' if wishes else ', and listed nothing'}."]
        left, seats = market.two_sided.left, {}
        for member in market.members(applicant):
            for entry in left.lists.entries(member):
                seats[member, int(left.lists.choice[entry])] = int(left.mirror[entry])
        better = range(self.table.start[applicant], chosen)
        blocks = {int(self.table.rank[choice]) for choice in better if choice in self.blocking}
        for at, posts in enumerate(wishes[:rank]):
            asked = zip(market.members(applicant), posts, strict=True)
            halves = [(*half, seats.get(half)) for half in asked if half[1] != NONE]
            reason = f"it would be granted. {_UNSTABLE}" if at in blocks else self._refusal(halves)
            lines.append(f"Choice {at + 1}, {what(market, applicant, posts)}: {reason}")
        return lines

    def _refusal(self, halves: list[tuple[int, int, int | None]]) -> str:
        """Say why a choice is not open, from each partner's hospital and seat."""
        reasons = []
        for resident, hospital, seat in halves:
            name, post = self.market.residents[resident], self.market.hospitals[hospital]
            places = int(self.market.two_sided.right.capacity[hospital])
            begin, end = self.market.two_sided.right.lists.start[hospital : hospital + 2].tolist()
            if seat is None:
                reasons.append(f"{name} is not on the list of {post}.")
            elif places == 0:
                reasons.append(f"{post} has no places.")
            elif self.load[hospital] == places and seat > self.cutoff[hospital]:
                reasons.append(
                    f"{post} is full, with {count(places, 'place')}. The cutoff was position "
                    f"{self.cutoff[hospital] - begin + 1:,} of {count(end - begin, 'applicant')}, "
                    f"and {name} stood at {seat - begin + 1:,}."
                )
        return " ".join(dict.fromkeys(reasons)) or (
            f"{post} could take one of them, but has no second place that is free or held by "
            "someone whom it would give up for them."
        )

    def _hospital(self, hospital: int) -> list[str]:
        market, right = self.market, self.market.two_sided.right
        seats, places = right.lists.entries(hospital), int(right.capacity[hospital])
        seat_of = {int(right.lists.choice[seat]): seat for seat in seats}
        roster = [
            f"{market.residents[resident]} (choice {right.stated_rank[seat] + 1})"
            for resident, seat in seat_of.items()
            if self.held[seat]
        ]
        taken = listing(roster, most=len(roster)) or "nobody"
        lines = [f"{market.hospitals[hospital]} has {count(places, 'place')}, and takes {taken}."]
        stated = right.stated.choice[right.stated.entries(hospital)].tolist()
        if self.load[hospital] == places:
            stated = stated[: right.stated_rank[self.cutoff[hospital]] if places else 0]
        for rank, resident in enumerate(stated, 1):
            seat = seat_of.get(resident)
            if seat is None or not self.held[seat]:
                lines.append(f"Choice {rank}, {market.residents[resident]}: {self._absence(seat)}")
        return lines

    def _absence(self, seat: int | None) -> str:
        if seat is None:
            return "did not list it."
        if self.contested[seat]:
            return f"would come, and would be taken. {_UNSTABLE}"
        if self.market.two_sided.right.lists.choice[seat] < self.market.singles:
            return "has a post that they prefer."
        if self.wished[seat]:
            return "would come, but only with a post for their partner that cannot be had as well."
        return (
            "is in a couple that prefers what it has to any pair with this post that it can have."
        )
