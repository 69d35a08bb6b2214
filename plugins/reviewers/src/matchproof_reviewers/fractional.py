"""Fair fractional assignments, by linear programs in which unbid pairs enter by reduced cost.

Each agent of one role has a cap on its shortfall, and each program minimises the total excess over
the caps. First the caps rise until there is no excess: a program's duals show how far they must,
and the last such duals prove that no whole assignment does better. Then they fall by stages, each
of which keeps what the stages before it won. That relaxes the flow which is exact for two levels.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof_reviewers.bounds import handicaps, least_limit
from matchproof_reviewers.demands import Demands
from matchproof_reviewers.model import Longs, among
from matchproof_reviewers.pricing import Optimum, widened

Floats = NDArray[np.float64]
NOISE = 1e-6


class Relaxation:
    """The programs for one role. Their rows are the reviewers', the papers', and then the caps.

    Attributes:
        pool: The pairs of the latest program that was solved, in ascending order.
        shares: Each one's amount in it.
        weights: For each agent, the dual that forced the caps up last.
        caps: Each agent's cap, in steps.
    """

    def __init__(self, start: Optimum, demands: Demands, role: str, run: mp.Run) -> None:
        import highspy

        self._start, self._conference = start.assignment, start.assignment.conference
        self._demands, self._role, self._run = demands, role, run
        self._spread = int(self._conference.shortfall[-1])
        self.pool, self.shares = start.pool, among(start.pool, self._start.pairs).astype(float)
        self.caps = np.zeros(len(self._conference.roles[role]), np.int64)
        self.weights = np.zeros(len(self.caps))
        self._first = len(demands.least) + len(demands.reviews)
        self._rows = self._first + np.arange(len(self.caps), dtype=np.int32)
        self._pairs = self._columns = np.zeros(0, np.int64)
        self._engine: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._engine.silent()
        self._engine.setOptionValue("run_crossover", "choose")
        self._engine.setOptionValue("presolve", "off")
        for moment in (self._engine.cbIpmInterrupt, self._engine.cbSimplexInterrupt):
            moment.subscribe(lambda event: event.interrupt(not run.seconds_left))
        lower = np.concatenate([demands.least, demands.reviews, np.full(len(self.caps), -np.inf)])
        upper = np.concatenate([demands.most, demands.reviews, self.caps], dtype=np.float64)
        self._engine.addRows(len(lower), lower, upper, 0, [], [], [])
        self._add_pairs(self.pool)

    def raise_caps(self) -> bool:
        """Find the least limit on burdens that leaves no excess. Say whether there was time."""
        handicap = handicaps(self._conference, self._demands, self._role)
        step = self._conference.step
        limit, known = handicap.max(), (handicap + step * self._start.shortfalls(self._role)).max()
        excess = self._add_excess(np.full(len(handicap), np.inf))
        while True:
            self._set_caps((limit - handicap) // step)
            if (found := self._solve()) is None:
                return False
            if found[0] < NOISE or limit == known:
                break
            self.weights = found[1]
            least = float(self.weights @ self.caps) + (found[0] - NOISE) * self._spread
            limit = least_limit(range(limit + 1, known + 1), handicap, step, self.weights, least)
        self._keep(excess, found[0])
        return True

    def lower_caps(self, caps: Longs) -> bool:
        """Minimise the excess over lower caps, and hold on to it. Say whether there was time."""
        excess = self._add_excess((self.caps - caps) / self._spread)
        self._set_caps(caps)
        if (found := self._solve()) is not None:
            self._keep(excess, found[0])
        return found is not None

    def _solve(self) -> tuple[float, Floats] | None:
        """Return the least excess over all pairs and the caps' duals, or None if time runs out."""
        conference, pool = self._conference, np.sort(self._pairs)
        unbid = conference.shortfall[conference.unbid_level] / self._spread
        while self._ran():
            solution, excess = self._engine.getSolution(), self._engine.getObjectiveValue()
            self._run.progress(f"{self._role}: fractional excess {excess:,.2f} over their caps")
            values, duals = np.array(solution.col_value), np.array(solution.row_dual)
            self.pool, self.shares = pool, values[self._columns[np.argsort(self._pairs)]]
            parts = np.split(duals[: self._first], [len(self._demands.least)])
            prices = dict(zip(conference.roles, parts, strict=True))
            prices[self._role] = prices[self._role] + unbid * duals[self._rows]
            asks, offers = NOISE - prices["reviewers"], prices["papers"]
            if excess >= NOISE:
                pool = widened(conference, self._demands, pool, asks, offers)
            if pool is self.pool:
                return excess, (-duals[self._rows]).clip(0)
            self._add_pairs(pool[~among(pool, self.pool)])
        return None

    def _ran(self) -> bool:
        # Few levels make the programs so degenerate that the simplex method is only a fallback.
        for method in ("ipm", "simplex"):
            if not self._run.seconds_left:
                return False
            self._engine.setOptionValue("solver", method)
            self._engine.run()
            if (status := self._engine.getModelStatus().name) in ("kOptimal", "kInterrupt"):
                return bool(status == "kOptimal")
        raise ArithmeticError(f"HiGHS ended a feasible program with {status}")

    def _set_caps(self, caps: Longs) -> None:
        self.caps, unbounded = caps, np.full(len(caps), -np.inf)
        self._engine.changeRowsBounds(len(caps), self._rows, unbounded, caps / self._spread)

    def _add_excess(self, most: Floats) -> Longs:
        ones, own, first = np.ones(len(most)), np.arange(len(most)), self._engine.getNumCol()
        self._engine.addCols(len(own), ones, 0 * ones, most, len(own), own, self._rows, -ones)
        excess: Longs = first + own
        return excess

    def _keep(self, excess: Longs, least: float) -> None:
        ones = np.ones(len(excess))
        self._engine.changeColsCost(len(excess), excess, 0 * ones)
        self._engine.addRow(-np.inf, least + NOISE / 10, len(excess), excess, ones)

    def _add_pairs(self, pairs: Longs) -> None:
        conference, ones = self._conference, np.ones(len(pairs))
        reviewer, paper = conference.ends(pairs)
        holder = reviewer if self._role == "reviewers" else paper
        rows = np.column_stack([reviewer, len(self._demands.least) + paper, self._first + holder])
        shortfall = conference.shortfall[conference.level_of(pairs)] / self._spread
        values = np.column_stack([ones, ones, shortfall])
        matrix = rows.size, np.arange(0, rows.size, 3), rows.ravel(), values.ravel()
        self._columns = np.append(self._columns, self._engine.getNumCol() + np.arange(len(pairs)))
        self._pairs = np.append(self._pairs, pairs)
        self._engine.addCols(len(pairs), 0 * ones, among(pairs, conference.forced), ones, *matrix)
