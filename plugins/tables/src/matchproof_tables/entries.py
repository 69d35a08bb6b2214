"""From a ranking's spellings to agents' numbers, with every unknown name reported in place."""

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Names
from matchproof.wording import count, quote
from matchproof_tables import cells, headings
from matchproof_tables.cells import Directory
from matchproof_tables.parts import Part
from matchproof_tables.rankings import LAST, UNACCEPTABLE, Ranking
from matchproof_tables.table import Floats

_MOST_BLANKS = 50_000_000


@attrs.frozen(eq=False)
class Entries:
    """Who lists whom, by number, and at what level. Lower is better."""

    owner: Ints
    choice: Ints
    level: Floats

    def agents(self, names: Names, capacity: Ints | int = 1, minimum: Ints | int = 0) -> mp.Agents:
        """Make the agents who have these lists."""
        order = (
            slice(None)
            if np.all(np.diff(self.owner) >= 0)
            else np.argsort(self.owner, kind="stable")
        )
        start = np.append(0, np.cumsum(np.bincount(self.owner, minlength=len(names))))
        rows = start, self.choice[order], self.level[order]
        return mp.Agents.from_rows(*rows, names=names, capacity=capacity, minimum=minimum)


NO_ENTRIES = Entries(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))


def listed_names(ranking: Ranking | None) -> list[str]:
    """Return the different names that a ranking lists, for when no other table has them."""
    if ranking is None:
        return []
    first: dict[str, str] = {}
    for label in _labels_in_use(ranking):
        first.setdefault(cells.key_of(ranking.labels[label]), ranking.labels[label])
    return [name for key, name in first.items() if key not in cells.NOTHING]


def resolve(part: Part, others: Directory, material: Entries | None = None) -> Entries:
    """Number a part's entries.

    Args:
        part: The table.
        others: Those whom it may list.
        material: The opposite side's entries, if they are settled. A blank opposite none of
            them cannot matter, and is not asked about.
    """
    ranking = part.ranking
    if ranking is None:
        return NO_ENTRIES
    number = np.full(len(ranking.labels), -1, np.int32)
    unknown = []
    for label in _labels_in_use(ranking):
        number[label] = found = others.find(ranking.labels[label])
        if found < 0 and cells.key_of(ranking.labels[label]) not in cells.NOTHING:
            unknown.append(label)
    if unknown:
        _report(part, ranking, unknown, others)
    entries = Entries(ranking.owner, number[ranking.label], ranking.level)
    if ranking.is_grid:
        entries = _with_blanks(part, ranking, entries, number, material)
    elif part.table.options.unlisted == "last":
        entries = _with_unlisted(part, entries, len(ranking.owners), len(others.names))
    kept = (entries.choice >= 0) & (entries.level != UNACCEPTABLE)
    return Entries(entries.owner[kept], entries.choice[kept], entries.level[kept])


def _labels_in_use(ranking: Ranking) -> list[int]:
    if ranking.is_grid:
        return list(range(len(ranking.labels)))
    used: list[int] = np.flatnonzero(np.bincount(ranking.label)).tolist()
    return used


def _report(part: Part, ranking: Ranking, unknown: list[int], others: Directory) -> None:
    table = part.table
    plan = part.plan
    assert plan is not None
    if ranking.is_grid:
        for label in unknown:
            cause = others.unknown(ranking.labels[label])
            if ranking.turned:
                table.fault(label, part.columns.naming[0] if part.columns.naming else None, cause)
            else:
                ignore = f"--read ignore={quote(table.headings[plan.columns[label]])}"
                table.fault(None, plan.columns[label], f"{cause} If it is no option, use {ignore}.")
        return
    wrong = np.flatnonzero(np.isin(ranking.label, unknown))
    _, first, times = np.unique(ranking.label[wrong], return_index=True, return_counts=True)
    for at, mentions in sorted(zip(wrong[first].tolist(), times.tolist(), strict=True)):
        whose = f"in the list of {quote(ranking.owners[ranking.owner[at]])}"
        also = f" (and {count(mentions - 1, 'more cell')})" if mentions > 1 else ""
        cause = others.unknown(ranking.labels[ranking.label[at]])
        table.fault(ranking.row[at], ranking.column[at], f"{whose}{also}, {cause}")


def _with_blanks(
    part: Part, ranking: Ranking, entries: Entries, number: Ints, material: Entries | None
) -> Entries:
    table = part.table
    size = (len(ranking.owners), len(ranking.labels))
    meaning = table.options.blank or table.options.unlisted
    if meaning == "unacceptable" or len(entries.owner) == size[0] * size[1]:
        return entries
    if meaning is None and _is_a_form(part):
        part.columns.remarks.append("an option left blank is not chosen (see --read blank=)")
        return entries
    if size[0] * size[1] > _MOST_BLANKS:
        raise table.ask(f"It has over {_MOST_BLANKS:,} blanks.", "blank", ["unacceptable"])
    blank = np.ones(size, np.bool_)
    blank[ranking.owner, ranking.label] = False
    owner, label = np.nonzero(blank)
    matters = number[label] >= 0
    if table.role == "agents":
        matters &= number[label] != owner
    if meaning is None and material is not None:
        wanted = material.owner.astype(np.int64) * size[0] + material.choice
        matters &= np.isin(number[label].astype(np.int64) * size[0] + owner, wanted)
    if meaning is None and matters.any():
        at = np.argmax(matters)
        who = quote(ranking.owners[owner[at]])
        what = quote(ranking.labels[label[at]])
        question = f"{who} leaves {what} blank, which could mean unacceptable, or ranked last."
        raise table.ask(question, "blank", ["unacceptable", "last"])
    return Entries(
        np.append(entries.owner, owner[matters]).astype(np.int32),
        np.append(entries.choice, number[label[matters]]),
        np.append(entries.level, np.full(matters.sum(), LAST)),
    )


def _with_unlisted(part: Part, entries: Entries, owners: int, others: int) -> Entries:
    if owners * others > _MOST_BLANKS:
        raise part.table.error(
            f"--read unlisted=last would make over {_MOST_BLANKS:,} entries, which is the limit. "
            "Leave it out."
        )
    absent = np.ones((owners, others), np.bool_)
    named = entries.choice >= 0
    absent[entries.owner[named], entries.choice[named]] = False
    if part.table.role == "agents":
        np.fill_diagonal(absent, False)
    owner, choice = np.nonzero(absent)
    part.columns.remarks.append("those left off a list are tied in last place")
    return Entries(
        np.append(entries.owner, owner).astype(np.int32),
        np.append(entries.choice, choice).astype(np.int32),
        np.append(entries.level, np.full(len(owner), LAST)),
    )


def _is_a_form(part: Part) -> bool:
    """Say whether a grid is a form's `Question [Option]`, where people may skip options."""
    assert part.plan is not None
    return all(headings.bracketed(part.table.headings[column]) for column in part.plan.columns)
