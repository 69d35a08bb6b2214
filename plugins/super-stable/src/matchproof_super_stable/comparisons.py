"""Which of an agent's entries is the better, for checkers and explanations. No solver uses it."""

import numpy as np

from matchproof.problems import Flags, Ints
from matchproof_super_stable.graph import Graph
from matchproof_super_stable.model import Formed


def are_better(graph: Graph, ones: Ints, others: Ints) -> Flags:
    """Compare entries, place by place, with others of the same agents."""
    agents = graph.owner[ones]
    flags: Flags = graph.rank[ones] < graph.rank[others]
    unsure = np.flatnonzero(flags & (graph.table_start[agents] >= 0))
    agents = agents[unsure]
    begin, end = graph.start[agents], graph.start[agents + 1]
    cells = (ones[unsure] - begin) * (end - begin) + others[unsure] - begin
    flags[unsure] = graph.tables[graph.table_start[agents] + cells]
    return flags


def outranked(formed: Formed) -> Flags:
    """Flag the entries whose agent has something strictly better."""
    graph, own = formed.instance.graph, formed.instance.ends[formed.numbers].ravel()
    held = np.full(len(formed.instance.agents), -1, np.int32)
    held[graph.owner[own]] = own
    entries = np.flatnonzero(held[graph.owner] >= 0).astype(np.int32)
    flags = np.zeros(len(graph.owner), np.bool_)
    flags[entries] = are_better(graph, held[graph.owner[entries]], entries)
    return flags
