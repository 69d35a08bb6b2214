"""What is done when the heuristic leaves blocking pairs.

1. The rules of `exclusions` decide whatever all stable matchings share. In a large market that is
   nearly everything but the couples that cycle, and those whom they move.
2. A few splits into cases, near each such couple, may prove that no matching is stable.
3. CP-SAT looks for a stable matching among the choices that are left.
4. CP-SAT lowers the count within ever larger neighbourhoods of the blocking pairs.
5. CP-SAT minimises the count over the whole market, if it is small enough.

With ties, the first two steps do not hold, and are left out. The third comes after the fourth, and
moves as few as it can, so that the draw stands wherever it does no harm.

Budgets are of work rather than of time, so a run that ends by itself always gives the same answer.
"""

import math

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof.wording import count
from matchproof_couples import exact_model, exclusions
from matchproof_couples.claims import Splits
from matchproof_couples.model import CouplesMarket
from matchproof_couples.neighbourhoods import Chains
from matchproof_couples.options import MOST_CHOICES, MOST_SPLITS
from matchproof_couples.roth_peranson import Outcome
from matchproof_couples.stability import blocking

_FEW_CHOICES = 20_000
_NEIGHBOURHOODS = {40: 0.1, 200: 0.3, 1_000: 1.0}  # Applicants, and deterministic seconds.
_BRIEF_EFFORT, _LONG_EFFORT = 2.0, 10.0
# Couples to start from, and splits for each.
_SHORT_PROOFS, _LONG_PROOFS = (20, 8), (3, MOST_SPLITS)
_NEAR = 200


def always_finds_fewest(market: CouplesMarket) -> bool:
    """Say, from the lengths of its lists alone, whether a market is sure to get the last step."""
    listed = market.two_sided.left.lists.start[market.singles] + len(market.joint.posts)
    return bool(listed + market.singles + market.couples <= MOST_CHOICES)


