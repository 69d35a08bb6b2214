import copy
import functools
import itertools
import random
from fractions import Fraction

import networkx as nx
import pytest

import matchproof as mp
from matchproof_rotations import Poset


def cyclic(size):
    """A chain of `size` stable matchings."""
    left = {f"a{at}": [f"B{(at + step) % size}" for step in range(size)] for at in range(size)}
    right = {f"B{at}": [f"a{(at + step + 1) % size}" for step in range(size)] for at in range(size)}
    return mp.TwoSided(left, right)


def opposed(size):
    """Irving and Leather's family. It has 2, 10 and 268 stable matchings at sizes 2, 4 and 8."""
    left = {f"a{at}": [f"B{at ^ step}" for step in range(size)] for at in range(size)}
    right = {f"B{at}": [f"a{at ^ step}" for step in range(size)][::-1] for at in range(size)}
    return left, right


def swaps(number):
    """Independent rotations, and so 2 ** number stable matchings."""
    left, right = {}, {}
    for at in range(number):
        a, b, x, y = (f"{letter}{at}" for letter in "abXY")
        left |= {a: [x, y], b: [y, x]}
        right |= {x: [b, a], y: [a, b]}
    return mp.TwoSided(left, right)


@functools.cache
def rich(seed):
    """A market with many rotations, and its stable matchings by backtracking."""
    rng = random.Random(seed)
    size, places = rng.choice([(6, [1]), (5, [1, 1, 2]), (5, [2]), (4, [0, 2, 2, 2, 3])])
    level = {(a, b): rng.random() / 2 + (a + b) % size for a in range(size) for b in range(size)}
    noise = {pair: rng.gauss(0, 0.8) for pair in level if rng.random() < 0.95}
    sides = [
        {f"a{a}": {"prefers": [], "capacity": rng.choice(places)} for a in range(size)},
        {f"B{b}": {"prefers": [], "capacity": rng.choice(places)} for b in range(size)},
    ]
    for a, b in sorted(noise, key=lambda pair: level[pair] + noise[pair]):
        sides[0][f"a{a}"]["prefers"].append(f"B{b}")
    for a, b in sorted(noise, key=lambda pair: -level[pair] - noise[pair] + rng.gauss(0, 0.3)):
        sides[1][f"B{b}"]["prefers"].append(f"a{a}")
    return mp.TwoSided(*sides), search(sides[0] | sides[1], list(sides[0]))


def search(agents, lefts):
    """Place each left-hand agent in turn, dropping whatever is already sure to be blocked."""

    def partners(agent, pairs):
        return [each for pair in pairs if agent in pair for each in pair if each != agent]

    def has_room(agent, pairs):
        return len(partners(agent, pairs)) < agents[agent]["capacity"]

    def prefers(agent, other, pairs):
        order = agents[agent]["prefers"].index
        return any(order(other) < order(each) for each in partners(agent, pairs))

    def envied(pairs, placed):
        wishes = {(a, b) for a in placed for b in agents[a]["prefers"]} - pairs
        return [(a, b) for a, b in wishes if has_room(a, pairs) or prefers(a, b, pairs)]

    partial = [frozenset()]
    for at, left in enumerate(lefts, 1):
        grown = (
            pairs | {(left, b) for b in chosen}
            for pairs in partial
            for size in range(agents[left]["capacity"] + 1)
            for chosen in itertools.combinations(agents[left]["prefers"], size)
            if all(has_room(b, pairs) for b in chosen)
        )
        partial = [m for m in grown if not any(prefers(b, a, m) for a, b in envied(m, lefts[:at]))]
    return {m for m in partial if not any(has_room(b, m) for _, b in envied(m, lefts))}


def listed(result):
    return [frozenset(map(tuple, each)) for each in result.details["matchings"]]


def proved(market, solver, **options):
    result = mp.solve(market, solver, **options)
    assert set(result.verdicts.values()) == {"verified"}
    return result


SEEDS = range(30)


