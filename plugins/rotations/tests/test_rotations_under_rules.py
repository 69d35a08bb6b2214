"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import matchproof as mp
from matchproof_rotations.figure import draw

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


def samples():
    return whole.samples(25, places=[1, 1, 1, 1, 2], schools=4, opposed=True)


def test_the_listings_with_the_fixed_pairs_are_the_stable_matchings():
    several = 0
    for body, market in samples():
        stable, fixed = whole.stable(body), whole.fixed(body)
        result, _ = whole.solved(market, "all-stable")
        listed = [fixed.union(map(tuple, each)) for each in result.details["matchings"]]
        assert sorted(map(sorted, listed)) == sorted(map(sorted, stable))
        assert "leave out any fixed pairs" in result.remarks[0]
        result, _ = whole.solved(market, "stable-pairs")
        assert set(map(tuple, result.details["pairs"])) == set().union(*stable) - fixed
        assert "leave out any fixed pairs" in result.remarks[0]
        several += len(stable) > 1
    assert several > 8


def stated_ranks(body, pairs):
    left = [whole.ranks(body, "left", one)[other] + 1 for one, other in pairs]
    return left + [whole.ranks(body, "right", other)[one] + 1 for one, other in pairs]


@pytest.mark.parametrize(
    ("objective", "figure", "measure"),
    [("egalitarian", "egalitarian_cost", sum), ("min-regret", "regret", max)],
)
def test_the_objectives_go_by_stated_ranks(objective, figure, measure):
    for body, market in samples():
        result, pairs = whole.solved(market, "optimal-stable", objective=objective)
        value = {each: measure(stated_ranks(body, each)) for each in whole.stable(body)}
        assert value[pairs] == min(value.values())
        assert result.details[figure] == measure(stated_ranks(body, pairs - whole.fixed(body)))
        assert "leave out any fixed pairs" in result.remarks[0]


def test_a_file_of_costs_may_name_struck_and_fixed_pairs(tmp_path):
    cost = {(one, other): ord(one) * ord(other) % 7 for one in "abcd" for other in "WXYZ"}
    rows = [f"{one},{other},{amount}" for (one, other), amount in cost.items()]
    (tmp_path / "costs.csv").write_text("\n".join(["left,right,cost", *rows]))
    for body, market in samples():
        result, pairs = whole.solved(market, "optimal-stable", costs=str(tmp_path / "costs.csv"))
        total = {each: sum(map(cost.get, each)) for each in whole.stable(body)}
        assert total[pairs] == min(total.values())
        assert result.details["cost"] == sum(map(cost.get, pairs - whole.fixed(body)))


def test_the_figure_is_drawn_under_rules_on_pairs_alone():
    left = {"a": ["X", "Y"], "b": ["Y", "X"], "c": ["Z", "X"]}
    right = {"X": ["c", "b", "a"], "Y": ["a", "b"], "Z": ["c"]}
    fixed = {"rule": "fixed", "pairs": [["c", "Z"]]}
    pairs = {"a": "Y", "b": "X", "c": "Z"}
    drawn = draw(mp.verify(mp.TwoSided(left, right, rules=[fixed]), pairs))
    assert "in 1 rotation" in drawn
    assert "Making the shaded ones gives this matching" in drawn
    limited = mp.TwoSided(left, right, rules=[fixed, {"rule": "limit", "most": 3}])
    assert draw(mp.verify(limited, pairs)) is None
