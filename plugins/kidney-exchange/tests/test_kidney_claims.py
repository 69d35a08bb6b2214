import random
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

import matchproof as mp
import matchproof_kidney_exchange
from matchproof_kidney_exchange import WAITING_LIST, figure, oracle, underpriced

POOL = Path(matchproof_kidney_exchange.__file__).parent / "examples" / "pool.json"
BEST = [["Ada", "Bo"], ["Cy", "Dee", "Eli"], ["Zoe", "Fay", "Gus"]]
LIMITS = {"max_cycle": 3, "max_chain": 3}


@pytest.fixture(scope="module")
def result():
    return mp.solve(mp.read(POOL), seed=1)


def judged(pool, groups, claim, witness):
    return mp.verify(pool, groups, {claim: witness}).certificate[0]


def witness_of(result, claim):
    return next(each.witness for each in result.certificate if each.claim == claim)


def test_the_example(result):
    assert list(map(list, result.matching.groups())) == BEST
    assert (result.details["transplants"], result.details["score"]) == (7, 490)
    assert result.details["donors"]["Gus"] == "Fay's friend"
    assert set(result.verdicts.values()) == {"verified"}


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        ([["Ada", "Bo"], ["Bo", "Dee"]], "'Bo' takes part 2 times"),
        ([["Cy", "Eli", "Dee"]], "'Cy' has no donor who suits 'Eli'"),
        ([["Zoe", "Ada"]], "'Zoe' does not suit 'Ada'"),
        ([["Zoe"]], "makes no transplant"),
        ([[WAITING_LIST]], "makes no transplant"),
        ([[WAITING_LIST, "Zoe", "Fay"]], "needs pairs at its ends"),
        ([["Ada", "Bob"]], "Did you mean 'Bo'"),
    ],
)
def test_infeasible_exchanges(result, groups, words):
    (finding,) = mp.verify(result.instance, groups).certificate
    assert finding.verdict == "refuted"
    assert words in finding.reason


def test_limits_refute_long_exchanges_and_list_exchanges(result):
    pool, listed = result.instance, [[WAITING_LIST, "Hal", "Ada"]]
    assert mp.verify(pool, listed).feasible
    for groups, limits, culprit in [
        (BEST, {"max_cycle": 2}, BEST[1]),
        (BEST, {"max_chain": 1}, BEST[2]),
        (listed, {}, listed[0]),
    ]:
        assert judged(pool, groups, "within-limits", LIMITS | limits).counterexample == [culprit]


def test_honest_prices_do_not_prove_a_smaller_matching(result):
    witness = witness_of(result, "maximum-transplants")
    finding = judged(result.instance, BEST[1:], "maximum-transplants", witness)
    assert (finding.verdict, finding.bound) == ("unproven", 7)


def test_prices_a_hair_too_low_are_refuted(result):
    def at(price):
        witness = {"max_cycle": 2, "max_chain": 0, "prices": {"Bo": price, "Hal": 0}}
        return judged(result.instance, [["Ada", "Bo"]], "maximum-transplants", witness)

    assert at(2).verdict == "verified"
    assert "Bo" in at(str(2 - Fraction(1, 10**40))).counterexample[0]
    assert "negative" in at(-1).reason


def test_a_lower_score_is_not_verified(result):
    witness = witness_of(result, "ranked-optimal")
    fewer = [["Ada", "Bo"], ["Zoe", "Cy", "Dee", "Eli"]]
    assert judged(result.instance, fewer, "ranked-optimal", witness).verdict == "unproven"
    first, second = witness["stages"]
    forged = witness | {"stages": [first, second | {"prices": {}}]}
    assert "For score" in judged(result.instance, BEST, "ranked-optimal", forged).reason
    assert judged(result.instance, BEST, "ranked-optimal", forged).verdict == "refuted"


