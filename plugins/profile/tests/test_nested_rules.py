import gc
import itertools
import random
from typing import TypedDict

import networkx as nx
import numpy as np
import pytest

import matchproof as mp
from matchproof.problems import Limit, Pairs
from matchproof_profile import model, nesting, oracle

pytest.importorskip("matchproof_rules")
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")

OBJECTIVES = ["greedy", "generous", "rank-maximal", "min-cost"]
(PROBLEM,) = (each for each in mp.installed(mp.Problem) if each.name == "one-sided")
LOADS = {"rule": "limit", "name": "loads", "per": ["right.supervisor"], "most": "right.load"}


def witnesses(result):
    return {each.claim: each.witness for each in result.certificate}


def reason(result, claim):
    return next(each.reason for each in result.certificate if each.claim == claim)


def department(*rules):
    """Khan has P1 and P2, and takes two. Lee has P3. Ana and Bo are of one family."""
    people = {
        "Ana": (["P1", "P3"], {"family": "x", "year": 1, "size": 2}),
        "Bo": (["P1", "P2", "P3"], {"family": "x", "year": 2}),
        "Cy": (["P1", "P2"], {"year": 1}),
        "Di": (["P2", "P3"], {"year": 2}),
    }
    left = {name: {"prefers": row, "attributes": own} for name, (row, own) in people.items()}
    khan = {"capacity": 3, "attributes": {"supervisor": "Khan", "load": 2}}
    lee = {"capacity": 2, "attributes": {"supervisor": "Lee", "load": 2}}
    return mp.OneSided(left, {"P1": khan, "P2": khan, "P3": lee}, rules=list(rules))


class Sets(TypedDict):
    sets: list[tuple[list[str], int, int]]


def limits_of_sets(keys, candidates):
    ends = candidates.left.names.at(candidates.first), candidates.right.names.at(candidates.second)
    number = {one + other: pair for pair, (one, other) in enumerate(zip(*ends, strict=True))}
    for at, (pairs, least, most) in enumerate(keys["sets"]):
        yield Limit(f"set {at}", [number[pair] for pair in pairs], least=least, most=most)


@pytest.fixture
def any_sets(scratch_registry):
    """A stranger's rule, whose rows are any sets of pairs."""
    rule = mp.Rule(
        name="sets",
        summary="Bounds some sets of pairs.",
        keys=Sets,
        example={"sets": []},
        says=lambda keys: "Some sets are bounded.",
        limits=limits_of_sets,
    )
    mp.register(rule)


