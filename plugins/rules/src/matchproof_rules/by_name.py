"""Rules that name their pairs: `fixed` and `barred`."""

import random
from typing import Any, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Attributes, Candidates, Flags
from matchproof.wording import count, listing
from matchproof_rules.samples import Sides

_MOST_NAMED = 3


class Keys(TypedDict):
    """`pairs` holds a name from the left and one from the right."""

    pairs: list[tuple[str | int, str | int]]


def pairs_of(keys: Keys) -> list[tuple[str, str]]:
    """Return the distinct pairs, in order."""
    return sorted({(str(one), str(other)) for one, other in keys["pairs"]})


def fixes(keys: Keys, left: Attributes, right: Attributes) -> list[tuple[str, str]]:
    """Fix the pairs that are named."""
    return pairs_of(keys)


def strikes(keys: Keys, candidates: Candidates) -> Flags:
    """Strike the pairs that are named."""
    pairs = pairs_of(keys)
    width = np.int64(len(candidates.right.names))
    first = candidates.left.names.numbers(one for one, _ in pairs)
    second = candidates.right.names.numbers(other for _, other in pairs)
    return np.isin(candidates.first * width + candidates.second, first * width + second)


def _in_words(keys: Keys) -> str:
    pairs = [f"{one} with {other}" for one, other in pairs_of(keys)]
    return listing(pairs) if 0 < len(pairs) <= _MOST_NAMED else count(len(pairs), "pair")


def _sample(rng: random.Random, sides: Sides) -> dict[str, Any]:
    number = rng.choice([1, 1, 2])
    return {"pairs": [[rng.choice(list(side)) for side in sides.values()] for _ in range(number)]}


FIXED = mp.Rule(
    name="fixed",
    summary="These pairs are matched, listed or not.",
    keys=Keys,
    example={"pairs": [["Ana", "Optics"]]},
    says=lambda keys: f"Agreed in advance: {_in_words(keys)}.",
    fixes=fixes,
    canonical=pairs_of,
    sample=_sample,
)

BARRED = mp.Rule(
    name="barred",
    summary="These pairs are never matched, and never block.",
    keys=Keys,
    example={"pairs": [["Bo", "Optics"]]},
    says=lambda keys: f"Barred: {_in_words(keys)}.",
    strikes=strikes,
    # The reason names no other pair, since those are other people's business.
    reason=lambda keys, left, right: "This pair is barred.",
    canonical=pairs_of,
    sample=_sample,
)
