"""A sheet with its headings found: columns by name, and every cell with its place for messages."""

import functools
import itertools
import re
from collections.abc import Collection, Container, Iterable, Sequence
from fractions import Fraction

import attrs
import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof.wording import quote, suggest
from matchproof_tables import cells, headings
from matchproof_tables.options import Options
from matchproof_tables.sheets import Sheet
from matchproof_tables.workbooks import column_number

Floats = NDArray[np.float64]
_ROWS_SEARCHED = 12
_CELLS_SEARCHED = 50
_MOST_PLACES = 2**31 - 1


@attrs.frozen(eq=False, repr=False)
class Table:
    """The rows under a sheet's headings.

    Attributes:
        sheet: Its texts.
        role: What it holds, for naming options in messages.
        options: How it is to be read.
        headings: The heading of each column, "" where there is none.
        header: The sheet's row of headings, or None.
        lines: For each row of the table, its row in the sheet.
        row: Each cell's row in the table.
        column: Each cell's column.
        code: Each cell's place in the sheet's texts.
        faults: What was found wrong so far, to be raised together by `check`.
    """

    sheet: Sheet
    role: str
    options: Options
    headings: list[str]
    header: int | None
    lines: Ints
    row: Ints
    column: Ints
    code: Ints
    faults: list[str] = attrs.field(factory=list)

    @classmethod
    def of(cls, sheet: Sheet, role: str, options: Options, known: Container[str] = ()) -> "Table":
        """Find the headings, below any titles. `known` has the keys of names in other files."""
        if options.header is None:
            header, first = _find_header(sheet, known)
        else:
            header = options.header - 1 if options.header else None
            first = options.header
        titles = [""] * (int(sheet.column.max(initial=-1)) + 1)
        for at in np.flatnonzero(sheet.row == header).tolist():
            titles[sheet.column[at]] = sheet.names[sheet.code[at]]
        body = slice(np.searchsorted(sheet.row, first), None)
        begins = np.diff(sheet.row[body], prepend=-1) > 0
        row = np.cumsum(begins, dtype=np.int32) - np.int32(1)
        place = sheet.row[body][begins], row, sheet.column[body], sheet.code[body]
        return cls(sheet, role, options, titles, header, *place)

    @functools.cached_property
    def filled(self) -> NDArray[np.intp]:
        """The number of cells in each column that are not blank."""
        return np.bincount(self.column, minlength=len(self.headings))

    def __len__(self) -> int:
        return len(self.lines)

    def keeping(self, rows: Flags) -> "Table":
        """Return only the flagged rows."""
        kept = rows[self.row]
        renumbered = np.cumsum(rows, dtype=np.int32) - np.int32(1)
        cut = {"column": self.column[kept], "code": self.code[kept], "lines": self.lines[rows]}
        return attrs.evolve(self, row=renumbered[self.row[kept]], **cut)  # type: ignore[arg-type]

    def codes(self, column: int) -> Ints:
        """Return the code in each row of a column, 0 for a blank."""
        codes = np.zeros(len(self), np.int32)
        inside = np.flatnonzero(self.column == column)
        codes[self.row[inside]] = self.code[inside]
        return codes

    def names(self, column: int) -> list[str]:
        """Return the tidy text in each row of a column."""
        return list(map(self.sheet.names.__getitem__, self.codes(column).tolist()))

    def share(self, flags: Iterable[bool]) -> Floats:
        """For each column, return the share of its filled cells whose text is flagged."""
        hits = np.fromiter(flags, np.bool_)[self.code]
        shares: Floats = np.bincount(self.column, hits, len(self.headings)) / self.filled.clip(1)
        return shares

    def numbers(self, codes: Ints, *, counts: bool = False) -> Floats:
        """Read cells as numbers or ordinals. What is neither is NaN."""
        keys = self._number_keys(codes)
        if counts:
            keys = {code: cells.ungrouped(key) for code, key in keys.items()}
        mark = self._decimal_mark([*keys.values()])
        values = np.full(len(self.sheet.texts), np.nan)
        for code, key in keys.items():
            value = cells.number(key, mark)
            values[code] = cells.ordinal(key) or np.nan if value is None else value
        return values[codes]

    def fractions(self, column: int) -> list[Fraction | None]:
        """Read a column exactly. A blank is None, and any other text is a fault as well."""
        codes = self.codes(column)
        keys = self._number_keys(codes)
        mark = self._decimal_mark([*keys.values()])
        values = {code: cells.fraction(key, mark) for code, key in keys.items()}
        for row, code in enumerate(codes.tolist()):
            if code and values[code] is None:
                given = quote(self.sheet.names[code])
                self.fault(row, column, f"this is {given}. Write a number such as 2, 0.5 or 1/3.")
        return [values[code] for code in codes.tolist()]

    def whole_numbers(self, column: int, blank: int | None = None) -> Ints:
        """Read a column of counts. A blank is a fault unless `blank` gives its value."""
        codes = self.codes(column)
        values = np.where(
            (codes == 0) & (blank is not None), blank or 0, self.numbers(codes, counts=True)
        )
        right = (values >= 0) & (values <= _MOST_PLACES) & (values == np.floor(values))
        for row in np.flatnonzero(~right).tolist():
            given = quote(self.sheet.names[codes[row]]) if codes[row] else "blank"
            self.fault(row, column, f"this is {given}. Write a whole number, 0 or more.")
        return np.where(right, values, 0).astype(np.int32)

    def find(self, name: str) -> int:
        """Return the column that a user named, by heading or by letter."""
        found = self._look_for(name)
        if found is None:
            remedy = suggest(name, filter(None, self.headings)) if self.header is not None else ""
            raise self.error(f"there is no column {quote(name)}. {remedy or 'Name it by letter.'}")
        return found

    def check_column_options(self, among: Collection["Table"]) -> None:
        """Refuse an option that names a column of no table. Each table skips those it lacks."""
        for name in filter(None, [self.options.capacity, *(self.options.ignore or "").split(",")]):
            if not any(each.has(name) for each in among):
                self.find(name)

    def find_all(self, names: str) -> list[int]:
        """Return the columns of a list such as `C:F` or `Year,Notes`."""
        found: list[int] = []
        for part in [names] if self.has(names) else names.split(","):
            first, colon, last = part.partition(":")
            spanned = colon and not self.has(part)
            begin, end = (self.find(first), self.find(last)) if spanned else [self.find(part)] * 2
            found += range(begin, end + 1) if begin <= end else range(begin, end - 1, -1)
        return list(dict.fromkeys(found))

    def headed(self, pattern: str) -> dict[int, re.Match[str]]:
        """Find the columns whose heading, as plain lower-case words, fits a regular expression."""
        found = (re.fullmatch(pattern, headings.words(heading)) for heading in self.headings)
        return {column: match for column, match in enumerate(found) if match}

    def has(self, name: str) -> bool:
        """Say whether a heading or letter names a column."""
        return self._look_for(name) is not None

    @staticmethod
    def letter(column: int) -> str:
        """Return a spreadsheet's name for a column."""
        letters = ""
        while column >= 0:
            column, letters = column // 26 - 1, chr(ord("A") + column % 26) + letters
        return letters

    def title(self, column: int) -> str:
        """Name a column for a message."""
        return (
            quote(self.headings[column])
            if self.headings[column]
            else f"column {self.letter(column)}"
        )

    def place(self, row: int | None, column: int | None = None) -> str:
        """Name a cell as a spreadsheet would. Row None is the headings."""
        line = (self.header or 0) if row is None else self.lines[row]
        return f"row {line + 1}" + ("" if column is None else f", column {self.letter(column)}")

    def fault(self, row: int | None, column: int | None, message: str) -> None:
        """Note a fault, and carry on, so that all are reported at once."""
        self.faults.append(f"{self.sheet.label}: {self.place(row, column)}: {message}")

    def error(self, message: str) -> mp.InputError:
        """Make the error for a fault that stops the reading, with those noted before it."""
        return mp.InputError(*self.faults, f"{self.sheet.label}: {message}")

    def ask(self, question: str, key: str, values: Sequence[str]) -> mp.InputError:
        """Make the error that asks for an option: for this role alone, bar `cells` and `blank`."""
        scope = "" if key in ("cells", "blank") else f"{self.role}."
        answers = " or ".join(f"--read {scope}{key}={value}" for value in values)
        return self.error(f"{question} Say which with {answers}.")

    def check(self) -> None:
        """Raise every fault noted."""
        if self.faults:
            raise mp.InputError(*self.faults)

    def _look_for(self, name: str) -> int | None:
        key = cells.key_of(cells.tidy(name))
        for column, heading in enumerate(self.headings):
            if key and cells.key_of(heading) == key:
                return column
        lettered = key.isascii() and key.isalpha() and len(key) < len("ABCD")
        return (
            column_number(key) - 1
            if lettered and column_number(key) <= len(self.headings)
            else None
        )

    def _number_keys(self, codes: Ints) -> dict[int, str]:
        used = np.flatnonzero(np.bincount(codes)).tolist()
        texts = self.sheet.texts
        return {code: cells.key_of(texts[code].strip().replace("\u00a0", " ")) for code in used}

    def _decimal_mark(self, keys: list[str]) -> str:
        if self.options.decimal is not None:
            return "," if self.options.decimal == "comma" else "."
        marked = [key for key in keys if ("," in key or "." in key) and cells.is_number(key)]
        marks = list(map(cells.decimal_marks, marked))
        certain = {mark for each in marks if len(each) == 1 for mark in each}
        doubtful = [key for key, each in zip(marked, marks, strict=True) if len(each) > 1]
        if len(certain) == 1 or not doubtful:
            return min(certain, default=".")
        # Beside 950, 1.130 is as likely to be the next score up as a very low one.
        hundreds = any(len(key) == len("950") and key.isdecimal() for key in keys)
        pointed = all("." in key and not key.endswith(".000") for key in doubtful)
        if pointed and not certain and not hundreds:
            return "."
        question = f"{quote(doubtful[0])} could have a decimal mark or a mark for thousands."
        raise self.ask(question, "decimal", ["point", "comma"])


