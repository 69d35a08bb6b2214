"""The best matching so far. An engine's answer gets in only if it is right in whole numbers."""

from typing import Any

import numpy as np

from matchproof.problems import Flags
from matchproof_exact.aims import Aim
from matchproof_exact.program import Amounts, Program
from matchproof_exact.region import Region


class Incumbent:
    """The best matching that has been offered, by each aim in turn.

    Attributes:
        program: The integer program.
        aims: Its aims.
        found: Whether any feasible matching has been offered.
        values: The value of every column in the best.
    """

    def __init__(self, program: Program, aims: list[Aim]) -> None:
        self.program = program
        self.aims = aims
        self.found = False
        self.values = np.zeros(len(program.upper), np.int64)

    @property
    def matched(self) -> Flags:
        """A flag for each candidate pair."""
        return self.values[: self.program.pairs] > 0

    def value(self, costs: Amounts) -> int:
        """Return its total of some costs."""
        return int(costs @ self.values)

    def costs_nothing(self, costs: Amounts) -> bool:
        """Say whether its total is 0, and no total can be less."""
        return self.value(costs) == 0 and bool(costs.min(initial=0) == 0)

    def offer(self, values: Any, region: Region, turn: int) -> None:
        """Keep some pairs if they are in a region, and better on the aims from some turn on."""
        point = self.program.completed(values[: self.program.pairs] > 0)
        change = point - self.values
        if (self.found and not change.any()) or not region.holds(point):
            return
        differences = (int(aim.costs() @ change) for aim in self.aims[turn:])
        if not self.found or next(filter(None, differences), 0) < 0:
            self.found = True
            self.values = point
