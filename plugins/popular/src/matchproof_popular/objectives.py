"""For the solver: what makes one popular matching better than another.

Each objective is a list of sums, to be made small in turn. An applicant adds to just one of them,
according to the rank received. Being unplaced is one rank past the end of the longest list.
"""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

import matchproof as mp

Objective = Literal["largest", "fair", "rank-maximal", "min-cost"]
Amounts = NDArray[np.int64]


def unplaced_rank(market: mp.OneSided) -> int:
    """Return the rank, from 0, that stands for having no place."""
    return int(market.left.lists.rank.max(initial=-1)) + 1


def penalties(market: mp.OneSided, objective: Objective) -> tuple[Amounts, Amounts]:
    """For each rank up to `unplaced_rank`, return which sum it adds to, and how much."""
    unplaced = unplaced_rank(market)
    rank = np.arange(unplaced + 1, dtype=np.int64)
    if objective == "largest":
        return np.zeros_like(rank), (rank == unplaced).astype(np.int64)
    if objective == "fair":
        return unplaced - rank, np.ones_like(rank)
    if objective == "rank-maximal":
        return rank, -(rank < unplaced).astype(np.int64)
    return np.zeros_like(rank), rank + 1
