"""A result is held to its options and seed, and the seed chooses among equally good plans."""

import itertools
import random
import time
from collections import Counter
from fractions import Fraction

import pytest

import matchproof as mp
from matchproof_kidney_exchange import objectives, oracle, shuffling
from matchproof_kidney_exchange.measures import Measure

OBJECTIVES = ["transplants", "score", "short-cycles", "back-arcs", "expected"]
EVERY_TRAIT = frozenset({"scores", "non-directed", "compatible-pairs", "several-donors"})


def pool_of(alone="", pra=None, **suits):
    donors = {
        name: {"for": None if name in alone else name, "suits": list(row)}
        for name, row in suits.items()
    }
    recipients = {name: {"pra": (pra or {}).get(name, 0)} for name in suits if name not in alone}
    return mp.from_json({"problem": "kidney-exchange", "recipients": recipients, "donors": donors})


def tiny(rng):
    return mp.from_json({"problem": "kidney-exchange", **oracle.sample(rng, EVERY_TRAIT)})


def in_another_order(pool):
    data = mp.to_json(pool)
    return mp.from_json(
        data | {key: dict(reversed(data[key].items())) for key in ("recipients", "donors")}
    )


def under_heading_of(honest, other):
    return mp.verify(honest.instance, other.to_json() | {"solver": honest.solver})


TWINS = pool_of(a="c", b="c", c="ab")
MIXED = pool_of("z", a="b", b="ac", c="a", d="", z="d")


@pytest.mark.parametrize(
    ("asked", "given", "claim", "words"),
    [
        ({}, {"max_cycle": 0}, "maximum-transplants", "is for max_cycle=0"),
        ({}, {"max_chain": 0}, "within-limits", "is for max_chain=0"),
        ({}, {"objective": "short-cycles"}, "ranked-optimal", "has objective=transplants"),
        (
            {"objective": "transplants,short-cycles"},
            {"objective": "short-cycles,transplants"},
            "ranked-optimal",
            "is for objective=short-cycles,transplants",
        ),
        (
            {"objective": "expected"},
            {"objective": "expected", "failure": 0},
            "ranked-optimal",
            "is for failure=0, but the result's heading has failure=3/10",
        ),
    ],
)
def test_an_answer_for_other_options_is_refuted(asked, given, claim, words):
    honest, other = (mp.solve(MIXED, seed=1, **options) for options in (asked, given))
    reasons = {each.claim: each.reason for each in under_heading_of(honest, other).refuted}
    assert words in reasons[claim]


def test_an_objective_that_a_result_leaves_out_is_unproven():
    honest = mp.solve(MIXED, seed=1, objective="transplants,back-arcs")
    checked = under_heading_of(honest, mp.solve(MIXED, seed=1, objective="transplants"))
    assert checked.verdicts["ranked-optimal"] == "unproven"


@pytest.mark.parametrize("name", OBJECTIVES)
def test_the_checkers_measure_is_the_oracles(name):
    rng, failure = random.Random(name), Fraction(1, 5)
    unit = 10**6 if name == "score" else 1
    for pool in (tiny(rng) for _ in range(15)):
        measure, limits = Measure(pool, name, 6, failure), {"max_cycle": 6, "max_chain": 6}
        for plan in oracle.matchings(pool):
            if len(plan) == 1 and oracle.is_within_limits(pool, plan, limits):
                (group,) = plan.groups()
                shape, arcs = pool.kind(group), plan.arcs()
                grains = int(measure.by_arc(shape)[arcs].sum())
                grains += measure.by_length(shape, len(arcs))
                truth = Fraction(oracle._worth(pool, name, group, failure), unit)
                assert measure.of_plan(plan) == grains * measure.grain() == truth


def test_a_fault_in_the_solvers_objective_is_caught(monkeypatch):
    def heedless(pool, name, max_cycle, max_chain, failure):
        return objectives.goal_of(pool, name, max_cycle, max_chain, Fraction(0))

    monkeypatch.setattr("matchproof_kidney_exchange.solver.goal_of", heedless)
    result = mp.solve(MIXED, seed=1, objective="expected", failure="1/2")
    assert result.verdicts["ranked-optimal"] != "verified"


def test_a_shuffled_pool_is_the_same_pool():
    rng = random.Random(1)
    for seed in range(20):
        pool = tiny(rng)
        assert mp.digest(shuffling.shuffled(pool, mp.Run(seed))) == mp.digest(pool)


