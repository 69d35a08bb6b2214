"""Morrill's Roommate Swap: make alternating cycles of blocking pairs until there is none.

Solid edges join roommates, and dashed ones blocking pairs. After pruning by blocks, a walk takes
solid and dashed edges in turn, each agent's best first. When it meets itself, an even cycle is a
swap, and an odd one is a blossom, which is contracted so that the walk can go on. A swap costs
O(n^2) steps, and gives someone the best roommate who would have them, so there are O(n) swaps.

It departs from the paper in two ways.

- The paper prunes until nothing changes, and again after every swap. Here it is once for each O(m)
  steps of walking, so the walk can come to a dead end. The last solid edge is then a bridge: that
  pair is settled, and the walk backs up.
- In the paper everyone has a roommate. Here an unmatched agent has a *spare bed* for one, and every
  spare bed has dashed edges to both of one further pair, the *porters*. A cycle through the porters
  is then a chain of moves that houses two unmatched agents.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints
from matchproof_roommate_swap.blocks import home_blocks

UNMATCHED = np.iinfo(np.int32).max  # The rank of having nobody.
_SETTLED = 0  # No rank is better than this, so no dashed edge is left.
_LEAST_STEPS = 1_000  # Between prunings.

# The rows of a walk's table. The first five are by vertex, and the last three are stacks.
_PLACE, _IS_ODD, _LINK, _CURSOR, _FIRST, _TRAIL, _LEVELS, _WAITING = range(8)


class Edges(NamedTuple):
    """Dashed edges, from both ends. They are in order of owner, and each owner's best first.

    An edge is alive while both ranks are better than those of its ends' roommates.
    """

    owner: Ints
    other: Ints
    rank: Ints
    rank_back: Ints

    def starts(self, owners: int) -> Ints:
        """Return where each owner's edges begin, and where the last one's end."""
        return np.searchsorted(self.owner, np.arange(owners + 1, dtype=np.int32)).astype(np.int32)

    def at(self, chosen: NDArray[Any]) -> "Edges":
        """Return some of them."""
        return Edges(*(column[chosen] for column in self))


def improve(
    edges: Edges, mate: Ints, standing: Ints, order: Ints, run: mp.Run | None = None
) -> Ints:
    """Return a row for each new pair, in order: the number of its swap, and its two members.

    Args:
        edges: The blocking pairs.
        mate: Each agent's roommate, or -1.
        standing: How each ranks that roommate, or UNMATCHED.
        order: The agents, in the order in which walks start. Their numbers decide nothing.
        run: If given, its random numbers decide where walks start and which edges they take.
    """
    agents, swaps, made = len(mate), 0, [np.zeros((0, 3), np.int32)]
    edges, mate, standing = _with_spare_beds(edges, mate, standing, order)
    roots, place = order.copy(), np.arange(len(mate), dtype=np.int32)
    place[order] = np.arange(agents)
    while len(edges.owner):
        home = home_blocks(edges.starts(len(mate)), edges.other, mate)
        if not (inside := home[edges.owner] == home[edges.other]).all():
            edges = edges.at(inside)
        if run is not None:
            run.rng.shuffle(roots)
            lots = np.empty(len(edges.owner))
            lots[np.argsort(place[edges.owner], kind="stable")] = run.rng.random(len(lots))
            edges = edges.at(np.lexsort((lots, edges.owner)))
        rows = edges.starts(len(mate)), edges.other, edges.rank, edges.rank_back
        steps = _LEAST_STEPS + 2 * (len(edges.owner) + len(mate))
        joined, swaps = _walk(rows, mate, standing, roots, swaps, steps)
        made.append(joined)
        if not standing[:agents].any():
            break
        edges = edges.at(
            (edges.rank < standing[edges.owner]) & (edges.rank_back < standing[edges.other])
        )
    return np.concatenate(made)


def _with_spare_beds(
    edges: Edges, mate: Ints, standing: Ints, order: Ints
) -> tuple[Edges, Ints, Ints]:
    """Add a vertex for each unmatched agent's spare bed, and then the two porters."""
    free = order[mate[order] < 0]
    beds = np.arange(len(mate), len(mate) + len(free))
    porters = len(mate) + len(free) + np.arange(2)
    mate = np.concatenate([mate, free, porters[::-1]], dtype=np.int32)
    mate[free] = beds
    standing = np.concatenate([standing, np.ones(len(free) + 2, np.int32)])
    if len(free):
        owner = np.concatenate([np.repeat(beds, 2), np.repeat(porters, len(beds))])
        other = np.concatenate([np.tile(porters, len(beds)), np.tile(beds, 2)])
        more = owner, other, np.zeros_like(owner), np.zeros_like(owner)
        edges = Edges(
            *(np.concatenate(two, dtype=np.int32) for two in zip(edges, more, strict=True))
        )
    return edges, mate, standing


_Rows = tuple[Ints, Ints, Ints, Ints]  # Where each vertex's edges start, and the last of Edges.


