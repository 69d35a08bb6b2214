"""Linear and integer programs for HiGHS, under a Run's clock and its Ctrl-C.

HiGHS works in floating point, so callers confirm in whole numbers whatever they take from it.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import NO_LIMIT
from matchproof_exact.program import Amounts, Terms

Reals = NDArray[np.float64]
_FINE = 720_720_000  # Every number up to 16 divides it, so the usual duals come out exactly.


class Outcome(NamedTuple):
    """What HiGHS found.

    Attributes:
        values: Each column's value in the best solution, or None if it found none.
        duals: Each row's multiplier, for a linear program that was solved. It is positive where
            the least binds, and negative where the most does.
        settled: Whether the solution is optimal or, with no values, the program is infeasible.
    """

    values: Reals | None
    duals: Reals | None
    settled: bool


class Model:
    """A program that minimises, built a family of columns or rows at a time."""

    def __init__(self) -> None:
        self._columns: list[Reals] = [np.zeros((3, 0))]
        self._bounds: list[Amounts] = [np.zeros((2, 0), np.int64)]
        self._terms = [Terms.of([], [])]
        self._width = 0
        self._height = 0

    def columns(self, number: int, cost: Any = 0, lower: Any = 0, upper: Any = 1) -> Amounts:
        """Add columns, and return their numbers."""
        self._columns.append(np.array([np.full(number, x, float) for x in (cost, lower, upper)]))
        self._width += number
        return np.arange(self._width - number, self._width)

    def rows(
        self, number: int, *parts: Terms, least: Any = -NO_LIMIT, most: Any = NO_LIMIT
    ) -> Amounts:
        """Add rows whose terms are numbered from 0, and return their numbers in the model."""
        self._terms += [part._replace(row=part.row + self._height) for part in parts]
        self._bounds.append(np.array([np.full(number, x, np.int64) for x in (least, most)]))
        self._height += number
        return np.arange(self._height - number, self._height)

    def solve(self, run: mp.Run, *, whole: bool, share: float = 1.0, **options: Any) -> Outcome:
        """Solve it within a share of the time that is left, with HiGHS's own options."""
        import highspy

        least, most = np.concatenate(self._bounds, axis=1)
        if not self._width:
            feasible = bool((least <= 0).all() and (most >= 0).all())
            return Outcome(np.zeros(0) if feasible else None, np.zeros(len(least)), settled=True)
        if run.seconds_left <= 0:
            return Outcome(None, None, settled=False)

        engine = highspy.Highs()  # type: ignore[no-untyped-call]
        usual = {"output_flag": False, "time_limit": share * run.seconds_left, "mip_rel_gap": 0.0}
        for name, value in (usual | options).items():
            engine.setOptionValue(name, value)
        engine.passModel(self._for_highs(least, most, whole))

        # Python hears Ctrl-C whenever HiGHS calls back.
        def interrupt(event: Any) -> None:
            if run.seconds_left <= 0:
                event.interrupt()

        for callback in (engine.cbSimplexInterrupt, engine.cbIpmInterrupt, engine.cbMipInterrupt):
            callback.subscribe(interrupt)
        engine.run()

        status = engine.getModelStatus()
        optimal = status == highspy.HighsModelStatus.kOptimal
        found = engine.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        if not optimal and not (whole and found):
            return Outcome(None, None, settled=status == highspy.HighsModelStatus.kInfeasible)
        solution = engine.getSolution()
        return Outcome(np.array(solution.col_value), np.array(solution.row_dual), optimal)

    def _for_highs(self, least: Amounts, most: Amounts, whole: bool) -> Any:
        import highspy

        terms = Terms.joined(*self._terms)
        row, column, coefficient = (array[terms.coefficient != 0] for array in terms)
        order = np.lexsort((row, column))
        cost, lower, upper = np.concatenate(self._columns, axis=1)
        program = highspy.HighsLp()
        program.num_col_ = self._width
        program.num_row_ = self._height
        program.col_cost_ = cost
        program.col_lower_ = lower
        program.col_upper_ = upper
        program.row_lower_ = np.where(least <= -NO_LIMIT, -math.inf, least)
        program.row_upper_ = np.where(most >= NO_LIMIT, math.inf, most)
        program.a_matrix_.start_ = np.searchsorted(column[order], np.arange(self._width + 1))
        program.a_matrix_.index_ = row[order]
        program.a_matrix_.value_ = coefficient[order].astype(float)
        if whole:
            program.integrality_ = [highspy.HighsVarType.kInteger] * self._width
        return program


def whole_multipliers(duals: Reals, heaviest: int) -> tuple[list[int], int]:
    """Write duals as whole numbers over one denominator, finely enough for a heaviest weight."""
    denominator = _FINE * max(1, heaviest)
    numerators = [round(dual * denominator) for dual in duals.tolist()]
    common = math.gcd(denominator, *numerators)
    return [numerator // common for numerator in numerators], denominator // common
