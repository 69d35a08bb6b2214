"""Trades, and the witnesses that record them.

Call the side that is to gain *students*, each with one place, and the other side *schools*. A
student *wants* each school that it prefers to its own. A school is *closed* once its intake can
change no more, and a student is *settled* if unmatched or at a closed school. A school's *claimant*
is the first on its list who wants it, passing over the settled who consent to being passed over.

From a stable matching, two steps are allowed. A school closes if it has no claimant, or a settled
one. In a *trade*, each student in a cycle is the claimant of the next one's school, and takes that
place. In whatever order the steps are taken, all schools close, and the matching is then the
outcome of Kesten's efficiency-adjusted deferred acceptance (Faenza and Zhang, 2022).
"""

from typing import Any, Literal, NotRequired, TypedDict

Role = Literal["left", "right"]
Lottery = Literal["single-lottery", "multiple-lottery", "tickets"]


class Steps(TypedDict):
    """The trades in order, as cycles of students, and the schools in order of closing."""

    trades: list[list[str]]
    closing: list[str]


class Adjustment(Steps):
    """The witness of `efficiency-adjusted`. `lottery` is the rule and seed that broke the ties."""

    refusing: list[str]
    lottery: NotRequired[tuple[Lottery, int]]


class StableSet(TypedDict):
    """The witness of `vnm-set`.

    `left_optimal` and `rotations` are a chain of stable matchings. `left` and `right` lead on from
    its two ends. `listing` is a witness of `all-stable` for the reduced instance.
    """

    optimal: Role
    left_optimal: list[list[str]]
    rotations: list[list[str]]
    left: Steps
    right: Steps
    listing: dict[str, Any]
