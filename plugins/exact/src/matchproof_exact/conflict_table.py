"""Everything that a market demands, as one table of limits over its pairs, for the solver.

`program.Program` describes the same matchings, but adds columns and tightens rows by the
capacities. Here each row stays as it was stated, so that it can be named in a proof, left out, or
moved. The checkers read the same limits with code of their own, in `conflict_limits`.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags, Limits
from matchproof_exact.program import Amounts, Market, Terms

Key = tuple[str, ...]
Multipliers = list[tuple[int, int]]  # Rows, each with a whole number.


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Table:
    """Limits over some pairs. Each holds a count between its least and its most.

    Attributes:
        pairs: The number of pairs.
        keys: What a witness calls each row.
        members: What each row belongs to, such as `rule 2`. A capacity belongs to nothing.
        terms: What each pair counts as in each row.
        kind: Each term's kind, which matters in a row that counts kinds.
        least: Each row's lower bound, or `-NO_LIMIT`.
        most: Each row's upper bound, or `NO_LIMIT`.
        scale: What each row's numbers were multiplied by, to make them whole.
        or_none: Whether each row may have a count of 0 instead.
        by_kind: Whether each row counts the different kinds, and not the pairs.
    """

    pairs: int
    keys: list[Key]
    members: list[str | None]
    terms: Terms
    kind: Amounts
    least: Amounts
    most: Amounts
    scale: Amounts
    or_none: Flags
    by_kind: Flags

    @classmethod
    def of(cls, limits: Limits, keys: list[Key], member: str | None, pairs: int) -> "Table":
        """Take one family of limits."""
        weight = limits.weight if limits.kind is None else 1
        return cls(
            pairs=pairs,
            keys=keys,
            members=[member] * len(keys),
            terms=Terms.of(limits.row, limits.pair, weight),
            kind=np.zeros_like(limits.row) if limits.kind is None else limits.kind,
            least=limits.least,
            most=limits.most,
            scale=np.full(len(keys), limits.scale),
            or_none=np.full(len(keys), limits.or_none),
            by_kind=np.full(len(keys), limits.kind is not None),
        )

    @classmethod
    def joined(cls, tables: Sequence["Table"]) -> "Table":
        """Put tables over the same pairs one after another."""
        terms = []
        first = 0
        for table in tables:
            terms.append(table.terms._replace(row=table.terms.row + first))
            first += len(table)
        arrays = {
            name: np.concatenate([getattr(table, name) for table in tables])
            for name in ("kind", "least", "most", "scale", "or_none", "by_kind")
        }
        return cls(
            pairs=tables[0].pairs,
            keys=[key for table in tables for key in table.keys],
            members=[member for table in tables for member in table.members],
            terms=Terms.joined(*terms),
            **arrays,
        )

    def __len__(self) -> int:
        return len(self.keys)

    def only(self, rows: Any) -> "Table":
        """Return some of the rows, in the order given."""
        rows = np.asarray(rows, np.int64)
        number = np.full(len(self), -1)
        number[rows] = np.arange(len(rows))
        row, pair, weight = self.terms
        kept = number[row] >= 0
        return Table(
            pairs=self.pairs,
            keys=[self.keys[each] for each in rows.tolist()],
            members=[self.members[each] for each in rows.tolist()],
            terms=Terms(number[row[kept]], pair[kept], weight[kept]),
            kind=self.kind[kept],
            least=self.least[rows],
            most=self.most[rows],
            scale=self.scale[rows],
            or_none=self.or_none[rows],
            by_kind=self.by_kind[rows],
        )

    def under(self, members: Sequence[str]) -> "Table":
        """Return the capacities, and the rows of some members."""
        kept = {None, *members}
        return self.only([row for row, member in enumerate(self.members) if member in kept])

    def kinds(self) -> tuple[Amounts, Terms]:
        """Number the kinds of the rows that count them. Return each one's row, and its pairs."""
        counted = self.by_kind[self.terms.row]
        both = np.column_stack([self.terms.row[counted], self.kind[counted]])
        distinct, number = np.unique(both, axis=0, return_inverse=True)
        return distinct[:, 0], Terms.of(number.ravel(), self.terms.column[counted])

    def counts(self, matched: Flags) -> Amounts:
        """Return each row's count."""
        values = matched.astype(np.int64)
        row_of_kind, kinds = self.kinds()
        present = row_of_kind[kinds.totals(values, len(row_of_kind)) > 0]
        different = np.bincount(present, minlength=len(self))
        return np.where(self.by_kind, different, self.terms.totals(values, len(self)))

    def broken(self, matched: Flags) -> Flags:
        """Flag the rows that some pairs break."""
        counts = self.counts(matched)
        outside = (counts < self.least) | (counts > self.most)
        broken: Flags = outside & ~(self.or_none & (counts == 0))
        return broken

    def relaxed(self) -> tuple[Amounts, Amounts]:
        """Return bounds that hold of each row's plain sum, whether or not it is empty."""
        least = np.where(self.or_none, np.minimum(self.least, 0), self.least)
        most = np.where(self.or_none, np.maximum(self.most, 0), self.most)
        # One kind may be any number of pairs.
        return least, np.where(self.by_kind, NO_LIMIT, most)

    def priced(self, multipliers: Multipliers) -> Any:
        """Add up some rows' terms, each times a multiplier, in numbers that cannot overflow."""
        by_row = np.zeros(len(self), object)
        for number, multiplier in multipliers:
            by_row[number] += multiplier
        row, pair, weight = self.terms
        used = by_row.astype(np.bool_)[row]
        prices = np.zeros(self.pairs, object)
        np.add.at(prices, pair[used], by_row[row[used]] * weight[used].astype(object))
        return prices


