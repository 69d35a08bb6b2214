import itertools
import random

import numpy as np
import pytest

import matchproof as mp
from matchproof_housing_market import HousingMarket, oracle, priced_model, samples
from matchproof_housing_market.hitting_covers import improve


def lettered(**agents):
    """Read `a="X: Y ZW"` as owning X, and preferring Y, and then Z tied with W."""
    rows = {name: row.split(":") for name, row in agents.items()}
    return HousingMarket(
        {
            name: {"owns": own, "prefers": [list(tie) for tie in row.split()]}
            for name, (own, row) in rows.items()
        }
    )


def finding(market, houses, claim, witness=None):
    matching = None if houses is None else dict(zip(market.agents, houses, strict=True))
    return mp.verify(market, matching, {claim: witness}).certificate[0]


def one_in_three(*clauses):
    """Build the trichotomous market of Theorem 7."""
    agents = {}
    for number, clause in enumerate(clauses):
        agents[f"c{number}"] = {"owns": f"C{number}", "prefers": [list(clause)]}
        for variable in clause:
            within = [f"C{at}" for at, each in enumerate(clauses) if variable in each]
            agents[f"{variable}{number}"] = {"owns": variable, "prefers": [within]}
    return HousingMarket(agents)


EXAMPLE_1 = lettered(a1="1: 2 3", a2="2: 14", a3="3: 4 2", a4="4: 35", a5="5: 2 1")
SCARCE = lettered(a="X: Y", b="X: Y", c="Y: X")


def satisfying(claim):
    every = map("".join, itertools.permutations("12345"))
    return {each for each in every if finding(EXAMPLE_1, each, claim).verdict == "verified"}


def test_example_1_has_six_core_allocations_two_equilibria_and_no_strong_core():
    assert satisfying("core") == {"21435", "14352", "31452", "34251", "14235", "24351"}
    assert satisfying("equilibrium") == {"21435", "14352"}
    assert satisfying("strong-core") == set()
    assert "31452" in satisfying("pareto-optimal")
    assert mp.solve(EXAMPLE_1, "strong-core", seed=1).verdicts == {"no-strong-core": "verified"}


def test_example_1_has_the_papers_prices_and_blocking_coalition():
    def priced(houses, *prices):
        return finding(EXAMPLE_1, houses, "equilibrium", dict(zip("12345", prices, strict=True)))

    assert priced("21435", 1, 1, 1, 1, 0).verdict == "verified"
    assert priced("14352", 0, 1, 0, 1, 1).reason == "a1 can afford 3, and prefers it."
    assert priced("14352", 0, 2, 1, 2, 2).verdict == "verified"
    assert sorted(finding(EXAMPLE_1, "31245", "core").counterexample) == [["a3", "4"], ["a4", "3"]]


def test_example_1_gives_at_most_four_first_choices():
    result = mp.solve(EXAMPLE_1, "most-first-choices", seed=1)
    assert result.details == {"first_choices": 4}
    assert result.verdicts["most-first-choices"] == "verified"


def test_theorem_7_an_equilibrium_is_a_one_in_three_assignment():
    clauses = ["pqr", "pst", "qsu", "rtu"]
    given = mp.solve(one_in_three(*clauses), "equilibrium", seed=1).matching.to_dict()
    true = {given[f"c{number}"] for number in range(len(clauses))}
    assert [len(true & set(clause)) for clause in clauses] == [1, 1, 1, 1]
    impossible = mp.solve(one_in_three("pqr", "pqs", "prs", "qrs"), "equilibrium", seed=1)
    assert (impossible.status, impossible.verdicts) == (
        "none-exists",
        {"no-equilibrium": "unproven"},
    )


def test_corollary_1_with_strict_lists_the_strong_core_is_the_equilibrium():
    statuses = set()
    for seed in range(40):
        market = mp.generate("housing-market", agents=14, houses=12, length=2, seed=seed)
        core, priced = (
            mp.solve(market, "strong-core", seed=1),
            mp.solve(market, "equilibrium", seed=1),
        )
        assert core.matching == priced.matching
        assert {*core.verdicts.values(), *priced.verdicts.values()} == {"verified"}
        statuses.add(core.status)
    assert statuses == {"solved", "none-exists"}


@pytest.mark.parametrize("order", ["abcdefg", "defgabc", "gfedcba"])
def test_ties_elsewhere_do_not_cost_the_proof_that_no_equilibrium_exists(order):
    rows = {
        "a": "X: Y",
        "b": "X: Y",
        "c": "Y: X",
        "d": "P: QR",
        "e": "Q: P",
        "f": "R: P",
        "g": "S:",
    }
    (proof,) = mp.solve(
        lettered(**{name: rows[name] for name in order}), "equilibrium", seed=1
    ).certificate
    assert proof.verdict == "verified"
    assert list(map(sorted, proof.witness["components"])) == [["X", "Y"]]
    assert sorted(proof.witness["agents"]) == ["a", "b"]


