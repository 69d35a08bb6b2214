"""One row for each name. Of two submissions by one person, the later counts."""

import contextlib
import datetime
import re
from collections.abc import Sequence

import numpy as np

from matchproof.files import warn
from matchproof.problems import Flags
from matchproof.wording import count, listing, quote
from matchproof_tables import cells
from matchproof_tables.table import Table

_DAY_AND_MONTH = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-]\d{2}").match
_MONTHS = 12
_EXCEL_EPOCH = datetime.datetime(1899, 12, 30)


def latest_rows(
    table: Table, names: Sequence[str], timestamp: int | None, identities: Sequence[int]
) -> Flags:
    """Flag the rows that count. `identities` are columns that tell namesakes apart."""
    keys = list(map(cells.key_of, names))
    counts = np.ones(len(names), np.bool_)
    if len(set(keys)) == len(keys):
        return counts
    rows_of: dict[str, list[int]] = {}
    for row, key in enumerate(keys):
        rows_of.setdefault(key, []).append(row)
    repeated = [rows for rows in rows_of.values() if len(rows) > 1]
    clock = None if timestamp is None else _Clock(table, timestamp)
    others = {column: table.names(column) for column in identities}
    for rows in repeated:
        lines = listing([str(table.lines[row] + 1) for row in rows])
        who = f"{quote(names[rows[0]])} is in rows {lines}"
        differs = [
            at for at in others if len({others[at][row].casefold() for row in rows} - {""}) > 1
        ]
        latest = None
        if differs:
            remedy = (
                f"Make the names differ, or use --read {table.role}.name={table.title(differs[0])}"
            )
            table.fault(rows[-1], differs[0], f"{who}, with different values here. {remedy}.")
        elif clock is None:
            table.fault(rows[-1], None, f"{who}, and no timestamp says which counts. Delete one.")
        else:
            latest = clock.latest(rows, who)
        counts[rows] = False
        counts[rows[-1] if latest is None else latest] = True
    if not table.faults:
        who = listing([quote(names[rows[0]]) for rows in repeated], most=3)
        replaced = count(len(names) - int(counts.sum()), "earlier submission")
        warn(f"{table.sheet.label}: dropped {replaced}, by {who}; the latest counts.")
    return counts


class _Clock:
    """Reads a column of timestamps in each order of day and month that the column allows."""

    def __init__(self, table: Table, column: int) -> None:
        self.table = table
        self.column = column
        self.stamps = table.names(column)
        dates = [found for stamp in self.stamps if (found := _DAY_AND_MONTH(stamp))]
        allowed = {
            "dmy": all(int(found[2]) <= _MONTHS for found in dates),
            "mdy": all(int(found[1]) <= _MONTHS for found in dates),
        }
        chosen = [table.options.dates] if table.options.dates else filter(allowed.get, allowed)
        self.orders: list[str] = list(chosen) or list(allowed)

    def latest(self, rows: list[int], who: str) -> int | None:
        """Return the latest of some rows, or note why there is no telling."""
        winners = set()
        for order in self.orders:
            times = {row: _moment(self.stamps[row], order) for row in rows}
            known = sorted((time, row) for row, time in times.items() if time is not None)
            if len(known) < len(rows):
                row = next(row for row in rows if times[row] is None)
                cause = f"{who}, and {quote(self.stamps[row])} is not a time"
                self.table.fault(row, self.column, f"{cause}. Correct it, or delete one row.")
                return None
            if known[-1][0] == known[-2][0]:
                self.table.fault(rows[-1], self.column, f"{who}, at the same time. Delete one.")
                return None
            winners.add(known[-1][1])
        if len(winners) > 1:
            self.table.fault(
                rows[-1],
                self.column,
                f"{who}, and which is later depends on whether the day or the month comes first. "
                "Say which with --read dates=dmy or --read dates=mdy.",
            )
        return winners.pop()


def _moment(stamp: str, order: str) -> datetime.datetime | None:
    from dateutil import parser

    with contextlib.suppress(ValueError, OverflowError):
        if cells.is_number(stamp):  # A spreadsheet's count of days, or any other count that rises.
            return _EXCEL_EPOCH + datetime.timedelta(seconds=float(stamp.replace(",", ".")))
        # dateutil reads GMT+1 as POSIX does, an hour behind. A form means an hour ahead.
        text = re.sub(r"(?:GMT|UTC)(?=[+-]\d)", "", stamp)
        day_first = order == "dmy" and _DAY_AND_MONTH(text) is not None
        moment = parser.parse(text, dayfirst=day_first, default=_EXCEL_EPOCH, tzinfos=_offset)
        return moment.replace(tzinfo=None) - (moment.utcoffset() or datetime.timedelta())
    return None


def _offset(zone: str | None, seconds: int | None) -> int:
    return seconds or 0