def demands(market: Market) -> Table:
    """Return the capacities, minimums, groups, forbidden pairs and hard limits of a market."""
    return Table.joined(list(_demands(market)))


def of_rule(market: Market, number: int, limits: Limits) -> Table:
    """Return the limits, or the counts to be even, of the rule that has some number from 1."""
    keys: list[Key] = [("rule", str(number), str(row)) for row in range(len(limits))]
    return Table.of(limits, keys, f"rule {number}", len(market.left.mirror))


def with_struck_pairs(market: Market) -> tuple[Market, Table]:
    """Return a market with its struck pairs back, and its demands with a row to strike each."""
    stated = market.rules.stated
    strikes = [rule.kind.strikes is not None and not rule.soft for rule in stated]
    if not any(strikes):
        return market, demands(market)
    wide = market.with_rules(
        [
            attrs.evolve(rule, kind=attrs.evolve(rule.kind, strikes=None)) if striking else rule
            for rule, striking in zip(stated, strikes, strict=True)
        ]
    )
    lists = wide.left.lists
    tables = [demands(wide)]
    for number, rule in enumerate(stated, 1):
        if strikes[number - 1]:
            struck = market.with_rules([rule]).rules.struck_by(lists.owner, lists.choice) >= 0
            tables.append(_ruled_out(wide, struck, ("struck", str(number)), f"rule {number}"))
    return wide, Table.joined(tables)


def named(market: Market, pairs: Any) -> list[tuple[str, str]]:
    """Return some candidate pairs by name, given their numbers or a flag for each."""
    lists = market.left.lists
    people = market.left.names.at(lists.owner[pairs])
    return list(zip(people, market.right.names.at(lists.choice[pairs]), strict=True))


def _demands(market: Market) -> Iterator[Table]:
    lists = market.left.lists
    pairs = len(lists.choice)
    for role, agent_of in (("left", lists.owner), ("right", lists.choice)):
        side = market.sides[role]
        keys: list[Key] = [("capacity", role, name) for name in side.names]
        yield Table.of(_loads(agent_of, -NO_LIMIT, side.capacity), keys, None, pairs)
        keys = [("minimum", role, name) for name in side.names]
        minimums = _loads(agent_of, side.minimum, np.full(len(side), NO_LIMIT))
        yield Table.of(minimums, keys, f"{role} minimums", pairs).only(np.flatnonzero(side.minimum))

    if isinstance(market, mp.OneSided):
        groups = market.groups
        keys = [("group", name) for name in groups.names]
        loads = _loads(groups.of[lists.choice], groups.minimum, groups.capacity)
        yield Table.of(loads, keys, "groups", pairs)
    else:
        forbidden = market.forbidden.holds(lists.owner, lists.choice)
        yield _ruled_out(market, forbidden, ("forbidden",), "forbidden")

    for number, applied in enumerate(market.rules.applied, 1):
        if applied.limits is not None and not applied.stated.soft:
            yield of_rule(market, number, applied.limits)


def _loads(row_of_pair: Any, least: Any, most: Any) -> Limits:
    """Count each pair in one row, or in none for -1."""
    pair = np.flatnonzero(row_of_pair >= 0)
    return Limits(
        row=row_of_pair[pair],
        pair=pair,
        weight=np.ones(len(pair)),
        least=np.full(len(most), least),
        most=most,
        label=str,
    )


def _ruled_out(market: Market, flags: Flags, prefix: Key, member: str) -> Table:
    keys = [(*prefix, *pair) for pair in named(market, flags)]
    row_of_pair = np.where(flags, np.cumsum(flags) - 1, -1)
    limits = _loads(row_of_pair, -NO_LIMIT, np.zeros(len(keys)))
    return Table.of(limits, keys, member, len(flags))
