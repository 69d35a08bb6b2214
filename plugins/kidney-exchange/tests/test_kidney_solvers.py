import itertools
import random
import time
from fractions import Fraction

import highspy
import networkx as nx
import pytest

import matchproof as mp
from matchproof_kidney_exchange import column_generation, pricing, to_roommates


def drawn(seed, size, **options):
    return mp.generate("kidney-exchange", seed=seed, pairs=size, **options)


def pairs(**suits):
    donors = {name: {"for": name, "suits": list(row)} for name, row in suits.items()}
    return mp.from_json({"problem": "kidney-exchange", "recipients": list(suits), "donors": donors})


def graph_of(pool):
    graph = nx.DiGraph()
    graph.add_nodes_from(pool.vertices)
    for name, donor in mp.to_json(pool)["donors"].items():
        for other in donor["suits"]:
            score = donor["suits"][other] if "scores" in pool.traits else 1
            graph.add_edge(donor.get("for", name), other, score=score)
    return graph


def by_full_enumeration(pool, max_cycle, max_chain):
    """Return the most transplants and then the best score, from a column for every exchange."""
    graph = graph_of(pool)
    paths = [[name] for name in pool.non_directed]
    for path in paths:
        if len(path) <= max_chain:
            paths += [[*path, name] for name in graph[path[-1]] if name not in path]
    paths += [[*cycle, cycle[0]] for cycle in nx.simple_cycles(graph, max_cycle)]
    worth = [10_000 * (len(path) - 1) + nx.path_weight(graph, path, "score") for path in paths]
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    chosen = [model.addBinary(obj=-each) for each in worth]
    for name in graph:
        holding = [each for each, path in zip(chosen, paths, strict=True) if name in path]
        if holding:
            model.addConstr(model.qsum(holding) <= 1)
    model.run()
    return divmod(round(-model.getObjectiveValue()), 10_000)


@pytest.mark.parametrize("dives", [True, False])
@pytest.mark.parametrize("seed", range(9))
def test_it_agrees_with_a_column_for_every_exchange(seed, dives, monkeypatch):
    if not dives:  # Branching alone, from the weakest prices, must be exact too.
        monkeypatch.setattr(column_generation.Search, "_dive", lambda self, relaxation: None)
    rates = {"pra": [0.85], "pra_shares": [1], "blood_groups": [1, 0, 0, 0]}
    pool = drawn(seed, 22, non_directed=seed % 2, scores=30, **rates)
    lengths = {"max_cycle": 2 + seed % 3, "max_chain": 4}
    result = mp.solve(pool, seed=1, **lengths)
    found = result.details["transplants"], result.details["score"]
    assert found == by_full_enumeration(pool, **lengths)
    assert not result.refuted
    assert not result.solver.get("cut_short")


def test_a_gap_is_unproven_and_gives_the_bound():
    result = mp.solve(pairs(a="bc", b="ac", c="ab"), seed=1, max_cycle=2)
    (finding,) = (each for each in result.certificate if each.claim == "maximum-transplants")
    assert (result.details["transplants"], finding.verdict, finding.bound) == (2, "unproven", 3)


def test_too_many_exchanges_to_list_is_cut_short(monkeypatch):
    monkeypatch.setattr(pricing, "MOST_LISTED", 1)
    with pytest.warns(mp.InputWarning, match="stopped early"):
        result = mp.solve(pairs(a="bc", b="ac", c="ab"), seed=1, max_cycle=2)
    assert result.solver["cut_short"]
    assert result.details["transplants"] == 2


def test_out_of_time_it_still_gives_a_checked_bound(monkeypatch):
    pool = drawn(1, 40, non_directed=2)
    optimum = mp.solve(pool, seed=1).details["transplants"]
    monkeypatch.setattr(time, "monotonic", itertools.count(step=10).__next__)
    result = mp.solve(pool, seed=1, time_limit=1)
    (finding,) = (each for each in result.certificate if each.claim == "maximum-transplants")
    assert result.solver["cut_short"]
    assert finding.verdict == "unproven"
    assert finding.bound >= optimum


@pytest.mark.parametrize(
    ("max_cycle", "max_chain", "groups"),
    [(3, 3, ["ab", "c", "zd"]), (2, 0, ["ab", "c"]), (1, 1, ["c", "zd"]), (0, 0, [])],
)
def test_a_search_stopped_at_once_still_has_a_plan(monkeypatch, max_cycle, max_chain, groups):
    body = mp.to_json(pairs(a="b", b="a", c="c", d=""))
    body["donors"]["z"] = {"suits": ["d"]}
    monkeypatch.setattr(time, "monotonic", itertools.count(step=10).__next__)
    result = mp.solve(
        mp.from_json(body), seed=1, time_limit=1, max_cycle=max_cycle, max_chain=max_chain
    )
    assert result.matching.groups() == list(map(tuple, groups))


