"""Rules that compare an attribute of each end of a pair: `eligible` and `conflict`."""

import random
from collections.abc import Iterator, Mapping
from typing import Any, TypedDict

import numpy as np

import matchproof as mp
from matchproof.files import warn
from matchproof.problems import Attributes, Candidates, Flags
from matchproof.wording import listing, quote, suggest
from matchproof_rules import suggestions
from matchproof_rules.samples import Sides, give


class Keys(TypedDict):
    """An attribute of the left, and one of the right."""

    left: str
    right: str


def share_a_value(keys: Keys, candidates: Candidates) -> Flags:
    """Flag the pairs whose two attributes have a value in common."""
    lefts, left_kind = _kinds(candidates.left.texts(keys["left"]))
    rights, right_kind = _kinds(candidates.right.texts(keys["right"]))
    # Many agents have the same values, so each combination is looked at once.
    combination = left_kind[candidates.first] * len(rights) + right_kind[candidates.second]
    present, which = np.unique(combination, return_inverse=True)
    ends = (divmod(each, len(rights)) for each in present.tolist())
    shared = [not lefts[left].isdisjoint(rights[right]) for left, right in ends]
    return np.array(shared, np.bool_)[which]


def not_eligible(keys: Keys, candidates: Candidates) -> Flags:
    """Strike the pairs that share no value. A place with no value is open to all."""
    required = candidates.right.texts(keys["right"])
    if len(candidates) > 1:  # A single pair is being explained, long after the warning.
        _warn_of_unheld(keys, candidates.left, required)
    restricted = np.array(list(map(bool, required)), np.bool_)
    return restricted[candidates.second] & ~share_a_value(keys, candidates)


def _kinds(texts: list[tuple[str, ...]]) -> tuple[list[frozenset[str]], Any]:
    """Return the distinct sets of values, and each agent's place among them."""
    number: dict[tuple[str, ...], int] = {}
    kind = [number.setdefault(own, len(number)) for own in texts]
    return list(map(frozenset, number)), np.array(kind, np.int64)


def _warn_of_unheld(keys: Keys, left: Attributes, required: list[tuple[str, ...]]) -> None:
    held = set(left.values(keys["left"]).labels)
    unheld = sorted({value for own in required for value in own} - held)
    if unheld:
        warn(
            f"{keys['right']} names {listing(list(map(quote, unheld)))}, which nobody has as their "
            f"{keys['left']}. {suggest(unheld[0], held)}"
        )


def _values(agent: Mapping[str, Any], key: str) -> list[str]:
    value = agent.get(key, [])
    return list(map(str, value)) if isinstance(value, list) else [str(value)]


def _why_not_eligible(keys: Keys, left: Mapping[str, Any], right: Mapping[str, Any]) -> str:
    key = keys["left"]
    wanted = listing(_values(right, keys["right"]), "or")
    if key == "name":  # Its list names other people.
        return f"It is open only to those whom it names, and {left['name']} is not one."
    own = listing(_values(left, key))
    return f"It takes {key} {wanted}, and {left['name']} has {own or 'none'}."


def _why_in_conflict(keys: Keys, left: Mapping[str, Any], right: Mapping[str, Any]) -> str:
    theirs = _values(right, keys["right"])
    shared = listing([value for value in _values(left, keys["left"]) if value in theirs])
    return f"The {keys['left']} of {left['name']} is also its {keys['right']}: {shared}."


def _uses(keys: Keys) -> list[str]:
    return [f"left.{keys['left']}", f"right.{keys['right']}"]


def _sample_eligible(rng: random.Random, sides: Sides) -> dict[str, Any]:
    give(rng, sides["left"], "course", ["art", "law", ["art", "law"], None])
    give(rng, sides["right"], "open_to", ["art", "law", ["art", "law"], None, None])
    return {"left": "course", "right": "open_to"}


def _sample_conflict(rng: random.Random, sides: Sides) -> dict[str, Any]:
    give(rng, sides["left"], "home", ["N", "S", "E", ["N", "S"], None])
    give(rng, sides["right"], "town", ["N", "S", "W", None])
    return {"left": "home", "right": "town"}


def _suggest_eligible(left: Attributes, right: Attributes) -> Iterator[dict[str, Any]]:
    for own, theirs in suggestions.overlapping(left, right):
        if not suggestions.sounds_like(suggestions.CONFLICT, own, theirs):
            yield {"left": own, "right": theirs}


def _suggest_conflict(left: Attributes, right: Attributes) -> Iterator[dict[str, Any]]:
    for own, theirs in suggestions.overlapping(left, right):
        if suggestions.sounds_like(suggestions.CONFLICT, own, theirs):
            yield {"left": own, "right": theirs}


ELIGIBLE = mp.Rule(
    name="eligible",
    summary="A pair is ruled out unless two attributes share a value. A place with none is open.",
    keys=Keys,
    example={"left": "programme", "right": "open_to"},
    says=lambda keys: f"A place takes only those whose {keys['left']} is in its {keys['right']}.",
    uses=_uses,
    strikes=not_eligible,
    reason=_why_not_eligible,
    sample=_sample_eligible,
    suggests=_suggest_eligible,
)

CONFLICT = mp.Rule(
    name="conflict",
    summary="A pair is ruled out if two attributes share a value.",
    keys=Keys,
    example={"left": "institution", "right": "institution"},
    says=lambda keys: f"Nobody goes to a place whose {keys['right']} is their own {keys['left']}.",
    uses=_uses,
    strikes=share_a_value,
    reason=_why_in_conflict,
    sample=_sample_conflict,
    suggests=_suggest_conflict,
)
