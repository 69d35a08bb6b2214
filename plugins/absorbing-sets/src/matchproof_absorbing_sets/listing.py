"""The solver's listing of the absorbing sets, from its own arrays of partners."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof_absorbing_sets.model import ALONE, Census


class Move(NamedTuple):
    """A blocking pair of an earlier matching, by its number, and the partners that it leaves."""

    earlier: int
    one: int
    other: int
    partner: Ints


def moves_from(pairs: Pairs, run: mp.Run) -> Iterator[Move]:
    """Search breadth first from a matching, and yield each step that makes a new one."""
    market, origin = pairs.market, pairs.mates()
    queue, seen = [origin], {origin.tobytes()}
    for number, partner in enumerate(queue):
        if not run.seconds_left:
            return
        run.progress(f"{len(queue):,} matchings found in an absorbing set")
        blocking = _blocking(Pairs.of_mates(market, partner))
        for one, other in zip(blocking.first.tolist(), blocking.second.tolist(), strict=True):
            after = np.where((partner == one) | (partner == other), ALONE, partner)
            after[one], after[other] = other, one
            if (key := after.tobytes()) not in seen:
                seen.add(key)
                queue.append(after)
                yield Move(number, one, other, after)


def _blocking(pairs: Pairs) -> Pairs:
    """Return the blocking pairs. It runs for every matching, so it reads no list whole."""
    agents = pairs.market.ends[0]
    begin, held = agents.lists.start[:-1], agents.lists.start[1:].copy()
    held[pairs.holders("agents")] = pairs.held("agents")
    number = held - begin
    above = np.arange(number.sum()) + np.repeat(held - np.cumsum(number), number)
    other, returned = agents.lists.choice[above], agents.mirror[above]
    blocks = (returned < held[other]) & (above < returned)
    return Pairs(pairs.market, agents.lists.choice[returned[blocks]], other[blocks])


def details(
    market: mp.Roommates,
    census: Census,
    dissatisfied: Flags,
    states: list[Ints],
    pairings: list[Ints],
) -> dict[str, Any]:
    """Write out the sets, in an order that names alone fix.

    Args:
        market: The instance.
        census: The count, the limit and the partition.
        dissatisfied: The agents who never settle.
        states: Everyone's partner in each matching of one set, the answer first.
        pairings: The satisfied agents' partners in each set.
    """
    names, by_name = list(market.agents.names), market.agents.names.alphabetical
    place = np.argsort(by_name)

    def groups(partner: Ints, leaders: Flags) -> list[list[str]]:
        """List the flagged agents in order of name, each with its partner if it has one."""
        agents = by_name[leaders[by_name]]
        rows = zip(agents.tolist(), partner[agents].tolist(), strict=True)
        return [[names[a]] if b == ALONE else [names[a], names[b]] for a, b in rows]

    def leads(partner: Ints) -> Flags:
        flags: Flags = (partner != ALONE) & (place < place[partner])
        return flags

    def matching(state: Ints, pairing: Ints) -> list[list[str]]:
        partner = np.where(dissatisfied, state, pairing)
        return groups(partner, leads(partner))

    restless = set(census["dissatisfied"])
    rings = sorted(ring for ring in census["partition"] if ring[0] in restless)
    sets_listed = min(len(pairings), census["limit"] // len(states)) if census["moved_all"] else 1
    exact = census["counted_all"]
    return {
        "satisfied": [names[agent] for agent in by_name[~dissatisfied[by_name]].tolist()],
        "dissatisfied": sorted(restless),
        "count": census["count"] if exact else None,
        "bound": None if exact else census["count"],
        "set_size": len(states) if census["moved_all"] else None,
        "truncated": not (exact and census["moved_all"]) or sets_listed < census["count"],
        "partitions": [
            rings + groups(each, leads(each) | ((each == ALONE) & ~dissatisfied))
            for each in pairings
        ],
        "matchings": [matching(states[0], each) for each in pairings],
        "sets": [[matching(state, each) for state in states] for each in pairings[:sets_listed]],
    }
