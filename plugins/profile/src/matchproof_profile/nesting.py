"""For the solver: whether the rules' rows nest, and the two trees that they then form.

Two sets of pairs *cross* if they share a pair and neither holds the other. A family in which no two
cross is laminar: a tree. Limits are those of a flow if their sets split into two laminar families,
one with the left-hand agents and one with the places and groups. A pair is then a unit that goes
down the first tree and up the second.

So sets that cross must be on opposite sides, and splitting them is colouring a graph with two
colours. Finding the crossings takes a sort of each two memberships that a pair has.
"""

import weakref
from collections import defaultdict
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Rules
from matchproof.wording import quote
from matchproof_profile.rows import Amounts, NotAFlowError, Rows, rows_of

MOST_OVERLAPS = 20_000_000
_LEFT, _EITHER, _RIGHT = -1, 0, 1


class Nesting(NamedTuple):
    """The rules' rows, and whether each is in the family of the left-hand agents."""

    rows: Rows
    on_left: Flags


class Trees(NamedTuple):
    """Nodes are the hub, then the left-hand agents, the places, the groups and the rows.

    Attributes:
        parent: For each node, the smallest set that holds it in its family, or else the hub.
        on_left: For each node, its family.
        left_end: For each pair, the smallest set that holds it on the left.
        right_end: Likewise on the right.
    """

    parent: Amounts
    on_left: Flags
    left_end: Amounts
    right_end: Amounts


_known: weakref.WeakKeyDictionary[Rules, Nesting | str] = weakref.WeakKeyDictionary()


def refusal(market: mp.OneSided) -> str | None:
    """Say why an instance is not a flow, or None if it is one."""
    found = _looked_at(market) if market.rules else None
    return found if isinstance(found, str) else None


def nesting_of(market: mp.OneSided) -> Nesting:
    """Split the rows of an instance that is not refused."""
    found = _looked_at(market)
    if isinstance(found, str):
        raise NotAFlowError(found)
    return found


def trees_of(market: mp.OneSided) -> Trees:
    """Hang each agent, group and row below the smallest set that holds it."""
    lists, groups = market.left.lists, market.groups
    rows, row_on_left = nesting_of(market)
    first_place = 1 + len(market.left)
    first_group = first_place + len(market.right)
    first_row = first_group + len(groups.names)

    # Start from the trees of an instance with no rules.
    parent = np.zeros(first_row + len(rows.size), np.int64)
    parent[first_place:first_group] = np.where(groups.of < 0, 0, first_group + groups.of)
    on_left = np.append(np.arange(first_row) < first_place, row_on_left)
    agent = 1 + lists.owner.astype(np.int64)
    place = first_place + lists.choice.astype(np.int64)
    group = parent[place]
    if not len(rows.pair):
        return Trees(parent, on_left, agent, place)

    # Order the sets from the largest. Of two that are the same, a group is above a place.
    size = np.bincount(np.concatenate([agent, place, group]), minlength=len(parent))
    size[first_row:] = rows.size
    by_size = np.lexsort((-np.arange(len(size)), -size))
    position = np.argsort(by_size)

    # The sets of one family that hold a pair are a chain, each link of which is a parent.
    for side, end, above in ((True, agent, []), (False, place, [group])):
        terms = row_on_left[rows.row] == side
        touched = np.flatnonzero(np.bincount(rows.pair[terms]))
        pair = np.concatenate([rows.pair[terms], *(touched for _ in (end, *above))])
        node = np.concatenate([first_row + rows.row[terms], *(at[touched] for at in (end, *above))])
        in_order = np.sort((pair * len(size) + position[node])[node > 0])
        pair = in_order // len(size)
        node = by_size[in_order % len(size)]
        is_outermost = np.diff(pair, prepend=-1) > 0
        is_innermost = np.roll(is_outermost, -1)
        parent[node] = np.where(is_outermost, 0, np.roll(node, 1))
        end[touched] = node[is_innermost]
    return Trees(parent, on_left, agent, place)


def _looked_at(market: mp.OneSided) -> Nesting | str:
    """Return the nesting, or why there is none. It is kept for as long as the instance is."""
    if market.rules not in _known:
        try:
            rows = rows_of(market)
            _known[market.rules] = Nesting(rows, _sides(market, rows) == _LEFT)
        except NotAFlowError as error:
            _known[market.rules] = str(error)
    return _known[market.rules]


