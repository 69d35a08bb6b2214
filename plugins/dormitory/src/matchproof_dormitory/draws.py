"""The draw, worked out again for the checkers, and what the two methods' checks share."""

import abc
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof_dormitory.claims import Occupancy, in_pool
from matchproof_dormitory.model import Housing
from matchproof_dormitory.records import TieRule


class Draw(abc.ABC):
    """An assignment, set against the order in which a rule settles ties.

    Attributes:
        claim: The method's claim, whose witness lists the refugees.
        lot: Each student's place in the draw for who is considered. The lower wins a tie.
        turn: Each student's place in the order of merit, with equals by lot.
        considered: Flags the applicants whom the method considers, given that order.
    """

    claim: ClassVar[str]
    considered: Flags

    def __init__(self, housing: Housing, pairs: Pairs, rule: TieRule, run: mp.Run) -> None:
        self.housing, self.pairs, self.names = housing, pairs, housing.market.left.names
        self.lot = _lots(housing, rule, run)
        self.turn = _places(np.lexsort((self.lot, housing.merit_rank)))

    @abc.abstractmethod
    def fault(self) -> mp.Verdict | None:
        """Refute an assignment that the method would not make with these lots."""

    @abc.abstractmethod
    def last_winner(self, student: int, section: int) -> int | None:
        """Return the last whom a full section took, if it turned this student down for them."""

    def passed_by(self, student: int, section: int) -> bool:
        """Say whether the method never let a student ask for a section that they listed."""
        return False

    def last_considered(self, pool: int) -> int | None:
        """Return the student at a pool's merit line."""
        members = np.flatnonzero(self.considered & (self.housing.pool == pool))
        return int(members[self.turn[members].argmax()]) if len(members) else None

    def verdict(self, result: mp.Result, run: mp.Run) -> mp.Verdict | None:
        """Hold the beds, and then the list of refugees, to the draw. None if there was none."""
        if not run.drew:
            return None
        if fault := self.fault() or self._wrong_refugee(result):
            reason = f"The draw with seed {run.seed} gives another outcome. {fault.reason}"
            return mp.refuted(reason, fault.counterexample)
        return mp.verified(
            f"Every tie, for who is considered and for who goes where, went as the draw with "
            f"seed {run.seed} says."
        )

    def _wrong_refugee(self, result: mp.Result) -> mp.Verdict | None:
        finding = next((each for each in result.certificate if each.claim == self.claim), None)
        if finding is None or finding.verdict != "verified" or finding.witness is None:
            return None
        due = self.housing.named(self.considered & (self.pairs.loads("left") == 0))
        if not (wrong := set(due).symmetric_difference(finding.witness)):
            return None
        name = min(wrong)
        side = "above" if name in due else "below"
        return mp.refuted(f"It puts {name} {side} the merit line.", [[name]])


def last_admitted(housing: Housing, pairs: Pairs, tickets: Mapping[str, str]) -> dict[str, str]:
    """Return the ticket of the last whom each full dormitory took: by priority, then ticket.

    With pools, each share has its own, under a name such as `East for women`.
    """
    students, dormitories = housing.market.ends
    full = Occupancy.of(housing, pairs).load == housing.beds.ravel()
    entries = pairs.held("right")[housing.applying[pairs.first]]
    entries = entries[full[housing.section[entries]]]
    theirs = [tickets[name] for name in students.names.at(dormitories.lists.choice[entries])]
    sections, ranks = housing.section[entries].tolist(), dormitories.lists.rank[entries].tolist()
    rows = sorted(zip(sections, ranks, theirs, strict=True))
    last = {section: ticket for section, _, ticket in rows}
    return {section_name(housing, section): ticket for section, ticket in last.items()}


def section_name(housing: Housing, section: int) -> str:
    """Write `East`, or `East for women`."""
    dormitory, pool = divmod(section, len(housing.pools) + 1)
    return housing.market.right.names[dormitory] + in_pool(housing, pool)


def _lots(housing: Housing, rule: TieRule, run: mp.Run) -> Ints:
    names = housing.market.left.names
    if rule == "order" or "ties" not in housing.traits:
        return np.arange(len(names), dtype=np.int32)
    if rule == "tickets":
        return _places(run.by_ticket(names))
    return _places(run.rng.permutation(len(names)))[_places(names.alphabetical)]


def _places(order: Any) -> Ints:
    """Return each item's place in an order."""
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return places
