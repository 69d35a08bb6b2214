"""A housing round from a table of students, one of dormitories, and perhaps an earlier result."""

import re
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.files import Inputs
from matchproof.problems import Ints, Names, attributes_of
from matchproof.wording import count, listing, quote
from matchproof_dormitory.model import Housing
from matchproof_dormitory.records import (
    NO_GPA,
    Dormitory,
    Floats,
    Policy,
    Students,
    members_by_label,
)
from matchproof_dormitory.serial import LARGEST_SCORE
from matchproof_dormitory.sheet_options import (
    check_applicable,
    headed,
    known,
    one_column,
    only,
    reserve_share,
    typed_list,
)
from matchproof_tables import (
    Directory,
    Part,
    Table,
    peek,
    read_attributes,
    read_parts,
    resolve,
    sheets_by_role,
    split_cell,
)

_ROLES = {
    "students": "student|applicant|response",
    "dormitories": "dormitory|dormitories|dorm|hall|bed",
    "held": "held|allocation",
}
_LIKE = {"dormitories": "capacities", "students": "left"}
_SCORES = {
    "merit": "(merit|zakaut)( score| points)?",
    "credit": "(academic )?(credits?|zvira)( score| points)?",
    "gpa": "gpa|grade point average",
}
_SCALE = r"( \d+| to| out of)*"  # As in "Merit (0 to 200)".
_POLICY = {"ladder": "ladder", "favours": "favou?rs", "excludes": "excludes"}
_BEDS_FOR, _LIST_FOR = "(beds|capacity|places) (?!available$|total$)(for )?", "(fixed )?list for "
_BLANKS = ("", "-", "n/a", "#n/a", "na", "none")


def recognises(inputs: Inputs) -> int:
    """Take files whose roles or stated problem are this one's, and a workbook with both scores."""
    if any(source.looks_like_json() for source in inputs.sources):
        return 0
    if inputs.problem is not None:
        return 30 * (inputs.problem == Housing.problem)
    roles, tables = {each.role for each in inputs.sources}, peek(inputs, _ROLES, "students")
    scored = tables.keys() >= {"students", "dormitories"} and all(
        _score_columns(tables["students"], key) for key in ("merit", "credit")
    )
    return 30 * ("dormitories" in roles or (scored and roles <= {None, "held"}))


def read(inputs: Inputs) -> Housing:
    """Read the tables, and say how each was read."""
    sheets = sheets_by_role(inputs, _ROLES, "students")
    if missing := [role for role in ("students", "dormitories") if role not in sheets]:
        raise mp.InputError(
            f"{inputs.sources[0]}: no table of {missing[0]} is given. Add {missing[0]}=FILE."
        )
    tables = {role: Table.of(sheet, role, inputs.options(role)) for role, sheet in sheets.items()}
    for role in tables:
        check_applicable(inputs.options(role), tables)
    parts = _parts({role: tables[role] for role in _LIKE}, inputs)
    rooms, people = parts["dormitories"], parts["students"]
    places = Directory(rooms.names)
    students = _students(people, places)
    dormitories = _dormitories(rooms, students)
    policy = _policy(rooms, places, list(students.groups))

    # The columns that a plan's rules use become attributes.
    sides = {"left": ([people], Directory(people.names)), "right": ([rooms], places)}
    attributes = read_attributes(sides, inputs)
    rooms.table.check()
    students = students._replace(agents=students.agents.with_attributes(attributes["left"]))
    described = mp.Agents.without_lists(places.names).with_attributes(attributes["right"])
    for at, name in enumerate(places.names):
        dormitories[name] = dormitories[name]._replace(attributes=attributes_of(described, at))

    inputs.tell(people.account())
    inputs.tell(rooms.account())
    if "held" in tables:
        students = students._replace(holds=_held(tables["held"], students, places, inputs))
    try:
        return Housing(students, dormitories, policy)
    except mp.InputError as error:
        raise error.at(listing([sheet.label for sheet in sheets.values()])) from None


def _parts(tables: dict[str, Table], inputs: Inputs) -> dict[str, Part]:
    """Sort out the two main tables. A column to ignore may be the earlier allocation's alone."""

    def options(role: str | None) -> Any:
        given = inputs.options(role)
        names = (given.ignore or "").split(",")
        here = [name for name in names if any(table.has(name) for table in tables.values())]
        return attrs.evolve(given, ignore=",".join(here) or None)

    sheets = {role: table.sheet for role, table in tables.items()}
    return read_parts(sheets, attrs.evolve(inputs, options=options), _LIKE, _own_columns)


