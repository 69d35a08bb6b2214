import copy
import itertools
import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_reviewers import ruling, striking

BODY = {
    "problem": "reviewers",
    "reviewers": {
        "Ada": {"bids": {"S1": 2, "S2": 1}, "attributes": {"home": "Leeds", "grade": "senior"}},
        "Bo": {"bids": {"S1": 2, "S2": 1}, "attributes": {"home": "York", "grade": "senior"}},
        "Cy": {"bids": {"S1": 1, "S2": 2}, "attributes": {"home": "York"}},
        "Di": {"bids": {"S2": 2}, "attributes": {"home": "Bath"}},
    },
    "papers": {"S1": {"attributes": {"home": ["Leeds", "Ely"]}}, "S2": {}},
}
HOME = {"rule": "conflict", "name": "colleagues", "left": "home", "right": "home"}
SENIOR = {
    "rule": "limit",
    "name": "seniors",
    "per": ["right.name"],
    "left": {"grade": "senior"},
    "least": 1,
}
APART = {"rule": "apart", "by": "home"}
BEST = [("Ada", "S1"), ("Bo", "S1"), ("Cy", "S2"), ("Di", "S2")]


def conference(*rules, **changes):
    return mp.from_json(BODY | changes | {"rules": list(rules)})


def fixed(reviewer, paper):
    return {"rule": "fixed", "name": "agreed", "pairs": [[reviewer, paper]]}


@pytest.mark.parametrize("objective", ["greedy", "total", "fair-reviewers", "fair-papers"])
def test_rules_on_pairs_equal_conflicts_and_forced_pairs(objective):
    by_hand = copy.deepcopy(BODY)
    by_hand["reviewers"]["Ada"]["conflicts"] = ["S1"]
    by_hand["reviewers"]["Di"]["forced"] = ["S1"]
    options = {"reviews": 2, "objective": objective, "seed": 1}
    expected = mp.solve(mp.from_json(by_hand), **options)
    result = mp.solve(conference(HOME, fixed("Di", "S1")), **options)
    assert result.solver["name"] == "reviewers"
    assert result.matching.groups() == expected.matching.groups()
    assert (result.verdicts, result.details) == (expected.verdicts, expected.details)
    assert "Ruled out by the rule 'colleagues': S1" in result.explain("Ada")
    assert "Fixed by the rule 'agreed': Di" in result.explain("S1")


@pytest.mark.parametrize("rule", [HOME, SENIOR, fixed("Di", "S1")], ids=lambda rule: rule["name"])
def test_an_assignment_that_breaks_a_rule_is_refuted_by_its_name(rule):
    assert mp.verify(conference(), BEST).feasible
    assert f"the rule '{rule['name']}'" in mp.verify(conference(rule), BEST).refuted[0].reason


def test_a_fixed_pair_needs_no_bid_but_yields_to_a_conflict():
    result = mp.solve(conference(fixed("Di", "S1"), unbid=None), reviews=2)
    assert ("Di", "S1") in result.matching.groups()
    assert result.verdicts == {"optimal-bids": "verified"}
    declared = copy.deepcopy(BODY["reviewers"])
    declared["Ada"]["conflicts"] = ["S1"]
    both = [
        conference(HOME, fixed("Ada", "S1")),
        conference(fixed("Ada", "S1"), reviewers=declared),
    ]
    for instance in both:
        result = mp.solve(instance, reviews=2, objective="fair-papers")
        assert result.verdicts == {"rules-conflict": "verified"}
        assert "'agreed'" in " ".join(result.remarks)


@pytest.mark.parametrize(
    ("rules", "claim"), [([SENIOR], "optimal-profile"), ([SENIOR, APART], "best-under-rules")]
)
def test_limits_are_solved_and_a_worse_assignment_is_not_verified(rules, claim):
    instance = conference(*rules)
    result = mp.solve(instance, reviews=2, seed=1)
    assert result.verdicts == {"best-under-rules": "verified"}
    witness = result.certificate[0].witness
    assert witness["claim"] == claim
    assert result.details["top_bids"] == 2
    assert result.details["total_interest"] == 6
    assert ("Cy", "S1") in result.matching.groups()
    worse = [("Ada", "S2"), ("Cy", "S2"), ("Bo", "S1"), ("Di", "S1")]
    assert mp.verify(instance, worse, {"best-under-rules": witness}).verdicts == {
        "best-under-rules": "refuted"
    }
    assert mp.verify(instance, result.matching, "optimal-bids").verdicts == {
        "optimal-bids": "unproven"
    }


def test_an_explanation_names_the_limit_that_kept_a_keener_reviewer_out():
    pairs = [("Ada", "S1"), ("Cy", "S1"), ("Bo", "S2"), ("Di", "S2")]
    told = mp.verify(conference(SENIOR), pairs).explain("Cy")
    assert "Taking the place of Bo, who is less keen, would break the rule 'seniors'" in told


def test_the_fair_objectives_refuse_a_limit_by_name():
    with pytest.raises(mp.InputError, match=r"cannot take the rule 'seniors'\. Use -o objective"):
        mp.solve(conference(HOME, SENIOR), objective="fair-reviewers")


def test_a_conflict_of_rules_holds_only_for_its_own_instance_and_reviews():
    result = mp.solve(conference(SENIOR | {"least": 2}), reviews=2)
    assert result.verdicts == {"rules-conflict": "verified"}
    witness = result.certificate[0].witness
    for instance, forged in [
        (conference(SENIOR), witness),
        (result.instance, witness | {"reviews": 4}),
    ]:
        assert mp.verify(instance, None, {"rules-conflict": forged}).refuted


