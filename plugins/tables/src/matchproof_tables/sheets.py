"""Any source to sheets of text. Each distinct text is held once, and cells are arrays of codes."""

import collections
import csv
import datetime
import functools
import io
import itertools
import re
import weakref
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.files import Source
from matchproof.problems import Flags, Ints, code_cells
from matchproof.wording import quote
from matchproof_tables import cells, plain_json, workbooks

_DELIMITERS = "\t;|,"  # In order of precedence, as names and numbers often hold commas.
_ROWS_SAMPLED = 60
_LONGEST_CELL = 2**24
_RULE = re.compile(r":?-{3,}:? *").fullmatch  # Under a Markdown table's headings.
# Several formats may look into a workbook before one reads it.
_OPENED: "weakref.WeakKeyDictionary[Source, list[Sheet]]" = weakref.WeakKeyDictionary()


@attrs.frozen(eq=False, repr=False)
class Sheet:
    """The cells that are not blank, row by row.

    Attributes:
        label: Where it came from, for messages.
        title: Its name in a workbook, or "".
        texts: Each distinct text, as given. Code 0 is the blank.
        names: Each text without stray spaces.
        row: Each cell's row, from 0.
        column: Each cell's column, from 0.
        code: Each cell's place in `texts`.
    """

    label: str
    title: str
    texts: list[str]
    names: list[str]
    row: Ints
    column: Ints
    code: Ints

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]], label: str, title: str = "") -> "Sheet":
        """Take rows of text, of any lengths."""
        texts, code, length = code_cells(rows)
        if not title:  # A workbook marks text as text, and needs no apostrophe.
            texts = [cells.unescaped(text) if text[:1] == "'" else text for text in texts]
        names = list(map(cells.tidy, texts))
        filled = np.flatnonzero(np.fromiter(map(bool, names), np.bool_)[code]).astype(np.int32)
        row_of = np.repeat(np.arange(len(length), dtype=np.int32), length)[filled]
        column = filled - (np.cumsum(length, dtype=np.int32) - length)[row_of]
        return cls(label, title, texts, names, row_of, column, code[filled])

    @functools.cached_property
    def keys(self) -> list[str]:
        """Each text as it is compared: tidy, and in one letter case."""
        return list(map(cells.key_of, self.names))

    def keeping(self, kept: Flags) -> "Sheet":
        """Return only the flagged cells, with only their texts."""
        used, code = np.unique(np.append(0, self.code[kept]), return_inverse=True)
        texts, names = ([each[at] for at in used.tolist()] for each in (self.texts, self.names))
        place = self.row[kept], self.column[kept]
        return Sheet(self.label, self.title, texts, names, *place, code[1:].astype(np.int32))


def read_sheets(source: Source, delimiter: str | None = None) -> list[Sheet]:
    """Return the visible sheets that hold anything: one, unless it is a workbook."""
    if source in _OPENED:
        return list(_OPENED[source])
    label = str(source)
    with source.blamed():
        if source.value is not None:
            sheets = [Sheet.of(_frame_rows(source.value), label)]
        elif workbooks.is_workbook(source.data()):
            sheets = [
                Sheet.of(
                    (list(map(_text, row)) for row in rows), f"{label}, sheet {quote(title)}", title
                )
                for title, rows in workbooks.read_workbook(source.data())
            ]
        elif source.looks_like_json():
            sheets = [Sheet.of(plain_json.rows(source.json()), label)]
        else:
            sheets = [Sheet.of(_text_rows(source.text(), delimiter), label)]
        if not any(len(sheet.code) for sheet in sheets):
            raise mp.InputError("it is empty. Give a file that holds the table.")
    sheets = [sheet for sheet in sheets if len(sheet.code)]
    if sheets[0].title:
        _OPENED[source] = sheets
    return list(sheets)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(float(value))
    return value.isoformat(" ") if isinstance(value, datetime.datetime) else str(value)


def _frame_rows(frame: Any) -> Iterator[list[str]]:
    """Yield a DataFrame's rows. Its index is a column if it has a name or is more than numbers."""
    named = any(frame.index.names) or frame.index.dtype.kind not in "iu"
    if named or (not any(kind.kind in "OUS" for kind in frame.dtypes) and _nameless(frame)):
        frame = frame.rename_axis([name or "name" for name in frame.index.names])
        frame = frame.reset_index(allow_duplicates=True)
    yield list(map(_text, frame.columns))
    for row in frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None):
        yield list(map(_text, row))


def _nameless(frame: Any) -> bool:
    """Say whether a frame of numbers has numbers for headings too, so that no column names rows."""
    return all(cells.is_number(str(heading)) for heading in frame.columns)


def _text_rows(text: str, delimiter: str | None) -> Iterator[list[str]]:
    stream = io.StringIO(text.removesuffix("\x1a"), newline="")
    rows_read = 0
    if text[:4].lower() == "sep=" and text[5:6] in ("\r", "\n"):  # Excel's own hint.
        delimiter = delimiter or text[4]
        stream.readline()
    delimiter = {None: None, "tab": "\t", "\\t": "\t"}.get(delimiter, delimiter) or _delimiter(text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise mp.InputError(f"the delimiter must be one character or tab, not {quote(delimiter)}.")
    limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        for row in csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True):
            rows_read += 1
            if len(row) == 1 and row[0].startswith("```") and text.count("```") > 1:
                raise mp.InputError(
                    f"row {rows_read}: this is a Markdown fence, with other text outside it. "
                    "Delete the fence, and all that is not the table."
                )
            yield [] if delimiter == "|" and _is_rule(row) else row
    except csv.Error as error:
        raise mp.InputError(
            f"row {rows_read + 1}: a quotation mark is not closed where its cell ends ({error}). "
            'Close it, and write a quotation mark inside a cell as "".'
        ) from None
    finally:
        csv.field_size_limit(limit)


def _is_rule(row: list[str]) -> bool:
    return any(row) and all(_RULE(cell) for cell in row if cell.strip())


def _delimiter(text: str) -> str:
    """Choose the character that splits the most rows, and splits them most evenly."""
    lines = io.StringIO(text[: csv.field_size_limit() - 1], newline="").readlines()

    def merit(delimiter: str) -> int:
        rows = itertools.islice(csv.reader(lines, delimiter=delimiter), _ROWS_SAMPLED)
        widths = collections.Counter(len(row) for row in rows if len(row) > 1)
        return 2 * widths.total() + max(widths.values(), default=0)

    best = max(_DELIMITERS, key=merit)
    return best if merit(best) else ","
