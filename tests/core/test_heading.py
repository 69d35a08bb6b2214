"""A result is held to its heading: its solver, its options and its seed."""

import json
from pathlib import Path
from typing import TypedDict

import attrs
import pytest

import matchproof as mp

pytestmark = pytest.mark.usefixtures("scratch_registry")

STRICT = mp.TwoSided({"Ana": ["North"], "Bo": ["North"]}, {"North": ["Ana", "Bo"]})
TIED = mp.TwoSided({"Ana": ["North"], "Bo": ["North"]}, {"North": [["Ana", "Bo"]]})
PLACED = [["Ana", "North"]]


class Least(TypedDict):
    least: int


@attrs.frozen
class Options:
    least: int = mp.option(1, "The fewest pairs.")


def check_size(market, pairs, witness):
    return mp.verified() if len(pairs) >= witness["least"] else mp.refuted("Too few.")


def claim(name="large", **more):
    declared = {"check": check_size, "witness": Least, "parameters": lambda _, __, seen: seen}
    return mp.Claim(
        name=name, problem="two-sided", summary="It is large.", oracle=bool, **declared | more
    )


def solver(solve=None, **more):
    def by_options(market, options, run):
        return mp.Answer(PLACED, {"large": {"least": options.least}})

    words = {"summary": "", "reference": "", "complexity": ""}
    declared = {"options": Options, "claims": ["large"], "traits": ["ties"]} | words | more
    return mp.Solver(name="mine", problem="two-sided", solve=solve or by_options, **declared)


def edited(*certificate, **changes):
    entries = [{"claim": name, "witness": witness} for name, witness in certificate]
    return mp.solve(STRICT, "mine").to_json() | {"certificate": entries} | changes


def test_a_verdict_states_its_parameters():
    mp.register(claim(), solver())
    (finding,) = mp.solve(STRICT, "mine").certificate
    assert (finding.verdict, finding.reason) == ("verified", "This is for least=1.")


def test_a_witness_for_other_options_is_refuted():
    mp.register(claim(), solver())
    (finding,) = mp.verify(STRICT, edited(("large", {"least": 0}), matching=[])).certificate
    assert finding.verdict == "refuted"
    assert finding.reason == "Its witness is for least=0, but the result's heading has least=1."


@pytest.mark.parametrize("change", [{"options": {}}, {"name": "not-installed"}])
def test_editing_the_heading_does_not_free_a_witness(change):
    mp.register(claim(), solver())
    forged = edited(("large", {"least": 0}))
    forged["solver"] |= change
    assert mp.verify(STRICT, forged).verdicts == {"large": "refuted"}


def test_a_witness_is_held_to_what_the_solver_derives_and_to_the_seed():
    doubled = solver(parameters=lambda market, options, run: {"least": 2 * options.least})
    mp.register(claim(), doubled, claim("seeded", parameters=lambda *_: {"seed": 4}))
    assert mp.solve(STRICT, "mine").verdicts == {"large": "refuted"}
    for seed, verdict in ((4, "verified"), (5, "refuted"), (None, "refuted")):
        stored = edited(("seeded", {"least": 1}))
        stored["solver"]["seed"] = seed
        assert mp.verify(STRICT, stored).verdicts == {"seeded": verdict}


def test_two_claims_must_agree_with_each_other():
    mp.register(claim(), claim("big"), solver())
    forged = edited(("large", {"least": 1}), ("big", {"least": 0}), solver=None)
    (finding,) = mp.verify(STRICT, forged).refuted
    assert finding.reason == "Its witness is for least=0, but the claim large has least=1."


def test_a_claim_that_declares_no_parameters_is_doubted_where_its_witness_differs():
    mp.register(claim(parameters=None), solver())
    assert mp.solve(STRICT, "mine").verdicts == {"large": "verified"}
    assert mp.verify(STRICT, edited(("large", {"least": 0}))).verdicts == {"large": "unproven"}


def test_a_further_question_may_have_other_parameters():
    mp.register(claim(), solver())
    assert mp.verify(STRICT, mp.solve(STRICT, "mine"), {"large": {"least": 0}})


@pytest.mark.parametrize(
    "change",
    [
        {"options": {"least": "many"}},
        {"options": {"least": 1, "most": 9}},
        {"name": "irving"},
        {"seed": -1},
    ],
)
def test_a_heading_that_the_solver_cannot_have_written_is_flagged(change):
    mp.register(claim(), solver())
    forged = edited(("stable", None))
    forged["solver"] |= change
    assert mp.verify(STRICT, forged).verdicts == {"stable": "verified", "heading": "unproven"}


