"""What a rule is shown: the pairs that could be matched, and the attributes of their ends."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import attrs
import numpy as np

from matchproof._errors import InputError
from matchproof.problems._attributes import NAME, Attributes
from matchproof.problems._limits import NO_LIMIT, Amounts, Limits, common_scale, scaled
from matchproof.problems._lists import Ints, starts
from matchproof.wording import quote

MOST_TERMS = 20_000_000
_Bound = int | Fraction | Sequence[int | Fraction | None] | None
_Selection = Mapping[str, Any] | None


class SideGroups(NamedTuple):
    """One side's selected agents, by each combination of some attributes that any of them has.

    Attributes:
        agent: With `group`, each membership, in order of agent.
        labels: Each group in words, such as `supervisor Khan`.
    """

    agent: Amounts
    group: Amounts
    labels: list[str]


@attrs.frozen(eq=False, repr=False)
class Grouping:
    """Candidate pairs sorted into cells. A cell is a group of the left and one of the right.

    Iterating gives the label and the pairs of each cell that has any.

    Attributes:
        left: The groups of the left.
        right: The groups of the right.
        pair: With `cell`, each membership of a pair.
        cell: The left group's number times the number of right groups, plus the right group's.
    """

    left: SideGroups
    right: SideGroups
    pair: Amounts
    cell: Amounts

    @property
    def cells(self) -> int:
        """The number of cells, empty ones included."""
        return len(self.left.labels) * len(self.right.labels)

    def label(self, cell: int) -> str:
        """Name a cell."""
        left, right = divmod(int(cell), len(self.right.labels))
        parts = [self.left.labels[left], self.right.labels[right]]
        return " at ".join(filter(None, parts)) or "the whole allocation"

    def limits(
        self,
        cells: Amounts,
        *,
        least: _Bound = None,
        most: _Bound = None,
        weights: Sequence[Fraction] | None = None,
        or_none: bool = False,
    ) -> Limits:
        """Make a limit of each of some cells, given in ascending order.

        A bound is one number, or a number or None for each of those cells. `weights` has what
        each candidate counts as.
        """
        lows = list(least) if isinstance(least, Sequence) else [least] * len(cells)
        highs = list(most) if isinstance(most, Sequence) else [most] * len(cells)
        scale = common_scale([*lows, *highs, *(weights or ())])
        inside = np.isin(self.cell, cells)
        pair = self.pair[inside]
        return Limits(
            row=np.searchsorted(cells, self.cell[inside]),
            pair=pair,
            weight=np.full(len(pair), scale) if weights is None else scaled(weights, scale)[pair],
            least=scaled(lows, scale, -NO_LIMIT),
            most=scaled(highs, scale, NO_LIMIT),
            label=lambda row: self.label(cells[row]),
            scale=scale,
            or_none=or_none,
        )

    def __iter__(self) -> Iterator[tuple[str, Amounts]]:
        order = np.argsort(self.cell, kind="stable")
        cells, begins = np.unique(self.cell[order], return_index=True)
        for cell, pairs in zip(cells, np.split(self.pair[order], begins[1:]), strict=False):
            yield self.label(cell), pairs


@attrs.frozen(eq=False, repr=False)
class Candidates:
    """The pairs that could be matched, numbered from 0.

    Attributes:
        left: The attributes of the left-hand agents.
        right: Those of the right-hand agents.
        first: Each pair's left-hand agent.
        second: Each pair's right-hand agent.
    """

    left: Attributes
    right: Attributes
    first: Ints
    second: Ints

    def end(self, attribute: str) -> tuple[Attributes, str, Ints]:
        """For `left.year`, return the left's attributes, `year`, and each pair's end there."""
        side, key = split_attribute(attribute)
        return (self.left, key, self.first) if side == "left" else (self.right, key, self.second)

    def weights(self, attribute: str) -> list[Fraction]:
        """Return what each pair counts as, by an attribute of one end. Where absent, it is 1."""
        side, key, own = self.end(attribute)
        numbers = [Fraction(1) if each is None else each for each in side.numbers(key)]
        for name, number in zip(side.names, numbers, strict=True):
            if number < 0:
                raise InputError(f"the {key} of {quote(name)} is {number}. Write 0 or more.")
        return [numbers[agent] for agent in own.tolist()]

    def grouped(
        self, per: Sequence[str], left: _Selection = None, right: _Selection = None
    ) -> Grouping:
        """Sort the pairs whose ends fit two selections, by attributes such as `right.name`.

        A pair is counted under each value of a list, and under none if the attribute is absent.
        """
        named = list(map(split_attribute, dict.fromkeys(per)))
        lefts = _side_groups(self.left, [key for side, key in named if side == "left"], left)
        rights = _side_groups(self.right, [key for side, key in named if side == "right"], right)
        left_start = starts(np.bincount(lefts.agent, minlength=len(self.left.names)))
        right_start = starts(np.bincount(rights.agent, minlength=len(self.right.names)))
        pair, on_left = expand(left_start, self.first)
        term, on_right = expand(right_start, self.second[pair])
        cell = lefts.group[on_left[term]] * len(rights.labels) + rights.group[on_right]
        return Grouping(lefts, rights, pair[term], cell)

    def __len__(self) -> int:
        return len(self.first)


def split_attribute(attribute: str) -> tuple[str, str]:
    """Split `left.year` into its side and its key."""
    side, dot, key = attribute.partition(".")
    if side not in ("left", "right") or not key:
        bare = key if dot else side
        raise InputError(
            f"{quote(attribute)} does not say whose attribute it is. "
            f"Write left.{bare} or right.{bare}."
        )
    return side, key


def expand(start: Ints, owners: Any) -> tuple[Amounts, Amounts]:
    """List the entries of some compressed rows: for each, its place in `owners`, and itself."""
    length = np.diff(start)[owners].astype(np.int64)
    if length.sum() > MOST_TERMS:
        raise InputError(f"it would count more than {MOST_TERMS:,} things, which is the limit.")
    which = np.repeat(np.arange(len(length)), length)
    shift = start[owners] - (np.cumsum(length) - length)
    return which, shift[which] + np.arange(len(which))


def _side_groups(side: Attributes, keys: list[str], selection: _Selection) -> SideGroups:
    agent = np.flatnonzero(side.fit(selection or {}))
    combination = np.zeros(len(agent), np.int64)
    if not keys:  # One group, even if it is empty.
        return SideGroups(agent, combination, [""])
    attributes = [side.values(key) for key in keys]
    sizes = [len(values.labels) for values in attributes]
    if math.prod(sizes) >= 2**62:
        raise InputError("it counts by too many attributes at once. Use fewer.")
    for values, size in zip(attributes, sizes, strict=True):
        which, entry = expand(values.start, agent)
        agent = agent[which]
        combination = combination[which] * size + values.code[entry]
    present, group = np.unique(combination, return_inverse=True)
    words = []
    for key, values, codes in zip(keys, attributes, _digits(present, sizes), strict=True):
        prefix = "" if key == NAME else f"{key} "
        words.append([prefix + values.labels[code] for code in codes.tolist()])
    return SideGroups(agent, group, [", ".join(parts) for parts in zip(*words, strict=True)])


def _digits(numbers: Amounts, bases: list[int]) -> list[Amounts]:
    digits = []
    for base in reversed(bases):
        numbers, digit = np.divmod(numbers, max(base, 1))
        digits.append(digit)
    return digits[::-1]
