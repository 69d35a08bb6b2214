"""For the checkers: the ways to change a matching, and whether any round of them gains.

The nodes are the places, the groups, and a pool of everything unused. An arc moves one applicant,
or lets a load rise or fall by one. Any feasible matching differs from this one by simple cycles,
each feasible alone, so a sum over the applicants can be raised exactly if some cycle gains.
"""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof_popular.objectives import Amounts

_AFTER, _BEFORE, _DEPTH = 0, 1, 2


class Moves(NamedTuple):
    """Arcs. An entry of -1 is no place. An arc that moves nobody has -1 for its applicant too."""

    tail: Ints
    head: Ints
    applicant: Ints
    old_entry: Ints
    new_entry: Ints

    def keeping(self, kept: Flags) -> "Moves":
        """Return only the flagged arcs."""
        return Moves(*(column[kept] for column in self))


def stated_ranks(market: mp.OneSided) -> Ints:
    """Return each entry's rank, and at -1 that of no place, which is one past the longest list."""
    return np.append(market.left.stated_rank, np.int32(market.left.unlisted_rank))


def moves_from(
    pairs: Pairs, market: mp.OneSided, entries: Flags, may_leave: Flags, minimum: Ints
) -> Moves:
    """List the arcs, given the entries to use, who may be unplaced, and each place's minimum."""
    lists, groups, places = market.left.lists, market.groups, len(market.right)
    pool = places + len(groups.names)
    at = np.full(len(market.left), pool, np.int32)
    at[pairs.first] = pairs.second
    held = np.full(len(market.left), -1, np.int32)
    held[pairs.first] = pairs.entries
    entries = entries & (lists.choice != at[lists.owner])
    mover, leaver = lists.owner[entries], np.flatnonzero(may_leave & (at != pool))

    above = np.append(np.where(groups.of < 0, pool, places + groups.of), [pool] * (pool - places))
    load = np.append(pairs.loads("right"), groups.loads(pairs.second))
    rises = np.flatnonzero(load < np.append(market.right.capacity, groups.capacity))
    falls = np.flatnonzero(load > np.append(minimum, groups.minimum))
    kinds = [
        np.broadcast_arrays(*columns)
        for columns in (
            (at[mover], lists.choice[entries], mover, held[mover], np.flatnonzero(entries)),
            (at[leaver], pool, leaver, held[leaver], -1),
            (rises, above[rises], -1, -1, -1),
            (above[falls], falls, -1, -1, -1),
        )
    ]
    columns = zip(*kinds, strict=True)
    return Moves(*(np.concatenate(each, dtype=np.int32, casting="unsafe") for each in columns))


def gaining_cycle(moves: Moves, gain: Amounts) -> tuple[Ints, Amounts]:
    """Return the arcs of a cycle of positive gain; if there is none, heights that show it.

    Then no arc gains more than it climbs, and a cycle gains 0 only if each arc gains just that.
    """
    nodes = int(max(moves.tail.max(initial=0), moves.head.max(initial=0))) + 1
    return _bellman_ford(nodes, moves.tail, moves.head, gain)


@mp.kernel
def _bellman_ford(nodes: int, tail: Ints, head: Ints, gain: Amounts) -> tuple[Ints, Amounts]:
    """Raise heights from 0. Each raised node hangs in a tree, below the node that raised it."""
    first_arc, next_arc = np.full(nodes, -1, np.int32), np.empty(len(tail), np.int32)
    for arc in range(len(tail)):
        next_arc[arc], first_arc[tail[arc]] = first_arc[tail[arc]], arc
    height, raised_by = np.zeros(nodes, np.int64), np.full(nodes, -1, np.int32)
    tree = np.ones((nodes + 1, 3), np.int32)
    tree[:, _AFTER], tree[:, _BEFORE] = np.arange(1, nodes + 2), np.arange(-1, nodes)
    tree[nodes, _AFTER], tree[0, _BEFORE], tree[nodes, _DEPTH] = 0, nodes, 0
    # Heights start level, so only the tail of a gaining arc can raise another.
    queued, queue = np.zeros(nodes, np.bool_), np.empty(nodes, np.int32)
    queued[tail[gain > 0]] = True
    front, end = 0, int(queued.sum())
    queue[:end] = np.flatnonzero(queued)
    while front < end:
        node = queue[front % nodes]
        queued[node], front = False, front + 1
        arc = first_arc[node] if tree[node, _DEPTH] else -1
        while arc >= 0:
            other = head[arc]
            if height[node] + gain[arc] > height[other]:
                if not _rehang(tree, other, node):
                    cycle = [int(arc)]
                    while tail[cycle[-1]] != other:
                        cycle.append(int(raised_by[tail[cycle[-1]]]))
                    return np.array(cycle, np.int32), height
                height[other], raised_by[other] = height[node] + gain[arc], arc
                if not queued[other]:
                    queued[other], queue[end % nodes], end = True, other, end + 1
            arc = next_arc[arc]
    return raised_by[:0], height


@mp.kernel
def _rehang(tree: Ints, node: int, parent: int) -> bool:
    """Hang a node below another, or return False if that closes a cycle.

    The tree is a ring in preorder. Those below the node are set aside, at depth 0, until they are
    raised in their turn (Tarjan's subtree disassembly). That keeps a long chain from costing n^2.
    """
    if tree[node, _DEPTH]:
        below = tree[node, _AFTER]
        while tree[below, _DEPTH] > tree[node, _DEPTH]:
            tree[below, _DEPTH], below = 0, tree[below, _AFTER]
        tree[tree[node, _BEFORE], _AFTER], tree[below, _BEFORE] = below, tree[node, _BEFORE]
    if not tree[parent, _DEPTH]:
        return False
    tree[node, _AFTER], tree[node, _BEFORE] = tree[parent, _AFTER], parent
    tree[tree[node, _AFTER], _BEFORE], tree[parent, _AFTER] = node, node
    tree[node, _DEPTH] = tree[parent, _DEPTH] + 1
    return True
