"""Finds a proof that no matching keeps a table: a sum of its rows, or cases that end in sums.

By Farkas's lemma, rows that cannot be kept even by fractions of pairs have multipliers under which
they demand more than the pairs can give. Where fractions would do, the proof splits into cases.
`conflict_claims` says what each step means.
"""

import math
from typing import Any, Literal, NamedTuple

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags
from matchproof_exact.conflict_engine import Model, Reals, whole_multipliers
from matchproof_exact.conflict_table import Multipliers, Table
from matchproof_exact.program import Amounts, Terms

_TOLERANCE = 1e-7


class Step(NamedTuple):
    """One step of a proof. A split is followed by the proofs of its two cases."""

    by: Literal["sum", "kinds", "pair", "none", "kind"]
    row: int | None = None
    pair: int | None = None
    multipliers: Multipliers | None = None

    def rows(self) -> list[int]:
        """Return the rows that it names."""
        return [row for row, _ in self.multipliers or ()] if self.row is None else [self.row]


@attrs.frozen(eq=False)
class _Case:
    """What is assumed so far: bounds on each pair and each row, and kinds that are present."""

    low: Flags
    high: Flags
    least: Amounts
    most: Amounts
    split: frozenset[int] = frozenset()  # The rows that are known to be empty or open.
    present: frozenset[int] = frozenset()


def proof(table: Table, run: mp.Run, most_steps: int, share: float = 1.0) -> list[Step] | None:
    """Return a proof of at most so many steps, or None if none is found."""
    prover = _Prover(table, run, share)
    everything = np.ones(table.pairs, np.bool_)
    waiting = [_Case(~everything, everything, *table.relaxed())]
    steps: list[Step] = []
    while waiting:
        found = prover.step(waiting.pop()) if len(steps) < most_steps else None
        if found is None:
            return None
        steps.append(found[0])
        waiting += reversed(found[1])
    return steps


