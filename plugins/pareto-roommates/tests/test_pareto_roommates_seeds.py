import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_pareto_roommates import oracle

SECTION_2 = mp.Roommates({"1": ["4", "2"], "2": ["1"], "3": ["4"], "4": ["1", "3"]})
TRIANGLE = mp.Roommates({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]})
TWINS = mp.Roommates({"Ana": ["Cy"], "Bo": ["Cy"], "Cy": [["Ana", "Bo"]]})
SOLVERS = ["min-blocking", "k-blocking", "greedy-pareto", "max-pareto", "min-pareto"]


def forged(honest, other):
    """Verify one answer under the heading of another."""
    return mp.verify(honest.instance, other.to_json() | {"solver": honest.solver})


@pytest.mark.parametrize(
    ("solver", "market", "outcomes"),
    [*((each, TRIANGLE, 3) for each in SOLVERS), ("min-blocking", TWINS, 2), ("max-pareto", TWINS, 2)],
)  # fmt: skip
def test_equal_answers_have_equal_chances(solver, market, outcomes):
    results = [mp.solve(market, solver, seed=seed) for seed in range(150)]
    drawn = Counter(result.matching for result in results)
    assert len(drawn) == outcomes
    assert min(drawn.values()) > 0.7 * 150 / outcomes
    other = next(each for each in results if each.matching != results[0].matching)
    assert forged(results[0], other).verdicts["lottery"] == "refuted"


def test_further_tie_breakings_favour_no_name():
    """For about half the seeds, the answer comes from breaking the ties a second time."""
    twins = ["x", "y"]
    lists = {"a": [twins, "c", ["b", "d"]], "b": ["c", "d", "a", twins]}
    lists |= {"c": ["d", "a", twins, "b"], "d": ["a", twins, "c", "b"]}
    market = mp.Roommates(lists | {name: ["d", ["c", "a"], "b"] for name in twins})
    winners = Counter(mp.solve(market, seed=seed).matching.to_dict()["d"] for seed in range(100))
    assert min(winners["x"], winners["y"]) > 38


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_order_of_rows_decides_nothing(solver):
    for seed in range(10):
        market = mp.generate("roommates", agents=15, length=5, seed=seed)
        rows = random.Random(seed).sample(list(market.agents.preferences().items()), 15)
        again = mp.solve(mp.Roommates(dict(rows)), solver, seed=seed)
        assert again.matching == mp.solve(market, solver, seed=seed).matching


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_seed_is_shown_when_everyone_has_a_first_choice(solver):
    market = mp.Roommates({"a": ["b", "c"], "b": ["a", "d"], "c": ["d", "a"], "d": ["c", "b"]})
    assert mp.solve(market, solver, seed=1).seed is None


def test_max_pareto_minimises_the_ranks_that_it_shows():
    """Among the choices that were returned, b is as good a partner for a as can be."""
    lists = {"a": ["b", "c"], "b": ["d", "e", "a"], "c": ["a"], "d": [], "e": []}
    with pytest.warns(mp.InputWarning):
        result = mp.solve(mp.Roommates(lists), "max-pareto")
    assert result.matching.groups() == [("a", "c")]


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
def test_max_pareto_draws_exactly_when_several_have_the_least_stated_rank():
    optima = set()
    for seed in range(60):
        rng, names = random.Random(seed), list("abcdef")
        lists = {name: rng.sample(sorted(set(names) - {name}), 4) for name in names}
        market = mp.Roommates(lists)

        def worth(partner, lists=lists):
            return -len(partner), sum(lists[one].index(other) for one, other in partner.items())

        worths = Counter(map(worth, oracle._Everything(market).matchings))
        result = mp.solve(market, "max-pareto", seed=seed)
        assert worth(result.matching.to_dict()) == min(worths)
        assert oracle.total_rank(market, result.matching) == min(worths)[1]
        assert (result.seed is None) == (worths[min(worths)] == 1)
        optima.add(worths[min(worths)])
    assert optima >= {1, 2}


def test_max_pareto_says_that_it_placed_more():
    assert "one pair fewer" in mp.solve(SECTION_2, "max-pareto").explain("1")


