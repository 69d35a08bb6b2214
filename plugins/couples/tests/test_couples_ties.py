"""Ties, a master list and minimums."""

import itertools
from pathlib import Path

import pytest

import matchproof as mp
from matchproof_couples import CouplesMarket, exhaustion, samples

SOLVERS = ["roth-peranson", "couples-stable", "couples-min-blocking"]
SEARCHES = SOLVERS[1:]
COUPLE = {"partners": ["a", "b"], "prefers": [["G", "K"]]}


def one_seat():
    return CouplesMarket({"Ana": ["N"], "Bo": ["N"]}, [], {"N": [["Ana", "Bo"]]})


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_lower_ticket_wins_and_the_other_winner_is_refuted(solver):
    for seed in range(6):
        result = mp.solve(one_seat(), solver, seed=seed, ties="tickets")
        winner, loser = sorted(["Ana", "Bo"], key=result.tickets.get)
        assert result.matching.to_dict() == {winner: "N"}
        assert result.last_admitted == {"N": result.tickets[winner]}
        assert "The tie was lost in the lottery" in result.explain(loser)
        forged = mp.verify(one_seat(), result.to_json() | {"matching": [[loser, "N"]]})
        assert (forged.verdicts["stable"], forged.verdicts["lottery"]) == ("verified", "refuted")


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_order_of_the_input_draws_nothing(solver):
    result = mp.solve(one_seat(), solver, ties="order")
    assert (result.matching.to_dict(), result.seed) == ({"Ana": "N"}, None)
    assert "by the order of the input" in result.explain("Bo")


def test_a_couples_tied_pairs_go_by_their_tickets_in_any_order():
    tie = [["G", "K"], ["K", "G"]]
    markets = [
        CouplesMarket({}, [COUPLE | {"prefers": [each]}], {"G": ["a", "b"], "K": ["a", "b"]})
        for each in (tie, tie[::-1])
    ]
    assert mp.digest(markets[0]) == mp.digest(markets[1])
    assert mp.digest(mp.from_json(mp.to_json(markets[0]))) == mp.digest(markets[0])
    for seed in range(8):
        one, other = mp.Run(seed).tickets(["a=G;b=K", "a=K;b=G"])
        for market in markets:
            result = mp.solve(market, seed=seed)
            assert result.matching.to_dict()["a"] == ("G" if one < other else "K")


@pytest.mark.parametrize("solver", SEARCHES)
def test_a_draw_with_no_stable_matching_is_overruled_and_not_called_none(solver):
    market = CouplesMarket(**samples.edge_cases()["a cycle that a tie can break"])
    overruled = 0
    for seed in range(8):
        result = mp.solve(market, solver, seed=seed, ties="tickets")
        assert result.verdicts["stable"] == "verified"
        cycles = result.tickets["s"] < result.tickets["b"]
        assert ("lottery" not in result.verdicts) == cycles
        assert any("overruled" in each for each in result.remarks) == cycles
        overruled += cycles
    assert 0 < overruled < 8
    for witness in None, []:
        assert mp.verify(market, None, {"no-stable-matching": witness}).refuted


def test_the_draw_stands_where_it_does_no_harm():
    body = samples.edge_cases()["a cycle that a tie can break"]
    for at in range(8):
        body["singles"] |= {f"t{at}": [f"N{at}"], f"u{at}": [f"N{at}"]}
        body["hospitals"][f"N{at}"] = [[f"t{at}", f"u{at}"]]
    results = [mp.solve(CouplesMarket(**body), seed=seed, ties="tickets") for seed in range(6)]
    assert any(result.remarks for result in results)
    for result, at in itertools.product(results, range(8)):
        assert min(f"t{at}", f"u{at}", key=result.tickets.get) in result.matching.to_dict()


def test_none_exists_with_ties_is_checked_or_else_unproven(monkeypatch):
    body = samples.cycles(1)
    body["singles"] |= {"t": ["N"], "u": ["N"]}
    body["hospitals"]["N"] = [["t", "u"]]
    result = mp.solve(CouplesMarket(**body), "couples-stable")
    assert (result.status, result.verdicts) == ("none-exists", {"no-stable-matching": "verified"})
    monkeypatch.setattr(exhaustion, "_MOST_WORK", 0)
    assert mp.verify(result.instance, result).verdicts == {"no-stable-matching": "unproven"}


