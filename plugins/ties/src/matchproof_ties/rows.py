"""One side of a market in the form that kernels take."""

from typing import NamedTuple

from matchproof.problems import Ints


class Rows(NamedTuple):
    """The arrays of a `Side` and of its `Lists`, under the same names."""

    start: Ints
    choice: Ints
    rank: Ints
    mirror: Ints
    capacity: Ints
