"""The best popular matching with ties or capacities, which Kavitha and Nasre leave open.

Take the graph of first choices, ignoring places of capacity 0. A place is *spare* if some maximum
matching of that graph leaves room in it, and an applicant is *surplus* if some leaves them out. The
first choices of surplus applicants are *contested*. By the characterisation of Abraham, Irving,
Kavitha and Mehlhorn, with a place as so many tied copies, a matching is popular exactly if

- every place that is not spare is full;
- a surplus applicant has a first choice, or one of their best spare places, or nothing if they list
  no spare place; and
- every other applicant has a first choice: a spare one if they list one first, and otherwise one
  that is not contested.

Those matchings are the flows of one network. The sums are minimised in turn, so no weight such as
n^rank is formed. It takes two maximum flows, and a minimum-cost flow for each rank in use and each
rule with costs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Lists, Network
from matchproof_graphs import best_flow, bipartite_matching
from matchproof_popular.objectives import Amounts, Objective, Penalty, penalties


class Reduced(NamedTuple):
    """What popular matchings are made of.

    Attributes:
        entries: The entries that they may use.
        may_go_without: Flags the applicants whom they may leave out.
        spare: Flags the places that they need not fill.
        tied_first: The entries of a maximum matching of first choices, where those are tied.
    """

    entries: Ints
    may_go_without: Flags
    spare: Flags
    tied_first: Ints


def reduce(market: mp.OneSided) -> Reduced:
    """Find the spare places and surplus applicants, as the two extreme Konig covers."""
    lists, ones, capacity = market.left.lists, market.left.capacity, market.right.capacity
    is_first = _best_of(lists, capacity[lists.choice] > 0)
    applicant, place = lists.owner[is_first], lists.choice[is_first]
    forward = bipartite_matching(applicant, place, ones, capacity)
    backward = bipartite_matching(place, applicant, capacity, ones)
    surplus, contested = ~forward.left_cover, forward.right_cover
    spare, lists_spare_first = ~backward.left_cover, backward.right_cover
    is_fallback = _best_of(lists, spare[lists.choice])
    usable = np.where(
        surplus[lists.owner],
        is_first | is_fallback,
        np.where(lists_spare_first[lists.owner], is_fallback, is_first & ~contested[lists.choice]),
    )
    has_fallback = np.bincount(lists.owner[is_fallback], minlength=len(ones)) > 0
    tied_first = np.flatnonzero(is_first)[forward.chosen & (np.bincount(applicant)[applicant] > 1)]
    entries = np.flatnonzero(usable).astype(np.int32)
    return Reduced(entries, surplus & ~has_fallback, spare, tied_first.astype(np.int32))


def best(market: mp.OneSided, reduced: Reduced, objective: Objective) -> tuple[Ints, bool] | None:
    """Return a best popular matching's entries, and whether it is the only one; or else None."""
    lists, entries, capacity = market.left.lists, reduced.entries, market.right.capacity
    applicant = 1 + np.arange(len(market.left))
    place = 1 + len(applicant) + np.arange(len(capacity))
    without = applicant[reduced.may_go_without]
    network = Network.of(
        market.roles,
        (applicant[lists.owner[entries]], place[lists.choice[entries]], 0, 1),
        (without, 0, 0, 1),
        (0, applicant, 1, 1),
        (place, 0, capacity * ~reduced.spare, capacity.clip(max=len(applicant))),
    )
    outcomes = np.append(entries, np.full(len(without), -1))
    found = best_flow(network, _costs(penalties(market, objective, outcomes), len(network.tail)))
    if found is None:
        return None
    return entries[found.flow[: len(entries)] > 0], found.is_unique()


def hall_violator(market: mp.OneSided, reduced: Reduced) -> Flags:
    """Flag applicants who must all be placed, and outnumber the places that they may have."""
    lists, needs = market.left.lists, (~reduced.may_go_without).astype(np.int32)
    ends = lists.owner[reduced.entries], lists.choice[reduced.entries]
    return ~bipartite_matching(*ends, needs, market.right.capacity).left_cover


def _best_of(lists: Lists, among: Flags) -> Flags:
    """Flag each applicant's best entries among those flagged."""
    best_rank = np.full(len(lists.length), len(lists.rank), np.int32)
    np.minimum.at(best_rank, lists.owner[among], lists.rank[among])
    flagged: Flags = among & (lists.rank == best_rank[lists.owner])
    return flagged


def _costs(parts: list[Penalty], arcs: int) -> Iterator[Amounts]:
    """Yield each sum in use as costs, or else zeros. The penalties are those of the first arcs."""
    in_use = np.unique(np.concatenate([level[amount != 0] for level, amount in parts]))
    for wanted in in_use.tolist() or [0]:
        cost = np.zeros(arcs, np.int64)
        for level, amount in parts:
            cost[: len(level)] += np.where(level == wanted, amount, 0)
        yield cost
