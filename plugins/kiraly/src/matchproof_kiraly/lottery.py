"""Whether a matching is the one that the draw gives, and what settled each tie in it."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, tie_story
from matchproof_kiraly.replay import Phase, replay

_BONUS = "The tie went by the bonus, which favours those who would otherwise be left unmatched."


def check(result: mp.Result, options: Any, run: mp.Run, *, both_sides: bool) -> mp.Verdict | None:
    """Make the proposals again in the order drawn, and compare."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.TwoSided)
    assert isinstance(pairs, Pairs)
    if "ties" not in market.traits or options.ties == "order":
        return None
    due = _pairs(market, replay(market, options.ties, run, both_sides=both_sides)[-1])
    if np.array_equal(due.entries, pairs.entries):
        return mp.verified(f"Every tie went as the bonuses and the draw with seed {run.seed} say.")
    missing = sorted(set(due.groups()) - set(pairs.groups()))
    return mp.refuted(f"The draw with seed {run.seed} gives another matching.", missing)


def cause(
    result: mp.Result, options: Any, run: mp.Run, *, both_sides: bool
) -> Callable[[str, str, str], str | None]:
    """Tell a tie that a bonus settled from one that the draw did."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.TwoSided)
    assert isinstance(pairs, Pairs)
    if "ties" in market.traits:
        phases = replay(market, options.ties, run, both_sides=both_sides)
        if np.array_equal(_pairs(market, phases[-1]).entries, pairs.entries):
            return _Causes(result, pairs, phases)
    return lambda role, name, other: tie_story(result, name, None)


def _pairs(market: mp.TwoSided, phase: Phase) -> Pairs:
    proposers = np.flatnonzero(phase.partner >= 0)
    ends = proposers, phase.partner[proposers]
    return Pairs(market, *(ends if phase.role == "left" else ends[::-1]))


class _Causes:
    """Says why a chooser holds rivals whom it ranks level with someone who would rather have it."""

    def __init__(self, result: mp.Result, pairs: Pairs, phases: list[Phase]) -> None:
        self.result, self.sides = result, pairs.market.sides
        self.phases = {phase.role: phase for phase in phases}
        self.worst_rank: dict[str, Ints] = {}
        self.worst_held: dict[str, dict[int, list[int]]] = {}
        for role, side in self.sides.items():
            held, holders = pairs.held(role), pairs.holders(role)
            worst = self.worst_rank[role] = np.full(len(side), -1, np.int32)
            np.maximum.at(worst, holders, side.lists.rank[held])
            last = held[side.lists.rank[held] == worst[holders]]
            worst[pairs.loads(role) < side.capacity] = np.iinfo(np.int32).max
            self.worst_held[role] = defaultdict(list)
            for entry in last.tolist():
                self.worst_held[role][side.lists.owner[entry]].append(side.lists.choice[entry])

    def __call__(self, role: str, name: str, other: str) -> str:
        side = self.sides[role]
        loser, chooser = side.names.number(name), side.others.number(other)
        rivals = self.worst_held[_opposite(role)][chooser]
        # Those who never propose have no bonus: the chooser just went down its list as drawn.
        if (phase := self.phases.get(role)) is not None:
            rivals = [each for each in rivals if phase.bonus[each] <= phase.bonus[loser]]
            if not phase.bonus[loser]:
                rivals = [each for each in rivals if not self._needs(role, each, chooser)]
            if not rivals:
                return _BONUS
        tickets = self.result.tickets
        last = max((side.names[each] for each in rivals), key=lambda each: tickets.get(each, ""))
        return tie_story(self.result, name, last)

    def _needs(self, role: str, rival: int, chooser: int) -> bool:
        """Say whether a rival has no chance elsewhere, and so would come back with the bonus."""
        if self.phases[role].partner[rival] != chooser:
            return False
        side, theirs = self.sides[role], self.sides[_opposite(role)]
        cutoff = self.worst_rank[_opposite(role)]
        entries = side.lists.entries(rival)
        listed = side.lists.choice[entries]
        outranked = theirs.lists.rank[side.mirror[entries]] > cutoff[listed]
        return bool((outranked | (listed == chooser)).all())


def _opposite(role: str) -> str:
    return "right" if role == "left" else "left"
