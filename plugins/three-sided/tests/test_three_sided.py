"""The paper's examples, and each part of the search against the definitions."""

import itertools
import json
import random
import signal

import pytest

import matchproof as mp
from matchproof_three_sided import (
    Cycles,
    ExchangeMarket,
    ThreeSided,
    annealing,
    cases,
    exact,
    oracle,
    samples,
)
from matchproof_three_sided.blocking import blocking_cycle

INNER = [f"{side}{at}" for side in "mwd" for at in "123"]
WITHOUT_M1 = [("m1'", "w3", "d3"), ("m2", "w2", "d2'"), ("m2'", "w1", "d1"), ("m3", "w3'", "d2")]
RING = {"a": ["b"], "b": ["c"], "c": ["d"], "d": ["a"]}
ODD = {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}
SHAPES = [
    *(("three-sided", 3, stability, None) for stability in ("weak", "strong", "super")),
    *(
        ("stable-exchange", 6, stability, {"max_cycle": cycle, "max_blocking": blocking})
        for stability in ("weak", "strong")
        for cycle, blocking in [(2, 2), (2, 3), (3, 2), (3, 3), (3, 5), (4, 3)]
    ),
]


def r6(without=None):
    """Example 1."""
    sides = [{}, {}, {}]
    for at, after, before in ("123", "231", "312"):
        sides[0] |= {f"m{at}": [f"w{at}", f"w{at}'"], f"m{at}'": [f"w{before}"]}
        sides[1] |= {f"w{at}": [f"d{at}", f"d{at}'"], f"w{at}'": [f"d{before}"]}
        sides[2] |= {f"d{at}": [f"m{after}", f"m{after}'"], f"d{at}'": [f"m{at}"]}
    return [
        {
            name: [each for each in row if each != without]
            for name, row in side.items()
            if name != without
        }
        for side in sides
    ]


def completed(sides, rng):
    return [
        {
            name: row + [each for each in rng.sample(list(others), len(others)) if each not in row]
            for name, row in side.items()
        }
        for side, others in zip(sides, [*sides[1:], sides[0]], strict=True)
    ]


def drawn(problem, agents, seed):
    length, ties = (2, 3, 3, 4)[seed % 4], (0, 0.3, 0)[seed % 3]
    return mp.generate(problem, agents=agents, length=length, ties=ties, seed=seed)


def groups(matchings):
    return sorted(each.groups() for each in matchings)


def test_r6_has_no_stable_matching():
    result = mp.solve(ThreeSided(*r6()), seed=1)
    assert (result.status, result.verdicts) == ("none-exists", {"no-stable-matching": "verified"})


@pytest.mark.parametrize("inner", INNER)
def test_r6_less_an_inner_agent_has_one_stable_matching(inner):
    instance = ThreeSided(*r6(inner))
    (only,) = oracle.stable_by_definition(instance, "weak")
    assert mp.solve(instance, seed=1).matching.groups() == only.groups()
    assert (only.groups() == WITHOUT_M1) == (inner == "m1")


@pytest.mark.parametrize("seed", range(3))
def test_r6_completed_is_weakly_but_not_strongly_solvable(seed):
    instance = ThreeSided(*completed(r6(), random.Random(seed)))
    assert mp.solve(instance, seed=1).verdicts == {"stable": "verified"}
    assert mp.solve(instance, seed=1, stability="strong").verdicts == {
        "no-strongly-stable-matching": "verified"
    }


def test_three_a_side_can_have_no_stable_matching():
    """The paper asks whether there is an example smaller than R6."""
    rows = {name: row.split() for name, row in samples._UNSOLVABLE.items()}
    instance = ThreeSided(
        *({name: rows[name] for name in rows if name[0] == side} for side in "abc")
    )
    assert oracle.stable_by_definition(instance, "weak") == []
    assert mp.solve(instance, seed=1).verdicts == {"no-stable-matching": "verified"}


def test_theorem_3_three_sides_are_an_exchange():
    for without in (None, "m1"):
        pool = ExchangeMarket({name: row for side in r6(without) for name, row in side.items()})
        result = mp.solve(pool, seed=1, max_cycle=3, max_blocking=3)
        found = result.matching and sorted(map(sorted, result.matching.groups()))
        assert found == (without and sorted(map(sorted, WITHOUT_M1)))


def test_pairwise_exchange_is_the_roommates_problem():
    outcomes = set()
    for seed in range(25):
        roommates = mp.generate("roommates", agents=6, seed=seed)
        result = mp.solve(
            ExchangeMarket(roommates.dump()["agents"]), max_cycle=2, max_blocking=2, seed=1
        )
        if result.matching is not None:
            assert mp.verify(roommates, result.matching.groups()).verdicts == {"stable": "verified"}
        outcomes.add((result.status, *result.verdicts.values()))
    assert outcomes == {("solved", "verified"), ("none-exists", "verified")}


