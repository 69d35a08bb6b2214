"""Which file or sheet plays which role."""

import re
from collections.abc import Mapping

import numpy as np

import matchproof as mp
from matchproof.files import Inputs, Source, warn
from matchproof.wording import listing, quote, suggest
from matchproof_tables import cells, headings, workbooks
from matchproof_tables.options import Options
from matchproof_tables.sheets import Sheet, read_sheets
from matchproof_tables.table import Table

STANDARD_ROLES = {
    "agents": "agent|roommate",
    "capacities": "capacity|capacities|places|quota",
    "left": f"{headings.LEFT}|response",
    "groups": headings.GROUP,
    "right": f"{headings.RIGHT}|dormitories|companies",
}
_RANKED = re.compile(r"\b(pref|rank|score|choice|priorit)").search
_SCORES = re.compile(r"scores?|scoring|points|priorit(y|ies)").fullmatch
_BOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_ENDINGS = (".csv", ".tsv", ".tab", *_BOOKS)


def recognises(inputs: Inputs) -> int:
    """Take spreadsheets of the standard problems, with any plain JSON or text beside them."""
    if inputs.problem not in (None, "two-sided", "one-sided", "roommates"):
        return 0
    if any(map(_is_spreadsheet, inputs.sources)):
        return 20
    plain = not any(source.looks_like_json() for source in inputs.sources)
    return (
        2
        if plain and any(source.role for source in inputs.sources)
        else int(plain and all(source.extension == ".txt" for source in inputs.sources))
    )


def sheets_by_role(inputs: Inputs, roles: Mapping[str, str], lone: str) -> dict[str, Sheet]:
    """Return a sheet for each role that is given.

    Args:
        inputs: Files with roles, and at most one without: a lone table, a workbook with a sheet
            for each role, or a table whose first column is headed `role`.
        roles: For each role, a regular expression of the words that a sheet's title may use.
        lone: The role of a table that is given with none.
    """
    unassigned = [source for source in inputs.sources if source.role is None]
    assigned = [source for source in inputs.sources if source.role is not None]
    _refuse_other_words(assigned, roles)
    given = Inputs(assigned + unassigned if len(unassigned) > 1 else assigned).by_role(list(roles))
    found = {role: _sheet_of(source, role, inputs, roles) for role, source in given.items()}
    for source in unassigned:
        sheets = read_sheets(source, inputs.options(None).delimiter)
        with source.blamed():
            if len(sheets) > 1:
                more = _by_title(sheets, inputs, roles)
            else:
                more = _by_role_column(sheets[0], roles) or {lone: sheets[0]}
            twice = more.keys() & found.keys()
            if twice:
                raise mp.InputError(
                    f"it would be a second {min(twice)} table. Write ROLE={source}."
                )
        found |= more
    return found


def peek(inputs: Inputs, roles: Mapping[str, str], lone: str) -> dict[str, Table]:
    """Return the tables of a workbook that is given with no role, for `recognises` to judge by.

    A role is left out unless exactly one sheet is titled for it. The arguments are those of
    `sheets_by_role`.
    """
    books = [each for each in inputs.sources if each.role is None and each.extension in _BOOKS]
    if len(books) != 1 or not workbooks.is_workbook(books[0].data()):
        return {}
    sheets = read_sheets(books[0])
    guesses = _guesses(sheets, roles) if len(sheets) > 1 else {lone: sheets}
    return {
        role: Table.of(fitting[0], role, Options())
        for role, fitting in guesses.items()
        if len(fitting) == 1
    }


def _refuse_other_words(sources: list[Source], roles: Mapping[str, str]) -> None:
    """Say which role is meant by a word that would do for its sheet, such as `students=`."""
    faults = []
    for source in sources:
        word = source.role or ""
        meant = [role for role, words in roles.items() if re.fullmatch(f"({words})s?", word)]
        if word not in roles and meant:
            faults.append(f"{source}: there is no role {quote(word)}. Write {meant[0]}={source}.")
    if faults:
        raise mp.InputError(*faults)


def _is_spreadsheet(source: Source) -> bool:
    known = source.value is not None or source.extension in _ENDINGS
    return known or workbooks.is_workbook(source.data())


def _titled(sheets: list[Sheet], title: str) -> Sheet:
    for sheet in sheets:
        if cells.key_of(cells.tidy(sheet.title)) == cells.key_of(cells.tidy(title)):
            return sheet
    remedy = suggest(title, [sheet.title for sheet in sheets])
    raise mp.InputError(f"no sheet named {quote(title)} holds anything. {remedy}")


