import random

import pytest

import matchproof as mp
from matchproof.problems import blocking_pairs
from matchproof_minimum_quotas import min_blocking, oracle

SOLVERS = ["quotas-stable", "quotas-repair", "quotas-master-lists", "quotas-min-blocking"]


def hospital(prefers, minimum=0, capacity=1):
    return {"prefers": list(prefers), "minimum": minimum, "capacity": capacity}


def section_4():
    quotas = {"a": (0, 2), "b": (1, 2), "c": (1, 1), "d": (1, 1)}
    return mp.TwoSided(
        {name: list("abcd") for name in "1234"},
        {name: hospital("1234", *quota) for name, quota in quotas.items()},
    )


def chain(length):
    """Only the last hospital lacks anyone, and only the first can spare anyone."""
    left = {f"r{at}": [f"h{at}", f"h{at + 1}"] for at in range(length)}
    right = {
        f"h{at}": hospital([f"r{each}" for each in (at, at - 1) if 0 <= each < length], int(at > 0))
        for at in range(length + 1)
    }
    return mp.TwoSided(left, right)


def lopsided(left=60, right=12, length=5, capacity=8, minimum=3, seed=1, **more):
    sizes = {"left": left, "right": right, "length": length, "capacity": capacity}
    return mp.generate("two-sided", model="correlated", minimum=minimum, seed=seed, **sizes, **more)


