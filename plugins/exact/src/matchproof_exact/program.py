"""A market and its rules as a sparse integer program, for any engine.

Every column is a whole number from 0 to its `upper`. The first columns are the candidate pairs, in
the order of `market.left.lists`. The rest follow from those: whether a row is open, whether a kind
is present, how far a soft row is broken, and the steps of a square.

Rows come in blocks, and each block records where it came from, so that a caller can leave a rule
out or name it in a witness.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags, Limits

Amounts = NDArray[np.int64]
Market = mp.OneSided | mp.TwoSided
Source = Literal["left", "right", "groups", "forbidden", "limits", "evens"]
Part = Literal["count", "least", "most", "open", "present", "absent", "room"]


class Linear(NamedTuple):
    """A sum of distinct columns, each times a whole number."""

    column: Amounts
    coefficient: Amounts

    def value(self, values: Amounts) -> int:
        """Return the sum, given a value for every column."""
        terms = zip(self.coefficient.tolist(), values[self.column].tolist(), strict=True)
        return sum(coefficient * value for coefficient, value in terms)


class Terms(NamedTuple):
    """The entries of some sparse rows. No row holds a column twice."""

    row: Amounts
    column: Amounts
    coefficient: Amounts

    @classmethod
    def of(cls, row: Any, column: Any, coefficient: Any = 1) -> "Terms":
        """Make terms, with one coefficient for all of them or one for each."""
        rows = np.asarray(row, np.int64)
        coefficients = np.full(len(rows), coefficient, np.int64)
        return cls(rows, np.asarray(column, np.int64), coefficients)

    @classmethod
    def joined(cls, *parts: "Terms") -> "Terms":
        """Add up terms that are over the same rows."""
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def totals(self, values: Amounts, rows: int) -> Amounts:
        """Return each row's sum, given a value for every column."""
        totals = np.zeros(rows, np.int64)
        np.add.at(totals, self.row, self.coefficient * values[self.column])
        return totals


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Block:
    """Rows that have one origin. Each holds its sum between `least` and `most`.

    Attributes:
        source: The minimums and capacities of the `left`, the `right` or the `groups`; the
            `forbidden` pairs; or a rule's `limits` or `evens`.
        rule: That rule's place in `market.rules.applied`.
        part: What the rows say. `count` bounds a count, and `least` and `most` are its two halves
            where it may be closed or broken. `open` ties a pair to its row being open. `present`,
            `absent` and `room` tie pairs to their kind being present.
        item: For each row, the agent, group or pair, or the row of the rule's `Limits`. For `open`
            and `present` it is a term of those limits; for `absent` and `room`, a kind's first.
        terms: The entries, with rows numbered from 0.
        least: For each row, its lower bound or `-NO_LIMIT`.
        most: For each row, its upper bound or `NO_LIMIT`.
    """

    source: Source
    rule: int | None
    part: Part
    item: Amounts
    terms: Terms
    least: Amounts
    most: Amounts

    def __len__(self) -> int:
        return len(self.item)