def top_rows(sheet: Sheet) -> list[tuple[int, int, int]]:
    """Return the first few rows that are not empty: each one's number, and its span of cells."""
    rows: list[tuple[int, int, int]] = []
    end = 0
    while end < len(sheet.row) and len(rows) < _ROWS_SEARCHED:
        begin = end
        end = int(np.searchsorted(sheet.row, sheet.row[end], side="right"))
        rows.append((int(sheet.row[begin]), begin, end))
    return rows


def _find_header(sheet: Sheet, known: Container[str]) -> tuple[int | None, int]:
    """Return the row of headings, if there is one, and the row at which the body begins."""
    rows = top_rows(sheet)
    if not rows:
        return None, 0
    for (above, _, _), (row, begin, _) in itertools.pairwise(rows):
        if sheet.names[sheet.code[begin]].startswith('{"ImportId"'):  # Qualtrics' third row.
            return above, row + 1
    widest = max(end - begin for _, begin, end in rows)
    rows = [row for row in rows if row[2] - row[1] >= min(2, widest)]

    def usual(row: tuple[int, int, int]) -> int:
        shown = sheet.code[row[1] : row[2]][:_CELLS_SEARCHED].tolist()
        # Each counts once: a row of people's answers may say `No` many times.
        words = {sheet.names[code] for code in shown if sheet.keys[code] not in known}
        return sum(headings.is_usual(word) for word in words if not word.endswith(":"))

    full = next(row for row in rows if 2 * (row[2] - row[1]) >= widest)
    best = max((row for row in rows if row <= full or usual(row) > 1), key=usual)
    if not usual(best):
        if _is_data(sheet, rows[0], known):
            return None, rows[0][0]
        best = full
    elif best > full and (usual(full) or all(map(cells.ordinal, _keys(sheet, best)[1:]))):
        best = full if usual(full) > 1 or full[2] - full[1] >= best[2] - best[1] else best
    return best[0], best[0] + 1


def _keys(sheet: Sheet, row: tuple[int, int, int]) -> list[str]:
    return [sheet.keys[code] for code in sheet.code[row[1] : row[2]].tolist()]


def _is_data(sheet: Sheet, row: tuple[int, int, int], known: Container[str]) -> bool:
    """Say whether a row with no usual heading is somebody's, so that there are no headings."""
    first, *rest = _keys(sheet, row)
    if sheet.column[row[1]] > sheet.column[row[2] :].min(initial=sheet.column[row[1]]):
        return False  # A grid's blank corner.
    below = {
        sheet.keys[code] for code in np.flatnonzero(np.bincount(sheet.code[row[2] :])).tolist()
    }
    recurs = any(key in below and not cells.is_number(key) for key in rest)
    graded = any(map(cells.is_number, below)) and not any(map(cells.is_number, rest))
    alone = len(rest) == 1 and cells.is_number(rest[0])
    return first in known or cells.is_number(first) or alone or (recurs and not graded)
