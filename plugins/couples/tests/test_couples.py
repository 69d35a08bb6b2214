import copy
import itertools
import json
import math
import signal

import pytest

import matchproof as mp
from matchproof_couples import CouplesMarket, fallback, samples

SOLVERS = ["roth-peranson", "couples-stable", "couples-min-blocking"]
CYCLE = {
    "singles": {"s": ["G", "K"]},
    "couples": [{"partners": ["a", "b"], "prefers": [["G", "K"]]}],
    "hospitals": {"G": ["a", "s"], "K": ["s", "b"]},
}
# The couple always leaves its first choice for its second, and only its third is stable.
TRAP = {
    "singles": {"s": ["G", "K"]},
    "couples": [{"partners": ["a", "b"], "prefers": [["G", "K"], ["L", None], ["G", "L"]]}],
    "hospitals": {"G": ["a", "s"], "K": ["s", "b"], "L": ["b", "a"]},
}


def one_hospital(order, places, stability="mcdermid-manlove", wishes=(("H", "H"),)):
    singles = {name: ["H"] for name in order if name not in "ab"}
    couple = {"partners": ["a", "b"], "prefers": wishes}
    return CouplesMarket(
        singles, [couple], {"H": {"prefers": list(order), "capacity": places}}, stability
    )


def planted(gadget, copies, residents=300):
    """Add copies of a small market to a large one, whose hospitals also compete for their singles."""
    body = mp.to_json(
        mp.generate("couples", seed=1, residents=residents, coupled=0.06, length=4, together=0)
    )
    for number in range(copies):
        text = json.dumps(gadget)
        for name in "sabGKL":
            text = text.replace(f'"{name}"', f'"{name}-{number}"')
        part = json.loads(text)
        part["singles"][f"s-{number}"].append(f"H{number + 1}")
        body["hospitals"][f"H{number + 1}"]["prefers"].insert(0, f"s-{number}")
        body["singles"] |= part["singles"]
        body["couples"] += part["couples"]
        body["hospitals"] |= part["hospitals"]
    return mp.from_json(body)


def test_one_couple_and_one_single_can_have_no_stable_matching():
    market = CouplesMarket(**CYCLE)
    for matching in ({}, {"s": "G"}, {"s": "K"}, {"a": "G", "b": "K"}):
        assert mp.verify(market, matching).verdicts == {"stable": "refuted"}
    result = mp.solve(market, "couples-stable")
    assert (result.status, result.verdicts) == ("none-exists", {"no-stable-matching": "verified"})
    result = mp.solve(market)
    assert result.details == {"blocking_pairs": 1, "bound": 1}
    assert result.verdicts == dict.fromkeys(
        ["blocking-count", "no-stable-matching", "fewest-blocking-pairs"], "verified"
    )
    assert mp.solve(market, "roth-peranson").verdicts == {"blocking-count": "verified"}


@pytest.mark.parametrize(
    ("order", "places", "held", "published", "both_chosen"),
    [
        ("sab", 3, "s", 1, 1),  # Two free places.
        ("asb", 2, "s", 1, 0),  # One free, and one partner beats the holder.
        ("sab", 2, "s", 0, 0),
        ("asbt", 2, "st", 1, 0),  # Full, and each beats a different holder.
        ("abst", 2, "st", 1, 1),
        ("sabt", 2, "st", 0, 0),  # Full, and both beat only the same holder.
        ("asb", 2, "sb", 1, 0),  # One is there, and the other beats someone else.
        ("sab", 2, "sb", 0, 0),  # The other beats only their partner.
    ],
)
def test_when_a_couple_can_claim_two_places(order, places, held, published, both_chosen):
    wishes = [["H", "H"], *([[None, "H"]] if "b" in held else [])]
    for stability, blocks in (("mcdermid-manlove", published), ("both-chosen", both_chosen)):
        result = mp.verify(one_hospital(order, places, stability, wishes), dict.fromkeys(held, "H"))
        assert result.verdicts == {"stable": "refuted" if blocks else "verified"}


