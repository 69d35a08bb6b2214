"""Every pure equilibrium under the stable mechanism, at every similarity at once.

The firms that hire early are an interval (Lemma 4). Workers fix its lower end: they accept a firm
that beats their average prospect, the value of all waiting firms over the workers left. That does
not depend on the similarity, and gives one lower end for each upper end, which falls as that rises.

Firms fix the upper end: the best in the interval must prefer an early hire, and the next must not.
Payoffs are linear in the similarity, so each of the F candidates holds on one range of it.
"""

from fractions import Fraction

from matchproof_unravelling.model import EntryMarket
from matchproof_unravelling.payoffs import Formulas, whole
from matchproof_unravelling.witnesses import Firms, Range, Thresholds


def thresholds(formulas: Formulas) -> Thresholds:
    """Return each set of firms that ever unravels, smallest first, with its range of similarity."""
    market, ranges = formulas.market, []
    values, _ = whole(market.firm_values)
    lowest = worst = lowest_accepted(market)
    waiting = sum(values)
    for best in range(lowest, market.firms):  # The best firm never hires early.
        waiting -= values[best - 1]
        while worst > 1 and values[worst - 2] * (market.workers - (best - worst + 1)) > waiting:
            worst -= 1
            waiting -= values[worst - 1]
        size, rivals = best - worst + 1, market.firms - best
        above, up_to = formulas.threshold(size - 1, rivals), formulas.threshold(size, rivals - 1)
        if above < up_to:
            ranges.append(Range(worst=worst, best=best, above=above, up_to=up_to))
    return {
        "rho_star": min((each["above"] for each in ranges), default=Fraction(1)),
        "rho_star_star": formulas.threshold(0, market.firms - lowest),
        "ranges": ranges,
    }


def at_similarity(found: Thresholds, similarity: Fraction) -> list[Firms]:
    """Return the equilibria at one similarity, smallest first."""
    nobody: list[Firms] = [[]] if similarity <= found["rho_star_star"] else []
    return nobody + [
        list(range(each["worst"], each["best"] + 1))
        for each in found["ranges"]
        if each["above"] < similarity <= each["up_to"]
    ]


def lowest_accepted(market: EntryMarket) -> int:
    """Return the worst firm whose early offer is accepted if all others wait."""
    prospect = sum(market.firm_values, Fraction(0)) / market.workers
    return next(firm for firm, value in enumerate(market.firm_values, 1) if value > prospect)
