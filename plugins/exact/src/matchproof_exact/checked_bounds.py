"""For the checker: what duals prove, in whole numbers.

Take from an aim any multiple of each row's terms, and add the same multiple of the row's sum. That
changes nothing, but leaves a *reduced cost* on each column and each sum. All of those have bounds,
so the aim is at least what it would be with each at its cheaper bound. Any duals give a true bound,
and good ones give a high one.
"""

import collections
from typing import NamedTuple

import matchproof as mp
from matchproof.wording import quote
from matchproof_exact.checked_rows import Rows, Sum
from matchproof_exact.witnesses import Duals, Split

Bounds = dict[str, tuple[int, int]]


class Reduced(NamedTuple):
    """An aim times `denominator`: its reduced costs, and the least that it can be."""

    costs: Sum
    least: int
    denominator: int

    def rules_out(self, value: int) -> bool:
        """Say whether no matching has an aim of this value or less."""
        return self.least > value * self.denominator

    def narrowed(self, bounds: Bounds, value: int) -> Bounds:
        """Return closer bounds, which hold in every matching whose aim is at most some value."""
        slack = value * self.denominator - self.least
        closer = {}
        for name, cost in self.costs.items():
            least, most = bounds[name]
            if cost > 0:
                closer[name] = least, min(most, least + slack // cost)
            elif cost < 0:
                closer[name] = max(least, most - slack // -cost), most
        return closer


def reduced_by(duals: Duals, names: list[str], aim: Sum, rows: Rows, closer: Bounds) -> Reduced:
    """Apply duals to an aim, with some bounds in place of the usual ones."""
    denominator = duals["denominator"]
    if denominator < 0 or len(duals["rows"]) != len(duals["times"]):
        raise mp.InputError("duals need a multiple for each row, and a denominator of 0 or more.")
    costs = collections.defaultdict(int, {name: denominator * cost for name, cost in aim.items()})
    for place, times in zip(duals["rows"], duals["times"], strict=True):
        if not 0 <= place < len(names) or names[place] not in rows.sums:
            raise mp.InputError(f"its row {place} is not one that this aim may use.")
        costs[names[place]] += times
        for column, coefficient in rows.sums[names[place]].items():
            costs[column] -= times * coefficient
    total = 0
    for name, cost in costs.items():
        least, most = closer.get(name) or rows.bounds[name]
        total += cost * (least if cost > 0 else most)
    return Reduced(costs, total, denominator)


def cases_rule_out(
    cases: list[Split | Duals], names: list[str], aim: Sum, rows: Rows, closer: Bounds, value: int
) -> bool:
    """Say whether a tree covers every matching, and each leaf rules a value out."""
    waiting: list[Bounds] = [{}]
    for case in cases:
        if not waiting:
            raise mp.InputError("it has more cases than its splits call for.")
        assumed = waiting.pop()
        if "column" in case:
            if case["column"] not in rows.switches:
                raise mp.InputError(f"{quote(case['column'])} is no column that can be split.")
            waiting.append(assumed | {case["column"]: (0, 0)})
            waiting.append(assumed | {case["column"]: (1, 1)})
        elif not reduced_by(case, names, aim, rows, closer | assumed).rules_out(value):
            return False
    return not waiting