def test_the_definition_decides_whether_a_single_between_partners_is_fatal():
    assert mp.solve(one_hospital("asb", 2), "couples-stable").status == "none-exists"
    assert mp.solve(one_hospital("asb", 2, "both-chosen")).matching.to_dict() == {"s": "H"}


def test_a_displaced_partner_takes_the_other_along_and_the_place_is_refilled():
    market = CouplesMarket(
        {"s": ["K", "L"]},
        [
            {"partners": ["a", "b"], "prefers": [["G", "K"], [None, "M"]]},
            {"partners": ["c", "d"], "prefers": [["G", None]]},
        ],
        {"G": ["c", "a"], "K": ["b", "s"], "L": ["s"], "M": ["b"]},
    )
    for seed in range(6):
        result = mp.solve(market, "roth-peranson", seed=seed, attempts=1)
        assert result.matching.to_dict() == {"s": "K", "b": "M", "c": "G"}


@pytest.mark.parametrize("solver", SOLVERS)
def test_without_couples_it_is_deferred_acceptance(solver):
    plain = mp.generate("two-sided", seed=3, left=60, right=10, length=4, capacity=5)
    body = mp.to_json(plain)
    result = mp.solve(CouplesMarket(body["left"], [], body["right"]), solver)
    assert result.matching.to_dict() == mp.solve(plain, "gale-shapley").matching.to_dict()


@pytest.mark.parametrize("solver", SOLVERS[1:])
def test_the_fallback_finds_the_stable_matching_that_the_heuristic_misses(solver):
    market = planted(TRAP, 3)
    assert mp.solve(market, "roth-peranson", seed=1).details == {"blocking_pairs": 3}
    result = mp.solve(market, solver, seed=1)
    assert result.verdicts["stable"] == "verified"
    assert result.matching.to_dict()["b-2"] == "L-2"


def test_neighbourhoods_repair_a_market_too_large_for_one_model(monkeypatch):
    monkeypatch.setattr(fallback, "MOST_CHOICES", 500)
    monkeypatch.setattr(fallback, "_FEW_CHOICES", -1)
    lines = []
    result = mp.solve(planted(TRAP, 3), seed=1, progress=lines.append)
    assert result.verdicts["stable"] == "verified"
    assert lines[-1] == "blocking pairs 1, bound 0: rearranging 40 applicants at a time"


def test_past_the_limit_the_exact_solver_refuses(monkeypatch):
    monkeypatch.setattr(fallback, "MOST_CHOICES", -1)
    with pytest.raises(mp.InputError, match=r"left to search.*Use couples-min-blocking"):
        mp.solve(CouplesMarket(**TRAP), "couples-stable")


def test_one_cycle_in_a_large_market_is_proved_with_a_short_witness():
    result = mp.solve(planted(CYCLE, 1), seed=1)
    assert result.verdicts["fewest-blocking-pairs"] == "verified"
    assert result.details == {"blocking_pairs": 1, "bound": 1}
    assert len(result.certificate[-1].witness) <= 1


def test_a_minimum_above_one_rests_on_the_search():
    result = mp.solve(CouplesMarket(**samples.cycles(3)), seed=1)
    assert result.details == {"blocking_pairs": 3, "bound": 1, "search_bound": 3}
    assert (result.certificate[-1].verdict, result.certificate[-1].bound) == ("unproven", 1)


def test_the_engines_own_clock_cannot_end_a_search_unnoticed(monkeypatch):
    from ortools.sat.python import cp_model

    solve = cp_model.CpSolver.solve

    def hasty(engine, *args):
        if math.isfinite(engine.parameters.max_time_in_seconds):
            engine.parameters.max_time_in_seconds = 0
        return solve(engine, *args)

    monkeypatch.setattr(cp_model.CpSolver, "solve", hasty)
    result = mp.solve(CouplesMarket(**samples.cycles(3)), seed=1)
    assert result.details == {"blocking_pairs": 3, "bound": 1, "search_bound": 3}


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(line):
        if "rearranging" in line:
            signal.raise_signal(signal.SIGINT)

    result = mp.solve(planted(CYCLE, 3), seed=1, progress=interrupt)
    assert result.solver["cut_short"]
    assert result.details == {"blocking_pairs": 3, "bound": 1}
    assert result.verdicts == {"blocking-count": "verified", "no-stable-matching": "verified"}


