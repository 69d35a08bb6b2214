"""What the checkers know of a market, found by other means than the solver's.

Let E(g, b) be the expected value of the worker who has b better ones beside it, once g of the W are
gone at random. E(0, b) is a value of the instance. When one more of the n left goes, that worker is
replaced by the next if the leaver is one of the top b + 1. So

    n E(g + 1, b) = (b + 1) E(g, b + 1) + (n - b - 1) E(g, b),

and a triangle of F^2 / 2 whole numbers holds every expectation, with no binomial coefficient.

A firm hires early if it and the worker both gain, so either waits when indifferent.
"""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from matchproof_unravelling.model import EntryMarket
from matchproof_unravelling.witnesses import Firms, Payoffs, Range


class _Triangle:
    def __init__(self, values: tuple[Fraction, ...], depth: int) -> None:
        scale = math.lcm(*{value.denominator for value in values[-depth:]})
        row = [int(value * scale) for value in reversed(values[-depth:])]
        self._rows = []
        for left in range(len(values), len(values) - depth, -1):
            self._rows.append((row, scale))
            steps = enumerate(itertools.pairwise(row), 1)
            row, scale = (
                [top * low + (left - top) * high for top, (high, low) in steps],
                scale * left,
            )
        self._expected = functools.cache(
            lambda g, b: Fraction(self._rows[g][0][b], self._rows[g][1])
        )

    def payoff(self, gone: int, rivals: int, similarity: Fraction | int) -> Fraction:
        alike, independent = self._expected(gone, rivals), self._expected(gone + rivals, 0)
        return independent + similarity * (alike - independent)


class Incentives:
    """What each firm and worker can expect, whoever hires early."""

    def __init__(self, market: EntryMarket) -> None:
        self.market, self.numbers = market, range(1, market.firms + 1)
        self._triangle = _Triangle(market.worker_values, market.firms)
        self._scale = math.lcm(*{value.denominator for value in market.firm_values})
        self._values = [int(value * self._scale) for value in market.firm_values]
        self.early_hire = sum(market.worker_values, Fraction(0)) / market.workers

    def waiting(self, firm: int, early: Sequence[int]) -> Fraction:
        """Return what a firm expects if it waits, while the others in a set hire early."""
        others = [other for other in early if other != firm]
        rivals = self.market.firms - firm - sum(other > firm for other in others)
        return self._triangle.payoff(len(others), rivals, self.market.similarity)

    def prospect(self, firm: int, early: Sequence[int]) -> Fraction:
        """Return what a worker expects on refusing a firm, while the others in a set hire early."""
        gone = [self._values[other - 1] for other in early if other != firm]
        left = self.market.workers - len(gone)
        return Fraction(sum(self._values) - sum(gone), self._scale * left)

    def is_accepted(self, firm: int, early: Sequence[int] = ()) -> bool:
        """Say whether a worker gains by taking a firm's early offer."""
        return self.market.firm_values[firm - 1] > self.prospect(firm, early)

    def offers_above(self, gone: int, rivals: int) -> Fraction:
        """Return the similarity past which waiting is worth less than an early hire, at most 1."""
        start, end = (self._triangle.payoff(gone, rivals, similarity) for similarity in (0, 1))
        return (start - self.early_hire) / (start - end) if end < self.early_hire else Fraction(1)

    @functools.cached_property
    def tipping_points(self) -> list[Fraction]:
        """For each firm, the similarity above which it would hire early if all others wait."""
        return [self.offers_above(0, self.market.firms - firm) for firm in self.numbers]

    @functools.cached_property
    def all_wait_up_to(self) -> Fraction:
        """The greatest similarity at which it is an equilibrium for every firm to wait."""
        return min(self.tipping_points[firm - 1] for firm in self.numbers if self.is_accepted(firm))

    @functools.cached_property
    def ranges(self) -> list[Range]:
        """Each set of firms that is ever an equilibrium, with the similarities at which it is.

        A set with a hole is none: the firm in the hole is accepted, as one below it is, and gains
        no more by waiting than one above it. All in an interval gain alike by waiting, and the next
        firm up gains least of those above, who would all be accepted.
        """
        found = []
        for worst, best in self._accepted_intervals():
            size, rivals = best - worst + 1, self.market.firms - best
            above = self.offers_above(size - 1, rivals)
            up_to = self.offers_above(size, rivals - 1) if rivals else Fraction(1)
            if above < up_to:
                found.append(Range(worst=worst, best=best, above=above, up_to=up_to))
        return found

    @functools.cached_property
    def equilibria(self) -> list[Firms]:
        """The equilibria at the market's similarity, smallest first."""
        similarity = self.market.similarity
        held = (each for each in self.ranges if each["above"] < similarity <= each["up_to"])
        found = [list(range(each["worst"], each["best"] + 1)) for each in held]
        return found if similarity > self.all_wait_up_to else [[], *found]

    def payoffs(self, early: Firms) -> Payoffs:
        """Return the payoffs under each mechanism, given who hires early under the stable one."""
        market, blind = self.market, set(early)
        all_wait = [self.waiting(firm, ()) for firm in self.numbers]
        stable = [self.early_hire if f in blind else self.waiting(f, early) for f in self.numbers]
        corrected = self.early_hire
        if early:
            # Its last choice is replaced as if it chose after every other firm, from the rest.
            rest = _Triangle(market.worker_values[1:], market.firms)
            spare = rest.payoff(len(early) - 1, market.firms - len(early), market.similarity)
            corrected = sum(market.worker_values[1:], spare) / market.workers
        return {
            "early_hire": self.early_hire,
            "worker": self.prospect(1, ()),
            "all_wait": all_wait,
            "stable": stable,
            "correction": [corrected if f in blind else stable[f - 1] for f in self.numbers],
            "random_order": [sum(all_wait, Fraction(0)) / market.firms] * market.firms,
        }

    def _accepted_intervals(self) -> Iterator[tuple[int, int]]:
        """Try every interval for whether its worst firm is accepted, and the next down refused."""
        values = [0, *self._values]
        below = list(itertools.accumulate(values))
        for best in self.numbers:
            for worst in range(best, 0, -1):
                waiting = below[-1] - below[best] + below[worst - 1]
                left = self.market.workers - (best - worst + 1)
                if values[worst - 1] * left <= waiting < values[worst] * left:
                    yield worst, best


@functools.lru_cache(maxsize=1)
def of(market: EntryMarket) -> Incentives:
    """Return a market's incentives, which its several claims share."""
    return Incentives(market)
