"""Write the solver's proofs as a witness, in names that depend on the instance's meaning alone."""

import bisect
import functools
import itertools
import math

import numpy as np

from matchproof_exact.aims import Aim
from matchproof_exact.branching import Case
from matchproof_exact.options import Objective
from matchproof_exact.program import Amounts, Block, Program
from matchproof_exact.region import Bound
from matchproof_exact.stages import Proof
from matchproof_exact.witnesses import Duals, Optimality, Split, Stage


def witness_of(
    program: Program, objective: Objective, aims: list[Aim], proofs: dict[str, Proof]
) -> Optimality:
    """Name every row and column that the proofs use."""
    names = _Names(program, aims)
    places: dict[int, int] = {}

    def duals_of(bound: Bound) -> Duals:
        times = [int(each) for each in bound.times.tolist()]
        common = math.gcd(bound.denominator, *times) or 1
        return Duals(
            rows=[places.setdefault(row, len(places)) for row in bound.rows.tolist()],
            times=[each // common for each in times],
            denominator=bound.denominator // common,
        )

    def case_of(case: Case) -> Split | Duals:
        return duals_of(case) if isinstance(case, Bound) else Split(column=names.column(case))

    stages = {
        name: Stage(gap=gap, duals=duals_of(bound), cases=list(map(case_of, cases)))
        for name, (gap, bound, cases) in proofs.items()
    }
    return Optimality(objective=objective, rows=list(map(names.row, places)), stages=stages)


class _Names:
    """A pair goes by its number in the order of names, and a kind by its first pair."""

    def __init__(self, program: Program, aims: list[Aim]) -> None:
        self._program = program
        self._aims = aims
        self._starts = [0, *itertools.accumulate(map(len, program.blocks))]
        market = program.market
        left = np.argsort(market.left.names.alphabetical)[market.left.lists.owner]
        right = np.argsort(market.right.names.alphabetical)[market.left.lists.choice]
        self._number = np.argsort(np.lexsort((right, left)))

    def row(self, row: int) -> str:
        if row >= self._starts[-1]:
            return f"aim {self._aims[row - self._starts[-1]].name}"
        at = bisect.bisect_right(self._starts, row) - 1
        block = self._program.blocks[at]
        item = block.item[row - self._starts[at]]
        if block.rule is None:
            return f"{block.source} {getattr(self._program.market, block.source).names[item]}"
        return f"{block.source} {block.rule} {self._within(block, item)}"

    def column(self, column: int) -> str:
        if column < self._program.pairs:
            return f"pair {self._number[column]}"
        return self._switches[column]

    def _within(self, block: Block, item: int) -> str:
        assert block.rule is not None
        if block.part in ("count", "least", "most"):
            return f"row {item} {block.part}"
        limits = getattr(self._program.market.rules.applied[block.rule], block.source)
        pair = self._number[limits.pair[item]]
        if block.part in ("absent", "room"):
            pair = self._first_pair[self._program.presents[block.source, block.rule][item]]
        return f"row {limits.row[item]} {block.part} {pair}"

    @functools.cached_property
    def _first_pair(self) -> Amounts:
        """For the column of each kind, the number of its first pair."""
        first = np.full(len(self._program.upper), self._program.pairs)
        for (source, rule), present in self._program.presents.items():
            limits = getattr(self._program.market.rules.applied[rule], source)
            np.minimum.at(first, present, self._number[limits.pair])
        return first

    @functools.cached_property
    def _switches(self) -> dict[int, str]:
        """The names of the columns that say whether a row is open or a kind is present."""
        names = {}
        for rule, opens in self._program.opens.items():
            for row, column in enumerate(opens.tolist()):
                names[column] = f"limits {rule} row {row} is open"
        for (source, rule), present in self._program.presents.items():
            limits = getattr(self._program.market.rules.applied[rule], source)
            for row, column in zip(limits.row.tolist(), present.tolist(), strict=True):
                names[column] = f"{source} {rule} row {row} has {self._first_pair[column]}"
        return names
