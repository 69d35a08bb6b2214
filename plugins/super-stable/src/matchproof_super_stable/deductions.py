"""What every super-stable matching must do: the reasoning behind "none exists".

If an agent has no possible edge strictly better than some edge, then that edge is matched, or its
other agent has something strictly better. Either way the other agent is *owed* that edge or better,
and all its remaining edges are impossible. An agent who is owed something, and has no possible
edge, is a contradiction.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_super_stable.comparisons import are_better
from matchproof_super_stable.graph import Graph


def contradiction(graph: Graph, end: int = -1, matched: bool = False) -> int | None:
    """Return the entry that some agent is owed in vain, if there is one.

    With `end`, suppose first that this entry's edge is matched, or else that its agent has better.
    """
    possible, owed = graph.allowed.copy(), np.full(len(graph.start) - 1, -1, np.int32)
    for supposed in [] if end < 0 else [end, graph.mirror[end]] if matched else [end]:
        agent = graph.owner[supposed]
        own = np.arange(graph.start[agent], graph.start[agent + 1], dtype=np.int32)
        kept = own == supposed if matched else are_better(graph, own, np.full_like(own, supposed))
        possible[own[~kept]] = possible[graph.mirror[own[~kept]]] = False
        owed[agent] = supposed
    found = _deduce(graph, possible, owed)
    return None if found < 0 else int(found)


@mp.kernel
def _beats(graph: Graph, agent: int, one: int, other: int) -> bool:
    if graph.rank[one] >= graph.rank[other]:
        return False
    begin, table = graph.start[agent], graph.table_start[agent]
    row = table + (one - begin) * (graph.start[agent + 1] - begin) if table >= 0 else -1
    return bool(row < 0 or graph.tables[row + other - begin])


@mp.kernel
def _is_beaten(graph: Graph, possible: Flags, agent: int, best: int, entry: int) -> bool:
    """Say whether a possible entry, of those from `best` on, is better than this one."""
    while graph.rank[min(best, entry)] < graph.rank[entry]:
        if possible[best] and _beats(graph, agent, best, entry):
            return True
        best += 1
    return False


@mp.kernel
def _owe(
    graph: Graph, possible: Flags, due: int, best: Ints, beyond: Ints, lost: list[np.int32]
) -> None:
    """Rule out the rivals of an entry that its agent is owed, and add their entries to `lost`."""
    agent = graph.owner[due]
    for rival in range(beyond[agent] - 1, best[agent] - 1, -1):
        if graph.table_start[agent] < 0 and graph.rank[rival] < graph.rank[due]:
            return
        if possible[rival] and rival != due and not _beats(graph, agent, rival, due):
            possible[rival] = possible[graph.mirror[rival]] = False
            lost.append(graph.mirror[rival])
            lost.append(np.int32(rival))
        if rival == beyond[agent] - 1 and not possible[rival]:
            beyond[agent] -= 1


@mp.kernel
def _deduce(graph: Graph, possible: Flags, owed: Ints) -> int:
    # Each agent's possible entries lie from `best` up to `beyond`; those before `best` are used.
    best, beyond = graph.start[:-1].copy(), graph.start[1:].copy()
    used = np.zeros(len(possible), np.bool_)
    changed = list(best[best < beyond])
    while len(changed):
        cause = changed.pop()
        agent = graph.owner[cause]
        if cause < best[agent] or not (used[cause] or cause == best[agent]):
            continue  # Its loss has been dealt with, or frees nothing below it.
        for entry in range(best[agent], graph.start[agent + 1]):
            if _is_beaten(graph, possible, agent, best[agent], entry):
                if graph.table_start[agent] < 0:
                    break
                continue
            if entry == best[agent] and not possible[entry]:
                best[agent] += 1
            if not used[entry]:
                used[entry], due = True, graph.mirror[entry]
                other = graph.owner[due]
                owed[other] = due if owed[other] < 0 else min(due, owed[other])
                _owe(graph, possible, due, best, beyond, changed)
                if beyond[other] <= best[other]:
                    return int(owed[other])
        if owed[agent] >= 0 and best[agent] == graph.start[agent + 1]:
            return int(owed[agent])
    return -1
