import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

import matchproof as mp
from matchproof_stochastic_matching import StochasticGraph, oracle, prices
from matchproof_stochastic_matching.heaviest import heaviest_matching

PATH = StochasticGraph.of([("a", "b", 0.5), ("b", "c", 0.6), ("c", "d", 0.5)], patience=1)


def drawn(seed, edges=6, patience=(1, 1, 2, 3, None), chances=(0.05, 0.3, 0.5, "2/3", 0.9, 1)):
    rng = random.Random(seed)
    pairs = rng.sample(list(itertools.combinations("abcdef", 2)), edges)
    limits = {name: rng.choice(patience) for name in "abcdef"}
    return StochasticGraph.of([(*pair, rng.choice(chances)) for pair in pairs], limits)


def solved(graph, solver, seed=1, **options):
    result = mp.solve(graph, f"{solver}-probing", seed=seed, **options)
    assert result, result.refuted
    return result


def exact(graph, solver, **options):
    result = solved(graph, solver, **options)
    assert set(result.verdicts.values()) == {"verified"}
    return Fraction(result.details["expectation"]["exact"])


def test_a_path_on_which_greedy_takes_the_wrong_edge():
    assert solved(PATH, "greedy").details["next_probes"] == [["b", "c"]]
    assert exact(PATH, "greedy") == Fraction(3, 5)
    assert exact(PATH, "optimal") == exact(PATH, "round", rounds=1) == 1
    assert exact(PATH, "round", rounds=1, cap=1) == Fraction(3, 5)
    assert solved(PATH, "greedy").details["bound"] == 1


@pytest.mark.parametrize("seed", range(25))
def test_greedy_expects_half_the_optimum_which_is_within_the_bound(seed):
    graph = drawn(seed)
    best = oracle.optimum(graph)
    assert (
        exact(graph, "optimal") == best <= Fraction(str(solved(graph, "greedy").details["bound"]))
    )
    assert best / 2 <= exact(graph, "greedy") <= best


def test_greedy_can_come_as_near_half_as_one_likes():
    graph = StochasticGraph.of([("a", "b", 0.999), ("b", "c", 1), ("c", "d", 0.999)])
    assert exact(graph, "optimal") > Fraction(1998, 1000) * exact(graph, "greedy") - Fraction(
        1, 10**6
    )


