import itertools
import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_stochastic_matching import StochasticGraph, oracle, round_rule

SOLVERS = ["greedy", "round", "optimal"]
PATH = StochasticGraph.of([("a", "b", 0.5), ("b", "c", 0.6), ("c", "d", 0.5)], patience=1)
TWINS = StochasticGraph.of([("a", "x", 0.99), ("b", "x", 0.99)], patience=1)
TWO_CLASSES = StochasticGraph.of(
    [("x", "y", 0.008), *((f"a{i}", f"b{i}", 0.002) for i in range(9))]
)


def solved(graph, solver, seed=1, **options):
    result = mp.solve(graph, f"{solver}-probing", seed=seed, **options)
    assert result, result.refuted
    return result


def under(heading, answer):
    """Verify one result's answer under another's heading."""
    return mp.verify(heading.instance, answer.to_json() | {"solver": heading.solver})


def reasons(result):
    return {each.claim: each.reason for each in result.refuted}


def witness(stored, claim):
    return next(each["witness"] for each in stored["certificate"] if each["claim"] == claim)


def test_a_log_that_the_optimal_policy_would_not_make_is_refuted():
    stored = solved(PATH, "optimal").to_json() | {"matching": []}
    stored["details"] |= {"size": 0, "next_probes": [["b", "c"]]}
    witness(stored, "probe-log").update(probes=[["b", "c", "failure"]], per_round=[1])
    checked = mp.verify(PATH, stored)
    assert "the policy probes a with b, but the log has b with c" in reasons(checked)["lottery"]
    assert "details.next_probes" in reasons(checked)["details"]
    assert "there is no sound log of probes" in checked.explain("b")


@pytest.mark.parametrize(("named", "used"), list(itertools.permutations(SOLVERS, 2)))
def test_the_answer_of_another_policy_is_refuted(named, used):
    edges = [("a", "b", 0.5), ("b", "c", 0.6), ("c", "d", 0.5), ("e", "f", 0.3)]
    graph = StochasticGraph.of(edges, patience=1)
    checked = under(solved(graph, named), solved(graph, used))
    assert reasons(checked)["lottery"].startswith("Played again with seed 1: ")


@pytest.mark.parametrize("solver", SOLVERS)
def test_outcomes_of_another_seed_are_refuted(solver):
    honest, verdicts = solved(PATH, solver), set()
    for seed in range(2, 10):
        other = solved(PATH, solver, seed)
        verdicts.add(verdict := under(honest, other).verdicts["lottery"])
        assert (verdict == "verified") == (other.matching == honest.matching)
    assert verdicts == {"verified", "refuted"}


@pytest.mark.parametrize("solver", SOLVERS)
def test_without_its_claims_a_result_is_still_held_to_the_run(solver):
    stored = solved(TWINS, solver).to_json() | {"certificate": []}
    ((winner, _),) = stored["matching"]
    other = [["b" if winner == "a" else "a", "x"]]
    assert mp.verify(TWINS, stored).verdicts["probe-log"] == "unproven"
    rigged = mp.verify(TWINS, stored | {"matching": other})
    assert "the matching is not the run's" in reasons(rigged)["lottery"]
    misled = mp.verify(TWINS, stored | {"details": {"next_probes": other}})
    assert "unlike details.next_probes" in reasons(misled)["lottery"]


@pytest.mark.parametrize("solver", ["round", "optimal"])
@pytest.mark.parametrize(
    ("named", "used"),
    [({}, {"rounds": 2}), ({"rounds": 2}, {"rounds": 2, "cap": 1}), ({"cap": 2}, {})],
)
def test_each_claim_is_held_to_the_limits_of_the_heading(solver, named, used):
    other = solved(PATH, solver, **used)
    found = reasons(under(solved(PATH, solver, **named), other))
    assert all(
        "the result's heading has" in found[each] for each in other.verdicts.keys() - {"lottery"}
    )


def test_a_greedy_log_cannot_drop_its_order():
    stored = solved(PATH, "greedy").to_json()
    witness(stored, "probe-log")["greedy"] = False
    assert "order=greedy" in reasons(mp.verify(PATH, stored))["probe-log"]