def test_a_deficiency_of_one_is_proved_and_of_two_is_not():
    result = mp.solve(SCARCE, "min-deficiency", seed=1)
    assert (result.details["deficiency"], result.verdicts["min-deficiency"]) == (1, "verified")
    twice = lettered(a="X: Y", b="X: Y", c="Y: X", d="P: Q", e="P: Q", f="Q: P")
    result = mp.solve(twice, "min-deficiency", seed=1)
    proof = result.certificate[-1]
    assert (result.details["deficiency"], proof.verdict, proof.bound) == (2, "unproven", 1)


def test_the_search_improves_on_level_prices():
    result = mp.solve(
        lettered(a="X: Y", b="X: Y", c="X: Y", d="X: Y", e="Y: X"), "min-deficiency", seed=1
    )
    assert result.details == {"prices": {"X": 1, "Y": 2}, "deficiency": 1, "unsatisfied": ["e"]}
    assert "e could pay for it" in result.explain("e")
    assert "costs more than a can pay" in result.explain("a")


@pytest.mark.parametrize("solver", ["equilibrium", "min-deficiency", "most-first-choices"])
def test_searches_agree_with_exhaustive_search(solver, monkeypatch):
    searches = []
    monkeypatch.setattr(priced_model, "check_size", searches.append)
    claims = {
        each.name: each for each in mp.installed(mp.Claim) if each.problem == "housing-market"
    }
    for seed in range(90):
        market = mp.generate("housing-market", agents=6, houses=4, length=3, ties=0.25, seed=seed)
        before, result = len(searches), mp.solve(market, solver, seed=seed)
        for made in result.certificate if len(searches) > before else ():
            assert claims[made.claim].oracle(market, result.matching, made.witness)
    assert len(searches) > 5


@pytest.mark.parametrize(
    ("solver", "claims"),
    [
        ("equilibrium", []),
        ("min-deficiency", ["affordable"]),
        ("most-first-choices", ["core", "pareto-optimal"]),
    ],
)
def test_with_no_time_a_search_claims_only_what_it_has(solver, claims):
    market = mp.generate("housing-market", agents=200, houses=60, length=4, ties=0.5, seed=1)
    result = mp.solve(market, solver, seed=1, time_limit=1e-9)
    assert result.solver["cut_short"]
    assert result.verdicts == dict.fromkeys(claims, "verified")
    assert "search_bound" in result.details if claims else result.status == "timed-out"


def test_a_search_refuses_a_market_past_its_limit(monkeypatch):
    monkeypatch.setattr(priced_model, "_MOST_ENTRIES", 5)
    with pytest.raises(mp.InputError, match="at most 5 list entries, and it has 6"):
        mp.solve(SCARCE, "min-deficiency", seed=1)


@pytest.mark.parametrize("houses", [None, 15])
@pytest.mark.parametrize("ties", [0, 0.5, 1])
def test_answers_are_proved_beyond_the_oracles_reach(houses, ties):
    for seed in range(8):
        market = mp.generate(
            "housing-market", agents=60, houses=houses, length=3, ties=ties, seed=seed
        )
        for solver in ["top-trading-cycles", "strong-pareto", "strong-core"]:
            assert set(mp.solve(market, solver, seed=seed).verdicts.values()) == {"verified"}
        staying = market.allocation(zip(market.agents, market.houses.at(market.owns), strict=True))
        assert not mp.verify(market, improve(market, staying), "pareto-optimal").refuted


def test_every_counterexample_is_a_coalition_that_blocks():
    rng, refuted = random.Random(3), 0
    for _ in range(25):
        market = HousingMarket(samples.tiny(rng, frozenset(["ties", "duplicates"]))["agents"])
        rank, agents = market.one_sided.left.ranks(), market.dump()["agents"]
        for held, claim in itertools.product(
            oracle.allocations(market)[:8], ["core", "strong-core"]
        ):
            ring = finding(market, held.values(), claim).counterexample
            gains = [rank[name][held[name]] - rank[name][house] for name, house in ring]
            assert sorted(dict(ring).values()) == sorted(agents[name]["owns"] for name, _ in ring)
            assert not ring or (gains[0] > 0 and min(gains) >= (claim == "core"))
            refuted += bool(ring)
    assert refuted > 50


