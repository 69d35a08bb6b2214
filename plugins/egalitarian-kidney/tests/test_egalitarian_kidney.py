import copy
import itertools
import random
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest

import matchproof as mp
import matchproof_egalitarian_kidney
from matchproof_egalitarian_kidney import claims, lottery, oracle, outcomes, slicing, solver

EXAMPLE = mp.read(Path(matchproof_egalitarian_kidney.__file__).parent / "examples" / "pool.json")


def pool_of(alone=(), **suits):
    donors = {
        name: {"for": None if name in alone else name, "suits": list(row)}
        for name, row in suits.items()
    }
    recipients = [name for name in suits if name not in alone]
    return mp.from_json({"problem": "kidney-exchange", "recipients": recipients, "donors": donors})


def solved(pool, seed=1):
    result = mp.solve(pool, "egalitarian-kidney", seed=seed)
    assert result.verdicts["egalitarian"] == "verified"
    assert result.verdicts.get("lottery", "verified") == "verified"
    assert not result.refuted
    return result


def tiny(seed):
    rng = random.Random(seed)
    traits = frozenset(rng.sample(["non-directed", "several-donors"], rng.randint(0, 2)))
    return mp.from_json({"problem": "kidney-exchange", **oracle.sample(rng, traits)})


def differences(pool, weighted):
    found = Counter()
    for chance, steps in weighted:
        for giver, recipient in steps:
            found[recipient] += chance
            found[giver] -= chance
    return {name: found[name] for name in pool.recipients}


def differences_in(result):
    weighted = ((chance, matching.steps()) for chance, matching in outcomes(result))
    return differences(result.instance, weighted)


def lorenz(values):
    return list(itertools.accumulate(sorted(values.values())))


def test_the_example():
    result = solved(EXAMPLE)
    assert result.details["levels"] == {"-2/3": 3, "0": 2, "2/3": 3}
    assert result.details["chances"]["Bo"] == {"receives": "1/3", "gives": "1"}
    assert result.details["chances"]["Hal"] == {"receives": "1", "gives": "1/3"}
    assert [each["chance"] for each in result.details["lottery"]] == ["1/3"] * 3


def test_the_differences_are_those_of_the_papers_recursion():
    seen = set()
    for seed in range(250):
        pool = tiny(seed)
        assert differences_in(solved(pool, seed)) == oracle.differences(pool)
        seen.update(oracle.differences(pool).values())
    assert {-1, Fraction(-1, 2), Fraction(-1, 3), 0, Fraction(1, 3), Fraction(2, 3), 1} <= seen


def test_the_recursion_lorenz_dominates_other_efficient_lotteries():
    for seed in range(150):
        pool, rng = tiny(seed), random.Random(seed)
        best, largest = lorenz(oracle.differences(pool)), oracle.largest_matchings(pool)
        for size in (1, 2, 3, 6):
            mixed = rng.choices(sorted(map(sorted, largest)), k=size)
            rival = lorenz(differences(pool, [(Fraction(1, size), each) for each in mixed]))
            assert all(ours >= theirs for ours, theirs in zip(best, rival, strict=True))


@pytest.mark.parametrize("seed", range(6))
def test_the_listed_lottery_is_feasible_efficient_and_holds_the_draw(seed):
    rates = {"pra": [0.5, 0.97], "pra_shares": [1, 2]}
    pool = mp.generate("kidney-exchange", pairs=60, non_directed=seed, seed=seed, **rates)
    result = solved(pool, seed)
    listed = [
        (Fraction(each["chance"]), mp.verify(pool, each["matching"]))
        for each in result.details["lottery"]
    ]
    assert len(listed) > 1
    assert sum(chance for chance, _ in listed) == 1
    assert all(each.feasible for _, each in listed)
    assert {len(each.matching.steps()) for _, each in listed} == {result.details["transplants"]}
    assert result.matching in [each.matching for _, each in listed]
    found = differences(pool, [(chance, each.matching.steps()) for chance, each in listed])
    assert Counter(map(str, found.values())) == result.details["levels"]
    assert found == differences_in(solved(pool, seed + 1))


def test_non_directed_donors_give_before_paired_ones():
    result = solved(pool_of("yz", a="c", b="d", c="", d="", y="c", z="c"))
    assert differences_in(result) == {"a": 0, "b": -1, "c": 1, "d": 1}


def test_the_draw_follows_the_chances():
    served = Counter(
        name for seed in range(300) for name in solved(EXAMPLE, seed).details["donors"]
    )
    assert served["Dee"] == 300
    assert all(75 < served[name] < 125 for name in ("Ada", "Bo", "Cy"))


