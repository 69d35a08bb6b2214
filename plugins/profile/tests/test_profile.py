from collections import Counter

import networkx as nx
import pytest

import matchproof as mp
from matchproof_profile import model
from matchproof_profile.model import network_of

CHAIN = mp.OneSided({"a": ["X", "Y", "Z"], "b": ["Y", "X"], "c": ["X"]}, list("XYZ"))
RING = mp.OneSided({"a": ["X", "Z"], "b": ["Y", "X"], "c": ["X", "Y", "Z"]}, list("XYZ"))


def witnesses(result):
    return {each.claim: each.witness for each in result.certificate}


def test_rank_maximal_gives_up_a_pair_for_a_better_profile():
    market = mp.OneSided(
        {"a": ["X", "Z"], "b": ["Y", "X"], "c": ["V", "Y"]},
        {"X": {}, "Y": {}, "Z": {}, "V": {"capacity": 0}},
    )
    assert mp.solve(market, objective="rank-maximal").details["profile"] == [2, 0]
    assert mp.solve(market, objective="greedy").details["profile"] == [0, 3]


def test_it_is_the_default_and_the_example_tells_the_objectives_apart(cli):
    assert cli("examples", "projects", ".").code == 0
    market = mp.read("projects.json")
    assert mp.solve(market).solver["name"] == "profile"
    assert mp.solve(market).details["profile"] == [10, 0, 2]
    assert mp.solve(market, objective="generous").details["profile"] == [9, 2, 1]


def by_huge_weights(market, objective):
    """The textbook reduction, in Python's unbounded integers."""
    longest, base = int(market.left.lists.length.max()), len(market.left) + 1
    unplaced = 0 if objective == "rank-maximal" else base ** (longest + 2)
    graph = nx.DiGraph()
    graph.add_node("hub", demand=len(market.left))
    for agent, ranks in market.left.ranks().items():
        graph.add_node(agent, demand=-1)
        graph.add_edge(agent, "hub", weight=unplaced)
        for place, rank in ranks.items():
            cost = {"generous": base**rank, "min-cost": rank}.get(
                objective, -(base ** (longest - rank))
            )
            graph.add_edge(agent, place, weight=cost, capacity=1)
    for place, capacity in market.right.capacities().items():
        graph.add_edge(place, "hub", capacity=capacity)
    flow, profile = nx.network_simplex(graph)[1], [0] * longest
    for agent, ranks in market.left.ranks().items():
        for place, rank in ranks.items():
            profile[rank] += flow[agent][place]
    return profile


@pytest.mark.parametrize("objective", ["greedy", "generous", "rank-maximal", "min-cost"])
def test_lists_of_fifty_are_exact(objective):
    market = mp.generate(
        "one-sided", left=70, length=50, model="correlated", correlation=0.8, seed=1
    )
    result, expected = mp.solve(market, objective=objective), by_huge_weights(market, objective)
    assert set(result.verdicts.values()) == {"verified"}
    assert any(expected[20:])
    if objective == "min-cost":
        assert result.details["cost"] == sum(rank * each for rank, each in enumerate(expected, 1))
    else:
        assert result.details["profile"] == expected


def test_a_smaller_matching_is_refuted():
    checked = mp.verify(CHAIN, {"a": "X", "b": "Y"}, witnesses(mp.solve(CHAIN)))
    assert checked.verdicts == {"maximum-size": "refuted", "optimal-profile": "refuted"}
    assert "the most pairs" in checked.certificate[0].reason


def test_a_worse_profile_of_full_size_is_refuted():
    checked = mp.verify(RING, {"a": "Z", "b": "X", "c": "Y"}, witnesses(mp.solve(RING)))
    assert checked.verdicts == {"maximum-size": "verified", "optimal-profile": "refuted"}
    assert "the most at choice 1" in checked.certificate[1].reason
    assert checked.certificate[1].counterexample


@pytest.mark.parametrize("potentials", [[], [{"left": {"a": 2**70}}], [{"middle": {}}]])
def test_missing_or_malformed_potentials_prove_nothing(potentials):
    claim = {"optimal-profile": {"objective": "greedy", "potentials": potentials}}
    assert mp.verify(CHAIN, mp.solve(CHAIN).matching, claim).refuted


