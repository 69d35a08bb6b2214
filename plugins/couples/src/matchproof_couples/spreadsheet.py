"""A market from tables, in the layouts that the tables plugin reads.

The residents' table has a column of partners. Partners' lists run side by side: their first
choices make the couple's first pair, and so on. A word such as `unplaced` stands for no post.
If the hospitals rank nobody, a column of the residents' table is their master list.
"""

import re
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

import matchproof as mp
import matchproof_tables as tables
from matchproof.files import Inputs
from matchproof.problems import Ints, Names
from matchproof.wording import count, quote
from matchproof_couples.choices import NONE
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import PROBLEM, STABILITY_HELP, USUAL_STABILITY, Stability
from matchproof_couples.stated import JointLists

_TITLES = {
    "residents": "resident|applicant|doctor|student|response",
    "hospitals": "hospital|program|programme",
    "capacities": "capacity|capacities|places|quota",
}
_PARTNER = "(partner|spouse)( s)?( name| id)?|(in a )?coupled? with"
_NO_POST = ["unplaced", "unmatched", "no match", "no post", *sorted(tables.NOTHING)]
_OF_NO_USE = ("rows", "unlisted")
_SIDES = {"residents": "left", "hospitals": "right", "capacities": "right"}
# A column with such a heading may be a rule's attribute, and still name its row or give its places.
_SHARED = "name|id|e ?mail|resident|doctor|hospital|capacity|places|posts"


@attrs.frozen
class Options(tables.Options):
    """How to read the tables."""

    partner: str | None = mp.option(None, "The column that names each resident's partner.")
    stability: Stability = mp.option(USUAL_STABILITY, STABILITY_HELP)


def recognises(inputs: Inputs) -> int:
    """Take tables that have couples, by the problem, their roles or a column of partners."""
    sources = inputs.sources
    if any(source.looks_like_json() for source in sources):
        return 0
    by_role = inputs.problem is None and {"residents", "hospitals"} <= {s.role for s in sources}
    sheets = {} if inputs.problem else tables.peek(inputs, _TITLES, "residents")
    partnered = {"residents", "hospitals"} <= sheets.keys() and sheets["residents"].headed(_PARTNER)
    return 30 if by_role or partnered or inputs.problem == PROBLEM else 0


def read(inputs: Inputs) -> CouplesMarket:
    """Read the tables, and say how."""
    sheets = tables.sheets_by_role(inputs, _TITLES, "residents")
    for role in ("residents", "capacities" if "capacities" in sheets else "hospitals"):
        if role not in sheets:
            raise mp.InputError(
                f"{inputs.sources[0]}: a market with couples needs a table of {role} as well. "
                "Give residents=FILE and hospitals=FILE, or a workbook with a sheet for each."
            )
    applying, ranking, limits, column = _parts(sheets, inputs)
    people, hospitals = tables.Directory(applying.names), tables.Directory(ranking.names)
    if limits is not None and not ranking.has_a_row_each:  # It lacks those that rank nobody.
        hospitals = tables.Directory(
            [*hospitals.names, *(n for n in limits.names if n not in hospitals)]
        )
    couples = _couples(applying, column, people)
    coupled = [member for couple in couples for member in couple]
    singles = np.setdiff1d(np.arange(len(people.names)), coupled).astype(np.int32)
    order = np.append(singles, np.array(coupled, np.int32))
    number = np.argsort(order).astype(np.int32)

    posts = tables.Directory([*hospitals.names, *(n for n in _NO_POST if n not in hospitals)])
    asked = tables.resolve(applying, posts)
    applying.table.check()
    wishes = _sorted(asked.owner, asked.choice, asked.level)
    _refuse_choices_after_none(applying, wishes, singles, posts, len(hospitals.names))
    wishes.choice[wishes.choice >= len(hospitals.names)] = NONE
    replies = _replies(applying, asked, ranking, people, len(hospitals.names))
    listed = [_pairs(applying, wishes, couple, people) for couple in couples]
    joint = JointLists.of(
        [[pair for _, pair in each] for each in listed], [key for each in listed for key, _ in each]
    )
    described = [ranking, *filter(None, [limits])]
    capacity, minimum = _limits(described, hospitals, inputs)
    sides = {"left": ([applying], people), "right": (described, hospitals)}
    attributes = tables.read_attributes(sides, inputs)
    applying.table.check()

    own = np.flatnonzero((number[wishes.owner] < len(singles)) & (wishes.choice != NONE))
    start = np.searchsorted(number[wishes.owner[own]], np.arange(len(singles) + 1))
    agents = mp.Agents.from_rows(
        np.searchsorted(replies.owner, np.arange(len(hospitals.names) + 1)),
        number[replies.choice],
        replies.level,
        names=hospitals.names,
        capacity=capacity,
        minimum=minimum,
    )
    applying.columns.remarks.append(
        f"{count(len(couples), 'couple')}, by {applying.table.title(column)}"
    )
    for part in filter(None, [applying, ranking, limits]):
        inputs.tell(part.account())
    return CouplesMarket.from_arrays(
        Names(people.names[each] for each in order.tolist()),
        mp.Agents.from_rows(start, wishes.choice[own], wishes.level[own]).stated,
        joint,
        agents.with_attributes(attributes["right"]),
        inputs.options(None).stability,
        {key: [values[each] for each in order] for key, values in attributes["left"].items()},
    )