@pytest.mark.parametrize("order", [1, -1])
def test_a_figure_is_held_against_every_claim_that_implies_it(order):
    def figure(market, pairs, witness):
        return {"fewest": witness["least"]}

    mp.register(*(claim(name, details=figure, parameters=None) for name in ("large", "big")))
    mp.register(solver())
    made = [("large", {"least": 1}), ("big", {"least": 0})][::order]
    forged = edited(*made, details={"fewest": 0}, solver=None)
    assert mp.verify(STRICT, forged).verdicts["details"] == "refuted"


def test_a_further_question_does_not_refute_the_figures():
    mp.register(claim(), claim("big", details=lambda *_: {"bound": 1}), solver())
    stored = edited(("large", {"least": 1}), details={"bound": 5})
    assert mp.verify(STRICT, stored, {"big": {"least": 1}}).unchecked == ("bound",)


def test_json_marks_the_figures_that_nothing_vouches_for():
    stored = mp.solve(STRICT).to_json()
    assert "unchecked" not in stored
    marked = mp.verify(STRICT, stored | {"details": {"size": 1, "joy": 9}}).to_json()
    assert marked["unchecked"] == ["joy"]
    assert mp.verify(STRICT, marked | {"unchecked": []}).to_json() == marked


@pytest.mark.parametrize("order", [1, -1])
def test_a_claim_given_twice_cannot_hide_its_refutation(order):
    mp.register(claim(), solver())
    made = [("large", {"least": 5}), ("large", {"least": 1})][::order]
    assert mp.verify(STRICT, edited(*made)).verdicts == {"large": "refuted"}


@pytest.mark.parametrize("left", [[], [("feasible", None)], [("lottery", None)]])
@pytest.mark.parametrize("heading", [{}, {"solver": None}])
def test_a_stripped_result_gets_the_usual_audit(left, heading):
    mp.register(claim(), solver())
    stripped = edited(*left, matching=[], **heading)
    assert mp.verify(STRICT, stripped).verdicts["stable"] == "refuted"
    assert mp.verify(STRICT, stripped, "feasible").verdicts["stable"] == "refuted"


def test_a_solver_that_claims_nothing_is_held_to_nothing():
    mp.register(solver(lambda *_: [], claims=[]))
    assert mp.verify(STRICT, mp.solve(STRICT, "mine").to_json()).verdicts == {}


def test_a_solver_that_is_not_installed_is_known_to_its_own_result():
    result = mp.solve(STRICT, solver(lambda *_: [], claims=[]))
    assert mp.verify(mp.from_json(mp.to_json(STRICT)), result).verdicts == {}


def test_a_promised_claim_is_checked_though_it_is_left_out():
    market = mp.TwoSided({"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]})
    forged = mp.solve(market, optimal="right").to_json()
    forged["solver"]["options"]["optimal"] = "left"
    assert mp.verify(market, forged).verdicts["left-optimal"] == "refuted"


def test_a_claim_is_unproven_on_a_trait_that_it_does_not_declare():
    mp.register(claim(traits=[]))
    assert mp.verify(STRICT, PLACED, {"large": {"least": 1}}).verdicts == {"large": "verified"}
    (finding,) = mp.verify(TIED, PLACED, {"large": {"least": 1}}).certificate
    assert finding.verdict == "unproven"
    assert "not defined for an instance with ties (choices ranked equal)" in finding.reason


def test_a_new_trait_reaches_no_claim_that_declares_none():
    class WithRule(mp.TwoSided):
        traits = frozenset({"siblings"})

    mp.register(claim(traits=["siblings"]))
    market = WithRule({"Ana": ["North"]}, {"North": ["Ana"]})
    checked = mp.verify(market, PLACED, {"stable": None, "large": {"least": 1}})
    assert checked.verdicts == {"stable": "unproven", "large": "verified"}


def test_older_claims_keep_the_traits_that_they_were_released_with():
    """A problem that gains a trait must name its older ones as `base_traits`."""
    released = json.loads(Path(__file__).with_name("released_traits.json").read_text("utf-8"))
    for problem in mp.installed(mp.Problem):
        if problem.name in released:
            base = problem.traits if problem.base_traits is None else problem.base_traits
            assert sorted(base) == released.pop(problem.name)
    assert not released
