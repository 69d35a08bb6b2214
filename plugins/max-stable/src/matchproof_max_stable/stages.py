"""The stages of the search, and their budgets.

Every budget counts steps, so one seed gives one answer unless the clock ends the search first. The
budgets below are for an `effort` of 1.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_max_stable import exact
from matchproof_max_stable.annealing import INTERPRETED_UP_TO, anneal
from matchproof_max_stable.cutoffs import cheapest, cheapest_nearby
from matchproof_max_stable.negotiation import negotiate, size_then_nearness

_FLOW_PAIRS = 600_000  # Over all the rounds of one stage.
_NEARING_PAIRS = 6_000_000  # Likewise, for the quicker flows that lead back to the lottery.
_IDLE_ROUNDS = 4
_ANNEALING_READS = 1_500_000_000
_STEPS_A_TIER = 200
_FEWEST_STEPS_AN_AGENT = 10  # If the budget buys less, annealing is not worth starting.
_EXACT_PAIRS = 5_000
_EXACT_WORK = 1.0  # In CP-SAT's deterministic seconds.
_EXACTLY_NEAREST_PAIRS = 200
_LONGEST_CHAIN = 1_000  # Of moves whose lots cannot outweigh one unit of cost.


class Search:
    """The best stable matching so far: the largest and then, once there is a cost, the cheapest.

    Attributes:
        held: That matching.
        bound: A size that no stable matching exceeds, perhaps only by CP-SAT's word.
        cut_short: Whether the clock has stopped a stage, or kept one from starting.
    """

    def __init__(
        self,
        market: mp.TwoSided,
        held: Flags,
        bound: int,
        effort: float,
        run: mp.Run,
        dice: mp.Run | None,
    ) -> None:
        """Start from a stable matching. With no `dice`, every run takes the same random steps."""
        self.held, self.bound, self.cut_short = held, bound, False
        self._market, self._effort, self._run = market, effort, run
        self._cost: Ints = np.zeros(len(held), np.int32)
        self._enlarging, self._settled = True, False
        self._dice = mp.Run(0) if dice is None else dice
        self._near: Flags | None = None

    @property
    def size(self) -> int:
        """The number of pairs held."""
        return int(np.count_nonzero(self.held))

    def goes_on(self) -> bool:
        """Say whether a better matching may exist, and there is time to look for it."""
        improvable = self.size < self.bound if self._enlarging else self._cost[self.held].any()
        if self._settled or not improvable:
            return False
        return not self._out_of_time()

    def enlarge(self) -> None:
        """Seek a larger matching."""
        self._report()
        self._take([self._negotiate, *self._deep_stages()])

    def enlarge_from(self, other: Flags) -> None:
        """Seek a larger matching, nearest to the present one. `other` is one more to consider."""
        self._near = self.held
        self._cost = (~self._near).astype(np.int32)
        self._offer(other)
        if self.size > np.count_nonzero(self._near) or self.goes_on():
            self._enlarge_nearby()
        self._take([self._negotiate, *self._deep_stages()])

    def come_nearer(self) -> None:
        """After `enlarge_from`, seek a matching of the same size that keeps more of the first."""
        self._enlarging, self._settled = False, False
        self._take([self._shift, self._find_nearest])

    def cheapen(self, cost: Ints) -> None:
        """Seek a cheaper matching that is no smaller."""
        self._cost, self._enlarging, self._settled = cost, False, False
        self._take([self._shift, *self._deep_stages(), self._shift])

    def settle(self, lots: Ints, keeping: Flags | None = None) -> None:
        """Let low lots win wherever flows can arrange that at no cost, and keep some pairs.

        It has no budget, since the lottery's checker refutes an answer with a swap left to make.
        """

        def merit(held: Flags) -> tuple[int, ...]:
            return *self._merit(held), -int(lots[held].sum())

        unit = _LONGEST_CHAIN * (int(lots.max(initial=0)) + 1)
        cost, idle = unit * self._cost.astype(np.int64) + lots, 0
        for loose in itertools.cycle(["left", "right"]):
            held = cheapest_nearby(self._market, self.held, loose, cost, self.size, keeping)
            idle += 1
            if merit(held) > merit(self.held):
                self.held, idle = held, 0
            if idle == 2 or self._out_of_time():
                return

    def _out_of_time(self) -> bool:
        self.cut_short = self._run.seconds_left <= 0
        return self.cut_short

    def _take(self, stages: list[Callable[[], None]]) -> None:
        for stage in stages:
            if self.goes_on():
                stage()

    def _deep_stages(self) -> list[Callable[[], None]]:
        """CP-SAT mostly settles a small market sooner than the annealer could be compiled."""
        stages = [self._anneal, self._solve_exactly]
        return stages[::-1] if len(self.held) <= INTERPRETED_UP_TO else stages

    def _negotiate(self) -> None:
        # What another negotiation has found is no sign that this one has stalled.
        most, idle = self.size if self._near is None else 0, 0
        for _, held in zip(self._flow_rounds(), negotiate(self._market), strict=False):
            self._offer(held)
            size = int(np.count_nonzero(held))
            most, idle = max(most, size), 0 if size > most else idle + 1
            if idle >= _IDLE_ROUNDS * math.sqrt(self._effort) or not self.goes_on():
                return

    def _enlarge_nearby(self) -> None:
        """Negotiate with a leaning to `_near`, for as long as that betters its own best."""
        assert self._near is not None
        if self._out_of_time() or not self._flow_rounds():
            return
        cost, grown = size_then_nearness(self._near), self._near
        for loose in "left", "right":
            grown = cheapest_nearby(self._market, grown, loose, cost)
        self._offer(grown)
        best, idle = (0, 0), 0
        rounds = negotiate(self._market, self._near)
        for _ in self._flow_rounds():
            if self._out_of_time() or (held := next(rounds, None)) is None:
                return
            self._offer(held)
            idle = 0 if self._merit(held) > best else idle + 1
            best = max(best, self._merit(held))
            if idle >= _IDLE_ROUNDS * math.sqrt(self._effort) or best[0] == self.bound:
                return

    def _find_nearest(self) -> None:
        """Ask CP-SAT, if the market is small and even an unstable matching could be nearer."""
        if len(self.held) > _EXACTLY_NEAREST_PAIRS * self._effort:
            return
        if self._merit(cheapest(self._market, self._cost, self.size)) > self._merit(self.held):
            work = _EXACT_WORK * self._effort
            found = exact.cheaper(self._market, self.held, self._cost, work, self._run, "new pairs")
            if found.held is not None:
                self._offer(found.held)
            self._out_of_time()

    def _shift(self) -> None:
        """Take the cheapest flow as each side's cutoffs give way in turn, until neither gains."""
        idle = 0
        for turn in self._flow_rounds(_FLOW_PAIRS if self._near is None else _NEARING_PAIRS):
            loose = ("right", "left")[turn % 2]
            held = cheapest_nearby(self._market, self.held, loose, self._cost, self.size)
            idle = 0 if self._offer(held) else idle + 1
            if idle == 2 or not self.goes_on():
                return

    def _anneal(self) -> None:
        left, right = self._market.ends
        reads = _ANNEALING_READS * self._effort
        affordable = reads >= _FEWEST_STEPS_AN_AGENT * len(right) * len(self.held)
        if not affordable or (left.capacity > 1).any():
            return
        tiers = len(np.unique(right.lists.start[right.lists.owner] + right.lists.rank))
        steps = _STEPS_A_TIER * tiers * self._effort
        cost = np.zeros_like(self._cost) if self._enlarging else self._cost
        for held, taken, read in anneal(self._market, self.held, cost, self._dice):
            self._offer(held)
            steps, reads = steps - taken, reads - read
            if min(steps, reads) <= 0 or not self.goes_on():
                return

    def _solve_exactly(self) -> None:
        if len(self.held) > _EXACT_PAIRS * self._effort:
            return
        work = _EXACT_WORK * self._effort
        if self._enlarging:
            found = exact.larger(self._market, self.size, self.bound, work, self._run)
        else:
            found = exact.cheaper(self._market, self.held, self._cost + 1, work, self._run)
        if found.held is not None:
            self._offer(found.held)
        self._settled = found.settled
        if found.settled and self._enlarging:
            self.bound = self.size
        self.goes_on()  # Notes whether it was the clock that stopped CP-SAT.

    def _offer(self, held: Flags) -> bool:
        """Keep a stable matching if it is better, and say whether it was."""
        if better := self._merit(held) > self._merit(self.held):
            self.held = held
        self._report()
        return better

    def _report(self) -> None:
        cost = self._cost[self.held].sum()
        if self._enlarging:
            standing = f"bound {self.bound:,}"
        elif self._near is not None:
            standing = f"new pairs {cost:,}"
        else:
            standing = f"total rank {self.size + cost:,}"  # Users count ranks from 1.
        self._run.progress(f"pairs {self.size:,}, {standing}")

    def _merit(self, held: Flags) -> tuple[int, int]:
        return int(np.count_nonzero(held)), -int(self._cost[held].sum())

    def _flow_rounds(self, pairs: int = _FLOW_PAIRS) -> range:
        return range(int(pairs * self._effort) // len(self.held))
