import json
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import matchproof as mp
from matchproof_roommate_swap import swap, trading
from matchproof_roommate_swap.blocks import home_blocks

LEMMA_3 = {"a": list("cdb"), "b": list("cda"), "c": list("bad"), "d": list("bac")}
BEFORE = [["a", "b"], ["c", "d"]]
PROVED = {"pareto-optimal": "verified", "nobody-worse-off": "verified"}


def pairs(result):
    return {"".join(pair) for pair in result.matching.groups()}


def started(market, seed, share=1.0):
    """Return the instance with a random initial matching."""
    rng, (side, others) = random.Random(seed), market.ends
    room = side.capacities() | others.capacities()
    edges = sorted(
        {
            tuple(sorted((a, b))) if side is others else (a, b)
            for a, row in side.preferences().items()
            for b in row
        }
    )
    initial = []
    for one, other in rng.sample(edges, len(edges)):
        if room[one] and room[other]:
            room[one], room[other] = room[one] - 1, room[other] - 1
            initial += [(one, other)] * (rng.random() < share)
    return type(market)(**market.dump(), initial=initial)


def test_lemma_3_whichever_is_chosen_someone_gains_by_lying():
    def outcome(**lies):
        return pairs(mp.solve(mp.Roommates(LEMMA_3 | lies, initial=BEFORE)))

    assert outcome() in ({"ac", "bd"}, {"ad", "bc"})
    assert outcome(a=list("cbd")) == {"ac", "bd"}
    assert outcome(b=list("cad")) == {"ad", "bc"}


def test_gale_and_shapleys_unstable_four_stay_as_they_are():
    lists = {"a": list("bcd"), "b": list("cad"), "c": list("abd"), "d": list("abc")}
    result = mp.solve(mp.Roommates(lists, initial=BEFORE))
    assert (pairs(result), result.details["swaps"]) == ({"ab", "cd"}, [])


def test_a_pair_in_a_block_need_not_be_on_a_cycle():
    """If x took a and y took d, then b and c would have nobody."""
    lists = {"a": list("xcb"), "b": list("da"), "c": list("ad"), "d": list("ybc")}
    lists |= {"x": list("ay"), "y": list("dx")}
    result = mp.solve(mp.Roommates(lists, initial=[*BEFORE, ["x", "y"]]))
    assert (pairs(result), result.verdicts) == ({"ac", "bd", "xy"}, PROVED)


@pytest.mark.parametrize("seed", range(20))
def test_blocks_are_those_of_networkx(seed):
    dashed = nx.gnm_random_graph(24, 10 + seed, seed=seed)
    mate = np.arange(24, dtype=np.int32) ^ 1
    start = np.cumsum([0, *(dashed.degree[vertex] for vertex in range(24))])
    home = home_blocks(start, np.array([u for v in range(24) for u in dashed[v]], np.int32), mate)
    blocks = nx.biconnected_components(nx.compose(dashed, nx.Graph(list(enumerate(mate.tolist())))))
    expected = {frozenset(v for v in block if v ^ 1 in block) for block in blocks} - {frozenset()}
    assert {frozenset(np.flatnonzero(home == label).tolist()) for label in home} == expected


@pytest.mark.parametrize("least_steps", [1000, -(10**9)])
@pytest.mark.parametrize(("agents", "length", "share"), [(40, None, 1), (61, 6, 0.8), (60, 12, 1)])
def test_answers_are_proved_beyond_the_oracle(agents, length, share, least_steps, monkeypatch):
    monkeypatch.setattr(swap, "_LEAST_STEPS", least_steps)  # The second prunes after every swap.
    for seed in range(8):
        market = started(
            mp.generate("roommates", agents=agents, length=length, seed=seed), seed, share
        )
        result = mp.solve(market, seed=seed)
        assert result.verdicts == mp.solve(market, random=True, seed=seed).verdicts == PROVED
        assert len(result.details["swaps"]) <= agents // 2


@pytest.mark.parametrize("by_lot", [False, True])
def test_schools_with_several_places(by_lot):
    for seed in range(15):
        market = mp.generate(
            "two-sided", left=40, right=7, capacity=5 + seed % 2, length=4, seed=seed
        )
        result = mp.solve(started(market, seed, 0.9), random=by_lot, seed=seed)
        assert result.verdicts == PROVED
        assert result.details["swaps"]


