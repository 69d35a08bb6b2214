import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_ties import Options, cuts, oracle, solve_super_stable
from matchproof_ties.model import STRONG, SUPER, optimal_claim

# The plugin super-stable declares this solver, and need not be installed here.
SUPER_STABLE = mp.Solver(
    name="super-stable",
    problem="two-sided",
    summary="",
    reference="",
    complexity="",
    solve=solve_super_stable,
    options=Options,
    traits=["ties", "capacities", "left-capacities", "forbidden"],
)
INPUTS = "left=residents.csv", "right=hospitals.csv"
ROLES = "left", "right"
both_notions = pytest.mark.parametrize("notion", [STRONG, SUPER], ids=lambda each: each.claim)


def solved(market, notion, role="left"):
    result = mp.solve(market, "strongly-stable" if notion.strong else SUPER_STABLE, optimal=role)
    assert set(result.verdicts.values()) == {"verified"}
    return result


def proof_of(result):
    return result.certificate[-1].witness


def proof(receivers=(), ranks=(), rivals=None):
    violators = [] if rivals is None else [{"first": 0, "rivals": rivals}]
    return {"proposers": "left", "receivers": receivers, "ranks": ranks, "violators": violators}


def tiers(levels):
    return [[name for name in levels if levels[name] == at] for at in sorted(set(levels.values()))]


def draw(rng, shapes, levels, forbidding=False):
    """Draw opposed tastes, which give several stable matchings and Hall violators."""
    lefts, rights, left_places, right_places = rng.choice(shapes)
    lefts, rights = range(1, lefts + 1), range(1, rights + 1)
    pairs = [(one, other) for one in lefts for other in rights if rng.random() < 0.95]
    liking = {pair: rng.randrange(levels) for pair in pairs}
    back = {pair: (rng.random() < 0.08) - level for pair, level in liking.items()}
    left = {one: tiers({b: liking[a, b] for a, b in pairs if a == one}) for one in lefts}
    right = {other: tiers({a: back[a, b] for a, b in pairs if b == other}) for other in rights}
    return mp.TwoSided(
        {one: {"prefers": left[one], "capacity": left_places} for one in lefts},
        right,
        {other: right_places - (rng.random() < 0.05) for other in rights},
        forbidden=[pair for pair in pairs if forbidding and rng.random() < 0.05],
    )


def tiny(rng, notion):
    shapes = [(3, 3, 1, 1), (3, 3, 1, 1), (4, 2, 1, 2), (4, 3, 1, 1), (3, 3, 2, 2)]
    return draw(rng, shapes, rng.choice([2, 3]) if notion.strong else 9, not notion.strong)


@both_notions
def test_answers_agree_with_exhaustive_search(notion):
    rng, seen = random.Random(1), set()
    for _ in range(80):
        market = tiny(rng, notion)
        for role in ROLES:
            result = solved(market, notion, role)
            if result.matching is None:
                assert oracle.has_none(notion, market, None, None)
            else:
                assert oracle.is_optimal(notion, role, market, result.matching, None)
            seen.add((result.status, bool(proof_of(result)["violators"])))
    assert len(seen) == (4 if notion.strong else 2)


def test_both_sides_prove_the_same_status_beyond_the_oracles_reach():
    rng, seen = random.Random(2), Counter()
    for _ in range(80):
        market = draw(rng, [(8, 8, 1, 1), (12, 6, 1, 2), (15, 5, 1, 3), (7, 7, 2, 2)], 3)
        left, right = (solved(market, STRONG, role) for role in ROLES)
        assert left.status == right.status
        seen[left.status] += bool(proof_of(left)["violators"] + proof_of(right)["violators"])
    assert min(seen["solved"], seen["none-exists"]) >= 5


@both_notions
def test_strict_lists_give_the_usual_best_stable_matching(notion):
    market = mp.generate("two-sided", left=60, right=12, length=5, left_capacity=2, seed=3)
    for role in ROLES:
        found = solved(market, notion, role).matching
        assert mp.verify(market, found, f"{role}-optimal").verdicts == {
            f"{role}-optimal": "verified"
        }


