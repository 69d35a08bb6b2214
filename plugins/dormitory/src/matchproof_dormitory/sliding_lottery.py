"""Whether an assignment is the one that sliding makes from a draw.

A bed that was declined leaves no trace in the assignment, so the offers are worked out again, from
the method's definition. Time O(n log n) for each dormitory.
"""

from collections import Counter
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs
from matchproof.wording import listing
from matchproof_dormitory import office
from matchproof_dormitory.draws import Draw
from matchproof_dormitory.model import Housing
from matchproof_dormitory.records import TieRule


def check(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check the merit line and the winner of every tie."""
    housing, pairs = result.instance, result.matching
    assert isinstance(housing, Housing)
    assert isinstance(pairs, Pairs)
    if options.ties == "order" or (options.ties != "tickets" and "ties" not in housing.traits):
        return None
    return SlidingDraw(housing, pairs, options.ties, run).verdict(result, run)


def remarks(result: mp.Result) -> list[str]:
    """Say where names settled the order of the ladder."""
    assert isinstance(result.instance, Housing)
    assert result.solver is not None
    level = _equally_popular(_first_choices(result.instance))
    if not level or result.solver["options"].get("ties") == "tickets":
        return []
    return [
        f"Dormitories with as many first choices went on the ladder in order of name: "
        f"{listing(level)}. Give a ladder, or draw them with ties=tickets."
    ]


class SlidingDraw(Draw):
    """The offers that the method makes.

    Attributes:
        step: Each dormitory's place on the ladder.
        joins: The step at which each student starts to ask.
        offer: The dormitory that offers each student a bed, or -1.
        last_taken: The last student to whom each section makes an offer.
    """

    claim = "eligible-by-merit"

    def __init__(self, housing: Housing, pairs: Pairs, rule: TieRule, run: mp.Run) -> None:
        super().__init__(housing, pairs, rule, run)
        ladder, lists = _ladder(housing, rule, run), housing.market.left.lists
        self.step = np.argsort(housing.market.right.names.numbers(ladder))
        self.joins = np.full(len(self.names), len(ladder))
        firsts = np.flatnonzero(lists.rank == 0)
        np.minimum.at(self.joins, lists.owner[firsts], self.step[lists.choice[firsts]])
        self.considered = np.zeros(len(self.names), np.bool_)
        self.offer = np.full(len(self.names), -1, np.int32)
        self.last_taken: dict[int, int] = {}
        by_merit = np.argsort(self.turn)
        for pool, beds in enumerate(housing.pool_beds.tolist()):
            queue = by_merit[(housing.applying & (housing.pool == pool))[by_merit]]
            self.considered[queue[:beds]] = True
        unplaced = np.lexsort((self.lot, housing.credit_rank))
        unplaced = unplaced[self.considered[unplaced]]
        for name in ladder:
            self._make_offers(name, unplaced)
            unplaced = unplaced[self.offer[unplaced] < 0]

    def fault(self) -> mp.Verdict | None:
        """Check that each applicant has the bed offered, unless it is off their list."""
        lists, places = self.housing.market.left.lists, self.housing.market.right.names
        due, given = np.full((2, len(self.names)), -1, np.int32)
        accepted = lists.owner[lists.choice == self.offer[lists.owner]]
        due[accepted] = self.offer[accepted]
        given[self.pairs.first] = self.pairs.second
        if not len(wrong := np.flatnonzero(self.housing.applying & (due != given))):
            return None
        name, bed = self.names[wrong[0]], due[wrong[0]]
        outcome = "no bed" if bed < 0 else f"a bed in {places[bed]}"
        return mp.refuted(f"It gives {name} {outcome}.", [[name]])

    def passed_by(self, student: int, section: int) -> bool:
        """Say whether the section is above the student's first choice, or below their offer."""
        step, offer = self.step[section // self.housing.beds.shape[1]], self.offer[student]
        return bool(step < self.joins[student] or (offer >= 0 and step > self.step[offer]))

    def last_winner(self, student: int, section: int) -> int | None:
        """Return the last to have an offer there, if the student asked and had none."""
        return None if self.passed_by(student, section) else self.last_taken.get(section)

    def _make_offers(self, name: str, by_credit: Any) -> None:
        """Offer a dormitory's beds to the best of those who have slid as far, in each pool."""
        housing, dormitory = self.housing, self.housing.market.right.names.number(name)
        tier = housing.tiers_at(dormitory)
        arrived = by_credit[self.joins[by_credit] <= self.step[dormitory]]
        welcome = arrived[tier[arrived] != office.EXCLUDED]
        line = welcome[np.argsort(tier[welcome], kind="stable")]
        for pool, beds in enumerate(housing.beds[dormitory, :-1].tolist()):
            taken = line[housing.pool[line] == pool][:beds]
            self.offer[taken] = dormitory
            if len(taken):
                self.last_taken[dormitory * housing.beds.shape[1] + pool] = int(taken[-1])


def _ladder(housing: Housing, rule: TieRule, run: mp.Run) -> list[str]:
    """Name the dormitories of the policy's ladder, and then the rest by first choices."""
    firsts = _first_choices(housing)
    drawn = rule == "tickets" and _equally_popular(firsts)
    lot = dict(zip(firsts, run.tickets(firsts) if drawn else firsts, strict=True))
    return [*housing.policy.ladder, *sorted(firsts, key=lambda name: (-firsts[name], lot[name]))]


def _first_choices(housing: Housing) -> dict[str, int]:
    """Count the students who put each dormitory first, for those that are not on the ladder."""
    names, stated = housing.market.right.names, housing.stated.left.stated
    tally = Counter(stated.choice[stated.rank == 0].tolist())
    fixed = set(housing.policy.ladder)
    return {name: tally[number] for number, name in enumerate(names) if name not in fixed}


def _equally_popular(firsts: dict[str, int]) -> list[str]:
    times = Counter(firsts.values())
    return sorted(name for name, number in firsts.items() if times[number] > 1)