class Program:
    """The matchings that keep a market's hard rules, and the aims by which they are compared.

    Args:
        market: A one-sided or two-sided instance.
        within_capacities: Whether rows may take the agents' capacities for granted, which makes
            them tighter. A caller that leaves a capacity out, or raises one, passes False.

    Attributes:
        market: The instance.
        pairs: The number of candidate pairs.
        upper: Each column's upper bound.
        blocks: The rows.
        breaches: For each soft rule, by its place and in order, its total excess.
        opens: For each rule with `or_none`, by its place, the column that says whether each of its
            rows is open.
        presents: For each rule's `limits` or `evens` that count kinds, the column that says for
            each term whether its kind is present.
    """

    def __init__(self, market: Market, *, within_capacities: bool = True) -> None:
        self.market = market
        self.pairs = len(market.left.stated_rank)
        self.upper: Amounts = np.ones(self.pairs, np.int64)
        self.blocks: list[Block] = []
        self.breaches: dict[int, Linear] = {}
        self.opens: dict[int, Amounts] = {}
        self.presents: dict[tuple[Source, int], Amounts] = {}
        self._within_capacities = within_capacities
        self._derived: list[tuple[Amounts, Callable[[Amounts], Any]]] = []
        self._add_loads()
        for rule, applied in enumerate(market.rules.applied):
            if applied.limits is not None:
                self._add_limits(rule, applied.limits, applied.stated.soft)

    def over_pairs(self, costs: Any) -> Linear:
        """Return the total of a cost for each candidate pair."""
        whole = np.asarray(costs, np.int64)
        column = np.flatnonzero(whole)
        return Linear(column, whole[column])

    def wanted(self) -> Flags:
        """Flag the pairs that are listed or fixed."""
        left = self.market.left
        wanted: Flags = left.stated_rank < left.unlisted_rank
        wanted[np.flatnonzero(self.market.rules.fixed_by >= 0)] = True
        return wanted

    def aim(self, rule: int) -> Linear:
        """Return what a rule with `costs` or `evens` makes least. Call it once for each such rule.

        Evens add columns and rows. Their sum is never below the sum of the squared counts, in
        units of the weights' common factor, and equals it when it is least.
        """
        applied = self.market.rules.applied[rule]
        if applied.evens is not None:
            return self._add_squares(rule, applied.evens)
        return self.over_pairs(applied.costs)

    def completed(self, matched: Flags) -> Amounts:
        """Return the value of every column for a matching, with each excess and square least."""
        values = np.zeros(len(self.upper), np.int64)
        values[: self.pairs] = matched
        for columns, derive in self._derived:
            values[columns] = derive(values)
        return values

    def rows(self) -> tuple[Terms, Amounts, Amounts]:
        """Return the terms, leasts and mosts of all the blocks, one block after another."""
        parts = []
        first = 0
        for block in self.blocks:
            parts.append(block.terms._replace(row=block.terms.row + first))
            first += len(block)
        least = np.concatenate([block.least for block in self.blocks])
        most = np.concatenate([block.most for block in self.blocks])
        return Terms.joined(*parts), least, most

    def reach(self, limits: Limits) -> tuple[Amounts, Amounts]:
        """Return a least and a most that each row's count has in any matching."""
        if limits.kind is not None:
            kinds = np.unique(np.column_stack([limits.row, limits.kind]), axis=0)
            return np.zeros(len(limits), np.int64), np.bincount(kinds[:, 0], minlength=len(limits))
        terms = Terms(limits.row, limits.pair, limits.weight)
        negated = terms._replace(coefficient=-limits.weight)
        return -self._highest(negated, len(limits)), self._highest(terms, len(limits))

    def _highest(self, terms: Terms, rows: int) -> Amounts:
        """Bound each row's sum by giving every agent of one side its heaviest pairs."""
        market = self.market
        row, pair, weight = (array[terms.coefficient > 0] for array in terms)
        ends = [(market.left, market.left.lists.owner), (market.right, market.left.lists.choice)]
        bounds = []
        for side, agent_of in ends:
            cell = row * len(side) + agent_of[pair]
            order = np.lexsort((-weight, cell))
            if self._within_capacities:
                position = np.arange(len(order)) - np.searchsorted(cell[order], cell[order])
                order = order[position < side.capacity[agent_of[pair[order]]]]
            bound = np.zeros(rows, np.int64)
            np.add.at(bound, row[order], weight[order])
            bounds.append(bound)
        highest: Amounts = np.minimum(*bounds)
        return highest

    def _add_loads(self) -> None:
        market = self.market
        lists = market.left.lists
        every = np.arange(self.pairs)
        self._add_quotas("left", market.left, Terms.of(lists.owner, every))
        self._add_quotas("right", market.right, Terms.of(lists.choice, every))
        if isinstance(market, mp.OneSided):
            group = market.groups.of[lists.choice]
            grouped = every[group >= 0]
            self._add_quotas("groups", market.groups, Terms.of(group[grouped], grouped))
        elif len(market.forbidden):
            pair = np.flatnonzero(market.forbidden.holds(lists.owner, lists.choice))
            terms = Terms.of(np.arange(len(pair)), pair)
            self._add_rows("forbidden", None, "count", pair, terms, most=0)

    def _add_quotas(self, source: Source, holders: Any, terms: Terms) -> None:
        least = np.where(holders.minimum > 0, holders.minimum.astype(np.int64), -NO_LIMIT)
        item = np.arange(len(holders.names))
        self._add_rows(source, None, "count", item, terms, least, holders.capacity)

    def _add_limits(self, rule: int, limits: Limits, soft: bool) -> None:
        every = np.arange(len(limits))
        count = self._counted("limits", rule, limits)
        if not soft and not limits.or_none:
            self._add_rows("limits", rule, "count", every, count, limits.least, limits.most)
            return

        lowest, highest = self.reach(limits)
        from_below = [count]
        from_above = [count]
        least = limits.least
        most = limits.most

        # A soft row may lie outside its bounds by its excess.
        if soft:
            furthest = np.maximum(least - lowest, highest - most).clip(min=0)
            excess = self._add_columns(
                furthest, lambda values: limits.excess(count.totals(values, len(limits)))
            )
            self.breaches[rule] = Linear(excess, np.ones(len(excess), np.int64))
            from_below.append(Terms.of(every, excess, 1))
            from_above.append(Terms.of(every, excess, -1))

        # A row that may be empty has its bounds while it is open, and bounds of 0 while it is not.
        if limits.or_none:

            def is_open(values: Amounts) -> Any:
                counts = count.totals(values, len(limits))
                return limits.excess(counts) < np.abs(counts)

            opens = self._add_columns(np.ones(len(limits)), is_open)
            self.opens[rule] = opens
            from_below.append(Terms.of(every, opens, -np.maximum(least, lowest)))
            from_above.append(Terms.of(every, opens, -np.minimum(most, highest)))
            least = most = np.zeros(len(limits), np.int64)

        self._add_rows("limits", rule, "least", every, Terms.joined(*from_below), least=least)
        self._add_rows("limits", rule, "most", every, Terms.joined(*from_above), most=most)

        # Where nothing can cancel it, one matched pair opens its row.
        if limits.or_none and not soft:
            cancels = np.isin(limits.row, limits.row[limits.weight < 0])
            term = np.flatnonzero((limits.weight > 0) & ~cancels)
            opens = self.opens[rule][limits.row[term]]
            self._add_at_most("limits", rule, "open", term, limits.pair[term], opens)

    def _counted(self, source: Source, rule: int, limits: Limits) -> Terms:
        """Return each row's count. Where kinds are counted, each gets a column."""
        if limits.kind is None:
            return Terms(limits.row, limits.pair, limits.weight)
        both = np.column_stack([limits.row, limits.kind])
        _, first, kind = np.unique(both, axis=0, return_index=True, return_inverse=True)
        kinds = np.arange(len(first))
        members = Terms.of(kind.ravel(), limits.pair)
        present = self._add_columns(
            np.ones(len(kinds)), lambda values: members.totals(values, len(kinds)) > 0
        )
        self.presents[source, rule] = present[members.row]

        # A kind is present just if one of its pairs is matched.
        every = np.arange(len(limits.pair))
        self._add_at_most(source, rule, "present", every, limits.pair, present[members.row])
        absent = Terms.joined(members, Terms.of(kinds, present, -1))
        self._add_rows(source, rule, "absent", first, absent, least=0)

        # A kind that is partly present has only that part of the room.
        room = self._highest(members, len(kinds))
        filled = Terms.joined(members, Terms.of(kinds, present, -room))
        self._add_rows(source, rule, "room", first, filled, most=0)
        return Terms.of(limits.row[first], present)

    def _add_squares(self, rule: int, evens: Limits) -> Linear:
        """Write each count as unit steps up or down from 0, which cost 1, 3, 5 and so on."""
        count = self._counted("evens", rule, evens)
        unit = max(1, int(np.gcd.reduce(count.coefficient)))
        lowest, highest = self.reach(evens)
        lengths = np.concatenate([highest // unit, -lowest // unit])
        row = np.repeat(np.tile(np.arange(len(evens)), 2), lengths)
        sign = np.repeat(np.repeat([1, -1], len(evens)), lengths)
        before = np.arange(len(row)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        steps = self._add_columns(
            np.ones(len(row)),
            lambda values: sign * count.totals(values, len(evens))[row] > before * unit,
        )
        terms = Terms.joined(count, Terms.of(row, steps, -sign * unit))
        self._add_rows("evens", rule, "count", np.arange(len(evens)), terms, least=0, most=0)
        return Linear(steps, 2 * before + 1)

    def _add_columns(self, upper: Any, derive: Callable[[Amounts], Any]) -> Amounts:
        """Add columns, with the function that gives their values from those of earlier ones."""
        columns = len(self.upper) + np.arange(len(upper))
        self.upper = np.concatenate([self.upper, np.asarray(upper, np.int64)])
        self._derived.append((columns, derive))
        return columns

    def _add_at_most(
        self, source: Source, rule: int, part: Part, item: Amounts, lower: Amounts, higher: Amounts
    ) -> None:
        """Hold each of some columns to at most another."""
        row = np.arange(len(item))
        terms = Terms.joined(Terms.of(row, lower, 1), Terms.of(row, higher, -1))
        self._add_rows(source, rule, part, item, terms, most=0)

    def _add_rows(
        self,
        source: Source,
        rule: int | None,
        part: Part,
        item: Amounts,
        terms: Terms,
        least: Any = -NO_LIMIT,
        most: Any = NO_LIMIT,
    ) -> None:
        block = Block(
            source=source,
            rule=rule,
            part=part,
            item=item,
            terms=Terms(*(array[terms.coefficient != 0] for array in terms)),
            least=np.full(len(item), least, np.int64),
            most=np.full(len(item), most, np.int64),
        )
        self.blocks.append(block)
