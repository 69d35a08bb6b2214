"""Rules with couples: those on pairs are solved, and every kind is checked and explained."""

import itertools
import random
import warnings
from pathlib import Path

import attrs
import pytest

import matchproof as mp
from matchproof.testing import _rule_samples
from matchproof_couples import CouplesMarket, oracle, samples
from matchproof_couples.options import TRAITS

PAIRS = [["East", "East"], ["West", "West"], ["East", "West"], ["West", None], ["West", "East"]]
ELIGIBLE = {"rule": "eligible", "name": "tracks", "left": "track", "right": "offers"}
APART = {"rule": "apart", "name": "mixing", "by": "track"}


def market(*rules, ben="surgery", prefers=PAIRS):
    tracks = {"Ana": {"track": "medicine"}, "Ben": {"track": ben}}
    ranking = {"prefers": ["Cy", "Ana", "Ben"], "capacity": 2}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "dropped", mp.InputWarning)
        return CouplesMarket(
            {"Cy": {"prefers": ["West", "East"], "attributes": {"track": "medicine"}}},
            [{"partners": ["Ana", "Ben"], "prefers": prefers, "attributes": tracks}],
            {"East": ranking | {"attributes": {"offers": "medicine"}}, "West": ranking, "Far": []},
            rules=rules,
        )


def fixing(*pairs):
    return {"rule": "fixed", "name": "agreed", "pairs": list(pairs)}


@pytest.mark.parametrize("solver", ["roth-peranson", "couples-stable", "couples-min-blocking"])
def test_a_pair_is_struck_if_either_partners_post_is(solver):
    result = mp.solve(market(ELIGIBLE), solver, seed=1)
    assert result.matching.to_dict() == {"Cy": "West", "Ana": "East", "Ben": "West"}
    assert set(result.verdicts.values()) == {"verified"}
    lines = result.explanation("Ana")
    assert lines[0].endswith("(choice 3).")
    assert "Ben at East is ruled out by the rule 'tracks'. It takes track medicine" in lines[1]
    wrong = mp.verify(result.instance, {"Ana": "East", "Ben": "East"})
    assert "against the rule 'tracks'" in wrong.refuted[0].reason


def test_fixing_one_partner_leaves_the_other_the_pairs_that_have_that_post():
    result = mp.solve(market(fixing(["Ben", "West"])), seed=1)
    assert result.matching.to_dict() == {"Cy": "West", "Ana": "East", "Ben": "West"}
    assert result.explanation("Ana")[1:3] == [
        "Ben is fixed at West by the rule 'agreed'.",
        "Choice 1, Ana at East and Ben at East: it would take Ben from the fixed post.",
    ]
    idle = mp.verify(result.instance, {"Cy": "West", "Ben": "West"})
    assert (idle.feasible, idle.verdicts) == (True, {"stable": "refuted"})


def test_a_partner_is_left_unplaced_rather_than_break_a_fixed_pair():
    instance = market(fixing(["Ana", "West"]))
    assert mp.solve(instance, seed=1).matching.to_dict() == {"Cy": "West", "Ana": "West"}
    worse = mp.verify(instance, {"Cy": "West", "Ana": "West", "Ben": "East"})
    assert "no higher than the fixed post alone" in worse.refuted[0].reason
    unlisted = mp.solve(market(fixing(["Ana", "Far"])), seed=1)
    assert unlisted.explanation("Ben")[0].endswith("Ana at Far and Ben unplaced (unlisted).")
    both = mp.solve(market(fixing(["Ana", "Far"], ["Ben", "East"])), seed=1)
    assert both.matching.to_dict() == {"Cy": "West", "Ana": "Far", "Ben": "East"}


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ([fixing(["Ana", "Far"], ["Cy", "Far"])], "'Far' is in 2 fixed pairs, and may be in 1"),
        ([fixing(["Ben", "East"]), ELIGIBLE], "rules out a pair of the rule 'agreed'"),
    ],
)
def test_pairs_that_cannot_all_be_made_are_named(rules, cause):
    with pytest.warns(mp.InputWarning, match=cause):
        instance = market(*rules)
    with pytest.raises(mp.InputError, match="no matching keeps the rules on pairs"):
        mp.solve(instance)


def test_a_limit_is_checked_and_explained_but_leaves_stability_undefined():
    instance = market(APART, ben="medicine")
    with pytest.raises(mp.InputError, match=r"stable is defined only under .* to solve, remove"):
        mp.solve(instance)
    assert "'mixing'" in mp.verify(instance, {"Ana": "East", "Ben": "East"}).refuted[0].reason
    kept = mp.verify(instance, {"Ana": "East", "Ben": "West"})
    assert (kept.feasible, kept.verdicts) == (True, {"stable": "unproven"})
    assert "defined only under hard rules on pairs" in kept.certificate[0].reason
    assert "that would break the rule 'mixing'" in kept.explanation("Ana")[1]
    soft = mp.verify(market(APART | {"soft": True}, ben="medicine"), {"Ana": "East", "Ben": "East"})
    assert [len(rule.breaches) for rule in soft.rules] == [1]


