"""The forms and limits of the witnesses."""

from typing import Any, Literal, TypedDict

Potentials = list[dict[str, dict[str, int]]]
MOST_REVIEWS = 1_000
MOST_WEIGHT = 1_000_000
MOST_GREEDY_LEVELS = 250
FEW_LEVELS = 20  # The most for which `greedy` is the default, and that it takes under limits.


class Optimality(TypedDict):
    """An objective, and potentials for each of its costs in turn."""

    objective: Literal["greedy", "total"]
    potentials: Potentials


class RuledOptimality(TypedDict):
    """An objective, and a claim about the conference as a market, with that claim's witness."""

    objective: Literal["greedy", "total"]
    claim: Literal["optimal-profile", "best-under-rules"]
    evidence: dict[str, Any]


class Conflict(TypedDict):
    """The common number of reviews, and the witness of `rules-conflict` in the market."""

    reviews: int
    evidence: dict[str, Any]


class Weighing(TypedDict):
    """Weights for a role, and the assignment of least weighted shortfall with its potentials."""

    weights: dict[str, int]
    pairs: list[list[str]]
    potentials: Potentials


class Obstacle(TypedDict):
    """The common number of reviews, and agents of one role whose quotas cannot all be met."""

    reviews: int
    role: Literal["papers", "reviewers"]
    names: list[str]