@pytest.mark.parametrize(
    ("houses", "claim", "witness", "reason"),
    [
        ("XXY", "pareto-optimal", None, "a takes Y and c takes X"),
        ("YXX", "strong-core", None, "b takes Y and c takes X"),
        ("YXX", "equilibrium", None, "No prices support it. b prefers Y"),
        ("YXX", "equilibrium", {"X": 1, "Y": 1}, "b can afford Y"),
        ("YXX", "equilibrium", {"X": 10**30, "Y": 10**30 + 1}, "a cannot afford Y"),
        ("YXX", "affordable", {"X": 2, "Y": 1}, "c cannot afford X"),
        ("YXX", "affordable", {"X": 2}, "no number for 'Y'"),
        ("YXX", "min-deficiency", {"prices": {"X": 1, "Y": 2}, "obstruction": None}, "afford Y"),
        ("XXY", "most-first-choices", {"X": 0, "Y": 1}, "would all do better"),
        ("YYX", "core", None, "Y goes to 2 agents"),
    ],
)
def test_a_wrong_allocation_is_refuted(houses, claim, witness, reason):
    found = finding(SCARCE, houses, claim, witness)
    assert found.verdict == "refuted"
    assert reason in found.reason


def test_a_loose_bound_on_first_choices_proves_nothing():
    found = finding(SCARCE, "YXX", "most-first-choices", {"X": 0, "Y": 0})
    assert (found.verdict, found.bound) == ("unproven", 3)


@pytest.mark.parametrize(
    ("claim", "components", "agents", "reason"),
    [
        ("no-equilibrium", ["PQR"], "ef", "d has tied favourites"),
        ("no-strong-core", ["PQ"], "e", "R, is outside their component"),
        ("no-strong-core", ["PQRS"], "eg", "not strongly connected"),
        ("no-strong-core", ["PQR"], "eg", "in none of the components"),
        ("no-strong-core", ["PQR"], "dee", "no shortage"),
        ("no-strong-core", ["PQR", "P"], "ef", "disjoint"),
    ],
)
def test_a_forged_obstruction_is_refuted(claim, components, agents, reason):
    market = lettered(d="P: QR", e="Q: P", f="R: P", g="S: P")
    witness = {"components": list(map(list, components)), "agents": list(agents)}
    found = finding(market, None, claim, witness)
    assert found.verdict == "refuted"
    assert reason in found.reason


def test_a_list_ends_at_ones_own_house():
    assert lettered(a="X: Y X Z", b="Y: XY Z", c="Z: XY").dump()["agents"] == {
        "a": {"owns": "X", "prefers": ["Y", "X"]},
        "b": {"owns": "Y", "prefers": [["X", "Y"]]},
        "c": {"owns": "Z", "prefers": [["X", "Y"], "Z"]},
    }


def test_the_digest_follows_ownership_and_not_order():
    market = lettered(a="X: XY", b="Y: XY")
    assert mp.digest(market) == mp.digest(lettered(b="Y: YX", a="X: XY"))
    assert mp.digest(market) != mp.digest(lettered(a="Y: XY", b="X: XY"))


def test_owners_of_one_house_take_turns_by_lottery_whatever_the_files_order():
    turned = lettered(c="Y: X", b="X: Y", a="X: Y")
    drawn = [
        [mp.solve(each, seed=seed).matching for seed in range(10)] for each in (SCARCE, turned)
    ]
    assert drawn[0] == drawn[1]
    assert {matching.to_dict()["a"] for matching in drawn[0]} == {"X", "Y"}
    assert mp.solve(turned, seed=1, ties="order").matching.to_dict()["b"] == "Y"


@pytest.mark.parametrize(
    ("agents", "message"),
    [
        ([], "agents must map each name"),
        ({"a": ["X"]}, "agent 'a': must be like"),
        ({"a": {"prefers": []}}, "agent 'a': the key 'owns' is missing"),
        ({"a": {"owns": ["X", "Y"]}}, "owns must be the name of one house"),
        ({"a": {"owns": "X", "capacity": 2}}, "the key 'capacity' is unknown"),
        ({"a": {"owns": "X", "prefers": "Y"}}, "must be a list"),
        ({"a": {"owns": "Attic", "prefers": ["Atic"]}}, "choice 1: 'Atic' is not a known name"),
    ],
)
def test_bad_input_is_named(agents, message):
    with pytest.raises(mp.InputError, match=message):
        mp.from_json({"problem": "housing-market", "agents": agents})


def test_arrays_are_checked_and_left_alone():
    agents, owns = mp.Agents.from_rows([0, 1, 2], [1, 0]), np.array([0, 1], np.int32)
    assert mp.solve(HousingMarket.from_arrays(agents, owns), seed=1).matching.to_dict() == {
        "0": "1",
        "1": "0",
    }
    assert owns.flags.writeable
    for wrong in ([0], [0, 2], [0.5, 1]):
        with pytest.raises(mp.InputError, match="owns must"):
            HousingMarket.from_arrays(agents, wrong)
