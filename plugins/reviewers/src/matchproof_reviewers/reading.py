"""From a file of bids, and any tables of conflicts, forced pairs and quotas, to a conference."""

import re

import numpy as np

import matchproof as mp
from matchproof.files import Inputs, Source
from matchproof.problems import Names
from matchproof.wording import listing, quote
from matchproof_reviewers import attributes, columns, entries, grids
from matchproof_reviewers.columns import Options
from matchproof_reviewers.model import UNSTATED, Bids, Conference, Longs
from matchproof_tables import Directory, Table, peek, read_sheets, sheets_by_role

_ROLES = {
    "bids": "bid|bidding|pref|preference|allpref|score|response",
    "conflicts": "conflict",
    "forced": "forced",
    "constraints": "constraint",
    "reviewers": "reviewer|committee|load",
    "papers": "paper|submission",
}
_LIMITS = {"reviewers": ("capacity", "minimum"), "papers": ("reviews",)}
_SURE, _SNIFFED = 60, 2**13


def recognises(inputs: Inputs) -> int:
    """Take what is said to be bids, a `cat`, and a table whose headings show that it is bids."""
    if inputs.problem not in (None, Conference.problem):
        return 0
    sources = [source for source in inputs.sources if source.role in (None, "bids")]
    said = inputs.problem is not None or any(source.role for source in sources)
    if not said and any(source.extension == ".dat" for source in sources):
        return 0  # Beside a file of supervisors, a `cat` holds students' choices.
    sources = [source for source in sources if not source.looks_like_json()]
    if any(said or _is_cat(each) or _is_headed(each) or _is_grid(each) for each in sources):
        return _SURE
    table = peek(inputs, _ROLES, "bids").get("bids")
    return _SURE * (
        table is not None and (_is_of_bids(table.headings) or grids.is_plainly_bids(table))
    )


def read(inputs: Inputs) -> Conference:
    """Read them. The reviewers and papers are those of the bids, then any more in their tables."""
    cats = [each for each in inputs.sources if each.role in (None, "bids") and _is_cat(each)][:1]
    others = [source for source in inputs.sources if source not in cats]
    sheets = sheets_by_role(
        Inputs(others, Conference.problem, inputs.options, inputs.tell), _ROLES, "bids"
    )
    tables = {role: columns.table_of(sheets[role], role, inputs.options(role)) for role in sheets}
    options: Options = inputs.options("bids")
    form = Table.of(sheets["bids"], "bids", options) if "bids" in sheets else None
    by_pair = form is None or _is_of_bids(tables["bids"].headings)
    grid = [] if form is None or by_pair else grids.bid_columns(form, options)
    for role in ("bids", *tables):
        columns.check_options(inputs.options(role), grid=bool(grid))
    if bool(cats) == ("bids" in tables):
        raise mp.InputError(
            f"{inputs.sources[0]}: give one file of bids, and ROLE=PATH for each other."
        )
    if cats:
        bids = entries.from_categories(cats[0], options, inputs.tell)
    elif form is not None and grid:
        bids = grids.from_grid(form, grid, options, inputs.tell)
    else:
        bids = entries.from_table(tables["bids"], options, inputs.tell)
    rosters: dict[str, attributes.Roster] = {}
    reviewers, (capacity, minimum) = _roster("reviewers", bids.reviewers, tables, rosters)
    papers, (reviews,) = _roster("papers", bids.papers, tables, rosters)
    names = {"reviewers": Names(reviewers), "papers": Names(papers)}
    described = attributes.read(rosters, names, inputs)
    for roster in rosters.values():
        inputs.tell(roster.account())
    for limits, common in ((capacity, options.max_load), (minimum, options.min_load)):
        limits[limits == UNSTATED] = UNSTATED if common is None else common
    pairs = bids.reviewer * len(papers) + bids.paper
    conflicts, forced = [pairs[bids.conflict]], [pairs[:0]]
    for role in sorted(tables.keys() & {"conflicts", "forced", "constraints"}):
        listed, sign = _constraints(tables[role], Directory(reviewers), Directory(papers))
        conflicts.append(listed[sign < 0])
        forced.append(listed[sign > 0])
    with inputs.sources[0].blamed():
        return Conference.of(
            Bids(pairs, bids.interest),
            np.concatenate(conflicts),
            np.concatenate(forced),
            reviewers=names["reviewers"],
            papers=names["papers"],
            unbid=bids.unbid,
            reviews=reviews,
            minimum=minimum,
            capacity=capacity,
            labels=bids.labels,
            attributes=described,
        )


