"""Pareto optimality when only the left side ranks.

A matching is Pareto optimal if no feasible one is better for some left-hand agent and worse for
none. An agent with several places is no worse off if it can set each old place against a new one
that it likes at least as much.

Any such improvement is made of cycles in the residual graph of the matching as a flow, so it is
enough to ask whether an arc that is a strict gain lies on a cycle. Time O(m), with no witness.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from matchproof._verdicts import Verdict, refuted, verified
from matchproof.problems._one_sided import OneSided
from matchproof.problems._pairs import Pairs
from matchproof.problems._stability import cutoffs
from matchproof.wording import listing

# A node is ("tier", agent, rank), ("place", number), ("group", number) or the pool of free places.
_Node = tuple[Any, ...]
_POOL = ("pool",)


def check_pareto_optimal(market: OneSided, pairs: Pairs, witness: None) -> Verdict:
    """Check that no chain or cycle of moves helps someone and hurts nobody."""
    import networkx as nx

    moves, gains = _moves(market, pairs)
    graph = nx.DiGraph(itertools.chain(moves, gains, _spare_places(market, pairs)))
    parts = nx.strongly_connected_components(graph)
    part = {node: number for number, nodes in enumerate(parts) for node in nodes}
    for tail, head in gains:
        if part[tail] == part[head]:
            steps = itertools.pairwise(nx.shortest_path(graph, head, tail))
            formed = [
                (market.left.names[one[1]], market.right.names[other[1]])
                for one, other in steps
                if (one[0], other[0]) == ("tier", "place")
            ]
            told = listing([f"{agent} took {place}" for agent, place in formed])
            gainer = market.left.names[head[1]]
            return refuted(f"{gainer} would gain, and nobody lose, if {told}.", formed)
    return verified()


def _moves(market: OneSided, pairs: Pairs) -> tuple[list[Any], list[Any]]:
    """Return the arcs that take or give up a place, and those on which an agent gains."""
    lists = market.left.lists
    held = set(pairs.entries.tolist())
    worst = cutoffs(pairs, "left")
    worth_having = np.flatnonzero(lists.rank <= worst[lists.owner])
    table = np.column_stack([np.arange(len(lists.rank)), lists.owner, lists.rank, lists.choice])
    moves = []
    last_tier = {}
    for entry, agent, rank, place in table[worth_having].tolist():
        arc: tuple[_Node, _Node] = ("tier", agent, rank), ("place", place)
        moves.append(arc[::-1] if entry in held else arc)
        last_tier[agent] = rank
    free = pairs.loads("left") < market.left.capacity
    gains: list[tuple[_Node, _Node]] = []
    for agent, last in last_tier.items():
        gains += [(("tier", agent, rank + 1), ("tier", agent, rank)) for rank in range(last)]
        if free[agent]:
            gains.append((_POOL, ("tier", agent, last)))
    return moves, gains


def _spare_places(market: OneSided, pairs: Pairs) -> Iterator[tuple[_Node, _Node]]:
    """Yield an arc towards the pool wherever a load may rise, and from it wherever one may fall."""
    groups = market.groups
    right = market.right
    above = [("group", group) if group >= 0 else _POOL for group in groups.of.tolist()]
    for kind, limits, loads, parents in (
        ("place", right, pairs.loads("right"), above),
        ("group", groups, groups.loads(pairs.second), [_POOL] * len(groups.names)),
    ):
        for number in np.flatnonzero(loads < limits.capacity).tolist():
            yield (kind, number), parents[number]
        for number in np.flatnonzero(loads > limits.minimum).tolist():
            yield parents[number], (kind, number)
