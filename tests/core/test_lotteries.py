"""A draw is checked, shown only where it played a part, and blamed only where it decided."""

import hashlib
import json
from pathlib import Path

import pytest

import matchproof as mp

pytestmark = pytest.mark.usefixtures("scratch_registry")

TWINS = mp.TwoSided({"Ana": ["North"], "Bo": ["North"]}, {"North": [["Ana", "Bo"]]})
LOTTERIES = ["single-lottery", "multiple-lottery", "tickets"]


def ticket(seed, name):
    return hashlib.sha256(f"{seed}:{name}".encode()).hexdigest()


def loser(result):
    return "Bo" if "Ana" in result.matching.to_dict() else "Ana"


def swapped(result):
    return result.to_json() | {"matching": [[loser(result), "North"]], "details": {}}


def first_come(**more):
    """Make a solver that gives the seat to the first row."""

    def solve(market, options, run):
        return mp.Answer([[market.left.names[0], "North"]], "stable")

    words = {"summary": "", "reference": "", "complexity": ""}
    declared = {"solve": solve, "lottery": mp.Lottery(shuffle=True)} | words | more
    return mp.Solver(name="mine", problem="two-sided", traits="ties", claims="stable", **declared)


@pytest.mark.parametrize("ties", LOTTERIES)
def test_swapping_the_winner_is_refuted_even_with_the_claim_removed(ties):
    result = mp.solve(TWINS, "gale-shapley", seed=7, ties=ties)
    assert result.verdicts == {"stable": "verified", "lottery": "verified"}
    rigged = swapped(result) | {"certificate": [{"claim": "stable"}]}
    checked = mp.verify(TWINS, rigged)
    assert checked.verdicts == {"stable": "verified", "lottery": "refuted"}
    assert "lottery" not in checked.explain(loser(checked))


def test_removing_the_seed_is_refuted():
    stored = mp.solve(TWINS, "gale-shapley", seed=0).to_json()
    stored["solver"]["seed"] = None
    assert mp.verify(TWINS, stored).verdicts["lottery"] == "refuted"


@pytest.mark.parametrize(
    "heading", [None, {"name": "not-installed"}, {"options": {"ties": "order"}}]
)
def test_a_lottery_that_cannot_be_checked_is_unproven_and_not_blamed(heading):
    stored = mp.solve(TWINS, "gale-shapley", seed=7).to_json()
    stored["solver"] = heading and stored["solver"] | heading
    checked = mp.verify(TWINS, stored)
    assert checked.verdicts["lottery"] == "unproven"
    assert "lottery" not in checked.explain(loser(checked))


def test_the_lower_ticket_wins_and_both_are_shown():
    result = mp.solve(TWINS, "gale-shapley", seed=7, ties="tickets")
    winner, lost = sorted(["Ana", "Bo"], key=lambda name: ticket(7, name))
    assert result.matching.to_dict() == {winner: "North"}
    assert result.tickets[lost] == ticket(7, lost)
    assert result.last_admitted == {"North": ticket(7, winner)}
    story = result.explain(lost)
    assert "lost in the lottery (seed 7)" in story
    assert f"Ticket: {ticket(7, lost)}" in story
    assert f"the last one admitted {ticket(7, winner)[:12]}" in story
    assert winner not in story
    assert f"Last ticket admitted: {ticket(7, winner)}" in result.explain("North")


def test_with_tickets_the_withdrawal_of_someone_unplaced_moves_nobody():
    pupils = {f"p{at}": [f"s{(at + step) % 3}" for step in range(2)] for at in range(60)}

    def placed(names):
        schools = {
            school: [[name for name in names if school in pupils[name]]]
            for school in ("s0", "s1", "s2")
        }
        market = mp.TwoSided({name: pupils[name] for name in names}, schools, 10)
        return mp.solve(market, "gale-shapley", seed=3, ties="tickets").matching.to_dict()

    before = placed(list(pupils))
    # Every school draws the same order, so someone unplaced never displaced anyone for good.
    for leaver in sorted(pupils.keys() - before.keys())[:5]:
        assert placed([name for name in pupils if name != leaver]) == before


def test_a_tie_settled_by_the_order_of_input_says_so_only_if_it_was():
    result = mp.solve(TWINS, "gale-shapley", ties="order")
    assert "by the order of the input" in result.explain("Bo")
    assert "went the other way" in mp.verify(TWINS, swapped(result)).explain("Ana")


