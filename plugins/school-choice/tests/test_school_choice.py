import itertools
import random
import re

import pytest

import matchproof as mp
from matchproof.problems import break_ties
from matchproof_school_choice import draws, oracle, samples

pytestmark = pytest.mark.filterwarnings("ignore:dropped:matchproof.InputWarning")
CLAIMS = {"immediate-acceptance": "immediate-acceptance", "school-ttc": "top-trading-cycles"}
RULES = ["single-lottery", "multiple-lottery", "tickets"]


def numbered(students, schools, places):
    def lists(rows, own, other):
        return {
            f"{own}{n}": [other + each for each in row] for n, row in enumerate(rows.split(), 1)
        }

    capacities = {f"s{n}": each for n, each in enumerate(places, 1)}
    return mp.TwoSided(lists(students, "i", "s"), lists(schools, "s", "i"), capacities)


@pytest.fixture
def appendix():
    """The market of Abdulkadiroglu and Sonmez's appendix."""
    students = "2134 1234 3214 3412 1342 4123 1234 1243"
    return numbered(students, "12345678 35487216 53172864 68742351", [2, 2, 3, 3])


@pytest.fixture
def three():
    """Deferred acceptance gives nobody a first choice here."""
    return numbered("213 123 123", "132 213 213", [1, 1, 1])


def schools(result):
    got = result.matching.to_dict()
    return "".join(got.get(name, "-")[-1] for name in result.instance.left.names)


def districts(number, *traits):
    rng = random.Random(number)
    return [mp.TwoSided(**samples.tiny(rng, frozenset(traits))) for _ in range(number)]


def finding(market, matching, claim, witness=None):
    return mp.verify(market, matching, {claim: witness}).certificate[0]


def test_the_appendix_market(appendix):
    trading = mp.solve(appendix, "school-ttc")
    assert schools(trading) == "21331424"
    cycles = trading.certificate[0].witness["cycles"]
    assert sorted(cycles) == [["i1", "i3", "i5"], ["i2"], ["i4", "i7"], ["i6"], ["i8"]]
    assert trading.details["trading"] == 5
    # In round 2, i8 has priority over i7 for the last place at s2.
    assert schools(mp.solve(appendix, "immediate-acceptance")) == "21331432"


def test_what_each_gives_up(three):
    results = {name: mp.solve(three, name) for name in CLAIMS}
    assert list(map(schools, results.values())) == ["231", "213"]
    for name, claim in CLAIMS.items():
        assert results[name].verdicts == {claim: "verified", "left-pareto-optimal": "verified"}
        assert results[name].details["blocking_pairs"] == 1
        assert results[name].solver["seed"] is None
    stable = {"i1": "s1", "i2": "s2", "i3": "s3"}
    assert mp.verify(three, stable, "left-optimal")
    wasteful = finding(three, stable, "left-pareto-optimal")
    assert sorted(wasteful.counterexample) == [["i1", "s2"], ["i2", "s1"]]


def test_only_immediate_acceptance_rewards_a_false_list():
    gains = dict.fromkeys(CLAIMS, 0)
    for market in [numbered("213 123 123", "132 213 213", [1, 1, 1]), *districts(6, "capacities")]:
        body, ranks = market.dump(), market.left.ranks()
        for solver in CLAIMS:
            honest = mp.solve(market, solver).matching.to_dict()
            for name, rank in ranks.items():
                for lie in itertools.permutations(market.right.names, 2):
                    told = mp.TwoSided(body["left"] | {name: list(lie)}, body["right"])
                    got = mp.solve(told, solver).matching.to_dict().get(name)
                    gains[solver] += rank.get(got, 9) < rank.get(honest.get(name), 9)
    assert gains["school-ttc"] == 0 < gains["immediate-acceptance"]


def test_a_priority_at_a_school_not_listed_is_traded():
    market = mp.TwoSided(
        {"a": ["Y"], "b": ["X"], "c": ["Y"]}, {"X": ["a", "b"], "Y": ["b", "c", "a"]}
    )
    assert mp.solve(market, "school-ttc").matching.to_dict() == {"a": "Y", "b": "X"}


@pytest.mark.parametrize(
    ("listed", "winner"),
    [(["Y"], "a"), (["X", "Y"], "b"), ([["X", "Y"]], "a"), ([["X", "Z"], "Y"], "b")],
)
def test_a_school_that_does_not_list_a_student_still_costs_a_round(listed, winner):
    market = mp.TwoSided({"a": listed, "b": ["Y"]}, {"X": [], "Y": ["a", "b"], "Z": []})
    assert mp.solve(market, "immediate-acceptance").matching.to_dict() == {winner: "Y"}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("solver", CLAIMS)