def test_the_limits_decide_what_is_stable():
    assert mp.solve(ExchangeMarket(RING), seed=1).matching.groups() == []
    assert mp.solve(ExchangeMarket(RING), seed=1, max_blocking=4).status == "none-exists"
    assert mp.solve(
        ExchangeMarket(RING), seed=1, max_cycle=4, max_blocking=4
    ).matching.groups() == [("a", "d", "c", "b")]
    assert (
        mp.solve(ExchangeMarket(ODD), seed=1, max_cycle=2, max_blocking=2).status == "none-exists"
    )


@pytest.mark.parametrize(("problem", "agents", "stability", "limits"), SHAPES)
def test_every_search_agrees_with_the_definition(problem, agents, stability, limits):
    for seed in range(12):
        pool, run = drawn(problem, agents, seed), mp.Run(seed)
        rules = pool.rules(stability, limits)
        truth = groups(oracle.stable_by_definition(pool, stability, limits))

        found = []
        cycles = exact.short_cycles(pool, rules, run)
        assert exact.visit_stable(
            pool, rules, cycles, run, lambda each, to=found: not to.append(each), every=True
        )
        assert groups(Cycles(pool, each) for each in found) == truth

        work = cases._Work(cases.WORK)
        parts = [
            cases._Part(pool, rules, part, work).stable()
            for part in cases._parts(pool, rules, work)
        ]
        joined = (tuple(itertools.chain(*each)) for each in itertools.product(*parts))
        assert groups(Cycles(pool, each) for each in joined) == truth

        for matching in list(oracle.matchings(pool))[seed % 5 :: 5]:
            shown, blocking = (
                blocking_cycle(matching, rules),
                oracle.blocking_cycles(matching, rules),
            )
            assert pool.named(shown) in map(pool.named, blocking) if blocking else shown is None

        if cycles and annealing.applies(pool, rules):
            tables = annealing._Tables(pool, rules, rng := random.Random(seed))
            for _ in range(8):
                matching = Cycles(pool, tables.cycles())
                assert mp.verify(pool, matching, "feasible")
                assert tables.envy.blocking == len(oracle.blocking_cycles(matching, rules))
                tables.try_move(rng.choice(cycles), 3)


def test_a_refutation_shows_the_blocking_family():
    (finding,) = mp.verify(ThreeSided(*r6()), WITHOUT_M1).refuted
    assert finding.counterexample == [["m1", "w1'", "d3"]]
    assert "m1 prefers w1' to nobody" in finding.reason
    assert "d3 prefers m1 to m1'" in finding.reason


def test_each_strength_is_refuted_by_its_own_degree():
    def verdicts(a, x):
        instance = ThreeSided({"a": a, "b": ["y"]}, {"x": ["p"], "y": x}, {"p": ["a"], "q": ["b"]})
        result = mp.verify(
            instance,
            [["a", "x", "p"], ["b", "y", "q"]],
            ["stable", "strongly-stable", "super-stable"],
        )
        return [verdict == "verified" for verdict in result.verdicts.values()]

    assert verdicts(["y", "x"], ["p", "q"]) == [True, False, False]
    assert verdicts(["y", "x"], [["p", "q"]]) == [True, True, False]
    assert verdicts([["y", "x"]], [["p", "q"]]) == [True, True, True]


@pytest.mark.parametrize(
    "claim", ["no-stable-matching", "no-strongly-stable-matching", "no-super-stable-matching"]
)
def test_a_false_none_exists_is_refuted_with_a_matching(claim):
    (finding,) = mp.verify(ThreeSided(*r6("m1")), None, claim).refuted
    assert list(map(tuple, finding.counterexample)) == WITHOUT_M1


def test_none_exists_is_unproven_past_the_checkers_work(monkeypatch):
    monkeypatch.setattr(cases, "WORK", 50)
    assert mp.solve(ThreeSided(*r6()), seed=1).verdicts == {"no-stable-matching": "unproven"}


def test_an_exchange_is_held_to_the_limits_of_its_claim():
    def reason(matching, cycle, blocking):
        limits = {"max_cycle": cycle, "max_blocking": blocking}
        return mp.verify(ExchangeMarket(RING), matching, {"stable": limits}).refuted[0].reason

    assert "max_cycle is 3" in reason([list("adcb")], 3, 3)
    assert "a, d, c and b block it" in reason([], 3, 4)
    assert "malformed" in reason([], 3, 1)


