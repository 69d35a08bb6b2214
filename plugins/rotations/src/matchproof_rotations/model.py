"""Rotations and chains, and the forms of the witnesses.

In a stable matching, let each left-hand agent point at the first on its list, below all its
partners, who would take it; and let each right-hand agent point at its worst partner. A cycle of
pointers is a *rotation* that the matching *exposes*. To *eliminate* it, each left-hand member joins
the agent it points at, who drops its worst. That gives another stable matching, worse for the left.

A *chain* eliminates rotations one by one, from the left-optimal matching to the right-optimal.
Every chain eliminates the same rotations, and passes through every stable pair.

The solvers find a chain, and the checkers rebuild one from a witness.
"""

from fractions import Fraction
from typing import Literal, NotRequired, TypedDict

TRAITS = ("capacities", "left-capacities")
USUAL_LIMIT = 1_000  # A list ends at so many matchings, or before it holds more pairs than...
USUAL_PAIRS = 200_000  # ...this, unless the user sets a limit.

Goal = Literal["egalitarian", "min-regret", "cost"]
Rings = list[list[str]]  # Each left-hand name joins the name after it, who drops the next.


class Listing(TypedDict):
    """The witness of `all-stable`. Matching 0 is the left-optimal one.

    Each step makes the next matching from an earlier one, by eliminating a rotation.
    """

    rotations: Rings
    steps: list[tuple[int, int]]
    truncated: bool
    limit: NotRequired[int]


class Flow(TypedDict):
    """The witness of `minimum-cost`. Each amount goes from a rotation to one that precedes it."""

    objective: Goal
    costs: NotRequired[list[tuple[str, str, Fraction]]]
    left_optimal: list[tuple[str, str]]
    rotations: Rings
    flow: list[tuple[int, int, Fraction]]