def test_a_seed_draws_the_lottery_of_gale_shapley(solver, rule):
    pytest.importorskip("matchproof_gale_shapley")
    names = list("abcdef")
    market = mp.TwoSided(dict.fromkeys(names, ("X",)), {"X": [names]}, 2)
    drawn = [mp.solve(market, solver, ties=rule, seed=seed).matching for seed in range(8)]
    assert drawn == [mp.solve(market, "gale-shapley", ties=rule, seed=n).matching for n in range(8)]
    assert len(set(drawn)) > 3


def test_priorities_that_are_not_returned_leave_the_tickets_as_they_were():
    for seed, market in enumerate(districts(60, "ties")):
        left, right = break_ties(market.left, market.right, "single-lottery", mp.Run(seed))
        students, priorities = draws.trading_lists(market, {"lottery": ("single-lottery", seed)})
        assert students.choice.tolist() == left.lists.choice.tolist()
        stated = market.right.stated
        for school in range(len(right)):
            line = priorities.choice[priorities.entries(school)].tolist()
            applicants = right.lists.choice[right.lists.entries(school)].tolist()
            assert [student for student in line if student in applicants] == applicants
            tier = {stated.choice[at]: stated.rank[at] for at in stated.entries(school)}
            assert [tier[student] for student in line] == sorted(tier.values())


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("solver", CLAIMS)
def test_a_result_verifies_against_the_same_lists_in_another_order(solver, rule):
    def backwards(side):
        agents = {
            n: a if isinstance(a, dict) else {"prefers": a} for n, a in reversed(side.items())
        }
        for agent in agents.values():
            agent["prefers"] = [t[::-1] if isinstance(t, list) else t for t in agent["prefers"]]
        return agents

    for market in districts(25, "ties", "capacities"):
        result = mp.solve(market, solver, ties=rule, seed=3)
        again = mp.TwoSided(*map(backwards, market.dump().values()))
        assert set(mp.verify(again, result.to_json()).verdicts.values()) == {"verified"}


@pytest.mark.parametrize("seed", range(6))
def test_larger_districts_agree_with_the_steps(seed):
    shape = {"left": 70, "right": 9, "length": 4, "capacity": 6 + seed % 3, "ties": seed % 2 / 2}
    market = mp.generate("two-sided", model="correlated", seed=seed, **shape)
    for solver, steps in zip(
        CLAIMS, [oracle.is_immediate_acceptance, oracle.is_top_trading_cycles], strict=True
    ):
        result = mp.solve(market, solver, seed=seed)
        assert set(result.verdicts.values()) == {"verified"}
        assert steps(market, result.matching, result.certificate[0].witness)


def test_the_checkers_decide_every_matching():
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == "two-sided")
    for market in districts(10, "capacities"):
        outcomes = [mp.solve(market, solver) for solver in CLAIMS]
        for matching in problem.oracle.matchings(market):
            for claim, result in zip(CLAIMS.values(), outcomes, strict=True):
                verdict = finding(market, matching, claim, result.certificate[0].witness).verdict
                assert verdict == ("verified" if matching == result.matching else "refuted")


@pytest.mark.parametrize("trait", ["ties", "left-capacities", "minimums", "forbidden"])
def test_pareto_optimality_is_decided_under_any_trait(trait):
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == "two-sided")
    rng, seen = random.Random(1), set()
    for _ in range(12):
        market = mp.TwoSided(**problem.oracle.sample(rng, frozenset([trait])))
        for matching in list(problem.oracle.matchings(market))[-12:]:
            true = oracle.is_left_pareto_optimal(market, matching, None)
            verdict = finding(market, matching, "left-pareto-optimal").verdict
            assert verdict == ("verified" if true else "refuted")
            seen.add(true)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("matching", "reason"),
    [
        ({"i1": "s2", "i3": "s1"}, "In round 3, i2 is refused by s3, which has a free place."),
        (
            {"i1": "s1", "i2": "s2", "i3": "s3"},
            "i1 is refused by s2, which admits someone in round 2.",
        ),
        (
            {"i1": "s2", "i2": "s1", "i3": "s3"},
            "i3 is refused by s1, which admits someone of lower",
        ),
    ],
)
def test_a_wrong_admission_is_refuted(three, matching, reason):
    found = finding(three, matching, "immediate-acceptance")
    assert found.verdict == "refuted"
    assert reason in found.reason