def test_the_rich_markets_are_rich():
    assert sum(len(rich(seed)[1]) >= 5 for seed in SEEDS) >= 8
    assert any(len(rich(seed)[1]) >= 5 and rich(seed)[0].traits for seed in SEEDS)


@pytest.mark.parametrize("seed", SEEDS)
def test_matchings_and_pairs_are_those_of_exhaustive_search(seed):
    market, stable = rich(seed)
    found = listed(proved(market, "all-stable"))
    assert (len(found), set(found)) == (len(stable), stable)
    assert [frozenset(each.groups()) for each in Poset(market).matchings()] == found
    details = proved(market, "stable-pairs").details
    assert sorted(map(tuple, details["pairs"])) == sorted(set().union(*stable))


@pytest.mark.parametrize("seed", SEEDS)
def test_theorem_14_orders_every_agents_assignments(seed):
    market, stable = rich(seed)
    details = mp.solve(market, "stable-pairs").details
    for end, (role, side) in enumerate(market.sides.items()):
        for name, rank in side.ranks().items():
            truth = {frozenset(p[1 - end] for p in each if p[end] == name) for each in stable}
            mine = details["assignments"][role][name]
            ours = [frozenset(mine["best"])]
            for dropped, added in zip(mine["drops"], mine["adds"], strict=True):
                ours.append(ours[-1] - {dropped} | {added})
            assert ours == sorted(truth, key=lambda each: sorted(map(rank.get, each)))
            assert details["reduced_lists"][role][name] == sorted(set().union(*truth), key=rank.get)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_objective_is_met(seed):
    (market, stable), rng = rich(seed), random.Random(seed)
    left, right = market.left.ranks(), market.right.ranks()
    costs = {
        a: {b: Fraction(rng.randint(-9, 9), rng.choice([1, 3])) for b in left[a]} for a in left
    }
    ranks = [[1 + r for a, b in each for r in (left[a][b], right[b][a])] for each in stable]
    assert proved(market, "optimal-stable").details["egalitarian_cost"] == min(map(sum, ranks))
    regret = proved(market, "optimal-stable", objective="min-regret").details["regret"]
    assert regret == min(max(each, default=0) for each in ranks)
    cost = proved(market, "optimal-stable", objective="cost", costs=costs).details["cost"]
    assert Fraction(cost) == min(sum(costs[a][b] for a, b in each) for each in stable)


def test_a_pair_is_in_the_matching_at_its_place_in_the_chain():
    market = mp.TwoSided(*opposed(8))
    details, poset = proved(market, "stable-pairs").details, Poset(market)
    chain = [poset.matching([r < at for r in range(28)]).groups() for at in range(29)]
    assert (details["rotations"], details["stable_pairs"]) == (28, 64)
    for pair, place in zip(details["pairs"], details["formed_at"], strict=True):
        assert place == min(at for at, each in enumerate(chain) if tuple(pair) in each)


@pytest.mark.parametrize(("size", "matchings"), [(2, 2), (4, 10), (8, 268)])
def test_irving_and_leathers_counts(size, matchings):
    market = mp.TwoSided(*opposed(size))
    assert proved(market, "all-stable").details["listed"] == matchings
    assert sum(1 for _ in nx.antichains(Poset(market).to_networkx())) == matchings


def test_rotations_with_no_agent_in_common_can_be_ordered():
    left = {"a": "ZYXW", "b": "YXZW", "c": "XZYW", "d": "WXYZ"}
    right = {"W": "bcda", "X": "dbca", "Y": "abdc", "Z": "badc"}
    sides = ({name: list(row) for name, row in side.items()} for side in (left, right))
    graph = Poset(mp.TwoSided(*sides)).to_networkx()
    assert list(graph.edges) == [(0, 1)]
    assert [sorted(moves) for _, moves in graph.nodes(data="moves")] == [
        [("c", "X", "W"), ("d", "W", "X")],
        [("a", "Z", "Y"), ("b", "Y", "Z")],
    ]


