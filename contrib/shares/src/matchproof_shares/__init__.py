"""A rule: at most a given share of a place's intake comes from any one group."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, TypedDict

import matchproof as mp
from matchproof.problems import Candidates, Limit


class Keys(TypedDict):
    """`by` is an attribute of the left, and `most` a share such as 0.5 or "2/3"."""

    by: str
    most: Fraction | float


def share_of(keys: Keys) -> Fraction:
    """Return the share exactly as it was written."""
    share = Fraction(str(keys["most"]))
    if not 0 <= share <= 1:
        raise mp.InputError(f"most is {keys['most']}. Write a share from 0 to 1, such as 0.5.")
    return share


def limits(keys: Keys, candidates: Candidates) -> Iterator[Limit]:
    """For each place and group: those of the group, less the share of everyone, is at most 0."""
    share = share_of(keys)
    groups = candidates.left.texts(keys["by"])
    for place, pairs in candidates.grouped(["right.name"]):
        applicants = [groups[agent] for agent in candidates.first[pairs]]
        for group in {group for own in applicants for group in own}:
            weights = [(group in own) - share for own in applicants]
            breach = f"over {float(share):.0%} of {place} has {keys['by']} {group}"
            yield Limit(breach, pairs, weights=weights, most=0)


def says(keys: Keys) -> str:
    """Put the rule in words."""
    return f"At most {float(share_of(keys)):.0%} of a place's intake has any one {keys['by']}."


def sample(rng: random.Random, sides: dict[str, Any]) -> dict[str, Any]:
    """Draw the rule for a tiny instance, so that the conformance suite can try solvers on it."""
    for agent in sides["left"].values():
        agent.setdefault("attributes", {})["origin"] = rng.choice(["north", "south"])
    return {"by": "origin", "most": rng.choice([0.5, "2/3"])}


@mp.hookimpl
def matchproof_rules() -> list[mp.Rule]:
    """Declare the rule."""
    return [
        mp.Rule(
            name="share",
            summary="At most a given share of a place's intake comes from any one group.",
            keys=Keys,
            example={"by": "school", "most": 0.5},
            says=says,
            uses=lambda keys: [f"left.{keys['by']}"],
            limits=limits,
            sample=sample,
        )
    ]
