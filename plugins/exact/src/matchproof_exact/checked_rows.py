"""For the checker: rows that every matching keeps, built from the instance and nothing else.

A matching gives each column a whole value: 1 for a pair that is matched, a kind that is present or
a row that is nearer its bounds than 0; a soft row's excess; and 1 for each step from 0 to a count
that is to be even. Each row's sum is then within its bounds. That is all that a reader must trust.
"""

import collections
import math
from typing import Any

import matchproof as mp
from matchproof.problems import NO_LIMIT, Limits
from matchproof_exact.witnesses import MOST_STEPS

Sum = dict[str, int]  # A coefficient for each of some columns.


class Rows:
    """A one-sided market's columns and rows, by name.

    Attributes:
        pairs: The column of each candidate pair.
        sums: What each row adds up.
        bounds: The least and the most of each column, and of each row's sum.
        switches: The columns that are 0 or 1, on which a proof may split.
        excess: For each soft rule, the sum of its rows' excesses.
        squares: For each rule that evens counts, the sum of their squares, and the unit in which
            it takes those counts.
    """

    def __init__(self, market: mp.OneSided) -> None:
        lists = market.left.lists
        self._sides = [
            (lists.owner.tolist(), market.left.capacity.tolist()),
            (lists.choice.tolist(), market.right.capacity.tolist()),
        ]
        lefts = market.left.names.at(lists.owner)
        rights = market.right.names.at(lists.choice)
        in_order = sorted(range(len(lefts)), key=lambda pair: (lefts[pair], rights[pair]))
        self._number = {pair: number for number, pair in enumerate(in_order)}
        self.pairs = [f"pair {self._number[pair]}" for pair in range(len(lefts))]
        self.sums: dict[str, Sum] = {}
        self.bounds = dict.fromkeys(self.pairs, (0, 1))
        self.switches = set(self.pairs)
        self.excess: dict[int, Sum] = {}
        self.squares: dict[int, tuple[Sum, int]] = {}
        self._add_loads("left", market.left, lists.owner)
        self._add_loads("right", market.right, lists.choice)
        self._add_loads("groups", market.groups, market.groups.of[lists.choice])
        for rule, applied in enumerate(market.rules.applied):
            if applied.limits is not None:
                self._add_limits(rule, applied.limits, applied.stated.soft)
            if applied.evens is not None:
                self._add_evens(rule, applied.evens)

    def add(self, name: str, terms: Sum, least: int = -NO_LIMIT, most: int = NO_LIMIT) -> None:
        """Add a row."""
        self.sums[name] = terms
        self.bounds[name] = least, most

    def _add_loads(self, role: str, holders: Any, holder_of: Any) -> None:
        held: dict[int, Sum] = collections.defaultdict(dict)
        for pair, holder in zip(self.pairs, holder_of.tolist(), strict=True):
            held[holder][pair] = 1
        for at, name in enumerate(holders.names):
            self.add(
                f"{role} {name}", held[at], int(holders.minimum[at]), int(holders.capacity[at])
            )

    def _add_limits(self, rule: int, limits: Limits, soft: bool) -> None:
        if soft:
            self.excess[rule] = {}
        for row, terms in enumerate(_terms_by_row(limits)):
            name = f"limits {rule} row {row}"
            count, lowest, highest = self._count(name, limits, terms)
            least = int(limits.least[row])
            most = int(limits.most[row])
            if not soft and not limits.or_none:
                self.add(f"{name} count", count, least, most)
                continue

            # A soft row may lie outside its bounds by its excess.
            from_below = dict(count)
            from_above = dict(count)
            if soft:
                excess = f"{name} excess"
                self.bounds[excess] = 0, max(0, least - lowest, highest - most)
                self.excess[rule][excess] = 1
                from_below[excess] = 1
                from_above[excess] = -1

            # A row that may be empty has its bounds while it is open, and otherwise bounds of 0.
            if limits.or_none:
                is_open = self._switch(f"{name} is open")
                from_below[is_open] = -max(least, lowest)
                from_above[is_open] = -min(most, highest)
                least = most = 0
                if not soft and all(limits.weight[term] >= 0 for term in terms):
                    counted = [term for term in terms if limits.weight[term] > 0]
                    self._add_implied(f"{name} open", limits.pair[counted].tolist(), is_open)
            self.add(f"{name} least", from_below, least=least)
            self.add(f"{name} most", from_above, most=most)

    def _add_evens(self, rule: int, evens: Limits) -> None:
        unit = 1 if evens.kind is not None else math.gcd(*evens.weight.tolist()) or 1
        squares: Sum = {}
        for row, terms in enumerate(_terms_by_row(evens)):
            name = f"evens {rule} row {row}"
            count, lowest, highest = self._count(name, evens, terms)
            if len(squares) + (highest - lowest) // unit > MOST_STEPS:
                raise mp.InputError("the weights that a rule evens out are too fine to check.")

            # The square of n is the sum of the first n odd numbers.
            for sign, furthest in ((1, highest), (-1, -lowest)):
                for before in range(furthest // unit):
                    step = f"{name} step {sign * (before + 1)}"
                    self.bounds[step] = 0, 1
                    count[step] = -sign * unit
                    squares[step] = 2 * before + 1
            self.add(f"{name} count", count, 0, 0)
        self.squares[rule] = squares, unit

    def _count(self, name: str, limits: Limits, terms: list[int]) -> tuple[Sum, int, int]:
        """Return a row's count, and a least and a most that it has in any matching."""
        pairs = limits.pair[terms].tolist()
        if limits.kind is None:
            weights = dict(zip(pairs, limits.weight[terms].tolist(), strict=True))
            count = {self.pairs[pair]: weight for pair, weight in weights.items()}
            negated = {pair: -weight for pair, weight in weights.items()}
            return count, -self._highest(negated), self._highest(weights)

        # A kind is present just if one of its pairs is matched.
        kinds = collections.defaultdict(list)
        for pair, kind in zip(pairs, limits.kind[terms].tolist(), strict=True):
            kinds[kind].append(pair)
        count = {}
        for members in kinds.values():
            first = min(self._number[pair] for pair in members)
            present = self._switch(f"{name} has {first}")
            count[present] = 1
            matched = {self.pairs[pair]: 1 for pair in members}
            room = self._highest(dict.fromkeys(members, 1))
            self._add_implied(f"{name} present", members, present)
            self.add(f"{name} absent {first}", matched | {present: -1}, least=0)
            self.add(f"{name} room {first}", matched | {present: -room}, most=0)
        return count, 0, len(kinds)

    def _highest(self, weights: dict[int, int]) -> int:
        """Bound a sum over pairs by giving every agent of one side its heaviest."""
        heaviest = sorted((pair for pair in weights if weights[pair] > 0), key=weights.__getitem__)
        totals = []
        for agent_of, capacity in self._sides:
            taken: dict[int, int] = collections.defaultdict(int)
            total = 0
            for pair in reversed(heaviest):
                taken[agent_of[pair]] += 1
                if taken[agent_of[pair]] <= capacity[agent_of[pair]]:
                    total += weights[pair]
            totals.append(total)
        return min(totals)

    def _switch(self, name: str) -> str:
        self.bounds[name] = 0, 1
        self.switches.add(name)
        return name

    def _add_implied(self, name: str, pairs: list[int], switch: str) -> None:
        """Say that a switch is 1 if any of some pairs is matched."""
        for pair in pairs:
            self.add(f"{name} {self._number[pair]}", {self.pairs[pair]: 1, switch: -1}, most=0)


def _terms_by_row(limits: Limits) -> list[list[int]]:
    terms: list[list[int]] = [[] for _ in range(len(limits))]
    for term, row in enumerate(limits.row.tolist()):
        terms[row].append(term)
    return terms
