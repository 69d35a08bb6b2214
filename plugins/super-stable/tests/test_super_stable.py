import itertools
import json
import random
from collections import Counter
from pathlib import Path

import pytest

import matchproof as mp
import matchproof_super_stable
from matchproof_super_stable import Partnerships, generator, oracle

EXAMPLE = Path(matchproof_super_stable.__file__).parent / "examples/partnerships.json"
NONE = "no-super-stable-matching"
TRIANGLE = {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}


def solved(instance, seed=0):
    result = mp.solve(instance, "super-stable", seed=seed)
    assert set(result.verdicts.values()) == {"verified"}
    return result


def between_two(ana, bo, **more):
    return Partnerships(dict.fromkeys("xyz", ("Ana", "Bo")), {"Ana": ana, "Bo": bo}, **more)


def test_the_example():
    result = solved(mp.read(EXAMPLE))
    assert [name for *_, name in result.matching.groups()] == ["bakery", "garage", "laundry"]


def test_the_odd_ring_needs_a_pivot():
    (finding,) = solved(mp.Roommates(TRIANGLE)).certificate
    assert finding.witness == {"pivot": ["a", "b"]}
    (wrong,) = mp.verify(mp.Roommates(TRIANGLE), None, {NONE: {"pivot": None}}).refuted
    assert wrong.reason == "Without a pivot, no contradiction follows."


def test_a_forbidden_pair_still_blocks():
    market = mp.Roommates({"a": ["b"], "b": ["a"]}, forbidden=[("a", "b")])
    assert solved(market).status == "none-exists"
    assert mp.verify(market, [], "super-stable").refuted[0].counterexample == [["a", "b"]]


def test_a_forbidden_pair_can_select_another_stable_matching():
    sides = {"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]}
    for forbidden, left in (("X", "Y"), ("Y", "X")):
        market = mp.TwoSided(*sides, forbidden=[("a", forbidden)])
        assert solved(market).matching.to_dict()["a"] == left


def test_comparisons_are_transitive_across_rankings():
    chained = between_two({"rankings": [["x", "y"], ["y", "z"]]}, [["x", "y", "z"]])
    assert solved(chained).matching.to_dict() == {"Ana": "x", "Bo": "x"}
    assert mp.digest(chained) == mp.digest(between_two(["x", "y", "z"], [["z", "y", "x"]]))


def test_an_uncompared_partnership_is_not_a_tie():
    loose = between_two({"rankings": [["x", "y"], ["z"]]}, ["y", "x", "z"])
    tied = between_two([["x", "z"], "y"], ["y", "x", "z"])
    assert loose.traits == {"parallel", "partial-orders"}
    assert mp.digest(loose) != mp.digest(tied)
    assert not mp.verify(loose, {"Ana": "x"}).refuted
    assert mp.verify(
        between_two({"rankings": [["x", "y"], ["z"]]}, ["z", "x", "y"]), {"Ana": "x"}
    ).refuted[0].counterexample == [["Ana", "Bo", "z"]]


def test_super_stable_means_stable_however_ties_are_broken():
    for seed in range(12):
        market = mp.generate("roommates", agents=4, ties=0.3, seed=seed)
        ranks = market.agents.ranks()
        orders = [
            [
                list(order)
                for order in itertools.permutations(rank)
                if sorted(order, key=rank.get) == list(order)
            ]
            for rank in ranks.values()
        ]
        strict = [
            mp.Roommates(dict(zip(ranks, each, strict=True))) for each in itertools.product(*orders)
        ]
        for other in ("A2", "A3", "A4"):
            matching = [("A1", other), sorted(set(ranks) - {"A1", other})]
            always = not any(mp.verify(each, matching, "stable").refuted for each in strict)
            assert always == (not mp.verify(market, matching, "super-stable").refuted)


def test_the_papers_reduction_of_a_forbidden_edge_to_a_tied_parallel_copy():
    rng, statuses = random.Random(0), set()
    for _ in range(80):
        body = generator.tiny(rng, frozenset(["forbidden"]))
        twins = {name: [name, f"{name} again"] for name in body["forbidden"]}
        edges = body["partnerships"] | {
            twin: body["partnerships"][name] for name, twin in twins.values()
        }
        agents = {
            one: [twins.get(name, name) for name in row] for one, row in body["agents"].items()
        }
        statuses.add(
            (solved(Partnerships(**body)).status, solved(Partnerships(edges, agents)).status)
        )
    assert statuses == {("solved", "solved"), ("none-exists", "none-exists")}


@pytest.mark.parametrize(
    ("problem", "shape"),
    [
        ("roommates", {"agents": 30, "ties": 0.01}),
        ("partnerships", {"agents": 12, "length": 12, "doubt": 0.02, "forbidden": 0.03}),
        ("partnerships", {"agents": 8, "length": 8, "doubt": 0.05, "parallel": 1}),
    ],
)
def test_every_answer_is_proved_beyond_the_oracles_reach(problem, shape):
    findings = [
        solved(mp.generate(problem, **shape, seed=seed)).certificate[0] for seed in range(60)
    ]
    kinds = {(each.claim, bool(each.witness and each.witness["pivot"])) for each in findings}
    assert kinds == {("super-stable", False), (NONE, False), (NONE, True)}


def test_no_pivot_proves_a_solvable_instance_unsolvable():
    market = mp.Roommates({"a": ["b", "d"], "b": ["c", "a"], "c": ["d", "b"], "d": ["a", "c"]})
    for pivot in (None, *itertools.permutations("abcd", 2), ["a"], ["a", "nobody"]):
        assert mp.verify(market, None, {NONE: {"pivot": pivot}}).verdicts == {NONE: "refuted"}


def test_the_two_sided_claim_is_right_with_capacities():
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == "two-sided")
    rng, seen = random.Random(0), set()
    traits = frozenset(["ties", "capacities", "left-capacities", "forbidden"])
    for _ in range(60):
        market = problem.load(problem.oracle.sample(rng, traits))
        for matching in list(problem.oracle.matchings(market))[-25:]:
            holds = not mp.verify(market, matching, "super-stable").refuted
            seen.add((holds, oracle.is_super_stable(market, matching, None)))
    assert seen == {(True, True), (False, False)}


