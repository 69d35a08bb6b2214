import hashlib
import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_dormitory import oracle, samples
from matchproof_dormitory.model import TRAITS

pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
CLAIMS = {"doraa": "quasi-stable", "dormitory-sliding": "eligible-by-merit"}
RULES = ["single-lottery", "tickets"]
both_solvers = pytest.mark.parametrize("solver", CLAIMS)


def housing(students, beds, **policy):
    """Take each student as merit, credit and a list of one-letter dormitories."""
    rows = {
        name: {"merit": merit, "credit": credit, "prefers": list(prefers)}
        for name, (merit, credit, prefers) in students.items()
    }
    rooms = {name: {"capacity": each} for name, each in beds.items()}
    return mp.from_json({"problem": "dormitory", "students": rows, "dormitories": rooms, **policy})


AT_THE_LINE = housing({"a": (1, 1, "T"), "b": (1, 1, "T")}, {"T": 1})
FOR_A_BED = housing({"a": (2, 1, "TU"), "b": (1, 1, "TU")}, {"T": 1, "U": 1})


def ticket(seed, name):
    return hashlib.sha256(f"{seed}:{name}".encode()).hexdigest()


def with_matching(result, matching):
    """Keep the heading alone, so that only the lottery can tell."""
    groups = list(map(list, matching.groups()))
    return result.to_json() | {"matching": groups, "details": {}, "certificate": []}


@both_solvers
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("instance", [AT_THE_LINE, FOR_A_BED], ids=["merit", "credit"])
def test_twins_have_equal_chances_and_another_winner_is_refuted(solver, rule, instance):
    results = [mp.solve(instance, solver, ties=rule, seed=seed) for seed in range(60)]
    winners = [result.matching.partners("right")["T"][0] for result in results]
    assert min(Counter(winners)[name] for name in "ab") > 18
    if rule == "tickets":
        assert winners == [min("ab", key=lambda name: ticket(seed, name)) for seed in range(60)]
    one, other = (results[winners.index(name)] for name in "ab")
    forged = mp.verify(instance, other.to_json() | {"solver": one.solver, "details": {}})
    assert forged.verdicts == {CLAIMS[solver]: "verified", "lottery": "refuted"}


@both_solvers
def test_just_one_assignment_passes_for_each_draw(solver):
    rng, rivals = random.Random(3), 0
    for seed in range(60):
        traits = frozenset(TRAITS if seed % 3 == 0 else ["ties"])
        instance = mp.from_json({"problem": "dormitory", **samples.tiny(rng, traits)})
        result = mp.solve(instance, solver, ties=RULES[seed % 2], seed=seed)
        if "lottery" not in result.verdicts:
            continue
        for matching in oracle.matchings(instance):
            if len(matching) == len(result.matching):
                verdict = mp.verify(instance, with_matching(result, matching)).verdicts["lottery"]
                assert verdict == ("verified" if matching == result.matching else "refuted")
                rivals += verdict == "refuted"
    assert rivals > 200


@pytest.mark.parametrize(
    ("students", "forged", "reason"),
    [
        ({"a": (3, 1, "T"), "b": (2, 2, "T"), "c": (1, 1, "U")}, {"a": "T", "c": "U"}, "a claim"),
        ({"a": (3, 1, "T"), "b": (2, 2, "T"), "c": (1, 1, "U")}, {"b": "T"}, "a claim"),
        ({"a": (3, 1, "U"), "b": (2, 1, "T"), "c": (1, 2, "T")}, {"a": "U", "c": "T"}, "turn of c"),
    ],
)
def test_a_wrong_merit_line_or_bed_is_refuted(students, forged, reason):
    instance = housing(students, {"T": 1, "U": 1})
    stored = with_matching(mp.solve(instance, seed=1), mp.verify(instance, forged).matching)
    assert reason in mp.verify(instance, stored).refuted[-1].reason


