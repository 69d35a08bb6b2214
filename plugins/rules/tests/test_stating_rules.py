"""How rules are written, refused, fingerprinted and explained."""

import copy
import json
from typing import TypedDict

import pytest

import matchproof as mp

BODY = {
    "problem": "one-sided",
    "left": {
        "Ana": {"prefers": ["P1", "P2", "P3"], "attributes": {"course": "CS", "email": "a@x"}},
        "Bo": {"prefers": ["P1", "P2"], "attributes": {"course": "Art", "team": 7}},
        "Cy": {"prefers": ["P2", "P3"], "attributes": {"course": "CS", "team": "7"}},
    },
    "right": {
        "P1": {"attributes": {"supervisor": "Khan", "load": 1, "open_to": ["CS"]}},
        "P2": {"capacity": 2, "attributes": {"supervisor": "Khan", "load": 1}},
        "P3": {"attributes": {"supervisor": "Li", "load": 2}},
    },
}
ELIGIBLE = {"rule": "eligible", "left": "course", "right": "open_to"}
LOADS = {"rule": "limit", "name": "loads", "per": ["right.supervisor"], "most": "right.load"}


def market(*rules, **changes):
    body = copy.deepcopy(BODY) | {"rules": list(rules)}
    for name, attributes in changes.items():
        (body["left"] | body["right"])[name]["attributes"] |= attributes
    return mp.from_json(body)


def test_a_rules_name_is_a_trait():
    assert market(ELIGIBLE, LOADS | {"soft": True}).traits == {
        "capacities",
        "eligible",
        "limit",
        "soft",
    }


def test_the_digest_covers_the_rules_and_just_the_attributes_that_they_use():
    bare = mp.OneSided(
        {k: v["prefers"] for k, v in BODY["left"].items()}, ["P1", "P2", "P3"], {"P2": 2}
    )
    assert mp.digest(market()) == mp.digest(bare)
    ruled = mp.digest(market(LOADS))
    assert mp.digest(market(LOADS, Ana={"email": "b@x"}, P1={"load": "1"})) == ruled
    others = [market(), market(LOADS, P3={"load": 1}), market(LOADS | {"soft": True})]
    others.append(market(LOADS | {"most": 1}))
    assert len({ruled, *map(mp.digest, others)}) == 5


def test_arrays_take_attributes_and_rules():
    students = mp.Agents.from_ranks([[1, 2], [1, 2]]).with_attributes({"course": ["CS", "Art"]})
    places = mp.Agents.without_lists(2).with_attributes({"open_to": ["CS", None]})
    assert mp.OneSided(students, places, rules=[ELIGIBLE]).left.preferences()["1"] == ["1"]


@pytest.mark.parametrize(
    ("rule", "changes", "message"),
    [
        ({"rule": "limt"}, {}, "rule 1: no rule named 'limt' is installed. Did you mean 'limit'?"),
        ({"by": "team"}, {}, 'rule 1 must be an object with the key "rule"'),
        ({"rule": "apart", "bye": "team"}, {}, "has an unknown key 'bye'. Did you mean 'by'?"),
        ({"rule": "apart", "by": "teem"}, {}, "has the attribute 'teem'. Did you mean 'team'?"),
        ({"rule": "fixed", "pairs": [["Ana", "P9"]]}, {}, r"rule 1 \(fixed\): 'P9' is not a known"),
        ({"rule": "barred", "pairs": [["Anna", "P1"]]}, {}, "Did you mean 'Ana'?"),
        ({"rule": "limit", "per": ["supervisor"], "most": 1}, {}, "Write left.supervisor or right"),
        ({"rule": "limit", "per": ["right.name"]}, {}, 'neither "least" nor "most"'),
        ({"rule": "limit", "least": 3, "most": 2}, {}, "least of 3 is above its most of 2"),
        ({"rule": "limit", "most": -1}, {}, "a count cannot be -1"),
        ({"rule": "limit", "most": 1e300}, {}, "too large"),
        ({"rule": "even", "soft": True}, {}, "cannot be soft"),
        (LOADS, {"P2": {"load": 5}}, "'P1' and 'P2' are counted together, but have 1 and 5"),
        (LOADS, {"P2": {"load": "many"}}, "the load of 'P2' is 'many'. Write one number"),
        (LOADS, {"P2": {"load": True}}, "attributes.load must be text, a number or a list"),
        (LOADS, {"P2": {"name": "x"}}, "cannot have the key 'name'"),
        ({"rule": "total", "of": ["left.s"]}, {"Bo": {"s": {"P7": 1}}}, "'P7' is not a known name"),
    ],
)
def test_a_faulty_rule_is_refused_with_its_place_and_a_remedy(rule, changes, message):
    with pytest.raises(mp.InputError, match=message):
        market(rule, **changes)


@pytest.mark.parametrize(
    ("rule", "changes"),
    [
        ({"rule": "limit", "left": {"course": "Cs"}, "most": 1}, {}),
        (ELIGIBLE, {"P1": {"open_to": "Cs"}}),
    ],
)
def test_a_value_that_nobody_has_is_a_warning(rule, changes):
    with pytest.warns(mp.InputWarning, match="'Cs'.*Did you mean 'CS'"):
        market(rule, **changes)


