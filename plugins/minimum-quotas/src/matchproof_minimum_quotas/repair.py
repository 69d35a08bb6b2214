"""Remark 2 of Hamada, Iwama and Miyazaki: run deferred acceptance, then fill the deficiencies.

If the stable matching is k residents short of the minimums, k residents move there from hospitals
that have more than theirs. A move adds at most |H| + |R| blocking pairs and k cannot be avoided,
which gives the ratio. The paper leaves the choice of moves open. Here those that leave the
resident in the fewest blocking pairs go first, which costs a sort: O(m log m) in all.

Two steps are not in the paper:

- With incomplete lists, a hospital may be reachable only by a chain of moves, through hospitals
  that have none to spare. A minimum-cost flow finds the chains. The ratio is then lost.
- The places that were vacated are offered down the hospitals' lists, in O(m) time. The outcome is
  kept only if it has fewer blocking pairs.

Every step works on the agents in an order drawn from the seed, which so chooses among equal moves.

A `post` is a resident's entry for the hospital that it has, or -1.
"""

from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints, Pairs, TieBreak, find_blocking
from matchproof_graphs import min_cost_flow
from matchproof_minimum_quotas.answers import bounded, deficiency, ignoring_minimums, shortage
from matchproof_minimum_quotas.drawing import OneTicketEach, in_drawn_order, twins_by_ticket


@attrs.frozen
class Options:
    """The options of the solvers that start from deferred acceptance."""

    ties: TieBreak = mp.option(
        "single-lottery",
        "How ties are broken for the stable matching, and among equally good moves from it.",
    )


class Repair(NamedTuple):
    """A matching that meets the minimums, and how it came about.

    Attributes:
        stable: The stable matching that misses them, in the market as it was given.
        pairs: Its repair, in the market with its agents in the drawn order.
        unique: Whether every order gives the same repair.
    """

    stable: Pairs
    pairs: Pairs
    unique: bool

    def answer(self, ties: TieBreak, *, optimal: bool = False) -> mp.Answer:
        """Answer in the market as it was given."""
        market, pairs = self.stable.market, self.pairs
        if ties == "tickets" and "ties" in market.traits:
            pairs = twins_by_ticket(pairs)
        answer = bounded(Pairs.of(market, pairs.groups()), self.stable, optimal=optimal)
        return attrs.evolve(answer, unique=self.unique)


def solve(market: mp.TwoSided, options: Options, run: mp.Run) -> mp.Answer:
    """Repair the stable matching, or show that the minimums cannot be met."""
    found = repaired(market, options.ties, run)
    return found.answer(options.ties) if isinstance(found, Repair) else found


def ratio(market: mp.TwoSided, options: Options) -> int | None:
    """Return the guarantee, which needs strict lists, complete at each hospital with a minimum."""
    left, right = market.left, market.right
    complete = (right.lists.length[right.minimum > 0] == len(left)).all()
    strict = market.traits.isdisjoint(["ties", "left-minimums"])
    return len(left) + len(right) if complete and strict else None


def repaired(market: mp.TwoSided, ties: TieBreak, run: mp.Run) -> Repair | mp.Answer:
    """Move residents of the stable matching. Give an Answer if none need move, or none can."""
    if ties == "tickets":
        run = OneTicketEach(run)
    stable = ignoring_minimums(market, ties, run)
    if not (missing := deficiency(stable)):
        return bounded(stable, stable)
    pairs = _moved_directly(in_drawn_order(stable, ties, run), last_first=ties == "tickets")
    if chained := deficiency(pairs) > 0:
        if impossible := shortage(market):
            return impossible
        pairs = _moved_in_chains(pairs)
    refilled = _refilled(pairs)
    # One hospital's strict list orders all the moves, and one vacancy at most is passed on.
    short = np.count_nonzero(stable.loads("right") < market.right.minimum)
    forced = short == 1 and not chained and market.traits.isdisjoint(["ties", "left-minimums"])
    unique = forced and (missing == 1 or np.array_equal(refilled.entries, pairs.entries))
    best = min(pairs, refilled, key=lambda each: len(find_blocking(each.market, each)))
    return Repair(stable, best, bool(unique))


def _posts(pairs: Pairs) -> Ints:
    post = np.full(len(pairs.market.ends[0]), -1, np.int32)
    post[pairs.first] = pairs.entries
    return post


def _pairs_of(before: Pairs, entries: NDArray[np.integer]) -> Pairs:
    lists = before.market.ends[0].lists
    return Pairs(before.market, lists.owner[entries], lists.choice[entries])


