"""Breaking ties, so that an algorithm for strict lists can run. Time O(m), after sorting names."""

import attrs
import numpy as np

from matchproof._kernel import kernel
from matchproof._run import Run
from matchproof.problems._agents import Side
from matchproof.problems._draws import TieBreak
from matchproof.problems._lists import Ints, Lists, places_in


def break_ties(left: Side, right: Side, rule: TieBreak, run: Run) -> tuple[Side, Side]:
    """Return two linked sides with strict `lists`. For roommates, give the one side twice.

    A single lottery puts the agents in one order, which counts in every tie. `tickets` does too,
    by a ticket that depends on nobody else. A multiple lottery draws each tie afresh. `order`
    keeps a tie as it was given. A lottery depends on the seed and the names, and not on the order
    of the input.
    """
    moved_left = _new_entries(left, right, rule, run)
    moved_right = moved_left if left is right else _new_entries(right, left, rule, run)
    return _reordered(left, moved_left, moved_right), _reordered(right, moved_right, moved_left)


def _new_entries(side: Side, other: Side, rule: TieBreak, run: Run) -> Ints | None:
    """Return where each entry moves to, or None if none moves."""
    if rule == "order" or not side.lists.has_ties:
        return None
    listed = run.by_ticket(other.names) if rule == "tickets" else other.names.alphabetical
    if rule == "single-lottery":
        listed = listed[run.rng.permutation(len(listed))]
    moved = _seat(side.lists.start, side.lists.rank, other.mirror[_entries_of(other.lists, listed)])
    if rule == "multiple-lottery":
        by_name = places_in(moved)[_entries_of(side.lists, side.names.alphabetical)]
        moved = _seat(side.lists.start, side.lists.rank, by_name[run.rng.permutation(len(by_name))])
    return moved


def _entries_of(lists: Lists, agents: Ints) -> Ints:
    """Return every entry, a whole list at a time, with the lists in the order of `agents`."""
    length = lists.length[agents]
    shift = lists.start[agents] - (np.cumsum(length, dtype=np.int32) - length)
    entries: Ints = np.repeat(shift, length) + np.arange(len(lists.choice), dtype=np.int32)
    return entries


@kernel
def _seat(start: Ints, rank: Ints, drawn: Ints) -> Ints:
    """Give each entry, in the order drawn, the first vacant position of its own tie."""
    tie = np.empty(len(rank), np.int32)
    for agent in range(len(start) - 1):
        for entry in range(start[agent], start[agent + 1]):
            tied = entry > start[agent] and rank[entry] == rank[entry - 1]
            tie[entry] = tie[entry - 1] if tied else entry
    seated = np.zeros(len(rank), np.int32)
    moved = np.empty(len(rank), np.int32)
    for entry in drawn:
        moved[entry] = tie[entry] + seated[tie[entry]]
        seated[tie[entry]] += 1
    return moved


def _reordered(side: Side, moved: Ints | None, other_moved: Ints | None) -> Side:
    lists = side.lists
    choice = side.lists.choice
    mirror = side.mirror if other_moved is None else other_moved[side.mirror]
    if moved is not None:
        source = places_in(moved)
        choice = choice[source]
        mirror = mirror[source]
    strict = Lists.strict(lists.start, choice) if lists.has_ties else lists
    return attrs.evolve(side, lists=strict, mirror=mirror)
