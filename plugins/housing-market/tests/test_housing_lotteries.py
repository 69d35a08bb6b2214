"""The draws: each is checked, twins have equal chances, and the order of rows decides nothing."""

import hashlib
import random

import pytest

import matchproof as mp
from matchproof_housing_market import HousingMarket, oracle, samples, shuffling

RULES = ["single-lottery", "multiple-lottery", "tickets"]
TRADERS = ["top-trading-cycles", "strong-pareto"]
OTHERS = ["strong-core", "equilibrium", "min-deficiency", "most-first-choices"]


def lettered(**agents):
    """Read `a="X: Y ZW"` as owning X, and preferring Y, and then Z tied with W."""
    rows = {name: row.split(":") for name, row in agents.items()}
    return HousingMarket(
        {
            name: {"owns": own, "prefers": [list(tie) for tie in row.split()]}
            for name, (own, row) in rows.items()
        }
    )


def in_another_order(market):
    agents = market.dump()["agents"]
    for agent in agents.values():
        agent["prefers"] = [tie[::-1] if isinstance(tie, list) else tie for tie in agent["prefers"]]
    return HousingMarket(dict(reversed(agents.items())))


def with_allocation(result, allocation):
    pairs = list(map(list, allocation.items()))
    return mp.verify(result.instance, result.to_json() | {"matching": pairs})


def ticket(seed, name):
    return hashlib.sha256(f"{seed}:{name}".encode()).hexdigest()


SAME_HOUSE = lettered(a="X: Y", b="X: Y", c="Y: X")
TIED = lettered(a="A: C", b="B: C", c="C: AB")
# If c keeps C in the trades, a and b compete for it in the improvements.
IMPROVABLE = lettered(a="A: C", b="B: C", c="C: ABC")
INDIFFERENT = lettered(a="X: YZ", b="X: YZ", c="Y: X", d="Z: X")


@pytest.mark.parametrize("rule", RULES)
def test_every_allocation_but_the_drawn_one_is_refuted(rule):
    rng, refuted = random.Random(rule), 0
    for seed in range(25):
        market = HousingMarket(samples.tiny(rng, frozenset(["ties", "duplicates"]))["agents"])
        result = mp.solve(market, "top-trading-cycles", ties=rule, seed=seed)
        for allocation in oracle.allocations(market)[:12] if market.traits else ():
            is_drawn = allocation == result.matching.to_dict()
            verdict = with_allocation(result, allocation).verdicts["lottery"]
            assert verdict == ("verified" if is_drawn else "refuted")
            refuted += not is_drawn
    assert refuted > 30


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("solver", TRADERS)
@pytest.mark.parametrize("market", [SAME_HOUSE, TIED, IMPROVABLE], ids=["turn", "tie", "gain"])
def test_a_swapped_winner_is_refuted(market, solver, rule):
    prize, other = ("Y", "X") if market is SAME_HOUSE else ("C", None)
    for seed in range(6):
        result = mp.solve(market, solver, ties=rule, seed=seed)
        winner, loser = "ba" if result.matching.to_dict()["a"] == prize else "ab"
        swapped = {winner: prize, loser: other or loser.upper(), "c": other or winner.upper()}
        assert mp.verify(market, result.to_json()).verdicts["lottery"] == "verified"
        assert [each.claim for each in with_allocation(result, swapped).refuted] == ["lottery"]


def test_a_loss_in_the_improvements_is_refuted_without_solving_again():
    market = lettered(a="A: C", b="B: C", c="C: AB", d="D: E", e="E: DE")
    results = (mp.solve(market, "strong-pareto", seed=seed) for seed in range(20))
    result = next(each for each in results if "turns by name" in each.certificate[-1].reason)
    gets = result.matching.to_dict()
    swapped = {"a": "A", "b": "C", "c": "B"} if gets["a"] == "C" else {"a": "C", "b": "B", "c": "A"}
    (finding,) = with_allocation(result, gets | swapped).refuted
    assert "In the trades that the draw with seed" in finding.reason


@pytest.mark.parametrize("solver", TRADERS)
def test_the_listed_tickets_are_those_that_decide(solver):
    for seed in range(12):
        turns, tie = (
            mp.solve(market, solver, ties="tickets", seed=seed) for market in (SAME_HOUSE, TIED)
        )
        assert turns.tickets == {name: ticket(seed, name) for name in "abcXY"}
        assert turns.matching.to_dict()[min("ab", key=turns.tickets.get)] == "Y"
        assert tie.matching.to_dict()["c"] == min("AB", key=tie.tickets.get)


def test_the_lower_ticket_improves_first():
    improved = 0
    for seed in range(30):
        result = mp.solve(IMPROVABLE, "strong-pareto", ties="tickets", seed=seed)
        if min("ABC", key=result.tickets.get) == "C":
            assert result.matching.to_dict()[min("ab", key=result.tickets.get)] == "C"
            improved += 1
    assert improved > 4


