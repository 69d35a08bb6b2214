import json
import signal
import subprocess
import sys

import numpy as np
import pytest

import matchproof as mp
from matchproof_max_stable import exclusions

CLAIM = "maximum-stable"
PROVED = dict.fromkeys(["stable", CLAIM, "lottery-gain", "lottery"], "verified")


def two_sizes():
    return mp.TwoSided({"a": ["X", "Y"], "b": ["X"]}, {"X": [["a", "b"]], "Y": ["a"]})


def one_place_lost():
    """All three could be placed, but a and X are each other's first choice."""
    return mp.TwoSided(
        {"a": ["X", "Y"], "b": ["X"], "c": [["V", "W"]]},
        {"X": ["a", "b"], "Y": ["a"], "V": ["c"], "W": ["c"]},
    )


def hard():
    """Its largest stable matching has 288 pairs, and its best cover 289."""
    return mp.generate("two-sided", left=300, length=4, ties=0.4, seed=1)


def finding(market, matching, witness=None):
    (only,) = mp.verify(market, matching, {CLAIM: witness}).certificate
    return only


def test_it_is_the_default_just_where_there_are_ties():
    assert mp.solvers(two_sizes())[0].name == "max-stable"
    assert mp.solvers(mp.TwoSided({"a": ["X"]}, {"X": ["a"]}))[0].name == "gale-shapley"


def test_an_unstable_matching_is_refuted_however_large():
    found = finding(one_place_lost(), {"a": "Y", "b": "X", "c": "V"})
    assert (found.verdict, found.counterexample) == ("refuted", [["a", "X"]])


@pytest.mark.parametrize("rounds", [-1, 0, 1, 10**30])
@pytest.mark.parametrize("left", [[], ["a"], ["b"], ["a", "a"]])
@pytest.mark.parametrize("right", [[], ["X"], ["X", "X"]])
def test_no_cover_proves_a_smaller_matching_largest(rounds, left, right):
    found = finding(two_sizes(), {"a": "X"}, {"rounds": rounds, "left": left, "right": right})
    assert found.verdict == "unproven"
    assert found.bound >= 2


def test_a_cover_with_an_unknown_name_is_refuted():
    found = finding(two_sizes(), {"a": "Y", "b": "X"}, {"rounds": 0, "left": ["z"], "right": []})
    assert found.verdict == "refuted"
    assert "'z'" in found.reason


def test_a_full_side_needs_no_witness():
    assert finding(two_sizes(), {"a": "Y", "b": "X"}).verdict == "verified"


def test_exclusions_prove_what_a_cover_alone_cannot():
    result = mp.solve(one_place_lost(), seed=1)
    assert result.verdicts == PROVED
    assert result.details == {"size": 2, "bound": 2, "more_than_lottery": 0}
    cover = result.certificate[1].witness
    assert finding(one_place_lost(), result.matching.groups(), cover | {"rounds": 0}).bound >= 3


def test_a_fault_in_the_solvers_exclusions_gives_no_false_proof(monkeypatch):
    def also_strikes_equals(side, tie_begin, sure):
        return exclusions._spare_places(side, np.arange(len(sure)), sure) <= 0

    market = two_sizes()
    assert len(mp.solve(market, ties="order").matching) == 2
    monkeypatch.setattr(exclusions, "_outranked", also_strikes_equals)
    result = mp.solve(market, ties="order")
    assert (len(result.matching), result.details["bound"]) == (1, 1)
    assert (result.certificate[1].verdict, result.certificate[1].bound) == ("unproven", 2)
    assert result.verdicts["details"] == "refuted"


def test_the_engines_word_is_reported_but_proves_nothing():
    result = mp.solve(hard(), seed=1)
    assert result.details.items() >= {"size": 288, "bound": 289, "search_bound": 288}.items()
    assert (result.certificate[1].verdict, result.certificate[1].bound) == ("unproven", 289)
    assert "cut_short" not in result.solver


