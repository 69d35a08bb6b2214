"""Which of the four layouts a table has, and in which columns."""

from collections import Counter

import attrs
import numpy as np

from matchproof.wording import listing
from matchproof_tables import cells, headings
from matchproof_tables.columns import Columns
from matchproof_tables.options import Layout
from matchproof_tables.rankings import split_cell

_CELLS_SAMPLED = 50
_COLUMNS_SAMPLED = 30


@attrs.frozen
class Plan:
    """Where a table's preferences are.

    Attributes:
        layout: How they are laid out.
        columns: The choices in order, the options, or the one column of names.
        values: With a row a pair, the column of ranks or scores, if there is one.
    """

    layout: Layout
    columns: list[int]
    values: int | None = None


def find_plan(columns: Columns) -> Plan | None:
    """Take the columns that hold preferences, if any do."""
    wanted = columns.table.options.layout
    if columns.chosen is not None:
        plan: Plan | None = _of_chosen(columns, columns.chosen)
    else:
        finders = (_numbered, _form_grid, _pair_rows, _bare_numbers, _grid, _one_cell, _by_content)
        plans = (finder(columns) for finder in finders)
        plan = next((each for each in plans if each and wanted in (None, each.layout)), None)
    if plan is not None:
        columns.take(plan.columns if plan.values is None else [*plan.columns, plan.values])
        if plan.layout == "columns" and columns.chosen is None:
            _refuse_stray_choices(columns)
    elif wanted is not None:
        raise columns.table.ask(f"No columns fit the layout {wanted}.", "choices", ["C:F"])
    return plan


def _of_chosen(columns: Columns, chosen: list[int]) -> Plan:
    options = columns.table.options
    layout = options.layout
    if layout is None and len(chosen) == 1:
        paired = options.values or (_values(columns, chosen[0]) is not None and _repeats(columns))
        layout = "rows" if paired else "cell"
    if layout is None:
        graded = options.cells != "names" and all(
            columns.numeric[at] for at in _filled(columns, chosen)
        )
        layout = "grid" if graded and not _numbers_of(columns, chosen) else "columns"
    return Plan(layout, chosen, _values(columns, chosen[0]) if layout == "rows" else None)


def _numbered(columns: Columns) -> Plan | None:
    """Find `1st choice`, `Choice 2` and so on, and put them in order of number."""
    table = columns.table
    number = _numbers_of(columns, list(columns.free))
    twice = {each for each, times in Counter(number.values()).items() if times > 1}
    if twice:  # As with "First choice" and "Why is it your first choice?".
        named = table.share(key in columns.known for key in table.sheet.keys)
        number = {at: each for at, each in number.items() if each not in twice or named[at] > 0.5}
        if (
            twice
            != {each for each, times in Counter(number.values()).items() if times == 1} & twice
        ):
            question = f"More than one column could be choice {min(twice)}."
            raise table.ask(question, "choices", ["C:F, naming the columns in order"])
    if not number:
        return None
    unheaded = [at for at in columns.free if at > max(number) and not table.headings[at]]
    overflow = [at for step, at in enumerate(unheaded, 1) if at == max(number) + step]
    return Plan("columns", sorted(number, key=number.__getitem__) + overflow)


def _form_grid(columns: Columns) -> Plan | None:
    """Find the columns `Question [Option]` of one question."""
    table = columns.table
    questions: dict[str, list[int]] = {}
    for at in columns.free:
        if cells.key_of(table.headings[at]) not in columns.known and (
            parts := headings.bracketed(table.headings[at])
        ):
            questions.setdefault(parts[0], []).append(at)
    grids = [each for each in questions.values() if any(columns.numeric[at] for at in each)]
    known = [
        each for each in grids if any(_option_key(columns, at) in columns.known for at in each)
    ]
    grids = known or grids
    if len(grids) > 1:
        spans = [f"{table.letter(each[0])}:{table.letter(each[-1])}" for each in grids]
        raise table.ask("It holds more than one ranking question.", "choices", spans)
    return Plan("grid", grids[0]) if grids else None


