import itertools
import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_irving import has_one_stable_matching


def numbered(*lists):
    return mp.Roommates({at: list(map(int, row)) for at, row in enumerate(lists, 1)})


def test_irvings_example_of_six():
    market = numbered("46253", "63514", "45162", "26513", "42361", "51423")
    assert mp.solve(market, "irving").matching.groups() == [("1", "6"), ("2", "3"), ("4", "5")]


def test_gale_and_shapleys_four_have_an_odd_ring():
    result = mp.solve(numbered("234", "314", "124", "123"), "irving")
    (finding,) = result.certificate
    assert (result.status, result.matching) == ("none-exists", None)
    assert (finding.verdict, finding.witness) == ("verified", [["1", "2", "3"], ["4"]])
    assert finding.reason.startswith("1, 2 and 3 form a ring of 3: 1 prefers 2 to 3")


def test_a_stable_partition_leaves_out_one_of_each_odd_ring():
    result = mp.solve(numbered("23", "31", "12", "56", "64", "45", "8", "7"), "stable-partition")
    assert (len(result.matching), result.matching.groups()[-1]) == (3, ("7", "8"))
    assert result.details == {"odd_rings": [["1", "2", "3"], ["4", "5", "6"]]}
    assert result.verdicts == {"stable-partition": "verified"}


def test_48_of_the_1296_instances_of_four_are_unsolvable():
    lists = [itertools.permutations("1234".replace(name, "")) for name in "1234"]
    results = [mp.solve(numbered(*rows), "irving") for rows in itertools.product(*lists)]
    assert sum(result.status == "none-exists" for result in results) == 48
    assert {verdict for result in results for verdict in result.verdicts.values()} == {"verified"}


@pytest.mark.parametrize(("agents", "length"), [(9, None), (30, None), (31, 12), (120, None)])
def test_every_answer_is_proved_beyond_the_oracles_reach(agents, length):
    markets = (
        mp.generate("roommates", agents=agents, length=length, seed=seed) for seed in range(80)
    )
    results = [mp.solve(market, "irving") for market in markets]
    assert {result.status for result in results} == {"solved", "none-exists"}
    assert {verdict for result in results for verdict in result.verdicts.values()} == {"verified"}


def test_ties_are_refused():
    with pytest.raises(mp.InputError, match="does not handle ties"):
        mp.solve(mp.Roommates({"a": [["b", "c"]], "b": ["a"], "c": ["a"]}), "irving")


SQUARE = numbered("24", "31", "42", "13")  # Turning the table gives its other stable matching.
TRIANGLE = numbered("23", "31", "12")


def count_stable(market):
    """Count by backtracking. An agent who is alone is its own partner."""
    rank = {name: row | {name: len(row)} for name, row in market.agents.ranks().items()}

    def blocked(partner):
        keen = {(a, b) for a in partner for b in rank[a] if rank[a][b] < rank[a][partner[a]]}
        return any((b, a) in keen for a, b in keen)

    def completions(partner):
        one = next((name for name in rank if name not in partner), None)
        if one is None:
            return 1
        grown = (partner | {one: other, other: one} for other in rank[one].keys() - partner)
        return sum(completions(each) for each in grown if not blocked(each))

    return completions({})


def test_the_seed_is_used_exactly_when_several_matchings_are_stable():
    counts = set()
    for seed in range(200):
        market = mp.generate("roommates", agents=8 + seed % 3, length=5 + seed % 3, seed=seed)
        counts.add(stable := count_stable(market))
        assert (mp.solve(market, "irving", seed=0).seed is not None) == (stable > 1)
        assert has_one_stable_matching(market.agents) == (stable == 1)
    assert counts >= {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("solver", "market", "outcomes"),
    [("irving", SQUARE, 2), ("stable-partition", SQUARE, 2), ("stable-partition", TRIANGLE, 3)],
)
def test_equal_answers_have_equal_chances(solver, market, outcomes):
    drawn = Counter(mp.solve(market, solver, seed=seed).matching for seed in range(300))
    assert len(drawn) == outcomes
    assert min(drawn.values()) > 0.75 * 300 / outcomes


@pytest.mark.parametrize("solver", ["irving", "stable-partition"])
def test_the_order_of_rows_decides_nothing(solver):
    for seed in range(30):
        market = mp.generate("roommates", agents=40, seed=seed)
        rows = random.Random(seed).sample(list(market.agents.preferences().items()), 40)
        again = mp.solve(mp.Roommates(dict(rows)), solver, seed=seed)
        assert again.matching == mp.solve(market, solver, seed=seed).matching


def test_the_stable_matching_that_the_seed_did_not_choose_is_refuted():
    stored = mp.solve(SQUARE, "irving", seed=0).to_json()
    both = [["1", "2"], ["3", "4"]], [["1", "4"], ["2", "3"]]
    for matching in both:
        checked = mp.verify(SQUARE, stored | {"matching": matching})
        assert bool(checked.refuted) == (matching != stored["matching"])


def test_whoever_is_left_out_is_told_of_the_ring():
    result = mp.solve(TRIANGLE, "stable-partition", seed=0)
    (alone,) = set("123") - result.matching.to_dict().keys()
    assert "left out of an odd ring" in result.explain(alone)