def shared_list(rng, residents, hospitals):
    names, places = [f"r{at}" for at in range(residents)], [f"h{at}" for at in range(hospitals)]
    right = {}
    for place in places:
        minimum = rng.randint(0, residents // hospitals)
        right[place] = hospital(rng.sample(names, residents), minimum, minimum + rng.randint(0, 9))
    return mp.TwoSided(dict.fromkeys(names, places), right)


@pytest.mark.parametrize("solver", ["quotas-master-lists", "quotas-min-blocking"])
def test_the_best_hospital_of_section_4_stays_empty(solver):
    result = mp.solve(section_4(), solver, seed=1)
    assert result.matching.to_dict() == {"1": "b", "2": "b", "3": "c", "4": "d"}
    assert result.details["blocking_pairs"] == 4
    assert result.verdicts["fewest-blocking-pairs"] == "verified"


def test_the_natural_matching_of_section_4_is_refuted():
    natural = dict(zip("1234", "abcd", strict=True))
    (finding,) = mp.verify(section_4(), natural, "fewest-blocking-pairs").refuted
    assert finding.reason == "It has 5 blocking pairs, and the minimums can be met with 4."


def test_no_stable_matching_names_who_is_short_and_offers_remedies(cli):
    mp.write(section_4(), "market.json")
    ran = cli("solve", "market.json", "--solver", "quotas-stable")
    assert ran.code == 3
    assert "c 0 of the 1 required and d 0 of the 1 required" in " ".join(ran.out.split())
    assert all(f"--solver {name}" in ran.out for name in SOLVERS[1:])


@pytest.mark.parametrize("solver", ["quotas-stable", "quotas-repair", "quotas-min-blocking"])
def test_a_shortage_names_only_the_hospitals_that_compete(solver):
    market = mp.TwoSided(
        {"a": ["X", "Y"], "b": ["Y", "X"], "c": ["Z"], "d": ["Z"]},
        {"X": hospital("ab", 2, 2), "Y": hospital("ab", 1), "Z": hospital("cd", 1, 2)},
    )
    result = mp.solve(market, solver)
    (finding,) = result.certificate
    assert (result.status, finding.verdict) == ("none-exists", "verified")
    assert finding.reason == "X and Y together need 3 partners, and acceptable pairs can supply 2."
    alone = {"minimums-unreachable": {"role": "right", "agents": ["X", "X"]}}
    assert mp.verify(market, None, alone).refuted


def test_a_minimum_that_nobody_lists_is_a_shortage_under_a_master_list():
    market = mp.TwoSided(
        {"a": ["X"], "b": ["X"]}, {"X": hospital("ab", 0, 2), "Y": hospital("", 1)}
    )
    (finding,) = mp.solve(market, "quotas-master-lists").certificate
    assert (finding.verdict, finding.witness["agents"]) == ("verified", ["Y"])


def test_false_cutoffs_and_bounds_are_refuted():
    market, honest = section_4(), {"a": "2", "b": "4"}
    pairs = mp.solve(market, "quotas-repair").matching

    def verdict(bound, cutoffs):
        claim = {"blocking-bound": {"bound": bound, "cutoffs": cutoffs}}
        return mp.verify(market, pairs, claim).verdicts["blocking-bound"]

    assert verdict(2, honest) == "verified"
    assert verdict(3, honest) == verdict(3, {}) == verdict(2, {"a": "1", "b": "3"}) == "refuted"
    fine = mp.TwoSided({"a": ["X", "Y"]}, {"X": hospital("a", 1), "Y": ["a"]})
    assert mp.verify(fine, None, {"no-stable-meets-minimums": {"X": "a"}}).refuted


def test_cutoffs_prove_nothing_where_there_are_ties():
    market = mp.TwoSided({"a": [["X", "Y"]]}, {"X": ["a"], "Y": hospital("a", 1)})
    claim = "no-stable-meets-minimums"
    assert mp.verify(market, None, {claim: {"X": "a"}}).verdicts == {claim: "unproven"}
    assert mp.solve(market, "quotas-repair", ties="order").verdicts["stable"] == "verified"


def test_a_wrong_count_is_refuted():
    result = mp.solve(section_4(), "quotas-repair")
    stated = {"blocking-count": result.details["blocking_pairs"] - 1}
    assert mp.verify(section_4(), result.matching, stated).verdicts == {"blocking-count": "refuted"}


def test_an_edited_bound_is_refuted():
    stored = mp.solve(section_4(), "quotas-repair").to_json()
    stored["details"]["bound"] += 1
    assert mp.verify(section_4(), stored).verdicts["details"] == "refuted"


@pytest.mark.parametrize("seed", range(20))
def test_remark_2_bounds_the_repair_on_complete_lists(seed):
    market = lopsided(length=12, seed=seed, correlation=0.8)
    details = mp.solve(market, "quotas-repair", seed=seed).details
    assert 0 < details["bound"] <= details["blocking_pairs"] <= details["bound"] * (60 + 12)


def test_repair_follows_a_chain_deeper_than_the_stack():
    result = mp.solve(chain(2000), "quotas-repair")
    assert result.matching.to_dict() == {f"r{at}": f"h{at + 1}" for at in range(2000)}
    assert result.details == {"blocking_pairs": 2000, "bound": 1}


def test_a_vacated_place_is_offered_again():
    market = mp.TwoSided(
        {"a": ["X", "Y"], "b": ["X"], "c": ["X"]}, {"X": ["a", "b", "c"], "Y": hospital("a", 1)}
    )
    result = mp.solve(market, "quotas-repair")
    assert result.matching.to_dict() == {"a": "Y", "b": "X"}
    assert result.verdicts["fewest-blocking-pairs"] == "verified"


def test_a_resident_who_must_be_placed_is():
    market = mp.TwoSided({"a": ["X"], "b": {"prefers": ["X"], "minimum": 1}}, {"X": ["a", "b"]})
    assert mp.solve(market).matching.to_dict() == {"b": "X"}


def test_the_dynamic_program_meets_the_independent_bound_beyond_the_oracle():
    rng, blocked = random.Random(1), 0
    for _ in range(150):
        result = mp.solve(shared_list(rng, rng.randint(8, 40), 8), "quotas-master-lists")
        assert set(result.verdicts.values()) == {"verified"}
        blocked += result.details["blocking_pairs"] > 0
    assert blocked > 50


def test_the_search_agrees_with_the_dynamic_program():
    rng = random.Random(2)
    for _ in range(6):
        market = shared_list(rng, 9, 4)
        counts = {mp.solve(market, name, seed=1).details["blocking_pairs"] for name in SOLVERS[2:]}
        assert len(counts) == 1


def test_the_search_improves_on_the_repair():
    market = lopsided(left=24, right=8, length=4, capacity=5, minimum=2, seed=2, correlation=0.8)
    result = mp.solve(market, "quotas-min-blocking", seed=1, time_limit=120)
    assert mp.solve(market, "quotas-repair", seed=1).details["blocking_pairs"] > 8
    assert oracle.count_blocking(market, result.matching) == 8
    assert "cut_short" not in result.solver


def test_an_optimum_above_the_bound_is_unproven():
    (*_, finding) = mp.solve(chain(3), "quotas-min-blocking").certificate
    assert (finding.claim, finding.verdict, finding.bound) == (
        "fewest-blocking-pairs",
        "unproven",
        1,
    )


def test_with_no_time_the_search_gives_the_repair_and_its_bound():
    market = lopsided()
    result = mp.solve(market, "quotas-min-blocking", seed=1, time_limit=1e-9)
    assert result.solver["cut_short"]
    assert result.verdicts == {"blocking-count": "verified", "blocking-bound": "verified"}
    assert result.matching == mp.solve(market, "quotas-repair", seed=1).matching
    assert result.details["blocking_pairs"] == len(blocking_pairs(market, result.matching))


def test_the_default_follows_the_instance(monkeypatch):
    large = lopsided(left=4100, right=50, capacity=100)
    assert mp.solvers(section_4())[0].name == "quotas-master-lists"
    assert mp.solvers(lopsided(ties=0.2))[0].name == "quotas-min-blocking"
    assert mp.solvers(large)[0].name == "quotas-repair"
    for plain in (lopsided(minimum=0), mp.TwoSided({"a": ["X"]}, {"X": ["a"]})):
        assert mp.solvers(plain)[0].name == "gale-shapley"
    monkeypatch.setattr(min_blocking, "MOST_PAIRS", 20_000)
    with pytest.raises(mp.InputError, match=r"20,500 acceptable pairs.* Use quotas-repair"):
        mp.solve(large, "quotas-min-blocking")


def test_lists_that_differ_are_refused_by_the_dynamic_program():
    with pytest.raises(mp.InputError, match="share one list"):
        mp.solve(chain(2), "quotas-master-lists")
