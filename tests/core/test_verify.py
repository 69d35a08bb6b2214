import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import matchproof as mp
from matchproof._shapes import plain
from matchproof.problems import Pairs, blocking_pairs

pytestmark = pytest.mark.usefixtures("scratch_registry")
MARKET = mp.TwoSided(
    {"a": ["X", "Y"], "b": ["Y", "X"], "c": ["X"]}, {"X": ["b", "a", "c"], "Y": ["a", "b"]}
)
RING = mp.Roommates({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]})


def finding(market, matching, claims=()):
    return mp.verify(market, matching, claims).certificate[0]


def test_blocking_pairs_are_named():
    found = finding(MARKET, {"c": "X", "b": "Y"})
    assert (found.claim, found.verdict) == ("stable", "refuted")
    assert found.counterexample == [["a", "X"], ["a", "Y"]]
    assert blocking_pairs(RING, {"a": "b"}).groups() == [("b", "c")]


def test_a_better_stable_matching_is_shown():
    found = finding(MARKET, {"a": "Y", "b": "X"}, "left-optimal")
    assert (found.verdict, sorted(found.counterexample)) == ("refuted", [["a", "X"], ["b", "Y"]])
    assert finding(MARKET, {"a": "Y", "b": "X"}, "right-optimal").verdict == "verified"


def test_optimality_is_unproven_with_ties():
    tied = mp.TwoSided({"a": ["X"], "b": ["X"]}, {"X": [["a", "b"]]})
    assert finding(tied, {"a": "X"}, "left-optimal").verdict == "unproven"


@pytest.mark.parametrize(
    ("market", "matching", "words"),
    [
        (MARKET, {"a": "X", "b": "X"}, "X has 2 partners, above its capacity of 1"),
        (MARKET, {"c": "Y"}, "did not both list each other"),
        (MARKET, [("a", "X"), ("a", "X")], "more than once"),
        (MARKET, {"a": "Xx"}, "Did you mean 'X'"),
        (MARKET, [("a", "X", "Y")], "not a pair"),
        (RING, [("a", "b"), ("b", "c")], "b has 2 partners"),
        (RING, {"a": "a"}, "did not both list"),
        (mp.Roommates({1: [2], 2: [1]}, forbidden=[(2, 1)]), {1: 2}, "forbidden"),
        (mp.OneSided({"a": ["X"]}, {"X": {"minimum": 1}}), {}, "below its minimum"),
        (
            mp.OneSided({"a": ["X"]}, ["X"], groups={"G": {"members": ["X"], "capacity": 0}}),
            {"a": "X"},
            "group G",
        ),
    ],
)
def test_an_infeasible_matching_refutes_every_claim(market, matching, words):
    result = mp.verify(market, matching)
    assert words in result.certificate[0].reason
    assert not result.feasible
    assert list(result.verdicts.values()) == ["refuted", "refuted"]


@pytest.mark.parametrize(
    ("witness", "verdict", "words"),
    [
        ([["a", "b", "c"]], "verified", "form a ring of 3"),
        ([["a", "c", "b"]], "refuted", "does not prefer"),
        ([["a", "b"], ["c"]], "refuted", "b and c prefer each other"),
        ([["a", "b", "c"], ["a"]], "refuted", "2 times"),
        ([["a", "b", "z"]], "refuted", "malformed"),
        ({"a": 1}, "refuted", "witness must be a list"),
        (None, "unproven", "none is given"),
    ],
)
def test_the_witness_that_none_exists(witness, verdict, words):
    found = finding(RING, None, {"no-stable-matching": witness})
    assert (found.verdict, words in found.reason) == (verdict, True)


@pytest.mark.parametrize(
    ("matching", "broken"),
    [
        ("ab cd fg", None),
        ("ea cd fg", None),
        ("ab fg", "abcde"),
        ("ab cd", "fg"),
        ("ac de fg", "abcde"),
        ("ab cd eh fg", "abcde"),
    ],
)
def test_a_matching_must_pair_off_the_neighbours_of_each_ring(matching, broken):
    lists = {"a": "bec", "b": "ca", "c": "dba", "d": "ec", "e": "adh", "f": "g", "g": "f", "h": "e"}
    market = mp.Roommates({name: list(row) for name, row in lists.items()})
    rings = [list("abcde"), [], list("fg"), list("h")]
    pairs = list(map(list, matching.split()))
    (finding,) = mp.verify(market, pairs, {"stable-partition": rings}).certificate
    assert finding.verdict == ("refuted" if broken else "verified")
    assert ["".join(ring) for ring in finding.counterexample or ()] == [broken] * bool(broken)