def _own_columns(table: Table) -> list[int]:
    """Return the columns that no other problem's table has."""
    if table.role == "students":
        return [column for _, column in _student_columns(table)]
    policy = [one_column(table, key, words) for key, words in _POLICY.items()]
    labelled = headed(table, f"({_BEDS_FOR}|{_LIST_FOR}).+")
    named = table.options.capacity
    capacity = table.find(named) if named and table.has(named) else None
    return [at for at in [*policy, *labelled] if at is not None and at != capacity]


def _student_columns(table: Table) -> list[tuple[str, int]]:
    """Find the scores, the pools and each column of groups."""
    options: Any = table.options
    columns = {
        key: only(table, key, _score_columns(table, key, getattr(options, key))) for key in _SCORES
    }
    for key in ("merit", "credit"):
        if columns[key] is None:
            raise table.ask(f"No column is headed {key.title()}.", key, ["COLUMN"])
    columns["pools"] = one_column(table, "pool", "pool", options.separate)
    grouping = table.find_all(options.groups) if options.groups else headed(table, "groups?")
    return [
        *((key, at) for key, at in columns.items() if at is not None),
        *(("groups", at) for at in grouping),
    ]


def _students(part: Part, places: Directory) -> Students:
    table = part.table
    used = _student_columns(table)
    columns = dict(used)
    grouping = [at for key, at in used if key == "groups"]
    part.columns.remarks += [f"{key} in {table.title(at)}" for key, at in used]
    if not part.has_a_row_each:
        raise table.error("scores need a row for each student. Put each one's choices in that row.")
    _refuse_columns(part, part.columns.capacity, part.columns.minimum)
    cells = zip(*map(table.names, grouping), strict=True)
    groups = [[label for cell in row for label in _labels(cell)] for row in cells]
    pools = _pools(table, columns["pools"]) if "pools" in columns else []
    merit, credit, gpa = (_scores(table, columns.get(key), key) for key in _SCORES)
    entries = resolve(part, places)
    table.check()
    labelled = members_by_label(groups), members_by_label(pools)
    nothing = np.full(len(table), -1, np.int32)
    return Students(entries.agents(Names(part.names)), merit, credit, gpa, *labelled, nothing)


def _score_columns(table: Table, key: str, named: str | None = None) -> list[int]:
    """Find a score by its heading or, failing that, by a question that numbers answer."""
    if named is not None:
        return [table.find(named)]
    if plain := headed(table, f"({_SCORES[key]}){_SCALE}"):
        return plain
    asked = headed(table, rf".*\b({_SCORES[key]})\b.*")
    # A rank by merit runs the other way, and "merit and credit" could be either.
    rivals = "|".join(words for other, words in _SCORES.items() if other != key)
    doubtful = table.headed(rf".*\b(rank\w*|position|order|place|{rivals})\b.*")
    numeric = table.share(key[:1].isdecimal() for key in table.sheet.keys)
    return [at for at in asked if at not in doubtful and numeric[at] > 0.5]


def _labels(cell: str) -> list[str]:
    labels = (label.strip().lower() for label in cell.split(";"))
    return [label for label in labels if label not in _BLANKS]


def _pools(table: Table, column: int) -> list[list[str]]:
    pools = [[cell.lower()] for cell in table.names(column)]
    for row in np.flatnonzero(table.codes(column) == 0).tolist():
        table.fault(row, column, "this is blank, and it decides the student's run. Fill it in.")
    return pools


def _scores(table: Table, column: int | None, what: str) -> Floats:
    if column is None:
        return np.full(len(table), NO_GPA)
    codes = table.codes(column)
    scores = table.numbers(codes)
    for row in np.flatnonzero(~(np.abs(scores) <= LARGEST_SCORE)).tolist():
        given = quote(table.sheet.names[codes[row]]) if codes[row] else "blank"
        if what != "gpa" or table.sheet.keys[codes[row]] not in _BLANKS:
            table.fault(
                row, column, f"the {what} is {given}. Write a number, of 15 digits at most."
            )
    return np.where(np.isnan(scores), NO_GPA, scores)


def _refuse_columns(part: Part, *columns: int | None) -> None:
    for column in columns:
        if column is not None:
            title = part.table.title(column)
            part.table.fault(None, column, f"no such limit applies. Use --read ignore={title}.")


def _columns_for(part: Part, prefix: str, labels: Iterable[str], remedy: str) -> dict[str, int]:
    """Find the column of each pool or group, as in `Beds for women`."""
    table, found = part.table, {}
    for label in labels:
        words = " ".join(re.findall(r"[^\W_]+", label.casefold()))
        if (column := one_column(table, f"one for {label}", prefix + words)) is not None:
            found[label] = column
    for column in set(headed(table, f"{prefix}.+")) - {*found.values(), part.columns.capacity}:
        title = table.title(column)
        table.fault(None, column, f"{title} is for no student. {remedy}, or --read ignore={title}.")
    return found