def test_with_no_time_only_the_singles_are_placed():
    market = CouplesMarket(**TRAP)
    result = mp.solve(market, time_limit=1e-9)
    assert (result.matching.to_dict(), result.solver["cut_short"]) == ({"s": "G"}, True)
    assert result.verdicts == {"blocking-count": "verified"}
    assert mp.solve(market, "couples-stable", time_limit=1e-9).status == "timed-out"


def test_the_order_of_the_file_changes_neither_digest_nor_heuristic():
    body = mp.to_json(mp.generate("couples", seed=2, residents=120, coupled=0.4, length=4))
    turned = copy.deepcopy(body)
    turned["couples"] = [
        {"partners": each["partners"][::-1], "prefers": [pair[::-1] for pair in each["prefers"]]}
        for each in body["couples"][::-1]
    ]
    turned |= {key: dict(reversed(body[key].items())) for key in ("singles", "hospitals")}
    one, other = (mp.solve(mp.from_json(each), "roth-peranson", seed=5) for each in (body, turned))
    assert mp.digest(one.instance) == mp.digest(other.instance)
    assert one.matching.to_dict() == other.matching.to_dict()
    assert mp.digest(mp.from_json(body | {"stability": "both-chosen"})) != mp.digest(one.instance)


@pytest.mark.parametrize(
    ("matching", "claims", "reason"),
    [
        ({"s": "G"}, "stable", "a and b would rather have a at G and b at K"),
        ({"a": "G", "b": "L"}, "stable", "s would rather have K"),
        ({"s": "G"}, {"blocking-count": 1}, "It has 3 blocking pairs, not 1."),
        ({"s": "G"}, {"no-stable-matching": []}, "leaves a case"),
        ({"s": "G"}, {"no-stable-matching": [["a", 1], ["a", 2], ["s", 1]]}, "leaves a case"),
        ({"s": "G"}, {"no-stable-matching": [["z", 1]]}, "'z' is not a known name"),
        ({"s": "G", "a": "L"}, {"fewest-blocking-pairs": [["a", 1]]}, "leaves a case"),
        ({"a": "G"}, "stable", "a and b did not list what they have: a at G and b unplaced."),
        ({"s": "L"}, "stable", "they did not both list each other"),
        ({"s": ["G", "K"]}, "stable", "s has 2 posts"),
        ({"s": "G", "a": "G", "b": "K"}, "stable", "G has 2 residents, above its capacity of 1."),
    ],
)
def test_checkers_refute_wrong_answers(matching, claims, reason):
    assert reason in mp.verify(CouplesMarket(**TRAP), matching, claims).refuted[0].reason


def test_a_claim_with_no_proof_or_too_long_a_one_is_unproven():
    for witness in (None, [["a", 1]] * 201):
        result = mp.verify(CouplesMarket(**TRAP), None, {"no-stable-matching": witness})
        assert result.verdicts == {"no-stable-matching": "unproven"}


def test_a_false_bound_is_refuted():
    market = CouplesMarket(**samples.cycles(2))
    stored = mp.solve(market, seed=1).to_json()
    stored["details"]["bound"] = 2
    assert "details.bound is 2" in mp.verify(market, stored).refuted[0].reason


