"""The form of the witness of `best-under-rules`. The plugin's README names its rows and columns."""

from typing import TypedDict, final

from matchproof_exact.options import Objective

MOST_STEPS = 2_000_000  # Of the columns in which a rule's squares are written.


@final
class Duals(TypedDict):
    """Multiples of some rows, which bound an aim.

    `rows` are places in the witness's list of rows, and each dual is one of `times` over
    `denominator`. With a denominator of 0, they show that no matching is left at all.
    """

    rows: list[int]
    times: list[int]
    denominator: int


@final
class Split(TypedDict):
    """Two cases: first that a column is 1, and then that it is 0."""

    column: str


class Stage(TypedDict):
    """The proof that no matching beats this one on an aim by more than `gap`.

    `cases` is a tree in preorder, with duals at each leaf. It is empty if `duals` suffice.
    """

    gap: int
    duals: Duals
    cases: list[Split | Duals]


class Optimality(TypedDict):
    """An objective, the names of the rows that have duals, and the stages by aim.

    An aim needs no stage if each of its columns is at its best bound already.
    """

    objective: Objective
    rows: list[str]
    stages: dict[str, Stage]
