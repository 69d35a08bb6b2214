import itertools
import random

import pytest

import matchproof as mp
from matchproof_popular import optimal_popular, oracle

OBJECTIVES = ["largest", "fair", "rank-maximal", "min-cost"]
(PROBLEM,) = (each for each in mp.installed(mp.Problem) if each.name == "one-sided")


def lettered(capacities=None, **lists):
    """Read `a="X YZ"` as X, and then Y tied with Z."""
    places = sorted(set("".join(lists.values())) - {" "})
    rows = {name: [list(tie) for tie in row.split()] for name, row in lists.items()}
    return mp.OneSided(rows, places, capacities)


def finding(market, matching, claim, witness=None):
    return mp.verify(market, matching, {claim: witness}).certificate[0]


def crowded(seed, applicants, places, ties=0.0, capacities=(1,)):
    """Draw lists that often start alike, so that there is something to decide."""
    rng, names = random.Random(seed), [f"P{at}" for at in range(places)]
    left = {}
    for applicant in range(applicants):
        first = rng.choice(names[: places // 2])
        tiers = [[first]]
        for place in rng.sample(names, rng.randint(0, 4)):
            if place != first:
                tiers += [] if rng.random() < ties else [[]]
                tiers[-1].append(place)
        left[f"a{applicant}"] = tiers
    return mp.OneSided(left, {name: {"capacity": rng.choice(capacities)} for name in names})


def test_three_who_agree_have_no_popular_matching():
    result = mp.solve(lettered(a="X Y Z", b="X Y Z", c="X Y Z", d="W"), "popular")
    (proof,) = result.certificate
    assert (result.status, proof.verdict) == ("none-exists", "verified")
    assert proof.witness == {"applicants": ["a", "b", "c"], "tied_first": {}}
    assert "3 applicants (a, b and c) in 2 places (at X and Y)" in proof.reason


def test_the_largest_popular_matching_can_be_smaller_than_a_maximum_one():
    market = lettered(a="X", b="X Y", c="Y Z")
    assert len(mp.solve(market, "popular", objective="largest").matching) == 2
    assert finding(market, {"a": "X", "b": "Y", "c": "Z"}, "popular").verdict == "refuted"


@pytest.mark.parametrize("closed", [None, {"Q": 0}], ids=["paths", "flows"])
@pytest.mark.parametrize(
    ("objective", "worst", "fallbacks"),
    [
        ("fair", "Z W", "bc"),
        ("rank-maximal", "Z W", "ad"),
        ("rank-maximal", "Z W X", "ad"),
        ("min-cost", "Z W X", "bc"),
    ],
)
def test_the_objectives_differ(objective, worst, fallbacks, closed):
    # Either b and c take their third choices, or a takes a second and d a fourth or fifth.
    lists = {"a": "X S", "b": "X Z T", "c": "Y Z S", "d": f"Y {worst} T", "e": "Z Q", "f": "W"}
    given = mp.solve(lettered(closed, **lists), "popular", objective=objective).matching.groups()
    assert "".join(name for name, place in given if place in "ST") == fallbacks


def test_a_refutation_shows_the_more_popular_matching():
    market = lettered(a="X Y Z", b="X Y Z", c="X Y Z", d="W")
    lost = finding(market, {"a": "X", "b": "Y", "c": "Z", "d": "W"}, "popular")
    assert lost.verdict == "refuted"
    assert lost.reason.startswith("Another matching wins the vote by 2 to 1")
    assert dict(lost.counterexample).items() >= {"b": "X", "c": "Y", "d": "W"}.items()


@pytest.mark.parametrize(
    "traits", [[], ["ties", "capacities"], ["groups", "minimums", "left-minimums"]]
)
def test_every_counterexample_is_feasible_and_wins_its_vote(traits):
    rng, refuted = random.Random(1), 0
    for _ in range(10):
        market = PROBLEM.load(PROBLEM.oracle.sample(rng, frozenset(traits)))
        rank = market.left.ranks()
        for matching in PROBLEM.oracle.matchings(market):
            found = finding(market, matching, "popular")
            assert (found.verdict == "verified") == oracle.is_popular(market, matching, None)
            if found.verdict == "refuted":
                old, new = matching.to_dict(), dict(found.counterexample)
                got = [
                    (row.get(old.get(who), 9), row.get(new.get(who), 9))
                    for who, row in rank.items()
                ]
                assert sum((then > now) - (then < now) for then, now in got) > 0
                assert mp.verify(market, new, "feasible").feasible
                refuted += 1
    assert refuted > 10


@pytest.mark.parametrize("shape", [{}, {"ties": 0.3, "capacities": (0, 1, 1, 1, 2)}])
def test_the_optimality_checker_decides_as_the_oracle_does(shape):
    verdicts = set()
    for seed in range(20):
        market = crowded(seed, 5, 6, **shape)
        popular = (
            each
            for each in PROBLEM.oracle.matchings(market)
            if oracle.is_popular(market, each, None)
        )
        for matching, objective in itertools.product(popular, OBJECTIVES):
            witness = {"objective": objective}
            found = finding(market, matching, "optimal-popular", witness)
            best = oracle.is_optimal_popular(market, matching, witness)
            assert found.verdict == ("verified" if best else "refuted")
            assert best or finding(market, found.counterexample, "popular").verdict == "verified"
            verdicts.add((objective, best))
    assert len(verdicts) == 2 * len(OBJECTIVES)


@pytest.mark.parametrize(
    ("applicants", "tied_first", "reason"),
    [
        ("abc", {"a": "X"}, "more could have a first choice"),
        ("abc", {"a": "Y"}, "not their first choice"),
        ("abc", {"a": "W"}, "no shortage: 3 places for 3 applicants"),
        ("bbbc", {"a": "W"}, "no shortage: 2 places for 2 applicants"),
        ("bcd", {"a": "W"}, "need not place d"),
    ],
)
def test_a_forged_hall_violator_is_refuted(applicants, tied_first, reason):
    market = lettered(a="WX Y", b="X Y", c="X Y", d="X")
    witness = {"applicants": list(applicants), "tied_first": tied_first}
    found = finding(market, None, "no-popular-matching", witness)
    assert found.verdict == "refuted"
    assert reason in found.reason


def test_what_the_theory_does_not_cover_is_unproven():
    greedy = mp.OneSided({"a": {"prefers": ["X", "Y"], "capacity": 2}}, ["X", "Y"])
    assert finding(greedy, {"a": "X"}, "popular").verdict == "unproven"
    forced = mp.OneSided({"a": ["X", "Y"]}, {"X": {}, "Y": {"minimum": 1}})
    assert finding(forced, {"a": "Y"}, "popular").verdict == "verified"
    assert (
        finding(forced, {"a": "Y"}, "optimal-popular", {"objective": "fair"}).verdict == "unproven"
    )


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_paths_and_flows_agree_beyond_the_oracles_reach(objective):
    statuses = set()
    for seed in range(15):
        market = crowded(seed, 90, 100)
        body = market.dump()
        by_flows = mp.OneSided(body["left"], body["right"] | {"closed": {"capacity": 0}})
        one, other = (mp.solve(each, "popular", objective=objective) for each in (market, by_flows))
        assert {*one.verdicts.values(), *other.verdicts.values()} == {"verified"}
        key = {"largest": "size", "min-cost": "cost"}.get(objective, "profile")
        assert (one.status, one.details.get(key)) == (other.status, other.details.get(key))
        statuses.add(one.status)
    assert "solved" in statuses


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_ties_and_capacities_are_proved_beyond_the_oracles_reach(objective):
    markets = (crowded(seed, 40 + 8 * seed, 40, 0.15, (0, 1, 2, 3)) for seed in range(12))
    results = [mp.solve(market, "popular", objective=objective) for market in markets]
    assert {result.status for result in results} == {"solved", "none-exists"}
    assert {verdict for result in results for verdict in result.verdicts.values()} == {"verified"}


@pytest.mark.parametrize("objective", ["fair", "rank-maximal"])
def test_eighty_ranks_do_not_overflow(objective):
    # Of each three who want a place for two, the one with the best fallback must take it.
    taken, left = [f"T{at}" for at in range(82)], {}
    for trio, step in itertools.product(range(80), range(3)):
        left[f"{trio}-{step}"] = [f"F{trio}", *taken[: trio + step], f"S{trio}-{step}"]
    left |= {name: [name] for name in taken}
    places = sorted({place for row in left.values() for place in row})
    market = mp.OneSided(left, places, {f"F{trio}": 2 for trio in range(80)})
    result = mp.solve(market, "popular", objective=objective)
    assert result.details["profile"] == [242, *[1] * 80, 0, 0]
    assert result.verdicts["optimal-popular"] == "verified"


def test_an_order_from_python_finds_the_cheapest_under_any_costs():
    rng, decided = random.Random(2), 0
    for seed in range(30):
        market = crowded(seed, 5, 6)
        cost = {
            pair: rng.randint(-9, 9) * 10**30 for pair in itertools.product(*market.roles.values())
        }

        def total(part, cost=cost):
            return sum(map(cost.get, part.items()))

        result = optimal_popular(market, total)
        matchings = PROBLEM.oracle.matchings(market)
        totals = {
            total(each.to_dict()) for each in matchings if oracle.is_popular(market, each, None)
        }
        assert set(result.verdicts.values()) == {"verified"}
        assert (
            total(result.matching.to_dict()) == min(totals) if totals else result.matching is None
        )
        decided += len(totals) > 2
    assert decided > 10


def test_an_order_from_python_reports_none_and_refuses_ties():
    result = optimal_popular(lettered(a="X Y", b="X Y", c="X Y"), len)
    assert result.verdicts == {"no-popular-matching": "verified"}
    with pytest.raises(mp.InputError, match="this instance has ties"):
        optimal_popular(lettered(a="XY"), len)


def test_a_wrong_cost_is_refuted():
    market = lettered(a="X Y", b="X Y", c="X")
    stored = mp.solve(market, "popular", objective="min-cost").to_json()
    assert stored["details"] == {"size": 2, "profile": [1, 1], "cost": 1 + 2 + 3}
    stored["details"]["cost"] = 3
    assert mp.verify(market, stored).verdicts["details"] == "refuted"


@pytest.mark.parametrize("closed", [None, {"Q": 0}], ids=["paths", "flows"])
@pytest.mark.parametrize("objective", ["any", "fair"])
def test_twins_have_equal_chances(objective, closed):
    market = lettered(closed, a="X Y", b="X Y", c="Z Q")
    results = (mp.solve(market, "popular", objective=objective, seed=seed) for seed in range(120))
    assert 42 < sum(result.matching.to_dict()["a"] == "X" for result in results) < 78


@pytest.mark.parametrize("shape", [{}, {"ties": 0.3, "capacities": (0, 1, 1, 1, 2)}])
def test_a_seed_is_shown_exactly_when_there_is_a_choice(shape):
    shown = set()
    for seed in range(25):
        market = crowded(seed, 4, 6, **shape)
        matchings = list(PROBLEM.oracle.matchings(market))
        for objective in OBJECTIVES:
            goal = {"objective": objective}
            best = sum(oracle.is_optimal_popular(market, each, goal) for each in matchings)
            result = mp.solve(market, "popular", seed=1, **goal)
            assert (result.seed is not None) == bool(result.remarks) == (best > 1)
            shown.add(result.seed)
    assert shown == {None, 1}


def test_the_seed_chooses_and_the_order_of_rows_does_not():
    market = crowded(1, 40, 60)
    body = market.dump()
    backwards = mp.OneSided(**{role: dict(reversed(rows.items())) for role, rows in body.items()})
    honest, other = (mp.solve(market, "popular", seed=seed) for seed in (1, 2))
    assert mp.solve(backwards, "popular", seed=1).matching == honest.matching != other.matching
    rigged = mp.verify(market, other.to_json() | {"solver": honest.solver})
    assert [each.claim for each in rigged.refuted] == ["lottery"]


@pytest.mark.parametrize(("given", "verdict"), [("largest", "refuted"), ("any", "unproven")])
def test_a_result_is_held_to_its_objective(given, verdict):
    market = lettered(a="X Y", b="Y X")
    stored = mp.solve(market, "popular", objective=given).to_json()
    stored["solver"]["options"]["objective"] = "fair"
    assert mp.verify(market, stored).verdicts["optimal-popular"] == verdict
