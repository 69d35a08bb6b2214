"""For the solver: an instance as a circulation, and each objective as costs to minimise in turn.

A pair is a unit that leaves the hub for a left-hand agent, crosses to a place, and returns through
the place's group if it has one. The arcs are those of the lists' entries, then one for each node.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Network
from matchproof_profile.objectives import Objective

Amounts = NDArray[np.int64]


def network_of(market: mp.OneSided) -> Network:
    """Return the network whose circulations are the feasible matchings."""
    left, right, groups = market.left, market.right, market.groups
    first_place, first_group = 1 + len(left), 1 + len(left) + len(right)
    outlet = np.where(groups.of < 0, 0, first_group + groups.of)
    return Network.of(
        {"left": left.names, "right": right.names, "groups": groups.names},
        (1 + left.lists.owner, first_place + left.lists.choice, 0, 1),
        (0, np.arange(1, first_place), left.minimum, left.capacity),
        (np.arange(first_place, first_group), outlet, right.minimum, right.capacity),
        (first_group + np.arange(len(groups.names)), 0, groups.minimum, groups.capacity),
    )


def costs_of(market: mp.OneSided, objective: Objective) -> Iterator[Amounts]:
    """Yield an objective's costs, the most important first."""
    left = market.left
    rank = np.zeros(len(left.stated_rank) + _nodes(market), np.int64)
    rank[: len(left.stated_rank)] = left.stated_rank + 1
    worst = int(rank.max(initial=1))
    if objective != "rank-maximal":
        yield -np.sign(rank)
    if objective == "min-cost":
        yield rank
    elif objective == "generous":
        for choice in range(worst, 1, -1):
            yield (rank == choice).astype(np.int64)
    else:
        # Once the size is fixed, the other choices settle the count of the last.
        for choice in range(1, worst + (objective == "rank-maximal")):
            yield np.where(rank == choice, -1, 0)


def _nodes(market: mp.OneSided) -> int:
    return len(market.left) + len(market.right) + len(market.groups.names)