@pytest.mark.parametrize(
    ("cycles", "reason"),
    [
        ([["i3"], ["i1", "i2"]], "i3 passes over s1 while it has a place."),
        ([["i1"], ["i2"], ["i3"]], "i1 takes s2 by the priority of i1, but i2 is first in line"),
        ([["i1", "i2"]], "i3 leaves 0 times."),
        ([["i1", "i2"], ["i3"], ["i3"]], "i3 leaves 2 times."),
        ([["i1", "i2"], [], ["i3"]], "a cycle is empty."),
    ],
)
def test_wrong_cycles_are_refuted(three, cycles, reason):
    matching = {"i1": "s2", "i2": "s1", "i3": "s3"}
    found = finding(three, matching, "top-trading-cycles", {"cycles": cycles})
    assert found.verdict == "refuted"
    assert reason in found.reason


def test_a_student_with_no_place_cannot_lend_a_priority():
    market = mp.TwoSided({"a": [], "b": ["X"]}, {"X": ["a", "b"]})
    found = finding(market, {"b": "X"}, "top-trading-cycles", {"cycles": [["b", "a"]]})
    assert found.reason == "a is in a cycle with others, but takes no place."


def test_what_leaves_no_one_outcome_is_unproven():
    tied = mp.TwoSided({"a": ["X"], "b": ["X"]}, {"X": [["a", "b"]]})
    assert "names no lottery" in finding(tied, {"a": "X"}, "immediate-acceptance").reason
    bound = mp.TwoSided({"a": ["X"]}, {"X": {"prefers": ["a"], "minimum": 1}})
    assert (
        finding(bound, {"a": "X"}, "top-trading-cycles", {"cycles": [["a"]]}).verdict == "unproven"
    )


def test_a_lost_round_is_not_blamed_on_the_lottery():
    left = {"a": ["X", "Y"], "b": ["X"], "c": ["Y"]}
    result = mp.solve(
        mp.TwoSided(left, {"X": ["b", "a"], "Y": [["a", "c"]]}), "immediate-acceptance"
    )
    assert result.explanation("a") == [
        "a is unmatched.",
        "Choice 1, X: in round 1 it had 1 place left for 2 applicants, of whom a stood at 2 by priority.",
        "Choice 2, Y: filled up in round 1, before a applied in round 2.",
    ]
    assert result.explanation("Y") == [
        "Y has 1 place, and admits c.",
        "Round 1: 1 applied, and it admitted 1.",
        "Round 2: 1 applied, and it admitted 0.",
    ]


def test_a_trade_is_explained(three):
    result = mp.solve(three, "school-ttc")
    assert result.explanation("i1") == [
        "i1 is matched to s2 (choice 1).",
        "i1 came to be first in line at s1, and traded that in a cycle of 2.",
    ]
    assert result.explanation("i3")[1] == (
        "Choice 1, s1: its last place was used or traded by the student at position 1 of 3 in its "
        "order of priority, and i3 stood at 2. It admitted 1 of lower priority, who traded with "
        "students ahead."
    )
    assert "0 places by the student's own priority, and 1 by trade" in result.explain("s1")


@pytest.mark.parametrize("solver", CLAIMS)
def test_explanations_are_true_and_name_no_other_student(solver):
    lost_ties = outranked = 0
    for market in districts(120, "ties", "capacities"):
        result = mp.solve(market, solver, seed=1)
        rosters, ranks = result.matching.partners("right"), market.right.ranks()
        for name in market.left.names:
            told = result.explain(name)
            assert set(re.findall(r"\ba\d", told)) == {name}
            for school, reason in re.findall(r"Choice \d, (B\d): (.*)", told):
                if name not in ranks[school]:
                    assert reason == f"{name} is not on its list."
                    continue
                assert len(rosters[school]) == market.right.capacities()[school]
                below = sum(ranks[school][other] > ranks[school][name] for other in rosters[school])
                assert re.findall(r"admitted (\d) of lower", reason) == [str(below)] * (below > 0)
                for reached, stood in re.findall(r"(?:position|had) (\d).*stood at (\d)", reason):
                    assert reached < stood
                if "lottery" in reason:
                    assert market.right.stated.has_ties
                lost_ties, outranked = lost_ties + ("lottery" in reason), outranked + below
    assert lost_ties > 0 < outranked