def test_two_couples_with_no_strongly_stable_matching():
    market = mp.TwoSided({"a": ["X", "Y"], "b": [["X", "Y"]]}, {"X": ["b", "a"], "Y": ["b", "a"]})
    assert solved(market, STRONG).certificate[0].reason == (
        "b ranks X and Y level, and has too few places for them all. "
        "In all the right would need 2 pairs, but the left can form only 1."
    )


def test_complete_indifference_is_strongly_stable_but_not_super_stable():
    market = mp.TwoSided(
        {name: [["X", "Y"]] for name in "ab"}, {name: [["a", "b"]] for name in "XY"}
    )
    assert len(solved(market, STRONG).matching) == 2
    assert solved(market, SUPER).status == "none-exists"


def test_the_instance_in_the_talk_by_irving_manlove_and_scott():
    market = mp.TwoSided(
        {1: [[2, 3], 1], 2: [2, 1], 3: [3, 2, 1], 4: [2, 3], 5: [2, [1, 3]], 6: [3]},
        {1: [2, [1, 3], 5], 2: [3, 2, [1, 4, 5]], 3: [[4, 5], [1, 3], 6]},
        {1: 3, 2: 2, 3: 1},
    )
    (only,) = oracle.stable_matchings(STRONG, market)
    assert only.to_dict() == {"1": "1", "2": "2", "3": "2", "4": "3", "5": "1"}
    assert [solved(market, STRONG, role).matching for role in ROLES] == [only, only]
    assert solved(market, SUPER).status == "none-exists"


def test_a_forbidden_pair_is_named_as_the_cause():
    market = mp.TwoSided({"a": ["X"]}, {"X": ["a"]}, forbidden=[("a", "X")])
    assert solved(market, SUPER).explanation("a")[1].startswith("X is forbidden to have a, and")


@both_notions
def test_blocking_pairs_are_those_of_the_definition(notion):
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == "two-sided")
    rng, seen = random.Random(4), set()
    for _ in range(12):
        market = tiny(rng, notion)
        for matching in list(problem.oracle.matchings(market))[-30:]:
            holds = not mp.verify(market, matching, notion.claim).refuted
            seen.add((holds, oracle.is_stable(notion, market, matching, None)))
    assert seen == {(True, True), (False, False)}


def test_a_blocking_pair_is_named_with_the_one_who_gains():
    market = mp.TwoSided({"a": [["X", "Y"]]}, {"X": ["a"], "Y": ["a"]})
    (wrong,) = mp.verify(market, {"a": "X"}, ["stable", "strongly-stable"]).refuted
    assert wrong.reason == "Y would gain by a, and a would not lose. It has 1 blocking pair."
    assert wrong.counterexample == [["a", "Y"]]


@both_notions
def test_the_other_sides_best_is_refuted_as_optimal(notion):
    market = mp.TwoSided({"a": ["X", "Y"], "b": ["Y", "X"]}, {"X": ["b", "a"], "Y": ["a", "b"]})
    left, right = (solved(market, notion, role) for role in ROLES)
    claim = optimal_claim(notion, "left")
    for matching, witness, reason in (
        (right.matching, proof_of(left), "a would gain by X, and the witness does not rule"),
        (right.matching, proof_of(right), "The witness is about the right, not the left."),
        (right.matching, proof(["X", "Y"], [1, 1]), "Cut 0 does not follow: X is not shown"),
        ({"a": "X"}, proof_of(left), "blocking pair"),
    ):
        assert reason in mp.verify(market, matching, {claim: witness}).refuted[0].reason
    assert mp.verify(market, left.matching, claim).verdicts == {claim: "unproven"}
    (wrong,) = mp.verify(market, None, {notion.denial: proof_of(left)}).refuted
    assert wrong.reason.startswith("No contradiction follows: the right would need 2 pairs")


