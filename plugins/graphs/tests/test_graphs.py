import itertools
import random

import networkx as nx
import numpy as np
import pytest

import matchproof as mp
from matchproof.problems import Names, Network
from matchproof_graphs import (
    DEFICIENT,
    OVERDEMANDED,
    best_flow,
    bipartite_matching,
    maximum_flow,
    maximum_matching,
    min_cost_flow,
)


def largest(graph):
    return len(nx.max_weight_matching(graph, maxcardinality=True))


@pytest.mark.parametrize("mode", ["interpreted", "compiled"])
def test_maximum_matching_and_its_decomposition(mode):
    rng = random.Random(0)
    for trial in range(300):
        size = rng.randint(0, 12 if trial % 3 else 60)
        graph = nx.gnm_random_graph(size, rng.randint(0, 2 * size), seed=trial)
        start = np.cumsum([0, *(graph.degree(each) for each in graph)], dtype=np.int32)
        neighbour = np.array([other for each in graph for other in graph[each]], np.int32)
        with mp.kernel_mode(mode):
            mate, kind = maximum_matching(start, neighbour)
        pairs = {(one, other) for one, other in enumerate(mate.tolist()) if one < other}
        assert nx.is_matching(graph, pairs)
        assert 2 * len(pairs) == np.count_nonzero(mate >= 0)
        barrier = set(np.flatnonzero(kind == OVERDEMANDED).tolist())
        parts = nx.connected_components(graph.subgraph(set(graph) - barrier))
        assert 2 * len(pairs) == size + len(barrier) - sum(len(part) % 2 for part in parts)
        if size <= 12:
            missable = [largest(graph.subgraph(set(graph) - {v})) == len(pairs) for v in graph]
            assert (kind == DEFICIENT).tolist() == missable


def test_bipartite_matching_meets_its_cover():
    rng = np.random.default_rng(0)
    for _ in range(200):
        lefts, rights = rng.integers(0, 6, 2)
        left, right = np.nonzero(rng.random((lefts, rights)) < 0.5)
        left_places, right_places = rng.integers(0, 3, lefts), rng.integers(0, 4, rights)
        found = bipartite_matching(left, right, left_places, right_places)
        assert (np.bincount(left[found.chosen], minlength=lefts) <= left_places).all()
        assert (np.bincount(right[found.chosen], minlength=rights) <= right_places).all()
        loose = ~found.left_cover[left] & ~found.right_cover[right]
        cover = left_places[found.left_cover].sum() + right_places[found.right_cover].sum()
        assert found.chosen.sum() == cover + loose.sum()


def test_a_source_with_no_arcs_is_its_own_cut():
    found = maximum_flow(4, [0], [1], [5], source=2, sink=3)
    assert (found.value, found.source_side.tolist()) == (0, [False, False, True, False])


@pytest.mark.parametrize("mode", ["interpreted", "compiled"])
def test_potentials_prove_the_cheapest_flow(mode):
    rng, solved = np.random.default_rng(0), 0
    for _ in range(200):
        tail, head = np.nonzero((rng.random((6, 6)) < 0.5) & ~np.eye(6, dtype=bool))
        room, cost = rng.integers(0, 4, len(tail)), rng.integers(-3, 9, len(tail))
        supply = np.array([2, 1, 0, 0, -1, -2])
        with mp.kernel_mode(mode):
            found = min_cost_flow(tail, head, room, cost, supply)
        if found is not None:
            solved += 1
            net = np.bincount(tail, found.flow, 6) - np.bincount(head, found.flow, 6)
            reduced = cost + found.potential[tail] - found.potential[head]
            assert (net == supply).all()
            assert (reduced[found.flow < room] >= 0).all()
            assert (reduced[found.flow > 0] <= 0).all()
    assert 20 < solved < 200


@pytest.mark.parametrize("mode", ["interpreted", "compiled"])
def test_a_best_flow_knows_whether_it_is_the_only_one(mode):
    rng, answers = np.random.default_rng(0), []
    for _ in range(200):
        tail = rng.integers(0, 4, 6)
        head, least = (tail + rng.integers(1, 4, 6)) % 4, (rng.random(6) < 0.2).astype(int)
        most, costs = least + rng.integers(0, 4, 6), rng.integers(-1, 2, (2, 6))
        costs *= rng.random((2, 6)) < 0.3
        flows = np.array(list(itertools.product(*map(range, least, most + 1))))
        balance = np.eye(4, dtype=int)[tail] - np.eye(4, dtype=int)[head]
        totals = (flows[~(flows @ balance).any(axis=1)] @ costs.T).tolist()
        network = Network.of({"nodes": Names("cba")}, (tail, head, least, most))
        with mp.kernel_mode(mode):
            if (found := best_flow(network, costs)) is None:
                assert not totals
                continue
            answers.append(found.is_unique())
        assert (costs @ found.flow).tolist() == min(totals)
        assert answers[-1] == (totals.count(min(totals)) == 1)
        assert found.named_potentials() == list(map(network.named, found.potentials))
    assert min(answers.count(True), answers.count(False)) > 10
