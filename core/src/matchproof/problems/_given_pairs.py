"""Pairs that an instance singles out: those that are `forbidden`, and an `initial` matching."""

import json
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from matchproof._errors import InputError
from matchproof._groups import named_groups
from matchproof._shapes import are_rows_of_text
from matchproof.problems._agents import Side
from matchproof.problems._lists import Ints, frozen
from matchproof.problems._names import Names
from matchproof.wording import quote

_NOBODY = frozen([])


def numbered_pairs(left: Names, right: Names, given: Any, pool: bool = False) -> tuple[Ints, Ints]:
    """Read a dict, or a list of pairs of names. In one pool, each may name the other."""
    tidy = isinstance(given, list) and are_rows_of_text(given) and all(given)
    groups = list(map(tuple, given)) if tidy else named_groups(given).groups()
    for group in groups:
        if len(group) != 2:
            raise InputError(f"{quote(list(group))} is not a pair. Give two names.")
    if pool:
        seen = set(groups)
        groups = [pair for pair in groups if pair <= pair[::-1] or pair[::-1] not in seen]
    first = left.numbers(one for one, _ in groups)
    return first, right.numbers(other for _, other in groups)


@attrs.frozen(eq=False, repr=False)
class GivenPairs:
    """Distinct pairs, by number and in ascending order. They need not be acceptable.

    Attributes:
        first: Each pair's left-hand agent, or its roommate of lower number.
        second: Each pair's other agent.
    """

    first: Ints = attrs.field(converter=frozen)
    second: Ints = attrs.field(converter=frozen)
    _ends: tuple[Side, Side]

    @classmethod
    def read(cls, left: Side, right: Side, given: Any, key: str) -> "GivenPairs":
        """Read the value of `forbidden` or `initial`."""
        if given is None:
            return cls(_NOBODY, _NOBODY, (left, right))
        try:
            ones, others = numbered_pairs(left.names, right.names, given, pool=left is right)
            if left is right:
                alone = ones[ones == others]
                if len(alone):
                    raise InputError(
                        f"{quote(left.names[alone[0]])} is paired with itself. Remove that."
                    )
                ones, others = np.minimum(ones, others), np.maximum(ones, others)
            distinct = np.unique(ones.astype(np.int64) * len(right) + others)
            pairs = cls(*np.divmod(distinct, max(1, len(right))), (left, right))
            if key == "initial":
                pairs._check_loads()
        except InputError as error:
            raise error.at(key) from None
        return pairs

    def groups(self) -> list[tuple[str, ...]]:
        """Return the pairs by name."""
        left, right = self._ends
        return list(zip(left.names.at(self.first), right.names.at(self.second), strict=True))

    def holds(self, first: Ints, second: Ints) -> Any:
        """Flag those of some pairs, in either order among roommates, that are among these."""
        left, right = self._ends
        if left is right:
            first, second = np.minimum(first, second), np.maximum(first, second)
        asked = np.asarray(first, np.int64) * len(right) + second
        return np.isin(asked, self.first.astype(np.int64) * len(right) + self.second)

    def canonical(self, key: str) -> Iterator[bytes]:
        """Yield the bytes of their meaning: none if there are none."""
        if len(self):
            pool = self._ends[0] is self._ends[1]
            yield json.dumps(
                [key, sorted(sorted(pair) if pool else list(pair) for pair in self.groups())]
            ).encode()

    def __len__(self) -> int:
        return len(self.first)

    def _check_loads(self) -> None:
        left, right = self._ends
        both = np.concatenate([self.first, self.second])
        for side, holders in (
            [(left, both)] if left is right else [(left, self.first), (right, self.second)]
        ):
            loads = np.bincount(holders, minlength=len(side))
            over = np.flatnonzero(loads > side.capacity)
            if len(over):
                raise InputError(
                    f"{quote(side.names[over[0]])} has more partners than places. Remove one."
                )
