"""The solver's graphs: of an instance, and of that instance with its ties in a drawn order."""

import numpy as np

from matchproof.problems import Ints, Market
from matchproof_super_stable.graph import Graph


def graph_of(market: Market) -> Graph:
    """Convert roommates."""
    agents, _ = market.ends
    lists, forbidden = agents.lists, market.given_pairs.get("forbidden")
    allowed = np.ones(len(agents.mirror), np.bool_)
    if forbidden:
        allowed = ~forbidden.holds(lists.owner, lists.choice)
    start, owner, mirror, rank = lists.start, lists.owner, agents.mirror, lists.rank
    no_table = np.full(len(start) - 1, -1, np.int32)
    return _frozen(Graph(start, owner, mirror, rank, allowed, no_table, np.zeros(0, np.bool_)))


def with_ties_in(graph: Graph, order: Ints) -> tuple[Graph, Ints]:
    """Sort entries of equal rank by the place of their other agent in an order of the agents.

    Return the new graph, and the old entry behind each new one.
    """
    level = np.flatnonzero((graph.rank[1:] == graph.rank[:-1]) & (np.diff(graph.owner) == 0))
    source = np.arange(len(graph.owner), dtype=np.int32)
    if not len(level):
        return graph, source
    is_tied = np.zeros(len(source), np.bool_)
    is_tied[level] = is_tied[level + 1] = True
    tied = np.flatnonzero(is_tied)
    tie = (graph.start[graph.owner[tied]] + graph.rank[tied]).astype(np.int64)
    lot = np.argsort(order)[graph.owner[graph.mirror[tied]]]
    moved = source.copy()
    source[tied] = tied[np.argsort(tie * len(order) + lot)]
    moved[source[tied]] = tied

    tables = graph.tables.copy()
    for agent in np.flatnonzero(graph.table_start >= 0):
        own = source[graph.start[agent] : graph.start[agent + 1]] - graph.start[agent]
        table = tables[graph.table_start[agent] :][: len(own) ** 2].reshape(len(own), -1)
        table[:] = table[own][:, own]
    mirror, allowed = moved[graph.mirror[source]], graph.allowed[source]
    return _frozen(graph._replace(mirror=mirror, allowed=allowed, tables=tables)), source


def _frozen(graph: Graph) -> Graph:
    for array in graph:
        array.flags.writeable = False
    return graph
