"""Rules in a housing round: those on pairs are solved, and every kind is checked and explained."""

import itertools
import random
import warnings
from pathlib import Path

import attrs
import pytest

import matchproof as mp
from matchproof.testing import _rule_samples
from matchproof_dormitory import oracle, samples
from matchproof_dormitory.model import TRAITS

SOLVERS = ["doraa", "dormitory-sliding"]
ELIGIBLE = {"rule": "eligible", "name": "faculties", "left": "faculty", "right": "open_to"}
APART = {"rule": "apart", "name": "mixing", "by": "faculty"}


def student(merit, faculty, prefers=("East", "West"), **more):
    scores = {"merit": merit, "credit": merit}
    return scores | {"prefers": list(prefers), "attributes": {"faculty": faculty}, **more}


def housing(*rules, east=None, **students):
    body = {
        "problem": "dormitory",
        "students": {
            "Ana": student(9, "law"),
            "Bo": student(8, "art"),
            "Cy": student(7, "art"),
            "Di": student(1, "law", ["East"]),
            **students,
        },
        "dormitories": {
            "East": {"capacity": 2, "attributes": {"open_to": "art"}} | (east or {}),
            "West": {"capacity": 1},
        },
    }
    return mp.from_json(body | ({"rules": list(rules)} if rules else {}))


def fixing(*pairs):
    return {"rule": "fixed", "name": "agreed", "pairs": list(pairs)}


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_struck_dormitory_is_passed_by_and_its_rule_is_named(solver):
    result = mp.solve(housing(ELIGIBLE), solver)
    assert result.matching.to_dict() == {"Ana": "West", "Bo": "East", "Cy": "East"}
    assert set(result.verdicts.values()) == {"verified"}
    assert result.explanation("Ana") == [
        "Ana has a bed in West (choice 2).",
        "Choice 1, East: ruled out by the rule 'faculties'. It takes faculty art, and Ana has law.",
    ]
    wrong = mp.verify(result.instance, {"Ana": "East"})
    assert "against the rule 'faculties'" in wrong.refuted[0].reason


def test_a_fixed_student_is_housed_whatever_their_merit_or_list():
    result = mp.solve(housing(fixing(["Di", "West"])))
    assert result.matching.to_dict() == {"Ana": "East", "Bo": "East", "Di": "West"}
    assert result.details == {"waiting": ["Cy"], "refugees": []}
    assert result.verdicts == {"quasi-stable": "verified"}
    assert "West is fixed by the rule 'agreed'." in result.explanation("Di")
    assert "Fixed by rules: 1." in result.explanation("West")
    for wrong in ({"Ana": "East"}, {"Di": "East"}):
        assert "the rule 'agreed'" in mp.verify(result.instance, wrong).refuted[0].reason
    unfair = mp.verify(result.instance, {"Ana": "East", "Cy": "East", "Di": "West"})
    assert unfair.verdicts == {"quasi-stable": "refuted"}


@pytest.mark.parametrize("solver", SOLVERS)
def test_fixing_is_holding_and_barring_is_excluding(solver):
    for seed in range(40):
        rng = random.Random(seed)
        body = samples.tiny(rng, frozenset(["ties", "pools", "reserve", "holders", "priorities"]))
        for each in body["students"].values():
            each["prefers"] = each["prefers"] or ["t0"]
        name = rng.choice(list(body["students"]))
        barring = "holds" not in body["students"][name] and solver == "doraa"
        place = rng.choice(list(body["dormitories"]))
        body["dormitories"][place]["excludes"] = [name] * barring
        with warnings.catch_warnings(action="ignore", category=mp.InputWarning):
            by_policy = mp.from_json({"problem": "dormitory", **body})
            del body["dormitories"][place]["excludes"]
            held = [
                [who, its.pop("holds")] for who, its in body["students"].items() if "holds" in its
            ]
            rules = [fixing(*held), {"rule": "barred", "pairs": [[name, place]] * barring}]
            by_rules = mp.from_json({"problem": "dormitory", **body, "rules": rules})
        one, other = (
            mp.solve(each, solver, seed=1, ties="tickets") for each in (by_policy, by_rules)
        )
        assert one.matching == other.matching
        assert one.details["waiting"] == other.details["waiting"]


