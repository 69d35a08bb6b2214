"""The aims that follow the fewest blocking pairs, and a bound on each from linear programming.

A bound holds for every matching that keeps the rules and is as good on the earlier aims, stable or
not. `two_sided_claims` checks it with code of its own.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags, Limits
from matchproof_exact.conflict_engine import Model, whole_multipliers
from matchproof_exact.conflict_table import Table, of_rule
from matchproof_exact.program import Amounts, Terms

_PRIMAL_SIMPLEX = 4  # Many times quicker than the dual, where nearly all costs are equal.


class Aim(NamedTuple):
    """Something to be made least: a total of costs, a soft rule's excess, or a sum of squares.

    Attributes:
        name: What the witness calls it.
        goal: What the progress line calls it.
        form: Which of the three it is.
        costs: Each pair's cost, which is 0 but in the first form.
        rule: Its rule's place in `market.rules.applied`, if it has one.
        rows: The soft limits, or the counts that are squared.
    """

    name: str
    goal: str
    form: Literal["costs", "excess", "squares"]
    costs: Amounts
    rule: int | None = None
    rows: Table | None = None

    def value(self, matched: Flags) -> int:
        """Return what it comes to in a matching."""
        if self.rows is None:
            return sum(self.costs[matched].tolist())
        counts = self.rows.counts(matched)
        if self.form == "squares":
            return sum(count * count for count in counts.tolist())
        outside = np.maximum(self.rows.least - counts, counts - self.rows.most).clip(min=0)
        return int(np.where(self.rows.or_none, np.minimum(outside, abs(counts)), outside).sum())


class Bound(NamedTuple):
    """A number that an aim cannot go below, with the part of the witness that shows it."""

    least: int
    denominator: int = 1
    multipliers: tuple[tuple[tuple[str, ...], int], ...] = ()


def aims_of(market: mp.TwoSided) -> list[Aim]:
    """List a market's aims in order."""
    wanted = market.left.stated_rank < market.left.unlisted_rank
    wanted[np.flatnonzero(market.rules.fixed_by >= 0)] = True
    free = np.zeros(len(wanted), np.int64)
    aims = [Aim("placed", "placed", "costs", -wanted.astype(np.int64))]
    for rule, applied in enumerate(market.rules.applied):
        if applied.stated.soft and applied.limits is not None:
            rows = of_rule(market, rule + 1, applied.limits)
            aims.append(Aim(f"rule {rule + 1}", applied.stated.title, "excess", free, rule, rows))

    rules = market.rules
    for applied in [*rules.aims(after_choices=False), *rules.aims(after_choices=True)]:
        rule = rules.applied.index(applied)
        names = f"rule {rule + 1}", applied.stated.title
        if applied.evens is not None:
            aims.append(
                Aim(*names, "squares", free, rule, of_rule(market, rule + 1, applied.evens))
            )
        elif applied.costs is not None:
            aims.append(Aim(*names, "costs", applied.costs, rule))

    # Those whom their lists leave out are placed last, but before sizes are evened out.
    if not wanted.all():
        evening = [at for at, aim in enumerate(aims) if aim.form == "squares"]
        everyone = Aim("placed in all", "placed in all", "costs", free - 1)
        aims.insert(min(evening, default=len(aims)), everyone)
    return aims


def bound(aim: Aim, earlier: list[Aim], demands: Table, matched: Flags, run: mp.Run) -> Bound:
    """Bound an aim among the matchings that are no worse than this one on the earlier aims."""
    plain = Bound(sum(aim.costs[aim.costs < 0].tolist()))
    if plain.least == aim.value(matched):
        return plain

    # The aim's own rows come last. One that counts kinds has no square in terms of its pairs.
    kept = Table.joined([demands, *_no_worse(earlier, matched)])
    own = kept.only([]) if aim.rows is None else aim.rows
    if aim.form == "squares":
        own = own.only(np.flatnonzero(~own.by_kind))
    table = Table.joined([kept, own])
    least, most = table.relaxed()
    rows = np.arange(len(kept), len(table))

    # An own row may stray at a price. A square is priced by its slopes at the present count.
    price_up = price_down = np.ones(len(own))
    if aim.form == "squares":
        counts = own.counts(matched)
        least[rows] = counts
        most[rows] = counts
        price_up = 2.0 * counts + 1
        price_down = 1 - 2.0 * counts
    model = Model()
    model.columns(table.pairs, aim.costs)
    up = Terms.of(rows, model.columns(len(own), price_up, upper=math.inf), -1)
    down = Terms.of(rows, model.columns(len(own), price_down, upper=math.inf), 1)
    model.rows(len(table), table.terms, up, down, least=least, most=most)
    outcome = model.solve(run, whole=False, simplex_strategy=_PRIMAL_SIMPLEX)
    if outcome.duals is None:
        return plain

    # Work the bound out again in whole numbers, without the noise on bounds that are absent.
    duals = np.where(np.where(outcome.duals > 0, -least, most) < NO_LIMIT, outcome.duals, 0)
    if aim.form == "excess":
        duals[rows] = duals[rows].clip(-1, 1)
    heaviest = int(np.abs(table.terms.coefficient).max(initial=1))
    whole, denominator = whole_multipliers(duals, heaviest)
    multipliers = [(row, each) for row, each in enumerate(whole) if each]
    reduced = aim.costs.astype(object) * denominator - table.priced(multipliers)
    total = int(reduced[reduced < 0].sum())
    for row, each in multipliers:
        if aim.form == "squares" and row >= len(kept):
            lowest = (denominator - each) // (2 * denominator)
            total += denominator * lowest * lowest + each * lowest
        else:
            total += each * int(least[row] if each > 0 else most[row])
    named = sorted((table.keys[row], each) for row, each in multipliers)
    return Bound(-(-total // denominator), denominator, tuple(named))


def by_capacities(market: mp.TwoSided) -> Bound:
    """Bound the number placed, at once, by the capacities of the side that has less room."""
    covers = []
    for role, side in market.sides.items():
        crowded = np.flatnonzero(side.capacity < side.lists.length)
        room = int(np.minimum(side.capacity, side.lists.length).sum())
        multipliers = sorted((("capacity", role, name), -1) for name in side.names.at(crowded))
        covers.append(Bound(-room, 1, tuple(multipliers)))
    return max(covers)


def _no_worse(earlier: list[Aim], matched: Flags) -> list[Table]:
    """Return the rows that follow from being no worse on some aims, where those are linear."""
    tables = []
    for aim in earlier:
        value = aim.value(matched)
        if aim.form == "costs":
            tables.append(_total_at_most(aim, value))
        elif aim.form == "excess" and aim.rows is not None and value == 0:
            tables.append(aim.rows)
    return tables


def _total_at_most(aim: Aim, value: int) -> Table:
    pair = np.flatnonzero(aim.costs)
    limits = Limits(
        row=np.zeros(len(pair)),
        pair=pair,
        weight=aim.costs[pair],
        least=[-NO_LIMIT],
        most=[value],
        label=str,
    )
    return Table.of(limits, [("aim", aim.name)], None, len(aim.costs))
