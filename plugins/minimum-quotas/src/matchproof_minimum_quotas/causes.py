"""Why a resident lost a tie, or blocks: a minimum, wherever one decided."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs, blocking_pairs, tie_story
from matchproof_digraphs import components
from matchproof_minimum_quotas import lottery
from matchproof_minimum_quotas.claims import missing_partners


class Minimums:
    """The causes in a result of `quotas-repair` or `quotas-min-blocking`.

    A minimum decided if no matching that meets the minimums has the pair, whatever the draw. It
    also did if the stable matching misses them, and the resident lost the place, or their turn for
    it, in the moves that followed.
    """

    def __init__(self, result: mp.Result, options: Any, run: mp.Run) -> None:
        self.market, self.pairs = lottery.subject(result)
        self.rule, self.run = options.ties, run
        self.place, self.load = self.pairs.to_dict(), self.pairs.loads("right")

    def __call__(self, role: str, name: str, other: str) -> str | None:
        """Return a sentence for one agent, on the pair that it would form with another."""
        resident, hospital = (name, other) if role == "left" else (other, name)
        left, right = self.market.ends
        number = left.names.number(resident)
        entries = left.lists.entries(number)
        entry = entries[left.lists.choice[entries].tolist().index(right.names.number(hospital))]
        possible = self._possible[entry]
        if possible and (resident, hospital) not in self._lost_in_moves:
            return None
        # A hospital does not learn where a resident is.
        if role == "left" and (own := self.place.get(resident)) is not None:
            at = right.names.number(own)
            if self.load[at] <= right.minimum[at]:
                # Under rules, the minimum seen here is less any fixed pairs, so it is not quoted.
                fewest = "" if self.market.rules.worked_in else f" of {right.minimum[at]}"
                return f"With that move, {own} would fall below its minimum{fewest}."
        if possible:
            return "That comes of the moves that were made to meet the minimums."
        return "Matching them would leave someone else below a minimum."

    @functools.cached_property
    def _possible(self) -> Flags:
        """Flag the unmatched entries that some matching which meets the minimums holds.

        Those lie on a cycle that joins and parts pairs in turn. It may pass through a hub, which
        gives and takes what the limits leave free.
        """
        left, right = self.market.ends
        hub, placed = len(left) + len(right), self.pairs.loads("left")
        resident, hospital = left.lists.owner, len(left) + left.lists.choice
        held = np.zeros(len(resident), np.bool_)
        held[self.pairs.entries] = True
        from_hub = np.flatnonzero(np.append(placed == 0, self.load > right.minimum))
        to_hub = np.flatnonzero(np.append(placed > left.minimum, self.load < right.capacity))
        tail = [np.where(held, hospital, resident), np.full(len(from_hub), hub), to_hub]
        head = [np.where(held, resident, hospital), from_hub, np.full(len(to_hub), hub)]
        label = components(hub + 1, np.concatenate(tail), np.concatenate(head), "strong")
        possible: Flags = label[resident] == label[hospital]
        return possible

    @functools.cached_property
    def _lost_in_moves(self) -> set[tuple[str, ...]]:
        """The pairs that block under the draw, or that a resident passed in being moved down."""
        stable = lottery.drawn_stable(self.market, self.rule, self.run)
        if not missing_partners(stable):
            return set()
        drawn, lists = stable.market, stable.market.ends[0].lists
        pairs = Pairs(drawn, self.pairs.first, self.pairs.second)
        before, after = lists.start[1:].copy(), lists.start[1:].copy()
        before[stable.first], after[pairs.first] = stable.entries, pairs.entries
        entry = np.arange(len(lists.choice))
        passed = (before[lists.owner] <= entry) & (entry < after[lists.owner])
        lost = Pairs(drawn, lists.owner[passed], lists.choice[passed])
        return {*lost.groups(), *blocking_pairs(drawn, pairs).groups()}


def of_picks(
    result: mp.Result, options: object, run: mp.Run
) -> Callable[[str, str, str], str | None]:
    """Give the causes in `quotas-master-lists`. All list every place, so no minimum wins a tie."""
    market, pairs = lottery.subject(result)
    residents, hospitals = market.roles.values()
    blocking = set(blocking_pairs(market, pairs).groups())
    last = None
    if result.verdicts.get("lottery") == "verified":
        last = lottery.last_picks(market, pairs, np.argsort(run.by_ticket(residents)))

    def cause(role: str, name: str, other: str) -> str | None:
        if role != "left" or (name, other) in blocking:
            return None
        winner = None if last is None else residents[last[hospitals.number(other)]]
        return tie_story(result, name, winner)

    return cause