def test_explanations():
    result = mp.solve(CouplesMarket(**TRAP))
    assert result.explanation("b") == [
        "a and b have, as a couple, a at G and b at L (choice 3).",
        "Choice 1, a at G and b at K: K is full, with 1 place. The cutoff was position 1 of 2 applicants, and b stood at 2.",
        "Choice 2, a at L and b unplaced: L is full, with 1 place. The cutoff was position 1 of 2 applicants, and a stood at 2.",
    ]
    assert result.explanation("s")[0] == "s is matched to K (choice 2)."
    unstable = mp.verify(CouplesMarket(**CYCLE), {"s": "G"})
    assert "blocking pair" in unstable.explanation("a")[1]
    assert unstable.explanation("K")[1] == "Choice 1, s: has a post that they prefer."
    assert "blocking pair" in unstable.explanation("K")[2]
    shut_out = mp.solve(one_hospital("sab", 2))
    assert "no second place" in shut_out.explanation("a")[1]
    assert "only with a post for their partner" in shut_out.explanation("H")[1]


def test_untidy_lists_are_repaired_and_keep_their_ranks():
    couple = {"partners": ["a", "b"], "prefers": [["G", "K"], ["G", "K"], ["G", None]]}
    with pytest.warns(mp.InputWarning) as warned:
        market = CouplesMarket({}, [couple], {"G": ["a"], "K": []})
    assert ["repeated pair" in str(each.message) for each in warned] == [True, False]
    assert mp.solve(market).explanation("a") == [
        "a and b have, as a couple, a at G and b unplaced (choice 2).",
        "Choice 1, a at G and b at K: b is not on the list of K.",
    ]


def couple(**changes):
    return {"couples": [CYCLE["couples"][0] | changes]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"couples": {"a": "b"}}, "couples must be a list"),
        ({"couples": [["a", "b"]]}, "couple 1: it must have partners and prefers"),
        (couple(partners=["a"]), "couple 1: partners must be a list of two names"),
        (couple(partners=["a", "a"]), "couple 1: two agents are named 'a'"),
        (couple(partners=["a", None]), "couple 1: a name must be text"),
        (couple(partners=["a", "s"]), "'s' applies more than once"),
        (couple(prefers="G"), "prefers must be a list of pairs"),
        (couple(prefers=["G", "K"]), "couple 'a' and 'b', choice 1: 'G' is not a pair of posts"),
        (couple(prefers=[[["G", "K"], "G"]]), "is not a pair of posts"),
        (couple(prefers=[[None, None]]), "it places neither partner"),
        (couple(prefers=[["G", "k"]]), "choice 1: 'k' is not a known name. Did you mean 'K'"),
        (couple(wants=[]), "the key 'wants' is unknown"),
        (couple(attributes={"year": 2}), "couple 1: attributes must be by partner"),
        (couple(attributes={"a": 2}), "resident 'a': attributes must be like"),
        ({"hospitals": {"G": {"minimum": 2}, "K": []}}, "'G' has a minimum of 2, above"),
        ({"master_list": ["a", "b", "s"]}, "master_list: every hospital has a list of its own"),
        ({"hospitals": {"G": {}, "K": {}}, "master_list": "a"}, "master_list must be a list"),
        ({"hospitals": {"G": {}, "K": {}}, "master_list": ["a", "b"]}, "it leaves out 's'"),
        ({"hospitals": {"G": {}, "K": {}}, "master_list": ["x"]}, "choice 1: 'x' is not a known"),
        ({"stability": "manlove"}, "there is no stability 'manlove'"),
        ({"stability": ["x"]}, "there is no stability"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(mp.InputError, match=message):
        mp.from_json({"problem": "couples", **CYCLE, **change})


def test_the_generator_makes_every_small_shape():
    for residents, coupled, hospitals, length in itertools.product(
        [0, 1, 7], [0, 1], [1, 3], [0, 1, 3]
    ):
        shape = {
            "residents": residents,
            "coupled": coupled,
            "hospitals": hospitals,
            "length": length,
        }
        market = mp.generate("couples", seed=1, **shape)
        assert (len(market.residents), market.couples) == (residents, coupled * residents // 2)
        assert mp.digest(mp.from_json(mp.to_json(market))) == mp.digest(market)


def test_the_generator_refuses_too_much():
    with pytest.raises(mp.InputError, match="limit"):
        mp.generate("couples", residents=1_000_000, coupled=1, length=100)