@pytest.mark.parametrize(
    ("matching", "words"),
    [
        ([list("abc")], "whom"),
        ([list("acb"), list("acb")], "twice"),
        ([["a"]], "1 member"),
        ([["a", "z"]], "not a known name"),
    ],
)
def test_an_infeasible_exchange_is_refuted(matching, words):
    assert (
        words
        in mp.verify(ExchangeMarket({"a": ["b"], "b": ["c"], "c": ["a"]}), matching)
        .refuted[0]
        .reason
    )


def test_sides_may_share_names_and_a_matching_survives_as_a_dict():
    instance = ThreeSided({1: [2], 2: []}, {1: [], 2: [1]}, {1: [1]})
    result = mp.solve(instance, seed=1)
    assert result.matching.to_dict() == {"1": ["2", "1"]}
    assert mp.verify(instance, result.matching.to_dict()).verdicts == {"stable": "verified"}
    assert result.explain("1", "second") == "1 is unmatched, and lists nobody."


def test_thirty_a_side_needs_no_exact_search(monkeypatch):
    monkeypatch.delattr(exact, "visit_stable")
    result = mp.solve(mp.generate("three-sided", agents=30, seed=1), seed=1)
    assert (result.verdicts, result.details) == ({"stable": "verified"}, {"size": 30})


def test_ctrl_c_gives_the_closest_matching_so_far():
    def interrupt(line):
        if line.startswith("exact search"):
            signal.raise_signal(signal.SIGINT)

    result = mp.solve(instance := ThreeSided(*r6()), seed=1, progress=interrupt)
    assert (result.status, result.verdicts) == ("timed-out", {})
    closest = instance.matching(result.details["closest"])
    blocking = oracle.blocking_cycles(closest, instance.rules("weak"))
    assert 0 < result.details["closest_blocked_by"] == len(blocking) <= 3


def test_too_many_groups_are_refused_unless_the_local_search_can_go_on(monkeypatch):
    monkeypatch.setattr(exact, "MOST_CYCLES", 100)
    instance = mp.generate("three-sided", agents=6, seed=1)
    assert mp.solve(instance, seed=1).verdicts == {"stable": "verified"}
    with pytest.raises(mp.InputError, match=r"at most 100 possible groups.*Shorten the lists"):
        mp.solve(instance, seed=1, stability="strong")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"problem": "three-sided", "sides": [{}, {}]}, "list of three objects"),
        ({"problem": "three-sided", "sides": [{}, [], {}]}, "second must map each name"),
        (
            {"problem": "three-sided", "sides": [{"a": ["p"]}, {"x": []}, {"p": []}]},
            "first 'a', choice 1: 'p' is not",
        ),
        ({"problem": "stable-exchange", "agents": {"a": {"capacity": 2}}}, "'capacity' is unknown"),
        (
            {"problem": "stable-exchange", "agents": {"a": ["a", "b"], "b": []}},
            "'a' is in their own list",
        ),
        (
            {"problem": "stable-exchange", "agents": {"a": ["a", "b", "a"], "b": []}},
            "'a' is in their own list",
        ),
    ],
)
def test_bad_input_gets_one_clear_error(cli, tmp_path, body, words):
    (tmp_path / "bad.json").write_text(json.dumps(body))
    ran = cli("solve", "bad.json")
    assert ran.code == 2
    assert words in " ".join(ran.err.split())
    assert "bad.json" in ran.err


def test_oneself_may_end_a_list():
    assert ExchangeMarket({"a": ["b", "a"], "b": ["b"]}).dump() == {"agents": {"a": ["b"], "b": []}}


def test_explanations_say_who_would_not_join():
    result = mp.solve(ThreeSided(*r6("m1")), seed=1)
    assert result.explanation("d1") == [
        "d1 gets m2', their choice 2, in the family m2', w1, d1.",
        "Choice 1, m2, goes to d2'. m2 has a first choice.",
    ]
    assert "m3 would gain by w3, who would not gain by d3'." in result.explain("d3'")
    assert "they block" in mp.verify(ThreeSided(*r6()), WITHOUT_M1).explain("m1")
    assert "at most 3 can block" in mp.solve(ExchangeMarket(RING), seed=1).explain("a")


def test_the_generator_gives_lists_of_the_length_asked():
    for problem, agents in (("three-sided", 27), ("stable-exchange", 9)):
        assert (
            mp.generate(problem, agents=9, length=4, seed=1).lists.length.tolist() == [4] * agents
        )
    assert mp.generate("stable-exchange", agents=4, seed=1).lists.length.tolist() == [3] * 4