def test_no_name_is_favoured_where_the_differences_leave_a_choice():
    pool = pool_of(a="c", b="c", c="ab")
    served = Counter(name for seed in range(100) for name in solved(pool, seed).details["donors"])
    assert 35 < served["a"] == 100 - served["b"] < 65


def test_the_order_of_a_file_does_not_change_the_draw():
    body = mp.to_json(EXAMPLE)
    body["recipients"] = list(body["recipients"])[::-1]
    body["donors"] = dict(reversed(body["donors"].items()))
    for seed in range(5):
        assert solved(mp.from_json(body), seed).to_json() == solved(EXAMPLE, seed).to_json()


def test_a_point_is_drawn_from_more_than_64_bits():
    points = [solver._point(3**60, mp.Run(seed)) for seed in range(200)]
    assert all(0 <= each < 1 and 3**60 % each.denominator == 0 for each in points)
    assert 75 < sum(each < Fraction(1, 2) for each in points) < 125


@pytest.mark.parametrize("seed", range(20))
def test_slicing_keeps_totals_and_never_overlaps(seed):
    rng, amounts = random.Random(seed), Counter()
    for _ in range(12):
        amounts.update(zip(rng.sample(range(7), 5), rng.sample(range(6), 5), strict=True))
    slices = list(slicing.sliced([(*step, each) for step, each in amounts.items()], 12))
    assert len(slices) < 7 + 6 < len(amounts)
    assert {each[:2] for each in slices} <= amounts.keys()
    for end in (0, 1):
        held = [(each[end], (each[2] + at) % 12) for each in slices for at in range(each[3])]
        assert len(set(held)) == len(held)
        assert Counter(one for one, _ in held) == Counter(step[end] for step in amounts.elements())


def test_a_long_lottery_is_left_to_the_wheel(monkeypatch):
    monkeypatch.setattr(claims, "MOST_LISTED", 17)
    result = solved(EXAMPLE)
    assert "lottery" not in result.details
    assert [chance for chance, _ in outcomes(result)] == [Fraction(1, 3)] * 3


def test_outcomes_needs_a_lottery():
    with pytest.raises(mp.InputError, match="no verified lottery"):
        outcomes(mp.solve(EXAMPLE, "pairwise-priority"))


def judged(pool, witness, groups=None):
    if groups is None:
        wheel = mp.expect(witness["wheel"], list[lottery.Slice], "wheel")
        groups = lottery.groups_of(pool, lottery.selected(wheel, Fraction(witness["drawn"])))
    return mp.verify(pool, groups, {"egalitarian": witness}).certificate[0]


def certain(pool, steps, short=(), spare=()):
    """Return the witness of a lottery with one outcome, honest but for its underdemanded sets."""
    found = differences(pool, [(1, steps)])
    levels = [
        {"difference": level, "patients": [name for name in found if found[name] == level]}
        for level in sorted(set(found.values()))
    ]
    levels = [each | {"short": [], "spare": []} for each in levels]
    levels[0]["short"], levels[-1]["spare"] = list(short), list(spare)
    wheel = [{"giver": by, "recipient": to, "start": 0, "chance": 1} for by, to in steps]
    return {"wheel": wheel, "drawn": 0, "levels": levels, "spare": []}


@pytest.mark.parametrize(
    ("pool", "steps", "words"),
    [
        (pool_of(a="b", b="a"), [], "receive 0 kidneys"),
        (pool_of(a="", b="", c="ab"), ["ca"], "receive 0 kidneys"),
        (pool_of(a="c", b="c", c=""), ["ac"], "kidneys on average"),
        (pool_of("z", a="b", b="", z="b"), ["ab"], "kidneys on average"),
    ],
    ids=["inefficient", "uneven in receiving", "uneven in giving", "a gift wasted"],
)
def test_no_witness_verifies_a_lottery_that_is_not_egalitarian(pool, steps, words):
    subsets = list(oracle._subsets(frozenset(pool.vertices)))
    findings = [
        judged(pool, certain(pool, steps, *sets)) for sets in itertools.product(subsets, subsets)
    ]
    assert {each.verdict for each in findings} == {"refuted"}
    assert any(words in each.reason for each in findings)


def test_a_certain_outcome_can_be_egalitarian():
    pool = pool_of(a="b", b="")
    assert judged(pool, certain(pool, ["ab"], "a", "b")).verdict == "verified"


