"""Rules that cannot all be kept: the conflict, its proof, its remedy, and their checker."""

import copy
import importlib.util
import itertools
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import matchproof as mp
from matchproof.problems import Limit
from matchproof_exact import conflict_claims, conflicts

spec = importlib.util.spec_from_file_location(
    "samples", Path(__file__).with_name("test_two_sided_samples.py")
)
samples = importlib.util.module_from_spec(spec)
spec.loader.exec_module(samples)
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


@pytest.fixture
def odd_rule(scratch_registry):
    mp.register(samples.ODD)


CLAIM = "rules-conflict"
MATHS = {"rule": "limit", "per": ["right.name"], "left": {"course": "maths"}, "least": 1}
ELIGIBLE = {"rule": "eligible", "name": "years", "left": "year", "right": "open_to"}


def student(*listed, minimum=0, **attributes):
    return {"prefers": list(listed), "minimum": minimum, "attributes": attributes}


def no_mathematician():
    left = {
        "Ana": student("P1", course="maths", year=2),
        "Bo": student("P1", "P2", course="cs", year=3),
        "Cy": student("P2", course="maths", year=3),
    }
    right = {"P1": {"capacity": 2, "attributes": {"open_to": ["3"]}}, "P2": {}}
    return mp.OneSided(left, right, rules=[{"rule": "apart", "by": "course"}, MATHS, ELIGIBLE])


def two_languages():
    left = {name: student("A", minimum=1, speaks=name) for name in ("en", "fr")}
    return mp.OneSided(left, {"A": {"capacity": 2}}, rules=[{"rule": "alike", "by": "speaks"}])


def witness_of(result):
    return copy.deepcopy(result.certificate[0].witness)


def verdict(market, witness):
    shaped = mp.expect(witness, conflict_claims.Witness, "witness")
    try:
        return conflict_claims.check(market, None, shaped).verdict
    except mp.InputError:
        return "refuted"


def infeasible(seeds):
    for seed in seeds:
        market = samples.market(seed, one_sided=seed % 2, needy=0.4)
        if not samples.matchings(market):
            yield seed, market


def size_of_change(row):
    count = Fraction(row["count"])
    below = Fraction(row.get("least", count)) - count
    return max(below, 0) + max(count - Fraction(row.get("most", count)), 0)


@pytest.mark.usefixtures("odd_rule")
def test_every_conflict_is_proved_minimal_and_mended():
    steps = Counter()
    for seed, market in infeasible(range(150)):
        result = mp.solve(market, "exact")
        assert result.verdicts == {CLAIM: "verified"}, seed
        assert result.details["conflict_is_minimal"], seed
        assert result.unchecked == ("remedy_is_least",), seed
        assert "The least change" in " ".join(result.remarks)
        steps.update(step["by"] for step in witness_of(result)["proof"])
    assert steps.keys() >= {"sum", "pair", "none"}


def test_a_proof_splits_on_whole_kinds():
    left = {f"s{at}": student("A", speaks=at % 2) for at in range(40)}
    right = {"A": {"capacity": 40, "minimum": 21}}
    result = mp.solve(mp.OneSided(left, right, rules=[{"rule": "alike", "by": "speaks"}]))
    assert result.verdicts == {CLAIM: "verified"}
    assert [step["by"] for step in witness_of(result)["proof"]] == [
        *("kind", "sum"),
        *("kind", "sum"),
        "kinds",
    ]


@pytest.mark.usefixtures("odd_rule")
def test_no_smaller_change_would_mend_it():
    for seed, market in itertools.islice(infeasible(range(250)), 25):
        numbers, limits = conflict_claims._with_struck_pairs(market)
        sets = np.array(list(itertools.product([0, 1], repeat=len(numbers))), np.int64)
        sizes = np.zeros(len(sets))
        for key, limit in limits.items():
            counts = sets[:, list(limit.weights)] @ np.array(list(limit.weights.values()), np.int64)
            if limit.kinds is not None:
                counts = np.zeros(len(sets), np.int64)
                for kind in set(limit.kinds.values()):
                    counts += sets[:, [p for p in limit.kinds if limit.kinds[p] == kind]].any(
                        axis=1
                    )
            outside = (limit.least - counts).clip(0) + (counts - limit.most).clip(0)
            outside[(counts == 0) & limit.or_none] = 0
            sizes += outside / limit.scale * (1000 if key[:2] == ("capacity", "left") else 1)
        remedy = mp.solve(market, "exact").details["remedy"]
        assert sum(map(size_of_change, remedy)) == sizes.min(), seed


@pytest.mark.usefixtures("odd_rule")
def test_no_proof_passes_for_a_market_that_has_a_matching():
    tried = 0
    for seed, market in infeasible(range(70)):
        witness = witness_of(mp.solve(market, "exact")) | {"without": {}, "mended": None}
        rng = random.Random(seed)
        for _ in range(10):
            data = mp.to_json(market)
            agents = data[rng.choice(["left", "right"])]
            name = rng.choice(list(agents))
            if isinstance(agents[name], dict):
                agents[name] |= rng.choice([{"capacity": 3}, {"minimum": 0}])
            for rule in data["rules"]:
                if rule["rule"] == "odd" and rng.random() < 0.5:
                    rule["draw"] += 1
            nearby = mp.from_json(data)
            if samples.matchings(nearby):
                assert verdict(nearby, witness) == "refuted", seed
                tried += 1
    assert tried > 10


