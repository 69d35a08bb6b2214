"""Who listed what at which level, read out of each layout. Names are not resolved yet."""

import re
from collections.abc import Container, Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from matchproof.problems import Flags, Ints
from matchproof.wording import quote
from matchproof_tables import cells, headings
from matchproof_tables.columns import Columns
from matchproof_tables.table import Floats, Table

LAST = 1e300  # The level of a blank that counts as ranked last.
UNACCEPTABLE = np.inf
_SEPARATORS = ("\n", ";", ">", "|", ",")
_NUMBERING = re.compile(r"^\d{1,4}[.):] +")


@attrs.frozen(eq=False)
class Ranking:
    """A table's entries.

    Attributes:
        owners: Those who rank.
        labels: Those who are ranked, as they are spelt.
        owner: Each entry's place in `owners`.
        label: Each entry's place in `labels`.
        level: Each entry's standing: lower is better, and equal is tied.
        row: Each entry's row in the table.
        column: Each entry's column.
        how: How it was read, in words.
        is_grid: Whether every label is an option, listed or not.
        turned: Whether the owners are the table's columns or second names, not its rows.
        numbers: Whether the levels are the table's own numbers: `ranks`, or `scores` negated.
    """

    owners: Sequence[str]
    labels: Sequence[str]
    owner: Ints
    label: Ints
    level: Floats
    row: Ints
    column: Ints
    how: str
    is_grid: bool = False
    turned: bool = False
    numbers: str | None = None

    def turned_round(self) -> "Ranking":
        """Swap those who rank with those who are ranked."""
        swapped = self.labels, self.owners, self.label, self.owner
        place = self.level, self.row, self.column
        return Ranking(*swapped, *place, self.how, self.is_grid, not self.turned, self.numbers)


def choice_columns(columns: Columns, chosen: list[int]) -> Ranking:
    """Read a column a choice. A cell `A = B` is a tie."""
    table = columns.table
    position = np.full(len(table.headings), -1, np.int32)
    position[chosen] = np.arange(len(chosen))
    inside = np.flatnonzero(position[table.column] >= 0)
    row = table.row[inside]
    column = table.column[inside]
    code = table.code[inside]
    span = table.title(chosen[0]) + (f" to {table.title(chosen[-1])}" if len(chosen) > 1 else "")
    level = position[column].astype(np.float64)
    how = f"a column a choice ({span})"
    names = table.sheet.names
    whole = Ranking(columns.names(), names, row, code, level, row, column, how)
    used = np.flatnonzero(np.bincount(code)).tolist()
    if not any("=" in names[code] for code in used):
        return whole
    return _split(whole, {code: [_tie(names[code], columns.known)] for code in used})


def one_cell(columns: Columns, chosen: int) -> Ranking:
    """Read all of a row's choices from one cell."""
    table = columns.table
    inside = np.flatnonzero(table.column == chosen)
    row = table.row[inside]
    column = table.column[inside]
    code = table.code[inside]
    how = f"all choices in {table.title(chosen)}, best first"
    whole = Ranking(columns.names(), [], row, code, np.zeros(len(row)), row, column, how)
    texts = {code: table.sheet.texts[code] for code in code.tolist()}
    mark = _separator(
        "\0".join(
            text.strip()
            for text in texts.values()
            if cells.key_of(cells.tidy(text)) not in columns.known
        )
    )
    return _split(
        whole, {code: split_cell(text, columns.known, mark) for code, text in texts.items()}
    )


def grid(columns: Columns, chosen: list[int]) -> Ranking:
    """Read a column an option. Blanks are left for the caller, who knows whether they matter."""
    table = columns.table
    parts = [
        None
        if cells.key_of(table.headings[at]) in columns.known
        else headings.bracketed(table.headings[at])
        for at in chosen
    ]
    labels = [
        table.headings[at] if each is None else each[1]
        for at, each in zip(chosen, parts, strict=True)
    ]
    first: dict[str, int] = {}
    for at, label in zip(chosen, labels, strict=True):
        if not label or first.setdefault(cells.key_of(label), at) != at:
            table.fault(None, at, f"{quote(label)} heads two columns. Rename or delete one.")
    position = np.full(len(table.headings), -1, np.int32)
    position[chosen] = np.arange(len(chosen))
    wanted = (position[table.column] >= 0) & _stated(table)
    if table.role == "agents":  # Whatever is on the diagonal means nothing.
        own = np.array([first.get(cells.key_of(name), -1) for name in columns.names()], np.int32)
        wanted &= table.column != own[table.row]
    inside = np.flatnonzero(wanted)
    hint = parts[0][0] if parts[0] else table.headings[columns.naming[0]] if columns.naming else ""
    level, how = _levels(table, inside, hint)
    row = table.row[inside]
    column = table.column[inside]
    entries = row, position[column], level, row, column
    return Ranking(
        columns.names(), labels, *entries, f"a grid of {how}", is_grid=True, numbers=how.split()[0]
    )