@pytest.mark.parametrize(
    ("solver", "options", "market", "prize"),
    [
        *(("top-trading-cycles", {"ties": rule}, SAME_HOUSE, "Y") for rule in RULES),
        *(("top-trading-cycles", {"ties": rule}, TIED, "C") for rule in RULES),
        ("strong-pareto", {"ties": "tickets"}, IMPROVABLE, "C"),
        ("strong-core", {}, INDIFFERENT, "Y"),
        ("equilibrium", {}, INDIFFERENT, "Y"),
        ("equilibrium", {}, TIED, "C"),
        ("min-deficiency", {}, SAME_HOUSE, "Y"),
        ("most-first-choices", {}, SAME_HOUSE, "Y"),
        ("most-first-choices", {}, IMPROVABLE, "C"),
    ],
)
def test_twins_have_equal_chances(solver, options, market, prize):
    results = (mp.solve(market, solver, seed=seed, **options) for seed in range(150))
    assert 54 < sum(each.matching.to_dict()["a"] == prize for each in results) < 96


@pytest.mark.parametrize("solver", [*TRADERS, *OTHERS])
@pytest.mark.parametrize("houses", [None, 8])
def test_the_order_of_rows_and_within_ties_changes_nothing(solver, houses):
    for seed in range(6):
        market = mp.generate("housing-market", agents=14, houses=houses, ties=0.7, seed=seed)
        first, second = (
            mp.solve(each, solver, seed=seed).matching
            for each in (market, in_another_order(market))
        )
        assert first == second
        assert mp.digest(shuffling.shuffled(market, mp.Run(seed))) == mp.digest(market)


@pytest.mark.parametrize("solver", [*TRADERS, *OTHERS])
def test_no_seed_is_shown_where_nothing_is_left_to_choose(solver):
    assert mp.solve(lettered(a="X: Y", b="Y: X", c="Z: X"), solver, seed=1).seed is None


def test_the_strong_core_shows_a_seed_just_when_it_has_several_allocations():
    rng, seen = random.Random(1), set()
    for _ in range(60):
        market = HousingMarket(samples.tiny(rng, frozenset(["ties", "duplicates"]))["agents"])
        inside = [
            each for each in oracle.allocations(market) if mp.verify(market, each, "strong-core")
        ]
        seen.add((len(inside) > 1, mp.solve(market, "strong-core", seed=1).seed == 1))
    assert seen == {(True, True), (False, False)}


def test_a_published_seed_gives_the_same_draw():
    winners = [
        "".join(
            "a" if mp.solve(market, seed=seed).matching.to_dict()["a"] in "YC" else "b"
            for seed in range(12)
        )
        for market in (SAME_HOUSE, TIED, IMPROVABLE)
    ]
    assert winners == ["aaababaababb", "aaababaababb", "aaaaabaabaab"]


def test_the_claims_of_a_result_must_share_their_prices():
    market = lettered(a="X: Y", b="Y: X", c="Z: X")
    stored = mp.solve(market, "min-deficiency", seed=1).to_json()
    level = {"claim": "affordable", "witness": dict.fromkeys("XYZ", 1)}
    forged = stored | {"details": {}, "certificate": [*stored["certificate"], level]}
    (finding,) = mp.verify(market, forged).refuted
    assert finding.claim == "affordable"
    assert "but the claim equilibrium has prices=" in finding.reason


def test_a_deficiency_is_held_to_the_prices_of_min_deficiency_alone():
    stored = mp.solve(SAME_HOUSE, "min-deficiency", seed=1).to_json()
    forged = stored | {"details": {"deficiency": 0}, "certificate": stored["certificate"][-1:]}
    assert mp.verify(SAME_HOUSE, forged).verdicts["details"] == "refuted"


def test_a_claim_that_the_solver_promises_is_checked_when_it_is_left_out():
    stored = mp.solve(
        lettered(a="X: Y", b="Y: XY"), "strong-pareto", seed=1, ties="order"
    ).to_json()
    forged = stored | {"matching": [["a", "X"], ["b", "Y"]], "certificate": [{"claim": "core"}]}
    verdicts = mp.verify(lettered(a="X: Y", b="Y: XY"), forged).verdicts
    assert verdicts == {"core": "verified", "pareto-optimal": "refuted"}


def test_the_lottery_is_blamed_only_for_a_turn_that_was_drawn():
    market = lettered(a="X: Y", b="X: Y", c="Y: X", d="Z: Y")
    result = mp.solve(market, seed=4)
    winner, loser = "ab" if result.matching.to_dict()["a"] == "Y" else "ba"
    assert f"{winner} also owns X, and had an earlier turn." in result.explain(loser)
    assert "lost in the lottery (seed 4)" in result.explain(loser)
    assert "lottery" not in result.explain("d")
    assert "lottery" not in mp.solve(market, seed=1, ties="order").explain("b")
