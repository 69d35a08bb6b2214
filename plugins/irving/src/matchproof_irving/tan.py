"""Tan's stable partition, by Irving's two phases.

Phase 1 is a round of proposals. It leaves each agent first on the list of its own last choice.
Phase 2 eliminates rotations: cycles of agents who can each be moved from their first choice to
their second. A rotation that would empty a list is an odd ring, and is set aside. It ends when
every other list has at most one entry.

Nothing is deleted from the lists. Each agent keeps its `last` entry, and a pair is alive while both
of its entries are at or before those. The pointers move one way only, and the path that led to a
rotation is kept for the next search, so the time is O(m) for m acceptable pairs.
"""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Side

DELETED = np.iinfo(np.int32).max  # A mirror that is past every list's end, so never alive.


class Table(NamedTuple):
    """The lists, with each agent's first and last entry after phase 1."""

    choice: Ints
    mirror: Ints
    first: Ints
    last: Ints


def stable_partition(agents: Side, mirror: Ints | None = None) -> Ints:
    """Return each agent's successor in a stable partition: itself if alone, its partner in a pair.

    Every other ring is odd. Ties count in the order listed. To leave pairs out, give a copy of
    the agents' `mirror` with DELETED at both entries of each.

    >>> market = mp.Roommates({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"], "d": []})
    >>> rings_of(stable_partition(market.agents))
    [[0, 1, 2], [3]]
    """
    return phase_2(phase_1(agents, mirror))


def phase_1(agents: Side, mirror: Ints | None = None) -> Table:
    """Return the table that the proposals leave."""
    start, choice = agents.lists.start, agents.lists.choice
    mirror = agents.mirror if mirror is None else mirror
    return Table(choice, mirror, *_propose(start, choice, mirror))


def phase_2(table: Table, order: Ints | None = None) -> Ints:
    """Return the successors, seeking rotations from each agent in some order, or by number."""
    choice, mirror, first, last = table
    origins = np.arange(len(first), dtype=np.int32) if order is None else order
    return _eliminate_rotations(choice, mirror, first.copy(), last.copy(), origins)


def rings_of(successor: Ints) -> list[list[int]]:
    """Return the cycles of a permutation, each from its lowest number."""
    following, rings = successor.tolist(), []
    for origin in range(len(following)):
        ring, agent = [], origin
        while following[agent] >= 0:
            ring.append(agent)
            following[agent], agent = -1, following[agent]
        if ring:
            rings.append(ring)
    return rings


@mp.kernel
def _propose(start: Ints, choice: Ints, mirror: Ints) -> tuple[Ints, Ints]:
    """Return each agent's first and last entry after phase 1. An empty list has first > last."""
    first, last = start[:-1].copy(), start[1:].copy()
    last -= 1
    holding = np.zeros(len(first), np.bool_)
    for newcomer in range(len(first)):
        proposer = newcomer
        while proposer >= 0 and first[proposer] <= last[proposer]:
            receiver, standing = choice[first[proposer]], mirror[first[proposer]]
            if standing > last[receiver]:
                first[proposer] += 1
                continue
            proposer = choice[last[receiver]] if holding[receiver] else -1
            holding[receiver], last[receiver] = True, standing
    return first, last


@mp.kernel
def _next_alive(agent: int, entry: int, choice: Ints, mirror: Ints, last: Ints) -> int:
    """Return the agent's first live entry from `entry` on; beyond its last if there is none."""
    while entry <= last[agent] and mirror[entry] > last[choice[entry]]:
        entry += 1
    return entry


@mp.kernel
def _eliminate_rotations(
    choice: Ints, mirror: Ints, first: Ints, last: Ints, origins: Ints
) -> Ints:
    """Run phase 2, and return each agent's first choice at the end, or the agent if it has none."""
    size = len(first)
    second = first.copy()
    second += 1
    in_odd_ring = np.zeros(size, np.bool_)
    path, place_on_path = np.empty(size, np.int32), np.full(size, -1, np.int32)
    depth = 0
    for origin in origins:
        while depth > 0 or not (in_odd_ring[origin] or first[origin] >= last[origin]):
            if depth == 0:
                path[0], place_on_path[origin], depth = origin, 0, 1
            agent = path[depth - 1]
            if first[agent] == last[agent]:  # An elimination has left it with one entry.
                place_on_path[agent] = -1
                depth -= 1
                continue
            second[agent] = _next_alive(agent, second[agent], choice, mirror, last)
            displaced = choice[last[choice[second[agent]]]]
            if place_on_path[displaced] < 0:
                path[depth], place_on_path[displaced] = displaced, depth
                depth += 1
                continue

            begin = place_on_path[displaced]
            rotation = path[begin:depth]
            odd = place_on_path[choice[first[agent]]] >= begin
            for member in rotation:
                odd = odd and second[member] == last[member]
            for member in rotation:
                place_on_path[member], in_odd_ring[member] = -1, odd
                if not odd:
                    first[member] = second[member]
                    second[member] += 1
                    last[choice[first[member]]] = mirror[first[member]]
            depth = begin

    successor = np.arange(size).astype(np.int32)
    for agent in range(size):
        if first[agent] <= last[agent]:
            successor[agent] = choice[first[agent]]
    return successor