def test_a_quasi_stable_assignment_that_is_not_the_students_best_is_refuted():
    body = mp.to_json(housing({"a": (1, 1, "TU"), "b": (1, 1, "UT")}, {"T": 1, "U": 1}))
    body["dormitories"]["T"]["favours"], body["dormitories"]["U"]["favours"] = ["b"], ["a"]
    instance = mp.from_json(body)
    stored = mp.solve(instance, seed=1).to_json() | {"matching": [["a", "U"], ["b", "T"]]}
    (finding,) = mp.verify(instance, stored).refuted
    assert "in a ring" in finding.reason


@both_solvers
def test_a_refugee_cannot_change_places_with_a_twin_who_waits(solver):
    instance = housing({"a": (1, 1, ""), "b": (1, 1, ""), "c": (1, 1, "T")}, {"T": 1})
    results = (mp.solve(instance, solver, seed=seed) for seed in range(40))
    result = next(each for each in results if len(each.details["refugees"]) == 1)
    stored = result.to_json() | {"details": {}}
    stored["certificate"][0]["witness"] = list({"a", "b"} - set(result.details["refugees"]))
    assert mp.verify(instance, stored).verdicts == {
        CLAIMS[solver]: "verified",
        "lottery": "refuted",
    }


@both_solvers
@pytest.mark.parametrize("instance", [AT_THE_LINE, FOR_A_BED], ids=["merit", "credit"])
def test_the_loser_learns_both_tickets(solver, instance):
    result = mp.solve(instance, solver, ties="tickets", seed=7)
    winner, loser = sorted("ab", key=lambda name: ticket(7, name))
    assert result.last_admitted["T"] == ticket(7, winner)
    assert (
        f"lost in the lottery (seed 7): the ticket of {loser} begins {ticket(7, loser)[:12]}, "
        f"and the last one admitted {ticket(7, winner)[:12]}."
    ) in result.explain(loser)


@both_solvers
@pytest.mark.parametrize("instance", [AT_THE_LINE, FOR_A_BED], ids=["merit", "credit"])
def test_the_order_of_input_is_named_only_where_it_was_followed(solver, instance):
    result = mp.solve(instance, solver, ties="order")
    assert result.explain("b").endswith("The tie went by the order of the input.")
    results = (mp.solve(instance, solver, seed=seed) for seed in range(20))
    other = next(each for each in results if each.matching != result.matching)
    forged = mp.verify(instance, other.to_json() | {"solver": result.solver})
    assert forged.explain("a").endswith("The tie went the other way.")


def test_a_dormitory_that_the_slide_missed_is_not_blamed_on_the_lottery():
    students = {"a": (1, 1, "T"), "b": (1, 1, "UTV"), "c": (1, 2, "U")}
    instance = housing(students, dict.fromkeys("TUV", 1), ladder=list("TUV"))
    told = mp.solve(instance, "dormitory-sliding", seed=1).explain("b")
    assert "did not take b there" in told
    assert "lottery" not in told


def test_tickets_order_a_ladder_that_names_would():
    instance = housing({"a": (3, 3, "T"), "b": (2, 2, "TU"), "c": (1, 1, "UT")}, {"T": 1, "U": 2})
    assert not mp.solve(instance, "dormitory-sliding").remarks
    students = {"a": (4, 4, "TU"), "b": (3, 3, "TU"), "c": (2, 2, "UT"), "d": (1, 1, "UT")}
    level = housing(students, {"T": 1, "U": 3})
    assert "in order of name: T and U" in mp.solve(level, "dormitory-sliding").remarks[0]
    for seed in range(8):
        result = mp.solve(level, "dormitory-sliding", ties="tickets", seed=seed)
        assert result.verdicts["lottery"] == "verified"
        assert (len(result.matching) == 4) == (ticket(seed, "T") < ticket(seed, "U"))


def test_each_pool_has_its_own_last_ticket():
    body = mp.to_json(housing(dict.fromkeys("abcd", (1, 1, "T")), {"T": 2}))
    for name, student in body["students"].items():
        student["pool"] = "men" if name in "ab" else "women"
    result = mp.solve(mp.from_json(body), ties="tickets", seed=7)
    men, women = (min(ticket(7, name) for name in pool) for pool in ("ab", "cd"))
    assert result.last_admitted == {"T for men": men, "T for women": women}
    assert f"Last ticket admitted: {women}." in result.explain("T")