class _Prover:
    """Closes a case, or chooses how to split it."""

    def __init__(self, table: Table, run: mp.Run, share: float) -> None:
        self.table = table
        self.run = run
        self.share = share
        self.row_of_kind, self.kinds = table.kinds()

    def step(self, case: _Case) -> tuple[Step, list[_Case]] | None:
        """Return the next step, with the cases that it leaves."""
        table = self.table
        crowded = self._impossible_kinds(case)
        if len(crowded):
            return Step("kinds", int(crowded[0])), []

        # Break the rows as little as possible in all. The duals show which are at fault.
        solved = self._least_breach(case, np.arange(len(table)), shared=False)
        if solved is None:
            return None
        values, multipliers = solved
        if not self._contradicts(case, multipliers):
            return self._split(case, values)

        # Those may be several conflicts. The worst breach being least singles one out.
        solved = self._least_breach(case, np.unique([row for row, _ in multipliers]), shared=True)
        if solved is not None and self._contradicts(case, solved[1]):
            multipliers = solved[1]
        common = math.gcd(*(multiplier for _, multiplier in multipliers))
        return Step("sum", multipliers=[(row, each // common) for row, each in multipliers]), []

    def _least_breach(
        self, case: _Case, rows: Amounts, *, shared: bool
    ) -> tuple[Reals, Multipliers] | None:
        """Solve the relaxation with slack: one for each bound, or one that all of them share."""
        model = Model()
        model.columns(self.table.pairs, lower=case.low, upper=case.high)
        slack = model.columns(int(shared), cost=1, upper=math.inf)
        with_least = rows[case.least[rows] > -NO_LIMIT]
        with_most = rows[case.most[rows] < NO_LIMIT]
        halves = (
            (with_least, 1, {"least": case.least[with_least]}),
            (with_most, -1, {"most": case.most[with_most]}),
        )
        for own, sign, bound in halves:
            half = self.table.only(own)
            if not shared:
                slack = model.columns(len(own), cost=1, upper=math.inf)
            eased = Terms.of(np.arange(len(own)), np.broadcast_to(slack, len(own)), sign)
            model.rows(len(own), half.terms, eased, **bound)

        outcome = model.solve(self.run, whole=False, share=self.share)
        if outcome.values is None or outcome.duals is None:
            return None
        # A dual on the wrong side of 0 is noise.
        signs = np.repeat([1, -1], [len(with_least), len(with_most)])
        duals = np.where(outcome.duals * signs > 0, outcome.duals, 0)
        heaviest = int(np.abs(self.table.terms.coefficient).max(initial=1))
        whole, _ = whole_multipliers(duals / (np.abs(duals).max(initial=0) or 1), heaviest)
        both = zip([*with_least.tolist(), *with_most.tolist()], whole, strict=True)
        return outcome.values[: self.table.pairs], [(row, each) for row, each in both if each]

    def _contradicts(self, case: _Case, multipliers: Multipliers) -> bool:
        demanded = sum(
            multiplier * int(case.least[row] if multiplier > 0 else case.most[row])
            for row, multiplier in multipliers
        )
        prices = self.table.priced(multipliers)
        return bool(demanded > prices[case.low | (case.high & (prices > 0))].sum())

    def _kinds_of(self, case: _Case) -> tuple[Flags, Flags]:
        """Flag the kinds that are surely present, and those that may be."""
        number = len(self.row_of_kind)
        sure = self.kinds.totals(case.low.astype(np.int64), number) > 0
        sure[list(case.present)] = True
        return sure, sure | (self.kinds.totals(case.high.astype(np.int64), number) > 0)

    def _impossible_kinds(self, case: _Case) -> Any:
        """Return the rows in which too many kinds are sure, or too few are possible."""
        table = self.table
        sure, possible = self._kinds_of(case)
        fewest = np.bincount(self.row_of_kind[sure], minlength=len(table))
        most = np.bincount(self.row_of_kind[possible], minlength=len(table))
        outside = np.maximum(fewest, table.least) > np.minimum(most, table.most)
        return np.flatnonzero(table.by_kind & outside & ~(table.or_none & (fewest == 0)))

    def _split(self, case: _Case, values: Reals) -> tuple[Step, list[_Case]] | None:
        """Choose two cases, in neither of which the relaxation's solution survives if possible."""
        table = self.table
        row, pair, weight = table.terms
        sums = np.bincount(row, weight * values[pair], len(table))
        outside = (sums < table.least - _TOLERANCE) | (sums > table.most + _TOLERANCE)
        between = table.or_none & ~table.by_kind & outside & (np.abs(sums) > _TOLERANCE)
        between[list(case.split)] = False
        if between.any():
            return self._by_none(case, int(between.argmax()))

        # A row that holds parts of too many kinds is split on the heaviest that is in doubt.
        mass = np.bincount(self.kinds.row, values[self.kinds.column], len(self.row_of_kind))
        held = mass > _TOLERANCE
        crowded = np.bincount(self.row_of_kind[held], minlength=len(table)) > table.most
        doubtful = held & crowded[self.row_of_kind] & ~self._kinds_of(case)[0]
        if doubtful.any():
            return self._by_kind(case, int(np.where(doubtful, mass, 0).argmax()))

        # Otherwise take the most fractional pair or, with none, a free one in a broken row.
        doubt = np.minimum(values, 1 - values)
        if not (doubt > _TOLERANCE).any():
            doubt = np.bincount(pair, table.broken(values > 0.5)[row], table.pairs)
        doubt = np.where(case.high & ~case.low, doubt, 0)
        if not (doubt > _TOLERANCE).any():
            return None
        chosen = int(doubt.argmax())
        unmatched = attrs.evolve(case, high=_with(case.high, chosen, False))
        matched = attrs.evolve(case, low=_with(case.low, chosen, True))
        return Step("pair", pair=chosen), [unmatched, matched]

    def _by_none(self, case: _Case, row: int) -> tuple[Step, list[_Case]]:
        cases = [
            attrs.evolve(
                case,
                least=_with(case.least, row, least),
                most=_with(case.most, row, most),
                split=case.split | {row},
            )
            for least, most in ((0, 0), (self.table.least[row], self.table.most[row]))
        ]
        return Step("none", row), cases

    def _by_kind(self, case: _Case, kind: int) -> tuple[Step, list[_Case]]:
        pairs = self.kinds.column[self.kinds.row == kind]
        absent = attrs.evolve(case, high=_with(case.high, pairs, False))
        present = attrs.evolve(case, present=case.present | {kind})
        return Step("kind", int(self.row_of_kind[kind]), int(pairs[0])), [absent, present]


def _with(array: Any, where: Any, value: Any) -> Any:
    changed = array.copy()
    changed[where] = value
    return changed