@pytest.mark.parametrize(
    ("rules", "more", "cause"),
    [
        ([fixing(["Ana", "West"], ["Bo", "West"])], {}, "2 students would have a kept or fixed"),
        ([fixing(["Ana", "West"], ["Ana", "East"])], {}, "'Ana' is fixed in 'West', and also"),
        ([fixing(["Ana", "East"]), ELIGIBLE], {}, "rules out a pair of the rule 'agreed'"),
        ([fixing(["Ana", "East"])], {"east": {"excludes": ["Ana"]}}, "which excludes them"),
        ([ELIGIBLE], {"Ed": student(2, "law", holds="East")}, "against the rule 'faculties'"),
        ([fixing(["Ed", "West"])], {"Ed": student(2, "law", holds="East")}, "also has a bed"),
    ],
)
def test_pairs_that_cannot_all_be_made_are_named(rules, more, cause):
    with pytest.warns(mp.InputWarning, match=cause):
        instance = housing(*rules, **more)
    with pytest.raises(mp.InputError, match="no allocation keeps the rules on pairs"):
        mp.solve(instance)
    assert cause in mp.verify(instance, {}).refuted[0].reason


def test_a_limit_is_checked_and_explained_but_leaves_the_claim_undefined():
    instance = housing(APART)
    with pytest.raises(mp.InputError, match=r"quasi-stable .* defined only under .* to solve, rem"):
        mp.solve(instance)
    assert "'mixing'" in mp.verify(instance, {"Bo": "East", "Cy": "East"}).refuted[0].reason
    kept = mp.verify(instance, {"Bo": "East", "Cy": "West"})
    assert kept.feasible
    assert kept.verdicts == {"quasi-stable": "unproven"}
    assert "defined only under hard rules on pairs" in kept.certificate[0].reason
    assert "free bed, but the move would break the rule 'mixing'" in kept.explain("Cy")
    assert "free bed, and no rule stands in the way" in kept.explain("Ana")


def test_the_breaches_of_a_soft_rule_are_checked():
    stored = mp.verify(housing(APART | {"soft": True}), {"Bo": "East", "Cy": "East"})
    assert [len(rule.breaches) for rule in stored.rules] == [1]
    forged = stored.to_json() | {"details": {"breaches": []}}
    forged["solver"] = mp.solve(housing()).solver
    assert "details.breaches" in mp.verify(stored.instance, forged).refuted[0].reason


def test_feasibility_agrees_with_exhaustive_search_under_every_kind_of_rule():
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == "dormitory"]
    (doraa,) = [each for each in mp.solvers() if each.name == "doraa"]
    any_rule = attrs.evolve(doraa, rules=["pairs", "limits", "aims"])
    outcomes = []
    for seed in range(80):
        rng = random.Random(seed)
        body = _rule_samples.with_rules(
            samples.tiny(rng, frozenset(TRAITS)), any_rule, problem, rng
        )
        with warnings.catch_warnings(action="ignore", category=mp.InputWarning):
            instance = mp.from_json({"problem": "dormitory", **body})
            listed = [each.to_dict() for each in oracle.matchings(instance)]
            names, places = instance.roles.values()
            every = list(itertools.product([None, *places], repeat=len(names)))
            tried = [
                {name: place for name, place in zip(names, chosen, strict=True) if place}
                for chosen in rng.sample(every, min(10, len(every)))
            ]
            for given in tried + listed[:5]:
                result = mp.verify(instance, given, "feasible")
                assert result.feasible == (given in listed), body
                assert all(result.explain(name) for name in [*names, *places])
                outcomes.append(result.feasible)
    assert min(outcomes.count(True), outcomes.count(False)) > 100


def test_the_digest_covers_rules_and_only_the_attributes_that_they_use():
    plain, ruled = housing(), housing(ELIGIBLE)
    assert mp.digest(housing(Ana=student(9, "art"))) == mp.digest(plain) != mp.digest(ruled)
    assert mp.digest(housing(ELIGIBLE, Ana=student(9, "art"))) != mp.digest(ruled)
    assert mp.digest(mp.from_json(mp.to_json(ruled))) == mp.digest(ruled)
    assert mp.digest(plain.with_rules([ELIGIBLE])) == mp.digest(ruled)
    assert mp.digest(ruled.with_rules([])) == mp.digest(plain)


def test_a_plan_takes_attributes_from_columns(cli):
    Path("students.csv").write_text(
        "Name,Merit,Credit,Faculty,Choice 1,Choice 2\n"
        "Ana,9,9,law,East,West\nBo,8,8,art,East,West\nCy,7,7,Art,East,West\nDi,1,1,law,East,\n"
    )
    Path("halls.csv").write_text("Hall,Beds,Open to\nEast,2,art\nWest,1,\n")
    cli("init", "students=students.csv", "dormitories=halls.csv")
    plan = Path("allocation.toml")
    suggested = '# rule = "eligible"\n# left = "faculty"\n# right = "open_to"\n'
    assert suggested in plan.read_text()
    plan.write_text(plan.read_text() + "[[rules]]\n" + suggested.replace("# ", ""))
    result = mp.read_plan(plan).solve()
    assert result.matching.to_dict() == {"Ana": "West", "Bo": "East", "Cy": "East"}
