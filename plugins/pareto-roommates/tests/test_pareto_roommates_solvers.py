import itertools
import json
import subprocess
import sys

import networkx as nx
import pytest

import matchproof as mp
from matchproof.problems import blocking_pairs
from matchproof_pareto_roommates import k_blocking, min_blocking, minimum_rank, models, oracle
from matchproof_pareto_roommates.partitions import Table

SECTION_2 = {"1": ["4", "2"], "2": ["1"], "3": ["4"], "4": ["1", "3"]}
RING = {"a": list("bcd"), "b": list("cad"), "c": list("abd"), "d": list("abc")}
AT_ONCE = 1e-9


def copies(lists, times):
    return {
        f"{name}.{copy}": [f"{other}.{copy}" for other in row]
        for copy in range(times)
        for name, row in lists.items()
    }


def generated(agents, seed, **options):
    return mp.generate("roommates", agents=agents, seed=seed, **options)


def theorem_10(graph, size):
    """Reduce a maximal matching of that size in a cubic graph to one blocking pair a vertex."""
    port = {(v, u): f"w{v}.{at}" for v in graph for at, u in enumerate(graph[v])}
    across = {port[v, u]: port[u, v] for v, u in port}
    spare, lists = [f"h{at}" for at in range(len(graph) - 2 * size)], {}
    for v in graph:
        for at in range(3):
            lists[f"w{v}.{at}"] = [
                f"w{v}.{(at + 1) % 3}",
                f"w{v}.{(at + 2) % 3}",
                across[f"w{v}.{at}"],
            ]
        lists[f"w{v}.2"] += [f"w{u}.2" for u in graph[v] if f"w{u}.2" != across[f"w{v}.2"]] + spare
    lists |= {name: [f"w{v}.2" for v in graph] for name in spare}
    for name in list(lists):
        lists[name] += [f"{name}'", f"{name}''"]
        lists |= {f"{name}'": [f"{name}''", name], f"{name}''": [name, f"{name}'"]}
    return mp.Roommates(lists)


def theorem_12(elements, clauses):
    """Reduce an exact cover by triples to a small Pareto optimal matching."""
    lists = {f"w{x}": [f"x{x}"] for x in elements}
    for x in elements:
        lists[f"x{x}"] = [*(f"y{x}.{clause}" for clause in clauses if x in clause), f"w{x}"]
    for clause in clauses:
        lists[f"z{clause}"] = [f"y{x}.{clause}" for x in clause]
        lists |= {f"y{x}.{clause}": [f"x{x}", f"z{clause}"] for x in clause}
    return mp.Roommates(lists)


def test_the_order_decides_what_greedy_gives():
    market = mp.Roommates(SECTION_2)
    assert mp.solve(market, "greedy-pareto").matching.groups() == [("1", "4")]
    assert mp.solve(market, "greedy-pareto", order="2").matching.groups() == [
        ("1", "2"),
        ("3", "4"),
    ]
    draws = (mp.solve(market, "greedy-pareto", random=True, seed=seed) for seed in range(10))
    assert {len(result.matching) for result in draws} == {1, 2}


@pytest.mark.parametrize(("order", "words"), [("1,9", "'9' is not a known"), ("2,2", "twice")])
def test_a_bad_order_is_refused(order, words):
    with pytest.raises(mp.InputError, match=f"option order: .*{words}"):
        mp.solve(mp.Roommates(SECTION_2), "greedy-pareto", order=order)


def test_the_largest_can_be_twice_the_stable_one():
    market = mp.Roommates(copies(SECTION_2, 20))
    sizes = [len(mp.solve(market, name).matching) for name in (None, "min-pareto", "max-pareto")]
    assert sizes == [20, 20, 40]
    largest = [
        mp.solve(mp.Roommates(copies(SECTION_2, 2)), "k-blocking", k=k, objective="largest")
        for k in range(3)
    ]
    assert [len(result.matching) for result in largest] == [2, 3, 4]
    assert [result.verdicts["largest-within-k"] for result in largest] == [
        "verified",
        "unproven",
        "verified",
    ]


