"""Rows that are nobody's, and names that look like mistakes."""

import difflib
import re
from collections.abc import Container, Sequence

import numpy as np

from matchproof.files import warn
from matchproof.problems import Flags
from matchproof.wording import listing, quote
from matchproof_tables import cells, headings
from matchproof_tables.table import Table

_NOTE = re.compile(r"(?i)[*#]|```|(note|nb|source|updated|exported)s?\b|.*\w: |(\S+ ){6}").match
ROWS_SEARCHED = 12
_MOST_COMPARED = 300
_ALIKE = 0.85


def looks_stray(text: str) -> bool:
    """Say whether text reads as a total, a limit or a note."""
    return headings.meaning(text) in ("summary", "capacity", "minimum") or bool(_NOTE(text))


def peoples_rows(table: Table, names: Sequence[str], known: Container[str]) -> Flags:
    """Flag all rows but the totals and notes near either end, which get a warning."""
    kept = np.ones(len(names), np.bool_)
    filled = np.bincount(table.row, minlength=len(names))
    ends = {*range(len(names))[:ROWS_SEARCHED], *range(len(names))[-ROWS_SEARCHED:]}
    for row in sorted(ends):
        if not names[row] or cells.key_of(names[row]) in known:
            continue
        meaning = headings.meaning(names[row])
        if filled[row] == 2 and names[row].casefold().startswith("total "):
            meaning = "summary"  # One sum under a column, where a grid's limits would fill the row.
        if meaning in ("capacity", "minimum") and filled[row] > 1:
            remedy = "Move it to a table of its own, given as capacities=FILE."
            table.fault(row, None, f"{quote(names[row])} is a limit, and no name. {remedy}")
            kept[row] = False
        elif meaning == "summary" or (filled[row] == 1 and _NOTE(names[row])):
            what = "total" if meaning == "summary" else "note"
            dropped = f"{table.place(row)}, {quote(names[row])}"
            warn(f"{table.sheet.label}: dropped {dropped}, as a {what}.")
            kept[row] = False
    return kept


def warn_of_shared_addresses(table: Table, names: Sequence[str], column: int) -> None:
    """Warn if one email address comes with two names, which may be one person twice."""
    first: dict[str, str] = {}
    for name, address in zip(names, table.names(column), strict=True):
        if "@" in address and first.setdefault(address.casefold(), name) != name:
            both = listing([quote(first[address.casefold()]), quote(name)])
            warn(f"{table.sheet.label}: {both} share an email address, but count as two people.")
            return


def warn_of_near_twins(table: Table, names: Sequence[str]) -> None:
    """Warn of names that nearly agree, where no table lists the right ones."""
    stems = [re.sub(r"[\d\W]+|\b\w{1,3}$", " ", name.casefold()).strip() for name in names]
    for at, stem in enumerate(stems if len(names) <= _MOST_COMPARED else ()):
        for close in difflib.get_close_matches(stem, set(stems[:at]) - {stem}, 1, _ALIKE):
            both = listing([quote(names[stems.index(close)]), quote(names[at])])
            warn(
                f"{table.sheet.label}: {both} count as two places. If that is a slip, correct it; "
                "capacities=FILE would list the right names."
            )
            return