def test_max_pareto_blames_the_total_rank_only_where_it_decided():
    lists = {"a": ["c"], "b": ["d", "c"], "c": [["a", "b"]], "d": []}
    with pytest.warns(mp.InputWarning):
        assert "raise the total" in mp.solve(mp.Roommates(lists), "max-pareto").explain("b")
    result = mp.solve(TWINS, "max-pareto", seed=0)
    (loser,) = {"Ana", "Bo"} - result.matching.to_dict().keys()
    assert result.explain(loser).endswith("The tie went the other way.")


def test_greedy_pairs_mutual_first_choices_before_it_draws():
    result = mp.solve(SECTION_2, "greedy-pareto", seed=1)
    assert (result.matching.groups(), result.seed) == ([("1", "4")], None)


def test_after_a_given_order_the_rest_go_by_the_input_or_by_lot():
    lists = {"z": []} | TRIANGLE.agents.preferences()
    for rows, pair in (lists, {"a", "b"}), (dict(reversed(lists.items())), {"a", "c"}):
        result = mp.solve(mp.Roommates(rows), "greedy-pareto", order="z", seed=1)
        assert (result.matching.to_dict().keys(), result.seed) == (pair, None)
    drawn = mp.solve(mp.Roommates(lists), "greedy-pareto", order="z", random=True, seed=1)
    assert drawn.verdicts["lottery"] == "verified"
    assert mp.solve(TRIANGLE, "greedy-pareto", order="a", random=True, seed=1).seed is None


def test_the_drawn_turns_are_checked_without_solving_again():
    for seed in range(8):
        market = mp.generate("roommates", agents=6, length=3, seed=seed)
        honest = mp.solve(market, "greedy-pareto", random=True, seed=seed)
        for partner in oracle._Everything(market).matchings:
            checked = forged(honest, mp.verify(market, partner))
            same = checked.matching == honest.matching
            assert checked.verdicts["lottery"] == ("verified" if same else "refuted")
            assert checked.rerun is None


def test_chosen_in_turn_is_that_of_the_definition():
    for seed in range(8):
        lists = mp.generate("roommates", agents=6, length=4, seed=seed).agents.preferences()
        market = mp.Roommates(lists, forbidden=[("A1", lists["A1"][0])])
        claim = {"chosen-in-turn": {"order": random.Random(seed).sample(list(lists), 1 + seed % 4)}}
        seen = set()
        for partner in oracle._Everything(market).matchings:
            checked = mp.verify(market, partner, claim)
            true = oracle.is_chosen_in_turn(market, checked.matching, claim["chosen-in-turn"])
            seen.add((bool(checked), true))
        assert seen == {(True, True), (False, False)}


def test_the_answer_for_another_order_is_refuted():
    one, other = (mp.solve(TRIANGLE, "greedy-pareto", order=name) for name in "ab")
    assert "is for order=b" in forged(one, other).refuted[0].reason
    (finding,) = mp.verify(TRIANGLE, one.to_json() | {"matching": [["b", "c"]]}).refuted
    assert finding.reason.startswith("b is still free at the turn of a")


@pytest.mark.parametrize(("stated", "solved"), [(0, 1), (1, 0)])
def test_the_answer_for_another_k_is_refuted(stated, solved):
    heading, answer = (mp.solve(TRIANGLE, "k-blocking", k=k, seed=0) for k in (stated, solved))
    assert f"is for k={solved}" in forged(heading, answer).refuted[0].reason


def test_the_answer_for_another_objective_leaves_a_promise_unproven():
    largest = mp.solve(SECTION_2, "k-blocking", objective="largest", seed=0)
    checked = forged(largest, mp.solve(SECTION_2, "k-blocking"))
    assert checked.verdicts["largest-within-k"] == "unproven"


def test_an_optimum_that_the_clock_led_to_is_marked_as_cut_short():
    result = mp.solve(TRIANGLE, seed=0, time_limit=1e-9)
    assert (result.verdicts["fewest-blocking-pairs"], result.solver["cut_short"]) == (
        "verified",
        True,
    )
    assert mp.verify(TRIANGLE, result.to_json())
