"""Branch and bound that keeps its proof, and a dive for a good matching. Both split 0/1 columns.

HiGHS's own search is stronger, but says only that it is finished. This one keeps the duals that
close each case, which a checker can confirm. It gives up after a fixed amount of work, so that its
outcome does not depend on the clock.
"""

from collections.abc import Callable

import numpy as np

from matchproof_exact.aims import Floats
from matchproof_exact.engine import TOLERANCE, Relaxation
from matchproof_exact.program import Amounts
from matchproof_exact.region import Bound

Box = tuple[Amounts, Amounts]
Case = int | Bound  # The column that splits it, or the bound that closes it.

_DIVE_WORK = 2e9  # In the units of `Relaxation.work`.
_MOST_DUALS = 400_000  # In one tree, which keeps a result file to a few megabytes.
_DIVE_SHARE = 8  # A dive rounds one in this many of the fractional columns at once.
_TRIED = 8  # The most columns that are tried both ways before a split.


def dive(relaxation: Relaxation, priority: Amounts) -> Floats | None:
    """Round up the columns that are nearest to 1, solve again, and repeat until all are whole.

    Returns the last optimum that it reached, which is fractional if it met a dead end.
    """
    region = relaxation.region
    box = region.lower, region.upper
    relaxed = relaxation.solve(*box)
    limit = relaxation.work + _DIVE_WORK
    values = None
    while relaxed is not None and relaxed.values is not None:
        values = relaxed.values
        fractional = _fractional(values, priority[region.columns])
        if not len(fractional) or relaxation.work > limit:
            break
        nearest = fractional[np.argsort(-values[fractional], kind="stable")]

        # Failing that, round up the nearest alone, and failing that, round it down.
        several = nearest[: 1 + len(nearest) // _DIVE_SHARE]
        for columns, value in ((several, 1), (nearest[:1], 1), (nearest[:1], 0)):
            narrower = _fixing(box, columns, value)
            relaxed = relaxation.solve(*narrower)
            if relaxed is None or relaxed.values is not None:
                break
        box = narrower
    return values


def close(
    relaxation: Relaxation,
    costs: Amounts,
    priority: Amounts,
    value: int,
    offer: Callable[[Amounts], int | None],
    work: float,
) -> list[Case] | None:
    """Show that nothing in a region costs less than the best point, and improve that on the way.

    Args:
        relaxation: The region's linear program, for these costs.
        costs: A cost for each column of the whole program.
        priority: For each of those, 0 if it may not be split, and otherwise higher for sooner.
        value: The cost to beat.
        offer: Takes a whole point, and returns the best cost so far, or None to stop.
        work: How much of the relaxation's work it may use.

    Returns:
        The tree in preorder, or None if it was not finished.
    """
    region = relaxation.region
    gains = _Gains(relaxation, costs)
    limit = relaxation.work + work
    cases: list[Case] = []
    duals_kept = 0
    waiting = [(region.lower, region.upper)]
    while waiting:
        box = waiting.pop()
        relaxed = relaxation.solve(*box)
        if relaxed is None or relaxation.work > limit or duals_kept > _MOST_DUALS:
            return None

        # A whole optimum may be the best point yet.
        fractional = np.zeros(0, np.int64)
        if relaxed.values is not None:
            fractional = _fractional(relaxed.values, priority[region.columns])
            best = value if len(fractional) else offer(region.spread(relaxed.values))
            if best is None:
                return None
            value = best

        # Close the case by its duals, or else split it.
        bound = region.bound(None if relaxed.values is None else costs, relaxed.duals, box)
        if bound.rules_out(value - 1):
            cases.append(bound)
            duals_kept += len(bound.rows)
        elif relaxed.values is not None and len(fractional):
            column = gains.best(box, relaxed.values, fractional, value)
            cases.append(int(region.columns[column]))
            waiting += [_fixing(box, column, 0), _fixing(box, column, 1)]
        else:
            return None  # The floats are too coarse to settle it.
    return cases


class _Gains:
    """How far the bound rose, for each unit, when each column was tried at 0 and at 1."""

    def __init__(self, relaxation: Relaxation, costs: Amounts) -> None:
        self._relaxation = relaxation
        self._costs = costs[relaxation.region.columns]
        self._constant = int(costs @ relaxation.region.settled)
        self._rates = np.zeros((2, len(self._costs)))
        self._tried = np.zeros(len(self._costs), np.bool_)

    def best(self, box: Box, values: Floats, fractional: Amounts, value: int) -> int:
        """Choose the column that promises to raise the bound most in both of its cases."""
        before = self._costs @ values
        enough = float(value - self._constant)
        central = fractional[np.argsort(np.abs(values[fractional] - 0.5), kind="stable")][:_TRIED]
        for column in central[~self._tried[central]]:
            self._tried[column] = True
            for side in (0, 1):
                relaxed = self._relaxation.solve(*_fixing(box, column, side))
                after = enough
                if relaxed is not None and relaxed.values is not None:
                    after = min(enough, float(self._costs @ relaxed.values))
                self._rates[side, column] = max(0, after - before) / abs(side - values[column])

        # A column that has not been tried is taken to be average.
        usual = self._rates[:, self._tried].mean(axis=1, keepdims=True) + TOLERANCE
        rates = np.where(self._tried[fractional], self._rates[:, fractional], usual) + usual / 20
        score = rates[0] * values[fractional] * rates[1] * (1 - values[fractional])
        return int(fractional[np.argmax(score)])


def _fractional(values: Floats, priority: Amounts) -> Amounts:
    """Return the fractional columns that have the highest priority among those."""
    urgency = priority * (np.abs(values - np.rint(values)) > TOLERANCE)
    return np.flatnonzero(urgency == urgency.max(initial=1))


def _fixing(box: Box, columns: Amounts | int, value: int) -> Box:
    lower = box[0].copy()
    upper = box[1].copy()
    lower[columns] = value
    upper[columns] = value
    return lower, upper
