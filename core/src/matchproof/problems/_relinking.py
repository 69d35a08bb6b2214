"""Two linked sides again, on the pairs that rules leave: some struck, and some added unlisted."""

import attrs
import numpy as np

from matchproof.problems._agents import Side
from matchproof.problems._lists import Ints, Lists, places_in, starts
from matchproof.problems._rules import Rules, positions


def under_rules(left: Side, right: Side, given: object) -> tuple[Side, Side, Rules]:
    """Read an instance's rules, and return its sides with the candidate pairs as their `lists`.

    Every pair keeps its stated rank. One that an agent did not list is last in its `lists`, and
    has the side's `unlisted_rank`.
    """
    rules = Rules(given, left.attributes_as("left"), right.attributes_as("right"))
    if rules:
        if any(rule.kind.strikes or rule.kind.fixes or rule.kind.adds for rule in rules.stated):
            asked = left.stated.owner, left.stated.choice
            pairs = rules.candidates_among(left.lists.owner, left.lists.choice, asked)
            left, right = relinked(left, right, *pairs)
        rules.apply(left.lists.owner, left.lists.choice)
    return left, right, rules


def relinked(left: Side, right: Side, first: Ints, second: Ints) -> tuple[Side, Side]:
    """Return two sides whose lists hold just these pairs."""
    left_order, left_rank = _in_stated_order(left, first, second)
    right_order, right_rank = _in_stated_order(right, second, first)
    left_mirror = places_in(right_order)[left_order]
    right_mirror = places_in(left_order)[right_order]
    return (
        _with_entries(left, first[left_order], second[left_order], left_rank, left_mirror),
        _with_entries(right, second[right_order], first[right_order], right_rank, right_mirror),
    )


def _in_stated_order(side: Side, owner: Ints, other: Ints) -> tuple[Ints, Ints]:
    """Sort pairs as their owners listed them, and return that order with each one's rank."""
    stated = side.stated
    width = np.int64(len(side.others))
    entry = positions(stated.owner * width + stated.choice, owner * width + other)
    rank = np.append(stated.rank, side.unlisted_rank)[entry]
    position = np.where(entry < 0, len(stated.choice) + other, entry)
    order = np.argsort(owner * (len(stated.choice) + width) + position).astype(np.int32)
    return order, rank[order]


def _with_entries(side: Side, owner: Ints, choice: Ints, rank: Ints, mirror: Ints) -> Side:
    lists = Lists.ranked(starts(np.bincount(owner, minlength=len(side))), choice, rank)
    return attrs.evolve(side, lists=lists, mirror=mirror, stated_rank=rank)
