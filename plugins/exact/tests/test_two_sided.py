"""The two-sided search and its checker, against exhaustive search and worked examples."""

import importlib.util
import itertools
import random
import signal
from collections import Counter
from pathlib import Path

import pytest

import matchproof as mp
from matchproof.problems import NO_LIMIT, Pairs, blocking_pairs
from matchproof_cpsat import new_model, search
from matchproof_exact import two_sided, two_sided_claims, two_sided_start
from matchproof_exact.two_sided_allocation import Allocation
from matchproof_exact.two_sided_blocking import BlockingClauses, worsening
from matchproof_exact.two_sided_bookings import Bookings

spec = importlib.util.spec_from_file_location(
    "samples", Path(__file__).with_name("test_two_sided_samples.py")
)
samples = importlib.util.module_from_spec(spec)
spec.loader.exec_module(samples)
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


@pytest.fixture
def odd_rule(scratch_registry):
    mp.register(samples.ODD)


CLAIM = "best-under-rules"
REGION = {"rule": "limit", "per": ["right.region"], "most": 1}


def north(*listed, **more):
    return {"prefers": list(listed), "attributes": {"region": "N"}, **more}


def no_stable_matching():
    """Two places share one seat. Whoever holds it would move, or can be displaced."""
    left = {"Ana": ["A", "B"], "Bo": ["B", "A"]}
    return mp.TwoSided(left, {"A": north("Bo", "Ana"), "B": north("Ana", "Bo")}, rules=[REGION])


