"""HiGHS on a region: its linear relaxation, and its integer search. Both watch the run's clock."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags
from matchproof_exact.aims import Floats
from matchproof_exact.program import Amounts
from matchproof_exact.region import Region

TOLERANCE = 1e-6


class Relaxed(NamedTuple):
    """The optimum of a relaxation, and its duals. With no optimum, the duals are a ray."""

    values: Floats | None
    duals: Floats


class Relaxation:
    """A region's linear program. Rows that only tighten it are added once they are broken.

    Args:
        region: The columns and rows.
        costs: A cost for each column of the whole program.
        spare: A flag for each row of the whole program that has not been needed. It is updated.
        run: The clock.

    Attributes:
        region: The same.
        work: The simplex steps taken so far, times the rows. It stands in for the time.
    """

    def __init__(self, region: Region, costs: Any, spare: Flags, run: mp.Run) -> None:
        self.region = region
        self._spare = spare
        self._run = run
        self._rows = np.flatnonzero(~spare[region.rows])
        self._highs = _model(region, costs, self._rows)
        self._highs.setOptionValue("presolve", "off")
        self._highs.cbSimplexInterrupt.subscribe(
            lambda event: event.interrupt(not run.seconds_left)
        )
        self._box = region.lower, region.upper
        self._unmet = np.flatnonzero(
            (np.diff(region.matrix.indptr) == 0) & ((region.least > 0) | (region.most < 0))
        )
        self.work = 0

    def aim_at(self, costs: Any) -> None:
        """Change the costs, and keep the last basis to start from."""
        columns = self.region.columns
        self._highs.changeColsCost(len(columns), np.arange(len(columns)), costs[columns])

    def solve(self, lower: Amounts, upper: Amounts) -> Relaxed | None:
        """Solve it within bounds on the columns. None: time ran out, or the floats failed."""
        highs = self._highs
        region = self.region
        moved = np.flatnonzero((lower != self._box[0]) | (upper != self._box[1]))
        highs.changeColsBounds(len(moved), moved, lower[moved], upper[moved])
        self._box = lower, upper
        duals = np.zeros(len(region.rows))

        # HiGHS gives no ray for a row with no terms, and no optimum if there are no columns.
        if len(self._unmet):
            duals[self._unmet[0]] = 1 if region.least[self._unmet[0]] > 0 else -1
            return Relaxed(None, duals)
        if not len(region.columns):
            return Relaxed(np.zeros(0), duals)
        while self._run.seconds_left:
            highs.run()
            self.work += (10 + highs.getInfo().simplex_iteration_count) * len(self._rows)
            status = highs.getModelStatus().name
            if status == "kInfeasible":
                _, exists, ray = highs.getDualRay()
                if exists and ray.any():
                    duals[self._rows] = ray / np.abs(ray).max()
                return Relaxed(None, duals)
            if status != "kOptimal":
                return None
            solution = highs.getSolution()
            values = np.array(solution.col_value)
            sums = region.matrix @ values
            broken = np.flatnonzero(self._spare[region.rows] & (sums > region.most + TOLERANCE))
            if not len(broken):
                duals[self._rows] = solution.row_dual
                return Relaxed(values, duals)
            self._spare[region.rows[broken]] = False
            self._rows = np.append(self._rows, broken)
            _add_rows(highs, region, broken)
        return None


def search(
    region: Region,
    costs: Any,
    spare: Flags,
    run: mp.Run,
    on_solution: Callable[[Amounts], bool],
    *,
    below: int | None = None,
    nodes: int | None = None,
    share: float = 1.0,
) -> bool:
    """Seek the cheapest whole point of a region, and say whether the search ran to its end.

    Args:
        region: Where to look.
        costs: A cost for each column of the whole program.
        spare: Flags the rows that may be left out.
        run: The clock.
        on_solution: Takes each better point, and returns whether to go on.
        below: A cost to beat. The costs are then whole numbers.
        nodes: A limit on the effort, for a search that need not be complete.
        share: The part of the time left that it may take.
    """
    if not run.seconds_left:
        return False
    if not len(region.columns):
        if not len(region.rows):
            on_solution(region.settled)
        return True
    size = len(region.columns)
    highs = _model(region, costs, np.flatnonzero(~spare[region.rows]))
    highs.changeColsIntegrality(size, np.arange(size), np.ones(size, np.uint8))
    highs.setOptionValue("time_limit", share * run.seconds_left)
    if below is not None:
        highs.setOptionValue("objective_bound", below - int(costs @ region.settled) - 0.5)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 0.5)
    if nodes is not None:
        highs.setOptionValue("mip_max_nodes", nodes)
    if np.abs(region.matrix.data).max(initial=0) > 1000:
        highs.setOptionValue("mip_feasibility_tolerance", 1e-10)
    going_on = True

    def improved(event: Any) -> None:
        nonlocal going_on
        going_on = going_on and on_solution(region.spread(event.data_out.mip_solution))

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(not (going_on and run.seconds_left))
    )
    highs.run()
    solution = highs.getSolution()
    if going_on and solution.value_valid:
        on_solution(region.spread(solution.col_value))
    ended = highs.getModelStatus().name in ("kOptimal", "kInfeasible", "kObjectiveBound")
    return ended or not going_on


def _model(region: Region, costs: Any, rows: Amounts) -> Any:
    import highspy

    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    size = len(region.columns)
    highs.addVars(size, region.lower, region.upper)
    highs.changeColsCost(size, np.arange(size), costs[region.columns])
    _add_rows(highs, region, rows)
    return highs


def _add_rows(highs: Any, region: Region, rows: Amounts) -> None:
    matrix = region.matrix[rows]
    least = np.where(region.least[rows] == -NO_LIMIT, -np.inf, region.least[rows])
    most = np.where(region.most[rows] == NO_LIMIT, np.inf, region.most[rows])
    highs.addRows(len(rows), least, most, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