def test_only_roommates_have_mates():
    pool = mp.Roommates({"a": ["c"], "b": [], "c": ["a"]})
    mate = Pairs.of(pool, {"c": "a"}).mates()
    assert mate.tolist() == [2, -1, 0]
    assert Pairs.of_mates(pool, mate).groups() == [("a", "c")]
    sides = mp.TwoSided({"a": ["x"]}, {"x": ["a"]})
    for call in (Pairs.of(sides, {"a": "x"}).mates, lambda: Pairs.of_mates(sides, mate)):
        with pytest.raises(ValueError, match="only roommates"):
            call()


def test_an_odd_ring_proves_nothing_beside_a_tie():
    lists = {"a": ["b", "c", "d"], "b": ["c", "a"], "c": ["a", "b"], "d": [["a", "e"]], "e": ["d"]}
    witness = {"no-stable-matching": [["a", "b", "c"], ["d", "e"]]}
    assert finding(mp.Roommates(lists), None, witness).verdict == "unproven"


def test_a_pareto_improvement_is_shown():
    market = mp.OneSided({"a": ["X", "Y"], "b": ["Y", "X"]}, ["X", "Y"])
    assert sorted(finding(market, {"a": "Y", "b": "X"}).counterexample) == [["a", "X"], ["b", "Y"]]


@pytest.mark.parametrize(
    "claim", ["one-sided/pareto-optimal", "two-sided/stable", "roommates/stable"]
)
def test_checkers_agree_with_the_oracle_under_every_trait(claim):
    (declared,) = (
        each for each in mp.installed(mp.Claim) if f"{each.problem}/{each.name}" == claim
    )
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == declared.problem)
    rng, seen = random.Random(0), set()
    for _ in range(150):
        traits = frozenset(trait for trait in problem.traits if rng.random() < 0.5)
        market = problem.load(problem.oracle.sample(rng, traits))
        matchings = list(problem.oracle.matchings(market))
        for matching in matchings[-4:] + rng.sample(matchings, min(4, len(matchings))):
            seen.add(truth := declared.oracle(market, matching, None))
            assert finding(market, matching, declared.name).verdict == (
                "verified" if truth else "refuted"
            )
    assert seen == {True, False}


def stored(**changes):
    return mp.solve(MARKET, "gale-shapley").to_json() | changes


def test_stored_verdicts_are_not_believed():
    result = mp.verify(MARKET, stored(matching=[["c", "X"]]))
    assert result.verdicts == {"stable": "refuted", "left-optimal": "refuted"}


def test_figures_that_contradict_the_matching_are_refuted():
    assert not mp.verify(
        MARKET, stored(details={"size": 2, "profile": [2, 0], "blocking_pairs": 0})
    ).refuted
    (found,) = mp.verify(MARKET, stored(details={"size": 3})).refuted
    assert found.reason == "details.size is 3, but the answer gives 2."


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"instance": "sha256:0"}, "for another instance"),
        ({"matching": None}, "status is solved, but it has no matching"),
        ({"status": "fine"}, "result.status must be solved"),
        ({"extra": 1}, "unknown key 'extra'"),
        ({"format": 9}, "Upgrade"),
    ],
)
def test_a_malformed_result_is_refused(changes, words):
    with pytest.raises(mp.InputError, match=words):
        mp.verify(MARKET, stored(**changes))


def test_a_result_object_of_another_instance_is_refused():
    with pytest.raises(mp.InputError, match="for another instance"):
        mp.verify(RING, mp.solve(MARKET))


def test_none_exists_is_never_taken_on_trust():
    denial = stored(status="none-exists", matching=None)
    assert set(mp.verify(MARKET, denial).verdicts.values()) == {"refuted"}
    assert mp.verify(MARKET, denial | {"certificate": []}).verdicts == {"none-exists": "unproven"}


def test_a_claim_with_no_checker_is_unproven_if_stored_and_an_error_if_asked():
    assert mp.verify(MARKET, stored(certificate=[{"claim": "lucky"}])).verdicts == {
        "lucky": "unproven",
        "stable": "verified",
        "left-optimal": "verified",
    }
    with pytest.raises(mp.InputError, match="Did you mean 'stable'"):
        mp.verify(MARKET, {}, "stabel")


@pytest.mark.parametrize("check", [lambda *_: 1 / 0, lambda *_: True])
def test_a_faulty_checker_proves_nothing(check):
    mp.register(mp.Claim(name="odd", problem="two-sided", summary="", check=check, oracle=check))
    assert finding(MARKET, {}, "odd").verdict == "unproven"


def test_a_refuted_result_is_false():
    assert mp.verify(MARKET, {"a": "X", "b": "Y"})
    assert not mp.verify(MARKET, {})


@given(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.text(max_size=2),
        lambda inner: (
            st.lists(inner, max_size=3)
            | st.tuples(inner, inner)
            | st.dictionaries(st.text(max_size=2) | st.integers(0, 3), inner, max_size=3)
        ),
    )
)
def test_a_witness_is_held_as_a_file_would_give_it_back(value):
    assert repr(plain(value)) == repr(json.loads(json.dumps(value)))
