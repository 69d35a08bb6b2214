"""Each part against exhaustive search, on seeded markets. The solvers' shortcuts would hide them."""

import itertools
import random
import warnings

import numpy as np
import pytest

import matchproof as mp
from matchproof_couples import (
    blocks,
    cases,
    exact_model,
    exclusions,
    exhaustion,
    oracle,
    samples,
    solvers,
    stability,
)
from matchproof_couples.placement import placement
from matchproof_couples.roth_peranson import chain_instabilities
from matchproof_couples.wishes import granted


class Tie(list):
    pass


def crowded(rng):
    """Two hospitals with several places, where couples mostly want to be together."""
    pairs = [["G", "G"], ["H", "H"], ["G", "H"], ["H", "G"], ["G", None], [None, "G"]]
    couples = [
        {
            "partners": [f"a{n}", f"b{n}"],
            "prefers": rng.sample(pairs[: rng.choice([3, 6])], rng.randint(1, 3)),
        }
        for n in range(2)
    ]
    singles = {f"s{n}": rng.sample("GH", rng.randint(1, 2)) for n in range(rng.randint(1, 3))}
    names = [*singles, "a0", "b0", "a1", "b1"]
    hospitals = {
        name: {"prefers": rng.sample(names, len(names)), "capacity": rng.randint(2, 3)}
        for name in "GH"
    }
    definition = rng.choice(["mcdermid-manlove", "both-chosen"])
    return {"stability": definition, "singles": singles, "couples": couples, "hospitals": hospitals}