def pair_rows(columns: Columns, what: int, values: int | None) -> Ranking:
    """Read a row a pair. With no column of values, the order of rows is the order of choice."""
    table = columns.table
    names = columns.names()
    owners, owner = _distinct(names)
    listed = table.names(what)
    labels, label = _distinct(listed)
    rows = np.flatnonzero(np.fromiter(map(bool, listed), np.bool_, len(listed))).astype(np.int32)
    level = np.arange(len(table), dtype=np.float64)
    how = "choices in order of rows"
    numbers = None
    if values is not None:
        inside = np.flatnonzero((table.column == values) & _stated(table))
        level[:] = np.nan
        level[table.row[inside]], how = _levels(table, inside, table.headings[values])
        numbers = how.split()[0]
        how = f"{how} in {table.title(values)}"
        blank = rows[np.isnan(level[rows])]
        if len(blank):
            if table.options.blank is None:
                question = f"{table.place(blank[0], values)} is blank."
                raise table.ask(question, "blank", ["unacceptable", "last"])
            level[blank] = LAST if table.options.blank == "last" else UNACCEPTABLE
    column = np.full(len(rows), what, np.int32)
    entries = owner[rows], label[rows], level[rows], rows, column
    return Ranking(owners, labels, *entries, f"a row a pair, with {how}", numbers=numbers)


def split_cell(text: str, known: Container[str], mark: str | None = None) -> list[list[str]]:
    """Split a list in one cell into ties. A known name stays whole, whatever it contains."""
    if cells.key_of(cells.tidy(text)) in known and "," not in text[-3:]:
        return [[cells.tidy(text)]]
    mark = mark or _separator(text.strip())
    if mark not in text and all(cells.key_of(word) in known for word in text.split()):
        return [[word] for word in text.split()]
    pieces = text.split(mark)
    ties = []
    at = 0
    while at < len(pieces):
        spans = (end for end in (at + 3, at + 2) if end <= len(pieces))
        end = next(
            (end for end in spans if mark == "," and _spelt(",".join(pieces[at:end]), known)),
            at + 1,
        )
        name = cells.tidy(mark.join(pieces[at:end]))
        if name:
            ties.append(
                _tie(name if cells.key_of(name) in known else _NUMBERING.sub("", name), known)
            )
        at = end
    return ties


def _spelt(text: str, known: Container[str]) -> bool:
    name = cells.tidy(text)
    return "," in name and cells.key_of(name) in known


def _separator(text: str) -> str:
    return next((mark for mark in _SEPARATORS if mark in text), ",")


def _tie(name: str, known: Container[str]) -> list[str]:
    if "=" not in name[1:] or cells.key_of(name) in known:
        return [name]
    parts = [cells.tidy(part) for part in name.split(" = " if " = " in name else "=")]
    return parts if all(parts) else [name]


def _split(whole: Ranking, ties_of: dict[int, list[list[str]]]) -> Ranking:
    """Replace each entry by the names in its cell, each tie a level below the last."""
    labels: dict[str, int] = {}
    flat = {
        code: [
            (labels.setdefault(name, len(labels)), at)
            for at, tie in enumerate(ties)
            for name in tie
        ]
        for code, ties in ties_of.items()
    }
    parts = [flat[code] for code in whole.label.tolist()]
    source = np.repeat(np.arange(len(parts)), list(map(len, parts)))
    label, offset = np.array([each for part in parts for each in part], np.int32).reshape(-1, 2).T
    row = whole.row[source]
    entries = row, label, whole.level[source] + offset, row, whole.column[source]
    return Ranking(whole.owners, list(labels), *entries, whole.how)


def _distinct(names: list[str]) -> tuple[list[str], Ints]:
    """Return the different names, as first spelt, and each row's place among them."""
    first: dict[str, str] = {}
    spelt = {name: first.setdefault(cells.key_of(name), name) for name in dict.fromkeys(names)}
    number = {name: at for at, name in enumerate(filter(None, first.values()))} | {"": -1}
    return list(number)[:-1], np.array([number[spelt[name]] for name in names], np.int32)


def _stated(table: Table) -> Flags:
    """Flag the cells that say more than a dash or `n/a`."""
    return np.array([key not in cells.NOTHING for key in table.sheet.keys])[table.code]


def _levels(table: Table, inside: NDArray[np.intp], hint: str) -> tuple[Floats, str]:
    """Read cells as ranks or scores, and say which."""
    codes = table.code[inside]
    options = table.options
    values = table.numbers(codes)
    for at in inside[~np.isfinite(values)].tolist():
        given = quote(table.sheet.names[table.code[at]])
        table.fault(
            table.row[at], table.column[at], f"{given} is not a number. Write one, or nothing."
        )
    values[~np.isfinite(values)] = 1
    keys = {table.sheet.keys[code] for code in np.flatnonzero(np.bincount(codes)).tolist()}
    words = set(headings.words(hint).split())
    if any(map(cells.ordinal, keys)):
        kind = "ranks"
    elif options.cells in ("ranks", "scores"):
        kind = options.cells
    elif bool(words & {"rank", "ranks", "ranking"}) != bool(words & {"score", "scores", "points"}):
        kind = "ranks" if words & {"rank", "ranks", "ranking"} else "scores"
    elif keys:
        question = "Its numbers could be ranks, where 1 is best, or scores, where higher is better."
        raise table.ask(question, "cells", ["ranks", "scores"])
    else:
        kind = "ranks"
    zero = options.zero
    low = values <= 0
    if zero is None and low.any() and (kind == "ranks" or (values < 0).any()):
        at = inside[np.argmax(low)]
        question = f"{table.place(table.row[at], table.column[at])} is 0 or less."
        raise table.ask(question, "zero", ["unacceptable", "number"])
    level = values if kind == "ranks" else -values
    if zero == "number" or not low.any():
        return level, kind
    return np.where(low, UNACCEPTABLE, level), f"{kind} (0 is unacceptable)"
