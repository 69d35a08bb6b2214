"""A market of two sides that takes rules: what the two-sided and one-sided problems share."""

import abc
import contextlib
import functools
from collections.abc import Iterator, Sequence
from typing import Any, Self

import attrs
import numpy as np

from matchproof._errors import quietly
from matchproof._protocols import Reduction
from matchproof.problems._agents import Agents, Side
from matchproof.problems._lists import Flags, Ints, frozen
from matchproof.problems._market import Market
from matchproof.problems._relinking import relinked, under_rules
from matchproof.problems._rules import Rules
from matchproof.problems._stated_rules import StatedRule


class RuledMarket(Market):
    """Two sides, and rules on which of their pairs may be matched together.

    Attributes:
        left: Its `lists` hold the candidate pairs, which the rules number in the same way.
        right: Likewise.
        rules: The rules, which are false if there are none.
    """

    left: Side
    right: Side
    rules: Rules

    def with_rules(self, rules: Sequence[Any]) -> Self:
        """Return the same agents and lists under other rules."""
        left = self.left
        right = self.right
        if self.rules:
            with quietly():
                left, right = self._linked(left, right)
        # Rules that an instance has read before gave their warnings then.
        known = all(isinstance(rule, StatedRule) for rule in rules)
        with quietly() if known else contextlib.nullcontext():
            return self._rebuilt(*under_rules(left, right, rules))

    def with_sides(self, left: Side, right: Side) -> Self:
        """Return it with the same agents on other linked sides, perhaps numbered otherwise."""
        with quietly():
            rules = Rules(
                self.rules.stated, left.attributes_as("left"), right.attributes_as("right")
            )
            rules.worked_in = self.rules.worked_in
            if rules:
                rules.apply(left.lists.owner, left.lists.choice)
        return self._rebuilt(left, right, rules)

    def matched(self, entries: Ints) -> Flags:
        """Flag some entries of the left's lists, as the rules take a matching."""
        flags = np.zeros(len(self.left.mirror), np.bool_)
        flags[entries] = True
        return flags

    @functools.cached_property
    def reduction(self) -> Reduction | None:
        """It with its rules on pairs worked in, or None if the fixed pairs cannot all be made."""
        fixed = self.rules.fixed_pairs()
        if fixed is None:
            return None
        first = self.left.lists.owner[fixed]
        second = self.left.lists.choice[fixed]
        sides = without_fixed(self.left, self.right, fixed)
        if sides is None or (rest := self._rest_without(first, second)) is None:
            return None
        left, right = sides
        with quietly():
            kept = [rule for rule in self.rules.stated if rule.effect != "pairs"]
            rules = Rules(kept, left.attributes_as("left"), right.attributes_as("right"))
            rules.apply(left.lists.owner, left.lists.choice)
        rules.worked_in = b"".join(self.rules.canonical())
        reduced = self._rebuilt(left, right, rules, **rest)
        return Reduction(
            reduced, list(zip(left.names.at(first), right.names.at(second), strict=True))
        )

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning."""
        yield from Market.canonical(self)
        yield from self.rules.canonical()

    @staticmethod
    @abc.abstractmethod
    def _linked(left: Agents, right: Agents) -> tuple[Side, Side]:
        """Link the two sides by what they stated, before any rule."""

    @abc.abstractmethod
    def _rest_without(self, first: Ints, second: Ints) -> dict[str, Any] | None:
        """Return the parts that change with some pairs taken out; None if those break one."""

    def _rebuilt(self, left: Side, right: Side, rules: Rules, **changed: Any) -> Self:
        market = object.__new__(type(self))
        rest = self._rest_on(left, right) | changed
        market.__attrs_init__(left=left, right=right, rules=rules, **rest)  # type: ignore[attr-defined]
        return market


def without_fixed(left: Side, right: Side, fixed: Ints) -> tuple[Side, Side] | None:
    """Take some entries of the left's lists out as matched, with the places that they fill.

    Returns None if they are more than someone has places for.
    """
    first = left.lists.owner
    second = left.lists.choice
    left_taken = np.bincount(first[fixed], minlength=len(left))
    right_taken = np.bincount(second[fixed], minlength=len(right))
    if (left_taken > left.capacity).any() or (right_taken > right.capacity).any():
        return None
    left_filled = (left_taken > 0) & (left_taken == left.capacity)
    right_filled = (right_taken > 0) & (right_taken == right.capacity)
    kept = ~left_filled[first] & ~right_filled[second]
    kept[fixed] = False
    if not kept.all():
        left, right = relinked(left, right, first[kept], second[kept])
    return _less(left, left_taken, left_filled), _less(right, right_taken, right_filled)


def _less(side: Side, taken: Any, filled: Flags) -> Side:
    # Whoever is filled keeps one place and no list. A capacity of 0 would be one more trait.
    capacity = frozen(np.where(filled, 1, side.capacity - taken))
    return attrs.evolve(
        side, capacity=capacity, minimum=frozen(np.maximum(side.minimum - taken, 0))
    )