def test_the_order_of_objectives_decides():
    pool = pairs(a="b", b="ac", c="a")
    most = mp.solve(pool, seed=1, objective="transplants,back-arcs,expected")
    assert most.matching.groups() == [("a", "b", "c")]
    assert most.details["back_arcs"] == 1
    assert Fraction(most.details["expected"]) == 3 * Fraction(7, 10) ** 3
    assert mp.solve(pool, seed=1, objective="expected", failure="0.5").matching.groups() == [
        ("a", "b")
    ]
    assert mp.solve(pool, seed=1, objective="short-cycles,transplants").matching.groups() == [
        ("a", "b")
    ]


def test_the_longest_limits_and_finest_failure_stay_exact():
    pool = drawn(2, 8, non_directed=2)
    result = mp.solve(
        pool, seed=1, objective="expected", max_cycle=12, max_chain=50, failure="0.123"
    )
    assert not result.refuted
    assert 0 < Fraction(result.details["expected"]) < result.details["transplants"]


@pytest.mark.parametrize(
    ("solver", "options", "words"),
    [
        ("kidney-exchange", {"objective": "score,score"}, "none twice"),
        ("kidney-exchange", {"objective": []}, "at least one"),
        ("kidney-exchange", {"failure": "0.12345"}, "three decimals"),
        ("kidney-exchange", {"max_chain": 51}, "at most 50"),
        ("pairwise-priority", {"order": "a,a"}, "twice"),
        ("pairwise-priority", {"order": "z"}, "option order: 'z' is not a known name"),
    ],
)
def test_bad_options(solver, options, words):
    with pytest.raises(mp.InputError, match=words):
        mp.solve(pairs(a="b", b="a"), solver, seed=1, **options)


@pytest.mark.parametrize("seed", range(12))
def test_priority_is_a_heaviest_matching_under_halving_weights(seed):
    pool = drawn(seed, 40, pra=[0.6, 0.85], pra_shares=[1, 2], blood_groups=[1, 0, 0, 0])
    order = random.Random(seed).sample(list(pool.recipients), 40)
    weight = {name: 2 ** (40 - at) for at, name in enumerate(order)}
    arcs, graph = graph_of(pool), nx.Graph()
    mutual = [(a, b) for a, b in arcs.edges if arcs.has_edge(b, a)]
    graph.add_weighted_edges_from((a, b, weight[a] + weight[b]) for a, b in mutual)
    result = mp.solve(pool, "pairwise-priority", seed=1, order=order)
    assert set(result.details["donors"]) == set().union(*nx.max_weight_matching(graph))
    assert result.verdicts["priority-matching"] == "verified"


def test_the_most_sensitised_come_first():
    data = mp.to_json(pairs(a="bc", b="a", c="a"))
    data["recipients"] = {"a": {"pra": 0.1}, "b": {"pra": 0.2}, "c": {"pra": 0.9}}
    pool = mp.from_json(data)
    assert mp.solve(pool, "pairwise-priority", seed=1).matching.groups() == [("a", "c")]
    assert mp.solve(pool, "pairwise-priority", seed=1, order="b").matching.groups() == [("a", "b")]


def test_failed_crossmatches_leave_a_roommates_instance():
    pool = pairs(a="bc", b="ade", c="ad", d="bc", e="bf", f="e")
    market = to_roommates(pool, [["a", "b"], ["c", "d"], ["e", "f"]], [("a", "b"), ("d", "c")])
    data = mp.to_json(market)
    assert data["initial"] == [["e", "f"]]
    assert data["agents"] == {
        "a": ["c"],
        "b": ["d", "e"],
        "c": ["a"],
        "d": ["b"],
        "e": ["f", "b"],
        "f": ["e"],
    }
    with pytest.raises(mp.InputError, match="never suited"):
        to_roommates(pool, [], [("a", "f")])
    with pytest.raises(mp.InputError, match="no two-way exchange"):
        to_roommates(pool, [["a", "b", "d", "c"]])


def test_generated_arcs_keep_to_blood_groups():
    pool = drawn(5, 60, non_directed=3)
    assert mp.digest(pool) == mp.digest(drawn(5, 60, non_directed=3)) != mp.digest(drawn(6, 60))
    assert pool.traits == {"non-directed"}
    seen = {
        (donor["blood_group"], pool.recipient_facts[name]["blood_group"])
        for donor in mp.to_json(pool)["donors"].values()
        for name in donor["suits"]
    }
    assert ("O", "A") in seen
    assert all(has in ("O", needs) or needs == "AB" for has, needs in seen)
    with pytest.raises(mp.InputError, match="no pair is incompatible"):
        drawn(1, 5, pra=[0], pra_shares=[1], blood_groups=[1, 0, 0, 0])
