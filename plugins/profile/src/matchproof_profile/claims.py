"""Checks of the duals, read straight off the instance. Each is a pass over the pairs for each aim.

An aim puts a cost on each pair. The witness puts a potential on each agent and group, and a dual on
each row of the rules. A pair's *excess* is its cost, plus the potential of its left-hand agent,
less that of its place, less the duals of its rows. A load has an excess for each unit too: minus
the potential of a left-hand agent, a place's less its group's, and a group's or a row's own. In any
matching the potentials and duals cancel, so the excesses add up to its cost.

A matching is therefore cheapest if it has as little as it may of everything with a positive excess,
and as much as it may of everything with a negative one. Every other cheapest matching must then do
the same, so the next aim is held only to what had an excess of 0.

A soft or even rule puts a convex cost on a row's count. Each further unit then has its own excess,
which never falls: the row's dual, plus what that unit adds to the cost.
"""

from collections.abc import Callable, Iterator
from typing import TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs
from matchproof_profile.aims import MOST_PAIRS, Aim, aims_of, meaning
from matchproof_profile.counts import Counts, Excesses, Longs, Potentials, beyond_counting
from matchproof_profile.objectives import Objective

_Fault = tuple[str, list[str]]


class Optimality(TypedDict):
    """An objective, and potentials for each of its aims in turn."""

    objective: Objective
    potentials: list[Potentials]


def check_maximum_size(market: mp.OneSided, pairs: Pairs, potentials: Potentials) -> mp.Verdict:
    """Check potentials for a cost of -1 a pair."""
    return _doubt(market, pairs, [MOST_PAIRS], [potentials]) or mp.verified()


def check_optimal_profile(market: mp.OneSided, pairs: Pairs, witness: Optimality) -> mp.Verdict:
    """Check potentials for every aim, in order. Those left off the end are all 0."""
    objective = witness["objective"]
    doubt = _doubt(market, pairs, aims_of(market, objective), witness["potentials"])
    return doubt or mp.verified(meaning(market, objective))


def cost(market: mp.OneSided, pairs: Pairs, witness: Optimality) -> dict[str, int]:
    """Return the sum of the listed pairs' ranks, counting a first choice as 1."""
    ranks = market.left.stated_rank[pairs.entries]
    listed = ranks[ranks < market.left.unlisted_rank]
    return {"cost": int(listed.sum()) + len(listed)}


def _doubt(
    market: mp.OneSided, pairs: Pairs, aims: list[Aim], potentials: list[Potentials]
) -> mp.Verdict | None:
    if undefined := beyond_counting(market):
        return undefined
    counts = Counts(market)
    standing = _Standing(market, pairs, counts)
    for number, aim in enumerate(aims):
        excesses = counts.excesses(potentials[number] if number < len(potentials) else {})
        for fault, names in standing.faults(aim, excesses):
            return mp.refuted(
                f"The potentials do not prove {aim.words}: by them, {fault}.",
                [names] if names else [],
            )
    return None


class _Standing:
    """A matching, with the pairs and the range of each load that no aim so far has settled."""

    def __init__(self, market: mp.OneSided, pairs: Pairs, counts: Counts) -> None:
        self._market = market
        self._roles = counts.roles
        self._matched = market.matched(pairs.entries)
        self._open_entries = np.arange(len(self._matched))
        self._ranges = {role: (each.least, each.most) for role, each in counts.roles.items()}
        loads = {role: pairs.loads(role) for role in ("left", "right")}
        loads["groups"] = market.groups.loads(pairs.second)
        self._loads = {role: load.astype(np.int64) for role, load in loads.items()}
        for role, each in counts.roles.items():
            if each.table is not None:
                self._loads[role] = each.table.counts(self._matched) // each.table.scale

    def faults(self, aim: Aim, excesses: Excesses) -> Iterator[_Fault]:
        """Yield what the potentials ask and the matching lacks, and settle what they decide."""
        left, entries = self._market.left, self._open_entries
        excess = excesses.of_pairs(self._market, entries) + aim.cost(entries)
        for at in np.flatnonzero(np.where(self._matched[entries], excess > 0, excess < 0)):
            entry = entries[at]
            names = [left.names[left.lists.owner[entry]], left.others[left.lists.choice[entry]]]
            yield f"{names[0]} would {'' if excess[at] < 0 else 'not '}have {names[1]}", names
        self._open_entries = entries[excess == 0]

        # A load must take every unit with a negative excess, and none with a positive one.
        for role, of_each_unit in excesses.of_sets.items():
            least, most = self._ranges[role]
            if role == aim.role:
                least, most = _best_range(least, most, of_each_unit, aim.penalty)
            elif not of_each_unit.any():
                continue
            else:
                fewest = np.where(of_each_unit < 0, most, least)
                most = np.where(of_each_unit > 0, least, most)
                least = fewest
            self._ranges[role] = least, most
            load = self._loads[role]
            for at in np.flatnonzero((load < least) | (load > most)):
                yield self._wrong_load(role, int(at), too_low=load[at] < least[at])

    def _wrong_load(self, role: str, at: int, *, too_low: bool) -> _Fault:
        counted = self._roles[role]
        name = counted.name(at)
        if counted.table is None:
            return f"{name} would be {'full' if too_low else 'at its minimum'}", [name]
        return f"{counted.title} would count {'more' if too_low else 'fewer'} for {name}", []


def _best_range(
    least: Longs, most: Longs, dual: Longs, penalty: Callable[[Longs], Longs]
) -> tuple[Longs, Longs]:
    """Narrow each range to the counts at which a convex penalty, plus the dual a unit, is least."""

    def next_unit(count: Longs) -> Longs:
        return penalty(count + 1) - penalty(count) + dual

    return (
        _first_count(least, most, lambda count: next_unit(count) >= 0),
        _first_count(least, most, lambda count: next_unit(count) > 0),
    )


def _first_count(low: Longs, high: Longs, holds: Callable[[Longs], Flags]) -> Longs:
    """Bisect each range for the first count from which a test holds, or else its end."""
    while (low < high).any():
        middle = (low + high) // 2
        reached = holds(middle) | (low == high)
        low = np.where(reached, low, middle + 1)
        high = np.where(reached, middle, high)
    return low
