"""A result is held to its options, and the seed chooses among stable matchings."""

import pytest

import matchproof as mp
from matchproof_three_sided import ExchangeMarket, ThreeSided, shuffling

RING = ExchangeMarket({"a": ["b"], "b": ["c"], "c": ["d"], "d": ["a"]})
TWINS = ExchangeMarket({"a": ["c"], "b": ["c"], "c": [["a", "b"]]})
SQUARE = ExchangeMarket(
    {"a": [["c", "d"]], "b": [["c", "d"]], "c": [["a", "b"]], "d": [["a", "b"]]}
)


def under_heading_of(honest, other):
    return mp.verify(honest.instance, other.to_json() | {"solver": honest.solver})


def in_another_order(pool):
    data = mp.to_json(pool)
    for side in data.get("sides") or [data["agents"]]:
        for name in reversed(list(side)):
            side[name] = [tie[::-1] if isinstance(tie, list) else tie for tie in side.pop(name)]
    return mp.from_json(data)


@pytest.mark.parametrize(
    ("asked", "given", "words"),
    [
        ({"max_cycle": 4}, {}, "is for max_cycle=3, but the result's heading has max_cycle=4"),
        ({"max_blocking": 4}, {}, "is for max_blocking=3"),
        ({}, {"max_blocking": 4}, "is for max_blocking=4"),
    ],
)
def test_an_answer_for_other_lengths_is_refuted(asked, given, words):
    honest, other = (mp.solve(RING, seed=1, **options) for options in (asked, given))
    assert words in under_heading_of(honest, other).refuted[0].reason


def test_a_claim_with_no_witness_is_for_the_default_lengths():
    stored = mp.solve(RING, seed=1, max_cycle=4, max_blocking=4).to_json()
    forged = stored | {"matching": [], "details": {}, "certificate": [{"claim": "stable"}]}
    assert "is for max_cycle=3" in mp.verify(RING, forged).refuted[0].reason


def test_an_answer_for_another_strength_is_refuted():
    weak, strong = (mp.solve(TWINS, seed=1, stability=each) for each in ("weak", "strong"))
    assert under_heading_of(strong, weak).verdicts["strongly-stable"] == "refuted"
    assert under_heading_of(weak, strong).verdicts["no-stable-matching"] == "refuted"


@pytest.mark.parametrize(
    ("pool", "options"),
    [(TWINS, {}), (TWINS, {"max_blocking": 4}), (SQUARE, {"stability": "strong", "max_cycle": 2})],
    ids=["local search", "exact search", "strong"],
)
def test_twins_have_equal_chances(pool, options):
    results = (mp.solve(pool, seed=seed, **options) for seed in range(120))
    assert 40 < sum(("a", "c") in each.matching.groups() for each in results) < 80


def test_the_other_twins_win_is_refuted():
    results = (mp.solve(TWINS, seed=seed) for seed in range(8))
    honest, other = {result.matching.groups()[0]: result for result in results}.values()
    assert mp.verify(TWINS, honest.to_json()).rerun.verdict == "verified"
    assert under_heading_of(honest, other).verdicts["lottery"] == "refuted"


@pytest.mark.parametrize(("problem", "ties"), [("three-sided", 0), ("stable-exchange", 0.3)])
def test_neither_the_order_of_rows_nor_the_time_limit_changes_anything(problem, ties):
    for seed in range(4):
        pool = mp.generate(problem, agents=10, ties=ties, seed=seed)
        other = mp.solve(in_another_order(pool), seed=seed, time_limit=600)
        assert other.matching.groups() == mp.solve(pool, seed=seed).matching.groups()
        assert mp.digest(shuffling.shuffled(pool, mp.Run(seed))) == mp.digest(pool)


def test_a_seed_is_shown_only_if_a_cycle_could_be_left_out():
    assert mp.solve(ThreeSided({"a": ["b"]}, {"b": ["c"]}, {"c": ["a"]}), seed=1).seed is None
    assert mp.solve(RING, seed=1, max_cycle=4, max_blocking=4).seed is None
    assert mp.solve(RING, seed=1, max_cycle=4, max_blocking=3).seed == 1
