"""Kiraly's GSA1, HRGSA1 and GSA2: deferred acceptance with a second chance.

Where lists have ties, stable matchings differ in size. Here each proposer has a *bonus* of none,
half or full, which settles a receiver's ties and never overturns a strict preference. Between
equals, a receiver keeps the one that it holds.

GSA1 runs deferred acceptance. Everyone left single then gets the full bonus and starts again from
the top of their list, and so on until all who are single have had it. HRGSA1 is the same with
capacities. GSA2 follows GSA1 with a phase in which the other side proposes by the same rule, and
in which one who has no bonus and loses a partner gets half, and starts again at once.
In each phase nobody goes down a list more than twice, so the time is O(m) for m acceptable pairs.

The paper leaves open the order of proposals and the order of a proposer's ties. A lottery settles
both, so that nobody gains by their place in the file. Under `ties=tickets`, a receiver keeps the
lower ticket between equals, whichever came first.
"""

from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Lists, Pairs, Side, TieBreak, break_ties
from matchproof_kiraly.proposals import propose


@attrs.frozen
class Options:
    """The options of both solvers."""

    ties: TieBreak = mp.option(
        "single-lottery",
        "For what the bonus leaves tied: one draw, one for each tie, tickets, or as listed.",
    )


class _Party(NamedTuple):
    """A side with its ties in the order drawn, and the order in which it proposes.

    `rank` and `tie_size` are as `propose` takes them for receivers.
    """

    drawn: Side
    rank: Ints
    tie_size: Ints
    queue: Ints


def gsa1(market: mp.TwoSided, options: Options, run: mp.Run) -> Pairs:
    """Run GSA1 or, with capacities, HRGSA1."""
    left, right = _parties(market, options.ties, run)
    proposers, receivers = (right, left) if _right_proposes(market) else (left, right)
    held, _ = _first_phase(proposers, receivers)
    ends = np.flatnonzero(held >= 0), proposers.drawn.lists.choice[held[held >= 0]]
    return Pairs(market, *(ends if proposers is left else ends[::-1]))


def gsa1_ratio(market: mp.TwoSided, options: Options) -> Fraction:
    """Return the guarantee: 3/2 if the proposers' lists are strict, else any stable matching's."""
    strict = _right_proposes(market) or not market.left.lists.has_ties
    return Fraction(3, 2) if strict else Fraction(2)


def gsa2(market: mp.TwoSided, options: Options, run: mp.Run) -> Pairs:
    """Run GSA2, with the left proposing in the first phase."""
    left, right = _parties(market, options.ties, run)
    held, bonus = _first_phase(left, right)
    lists, matched = right.drawn.lists, held[held >= 0]
    source, moved = _promoted_first(lists.start, right.rank, (bonus > 0)[lists.choice])
    choice = lists.choice[source]
    held = np.full(len(right.drawn), -1, np.int32)
    held[left.drawn.lists.choice[matched]] = moved[left.drawn.mirror[matched]]
    asking = lists.start, choice, right.drawn.mirror[source]
    holding = left.drawn.lists.start, left.rank, left.drawn.capacity, left.tie_size
    propose(*asking, *holding, right.queue, held, True)
    return Pairs(market, choice[held[held >= 0]], np.flatnonzero(held >= 0))


def _right_proposes(market: mp.TwoSided) -> bool:
    only_left_ties = market.left.lists.has_ties and not market.right.lists.has_ties
    return only_left_ties and "capacities" not in market.traits


def _parties(market: mp.TwoSided, ties: TieBreak, run: mp.Run) -> list[_Party]:
    parties = []
    for side, drawn in zip(market.ends, break_ties(*market.ends, ties, run), strict=True):
        queue = np.arange(len(side), dtype=np.int32)
        rank, tie_size = side.lists.rank, np.zeros(0, np.int32)
        if ties == "tickets" and "ties" in market.traits:
            queue, (rank, tie_size) = run.by_ticket(side.names), _ties_of(side.lists)
        elif ties != "order" and "ties" in market.traits:
            queue = side.names.alphabetical[run.rng.permutation(len(side))]
        parties.append(_Party(drawn, rank, tie_size, queue))
    return parties


def _ties_of(lists: Lists) -> tuple[Ints, Ints]:
    """For each entry, return the position in its list at which its tie begins, and its size."""
    start = lists.start[lists.owner]
    tie = start + lists.rank
    size = np.bincount(tie).astype(np.int32)
    return (np.cumsum(size, dtype=np.int32) - size)[tie] - start, size[tie]


def _first_phase(proposers: _Party, receivers: _Party) -> tuple[Ints, Ints]:
    """Return each proposer's matched entry or -1, and its bonus."""
    held = np.full(len(proposers.drawn), -1, np.int32)
    asking = proposers.drawn.lists.start, proposers.drawn.lists.choice, proposers.drawn.mirror
    holding = receivers.drawn.lists.start, receivers.rank, receivers.drawn.capacity
    return held, propose(*asking, *holding, receivers.tie_size, proposers.queue, held, False)


@mp.kernel
def _promoted_first(start: Ints, rank: Ints, promoted: Flags) -> tuple[Ints, Ints]:
    """Move promoted entries to the front of their ties. Return the order, and its inverse."""
    source, moved = np.empty(len(rank), np.int32), np.empty(len(rank), np.int32)
    end = 0
    for agent in range(len(start) - 1):
        while end < start[agent + 1]:
            tie = place = end
            while end < start[agent + 1] and rank[end] == rank[tie]:
                end += 1
            for wanted in (True, False):
                for entry in range(tie, end):
                    if promoted[entry] == wanted:
                        source[place], moved[entry] = entry, place
                        place += 1
    return source, moved