@pytest.mark.parametrize(
    ("problem", "sizes", "share"),
    [
        ("roommates", {"agents": 8}, 1),
        ("roommates", {"agents": 6, "length": 3}, 0.5),
        ("two-sided", {"left": 4, "right": 2, "capacity": 2}, 0.6),
    ],
)
def test_random_swaps_reach_every_efficient_improvement(problem, sizes, share):
    (oracle,) = (each.oracle for each in mp.installed(mp.Problem) if each.name == problem)
    claims = {each.name: each.oracle for each in mp.installed(mp.Claim) if each.problem == problem}
    most = 0
    for seed in range(6):
        market = started(mp.generate(problem, seed=seed, **sizes), seed, share)
        efficient = {
            each
            for each in oracle.matchings(market)
            if claims["nobody-worse-off"](market, each, None)
            and claims["pareto-optimal"](market, each, None)
        }
        reached, draws = set(), iter(range(2000))
        while reached < efficient:
            reached.add(mp.solve(market, "roommate-swap", random=True, seed=next(draws)).matching)
        assert reached == efficient
        most = max(most, len(efficient))
    assert most > 2


def test_random_swaps_of_too_many_seats_are_refused(monkeypatch):
    monkeypatch.setattr(trading, "MOST_SEAT_OFFERS", 10)
    with pytest.raises(mp.InputError, match="the limit is 10"):
        mp.solve(mp.generate("two-sided", seed=0), "roommate-swap", random=True)


@pytest.mark.parametrize(
    "change",
    [{"forbidden": [("a", "b")]}, {"agents": LEMMA_3 | {"a": list("cd"), "b": list("cd")}}],
)
def test_a_pair_found_incompatible_is_dissolved(change):
    result = mp.solve(mp.Roommates(**{"agents": LEMMA_3, "initial": BEFORE} | change))
    assert (result.details["dissolved"], result.verdicts) == ([["a", "b"]], PROVED)
    (made,) = result.details["swaps"]
    assert (made["ends"], len(made["forms"])) == ([["c", "d"]], 2)


@pytest.fixture
def next_term(cli, tmp_path):
    """Solve, with b gone and e new, from a file with the given bytes."""
    lists = {"a": ["c"], "c": list("ad"), "d": list("ec"), "e": ["d"]}
    (tmp_path / "now.json").write_text(json.dumps({"problem": "roommates", "agents": lists}))

    def run(name, data, *more):
        if data is not None:
            (tmp_path / name).write_bytes(data)
        return cli("solve", "now.json", "--solver", "roommate-swap", "-o", f"initial={name}", *more)

    return run


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("old.json", json.dumps(BEFORE).encode()),
        ("old.json", json.dumps({"a": "b", "b": "a", "c": "d"}).encode("utf-16")),
        ("old.json", json.dumps(mp.verify(mp.Roommates(LEMMA_3), BEFORE).to_json()).encode()),
        ("old.csv", b"a,b\nc,d\n"),
        ("old.csv", b"\xef\xbb\xbfName;Roommate\r\na;b\r\n\r\nd ;c\r\n"),
    ],
)
def test_agents_who_left_and_joined(next_term, cli, tmp_path, name, data):
    assert next_term(name, data, "-o", "departed=b", "--output", "new.json").code == 0
    stored = json.loads((tmp_path / "new.json").read_text())
    assert stored["matching"] == [["a", "c"], ["d", "e"]]
    assert [made["ends"] for made in stored["details"]["swaps"]] == [[["c", "d"]]]
    (tmp_path / name).unlink()
    assert "verified  nobody-worse-off" in cli("verify", "now.json", "--result", "new.json").out


