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