@attrs.frozen
class _Entries:
    """A table's lists, by owner and best first, with each entry's level."""

    owner: Ints
    choice: Ints
    level: NDArray[np.float64]


def _parts(
    sheets: dict[str, tables.Sheet], inputs: Inputs
) -> tuple[tables.Part, tables.Part, tables.Part | None, int]:
    """Sort out the columns of each table. They share one list of faults."""
    faults: list[str] = []
    found = {}
    for role, sheet in sheets.items():
        table = found[role] = attrs.evolve(
            tables.Table.of(sheet, role, inputs.options(role)), faults=faults
        )
        for key in _OF_NO_USE:
            if getattr(table.options, key) is not None:
                raise table.error(f"--read {key}= means nothing with couples. Leave it out.")
    for table in found.values():
        table.check_column_options(found.values())
    column = _partner_column(found["residents"], inputs.options("residents").partner)

    def read(role: str, like: str, listed: Iterable[str], *own: int) -> tables.Part:
        wanted = inputs.attributes.get(_SIDES[role], ())
        return tables.read_part(found[role], like, listed, [*own, *_for_rules(found[role], wanted)])

    limits = None
    if "hospitals" in found:
        ranking = read("hospitals", "right", _cells(found["residents"]))
        if "capacities" in found:
            limits = read("capacities", "capacities", ranking.names)
    else:
        ranking = read("capacities", "capacities", _cells(found["residents"]))
    applying = read("residents", "left", [*ranking.names, *_NO_POST], column)
    if not applying.columns.naming and len(applying.table):
        raise applying.table.ask("No column could be told to name each row.", "name", ["COLUMN"])
    for at in (applying.columns.minimum, applying.columns.capacity):
        if at is not None:
            remedy = f"--read residents.ignore={applying.table.title(at)}"
            applying.table.fault(
                None, at, f"a market with couples has no such limit. Use {remedy}."
            )
    return applying, ranking, limits, column


def _for_rules(table: tables.Table, attributes: Iterable[str]) -> list[int]:
    """Return the columns of a plan's attributes, so that they are not read as anything else."""
    words = (" ".join(re.findall(r"[^\W_]+", key.casefold())) for key in attributes)
    return [at for each in words if not re.fullmatch(_SHARED, each) for at in table.headed(each)]


def _replies(
    applying: tables.Part,
    asked: Any,
    ranking: tables.Part,
    people: tables.Directory,
    hospitals: int,
) -> _Entries:
    """Return how the hospitals rank: by their own table, or else by a master list."""
    options = applying.table.options
    if ranking.ranking is not None and len(ranking.ranking.owner):
        if options.priority or options.score:
            key = "priority" if options.priority else "score"
            raise ranking.table.error(
                f"the hospitals rank here, so --read {key}= would do nothing. Leave one out."
            )
        return _entries(ranking, people)
    found = tables.by_master_list(applying, asked, "hospitals")
    if found is not None:
        real = found.owner < hospitals  # The other posts are the words for none.
        return _sorted(found.owner[real], found.choice[real], found.level[real])
    if ranking.ranking is None and len(ranking.table):
        raise ranking.table.error(
            "no column could be told to hold the hospitals' rankings. Name the columns, as with "
            "--read hospitals.choices=C:F, or name a master list among the residents' columns "
            "with --read priority=COLUMN or --read score=COLUMN."
        )
    return _entries(ranking, people)


def _cells(table: tables.Table) -> list[str]:
    """Return the texts of the residents' table below its headings, which include their names."""
    return [table.sheet.names[code] for code in np.unique(table.code).tolist()]


def _partner_column(table: tables.Table, named: str | None) -> int:
    if named is not None:
        return table.find(named)
    if len(found := list(table.headed(_PARTNER))) != 1:
        question = "Which column names each one's partner is not clear."
        question += "" if found else " (With no couples, give the files as left= and right=.)"
        raise table.ask(question, "partner", list(map(table.title, found)) or ["COLUMN"])
    return found[0]


def _couples(part: tables.Part, column: int, people: tables.Directory) -> list[tuple[int, int]]:
    """Pair those who name each other. With a row a choice, any one of their rows may do so."""
    table, names = part.table, people.names
    named: dict[int, tuple[int, int]] = {}
    mistaken = set()
    rows = zip(part.columns.names(), table.codes(column).tolist(), strict=True)
    for row, (name, code) in enumerate(rows):
        resident, partner = (
            people.find(name),
            people.find(table.sheet.names[code]) if code else NONE,
        )
        if not code or (partner == NONE and table.sheet.keys[code] in tables.NOTHING):
            continue
        if partner == NONE:
            cause = people.unknown(table.sheet.names[code])
        elif partner == resident:
            cause = f"{quote(name)} is their own partner. Name the other, or leave it blank."
        elif (earlier := named.setdefault(resident, (partner, row))[0]) != partner:
            cause = f"{quote(name)} already has the partner {quote(names[earlier])}. Keep one."
        else:
            continue
        table.fault(row, column, cause)
        mistaken.add(resident)
    couples = []
    for resident, (partner, row) in named.items():
        if named.get(partner, (NONE,))[0] == resident:
            couples += [(resident, partner)] * (resident < partner)
        elif partner not in mistaken:
            cause = (
                f"{quote(names[resident])} names {quote(names[partner])}, who does not name them"
            )
            table.fault(row, column, f"{cause}. Have both name each other, or neither.")
    table.check()
    return couples