@pytest.mark.parametrize("solver", ["greedy", "round"])
def test_an_estimate_is_held_to_its_samples(solver):
    honest = solved(PATH, solver, samples=50)
    assert "samples=50" in reasons(under(honest, solved(PATH, solver, samples=10)))["lottery"]
    assert "samples=50" in reasons(under(honest, solved(PATH, solver)))["expected-size"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_diagram_that_departs_off_the_run_shown_is_refuted(solver):
    graph = StochasticGraph.of([("a", "x", 0.99), ("b", "x", 0.5)])
    stored = solved(graph, solver).to_json() | {"details": {}}
    assert stored["matching"] == [["a", "x"]]
    gives_up = {"expected": "99/100", "steps": [{"probe": [["a", "x"]], "then": []}]}
    witness(stored, "expected-size").update(gives_up)
    checked = mp.verify(graph, stored)
    assert checked.verdicts["expected-size"] == "verified"
    assert "probes b with x, but the diagram has nobody" in reasons(checked)["lottery"]


def test_another_class_is_refuted_though_its_matching_is_the_same():
    honest, other = (
        solved(TWO_CLASSES, "round", **o) for o in ({"classes": True}, {"only_class": 1})
    )
    assert len(honest.matching) == len(other.matching) == 0
    assert "keeps to class 3" in reasons(under(honest, other))["lottery"]
    unlabelled = other.to_json() | {"solver": honest.solver, "details": {}}
    assert "the log has x with y" in reasons(mp.verify(TWO_CLASSES, unlabelled))["lottery"]
    assert under(solved(TWO_CLASSES, "round", only_class=2), other).verdicts["lottery"] == "refuted"
    stored = honest.to_json()
    stored["details"]["class"]["above"] = "1/2"
    assert "details.class" in reasons(mp.verify(TWO_CLASSES, stored))["details"]


def test_a_trial_of_classes_that_was_cut_short_is_unproven():
    hurried = solved(TWO_CLASSES, "round", classes=True, time_limit=1e-9)
    assert hurried.verdicts["lottery"] == "unproven"
    assert under(hurried, solved(TWO_CLASSES, "round")).verdicts["lottery"] == "refuted"
    capped = solved(TWO_CLASSES, "round", only_class=3, cap=1)
    assert "Played again in class 3" in reasons(under(hurried, capped))["lottery"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_with_shuffle_twins_have_equal_chances(solver):
    results = [solved(TWINS, solver, seed, shuffle=True) for seed in range(120)]
    first = Counter("".join(sorted(each.details["next_probes"][0])) for each in results)
    assert all(40 < first[pair] < 80 for pair in ("ax", "bx"))
    assert not results[0].remarks
    by_name = solved(TWINS, solver)
    assert "names settle such ties" in by_name.remarks[0]
    swapped = next(each for each in results if each.matching != by_name.matching)
    assert "the policy probes" in reasons(under(by_name, swapped))["lottery"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_seed_that_played_no_part_is_not_shown(solver):
    certain = StochasticGraph.of([("a", "b", 1), ("c", "d", 1)])
    for graph in (certain, PATH.after([("b", "c", False)])):
        result = solved(graph, solver)
        assert result.seed is None
        assert "lottery" not in result.verdicts
    stored = solved(certain, solver).to_json() | {"matching": [], "certificate": [], "details": {}}
    assert mp.verify(certain, stored).verdicts["lottery"] == "refuted"


@pytest.mark.parametrize("seed", range(24))
def test_the_checker_plays_as_the_solvers_do_among_many_ties(seed):
    rng = random.Random(seed)
    pairs = rng.sample(list(itertools.combinations("abcdefg", 2)), 8)
    edges = [(*pair, rng.choice([0.2, 0.2, 0.4, 0.6, "1/3"])) for pair in pairs]
    graph = StochasticGraph.of(edges, {name: rng.choice([1, 2, None]) for name in "abcdefg"})
    limits = {"rounds": rng.randint(1, 3), "cap": rng.choice([None, 1, 2])}
    for solver, options in [
        ("greedy", {}),
        ("optimal", {}),
        ("optimal", limits),
        ("round", limits),
        ("round", limits | {"classes": True, "samples": 10}),
    ]:
        result = solved(graph, solver, seed, shuffle=seed % 2 == 0, **options)
        assert result.verdicts["lottery"] == "verified"


def test_the_checkers_heaviest_matching_agrees_with_trying_every_one():
    rng = random.Random(1)
    for _ in range(80):
        pairs = rng.sample(list(itertools.combinations(range(10), 2)), rng.randint(1, 13))
        weight = {at: rng.randint(1, 3) * 10**9 + rng.randrange(10**8) for at in range(len(pairs))}
        cap = rng.choice([None, 1, 2, 3])
        rivals = [set(map(pairs.index, each)) for each in oracle._matchings(pairs)]
        allowed = [each for each in rivals if cap is None or len(each) <= cap]
        best = max(allowed, key=lambda each: sum(weight[edge] for edge in each))
        assert round_rule.heaviest(weight, pairs.__getitem__, cap) == best
