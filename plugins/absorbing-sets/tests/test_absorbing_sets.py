import copy
import json
import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_absorbing_sets import oracle


def numbered(*lists, **more):
    """Make agents 1, 2, ..., of whom the tenth is written 0."""
    return mp.Roommates({at % 10: list(row) for at, row in enumerate(lists, 1)}, **more)


def pairs(text):
    return sorted(map(sorted, text.split()))


LISTS = ("2347", "3140", "124", "78956123", "89746", "97845", "561498", "64579", "45678", "2")
EXAMPLE = numbered(*LISTS)
FROM_P1 = numbered(*LISTS, initial=pairs("23 47 58 69"))


def solved(market, seed=0, **options):
    result = mp.solve(market, "absorbing-sets", seed=seed, **options)
    assert set(result.verdicts.values()) == {"verified"}
    return result


def as_sets(sets):
    return {frozenset(frozenset(map(frozenset, matching)) for matching in each) for each in sets}


def ring(prefix, size):
    names = [f"{prefix}{at}" for at in range(size)]
    return {name: [names[(at + 1) % size], names[at - 1]] for at, name in enumerate(names)}


def tangled(rng, sizes, extra):
    """Join rings by random pairs, and start from a random matching. Few random lists are so rich."""
    lists = {}
    for at, size in enumerate(sizes):
        lists |= ring(f"r{at}-", size)
    for _ in range(extra):
        one, other = rng.sample(list(lists), 2)
        if other not in lists[one]:
            lists[one].insert(rng.randint(2, len(lists[one])), other)
            lists[other].insert(rng.randint(0, len(lists[other])), one)
    acceptable, initial = [(one, other) for one in lists for other in lists[one]], {}
    for one, other in rng.sample(acceptable, len(acceptable)):
        if one not in initial and other not in initial:
            initial |= {one: other, other: one}
    return mp.Roommates(lists, initial=initial)


def test_the_papers_example():
    details = solved(EXAMPLE).details
    assert (details["dissatisfied"], details["satisfied"]) == (list("0123"), list("456789"))
    assert (details["count"], details["set_size"], details["truncated"]) == (2, 4, False)
    pairings = "48 59 67", "49 57 68"
    assert as_sets(details["sets"]) == as_sets(
        [pairs(f"{moving} {fixed}") for moving in ("12", "13", "23", "13 20")] for fixed in pairings
    )
    assert sorted(details["partitions"]) == [
        [["0"], ["1", "2", "3"], *pairs(fixed)] for fixed in pairings
    ]
    assert sorted(details["matchings"]) in (
        [pairs(f"{moving} {fixed}") for fixed in pairings] for moving in ("12", "13", "23")
    )


def test_the_path_from_the_partition_that_is_not_maximal_starts_as_in_the_paper():
    result = solved(FROM_P1)
    assert result.details["path"][0] == ["1", "7"]
    assert any(
        pairs(" ".join(map("".join, result.matching.groups()))) in each
        for each in result.details["sets"]
    )


def test_a_stable_start_needs_no_step():
    market = mp.Roommates(ring("a", 4), initial=[("a1", "a2"), ("a3", "a0")])
    result = solved(market)
    assert result.details["path"] == []
    assert result.details["sets"][0] == [[["a0", "a3"], ["a1", "a2"]]]
    assert (result.details["count"], result.details["dissatisfied"]) == (2, [])


def test_an_initial_pair_that_is_not_acceptable_parts_first():
    result = solved(numbered("2", "1", "", initial=[("1", "3")]))
    assert pairs(" ".join(map("".join, result.details["path"]))) == [["1", "2"]]


@pytest.mark.parametrize("sizes", [(3, 4), (3, 6), (5, 4), (3, 3, 4), (3, 4, 4), (4, 4)])
def test_the_sets_are_those_of_exhaustive_search(sizes):
    rng = random.Random(0)
    for _ in range(12):
        market = tangled(rng, sizes, rng.randint(1, 3))
        result = solved(market)
        assert as_sets(result.details["sets"]) == as_sets(oracle.absorbing_sets(market))
        assert oracle.is_absorbing(market, result.matching, result.details)


