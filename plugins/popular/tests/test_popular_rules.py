import itertools
import random

import pytest

import matchproof as mp
from matchproof_popular import optimal_popular

pytest.importorskip("matchproof_rules")

OBJECTIVES = ["any", "largest", "fair", "rank-maximal", "min-cost"]
MILES = {"rule": "total", "name": "miles", "of": ["left.miles"], "best": "lowest"}
UNPLACED = 99


def neighbours(*rules, **capacities):
    """Both prefer X. It is far from Ana, so the cheaper popular matching gives it to Bo."""
    miles = {"Ana": {"X": 9, "Y": 1}, "Bo": {"X": 2, "Y": 3}}
    left = {name: {"prefers": ["X", "Y"], "attributes": {"miles": miles[name]}} for name in miles}
    return mp.OneSided(left, ["X", "Y", "Z"], capacities, rules=list(rules))


def drawn(seed, applicants, places):
    """Return a body with strict lists that often start alike, and rules of each kind taken."""
    rng, names = random.Random(seed), [f"P{at}" for at in range(places)]
    left = {}
    for at in range(applicants):
        row = [rng.choice(names[: places // 2]), *rng.sample(names, rng.randint(0, 4))]
        miles = {name: rng.choice([-2, 0, 1, 3, 2**30]) for name in names}
        left[f"a{at}"] = {"prefers": list(dict.fromkeys(row)), "attributes": {"miles": miles}}
    rules = [
        {"rule": "barred", "pairs": [[name, rng.choice(names)] for name in list(left)[1:]]},
        {"rule": "fixed", "pairs": [["a0", rng.choice(names)]]},
        MILES | {"after_choices": rng.random() < 0.3},
    ]
    right = {name: {"capacity": rng.choice([1, 1, 2]) if seed % 2 else 1} for name in names}
    return {"left": left, "right": right, "rules": rng.sample(rules, rng.randint(1, 3))}


def popular_by_votes(body):
    """Return each popular matching with its ranks, from the body alone and with no reduction."""
    stated = {rule["rule"]: rule.get("pairs") for rule in body["rules"]}
    fixed, lists = dict(stated.get("fixed", [])), {k: v["prefers"] for k, v in body["left"].items()}
    options = [
        [fixed[name]]
        if name in fixed
        else [None, *(place for place in row if [name, place] not in stated.get("barred", []))]
        for name, row in lists.items()
    ]
    found = [
        (
            {name: place for name, place in zip(lists, given, strict=True) if place},
            [
                r.index(p) if p in r else UNPLACED
                for r, p in zip(lists.values(), given, strict=True)
            ],
        )
        for given in itertools.product(*options)
        if all(given.count(place) <= own["capacity"] for place, own in body["right"].items())
    ]

    def loses(mine, rival):
        return sum((new < old) - (old < new) for new, old in zip(rival, mine, strict=True)) > 0

    return [each for each in found if not any(loses(each[1], rival) for _, rival in found)]


def badness(body, objective, matching, ranks):
    longest = max(len(own["prefers"]) for own in body["left"].values())
    miles = sum(body["left"][name]["attributes"]["miles"][at] for name, at in matching.items())
    when = [rule["after_choices"] for rule in body["rules"] if rule["rule"] == "total"]
    by_ranks = {
        "fair": sorted(ranks, reverse=True),
        "rank-maximal": sorted(ranks),
        "min-cost": sum(min(rank, longest) for rank in ranks),
    }
    size = len(matching) if objective in ("largest", "fair") else 0
    return -size, miles * (when == [False]), by_ranks.get(objective, 0), miles * (when == [True])


@pytest.mark.parametrize("closed", [{}, {"Z": 0}], ids=["paths", "flows"])
def test_the_popular_matching_of_least_cost(closed):
    market = neighbours(MILES, **closed)
    result = mp.solve(market, "popular")
    assert (result.matching.to_dict(), result.seed) == ({"Ana": "Y", "Bo": "X"}, None)
    assert result.verdicts == {"popular": "verified", "optimal-popular": "verified"}
    dearer = mp.verify(market, {"Ana": "X", "Bo": "Y"}, {"optimal-popular": {"objective": "any"}})
    assert "has a better total for the rule 'miles'" in dearer.refuted[0].reason


def test_the_verdict_gives_the_order_of_aims():
    result = mp.solve(neighbours(MILES), "popular", objective="fair")
    assert result.certificate[1].reason.startswith(
        "None of them places more applicants. Of those as good, none has a better total for the "
        "rule 'miles'. Of those as good, none is fairer"
    )


def test_answers_seeds_and_verdicts_are_those_of_holding_every_vote():
    verdicts = set()
    for seed in range(60):
        body = drawn(seed, 5, 5)
        market, popular = mp.OneSided(**body), popular_by_votes(body)
        for objective in OBJECTIVES:
            result = mp.solve(market, "popular", objective=objective, seed=1)
            assert set(result.verdicts.values()) == {"verified"}
            assert (result.matching is None) == (not popular)
            if "optimal-popular" not in result.verdicts:
                continue
            scores = [badness(body, objective, *each) for each in popular]
            best = [m for (m, _), own in zip(popular, scores, strict=True) if own == min(scores)]
            assert result.matching.to_dict() in best
            assert (result.seed is None) == (len(best) == 1)
            for matching, _ in popular[:4]:
                checked = mp.verify(market, matching, {"optimal-popular": {"objective": objective}})
                verdict = checked.verdicts["optimal-popular"]
                assert verdict == ("verified" if matching in best else "refuted")
                verdicts.add((objective, verdict))
    assert len(verdicts) == 2 * len(OBJECTIVES)


def test_objectives_count_the_ranks_that_were_stated():
    # With Z and W barred, Y is Ana's second choice among those left, but the fourth that she stated.
    lists = {"Ana": ["X", "Z", "W", "Y"], "Bo": ["X", "V", "Y"], "Cy": ["V"]}
    rules = [{"rule": "barred", "pairs": [["Ana", "Z"], ["Ana", "W"]]}]
    result = mp.solve(mp.OneSided(lists, list("VWXYZ"), rules=rules), "popular", objective="fair")
    assert result.matching.to_dict() == {"Ana": "X", "Bo": "Y", "Cy": "V"}
    assert result.details["profile"] == [2, 0, 1, 0]


def test_someone_who_is_fixed_is_not_counted_as_unplaced():
    market = neighbours({"rule": "fixed", "pairs": [["Ana", "Z"]]})
    result = mp.solve(market, "popular", objective="min-cost")
    assert result.details == {"size": 2, "profile": [1, 0], "unlisted": 1}
    assert not result.unchecked


@pytest.mark.parametrize(
    ("rule", "why", "popular"),
    [
        ({"rule": "even"}, r"rule 1 \(even\) evens counts", "verified"),
        ({"rule": "unlisted"}, "offers unlisted places", "unproven"),
        ({"rule": "limit", "most": 2}, "does not handle the rule limit", "unproven"),
        ({"rule": "barred", "pairs": [["Bo", "X"]], "soft": True}, "soft rules", "unproven"),
    ],
)
def test_other_rules_are_refused_and_their_claims_unproven(rule, why, popular):
    market = neighbours(rule)
    with pytest.raises(mp.InputError, match=why):
        mp.solve(market, "popular")
    claims = {"popular": None, "optimal-popular": {"objective": "fair"}}
    checked = mp.verify(market, {"Ana": "X", "Bo": "Y"}, claims)
    assert checked.verdicts == {"popular": popular, "optimal-popular": "unproven"}


def test_an_order_from_python_refuses_rules():
    with pytest.raises(mp.InputError, match="cannot be combined with rules"):
        optimal_popular(neighbours(MILES), len)
