"""Finding the headings of a table of bids, and the columns that name reviewers and papers."""

import re
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

import matchproof as mp
import matchproof_tables as tables
from matchproof.wording import quote
from matchproof_tables import Directory, Sheet, Table

_WHO, _ID = "(reviewer|referee|bidder|(pc )?member|pc|user|profile)", "( ?(id|no|number))?"
_WHAT = "(paper|submission|manuscript)"
# For each kind of column, the headings that it may have, the most telling first.
HEADINGS = {
    "reviewer": [f"{_WHO} ?name", _WHO + _ID, f"({_WHO} )?e ?mail( address)?"],
    "paper": [_WHAT + _ID, f"({_WHAT} )?title"],
    "bid": ["(bid|interest)( level)?", "(review )?pref(erence)?", "(affinity )?score|affinity"],
    "conflict": ["conflict(s|ed)?|coi"],
    "constraint": ["constraint"],
    "reviews": ["((number|num|no) (of )?)?(reviews|reviewers)( needed)?|demand"],
    "capacity": ["capacity|quota|limit|(max(imum)? ?)(papers|load|reviews)?|load"],
    "minimum": ["min(imum)? ?(papers|load|reviews)?"],
    "name": ["(full |first |last )?name|id"],
}
ROWS_SEARCHED = 12
_INHERITED = ("header", "delimiter", "sheet", "decimal", "capacity", "lists")  # Those that apply.
_FOR_GRIDS = ("cells", "choices", "dates", "name", "timestamp")


@attrs.frozen
class Options(tables.Options):
    """How to read bids. A column is named by its heading or its letter."""

    reviewer: str | None = mp.option(None, "The column that names reviewers.")
    paper: str | None = mp.option(None, "The column that names papers.")
    bid: str | None = mp.option(None, "The column of bids or scores.")
    levels: list[str] | None = mp.option(None, "The words that bids use, best first.")
    unbid: str | None = mp.option(
        None, "What no bid counts as: a bid, a number, or `conflict`. It is 0 if not given."
    )
    min_load: int | None = mp.option(
        None, "The minimum of each reviewer with none.", least=0, most=2**31 - 1
    )
    max_load: int | None = mp.option(
        None, "The capacity of each reviewer with none.", least=0, most=2**31 - 1
    )


def check_options(options: Options, *, grid: bool) -> None:
    """Refuse the options of other tables, which would have no effect."""
    for key in attrs.fields_dict(tables.Options):
        if key not in _INHERITED + _FOR_GRIDS * grid and getattr(options, key) is not None:
            raise mp.InputError(f"--read {key}= does not apply to bids. Leave it out.")


def kinds_in(cells: Iterable[str]) -> set[str]:
    """Return the kinds of column that a row's cells could head."""
    words = [" ".join(re.sub(r"[\W_]+", " ", cell[:100].casefold()).split()) for cell in cells]
    return {
        kind
        for kind, patterns in HEADINGS.items()
        if any(re.fullmatch("|".join(patterns), each) for each in words)
    }


def table_of(sheet: Sheet, role: str, options: Options) -> Table:
    """Take as headings the top row with the most usual ones. With none, there are no headings."""
    if options.header is None:
        named = {(each or "").casefold() for each in (options.reviewer, options.paper, options.bid)}

        def usual(row: int) -> int:
            cells = [sheet.keys[code] for code in sheet.code[sheet.row == row].tolist()]
            return len(kinds_in(cells)) + sum(len(each) > 1 and each in named for each in cells)

        rows = sheet.row[np.diff(sheet.row, prepend=-1) > 0][:ROWS_SEARCHED].tolist()
        best = max(rows, key=usual)
        enough = 1 if role in ("reviewers", "papers") else 2
        options = attrs.evolve(options, header=best + 1 if usual(best) >= enough else 0)
    return Table.of(sheet, role, options)


def candidates(table: Table, kind: str) -> list[int]:
    """Return the column that an option names, or else those with a kind's headings, best first."""
    if (named := getattr(table.options, kind, None)) is not None:
        return [table.find(named)]
    return [column for pattern in HEADINGS[kind] for column in table.headed(pattern)]


def filled(table: Table) -> list[int]:
    """Return the columns that hold anything."""
    columns: list[int] = np.flatnonzero(table.filled).tolist()
    return columns


def ends(table: Table, known: Sequence[Directory] = ()) -> tuple[int, int]:
    """Return the columns of reviewers and of papers.

    Without headings they are the first two. Then the reviewers' is the one with known reviewers, or
    with addresses or OpenReview's `~Name1`.
    """
    found = [candidates(table, kind) for kind in ("reviewer", "paper")]
    if all(found):
        if known:
            return _best_known(table, found[0], known[0]), _best_known(table, found[1], known[1])
        return found[0][0], found[1][0]
    first = filled(table)[:2]
    if table.header is not None or len(first) < 2:
        kind = "paper" if found[0] else "reviewer"
        raise table.error(
            f"no column is headed {kind}. Give a row for each pair, under the headings reviewer "
            f"and paper, or name the column with --read {kind}=COLUMN."
        )
    if any(found):
        other = next(column for column in first if [column] not in found)
        return (found[0] or [other])[0], (found[1] or [other])[0]
    names = table.sheet.names
    if known:
        share = table.share(name in known[0] for name in names)
        share -= table.share(name in known[1] for name in names)
    else:
        share = table.share(name[:1] == "~" or "@" in name for name in names)
    if share[first[0]] == share[first[1]]:
        letters = list(map(table.letter, first))
        raise table.ask(
            "it has no headings, so either column could be the reviewers.", "reviewer", letters
        )
    reviewer, paper = sorted(first, key=lambda column: -share[column])
    return reviewer, paper


def reviewer_names(table: Table, column: int) -> list[str]:
    """Read a column of reviewers. Namesakes whom another column tells apart get that added."""
    names = table.names(column)
    for other in candidates(table, "reviewer")[1:2]:
        marks, seen = table.names(other), dict[str, set[str]]()
        for name, mark in set(zip(names, marks, strict=True)):
            seen.setdefault(name.casefold(), set()).update([mark.casefold()] if mark else [])
        shared = {name for name, found in seen.items() if name and len(found) > 1}
        names = [
            f"{name} ({mark})" if name.casefold() in shared else name
            for name, mark in zip(names, marks, strict=True)
        ]
    return names


def roster(table: Table, kind: str, known: Directory, limits: Iterable[int]) -> list[str]:
    """Read the names in a table of reviewers or papers, from the column that best fits the bids."""
    if getattr(table.options, kind) is not None:
        return table.names(candidates(table, kind)[0])
    choices = [table.names(column) for column in filled(table) if column not in limits]
    parts = [*table.headed("first( ?name)?"), *table.headed("last( ?name)?")]
    if len(parts) == 2:
        choices.append(
            [" ".join(each).strip() for each in zip(*map(table.names, parts), strict=True)]
        )
    best = max(choices, key=lambda names: sum(name in known for name in set(names)), default=[])
    if known.names and not any(name in known for name in best):
        raise table.error(
            f"no column names a {kind} of the bids, such as {quote(known.names[0])}. Name them "
            f"alike, or say --read {table.role}.{kind}=COLUMN if all of these are new."
        )
    return best


def _best_known(table: Table, columns: list[int], known: Directory) -> int:
    share = table.share(name in known for name in table.sheet.names)
    return max(columns, key=lambda column: share[column])
