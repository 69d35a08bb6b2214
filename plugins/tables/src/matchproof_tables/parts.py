"""One role's table, read as far as it can be without the others."""

from collections.abc import Callable, Iterable, Mapping

import attrs
import numpy as np

from matchproof.files import Inputs, warn
from matchproof.wording import count, listing, quote
from matchproof_tables import cells, headings, rankings, strays
from matchproof_tables.columns import Columns
from matchproof_tables.layouts import Plan, find_plan
from matchproof_tables.options import Options
from matchproof_tables.rankings import Ranking
from matchproof_tables.sheets import Sheet
from matchproof_tables.table import Table, top_rows

_COLUMNS_SEARCHED = 100
_MENTIONED_BY = {
    "left": ("right", "capacities"),
    "right": ("left", "capacities"),
    "capacities": ("left", "right", "groups"),
    "groups": ("right", "capacities"),
    "agents": (),
}
_DESCRIBES = {"left": "left", "right": "right", "capacities": "right"}


@attrs.define(eq=False)
class Part:
    """A table with its columns sorted out.

    Attributes:
        columns: Its columns, and the table less the rows that do not count.
        plan: Where its preferences are, if it has any.
        ranking: Those preferences.
    """

    columns: Columns
    plan: Plan | None
    ranking: Ranking | None

    @property
    def table(self) -> Table:
        """The rows that count."""
        return self.columns.table

    @property
    def names(self) -> list[str]:
        """Those whom the table is about."""
        return self.columns.names() if self.ranking is None else list(self.ranking.owners)

    @property
    def has_a_row_each(self) -> bool:
        """Whether each of `names` has one row, so that other columns describe them."""
        plain = self.plan is None or self.plan.layout != "rows"
        return plain and not (self.ranking is not None and self.ranking.turned)

    def account(self) -> str:
        """Say in a line how it was read."""
        columns = self.columns
        table = self.table
        named = "+".join(map(table.title, columns.naming)) or "their row numbers"
        if self.ranking is not None and self.ranking.turned:
            named = "the headings" if self.ranking.is_grid else table.title(self.ranking.column[0])
        noun = {"left": "on the left", "agents": "roommates"}
        noun |= dict.fromkeys(["right", "capacities"], "on the right")
        said = [f"{len(self.names):,} {noun.get(table.role, table.role)}, named by {named}"]
        if table.header is None:
            said.append("no headings")
        start = table.header if table.header is not None else min(table.lines[:1], default=0)
        above = sum(row < start for row, _, _ in top_rows(table.sheet))
        if above:
            said.append(f"{count(above, 'title row')} skipped")
        said += [] if self.ranking is None else [self.ranking.how]
        for what, column in (("capacity", columns.capacity), ("minimum", columns.minimum)):
            said += [] if column is None else [f"{what} in {table.title(column)}"]
        unused = [table.title(column) for column in columns.free if table.filled[column]]
        said += [*columns.remarks, *([f"not used: {listing(unused, most=5)}"] if unused else [])]
        return f"{table.sheet.label}: {'; '.join(said)}."


def read_parts(
    sheets: Mapping[str, Sheet],
    inputs: Inputs,
    like: Mapping[str, str] | None = None,
    taken: Callable[[Table], Iterable[int]] = lambda table: (),
) -> dict[str, Part]:
    """Read each sheet, with what the others mention as the guide to what is a name.

    For another problem, `like` gives the standard role that each of its own resembles, and
    `taken` finds the columns of a table that the caller reads itself.
    """
    like = like or {role: role for role in sheets}
    faults: list[str] = []
    mentions = {like[role]: _mentions(sheet) for role, sheet in sheets.items() if len(sheets) > 1}
    parts = {}
    for role, sheet in sheets.items():
        others = [mentions[other] for other in _MENTIONED_BY[like[role]] if other in mentions]
        known = others[0] if len(others) == 1 else set().union(*others)
        table = Table.of(sheet, role, inputs.options(role), known)
        wanted = inputs.attributes.get(_DESCRIBES.get(like[role], ""), ())
        reserved = [*taken(table), *_for_rules_alone(table, wanted, like[role])]
        columns = Columns(attrs.evolve(table, faults=faults), known, like[role], reserved)
        columns.drop_unnamed_rows()
        if role == "agents":
            columns.known = set(map(cells.key_of, columns.names()))
        parts[role] = _read(columns, any_limit=inputs.every_attribute)
    tables = [part.table for part in parts.values()]
    for table in tables:
        table.check_column_options(tables)
    return parts


def read_part(table: Table, like: str, listed: Iterable[str], taken: Iterable[int] = ()) -> Part:
    """Read a table of another problem, in any layout that a standard role's may have.

    Args:
        table: The table. Faults are noted in it.
        like: `left` for one of lists, or `capacities` for one of places.
        listed: The names that its lists may hold.
        taken: Columns that the caller reads itself, from the rows of the part's `table`.
    """
    columns = Columns(table, {cells.key_of(cells.tidy(name)) for name in listed}, like, taken)
    columns.drop_unnamed_rows()
    return _read(columns)