@pytest.mark.parametrize("objective", ["transplants", "score", "back-arcs", "expected"])
def test_the_checker_finds_an_underpriced_exchange_just_when_there_is_one(objective):
    rng, seen = random.Random(objective), set()
    traits = frozenset({"scores", "non-directed", "compatible-pairs", "several-donors"})
    unit = 10**6 if objective == "score" else 1
    for _ in range(120):
        pool = mp.from_json({"problem": "kidney-exchange", **oracle.sample(rng, traits)})
        limits = {"max_cycle": rng.randint(0, 5), "max_chain": rng.randint(0, 5)}
        top = {"score": 70, "back-arcs": 8}.get(objective, 20)
        prices = {name: Fraction(rng.randint(0, top), 8) for name in pool.vertices}
        alone = (each for each in oracle.matchings(pool) if len(each) == 1)
        groups = [each.groups()[0] for each in alone if oracle.is_within_limits(pool, each, limits)]
        cheap = any(
            oracle._worth(pool, objective, group, Fraction(1, 5))
            > unit * sum(map(prices.get, group))
            for group in groups
        )
        stage = {"objective": objective, "prices": prices, "multipliers": []}
        finding = judged(pool, [], "ranked-optimal", limits | {"failure": "1/5", "stages": [stage]})
        assert (finding.verdict == "refuted") == cheap
        seen.add(cheap)
    assert seen == {True, False}


def test_a_search_too_long_for_the_checker_is_unproven(result, monkeypatch):
    monkeypatch.setattr(underpriced, "MOST_PATHS", 0)
    assert mp.verify(result.instance, result).verdicts["maximum-transplants"] == "unproven"


def test_priority_is_refuted_across_an_alternating_path():
    line = {"a": "b", "b": "ac", "c": "bd", "d": "ce", "e": "d"}
    donors = {name: {"for": name, "suits": list(row)} for name, row in line.items()}
    pool = mp.from_json({"problem": "kidney-exchange", "recipients": list(line), "donors": donors})
    witness = {"order": list("cabde"), "overdemanded": ["b", "d"]}

    def of(*groups):
        return judged(pool, list(map(list, groups)), "priority-matching", witness)

    assert of("ab", "cd").verdict == "verified"
    assert of("bc", "de").counterexample == [["a", "e"]]
    assert "leaves out 3" in of("ab").reason


def test_explanations_say_why_somebody_is_left_out(result):
    assert "No donor in the pool suits them" in result.explain("Hal")
    assert "Eli to Cy" in result.explain("Ida")
    assert "Fay's friend, who came with Fay" in result.explain("Gus")
    short = mp.solve(result.instance, seed=1, max_cycle=2, max_chain=0)
    assert "shortest cycle with them has 3 transplants, and max_cycle is 2" in short.explain("Cy")
    assert "No cycle of any length" in short.explain("Gus")
    assert "max_chain is 0" in short.explain("Zoe")


@pytest.mark.parametrize(("pra", "shown"), [(0.996, "99.6%"), (0.004, "0.4%"), (0.07, "7%")])
def test_an_explanation_gives_the_pra_unrounded(pra, shown):
    body = {"problem": "kidney-exchange", "recipients": {"Ada": {"pra": pra}}, "donors": {}}
    assert f"a PRA of {shown}." in mp.solve(mp.from_json(body), seed=1).explain("Ada")


def test_the_figure_has_an_arrow_for_each_transplant_and_keeps_names_as_text():
    names = ["<b>&", "a\x00b", *"cdefgh"]
    donors = {name: {"for": name, "suits": [names[at - 1]]} for at, name in enumerate(names)}
    pool = mp.from_json({"problem": "kidney-exchange", "recipients": names, "donors": donors})
    picture = ElementTree.fromstring(figure.draw(mp.solve(pool, seed=1, max_cycle=8)))
    assert sum(each.get("class") == "gift" for each in picture.iter()) == 8
    assert "<b>&" in [each.text for each in picture.iter()]
    assert figure.draw(mp.solve(pool, seed=1)) is None


def test_the_objectives_are_shown_as_they_are_typed(cli):
    cli("examples", "kidney-pool", ".")
    assert "objective=transplants,score," in cli("solve", "pool.json").out
