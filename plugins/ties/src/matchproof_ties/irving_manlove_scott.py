"""Irving, Manlove and Scott's algorithms for super-stability (2000) and strong stability (2003).

With one place each they are Irving's (1994), as Manlove extended them to incomplete lists (1999).

A proposer makes offers to a whole tie at a time, until it has an offer standing for each of its
places. A receiver deletes the *tail* of its list, its last tie, while better offers fill it, or
while it has more offers that it must take than places.

For super-stability every offer is *firm*: it must be taken unless the receiver is full of better
ones. That is the whole algorithm, and takes O(m) time for m acceptable pairs.

For strong stability, a proposer with more offers than places does not mind which of its last tie
take it, so those offers are *loose*. The loose offers in the tails of oversubscribed receivers are
the papers' reduced graph. Each receiver holds as many as it has places for, and the rest wait. A
proposer who is short searches for an alternating path to one who is held too often. If there is
none, the search has found a Hall violator, and each receiver in it deletes its tail. A search takes
O(m) time, and deletes a pair or mends a shortage that an offer or a deletion caused: O(m^2) in all.

In the end the held offers are the answer, unless a proposer is held too often or a receiver that
deleted something has a free place. Then there is no answer.

Departures: the critical set is deleted a search at a time; both sides may have capacities, so one
routine serves for either side's best; and for super-stability an offer along a forbidden pair
deletes its tie and all that is worse.
"""

import graphlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side, TwoSided
from matchproof_ties.model import Proof, Role, Violator
from matchproof_ties.rows import Rows

_NO_OFFER, _WAITING, _HELD, _FIRM = range(4)
_UNSEEN, _ROOT = -1, -2
_Stack = list[Any]  # Of integers.


class _Proposers(NamedTuple):
    reach: Ints  # Each has made offers along its entries before this...
    firm: Ints  # ...and those before this are firm.
    offers: Ints  # Those not deleted.
    load: Ints  # Those held or firm.
    via: Ints  # In a search, the held offer by which it was reached.


class _Receivers(NamedTuple):
    end: Ints  # Each has deleted its entries from this on.
    offers: Ints
    load: Ints
    via: Ints  # In a search, the waiting offer by which it was reached.
    unsettled: Flags
    barred: Ints  # The best rank of a forbidden offer.
    status: NDArray[np.int8]  # For each entry. Deletion leaves it as it was.
    tie_offers: Ints  # For each tie, at the start of its list plus its rank.
    tie_firm: Ints


class Outcome(NamedTuple):
    """A best matching or None, the deletions made, and whether another matching is as good."""

    matching: Pairs | None
    proof: Proof
    has_equal: bool


def best_for(market: TwoSided, role: Role, *, strong: bool) -> Outcome:
    """Find the best matching for one side."""
    proposers, receivers = market.ends if role == "left" else market.ends[::-1]
    start, entries = proposers.lists.start[:-1], len(receivers.mirror)
    asking = _Proposers(
        reach=start.copy(),
        firm=start.copy(),
        offers=np.zeros(len(proposers), np.int32),
        load=np.zeros(len(proposers), np.int32),
        via=np.full(len(proposers), _UNSEEN, np.int32),
    )
    holding = _Receivers(
        end=receivers.lists.start[1:].copy(),
        offers=np.zeros(len(receivers), np.int32),
        load=np.zeros(len(receivers), np.int32),
        via=np.full(len(receivers), _UNSEEN, np.int32),
        unsettled=np.ones(len(receivers), np.bool_),
        barred=receivers.lists.length.copy(),
        status=np.zeros(entries, np.int8),
        tie_offers=np.zeros(entries, np.int32),
        tie_firm=np.zeros(entries, np.int32),
    )
    forbidden = _forbidden_entries(market, receivers)
    log = _reduce(_rows(proposers), _rows(receivers), asking, holding, forbidden, strong)
    proof = _proof(role, receivers, holding, log.reshape(-1, 3))
    deserted = (holding.end < receivers.lists.start[1:]) & (holding.load < receivers.capacity)
    if deserted.any() or (asking.load > proposers.capacity).any():
        return Outcome(None, proof, has_equal=False)
    owner, held = receivers.lists.owner, np.flatnonzero(holding.status >= _HELD)
    held = held[held < holding.end[owner[held]]]
    ends = receivers.lists.choice[held], owner[held]
    matching = Pairs(market, *(ends if role == "left" else ends[::-1]))
    return Outcome(matching, proof, has_equal=strong and _can_swap(receivers, holding))


