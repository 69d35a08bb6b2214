"""The smaller market in which the search works.

It has only the pairs that `exclusions` leaves, and no capacity above the length of its list. Its
agents are numbered by lottery, and each tie is in a drawn order, so the search depends on the
seed and not on the order of the input. If only the left has capacities, the sides change places.

Throughout the search, a matching is `held`: a flag for each entry of this market's left lists.
"""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side
from matchproof_graphs import bipartite_matching
from matchproof_max_stable.bounds import Cover
from matchproof_max_stable.draw import Draw
from matchproof_max_stable.exclusions import possible_pairs

_MOST_ROUNDS = 200
_ENTRIES_OVER_ALL_ROUNDS = 20_000_000


class Reduction(NamedTuple):
    """A reduced market, and the way back.

    Attributes:
        original: The instance.
        market: What is left of it.
        source: For each left entry of `market`, the left entry of `original` for the same pair.
        rounds: How many rounds of exclusions were made.
        cut_short: Whether the clock ended those rounds.
    """

    original: mp.TwoSided
    market: mp.TwoSided
    source: Ints
    rounds: int
    cut_short: bool

    def pairs(self, held: Flags) -> Pairs:
        """Return a matching in the instance's terms."""
        lists, entries = self.original.left.lists, self.source[held]
        return Pairs(self.original, lists.owner[entries], lists.choice[entries])

    def stated_ranks(self, role: str) -> Ints:
        """For each left entry, return the rank that the instance's left or right gave the pair."""
        left, right = self.original.ends
        ranks = left.stated_rank if role == "left" else right.stated_rank[left.mirror]
        return ranks[self.source]

    def cover(self) -> tuple[int, Cover]:
        """Return the size of a largest matching of the pairs left, stable or not, and its proof."""
        left, right = self.original.ends
        ends = left.lists.owner[self.source], left.lists.choice[self.source]
        largest = bipartite_matching(*ends, left.capacity, right.capacity)
        lefts = sorted(left.names.at(np.flatnonzero(largest.left_cover)))
        rights = sorted(right.names.at(np.flatnonzero(largest.right_cover)))
        return int(largest.chosen.sum()), Cover(rounds=self.rounds, left=lefts, right=rights)


def places_bound(market: mp.TwoSided) -> int:
    """Return the places that the smaller side could fill, if stability did not matter."""
    possible = next(possible_pairs(market))
    sides = zip(market.ends, (possible, possible[market.right.mirror]), strict=True)
    return min(
        int(np.minimum(side.capacity, side.lists.keeping(own).length).sum()) for side, own in sides
    )


def reduce(original: mp.TwoSided, run: mp.Run, draw: Draw | None = None) -> Reduction:
    """Strike out what pairs a budget allows, and put the rest in order.

    With no draw, the numbers that the agents are given also order every tie.
    """
    left, right = original.ends
    most = min(_MOST_ROUNDS, _ENTRIES_OVER_ALL_ROUNDS // max(1, len(left.mirror)))
    cut_short = False
    for rounds, possible in enumerate(possible_pairs(original)):  # noqa: B007
        if rounds == most or (cut_short := run.seconds_left <= 0):
            break
    dice = run if draw is None else draw.dice
    left_number, right_number = _numbers(left, dice), _numbers(right, dice)
    kept = np.flatnonzero(possible).astype(np.int32)
    left_lots, right_lots = right_number[left.lists.choice], left_number[left.lists.owner]
    if draw is not None:
        left_lots, right_lots = draw.left_lots, draw.right_lots
    lefts, left_entries = _renumbered(left, kept, left_number, right_number, left_lots[kept])
    rights, right_entries = _renumbered(
        right, left.mirror[kept], right_number, left_number, right_lots[kept]
    )
    if (lefts.capacity > 1).any() and not (rights.capacity > 1).any():
        market, source = mp.TwoSided(rights, lefts), right.mirror[right_entries]
    else:
        market, source = mp.TwoSided(lefts, rights), left_entries
    return Reduction(original, market, source, rounds, cut_short)


def _numbers(side: Side, dice: mp.Run | None) -> Ints:
    number = np.arange(len(side), dtype=np.int32)
    if dice is not None:
        number[side.names.alphabetical] = dice.rng.permutation(len(side))
    return number


def _renumbered(
    side: Side, entries: Ints, number: Ints, other_number: Ints, lots: Ints
) -> tuple[mp.Agents, Ints]:
    """Return a side with only some entries, each tie in order of lots, and those entries."""
    owner, rank = number[side.lists.owner[entries]], side.lists.rank[entries]
    choice = other_number[side.lists.choice[entries]]
    holder, length = np.argsort(number), np.bincount(owner, minlength=len(side))
    # One key sorts by owner, rank and lot, several times faster than three would.
    stated = side.lists.length[holder].astype(np.int64)
    order = np.argsort(((np.cumsum(stated) - stated)[owner] + rank) * len(other_number) + lots)
    start = np.concatenate([[0], np.cumsum(length)])
    places = np.minimum(side.capacity[holder], length)
    return mp.Agents.from_rows(start, choice[order], rank[order], capacity=places), entries[order]
