"""Fleiner, Irving and Manlove's algorithm: Irving's two phases, for partial orders.

An edge is *free* until it is forbidden. A *first choice* of an agent is an edge, free or not, with
no free edge above it, and a *second choice* has only the first above it. The steps, most urgent
first, are the paper's:

0. Each agent proposes along all its first choices.
1. The receiver forbids every other edge that is not better than the proposal.
2. It deletes every edge that is worse than a free proposal.
3. Agents with at most one free edge are done.
4. Each of the others points, through each second choice, at the agent whose proposal is held there.
   A strong component that no pointer leaves is a *top class*, and generalises a rotation.
5. If second choices of the class meet at an agent, all but one better than the rest are forbidden.
6. The first choices of the class are forbidden.

No matching is super-stable if an agent has received a proposal and has no free edge left. Deletion
is implicit: after the proposals, the one that an agent holds is its last free edge. Each of the at
most m rounds takes O(n + m) time, and the search of step 4 stops at the first component it closes.

The paper leaves a short proof of failure open. Proposals fail either at once, or after step 6 on a
class whose first choices share an agent. Any of those is then a *pivot*: whether it is matched, or
either end has something better, proposals alone leave somebody with nothing.

Steps 0 to 2 lose no super-stable matching. If they leave a choice and one exists, the seed draws
the order in which agents start step 4, and in which ties are searched.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import matchproof as mp
from matchproof.problems import Flags, Ints, Market, Pairs
from matchproof_super_stable.drawing import graph_of, with_ties_in
from matchproof_super_stable.graph import Graph
from matchproof_super_stable.model import Formed, Partnerships

_Stack = list[Any]  # Of 32-bit integers.


class _State(NamedTuple):
    free: Flags
    proposed: Flags
    free_above: Ints  # For each entry of an agent with a table, the free entries better than it.
    first: Ints  # Each agent's entries before this are forbidden, and have been proposed along.
    last: Ints  # Those after this are forbidden.
    courted: Flags
    choices: Ints  # Room for a list of entries.


class _Outcome(NamedTuple):
    solved: bool
    chose: bool  # Whether the proposals left more to do.
    pivot: int  # An entry, or -1.
    free: Flags


def solve(instance: Market | Partnerships, run: mp.Run) -> mp.Answer:
    """Find a super-stable matching, or prove that there is none."""
    graph = instance.graph if isinstance(instance, Partnerships) else graph_of(instance)
    solved, chose, pivot, free = _outcome(graph, np.arange(len(graph.start) - 1, dtype=np.int32))
    if not solved:
        named = None if pivot < 0 else _matching(instance, graph, [pivot, graph.mirror[pivot]])
        return mp.Answer(None, {"no-super-stable-matching": {"pivot": named and named.groups()[0]}})
    entries: ArrayLike = np.flatnonzero(free)
    if chose:
        by_name = instance.roles["agents"].alphabetical
        order = by_name[run.rng.permutation(len(by_name))]
        drawn, source = with_ties_in(graph, order)
        entries = source[_outcome(drawn, order).free]
    return mp.Answer(_matching(instance, graph, entries), "super-stable")


def _outcome(graph: Graph, order: Ints) -> _Outcome:
    size, entries = len(graph.start) - 1, len(graph.owner)
    state = _State(
        free=np.ones(entries, np.bool_),
        proposed=np.zeros(entries, np.bool_),
        free_above=np.zeros(entries, np.int32),
        first=graph.start[:-1].copy(),
        last=graph.start[1:] - 1,
        courted=np.zeros(size, np.bool_),
        choices=np.empty(entries, np.int32),
    )
    return _Outcome(*_reduce(graph, state, order), state.free)


def _matching(
    instance: Market | Partnerships, graph: Graph, both_ends: ArrayLike
) -> Formed | Pairs:
    entries = np.asarray(both_ends)
    entries = entries[entries < graph.mirror[entries]]
    if isinstance(instance, Partnerships):
        return Formed(instance, instance.edge[entries])
    return Pairs(instance, graph.owner[entries], instance.ends[0].lists.choice[entries])


@mp.kernel
def _better(graph: Graph, one: int, other: int) -> bool:
    agent = graph.owner[one]
    if graph.table_start[agent] < 0:
        return bool(graph.rank[one] < graph.rank[other])
    begin, end = graph.start[agent], graph.start[agent + 1]
    cell = (one - begin) * (end - begin) + other - begin
    return bool(graph.tables[graph.table_start[agent] + cell])


@mp.kernel
def _count_above(graph: Graph, free_above: Ints, entry: Any, change: int) -> None:
    """Add to the count of each entry that its agent's table puts below this one."""
    agent = graph.owner[entry]
    counts = free_above[graph.start[agent] : graph.start[agent + 1]]
    row = graph.tables[graph.table_start[agent] + (entry - graph.start[agent]) * len(counts) :]
    for at in range(len(counts)):
        counts[at] += change * int(row[at])


@mp.kernel
def _forbid(graph: Graph, state: _State, doomed: _Stack, waiting: _Stack) -> bool:
    """Forbid edges, and say whether every receiver of a proposal still has a free one."""
    while len(doomed):
        entry = doomed.pop()
        if not state.free[entry]:
            continue
        for end in (entry, graph.mirror[entry]):
            agent = graph.owner[end]
            state.free[end] = False
            while state.last[agent] >= graph.start[agent] and not state.free[state.last[agent]]:
                state.last[agent] -= 1
            if state.courted[agent] and state.last[agent] < graph.start[agent]:
                return False
            if graph.table_start[agent] >= 0:
                _count_above(graph, state.free_above, end, -1)
            if state.proposed[end]:
                waiting.append(agent)
    return True