def _can_swap(receivers: Side, holding: _Receivers) -> bool:
    """Say whether waiting and held offers alternate round a cycle.

    Nobody's load can change, so that is the only way to another matching that is as good.
    """
    lists, status = receivers.lists, holding.status
    loose = np.flatnonzero((status == _WAITING) | (status == _HELD))
    loose = loose[loose < holding.end[lists.owner[loose]]]
    # A receiver holds every offer above its tail, whatever happens.
    tail_rank = lists.rank[holding.end[lists.owner[loose]] - 1]
    loose = loose[lists.rank[loose] == tail_rank]
    graph = graphlib.TopologicalSorter[int]()
    offers = lists.choice[loose].tolist(), (~lists.owner[loose]).tolist(), status[loose].tolist()
    for proposer, receiver, state in zip(*offers, strict=True):
        graph.add(*((proposer, receiver) if state == _WAITING else (receiver, proposer)))
    try:
        graph.prepare()
    except graphlib.CycleError:
        return True
    return False


def _rows(side: Side) -> Rows:
    return Rows(side.lists.start, side.lists.choice, side.lists.rank, side.mirror, side.capacity)


def _forbidden_entries(market: TwoSided, receivers: Side) -> Flags:
    """Flag the entries of the receivers' lists that may not be matched."""
    if not len(market.forbidden):
        return np.zeros(len(receivers.mirror), np.bool_)
    flags: Flags = market.forbidden.holds(market.left.lists.owner, market.left.lists.choice)
    if receivers is market.right:
        flags = flags[receivers.mirror]
    return flags


def _proof(role: Role, receivers: Side, holding: _Receivers, log: Ints) -> Proof:
    """Name the cuts. A row of the log is a cut's first entry, and two more for a violator's.

    They are the offer by which the search came, and the number of the violator's first cut.
    """
    lists, names = receivers.lists, receivers.others
    rivals: dict[int, list[list[str]]] = {}
    for cut, waiting, first in log[log[:, 1] >= 0].tolist():
        tie = cut + np.flatnonzero(
            lists.rank[cut : lists.start[lists.owner[cut] + 1]] == lists.rank[cut]
        )
        held = lists.choice[tie[holding.status[tie] == _HELD]]
        rivals.setdefault(first, []).append([names[lists.choice[waiting]], *names.at(held)])
    return Proof(
        proposers=role,
        receivers=receivers.names.at(lists.owner[log[:, 0]]),
        ranks=lists.rank[log[:, 0]].tolist(),
        violators=[Violator(first=first, rivals=each) for first, each in rivals.items()],
    )


@mp.kernel
def _propose(
    proposer: int,
    asks: Rows,
    holds: Rows,
    asking: _Proposers,
    holding: _Receivers,
    forbidden: Flags,
    strong: bool,
    unsettled: _Stack,
) -> None:
    """Make offers, a tie at a time, until there is one for each place; then make some firm."""
    places, stop = asks.capacity[proposer], asks.start[proposer + 1]
    firm, reach, offers = asking.firm[proposer], asking.reach[proposer], asking.offers[proposer]
    loose, fresh = firm, reach
    while offers < places and reach < stop:
        loose = reach
        while reach < stop and asks.rank[reach] == asks.rank[loose]:
            if asks.mirror[reach] < holding.end[asks.choice[reach]]:
                offers += 1
            reach += 1
    if offers <= places or not strong:
        loose = reach
    asking.firm[proposer], asking.reach[proposer], asking.offers[proposer] = loose, reach, offers
    for own in range(firm, reach if reach > fresh else loose):
        receiver, entry = asks.choice[own], asks.mirror[own]
        if entry >= holding.end[receiver]:
            continue
        tie = holds.start[receiver] + holds.rank[entry]
        if own >= fresh:
            holding.offers[receiver] += 1
            holding.tie_offers[tie] += 1
        if holding.status[entry] < _HELD:
            holding.load[receiver] += 1
            asking.load[proposer] += 1
        holding.status[entry] = _FIRM if own < loose else _HELD
        if own < loose:
            holding.tie_firm[tie] += 1
        if forbidden[entry]:
            holding.barred[receiver] = min(holding.barred[receiver], holds.rank[entry])
        if not holding.unsettled[receiver]:
            holding.unsettled[receiver] = True
            unsettled.append(receiver)


@mp.kernel
def _tail(receiver: int, holds: Rows, end: int) -> int:
    """Return where the last tie begins in a list that is not empty."""
    begin = end - 1
    while begin > holds.start[receiver] and holds.rank[begin - 1] == holds.rank[begin]:
        begin -= 1
    return begin


@mp.kernel
def _cut(
    receiver: int, rank: int, holds: Rows, asking: _Proposers, holding: _Receivers, free: _Stack
) -> None:
    """Delete a receiver's entries of this rank and worse."""
    begin, end = holds.start[receiver], holding.end[receiver]
    while end > begin and holds.rank[end - 1] >= rank:
        end -= 1
        if holding.status[end] != _NO_OFFER:
            proposer = holds.choice[end]
            asking.offers[proposer] -= 1
            holding.offers[receiver] -= 1
            if holding.status[end] != _WAITING:
                asking.load[proposer] -= 1
                holding.load[receiver] -= 1
            free.append(proposer)
    holding.end[receiver] = end


