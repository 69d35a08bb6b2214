"""Tables to an instance of a standard problem."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.files import Inputs
from matchproof.problems import Names
from matchproof.wording import count, listing, quote
from matchproof_tables import cells
from matchproof_tables.attributes import SCORES, given_scores, read_attributes
from matchproof_tables.cells import Directory
from matchproof_tables.columns import Columns
from matchproof_tables.entries import Entries, listed_names, resolve
from matchproof_tables.limits import group_limits, side_limits
from matchproof_tables.orientation import orient
from matchproof_tables.parts import Part, read_parts
from matchproof_tables.rankings import split_cell
from matchproof_tables.roles import STANDARD_ROLES, sheets_by_role
from matchproof_tables.sheets import Sheet
from matchproof_tables.strays import warn_of_near_twins
from matchproof_tables.table import Floats, Table


def read_market(inputs: Inputs) -> mp.Instance:
    """Read the tables, settle the problem, and say how each was read."""
    sheets = sheets_by_role(inputs, STANDARD_ROLES, "left")
    if list(sheets) == ["left"] and _is_one_pool(sheets["left"], inputs):
        sheets = {"agents": sheets["left"]}
    given = listing(sorted(sheets))
    if ("agents" in sheets) == ("left" in sheets) or ("agents" in sheets and len(sheets) > 1):
        raise mp.InputError(
            f"{inputs.sources[0]}: the tables given are {given}. Give left=FILE, with right= and "
            "capacities= as needed, or for roommates agents=FILE alone."
        )
    parts = read_parts(sheets, inputs)
    instance = _roommates(parts["agents"]) if "agents" in parts else _two_sides(parts, inputs)
    for part in parts.values():
        inputs.tell(part.account())
    return instance


def _is_one_pool(sheet: Sheet, inputs: Inputs) -> bool:
    """Say whether a lone table's rows list one another."""
    if inputs.problem is not None:
        return inputs.problem == "roommates"
    columns = Columns(Table.of(sheet, "left", inputs.options(None)), set())
    rows = set(map(cells.key_of, columns.names()))
    table = columns.table
    listed = {
        sheet.keys[code]
        for code in np.unique(table.code[np.isin(table.column, list(columns.free))]).tolist()
    }
    listed |= {cells.key_of(table.headings[column]) for column in columns.free}
    words = {word for key in listed for tie in split_cell(key, rows) for word in tie}
    words |= {key[key.find("[") + 1 : -1] for key in listed if key.endswith("]")}
    shared = rows & words
    if 2 * len(shared) > len(rows) and not all(map(cells.is_number, shared)):
        return True
    if shared and (len(shared) > 1 or len(rows) < 4):
        raise table.error(
            f"{quote(min(shared))} both names a row and appears as a choice. Say whether the rows "
            "list one another with --problem roommates, or --problem one-sided."
        )
    return False


def _roommates(part: Part) -> mp.Roommates:
    names = part.names
    entries = resolve(part, Directory(names))
    for column in (part.columns.capacity, part.columns.minimum):
        if column is not None:
            title = part.table.title(column)
            part.table.fault(None, column, f"roommates have no limits. Use --read ignore={title}.")
    part.table.check()
    options = part.table.options
    if len(entries.owner) < len(names) * (len(names) - 1) and not (
        options.unlisted or options.blank
    ):
        part.columns.remarks.append("only two who list each other can share (see --read unlisted=)")
    return mp.Roommates(entries.agents(Names(names)))


def _two_sides(parts: Mapping[str, Part], inputs: Inputs) -> mp.TwoSided | mp.OneSided:
    orient(parts)
    left = parts["left"]
    right = parts.get("right")
    listed = parts.get("capacities")
    lefts = Directory(left.names)
    rights = Directory(_right_names(left, right, listed))
    ranked = right is not None and right.ranking is not None and len(right.ranking.owner) > 0
    if (
        right is not None
        and right.ranking is not None
        and (not ranked or inputs.problem == "one-sided")
    ):
        right.columns.remarks.append("its rankings are not used" if ranked else "it ranks nobody")
        ranked = False
    wishes = resolve(left, rights)
    replies = None
    if right is not None and ranked:
        replies = resolve(right, lefts, wishes)
    elif inputs.problem != "one-sided":
        replies = by_master_list(left, wishes)
    if replies is None and inputs.problem == "two-sided":
        if right is None or right.ranking is None:
            raise left.table.error(
                "nothing says how the right side ranks. Give right=FILE, or name a master list "
                "with --read priority=COLUMN or --read score=COLUMN."
            )
        replies = resolve(right, lefts, wishes)
    left_limits = side_limits([left], lefts, 1)
    places = inputs.options("right").places
    right_limits = side_limits(
        [part for part in (right, listed) if part], rights, 1 if places is None else places
    )
    groups = group_limits(parts, rights)
    if all(part.columns.capacity is None for part in (right, listed) if part):
        (right or listed or left).columns.remarks.append(
            f"{count(1 if places is None else places, 'place')} for each on the right "
            "(see --read places=)"
        )
    scored = {"left": (left, wishes, rights), "right": (right, replies, lefts)}
    attributes = _attributes(
        {"left": ([left], lefts), "right": ([right, listed], rights)}, scored, inputs
    )
    left.table.check()
    left_agents = wishes.agents(Names(lefts.names), *left_limits).with_attributes(
        attributes["left"]
    )
    if replies is not None:
        right_agents = replies.agents(Names(rights.names), *right_limits)
        return mp.TwoSided(
            left_agents, right_agents.with_attributes(attributes["right"]), groups=groups
        )
    capacity, minimum = right_limits
    bare = mp.Agents.without_lists(rights.names, capacity=capacity, minimum=minimum)
    return mp.OneSided(left_agents, bare.with_attributes(attributes["right"]), groups=groups)