def level(**lists):
    """Make a market in which everyone is indifferent."""
    rights = {other: [[one for one in lists if other in lists[one]]] for other in "XYZ"}
    return mp.TwoSided({one: [list(listed)] for one, listed in lists.items()}, rights)


def test_a_hall_violator_justifies_cuts_that_no_receiver_could_make_alone():
    market, claim = level(a="XY", b="XY", c="XY"), STRONG.denial
    honest = proof(["X", "Y"], [0, 0], [["a", "b"], ["b", "c"]])
    assert mp.verify(market, None, {claim: honest}).verdicts == {claim: "verified"}
    assert mp.verify(market, None, {claim: proof(["X", "Y"], [0, 0])}).verdicts == {
        claim: "refuted"
    }


@pytest.mark.parametrize(
    ("lists", "receivers", "rivals"),
    [
        ({"a": "XY", "b": "XY"}, "XY", ["ab", "ba"]),  # No surplus.
        ({"a": "XY", "b": "XY"}, "XY", ["aa", "bb"]),  # One rival counted twice.
        ({"a": "XY", "b": "XY"}, "XY", ["a", "b"]),  # No spare.
        ({"a": "XY", "b": "XY"}, "X", ["ab"]),  # The rivals can go elsewhere.
        ({"a": "XY", "b": "XY", "c": "Z"}, "XY", ["ca", "ab"]),  # A rival who makes no offer.
        ({"a": "XY", "b": "XY", "c": "YZ"}, "XYZ", ["ab", "bc", "cc"]),
    ],
)
def test_a_false_violator_is_refuted(lists, receivers, rivals):
    market = level(**lists)
    assert solved(market, STRONG).status == "solved"
    forged = proof(list(receivers), [0] * len(receivers), list(map(list, rivals)))
    assert "does not follow" in mp.verify(market, None, {STRONG.denial: forged}).refuted[0].reason


@pytest.mark.parametrize(
    ("forged", "reason"),
    [
        (proof(["X"], []), "one rank for each receiver"),
        (proof(["X"], [-1]), "a rank is beyond every list"),
        (proof(["X"], [10**30]), "a rank is beyond every list"),
        (proof(["W"], [0]), "'W' is not a known name"),
        (proof(["X"], [0], [["a"], ["b"]]), "among the cuts"),
        (proof(["X", "X"], [0, 0], [["a", "b"], ["b", "a"]]), "in one violator twice"),
        (proof(["X"], [1]), "no such rank left"),
        (proof(["Z"], [0]), "no such rank left"),
    ],
)
def test_a_malformed_proof_is_refuted(forged, reason):
    (wrong,) = mp.verify(level(a="XY", b="XY"), None, {STRONG.denial: forged}).refuted
    assert reason in wrong.reason


@both_notions
def test_no_cut_that_is_accepted_deletes_a_pair_of_a_stable_matching(notion):
    rng, accepted = random.Random(5), Counter()
    markets = (tiny(rng, notion) for _ in range(60))
    for market in (each for each in markets if solved(each, notion).matching):
        role = rng.choice(ROLES)
        proposers, receivers = market.ends if role == "left" else market.ends[::-1]
        stable = oracle.stable_matchings(notion, market)
        used = [each.held("right" if role == "left" else "left") for each in stable]
        known = proof() | {"proposers": role}
        for _ in range(60):
            names = rng.sample(list(receivers.names), rng.randint(1, len(receivers)))
            rivals = [rng.sample(list(proposers.names), rng.randint(0, 2)) for _ in names]
            violator = {"first": len(known["ranks"]), "rivals": rivals}
            forged = known | {
                "receivers": [*known["receivers"], *names],
                "ranks": [*known["ranks"], *(rng.randrange(len(proposers)) for _ in names)],
                "violators": [*known["violators"], *[violator][: rng.randrange(2)]],
            }
            standing = cuts.follow(market, notion, forged)
            accepted[follows := isinstance(standing, cuts.Standing)] += 1
            if follows:
                known = forged
                assert all(
                    (held < standing.end[receivers.lists.owner[held]]).all() for held in used
                )
    assert min(accepted[True], accepted[False]) >= 5


