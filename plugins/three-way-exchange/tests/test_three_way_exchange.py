"""Stability by degree, listing and counting, and the paper's constructions."""

import itertools
import random
import signal

import pytest

import matchproof as mp
from matchproof_three_sided import STABLE, ThreeSided, cases, stable_by_definition
from matchproof_three_way_exchange import ThreeWayExchange

ROUND = {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}
INDIFFERENT = ThreeWayExchange(
    {name: [[each for each in "abcdef" if each != name]] for name in "abcdef"}
)


def listed(pool, stability, **options):
    result = mp.solve(pool, "all-three-way", seed=1, stability=stability, **options)
    assert set(result.verdicts.values()) == {"verified"}
    return [list(map(tuple, each)) for each in result.details.get("matchings", [])]


def test_the_reverse_of_a_matched_triple_can_block_it():
    pool = ThreeWayExchange(ROUND)
    (finding,) = mp.verify(pool, [["a", "b", "c"]]).refuted
    assert finding.counterexample == [["a", "c", "b"]]
    assert mp.solve(pool, seed=1).matching.groups() == [("a", "c", "b")]


def test_a_pair_neither_matches_nor_blocks():
    pool = ThreeWayExchange({"a": ["b"], "b": ["a"]})
    assert mp.verify(pool, [], "super-stable").verdicts == {"super-stable": "verified"}
    assert "has 2 members, not 3" in mp.verify(pool, [["a", "b"]]).refuted[0].reason


@pytest.mark.parametrize("degree", range(4))
def test_a_triple_blocks_by_its_degree(degree):
    rows = {name: row if at < degree else [row] for at, (name, row) in enumerate(ROUND.items())}
    result = mp.verify(ThreeWayExchange(rows), [["a", "b", "c"]], STABLE.values())
    holds = [verdict == "verified" for verdict in result.verdicts.values()]
    assert holds == [degree < 3, degree < 2, degree < 1]


@pytest.mark.parametrize(("problem", "agents"), [("three-way-exchange", 6), ("three-sided", 3)])
def test_finding_listing_and_counting_agree_with_the_definition(problem, agents):
    sizes = set()
    pools = [
        mp.generate(problem, agents=agents, ties=seed % 3 / 4, seed=seed) for seed in range(60)
    ]
    unsolvable = next(pool for pool in pools if not stable_by_definition(pool, "super"))
    for pool, stability in itertools.product([*pools[:5], unsolvable], STABLE):
        truth = sorted(each.groups() for each in stable_by_definition(pool, stability))
        assert listed(pool, stability) == truth
        counted = mp.solve(pool, "count-three-way", seed=1, stability=stability)
        found = mp.solve(pool, "three-way-exchange", stability=stability, seed=1)
        assert counted.details.get("count", 0) == len(truth)
        assert found.matching.groups() in truth if truth else found.status == "none-exists"
        assert {*counted.verdicts.values(), *found.verdicts.values()} == {"verified"}
        sizes.add(min(len(truth), 2))
    assert sizes == {0, 1, 2}


def test_four_players_can_have_no_strongly_stable_matching():
    """Section 5 relies on such an instance, and does not print one."""
    pools = (mp.generate("three-way-exchange", agents=4, seed=seed) for seed in range(200))
    pool = next(each for each in pools if not stable_by_definition(each, "strong"))
    assert mp.solve(pool, seed=1, stability="strong").verdicts == {
        "no-strongly-stable-matching": "verified"
    }


@pytest.mark.parametrize("seed", range(4))
def test_lemma_3_the_circular_model_is_a_case_of_the_kidney_model(seed):
    circular, rng = mp.generate("three-sided", agents=3, ties=0.2, seed=seed), random.Random(seed)
    sides, rows = circular.dump()["sides"], {}
    for at, side in enumerate(sides):
        for name, row in side.items():
            rows[name] = (
                row
                + rng.sample(list(sides[at - 1]), 3)
                + rng.sample(sorted(side.keys() - {name}), 2)
            )
    for stability in ("strong", "super"):
        giving = [
            [(first, third, second) for first, second, third in each]
            for each in listed(circular, stability)
        ]
        assert listed(ThreeWayExchange(rows), stability) == sorted(giving)


