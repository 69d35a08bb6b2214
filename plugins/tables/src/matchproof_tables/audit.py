"""A matching that any tool wrote as a table: a row a group, and a column a member."""

import difflib
import itertools
import re
from collections.abc import Sequence

import numpy as np

import matchproof as mp
from matchproof.files import Source
from matchproof.problems import Ints
from matchproof.wording import listing
from matchproof_tables import cells, headings
from matchproof_tables.cells import Directory
from matchproof_tables.options import Options
from matchproof_tables.sheets import Sheet, read_sheets
from matchproof_tables.table import Floats, Table, top_rows

_OUTCOME = re.compile(r"(?i)\b(assign|allocat|placed|match|final)").search
_MEMBER = re.compile(r"(?i)member[ _]?([0-9]{1,6})").fullmatch
_MISSPELT = 0.75
_UNMATCHED = cells.NOTHING | {"unmatched", "unassigned", "unplaced", "unallocated"}


def problem_of(instance: mp.Instance) -> mp.Problem:
    """Return the declaration that says how an instance's groups are laid out."""
    return next(each for each in mp.installed(mp.Problem) if each.name == instance.problem)


def read_matching(source: Source, instance: mp.Instance) -> list[Sequence[str]]:
    """Read the first sheet. Headings are optional, and the columns may come in any order.

    A problem with `markers` has groups that are sequences of any length, of its names and those
    words. A name alone is then somebody left out, and a name twice is a group of one.
    """
    sheet = read_sheets(source)[0]
    problem = problem_of(instance)
    markers = problem.layout.markers
    roles = {role: Directory([*names, *(markers or ())]) for role, names in instance.roles.items()}
    found = {
        role: np.array([-1, *map(known.find, sheet.texts[1:])], np.int32)
        for role, known in roles.items()
    }
    table = Table.of(sheet, "result", Options(header=_rows_above(sheet, roles, found)))
    for role in problem.layout.implied:
        named = any(table.share(found[role] >= 0) > 0.5)
        if not named or np.count_nonzero(table.filled) < len(roles):
            del roles[role], found[role]
    amount = _amount_column(table, problem)
    amounts = [] if amount is None else table.fractions(amount)
    label = _label_column(table, problem)
    labels = [] if label is None else [sheet.names[code] for code in table.codes(label)]
    if markers is None:
        members = _members(table, found, (amount, label))
    else:
        members = [(column, role) for column in _sequence_columns(table) for role in roles]
    columns = [(column, role, table.codes(column).tolist()) for column, role in members]
    groups: list[Sequence[str]] = []
    for row in range(len(table)):
        group = []
        for column, role, codes in columns:
            code = codes[row]
            if found[role][code] >= 0:
                group.append(roles[role].names[found[role][code]])
            elif code and sheet.keys[code] not in _UNMATCHED:
                table.fault(row, column, roles[role].unknown(sheet.names[code]))
        if len(group) >= max(2, len(roles)):
            if markers is not None and group == group[:1] * 2:
                group.pop()
            group += labels[row : row + 1]
            known = amounts and amounts[row] is not None
            groups.append([*group, str(amounts[row])] if known else group)
    table.check()
    if len(table) and not any(table.filled[column] for column, _ in members):
        raise table.error("no column holds the agents' names. Give a column for each side.")
    return groups


def _rows_above(sheet: Sheet, roles: dict[str, Directory], found: dict[str, Ints]) -> int:
    """Count the rows of titles and headings: those before any name, or anything like one."""
    above = 0
    anyone = np.max(list(found.values()), axis=0) >= 0
    for row, begin, end in top_rows(sheet):
        codes = sheet.code[begin:end].tolist()
        words = [sheet.keys[code] for code in codes]
        if words[: len(roles)] == list(roles):
            return row + 1
        if anyone[codes].any():
            break
        if len(words) > 1 and not any(map(headings.is_usual, words)) and words[0] != "member 1":
            known = (cells.key_of(name) for each in roles.values() for name in each.names)
            if difflib.get_close_matches(words[0], known, cutoff=_MISSPELT):
                break
        above = row + 1
        if len(words) > 1:
            break
    return above


def _amount_column(table: Table, problem: mp.Problem) -> int | None:
    """Return the column of amounts, if the problem's matchings have them."""
    if problem.layout.restore is None:
        return None
    if not table.has("amount"):
        raise table.error("each pair needs its amount. Add a column headed amount.")
    return table.find("amount")


def _label_column(table: Table, problem: mp.Problem) -> int | None:
    """Return the column of the groups' own names, if the problem's groups have them."""
    label = problem.layout.label
    if label is not None and not table.has(label):
        raise table.error(f"each row needs its {label}. Add a column headed {label}.")
    return None if label is None else table.find(label)


def _sequence_columns(table: Table) -> list[int]:
    """Return the columns headed as members or, with no headings, all of them."""
    named = ((_MEMBER(title), at) for at, title in enumerate(table.headings))
    ours = sorted((int(found[1]), at) for found, at in named if found)
    if ours:
        columns = [at for _, at in ours]
        after = range(max(columns) + 1, len(table.headings))
        return [*columns, *itertools.takewhile(lambda at: not table.headings[at], after)]
    if sum(map(bool, table.headings)) > 1 or len(table.headings) == 1:
        raise table.error(
            "each row must be one whole group, with a column for each member in order. Head the "
            "columns member 1, member 2 and so on."
        )
    return list(range(len(table.headings)))


def _members(
    table: Table, found: dict[str, Ints], others: Sequence[int | None]
) -> list[tuple[int, str]]:
    """Return the column of each member of a group, with its role."""
    used = [at for at in range(len(table.headings)) if table.filled[at] or table.headings[at]]
    used = [at for at in used if at not in others]
    share = {role: table.share(numbers >= 0) for role, numbers in found.items()}
    if len(used) < max(2, len(found)):
        if not len(table):
            return []
        raise table.error("a matching needs a column for each side. Check the separators.")
    if len(found) == 1:
        ((role, named),) = share.items()
        ours = [at for at in used if table.headings[at].startswith("member ")]
        first = max(used, key=lambda at: named[at] > 0.5)
        used.remove(first)
        return [(at, role) for at in ours or [first, _column_of(table, role, named, used, 0)]]
    members: list[tuple[int, str]] = []
    for later, (role, named) in zip(reversed(range(len(share))), share.items(), strict=True):
        members.append((_column_of(table, role, named, used, later), role))
        used.remove(members[-1][0])
    return members


def _column_of(table: Table, role: str, named: Floats, free: list[int], later: int) -> int:
    """Choose a role's column, leaving `later` for other roles. Its heading decides among rivals."""
    rivals = [at for at in free if named[at] > 0.5]
    for decisive in (
        [at for at in free if table.headings[at] == role],
        rivals,
        [at for at in rivals if _OUTCOME(table.headings[at]) and not later],
        [at for at in rivals if headings.meaning(table.headings[at]) == role],
    ):
        if len(decisive) == 1:
            return decisive[0]
    if rivals and len(free) > later + 1:
        titles = listing(list(map(table.title, rivals)))
        raise table.error(
            f"{titles} each hold names. Head the one that counts {role}, or keep two columns."
        )
    return rivals[0] if rivals else max(free, key=lambda at: named[at])
