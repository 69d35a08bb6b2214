import itertools

import pytest

import matchproof as mp
from matchproof_kiraly import gsa

every_solver = pytest.mark.parametrize("solver", ["kiraly-gsa1", "kiraly-gsa2"])
every_lottery = pytest.mark.parametrize("ties", ["single-lottery", "multiple-lottery", "tickets"])


def twins():
    return mp.TwoSided({"a": ["X"], "b": ["X"]}, {"X": [["a", "b"]]})


@every_solver
@every_lottery
def test_the_checker_accepts_each_draw_and_refutes_another(solver, ties):
    forgeries = 0
    for seed, share in itertools.product(range(6), [0.3, 0.8]):
        places = 1 + seed % 3 if solver == "kiraly-gsa1" else 1
        shape = {"left": 24, "right": 23 // places, "capacity": places, "length": 3}
        market = mp.generate("two-sided", ties=share, seed=seed, **shape)
        honest, other = (mp.solve(market, solver, ties=ties, seed=seed + n) for n in (0, 1))
        assert honest.verdicts == {"stable": "verified", "lottery": "verified"}
        if other.matching != honest.matching:
            forged = honest.to_json() | {"matching": other.to_json()["matching"], "details": {}}
            assert mp.verify(market, forged).verdicts == {
                "stable": "verified",
                "lottery": "refuted",
            }
            forgeries += 1
    assert forgeries >= 8


@every_solver
@every_lottery
def test_the_checker_agrees_when_compiled(solver, ties):
    market = mp.generate("two-sided", left=60, length=4, ties=0.7, seed=1)
    with mp.kernel_mode("compiled"):
        assert mp.solve(market, solver, ties=ties, seed=1).verdicts["lottery"] == "verified"


@every_solver
def test_a_solver_that_ignores_the_draw_is_refuted(solver, monkeypatch):
    parties = gsa._parties
    monkeypatch.setattr(gsa, "_parties", lambda market, ties, run: parties(market, "order", run))
    verdicts = [mp.solve(twins(), solver, seed=seed).verdicts["lottery"] for seed in range(10)]
    assert set(verdicts) == {"verified", "refuted"}


@every_solver
@every_lottery
def test_twins_have_equal_chances_and_the_loser_is_told_of_the_lottery(solver, ties):
    wins = 0
    for seed in range(100):
        result = mp.solve(twins(), solver, ties=ties, seed=seed)
        wins += (won := "a" in result.matching.to_dict())
        assert f"lost in the lottery (seed {seed})" in result.explain("b" if won else "a")
    assert 35 < wins < 65


@every_solver
def test_the_lower_ticket_wins_although_it_comes_later(solver):
    # If c goes last, it sends a to X after b has come there.
    market = mp.TwoSided(
        {"a": ["W", "X", "Y"], "b": ["X", "Y"], "c": ["W"]},
        {"W": ["c", "a"], "X": [["a", "b"]], "Y": ["a", "b"]},
    )
    for seed in range(20):
        result = mp.solve(market, solver, ties="tickets", seed=seed)
        assert result.matching.to_dict()[min("ab", key=result.tickets.get)] == "X"


@every_solver
@pytest.mark.parametrize("ties", ["single-lottery", "tickets", "order"])
@pytest.mark.parametrize("tied_side", ["left", "right"])
def test_the_bonus_is_named_where_no_draw_could_help(solver, ties, tied_side):
    sides = {"a": ["X", "Y"], "b": ["X"]}, {"X": [["a", "b"]], "Y": ["a"]}
    market = mp.TwoSided(*(sides if tied_side == "right" else sides[::-1]))
    for seed in range(8):
        told = mp.solve(market, solver, ties=ties, seed=seed).explain("a")
        assert "went by the bonus" in told
        assert "lottery" not in told