def test_a_false_cost_is_refuted():
    stored = mp.solve(RING, objective="min-cost").to_json()
    stored["details"]["cost"] -= 1
    assert mp.verify(RING, stored).verdicts["details"] == "refuted"


def test_unmet_minimums_name_just_those_at_fault():
    places = {"X": {"minimum": 1}, "Y": {"minimum": 1}, "Z": {"minimum": 1}}
    result = mp.solve(mp.OneSided({"a": ["X", "Y"], "b": ["Z"], "c": ["Z"]}, places))
    assert result.status == "none-exists"
    assert result.certificate[0].reason.startswith("X and Y must have 2 partners in all")
    enough = mp.OneSided({"a": ["X", "Y"], "b": ["Z", "X"], "c": ["Z"]}, places)
    assert mp.verify(enough, None, witnesses(result)).verdicts == {
        "minimums-unreachable": "refuted"
    }


def test_a_supervisor_can_leave_required_students_short():
    students = {name: {"prefers": ["X", "Y"], "minimum": 1} for name in "ab"}
    market = mp.OneSided(students, ["X", "Y"], groups={"G": {"members": ["X", "Y"], "capacity": 1}})
    assert mp.solve(market).certificate[0].reason.startswith("a and b must have 2 partners")


OBJECTIVES = ["greedy", "generous", "rank-maximal", "min-cost"]
TWINS = {"a": ["X", "Y"], "b": ["X", "Y"], "c": ["X", "Y"], "d": ["Z", "X"]}


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_twins_have_equal_chances(objective):
    market = mp.OneSided(TWINS, list("XYZ"))
    results = (mp.solve(market, objective=objective, seed=seed) for seed in range(150))
    wins = Counter(pair for result in results for pair in result.matching.groups())
    assert all(32 < wins[name, place] < 68 for name in "abc" for place in "XY")


def test_the_seed_chooses_and_the_order_of_rows_does_not():
    body = mp.generate("one-sided", left=200, right=150, length=4, seed=1).dump()
    market = mp.OneSided(**body)
    backwards = mp.OneSided(**{role: dict(reversed(rows.items())) for role, rows in body.items()})
    honest, other = mp.solve(market, seed=1), mp.solve(market, seed=2)
    assert mp.solve(backwards, seed=1).matching == honest.matching != other.matching
    assert mp.verify(backwards, honest.to_json()).remarks == honest.remarks != []
    rigged = mp.verify(market, other.to_json() | {"solver": honest.solver})
    assert [each.claim for each in rigged.refuted] == ["lottery"]


def test_no_seed_is_shown_or_credited_where_it_did_not_choose():
    assert mp.solve(CHAIN).solver["seed"] is None
    assert (mp.solve(CHAIN, seed=1).seed, mp.solve(CHAIN, seed=1).remarks) == (None, [])
    market = mp.OneSided(TWINS, list("XYZ"))
    stored = mp.solve(market, seed=1).to_json()
    del stored["solver"]["software"]
    assert mp.verify(market, stored).remarks == []


def test_a_result_is_held_to_its_objective_and_its_claims():
    stored = mp.solve(CHAIN, objective="min-cost").to_json()
    stored["solver"]["options"]["objective"] = "generous"
    assert mp.verify(CHAIN, stored).verdicts["optimal-profile"] == "refuted"
    stored["certificate"].pop()
    assert mp.verify(CHAIN, stored).verdicts["optimal-profile"] == "unproven"


def test_a_fault_in_the_solvers_network_is_refuted(monkeypatch):
    def with_fewer_places(*parts):
        network = network_of(*parts)
        return network._replace(most=network.most.clip(max=1))

    monkeypatch.setattr(model, "network_of", with_fewer_places)
    result = mp.solve(mp.OneSided({"a": ["X"], "b": ["X"]}, {"X": {"capacity": 2}}), seed=1)
    assert result.verdicts["maximum-size"] == "refuted"
