"""The paper's proposals made again, for the checker. The solvers use none of this.

Which stable matching the algorithms find depends on the order of proposals, so no test of the
matching alone can tell whether it is the draw's. Here each receiver keeps a heap, in O(m log m).
"""

import heapq
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints, Lists, Names, TieBreak, as_drawn

_NO_BONUS, _HALF_BONUS, _FULL_BONUS = range(3)
_SINGLE = -1


class Phase(NamedTuple):
    """The role that proposed and, for each of its agents, the partner or -1, and the bonus."""

    role: str
    partner: Ints
    bonus: Ints


class _Offers(NamedTuple):
    """The proposers' lists in the order tried, and how each entry stands with its receiver.

    Attributes:
        start: Where each proposer's entries begin.
        receiver: Whom each entry names.
        rank: The rank that this receiver gives the proposer.
        ticket: What settles a tie at an equal bonus, before the time of arrival does.
    """

    start: Ints
    receiver: Ints
    rank: Ints
    ticket: Ints


def replay(market: mp.TwoSided, ties: TieBreak, run: mp.Run, *, both_sides: bool) -> list[Phase]:
    """Return the end of each phase: one for GSA1 and, with `both_sides`, two for GSA2."""
    drawn = as_drawn(market, ties, run)
    turns = {role: _turns(side.names, ties, run) for role, side in market.sides.items()}
    one_to_one = bool((market.right.capacity == 1).all())
    role, other = "left", "right"
    if one_to_one and not both_sides and not market.right.lists.has_ties:
        role, other = other, role
    offers, places = _offers(market, drawn, role, other, ties), market.sides[other].capacity
    partner = np.full(len(turns[role]), _SINGLE, np.int32)
    first = Phase(role, partner, _court(offers, places, turns[role], partner, _NO_BONUS))
    if not both_sides:
        return [first]

    offers = _offers(market, drawn, "right", "left", ties)
    order = _bonuses_first(market.right.lists, first.bonus[offers.receiver])
    offers = _Offers(offers.start, *(column[order] for column in offers[1:]))
    partner, matched = np.full(len(market.right), _SINGLE, np.int32), first.partner != _SINGLE
    partner[first.partner[matched]] = np.flatnonzero(matched)
    bonus = _court(offers, market.left.capacity, turns["right"], partner, _FULL_BONUS)
    return [first, Phase("right", partner, bonus)]


def _turns(names: Names, ties: TieBreak, run: mp.Run) -> Ints:
    if ties == "order":
        return np.arange(len(names), dtype=np.int32)
    if ties == "tickets":
        return run.by_ticket(names)
    return names.alphabetical[run.rng.permutation(len(names))]


def _offers(
    market: mp.TwoSided, drawn: mp.TwoSided, role: str, other: str, ties: TieBreak
) -> _Offers:
    side = drawn.sides[role]
    ticket = side.mirror if ties == "tickets" else np.zeros_like(side.mirror)
    # A draw moves entries only within their ties, so each position keeps its rank.
    rank = market.sides[other].lists.rank[side.mirror]
    return _Offers(side.lists.start, side.lists.choice, rank, ticket)


def _bonuses_first(lists: Lists, bonus: Ints) -> NDArray[np.intp]:
    tie = (lists.start[lists.owner] + lists.rank).astype(np.int64)
    return np.argsort(2 * tie + (bonus == _NO_BONUS), kind="stable")


@mp.kernel
def _court(offers: _Offers, places: Ints, turns: Ints, partner: Ints, opening_bonus: int) -> Ints:
    """Bring `partner` to the end of a phase, and return the bonuses.

    Those who are single at the start have the opening bonus. Only in GSA2's second phase is it
    the full one, and only there does losing a partner earn half.
    """
    bonus, tried = np.zeros(len(turns), np.int32), offers.start[:-1].copy()
    # Each heap has the worst on top: by rank, then bonus, then ticket, then the latest to come.
    # The slice is an empty list whose type the compiler can tell.
    held: list[list[Any]] = [[(0, 0, 0, 0, 0)][:0] for _ in range(len(places))]
    for proposer in range(len(turns)):
        for entry in range(offers.start[proposer], offers.start[proposer + 1]):
            if offers.receiver[entry] == partner[proposer]:
                held[partner[proposer]].append((-np.int64(offers.rank[entry]), 0, 0, 0, proposer))
    singles: list[Any] = [np.int64(each) for each in turns if partner[each] == _SINGLE]
    round_bonus, clock = opening_bonus, 0
    while singles:
        this_round, singles = singles, singles[:0]
        for proposer in this_round:
            bonus[proposer], tried[proposer] = round_bonus, offers.start[proposer]
            while partner[proposer] == _SINGLE and tried[proposer] < offers.start[proposer + 1]:
                entry, clock = tried[proposer], clock + 1
                tried[proposer] += 1
                receiver = offers.receiver[entry]
                rank, ticket = np.int64(offers.rank[entry]), np.int64(offers.ticket[entry])
                offer = -rank, np.int64(bonus[proposer]), -ticket, -clock, proposer
                heapq.heappush(held[receiver], offer)
                partner[proposer] = receiver
                if len(held[receiver]) > places[receiver]:
                    proposer = heapq.heappop(held[receiver])[-1]
                    partner[proposer] = _SINGLE
                    if opening_bonus == _FULL_BONUS and bonus[proposer] == _NO_BONUS:
                        bonus[proposer] = _HALF_BONUS
            if partner[proposer] == _SINGLE and bonus[proposer] != _FULL_BONUS:
                singles.append(proposer)
        round_bonus = _FULL_BONUS
    return bonus
