"""The best profile, one rank at a time.

A matching's profile counts its first choices, its second choices, and so on. Among the largest
matchings, a greedy one has the lexicographically greatest profile, a generous one the least when it
is read from the end, and a min-cost one the least sum of ranks. A rank-maximal matching has the
greatest profile whatever its size.

Kwanashie, Irving, Manlove and Sng find the first two by augmenting along paths whose lengths are
profiles. This is not their algorithm: each rank is a minimum-cost flow with costs of 0 and 1 among
the optima of the ranks before it, which also takes minimums and yields a dual for each rank.

The agents arrive in an order drawn from the seed, and that order alone chooses among the optima.
"""

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Network, Pairs
from matchproof_graphs import best_flow, bottleneck
from matchproof_profile.model import Amounts, costs_of, network_of
from matchproof_profile.objectives import Objective


@attrs.frozen
class Options:
    """Which profile is best."""

    objective: Objective = mp.option(
        "greedy",
        "Among the largest matchings: the most first choices, then second, and so on (greedy); "
        "the fewest last choices, and so on up (generous); or the least sum of ranks (min-cost). "
        "rank-maximal is greedy at any size.",
    )


def solve(market: mp.OneSided, options: Options, run: mp.Run) -> mp.Answer:
    """Find the best matching, or the agents whose minimums cannot be met."""
    network, objective = network_of(market), options.objective
    start = _cheap_start(market, network) if objective == "generous" else None
    found = best_flow(network, costs_of(market, objective), start)
    if found is None:
        short = network.named(bottleneck(network)[0].astype(np.int64))
        return mp.Answer(
            None, {"minimums-unreachable": {role: sorted(short[role]) for role in short}}
        )
    flow, potentials = found.flow, found.named_potentials()
    lists, entries = market.left.lists, np.flatnonzero(flow[: len(market.left.stated_rank)])
    ranks = market.left.stated_rank[entries]
    profile = np.bincount(ranks, minlength=market.left.stated.rank.max(initial=-1) + 1)
    largest = {} if objective == "rank-maximal" else {"maximum-size": potentials[0]}
    return mp.Answer(
        Pairs(market, lists.owner[entries], lists.choice[entries]),
        largest | {"optimal-profile": {"objective": objective, "potentials": potentials}},
        details={"size": len(entries), "profile": profile, "cost": int(ranks.sum()) + len(ranks)},
        unique=found.is_unique(),
    )


def _cheap_start(market: mp.OneSided, network: Network) -> Amounts | None:
    """Find a largest matching that shuns late choices, so that the stages of most are empty."""
    size, rank = costs_of(market, "min-cost")
    found = best_flow(network, [size, np.minimum(rank, 2**10) ** 2])
    return None if found is None else found.flow
