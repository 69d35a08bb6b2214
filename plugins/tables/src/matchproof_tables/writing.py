"""Instances and results as spreadsheets. Every name is written as text, never as a formula."""

import csv
import datetime
import io
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_tables import cells
from matchproof_tables.audit import problem_of

_Rows = list[Sequence[str | float]]
_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_576, 16_384, 32_767  # Excel's limits.
_WIDEST_COLUMN = 90
_CREATED = datetime.datetime(2000, 1, 1)  # So that one result always gives the same bytes.


def write_result(result: mp.Result, extension: str) -> bytes:
    """Write the allocation; in a workbook, also the rosters, the unplaced and the certificate."""
    if extension == ".xlsx":
        return _workbook(_result_sheets(result))
    if result.matching is None or result.refuted:
        raise mp.InputError("there is no sound matching to write. A .json file keeps the evidence.")
    first_role = next(iter(result.instance.roles))
    rows = _allocation(result, result.matching)
    blanks = [""] * (len(rows[0]) - 1)
    unplaced = [[name, *blanks] for role, name in _unplaced(result) if role == first_role]
    return _text(_in_own_words(result, _with_tickets(result, [*rows, *unplaced])), extension)


def write_instance(instance: mp.Instance, extension: str) -> bytes:
    """Write a column a choice: a sheet for each role or, in one text file, a `role` column."""
    if not isinstance(instance, mp.TwoSided | mp.OneSided | mp.Roommates):
        raise mp.InputError(f"a spreadsheet cannot hold a {instance.problem} instance. Use .json.")
    body = mp.to_json(instance)
    group_of = {
        name: group for group, each in body.get("groups", {}).items() for name in each["members"]
    }
    records = {
        role: [_record(role, name, agent, group_of) for name, agent in body[role].items()]
        for role in (*instance.roles, "groups")
        if role in body
    }
    if extension == ".xlsx":
        return _workbook({role: _tabulated(each) for role, each in records.items()})
    together = [{"role": role} | record for role, each in records.items() for record in each]
    return _text(_tabulated(together), extension)


def _record(role: str, name: str, agent: Any, group_of: Mapping[str, str]) -> dict[str, Any]:
    facts = {"prefers": agent} if isinstance(agent, list) else agent
    record: dict[str, Any] = {"name": name}
    if role != "agents":
        record |= {"capacity": facts.get("capacity", 1), "minimum": facts.get("minimum", 0)}
    if role == "right" and name in group_of:
        record["group"] = group_of[name]
    for at, choice in enumerate(facts.get("prefers", ())):
        record[f"choice {at + 1}"] = " = ".join(choice) if isinstance(choice, list) else choice
    return record | ({"choice 1": record.get("choice 1", "")} if role in ("left", "agents") else {})


def _tabulated(records: list[dict[str, Any]]) -> _Rows:
    present = dict.fromkeys(key for record in records for key in record) or {"name": None}
    if not any(record.get("minimum") for record in records):
        present.pop("minimum", None)
    facts = [key for key in present if not key.startswith("choice")]
    keys = [*facts, *(key for key in present if key.startswith("choice"))]
    lists = (
        [value for key, value in record.items() if key.startswith("choice")] for record in records
    )
    rows = zip(records, lists, strict=True)
    return [
        keys,
        *([*(record.get(key, "") for key in facts), *choices] for record, choices in rows),
    ]


def _allocation(result: mp.Result, matching: mp.Matching) -> _Rows:
    if (
        problem_of(result.instance).layout.markers is not None
    ):  # A name alone would be somebody left out.
        groups = [group * 2 if len(group) == 1 else group for group in matching.groups()]
        return [[f"member {at + 1}" for at in range(max(map(len, groups), default=2))], *groups]
    if result.amounts is None:
        return [result.headings, *matching.groups()]
    shares = zip(matching.groups(), map(Fraction, result.amounts), strict=True)
    return [[*result.headings, "amount"], *([*group, _exact(each)] for group, each in shares)]


def _exact(amount: Fraction) -> str | float:
    """Give a number if a spreadsheet's 15 digits hold it; else `0 1/3`, as `1/3` is a date."""
    whole, rest = divmod(amount, 1)
    if whole < 10**15 and Fraction(f"{float(amount):.15g}") == amount:
        return float(amount) if rest else whole
    return f"{whole} {rest}" if rest else str(whole)


def _unplaced(result: mp.Result) -> Iterator[tuple[str, str]]:
    groups = [] if result.matching is None else result.matching.groups()
    by_position = result.headings == list(result.instance.roles)
    for at, (role, names) in enumerate(result.instance.roles.items()):
        placed = {
            name for group in groups for name in (group[at : at + 1] if by_position else group)
        }
        yield from ((role, name) for name in names if name not in placed)


def _result_sheets(result: mp.Result) -> dict[str, _Rows]:
    if result.matching is None or result.refuted:
        return {"certificate": _certificate(result)}
    sheets: dict[str, _Rows] = {"allocation": _allocation(result, result.matching)}
    roles = list(result.instance.roles)
    if isinstance(pairs := result.matching, Pairs) and len(pairs.market.sides) > 1:
        left, right = pairs.market.ends
        stated = left.stated_rank[pairs.entries].tolist()
        ranks = ["unlisted" if rank == left.unlisted_rank else rank + 1 for rank in stated]
        ranked = ([*pair, rank] for pair, rank in zip(pairs.groups(), ranks, strict=True))
        sheets["allocation"] = [[*result.headings, "choice"], *ranked]
        places = right.capacities()
        rosters = pairs.partners("right").items()
        sheets["rosters"] = [[roles[-1], "capacity", "filled", roles[0]]]
        sheets["rosters"] += [
            [name, places[name], len(roster), member]
            for name, roster in rosters
            for member in roster or [""]
        ]
    elif sheets["allocation"][0] == roles and len(roles) > 1:
        groups = result.matching.groups()
        sheets["allocation"] = _with_choices(result, groups)
        sheets["rosters"] = _rosters(result, groups)
    sheets["unplaced"] = [["role", "name", "why"]]
    sheets["unplaced"] += [
        [result.words.get(role, role), name, result.explain(name, role)[:_LONGEST_TEXT]]
        for role, name in _unplaced(result)
    ]
    sheets["allocation"] = _with_tickets(result, sheets["allocation"])
    sheets["unplaced"] = _with_tickets(result, sheets["unplaced"], name_column=1)
    sheets = {title: _in_own_words(result, rows) for title, rows in sheets.items()}
    rules = _rules(result)
    if rules:
        sheets["rules"] = rules
    return sheets | {"certificate": _certificate(result)}