def test_every_claim_is_proved_beyond_the_oracles_reach():
    rng, kinds = random.Random(1), set()
    for _ in range(60):
        market = tangled(rng, rng.choices([3, 4, 4, 5, 6, 8], k=6), rng.randint(3, 25))
        details = solved(market, limit=3).details
        kinds.add((bool(details["dissatisfied"]), details["count"] > 1))
    assert kinds >= {(False, True), (True, False), (True, True)}


def test_independent_choices_are_multiplied_not_listed():
    lists = ring("odd", 3)
    for at in range(250):
        lists |= ring(f"r{at}-", 4)
    details = solved(mp.Roommates(lists), limit=7).details
    assert (details["count"], details["bound"], details["truncated"]) == (2**250, None, True)
    assert (list(map(len, details["sets"])), len(details["partitions"])) == ([3, 3], 7)


def test_a_count_that_stops_early_is_a_bound():
    size = 6
    lists = {f"a{at}": [f"b{(at + k) % size}" for k in range(size)] for at in range(size)}
    lists |= {f"b{at}": [f"a{(at + 1 + k) % size}" for k in range(size)] for at in range(size)}
    assert solved(mp.Roommates(lists)).details["count"] == size
    details = solved(mp.Roommates(lists), limit=2, count_limit=3).details
    assert (details["count"], details["bound"], details["truncated"]) == (None, 3, True)


@pytest.mark.parametrize(
    ("limit", "sizes", "set_size"), [(1, [1], None), (3, [3], None), (4, [4], 4), (7, [4], 4)]
)
def test_truncation_is_flagged(limit, sizes, set_size):
    details = solved(EXAMPLE, limit=limit).details
    assert (list(map(len, details["sets"])), details["set_size"]) == (sizes, set_size)
    assert (details["count"], details["truncated"]) == (2, True)


def test_the_time_limit_leaves_the_structure_and_a_bound():
    result = solved(EXAMPLE, time_limit=1e-9)
    assert result.solver["cut_short"]
    assert result.details["dissatisfied"] == list("0123")
    assert (result.details["bound"], result.details["set_size"]) == (1, None)


def test_a_limit_past_what_a_result_holds_is_refused():
    with pytest.raises(mp.InputError, match="at most 1,000,000 matchings of 10 agents"):
        mp.solve(EXAMPLE, "absorbing-sets", limit=10**6 + 1)


def test_a_result_verifies_against_the_instance_in_another_order():
    body = FROM_P1.dump()
    market = mp.Roommates(dict(reversed(body["agents"].items())), initial=body["initial"])
    checked = mp.verify(market, json.loads(json.dumps(solved(FROM_P1).to_json())))
    assert set(checked.verdicts.values()) == {"verified"}


@pytest.mark.parametrize(
    ("dissatisfied", "reason"),
    [("0123", "7 is called satisfied, but would leave"), ("0123456789", "can settle for good")],
)
def test_a_partition_that_is_not_maximal_is_refuted(dissatisfied, reason):
    partition = [list(each) for each in ("123", "47", "58", "69", "0")]
    witness = {"partition": partition, "dissatisfied": list(dissatisfied)}
    (finding,) = mp.verify(EXAMPLE, pairs("23 47 58 69"), {"absorbing": witness}).refuted
    assert reason in finding.reason


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"count": 3}, "shows 2 absorbing sets"),
        ({"count": 3, "counted_all": False}, "shows 2 absorbing sets"),
        ({"count": 1, "pairings": [pairs("48 59 67")]}, "shows 2 absorbing sets"),
        ({"splits": []}, "stops early"),
        ({"splits": [["4", "1"]]}, "branches on 1 in the search of another group"),
        ({"pairings": [pairs("48 59 679")]}, "pairings[0][2] must be a list of 2"),
        ({"pairings": [pairs("47 58 69")]}, "would leave"),
        ({"pairings": [pairs("48 59 67")] * 2}, "twice"),
        ({"pairings": [pairs("48 59 67 12")]}, "not a matching of the satisfied"),
        ({"moves": []}, "lead out of it"),
        ({"moves": [[0, "4", "7"]]}, "7 would not take 4"),
        ({"moves": [[0, "1", "3"]] * 2}, "same matching"),
        ({"moves": [[1, "2", "3"]]}, "not yet made"),
        ({"limit": 2}, "limit allows"),
        ({"partition": [list("132"), *pairs("48 59 67 0")]}, "does not prefer"),
    ],
)
def test_a_wrong_census_is_refuted(change, reason):
    result = solved(EXAMPLE)
    assert ("2", "3") in result.matching.groups()  # The moves above start from this draw.
    witness = copy.deepcopy(result.certificate[1].witness) | change
    (finding,) = mp.verify(EXAMPLE, result.matching, {"absorbing-sets": witness}).refuted
    assert reason in finding.reason