def test_a_minimum_is_named_where_it_stands_in_the_way():
    market = mp.TwoSided(
        {"Ana": ["North", "South"], "Bo": ["North"]},
        {"North": [["Ana", "Bo"]], "South": {"prefers": ["Ana"], "minimum": 1}},
    )
    checked = mp.verify(market, {"Ana": "South", "Bo": "North"})
    assert "South would fall below its minimum of 1" in checked.explain("Ana")


def test_an_unused_seed_is_recorded_but_not_printed(cli):
    strict = mp.TwoSided({"Ana": ["North"]}, {"North": ["Ana"]})
    mp.write(strict, "in.json")
    assert "seed" not in cli("solve", "in.json", "--seed", 7, "--output", "out.json").out
    assert "seed" not in cli("compare", "in.json", "--solver", "gale-shapley", "--seed", 7).out
    stored = json.loads(Path("out.json").read_text())
    assert (stored["solver"]["seed"], stored["solver"].pop("seed_used")) == (7, False)
    assert mp.verify(strict, stored).seed is None
    assert mp.solve(TWINS, "gale-shapley", seed=7).seed == 7


def test_a_shuffle_gives_twins_equal_chances():
    mp.register(first_come())
    wins = sum(loser(mp.solve(TWINS, "mine", seed=seed)) == "Bo" for seed in range(200))
    assert 80 <= wins <= 120


def test_solving_again_confirms_a_shuffled_answer_or_refutes_it(cli):
    mp.register(first_come())
    result = mp.solve(TWINS, "mine", seed=1)
    assert mp.verify(TWINS, result.to_json()).rerun.verdict == "verified"
    assert mp.verify(TWINS, swapped(result)).verdicts["lottery"] == "refuted"
    mp.write(TWINS, "in.json")
    mp.write(result, "out.json")
    assert "gives the same answer" in cli("verify", "in.json", "--result", "out.json").out


@pytest.mark.parametrize("change", [{"software": "other"}, {"version": "9.9"}, {"cut_short": True}])
def test_an_answer_that_need_not_repeat_is_not_refuted_and_says_so(change):
    mp.register(first_come())
    rigged = swapped(mp.solve(TWINS, "mine", seed=1))
    rigged["solver"] |= change
    checked = mp.verify(TWINS, rigged)
    assert checked
    assert checked.rerun.reason.startswith("Not checked")
    assert checked.verdicts.get("lottery") == (None if "cut_short" in change else "unproven")


def test_a_partial_check_does_not_stand_beside_a_run_that_differs():
    lenient = mp.Lottery(
        check=lambda _, __, run: mp.verified(str(run.seed)), shuffle=True, rerun="same-software"
    )
    mp.register(first_come(lottery=lenient))
    rigged = swapped(mp.solve(TWINS, "mine", seed=1))
    del rigged["solver"]["software"]
    assert mp.verify(TWINS, rigged).verdicts["lottery"] == "unproven"


def test_an_answer_that_always_repeats_is_refuted_on_any_software():
    mp.register(first_come(lottery=mp.Lottery(shuffle=True, rerun="always")))
    rigged = swapped(mp.solve(TWINS, "mine", seed=1))
    rigged["solver"] |= {"version": "9.9"}
    assert mp.verify(TWINS, rigged).verdicts["lottery"] == "refuted"


@pytest.mark.parametrize("change", [{"seed": None}, {"seed_used": False}])
@pytest.mark.parametrize("rerun", ["always", "same-software"])
def test_hiding_the_draw_does_not_avoid_solving_again(change, rerun):
    mp.register(first_come(lottery=mp.Lottery(shuffle=True, rerun=rerun)))
    rigged = swapped(mp.solve(TWINS, "mine", seed=1))
    rigged["solver"] |= change
    assert mp.verify(TWINS, rigged).verdicts["lottery"] == "refuted"


def test_a_solver_that_declares_no_lottery_is_never_run_by_verify():
    calls = []

    def solve(market, options, run):
        calls.append(run.seed)
        return [["Ana", "North"]]

    mp.register(first_come(solve=solve, lottery=None))
    checked = mp.verify(TWINS, mp.solve(TWINS, "mine", seed=1).to_json())
    assert calls == [1]
    assert checked.rerun.verdict == "unproven"


def test_a_lottery_check_that_crashes_proves_nothing():
    mp.register(first_come(lottery=mp.Lottery(check=lambda *_: 1 / 0)))
    assert mp.solve(TWINS, "mine").verdicts["lottery"] == "unproven"