def test_breaches_of_a_soft_rule_are_listed_and_checked():
    instance = conference(SENIOR | {"least": 2, "soft": True})
    stored = mp.solve(instance, reviews=2, seed=1).to_json()
    assert sum(int(breach["by"]) for breach in stored["details"]["breaches"]) == 2
    stored["details"]["breaches"] = []
    assert mp.verify(instance, stored).verdicts["details"] == "refuted"


@pytest.mark.parametrize("seed", range(12))
def test_the_total_under_limits_is_that_of_a_search_by_hand(seed):
    rng = random.Random(seed)
    papers = ["S1", "S2", "S3"]
    body = copy.deepcopy(BODY)
    for entry in body["reviewers"].values():
        entry["bids"] = {paper: rng.choice([-1, 0.5, 3]) for paper in rng.sample(papers, 2)}
    body |= {"papers": papers, "unbid": 1, "rules": [SENIOR, APART]}

    def total(panels):
        pairs = [(name, paper) for paper, own in zip(papers, panels, strict=True) for name in own]
        return sum(body["reviewers"][name]["bids"].get(paper, 1) for name, paper in pairs)

    def has_even_loads(panels):
        loads = Counter(itertools.chain(*panels))
        return all(1 <= loads[name] <= 2 for name in body["reviewers"])

    allowed = [("Ada", "Bo"), ("Ada", "Cy"), ("Ada", "Di"), ("Bo", "Di")]
    best = max(map(total, filter(has_even_loads, itertools.product(allowed, repeat=3))))
    result = mp.solve(mp.from_json(body), reviews=2, objective="total", seed=seed)
    assert float(result.details["total_interest"]) == best
    assert not result.refuted


@pytest.mark.parametrize("seed", range(10))
def test_striking_by_kinds_strikes_what_each_pair_alone_would(seed, monkeypatch):
    monkeypatch.setattr(striking, "_BLOCK", 7)
    rng = random.Random(seed)
    homes = {f"r{at}": rng.choice("abc") for at in range(8)}
    towns = {f"P{at}": rng.sample("abcd", 2) for at in range(6)}
    authors = {paper: rng.choice(list(homes)) for paper in towns}
    barred = [rng.choice(list(homes)), rng.choice(list(towns))]
    instance = conference(
        HOME,
        {"rule": "conflict", "left": "name", "right": "author"},
        {"rule": "barred", "pairs": [barred]},
        reviewers={name: {"attributes": {"home": home}} for name, home in homes.items()},
        papers={
            paper: {"attributes": {"home": own, "author": authors[paper]}}
            for paper, own in towns.items()
        },
    )
    assert instance.named(instance.struck) == [
        (name, paper)
        for name, paper in itertools.product(homes, towns)
        if homes[name] in towns[paper] or name == authors[paper] or [name, paper] == barred
    ]


@pytest.mark.parametrize(
    ("module", "limit", "rule"),
    [
        (ruling, "MOST_COUNTED", SENIOR),
        (striking, "MOST_TRIED", HOME),
        (striking, "MOST_STRUCK", HOME),
    ],
)
def test_too_many_pairs_are_refused_with_a_way_out(module, limit, rule, monkeypatch):
    monkeypatch.setattr(module, limit, 0)
    with pytest.raises(mp.InputError, match="unbid=conflict"):
        conference(rule)


def test_the_digest_covers_rules_and_only_the_attributes_in_use():
    bare = {name: {"bids": entry["bids"]} for name, entry in BODY["reviewers"].items()}
    assert mp.digest(conference()) == mp.digest(conference(reviewers=bare, papers=["S1", "S2"]))
    assert mp.digest(conference(HOME).with_rules([])) == mp.digest(conference())
    moved = copy.deepcopy(BODY["reviewers"])
    moved["Di"]["attributes"]["home"] = "Hull"
    assert mp.digest(conference(SENIOR, reviewers=moved)) == mp.digest(conference(SENIOR))
    assert mp.digest(conference(HOME, reviewers=moved)) != mp.digest(conference(HOME))
    assert mp.to_json(conference(HOME)) == BODY | {"format": 1, "unbid": 0, "rules": [HOME]}


def test_a_plan_takes_attributes_from_the_tables_of_reviewers_and_papers(tmp_path):
    tables = {
        "bids": "reviewer,paper,bid\nAda,S1,yes\nBo,S2,yes\n",
        "reviewers": "Reviewer,Institution\nbo,York\nAda,Leeds\n",
        "papers": "Paper,Institution\nS1,Ely; leeds\nS2,\n",
    }
    for role, table in tables.items():
        (tmp_path / f"{role}.csv").write_text(table)

    def plan(roles):
        inputs = "".join(f'{role} = "{role}.csv"\n' for role in roles)
        rule = '[[rules]]\nrule = "conflict"\nleft = "institution"\nright = "institution"\n'
        (tmp_path / "plan.toml").write_text(f"[options]\nreviews = 1\n[inputs]\n{inputs}{rule}")
        return mp.read_plan(tmp_path / "plan.toml")

    assert plan(tables).solve().matching.groups() == [("Ada", "S2"), ("Bo", "S1")]
    with pytest.raises(mp.InputError, match=r"right\.institution.*no table of papers"):
        plan(["bids", "reviewers"]).read()
