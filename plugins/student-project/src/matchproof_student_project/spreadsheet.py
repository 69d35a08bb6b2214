"""An instance from three tables, each in any layout that the tables plugin reads."""

import re
from typing import Any

import attrs
import numpy as np

import matchproof as mp
import matchproof_tables as tables
from matchproof.files import Inputs
from matchproof.problems import Ints, Names
from matchproof.wording import count, listing, quote, suggest
from matchproof_student_project.model import PROBLEM, ROLES, StudentProjects
from matchproof_student_project.offers import LECTURER, places_offered

_STAFF = "lecturer|supervisor|advis[eo]r|staff"
_OFFERED_BY = f"({_STAFF})( (name|id|code|number|no))?|offered by"
_TITLES = {"students": "student|response", "projects": "project|topic", "lecturers": _STAFF}
_MASTER_LIST = "((class|merit|overall|master|total|exam) )?(rank|score|points)|priority|merit|gpa"
_LISTS = r".*\b(choices?|preferences?|prefers|rank|ranking|1st)\b.*"
_LIKE = {"students": "left", "projects": "capacities", "lecturers": "right"}


@attrs.frozen
class Options(tables.Options):
    """How to read the tables."""

    lecturer: str | None = mp.option(None, "The projects' column that says who offers each.")


def recognises(inputs: Inputs) -> int:
    """Take tables that are said to hold this problem, or where the lecturers have lists."""
    if inputs.problem not in (None, PROBLEM) or any(s.looks_like_json() for s in inputs.sources):
        return 0
    roles = {source.role for source in inputs.sources}
    if inputs.problem or roles & {"lecturers", "supervisors"}:
        return 30
    sheets = tables.peek(inputs, _TITLES, "students")
    return 30 * (len(sheets) == len(ROLES) and _are_ranked(sheets["students"], sheets["lecturers"]))


def _are_ranked(students: tables.Table, lecturers: tables.Table) -> bool:
    """Say whether the lecturers rank. If they only have limits, the problem is one-sided."""
    if students.headed(_MASTER_LIST) or lecturers.headed(_LISTS):
        return True
    named = {students.sheet.keys[code] for code in np.unique(students.code).tolist()}
    return sum(key in named for key in map(str.casefold, lecturers.headings)) > 1  # A grid.


def read(inputs: Inputs) -> StudentProjects:
    """Read the tables, and say how."""
    sheets = tables.sheets_by_role(inputs, _TITLES, "students")
    if missing := [role for role in ROLES if role not in sheets]:
        raise mp.InputError(
            f"{inputs.sources[0]}: no table of {listing(missing, 'or')} is given. Give "
            "students=FILE, projects=FILE and lecturers=FILE, or a workbook with a sheet for each."
        )
    parts = tables.read_parts(
        {role: sheets[role] for role in ROLES}, _less_staff(inputs), _LIKE, _lecturer_column
    )
    students, projects, lecturers = parts.values()
    who, what, whose = (tables.Directory(part.names) for part in parts.values())
    _refuse_other_limits(students, lecturers)
    offered_by = _offers(projects, whose)
    wishes = tables.resolve(students, what)
    usual = projects.table.options.places
    places, minimums = tables.side_limits([projects], what, 1 if usual is None else usual)
    if projects.columns.capacity is None:
        each = count(1 if usual is None else usual, "place")
        projects.columns.remarks.append(f"{each} for each (see --read places=)")
    offers = mp.Agents.without_lists(what.names, capacity=places, minimum=minimums)
    loads = _loads(lecturers, whose)
    students.table.check()

    approaches = attrs.evolve(wishes, choice=offered_by[wishes.choice])
    if lecturers.ranking is not None and len(lecturers.ranking.owner):
        if named := students.table.options.priority or students.table.options.score:
            raise lecturers.table.error(
                f"it ranks the students, and so would the master list {quote(named)}. Keep one."
            )
        replies = tables.resolve(lecturers, who, approaches)
    elif (master := tables.by_master_list(students, approaches, "lecturers")) is not None:
        replies = master
    else:
        raise lecturers.table.error(
            "nothing says how the lecturers rank the students. Add columns of choices, or name a "
            "master list in the students' table with --read priority=COLUMN or --read "
            "score=COLUMN. If they only have limits, give the files as left=, right= and groups=."
        )
    attributes = _attributes(parts, [who, what, whose], inputs)
    students.table.check()
    for part in parts.values():
        inputs.tell(part.account())
    staff = Names(whose.names)
    loads = places_offered(offers, offered_by, staff) if loads is None else loads
    return StudentProjects(
        wishes.agents(Names(who.names)).with_attributes(attributes["left"]),
        offers.with_attributes(attributes["right"]),
        replies.agents(staff, loads).with_attributes(attributes["lecturers"]),
        offered_by,
    )


