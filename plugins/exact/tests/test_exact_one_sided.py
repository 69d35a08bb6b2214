"""The one-sided solver as it is used: its proofs, its verdicts, its clock and its draw."""

import collections
import copy
import json
import random
import signal

import pytest

import matchproof as mp
from matchproof_exact import solver, stages

CLAIM = "best-under-rules"


def runs_with(least, **more):
    return {"rule": "limit", "per": ["right.name"], "least": least, "or_none": True, **more}


@pytest.fixture
def triangle():
    """Each project needs two, so two are placed. Halves of all three projects would place three."""
    lists = {"Ana": ["X", "Y"], "Bo": ["Y", "Z"], "Cy": ["Z", "X"]}
    return mp.OneSided(lists, ["X", "Y", "Z"], capacities=2, rules=[runs_with(2)])


def cohort(students, *rules):
    rng = random.Random(1)
    projects = [f"P{at}" for at in range(students // 4)]
    left = {
        f"S{at}": {"prefers": rng.sample(projects, 5), "attributes": {"language": rng.randrange(3)}}
        for at in range(students)
    }
    return mp.OneSided(left, projects, capacities=5, rules=list(rules))


def checked(market, matching, witness):
    return mp.verify(market, matching, {CLAIM: witness}).certificate[0]


def test_it_is_the_default_only_where_the_fast_solver_refuses(triangle):
    assert mp.solvers(triangle)[0].name == "exact"
    assert mp.solvers(triangle.with_rules([]))[-1].name == "exact"


def test_cases_prove_what_the_relaxation_cannot(triangle):
    result = mp.solve(triangle, seed=1)
    witness = result.certificate[0].witness
    assert result.details["profile"] == [1, 1]
    assert result.verdicts == {CLAIM: "verified"}
    assert "column" in witness["stages"]["size"]["cases"][0]


def test_without_its_cases_a_witness_gives_the_relaxations_bound(triangle):
    result = mp.solve(triangle, seed=1)
    witness = copy.deepcopy(result.certificate[0].witness)
    witness["stages"]["size"] |= {"cases": [], "gap": 1}
    finding = checked(triangle, result.matching, witness)
    assert (finding.verdict, finding.bound) == ("unproven", 3)
    assert finding.reason.startswith(
        "Not proved: the most pairs. This matching has 2, and the checked bound is 3. "
        "Proved among those that equal it so far: the most at choice 1 and the most at choice 2."
    )


def test_a_worse_matching_is_refuted(triangle):
    witness = mp.solve(triangle, seed=1).certificate[0].witness
    finding = checked(triangle, [], witness)
    assert finding.verdict == "refuted"
    assert "does not prove the most pairs" in finding.reason


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (lambda stage, rows: stage["cases"].pop(), "does not prove"),
        (lambda stage, rows: stage["cases"].append(stage["duals"]), "more cases"),
        (lambda stage, rows: stage["cases"][-1].update(rows=[], times=[]), "does not prove"),
        (lambda stage, rows: stage["cases"][0].update(column="left Ana"), "can be split"),
        (lambda stage, rows: stage["duals"].update(denominator=0), "denominator"),
        (lambda stage, rows: stage["duals"].update(denominator=-1), "denominator"),
        (lambda stage, rows: stage["duals"].update(rows=[-1], times=[1]), "may use"),
        (lambda stage, rows: stage["duals"].update(rows=[0], times=[]), "for each row"),
        # An aim may not take its own value for granted.
        (lambda stage, rows: rows.insert(0, "aim size"), "may use"),
    ],
)
def test_a_forged_proof_is_refuted(triangle, forge, fault):
    result = mp.solve(triangle, seed=1)
    witness = copy.deepcopy(result.certificate[0].witness)
    forge(witness["stages"]["size"], witness["rows"])
    finding = checked(triangle, result.matching, witness)
    assert finding.verdict == "refuted"
    assert fault in finding.reason


def test_a_witness_for_another_objective_is_refuted(triangle):
    stored = mp.solve(triangle, objective="generous", seed=1).to_json()
    stored["solver"]["options"]["objective"] = "greedy"
    assert mp.verify(triangle, stored).verdicts[CLAIM] == "refuted"


def test_a_finished_search_with_no_proof_says_so(triangle, monkeypatch):
    monkeypatch.setattr(stages.Stage, "_branch", lambda stage, work=0: None)
    result = mp.solve(triangle, seed=1)
    assert result.details["size"] == 2
    assert result.verdicts == {CLAIM: "unproven"}
    assert "More time would not change the answer" in solver.remarks(result)[0]


@pytest.mark.parametrize("objective", ["greedy", "generous", "rank-maximal", "min-cost"])
def test_with_no_rules_it_agrees_with_the_flows(objective):
    market = mp.generate("one-sided", left=120, right=30, capacity=4, length=8, seed=2)
    ours = mp.solve(market, "exact", objective=objective, seed=1)
    flows = mp.solve(market, "profile", objective=objective, seed=1)
    figure = "cost" if objective == "min-cost" else "profile"
    assert ours.verdicts == {CLAIM: "verified"}
    assert ours.details[figure] == flows.details[figure]


