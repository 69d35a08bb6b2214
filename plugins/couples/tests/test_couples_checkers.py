"""The checkers stand apart from the solvers, and hold an answer to its draw."""

import random

import numpy as np
import pytest

import matchproof as mp
from matchproof_couples import CouplesMarket, exclusions, fallback, model, roth_peranson, samples
from matchproof_couples.shuffling import shuffled

every_solver = pytest.mark.parametrize(
    "solver", ["roth-peranson", "couples-stable", "couples-min-blocking"]
)


def twins():
    """Either couple can have both posts, and the other cannot then claim them."""
    couples = [{"partners": list(names), "prefers": [["G", "K"]]} for names in ("ab", "cd")]
    return CouplesMarket({}, couples, {"G": ["a", "c"], "K": ["d", "b"]})


def crowded(seed):
    return mp.generate("couples", residents=40, coupled=0.6, length=4, together=0.3, seed=seed)


def reordered(market, rng):
    body = mp.to_json(market)
    for key in "singles", "hospitals":
        body[key] = dict(rng.sample(list(body[key].items()), len(body[key])))
    body["couples"] = [
        {"partners": each["partners"][::-1], "prefers": [pair[::-1] for pair in each["prefers"]]}
        for each in body["couples"][::-1]
    ]
    return mp.from_json(body)


def test_no_checker_reads_the_solvers_choices(monkeypatch):
    bodies = [mp.to_json(twins()), {"problem": "couples", **samples.cycles(1)}]
    results = [mp.solve(mp.from_json(body), seed=1) for body in bodies]
    monkeypatch.setattr(model, "choices_of", None)
    for body, result in zip(bodies, results, strict=True):
        again = mp.verify(mp.from_json(body), result.to_json())
        assert again.verdicts == result.verdicts == dict.fromkeys(result.verdicts, "verified")


def test_a_fault_in_the_solvers_exclusions_gives_no_false_proof(monkeypatch):
    def hasty(*_):
        return True

    # The heuristic cycles between this couple's first two choices, but its third is stable.
    couple = {"partners": ["a", "b"], "prefers": [["G", "K"], ["L", None], ["G", "L"]]}
    hospitals = {"G": ["a", "s"], "K": ["s", "b"], "L": ["b", "a"]}
    monkeypatch.setattr(exclusions, "contradicted", hasty)
    result = mp.solve(
        CouplesMarket({"s": ["G", "K"]}, [couple], hospitals), "couples-stable", seed=1
    )
    assert result.verdicts == {"no-stable-matching": "refuted"}


def test_a_fault_in_the_solvers_blocking_pairs_gives_no_false_stability(monkeypatch):
    monkeypatch.setattr(roth_peranson, "blocking", lambda *_: np.zeros(0, np.int32))
    result = mp.solve(CouplesMarket(**samples.cycles(1)), "roth-peranson", seed=1)
    assert result.verdicts["stable"] == "refuted"


@every_solver
def test_twins_have_equal_chances(solver):
    results = [mp.solve(twins(), solver, seed=seed) for seed in range(100)]
    assert 35 < sum("a" in each.matching.to_dict() for each in results) < 65
    assert {each.verdicts["lottery"] for each in results} == {"verified"}


@every_solver
@pytest.mark.parametrize("dropped", [{}, {"software": None}, {"software": None, "seed": None}])
def test_the_other_stable_matching_is_refuted(solver, dropped):
    stored = mp.solve(twins(), solver, seed=1).to_json()
    loser = "cd" if ["a", "G"] in stored["matching"] else "ab"
    stored["matching"] = [[loser[0], "G"], [loser[1], "K"]]
    stored["solver"] = stored["solver"] | dropped
    if dropped:
        del stored["solver"]["software"]
    result = mp.verify(twins(), stored)
    assert [each.claim for each in result.refuted] == ["lottery"]


def test_the_checker_follows_the_heuristic_through_loops_and_in_any_order_of_rows():
    unstable = 0
    for seed in range(30):
        market = crowded(seed)
        one, other = (
            mp.solve(each, "roth-peranson", seed=seed)
            for each in (market, reordered(market, random.Random(seed)))
        )
        assert one.matching == other.matching
        assert one.verdicts["lottery"] == other.verdicts["lottery"] == "verified"
        unstable += "stable" not in one.verdicts
    assert unstable >= 5


def test_a_result_that_took_the_hospitals_as_listed_is_not_refuted(monkeypatch):
    monkeypatch.setattr(roth_peranson, "_by_ticket", lambda market, run: market.choices)
    results = [mp.solve(crowded(seed), "roth-peranson", seed=seed) for seed in range(30)]
    monkeypatch.undo()
    verdicts = set()
    for result in results:
        stored = result.to_json()
        del stored["solver"]["software"]
        verdicts.add(mp.verify(result.instance, stored).verdicts["lottery"])
    assert verdicts == {"verified", "unproven"}


def test_the_search_ignores_the_order_of_rows():
    market = CouplesMarket(**samples.cycles(3))
    for seed in range(3):
        other = reordered(market, random.Random(seed))
        assert mp.solve(market, seed=seed).matching == mp.solve(other, seed=seed).matching


def test_a_shuffle_keeps_the_market_and_forgets_its_order():
    market = crowded(1)
    one, other = (
        shuffled(each, mp.Run(1)) for each in (market, reordered(market, random.Random(1)))
    )
    assert mp.digest(one) == mp.digest(market)
    assert (list(one.residents), list(one.hospitals)) == (
        list(other.residents),
        list(other.hospitals),
    )


@pytest.mark.parametrize("solver", ["couples-stable", "couples-min-blocking"])
def test_no_seed_is_shown_where_one_matching_is_stable(solver):
    couples = [{"partners": list(names), "prefers": [["G", "K"]]} for names in ("ab", "cd")]
    market = CouplesMarket({}, couples, {"G": ["a", "c"], "K": ["b", "d"]})
    for seed in None, 1:
        result = mp.solve(market, solver, seed=seed)
        assert (result.seed, result.refuted) == (None, [])


def test_a_result_is_held_to_the_claim_that_its_solver_promises(monkeypatch):
    market = CouplesMarket(**samples.cycles(1))
    stored = mp.solve(market, seed=1).to_json()
    stored["certificate"] = stored["certificate"][:1]
    assert mp.verify(market, stored).verdicts["fewest-blocking-pairs"] == "unproven"
    monkeypatch.setattr(fallback, "MOST_CHOICES", 0)
    stored["solver"]["seed"] = None
    assert "fewest-blocking-pairs" not in mp.verify(market, stored).verdicts


def test_a_stable_matching_cannot_state_a_bound_of_one():
    stored = mp.solve(twins(), seed=1).to_json()
    stored["details"]["bound"] = 1
    assert "details.bound is 1" in mp.verify(twins(), stored).refuted[0].reason