@mp.kernel
def _next_neighbour(vertex: int, rows: _Rows, standing: Ints, table: Ints) -> int:
    """Move a vertex's cursor to its next live edge, and return the other end, or -1."""
    start, other, rank, rank_back = rows
    for edge in range(table[_CURSOR, vertex], start[vertex + 1]):
        if rank[edge] < standing[vertex] and rank_back[edge] < standing[other[edge]]:
            table[_CURSOR, vertex] = edge
            return int(other[edge])
        if table[_FIRST, vertex] == edge:
            table[_FIRST, vertex] += 1
    return -1


@mp.kernel
def _contract(vertex: int, behind: int, begin: int, mate: Ints, table: Ints, waiting: int) -> int:
    """Make the trail from `begin` on part of the blossom before it, by linking it the other way."""
    while table[_PLACE, vertex] >= begin:
        table[_LINK, vertex], behind = behind, mate[vertex]
        if table[_IS_ODD, behind]:
            table[_IS_ODD, behind], table[_WAITING, waiting] = 0, behind
            waiting += 1
        vertex = table[_LINK, behind]
    return waiting


@mp.kernel
def _move_in(
    agent: int, roommate: int, rows: _Rows, mate: Ints, standing: Ints, table: Ints
) -> None:
    """Make a dashed edge solid."""
    _, other, rank, rank_back = rows
    edge = table[_FIRST, agent]
    while other[edge] != roommate:
        edge += 1
    mate[agent], mate[roommate] = roommate, agent
    standing[agent], standing[roommate] = rank[edge], rank_back[edge]


@mp.kernel
def _swap(
    last: int, first: int, agents: int, rows: _Rows, state: tuple[Ints, Ints, Ints], joined: Ints
) -> int:
    """Make the cycle that the edge from `last` to `first` closes, and count its new pairs."""
    mate, standing, table = state
    one, other, pairs = int(first), int(last), 0
    while True:
        displaced = mate[other]
        if max(one, other) < agents:
            _move_in(one, other, rows, mate, standing, table)
            joined[pairs, 1], joined[pairs, 2] = one, other
            pairs += 1
        else:
            bed = min(one, other)  # The porters stay together, for the next chain.
            mate[bed], standing[bed] = bed, _SETTLED
        if displaced == first:
            return pairs
        one, other = displaced, table[_LINK, displaced]


@mp.kernel(above=20_000)
def _walk(
    rows: _Rows, mate: Ints, standing: Ints, roots: Ints, swaps: int, steps: int
) -> tuple[Ints, int]:
    """Walk until every root is settled or the steps run out. Return the new pairs, and `swaps`.

    The trail lists the vertices of the walk. Each level of it is an odd vertex, which was reached
    by a dashed edge, and then the blossom that holds its mate. Even vertices wait their turn to
    lead on. From an even vertex, mates and links in turn are an alternating path back to the root.
    """
    table = np.zeros((8, len(mate)), np.int32)
    place, trail, levels = table[_PLACE], table[_TRAIL], table[_LEVELS]
    place[:], table[_FIRST] = -1, rows[0][:-1]
    joined = np.empty((len(rows[1]) // 2, 3), np.int32)
    pairs = length = depth = waiting = 0
    for root in roots:
        while depth > 0 or standing[root] != _SETTLED:
            steps -= 1
            vertex, other = -1, int(root)
            if (
                depth > 0
                and waiting > 0
                and place[table[_WAITING, waiting - 1]] >= levels[depth - 1]
            ):
                vertex = table[_WAITING, waiting - 1]
                other = _next_neighbour(vertex, rows, standing, table)
                if other < 0:
                    waiting -= 1
                    continue
            if place[other] < 0:  # Lead on.
                levels[depth], table[_LINK, other] = length, vertex
                trail[length], trail[length + 1] = other, mate[other]
                for each in trail[length : length + 2]:
                    place[each], table[_IS_ODD, each] = length, each == other
                    table[_CURSOR, each] = table[_FIRST, each]
                    length += 1
                table[_WAITING, waiting] = mate[other]
                depth, waiting = depth + 1, waiting + 1
                continue
            if vertex >= 0 and not table[_IS_ODD, other]:  # An odd cycle.
                begin = length
                while levels[depth - 1] > place[other]:
                    depth, begin = depth - 1, levels[depth - 1]
                table[_CURSOR, vertex] += 1
                waiting = _contract(vertex, other, begin, mate, table, waiting)
                continue
            if vertex >= 0:  # An even cycle.
                new = _swap(
                    vertex, other, len(roots), rows, (mate, standing, table), joined[pairs:]
                )
                joined[pairs : pairs + new, 0] = swaps
                pairs, swaps, begin = pairs + new, swaps + 1, place[other]
            else:  # A dead end.
                begin = levels[depth - 1]
                standing[trail[begin]] = standing[trail[begin + 1]] = _SETTLED
            if steps <= 0:
                return joined[:pairs], swaps
            for each in trail[begin:length]:
                place[each] = -1
            depth, length = int(np.searchsorted(levels[:depth], begin)), begin
            while waiting > 0 and place[table[_WAITING, waiting - 1]] < 0:
                waiting -= 1
    return joined[:pairs], swaps