@attrs.define
class Fallback:
    """A search in progress.

    Attributes:
        best: The matching with the fewest blocking pairs so far.
        bound: The fewest that any matching can have, by a proof or by CP-SAT's word.
        proof: The splits that show no matching to be stable, if any were found.
    """

    market: CouplesMarket
    run: mp.Run
    best: Outcome
    bound: int = 0
    proof: Splits | None = None

    @property
    def is_optimal(self) -> bool:
        """Whether the best matching meets the bound."""
        return len(self.best.blocking) <= self.bound

    def search(self, *, fewest: bool, briefly: bool = False) -> None:
        """Find a stable matching or rule one out. With `fewest`, go on to minimise.

        With `briefly`, stop before the searches of the whole market that have no budget.
        """

        def wanted() -> bool:
            return not (self.is_optimal or self._out_of_time() or (self.bound and not fewest))

        choices = self.market.choices
        if not wanted():
            return
        known = self._exclude()
        undecided = int(np.count_nonzero(known.possible)) - len(self.best.chosen)
        too_many = not fewest and not briefly and undecided > MOST_CHOICES
        if wanted() and too_many and not choices.tied:
            raise _past_the_limit(undecided)
        if wanted() and not self.bound and undecided <= _FEW_CHOICES and not choices.tied:
            self._find_stable(known, _BRIEF_EFFORT)
        for size, effort in _NEIGHBOURHOODS.items():
            if wanted() and size < len(self.best.chosen):
                self._repair(size, effort)
        if briefly:
            return
        if wanted() and not self.bound and undecided <= _FEW_CHOICES and choices.tied:
            self._find_stable(known, _BRIEF_EFFORT, near=self.best.chosen)
        if wanted() and too_many:
            raise _past_the_limit(undecided)
        whole = fewest and len(choices.owner) <= MOST_CHOICES
        if wanted() and not self.bound and undecided <= MOST_CHOICES:
            self._find_stable(known, _LONG_EFFORT if whole else math.inf)
        if wanted() and whole:
            found = self._minimise(np.ones(len(choices.owner), np.bool_), self.run, math.inf)
            self.bound = max(self.bound, found.bound or 0)

    def _exclude(self) -> exclusions.Knowledge:
        known = exclusions.nothing_known(self.market.choices)
        if self.market.choices.tied:
            return known
        self._report("excluding choices")
        if exclusions.contradicted(self.market.choices, known, self._out_of_time):
            self.proof, self.bound = [], 1
        else:
            self._prove(known, *_SHORT_PROOFS)
        return known

    def _prove(self, known: exclusions.Knowledge, starts: int, most: int) -> None:
        choices = self.market.choices
        if choices.tied:
            return
        chains, undecided = Chains(choices, self.best.chosen), self._undecided(known)
        rest = np.flatnonzero(undecided)[::-1].tolist()
        for culprit in self._culprits()[:starts]:
            if self.proof is None and not self._out_of_time():
                near = [each for each in chains.around(culprit, _NEAR) if undecided[each]]
                self.proof = self._split(known, near + rest, most)
        self.bound = max(self.bound, int(self.proof is not None))

    def _split(self, known: exclusions.Knowledge, order: list[int], most: int) -> Splits | None:
        """Split on whether the first undecided applicant has their best possible choice."""
        market, choices, cases = self.market, self.market.choices, [known]
        splits: Splits = []
        while cases:
            if exclusions.contradicted(choices, case := cases.pop(), self._out_of_time):
                continue
            for applicant in order:
                begin, end = choices.start[applicant : applicant + 2]
                if len(left := np.flatnonzero(case.possible[begin:end])) > 1:
                    break
            else:
                return None
            if len(splits) == most or self._out_of_time():
                return None
            top = int(choices.rank[begin + left[0]]) + 1
            splits.append((market.residents[market.members(applicant)[0]], top))
            cases += exclusions.split(choices, case, applicant, top)
        return splits

    def _find_stable(
        self, known: exclusions.Knowledge, effort: float, near: Ints | None = None
    ) -> None:
        self._report(f"searching {count(int(self._undecided(known).sum()), 'undecided applicant')}")
        found = exact_model.find_stable(self.market.choices, known.possible, self.run, effort, near)
        self._consider(found)
        if found.chosen is None and found.finished:
            self.bound = 1
            self._prove(known, *_LONG_PROOFS)

    def _repair(self, size: int, effort: float) -> None:
        choices, chains = self.market.choices, None
        for culprit in self._culprits():
            if self.is_optimal or self._out_of_time():
                return
            if culprit not in choices.owner[self.best.blocking]:
                continue
            self._report(f"rearranging {size:,} applicants at a time")
            if chains is None or chains.chosen is not self.best.chosen:
                chains = Chains(choices, self.best.chosen)
            freed = np.zeros(len(self.best.chosen), np.bool_)
            freed[chains.around(culprit, size)] = True
            allowed = freed[choices.owner]
            allowed[self.best.chosen] = True
            if np.count_nonzero(allowed) - len(freed) <= MOST_CHOICES:
                self._minimise(allowed, _Quiet(self.run), effort)

    def _minimise(self, allowed: Flags, run: mp.Run, effort: float) -> exact_model.Found:
        span = self.bound, len(self.best.blocking)
        found = exact_model.find_fewest(
            self.market.choices, allowed, self.best.chosen, span, run, effort
        )
        self._consider(found)
        return found

    def _consider(self, found: exact_model.Found) -> None:
        if found.chosen is not None:
            blocks = blocking(self.market.choices, found.chosen)
            if len(blocks) < len(self.best.blocking):
                self.best = Outcome(found.chosen, blocks)

    def _culprits(self) -> list[int]:
        culprits: list[int] = np.unique(self.market.choices.owner[self.best.blocking]).tolist()
        return culprits

    def _undecided(self, known: exclusions.Knowledge) -> Flags:
        owners = self.market.choices.owner[known.possible]
        return np.bincount(owners, minlength=len(self.best.chosen)) > 1

    def _out_of_time(self) -> bool:
        return self.run.seconds_left <= 0

    def _report(self, doing: str) -> None:
        self.run.progress(
            f"blocking pairs {len(self.best.blocking):,}, bound {self.bound}: {doing}"
        )


def _past_the_limit(undecided: int) -> mp.InputError:
    return mp.InputError(
        f"the heuristic found no stable matching, and {undecided:,} choices are left to "
        f"search, where the limit is {MOST_CHOICES:,}. Use couples-min-blocking."
    )


class _Quiet(mp.Run):
    """A run's clock without its progress line, on which a neighbourhood's bound would mislead."""

    def __init__(self, run: mp.Run) -> None:
        super().__init__()
        self._run = run

    @property
    def seconds_left(self) -> float:
        return self._run.seconds_left