def read_people(table: Table, taken: Iterable[int]) -> Part:
    """Find who each row of a form is, and keep their latest. The caller reads the `taken`."""
    columns = Columns(table, (), "left", taken)
    if not columns.naming:
        raise table.ask("No column could be told to name each row.", "name", ["COLUMN"])
    columns.drop_unnamed_rows()
    columns.drop_earlier_rows()
    return Part(columns, None, None)


def column_headed(table: Table, attribute: str) -> int | None:
    """Return the column of an attribute. `open_to` finds the heading `Open to`."""
    found = [
        column
        for column, heading in enumerate(table.headings)
        if heading and headings.words(heading) == headings.words(attribute)
    ]
    if len(found) > 1:
        letters = listing(list(map(table.letter, found)))
        raise table.error(f"columns {letters} are each headed {quote(attribute)}. Rename one.")
    return found[0] if found else None


def _for_rules_alone(table: Table, attributes: Iterable[str], like: str) -> list[int]:
    """Return the columns of attributes, but for any that may also be a name or a capacity."""
    own_name = "left" if like == "left" else "right"
    shared = ("name", "id", "email", "part-name", "capacity", own_name)
    found = (column_headed(table, attribute) for attribute in attributes)
    return [
        column
        for column in found
        if column is not None and headings.meaning(table.headings[column]) not in shared
    ]


def _mentions(sheet: Sheet) -> set[str]:
    """Return the key of every text that could be a name: not a usual heading, limit or total."""
    table = Table.of(sheet, "", Options())
    keys = set(sheet.keys[1:])
    if table.header is None:
        return keys
    limits = [
        at
        for at, each in enumerate(table.headings[:_COLUMNS_SEARCHED])
        if headings.meaning(each) in ("capacity", "minimum")
    ]
    below = np.bincount(table.code[~np.isin(table.column, limits)], minlength=len(sheet.keys))
    counts = np.unique(table.code[np.isin(table.column, limits)]).tolist()
    headed = set(map(cells.key_of, table.headings))
    keys -= {sheet.keys[code] for code in counts if not below[code]} - headed
    corner = table.column.min(initial=len(table.headings))
    for code in table.code[table.column == corner][-strays.ROWS_SEARCHED :].tolist():
        if below[code] == 1 and strays.looks_stray(sheet.names[code]):
            keys -= {sheet.keys[code]} - headed
    for at in np.flatnonzero(sheet.row == table.header).tolist():
        code = sheet.code[at]
        heading = sheet.names[code]
        is_corner = sheet.column[at] == corner
        parts = headings.bracketed(heading)
        if parts is not None:
            keys.add(cells.key_of(parts[1]))
        elif not below[code] and (is_corner or headings.is_usual(heading)):
            keys.discard(sheet.keys[code])
    return keys


def _read(columns: Columns, any_limit: bool = False) -> Part:
    table = columns.table
    if columns.like in ("capacities", "groups"):
        _find_capacity(columns)
    plan = None if columns.like in ("capacities", "groups") else find_plan(columns)
    if plan is None and columns.like in ("left", "agents") and len(table):
        question = "No column could be told to hold the choices."
        raise table.ask(question, "choices", ["C:F, naming the columns by letter or heading"])
    if not columns.naming and len(table):
        if columns.like not in ("left", "agents"):
            raise table.ask("No column could be told to name each row.", "name", ["COLUMN"])
        warn(f"{table.sheet.label}: no column names people, so each is named by their row.")
    if plan is None or plan.layout != "rows":
        columns.drop_earlier_rows()
    ranking = None if plan is None else _ranking(columns, plan)
    if not any_limit:
        columns.refuse_other_limits()
    return Part(columns, plan, ranking)


def _find_capacity(columns: Columns) -> None:
    """In a file of capacities, the one column of numbers is them, whatever its heading."""
    table = columns.table
    if columns.capacity is not None or columns.minimum is not None or not len(table):
        return
    filled = [at for at in columns.free if table.filled[at]]
    numeric = [at for at in filled if columns.numeric[at]]
    if len(numeric) > 1 or (not numeric and filled and table.role == "capacities"):
        titles = list(map(table.title, numeric or filled))
        raise table.ask("Which column holds the capacities is not clear.", "capacity", titles)
    if numeric and not headings.states_a_limit(table.headings[numeric[0]]):
        (columns.capacity,) = columns.take(numeric)


def _ranking(columns: Columns, plan: Plan) -> Ranking:
    if plan.layout == "columns":
        return rankings.choice_columns(columns, plan.columns)
    if plan.layout == "grid":
        return rankings.grid(columns, plan.columns)
    if plan.layout == "rows":
        return rankings.pair_rows(columns, plan.columns[0], plan.values)
    return rankings.one_cell(columns, plan.columns[0])