def _entries(part: tables.Part, known: tables.Directory) -> _Entries:
    """Number a table's lists."""
    found = tables.resolve(part, known)
    part.table.check()
    return _sorted(found.owner, found.choice, found.level)


def _sorted(owner: Ints, choice: Ints, level: NDArray[np.float64]) -> _Entries:
    order = np.lexsort((level, owner))
    return _Entries(owner[order], choice[order], level[order])


def _refuse_choices_after_none(
    part: tables.Part, wishes: _Entries, singles: Ints, posts: tables.Directory, hospitals: int
) -> None:
    """A single who ranks `unplaced` above a hospital may well have left out their partner."""
    choice, owner, names = wishes.choice, wishes.owner, part.names
    early = (choice[:-1] >= hospitals) & (choice[1:] < hospitals) & (owner[:-1] == owner[1:])
    for at in np.flatnonzero(early & np.isin(owner[:-1], singles)).tolist():
        if (word := posts.names[choice[at]]) not in tables.NOTHING:
            part.table.fault(
                *_cell(part, owner[at], wishes.level[at]),
                f"{quote(names[owner[at]])} puts {quote(word)} above a hospital, but has no "
                "partner. Name the partner, or end the list here.",
            )


def _cell(part: tables.Part, owner: int, level: float) -> tuple[int | None, int | None]:
    """Return the row and column of an entry, or of the headings if it stands for a blank."""
    ranking = part.ranking
    assert ranking is not None
    for at in np.flatnonzero((ranking.owner == owner) & (ranking.level == level))[:1]:
        return int(ranking.row[at]), int(ranking.column[at])
    return None, None


def _pairs(
    part: tables.Part, wishes: _Entries, couple: tuple[int, int], people: tables.Directory
) -> list[tuple[float, list[int]]]:
    """Put two partners' lists side by side, and give each pair its level. Equal levels are tied."""
    halves = [_posts_by_level(part, wishes, member) for member in couple]
    names = [quote(people.names[member]) for member in couple]
    for key in sorted(halves[0].keys() ^ halves[1].keys()):
        side = int(key in halves[1])
        level, posts = halves[side][key]
        if posts != [NONE]:
            has, lacks = names[side], names[1 - side]
            part.table.fault(
                *_cell(part, couple[side], level),
                f"{has} has a choice here, and their partner {lacks} has none to go with it. "
                f"Give {lacks} a hospital, or the word unplaced.",
            )
            break
    pairs = []
    for key in filter(halves[1].__contains__, halves[0]):
        (level, firsts), (_, seconds) = halves[0][key], halves[1][key]
        if len(firsts) > 1 and len(seconds) > 1:
            part.table.fault(
                *_cell(part, couple[0], level),
                f"{names[0]} and {names[1]} both have a tie here, so which posts go together is "
                "not clear. Keep the tie for one of them, or list the tied pairs in a JSON file.",
            )
        pairs += [(key, [first, second]) for first in firsts for second in seconds]
    while pairs and pairs[-1][1] == [NONE, NONE]:
        pairs.pop()
    for key in [key for key, pair in pairs if pair == [NONE, NONE]][:1]:
        cause = "this choice places neither partner, and yet more follow. Remove it, or them."
        part.table.fault(*_cell(part, couple[0], halves[0][key][0]), cause)
    return pairs


def _posts_by_level(
    part: tables.Part, wishes: _Entries, member: int
) -> dict[float, tuple[float, list[int]]]:
    """Return each of a partner's choices: its level and its posts. With no ranks, go by order."""
    by_order = part.plan is not None and part.plan.layout == "rows" and part.plan.values is None
    begin, end = np.searchsorted(wishes.owner, np.array([member, member + 1], np.int32))
    entries = zip(wishes.level[begin:end].tolist(), wishes.choice[begin:end].tolist(), strict=True)
    choices: dict[float, tuple[float, list[int]]] = {}
    for at, (level, post) in enumerate(entries):
        choices.setdefault(at if by_order else level, (level, []))[1].append(post)
    return choices


def _limits(
    parts: list[tables.Part], hospitals: tables.Directory, inputs: Inputs
) -> tuple[Ints, Ints]:
    """Gather the capacities and minimums from whichever tables state them."""
    places = inputs.options("hospitals").places
    usual = 1 if places is None else places
    if all(part.columns.capacity is None for part in parts):
        parts[0].columns.remarks.append(f"{count(usual, 'place')} for each (see --read places=)")
    return tables.side_limits(parts, hospitals, usual)
