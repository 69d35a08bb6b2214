import itertools
from collections import Counter
from fractions import Fraction

import matchproof as mp
from matchproof.testing import parametrize_with_checks

TWO_TASTES = mp.OneSided(
    {1: list("abcd"), 2: list("abcd"), 3: list("badc"), 4: list("badc")}, list("abcd")
)


@parametrize_with_checks(["probabilistic-serial"])
def test_conformance(solver, check):
    check(solver)


def test_the_papers_four_agents():
    shares = mp.solve(TWO_TASTES, "probabilistic-serial").details["shares"]
    assert shares["1"] == shares["2"] == {"a": "1/2", "c": "1/2"}
    assert shares["3"] == shares["4"] == {"b": "1/2", "d": "1/2"}


def test_the_lottery_of_random_priority_is_refuted_there():
    choices, outcomes = TWO_TASTES.left.preferences(), []
    for order in itertools.permutations(choices):
        taken = {}
        for agent in order:
            taken[agent] = next(place for place in choices[agent] if place not in taken.values())
        outcomes.append({"chance": "1/24", "matching": taken})
    (finding,) = mp.verify(TWO_TASTES, taken, {"ordinally-efficient": outcomes}).refuted
    assert sorted(finding.counterexample[0]) in (["a", "b"], ["c", "d"])


def test_nobody_envies_anothers_chances():
    for seed in range(30):
        market = mp.generate(
            "one-sided", left=7, right=4, length=3, capacity=1 + seed % 2, seed=seed
        )
        shares = mp.solve(market, "probabilistic-serial").details["shares"]
        for agent, places in market.left.preferences().items():
            for other, top in itertools.product(shares, range(1, 4)):
                mine, theirs = (
                    sum(Fraction(shares[each].get(p, 0)) for p in places[:top])
                    for each in (agent, other)
                )
                assert mine >= theirs


def test_draws_follow_the_chances():
    market = mp.OneSided({"a": ["X"], "b": ["X"], "c": ["X", "Y"]}, ["X", "Y"])
    draws = (mp.solve(market, "probabilistic-serial", seed=seed) for seed in range(300))
    got = Counter(result.matching.to_dict().get("c") for result in draws)
    assert got.keys() == {"X", "Y"}
    assert 75 < got["X"] < 125


def test_edited_shares_are_refuted():
    stored = mp.solve(TWO_TASTES, "probabilistic-serial").to_json()
    stored["details"]["shares"]["1"]["a"] = "2/3"
    assert mp.verify(TWO_TASTES, stored).verdicts["details"] == "refuted"


def test_the_draw_of_another_seed_is_refuted():
    honest, *others = (mp.solve(TWO_TASTES, "probabilistic-serial", seed=n) for n in range(9))
    rigged = next(each for each in others if each.matching != honest.matching)
    assert mp.verify(TWO_TASTES, honest).rerun.verdict == "verified"
    forged = rigged.to_json() | {"solver": honest.solver}
    assert mp.verify(TWO_TASTES, forged).verdicts["lottery"] == "refuted"


def test_a_certain_outcome_shows_no_seed():
    assert mp.solve(mp.OneSided({"a": ["X"]}, ["X"]), "probabilistic-serial").seed is None


def test_the_claim_is_unproven_on_ties():
    tied = mp.OneSided({"a": [["X", "Y"]]}, ["X", "Y"])
    claim = {"ordinally-efficient": [{"chance": 1, "matching": {"a": "X"}}]}
    assert mp.verify(tied, {"a": "X"}, claim).verdicts == {"ordinally-efficient": "unproven"}
