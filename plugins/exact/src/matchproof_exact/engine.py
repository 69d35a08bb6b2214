"""HiGHS on a region: its linear relaxation, and its integer search. Both watch the run's clock."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags
from matchproof_exact.aims import Floats
from matchproof_exact.program import Amounts, Program
from matchproof_exact.region import Region

TOLERANCE = 1e-6
_DUAL = 1  # HiGHS's numbers for the simplex methods.
_PRIMAL = 4
_SETTING_UP = 40  # What a solve costs before its first step, in steps.
_OVERHEAD = 1000  # What a step costs at any size, in rows and columns.


class Workspace(NamedTuple):
    """What all the searches of one solve share.

    Attributes:
        run: The clock.
        spare: A flag for each row that only tightens the relaxation, until a solution breaks it.
    """

    run: mp.Run
    spare: Flags

    @classmethod
    def of(cls, program: Program, aims: int, run: mp.Run) -> "Workspace":
        """Start with the rows that tie one pair to a switch as spare. Most of them never bind."""
        spare = [np.full(len(block), block.part in ("open", "present")) for block in program.blocks]
        return cls(run, np.concatenate([*spare, np.zeros(aims, np.bool_)]))


class Relaxed(NamedTuple):
    """The optimum of a relaxation, and its duals. With no optimum, the duals are a ray."""

    values: Floats | None
    duals: Floats


class Relaxation:
    """A region's linear program. Rows that only tighten it are added once they are broken.

    Args:
        region: The columns and rows.
        costs: A cost for each column of the whole program.
        workspace: The clock, and the spare rows.

    Attributes:
        region: The same.
        work: The simplex steps taken so far, times its size. It stands in for the time.
    """

    def __init__(self, region: Region, costs: Any, workspace: Workspace) -> None:
        run = workspace.run
        self.region = region
        self._spare = workspace.spare
        self._run = run
        self._rows = np.flatnonzero(~self._spare[region.rows])
        self._highs = _model(region, costs, self._rows)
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
        self._highs.setOptionValue("simplex_strategy", _PRIMAL)  # That basis is still feasible.

    def solve(self, lower: Amounts, upper: Amounts) -> Relaxed | None:
        """Solve it within bounds on the columns. None: time ran out, or the floats failed."""
        highs = self._highs
        region = self.region
        moved = np.flatnonzero((lower != self._box[0]) | (upper != self._box[1]))
        highs.changeColsBounds(len(moved), moved, lower[moved], upper[moved])
        self._box = lower, upper
        if len(moved):
            highs.setOptionValue("simplex_strategy", _DUAL)
        duals = np.zeros(len(region.rows))

        # HiGHS gives no ray for a row with no terms, and no optimum if there are no columns.
        if len(self._unmet):
            duals[self._unmet[0]] = 1 if region.least[self._unmet[0]] > 0 else -1
            return Relaxed(None, duals)
        if not len(region.columns):
            return Relaxed(np.zeros(0), duals)
        while self._run.seconds_left:
            highs.run()
            highs.setOptionValue("simplex_strategy", _DUAL)
            highs.setOptionValue("presolve", "off")
            steps = _SETTING_UP + highs.getInfo().simplex_iteration_count
            self.work += steps * (len(self._rows) + len(region.columns) + _OVERHEAD)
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
    workspace: Workspace,
    on_solution: Callable[[Amounts], bool],
    *,
    below: int | None = None,
    nodes: int | None = None,
    share: float = 1.0,
    start: Amounts | None = None,
) -> bool:
    """Seek the cheapest whole point of a region, and say whether the search ran to its end.

    Args:
        region: Where to look.
        costs: A cost for each column of the whole program.
        workspace: The clock, and the spare rows.
        on_solution: Takes each better point, and returns whether to go on.
        below: A cost to beat. The costs are then whole numbers.
        nodes: A limit on the effort, for a search that need not be complete.
        share: The part of the time left that it may take.
        start: A point of the region to start from.
    """
    run = workspace.run
    if not run.seconds_left:
        return False
    if not len(region.columns):
        if not len(region.rows):
            on_solution(region.settled)
        return True
    size = len(region.columns)
    highs = _model(region, costs, np.flatnonzero(~workspace.spare[region.rows]))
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
    if start is not None:
        highs.setSolution(size, np.arange(size), start[region.columns])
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
