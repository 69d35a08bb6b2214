import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_minimum_quotas import lottery, oracle
from matchproof_minimum_quotas.repair import Options

MOVING = ["quotas-repair", "quotas-min-blocking"]
RULES = ["single-lottery", "multiple-lottery", "tickets"]


def hospital(prefers, minimum=0, capacity=1):
    return {"prefers": prefers, "minimum": minimum, "capacity": capacity}


# Both fit in X, and one must go to Y.
ONE_MUST_MOVE = mp.TwoSided(
    {"a": ["X", "Y"], "b": ["X", "Y"]},
    {"X": hospital([["a", "b"]], 0, 2), "Y": hospital([["a", "b"]], 1)},
)
# The loser at X meets the minimum of Y.
NONE_NEED_MOVE = mp.TwoSided(
    {"a": ["X", "Y"], "b": ["X", "Y"]}, {"X": [["a", "b"]], "Y": hospital([["a", "b"]], 1)}
)


def at_x(result):
    (name,) = result.matching.partners("right")["X"]
    return name


def forged(honest, other):
    return mp.verify(honest.instance, other.to_json() | {"solver": honest.solver, "details": {}})


@pytest.mark.parametrize("market", [ONE_MUST_MOVE, NONE_NEED_MOVE], ids=["moved", "stable"])
@pytest.mark.parametrize(
    ("solver", "options"),
    [(name, {"ties": rule}) for name in MOVING for rule in RULES] + [("quotas-master-lists", {})],
)
def test_twins_have_equal_chances_and_another_winner_is_refuted(market, solver, options):
    results = [mp.solve(market, solver, seed=seed, **options) for seed in range(40)]
    winners = list(map(at_x, results))
    assert min(Counter(winners)[name] for name in "ab") > 10
    one, other = (results[winners.index(name)] for name in "ab")
    assert mp.verify(market, one.to_json())
    assert forged(one, other).verdicts["lottery"] == "refuted"


@pytest.mark.parametrize("solver", MOVING)
def test_the_lower_ticket_stays_and_a_checker_says_so(solver):
    results = [mp.solve(ONE_MUST_MOVE, solver, ties="tickets", seed=seed) for seed in range(8)]
    for result in results:
        assert at_x(result) == min("ab", key=result.tickets.get)
        assert result.verdicts["lottery"] == "verified"
    other = next(each for each in results if each.matching != results[0].matching)
    assert "lower ticket, but the worse place" in forged(results[0], other).refuted[0].reason


@pytest.mark.parametrize("solver", MOVING)
def test_a_choice_that_no_checker_saw_is_not_called_verified(solver):
    result = mp.solve(ONE_MUST_MOVE, solver, seed=1)
    assert "lottery" not in result.verdicts
    assert mp.verify(ONE_MUST_MOVE, result.to_json()).rerun.verdict == "verified"


@pytest.mark.parametrize("solver", [*MOVING, "quotas-master-lists"])
def test_a_result_that_records_no_software_is_not_refuted_for_its_choice(solver):
    results = [mp.solve(ONE_MUST_MOVE, solver, seed=seed) for seed in range(8)]
    heading = {key: value for key, value in results[0].solver.items() if key != "software"}
    other = next(each for each in results if each.matching != results[0].matching)
    stored = other.to_json() | {"solver": heading}
    stored["certificate"] = [each for each in stored["certificate"] if each["claim"] != "lottery"]
    checked = mp.verify(ONE_MUST_MOVE, stored)
    assert "lottery" not in checked.verdicts
    assert checked.rerun.verdict == "unproven"