def test_a_worker_can_lose_a_firm_that_is_not_its_worst():
    market = mp.TwoSided(
        {"a": {"prefers": ["X", "Y", "Z"], "capacity": 2}, "b": ["Z", "X"]},
        {"X": ["b", "a"], "Y": ["a"], "Z": ["a", "b"]},
    )
    assignments = proved(market, "stable-pairs").details["assignments"]
    assert assignments["left"]["a"] == {"best": ["X", "Y"], "drops": ["X"], "adds": ["Z"]}


def test_enumeration_is_lazy():
    assert len(set(itertools.islice(Poset(swaps(200)).matchings(), 300))) == 300


@pytest.mark.parametrize(("limit", "truncated"), [(1, True), (7, True), (8, False), (9, False)])
def test_truncation_is_flagged(limit, truncated):
    details = proved(swaps(3), "all-stable", limit=limit).details
    assert (len(details["matchings"]), details["truncated"]) == (min(limit, 8), truncated)


def test_too_long_a_list_is_refused():
    with pytest.raises(mp.InputError, match="limit=5000 or less"):
        mp.solve(swaps(200), "all-stable", limit=10**9)


@pytest.mark.parametrize("objective", ["egalitarian", "min-regret"])
def test_an_optimum_beyond_the_oracle_is_proved(objective):
    market = mp.generate("two-sided", left=50, left_capacity=5, seed=1)
    best = proved(market, "optimal-stable", objective=objective)
    key = "egalitarian_cost" if objective == "egalitarian" else "regret"
    left_optimal = proved(market, "optimal-stable", costs={})
    assert left_optimal.matching == mp.solve(market, "gale-shapley").matching
    assert best.details[key] < left_optimal.details[key]


def test_a_rotation_longer_than_the_stack():
    ring = {f"a{at}": [f"B{at}", f"B{(at + 1) % 1500}"] for at in range(1500)}
    back = {f"B{at}": [f"a{(at - 1) % 1500}", f"a{at}"] for at in range(1500)}
    assert proved(mp.TwoSided(ring, back), "all-stable").details["listed"] == 2


def test_a_result_verifies_against_the_file_in_another_order():
    left, right = opposed(4)
    shuffled = mp.TwoSided(dict(reversed(left.items())), dict(reversed(right.items())))
    for solver, options in (
        ("stable-pairs", {}),
        ("all-stable", {"limit": 4}),
        ("optimal-stable", {}),
    ):
        result, again = (proved(m, solver, **options) for m in (mp.TwoSided(left, right), shuffled))
        assert result.details == again.details
        assert not mp.verify(shuffled, result).refuted


def test_ties_are_refused():
    with pytest.raises(mp.InputError, match="without ties"):
        Poset(mp.TwoSided({"a": [["X", "Y"]]}, {"X": ["a"], "Y": ["a"]}))


def forged(market, solver, edit, **options):
    stored = copy.deepcopy(mp.solve(market, solver, **options).to_json())
    edit(stored, stored["certificate"][1]["witness"])
    return mp.verify(market, stored).certificate[-1]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda stored, rings: rings.pop(), "A rotation is missing"),
        (lambda stored, rings: rings.reverse(), "not exposed"),
        (lambda stored, rings: rings[0].extend(rings[0]), "not exposed"),
        (lambda stored, rings: rings[0].extend(rings.pop(1)), "not exposed"),
        (lambda stored, rings: rings.append([]), "malformed"),
        (lambda stored, rings: stored["details"]["pairs"].pop(), "details.pairs"),
    ],
)
def test_false_stable_pairs_are_refuted(edit, words):
    finding = forged(mp.TwoSided(*opposed(4)), "stable-pairs", edit)
    assert (finding.verdict, words in finding.reason) == ("refuted", True)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda stored, witness: witness["steps"].pop(), "lacks this stable matching"),
        (lambda stored, witness: witness["steps"].append([0, 0]), "twice"),
        (lambda stored, witness: witness["steps"].append([0, 5]), "does not follow"),
        (lambda stored, witness: witness.update(truncated=True), "it is whole"),
        (lambda stored, witness: stored["details"]["matchings"].pop(), "details.matchings"),
    ],
)
def test_a_false_list_is_refuted(edit, words):
    finding = forged(mp.TwoSided(*opposed(4)), "all-stable", edit)
    assert (finding.verdict, words in finding.reason) == ("refuted", True)