def _move_costs(pairs: Pairs) -> tuple[Ints, Ints]:
    """Count the pairs that a resident would block with at each entry, and each if unplaced."""
    left, right = pairs.market.ends
    lists, cutoff = left.lists, np.zeros(len(right), np.int32)
    np.maximum.at(cutoff, pairs.second, right.lists.rank[pairs.held("right")])
    cutoff[pairs.loads("right") < right.capacity] = len(left)
    welcome = right.lists.rank[left.mirror] < cutoff[lists.choice]
    welcome[pairs.entries] = True
    before = np.zeros(len(welcome) + 1, np.int32)
    np.cumsum(welcome, out=before[1:])
    opens_tie = (lists.rank != np.roll(lists.rank, 1)) | (lists.owner != np.roll(lists.owner, 1))
    before_tie = np.maximum.accumulate(np.where(opens_tie, before[:-1], 0))
    return before_tie - before[lists.start[:-1]][lists.owner], np.diff(before[lists.start])


def _moved_directly(pairs: Pairs, *, last_first: bool) -> Pairs:
    """Make the cheapest moves. No move is a gain, so under tickets the last of equals goes."""
    left, right = pairs.market.ends
    lists, post, load = left.lists, _posts(pairs), pairs.loads("right").copy()
    moves = np.flatnonzero((load < right.minimum)[lists.choice])
    moves = moves[::-1] if last_first else moves
    order = np.lexsort((right.lists.rank[left.mirror[moves]], _move_costs(pairs)[0][moves]))
    _move(moves[order].astype(np.int32), lists.owner, lists.choice, right.minimum, post, load)
    return _pairs_of(pairs, post[post >= 0])


@mp.kernel
def _move(moves: Ints, owner: Ints, choice: Ints, minimum: Ints, post: Ints, load: Ints) -> None:
    """Make each move that fills a deficiency and opens none."""
    for entry in moves:
        resident, hospital = owner[entry], choice[entry]
        former = choice[post[resident]] if post[resident] >= 0 else -1
        if load[hospital] < minimum[hospital] and (former < 0 or load[former] > minimum[former]):
            post[resident] = entry
            load[hospital] += 1
            if former >= 0:
                load[former] -= 1


def _moved_in_chains(pairs: Pairs) -> Pairs:
    """Meet minimums that can be met. A unit of flow joins or parts the pairs that it crosses."""
    left, right = pairs.market.ends
    residents, hospitals = np.arange(len(left)), len(left) + np.arange(len(right))
    hub, placed, load = len(left) + len(right), pairs.loads("left"), pairs.loads("right")
    held = np.zeros(len(left.mirror), np.bool_)
    held[pairs.entries] = True
    ends, (joining, leaving) = (left.lists.owner, hospitals[left.lists.choice]), _move_costs(pairs)
    # Tail, head, capacity and cost. The hub gives and takes what the limits leave free.
    arcs: list[tuple[Any, ...]] = [
        (np.where(held, *ends[::-1]), np.where(held, *ends), 1, np.where(held, 0, joining + 1)),
        (hub, residents, 1 - np.maximum(placed, left.minimum), 0),
        (residents, hub, (placed - left.minimum).clip(0), leaving + 1),
        (hub, hospitals, (load - right.minimum).clip(0), 0),
        (hospitals, hub, (right.capacity - np.maximum(load, right.minimum)).clip(0, len(left)), 0),
    ]
    tail, head, room, cost = np.hstack([np.broadcast_arrays(*each) for each in arcs])
    supply = np.concatenate([(left.minimum - placed).clip(0), -(right.minimum - load).clip(0)])
    cheapest = min_cost_flow(tail, head, room, cost, np.append(supply, -supply.sum()))
    assert cheapest is not None
    return _pairs_of(pairs, np.flatnonzero(held != (cheapest.flow[: len(held)] > 0)))


def _refilled(pairs: Pairs) -> Pairs:
    left, right = pairs.market.ends
    post, load = _posts(pairs), pairs.loads("right").copy()
    offers = right.lists.start, right.lists.choice, right.mirror
    _refill(*offers, left.lists.choice, left.lists.rank, right.minimum, right.capacity, post, load)
    return _pairs_of(pairs, post[post >= 0])


@mp.kernel
def _refill(
    start: Ints,
    applicant: Ints,
    mirror: Ints,
    choice: Ints,
    rank: Ints,
    minimum: Ints,
    capacity: Ints,
    post: Ints,
    load: Ints,
) -> None:
    """Offer each free place to the best resident who wants it and can be spared."""
    next_offer = start[:-1].copy()
    for first in range(len(load)):
        while load[first] < capacity[first] and next_offer[first] < start[first + 1]:
            hospital = first  # The vacancy passes to the hospital that each taker leaves.
            while hospital >= 0 and next_offer[hospital] < start[hospital + 1]:
                resident, entry = applicant[next_offer[hospital]], mirror[next_offer[hospital]]
                next_offer[hospital] += 1
                former = choice[post[resident]] if post[resident] >= 0 else -1
                if former >= 0:
                    if rank[entry] >= rank[post[resident]] or load[former] <= minimum[former]:
                        continue
                    load[former] -= 1
                post[resident] = entry
                load[hospital] += 1
                hospital = former