def test_a_breach_names_its_rule():
    struck = mp.verify(market(ELIGIBLE), {"Bo": "P1"}).refuted[0].reason
    assert struck.endswith("against rule 1 (eligible). It takes course CS, and Bo has Art.")
    over = mp.verify(market(LOADS), {"Ana": "P1", "Bo": "P2"}).refuted[0].reason
    assert over == "It breaks the rule 'loads': supervisor Khan has 2, above its most of 1."


def test_verify_lists_each_breach_of_a_soft_rule(cli):
    mp.write(market(LOADS | {"soft": True}), "in.json")
    with open("pairs.json", "w") as file:
        json.dump({"Ana": "P1", "Bo": "P2", "Cy": "P2"}, file)
    ran = cli("verify", "in.json", "--result", "pairs.json")
    assert "Every rule of the instance is kept" not in ran.out
    assert "Broken: the rule 'loads': supervisor Khan has 3, above its most of 1." in ran.out


def test_a_false_list_of_breaches_is_refuted():
    soft = market(LOADS | {"soft": True})
    stored = mp.verify(soft, {"Ana": "P1", "Bo": "P2"}).to_json()
    assert mp.verify(soft, stored | {"details": {"breaches": []}}).verdicts["details"] == "refuted"


def test_other_choices_keep_their_stated_ranks():
    assert mp.verify(market(ELIGIBLE), {"Bo": "P2"}).explanation("Bo") == [
        "Bo is matched to P2 (choice 2).",
        "Choice 1, P1: ruled out by rule 1 (eligible). It takes course CS, and Bo has Art.",
    ]


def test_an_explanation_names_the_rule_in_the_way_or_the_cost_to_others():
    _, full, free = mp.verify(market(LOADS), {"Bo": "P1", "Ana": "P3"}).explanation("Ana")
    assert full.endswith("Making room by one move would leave someone without their choice 1.")
    assert free == (
        "Choice 2, P2: has a free place, but that would break the rule 'loads': supervisor Khan "
        "would have 2, above its most of 1."
    )
    _, full, _ = mp.verify(
        market(LOADS, P1={"load": 2}, P2={"load": 2}), {"Bo": "P1", "Ana": "P3"}
    ).explanation("Ana")
    assert full.endswith("would take someone from their choice 1 to their choice 2.")
    assert "Bo" not in full


def test_a_claim_that_knows_no_rule_is_unproven(scratch_registry):
    always = {"check": lambda *_: mp.verified(), "oracle": lambda *_: True}
    mp.register(mp.Claim(name="old", problem="one-sided", summary="", **always))
    assert mp.verify(market(), [], "old").verdicts == {"old": "verified"}
    (finding,) = mp.verify(market(ELIGIBLE), [], "old").certificate
    assert (finding.verdict, "the rule eligible" in finding.reason) == ("unproven", True)


class NoKeys(TypedDict):
    pass


def own_rule(**hooks):
    mp.register(mp.Rule(name="own", summary="", keys=NoKeys, example={}, says=str, **hooks))
    return market({"rule": "own"})


def test_a_rule_with_a_check_of_its_own_is_kept_and_reaches_no_general_solver(scratch_registry):
    odd = own_rule(check=lambda keys, pairs, matched: ["it is odd"] * int(matched.sum() % 2))
    assert mp.verify(odd, {"Ana": "P1", "Bo": "P2"}).feasible
    assert not mp.verify(odd, {"Ana": "P1"}).feasible
    assert mp.solvers(odd) == []


def test_a_rule_sees_only_the_attributes_that_it_declares(scratch_registry):
    with pytest.raises(mp.InputError, match="has the attribute 'course'"):
        own_rule(strikes=lambda keys, pairs: pairs.left.texts("course"))


def test_a_rule_that_crashes_is_named(scratch_registry):
    with pytest.raises(mp.PluginError, match="the rule own, in plugin in-process"):
        own_rule(limits=lambda keys, pairs: 1 / 0)


@pytest.mark.parametrize("rule", mp.installed(mp.Rule), ids=lambda rule: rule.name)
def test_each_rule_is_listed_and_described(cli, rule):
    assert rule.name in cli("rules").out
    assert f'rule = "{rule.name}"' in cli("rules", rule.name).out
    assert json.loads(cli("rules", rule.name, "--json").out)["example"]["rule"] == rule.name


def test_groups_on_two_sides_are_a_limit():
    halls = {"North": ["Ana", "Bo"], "East": ["Bo", "Ana"], "West": ["Bo"]}
    students = {"Ana": ["North", "East"], "Bo": ["East", "North", "West"]}
    groups = {"old": {"members": ["North", "East"], "capacity": 1}}
    grouped = mp.from_json(
        {"problem": "two-sided", "left": students, "right": halls, "groups": groups}
    )
    assert "group old has 2" in mp.verify(grouped, {"Ana": "North", "Bo": "East"}).refuted[0].reason
    assert mp.verify(grouped, {"Ana": "North", "Bo": "West"}).verdicts == {"stable": "verified"}
    assert mp.from_json(mp.to_json(grouped)) == grouped


def test_forbidden_pairs_on_one_side_are_barred():
    barred = mp.from_json(BODY | {"forbidden": [["Bo", "P1"]]})
    assert barred == market({"rule": "barred", "pairs": [["Bo", "P1"]]})