def _sheet_of(source: Source, role: str, inputs: Inputs, roles: Mapping[str, str]) -> Sheet:
    options = inputs.options(role)
    sheets = read_sheets(source, options.delimiter)
    with source.blamed():
        if options.sheet is not None and sheets[0].title:
            return _titled(sheets, options.sheet)
        fitting = sheets if len(sheets) == 1 else _guesses(sheets, roles).get(role, [])
        if len(fitting) == 1:
            return fitting[0]
        raise _which_sheet(sheets, role)


def _which_sheet(sheets: list[Sheet], role: str) -> mp.InputError:
    titles = listing([quote(sheet.title) for sheet in sheets])
    return mp.InputError(
        f"it has the sheets {titles}, and which holds {role} is not clear. Say which with "
        f"--read {role}.sheet=NAME, and likewise for any other role."
    )


def _guesses(sheets: list[Sheet], roles: Mapping[str, str]) -> dict[str, list[Sheet]]:
    guesses: dict[str, list[Sheet]] = {}
    for sheet in sheets:
        title = headings.words(sheet.title)
        hits = {role: re.search(rf"\b({words})s?\b", title) for role, words in roles.items()}
        order = {role: (role != "capacities", hit.start()) for role, hit in hits.items() if hit}
        if order:
            role = min(order, key=order.__getitem__)
            ranks = role == "groups" and _RANKED(title)
            guesses.setdefault("right" if ranks else role, []).append(sheet)
    if "left" in guesses and len(places := guesses.get("right", [])) == 1 and "capacities" in roles:
        places += [each for each in sheets if _scores_for(places[0], each)]
    # Beside "Hall scores", a sheet called "Halls" holds their capacities.
    plain = [each for each in guesses.get("right", []) if not _RANKED(headings.words(each.title))]
    if len(plain) == 1 and len(guesses["right"]) > 1 and "capacities" in roles.keys() - guesses:
        guesses["right"].remove(plain[0])
        guesses["capacities"] = plain
    return guesses


def _scores_for(places: Sheet, sheet: Sheet) -> bool:
    """Say whether a sheet is titled just `Scores` or the like, and names the places."""
    if not _SCORES(headings.words(sheet.title)):
        return False
    shared = set(places.keys[1:]).intersection(sheet.keys)
    return any(not cells.is_number(key) and not headings.is_usual(key) for key in shared)


def _by_title(sheets: list[Sheet], inputs: Inputs, roles: Mapping[str, str]) -> dict[str, Sheet]:
    titles = {role: inputs.options(role).sheet for role in roles}
    general = inputs.options(None).sheet
    if general:
        raise mp.InputError(
            "say which role the sheet plays, as in "
            f"--read {'left' if 'left' in roles else next(iter(roles))}.sheet={quote(general)}."
        )
    found = {role: _titled(sheets, title) for role, title in titles.items() if title is not None}
    told = bool(found)
    for role, fitting in _guesses(
        [each for each in sheets if each not in found.values()], roles
    ).items():
        if role not in found and len(fitting) > 1:
            raise _which_sheet(fitting, role)
        spare = role == "right" and role in found and "capacities" in roles and len(fitting) == 1
        if spare and _states_capacity(fitting[0]) and not _states_capacity(found[role]):
            found.setdefault("capacities", fitting[0])
        found.setdefault(role, fitting[0])
    unused = [sheet for sheet in sheets if sheet not in found.values()]
    if not found or (len(found) == 1 and "agents" not in found and not (told or inputs.problem)):
        wanted = [role for role in ("left", "right", *roles) if role in roles.keys() - found]
        raise _which_sheet(sheets, wanted[0])
    for sheet in unused:
        say = warn if _RANKED(headings.words(sheet.title)) else inputs.tell
        say(
            f"{sheet.label}: not used. To use it: --read ROLE.sheet={quote(sheet.title)}, where "
            f"ROLE is {listing(list(roles), 'or')}."
        )
    return found


def _states_capacity(sheet: Sheet) -> bool:
    return "capacity" in map(headings.meaning, Table.of(sheet, "", Options()).headings)


def _by_role_column(sheet: Sheet, roles: Mapping[str, str]) -> dict[str, Sheet]:
    """Split a table whose first column, headed `role`, gives each row's role."""
    first = np.flatnonzero(sheet.column == sheet.column[0])
    labels = [sheet.keys[code] for code in sheet.code[first].tolist()]
    if labels[0] != "role" or not set(labels[1:]) <= roles.keys():
        return {}
    if len(first) < len(np.unique(sheet.row)):
        raise mp.InputError("a row has no role in the first column. Fill it in.")
    role_of = np.array(labels)[np.searchsorted(sheet.row[first], sheet.row)]
    rest = sheet.column != sheet.column[0]
    return {
        role: sheet.keeping(rest & np.isin(role_of, ["role", role]))
        for role in dict.fromkeys(labels[1:])
    }
