"""How large a graph the dynamic program takes on. Its checker keeps to the same figures."""

from matchproof_stochastic_matching.model import StochasticGraph

MOST_EDGES = 60
MOST_CONNECTED = 15
MOST_IN_ROUNDS = 10


def connected_parts(graph: StochasticGraph) -> list[list[int]]:
    """Group the open edges of a small graph by the agents that connect them."""
    parts: list[tuple[set[int], list[int]]] = []
    for edge in graph.open_edges.tolist():
        agents, edges = {int(graph.first[edge]), int(graph.second[edge])}, [edge]
        for part in [part for part in parts if part[0] & agents]:
            parts.remove(part)
            agents, edges = agents | part[0], edges + part[1]
        parts.append((agents, sorted(edges)))
    return sorted(edges for _, edges in parts)


def excess(graph: StochasticGraph, rounds: int | None = None) -> str | None:
    """Say how a graph is too large, if it is."""
    edges = len(graph.open_edges)
    if rounds is not None and edges > MOST_IN_ROUNDS:
        return f"it has {edges:,} open edges, and the limit with rounds is {MOST_IN_ROUNDS}"
    if edges > MOST_EDGES:
        return f"it has {edges:,} open edges, and the limit is {MOST_EDGES}"
    if (largest := max(map(len, connected_parts(graph)), default=0)) > MOST_CONNECTED:
        return f"{largest} of its open edges are connected, and the limit is {MOST_CONNECTED}"
    return None
