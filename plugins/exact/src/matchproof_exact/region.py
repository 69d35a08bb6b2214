"""What is left of the integer program, as each aim in turn is settled.

Duals bound an aim, and also show which columns and rows cannot move in any matching that comes near
that bound. The program shrinks by those, so later aims are far smaller problems than the first.

The checker draws the same conclusions in whole numbers. Those here are in floats, with a margin
that keeps them weaker than its own.
"""

import math
from typing import Any, NamedTuple

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags
from matchproof_exact.aims import Floats
from matchproof_exact.program import Amounts, Program

_NOISE = 1e-13  # A bound on the error of a sum of floats, relative to the sizes of its terms.
_DENOMINATOR = 720720 * 16  # Every number up to 16 divides it, so simple duals stay exact.


class Bound(NamedTuple):
    """Duals, rounded to fractions, and what they show.

    Attributes:
        rows: The rows that have a dual, by their numbers in the whole program.
        times: Each one's dual, times `denominator`.
        denominator: It is 0 where the duals show that nothing is left.
        value: The least that the aim can be.
        reduced: For each column and then each row of the region, what a step up costs at least,
            or, if negative, a step down.
    """

    rows: Amounts
    times: Floats
    denominator: int
    value: float
    reduced: Floats

    def rules_out(self, value: int) -> bool:
        """Say whether it shows that the aim is above some value."""
        return self.value > value

    def gap(self, value: int) -> int:
        """Return how far below some value it leaves room for the aim to be."""
        return max(0, value - math.ceil(self.value))


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Region:
    """The columns that may still move, and the rows that may still bind them.

    Attributes:
        columns: Their numbers in the whole program.
        rows: Likewise. The row that holds an aim comes after those of the program, in its turn.
        matrix: The coefficients, as a SciPy array of compressed rows.
        lower: Each column's lower bound.
        upper: Its upper bound.
        least: Each row's lower bound, less what the settled columns give it, or `-NO_LIMIT`.
        most: Likewise its upper bound, or `NO_LIMIT`.
        settled: For every column of the program, its value if it cannot move, and otherwise 0.
    """

    columns: Amounts
    rows: Amounts
    matrix: Any
    lower: Amounts
    upper: Amounts
    least: Amounts
    most: Amounts
    settled: Amounts

    @classmethod
    def of(cls, program: Program, run: mp.Run) -> "Region":
        """Start from the whole program."""
        import scipy.sparse

        terms, least, most = program.rows()
        shape = len(least), len(program.upper)
        matrix = scipy.sparse.csr_array((terms.coefficient, (terms.row, terms.column)), shape)

        # The agents come in a drawn order, but a rule's rows come by name. Names must not decide.
        rows = np.arange(len(least))
        columns = np.arange(len(program.upper))
        of_agents = sum(len(block) for block in program.blocks if block.rule is None)
        if len(rows) > of_agents:
            run.rng.shuffle(rows[of_agents:])
            run.rng.shuffle(columns[program.pairs :])
        whole = cls(
            columns=columns,
            rows=rows,
            matrix=matrix[rows][:, columns],
            lower=np.zeros_like(program.upper),
            upper=program.upper[columns],
            least=least[rows],
            most=most[rows],
            settled=np.zeros_like(program.upper),
        )
        return whole.within(whole.lower, whole.upper)

    def holds(self, values: Amounts) -> bool:
        """Say whether it holds a point, given a value for every column of the program."""
        own = values[self.columns]
        sums = self.matrix @ own
        return bool(
            np.array_equal(self.spread(own), values)
            and np.all((self.lower <= own) & (own <= self.upper))
            and np.all((self.least <= sums) & (sums <= self.most))
        )

    def spread(self, own: Any) -> Amounts:
        """Round values for its own columns, and add those of the settled ones."""
        values = self.settled.copy()
        values[self.columns] = np.rint(own)
        return values

    def bound(
        self, costs: Amounts | None, duals: Floats, box: tuple[Amounts, Amounts] | None = None
    ) -> Bound:
        """Bound an aim by a dual for each row, perhaps within narrower bounds on the columns.

        With no costs, the duals are a ray, and the bound is infinite if they leave no point.
        """
        lower, upper = box or (self.lower, self.upper)
        own = np.zeros(len(self.columns)) if costs is None else costs[self.columns]
        constant = 0 if costs is None else int(costs @ self.settled)

        # Round the duals. Heavy coefficients magnify the error, so they get finer fractions.
        heaviest = int(np.abs(self.matrix.data).max(initial=1))
        denominator = _DENOMINATOR << (heaviest // 16).bit_length()
        times = np.rint(duals * denominator)
        times[(times > 0) & (self.least == -NO_LIMIT)] = 0
        times[(times < 0) & (self.most == NO_LIMIT)] = 0
        used = np.flatnonzero(times)
        duals = times / denominator

        # Put each column and row at whichever of its bounds costs least.
        matrix = self.matrix[used]
        reduced = np.concatenate([own - duals[used] @ matrix, duals])
        sizes = np.concatenate([np.abs(own) + np.abs(duals[used]) @ abs(matrix), np.abs(duals)])
        low = np.concatenate([lower, self.least])
        high = np.concatenate([upper, self.most])
        cheapest = np.where(reduced > 0, low, high)
        extent = np.concatenate([upper, np.abs(cheapest[len(upper) :])])
        margin = _NOISE * (1 + abs(constant) + float(sizes @ extent))
        value = constant + float(np.sum(reduced * cheapest)) - margin
        reduced = np.sign(reduced) * (np.abs(reduced) - _NOISE * sizes).clip(min=0)
        if costs is None:
            value = math.inf if value > 0 else -math.inf
            denominator = 0
        return Bound(self.rows[used], times[used], denominator, value, reduced)

    def near(self, bound: Bound, value: int) -> "Region":
        """Leave out what would take an aim above some value, by one of this region's bounds."""
        low = np.concatenate([self.lower, self.least])
        high = np.concatenate([self.upper, self.most])
        moving = np.flatnonzero(bound.reduced)
        steps = (value - bound.value) / np.abs(bound.reduced[moving]) * (1 + _NOISE)
        near = steps < high[moving] - low[moving]
        near &= steps < 2**40
        moving = moving[near]
        room = steps[near].astype(np.int64)
        rising = bound.reduced[moving] > 0
        high[moving[rising]] = low[moving[rising]] + room[rising]
        low[moving[~rising]] = high[moving[~rising]] - room[~rising]
        size = len(self.columns)
        narrowed = attrs.evolve(self, least=low[size:], most=high[size:])
        return narrowed.within(low[:size], high[:size])

    def holding(self, row: int, costs: Amounts, value: int, bound: Bound) -> "Region":
        """Keep only the points at which an aim has some value, under a new row's number."""
        import scipy.sparse

        region = self.near(bound, value)

        # Where the bound is met exactly, the duals have pinned all that the aim depends on.
        if value - bound.value < 1e-6 and np.all(np.abs(bound.reduced[bound.reduced != 0]) > 1e-5):
            return region
        rest = value - int(costs @ region.settled)
        added = scipy.sparse.csr_array(costs[None, region.columns])
        return attrs.evolve(
            region,
            rows=np.append(region.rows, row),
            matrix=scipy.sparse.vstack([region.matrix, added], format="csr"),
            least=np.append(region.least, rest),
            most=np.append(region.most, rest),
        )

    def fixing(self, chosen: Flags, values: Amounts) -> "Region":
        """Hold some columns at given values. Both have an entry for each of its own columns."""
        if not chosen.any():
            return self
        return self.within(
            np.where(chosen, values, self.lower), np.where(chosen, values, self.upper)
        )

    def within(self, lower: Amounts, upper: Amounts) -> "Region":
        """Narrow the columns' bounds, and drop the columns and rows that no longer matter."""
        free: Flags = lower < upper
        fixed = np.where(free, 0, lower)
        settled = self.settled.copy()
        settled[self.columns] = fixed
        given = self.matrix @ fixed
        least = np.where(self.least == -NO_LIMIT, -NO_LIMIT, self.least - given)
        most = np.where(self.most == NO_LIMIT, NO_LIMIT, self.most - given)

        matrix = self.matrix[:, free]
        at_lower = matrix @ lower[free]
        width = (upper - lower)[free]
        binding = at_lower + matrix.minimum(0) @ width < least
        binding |= at_lower + matrix.maximum(0) @ width > most
        return Region(
            columns=self.columns[free],
            rows=self.rows[binding],
            matrix=matrix[binding],
            lower=lower[free],
            upper=upper[free],
            least=least[binding],
            most=most[binding],
            settled=settled,
        )