def test_a_master_list_serves_the_hospitals_that_give_none():
    singles = {"s": ["G", "K", "L"]}
    short = {"G": {"capacity": 2}, "K": {}, "L": ["s"]}
    spelt_out = {"G": {"prefers": [["a", "s"]], "capacity": 2}, "K": ["b", "s"], "L": ["s"]}
    market = CouplesMarket(singles, [COUPLE], short, master_list=["b", ["s", "a"]])
    assert mp.digest(market) == mp.digest(CouplesMarket(singles, [COUPLE], spelt_out))


@pytest.mark.parametrize("role", ["hospitals", "capacities"])
@pytest.mark.parametrize(
    ("option", "master_list"),
    [("priority", ["Cy", ["Ana", "Ben"]]), ("score", [["Ana", "Ben"], "Cy"])],
)
def test_tables_give_ties_a_master_list_and_minimums(tmp_path, role, option, master_list):
    files = {"residents": tmp_path / "residents.csv", role: tmp_path / "places.csv"}
    files["residents"].write_text(
        "Name,Partner,Exam,Choice 1,Choice 2\n"
        "Ana,Ben,70,East = West,unplaced\nCy,,60,East = West,\nBen,Ana,70,East,West\n"
    )
    files[role].write_text("Hospital,Places,Minimum\nEast,2,0\nWest,1,1\n")
    prefers = [[["East", "East"], ["West", "East"]], [None, "West"]]
    expected = CouplesMarket(
        {"Cy": [["East", "West"]]},
        [{"partners": ["Ana", "Ben"], "prefers": prefers}],
        {"East": {"capacity": 2}, "West": {"minimum": 1}},
        master_list=master_list,
    )
    read = mp.read(files, problem="couples", **{option: "Exam"})
    assert mp.digest(read) == mp.digest(expected)


def test_a_master_list_beside_the_hospitals_own_rankings_is_refused(tmp_path):
    files = {role: Path(tmp_path, f"{role}.csv") for role in ("residents", "hospitals")}
    files["residents"].write_text("Name,Partner,Exam,Choice 1\nCy,,1,East\nDi,,2,East\n")
    files["hospitals"].write_text("Hospital,Choice 1,Choice 2\nEast,Di,Cy\n")
    with pytest.raises(mp.InputError, match="--read score= would do nothing"):
        mp.read(files, score="Exam")


def rural():
    """The one stable matching leaves R empty."""
    couple = COUPLE | {"prefers": [["G", "K"], ["G", "R"]]}
    hospitals = {"G": ["a"], "K": ["b"], "R": {"prefers": ["b"], "minimum": 1}}
    return CouplesMarket({}, [couple], hospitals)


def test_a_minimum_is_met_with_the_fewest_blocking_pairs():
    result = mp.solve(rural(), seed=1)
    assert result.matching.to_dict() == {"a": "G", "b": "R"}
    assert result.details == {"blocking_pairs": 1, "bound": 1}
    assert set(result.verdicts.values()) == {"verified"}
    assert mp.solve(rural(), "couples-stable").verdicts == {"no-stable-matching": "verified"}
    assert "below its minimum of 1" in mp.verify(rural(), {"a": "G", "b": "K"}).refuted[0].reason
    with pytest.raises(mp.InputError, match="does not handle minimums"):
        mp.solve(rural(), "roth-peranson")
    for witness in None, [], ["R"], ["G", "K", "R"], ["nowhere"]:
        assert mp.verify(rural(), None, {"minimums-unreachable": witness}).refuted


@pytest.mark.parametrize("solver", SEARCHES)
def test_minimums_that_too_few_can_fill_are_named(solver):
    wanting = {"prefers": ["s"], "minimum": 1}
    market = CouplesMarket(
        {"s": ["G", "K"], "t": ["L"]}, [], {"G": wanting, "K": wanting, "L": ["t"]}
    )
    (finding,) = mp.solve(market, solver).certificate
    assert (finding.claim, finding.verdict) == ("minimums-unreachable", "verified")
    assert finding.reason == "G and K must have 2 residents, and at most 1 can come."


@pytest.mark.parametrize("solver", SEARCHES)
def test_minimums_that_only_a_couples_list_defeats(solver):
    couple = COUPLE | {"prefers": [["G", None], [None, "K"]]}
    hospitals = {"G": {"prefers": ["a"], "minimum": 1}, "K": {"prefers": ["b"], "minimum": 1}}
    result = mp.solve(CouplesMarket({}, [couple], hospitals), solver)
    assert (result.status, result.verdicts) == ("none-exists", {"minimums-unreachable": "verified"})