@pytest.mark.parametrize("effort", [0, 1])
def test_a_false_bound_in_the_details_is_refuted(effort):
    market = hard() if effort == 0 else one_place_lost()
    stored = mp.solve(market, seed=1, effort=effort).to_json()
    assert not mp.verify(market, stored).refuted
    stored["details"]["bound"] -= 1
    assert mp.verify(market, stored).refuted


def test_no_time_still_gives_a_stable_matching_and_a_bound():
    result = mp.solve(hard(), seed=1, time_limit=1e-9)
    assert result.solver["cut_short"]
    assert not result.refuted
    assert (result.verdicts["stable"], result.verdicts[CLAIM]) == ("verified", "unproven")
    assert 289 <= result.certificate[1].bound == result.details["bound"] <= 300


def test_ctrl_c_returns_the_best_so_far():
    lines = []

    def interrupt_second_line(line):
        lines.append(line)
        if len(lines) == 2:
            signal.raise_signal(signal.SIGINT)

    result = mp.solve(hard(), seed=1, progress=interrupt_second_line)
    assert result.solver["cut_short"]
    assert result.verdicts["stable"] == "verified"
    assert lines[-1] == f"pairs {len(result.matching)}, bound 289"


def test_the_answer_ignores_the_order_of_the_input():
    market = mp.generate("two-sided", left=80, length=3, ties=0.6, seed=1)
    data = mp.to_json(market)
    backwards = (
        {
            name: [tie[::-1] if isinstance(tie, list) else tie for tie in data[role][name]]
            for name in reversed(data[role])
        }
        for role in market.roles
    )
    one, other = (mp.solve(each, seed=3) for each in (market, mp.TwoSided(*backwards)))
    assert one.matching == other.matching
    assert one.certificate == other.certificate


def test_equals_have_equal_chances():
    market = mp.TwoSided({"a": ["X"], "b": ["X"]}, {"X": [["a", "b"]]})
    wins = sum("a" in mp.solve(market, seed=seed).matching.to_dict() for seed in range(100))
    assert 35 < wins < 65


def test_under_left_ranks_students_who_would_both_gain_by_a_swap_get_it():
    market = mp.TwoSided(
        {"a": ["X", "Y"], "b": ["Y", "X"], "c": ["X"]},
        {"X": ["b", ["a", "c"]], "Y": ["a", "b"]},
    )
    for seed in range(10):
        result = mp.solve(market, objective="left-ranks", seed=seed)
        assert result.matching.to_dict() == {"a": "X", "b": "Y"}


@pytest.mark.parametrize(
    "shape",
    [
        {"left": 400, "right": 40, "length": 4, "capacity": 10},
        {"left": 40, "right": 400, "length": 40, "left_capacity": 10, "capacity": 1},
        {"left": 200, "right": 60, "length": 6, "left_capacity": 3},
    ],
)
def test_it_beats_a_lottery_beyond_the_oracles_reach(shape):
    market = mp.generate("two-sided", ties=0.7, seed=2, **shape)
    result = mp.solve(market, seed=1)
    assert result.verdicts == PROVED
    assert len(result.matching) > len(mp.solve(market, "gale-shapley", seed=1).matching)


@pytest.mark.parametrize("effort", ["-1", "nan", "inf", "lots"])
def test_a_wrong_effort_is_one_error(cli, tmp_path, effort):
    (tmp_path / "in.json").write_text(json.dumps(mp.to_json(two_sizes())))
    ran = cli("solve", "in.json", "-o", f"effort={effort}")
    assert ran.code == 2
    assert "option effort" in ran.err


def test_the_demo_is_proved_without_the_compiler_or_cp_sat():
    command = [sys.executable, "-X", "importtime", "-m", "matchproof", "demo"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "223 of 240 are placed" in ran.stdout
    assert f"verified  {CLAIM}" in ran.stdout
    assert "numba" not in ran.stderr
    assert "ortools.sat" not in ran.stderr
