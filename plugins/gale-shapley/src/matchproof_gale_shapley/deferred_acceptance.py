"""Gale and Shapley's deferred acceptance, with any capacities on either side.

Each proposer with a free place proposes to the next on its list. A receiver holds the best
proposals so far, up to its capacity, and rejects the rest. When no proposer can go on, the held
proposals are the stable matching that is best for every proposer.

The paper runs in rounds; the order of proposals does not affect the outcome, so here one proposer
goes at a time. A full receiver keeps a cutoff at the worst proposal that it holds. The cutoff only
moves up its list, so the time is O(m) for m acceptable pairs, with no heap.
"""

from typing import Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side, TieBreak, break_ties


@attrs.frozen
class Options:
    """The options of `gale-shapley`."""

    optimal: Literal["left", "right"] = mp.option("left", "The side that proposes, and does best.")
    ties: TieBreak = mp.option(
        "single-lottery",
        "One draw for all ties, one for each tie, tickets that anyone can work out, or as listed.",
    )


def solve(market: mp.TwoSided, options: Options, run: mp.Run) -> mp.Answer:
    """Break the ties, and let the favoured side propose."""
    left, right = break_ties(market.left, market.right, options.ties, run)
    if options.optimal == "left":
        lefts, rights = propose(left, right)
    else:
        rights, lefts = propose(right, left)
    return mp.Answer(Pairs(market, lefts, rights), claims_made(market, options))


def claims_made(market: mp.TwoSided, options: Options) -> list[str]:
    """Name what the answer is. With ties, no matching need be best for a whole side."""
    return ["stable"] if "ties" in market.traits else ["stable", f"{options.optimal}-optimal"]


def propose(proposers: Side, receivers: Side) -> tuple[Ints, Ints]:
    """Return the proposer and the receiver of each matched pair. Ties count in the order listed.

    >>> market = mp.TwoSided({"a": ["X", "Y"], "b": ["X"]}, {"X": ["b", "a"], "Y": ["a"]})
    >>> Pairs(market, *propose(market.left, market.right)).to_dict()
    {'a': 'Y', 'b': 'X'}
    """
    asking, holding = proposers.lists, receivers.lists
    held = _defer(
        asking.start,
        asking.choice,
        proposers.mirror,
        proposers.capacity,
        holding.start,
        holding.choice,
        receivers.capacity,
    )
    matched = np.flatnonzero(held)
    receiver = np.searchsorted(holding.start, matched, side="right") - 1
    return holding.choice[matched], receiver.astype(np.int32)


@mp.kernel
def _defer(
    start: Ints,
    choice: Ints,
    mirror: Ints,
    capacity: Ints,
    receiver_start: Ints,
    receiver_choice: Ints,
    receiver_capacity: Ints,
) -> Flags:
    """Flag the entries of the receivers' lists that are held at the end."""
    held = np.zeros(len(choice), np.bool_)
    room = receiver_capacity.copy()
    cutoff = np.where(room > 0, receiver_start[1:], receiver_start[:-1])
    next_entry = start[:-1].copy()
    for newcomer in range(len(capacity)):
        for _ in range(min(capacity[newcomer], start[newcomer + 1] - start[newcomer])):
            # One vacancy is passed from proposer to displaced proposer until it is settled.
            proposer = newcomer
            while proposer >= 0 and next_entry[proposer] < start[proposer + 1]:
                entry = next_entry[proposer]
                next_entry[proposer] += 1
                receiver, standing = choice[entry], mirror[entry]
                if standing >= cutoff[receiver]:
                    continue
                held[standing] = True
                if room[receiver] > 0:
                    room[receiver] -= 1
                    proposer = -1
                else:
                    held[cutoff[receiver]] = False
                    proposer = receiver_choice[cutoff[receiver]]
                if room[receiver] == 0:
                    worst = standing if receiver_capacity[receiver] == 1 else cutoff[receiver] - 1
                    while not held[worst]:
                        worst -= 1
                    cutoff[receiver] = worst
    return held
