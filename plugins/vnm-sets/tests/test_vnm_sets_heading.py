from pathlib import Path

import pytest

import matchproof as mp

TWINS = mp.TwoSided({"a": ["X"], "b": ["X"]}, {"X": [["a", "b"]]})


def market(at_x):
    """If c is ahead of b at X, c pushes b out for no gain, unless c consents."""
    return mp.TwoSided(
        {"a": ["Y", "X", "Z"], "b": ["X", "Y", "Z"], "c": ["X", "Y", "Z"]},
        {"X": at_x, "Y": ["b", "a", "c"], "Z": ["a", "b", "c"]},
    )


STRICT, TIED = market(["a", "c", "b"]), market(["a", ["b", "c"]])


@pytest.mark.parametrize(
    ("solver", "heading", "answer"),
    [
        ("eadam", {}, {"refusing": ["c"]}),
        ("eadam", {"refusing": ["c"]}, {}),
        ("eadam", {"refusing": ["c"]}, {"refusing": ["a"]}),
        ("vnm-set", {}, {"optimal": "right"}),
        ("vnm-set", {"limit": 5}, {"limit": 1}),
    ],
)
def test_an_answer_for_other_options_is_refuted(solver, heading, answer):
    honest = mp.solve(STRICT, solver, **heading)
    forged = mp.solve(STRICT, solver, **answer).to_json() | {"solver": honest.solver}
    (finding,) = mp.verify(STRICT, forged).refuted
    assert "but the result's heading has" in finding.reason


def test_those_who_refuse_may_be_named_in_any_order_and_twice():
    result = mp.solve(STRICT, "eadam", refusing=["c", "a", "c"])
    assert result.certificate[0].reason.endswith("This is for refusing=a,c.")


@pytest.mark.parametrize("rule", ["single-lottery", "multiple-lottery", "tickets"])
def test_twins_have_equal_chances_and_another_winner_is_refuted(rule):
    results = [mp.solve(TWINS, "eadam", ties=rule, seed=seed) for seed in range(60)]
    honest = results[0]
    others = [each for each in results if each.matching != honest.matching]
    assert 18 < len(others) < 42
    forged = others[0].to_json() | {"solver": honest.solver, "details": {}}
    assert mp.verify(TWINS, forged).verdicts == {
        "efficiency-adjusted": "refuted",
        "lottery": "refuted",
    }
    assert mp.verify(TWINS, forged | {"certificate": []}).verdicts["lottery"] == "refuted"


def test_a_result_does_not_depend_on_its_table_of_consent(tmp_path):
    table = Path(tmp_path, "consent.csv")
    table.write_text("a,yes\nb,yes\nc,no\n", "utf-8")
    results = [mp.solve(TIED, "eadam", consent=str(table), seed=seed) for seed in range(6)]
    table.write_text("a,yes\nb,yes\nc,yes\n", "utf-8")
    for result in results:
        assert set(mp.verify(TIED, result.to_json()).verdicts.values()) == {"verified"}
        assert "does not read" in result.remarks[0]


def test_a_waived_priority_is_put_down_to_consent():
    assert "c gave consent to waive this priority" in mp.solve(STRICT, "eadam").explain("c")
    assert "consent" not in mp.solve(STRICT, "eadam", refusing=["c"]).explain("c")


def test_a_tie_is_put_down_to_the_lottery_only_if_it_was_lost_there():
    seen = set()
    for seed in range(12):
        result = mp.solve(TIED, "eadam", ties="tickets", seed=seed)
        won, told = result.tickets["c"] < result.tickets["b"], result.explain("c")
        assert ("gave consent" in told, "lost in the lottery" in told) == (won, not won)
        seen.add(won)
    assert seen == {True, False}