@mp.kernel
def _ties_kept(receiver: int, holds: Rows, holding: _Receivers) -> int:
    """Count the ties that are left when every tail that cannot be matched has gone."""
    begin, places = holds.start[receiver], holds.capacity[receiver]
    better, rank = holding.offers[receiver], int(holds.rank[holding.end[receiver] - 1])
    while rank >= 0:
        better -= holding.tie_offers[begin + rank]
        fits = better < places and better + holding.tie_firm[begin + rank] <= places
        if fits and rank < holding.barred[receiver]:
            break
        rank -= 1
    return rank + 1


@mp.kernel
def _release(
    receiver: int, asks: Rows, holds: Rows, asking: _Proposers, holding: _Receivers, short: _Stack
) -> None:
    """Let loose offers of the tail wait until the rest fit: first those that are held elsewhere."""
    end = holding.end[receiver]
    begin = _tail(receiver, holds, end)
    for anyone in (False, True):
        for entry in range(begin, end):
            proposer = holds.choice[entry]
            if holding.status[entry] == _HELD and (
                anyone or asking.load[proposer] > asks.capacity[proposer]
            ):
                holding.status[entry] = _WAITING
                asking.load[proposer] -= 1
                holding.load[receiver] -= 1
                short.append(proposer)
                if holding.load[receiver] == holds.capacity[receiver]:
                    return


@mp.kernel
def _search(
    asks: Rows, holds: Rows, asking: _Proposers, holding: _Receivers, queue: _Stack, reached: _Stack
) -> int:
    """Follow alternating paths from the queue. Return a proposer who is held too often, or -1."""
    at = 0
    while at < len(queue):
        for own in range(asking.firm[queue[at]], asking.reach[queue[at]]):
            receiver, waiting = asks.choice[own], asks.mirror[own]
            end = holding.end[receiver]
            if waiting >= end or holding.status[waiting] != _WAITING or holding.via[receiver] >= 0:
                continue
            holding.via[receiver] = waiting
            reached.append(receiver)
            for entry in range(_tail(receiver, holds, end), end):
                rival = holds.choice[entry]
                if holding.status[entry] == _HELD and asking.via[rival] == _UNSEEN:
                    asking.via[rival] = entry
                    queue.append(rival)
                    if asking.load[rival] > asks.capacity[rival]:
                        return int(rival)
        at += 1
    return -1


@mp.kernel
def _relieve(
    root: int,
    asks: Rows,
    holds: Rows,
    asking: _Proposers,
    holding: _Receivers,
    free: _Stack,
    log: _Stack,
) -> None:
    """Have one more offer of a proposer held, or else delete the tails of a Hall violator."""
    queue, reached = [root], [root][:0]
    asking.via[root] = _ROOT
    proposer = _search(asks, holds, asking, holding, queue, reached)
    if proposer >= 0:
        asking.load[proposer] -= 1
        asking.load[root] += 1
        while proposer != root:
            held = asking.via[proposer]
            waiting = holding.via[asks.choice[holds.mirror[held]]]
            holding.status[held], holding.status[waiting] = _WAITING, _HELD
            proposer = holds.choice[waiting]
    else:
        first = len(log) // 3
        for receiver in reached:
            _cut(receiver, holds.rank[holding.via[receiver]], holds, asking, holding, free)
            log.append(holding.end[receiver])
            log.append(holding.via[receiver])
            log.append(first)
    for proposer in queue:
        asking.via[proposer] = _UNSEEN
    for receiver in reached:
        holding.via[receiver] = _UNSEEN


@mp.kernel(above=50_000)
def _reduce(
    asks: Rows, holds: Rows, asking: _Proposers, holding: _Receivers, forbidden: Flags, strong: bool
) -> Ints:
    """Propose and delete until nothing changes. Return the log of cuts, three numbers for each."""
    free, unsettled = list(range(len(asks.capacity))), list(range(len(holds.capacity)))
    short, log = free[:0], free[:0]
    while len(free) or len(unsettled) or len(short):
        while len(free):
            proposer = free.pop()
            _propose(proposer, asks, holds, asking, holding, forbidden, strong, unsettled)
            if asking.load[proposer] < asking.offers[proposer]:
                short.append(proposer)
        while len(unsettled):
            receiver = unsettled.pop()
            holding.unsettled[receiver] = False
            end = holding.end[receiver]
            if end == holds.start[receiver]:
                continue
            kept = _ties_kept(receiver, holds, holding)
            if kept <= holds.rank[end - 1]:
                _cut(receiver, kept, holds, asking, holding, free)
                log.append(holding.end[receiver])
                log.append(-1)
                log.append(-1)
            if holding.load[receiver] > holds.capacity[receiver]:
                _release(receiver, asks, holds, asking, holding, short)
        while len(short) and not len(free):
            proposer = short[-1]
            if asking.load[proposer] < min(asking.offers[proposer], asks.capacity[proposer]):
                _relieve(proposer, asks, holds, asking, holding, free, log)
            else:
                short.pop()
    return np.array(log, np.int32)
