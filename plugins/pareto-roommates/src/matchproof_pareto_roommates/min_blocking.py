"""A matching with the fewest blocking pairs, which is NP-hard to find (Abraham and Manlove).

A stable partition with no odd ring settles it in O(m) time. Otherwise the search of `deletions`
runs, on each connected component in turn. With strict lists and no forbidden pairs it is exact, and
seldom has far to go. With ties it runs on several tie-breakings, and like forbidden pairs they
leave it only a source of good matchings. CP-SAT closes whatever gap remains.

The search takes the agents in an order drawn from the seed. Every stage is cut off by a count and
not by the clock, so a run that finishes always gives the same answer for that seed. A matching that
the time limit leaves is made Pareto optimal, which only removes blocking pairs (proposition 7).
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, break_ties, shuffled
from matchproof_pareto_roommates import graph, minimum_rank, models
from matchproof_pareto_roommates.deletions import Deletions
from matchproof_pareto_roommates.partitions import Partition, partition_by_lot, partition_of

_BRANCHES_AN_AGENT = 100  # Before CP-SAT takes over.
_DENSE = 50  # With lists longer than this on average, CP-SAT is the slower of the two.
_TIE_BREAKINGS = 30


class _Best(NamedTuple):
    """A matching, its number of blocking pairs, and the fewest that any may have."""

    pairs: Pairs
    blocking: int
    bound: int


def solve(market: mp.Roommates, options: None, run: mp.Run) -> mp.Answer:
    """Find a stable matching if there is one, and else the fewest blocking pairs in the time."""
    strict = "ties" not in market.traits
    if strict or not graph.is_contested(market):
        partition = partition_by_lot(market.agents, run) if strict else partition_of(market.agents)
        if (pairs := _stable_pairs(market, partition)) is not None:
            return _answer(market, _Best(pairs, 0, 0), None, 0, cut_short=False)
    market = shuffled(market, run)
    partition = partition_of(market.agents)
    if (pairs := _stable_pairs(market, partition)) is not None:
        return _answer(market, _Best(pairs, 0, 0), None, 0, cut_short=False)
    best, proved = _by_component(market, partition, run)
    # Once the clock has ended a stage, even an optimal answer may not be that of a full run.
    cut_short = best.blocking > best.bound or run.seconds_left <= 0
    if strict and best.blocking > best.bound:
        pairs = minimum_rank.improved(market, best.pairs)
        best = _Best(pairs, len(graph.blocking(market, pairs)), best.bound)
    rings = partition.witness(market) if proved else None
    return _answer(market, best, rings, proved, cut_short=cut_short)


def claims_made(market: mp.Roommates, options: None) -> list[str]:
    """Name the claims of every answer."""
    return ["fewest-blocking-pairs", *([] if "ties" in market.traits else ["pareto-optimal"])]


def _stable_pairs(market: mp.Roommates, partition: Partition) -> Pairs | None:
    """Return a partition's pairs if they are a stable matching, with none forbidden."""
    if len(partition.rings):
        return None
    pairs = partition.pairs(market)
    return None if market.forbidden.holds(pairs.first, pairs.second).any() else pairs


def _answer(
    market: mp.Roommates, best: _Best, rings: list[list[str]] | None, proved: int, cut_short: bool
) -> mp.Answer:
    claims: dict[str, Any] = {} if best.blocking else {"stable": None}
    claims["fewest-blocking-pairs"] = rings
    if "ties" not in market.traits:
        claims["pareto-optimal"] = None
    details = {"blocking_pairs": best.blocking, "bound": proved}
    if best.bound > proved:
        details["search_bound"] = best.bound
    return mp.Answer(best.pairs, claims, details=details, cut_short=cut_short)


def _by_component(market: mp.Roommates, partition: Partition, run: mp.Run) -> tuple[_Best, int]:
    """Take a first matching, and improve it on each component in which it is not known best.

    Also return the number of blocking pairs that the odd rings force.
    """
    lists, size, strict = market.agents.lists, len(market.agents), "ties" not in market.traits
    first = Deletions(market, market.agents, run)
    rings = partition.rings if strict else partition.rings[:0]
    bound = (len(rings) + 1) // 2
    if first.blocking == bound:
        return _Best(first.best, bound, bound), bound
    component = np.zeros(size, np.int32)
    if 2 * lists.length.min() < size - 1:  # Otherwise any two have a neighbour in common.
        component = graph.components(size, lists.owner, lists.choice)
    if not component.any():
        return _search(market, first, bound, run), bound

    bounds = (np.bincount(component[rings], minlength=size) + 1) // 2
    proved = int(bounds.sum())
    blocking = np.bincount(component[graph.blocking(market, first.best).first], minlength=size)
    mate = first.best.mates()
    for label, members in models.while_time(_members(component, blocking > bounds), run):
        part = _induced(market, members)
        found = _search(part, Deletions(part, part.agents, run), int(bounds[label]), run)
        bounds[label] = found.bound
        if found.blocking < blocking[label]:
            inner, blocking[label] = found.pairs.mates(), found.blocking
            mate[members] = np.where(inner < 0, -1, members[inner])
    return _Best(Pairs.of_mates(market, mate), int(blocking.sum()), int(bounds.sum())), proved


def _search(market: mp.Roommates, deletions: Deletions, bound: int, run: mp.Run) -> _Best:
    """Close the gap on a connected instance, as far as time allows."""
    if "ties" in market.traits:
        for _ in models.while_time(range(_TIE_BREAKINGS), run):
            if deletions.blocking == 0:
                break
            agents, _ = break_ties(market.agents, market.agents, "multiple-lottery", run)
            deletions = min(deletions, Deletions(market, agents, run), key=lambda one: one.blocking)
    size, dense = len(market.agents), len(market.agents.mirror) > _DENSE * len(market.agents)
    modelled = models.fits(market) and bool(market.traits or not dense)
    deletions.search(_BRANCHES_AN_AGENT * size if modelled else None)
    if not market.traits:
        bound = deletions.bound
    best = _Best(deletions.best, deletions.blocking, bound)
    if best.blocking == bound or run.seconds_left <= 0 or not modelled:
        return best
    pairs, found = models.fewer_blocking(market, bound, best.blocking - 1, run)
    if pairs is None:
        return best if found.cut_short else best._replace(bound=best.blocking)
    return _Best(pairs, len(graph.blocking(market, pairs)), max(bound, found.bound or 0))


def _members(component: Ints, wanted: Any) -> Iterator[tuple[int, Any]]:
    """Yield the label and the agents of each wanted component, smallest first."""
    order, sizes = np.argsort(component, kind="stable"), np.bincount(component)
    ends = np.cumsum(sizes)
    for label in sorted(np.flatnonzero(wanted).tolist(), key=sizes.__getitem__):
        yield label, order[ends[label] - sizes[label] : ends[label]]


def _induced(market: mp.Roommates, members: Any) -> mp.Roommates:
    """Return the instance of a component, whose members are in ascending order."""
    lists = market.agents.lists
    start = np.concatenate([[0], np.cumsum(lists.length[members])])
    shift = np.repeat(lists.start[members] - start[:-1], lists.length[members])
    entries = shift + np.arange(start[-1])
    choice, names = np.searchsorted(members, lists.choice[entries]), market.agents.names
    agents = mp.Agents.from_rows(start, choice, lists.rank[entries], names=names.at(members))
    ones, others = market.forbidden.first, market.forbidden.second
    inside = np.isin(ones, members) & np.isin(others, members)
    forbidden = list(zip(names.at(ones[inside]), names.at(others[inside]), strict=True))
    return mp.Roommates(agents, forbidden=forbidden)