@pytest.mark.parametrize(
    ("forge", "words"),
    [
        (lambda w: w["wheel"][0].update(recipient="Hal"), "who do not suit"),
        (lambda w: w["wheel"][0].update(chance=2), "a chance in"),
        (lambda w: w["wheel"][0].update(start=-1), "a start in"),
        (lambda w: w["wheel"][3].update(chance="1/2"), "'Dee' gives twice"),
        (lambda w: w["wheel"][6].update(chance="1/2"), "'Gus' receives twice"),
        (lambda w: w.update(drawn=1), "below 1"),
        (lambda w: w.update(drawn=str((Fraction(w["drawn"]) + Fraction(1, 3)) % 1)), "differ in"),
        (lambda w: w["levels"].reverse(), "must rise"),
        (lambda w: w["levels"][0]["patients"].pop(), "'Cy' is in 0 levels"),
        (lambda w: w["levels"][0]["patients"].append("Cyd"), "Did you mean 'Cy'"),
        (lambda w: w["levels"][0].update(difference="-1/2"), "difference -2/3, not -1/2"),
        (lambda w: w["levels"][0].update(short=[]), "receive 1 kidneys on average"),
        (lambda w: w["levels"][2].update(spare=[]), "give 1 kidneys on average"),
    ],
)
def test_forged_witnesses_are_refuted(forge, words):
    result = solved(EXAMPLE)
    witness = copy.deepcopy(result.certificate[0].witness)
    forge(witness)
    finding = judged(EXAMPLE, witness, result.matching)
    assert finding.verdict == "refuted"
    assert words in finding.reason


@pytest.mark.parametrize("key", ["levels", "chances", "lottery"])
def test_forged_details_are_refuted_and_not_explained(key):
    stored = copy.deepcopy(solved(EXAMPLE).to_json())
    stored["details"][key] = "forged"
    result = mp.verify(EXAMPLE, stored)
    assert result.verdicts["details"] == "refuted"
    assert "lottery" not in result.explain("Ada")


def test_the_claim_is_unproven_where_a_recipient_has_no_donor():
    pool = mp.from_json({"problem": "kidney-exchange", "recipients": ["a"], "donors": {}})
    assert judged(pool, certain(pool, [], "a")).verdict == "unproven"


def test_explanations_give_the_chances():
    assert "Bo gets a living donor's kidney was 1/3" in solved(EXAMPLE).explain("Bo")
    assert "The difference is 2/3." in solved(EXAMPLE).explain("Hal")
    result = solved(pool_of("z", a="", b="", z="a"))
    assert "starting a chain was 1" in result.explain("z")
    assert "could give to the waiting list" in result.explain("b")


def turned(stored, by):
    """Return a result with its wheel turned, and with the outcome that its point then selects."""
    forged = copy.deepcopy(stored) | {"details": {}}
    witness = forged["certificate"][0]["witness"]
    for each in witness["wheel"]:
        each["start"] = str((Fraction(each["start"]) + by) % 1)
    wheel = mp.expect(witness["wheel"], list[lottery.Slice], "wheel")
    groups = lottery.groups_of(EXAMPLE, lottery.selected(wheel, Fraction(witness["drawn"])))
    return forged | {"matching": list(map(list, groups))}


def test_a_point_that_the_seed_does_not_give_is_refuted_with_any_software():
    by_point = {
        result.certificate[0].witness["drawn"]: result.to_json()
        for result in (solved(EXAMPLE, seed) for seed in range(12))
    }
    heading = by_point["1/3"]["solver"] | {"software": "other"}
    (finding,) = mp.verify(EXAMPLE, by_point["2/3"] | {"solver": heading}).refuted
    assert finding.claim == "lottery"
    assert "gives the point 1/3, not 2/3" in finding.reason


@pytest.mark.parametrize(
    ("by", "words"), [(Fraction(1, 3), "gives another answer"), (Fraction(1, 7), "ends between")]
)
def test_a_turned_wheel_is_refuted(by, words):
    (finding,) = mp.verify(EXAMPLE, turned(solved(EXAMPLE).to_json(), by)).refuted
    assert finding.claim == "lottery"
    assert words in finding.reason


def test_a_choice_that_the_wheel_does_not_make_is_checked_by_solving_again():
    pool = pool_of(a="c", b="c", c="ab")
    results = {result.matching: result for result in (solved(pool, seed) for seed in range(8))}
    honest, other = list(results.values())[:2]
    assert "lottery" not in honest.verdicts
    assert mp.verify(pool, honest.to_json()).rerun.verdict == "verified"
    forged = other.to_json() | {"solver": honest.solver}
    assert mp.verify(pool, forged).verdicts["lottery"] == "refuted"


def test_no_seed_is_shown_where_no_transplant_excludes_another():
    result = solved(pool_of("z", a="b", b="a", c="", z="c"))
    assert result.matching.groups() == [("a", "b"), ("z", "c")]
    assert result.seed is None


def test_a_published_seed_gives_the_same_draw():
    served = [
        sorted({"Ada", "Bo", "Cy"} & solved(EXAMPLE, seed).details["donors"].keys())
        for seed in range(6)
    ]
    assert served == [["Bo"], ["Cy"], ["Cy"], ["Bo"], ["Cy"], ["Bo"]]
