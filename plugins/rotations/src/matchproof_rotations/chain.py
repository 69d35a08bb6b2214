"""For the solvers: a chain of rotations, and how witnesses and `details` name its parts.

The checkers rebuild a chain from its witness with code of their own, in `replay` and `implied`.
"""

import itertools
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side
from matchproof_rotations.model import Rings


class Chain(NamedTuple):
    """The rotations, in an order in which they can be eliminated. A pair is its left-hand entry.

    Attributes:
        market: The instance.
        first: The pairs of the left-optimal matching.
        start: Where each rotation's moves begin, and where the last one's end.
        formed: The pair that each move makes.
        broken: The pair that the right-hand agent of each move gives up for it.
    """

    market: mp.TwoSided
    first: Ints
    start: Ints
    formed: Ints
    broken: Ints

    @property
    def size(self) -> int:
        """The number of rotations."""
        return len(self.start) - 1

    @property
    def rotation(self) -> Ints:
        """The rotation of each move."""
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.start))

    def after(self, eliminated: Flags) -> Ints:
        """Return the pairs that hold once the flagged rotations are eliminated."""
        made = np.repeat(eliminated, np.diff(self.start))
        ever = np.concatenate([self.first, self.formed[made]])
        return ever[~np.isin(ever, self.broken[made])]

    def weights(self, cost: NDArray[Any]) -> NDArray[Any]:
        """Return what eliminating each rotation adds to a matching's cost."""
        return np.add.reduceat(cost[self.formed] - cost[self.broken], self.start[:-1])

    def rings(self) -> Rings:
        """Name the rotations."""
        names = [""] * (2 * len(self.formed))
        names[::2], names[1::2] = _ends(self.market, self.formed)
        return _cut(names, 2 * self.start)


def as_pairs(market: mp.TwoSided, entries: Ints) -> Pairs:
    """Return some entries of the left-hand lists as a matching."""
    return Pairs(market, market.left.lists.owner[entries], market.left.lists.choice[entries])


def named(market: mp.TwoSided, entries: Ints) -> list[tuple[str, str]]:
    """Name some pairs, in order of left-hand name and then of that agent's preference."""
    return list(zip(*_ends(market, entries[_by_name(market, entries)]), strict=True))


def ranks(market: mp.TwoSided) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return the rank, from 1 and as stated, that each pair has for its left and right agent."""
    right = market.right.stated_rank[market.left.mirror]
    return market.left.stated_rank.astype(np.int64) + 1, right.astype(np.int64) + 1


def pair_costs(market: mp.TwoSided, costs: list[tuple[str, str, Fraction]]) -> NDArray[Any]:
    """Return each acceptable pair's exact cost, 0 where none is given."""
    lefts = market.left.names.numbers(left for left, _, _ in costs)
    rights = market.right.names.numbers(right for _, right, _ in costs)
    if len(np.unique(lefts.astype(np.int64) * len(market.right) + rights)) < len(costs):
        raise mp.InputError("a pair has two costs. Keep one.")
    amounts = np.array([amount for _, _, amount in costs], object)[np.lexsort((rights, lefts))]
    entries, cost = Pairs(market, lefts, rights).entries, np.zeros(len(market.left.mirror), object)
    cost[entries[entries >= 0]] = amounts[entries >= 0]
    return cost


def cost_details(market: mp.TwoSided, entries: Ints, cost: NDArray[Any] | None) -> dict[str, Any]:
    """Return the figures of `optimal-stable`."""
    left, right = (each[entries] for each in ranks(market))
    figures: dict[str, Any] = {
        "egalitarian_cost": int(left.sum() + right.sum()),
        "regret": int(np.maximum(left, right).max(initial=0)),
    }
    return figures if cost is None else figures | {"cost": exact(sum(cost[entries].tolist()))}


def exact(amount: int | Fraction) -> int | Fraction:
    """Return a whole amount as an int, so that a result file holds it as a number."""
    return int(amount) if amount.denominator == 1 else amount


def pair_details(chain: Chain) -> dict[str, Any]:
    """Return the `details` of `stable-pairs`."""
    market, mirror = chain.market, chain.market.left.mirror
    stable = np.concatenate([chain.first, chain.formed])
    step = np.concatenate([np.zeros_like(chain.first), chain.rotation + 1])
    last = chain.after(np.ones(chain.size, np.bool_))
    undone = mirror[chain.formed[::-1]], mirror[chain.broken[::-1]]
    return {
        "stable_pairs": len(stable),
        "rotations": chain.size,
        "pairs": named(market, stable),
        "formed_at": step[_by_name(market, stable)],
        "reduced_lists": {
            "left": _by_agent(market.left, np.sort(stable)),
            "right": _by_agent(market.right, np.sort(mirror[stable])),
        },
        "assignments": {
            "left": _assignments(market.left, chain.first, chain.broken, chain.formed),
            "right": _assignments(market.right, mirror[last], *undone),
        },
    }


def listing_details(
    chain: Chain, steps: Iterable[tuple[int, int]], truncated: bool
) -> dict[str, Any]:
    """Return the `details` of `all-stable`."""
    matchings = [chain.first]
    for earlier, rotation in steps:
        moves, pairs = slice(*chain.start[rotation : rotation + 2]), matchings[earlier]
        kept = pairs[~np.isin(pairs, chain.broken[moves])]
        matchings.append(np.concatenate([kept, chain.formed[moves]]))
    return {
        "listed": len(matchings),
        "truncated": truncated,
        "matchings": [named(chain.market, each) for each in matchings],
    }


def _ends(market: mp.TwoSided, entries: Ints) -> tuple[list[str], list[str]]:
    left = market.left
    return left.names.at(left.lists.owner[entries]), left.others.at(left.lists.choice[entries])


def _by_name(market: mp.TwoSided, entries: Ints) -> NDArray[np.intp]:
    place = np.empty(len(market.left), np.int64)
    place[market.left.names.alphabetical] = np.arange(len(place))
    return np.argsort(place[market.left.lists.owner[entries]] << 32 | entries)


def _cut(names: list[str], start: NDArray[Any]) -> list[list[str]]:
    return [names[begin:end] for begin, end in itertools.pairwise(start.tolist())]


def _by_agent(side: Side, entries: Ints) -> dict[str, list[str]]:
    """Deal out entries to their owners, keeping their order."""
    owner = side.lists.owner[entries]
    order = np.argsort(owner, kind="stable")
    start = np.searchsorted(owner[order], np.arange(len(side) + 1))
    rows = _cut(side.others.at(side.lists.choice[entries[order]]), start)
    return dict(zip(side.names, rows, strict=True))


def _assignments(side: Side, best: Ints, drops: Ints, adds: Ints) -> dict[str, Any]:
    parts = {"best": np.sort(best), "drops": drops, "adds": adds}
    dealt = {key: _by_agent(side, entries) for key, entries in parts.items()}
    return {name: {key: rows[name] for key, rows in dealt.items()} for name in side.names}