@pytest.mark.parametrize("seed", range(4))
def test_max_pareto_has_the_rank_that_networkx_finds(seed):
    market = generated(61, seed, length=3 + seed, ties=0.2)
    ranks, graph = market.agents.ranks(), nx.Graph()
    graph.add_weighted_edges_from(
        (a, b, ranks[a][b] + ranks[b][a]) for a in ranks for b in ranks[a]
    )
    result, theirs = mp.solve(market, "max-pareto"), nx.min_weight_matching(graph)
    assert result.verdicts == {"pareto-optimal": "verified", "maximum-size": "verified"}
    assert graph.edge_subgraph(result.matching.groups()).size("weight") == graph.edge_subgraph(
        theirs
    ).size("weight")


def test_max_pareto_limits_a_component_and_not_the_instance(monkeypatch):
    monkeypatch.setattr(minimum_rank, "MOST_AGENTS", 4)
    assert len(mp.solve(mp.Roommates(copies(RING, 3)), "max-pareto").matching) == 6
    with pytest.raises(mp.InputError, match="4 connected agents"):
        mp.solve(generated(5, 0), "max-pareto")


def test_each_of_the_48_unsolvable_instances_of_four_needs_one_blocking_pair():
    lists = [itertools.permutations("abcd".replace(name, "")) for name in "abcd"]
    markets = (
        mp.Roommates(dict(zip("abcd", map(list, rows), strict=True)))
        for rows in itertools.product(*lists)
    )
    results = [result for result in map(mp.solve, markets) if "stable" not in result.verdicts]
    assert len(results) == 48
    for result in results:
        assert (len(result.matching), result.details) == (2, {"blocking_pairs": 1, "bound": 1})
        assert set(result.verdicts.values()) == {"verified"}


@pytest.mark.parametrize("seed", range(6))
def test_k_bp_finds_a_matching_for_just_the_sets_that_block_one(seed):
    market = generated(6, seed, length=4)
    table, mirror = Table(market.agents), market.agents.mirror
    possible = {
        frozenset(blocking_pairs(market, each).entries.tolist())
        for each in oracle._Everything(market).matchings
    }
    edges = [entry for entry in range(len(mirror)) if entry < mirror[entry]]
    for guess in itertools.chain.from_iterable(itertools.combinations(edges, k) for k in range(3)):
        found = k_blocking.blocked_by_just(market, table, guess)
        assert (found is not None) == (frozenset(guess) in possible)
        assert found is None or set(blocking_pairs(market, found).entries) == set(guess)


def test_three_methods_agree_on_the_fewest_blocking_pairs():
    seen = set()
    for seed in range(30):
        market = generated(17, seed)
        fewest = mp.solve(market, seed=seed).details["blocking_pairs"]
        if fewest and (fewest > 1 or seed < 6):
            assert models.fewer_blocking(market, 0, fewest, mp.Run())[1].objective == fewest
            assert mp.solve(market, "k-blocking", k=fewest - 1).status == "none-exists"
            assert (
                mp.solve(market, "k-blocking", k=fewest, seed=seed).details["blocking_pairs"]
                == fewest
            )
        seen.add(fewest)
    assert seen == {0, 1, 2}


@pytest.mark.parametrize(("size", "exists"), [(2, True), (1, False)])
def test_theorem_10(size, exists, monkeypatch):
    monkeypatch.setattr(min_blocking, "_BRANCHES_AN_AGENT", 1)
    result = mp.solve(theorem_10(nx.complete_graph(4), size), seed=0, time_limit=100)
    assert result.details["search_bound"] == result.details["blocking_pairs"]
    assert (result.details["blocking_pairs"] == 4) == exists