def _dormitories(part: Part, students: Students) -> dict[str, Dormitory]:
    table = part.table
    own = [table.title(at) for at in _own_columns(table)]
    if own:
        part.columns.remarks.append(f"policy in {listing(own)}")
    _refuse_columns(part, part.columns.minimum)
    remedy = "Correct it, or use --read separate=COLUMN"
    by_pool = _columns_for(part, _BEDS_FOR, students.pools, remedy)
    beds = {pool: table.whole_numbers(column).tolist() for pool, column in by_pool.items()}
    total = part.columns.capacity
    if by_pool and (missing := sorted(students.pools.keys() - by_pool.keys())):
        raise table.error(f"some students are in {quote(missing[0])}. Add Beds for {missing[0]}.")
    if total is None and not by_pool:
        raise table.ask("No column gives the beds.", "capacity", ["COLUMN"])
    totals = [] if total is None else table.whole_numbers(total).tolist()
    everyone = Directory([*students.groups, *students.agents.names])
    favours, excludes = (
        _named_in(table, one_column(table, key, _POLICY[key]), everyone)
        for key in ("favours", "excludes")
    )
    dormitories = {}
    for row, name in enumerate(part.names):
        capacity = {pool: each[row] for pool, each in beds.items()} or totals[row]
        excluded = [label for tier in excludes[row] for label in tier]
        dormitories[name] = Dormitory(capacity, favours[row], excluded)
        if totals and dormitories[name].beds != totals[row]:
            remedy = f"Correct it, or use --read ignore={table.title(total or 0)}."
            table.fault(row, total, f"this is not the sum of the pools' beds. {remedy}")
    return dormitories


def _named_in(table: Table, column: int | None, everyone: Directory) -> list[list[list[str]]]:
    cells = [""] * len(table) if column is None else table.names(column)
    rows = [[] if cell.lower() in _BLANKS else split_cell(cell, everyone) for cell in cells]
    for row, tiers in enumerate(rows):
        for tier in tiers:
            for at, label in enumerate(tier):
                if label in everyone:
                    tier[at] = everyone.names[everyone.find(label)]
                else:
                    table.fault(row, column, everyone.unknown(label))
    return rows


def _policy(part: Part, places: Directory, groups: list[str]) -> Policy:
    options: Any = part.table.options
    ladder_at = one_column(part.table, "ladder", _POLICY["ladder"])
    ladder = [] if ladder_at is None else _ranked(part, ladder_at)
    columns = _columns_for(part, _LIST_FOR, groups, "Correct it, or use --read groups=COLUMN")
    fixed = {group: _ranked(part, column) for group, column in columns.items()}
    if options.ladder is not None:
        ladder = typed_list(options.ladder, places, "ladder")
    for rule in filter(str.strip, (options.fixed or "").split(";")):
        group, _, listed = rule.partition(":")
        if not groups:
            raise mp.InputError("--read fixed=: nobody is in a group. Add --read groups=COLUMN.")
        fixed[known(group, Directory(groups), "fixed")] = typed_list(listed, places, "fixed")
    return Policy(reserve_share(options.reserve), ladder, fixed)


def _ranked(part: Part, column: int) -> list[str]:
    """Read a list from a column that numbers the dormitories on it."""
    table, names = part.table, part.names
    row_at: dict[int, int] = {}
    for row, place in enumerate(table.whole_numbers(column, blank=0).tolist()):
        if place and row_at.setdefault(place, row) != row:
            table.fault(row, column, f"two dormitories are number {place}. Change one.")
    return [names[row_at[place]] for place in sorted(row_at)]


def _held(table: Table, students: Students, places: Directory, inputs: Inputs) -> Ints:
    """Read an earlier allocation. Whoever is no longer among the students has left."""
    people, holds, gone = Directory(students.agents.names), students.holds.copy(), []
    who = one_column(table, "student", "students?|name")
    where = one_column(table, "dormitory", "dorm|dormitory|dormitories|hall")
    if who is None or where is None:
        raise table.error("it needs the columns Student and Dormitory. Add those headings.")
    for row, (name, place) in enumerate(zip(table.names(who), table.names(where), strict=True)):
        if place.lower() in _BLANKS:
            continue
        if place not in places:
            table.fault(row, where, places.unknown(place))
        elif (student := people.find(name)) < 0:
            gone.append(quote(name))
        elif holds[student] >= 0:
            table.fault(row, who, f"{quote(name)} has a bed already. Delete one of the rows.")
        else:
            holds[student] = places.find(place)
    table.check()
    left = f"; {len(gone):,} vacated by {listing(gone)}, not among the students" if gone else ""
    inputs.tell(f"{table.sheet.label}: {count(int((holds >= 0).sum()), 'bed')} kept{left}.")
    return holds