def _head(source: Source) -> str:
    # Without marks and zero bytes, the ASCII of any Unicode encoding reads alike.
    return source.data()[:_SNIFFED].translate(None, b"\0\xef\xbb\xbf\xfe\xff").decode("latin-1")


def _is_cat(source: Source) -> bool:
    return source.extension == ".cat" or bool(re.search(r"(?im)^# *DATA TYPE: *cat", _head(source)))


def _is_headed(source: Source) -> bool:
    rows = [
        re.split(r"[,;\t|]", line) for line in _head(source).splitlines()[: columns.ROWS_SEARCHED]
    ]
    if source.value is not None:
        rows = [list(map(str, source.value.columns))]
    return any(map(_is_of_bids, rows))


def _is_of_bids(headings: list[str]) -> bool:
    # An address and a title, with a preference, could as well be a student's choice of project.
    telling = [cell for cell in headings if "title" not in cell.casefold()]
    return {"reviewer", "paper", "bid"} <= columns.kinds_in(telling)


def _is_grid(source: Source) -> bool:
    if source.extension not in (".csv", ".tsv"):
        return False
    head = _head(source).casefold()
    if not (re.search(grids.ON_REVIEWING, head) and re.search(r"\b(yes|maybe|high)\b", head)):
        return False  # Without reading it all.
    try:
        return grids.is_plainly_bids(Table.of(read_sheets(source)[0], "bids", Options()))
    except mp.InputError:  # The format that reads it has the options, and will say what is wrong.
        return False


def _roster(
    role: str, bidding: list[str], tables: dict[str, Table], rosters: dict[str, attributes.Roster]
) -> tuple[list[str], list[Longs]]:
    """Return a role's names, and each of its limits. Add its table, if any, to `rosters`."""
    if (table := tables.get(role)) is None:
        return bidding, [np.full(len(bidding), UNSTATED) for _ in _LIMITS[role]]
    found = [columns.candidates(table, kind)[:1] for kind in _LIMITS[role]]
    if table.header is None:
        found[0] = columns.filled(table)[1:2]
    known, used = Directory(bidding), [column for each in found for column in each]
    listed = columns.roster(table, role.removesuffix("s"), known, used)
    names = bidding + [name for name in dict.fromkeys(listed) if name and name not in known]
    agents, seen = list(map(Directory(names).find, listed)), set()
    for row, agent in enumerate(agents):
        if agent < 0 or agent in seen:
            table.fault(
                row, None, f"the name {quote(listed[row])} is blank or repeated. Correct it."
            )
        seen.add(agent)
    limits = [np.full(len(names), UNSTATED) for _ in found]
    for limit, each in zip(limits, found, strict=True):
        for column in each:
            limit[agents] = np.where(table.codes(column), table.whole_numbers(column, 0), UNSTATED)
    table.check()
    stated = [
        f"{kind} in {table.title(each[0])}"
        for kind, each in zip(_LIMITS[role], found, strict=True)
        if each
    ]
    absent = f"no column is headed {listing(_LIMITS[role], 'or')}"
    rosters[role] = attributes.Roster(table, listed, used, added=names[len(bidding) :])
    rosters[role].remarks.append(listing(stated) or absent)
    return names, limits


def _constraints(table: Table, reviewers: Directory, papers: Directory) -> tuple[Longs, Longs]:
    """Return a table's pairs, each with -1 for a conflict, 1 if it is forced, or 0 for neither."""
    ends, numbers = columns.ends(table, [reviewers, papers]), []
    for column, known, role in zip(ends, (reviewers, papers), _LIMITS, strict=True):
        names = table.names(column)
        numbers.append(np.array(list(map(known.find, names)), np.int64))
        for row in np.flatnonzero(numbers[-1] < 0).tolist():
            table.fault(
                row, column, f"{known.unknown(names[row])} If it is new, list it in {role}=."
            )
    sign = np.full(len(table), -1 if table.role == "conflicts" else 1)
    rest = [column for column in columns.filled(table) if column not in ends]
    if table.role == "constraints":
        if len(found := columns.candidates(table, "constraint") or rest) != 1:
            raise table.error("it needs a column headed constraint, of -1, 0 or 1. Add one.")
        values = table.numbers(table.codes(found[0]))
        for row in np.flatnonzero(~np.isin(values, (-1, 0, 1))).tolist():
            table.fault(row, found[0], "write -1 for a conflict, 1 to force the pair, or 0.")
        sign = np.nan_to_num(values).clip(-1, 1).astype(np.int64)
    elif rest and (table.header is None or columns.candidates(table, "constraint")):
        raise table.error(
            "it has a third column. If that holds -1, 0 and 1, give it as constraints=."
        )
    table.check()
    return numbers[0] * len(papers.names) + numbers[1], sign
