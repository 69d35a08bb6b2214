"""The circulation that is cheapest under one cost, then among those under a second, and so on.

Folding k costs into one takes weights of about n^k, which overflow. Here each cost is a
minimum-cost flow of its own. Its potentials pin every arc whose reduced cost is not 0, which leaves
exactly the cheapest circulations, and a smaller network, to the next. No number grows.
"""

from collections.abc import Iterable

import numpy as np

from matchproof.problems import Flags, Network
from matchproof_graphs.flows import Amounts, maximum_flow, min_cost_flow
from matchproof_graphs.optima import BestFlow


def lexicographic_flow(
    network: Network, costs: Iterable[Amounts], start: Amounts | None = None
) -> tuple[Amounts, list[Amounts]] | None:
    """Do as `best_flow`, returning just the circulation and each cost's potentials."""
    best = best_flow(network, costs, start)
    return None if best is None else (best.flow, best.potentials)


def best_flow(
    network: Network, costs: Iterable[Amounts], start: Amounts | None = None
) -> BestFlow | None:
    """Return a best circulation, or None if there is no circulation.

    Args:
        network: The arcs.
        costs: At least one array of a cost for each arc, the most important first.
        start: A feasible circulation. It is kept for as long as it is as good as any, and a cost
            that it avoids altogether takes no flow computation.
    """
    flow = network.least.copy() if start is None else start.copy()
    free, feasible = np.flatnonzero(network.least < network.most), start is not None
    potentials, zero = [], np.zeros(network.nodes, np.int64)
    supply = _surplus(network, network.least)
    for every_cost in costs:
        cost, least, most = (
            every_cost[free].astype(np.int64),
            network.least[free],
            network.most[free],
        )
        tail, head, potential = network.tail[free], network.head[free], zero
        if not feasible or np.any((flow[free] != np.where(cost < 0, most, least)) & (cost != 0)):
            found = min_cost_flow(tail, head, most - least, cost, supply)
            if found is None:
                return None
            potential = np.zeros_like(zero)
            for ends in (tail, head):
                potential[ends] = found.potential[ends] - found.potential[0]
            cost = cost + potential[tail] - potential[head]
            if not feasible or np.any((flow[free] != least + found.flow) & (cost != 0)):
                flow[free], feasible = least + found.flow, True
        potentials.append(potential)
        full = cost < 0
        np.add.at(supply, head[full], (most - least)[full])
        np.subtract.at(supply, tail[full], (most - least)[full])
        free = free[cost == 0]
    return BestFlow(network, flow, potentials, free)


def bottleneck(network: Network) -> tuple[Flags, bool]:
    """Say why a network has no circulation, by Hoffman's condition.

    Returns:
        Nodes, never the hub, and whether they must send out more than they can take in. If not,
        they must take in more than they can send out.
    """
    surplus, room = _surplus(network, network.least), network.most - network.least
    starved = _stranded(network.head, network.tail, room, -surplus)
    if starved[0]:
        return _stranded(network.tail, network.head, room, surplus), False
    return starved, True


def _surplus(network: Network, flow: Amounts) -> Amounts:
    surplus, used = np.zeros(network.nodes, np.int64), np.flatnonzero(flow)
    np.add.at(surplus, network.head[used], flow[used])
    np.subtract.at(surplus, network.tail[used], flow[used])
    return surplus


def _stranded(tail: Amounts, head: Amounts, room: Amounts, surplus: Amounts) -> Flags:
    """Flag the fewest nodes that hold all the surplus which cannot reach a deficit."""
    source, sink, nodes = len(surplus), len(surplus) + 1, np.arange(len(surplus))
    tails = np.concatenate([tail, np.where(surplus > 0, source, nodes)])
    heads = np.concatenate([head, np.where(surplus > 0, nodes, sink)])
    found = maximum_flow(sink + 1, tails, heads, np.append(room, abs(surplus)), source, sink)
    return found.source_side[:source]