@pytest.mark.parametrize(
    ("solver", "pool", "group"),
    [
        ("kidney-exchange", TWINS, ("a", "c")),
        ("kidney-exchange", pool_of("yz", a="", y="a", z="a"), ("y", "a")),
        ("pairwise-priority", TWINS, ("a", "c")),
        ("pairwise-priority", pool_of(a="cd", b="cd", c="ab", d="ab"), ("a", "c")),
    ],
    ids=["patients", "non-directed donors", "who is served", "who is paired with whom"],
)
def test_twins_have_equal_chances(solver, pool, group):
    plans = (mp.solve(pool, solver, seed=seed).matching.groups() for seed in range(120))
    assert 40 < sum(group in plan for plan in plans) < 80


@pytest.mark.parametrize("solver", ["kidney-exchange", "pairwise-priority"])
def test_the_order_of_rows_changes_nothing(solver):
    for seed in range(4):
        pool = mp.generate("kidney-exchange", pairs=50, seed=seed)
        first, second = (
            mp.solve(each, solver, seed=seed) for each in (pool, in_another_order(pool))
        )
        assert first.matching == second.matching


@pytest.mark.parametrize("solver", ["kidney-exchange", "pairwise-priority"])
def test_the_other_twins_win_is_refuted(solver):
    results = (mp.solve(TWINS, solver, seed=seed) for seed in range(8))
    honest, other = {result.matching: result for result in results}.values()
    assert mp.verify(TWINS, honest.to_json()).rerun.verdict == "verified"
    assert under_heading_of(honest, other).verdicts["lottery"] == "refuted"


def test_a_seed_is_hidden_only_where_no_other_plan_ties():
    rng, seen = random.Random(2), Counter()
    for seed in range(80):
        pool, names = tiny(rng), rng.sample(OBJECTIVES, rng.randint(1, 3))
        limits = {"max_cycle": rng.randint(1, 4), "max_chain": rng.randint(0, 3)}
        result = mp.solve(pool, seed=seed, objective=names, **limits)
        values = [
            [
                sum(oracle._worth(pool, name, group, Fraction(3, 10)) for group in plan.groups())
                for name in names
            ]
            for plan in oracle.matchings(pool)
            if oracle.is_within_limits(pool, plan, limits)
        ]
        seen[values.count(max(values)) == 1, result.seed is None] += 1
    assert seen.keys() == {(True, True), (False, False)}


def test_a_best_plan_that_is_found_after_the_time_is_up_is_cut_short(monkeypatch):
    monkeypatch.setattr(time, "monotonic", itertools.count(step=10).__next__)
    result = mp.solve(
        pool_of(a="b", b="a"), seed=1, time_limit=1, objective="short-cycles,transplants"
    )
    assert set(result.verdicts.values()) == {"verified"}
    assert result.solver["cut_short"]


@pytest.mark.parametrize("given", [{"order": "b"}, {"random": True}])
def test_another_order_of_priority_is_refuted(given):
    pool = pool_of(pra={"a": 0.9, "b": 0.5}, a="c", b="c", c="ab")
    honest = mp.solve(pool, "pairwise-priority", seed=1)
    others = (mp.solve(pool, "pairwise-priority", seed=seed, **given) for seed in range(20))
    other = next(each for each in others if each.matching != honest.matching)
    (finding,) = under_heading_of(honest, other).refuted
    assert honest.seed is None
    assert finding.claim == "priority-matching"
    assert "the result's heading has order=a,b,c" in finding.reason


def test_a_drawn_order_needs_its_seed_and_its_claim():
    stored = mp.solve(TWINS, "pairwise-priority", seed=0).to_json()
    unseeded = stored | {"solver": stored["solver"] | {"seed": None}}
    assert mp.verify(TWINS, unseeded).verdicts["lottery"] == "refuted"
    stripped = mp.verify(TWINS, stored | {"certificate": []}).verdicts
    assert stripped["priority-matching"] == stripped["lottery"] == "unproven"


def test_priority_is_unproven_with_compatible_pairs():
    witness = {"order": ["a"], "overdemanded": []}
    result = mp.verify(pool_of(a="a"), [], {"priority-matching": witness})
    assert result.verdicts == {"priority-matching": "unproven"}


def test_the_lottery_is_blamed_only_where_it_decided():
    pool = pool_of(pra={"a": 0.5, "b": 0.5, "c": 0.1}, a="d", b="d", c="d", d="abc", e="f", f="e")
    result = mp.solve(pool, "pairwise-priority", seed=3)
    winner, loser = "ab" if "a" in result.details["donors"] else "ba"
    assert f"leave out {winner}, whose priority is equal" in result.explain(loser)
    assert "lost in the lottery (seed 3)" in result.explain(loser)
    assert result.explain("c").endswith("somebody of higher priority.")
