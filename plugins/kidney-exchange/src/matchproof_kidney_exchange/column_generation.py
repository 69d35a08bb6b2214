"""The best cycles and chains under limits on length, by column generation, diving and branching.

The problem is NP-hard once cycles of three are allowed. Each objective in turn goes through:

1. The linear relaxation, with exchanges added only when they are worth more than their members'
   prices. Its prices bound every matching, and are the witness. For transplants, a largest
   assignment of donors to recipients gives prices too, and the relaxation stops if it gets there.
2. A dive: fix the exchanges of greatest amount, generate more if the value fell, and repeat.
3. If that misses the bound, branching. A matching falls short of the bound by at least what any
   one of its exchanges loses at the prices, so only those that lose less than the gap are listed,
   and HiGHS searches over them.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_graphs import bipartite_matching
from matchproof_kidney_exchange.master import Dual, Relaxation, Scaled, Stage, branch
from matchproof_kidney_exchange.model import Exchanges, Pool
from matchproof_kidney_exchange.objectives import Goal
from matchproof_kidney_exchange.pricing import Floats, Pricer

_TOLERANCE = 1e-6
_RETREATS = 12
_QUICK_NODES = 50
# The most arcs, and exchanges that might be in a best plan, for which a second one is sought.
_FEW_ARCS, _FEW_EXCHANGES = 2_000, 60


class Search:
    """The best matching so far, improved on one objective after another.

    Attributes:
        finished: Whether every search so far ran to its end.
    """

    def __init__(self, pool: Pool, goals: Sequence[Goal], pricer: Pricer, run: mp.Run) -> None:
        self.pool, self.goals, self.pricer, self.run = pool, goals, pricer, run
        self.scaled = [Scaled.of(goal) for goal in goals]
        self.finished = True
        self._best: Ints = np.zeros((0, pricer.width), np.int32)
        self._steps = [0] * len(goals)
        self._columns = self._best

    @property
    def exchanges(self) -> Exchanges:
        """The best matching."""
        return self._named(self._best)

    def optimise(self, at: int) -> Dual:
        """Maximise one objective, keeping the earlier ones. Return prices that bound it."""
        reached = np.array([self._steps[each] / self.scaled[each].steps for each in range(at)])
        self._at, self._stage = at, Stage(self.pool, self.scaled[at], self.scaled[:at], reached)
        self._dual = self._assignment() if self.goals[at].name == "transplants" else self._plain()
        if self._is_open() and self.run.seconds_left:
            relaxation = Relaxation(self._stage, np.vstack([self._best, self._columns]), self.run)
            self._dive(relaxation)
            self._columns = relaxation.columns
        if self._is_open():
            self._branch()
        if not self.run.seconds_left and not len(self._best):
            self._offer(self._greedy())
        return self._dual

    def is_only_best(self) -> bool:
        """After the last objective, say whether no other matching ties. False if slow to tell."""
        if not len(self._best) and any(goal.name == "transplants" for goal in self.goals):
            return True
        if len(self.pool.arcs.giver) > _FEW_ARCS or len(self._best) > _FEW_EXCHANGES:
            return False
        stage, dual, value = self._stage, self._dual, self._value()
        gap = stage.bound(dual) - value + _TOLERANCE
        listed, whole = self.pricer.few(stage.blend(dual), dual.prices, -gap, _FEW_EXCHANGES)
        if not whole:
            return False
        # Another matching has all of these exchanges and one more, or it lacks one of them.
        taken = stage.members(self._best)
        if not np.isin(stage.members(listed), taken[taken >= 0]).any(1).all():
            return False
        nobody = np.zeros(len(dual.prices), bool)
        for exchange in np.sort(self._best):
            others = listed[(np.sort(listed) != exchange).any(1)]
            rival, ended = branch(stage, others, nobody, value, self.run, _QUICK_NODES)
            worth = stage.values(rival, stage.goal.worth).sum()
            if not ended or (len(rival) and worth >= value - _TOLERANCE):
                return False
        return True

    def _greedy(self) -> Ints:
        """Pack exchanges of one arc or two, so that a search stopped at once still has a plan."""
        arcs, pricer = self.pool.arcs, self.pricer
        back = self.pool.find(arcs.receiver, arcs.giver)
        swaps = (back >= 0) & (arcs.giver < arcs.receiver) & (pricer.max_cycle >= 2)
        own = (arcs.giver == arcs.receiver) & (pricer.max_cycle >= 1)
        gifts = (arcs.giver >= len(self.pool.recipients)) & (pricer.max_chain >= 1)
        first = np.flatnonzero(swaps | own | gifts)
        columns = np.full((len(first), pricer.width), -1, np.int32)
        columns[:, 0] = first
        columns[:, 1:2] = np.where(swaps, back, -1)[first, None]
        worth = self._stage.values(columns, self._stage.goal.worth)
        return columns[self._packing(columns, np.argsort(-worth, kind="stable"))]

    def _value(self) -> float:
        return self._steps[self._at] / self._stage.goal.steps

    def _target(self) -> float:
        """Return the bound, rounded down to a value that a matching could have."""
        resolution = self._stage.goal.resolution
        return math.floor(self._stage.bound(self._dual) / resolution + _TOLERANCE) * resolution

    def _is_open(self) -> bool:
        return self._value() < self._target() - self._stage.goal.resolution / 2

    def _plain(self) -> Dual:
        """Price each recipient at the most that one transplant to them could be worth."""
        worth, prices = self._stage.goal.worth, np.zeros(len(self.pool.vertices))
        for arc, bonus in (worth[:2], worth[2:]):
            share = (bonus[1:] / np.arange(1, len(bonus))).max(initial=0)
            prices = np.maximum(prices, self.pricer.best_into(arc) + share)
        return Dual(prices + _TOLERANCE, np.zeros(self._at))

    def _assignment(self) -> Dual:
        """Price by a least cover of the arcs, which has the size of a largest assignment."""
        arcs, ones = self.pool.arcs, np.ones(len(self.pool.vertices), np.int32)
        kept = (arcs.giver < len(self.pool.recipients)) | (self.pricer.max_chain > 0)
        cut = bipartite_matching(arcs.giver[kept], arcs.receiver[kept], ones, ones)
        return Dual(cut.left_cover * 1.0 + cut.right_cover, np.zeros(self._at))

    def _generate(
        self, relaxation: Relaxation, enough: float, taken: Flags | None = None
    ) -> tuple[float, Floats] | None:
        """Add exchanges until the value is `enough` or none gains. Return it, and the amounts."""
        while (solved := relaxation.solve()) is not None and self.run.seconds_left:
            value, amounts, dual = solved
            self._round(relaxation.columns, amounts)
            if value >= enough - _TOLERANCE:
                return value, amounts
            prices = dual.prices if taken is None else np.where(taken, np.inf, dual.prices)
            found, whole = self.pricer.some(self._stage.blend(dual), prices, _TOLERANCE / 2)
            if taken is None and whole and not len(found):
                safe = Dual(dual.prices + _TOLERANCE, dual.multipliers)
                self._dual = min(self._dual, safe, key=self._stage.bound)
            if not relaxation.add(found):
                return value, amounts
        return None

    def _dive(self, relaxation: Relaxation) -> None:
        """Fix exchanges in batches. Take back a batch that loses the target, a few times."""
        solved = self._generate(relaxation, self._target())
        fixed: list[int] = []
        banned: list[int] = []
        target, retreats, most = self._target(), _RETREATS, len(self.pool.vertices)
        while solved is not None and self._is_open():
            value, amounts = solved
            amounts[fixed] = 0
            order = np.argsort(-amounts, kind="stable")
            split = order[(amounts[order] < 1 - _TOLERANCE) & (amounts[order] > _TOLERANCE)]
            if not len(split) or value < self._value() + self._stage.goal.resolution / 2:
                return
            packed = self._packing(relaxation.columns, split[: max(1, len(split) // 4)])
            batch = packed[:most]
            solved = self._restricted(relaxation, fixed + batch, banned, min(target, value))
            if solved is not None and retreats and solved[0] < target - _TOLERANCE <= value:
                retreats, most = retreats - 1, max(1, len(batch) // 4)
                banned += batch if len(batch) == 1 else []
                solved = self._restricted(relaxation, fixed, banned, target)
            else:
                fixed, most = fixed + batch, most * 2

    def _restricted(
        self, relaxation: Relaxation, fixed: list[int], banned: list[int], enough: float
    ) -> tuple[float, Floats] | None:
        members = self._stage.members(relaxation.columns)
        taken = np.zeros(len(self.pool.vertices) + 1, bool)
        taken[members[fixed]], taken[-1] = True, False
        held, barred = np.zeros(len(members), bool), taken[members].sum(1) > 0
        held[fixed], barred[fixed], barred[banned] = True, False, True
        relaxation.restrict(held, barred)
        return self._generate(relaxation, enough, taken[:-1])

    def _branch(self) -> None:
        """Search briefly among the exchanges at hand, then among all that could do better."""
        stage, dual = self._stage, self._dual
        worth, bound = stage.blend(dual), stage.bound(dual)
        nobody, least = np.zeros(len(dual.prices), bool), self._value() + stage.goal.resolution
        self._offer(branch(stage, self._columns, nobody, least, self.run, _QUICK_NODES)[0])
        while self._is_open():
            least = self._value() + stage.goal.resolution
            gap = bound - least + _TOLERANCE
            listed, whole = self.pricer.every(worth, dual.prices, -gap)
            chosen, ended = branch(stage, listed, dual.prices > gap, least, self.run)
            improved = self._offer(chosen)
            if (whole and ended) or not improved:
                self.finished &= (whole and ended) or not self._is_open()
                return

    def _round(self, columns: Ints, amounts: Floats) -> None:
        order = np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > _TOLERANCE)]
        self._offer(columns[self._packing(columns, order)])

    def _packing(self, columns: Ints, order: NDArray[np.intp]) -> list[int]:
        """Take each exchange in turn, unless it shares a vertex with one already taken."""
        taken: set[int] = set()
        chosen = []
        for at, row in zip(
            order.tolist(), self._stage.members(columns[order]).tolist(), strict=True
        ):
            if taken.isdisjoint(row):
                taken.update(vertex for vertex in row if vertex >= 0)
                chosen.append(at)
        return chosen

    def _offer(self, columns: Ints) -> bool:
        """Keep a matching if it is better in exact arithmetic, taking the objectives in order."""
        better = False
        if self._stage.values(columns, self._stage.goal.worth).sum() >= self._value() - _TOLERANCE:
            exchanges = self._named(columns)
            steps = [goal.steps(self.pool, exchanges) for goal in self.goals]
            if better := steps > self._steps:
                self._best, self._steps = columns, steps
        goal = self.goals[self._at]
        unit = float(goal.step * self._stage.goal.steps)
        best, bound = self._value() * unit, self._target() * unit
        self.run.progress(f"{goal.name}: best {best:,.10g}, bound {bound:,.10g}")
        return better

    def _named(self, columns: Ints) -> Exchanges:
        members = self._stage.members(columns)
        return Exchanges(self.pool, [self.pool.vertices.at(row[row >= 0]) for row in members])
