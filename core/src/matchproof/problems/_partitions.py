"""Stable partitions: the witness that no stable matching of roommates exists.

A stable partition puts the agents in rings. Each agent accepts its neighbours and, in a ring of
three or more, strictly prefers the next to the previous; a ring of one is an agent alone. No two
agents both prefer each other to the previous in their own ring.

With strict lists, a stable matching exists exactly when no ring has an odd length of three or
more (Tan, Journal of Algorithms, 1991). The check takes O(m) time.
"""

import itertools
from typing import NamedTuple

import numpy as np

from matchproof._verdicts import Verdict, refuted, unproven, verified
from matchproof.problems._lists import Ints, starts
from matchproof.problems._pairs import Pairs
from matchproof.problems._roommates import Roommates
from matchproof.wording import count, listing

Rings = list[list[str]]
_ALONE = np.iinfo(np.int32).max
_LONGEST_TOLD = 5


class _Seating(NamedTuple):
    """For each agent, the number of its ring and its two neighbours there."""

    ring: Ints
    after: Ints
    before: Ints


def check_no_stable_matching(market: Roommates, matching: None, rings: Rings) -> Verdict:
    """Check that the rings are a stable partition, and that one of them is odd."""
    if isinstance(seating := _stable_seating(market, rings), Verdict):
        return seating
    odd = odd_rings(rings)
    if not odd:
        return refuted("The partition has no odd ring, so these pairs are stable.", _paired(rings))
    if "ties" in market.traits:
        return unproven("An odd ring rules out a stable matching only if no list has a tie.")
    return verified(_in_words(odd))


def check_stable_partition(market: Roommates, pairs: Pairs, rings: Rings) -> Verdict:
    """Check that the rings are a stable partition, and the matching pairs off their neighbours."""
    if isinstance(seating := _stable_seating(market, rings), Verdict):
        return seating
    partner = pairs.mates()
    left_out = (partner != seating.after) & (partner != seating.before)
    broken = np.bincount(seating.ring[left_out], minlength=len(rings)) > 1
    broken[seating.ring[left_out & (partner >= 0)]] = True
    if broken.any():
        ring = rings[broken.argmax()]
        return refuted(f"The matching does not pair off the ring of {listing(ring)}.", [ring])
    odd = odd_rings(rings)
    return verified(f"One of each odd ring is left out. {_in_words(odd)}" if odd else "")


def odd_rings(rings: Rings) -> Rings:
    """Return the rings of odd length, three or more."""
    return [ring for ring in rings if len(ring) % 2 and len(ring) > 1]


def _stable_seating(market: Roommates, rings: Rings) -> _Seating | Verdict:
    """Number the rings, or refute that they are a stable partition."""
    names = market.agents.names
    lists = market.agents.lists
    members = names.numbers(itertools.chain.from_iterable(rings))
    times = np.bincount(members, minlength=len(names))
    wrong = np.flatnonzero(times != 1)
    if len(wrong):
        cause = f"The partition holds {names[wrong[0]]} {times[wrong[0]]} times, not once."
        return refuted(cause, [[name] for name in names.at(wrong)])

    agents = np.arange(len(names))
    _, after, before = seating = _seat(members, np.fromiter(map(len, rings), np.int32))
    rank_after = _ranks(market, after)
    rank_before = _ranks(market, before)
    wrong = np.flatnonzero((after != agents) & (rank_after == _ALONE))
    if len(wrong):
        pair = names[wrong[0]], names[after[wrong[0]]]
        return refuted(f"{listing(pair)} are neighbours, but did not both list each other.", [pair])
    wrong = np.flatnonzero((after != before) & (rank_after >= rank_before))
    if len(wrong):
        one, later, earlier = (names[each[wrong[0]]] for each in (agents, after, before))
        return refuted(f"{one} does not prefer {later} to {earlier}.", [[earlier, one, later]])

    keen = lists.rank < rank_before[lists.owner]
    wrong = np.flatnonzero(keen & keen[market.agents.mirror])
    if len(wrong):
        pair = names[lists.owner[wrong[0]]], names[lists.choice[wrong[0]]]
        return refuted(f"{listing(pair)} prefer each other to what the partition gives.", [pair])
    return seating


def _seat(members: Ints, sizes: Ints) -> _Seating:
    ring, after, before = (np.empty_like(members) for _ in _Seating._fields)
    ring[members] = np.repeat(np.arange(len(sizes)), sizes)
    bounds = starts(sizes)
    following = np.arange(1, len(members) + 1)
    following[bounds[1:][sizes > 0] - 1] = bounds[:-1][sizes > 0]
    after[members], before[members[following]] = members[following], members
    return _Seating(ring, after, before)


def _ranks(market: Roommates, neighbour: Ints) -> Ints:
    lists = market.agents.lists
    entries = np.flatnonzero(lists.choice == np.repeat(neighbour, lists.length))
    rank = np.full(len(neighbour), _ALONE, np.int32)
    rank[lists.owner[entries]] = lists.rank[entries]
    return rank


def _paired(rings: Rings) -> Rings:
    return [ring[at : at + 2] for ring in rings for at in range(0, len(ring) - 1, 2)]


def _in_words(odd: Rings) -> str:
    ring = min(odd, key=len)
    wishes = [
        f"{name} prefers {ring[(at + 1) % len(ring)]} to {ring[at - 1]}"
        for at, name in enumerate(ring[:_LONGEST_TOLD])
    ]
    told = listing(wishes) if len(ring) <= _LONGEST_TOLD else f"{', '.join(wishes)}, and so on"
    more = f" There are {count(len(odd), 'such ring')}." if len(odd) > 1 else ""
    return (
        f"{listing(ring)} form a ring of {len(ring)}: {told}. A stable matching would have to pair "
        f"them among themselves, but an odd number leaves one over, whom a neighbour prefers.{more}"
    )
