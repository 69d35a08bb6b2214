"""The matching of the standard problems."""

import functools
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import ArrayLike

from matchproof._kernel import kernel
from matchproof._protocols import Matching
from matchproof.problems._given_pairs import numbered_pairs
from matchproof.problems._lists import Ints, frozen
from matchproof.problems._market import Market
from matchproof.wording import count, quote


@attrs.frozen(eq=False, repr=False, init=False)
class Pairs(Matching):
    """Pairs of agents, by number, in ascending order. They are not known to be feasible.

    Attributes:
        market: The instance whose agents they are.
        first: Each pair's left-hand agent, or its roommate of lower number.
        second: Each pair's other agent.
    """

    # `of` takes the pairs of any copy of a market, so they need not be turned into names first.
    portable: ClassVar[bool] = True
    market: Market
    first: Ints
    second: Ints

    def __init__(self, market: Market, first: ArrayLike, second: ArrayLike) -> None:
        ones = np.array(first, np.int64)
        others = np.array(second, np.int64)
        left, right = market.ends
        if ones.ndim != 1 or ones.shape != others.shape:
            raise ValueError("pairs need two flat arrays of one length")
        if np.any((ones < 0) | (ones >= len(left)) | (others < 0) | (others >= len(right))):
            raise ValueError("a pair holds a number that is no agent's")
        if left is right:
            ones, others = np.minimum(ones, others), np.maximum(ones, others)
        key = ones * len(right) + others
        if np.any(key[1:] < key[:-1]):
            ones, others = np.divmod(np.sort(key), len(right))
        self.__attrs_init__(market, frozen(ones), frozen(others))

    @classmethod
    def of(cls, market: Market, given: Any) -> "Pairs":
        """Take any matching: Pairs, a dict, or a list of pairs of names."""
        if isinstance(given, Pairs) and given.market is market:
            return given
        left, right = market.ends
        if isinstance(given, Pairs):  # Those of a shuffled copy go back by number.
            first_of = given.market.ends[0].names.numbers_in(left.names)
            second_of = given.market.ends[1].names.numbers_in(right.names)
            if first_of is not None and second_of is not None:
                return cls(market, first_of[given.first], second_of[given.second])
        return cls(market, *numbered_pairs(left.names, right.names, given, pool=left is right))

    @classmethod
    def of_mates(cls, market: Market, mate: Ints) -> "Pairs":
        """Take roommates as `mates` gives them."""
        _require_one_pool(market)
        lower = np.flatnonzero(mate > np.arange(len(mate)))
        return cls(market, lower, mate[lower])

    def mates(self) -> Ints:
        """Return a new array of each roommate's partner, or -1. The pairs must be disjoint."""
        _require_one_pool(self.market)
        mate = np.full(len(self.market.ends[0]), -1, np.int32)
        mate[self.first], mate[self.second] = self.second, self.first
        return mate

    @functools.cached_property
    def entries(self) -> Ints:
        """For each pair, its entry in the first agent's list, or -1 if it is not acceptable."""
        left, right = self.market.ends
        return frozen(
            _locate(left.lists.start, left.lists.choice, len(right), self.first, self.second)
        )

    def held(self, role: str) -> Ints:
        """Return the matched entries of a role's lists. The pairs must be acceptable."""
        left, right = self.market.ends
        if left is right:
            return np.concatenate([self.entries, left.mirror[self.entries]])
        return self.entries if self.market.sides[role] is left else left.mirror[self.entries]

    def holders(self, role: str) -> Ints:
        """Return the agents of a role who are in each pair, in the order of `held`."""
        side = self.market.sides[role]
        (left, right) = self.market.ends
        if left is right:
            return np.concatenate([self.first, self.second])
        return (self.first if side is left else self.second).copy()

    def loads(self, role: str) -> Ints:
        """Return the number of partners of each agent of a role."""
        return frozen(np.bincount(self.holders(role), minlength=len(self.market.sides[role])))

    def groups(self) -> list[tuple[str, ...]]:
        """Return the pairs by name."""
        left, right = self.market.ends
        return list(zip(left.names.at(self.first), right.names.at(self.second), strict=True))

    def partners(self, role: str) -> dict[str, list[str]]:
        """Return the partners of every agent of a role, the unmatched included."""
        side = self.market.sides[role]
        (left, right) = self.market.ends
        partners: dict[str, list[str]] = {name: [] for name in side.names}
        for one, other in self.groups():
            if side is left:
                partners[one].append(other)
            if side is right:
                partners[other].append(one)
        return partners

    def to_dict(self) -> dict[str, Any]:
        """Map each matched left-hand agent or roommate to its partner.

        If any may have several partners, or has, each maps to a list.
        """
        role, side = next(iter(self.market.sides.items()))
        several = (side.capacity > 1).any() or (self.loads(role) > 1).any()
        if several:
            return {name: found for name, found in self.partners(role).items() if found}
        holders = self.holders(role)
        others = np.concatenate([self.second, self.first])[: len(holders)]
        order = np.argsort(holders, kind="stable")
        return dict(zip(side.names.at(holders[order]), side.others.at(others[order]), strict=True))

    def __len__(self) -> int:
        return len(self.first)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pairs):
            return NotImplemented
        return self._unordered() == other._unordered()

    def __hash__(self) -> int:
        return hash(self._unordered())

    def __repr__(self) -> str:
        return f"<{count(len(self), 'pair')}: {quote(self.groups()[:8])}>"

    def _unordered(self) -> frozenset[Any]:
        return frozenset(map(frozenset if len(self.market.sides) == 1 else tuple, self.groups()))


def _require_one_pool(market: Market) -> None:
    if len(market.sides) > 1:
        raise ValueError("only roommates have mates; use `first` and `second`")


@kernel
def _locate(start: Ints, choice: Ints, others: int, first: Ints, second: Ints) -> Ints:
    entries = np.full(len(first), -1, np.int32)
    wanted_by_pair = np.full(others, -1, np.int32)
    end = 0
    while end < len(first):
        begin = end
        while end < len(first) and first[end] == first[begin]:
            wanted_by_pair[second[end]] = end
            end += 1
        missing = end - begin
        for entry in range(start[first[begin]], start[first[begin] + 1]):
            if wanted_by_pair[choice[entry]] >= begin:
                entries[wanted_by_pair[choice[entry]]] = entry
                missing -= 1
                if missing == 0:
                    break
    return entries
