"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


def test_the_members_with_the_fixed_pairs_are_the_stable_set():
    several = 0
    for body, market in whole.samples(15, places=[1], schools=4, opposed=True):
        result, pairs = whole.solved(market, "vnm-set")
        fixed = whole.fixed(body)
        members = [fixed.union(map(tuple, each)) for each in result.details["matchings"]]
        assert pairs in members
        assert "leave out any fixed pairs" in result.remarks[0]
        used = set().union(*members)
        for each in whole.matchings(body):
            assert (each in members) == used.isdisjoint(whole.blocking(body, each))
        several += len(members) > 1
    assert several > 4


def test_eadam_improves_on_every_stable_matching_and_cannot_be_improved():
    for body, market in whole.samples(60):
        result, pairs = whole.solved(market, "eadam")
        assert not any(whole.dominates(body, each, pairs) for each in whole.matchings(body))
        assert all(
            each == pairs or whole.dominates(body, pairs, each) for each in whole.stable(body)
        )
        assert result.details["blocking_pairs"] == len(whole.blocking(body, pairs))


def test_a_waiver_and_a_rule_are_each_named_and_consent_may_list_the_fixed(tmp_path):
    left = {"a": ["X", "Y"], "b": ["Y", "X"], "c": ["Z", "X"], "d": ["X"]}
    right = {"X": ["d", "b", "c", "a"], "Y": ["a", "b"], "Z": ["c"]}
    rules = [{"rule": "fixed", "pairs": [["d", "Z"]]}]
    market = mp.TwoSided(left, right, rules=rules)
    consent = tmp_path / "consent.csv"
    consent.write_text("student,consent\na,yes\nb,yes\nc,yes\nd,no\n")
    result, pairs = whole.solved(market, "eadam", consent=str(consent))
    assert pairs == {("a", "X"), ("b", "Y"), ("d", "Z")}
    _, first, second = result.explanation("c")
    assert first == "Choice 1, Z: has no place left that is not fixed."
    assert "c gave consent to waive this priority" in second
    assert "consent" not in result.explain("d")
    assert whole.solved(market, "eadam", refusing=["c"])[1] == {("a", "Y"), ("b", "X"), ("d", "Z")}
