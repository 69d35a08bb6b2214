"""What the solver maximises. Each objective is a weight on every arc, and a bonus by length."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchproof_kidney_exchange.model import UNIT, Exchanges, Pool, exact

Objective = Literal["transplants", "score", "short-cycles", "back-arcs", "expected"]
LONGEST_CYCLE, LONGEST_CHAIN = 12, 50


class Weights(NamedTuple):
    """An objective on one kind of exchange, in whole steps. `bonus` is by number of arcs."""

    arc: NDArray[np.int64]
    bonus: list[int]


class Goal(NamedTuple):
    """An objective. The value of any matching is a whole multiple of `step`."""

    name: Objective
    cycle: Weights
    chain: Weights
    step: Fraction

    def steps(self, pool: Pool, exchanges: Exchanges) -> int:
        """Return the value, in steps, of cycles and chains that are within the limits."""
        total, end, arcs = 0, 0, exchanges.arcs()
        for group in exchanges.groups():
            weights = self.cycle if pool.kind(group) == "cycle" else self.chain
            begin, end = end, end + len(pool.steps(group))
            total += int(weights.arc[arcs[begin:end]].sum()) + weights.bonus[end - begin]
        return total


def goal_of(
    pool: Pool, name: Objective, max_cycle: int, max_chain: int, failure: Fraction = Fraction(0)
) -> Goal:
    """Express an objective as weights, for exchanges up to the given lengths."""
    arcs, step = pool.arcs, Fraction(1)
    in_cycle = in_chain = np.zeros(len(arcs.giver), np.int64)
    cycles, chains = [0] * (max_cycle + 1), [0] * (max_chain + 1)
    if name == "transplants":
        in_cycle = in_chain = in_cycle + 1
    elif name == "score":
        common = int(np.gcd.reduce(arcs.score)) or UNIT
        in_cycle = in_chain = arcs.score // common
        step = Fraction(common, UNIT)
    elif name == "short-cycles":
        cycles = [-(length > 2) for length in range(max_cycle + 1)]
    elif name == "back-arcs":
        # The arcs of a cycle of one or two are their own reverses, and are no back-arcs.
        in_cycle = (pool.find(arcs.receiver, arcs.giver) >= 0).astype(np.int64)
        cycles = [-length * (length <= 2) for length in range(max_cycle + 1)]
    else:
        longest = max(max_cycle, max_chain)
        step = Fraction(1, failure.denominator**longest)
        survives = [int((1 - failure) ** length / step) for length in range(longest + 1)]
        cycles = [length * survives[length] for length in range(max_cycle + 1)]
        chains = [sum(survives[1 : length + 1]) for length in range(max_chain + 1)]
    return Goal(name, Weights(in_cycle, cycles), Weights(in_chain, chains), step)


def figures(pool: Pool, exchanges: Exchanges, goals: Sequence[Goal]) -> dict[str, int | str]:
    """Return the entries of `details` that the objectives add to those of every result."""
    keys = {"short-cycles": "long_cycles", "back-arcs": "back_arcs", "expected": "expected"}
    return {
        keys[goal.name]: exact(abs(goal.steps(pool, exchanges)) * goal.step)
        for goal in goals
        if goal.name in keys
    }