def test_it_names_the_rules_at_fault_and_no_other():
    result = mp.solve(no_mathematician())
    assert result.status == "none-exists"
    assert result.details["conflict"] == ["rule 2", "rule 3"]
    assert result.remarks[:3] == [
        "These cannot all be kept, though without any one of them the rest can:",
        "- Rule 2 (limit): Each place has at least 1 with course maths. At fault: P1 needs 1.",
        "- The rule 'years': A place takes only those whose year is in its open_to. "
        "At fault: Ana may not take P1.",
    ]


@pytest.mark.parametrize(
    ("left", "right", "rules", "remedy"),
    [
        (
            {"Ana": student("P", minimum=1), "Bo": student("P", minimum=1)},
            {"P": {}},
            [],
            "give P one more place",
        ),
        (
            {"Ana": student("P", minimum=1)},
            {"P": {"minimum": 1}},
            [{"rule": "barred", "pairs": [["Ana", "P"]]}],
            "let Ana take P, despite rule 1 (barred)",
        ),
        (
            {"Ana": student("P", course="maths")},
            {"P": {}, "Q": {}},
            [MATHS],
            "lower the least for Q to 0, in rule 1 (limit)",
        ),
        (
            {"Ana": student("P", minimum=1, size=2.5)},
            {"P": {}},
            [{"rule": "limit", "per": ["right.name"], "weight": "left.size", "most": 2}],
            "raise the most for P to 2.5, in rule 1 (limit)",
        ),
        (
            {"Ana": student("P"), "Bo": student("P", minimum=1)},
            {"P": {"capacity": 2}},
            [
                {"rule": "fixed", "pairs": [["Bo", "P"], ["Ana", "P"]]},
                {"rule": "limit", "per": ["right.name"], "most": 1},
                {"rule": "limit", "most": 1},
            ],
            "no longer require Ana to take P, in rule 1 (fixed)",
        ),
    ],
)
def test_the_remedy_is_in_plain_words(left, right, rules, remedy):
    result = mp.solve(mp.OneSided(left, right, rules=rules), "exact")
    assert f"The least change that would mend it: {remedy}." in result.remarks


def test_the_answer_is_the_same_for_any_seed():
    assert len({str(witness_of(mp.solve(no_mathematician(), seed=seed))) for seed in range(5)}) == 1


@pytest.mark.parametrize(
    "forge",
    [
        lambda witness: witness["members"].pop(),
        lambda witness: witness["members"].append("groups"),
        lambda witness: witness["limits"].pop(),
        lambda witness: witness["proof"][0]["multipliers"].pop(),
        lambda witness: witness["proof"].append(witness["proof"][0]),
        lambda witness: witness["proof"].insert(0, {"by": "pair", "pair": ["Bo", "P1"]}),
        lambda witness: witness["without"]["rule 3"].clear(),
        lambda witness: witness["without"]["rule 2"].append(["Ana", "P1"]),
        lambda witness: witness["mended"].append(["Cy", "P1"]),
    ],
)
def test_a_forged_witness_is_refuted(forge):
    market = no_mathematician()
    witness = witness_of(mp.solve(market))
    assert verdict(market, witness) == "verified"
    forge(witness)
    assert verdict(market, witness) == "refuted"


@pytest.mark.parametrize(
    "forged",
    [{"remedy": []}, {"conflict": ["rule 1"]}, {"limits_at_fault": []}, {"conflict_is_minimal": 0}],
)
def test_forged_details_are_refuted(forged):
    market = no_mathematician()
    stored = mp.solve(market).to_json()
    stored["details"] |= forged
    assert mp.verify(market, stored).verdicts["details"] == "refuted"


def test_bounds_that_depend_on_the_struck_pairs_prove_nothing(scratch_registry):
    def everyone(keys, candidates):
        yield Limit("all", range(len(candidates)), least=len(candidates))

    says = "Every candidate pair is matched."
    mp.register(
        mp.Rule(name="all", summary=says, keys=samples.Keys, example={}, says=str, limits=everyone)
    )
    rules = [{"rule": "all", "draw": 0}, {"rule": "barred", "pairs": [["Bo", "A"]]}]
    market = mp.OneSided({"Ana": ["A"], "Bo": ["A"]}, ["A"], rules=rules)
    assert samples.matchings(market)
    witness = conflicts.answer(market, mp.Run()).claims[CLAIM]
    assert witness["proof"]
    assert verdict(market, witness) == "unproven"


def test_without_a_short_proof_all_is_marked_unchecked(monkeypatch):
    assert mp.solve(two_languages()).verdicts == {CLAIM: "verified"}
    monkeypatch.setattr(conflicts, "_MOST_STEPS", 1)
    result = mp.solve(two_languages())
    assert result.verdicts == {CLAIM: "unproven"}
    assert set(result.unchecked) == set(result.details)
    assert result.remarks[0].endswith("(not checked):")
    assert result.remarks[-1] == "That remedy is not checked."


def test_with_no_time_left_it_claims_nothing_that_it_has_not_found():
    answer = conflicts.answer(no_mathematician(), mp.Run(time_limit=1e-9))
    assert verdict(no_mathematician(), answer.claims[CLAIM]) == "unproven"
    assert not answer.details["conflict_is_minimal"]
    assert "remedy" not in answer.details


def test_one_small_fault_is_found_in_a_cohort():
    rng = random.Random(0)
    places = [f"p{at}" for at in range(10)]
    left = {f"s{at}": student(*rng.sample(places, 3), minimum=1) for at in range(150)}
    left["Ana"] = student("Rare", minimum=1)
    quorum = {"rule": "limit", "per": ["right.name"], "least": 3, "or_none": True}
    result = mp.solve(mp.OneSided(left, [*places, "Rare"], 30, rules=[quorum]))
    assert result.verdicts == {CLAIM: "verified"}
    assert [row["of"] for row in result.details["limits_at_fault"]] == ["Ana", "Rare"]