def test_theorem_6_the_number_can_double_with_each_six_agents():
    men, women, dogs = {}, {}, {}
    for block, (one, other) in itertools.product("abcdefg", ["12", "21"]):
        men[f"m{block}{one}"] = [f"w{block}{one}", f"w{block}{other}"]
        women[f"w{block}{one}"] = [f"d{block}{other}", f"d{block}{one}"]
        dogs[f"d{block}{one}"] = [f"m{block}{one}"]
    result = mp.solve(ThreeSided(men, women, dogs), "count-three-way", seed=1, stability="strong")
    assert (result.details, result.verdicts["stable-count"]) == ({"count": 2**7}, "verified")


@pytest.mark.parametrize(("limit", "truncated"), [(39, True), (40, False), (41, False)])
def test_a_list_says_whether_it_stops_short(limit, truncated):
    result = mp.solve(INDIFFERENT, "all-three-way", seed=1, limit=limit)
    assert (result.details["listed"], result.details["truncated"]) == (min(limit, 40), truncated)
    assert result.verdicts == {"stable": "verified", "all-stable": "verified"}


def test_a_wrong_list_is_refuted():
    everything = listed(INDIFFERENT, "weak")

    def reason(matchings, further=None):
        witness = {"stability": "weak", "matchings": matchings, "further": further}
        return mp.verify(INDIFFERENT, everything[0], {"all-stable": witness}).refuted[0].reason

    turned = [(*group[1:], group[0]) for group in everything[0]]
    assert "left out" in reason(everything[1:])
    assert "twice" in reason([*everything[:-1], turned])
    assert "twice" in reason(everything, further=everything[3])
    assert "Matching 2: " in reason([everything[0], everything[0][:1]])


@pytest.mark.parametrize(
    ("count", "words"),
    [(39, "more than 39"), (41, "only 40"), (0, "more than 0"), (-1, "negative")],
)
def test_a_wrong_count_is_refuted(count, words):
    witness = {"stability": "super", "count": count}
    assert words in mp.verify(INDIFFERENT, [], {"stable-count": witness}).refuted[0].reason


def test_past_the_checkers_work_a_list_or_count_is_unproven(monkeypatch):
    monkeypatch.setattr(cases, "_MOST_WORK", 10)
    assert mp.solve(INDIFFERENT, "count-three-way", seed=1).verdicts["stable-count"] == "unproven"
    finding = mp.solve(INDIFFERENT, "all-three-way", seed=1).certificate[-1]
    assert (finding.verdict, finding.bound) == ("unproven", 40)


@pytest.mark.parametrize(
    ("solver", "key"), [("all-three-way", "listed"), ("count-three-way", "search_bound")]
)
def test_ctrl_c_keeps_what_was_found(solver, key):
    def interrupt(line):
        if line.startswith("5 stable"):
            signal.raise_signal(signal.SIGINT)

    names = [f"p{at}" for at in range(15)]
    pool = ThreeWayExchange({name: [[each for each in names if each != name]] for name in names})
    options = {"limit": 100_000} if solver == "all-three-way" else {}
    result = mp.solve(pool, solver, seed=1, progress=interrupt, **options)
    assert (result.solver["cut_short"], result.verdicts) == (True, {"stable": "verified"})
    assert result.details[key] >= 5


def test_a_list_too_large_to_hold_is_refused():
    with pytest.raises(mp.InputError, match="limit=20000 or less"):
        mp.solve(
            mp.generate("three-way-exchange", agents=300, length=2, seed=1),
            "all-three-way",
            seed=1,
            limit=20_001,
        )


def test_ties_on_three_sides_go_to_this_solver():
    assert (
        mp.solve(mp.generate("three-sided", agents=3, ties=1, seed=1), seed=1).solver["name"]
        == "three-way-exchange"
    )


def test_a_table_and_the_example_are_read(cli, tmp_path):
    (tmp_path / "pool.csv").write_text("Patient,1st,2nd\na,b,c\nb,c,a\nc,a,b\n")
    assert mp.read("pool.csv", problem="three-way-exchange").dump() == {"agents": ROUND}
    assert cli("examples", "kidney-triples", ".").code == 0
    result = mp.solve(mp.read("kidney-triples.json"), seed=1, stability="strong")
    assert (
        result.explanation("Ada")[0]
        == "Ada receives from Bo, their choice 1, in the triple Ada, Cy, Bo."
    )
