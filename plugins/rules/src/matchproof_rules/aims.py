"""Rules that say what is better, and forbid nothing: `even`, `total` and `unlisted`."""

import random
from fractions import Fraction
from typing import Any, Literal, NotRequired, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Attributes, Candidates, Flags, Limits
from matchproof.wording import listing, quote
from matchproof_rules.counting import (
    Counted,
    Selection,
    attributes_counted,
    in_words,
    whom,
    words_for,
)
from matchproof_rules.samples import Sides, give

_EACH_PLACE = ["right.name"]


class EvenKeys(Counted):
    """What is counted; by default, each place's size."""

    after_choices: NotRequired[bool]


class TotalKeys(TypedDict):
    """`of` names attributes: each a score for every partner, or one number for any pair."""

    of: list[str]
    best: NotRequired[Literal["highest", "lowest"]]
    after_choices: NotRequired[bool]


class UnlistedKeys(TypedDict):
    """Who may be placed off their list, and where; by default, anyone anywhere."""

    left: NotRequired[Selection]
    right: NotRequired[Selection]


def evens(keys: EvenKeys, candidates: Candidates) -> Limits:
    """Return the counts that are to be even."""
    grouping = candidates.grouped(keys.get("per", _EACH_PLACE), keys.get("left"), keys.get("right"))
    weights = candidates.weights(keys["weight"]) if "weight" in keys else None
    return grouping.limits(np.unique(grouping.cell), weights=weights)


def costs(keys: TotalKeys, candidates: Candidates) -> list[Fraction]:
    """Add up each pair's scores, as a cost. A score that is not given is 0."""
    sign = 1 if keys.get("best") == "lowest" else -1
    # Pairs are many and their scores few, so each different sum is worked out once.
    totals = [Fraction(0)]
    which = np.zeros(len(candidates), np.int64)
    for attribute in keys["of"]:
        scores, score = _scores(attribute, candidates)
        sums, which = np.unique(which * len(scores) + score, return_inverse=True)
        parts = (divmod(each, len(scores)) for each in sums.tolist())
        totals = [totals[before] + sign * scores[added] for before, added in parts]
    return list(map(totals.__getitem__, which.tolist()))


def _scores(attribute: str, candidates: Candidates) -> tuple[list[Fraction], Any]:
    """Return some scores, and each pair's place among them."""
    side, key, own = candidates.end(attribute)
    if not any(isinstance(value, dict) for value in side.column(key)):
        return [number or Fraction(0) for number in side.numbers(key)], own
    on_left = side is candidates.left
    others = (candidates.right if on_left else candidates.left).names
    tables = [value or {} for value in side.column(key)]
    for name, table in zip(side.names, tables, strict=True):
        if not isinstance(table, dict):
            raise mp.InputError(f'the {key} of {quote(name)} must be like {{"Optics": 7}}.')
        others.numbers(table)  # A misspelt name would silently score 0.
    partners = others.at(candidates.second if on_left else candidates.first)
    given = [tables[agent].get(name, 0) for agent, name in zip(own.tolist(), partners, strict=True)]
    place = {score: at for at, score in enumerate(dict.fromkeys(given))}
    which = np.fromiter(map(place.__getitem__, given), np.int64, len(given))
    return [Fraction(str(score)) for score in place], which


def adds(keys: UnlistedKeys, left: Attributes, right: Attributes) -> tuple[Flags, Flags]:
    """Let the selected people take the selected places, though they did not list them."""
    return left.fit(keys.get("left", {})), right.fit(keys.get("right", {}))


def _when(keys: EvenKeys | TotalKeys) -> str:
    return "after choices" if keys.get("after_choices") else "ahead of choices"


def _says_even(keys: EvenKeys) -> str:
    each = words_for({"per": keys.get("per", _EACH_PLACE)})
    return f"{each} has as near the same number{whom(keys)} as can be, {_when(keys)}."


def _says_total(keys: TotalKeys) -> str:
    scores = listing(keys["of"])
    return f"The total of {scores} is the {keys.get('best', 'highest')} possible, {_when(keys)}."


def _says_unlisted(keys: UnlistedKeys) -> str:
    people = in_words(keys.get("left", {}))
    places = in_words(keys.get("right", {}))
    who = f"Those with {people}" if people else "Those"
    where = f"a free place with {places}" if places else "a free place"
    return f"{who} whom their lists leave out are given {where}, after everyone else."


def _uses_unlisted(keys: UnlistedKeys) -> list[str]:
    on_left = [f"left.{key}" for key in keys.get("left", {})]
    return [*on_left, *(f"right.{key}" for key in keys.get("right", {}))]


def _sample_total(rng: random.Random, sides: Sides) -> dict[str, Any]:
    for side, other in (("left", "right"), ("right", "left")):
        tables = [{name: rng.choice([0, 1, 2.5, 4]) for name in sides[other]} for _ in range(4)]
        give(rng, sides[side], "scores", tables)
    return {
        "of": rng.choice([["left.scores"], ["right.scores"], ["left.scores", "right.scores"]]),
        "best": rng.choice(["highest", "lowest"]),
        "after_choices": rng.random() < 0.3,
    }


EVEN = mp.Rule(
    name="even",
    summary="Makes group sizes as even as can be: the sum of their squares is least.",
    keys=EvenKeys,
    example={"per": ["right.name"]},
    says=_says_even,
    uses=attributes_counted,
    evens=evens,
    sample=lambda rng, sides: {"after_choices": rng.random() < 0.3},
)

TOTAL = mp.Rule(
    name="total",
    summary="Seeks the best total of given scores or costs, of one side or both.",
    keys=TotalKeys,
    example={"of": ["left.scores", "right.scores"], "best": "highest"},
    says=_says_total,
    uses=lambda keys: keys["of"],
    costs=costs,
    sample=_sample_total,
)

UNLISTED = mp.Rule(
    name="unlisted",
    summary="Places those whom their lists leave out, after everyone else, shown as unlisted.",
    keys=UnlistedKeys,
    example={},
    says=_says_unlisted,
    uses=_uses_unlisted,
    adds=adds,
    sample=lambda rng, sides: {},
)
