"""To and from networkx graphs."""

import itertools
import numbers
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from matchproof._errors import InputError
from matchproof.problems._agents import Side
from matchproof.problems._dicts import attributes_of
from matchproof.wording import quote

if TYPE_CHECKING:
    import networkx as nx


def write_graph(sides: Mapping[str, Side], extras: dict[str, Any]) -> "nx.DiGraph[Any]":
    """Return the stated lists as arcs, and the rest as attributes of the graph."""
    import networkx as nx

    graph: nx.DiGraph[Any] = nx.DiGraph(**extras)
    nodes = [
        [name if len(sides) == 1 else (role, name) for name in side.names]
        for role, side in sides.items()
    ]
    for (role, side), own in zip(sides.items(), nodes, strict=True):
        amounts = zip(side.capacity.tolist(), side.minimum.tolist(), strict=True)
        for node, name, (capacity, minimum) in zip(own, side.names, amounts, strict=True):
            graph.add_node(node, role=role, name=name, capacity=capacity, minimum=minimum)
        for agent, node in enumerate(own if side.attributes else ()):
            graph.nodes[node]["attributes"] = attributes_of(side, agent)
    for side, own, others in zip(sides.values(), nodes, reversed(nodes), strict=True):
        lists = side.stated
        entries = zip(lists.owner.tolist(), lists.choice.tolist(), lists.rank.tolist(), strict=True)
        graph.add_edges_from((own[a], others[b], {"rank": rank + 1}) for a, b, rank in entries)
    return graph


def read_graph(graph: "nx.Graph[Any]", problem: str) -> dict[str, Any]:
    """Return the arguments that build the instance that a graph describes."""
    if graph.is_multigraph():
        raise InputError("a multigraph may rank one partner twice. Give a Graph or a DiGraph.")
    pool = problem == "roommates"
    role = {node: "agents" if pool else _role(node, data) for node, data in graph.nodes(data=True)}
    name = {node: str(data.get("name", node)) for node, data in graph.nodes(data=True)}
    body: dict[str, Any] = {"agents": {}} if pool else {"left": {}, "right": {}}
    for node, data in graph.nodes(data=True):
        if name[node] in body[role[node]]:
            raise InputError(f"two nodes are named {quote(name[node])}. Rename one.")
        if not pool and any(role[other] == role[node] for other in graph[node]):
            raise InputError(f"node {quote(node)} has an edge within its own side. Remove it.")
        usual: dict[str, Any] = {"capacity": 1, "minimum": 0, "attributes": {}}
        agent = {key: data[key] for key in usual if data.get(key, usual[key]) != usual[key]}
        silent = problem == "one-sided" and role[node] == "right" and not graph.is_directed()
        if graph[node] and not silent:
            level = {name[other]: _level(node, other, edge) for other, edge in graph[node].items()}
            tiers = itertools.groupby(sorted(level, key=level.__getitem__), level.__getitem__)
            agent["prefers"] = [list(tier) for _, tier in tiers]
        body[role[node]][name[node]] = agent
    extras = ["groups"] if problem == "one-sided" else ["forbidden", "initial"]
    if not pool:
        extras.append("rules")
    return body | {key: graph.graph[key] for key in extras if key in graph.graph}


def _role(node: Any, data: Mapping[str, Any]) -> str:
    role = data.get("role", data.get("bipartite"))
    if role not in ("left", "right", 0, 1):
        raise InputError(f"node {quote(node)} is on no side. Give it role='left' or role='right'.")
    return "left" if role in ("left", 0) else "right"


def _level(node: Any, other: Any, edge: Mapping[str, Any]) -> float:
    value = edge.get("rank", edge.get("weight"))
    if not isinstance(value, numbers.Real) or value != value:
        raise InputError(f"the edge {quote((node, other))} has no rank or weight. Give it one.")
    return round(float(value), 9) * (1 if "rank" in edge else -1)