def test_a_soft_rule_is_broken_least_and_the_unlisted_come_last():
    market = mp.OneSided(
        {"Ana": ["X"], "Bo": ["X"], "Cy": ["Y"], "Di": []},
        {"X": {"capacity": 3}, "Y": {"capacity": 1}},
        rules=[runs_with(3, soft=True), {"rule": "unlisted"}],
    )
    result = mp.solve(market, "exact", seed=1)
    assert result.matching.to_dict() == {"Ana": "X", "Bo": "X", "Cy": "Y", "Di": "X"}
    assert result.details["unlisted"] == 1
    assert [breach["by"] for breach in result.details["breaches"]] == ["1"]
    assert result.verdicts == {CLAIM: "verified"}


def test_heavy_weights_that_differ_by_one_are_told_apart():
    sizes = {"Ana": 500_000_000, "Bo": 500_000_001, "Cy": 500_000_000}
    left = {name: {"prefers": ["X"], "attributes": {"size": size}} for name, size in sizes.items()}
    rule = {"rule": "limit", "per": ["right.name"], "weight": "left.size", "most": 10**9}
    result = mp.solve(mp.OneSided(left, ["X"], capacities=3, rules=[rule]), seed=1)
    assert result.matching.to_dict() == {"Ana": "X", "Cy": "X"}
    assert not result.refuted


def test_weights_too_fine_to_even_out_are_refused():
    sizes = {"Ana": 3000.001, "Bo": 1}
    left = {name: {"prefers": ["X"], "attributes": {"size": size}} for name, size in sizes.items()}
    market = mp.OneSided(left, ["X"], rules=[{"rule": "even", "weight": "left.size"}])
    with pytest.raises(mp.InputError, match="round its weights"):
        mp.solve(market, "exact")


def test_with_no_time_at_all_there_is_a_matching_and_a_bound():
    market = cohort(200, runs_with(3), {"rule": "alike", "by": "language"})
    result = mp.solve(market, seed=1, time_limit=1e-9)
    assert result.solver["cut_short"]
    assert result.feasible
    assert 100 < result.details["size"] < 200
    assert (result.verdicts[CLAIM], result.certificate[0].bound) == ("unproven", 200)


def test_with_no_time_and_minimums_to_meet_it_does_not_say_that_none_exists():
    market = mp.OneSided({"Ana": ["X", "Y"]}, {"X": {}, "Y": {"minimum": 1}})
    assert mp.solve(market, "exact", time_limit=1e-9).status == "timed-out"


def test_ctrl_c_gives_the_best_so_far():
    lines = []

    def interrupt_once(line):
        lines.append(line)
        if len(lines) == 3:
            signal.raise_signal(signal.SIGINT)

    result = mp.solve(cohort(200, runs_with(4)), seed=1, progress=interrupt_once)
    assert "of its bound" in lines[2]
    assert result.solver["cut_short"]
    assert result.verdicts == {CLAIM: "unproven"}
    assert result.feasible


def test_neighbourhoods_improve_a_poor_start(monkeypatch):
    market = cohort(120, {"rule": "alike", "by": "language"})
    start = mp.solve(market, seed=1, time_limit=1e-9).details["size"]
    improve = stages.Stage._improve
    monkeypatch.setattr(stages.Stage, "_round", lambda stage: None)
    monkeypatch.setattr(
        stages.Stage, "settle", lambda stage: improve(stage) if stage.aim.name == "size" else None
    )
    assert start < 117 <= mp.solve(market, seed=1).details["size"]


def test_equals_have_equal_chances_though_a_rule_sorts_them_by_name():
    left = {name: ["X"] for name in ("Ana", "Bo", "Cy")}
    rule = {"rule": "limit", "per": ["left.name"], "least": 1, "or_none": True}
    market = mp.OneSided(left, ["X"], rules=[rule])
    wins = collections.Counter()
    for seed in range(90):
        wins.update(mp.solve(market, "exact", seed=seed).matching.to_dict().keys())
    assert min(wins[name] for name in left) >= 18


def test_a_result_verifies_against_the_same_market_in_another_order():
    market = cohort(40, runs_with(3), {"rule": "alike", "by": "language"})
    stored = json.loads(json.dumps(mp.solve(market, seed=3).to_json()))
    body = market.dump()
    reordered = body | {side: dict(reversed(body[side].items())) for side in ("left", "right")}
    again = mp.verify(mp.OneSided(**reordered), stored)
    assert again.verdicts == {CLAIM: "verified"}
    assert again.rerun.verdict == "verified"


@pytest.mark.parametrize(
    ("objective", "profile"),
    [("greedy", [326, 43, 13, 11, 7, 5, 6, 3, 1, 1]), ("generous", [263, 116, 33, 3, 1])],
)
def test_a_real_cohort_is_proved_best(datasets, objective, profile):
    result = mp.solve(mp.read(datasets / "sdu" / "2016.json"), objective=objective, seed=1)
    assert result.details["profile"] == profile + [0] * (15 - len(profile))
    assert result.verdicts == {CLAIM: "verified"}
