"""The two-sided case, by the top trading cycles that open section 3 of Morrill's paper.

A right-hand agent is *achievable* if it would give up a partner for you. Each left-hand agent
points to its best achievable one, which points to that partner. Everyone on a cycle moves, and can
never do better; one with nowhere to point stays. Pointers move one way only, so the time is O(m).

The paper's agents all have one partner. Here a right-hand agent has *seats*, and offers its worst.
An empty seat points to an unmatched left-hand agent, for as long as there is one who might move.
"""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_roommate_swap.swap import UNMATCHED, Edges, improve

MOST_SEAT_OFFERS = 10_000_000  # For random swaps, which take each seat as an agent.


class Seats(NamedTuple):
    """The right side's places, each agent's in order of how it ranks their holders.

    Attributes:
        start: Where each right-hand agent's seats begin, and where the last one's end.
        owner: Each seat's right-hand agent.
        holder: Each seat's left-hand agent, or -1.
        standing: How the owner ranks the holder, or UNMATCHED.
    """

    start: Ints
    owner: Ints
    holder: Ints
    standing: Ints

    @classmethod
    def of(cls, market: mp.TwoSided, pairs: Pairs) -> "Seats":
        """Seat a matching. No agent gets more seats than it has applicants."""
        lists = market.right.lists
        number = np.minimum(market.right.capacity, lists.length)
        start = np.concatenate([[0], np.cumsum(number)], dtype=np.int32)
        held = np.sort(pairs.held("right"))
        owners = lists.owner[held]
        taken = start[owners] + np.arange(len(held)) - np.searchsorted(owners, owners)
        holder, standing = np.full(start[-1], -1, np.int32), np.full(start[-1], UNMATCHED, np.int32)
        holder[taken], standing[taken] = lists.choice[held], lists.rank[held]
        return cls(
            start, np.repeat(np.arange(len(number), dtype=np.int32), number), holder, standing
        )

    def mates(self, lefts: int) -> Ints:
        """Return the mate or -1 of each left-hand agent, and then of each seat, numbered on."""
        mate = np.concatenate([np.full(lefts, -1, np.int32), self.holder])
        taken = np.flatnonzero(self.holder >= 0)
        mate[self.holder[taken]] = lefts + taken
        return mate


def trade(wishes: Edges, seats: Seats, order: Ints) -> Ints:
    """Return a row for each move, in order: the number of its swap, the agent and its new seat.

    The left-hand agents start their searches, and are offered empty seats, in the order given.
    """
    start = wishes.starts(len(order))
    return _follow_pointers(
        start, wishes.other, wishes.rank_back, seats.start, seats.holder, seats.standing, order
    )


def trade_at_random(
    wishes: Edges, seats: Seats, standing: Ints, orders: tuple[Ints, Ints], run: mp.Run
) -> Ints:
    """Do as `trade` by the random Roommate Swap, with each seat as a roommate.

    Lots are handed out to each side in its one of `orders`.
    """
    lefts, number = len(standing), np.diff(seats.start)[wishes.other]
    if (offers := int(number.sum())) > MOST_SEAT_OFFERS:
        raise mp.InputError(
            f"roommate-swap: random=true would weigh {offers:,} moves to a seat, and the limit is "
            f"{MOST_SEAT_OFFERS:,}. Leave that option out."
        )
    wish = np.repeat(np.arange(len(number), dtype=np.int32), number)
    seat = (seats.start[wishes.other] - np.cumsum(number) + number)[wish] + np.arange(offers)
    out = wishes.at(wish)._replace(other=(lefts + seat).astype(np.int32))
    out = out.at(out.rank_back < seats.standing[seat])
    seat_order = np.argsort(np.argsort(orders[1])[seats.owner], kind="stable")
    order = np.concatenate([orders[0], lefts + seat_order], dtype=np.int32)
    edges = Edges(*map(np.concatenate, zip(out, _reversed(out, order), strict=True)))
    moves = improve(
        edges, seats.mates(lefts), np.concatenate([standing, seats.standing]), order, run
    )
    moves[:, 1:] = np.sort(moves[:, 1:]) - [0, lefts]
    return moves


def _reversed(edges: Edges, order: Ints) -> Edges:
    """Return edges from their other ends, each owner's arranged by `order` and not by number."""
    place = np.argsort(order).astype(np.int32)
    turned = np.argsort(place[edges.owner], kind="stable")
    turned = turned[np.argsort(place[edges.other[turned]])]
    turned = turned[np.argsort(edges.other[turned], kind="stable")]
    return Edges(edges.other, edges.owner, edges.rank_back, edges.rank).at(turned)


@mp.kernel
def _follow_pointers(
    start: Ints,
    wanted: Ints,
    rank_there: Ints,
    seat_start: Ints,
    holder: Ints,
    standing: Ints,
    order: Ints,
) -> Ints:
    """Trade along each cycle. A seat is final once its first holder is, or it is given away."""
    lefts = len(start) - 1
    final, seated = np.zeros(lefts + 1, np.bool_), np.zeros(lefts + 1, np.bool_)
    seated[holder[holder >= 0]] = True
    filled = np.zeros(len(holder), np.bool_)
    wish, worst = start[:-1].copy(), seat_start[1:] - 1
    path, place = np.empty(lefts, np.int32), np.full(lefts, -1, np.int32)
    moves = np.empty((lefts, 3), np.int32)
    seekers = np.full(lefts + 1, lefts, np.int32)  # The last stands for nobody.
    seekers[:lefts] = order
    depth = moved = swaps = passed = 0
    for origin in order:
        while depth > 0 or not final[origin]:
            if depth == 0:
                path[0], place[origin], depth = origin, 0, 1
            while seated[seekers[passed]] or final[seekers[passed]]:
                passed += 1
            agent = path[depth - 1]
            if wish[agent] == start[agent + 1]:
                final[agent], depth = True, depth - 1
                continue
            right = wanted[wish[agent]]
            seat = worst[right]
            if seat < seat_start[right] or rank_there[wish[agent]] >= standing[seat]:
                wish[agent] += 1
                continue
            displaced = holder[seat] if holder[seat] >= 0 else seekers[passed]
            if filled[seat] or displaced == lefts or final[displaced]:
                worst[right] -= 1
            elif place[displaced] < 0:
                path[depth], place[displaced], depth = displaced, depth, depth + 1
            else:
                for member in path[place[displaced] : depth]:
                    seat = worst[wanted[wish[member]]]
                    moves[moved, 0], moves[moved, 1], moves[moved, 2] = swaps, member, seat
                    final[member], filled[seat], moved = True, True, moved + 1
                depth, swaps = place[displaced], swaps + 1
    return moves[:moved]