def cohort(size, rules):
    rng = random.Random(0)
    places = [f"p{at}" for at in range(size // 20)]
    left = {
        f"s{at}": {"prefers": rng.sample(places, 4), "attributes": {"school": rng.randrange(30)}}
        for at in range(size)
    }
    right = {}
    for at, place in enumerate(places):
        listed = [name for name in left if place in left[name]["prefers"]]
        rng.shuffle(listed)
        right[place] = {"prefers": listed, "capacity": 20, "attributes": {"region": at // 3}}
    return mp.TwoSided(left, right, rules=rules)


def finding(result):
    return next(each for each in result.certificate if each.claim == CLAIM)


@pytest.mark.usefixtures("odd_rule")
def test_the_answer_is_the_best_of_all_matchings():
    seen = Counter()
    for seed in range(80):
        market = samples.market(seed)
        if not samples.matchings(market):
            assert two_sided.solve(market, None, mp.Run(seed)) is None, seed
            continue
        result = mp.solve(market, "exact", seed=seed)
        assert not result.refuted, seed
        assert result.unchecked == (), seed
        assert two_sided_claims.oracle(market, result.matching, None), seed
        assert ("stable" in result.verdicts) == (result.details["blocking_pairs"] == 0)
        seen[result.verdicts[CLAIM], "stable" in result.verdicts] += 1
    assert len(seen) == 3


@pytest.mark.usefixtures("odd_rule")
def test_the_solver_and_its_clauses_find_the_pairs_that_the_checker_does():
    blocked = 0
    for seed in range(80):
        market = samples.market(seed, needy=0)
        bookings = Bookings(market)
        feasible = samples.matchings(market)
        for pairs in random.Random(seed).sample(feasible, min(3, len(feasible))):
            truth = bookings.among(market.matched(blocking_pairs(market, pairs).entries))
            held = bookings.among(market.matched(pairs.entries))
            assert Allocation(bookings, held).blocking() == truth, seed

            model = new_model()
            literals = [model.new_bool_var("") for _ in bookings.entries]
            blocks = [model.new_bool_var("") for _ in bookings.entries]
            clauses = BlockingClauses(model, bookings, literals)
            for booking in itertools.chain(*bookings.at_place):
                model.add(literals[booking] == (booking in held))
                clauses.require(booking, [blocks[booking]])
            model.minimize(sum(blocks))
            values = search(model, blocks, mp.Run()).values
            assert [booking for booking, value in enumerate(values) if value] == truth, seed
            blocked += bool(truth)
    assert blocked > 50


def test_the_counts_that_a_change_worsens_are_found_for_any_bounds():
    bookings = Bookings(no_stable_matching())
    for least, most, or_none, change in itertools.product(
        [-NO_LIMIT, -4, 0, 3, 8], [NO_LIMIT, -1, 0, 5, 9], [False, True], [-7, -2, -1, 1, 3, 12]
    ):
        bookings.least[0], bookings.most[0], bookings.or_none[0] = least, most, or_none
        intervals = worsening(bookings, 0, change, -15, 20)
        assert [n for low, high in intervals for n in range(low, high + 1)] == [
            n for n in range(-15, 21) if bookings.excess(0, n + change) > bookings.excess(0, n)
        ]


@pytest.mark.usefixtures("odd_rule")
def test_no_multipliers_verify_a_matching_that_is_not_the_best():
    verdicts = Counter()
    for seed in range(30):
        market = samples.market(seed, needy=0, ties=0.7)
        feasible = samples.matchings(market)
        stable = [pairs for pairs in feasible if not len(blocking_pairs(market, pairs))]
        if len(stable) < 2:
            continue
        honest = finding(mp.solve(market, "exact", seed=0)).witness
        rng = random.Random(seed)
        for pairs, factors in itertools.product(stable[:4], ([1], [1, 1, -1, 2])):
            # The values are true of this matching, so only the bounds can stand in its way.
            matched = market.matched(pairs.entries)
            aims = []
            for aim, evidence in zip(two_sided_claims._aims(market), honest["aims"], strict=True):
                varied = [[key, rng.choice(factors) * m] for key, m in evidence["multipliers"]]
                aims.append(evidence | {"value": aim.value(matched), "multipliers": varied})
            checked = mp.verify(market, pairs, {CLAIM: {"blocking_pairs": 0, "aims": aims}})
            verdicts[checked.verdicts[CLAIM], two_sided_claims.oracle(market, pairs, None)] += 1
    assert verdicts["verified", False] == 0
    assert verdicts["verified", True] > 5
    assert verdicts["unproven", False] > 5


def test_the_checker_refutes_the_witness_of_a_better_matching():
    market = mp.TwoSided({"Ana": ["A", "B"], "Bo": ["A"]}, {"A": [["Ana", "Bo"]], "B": ["Ana"]})
    best = mp.solve(market, "exact", seed=0)
    assert best.verdicts[CLAIM] == "verified"
    claims = {CLAIM: finding(best).witness}
    assert "the number placed" in finding(mp.verify(market, {"Ana": "A"}, claims)).reason
    assert mp.verify(market, {"Ana": "A"}, claims).verdicts[CLAIM] == "refuted"
    assert "2 blocking pairs, not 0" in finding(mp.verify(market, {"Ana": "B"}, claims)).reason


def test_with_no_stable_matching_one_pair_blocks():
    result = mp.solve(no_stable_matching(), seed=0)
    assert result.details["blocking_pairs"] == 1
    assert result.verdicts == {CLAIM: "unproven"}
    assert "places more than its 1" in finding(result).reason


def test_stability_comes_before_size_and_the_bound_says_what_that_costs():
    left = {"Ana": ["A", "B"], "Bo": ["A"]}
    market = mp.TwoSided(left, {"A": north("Ana", "Bo"), "B": ["Ana"]}, rules=[REGION])
    result = mp.solve(market, seed=0)
    assert result.matching.to_dict() == {"Ana": "A"}
    assert (finding(result).verdict, finding(result).bound) == ("unproven", 2)


def test_a_blocking_team_counts_each_member():
    team = {"prefers": ["A", "B"], "attributes": {"team": 1}}
    right = {"A": {"prefers": ["Ana", "Bo"], "capacity": 2}}
    right["B"] = right["A"] | {"minimum": 1}
    market = mp.TwoSided(
        {"Ana": team, "Bo": team}, right, rules=[{"rule": "together", "by": "team"}]
    )
    assert mp.solve(market, seed=0).details["blocking_pairs"] == 2


@pytest.mark.parametrize(
    ("order", "place"), [(["soft", "cost"], "B"), (["cost", "soft"], "B"), (["cost"], "A")]
)
def test_a_soft_rule_comes_before_a_total(order, place):
    rules = {
        "soft": {"rule": "barred", "pairs": [["Ana", "A"]], "soft": True},
        "cost": {"rule": "total", "of": ["left.scores"]},
    }
    ana = {"prefers": [["A", "B"]], "attributes": {"scores": {"A": 2.5, "B": 1}}}
    market = mp.TwoSided(
        {"Ana": ana}, {"A": ["Ana"], "B": ["Ana"]}, rules=[rules[x] for x in order]
    )
    result = mp.solve(market, "exact", seed=0)
    assert result.matching.to_dict() == {"Ana": place}
    assert result.verdicts[CLAIM] == "verified"


def test_even_sizes_are_proved():
    left = {f"s{at}": [["A", "B"]] for at in range(5)}
    right = {place: {"prefers": list(left), "capacity": 5} for place in "AB"}
    result = mp.solve(mp.TwoSided(left, right, rules=[{"rule": "even"}]), "exact", seed=0)
    assert sorted(result.matching.loads("right")) == [2, 3]
    assert result.verdicts[CLAIM] == "verified"


def test_the_seed_and_not_a_rank_settles_a_tie_between_people():
    # The region has one seat. It is Ana's first choice, and Bo's second.
    left = {"Ana": ["A"], "Bo": ["Full", "B"], "Cy": ["Full"]}
    right = {"A": north("Ana"), "B": north("Bo"), "Full": ["Cy", "Bo"]}
    market = mp.TwoSided(left, right, rules=[REGION])
    placed = Counter(
        name for seed in range(40) for name in mp.solve(market, seed=seed).matching.to_dict()
    )
    assert placed["Ana"] + placed["Bo"] == 40
    assert min(placed["Ana"], placed["Bo"]) >= 12


@pytest.mark.usefixtures("odd_rule")
def test_no_equally_good_matching_is_better_for_some_and_worse_for_none():
    def outcome(market, pairs):
        ranks = market.left.ranks()
        return [
            rank
            for name, places in pairs.partners("left").items()
            for rank in [*sorted(ranks[name][place] for place in places), 9, 9][:2]
        ]

    compared = 0
    for seed in range(200, 240):
        market = samples.market(seed, ties=0.5)
        aims = two_sided_claims._aims(market)
        scores = {
            pairs: [len(blocking_pairs(market, pairs))]
            + [aim.value(market.matched(pairs.entries)) for aim in aims]
            for pairs in samples.matchings(market)
        }
        best = [pairs for pairs in scores if scores[pairs] == min(scores.values())]
        if len(best) > 1:
            mine = outcome(market, mp.solve(market, "exact", seed=seed).matching)
            for theirs in (outcome(market, rival) for rival in best):
                assert theirs == mine or any(a < b for a, b in zip(mine, theirs, strict=True)), seed
            compared += 1
    assert compared > 5


def test_deferred_acceptance_alone_is_stable_under_apart():
    market = cohort(400, [{"rule": "apart", "by": "school"}])
    matched = two_sided_start.deferred_acceptance(Bookings(market), mp.Run(0))
    lists = market.left.lists
    pairs = Pairs(market, lists.owner[matched], lists.choice[matched])
    assert mp.verify(market, pairs, "stable").verdicts == {"stable": "verified"}


@pytest.mark.parametrize("at", ["blocking pairs", "preparing the exact search", "bound"])
def test_ctrl_c_gives_the_best_so_far(at):
    market = cohort(200, [{"rule": "apart", "by": "school"}, REGION | {"most": 55}])
    sent = []

    def progress(line):
        if at in line and not sent:
            sent.append(line)
            signal.raise_signal(signal.SIGINT)

    result = mp.solve(market, seed=0, progress=progress)
    assert sent
    assert result.solver["cut_short"]
    assert result.feasible
    assert not result.refuted


def test_with_no_time_an_unmet_minimum_is_timed_out_and_not_none_exists():
    market = mp.TwoSided({"Ana": ["A"]}, {"A": north("Ana", minimum=1)}, rules=[REGION])
    assert mp.solve(market, time_limit=1e-9).status == "timed-out"


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(two_sided, "MOST_PAIRS", 3)
    with pytest.raises(mp.InputError, match=r"4 possible pairs.*at most 3"):
        mp.solve(no_stable_matching())