@pytest.mark.parametrize(
    ("name", "data", "more", "words"),
    [
        ("old.json", b'[["a", "b"]]', [], "-o departed="),
        ("old.csv", b"a,b\nc,d\n", [], "-o departed="),
        ("old.json", b'[["a", "c"]]', ["-o", "departed=a"], "'a' is still in the instance"),
        ("old.json", b'[["a", "c"], ["a", "d"]]', [], "more partners than places"),
        ("old.json", b'[["a", "c", "d"]]', [], "is not a pair"),
        ("old.json", b'{"problem": "roommates", "matching": null}', [], "holds no matching"),
        ("old.json", b'{"problem": "two-sided", "matching": []}', [], "Give a roommates one"),
        ("old.json", b"[[", [], "old.json: "),
        ("old.json", None, [], "no such file"),
        ("old.pdf", b"%PDF", [], "Use .csv"),
        ("old.json", b"[]", ["--output", "old.json"], "not overwritten"),
    ],
)
def test_a_bad_file_gets_one_clear_error(next_term, name, data, more, words):
    ran = next_term(name, data, *more)
    assert (ran.code, ran.err.count("error:"), ran.err.count(f"{name}: {name}")) == (2, 1, 0)
    assert words in " ".join(ran.err.split())


@pytest.mark.parametrize("name", ["a", "X"])
def test_a_leaver_who_is_still_on_either_side_is_refused(tmp_path, name):
    (old := tmp_path / "old.json").write_text('[["a", "X"]]')
    market = mp.TwoSided({"a": ["X"]}, {"X": ["a"]})
    with pytest.raises(mp.InputError, match=f"'{name}' is still in the instance"):
        mp.solve(market, "roommate-swap", initial=str(old), departed=[name])


def test_a_leaver_may_have_a_namesake_on_the_other_side(tmp_path):
    (old := tmp_path / "old.json").write_text('[["1", "2"], ["2", "1"]]')
    market = mp.TwoSided({"1": ["2"]}, {"1": [], "2": ["1"]})
    result = mp.solve(market, "roommate-swap", initial=str(old), departed=["2"])
    assert (result.matching.groups(), result.details["swaps"]) == ([("1", "2")], [])


def test_a_file_with_no_pairs_gets_a_warning(next_term):
    assert "old.csv holds no pairs" in next_term("old.csv", b"Name,Roommate\n,a\n,c\n").err


def test_two_initial_matchings_are_refused():
    with pytest.raises(mp.InputError, match="initial pairs of its own"):
        mp.solve(mp.Roommates(LEMMA_3, initial=BEFORE), initial="other.json")


AFTER, OTHER = [["a", "c"], ["b", "d"]], [["a", "d"], ["b", "c"]]


@pytest.mark.parametrize(
    ("initial", "witness", "words"),
    [
        (OTHER, None, "b is worse off"),
        (None, {"initial": OTHER}, "b is worse off"),
        (OTHER, {"initial": BEFORE}, "the instance has its own"),
        (BEFORE, {"swaps": []}, "do not lead to this matching"),
        (BEFORE, {"swaps": [{"ends": OTHER, "forms": AFTER}]}, "Swap 1 ends a pair that does not"),
        (BEFORE, {"swaps": [{"ends": BEFORE, "forms": [["a", "a"]]}]}, "unacceptable"),
        (BEFORE, {"swaps": [{"ends": BEFORE, "forms": OTHER}, {"ends": OTHER, "forms": AFTER}]}, "Swap 2 leaves"),
    ],
)  # fmt: skip
def test_a_loser_or_a_false_history_is_refuted(initial, witness, words):
    market = mp.Roommates(LEMMA_3, initial=initial)
    (found,) = mp.verify(market, AFTER, {"nobody-worse-off": witness}).certificate
    assert found.verdict == "refuted"
    assert words in found.reason


def test_swaps_in_details_are_checked():
    market = mp.Roommates(LEMMA_3, initial=BEFORE)
    stored = mp.solve(market).to_json()
    stored["details"]["swaps"] = []
    assert mp.verify(market, stored).verdicts["details"] == "refuted"


def test_the_two_sided_checker_names_a_cycle():
    left = {"a": ["Y", "X"], "b": ["X", "Y"]}
    market = mp.TwoSided(left, {"X": ["b", "a"], "Y": [["a", "b"]]})
    (found,) = mp.verify(market, {"a": "X", "b": "Y"}, "pareto-optimal").certificate
    assert (found.verdict, sorted(found.counterexample)) == ("refuted", [["a", "Y"], ["b", "X"]])