def _pair_rows(columns: Columns) -> Plan | None:
    """Find a column of names with a column of ranks or scores, where rows repeat a name."""
    options = columns.table.options
    table = columns.table
    asked = options.layout == "rows" or options.values is not None
    plain = [at for at in _filled(columns, list(columns.free)) if not _is_value(columns, at)]
    labelled = columns.meaning_any("left", "right", "choice")
    if not asked and not (_repeats(columns) and (labelled or len(columns.free) == 2)):
        return None
    if columns.known and len(labelled) != 1:
        named = table.share(key in columns.known for key in table.sheet.keys)
        labelled = [at for at in plain if named[at] > 0.5]
    what = (labelled or plain)[:1]
    if not what or (not asked and any(_option_key(columns, at) in columns.known for at in what)):
        return None
    values = _values(columns, what[0])
    return Plan("rows", what, values) if asked or values is not None else None


def _bare_numbers(columns: Columns) -> Plan | None:
    """Find choices under the headings 1, 2, 3, or under none. Options can be called that too."""
    table = columns.table
    options = columns.table.options
    bare = [at for at in columns.free if table.header is None or table.headings[at].isdecimal()]
    if not bare:
        return None
    graded = all(columns.numeric[at] for at in _filled(columns, bare))
    if graded and options.cells != "names" and options.layout != "columns":
        if options.cells is not None and table.header is not None:
            return None
        if table.header is None and options.cells is not None:
            raise table.error("a grid needs a row of headings that name its options. Add one.")
        question = "Its numbers could be ranks, scores, or the names of choices."
        raise table.ask(question, "cells", ["ranks", "scores", "names"])
    if len(bare) == 1 and table.header is None:
        return Plan("cell", bare)
    return Plan(
        "columns", sorted(bare, key=lambda at: (len(table.headings[at]), table.headings[at]))
    )


def _grid(columns: Columns) -> Plan | None:
    """Find a column for each option, holding numbers."""
    table = columns.table
    graded = [
        at
        for at in columns.free
        if table.headings[at]
        and columns.meaning[at] is None
        and (
            _option_key(columns, at) in columns.known
            or not headings.states_a_limit(table.headings[at])
        )
        and (
            not table.filled[at] or columns.numeric[at] or _option_key(columns, at) in columns.known
        )
    ]
    options = [at for at in graded if _option_key(columns, at) in columns.known]
    if not options:
        unaided = not columns.known and table.role in ("left", "agents")
        wanted = unaided or table.options.layout == "grid"
        return Plan("grid", graded) if wanted and _filled(columns, graded) else None
    # An unknown heading over numbers like the grid's own is an option misspelt or left out.
    strangers = _filled(columns, sorted(set(graded).difference(options)))
    usual = table.numbers(table.code[np.isin(table.column, options)]) if strangers else np.zeros(0)
    usual = usual[~np.isnan(usual)]
    for at in strangers if len(usual) else ():
        theirs = table.numbers(table.code[table.column == at])
        if not np.any((theirs < usual.min() - 1) | (theirs > usual.max() + 1)):
            options.append(at)
    return Plan("grid", sorted(options))


def _one_cell(columns: Columns) -> Plan | None:
    """Find the one column whose cells hold whole lists."""
    table = columns.table
    found = columns.meaning_any("list")
    if found and found[0] + 1 in columns.free and not table.headings[found[0] + 1]:
        return Plan(
            "columns",
            found[:1] + [at for at in columns.free if at > found[0] and not table.headings[at]],
        )
    if not found and columns.known:
        found = [at for at in list(columns.free)[:_COLUMNS_SAMPLED] if _holds_lists(columns, at)]
        _require_order(columns, found)
    if len(found) > 1:
        titles = list(map(table.title, found))
        raise table.ask(f"{listing(titles)} could each hold the lists.", "choices", titles)
    return Plan("cell", found) if found else None


