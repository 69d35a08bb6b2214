"""The paper's preference model, as arrays. Roommates and partnerships both become one."""

from typing import NamedTuple

from matchproof.problems import Flags, Ints


class Graph(NamedTuple):
    """A multigraph with forbidden edges, and a partial order on the edges at each agent.

    An *entry* is one end of an edge. One entry is better than another of the same agent if its
    rank is lower and, where the agent has a table, the table says so too. Every array is
    read-only, which lets one compiled kernel serve all graphs.

    Attributes:
        start: Where each agent's entries begin, and where the last agent's end.
        owner: For each entry, its agent.
        mirror: For each entry, the other end of its edge.
        rank: For each entry, the length of the longest chain above it. Lists are in this order.
        allowed: For each entry, whether its edge may be matched.
        table_start: Where each agent's table begins, or -1 if its ranks say everything.
        tables: Square tables, row by row, of whether the row's entry is better than the column's.
    """

    start: Ints
    owner: Ints
    mirror: Ints
    rank: Ints
    allowed: Flags
    table_start: Ints
    tables: Flags


def entries_of(graph: Graph, agent: int) -> slice:
    """Return an agent's entries."""
    return slice(graph.start[agent], graph.start[agent + 1])