def with_rules_on_everyone(seed, kinds):
    """The conformance suite draws rules on singles. This draws them on partners too."""
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == "couples"]
    (solver,) = [each for each in mp.solvers() if each.name == "couples-stable"]
    rng = random.Random(seed)
    body = samples.tiny(rng, frozenset(rng.sample(list(TRAITS), 2)))
    partners = {name: {} for couple in body["couples"] for name in couple["partners"]}
    body["singles"] = partners | body["singles"]
    body = _rule_samples.with_rules(body, attrs.evolve(solver, rules=kinds), problem, rng)
    for couple in body["couples"]:
        described = {name: body["singles"].pop(name) for name in couple["partners"]}
        couple["attributes"] = {name: own.get("attributes") for name, own in described.items()}
    return mp.from_json({"problem": "couples", **body})


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
def test_rules_on_partners_agree_with_exhaustive_search():
    solved = 0
    for seed in range(100):
        instance = with_rules_on_everyone(seed, ["pairs"])
        assert mp.digest(mp.from_json(mp.to_json(instance))) == mp.digest(instance)
        listed = list(oracle.matchings(instance))
        checked = [mp.verify(instance, each, "feasible") for each in listed]
        assert all(each.feasible for each in checked)
        names, hospitals = instance.roles.values()
        rng = random.Random(seed)
        for base, name in itertools.product(rng.sample(listed, min(2, len(listed))), names):
            changed = base | {name: rng.choice(hospitals)}
            assert mp.verify(instance, changed, "feasible").feasible == (changed in listed)
        if instance.reduction is None:
            assert not listed
            continue
        result = mp.solve(instance, seed=seed)
        assert not result.refuted
        counts = [oracle.blocking_pairs(instance, each.matching) for each in checked]
        assert result.details.get("blocking_pairs") == min(counts, default=None)
        solved += bool(counts) and any(instance.fixed_posts[instance.singles :] >= 0)
    assert solved > 10


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
def test_any_matching_under_any_rules_is_checked_and_explained():
    feasible = broken = 0
    for seed in range(60):
        instance = with_rules_on_everyone(seed, ["pairs", "limits", "aims"])
        names, hospitals = instance.roles.values()
        rng = random.Random(seed)
        unruled = list(oracle.matchings(instance.with_rules([])))
        wild = [{name: rng.choice(hospitals) for name in rng.sample(names, 2)} for _ in range(4)]
        for given in rng.sample(unruled, min(6, len(unruled))) + wild:
            result = mp.verify(instance, given)
            if result.feasible:
                assert mp.verify(instance.two_sided, given, "feasible").feasible
                assert all(result.explain(name) for name in [*names, *hospitals])
                feasible += 1
            else:
                broken += "rule" in result.refuted[0].reason
    assert min(feasible, broken) > 50


def test_the_digest_covers_rules_and_only_the_attributes_that_they_use():
    plain, ruled = market(), market(ELIGIBLE)
    assert mp.digest(market(ben="medicine")) == mp.digest(plain) != mp.digest(ruled)
    assert mp.digest(market(ELIGIBLE, ben="medicine")) != mp.digest(ruled)
    assert mp.digest(plain.with_rules([ELIGIBLE])) == mp.digest(ruled)
    assert mp.digest(ruled.with_rules([])) == mp.digest(plain)


def test_a_plan_takes_attributes_from_columns(cli):
    Path("residents.csv").write_text(
        "Name,Partner,Track,Choice 1,Choice 2\n"
        "Ana,Ben,medicine,East,East\nCy,,medicine,West,East\nBen,Ana,surgery,East,West\n"
    )
    Path("hospitals.csv").write_text(
        "Hospital,Places,Tracks,Choice 1,Choice 2,Choice 3\n"
        "East,2,medicine,Ana,Ben,Cy\nWest,2,medicine; surgery,Cy,Ben,\n"
    )
    cli("init", "residents=residents.csv", "hospitals=hospitals.csv")
    plan = Path("allocation.toml")
    assert mp.read_plan(plan).solve().matching.to_dict()["Ben"] == "East"
    suggested = '# rule = "eligible"\n# left = "track"\n# right = "tracks"\n'
    assert suggested in plan.read_text()
    plan.write_text(plan.read_text() + "[[rules]]\n" + suggested.replace("# ", ""))
    assert mp.read_plan(plan).solve().matching.to_dict()["Ben"] == "West"
