"""Limits: sets of pairs, each with a least and a most. Most rules come down to these."""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from matchproof._errors import InputError
from matchproof.problems._lists import Flags

Amounts = NDArray[np.int64]
NO_LIMIT = 2**60
_LARGEST = 2**30  # Of one weight, so that any sum of them fits well inside NO_LIMIT.


@attrs.frozen
class Limit:
    """One set of candidate pairs, and the bounds on how many of them are matched.

    Attributes:
        label: What is counted, for messages, such as `supervisor Khan`. It is unique in its rule.
        pairs: Their numbers among the candidates.
        least: The fewest, if there is such a bound.
        most: The most, if there is one.
        weights: What each pair counts as, in place of 1. A weight may be negative. The count then
            means nothing to a reader, so word the label as the breach: `P1 is over half CS`.
    """

    label: str
    pairs: ArrayLike
    least: int | Fraction | None = attrs.field(default=None, kw_only=True)
    most: int | Fraction | None = attrs.field(default=None, kw_only=True)
    weights: Sequence[int | Fraction] | None = attrs.field(default=None, kw_only=True)


def _amounts(values: Any) -> Amounts:
    array = np.array(values, np.int64)
    array.flags.writeable = False
    return array


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Limits:
    """All of one rule's limits, as a sparse table with a row for each.

    The order of the rows depends on the instance's meaning alone, so a witness may number them.

    Attributes:
        row: For each term, its row.
        pair: For each term, its candidate pair. A pair is in a row at most once.
        weight: For each term, what the pair counts as, times `scale`.
        least: For each row, its fewest times `scale`, or `-NO_LIMIT`.
        most: For each row, its most times `scale`, or `NO_LIMIT`.
        label: `(row)` to what it counts, in words.
        scale: The common denominator that makes all of those whole.
        or_none: Whether a count of 0 is allowed too.
        kind: If given, a number for each term. A row then counts the different kinds that are
            matched in it, and not the pairs.
        worded: Whether each label states its breach in full, as `Ana is not with Bo` does. That
            suits a count which would mean nothing to a reader.
    """

    row: Amounts = attrs.field(converter=_amounts)
    pair: Amounts = attrs.field(converter=_amounts)
    weight: Amounts = attrs.field(converter=_amounts)
    least: Amounts = attrs.field(converter=_amounts)
    most: Amounts = attrs.field(converter=_amounts)
    label: Callable[[int], str]
    scale: int = 1
    or_none: bool = False
    kind: Amounts | None = attrs.field(default=None, converter=attrs.converters.optional(_amounts))
    worded: bool = False

    @classmethod
    def of(cls, given: "Limits | Iterable[Limit]") -> "Limits":
        """Gather limits that are given one at a time."""
        if isinstance(given, Limits):
            return given
        limits = sorted(given, key=lambda limit: limit.label)
        labels = [limit.label for limit in limits]
        if len(set(labels)) < len(labels):
            raise ValueError("two limits of one rule have the same label")
        pairs = [np.asarray(limit.pairs, np.int64).tolist() for limit in limits]
        if any(len(set(own)) < len(own) for own in pairs):
            raise ValueError("a limit holds a pair twice")
        weights: list[Any] = []
        for limit, own in zip(limits, pairs, strict=True):
            given_weights = [1] * len(own) if limit.weights is None else limit.weights
            weights += [weight for weight, _ in zip(given_weights, own, strict=True)]
        least = [limit.least for limit in limits]
        most = [limit.most for limit in limits]
        scale = common_scale([*weights, *least, *most])
        return cls(
            row=np.repeat(np.arange(len(limits)), [len(own) for own in pairs]),
            pair=[pair for own in pairs for pair in own],
            weight=scaled(weights, scale),
            least=scaled(least, scale, -NO_LIMIT),
            most=scaled(most, scale, NO_LIMIT),
            label=labels.__getitem__,
            scale=scale,
            worded=any(weight < 0 for weight in weights),
        )

    def counts(self, matched: Flags) -> Amounts:
        """Return each row's count, times `scale`, given a flag for each candidate pair."""
        held = matched[self.pair]
        rows = self.row[held]
        weights = self.weight[held]
        if self.kind is not None:
            rows = np.unique(np.column_stack([rows, self.kind[held]]), axis=0)[:, 0]
            weights = np.ones(len(rows), np.int64)
        counts = np.zeros(len(self), np.int64)
        np.add.at(counts, rows, weights)
        return counts

    def excess(self, counts: Any, rows: Any = slice(None)) -> Amounts:
        """Return how far some rows' counts lie from the nearest that is allowed, times `scale`."""
        outside = np.maximum(self.least[rows] - counts, counts - self.most[rows])
        excess: Amounts = np.maximum(outside, 0)
        return np.minimum(excess, np.abs(counts)) if self.or_none else excess

    def breach(self, row: int, count: int, *, would: bool = False) -> str:
        """Word a count that is outside its row's bounds, or that would be after some change."""
        shown = functools.partial(as_number, scale=self.scale)
        if self.worded:
            return f"in that case {self.label(row)}" if would else self.label(row)
        verb = "would have" if would else "has"
        if count > self.most[row]:
            bound = f"above its most of {shown(self.most[row])}"
        elif self.or_none:
            bound = f"and needs {shown(self.least[row])} or none"
        else:
            bound = f"below its least of {shown(self.least[row])}"
        return f"{self.label(row)} {verb} {shown(count)}, {bound}"

    def __len__(self) -> int:
        return len(self.least)


def common_scale(numbers: Iterable[int | Fraction | None]) -> int:
    """Return the least whole number that makes all of these whole."""
    distinct, _ = _distinct(list(numbers))
    return math.lcm(*{each.denominator for each in distinct if each is not None})


def scaled(numbers: Iterable[int | Fraction | None], scale: int, absent: int = 0) -> Amounts:
    """Return exact numbers as whole ones, with `absent` in place of None."""
    distinct, which = _distinct(list(numbers))
    whole = [None if each is None else int(each * scale) for each in distinct]
    if any(each is not None and abs(each) > _LARGEST for each in whole):
        raise InputError("its numbers are too large, or have too many decimals. Round them.")
    return np.array([absent if each is None else each for each in whole], np.int64)[which]


def _distinct(numbers: list[Any]) -> tuple[list[Any], Amounts]:
    """Return the different objects in a list, and each item's place among them.

    Fractions are slow to hash, and a long list mostly repeats a few, so they are told by identity.
    """
    identities = np.fromiter(map(id, numbers), np.int64, len(numbers))
    _, first, which = np.unique(identities, return_index=True, return_inverse=True)
    return [numbers[at] for at in first.tolist()], which


def as_number(amount: Any, scale: int) -> str:
    """Write a scaled amount as the user would."""
    number = Fraction(int(amount), scale)
    return f"{number.numerator:,}" if number.denominator == 1 else f"{float(number):,g}"