def _in_own_words(result: mp.Result, rows: _Rows) -> _Rows:
    """Head a table with the organiser's words for the sides."""
    return [[result.words.get(str(title), title) for title in rows[0]], *rows[1:]]


def _rules(result: mp.Result) -> _Rows:
    """List each rule, and each breach of a soft one."""
    rows: _Rows = []
    for rule in result.rules:
        outcomes = [f"broken: {breach}" for breach in rule.breaches] or [rule.standing]
        rows += [[rule.title, rule.says, outcome] for outcome in outcomes]
    return [["rule", "meaning", "outcome"], *rows] if rows else []


def _with_tickets(result: mp.Result, rows: _Rows, name_column: int = 0) -> _Rows:
    """Add each person's ticket and, after a place, the last ticket that it admitted."""
    (titles, *body), tickets, last = rows, result.tickets, result.last_admitted
    if not tickets or list(titles[:1]) == ["member 1"]:
        return rows
    more = {"ticket": (name_column, tickets)}
    if last and name_column == 0:
        more["last ticket admitted"] = (1, last)
    added = ([*row, *(of.get(str(row[at]), "") for at, of in more.values())] for row in body)
    return [[*titles, *more], *added]


def _with_choices(result: mp.Result, groups: Sequence[Sequence[str]]) -> _Rows:
    """Add which choice each received, if those of the first role rank and get one place each."""
    roles = list(result.instance.roles)
    ranks = problem_of(result.instance).ranks
    received = ranks(result.instance, result.matching).get(roles[0], {}) if ranks else {}
    if not received or any(len(received.get(group[0], ())) != 1 for group in groups):
        return [roles, *groups]
    rows: _Rows = [[*group, received[group[0]][0] + 1] for group in groups]
    return [[*roles, "choice"], *rows]


def _rosters(result: mp.Result, groups: Sequence[Sequence[str]]) -> _Rows:
    """List the first role's agents under each of the second's."""
    first, second, *_ = result.instance.roles
    members: dict[str, list[str]] = {name: [] for name in result.instance.roles[second]}
    for group in groups:
        members.setdefault(group[1], []).append(group[0])
    rows: _Rows = [[name, len(each), one] for name, each in members.items() for one in each or [""]]
    return [[second, "filled", first], *rows]


def _certificate(result: mp.Result) -> _Rows:
    rows: _Rows = [["item", "value", "meaning"], ["status", result.status]]
    if result.feasible and "feasible" not in result.verdicts:
        rows.append(["feasible", "verified", result.rules_kept])
    rows += [[each.claim, each.verdict, result.meaning(each)] for each in result.certificate]
    if result.solver is not None:
        rows.append(["solver", result.solver["name"], f"version {result.solver['version']}"])
        rows += [[f"option {key}", str(value)] for key, value in result.solver["options"].items()]
        rows += [] if result.seed is None else [["seed", str(result.seed)]]
    rows += [["note", "", remark] for remark in result.remarks]
    return [*rows, ["instance", mp.digest(result.instance)]]


def _text(rows: _Rows, extension: str) -> bytes:
    safe = [
        [cells.escaped(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    ]
    # Some spreadsheets split on semicolons too, so an unquoted one could start a formula.
    awkward = any(
        isinstance(cell, str) and (cell[:1] == " " or ";" in cell or "\t" in cell)
        for row in safe
        for cell in row
    )
    text = io.StringIO()
    quoting: Any = csv.QUOTE_ALL if awkward else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter="\t" if extension == ".tsv" else ",", quoting=quoting).writerows(
        safe
    )
    # Without a byte-order mark, Excel reads anything beyond ASCII in the local code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _workbook(sheets: Mapping[str, _Rows]) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    book = xlsxwriter.Workbook(stream, {"in_memory": True})
    book.set_properties({"created": _CREATED})
    bold = book.add_format({"bold": True, "bottom": 1})
    lines = book.add_format({"text_wrap": True})  # Without it, Excel runs a cell's lines together.
    for title, rows in sheets.items():
        if len(rows) > _MOST_ROWS or max(map(len, rows)) > _MOST_COLUMNS:
            raise mp.InputError(
                f"the sheet {title} is too large for a workbook. Use .csv or .json."
            )
        sheet = book.add_worksheet(title)
        widths = [0] * max(map(len, rows))
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                widths[column] = max(widths[column], len(str(value)))
                if not isinstance(value, str):
                    sheet.write_number(row, column, value)
                elif len(value) > _LONGEST_TEXT:
                    raise mp.InputError(
                        f"a cell of {title} is too long for a workbook. Use .csv or .json."
                    )
                elif value:
                    style = lines if "\n" in value else None
                    sheet.write_string(row, column, value, style if row else bold)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
        sheet.freeze_panes(1, 0)
    book.close()
    return stream.getvalue()