def _sides(market: mp.OneSided, rows: Rows) -> Amounts:
    """Give each row a side, so that it crosses nothing on that side."""
    side = np.full(len(rows.size), _EITHER)
    if not len(rows.pair):
        return side
    lists = market.left.lists

    # A row that crosses an agent is on the right. One that crosses a place or group is on the left.
    agent = _crossed(rows, lists.owner)
    side[agent >= 0] = _RIGHT
    for names, holder in (
        (market.right.names, lists.choice),
        (market.groups.names, market.groups.of[lists.choice]),
    ):
        place = _crossed(rows, holder)
        for row in np.flatnonzero((agent >= 0) & (place >= 0))[:1]:
            raise NotAFlowError(
                f"its limits must nest, and {rows.in_words(row)} cuts across both the choices of "
                f"{quote(market.left.names[agent[row]])} and the applicants to "
                f"{quote(names[place[row]])}"
            )
        side[place >= 0] = _LEFT

    # Rows that cross each other take opposite sides.
    one, other = _crossing_rows(rows)
    undecided = (side[one] == _EITHER) | (side[other] == _EITHER)
    _alternate(side, one[undecided], other[undecided])
    for at in np.flatnonzero(side[one] == side[other])[:1]:
        raise NotAFlowError(
            f"its limits must nest, and {rows.in_words(one[at])} overlaps "
            f"{rows.in_words(other[at])}, with neither inside the other"
        )
    return side


def _crossed(rows: Rows, holder: Ints) -> Amounts:
    """Given disjoint sets, as each pair's set or -1, return one that each row crosses, or -1."""
    size = np.bincount(holder[holder >= 0])
    held_by = holder[rows.pair]
    keys, shared = np.unique((rows.row * len(size) + held_by)[held_by >= 0], return_counts=True)
    row, other = np.divmod(keys, max(1, len(size)))
    crossing = (shared < rows.size[row]) & (shared < size[other])
    crossed = np.full(len(rows.size), -1)
    crossed[row[crossing]] = other[crossing]
    return crossed


def _crossing_rows(rows: Rows) -> tuple[Amounts, Amounts]:
    """Return every two rows that cross."""
    width = len(rows.size)
    terms = rows.size[rows.row] > 1  # A single pair crosses nothing.
    depth = np.bincount(rows.pair[terms])
    if (depth * (depth - 1) // 2).sum() > MOST_OVERLAPS:
        raise NotAFlowError(f"its limits overlap in more than {MOST_OVERLAPS:,} ways")
    terms[terms] = depth[rows.pair[terms]] > 1
    pair, row = np.divmod(np.sort(rows.pair[terms] * width + rows.row[terms]), width)

    # Each membership meets those that follow it in the same pair: the next, the one after, ...
    meetings = [np.zeros(0, np.int64)]
    at = np.arange(len(pair))
    for gap in range(1, depth.max(initial=0)):
        at = at[at + gap < len(pair)]
        at = at[pair[at] == pair[at + gap]]
        meetings.append(row[at] * width + row[at + gap])
    keys, shared = np.unique(np.concatenate(meetings), return_counts=True)
    one, other = np.divmod(keys, width)
    crossing = (shared < rows.size[one]) & (shared < rows.size[other])
    return one[crossing], other[crossing]


def _alternate(side: Amounts, one: Amounts, other: Amounts) -> None:
    """Give each undecided row the side opposite to a row that it crosses."""
    crosses = defaultdict(list)
    for row, rival in zip(one.tolist(), other.tolist(), strict=True):
        crosses[row].append(rival)
        crosses[rival].append(row)
    # Spread from the decided rows first. What they do not reach may start on either side.
    for origin in sorted(crosses, key=lambda row: (side[row] == _EITHER, row)):
        if side[origin] == _EITHER:
            side[origin] = _RIGHT
        waiting = [origin]
        while waiting:
            row = waiting.pop()
            for rival in crosses.pop(row, ()):
                if side[rival] == _EITHER:
                    side[rival] = -side[row]
                    waiting.append(rival)