def with_every_matching(seed, traits=()):
    rng = random.Random(seed)
    body = crowded(rng) if seed % 2 else samples.tiny(rng, frozenset(["capacities"]))
    ranking = list(body["hospitals"].values())
    if "ties" in traits:
        others = [each["prefers"] for each in [*body["couples"], *ranking, *ranking]]
        for listed in [*body["singles"].values(), *others]:
            begin = rng.randrange(len(listed) + 1)
            tie = listed[begin : begin + rng.randint(2, 4)]
            if len(tie) > 1 and not any(isinstance(each, Tie) for each in tie):
                listed[begin : begin + len(tie)] = [Tie(tie)]
    if "minimums" in traits:
        for hospital in ranking:
            hospital["minimum"] = min(rng.randrange(4), hospital["capacity"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.InputWarning)
        market = mp.from_json({"problem": "couples", **body})
    named = oracle._Named(market)
    return market, [
        (granted(market, placement(market, each).pairs), named.blocking(each))
        for each in named.matchings()
    ]


@pytest.fixture(scope="module")
def markets():
    return [with_every_matching(seed) for seed in range(120)]


@pytest.fixture(scope="module")
def richer():
    kinds = [["ties"], ["ties"], ["minimums"], ["ties", "minimums"], ["ties"]]
    return [with_every_matching(seed, kinds[seed % 5]) for seed in range(150)]


def test_the_checkers_own_search_is_exact(markets, richer):
    seen = set()
    for market, every in markets[:40] + richer:
        truth = bool(every), any(count == 0 for _, count in every)
        found = exhaustion.exists(market, stable=False), exhaustion.exists(market, stable=True)
        assert found == truth, market.dump()
        seen.add((*truth, "ties" in market.traits))
    assert len(seen) == 6


def test_with_ties_and_minimums_the_search_finds_the_fewest_or_that_there_is_none(richer):
    for market, every in richer:
        result = mp.solve(market, seed=1)
        assert not result.refuted
        if every:
            fewest = min(count for _, count in every)
            assert result.details["blocking_pairs"] == fewest, market.dump()
            assert result.verdicts.get("no-stable-matching") == ("verified" if fewest else None)
        else:
            assert result.verdicts == {"minimums-unreachable": "verified"}


def test_the_markets_include_unsolvable_ones(markets):
    assert sum(min(count for _, count in every) > 0 for _, every in markets) >= 12


def test_counting_room_agrees_with_the_published_cases(markets, richer):
    for market, every in markets + richer:
        for chosen, count in every:
            assert len(stability.blocking(market.choices, chosen)) == count, market.dump()
            assert len(blocks.blocking_wishes(market, chosen)) == count, market.dump()


def test_the_checker_deduces_exactly_what_the_solver_does(markets):
    rng, ends = random.Random(0), []
    shapes = itertools.product([20, 60], [0.2, 0.6], ["mcdermid-manlove", "both-chosen"], range(4))
    larger = [
        mp.generate("couples", residents=size, coupled=share, length=3, stability=rule, seed=seed)
        for size, share, rule, seed in shapes
    ]
    for market in [*(market for market, _ in markets), *larger]:
        choices, case = market.choices, cases.Case.whole(market)
        known = exclusions.nothing_known(choices)
        while not (closed := exclusions.contradicted(choices, known)):
            assert not case.is_empty()
            assert case.facts.remains.tolist() == known.possible.tolist(), market.dump()
            undecided = np.flatnonzero(np.bincount(choices.owner[known.possible]) > 1)
            if not len(undecided):
                break
            applicant, top, within = rng.choice(undecided), rng.randint(1, 4), rng.random() < 0.5
            known = exclusions.split(choices, known, applicant, top)[within]
            case = case.where(applicant, top, has_one=within)
        assert case.is_empty() == closed
        ends.append(closed)
    assert min(ends.count(True), ends.count(False)) > 20


def test_exclusions_keep_every_stable_matching_in_every_case(markets):
    rng, excluded = random.Random(0), 0
    for market, every in markets:
        choices, stable = market.choices, [chosen for chosen, count in every if not count]
        known = exclusions.nothing_known(choices)
        while not exclusions.contradicted(choices, known):
            assert all(known.possible[chosen].all() for chosen in stable), market.dump()
            excluded += np.count_nonzero(~known.possible)
            if known.possible.sum() == len(choices.start) - 1:
                assert len(stable) == 1, market.dump()
                break
            applicant, top, within = (
                rng.randrange(len(choices.start) - 1),
                rng.randint(1, 4),
                rng.random() < 0.5,
            )
            known = exclusions.split(choices, known, applicant, top)[within]
            stable = [
                chosen for chosen in stable if (choices.rank[chosen[applicant]] < top) == within
            ]
        else:
            assert not stable, market.dump()
    assert excluded > 500


def test_the_model_finds_a_stable_matching_exactly_when_there_is_one(markets, richer):
    for market, every in markets + richer:
        allowed = np.ones(len(market.choices.owner), np.bool_)
        found = exact_model.find_stable(market.choices, allowed, mp.Run(), 10)
        stable = [chosen.tolist() for chosen, count in every if not count]
        assert found.finished
        assert found.chosen.tolist() in stable if stable else found.chosen is None


def test_the_model_finds_the_fewest_within_any_neighbourhood(markets, richer):
    rng = random.Random(0)
    for market, every in markets + [each for each in richer if each[1]]:
        choices, (start, most) = market.choices, rng.choice(every)
        allowed = np.array([rng.random() < 0.6 for _ in start])[choices.owner]
        allowed[start] = True
        within = {tuple(chosen): count for chosen, count in every if allowed[chosen].all()}
        found = exact_model.find_fewest(choices, allowed, start, (0, most), mp.Run(), 10)
        assert within[tuple(found.chosen)] == found.bound == min(within.values()), market.dump()


def test_the_heuristic_is_feasible_and_nearly_always_finds_what_exists(markets):
    solvable = found = 0
    for market, every in markets:
        outcome = chain_instabilities(market, 3, mp.Run(1))
        assert (outcome.chosen.tolist(), len(outcome.blocking)) in [
            (each.tolist(), count) for each, count in every
        ]
        assert (market.choices.owner[outcome.blocking] >= market.singles).all()
        assert (
            granted(market, solvers.giving(market, outcome.chosen).pairs).tolist()
            == outcome.chosen.tolist()
        )
        if "G" in market.hospitals:  # The other kind of market has traps set for it.
            solvable += min(count for _, count in every) == 0
            found += len(outcome.blocking) == 0
    assert found >= 0.9 * solvable > 40


def test_every_unsolvable_market_gets_a_checked_proof(markets):
    for market, every in markets:
        if fewest := min(count for _, count in every):
            result = mp.solve(market, seed=1)
            assert result.details["blocking_pairs"] == fewest
            assert result.verdicts["no-stable-matching"] == "verified"
            assert result.verdicts["fewest-blocking-pairs"] == (
                "verified" if fewest == 1 else "unproven"
            )
