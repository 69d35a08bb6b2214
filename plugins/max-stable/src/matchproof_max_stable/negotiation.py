"""Large matchings, pushed towards stability by prices: a Lagrangian heuristic.

Each round finds the matching of most worth, stable or not, as a flow. Every pair that blocks it
then raises the worth of whatever would have kept it from blocking: the pairs that either end ranks
as high. Deferred acceptance, with ties broken towards the round's matching, makes it stable, and a
flow under the resulting cutoffs adds what it can. A round moves the whole market at once, which
suits many agents with few places each.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Side
from matchproof_max_stable.cutoffs import blocking, cheapest, cheapest_nearby
from matchproof_max_stable.exclusions import tie_bounds
from matchproof_max_stable.proposals import favouring

# What a pair is worth for itself, for a block that it prevents, for each rank that it is lower,
# and for being the lottery's.
_PAIR, _BLOCK, _RANK, _KEPT = 200, 20, 1, 15


def negotiate(market: mp.TwoSided, near: Flags | None = None) -> Iterator[Flags]:
    """Yield a stable matching each round, until no pair blocks the round's own.

    It leans towards the pairs of `near` or, with none, towards high ranks, which fewer pairs block.
    """
    left, right = market.ends
    if near is None:
        worth = _PAIR - np.minimum(_RANK * left.lists.rank, _BLOCK).astype(np.int64)
        cost = np.full(len(worth), -1)
    else:
        worth, cost = _PAIR + _KEPT * near.astype(np.int64), size_then_nearness(near)
    while True:
        wanted = cheapest(market, -worth)
        stable = favouring(market, wanted)
        yield cheapest_nearby(market, stable, "left", cost)
        if not (blocks := blocking(market, wanted)).any():
            yield wanted
            return
        worth += _reward(left, blocks) + _reward(right, blocks[right.mirror])[left.mirror]


def size_then_nearness(near: Flags) -> NDArray[Any]:
    """Return costs under which one more pair outweighs all of some pairs."""
    return -(np.count_nonzero(near) + 1 + near.astype(np.int64))


def _reward(side: Side, blocks: Flags) -> NDArray[Any]:
    """Reward each entry for its owner's blocks that rank no higher, shared among its places."""
    before = np.concatenate([[0], np.cumsum(blocks)])
    prevented = before[side.lists.start[side.lists.owner + 1]] - before[tie_bounds(side.lists)[0]]
    reward: NDArray[Any] = -(-_BLOCK * prevented // side.capacity[side.lists.owner])
    return reward
