"""A best circulation: its potentials by name, and whether any other is as good."""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Network
from matchproof_graphs.flows import Amounts


class BestFlow(NamedTuple):
    """A circulation that is cheapest under several costs in turn.

    Attributes:
        network: The arcs.
        flow: What each carries.
        potentials: For each cost, a potential for each node.
        free: The arcs whose reduced costs are all 0. The best circulations are those that differ
            from this one on no other arc.
    """

    network: Network
    flow: Amounts
    potentials: list[Amounts]
    free: Amounts

    def named_potentials(self) -> list[dict[str, dict[str, int]]]:
        """Write each cost's potentials by role, in order of name, leaving out zeros and the hub."""
        written: list[dict[str, dict[str, int]]] = [{} for _ in self.potentials]
        first_node = 1
        for role, names in self.network.roles.items():
            for stage, potential in zip(written, self.potentials, strict=True):
                own = potential[first_node : first_node + len(names)]
                if own.any():
                    at = names.alphabetical[own[names.alphabetical] != 0]
                    stage[role] = dict(zip(names.at(at), own[at].tolist(), strict=True))
            first_node += len(names)
        return written

    def is_unique(self) -> bool:
        """Say whether no other circulation is as good: no unit can go round a cycle of free arcs.

        The arcs whose flow may both rise and fall must form a forest. With each tree shrunk to a
        node, the rest, each pointing the way that a unit can go, must form no cycle.
        """
        network, free = self.network, self.free
        may_rise = self.flow[free] < network.most[free]
        may_fall = self.flow[free] > network.least[free]
        tail = np.where(may_rise, network.tail[free], network.head[free])
        head = np.where(may_rise, network.head[free], network.tail[free])
        both = may_rise & may_fall
        tree = _trees(network.nodes, tail[both], head[both])
        if np.count_nonzero(both) > network.nodes - len(np.unique(tree)):
            return False
        return _is_acyclic(network.nodes, tree[tail[~both]], tree[head[~both]])


@mp.kernel
def _trees(nodes: int, one: Amounts, other: Amounts) -> Amounts:
    """Label each node with one member of its connected component."""
    parent = np.arange(nodes)
    for edge in range(len(one)):
        parent[_root(parent, one[edge])] = _root(parent, other[edge])
    for node in range(nodes):
        parent[node] = _root(parent, node)
    return parent


@mp.kernel
def _root(parent: Amounts, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@mp.kernel
def _is_acyclic(nodes: int, tail: Amounts, head: Amounts) -> bool:
    """Remove nodes that no arc enters, for as long as there are any. Say whether all went."""
    first_arc, next_arc = np.full(nodes, -1), np.empty(len(tail), np.int64)
    entering = np.zeros(nodes, np.int64)
    for arc in range(len(tail)):
        next_arc[arc], first_arc[tail[arc]] = first_arc[tail[arc]], arc
        entering[head[arc]] += 1
    sources = [node for node in range(nodes) if entering[node] == 0]
    while len(sources):
        arc = first_arc[sources.pop()]
        while arc >= 0:
            entering[head[arc]] -= 1
            if entering[head[arc]] == 0:
                sources.append(int(head[arc]))
            arc = next_arc[arc]
    return not entering.any()
