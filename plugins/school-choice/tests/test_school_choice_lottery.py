import hashlib

import pytest

import matchproof as mp

CLAIMS = {"immediate-acceptance": "immediate-acceptance", "school-ttc": "top-trading-cycles"}
RULES = ["single-lottery", "multiple-lottery", "tickets"]
TWINS = mp.TwoSided({"a": ["X"], "b": ["X"]}, {"X": [["a", "b"]]})
both_solvers = pytest.mark.parametrize("solver", CLAIMS)


def ticket(seed, name):
    return hashlib.sha256(f"{seed}:{name}".encode()).hexdigest()


@both_solvers
@pytest.mark.parametrize("rule", RULES)
def test_twins_have_equal_chances_and_another_winner_is_refuted(solver, rule):
    results = [mp.solve(TWINS, solver, ties=rule, seed=seed) for seed in range(60)]
    honest = results[0]
    others = [each for each in results if each.matching != honest.matching]
    assert 18 < len(others) < 42
    assert honest.verdicts["lottery"] == "verified"
    forged = others[0].to_json() | {"solver": honest.solver, "details": {}}
    verdicts = mp.verify(TWINS, forged).verdicts
    assert verdicts[CLAIMS[solver]] == verdicts["lottery"] == "refuted"
    assert mp.verify(TWINS, forged | {"certificate": []}).verdicts["lottery"] == "refuted"


@both_solvers
def test_a_witness_is_held_to_the_rule_of_the_heading(solver):
    stored = mp.solve(TWINS, solver, ties="multiple-lottery", seed=1).to_json()
    stored["solver"]["options"]["ties"] = "single-lottery"
    assert "is for ties=multiple-lottery" in mp.verify(TWINS, stored).refuted[0].reason


@both_solvers
def test_the_loser_learns_both_tickets(solver):
    result = mp.solve(TWINS, solver, ties="tickets", seed=7)
    winner, loser = sorted("ab", key=lambda name: ticket(7, name))
    assert result.matching.to_dict() == {winner: "X"}
    assert (
        f"lost in the lottery (seed 7): the ticket of {loser} begins {ticket(7, loser)[:12]}, "
        f"and the last one to win it {ticket(7, winner)[:12]}."
    ) in result.explain(loser)


def test_a_lost_round_is_named_without_the_witness_too():
    left = {"a": ["X", "Y"], "b": ["X"], "c": ["Y"]}
    market = mp.TwoSided(left, {"X": ["b", "a"], "Y": [["a", "c"]]})
    for seed in range(6):
        stored = mp.solve(market, "immediate-acceptance", seed=seed).to_json()
        stored["certificate"][0]["witness"] = None
        told = mp.verify(market, stored).explain("a")
        assert told.endswith("Y filled up in round 1, before a applied in round 2.")


def test_the_last_ticket_of_immediate_acceptance_is_that_of_the_last_round():
    # X admits low, the last in its priority, in round 1. Then a and b tie for its other place.
    left = {"a": ["Y", "X"], "b": ["Y", "X"], "low": ["X"], "c": ["Y"]}
    right = {"X": {"prefers": [["a", "b"], "low"], "capacity": 2}, "Y": ["c", "a", "b"]}
    result = mp.solve(mp.TwoSided(left, right), "immediate-acceptance", ties="tickets", seed=7)
    last = min(ticket(7, "a"), ticket(7, "b"))
    assert f"went in round 2, by priority and then ticket, to {last}." in result.explain("X")
    assert ticket(7, "low") not in result.explain("X")
    assert "last_admitted" not in result.details


def test_the_last_ticket_of_top_trading_cycles_is_that_of_the_priority_used():
    # The winner of the tie at X trades that priority to low.
    left = {"a": ["Y", "X"], "b": ["Y", "X"], "low": ["X", "Y"]}
    right = {"X": [["a", "b"], "low"], "Y": ["low", "a", "b"]}
    market = mp.TwoSided(left, right)
    result = mp.solve(market, "school-ttc", ties="tickets", seed=7)
    assert result.matching.to_dict()["low"] == "X"
    last = min(ticket(7, "a"), ticket(7, "b"))
    assert f"used or traded by the student with the ticket {last}." in result.explain("X")
    assert "last_admitted" not in result.details
    stored = result.to_json()
    stored["details"] = stored["details"] | {"last_admitted": {"X": ticket(7, "low")}}
    assert ticket(7, "low") not in mp.verify(market, stored).explain("X")