@pytest.mark.parametrize(
    "options", [{"objective": "min-regret"}, {"costs": {"a0": {"B1": 2, "B2": -3, "B3": 1}}}]
)
def test_a_worse_matching_is_refuted_by_a_better(options):
    market = cyclic(5)
    best, first = (mp.solve(market, "optimal-stable", **options), mp.solve(market, "gale-shapley"))
    claim = {"minimum-cost": best.certificate[1].witness}
    (finding,) = mp.verify(market, first.matching, claim).refuted
    assert sorted(map(tuple, finding.counterexample)) in (
        sorted(each.groups()) for each in list(Poset(market).matchings())[1:]
    )


def test_a_flow_proves_only_what_it_carries_along_arcs():
    market, costs = cyclic(3), {"a0": {"B1": 5, "B2": 1}}
    assert proved(market, "optimal-stable", costs=costs).certificate[1].witness["flow"] == [
        [1, 0, 4]
    ]

    def with_flow(*flow):
        return forged(market, "optimal-stable", lambda _, w: w.update(flow=flow), costs=costs)

    assert (with_flow([1, 0, 3]).verdict, with_flow([1, 0, 3]).bound) == ("unproven", -1)
    assert with_flow([0, 1, 1]).verdict == with_flow([1, 0, -1]).verdict == "refuted"


@pytest.mark.parametrize(("recorded", "given"), [(4, 2), (2, 4), (None, 2), (2, None), (2, 8)])
def test_a_list_for_another_limit_is_refuted(recorded, given):
    stored = mp.solve(swaps(3), "all-stable", limit=given).to_json()
    stored["solver"]["options"]["limit"] = recorded
    assert "limit" in mp.verify(swaps(3), stored).refuted[0].reason
    stored["certificate"][1]["witness"]["limit"] = recorded or 1000
    assert "does not suit its limit" in mp.verify(swaps(3), stored).refuted[0].reason


@pytest.mark.parametrize(
    ("recorded", "verdict"), [(2, "verified"), (3, "refuted"), (None, "refuted")]
)
def test_a_truncated_list_that_states_no_limit_has_its_length_for_one(recorded, verdict):
    stored = mp.solve(swaps(3), "all-stable", limit=2).to_json()
    stored["solver"]["options"]["limit"] = recorded
    del stored["certificate"][1]["witness"]["limit"]
    assert mp.verify(swaps(3), stored).verdicts["all-stable"] == verdict


@pytest.mark.parametrize(
    ("recorded", "given"),
    [
        ({}, {"objective": "min-regret"}),
        ({}, {"costs": {}}),
        ({"objective": "cost"}, {"costs": {}}),
        ({"costs": {"a0": {"B0": 1}}}, {}),
        ({"costs": {"a0": {"B0": 1}}}, {"costs": {"a0": {"B1": 1}}}),
        ({"costs": {"nobody": {}}}, {"costs": {}}),
    ],
)
def test_an_optimum_for_another_objective_or_other_costs_is_refuted(recorded, given):
    stored = mp.solve(cyclic(3), "optimal-stable", **given).to_json()
    stored["solver"]["options"] = recorded
    assert "the result's heading" in mp.verify(cyclic(3), stored).refuted[0].reason


@pytest.mark.parametrize("solver", ["stable-pairs", "all-stable", "optimal-stable"])
def test_a_claim_that_is_left_out_is_unproven(solver):
    stored = mp.solve(cyclic(3), solver).to_json()
    dropped = stored["certificate"].pop()["claim"]
    assert mp.verify(cyclic(3), stored).verdicts[dropped] == "unproven"
