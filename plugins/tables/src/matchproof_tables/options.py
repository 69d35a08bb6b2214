"""The `--read` options of tables. Each settles one thing that a file can leave open."""

from typing import Literal

import attrs

import matchproof as mp

Layout = Literal["columns", "grid", "rows", "cell"]


@attrs.frozen
class Options:
    """How to read a table. A column is named by its heading or its letter."""

    cells: Literal["ranks", "scores", "names"] | None = mp.option(
        None, "What numbers are: 1 is best, higher is better, or the names of choices."
    )
    blank: Literal["unacceptable", "last"] | None = mp.option(None, "What a blank in a grid means.")
    unlisted: Literal["unacceptable", "last"] | None = mp.option(
        None, "What those left off a list are: unacceptable, or tied in last place."
    )
    zero: Literal["unacceptable", "number"] | None = mp.option(
        None, "What 0 or less means. Among scores, a 0 is unacceptable unless this says otherwise."
    )
    rows: Literal["left", "right"] | None = mp.option(None, "The side that a grid's rows name.")
    layout: Layout | None = mp.option(
        None, "A column a choice, a column an option, a row a pair, or all choices in one cell."
    )
    name: str | None = mp.option(None, "The column that names people; FIRST+LAST joins two.")
    choices: str | None = mp.option(None, "The columns of choices, as in C:F or C,E.")
    values: str | None = mp.option(None, "With a row a pair, the column of ranks or scores.")
    priority: str | None = mp.option(None, "A column that is the master list, lowest first.")
    score: str | None = mp.option(None, "A column that is the master list, highest first.")
    capacity: str | None = mp.option(None, "The column of capacities.")
    places: int | None = mp.option(
        None, "Each right-hand agent's capacity, if no column gives it.", least=0, most=2**31 - 1
    )
    timestamp: str | None = mp.option(None, "The column that says when a row was submitted.")
    dates: Literal["dmy", "mdy"] | None = mp.option(None, "How to read 01/02/2026.")
    decimal: Literal["point", "comma"] | None = mp.option(None, "The decimal mark.")
    ignore: str | None = mp.option(None, "Columns to leave out, as in Year,Notes.")
    lists: str | None = mp.option(
        None, "The columns of attributes in which commas separate values, or `none`."
    )
    header: int | None = mp.option(None, "The row of headings, or 0 if there is none.", least=0)
    delimiter: str | None = mp.option(None, "The character between cells, or `tab`.")
    sheet: str | None = mp.option(None, "The workbook's sheet, as in left.sheet=Responses.")
