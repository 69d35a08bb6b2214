"""A result is held to its heading, the checkers stand apart, and the seed chooses among equals."""

import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_reviewers import assigning, oracle
from matchproof_reviewers.demands import demands_for
from matchproof_reviewers.quotas import quotas_for

OBJECTIVES = ["greedy", "total", "fair-reviewers", "fair-papers"]
TRAITS = frozenset(["conflicts", "forced", "reviews", "loads"])


def conference(reviewers, papers):
    return mp.from_json({"problem": "reviewers", "reviewers": reviewers, "papers": papers})


def tiny(seed, traits=TRAITS):
    return mp.from_json({"problem": "reviewers", **oracle.sample(random.Random(seed), traits)})


GRADED = conference({name: {"bids": {"P": bid}} for bid, name in enumerate("abc")}, ["P"])


@pytest.mark.parametrize(("objective", "given"), [*((each, 1) for each in OBJECTIVES), (None, 4)])
def test_an_answer_for_another_number_of_reviews_is_refuted(objective, given):
    stored = mp.solve(GRADED, objective=objective, reviews=given, seed=1).to_json()
    stored["solver"]["options"]["reviews"] = 3
    (finding,) = mp.verify(GRADED, stored).refuted
    assert f"is for reviews={given}, but the result's heading has reviews=3" in finding.reason


def test_the_number_of_reviews_is_free_where_every_paper_states_its_own():
    result = mp.solve(conference({"a": {}, "b": {}}, {"P": {"reviews": 2}}))
    assert result.verdicts == {"optimal-bids": "verified"}


@pytest.mark.parametrize(
    ("recorded", "given", "verdicts"),
    [
        (None, "total", {"optimal-bids": "refuted"}),
        ("fair-papers", "total", {"optimal-bids": "refuted", "fair-papers": "unproven"}),
        ("total", "fair-papers", {"fair-papers": "verified", "optimal-bids": "unproven"}),
    ],
)
def test_an_answer_for_another_objective_does_not_pass(recorded, given, verdicts):
    stored = mp.solve(GRADED, objective=given).to_json()
    stored["solver"]["options"]["objective"] = recorded
    assert mp.verify(GRADED, stored).verdicts == verdicts


def test_solver_and_checkers_work_out_the_same_loads():
    for seed in range(300):
        instance, common = tiny(seed), 1 + seed % 5
        ours, theirs = demands_for(instance, common), quotas_for(instance, common)
        assert list(map(list, ours)) == list(map(list, theirs))


def test_a_fault_in_the_solvers_loads_is_refuted(monkeypatch):
    def one_each(instance, common):
        demands = demands_for(instance, common)
        return demands._replace(most=demands.most.clip(max=1))

    monkeypatch.setattr(assigning, "demands_for", one_each)
    keen = {"bids": {"P": 1, "Q": 1}, "capacity": 2}
    result = mp.solve(conference({"a": keen, "b": {"capacity": 2}}, ["P", "Q"]), reviews=1, seed=1)
    assert "a would have more papers" in result.refuted[0].reason


@pytest.mark.parametrize(
    ("objective", "is_best"),
    [
        ("greedy", oracle.is_optimal),
        ("total", oracle.is_optimal),
        ("fair-reviewers", oracle.is_fair_to_reviewers),
    ],
)
def test_potentials_pass_just_the_best_and_a_seed_is_shown_if_they_are_several(objective, is_best):
    seeds = set()
    for seed in range(40):
        instance = tiny(seed, TRAITS - {"reviews"})
        result = mp.solve(instance, objective=objective, reviews=1, seed=1)
        (finding,) = result.certificate
        if finding.claim in ("no-assignment", "nearly-fair-reviewers"):
            continue
        best = 0
        for pairs in oracle.matchings(instance):
            if len(pairs) == len(result.matching):
                checked = mp.verify(instance, pairs, {finding.claim: finding.witness})
                assert bool(checked) == is_best(instance, checked.matching, finding.witness)
                best += bool(checked)
        assert (result.seed is not None) == bool(result.remarks) == (best > 1)
        seeds.add(result.seed)
    assert seeds == {None, 1}


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_twins_have_equal_chances(objective):
    instance = conference({name: {"bids": {"P": 2, "Q": 1}} for name in "abc"}, list("PQR"))
    results = (mp.solve(instance, objective=objective, reviews=1, seed=seed) for seed in range(60))
    wins = Counter(pair for result in results for pair in result.matching.groups())
    assert all(9 < wins[name, "P"] < 31 for name in "abc")


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_seed_chooses_and_the_order_of_rows_does_not(objective):
    instance = mp.generate("reviewers", seed=1)
    body = mp.to_json(instance)
    backwards = mp.from_json(
        body | {role: dict(reversed(body[role].items())) for role in instance.roles}
    )
    honest, other = (mp.solve(instance, objective=objective, seed=seed) for seed in (1, 2))
    assert mp.verify(backwards, honest.to_json()).rerun.verdict == "verified"
    rigged = mp.verify(instance, other.to_json() | {"solver": honest.solver})
    assert [each.claim for each in rigged.refuted] == ["lottery"]