def test_the_example(cli):
    pytest.importorskip("matchproof_tables")
    assert cli("examples", "residents-with-ties", ".").code == 0
    market = mp.read(dict(each.split("=") for each in INPUTS))
    left, right = (solved(market, STRONG, role) for role in ROLES)
    assert proof_of(left)["violators"] == [{"first": 1, "rivals": [["Gus"], ["Gus"]]}]
    assert [each.matching.to_dict()["Cy"] for each in (left, right)] == ["East", "West"]
    assert left.explanation("Cy") == ["Cy is matched to East (choice 1)."]
    assert (
        solved(market, SUPER)
        .explanation("Cy")[1]
        .startswith(
            "North ranks Bo, Eli and Hal level, can have none of them, and has too few better offers."
        )
    )
    assert cli("solve", *INPUTS, "--solver", "strongly-stable", "--output", "r.json").code == 0
    checked = cli("verify", *INPUTS, "--result", "r.json")
    assert checked.code == 0
    assert "verified  left-optimal-strongly-stable" in checked.out


def ranks_of(matching, role):
    side = matching.market.sides[role]
    held = matching.held(role)
    return sorted(zip(side.lists.owner[held].tolist(), side.lists.rank[held].tolist(), strict=True))


def with_algmatch(market, notion, role):
    algmatch = pytest.importorskip("algmatch")
    left, right = (
        {int(one): [list(map(int, tie)) for tie in tiers(ranks)] for one, ranks in each.items()}
        for each in (market.left.ranks(), market.right.ranks())
    )
    if "capacities" in market.traits:
        places = market.right.capacities()
        right = {one: {"capacity": places[str(one)], "preferences": right[one]} for one in right}
        kind, sides, key = algmatch.HRT, ("residents", "hospitals"), "resident_sided"
    else:
        kind, sides, key = algmatch.SMT, ("men", "women"), "man_sided"
    found = kind(
        dictionary=dict(zip(sides, (left, right), strict=True)),
        optimised_side=sides[ROLES.index(role)],
        stability_type="strong" if notion.strong else "super",
    ).get_stable_matching()
    return found and {one[1:]: other[1:] for one, other in found[key].items() if other}


@both_notions
@pytest.mark.parametrize("role", ROLES)
def test_algmatch_gives_everyone_on_the_favoured_side_the_same_ranks(notion, role):
    rng, seen = random.Random(6), set()
    for _ in range(50):
        market = draw(rng, [(5, 5, 1, 1), (6, 3, 1, 2), (9, 3, 1, 3)], 3 if notion.strong else 30)
        if not market.right.capacity.all():
            continue
        ours, theirs = solved(market, notion, role), with_algmatch(market, notion, role)
        seen.add(ours.status)
        if theirs is not None:
            assert ranks_of(mp.verify(market, theirs).matching, role) == ranks_of(
                ours.matching, role
            )
        elif (notion, role) != (STRONG, "right") or "capacities" not in market.traits:
            assert ours.status == "none-exists"  # Otherwise it can miss one, as in the next test.
    assert seen == {"solved", "none-exists"}


def test_the_hospitals_best_that_algmatch_can_miss():
    market = mp.TwoSided(
        {1: [3, 1, 2], 2: [1, [2, 3]], 3: [2, [1, 3]]},
        {1: [3, 1, 2], 2: [[1, 2], 3], 3: [[2, 3], 1]},
        {1: 2, 2: 1, 3: 1},
    )
    found = solved(market, STRONG, "right").matching
    assert oracle.is_optimal(STRONG, "right", market, found, None)
    assert found.to_dict() == {"1": "3", "2": "1", "3": "2"}
