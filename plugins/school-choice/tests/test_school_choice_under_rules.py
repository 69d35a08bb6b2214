"""Rules that strike or fix pairs, against brute force on the whole instance."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


def start(body):
    """Return the fixed pairs, the places that they leave, and the other students."""
    placed = dict(whole.fixed(body))
    room = {
        name: school["capacity"] - list(placed.values()).count(name)
        for name, school in body["right"].items()
    }
    return placed, room, [name for name in body["left"] if name not in placed]


def by_rounds(body):
    placed, room, _ = start(body)
    for choice in range(len(room)):
        for school in room:
            for name in whole.ranks(body, "right", school):
                applies = whole.ranks(body, "left", name).get(school) == choice
                if (
                    applies
                    and name not in placed
                    and room[school]
                    and (name, school) in whole.allowed(body)
                ):
                    placed[name] = school
                    room[school] -= 1
    return set(placed.items())


def by_cycles(body):
    placed, room, waiting = start(body)
    while True:
        best_last = reversed(whole.allowed(body))
        wanted = {name: school for name, school in best_last if name in waiting and room[school]}
        if not wanted:
            return set(placed.items())
        after = {
            name: next(first for first in whole.ranks(body, "right", school) if first in wanted)
            for name, school in wanted.items()
        }
        in_cycles = set(after)
        for _ in after:
            in_cycles = {after[name] for name in in_cycles}
        for name in in_cycles:
            placed[name] = wanted[name]
            room[wanted[name]] -= 1
            waiting.remove(name)


@pytest.mark.parametrize(
    ("solver", "played"), [("immediate-acceptance", by_rounds), ("school-ttc", by_cycles)]
)
def test_it_is_the_mechanism_on_the_stated_lists_and_is_efficient(solver, played):
    for body, market in whole.samples(80):
        result, pairs = whole.solved(market, solver)
        assert pairs == played(body)
        assert set(result.verdicts.values()) == {"verified"}
        assert not any(whole.dominates(body, each, pairs) for each in whole.matchings(body))
        assert result.details["blocking_pairs"] == len(whole.blocking(body, pairs))


@pytest.mark.parametrize("solver", ["immediate-acceptance", "school-ttc"])
def test_a_choice_is_put_down_to_a_rule_just_when_one_took_it_away(solver):
    by_rule = 0
    for body, market in whole.samples(80, ties=0.4):
        result, _ = whole.solved(market, solver, ties="tickets")
        _, room, students = start(body)
        for name in body["left"]:
            told = result.explain(name)
            assert ("is fixed by" in told) == (name not in students)
            for school, reason in re.findall(r"Choice \d, (\w): (.*)", told):
                is_open = (
                    (name, school) in whole.allowed(body) and room[school] and name in students
                )
                taken_away = re.search("ruled out by|not fixed|not on its list", reason)
                assert bool(taken_away) != bool(is_open)
                by_rule += "ruled out by" in reason
    assert by_rule > 20


def test_the_rounds_and_the_rules_are_explained_together():
    left = {"a": ["X", "Y", "Z"], "b": ["Y"], "c": ["X"], "d": ["Z"]}
    right = {"X": ["a", "c"], "Y": {"prefers": ["a", "b"], "capacity": 2}, "Z": ["d", "a"]}
    rules = [
        {"rule": "barred", "name": "distance", "pairs": [["a", "X"]]},
        {"rule": "fixed", "name": "appeal", "pairs": [["d", "Y"]]},
    ]
    result, _ = whole.solved(mp.TwoSided(left, right, rules=rules), "immediate-acceptance")
    outcome, first, second, admission = result.explanation("a")
    assert outcome == "a is matched to Z (choice 3)."
    assert first.startswith("Choice 1, X: ruled out by")
    assert "distance" in first
    assert second.startswith("Choice 2, Y: filled up in round 1, before a applied in round 2.")
    assert admission == "a was admitted in round 3."
    assert result.explain("d").startswith("d is matched to Y (unlisted). Y is fixed by")
    assert result.explain("Y").startswith("Y has 2 places, and admits b and d. d is fixed by")
    assert "still uses up a round" in result.remarks[0]


def test_a_student_with_a_fixed_place_and_a_free_one_learns_of_both():
    left = {"a": {"prefers": ["X", "Y", "Z"], "capacity": 2}, "b": ["Y"]}
    right = {"X": ["a"], "Y": ["b", "a"], "Z": ["a"]}
    market = mp.TwoSided(left, right, rules=[{"rule": "fixed", "pairs": [["a", "X"]]}])
    outcome, refusal, admission = whole.solved(market, "school-ttc")[0].explanation("a")
    assert outcome.startswith("a is matched to X (choice 1) and Z (choice 3). X is fixed by")
    assert refusal.startswith("Choice 2, Y: its last place was used or traded")
    assert admission == "a came to be first in line at Z, and took the place."