def _by_content(columns: Columns) -> Plan | None:
    """Find the columns that hold names from the other files, under whatever headings."""
    table = columns.table
    named = table.share(
        key in columns.known and not cells.is_number(key) for key in table.sheet.keys
    )
    found = [at for at in columns.free if named[at] > 0 and columns.meaning[at] != "group"]
    sure = [at for at in found if named[at] >= 0.5]
    if not sure:
        return Plan("columns", labelled) if (labelled := columns.meaning_any("choice")) else None
    if columns.meaning[sure[0]] not in ("left", "right"):
        _require_order(columns, found)
    # A column between two of choices is one too, however badly it is spelt.
    between = [at for at in columns.free if sure[0] < at < sure[-1] and columns.meaning[at] is None]
    return Plan("columns", sorted({*found, *between}))


def _require_order(columns: Columns, found: list[int]) -> None:
    """Ask about a lone column of names, which might be who is to be avoided."""
    table = columns.table
    if len(found) == 1 and not headings.suggests_choices(table.headings[found[0]]):
        title = table.title(found[0])
        raise table.ask(f"{title} holds names, but may not be a ranking.", "choices", [title])


def _refuse_stray_choices(columns: Columns) -> None:
    """Ask about a column such as `Last choice`, which has no number to place it by."""
    table = columns.table
    suspects = [at for at in columns.free if headings.suggests_choices(table.headings[at])]
    if suspects:
        named = table.share(
            key in columns.known and not cells.is_number(key) for key in table.sheet.keys
        )
        for at in (at for at in suspects if named[at] > 0.5):
            title = table.title(at)
            remedy = (
                f"Give all in order with --read {table.role}.choices=C:F, "
                f"or use --read ignore={title}."
            )
            table.fault(None, at, f"{title} holds choices, but has no number. {remedy}")


def _numbers_of(columns: Columns, among: list[int]) -> dict[int, int]:
    titles = columns.table.headings
    unknown = [at for at in among if cells.key_of(titles[at]) not in columns.known]
    numbers = {at: headings.choice_number(titles[at]) for at in unknown}
    return {at: number for at, number in numbers.items() if number is not None}


def _filled(columns: Columns, among: list[int]) -> list[int]:
    return [at for at in among if columns.table.filled[at]]


def _option_key(columns: Columns, at: int) -> str:
    heading = columns.table.headings[at]
    parts = None if cells.key_of(heading) in columns.known else headings.bracketed(heading)
    return cells.key_of(heading if parts is None else parts[1])


def _repeats(columns: Columns) -> bool:
    names = columns.names()
    return len(set(names)) < len(names)


def _is_value(columns: Columns, at: int) -> bool:
    return columns.meaning[at] in ("rank", "priority", "score")


def _values(columns: Columns, what: int) -> int | None:
    table = columns.table
    if table.options.values is not None:
        return table.find(table.options.values)
    graded = [
        at for at in _filled(columns, list(columns.free)) if at != what and columns.numeric[at]
    ]
    found = [
        at for at in graded if _is_value(columns, at) or columns.meaning[at] == "choice"
    ] or graded
    if len(found) > 1:
        titles = list(map(table.title, found))
        raise table.ask(f"{listing(titles)} could each rank the rows.", "values", titles)
    return found[0] if found else None


def _holds_lists(columns: Columns, at: int) -> bool:
    table = columns.table
    texts = [table.sheet.texts[code] for code in table.code[table.column == at][:_CELLS_SAMPLED]]
    lists = [[name for tie in split_cell(text, columns.known) for name in tie] for text in texts]
    hits = [cells.key_of(name) in columns.known for names in lists for name in names]
    return any(len(names) > 1 for names in lists) and 2 * sum(hits) > len(hits)