def _less_staff(inputs: Inputs) -> Inputs:
    """Keep a rule on `right.lecturer` from taking the column that names the lecturers."""
    wanted = inputs.attributes.get("right", ())
    others = [key for key in wanted if not re.fullmatch(_OFFERED_BY, key.replace("_", " ").lower())]
    return attrs.evolve(inputs, attributes={**inputs.attributes, "right": others})


def _attributes(
    parts: dict[str, tables.Part], known: list[tables.Directory], inputs: Inputs
) -> dict[str, dict[str, list[Any]]]:
    """Read the columns that rules use. One for the `right` may be the projects' or lecturers'."""
    described = [([part], names) for part, names in zip(parts.values(), known, strict=True)]
    sides = dict(zip(("left", "right", "lecturers"), described, strict=True))
    on_right = set(inputs.attributes.get("right", ())) - {LECTURER, "name"}
    wanted = {**inputs.attributes, "right": on_right, "lecturers": on_right}
    optional = [f"{side}.{key}" for side in ("right", "lecturers") for key in on_right]
    found = tables.read_attributes(sides, attrs.evolve(inputs, attributes=wanted), optional)
    for key in sorted(on_right - {*found["right"], *found["lecturers"]}):
        headings = [*parts["projects"].table.headings, *parts["lecturers"].table.headings]
        raise parts["projects"].table.error(
            f"a rule uses right.{key}, but no column is headed {quote(key)}, here or among the "
            f"lecturers. {suggest(key, list(filter(None, headings)))}"
        )
    for side in ("right", "lecturers"):
        found[side].pop(LECTURER, None)  # The instance gives this one.
    return found


def _refuse_other_limits(students: tables.Part, lecturers: tables.Part) -> None:
    unwanted = [
        (students, students.columns.capacity, "a student takes one project"),
        (students, students.columns.minimum, "students have no minimums"),
        (lecturers, lecturers.columns.minimum, "lecturers have no minimums"),
    ]
    for part, column, cause in unwanted:
        if column is not None:
            remedy = f"--read {part.table.role}.ignore={part.table.title(column)}"
            part.table.fault(None, column, f"in this problem {cause}. Use {remedy}.")


def _lecturer_column(table: tables.Table) -> list[int]:
    """Return the column that says who offers each project, if this is the projects' table."""
    assert isinstance(table.options, Options)
    if table.role != "projects":
        return []
    if table.options.lecturer is not None:
        return [table.find(table.options.lecturer)]
    found = list(table.headed(_OFFERED_BY))
    if len(found) != 1:
        question = "Which column holds each project's lecturer is not clear."
        raise table.ask(question, "lecturer", list(map(table.title, found)) or ["COLUMN"])
    return found


def _offers(projects: tables.Part, lecturers: tables.Directory) -> Ints:
    """Return the number of each project's lecturer."""
    table, columns = projects.table, projects.columns
    (column,) = _lecturer_column(table)
    columns.remarks.append(f"lecturers in {table.title(column)}")
    names = table.names(column)
    offered_by = np.array([lecturers.find(name) for name in names], np.int32)
    for row in np.flatnonzero(offered_by < 0).tolist():
        blank = "the lecturer is blank. Fill it in, or delete the row."
        table.fault(row, column, lecturers.unknown(names[row]) if names[row] else blank)
    return offered_by


def _loads(lecturers: tables.Part, known: tables.Directory) -> Ints | None:
    """Return each lecturer's capacity, if a column gives them."""
    table, columns = lecturers.table, lecturers.columns
    if columns.capacity is not None:
        return tables.side_limits([lecturers], known, 0)[0]
    if numbers := [at for at in columns.free if table.filled[at] and columns.numeric[at]]:
        title = table.title(numbers[0])
        raise table.error(
            f"{title} holds numbers, which could be the capacities. Say so with --read "
            f"lecturers.capacity={title}, or use --read lecturers.ignore={title}."
        )
    columns.remarks.append("each takes as many as their projects hold")
    return None
