"""Rebuild a chain from a witness, holding each rotation to its definition. Time O(m).

If the first matching is left-optimal, each ring is a rotation that is exposed when its turn comes,
and the last matching is right-optimal, then the rings are all the rotations that there are.
"""

import itertools
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof_rotations.model import Rings


class Replay(NamedTuple):
    """A chain that has been checked. A pair is its left-hand entry.

    Attributes:
        market: The instance.
        first: The pairs of the left-optimal matching.
        begins: Each rotation's first move, and the number of moves.
        rotation: Each move's rotation.
        formed: The pair that each move makes.
        broken: The pair that it ends.
        passed_in: For each pair, the rotation in which its left-hand agent passed it by, or -1.
        refused_in: For each pair, the rotation that put it below its right-hand agent's
            worst partner, or -1.
    """

    market: mp.TwoSided
    first: Ints
    begins: Ints
    rotation: Ints
    formed: Ints
    broken: Ints
    passed_in: Ints
    refused_in: Ints

    @property
    def size(self) -> int:
        """The number of rotations."""
        return len(self.begins) - 1

    def holding(self, eliminated: Flags) -> Ints:
        """Return the pairs of the matching in which a closed set of rotations is eliminated."""
        held, made = np.zeros(len(self.passed_in), np.bool_), eliminated[self.rotation]
        held[self.first] = held[self.formed[made]] = True
        held[self.broken[made]] = False
        return np.flatnonzero(held).astype(np.int32)

    def precedence(self) -> tuple[Ints, Ints]:
        """Return arcs, from earlier to later, that a set of rotations must respect to be stable."""
        lists, rotation = self.market.left.lists, self.rotation
        would_block = (self.passed_in >= 0) & (self.refused_in >= 0)
        earlier, later = [self.refused_in[would_block]], [self.passed_in[would_block]]
        for agent in lists.owner[self.formed], lists.choice[self.formed]:
            order = np.argsort(agent, kind="stable")
            again = np.flatnonzero(agent[order[1:]] == agent[order[:-1]])
            earlier.append(rotation[order[again]])
            later.append(rotation[order[again + 1]])
        return np.concatenate(earlier), np.concatenate(later)


def replay(market: mp.TwoSided, first: Pairs, rings: Rings) -> Replay | mp.Verdict:
    """Return the chain, or the verdict that says why the rings are none."""
    if fault := _not_optimal(market, first, "left", "The chain's first matching"):
        return fault
    if any(len(ring) % 2 or not ring for ring in rings):
        raise mp.InputError("a rotation must name a left-hand and a right-hand agent in turn.")
    names, left, right = list(itertools.chain.from_iterable(rings)), market.left, market.right
    start = np.cumsum([0, *map(len, rings)], dtype=np.int32) // np.int32(2)
    movers, takers = left.names.numbers(names[::2]), right.names.numbers(names[1::2])
    formed, dropped, passed_in, refused_in, wrong = _follow(
        (start, movers, takers),
        (left.lists.start, left.lists.choice, left.mirror, right.lists.choice),
        first.held("right"),
        _worst(first, "left"),
        _worst(first, "right"),
        right.capacity == 0,
    )
    if wrong >= 0:
        number, pair = np.searchsorted(start, wrong, "right") - 1, names[2 * wrong : 2 * wrong + 2]
        return mp.refuted(
            f"Rotation {number} of the witness is not exposed when its turn comes: {pair[0]} "
            f"would not move to {pair[1]} in place of the next one named.",
            [pair],
        )
    rotation = np.repeat(np.arange(len(rings), dtype=np.int32), np.diff(start))
    moves = start, rotation, formed, right.mirror[dropped]
    chain = Replay(market, first.entries, *moves, passed_in, refused_in[left.mirror])
    held = chain.holding(np.ones(chain.size, np.bool_))
    last = Pairs(market, left.lists.owner[held], left.lists.choice[held])
    return _not_optimal(market, last, "right", "A rotation is missing, as the chain's end") or chain


def _not_optimal(market: mp.TwoSided, pairs: Pairs, role: str, what: str) -> mp.Verdict | None:
    finding = mp.verify(market, pairs, f"{role}-optimal").certificate[0]
    if finding.verdict == "verified":
        return None
    return mp.refuted(f"{what} is not {role}-optimal. {finding.reason}", finding.counterexample)


def _worst(pairs: Pairs, role: str) -> Ints:
    """Return each full agent's worst entry, and -1 for one with a free place or no places."""
    side = pairs.market.sides[role]
    worst = np.full(len(side), -1, np.int32)
    np.maximum.at(worst, pairs.holders(role), pairs.held(role))
    worst[pairs.loads(role) < side.capacity] = -1
    return worst


@mp.kernel
def _follow(
    rings: tuple[Ints, Ints, Ints],
    lists: tuple[Ints, Ints, Ints, Ints],
    first: Ints,
    left_worst: Ints,
    right_worst: Ints,
    closed: Flags,
) -> tuple[Ints, Ints, Ints, Ints, int]:
    """Make the moves. The last value is the first move that breaks the definition, or -1."""
    (begins, movers, takers), (start, choice, mirror, right_choice) = rings, lists
    formed, dropped = np.zeros(len(movers), np.int32), np.zeros(len(movers), np.int32)
    passed_in, refused_in = np.full(len(choice), -1, np.int32), np.full(len(choice), -1, np.int32)
    moved_in, held = np.full(len(left_worst), -1, np.int32), np.zeros(len(choice), np.bool_)
    for entry in first:
        held[entry] = True
    for rotation in range(len(begins) - 1):
        begin, end = begins[rotation], begins[rotation + 1]
        for move in range(begin, end):
            mover, taker, keen = movers[move], takers[move], -1
            for entry in range(left_worst[mover] + 1, start[mover + 1] * (left_worst[mover] >= 0)):
                worst = right_worst[choice[entry]]
                if mirror[entry] < worst or (worst < 0 and not closed[choice[entry]]):
                    keen = entry
                    break
                passed_in[entry] = rotation
            if (
                moved_in[mover] == rotation
                or keen < 0
                or choice[keen] != taker
                or right_worst[taker] < 0
                or right_choice[right_worst[taker]] != movers[move + 1 if move + 1 < end else begin]
            ):
                return formed, dropped, passed_in, refused_in, move
            formed[move], dropped[move], moved_in[mover] = keen, right_worst[taker], rotation
        for move in range(begin, end):
            left_worst[movers[move]] = formed[move]
            held[mirror[formed[move]]], held[dropped[move]] = True, False
            while not held[right_worst[takers[move]]]:
                refused_in[right_worst[takers[move]]] = rotation
                right_worst[takers[move]] -= 1
    return formed, dropped, passed_in, refused_in, -1