@mp.kernel
def _list_choices(graph: Graph, state: _State, agent: int, above: int, size: int) -> int:
    """Add to `choices` the agent's entries with at most `above` free ones better than them."""
    passed, bar = 0, len(graph.rank)
    for entry in range(state.first[agent], graph.start[agent + 1]):
        if graph.rank[entry] > bar:
            if graph.table_start[agent] < 0:
                break
            if state.free_above[entry] > above:
                continue
        elif state.free[entry]:
            passed += 1
            if passed > above:
                bar = graph.rank[entry]
        state.choices[size] = entry
        size += 1
    return size


@mp.kernel
def _propose(graph: Graph, state: _State, doomed: _Stack, waiting: _Stack) -> bool:
    """Forbid edges, take steps 0 and 1 to their end, and say whether that leaves any hope."""
    while _forbid(graph, state, doomed, waiting):
        if not len(waiting):
            return True
        agent = waiting.pop()
        for at in range(_list_choices(graph, state, agent, 0, 0)):
            proposal = state.choices[at]
            if proposal == state.first[agent] and not state.free[proposal]:
                state.first[agent] += 1
            if state.proposed[proposal]:
                continue
            standing = graph.mirror[proposal]
            receiver = graph.owner[standing]
            if state.last[receiver] < graph.start[receiver]:
                return False
            state.proposed[proposal] = state.courted[receiver] = True
            for entry in range(state.last[receiver], state.first[receiver] - 1, -1):
                if graph.rank[entry] >= graph.rank[standing]:
                    if state.free[entry] and entry != standing:
                        doomed.append(np.int32(entry))
                elif graph.table_start[receiver] < 0:
                    break
                elif state.free[entry] and not _better(graph, entry, standing):
                    doomed.append(np.int32(entry))
    return False


@mp.kernel
def _list_second_choices(graph: Graph, state: _State, agent: int, size: int) -> int:
    """Add to `choices` the far ends of the agent's second choices that step 2 has not deleted."""
    for at in range(size, _list_choices(graph, state, agent, 1, size)):
        entry = state.choices[at]
        far = graph.mirror[entry]
        if entry == state.first[agent] or _better(graph, state.last[agent], entry):
            continue
        held = state.last[graph.owner[far]]
        if not _better(graph, held, far):
            state.choices[size] = far
            size += 1
    return size


@mp.kernel
def _top_class(graph: Graph, state: _State, origin: int, place: Ints) -> tuple[_Stack, Ints]:
    """Return a top class and the far ends of its second choices: step 4, by Tarjan's search."""
    visited, lowest, path = [np.int32(origin)], [0], [0]
    bounds, cursor = [0, _list_second_choices(graph, state, origin, 0)], [0]
    place[origin] = 0
    while cursor[path[-1]] < bounds[path[-1] + 1] or lowest[path[-1]] < path[-1]:
        at = path[-1]
        if cursor[at] == bounds[at + 1]:
            path.pop()
            lowest[path[-1]] = min(lowest[path[-1]], lowest[at])
            continue
        held = state.last[graph.owner[state.choices[cursor[at]]]]
        displaced = graph.owner[graph.mirror[held]]
        cursor[at] += 1
        if place[displaced] >= 0:
            lowest[at] = min(lowest[at], place[displaced])
            continue
        place[displaced] = len(visited)
        path.append(len(visited))
        lowest.append(len(visited))
        visited.append(displaced)
        cursor.append(bounds[-1])
        bounds.append(_list_second_choices(graph, state, displaced, bounds[-1]))
    for agent in visited:
        place[agent] = -1
    return visited[path[-1] :], state.choices[bounds[path[-1]] : bounds[-1]]


@mp.kernel
def _doom_clashes(graph: Graph, state: _State, ends: Ints, best: Ints, doomed: _Stack) -> None:
    """Find the free edges that step 5 forbids."""
    for end in ends:
        best[graph.owner[end]] = end
    for end in ends:
        best[graph.owner[end]] = min(best[graph.owner[end]], end)
    for end in ends:
        rival = best[graph.owner[end]]
        if end != rival and state.free[end]:
            doomed.append(end)
        if end != rival and state.free[rival] and not _better(graph, rival, end):
            doomed.append(rival)


@mp.kernel
def _reduce(graph: Graph, state: _State, order: Ints) -> tuple[bool, bool, int]:
    """Forbid edges until the free ones are a matching. Return the first three of an _Outcome."""
    size, chose, pivot = len(state.first), False, -1
    place, best = np.full(size, -1, np.int32), np.empty(size, np.int32)
    for entry in range(len(graph.owner)):
        if graph.table_start[graph.owner[entry]] >= 0:
            _count_above(graph, state.free_above, np.int32(entry), 1)
    waiting: _Stack = list(np.arange(size).astype(np.int32))
    doomed: _Stack = list(np.flatnonzero(~graph.allowed).astype(np.int32))
    if not _propose(graph, state, doomed, waiting):
        return False, chose, pivot
    for origin in order:
        while state.first[origin] < state.last[origin]:
            chose = True
            members, ends = _top_class(graph, state, origin, place)
            _doom_clashes(graph, state, ends, best, doomed)
            if not len(doomed):
                pivot = state.first[members[0]]
                for member in members:
                    doomed.append(state.first[member])
            if not _propose(graph, state, doomed, waiting):
                return False, chose, pivot
    return True, chose, pivot