def _attributes(
    sides: Mapping[str, tuple[list[Part | None], Directory]],
    scored: Mapping[str, tuple[Part | None, Entries | None, Directory]],
    inputs: Inputs,
) -> dict[str, dict[str, list[Any]]]:
    """Read the attributes that a plan's rules use: columns, and the scores that a side gave."""
    scores = {}
    for side, (part, entries, others) in scored.items():
        if SCORES in inputs.attributes.get(side, ()):
            if part is not None and entries is None:  # Places that score, but do not rank.
                entries = resolve(part, others, scored["left"][1])
            scores[side] = given_scores(part, entries, len(sides[side][1].names), others)
    unread = [f"{side}.{SCORES}" for side in scores if scores[side]]
    columns = read_attributes(sides, inputs, unread)
    return {side: scores.get(side, {}) | columns[side] for side in sides}


def _right_names(left: Part, right: Part | None, listed: Part | None) -> list[str]:
    if right is None and listed is not None:
        return listed.names
    if right is None:
        warn_of_near_twins(left.table, names := listed_names(left.ranking))
        return names
    names = right.names
    if right.plan is not None and right.plan.layout == "rows":
        # A table of pairs has no row for one who ranks nobody.
        seen = set(map(cells.key_of, names))
        names += [
            name for name in (listed.names if listed else []) if cells.key_of(name) not in seen
        ]
    return names


def by_master_list(left: Part, wishes: Entries, role: str = "right") -> Entries | None:
    """Return how `role` ranks its applicants, if their table has a column that all rank by."""
    master = _master_list(left, role)
    if master is None:
        return None
    return _once_each(Entries(wishes.choice, wishes.owner, master[wishes.owner]), len(master))


def _once_each(entries: Entries, others: int) -> Entries:
    _, first = np.unique(
        entries.owner.astype(np.int64) * others + entries.choice, return_index=True
    )
    return Entries(entries.owner[first], entries.choice[first], entries.level[first])


def _master_list(left: Part, role: str) -> Floats | None:
    """Return each left-hand agent's level in the column that every right-hand agent ranks by."""
    columns = left.columns
    table = left.table
    options = left.table.options
    named = options.priority or options.score
    found = [table.find(named)] if named else columns.meaning_any("rank", "priority", "score")
    if not found:
        return None
    if not left.has_a_row_each:
        raise table.error(f"a master list needs a row for each person. Give {role}=FILE instead.")
    codes = table.codes(found[0])
    title = table.title(found[0])
    values = table.numbers(codes)
    meaning = columns.meaning.get(found[0])
    tiers = np.unique(values[~np.isnan(values)])
    counts_from_one = bool(np.array_equal(tiers, np.arange(1, len(tiers) + 1)))
    both = options.priority and options.score
    neither = "--problem one-sided" if role == "right" else f"--read ignore={title}"
    if both or len(found) > 1 or (not named and meaning == "priority" and not counts_from_one):
        raise table.error(
            f"{listing([table.title(each) for each in found], 'or')} could be the master list. Use "
            f"--read priority={title} if lowest is first, --read score={title} if highest is "
            f"first, or {neither} for none."
        )
    for row in np.flatnonzero(~np.isfinite(values)).tolist():
        given = quote(table.sheet.names[codes[row]]) if codes[row] else "blank"
        table.fault(row, found[0], f"the master list is {given} here. Write a number.")
    highest = options.score is not None or (not named and meaning == "score")
    columns.take(found)
    who = "the right side ranks" if role == "right" else f"the {role} rank"
    columns.remarks.append(f"{who} by {title}, {'highest' if highest else 'lowest'} first")
    return np.nan_to_num(-values if highest else values)