def test_the_two_sided_checker_is_exact_with_ties_and_capacities_on_both_sides():
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == "two-sided")
    (claim,) = (
        each
        for each in mp.installed(mp.Claim)
        if (each.problem, each.name) == ("two-sided", "pareto-optimal")
    )
    rng, verdicts = random.Random(0), set()
    for _ in range(40):
        market = mp.TwoSided(**problem.oracle.sample(rng, frozenset(problem.traits)))
        for matching in list(problem.oracle.matchings(market))[-8:]:
            verdict = claim.check(market, matching, None).verdict
            assert (verdict == "verified") == claim.oracle(market, matching, None)
            verdicts.add(verdict)
    assert verdicts == {"verified", "refuted"}


def reordered(market, seed):
    rng, body = random.Random(seed), market.dump()
    rows = {role: rng.sample(list(body[role].items()), len(body[role])) for role in market.sides}
    return type(market)(**body | {role: dict(each) for role, each in rows.items()})


@pytest.mark.parametrize("by_lot", [False, True])
@pytest.mark.parametrize(
    ("problem", "sizes"),
    [("roommates", {"agents": 31, "length": 8}), ("two-sided", {"left": 30, "right": 6, "capacity": 4})],
)  # fmt: skip
def test_the_order_of_rows_decides_nothing(problem, sizes, by_lot):
    for seed in range(10):
        market = started(mp.generate(problem, seed=seed, **sizes), seed, 0.7)
        result = mp.solve(market, random=by_lot, seed=seed)
        checked = mp.verify(reordered(market, seed), result.to_json())
        assert checked.rerun.verdict == "verified"


@pytest.mark.parametrize("by_lot", [False, True])
def test_equal_answers_have_equal_chances(by_lot):
    lists = {"a": list("cdb"), "b": list("dca"), "c": list("bad"), "d": list("abc")}
    market = mp.Roommates(
        lists, initial=BEFORE
    )  # Moving a to c, b to d, c to b and d to a keeps it.
    results = [mp.solve(market, random=by_lot, seed=seed) for seed in range(200)]
    assert 75 < Counter(result.matching for result in results)[results[0].matching] < 125
    other = next(each for each in results if each.matching != results[0].matching)
    forged = other.to_json() | {"solver": results[0].solver}
    assert mp.verify(market, forged).verdicts["lottery"] == "refuted"


def test_no_seed_is_shown_where_nothing_is_left_to_choose():
    one_swap = mp.Roommates(LEMMA_3 | {"a": list("cbd"), "b": list("dac")}, initial=BEFORE)
    lists = {"a": list("bcd"), "b": list("cad"), "c": list("abd"), "d": list("abc")}
    no_swap = mp.Roommates(lists, initial=[["a", "d"], ["b", "c"]])
    for market, swaps in (one_swap, 1), (no_swap, 0):
        result = mp.solve(market, random=True, seed=1)
        assert (result.seed, len(result.details["swaps"])) == (None, swaps)


def test_the_start_is_held_to_the_heading(tmp_path):
    (old := tmp_path / "old.json").write_text(json.dumps(BEFORE))
    market = mp.Roommates(LEMMA_3)
    from_file = mp.solve(market, "roommate-swap", initial=str(old), seed=0)
    afresh = mp.solve(market, "roommate-swap", seed=0)
    for heading, answer in (from_file, afresh), (afresh, from_file):
        (finding,) = mp.verify(market, answer.to_json() | {"solver": heading.solver}).refuted
        assert "start=file" in finding.reason


def test_a_file_that_has_changed_since_refutes_nothing(tmp_path):
    (old := tmp_path / "old.json").write_text(json.dumps(BEFORE))
    result = mp.solve(mp.Roommates(LEMMA_3), "roommate-swap", initial=str(old), seed=0)
    old.write_text(json.dumps(OTHER if pairs(result) == {"ac", "bd"} else AFTER))
    checked = mp.verify(result.instance, result.to_json())
    assert (checked.verdicts, checked.rerun.verdict) == (PROVED, "unproven")


def test_a_blocking_pair_is_told_that_someone_would_lose():
    lists = {"a": list("bcd"), "b": list("cad"), "c": list("abd"), "d": list("abc")}
    assert "someone else worse off" in mp.solve(mp.Roommates(lists, initial=BEFORE)).explain("b")
