"""The objectives as the checkers measure them, from their definitions and in exact numbers.

The solver has its own account of them, in `objectives`, so that a fault in either one shows.
"""

import math
from fractions import Fraction
from typing import Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from matchproof_kidney_exchange.model import UNIT, Exchanges, Pool
from matchproof_kidney_exchange.objectives import Objective

Shape = Literal["cycle", "chain"]


@attrs.frozen
class Measure:
    """One objective, for the exchanges of a pool that make at most `longest` transplants."""

    pool: Pool
    name: Objective
    longest: int
    failure: Fraction = Fraction(0)

    def grain(self) -> Fraction:
        """Return a number of which every plan's value is a whole multiple."""
        if self.name == "score":
            scores = np.unique(self.pool.arcs.score).tolist()
            return Fraction(math.gcd(*scores) or UNIT, UNIT)
        if self.name == "expected":
            return Fraction(1, self.failure.denominator) ** self.longest
        return Fraction(1)

    def of_plan(self, exchanges: Exchanges) -> Fraction:
        """Return the value of feasible cycles and chains. More is better."""
        pool = self.pool
        if self.name == "transplants":
            return Fraction(len(exchanges.steps()))
        if self.name == "score":
            return exchanges.score()
        total = Fraction(0)
        for group in exchanges.groups():
            steps, is_cycle = pool.steps(group), pool.kind(group) == "cycle"
            is_long_cycle = is_cycle and len(steps) >= 3
            if self.name == "expected":
                total += self._expected(is_cycle, len(steps))
            elif self.name == "short-cycles" and is_long_cycle:
                total -= 1
            elif self.name == "back-arcs" and is_long_cycle:
                total += sum(giver in pool.suits(receiver) for giver, receiver in steps)
        return total

    def by_arc(self, shape: Shape) -> NDArray[np.int64]:
        """Return what each arc adds to an exchange, in grains."""
        arcs = self.pool.arcs
        if self.name == "score":
            return arcs.score // int(self.grain() * UNIT)
        if self.name == "back-arcs" and shape == "cycle":
            return np.where(self.pool.find(arcs.receiver, arcs.giver) < 0, 0, 1)
        return np.full(len(arcs.giver), int(self.name == "transplants"), np.int64)

    def by_length(self, shape: Shape, length: int) -> int:
        """Return what an exchange of some length is worth beyond its arcs, in grains."""
        is_cycle = shape == "cycle"
        if self.name == "expected":
            return int(self._expected(is_cycle, length) / self.grain())
        if self.name == "short-cycles" and is_cycle and length >= 3:
            return -1
        if self.name == "back-arcs" and is_cycle and length < 3:
            return -length  # Every arc of such a cycle has a reverse, and none of them counts.
        return 0

    def _expected(self, is_cycle: bool, length: int) -> Fraction:
        """A transplant needs all the arcs of its cycle, or those of its chain up to its own."""
        holds = 1 - self.failure
        if is_cycle:
            return length * holds**length
        return sum((holds**place for place in range(1, length + 1)), Fraction(0))
