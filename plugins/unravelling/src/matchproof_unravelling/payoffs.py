"""Expected payoffs, in closed form.

In the stable matching the waiting firms choose in turn, best first. Early hires are blind, so the
workers left are a random subset. If rankings are alike, a firm with b better rivals gets the
(b+1)-th best of that subset. If they are independent, the rivals' choices are as good as random,
and it gets the best of a subset that is b smaller. Each expectation is a sum of at most F terms.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from matchproof_unravelling.model import EntryMarket
from matchproof_unravelling.witnesses import Payoffs


def whole(values: tuple[Fraction, ...]) -> tuple[list[int], int]:
    """Return the numerators of values over their least common denominator, and that."""
    scale = math.lcm(*(value.denominator for value in values))
    return [value.numerator * (scale // value.denominator) for value in values], scale


class Formulas:
    """A market's expectations, each worked out once."""

    def __init__(self, market: EntryMarket) -> None:
        self.market = market
        self._values, self._scale = whole(market.worker_values[::-1])
        self._known: dict[tuple[int, int, int], Fraction] = {}
        self.early_hire = Fraction(sum(self._values), self._scale * market.workers)

    def waiting(self, gone: int, rivals: int) -> Fraction:
        """Return what a firm expects behind some better rivals, once some workers are gone."""
        return self._mixed(*self._extremes(self.market.workers, gone, rivals))

    def threshold(self, gone: int, rivals: int) -> Fraction:
        """Return the similarity above which that firm prefers an early hire, or else 1."""
        alike, independent = self._extremes(self.market.workers, gone, rivals)
        if alike >= self.early_hire:
            return Fraction(1)
        return (independent - self.early_hire) / (independent - alike)

    def payoffs(self, early: Sequence[int]) -> Payoffs:
        """Return the payoffs under each mechanism, given who hires early under the stable one."""
        market, all_wait = self.market, self._stable(())
        stable = self._stable(early)
        correction = list(stable)
        if early:
            # One time in W the hire is the firm's last choice, and it takes the best left over.
            extremes = self._extremes(market.workers - 1, len(early) - 1, market.firms - len(early))
            gain = (self._mixed(*extremes) - market.worker_values[0]) / market.workers
            for firm in early:
                correction[firm - 1] = self.early_hire + gain
        return {
            "early_hire": self.early_hire,
            "worker": sum(market.firm_values, Fraction(0)) / market.workers,
            "all_wait": all_wait,
            "stable": stable,
            "correction": correction,
            "random_order": [sum(all_wait, Fraction(0)) / market.firms] * market.firms,
        }

    def _stable(self, early: Sequence[int]) -> list[Fraction]:
        payoffs = [self.early_hire] * self.market.firms
        waiting = sorted(set(range(1, self.market.firms + 1)).difference(early), reverse=True)
        for rivals, firm in enumerate(waiting):
            payoffs[firm - 1] = self.waiting(len(early), rivals)
        return payoffs

    def _mixed(self, alike: Fraction, independent: Fraction) -> Fraction:
        return self.market.similarity * alike + (1 - self.market.similarity) * independent

    def _extremes(self, workers: int, gone: int, rivals: int) -> tuple[Fraction, Fraction]:
        return self._nth(workers, gone, rivals), self._nth(workers, gone + rivals, 0)

    def _nth(self, workers: int, gone: int, better: int) -> Fraction:
        """Of the top workers less a random few, expect the one with so many better than it."""
        if (key := (workers, gone, better)) not in self._known:
            # It is number `better + above` from the top if `above` of those gone were above it.
            total, ways = 0, math.comb(workers - 1 - better, gone)
            for above in range(gone + 1):
                at = better + above
                total += ways * self._values[at]
                if above < gone:
                    ways = ways * (at + 1) * (gone - above) // ((above + 1) * (workers - 1 - at))
            self._known[key] = Fraction(total, self._scale * math.comb(workers, gone))
        return self._known[key]