@pytest.mark.parametrize("seed", range(18))
def test_theorems_4_1_and_4_2(seed):
    limits = {"rounds": 1 + seed % 3, "cap": [None, 1, 2][seed // 3 % 3]}
    for graph, ratio in ((drawn(seed, patience=[None]), 4), (drawn(seed, chances=[0.3]), 6)):
        best = oracle.optimum(graph, **limits)
        assert exact(graph, "optimal", **limits) == best
        assert best / ratio <= exact(graph, "round", **limits) <= best


def example_4_1(n):
    small = Fraction(1, n**3)
    edges = [("a1", f"b{j}", small) for j in range(1, n + 1)]
    edges += [(f"a{i}", "b1", small) for i in range(2, n + 1)]
    edges += [(f"a{i}", f"b{i}", small / (n - 2)) for i in range(2, n + 1)]
    patience = {f"{side}{i}": 1 if i > 1 else None for side in "ab" for i in range(1, n + 1)}
    return StochasticGraph.of(edges, patience), small


@pytest.mark.parametrize(("n", "rounds"), [(4, 3), (6, 4), (7, 5)])
def test_example_4_1(n, rounds):
    graph, small = example_4_1(n)
    assert exact(graph, "round", rounds=1) == 3 * small
    assert exact(graph, "round", rounds=rounds) == 3 * small + small * (1 - small) ** 2 < 4 * small
    spread = 2 * (1 - (1 - small) ** rounds)
    assert spread >= 2 * rounds * small - 2 * math.comb(rounds, 2) * small**2
    assert exact(graph, "round", rounds=rounds, classes=True, seed=2) >= spread
    if n == 4:
        assert exact(graph, "optimal", rounds=rounds) >= spread


def test_the_class_with_most_to_give_is_chosen_and_can_be_kept():
    graph = StochasticGraph.of([("x", "y", 0.8), *((f"a{i}", f"b{i}", 0.2) for i in range(12))])
    result = solved(graph, "round", classes=True)
    assert result.details["class"] == {"number": 3, "above": "1/10", "at_most": "1/5"}
    assert result.details["expectation"] == {"exact": "12/5"}
    assert exact(graph, "round", only_class=1) == Fraction(4, 5)
    later = graph.after([("x", "y", False), *((f"a{i}", f"b{i}", False) for i in range(11))])
    assert solved(later, "round", only_class=3).details["next_probes"] == [["a11", "b11"]]


@pytest.mark.parametrize("most", [1, 3, 1000])
def test_a_capped_matching_is_the_heaviest_even_with_ties(most):
    rng = random.Random(most)
    for _ in range(60):
        pairs = rng.sample(list(itertools.combinations(range(9), 2)), rng.randint(1, 12))
        edges, cap = [(*pair, rng.randint(1, most)) for pair in pairs], rng.randint(1, 4)
        rivals = [
            each
            for size in range(cap + 1)
            for each in itertools.combinations(edges, size)
            if len({end for edge in each for end in edge[:2]}) == 2 * size
        ]
        found = heaviest_matching(edges, cap)
        assert found in map(set, rivals)
        assert sum(e[2] for e in found) == max(sum(e[2] for e in each) for each in rivals)


@pytest.mark.parametrize("solver", ["greedy", "round", "optimal"])
def test_feeding_outcomes_back_follows_the_policy(solver):
    def value(graph, rounds):
        options = {"rounds": rounds} if solver == "round" else {}
        probes = solved(graph, solver, **options).details["next_probes"]
        total = Fraction(0 if probes else len(graph.settled))
        for outcomes in itertools.product([True, False], repeat=len(probes)) if probes else ():
            after = graph.after((*pair, won) for pair, won in zip(probes, outcomes, strict=True))
            odds = math.prod(Fraction(2 if won else 3, 5) for won in outcomes)
            total += odds * value(after, rounds - 1)
        return total

    graph = drawn(3, edges=8, patience=[2], chances=[0.4])
    assert value(graph, 3) == exact(graph, solver)


def test_the_order_of_a_file_changes_nothing():
    body = mp.to_json(mp.generate("stochastic-matching", agents=30, low=0.5, high=0.5, seed=1))
    turned = body | {
        "edges": [[other, one, p] for one, other, p in reversed(body["edges"])],
        "patience": dict(reversed(body["patience"].items())),
    }
    for solver in ("greedy", "round"):
        one, other = (solved(mp.from_json(each), solver, samples=10) for each in (body, turned))
        assert one.to_json() == other.to_json()


@pytest.mark.parametrize("solver", ["greedy", "round"])
@pytest.mark.parametrize("chances", [(0.2, 0.5, 0.7), (0.001, 0.004)])
def test_the_interval_covers_the_exact_value(solver, chances):
    graph = drawn(5, edges=9, chances=chances)
    truth = float(exact(graph, solver))
    results = [solved(graph, solver, seed, samples=60) for seed in range(30)]
    intervals = [each.details["expectation"]["interval"] for each in results]
    assert sum(low <= truth <= high for low, high in intervals) >= 27
    assert max(high - low for low, high in intervals) < 0.6
    assert np.mean([each.details["expected_size"] for each in results]) == pytest.approx(
        truth, abs=0.06
    )
    assert results[0].verdicts["expected-size"] == "unproven"


@pytest.mark.parametrize("solver", ["greedy", "round"])
def test_out_of_time_it_gives_a_run_and_what_is_certain(solver):
    result = solved(drawn(1), solver, samples=10**6, time_limit=1e-9)
    assert result.solver["cut_short"]
    assert result.details["expectation"]["samples"] == 1
    assert result.details["expectation"]["interval"] == [0, result.details["bound"]]


@pytest.mark.parametrize("limits", [{"rounds": None, "cap": None}, {"rounds": 2, "cap": 4}])
def test_the_prices_of_large_graphs_come_near_the_optimal_ones(limits, monkeypatch):
    graph = mp.generate("stochastic-matching", agents=30, patience=2, high=0.6, seed=1)
    best = prices.upper_bound(graph, limits)["bound"]
    monkeypatch.setattr(prices, "MOST_FOR_HIGHS", 0)
    monkeypatch.setattr(prices, "_MOST_STEPS", 150)
    assert best - 1e-6 <= prices.upper_bound(graph, limits)["bound"] <= 1.01 * best


@pytest.mark.parametrize(
    ("chance", "bound"),
    [("1/3", 0.333333334), ("2/3", 0.666666667), (0.7, 0.7), (0.999999998001, 0.999999999)],
)
def test_the_bound_rounds_up_to_a_billionth(chance, bound):
    assert solved(StochasticGraph.of([("a", "b", chance)]), "greedy").details["bound"] == bound


def test_parts_are_solved_alone():
    triangles = [(f"{a}{i}", f"{b}{i}", 0.5) for i in range(20) for a, b in ("ab", "bc", "ac")]
    result = mp.solve(StochasticGraph.of(triangles), seed=1)
    assert result.verdicts["optimal-policy"] == "verified"
    assert result.details["expectation"] == {"exact": "35/2"}


@pytest.mark.parametrize(
    ("length", "solver", "options", "message"),
    [
        (16, "optimal", {}, "16 of its open edges are connected, and the limit is 15.*greedy"),
        (61, "optimal", {}, "61 open edges, and the limit is 60"),
        (11, "optimal", {"rounds": 2}, "the limit with rounds is 10. Use round-probing"),
        (5000, "round", {}, "5,001 of its agents have open edges, and the limit is 5,000"),
    ],
)
def test_past_a_limit_it_refuses(length, solver, options, message):
    graph = StochasticGraph.of((at, at + 1, 0.5) for at in range(length))
    with pytest.raises(mp.InputError, match=message):
        solved(graph, solver, **options)


@pytest.mark.parametrize(("agents", "edges"), [(0, 0), (1, 0), (6, 15), (7, 21), (50, 300)])
def test_the_generator_gives_the_edges_asked_for(agents, edges):
    graph = mp.generate("stochastic-matching", agents=agents, edges=edges, low=0.2, seed=1)
    assert (len(graph.agents), len(graph.open_edges)) == (agents, edges)
    assert (graph.probability >= 0.2).all()


def test_explanations_tell_fact_from_simulation():
    edges = [("a", "b", 0.5), ("c", "d", 0.5), ("d", "e", 1), ("e", "f", 0.25), ("a", "g", 0.5)]
    graph = StochasticGraph.of(edges, dict.fromkeys("abdefg", 2) | {"c": 1})
    result = solved(graph.after([("a", "b", True), ("c", "d", False)]), "greedy")
    assert result.explanation("a") == ["a is matched with b: their probe succeeded."]
    assert result.explanation("c")[0] == "c stays unmatched, having no patience left."
    assert result.explanation("g") == ["g stays unmatched: nobody with a chance is left to probe."]
    assert result.explanation("d")[:4] == [
        "d is probed next, with e (chance 100%).",
        "So far, probes with c have failed.",
        "d has patience for 1 more probe.",
        "In one simulated run, d is matched with e.",
    ]
    assert result.explanation("f")[-1] == "e (chance 25%): not probed, as e is matched with d."
