"""The program and the one-sided solver against exhaustive search, under rules of every shape."""

import itertools
import random
from typing import TypedDict

import numpy as np
import pytest

import matchproof as mp
from matchproof.problems import NO_LIMIT, Limits
from matchproof_exact import stages
from matchproof_exact.one_sided_oracle import is_best
from matchproof_exact.program import Program

OBJECTIVES = ["greedy", "generous", "rank-maximal", "min-cost"]


class Keys(TypedDict):
    draw: int
    after_choices: bool


def drawn_rows(keys, candidates):
    """Rows that no bundled rule gives: any mix of signs, kinds, bounds and `or_none`."""
    rng = random.Random(keys["draw"])
    ends = candidates.left.names.at(candidates.first), candidates.right.names.at(candidates.second)
    named = sorted(zip(*ends, itertools.count()))
    terms = [(row, pair) for row in range(3) for _, _, pair in named if rng.random() < 0.4]
    counts_kinds = rng.random() < 0.3
    weights = [1] if counts_kinds else rng.choice([[1], [2, 4], [0, 1, 3], [-2, -1, 1, 2]])
    least = [rng.choice([-NO_LIMIT, -NO_LIMIT, -1, 0, 1, 2]) for _ in range(3)]
    return Limits(
        row=[row for row, _ in terms],
        pair=[pair for _, pair in terms],
        weight=[rng.choice(weights) for _ in terms],
        kind=[rng.randrange(3) for _ in terms] if counts_kinds else None,
        least=least,
        most=[max(each, rng.choice([NO_LIMIT, -1, 1, 2, 2, 3, 5])) for each in least],
        or_none=rng.random() < 0.5,
        label=str,
    )


def drawn_costs(keys, candidates):
    ends = candidates.left.names.at(candidates.first), candidates.right.names.at(candidates.second)
    pairs = zip(*ends, strict=True)
    return [random.Random(f"{keys['draw']} {pair}").randint(-3, 3) for pair in pairs]


@pytest.fixture(autouse=True)
def _drawn_rules(scratch_registry):
    shared = {"summary": "Drawn.", "keys": Keys, "example": {}, "says": str}
    mp.register(
        mp.Rule(name="drawn-limits", limits=drawn_rows, **shared),
        mp.Rule(name="drawn-evens", evens=drawn_rows, **shared),
        mp.Rule(name="drawn-costs", costs=drawn_costs, **shared),
    )


def drawn_market(seed, people=4):
    rng = random.Random(seed)
    places = ["X", "Y", "Z"]
    left = {
        f"p{at}": {
            "prefers": rng.sample(places, rng.randint(1, 3)),
            "capacity": rng.choice([1, 1, 1, 2]),
        }
        for at in range(people)
    }
    right = {place: {"capacity": rng.randint(1, 3)} for place in places}
    right["X"]["minimum"] = rng.choice([0, 0, 1])
    groups = {"G": {"members": ["Y", "Z"], "capacity": rng.randint(2, 4)}}
    rules = []
    for kind in rng.choices(["limits", "soft", "evens", "costs"], [4, 3, 2, 1], k=3):
        keys = {"draw": rng.randrange(10**6), "after_choices": rng.random() < 0.4}
        name = "drawn-limits" if kind == "soft" else f"drawn-{kind}"
        rules.append({"rule": name, **keys} | ({"soft": True} if kind == "soft" else {}))
    rules += rng.choice([[], [{"rule": "unlisted"}], [{"rule": "fixed", "pairs": [["p0", "Z"]]}]])
    return mp.OneSided(left, right, groups=groups, rules=rules)


def every_matching(market):
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == market.problem]
    return list(problem.oracle.matchings(market))


@pytest.mark.parametrize("seed", range(20))
def test_the_program_holds_just_the_feasible_matchings_at_their_true_costs(seed):
    market = drawn_market(seed, people=3)
    program = Program(market)
    evens = {at: each.evens for at, each in enumerate(market.rules.applied) if each.evens}
    squares = {at: program.aim(at) for at in evens}
    terms, least, most = program.rows()
    feasible = {
        frozenset(mp.problems.Pairs.of(market, each).entries.tolist())
        for each in every_matching(market)
    }
    for flags in itertools.product([False, True], repeat=program.pairs):
        matched = np.array(flags)
        values = program.completed(matched)
        sums = terms.totals(values, len(least))
        held = np.all((least <= sums) & (sums <= most)) and np.all(values <= program.upper)
        assert held == (frozenset(np.flatnonzero(matched).tolist()) in feasible)
        for at, limits in evens.items() if held else ():
            unit = np.gcd.reduce(limits.weight)
            assert squares[at].value(values) * unit**2 == np.sum(limits.counts(matched) ** 2)


@pytest.mark.parametrize("seed", range(120))
def test_the_answer_is_best_and_proved(seed):
    market = drawn_market(seed)
    objective = OBJECTIVES[seed % 4]
    result = mp.solve(market, "exact", objective=objective, seed=seed)
    if result.status == "none-exists":
        assert every_matching(market) == []
    else:
        assert result.verdicts == {"best-under-rules": "verified"}
        assert is_best(market, result.matching, {"objective": objective})


@pytest.mark.parametrize("seed", range(200, 230))
def test_the_engine_alone_finds_the_best_and_overstates_nothing(seed, monkeypatch):
    monkeypatch.setattr(stages.Stage, "_round", lambda stage: None)
    monkeypatch.setattr(stages.Stage, "_branch", lambda stage, work=0: None)
    market = drawn_market(seed)
    result = mp.solve(market, "exact", seed=seed)
    assert not result.refuted
    assert "cut_short" not in result.solver
    if result.status == "none-exists":
        assert every_matching(market) == []
    else:
        assert is_best(market, result.matching, {"objective": "greedy"})


@pytest.mark.parametrize("seed", range(300, 320))
def test_a_witness_verifies_the_best_matchings_and_no_other(seed):
    market = drawn_market(seed, people=3)
    result = mp.solve(market, "exact", seed=seed)
    witness = result.certificate[0].witness
    for rival in every_matching(market):
        verdicts = mp.verify(market, rival, {"best-under-rules": witness}).verdicts
        assert (verdicts["best-under-rules"] == "verified") == is_best(market, rival, witness)
