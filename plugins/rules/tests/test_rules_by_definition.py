"""Feasibility and stability under any mix of rules, against their definitions."""

import importlib.util
import itertools
import random
from collections import Counter
from pathlib import Path

import pytest

import matchproof as mp
from matchproof.problems import blocking_pairs

spec = importlib.util.spec_from_file_location("plain", Path(__file__).with_name("by_definition.py"))
plain = importlib.util.module_from_spec(spec)
spec.loader.exec_module(plain)

pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
RULES = {rule.name: rule for rule in mp.installed(mp.Rule)}
ON_PAIRS = ["fixed", "barred", "eligible", "conflict"]
CONSTRAINTS = [*ON_PAIRS, "limit", "limit", "apart", "alike", "together"]


def samples(problem, kinds, number, traits=("ties", "capacities", "left-capacities")):
    (declared,) = [each for each in mp.installed(mp.Problem) if each.name == problem]
    rng = random.Random(f"{problem} {kinds}")
    while number:
        body = declared.oracle.sample(rng, frozenset(traits))
        if 0 < len(body["left"]) * len(body["right"]) <= 12:
            chosen = rng.sample(kinds, rng.randint(1, min(3, len(kinds))))
            rules = [{"rule": name, **RULES[name].sample(rng, body)} for name in chosen]
            yield body | {"problem": problem, "rules": rules}, rng
            number -= 1


def some_matchings(body, rng):
    every = list(itertools.product(body["left"], body["right"]))
    market = mp.from_json(body)
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == body["problem"]]
    feasible = [each.groups() for each in problem.oracle.matchings(market)]
    near = [rng.sample(every, rng.randint(0, min(4, len(every)))) for _ in range(12)]
    return market, [*rng.sample(feasible, min(6, len(feasible))), *near]


@pytest.mark.parametrize("problem", ["one-sided", "two-sided"])
def test_a_matching_is_feasible_just_when_it_keeps_every_rule(problem):
    seen = Counter()
    for body, rng in samples(problem, CONSTRAINTS, 150):
        market, matchings = some_matchings(body, rng)
        for pairs in matchings:
            expected = plain.is_feasible(body, pairs)
            assert mp.verify(market, pairs, "feasible").feasible == expected, (body, pairs)
            seen[expected] += 1
    assert min(seen[True], seen[False]) > 300


def test_a_pair_blocks_just_when_it_can_be_formed_within_the_rules():
    stopped = 0
    for body, rng in samples("two-sided", CONSTRAINTS[:-1], 200):
        market, matchings = some_matchings(body, rng)
        for pairs in matchings:
            if plain.is_feasible(body, pairs):
                expected = sorted(plain.blocking_pairs(body, pairs))
                assert sorted(blocking_pairs(market, pairs).groups()) == expected, (body, pairs)
                stopped += len(list(plain.blocking_pairs(body | {"rules": []}, pairs))) > len(
                    expected
                )
    assert stopped > 100


def test_the_checker_of_stability_agrees_with_its_oracle_on_teams_and_soft_rules():
    (stable,) = [
        c for c in mp.installed(mp.Claim) if (c.problem, c.name) == ("two-sided", "stable")
    ]
    seen = Counter()
    for body, rng in samples("two-sided", ["together", "together", "limit", "apart", "fixed"], 200):
        body["rules"][-1]["soft"] = rng.random() < 0.5
        market, matchings = some_matchings(body, rng)
        for checked in (mp.verify(market, pairs) for pairs in matchings):
            if checked.feasible:
                expected = stable.oracle(market, checked.matching, None)
                assert (checked.verdicts["stable"] == "verified") == expected, body
                seen[expected] += 1
    assert min(seen.values()) > 100


@pytest.mark.parametrize("problem", ["one-sided", "two-sided"])
def test_a_soft_rule_allows_anything_and_lists_a_breach_just_when_it_is_broken(problem):
    broken = 0
    for body, rng in samples(problem, CONSTRAINTS, 100):
        body["rules"] = [body["rules"][0] | {"soft": True}]
        market, matchings = some_matchings(body, rng)
        for pairs in matchings:
            checked = mp.verify(market, pairs, "feasible")
            assert checked.feasible == plain.is_feasible(body, pairs)
            if checked.feasible:
                kept = plain.keeps(body, body["rules"][0], pairs)
                assert ("Soft rules are broken" in checked.rules_kept) != kept
                broken += not kept
    assert broken > 50


def test_rules_on_pairs_reduce_to_deferred_acceptance_with_its_proofs():
    solved = 0
    for body, _ in samples("two-sided", ON_PAIRS, 200, ("capacities", "left-capacities")):
        market = mp.from_json(body)
        (problem,) = [each for each in mp.installed(mp.Problem) if each.name == "two-sided"]
        if not list(problem.oracle.matchings(market)):
            with pytest.raises(mp.InputError, match="fixed pairs cannot all be made"):
                mp.solve(market, "gale-shapley")
            continue
        result = mp.solve(market, "gale-shapley")
        assert result.verdicts == {"stable": "verified", "left-optimal": "verified"}
        assert plain.is_feasible(body, result.matching.groups())
        assert not list(plain.blocking_pairs(body, result.matching.groups()))
        solved += 1
    assert solved > 100


@pytest.mark.parametrize("problem", ["one-sided", "two-sided"])
def test_everyone_has_an_explanation_under_any_mix(problem):
    lines = set()
    for body, rng in samples(problem, [*CONSTRAINTS, "unlisted", "even", "total"], 150):
        market, matchings = some_matchings(body, rng)
        for checked in (mp.verify(market, pairs) for pairs in matchings[:4]):
            for role, names in market.roles.items():
                lines |= {line for name in names for line in checked.explanation(name, role)}
    for words in ("ruled out by rule", "is fixed by", "would break rule", "(unlisted)"):
        assert any(words in line for line in lines), words


@pytest.mark.parametrize("problem", ["one-sided", "two-sided"])
def test_an_instance_with_rules_survives_its_file_a_graph_and_a_shuffle(problem):
    (declared,) = [each for each in mp.installed(mp.Problem) if each.name == problem]
    for body, _ in samples(problem, [*CONSTRAINTS, "unlisted", "even", "total"], 100):
        market = mp.from_json(body)
        drawn = declared.shuffle(market, mp.Run(1))
        bare = market.with_rules([])
        for again in (
            mp.from_json(mp.to_json(market)),
            type(market).from_networkx(market.to_networkx()),
            bare.with_rules(body["rules"]),
            drawn,
        ):
            assert mp.digest(again) == mp.digest(market)
        assert mp.digest(bare) == mp.digest(mp.from_json(body | {"rules": []}))
        for own, moved in zip(market.rules.applied, drawn.rules.applied, strict=True):
            if own.limits is not None:  # A witness may number the rows.
                rows = range(len(own.limits))
                assert list(map(own.limits.label, rows)) == list(map(moved.limits.label, rows))
