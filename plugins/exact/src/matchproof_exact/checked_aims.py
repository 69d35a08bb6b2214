"""For the checker: the aims in their order, each with the value that a matching has."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof_exact.checked_rows import Rows, Sum
from matchproof_exact.options import Objective


class Goal(NamedTuple):
    """A sum to make least. A reader knows its `value` as `offset + unit * value`."""

    name: str
    words: str
    costs: Sum
    value: int
    unit: int | Fraction = 1
    offset: int = 0

    def shown(self, value: int) -> Fraction:
        """Turn a value of the sum into the figure that the words speak of."""
        return Fraction(self.offset + self.unit * value)


def goals(market: mp.OneSided, rows: Rows, matched: Flags, objective: Objective) -> Iterator[Goal]:
    """Yield the aims, the most important first."""
    rules = market.rules
    listed = market.left.stated_rank < market.left.unlisted_rank
    wanted = listed.copy()
    wanted[np.flatnonzero(rules.fixed_by >= 0)] = True
    if objective != "rank-maximal":
        words = "the most pairs" if wanted.all() else "the most pairs that were asked for"
        yield Goal("size", words, *_total(rows, matched, -1 * wanted), unit=-1)
    for rule, applied in enumerate(rules.applied):
        limits = applied.limits
        if limits is not None and applied.stated.soft:
            words = f"the least breach of {applied.stated.title}"
            excess = sum(limits.excess(limits.counts(matched)).tolist())
            yield Goal(
                f"breach {rule}", words, rows.excess[rule], excess, Fraction(1, limits.scale)
            )

    every_pair = _total(rows, matched, np.full(len(matched), -1))
    placing = [Goal("all", "the most pairs in all", *every_pair, unit=-1)]
    if objective != "rank-maximal" and wanted.all():
        placing = []  # It would repeat the first aim.
    for after_choices in (False, True):
        if after_choices:
            yield from _choices(rows, matched, listed * (market.left.stated_rank + 1), objective)
        for applied in rules.aims(after_choices=after_choices):
            rule = rules.applied.index(applied)
            title = applied.stated.title
            if applied.costs is not None:
                # Scores that are to be high arrive as costs below 0.
                unit = Fraction(-1 if np.all(applied.costs <= 0) else 1, applied.cost_scale)
                total = _total(rows, matched, applied.costs)
                yield Goal(f"costs {rule}", f"the best total for {title}", *total, unit)
            if applied.evens is not None:
                yield from placing
                placing = []
                squares, step = rows.squares[rule]
                value = sum((each // step) ** 2 for each in applied.evens.counts(matched).tolist())
                words = f"the least sum of squares for {title}"
                unit = Fraction(step, applied.evens.scale) ** 2
                yield Goal(f"evens {rule}", words, squares, value, unit)
    yield from placing


def _choices(rows: Rows, matched: Flags, choice: Any, objective: Objective) -> Iterator[Goal]:
    """Yield the objective's aims. Choices count from 1, and an unlisted pair has 0."""
    worst = int(choice[matched].max(initial=0))
    if objective == "min-cost":
        yield Goal("ranks", "the least sum of ranks", *_total(rows, matched, choice))
    elif objective == "rank-maximal":
        for at in range(1, int(choice.max(initial=0)) + 1):
            total = _total(rows, matched, -1 * (choice == at))
            yield Goal(f"choice {at}", f"the most at choice {at}", *total, unit=-1)
    elif objective == "generous":
        # The choices that the matching does not reach are one aim, which it plainly meets.
        total = _total(rows, matched, 1 * (choice > max(worst, 1)))
        yield Goal("beyond", f"the fewest past choice {max(worst, 1)}", *total)
        for at in range(worst, 1, -1):
            total = _total(rows, matched, 1 * (choice == at))
            yield Goal(f"choice {at}", f"the fewest at choice {at}", *total)
    else:
        # With the size and the earlier choices fixed, the most at one is the fewest beyond it.
        for at in range(1, max(worst, 1) + 1):
            total = _total(rows, matched, 1 * (choice > at))
            rest = int(np.sum(choice[matched] >= at))
            yield Goal(f"choice {at}", f"the most at choice {at}", *total, unit=-1, offset=rest)


def _total(rows: Rows, matched: Flags, costs: Any) -> tuple[Sum, int]:
    """Return the sum of a cost for each pair, and its value in the matching."""
    pairs = np.flatnonzero(costs)
    named = zip(pairs.tolist(), costs[pairs].tolist(), strict=True)
    return {rows.pairs[pair]: cost for pair, cost in named}, sum(costs[matched].tolist())
