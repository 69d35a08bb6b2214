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
    left = candidates.left.values(keys["left"])
    right = candidates.right.values(keys["right"])
    # Each value that a right-hand agent holds becomes one number, in the left's codes.
    code_of = {label: code for code, label in enumerate(left.labels)}
    as_left = np.array([code_of.get(label, -1) for label in right.labels], np.int64)[right.code]
    holder = np.repeat(np.arange(len(candidates.right.names)), np.diff(right.start))
    held = (holder * len(code_of) + as_left)[as_left >= 0]
    # Then everyone's first value is looked up at once, then the second of those who have two.
    shared = np.zeros(len(candidates), np.bool_)
    lengths = np.diff(left.start)[candidates.first]
    asked = np.arange(len(candidates))
    for position in range(lengths.max(initial=0)):
        asked = asked[lengths[asked] > position]
        code = left.code[left.start[candidates.first[asked]] + position]
        shared[asked] |= np.isin(candidates.second[asked] * np.int64(len(code_of)) + code, held)
    return shared


def not_eligible(keys: Keys, candidates: Candidates) -> Flags:
    """Strike the pairs that share no value. A place with no value is open to all."""
    required = candidates.right.texts(keys["right"])
    _warn_of_unheld(keys, candidates.left, required)
    restricted = np.array(list(map(bool, required)), np.bool_)
    return restricted[candidates.second] & ~share_a_value(keys, candidates)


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