@pytest.mark.parametrize(
    ("prefers", "verdict", "claims"),
    [
        ([["a", "b"], "c"], "verified", ["super-stable", "left-optimal-super-stable"]),
        (["a", ["b", "c"]], "refuted", [NONE]),
    ],
)
def test_a_tie_matters_only_across_a_hospitals_cutoff(prefers, verdict, claims):
    market = mp.TwoSided(dict.fromkeys("abc", ("H",)), {"H": {"prefers": prefers, "capacity": 2}})
    assert mp.verify(market, {"a": "H", "b": "H"}, "super-stable").verdicts == {
        "super-stable": verdict
    }
    assert list(solved(market).verdicts) == claims


def test_either_side_can_do_best():
    market = mp.TwoSided({"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]})
    for role, partner in (("left", "X"), ("right", "Y")):
        result = mp.solve(market, "super-stable", optimal=role)
        assert result.matching.to_dict()["a"] == partner
        assert result.verdicts[f"{role}-optimal-super-stable"] == "verified"


def test_the_two_algorithms_agree_on_two_sides_put_in_one_pool():
    statuses = set()
    for seed in range(40):
        body = mp.generate("two-sided", left=12, length=6, ties=0.06, seed=seed).dump()
        banned = [("L1", name) for name in body["left"]["L1"][:1] if isinstance(name, str)]
        sides = mp.TwoSided(**body, forbidden=banned[: seed % 2])
        pool = mp.Roommates(body["left"] | body["right"], forbidden=banned[: seed % 2])
        statuses.add((solved(sides).status, solved(pool).status))
    assert statuses == {("solved", "solved"), ("none-exists", "none-exists")}


@pytest.mark.parametrize(
    ("matching", "reason"),
    [
        ([["Ana", "Bo", "cafe"]], "cafe is formed, which is forbidden."),
        ({"Bo": "bakery", "Cy": "dairy"}, "Ana is in 2 partnerships, not one."),
        ([["Ana", "Cy", "bakery"]], "bakery is between Ana and Bo, not Ana and Cy."),
        ({"Ana": "bakers"}, "'bakers' is not a known name. Did you mean 'bakery'?"),
    ],
)
def test_an_infeasible_matching_is_refuted(matching, reason):
    assert mp.verify(mp.read(EXAMPLE), matching).refuted[0].reason == reason


def test_explanations():
    instance = mp.read(EXAMPLE)
    assert solved(instance).explanation("Bo") == [
        "Bo forms bakery with Ana.",
        "cafe, with Ana: it is forbidden, and Ana has a partnership ranked above it.",
    ]
    assert mp.verify(instance, []).explanation("Eli")[:2] == [
        "Eli is unmatched.",
        "laundry, with Fay: Fay has nothing better either: the matching is not super-stable.",
    ]


@pytest.mark.parametrize(
    ("key", "change", "message"),
    [
        ("agents", {"Eli": ["laundry"]}, "agent 'Eli': it does not rank 'hostel'"),
        ("agents", {"Eli": ["laundry", "hostal"]}, "its partnerships. Did you mean 'hostel'?"),
        ("agents", {"Eli": ["laundry", "hostel", "laundry"]}, "'laundry' is in one ranking twice"),
        ("agents", {"Eli": "laundry"}, "a ranking must be a list"),
        ("agents", {"Eli": [[["laundry"]]]}, "is not a name"),
        ("agents", {"Eli": {"prefers": []}}, "the key 'prefers' is unknown here"),
        (
            "agents",
            {"Eli": {"rankings": [["laundry", "hostel"], ["hostel", "laundry"]]}},
            "contradict one another: 'hostel' above 'laundry' above 'hostel'",
        ),
        ("partnerships", {"inn": ["Ana", "Ana"]}, "partnership 'inn': 'Ana' is both members"),
        ("partnerships", {"inn": ["Ana", "Boo"]}, "Did you mean 'Bo'?"),
        ("partnerships", {"inn": "AB"}, "is not a pair"),
        (None, {"forbidden": ["inn"]}, "forbidden: 'inn' is not a known name"),
        (None, {"forbiden": []}, "Did you mean 'forbidden'?"),
        (None, {"agents": []}, "'agents' must be an object"),
    ],
)
def test_bad_input_gets_one_message(cli, key, change, message):
    data = json.loads(EXAMPLE.read_text("utf-8"))
    (data[key] if key else data).update(change)
    Path("bad.json").write_text(json.dumps(data), "utf-8")
    ran = cli("solve", "bad.json")
    assert (ran.code, ran.out) == (2, "")
    assert "bad.json: " in ran.err
    assert message in " ".join(ran.err.split())


def test_too_many_comparisons_are_refused():
    names = [f"e{number}" for number in range(10_001)]
    agents = {"Ana": {"rankings": [names[1:], names[:1]]}, "Bo": names}
    with pytest.raises(mp.InputError, match="over 100,000,000 comparisons"):
        Partnerships(dict.fromkeys(names, ("Ana", "Bo")), agents)


def test_ranks_count_the_longest_chain_above():
    ranks = mp.verify(mp.read(EXAMPLE), {"Bo": "bakery", "Cy": "hostel"}).matching.ranks()
    assert ranks == {"Ana": [0], "Bo": [1], "Cy": [0], "Dee": [], "Eli": [1], "Fay": []}


def test_a_matching_written_as_a_table_verifies(cli):
    assert cli("solve", EXAMPLE, "--output", "formed.csv").code == 0
    rows = Path("formed.csv").read_text("utf-8").splitlines()
    assert rows[:2] == ["member 1,member 2,partnership", "Ana,Bo,bakery"]
    assert cli("verify", EXAMPLE, "--result", "formed.csv").code == 0


@pytest.mark.parametrize(
    "instance",
    [
        mp.Roommates({"a": ["b", "d"], "b": ["c", "a"], "c": ["d", "b"], "d": ["a", "c"]}),
        Partnerships(dict.fromkeys("xy", ("Ana", "Bo")), {"Ana": ["x", "y"], "Bo": ["y", "x"]}),
    ],
)
def test_equal_answers_have_equal_chances(instance):
    results = [solved(instance, seed).to_json() for seed in range(120)]
    drawn = Counter(json.dumps(result["matching"]) for result in results)
    assert len(drawn) == 2
    assert min(drawn.values()) > 42
    other = next(each for each in results if each["matching"] != results[0]["matching"])
    forged = other | {"solver": results[0]["solver"]}
    assert mp.verify(instance, forged).verdicts["lottery"] == "refuted"


def test_no_seed_is_shown_where_nothing_is_left_to_choose():
    settled = mp.Roommates({"a": ["b", ["c", "d"]], "b": ["a"], "c": ["d", "a"], "d": ["c", "a"]})
    assert solved(settled).seed is solved(mp.Roommates(TRIANGLE)).seed is None


def test_the_order_of_rows_and_of_ties_decides_nothing():
    drawn = 0
    for seed in range(150):
        body = mp.generate("two-sided", left=14, length=14, ties=0.03, seed=seed).dump()
        lists = body["left"] | body["right"]
        backwards = {
            name: [each[::-1] if isinstance(each, list) else each for each in row]
            for name, row in reversed(lists.items())
        }
        first, second = (solved(mp.Roommates(each), seed) for each in (lists, backwards))
        assert (first.matching, first.seed) == (second.matching, second.seed)
        drawn += first.seed is not None
    assert drawn > 20


def test_the_other_sides_best_leaves_the_promise_unproven():
    market = mp.TwoSided({"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]})
    other = mp.solve(market, "super-stable", optimal="right").to_json()
    checked = mp.verify(market, other | {"solver": mp.solve(market, "super-stable").solver})
    assert checked.verdicts["left-optimal-super-stable"] == "unproven"
