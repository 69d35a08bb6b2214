"""Columns as attributes, for the rules of a plan."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from matchproof.files import Inputs
from matchproof.wording import listing, quote, suggest
from matchproof_tables import cells, headings
from matchproof_tables.cells import Directory
from matchproof_tables.entries import Entries
from matchproof_tables.parts import Part, column_headed
from matchproof_tables.rankings import LAST

SCORES = "scores"  # With no such column, the numbers in a grid or beside each pair.
_Columns = dict[str, list[Any]]
_SEPARATOR = re.compile(r"[;|\n]")


def read_attributes(
    sides: Mapping[str, tuple[Iterable[Part | None], Directory]],
    inputs: Inputs,
    unread: Collection[str] = (),
) -> dict[str, _Columns]:
    """Return the attributes that `inputs` asks for, for `Agents.with_attributes`.

    Args:
        sides: For `left` and `right`, the tables that describe its agents, and their names.
        inputs: It says which attributes are wanted.
        unread: Attributes, such as `left.scores`, that the caller gives if no column does.
    """
    found: dict[str, _Columns] = {side: {} for side in sides}
    if not inputs.every_attribute and not any(inputs.attributes.values()):
        return found
    spelling = _Spellings(known for _, known in sides.values())
    sources = []
    for side, (given, known) in sides.items():
        parts = [part for part in given if part and not (part.ranking and part.ranking.turned)]
        for key, part, column in _columns(side, parts, inputs, unread):
            sources.append((side, known, key, part, column))
            spelling.learn(part, column)
    for side, known, key, part, column in sources:
        values = found[side].setdefault(key, [[] for _ in known.names])
        in_cells = spelling.values(part, column)
        for name, own in zip(part.columns.names(), in_cells, strict=True):
            agent = known.find(name)
            if agent >= 0:
                values[agent] += [value for value in own if value not in values[agent]]
    return {
        side: {key: [own[0] if len(own) == 1 else own for own in each] for key, each in got.items()}
        for side, got in found.items()
    }


def given_scores(
    part: Part | None, entries: Entries | None, agents: int, others: Directory
) -> _Columns:
    """Return the numbers that a side gave its choices, if any, as its attribute `scores`."""
    if part is None or entries is None or part.ranking is None or part.ranking.numbers is None:
        return {}
    sign = -1 if part.ranking.numbers == "scores" else 1
    tables: list[dict[str, float]] = [{} for _ in range(agents)]
    given = np.flatnonzero(entries.level < LAST)
    owners = entries.owner[given].tolist()
    choices = entries.choice[given].tolist()
    for owner, choice, level in zip(owners, choices, entries.level[given].tolist(), strict=True):
        tables[owner][others.names[choice]] = round(sign * level, 9)
    return {SCORES: tables}


def _columns(
    side: str, parts: list[Part], inputs: Inputs, unread: Collection[str]
) -> list[tuple[str, Part, int]]:
    """Find the column of each wanted attribute, and say so in its table's account."""
    found = []
    for key in sorted(set(inputs.attributes.get(side, ())) - {"name"}):
        fitting = [(part, column_headed(part.table, key)) for part in parts]
        found += [(key, part, column) for part, column in fitting if column is not None]
        missing = all(column is None for _, column in fitting)
        if parts and missing and f"{side}.{key}" not in unread:
            known = [heading for part in parts for heading in part.table.headings if heading]
            raise parts[-1].table.error(
                f"a rule uses {side}.{key}, but no column is headed {quote(key)}. "
                f"{suggest(key, known)}"
            )
    for part in parts if inputs.every_attribute else ():
        spare = [at for at in part.columns.free if part.table.filled[at]]
        keys = {at: headings.words(part.table.headings[at]).replace(" ", "_") for at in spare}
        found += [(key, part, at) for at, key in keys.items() if key not in ("", "name")]
    for part in parts:
        taken = part.columns.take(column for _, own, column in found if own is part)
        if taken:
            titles = list(map(part.table.title, taken))
            part.columns.remarks.append(f"attributes in {listing(titles)}")
    return found


class _Spellings:
    """Reads cells as values. Those that differ only in case are one, spelt as first seen."""

    def __init__(self, names: Iterable[Directory]) -> None:
        self._names = list(names)
        self._spelt: dict[str, str] = {}

    def learn(self, part: Part, column: int) -> None:
        """Note each value that stands alone in a cell, or between semicolons."""
        pieces = (piece for text in self._texts(part, column).values() for piece in _pieces(text))
        for piece in sorted(pieces):
            self._spelt.setdefault(cells.key_of(piece), piece)

    def values(self, part: Part, column: int) -> list[list[Any]]:
        """Return the values in each row of a column."""
        table = part.table
        texts = self._texts(part, column)
        codes = table.codes(column)
        # Whole numbers stay text, so that a code such as 007 keeps its zeros.
        numeric = all(cells.is_number(table.sheet.keys[code]) for code in texts)
        if numeric and any("," in text or "." in text for text in texts.values()):
            return [[] if np.isnan(each) else [each] for each in table.numbers(codes).tolist()]
        split = {code: _pieces(text) for code, text in texts.items()}
        if self._has_lists_with_commas(part, column, split.values()):
            part.columns.remarks.append(f"commas in {table.title(column)} separate values")
            split = {code: _pieces(text.replace(",", ";")) for code, text in texts.items()}
        spelt = {code: list(map(self._as_known, pieces)) for code, pieces in split.items()}
        return [spelt.get(code, []) for code in codes.tolist()]

    def _has_lists_with_commas(self, part: Part, column: int, split: Iterable[list[str]]) -> bool:
        """Tell `CS, Maths` from `Khan, A.`: in a list, some part is a value or a name elsewhere."""
        table = part.table
        if table.options.lists is not None:
            named = [name for name in table.options.lists.split(",") if table.has(name)]
            return column in map(table.find, named)
        whole = [piece for pieces in split for piece in pieces if "," in piece]
        return any(
            self._is_known(cells.tidy(part))
            for piece in whole
            if not any(known.find(piece) >= 0 for known in self._names)
            for part in piece.split(",")
        )

    def _is_known(self, value: str) -> bool:
        named = any(known.find(value) >= 0 for known in self._names)
        return bool(value) and (named or cells.key_of(value) in self._spelt)

    def _as_known(self, value: str) -> str:
        # A rule may compare a column with people's names, so a name is spelt as its owner's is.
        for known in self._names:
            agent = known.find(value)
            if agent >= 0:
                return known.names[agent]
        return self._spelt.setdefault(cells.key_of(value), value)

    @staticmethod
    def _texts(part: Part, column: int) -> dict[int, str]:
        sheet = part.table.sheet
        codes = np.unique(part.table.codes(column)).tolist()
        stated = (code for code in codes if code and sheet.keys[code] not in cells.NOTHING)
        return {code: sheet.texts[code] for code in stated}


def _pieces(text: str) -> list[str]:
    return list(filter(None, map(cells.tidy, _SEPARATOR.split(text))))