@pytest.mark.parametrize(
    ("clauses", "size"), [(["123", "345", "456"], 7), (["123", "345", "156"], 8)]
)
def test_theorem_12(clauses, size):
    details = mp.solve(theorem_12("123456", clauses), "min-pareto", seed=0).details
    assert details["size"] == details.get("search_bound", details["bound"]) == size


@pytest.mark.parametrize("seed", range(8))
def test_min_pareto_beyond_the_conformance_suite(seed):
    market = generated(12, seed, length=3)
    result = mp.solve(market, "min-pareto", seed=seed)
    assert result.verdicts["pareto-optimal"] == "verified"
    assert len(result.matching) == oracle._Everything(market).smallest_efficient


@pytest.mark.parametrize("seed", [1, 2, 34])
def test_complete_lists_of_200_are_solved_with_proof(seed):
    result = mp.solve(generated(200, seed), seed=seed, time_limit=100)
    assert result.details == {"blocking_pairs": 1, "bound": 1}
    assert result.verdicts["fewest-blocking-pairs"] == "verified"


def test_each_component_counts_towards_the_bound():
    result = mp.solve(mp.Roommates(copies(RING, 300)))
    assert result.details == {"blocking_pairs": 300, "bound": 300}
    assert result.verdicts["fewest-blocking-pairs"] == "verified"


def test_components_are_searched_apart():
    hard = generated(41, 2)
    assert mp.solve(hard, seed=0).details == {"blocking_pairs": 2, "bound": 1, "search_bound": 2}
    result = mp.solve(mp.Roommates(copies(hard.agents.preferences(), 4)), seed=0, time_limit=100)
    assert result.details == {"blocking_pairs": 8, "bound": 4, "search_bound": 8}
    (found,) = (each for each in result.certificate if each.claim == "fewest-blocking-pairs")
    assert (found.verdict, found.bound) == ("unproven", 4)


def test_with_ties_it_decides_weak_stability(monkeypatch):
    saved = mp.Roommates(RING | {"a": [["b", "c"], "d"]})
    lost = mp.Roommates(RING | {"d": [list("abc")]})
    for tie_breakings in (30, 0):
        monkeypatch.setattr(min_blocking, "_TIE_BREAKINGS", tie_breakings)
        assert mp.solve(saved).verdicts["stable"] == "verified"
        assert mp.solve(lost).details == {"blocking_pairs": 1, "bound": 0, "search_bound": 1}


def test_out_of_time_each_search_gives_what_it_has():
    market = generated(41, 2)
    result = mp.solve(market, seed=0, time_limit=AT_ONCE)
    assert result.solver["cut_short"]
    assert result.verdicts == {"fewest-blocking-pairs": "unproven", "pareto-optimal": "verified"}
    assert result.details["bound"] == 1
    assert mp.solve(market, "k-blocking", time_limit=AT_ONCE).status == "timed-out"

    market = generated(40, 0, length=3)
    result = mp.solve(market, "min-pareto", seed=0, time_limit=AT_ONCE)
    assert result.solver["cut_short"]
    assert result.verdicts["pareto-optimal"] == "verified"
    assert result.details["bound"] < len(result.matching) <= 2 * result.details["bound"]


@pytest.mark.parametrize("lists", [SECTION_2, RING])
def test_the_default_loads_no_engine_when_the_partition_settles_it(lists):
    script = (
        f"import sys, matchproof as mp; print(mp.solve(mp.Roommates({lists})).solver['name'], "
        "{'ortools', 'scipy', 'rustworkx', 'numba'} & sys.modules.keys())"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout == "min-blocking set()\n"


def test_irving_offers_the_next_best_thing(cli, tmp_path):
    (tmp_path / "ring.json").write_text(json.dumps({"problem": "roommates", "agents": RING}))
    ran = cli("solve", "ring.json", "--solver", "irving")
    assert ran.code == 3
    assert "--solver min-blocking" in ran.out