def cohort(seed, students, projects):
    """Draw a body with every attribute that the nested rules below use."""
    rng, names = random.Random(seed), [f"P{at}" for at in range(projects)]
    left = {}
    for at in range(students):
        prefers = rng.sample(names, rng.randint(1, min(projects, 3)))
        attributes = {
            "year": 1 + at % 2,
            "family": f"{at % 2}-{rng.randrange(students // 4)}",
            "scores": {name: rng.randint(-3, 3) for name in prefers},
        }
        left[f"s{at}"] = {"prefers": prefers, "attributes": attributes}
        left[f"s{at}"]["capacity"] = rng.choice([1, 1, 2])
    right = {
        name: {
            "capacity": rng.randint(1, 4),
            "attributes": {"supervisor": at // 2, "region": at // 4, "slot": at % 2},
        }
        for at, name in enumerate(names)
    }
    shapes = [
        {"rule": "limit", "per": ["right.supervisor"], "most": rng.choice([2, 2.5, 3])},
        {"rule": "limit", "per": ["right.region"], "least": rng.choice([1, 1.5, 3, 5]), "most": 5},
        {"rule": "limit", "per": ["right.name"], "left": {"year": 1}, "most": 1},
        {"rule": "limit", "per": ["left.name", "right.slot"], "most": 1},
        {"rule": "limit", "per": ["left.year"], "most": students // 2},
        {"rule": "apart", "by": "family"},
        {"rule": "fixed", "pairs": [["s0", rng.choice(names)]]},
        {"rule": "barred", "pairs": [["s1", rng.choice(names)]]},
    ]
    rules = [each | {"soft": rng.random() < 0.4} for each in rng.sample(shapes, rng.randint(2, 5))]
    aims = [
        {"rule": "total", "of": ["left.scores"], "after_choices": rng.random() < 0.5},
        {"rule": "even", "after_choices": rng.random() < 0.5},
        {"rule": "even", "per": ["right.supervisor"]},
        {"rule": "unlisted", "left": {"name": ["s2"]}},
    ]
    return mp.OneSided(left, right, rules=rules + rng.sample(aims, rng.randint(0, 3)))


def test_a_supervisors_load_is_kept_and_proved():
    result = mp.solve(department(LOADS), seed=1)
    assert result.solver["name"] == "profile"
    assert result.details == {"size": 4, "profile": [2, 2, 0], "cost": 6}
    assert result.verdicts == {"maximum-size": "verified", "optimal-profile": "verified"}
    assert any("rule 1" in each for each in witnesses(result)["optimal-profile"]["potentials"])


def test_duals_that_lean_on_a_limit_prove_nothing_once_it_is_raised():
    tight = mp.solve(department(LOADS), seed=1)
    checked = mp.verify(department(LOADS | {"most": 3}), tight.matching, witnesses(tight))
    assert checked.verdicts["optimal-profile"] == "refuted"
    assert "the rule 'loads' would count more for supervisor Khan" in checked.refuted[0].reason


def test_answers_seeds_and_verdicts_are_those_of_exhaustive_search():
    statuses, refuted = set(), 0
    for seed in range(80):
        market, objective = cohort(seed, 4, 4), OBJECTIVES[seed % 4]
        result = mp.solve(market, "profile", objective=objective, seed=1)
        assert set(result.verdicts.values()) == {"verified"}
        assert not result.unchecked
        statuses.add(result.status)
        matchings = list(PROBLEM.oracle.matchings(market))
        if result.matching is None:
            assert not matchings
            continue
        claim = {"optimal-profile": witnesses(result)["optimal-profile"]}
        best = [
            m for m in matchings if oracle.has_optimal_profile(market, m, {"objective": objective})
        ]
        assert result.matching in best
        assert (result.seed is None) == (len(best) == 1)
        # The same potentials pass every best matching, and no other.
        for rival in [*best[:3], *sorted(matchings, key=len)[-8:]]:
            verdict = mp.verify(market, rival, claim).verdicts["optimal-profile"]
            assert verdict == ("verified" if rival in best else "refuted")
            refuted += verdict == "refuted"
    assert statuses == {"solved", "none-exists"}
    assert refuted > 200


def test_larger_mixes_are_proved():
    results = [
        mp.solve(cohort(seed, 60, 24), "profile", objective=OBJECTIVES[seed % 4], seed=1)
        for seed in range(24)
    ]
    assert {verdict for result in results for verdict in result.verdicts.values()} == {"verified"}
    assert sum(result.status == "solved" for result in results) > 15


def splits_in_two(sets, left, right):
    """Try every way of giving each set to one of two families."""

    def is_laminar(family):
        return all(a <= b or b <= a or not a & b for a, b in itertools.combinations(family, 2))

    return any(
        is_laminar([*left, *itertools.compress(sets, sides)])
        and is_laminar([*right, *(each for each, on in zip(sets, sides, strict=True) if not on)])
        for sides in itertools.product([True, False], repeat=len(sets))
    )


@pytest.mark.usefixtures("any_sets")
def test_it_takes_exactly_the_sets_that_split_into_two_laminar_families():
    rng, taken = random.Random(0), []
    for _ in range(300):
        # Short lists leave many sets free to go on either side.
        lists = {one: rng.sample("VWXYZ", rng.choice([1, 1, 1, 2])) for one in "abcde"}
        pairs = [one + place for one, row in lists.items() for place in row]
        sets = [set(rng.sample(pairs, rng.randint(2, 3))) for _ in range(rng.randint(1, 3))]
        stated = [(sorted(each), rng.choice([0, 0, 1]), len(each) - 1) for each in sets]
        market = mp.OneSided(
            {one: {"prefers": row, "capacity": 2} for one, row in lists.items()},
            list("VWXYZ"),
            capacities=2,
            groups={"G": {"members": ["V", "W"], "capacity": 2}},
            rules=[{"rule": "sets", "sets": stated}],
        )
        left = [{pair for pair in pairs if pair[0] == one} for one in lists]
        right = [{pair for pair in pairs if pair[1] in at} for at in [*"VWXYZ", "VW"]]
        taken.append(nesting.refusal(market) is None)
        assert taken[-1] == splits_in_two(sets, left, right)
        if taken[-1]:
            assert set(mp.solve(market, "profile", seed=1).verdicts.values()) == {"verified"}
    assert 50 < sum(taken) < 250


@pytest.mark.parametrize(
    ("rules", "why"),
    [
        ([LOADS | {"least": 2, "or_none": True}], "the rule 'loads' allows either enough or none"),
        ([LOADS | {"weight": "left.size"}], "the rule 'loads' gives pairs weights other than 1"),
        ([{"rule": "even", "weight": "left.size"}], r"rule 1 \(even\) gives pairs weights"),
        ([{"rule": "together", "by": "family"}], "makes one pair depend on another"),
        ([{"rule": "alike", "by": "year"}], "counts kinds of people"),
        (
            [{"rule": "limit", "per": ["right.supervisor", "left.year"], "most": 1}],
            "'year 1 at supervisor Khan' in rule 1 .limit. cuts across both the choices of 'Ana' "
            "and the applicants to 'P2'",
        ),
        (
            [
                {"rule": "apart", "by": "family"},
                {"rule": "limit", "per": ["right.name", "left.year"], "most": 1},
            ],
            "'family x at P1' in rule 1 .apart. overlaps 'year 1 at P1' in rule 2",
        ),
    ],
)
def test_what_is_no_flow_is_refused_with_its_reason(rules, why):
    with pytest.raises(mp.InputError, match=why):
        mp.solve(department(*rules), "profile")


def test_a_limit_that_cannot_bind_need_not_nest():
    loose = {"rule": "limit", "per": ["right.supervisor", "left.year"], "most": 3}
    assert mp.solve(department(loose), seed=1).solver["name"] == "profile"


def test_too_many_overlaps_are_refused(monkeypatch):
    monkeypatch.setattr(nesting, "MOST_OVERLAPS", 0)
    market = department(LOADS, {"rule": "apart", "by": "family"})
    assert nesting.refusal(market) == "its limits overlap in more than 0 ways"


def test_an_instance_is_looked_at_once_and_then_let_go(monkeypatch):
    looks, rows_of = [], nesting.rows_of
    monkeypatch.setattr(nesting, "rows_of", lambda market: looks.append(1) or rows_of(market))
    market = department(LOADS)
    assert mp.solvers(market) == mp.solvers(market)
    assert len(looks) == 1
    gc.collect()
    known = len(nesting._known)
    del market
    gc.collect()
    assert len(nesting._known) == known - 1


@pytest.mark.parametrize(
    "rule", [LOADS | {"weight": "left.size"}, {"rule": "together", "by": "family", "soft": True}]
)
def test_claims_are_unproven_under_rules_that_are_no_counts(rule):
    result = mp.solve(department(LOADS), seed=1)
    checked = mp.verify(department(rule), {"Di": "P3"}, witnesses(result))
    assert checked.verdicts == {"maximum-size": "unproven", "optimal-profile": "unproven"}


@pytest.mark.parametrize(
    "duals",
    [{"rule 2": {"0": 1}}, {"rule 1": {"2": 1}}, {"rule 1": {"-1": 1}}, {"rule 1": {"0": 2**61}}],
)
def test_a_malformed_dual_is_refuted(duals):
    checked = mp.verify(department(LOADS), {"Di": "P3"}, {"maximum-size": duals})
    assert checked.certificate[0].reason.startswith("The witness is malformed")


def test_a_fault_in_the_solvers_trees_is_refuted(monkeypatch):
    def with_rows_one_short(market, trees, stretches):
        return network_of(market, trees, stretches._replace(most=stretches.most - 1))

    network_of = model.network_of
    monkeypatch.setattr(model, "network_of", with_rows_one_short)
    assert mp.solve(department(LOADS), seed=1).verdicts["maximum-size"] == "refuted"


def test_the_verdict_gives_the_order_of_aims():
    market = department(
        {"rule": "total", "of": ["left.year"], "after_choices": True},
        {"rule": "even", "name": "sizes"},
        {"rule": "unlisted"},
        LOADS | {"most": 1, "soft": True},
    )
    result = mp.solve(market, objective="min-cost", seed=1)
    assert reason(result, "optimal-profile").startswith(
        "Of all matchings that keep the hard rules, it has in this order: the most listed or fixed "
        "pairs; the least breach of the rule 'loads'; the most pairs in all; the most even counts "
        "for the rule 'sizes'; the least sum of ranks; the best total for rule 1 (total)."
    )
    assert sum(int(breach["by"]) for breach in result.details["breaches"]) == 2


def test_a_listed_pair_comes_before_two_unlisted_so_the_size_is_not_claimed():
    rules = [{"rule": "unlisted"}, {"rule": "barred", "pairs": [["b", "Y"]]}]
    market = mp.OneSided({"a": ["X"], "b": [], "c": []}, ["X", "Y"], rules=rules)
    assert mp.solve(market).matching.to_dict() == {"a": "X", "c": "Y"}
    market = mp.OneSided({"a": ["X"], "b": []}, ["X", "Y"], rules=rules)
    result = mp.solve(market)
    assert result.details == {"size": 1, "profile": [1], "cost": 1, "unlisted": 0}
    assert mp.verify(market, result.to_json()).verdicts == {"optimal-profile": "verified"}


def test_the_largest_costs_are_exact():
    rng, places = random.Random(0), [f"P{at}" for at in range(30)]
    left, graph = {}, nx.DiGraph()
    for name in map(str, range(40)):
        costs = {place: 2**30 - rng.choice([0, 1, 2, 2**31]) for place in rng.sample(places, 4)}
        left[name] = {"prefers": list(costs), "attributes": {"costs": costs}}
        graph.add_edge("source", name, capacity=1)
        graph.add_weighted_edges_from((name, place, cost) for place, cost in costs.items())
    graph.add_edges_from([(place, "sink") for place in places], capacity=1)
    rule = {"rule": "total", "of": ["left.costs"], "best": "lowest"}
    result = mp.solve(mp.OneSided(left, places, rules=[rule]), "profile", seed=1)
    assert set(result.verdicts.values()) == {"verified"}
    total = sum(left[name]["attributes"]["costs"][at] for name, at in result.matching.groups())
    assert total == nx.cost_of_flow(graph, nx.max_flow_min_cost(graph, "source", "sink"))


@pytest.mark.parametrize(
    ("rules", "why"),
    [
        (
            [LOADS, {"rule": "fixed", "pairs": [["Ana", "P1"], ["Bo", "P1"], ["Cy", "P2"]]}],
            "It takes 3 pairs to satisfy rule 2 (fixed), but the lists, capacities and the rule "
            "'loads' allow 2.",
        ),
        (
            [{"rule": each, "pairs": [["Di", "P3"]]} for each in ("fixed", "barred")],
            "No matching keeps rule 1 (fixed): whatever is matched, Di is not with P3.",
        ),
        (
            [LOADS | {"least": 1.2, "most": 1.8}],
            "No matching keeps the rule 'loads': supervisor Khan needs 2 pairs, and can have 1.",
        ),
    ],
)
def test_rules_that_cannot_be_kept_give_a_cut(rules, why):
    result = mp.solve(department(*rules), "profile")
    assert result.verdicts == {"minimums-unreachable": "verified"}
    assert reason(result, "minimums-unreachable").startswith(why)
    eased = [rule | {"soft": True} for rule in rules]
    assert mp.verify(department(*eased), None, witnesses(result)).refuted


def test_twins_under_limits_of_their_own_have_equal_chances():
    twin = {"prefers": [["X", "Y"]], "capacity": 2}
    slot = {"attributes": {"slot": 1}}
    rules = [{"rule": "limit", "per": ["left.name", "right.slot"], "most": 1}]
    market = mp.OneSided(dict.fromkeys("abc", twin), {"X": slot, "Y": slot}, rules=rules)
    placed = [
        name for seed in range(150) for name in mp.solve(market, seed=seed).matching.to_dict()
    ]
    assert all(80 < placed.count(name) < 120 for name in "abc")


def test_pareto_optimality_is_decided_under_rules_on_pairs_and_unproven_under_others():
    verdicts = set()
    for seed in range(25):
        drawn = cohort(seed, 4, 3)
        fixed = {"rule": "fixed", "pairs": [["s0", f"P{seed % 3}"]]}
        market = drawn.with_rules([fixed, {"rule": "barred", "pairs": [["s1", "P0"]]}])
        matchings = list(PROBLEM.oracle.matchings(market))
        outcomes = np.array([ranks_received(market, each) for each in matchings])
        for matching, mine in zip(matchings[-10:], outcomes[-10:], strict=True):
            beaten = ((outcomes <= mine).all(axis=1) & (outcomes < mine).any(axis=1)).any()
            verdict = mp.verify(market, matching, "pareto-optimal").verdicts["pareto-optimal"]
            assert verdict == ("refuted" if beaten else "verified")
            verdicts.add(verdict)
    assert verdicts == {"verified", "refuted"}
    soft = {"rule": "barred", "pairs": [["Di", "P3"]], "soft": True}
    for rule in (LOADS, soft, {"rule": "unlisted"}, {"rule": "even"}):
        checked = mp.verify(department(rule), {"Di": "P3"}, "pareto-optimal")
        assert checked.verdicts == {"pareto-optimal": "unproven"}


def ranks_received(market, matching):
    """List each agent's two ranks, best first, with 9 for a vacancy."""
    pairs = Pairs.of(market, matching)
    ranks = market.left.stated_rank[pairs.entries]
    each = (sorted([*ranks[pairs.first == agent], 9, 9])[:2] for agent in range(len(market.left)))
    return list(itertools.chain.from_iterable(each))
