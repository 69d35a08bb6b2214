"""For the solver: the rules' rows in one table. Each is a set of pairs whose count matters.

A hard row bounds its count. A soft row, or one that is to be even, puts a convex cost on it.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Limits
from matchproof.wording import quote

Amounts = NDArray[np.int64]


class NotAFlowError(Exception):
    """The rules cannot be put as a flow. The message says why."""


class Table(NamedTuple):
    """The rows of one rule, which is known by its number and its title."""

    rule: int
    title: str
    purpose: Literal["hard", "soft", "even"]
    limits: Limits

    @property
    def role(self) -> str:
        """What a witness calls these rows."""
        return f"rule {self.rule} evens" if self.purpose == "even" else f"rule {self.rule}"


class Rows(NamedTuple):
    """The rows that can matter, in the order of their first pairs, so that no name decides a tie.

    Attributes:
        tables: Where they come from.
        table: For each row, its place in `tables`.
        number: For each row, its number in that table.
        size: For each row, how many pairs it holds.
        least: For each row, the fewest of them that may be matched.
        most: For each row, the most.
        row: With `pair`, each membership of a pair.
    """

    tables: list[Table]
    table: Amounts
    number: Amounts
    size: Amounts
    least: Amounts
    most: Amounts
    row: Amounts
    pair: Amounts

    def in_words(self, row: int) -> str:
        """Name a row, with its rule."""
        table = self.tables[self.table[row]]
        return f"{quote(table.limits.label(int(self.number[row])))} in {table.title}"


def rows_of(market: mp.OneSided) -> Rows:
    """Gather the rows of every rule, or raise NotAFlowError if one is no plain count of pairs."""
    tables = list(_tables(market))
    if not tables:
        return Rows(tables, *np.zeros((7, 0), np.int64))
    lengths = [len(table.limits) for table in tables]
    offsets = np.cumsum([0, *lengths])[:-1]
    row = np.concatenate([each.limits.row + at for each, at in zip(tables, offsets, strict=True)])
    pair = np.concatenate([each.limits.pair for each in tables])
    table = np.repeat(np.arange(len(tables)), lengths)
    number = np.arange(len(table)) - offsets[table]
    size = np.bincount(row, minlength=len(table))

    # Counts are whole, so bounds are rounded inwards. Only hard rows keep theirs.
    least = np.concatenate([-(-each.limits.least // each.limits.scale) for each in tables]).clip(
        min=0
    )
    most = np.minimum(
        np.concatenate([each.limits.most // each.limits.scale for each in tables]), size
    )
    is_hard = np.array([each.purpose == "hard" for each in tables], np.bool_)[table]
    is_even = np.array([each.purpose == "even" for each in tables], np.bool_)[table]
    matters = (is_even | (least > 0) | (most < size)) & (is_hard | (size > 0))
    least = np.where(is_hard, least, 0)
    most = np.where(is_hard, most, size)

    # Drop the rows that every matching keeps, and number the rest.
    first_pair = np.full(len(table), len(market.left.stated_rank))
    np.minimum.at(first_pair, row, pair)
    kept = np.flatnonzero(matters)
    kept = kept[np.lexsort((-size[kept], first_pair[kept]))]
    renumbered = np.full(len(table), -1)
    renumbered[kept] = np.arange(len(kept))
    terms = matters[row]
    return Rows(
        tables=tables,
        table=table[kept],
        number=number[kept],
        size=size[kept],
        least=least[kept],
        most=most[kept],
        row=renumbered[row[terms]],
        pair=pair[terms],
    )


def _tables(market: mp.OneSided) -> Iterator[Table]:
    for applied in market.rules.applied:
        rule = applied.stated
        if applied.limits is not None:
            purpose: Literal["hard", "soft"] = "soft" if rule.soft else "hard"
            yield _plain(Table(rule.number, rule.title, purpose, applied.limits))
        if applied.evens is not None:
            yield _plain(Table(rule.number, rule.title, "even", applied.evens))


def _plain(table: Table) -> Table:
    limits = table.limits
    if limits.kind is not None:
        fault = "counts kinds of people, not people"
    elif limits.or_none:
        fault = "allows either enough or none"
    elif (limits.weight < 0).any():
        fault = "makes one pair depend on another"
    elif (limits.weight != limits.scale).any():
        fault = "gives pairs weights other than 1"
    else:
        return table
    raise NotAFlowError(f"{table.title} {fault}, which a flow cannot express")