@pytest.mark.parametrize("solver", MOVING)
def test_with_strict_lists_the_seed_chooses_and_rows_do_not(solver):
    # Z needs one. Moving a there or moving b takes a second move, and the two cost the same.
    left = {"a": ["P", "Z"], "b": ["Q", "Z"], "c": ["X", "P"], "d": ["Y", "Q"]}
    right = {"P": hospital(["a", "c"], 1), "Q": hospital(["b", "d"], 1), "X": ["c"], "Y": ["d"]}
    right |= {"Z": hospital(["a", "b"], 1)}
    forward, backward = (
        mp.TwoSided(dict(order(left.items())), dict(order(right.items())))
        for order in (list, reversed)
    )
    results = [mp.solve(forward, solver, seed=seed) for seed in range(10)]
    assert {result.matching.partners("right")["Z"][0] for result in results} == {"a", "b"}
    for seed, result in enumerate(results):
        assert result.seed == seed
        assert result.matching == mp.solve(backward, solver, seed=seed).matching


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
@pytest.mark.parametrize("solver", [*MOVING, "quotas-master-lists"])
def test_a_seed_is_left_out_only_if_every_seed_gives_the_same(solver):
    rng, repaired = random.Random(4), 0
    for _ in range(80):
        traits = frozenset(["capacities", *rng.choice([[], ["ties"]])])
        market = mp.TwoSided(**oracle.sample(rng, traits, shared=solver not in MOVING))
        first = mp.solve(market, solver, seed=0)
        if first.seed is None and first.details.get("blocking_pairs"):
            repaired += 1
            assert all(mp.solve(market, solver, seed=n).matching == first.matching for n in (1, 2))
    assert repaired > 5


@pytest.mark.parametrize("solver", MOVING)
def test_a_minimum_that_decides_under_any_draw_is_named(solver):
    needed = mp.TwoSided(
        {"a": ["X", "Y"], "b": ["X"]}, {"X": [["a", "b"]], "Y": hospital(["a"], 1)}
    )
    owed = mp.TwoSided({"a": ["X"], "b": {"prefers": ["X"], "minimum": 1}}, {"X": [["a", "b"]]})
    for seed in range(8):
        told = mp.solve(needed, solver, seed=seed).explain("a")
        assert told.endswith("With that move, Y would fall below its minimum of 1.")
        told = mp.solve(owed, solver, seed=seed).explain("a")
        assert told.endswith("Matching them would leave someone else below a minimum.")


@pytest.mark.parametrize("solver", [*MOVING, "quotas-master-lists"])
def test_a_lottery_that_decides_is_named(solver):
    result = mp.solve(NONE_NEED_MOVE, solver, seed=3)
    (loser,) = result.matching.partners("right")["Y"]
    assert result.explain(loser).endswith("The tie was lost in the lottery (seed 3).")


def test_cutoffs_that_need_a_forbidden_pair_refute_nothing():
    market = mp.TwoSided(
        {"a": ["X"], "b": ["X"]}, {"X": hospital(["a", "b"], 1)}, forbidden=[("a", "X")]
    )
    claim = "no-stable-meets-minimums"
    assert mp.verify(market, None, {claim: {"X": "a"}}).verdicts == {claim: "unproven"}


def test_twins_are_known_however_they_wrote_a_tie_and_only_they_are_compared():
    left = {"a": [["X", "W"], "Y"], "b": [["W", "X"], "Y"], "c": ["X", "W", "Y"]}
    everyone = [["a", "b", "c"]]
    right = {
        "W": hospital(everyone, 0, 3),
        "X": hospital(everyone, 0, 3),
        "Y": hospital(everyone, 1),
    }
    market = mp.TwoSided(left, right)
    honest = mp.solve(market, "quotas-repair", ties="tickets", seed=2)
    lower, higher = sorted("ab", key=honest.tickets.get)
    for moved, due in ((lower, "refuted"), (higher, "verified"), ("c", "verified")):
        pairs = Pairs.of(market, dict.fromkeys(left, "X") | {moved: "Y"})
        checked = mp.verify(market, pairs, "feasible")
        assert lottery.check(checked, Options(ties="tickets"), mp.Run(2)).verdict == due