@pytest.mark.parametrize(
    ("path", "reason"), [("17 45", "At step 2, 5 would not take 4"), ("17", "another matching")]
)
def test_a_wrong_path_is_refuted(path, reason):
    (finding,) = mp.verify(FROM_P1, pairs("23 48 59 67"), {"reachable": pairs(path)}).refuted
    assert reason in finding.reason


def test_every_figure_in_details_is_checked():
    stored = solved(FROM_P1).to_json()
    for key in stored["details"]:
        forged = stored | {"details": stored["details"] | {key: 99}}
        assert mp.verify(FROM_P1, forged).verdicts["details"] == "refuted"


def test_with_ties_the_claims_are_unproven():
    market = mp.Roommates({"a": [["b", "c"]], "b": ["a"], "c": ["a"]})
    witness = {"partition": [["a", "b"], ["c"]], "dissatisfied": []}
    assert mp.verify(market, {"a": "b"}, {"absorbing": witness}).verdicts == {
        "absorbing": "unproven"
    }


def test_it_is_offered_when_no_stable_matching_exists(cli):
    cli("examples", "odd-ring", ".")
    assert "--solver absorbing-sets" in cli("solve", "odd-ring.json", "--solver", "irving").out


def test_another_claim_cannot_vouch_for_a_false_count():
    market = mp.Roommates(ring("a", 4))
    stored = solved(market).to_json()
    stored["details"]["count"] = 9
    nine = {"level": 5, "count": 9, "of": [stored["matching"]] * 9}
    stored["certificate"].append({"claim": "median", "witness": nine})
    (finding,) = mp.verify(market, stored).refuted
    assert finding.reason == "details.count is 9, but the answer gives 2."


def test_the_census_alone_vouches_for_who_is_dissatisfied():
    stored = solved(EXAMPLE).to_json()
    del stored["certificate"][0]
    stored["details"]["dissatisfied"] = []
    verdicts = mp.verify(EXAMPLE, stored).verdicts
    assert (verdicts["absorbing"], verdicts["details"]) == ("unproven", "refuted")


def test_the_answer_for_other_options_does_not_pass():
    forged = solved(EXAMPLE, limit=2).to_json() | {"solver": solved(EXAMPLE).solver}
    assert "is for limit=2" in mp.verify(EXAMPLE, forged).refuted[0].reason
    forged = solved(EXAMPLE).to_json() | {"solver": solved(EXAMPLE, path=True).solver}
    assert mp.verify(EXAMPLE, forged).verdicts["reachable"] == "unproven"


@pytest.mark.parametrize(("size", "outcomes"), [(3, 3), (4, 2)])
def test_equal_answers_have_equal_chances(size, outcomes):
    market = mp.Roommates(ring("a", size))
    results = [solved(market, seed) for seed in range(120)]
    drawn = Counter(result.matching for result in results)
    assert len(drawn) == outcomes
    assert min(drawn.values()) > 0.7 * 120 / outcomes
    other = next(each for each in results if each.matching != results[0].matching)
    forged = other.to_json() | {"solver": results[0].solver}
    assert mp.verify(market, forged).verdicts["lottery"] == "refuted"


def test_one_stable_matching_needs_no_seed():
    assert solved(numbered("23", "1", "1")).seed is None
