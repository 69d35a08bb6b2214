"""A maximum matching of least total rank, which is a largest Pareto optimal matching.

Whatever dominated it would match the same agents at a lower total (Abraham and Manlove,
proposition 6). The argument holds with ties. The weighted matching is rustworkx's, which takes
O(n^3) time in each connected component; the paper cites a faster one, by Gabow and Tarjan.

A rank is the one that the agent stated and that results show, so a choice that was not returned
still takes up its place.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_graphs import OVERDEMANDED, maximum_matching
from matchproof_pareto_roommates import graph

MOST_AGENTS, MOST_PAIRS = 10_000, 2_000_000  # In one connected component.
_FEW_PAIRS = 1_000  # Up to these, a second matching costs a few milliseconds.


def solve(market: mp.Roommates, options: None, run: mp.Run) -> mp.Answer:
    """Find the matching, with the Tutte-Berge set that bounds its size."""
    if too_large(market):
        raise mp.InputError(
            f"max-pareto takes at most {MOST_AGENTS:,} connected agents, with {MOST_PAIRS:,} "
            "acceptable pairs among them. Use greedy-pareto or min-blocking."
        )
    lists = market.agents.lists
    edges = np.flatnonzero(graph.allowed(market) & (lists.owner < lists.choice))
    ones, others, ranks = lists.owner[edges], lists.choice[edges], _total_ranks(market, edges)
    pairs, unique = _heaviest(market, ones, others, -ranks, run), False
    if len(edges) <= _FEW_PAIRS:  # It is the only optimum if it wins when it loses every tie.
        handicapped = -ranks * (len(pairs) + 1) - np.isin(edges, pairs.entries)
        unique = _heaviest(market, ones, others, handicapped, run) == pairs
    claims = {"pareto-optimal": None, "maximum-size": largest(market)[1]}
    return mp.Answer(pairs, claims, details={"size": len(pairs)}, unique=unique)


def too_large(market: mp.Roommates) -> bool:
    """Say whether a connected component is beyond the limits."""
    size = len(market.agents)
    if size <= MOST_AGENTS and len(market.agents.mirror) <= 2 * MOST_PAIRS:
        return False
    lists = graph.allowed_lists(market)
    component = graph.components(size, lists.owner, lists.choice)
    agents, entries = np.bincount(component).max(), np.bincount(component, lists.length).max()
    return bool(agents > MOST_AGENTS or entries > 2 * MOST_PAIRS)


def largest(market: mp.Roommates) -> tuple[Pairs, list[str]]:
    """Return some maximum matching, and a Tutte-Berge set."""
    lists = graph.allowed_lists(market)
    mate, kind = maximum_matching(lists.start, lists.choice)
    barrier = market.agents.names.at(np.flatnonzero(kind == OVERDEMANDED))
    return Pairs.of_mates(market, mate), sorted(barrier)


def improved(market: mp.Roommates, pairs: Pairs) -> Pairs:
    """Return a Pareto optimal matching that is worse for nobody. The lists must be strict.

    The paper satisfies one coalition after another. Here proposition 6 is applied once, to the
    blocking pairs and the pairs that they touch, with a bonus that keeps everyone matched who is.
    """
    agents, mate, blocking = market.agents, pairs.mates(), graph.blocking(market, pairs)
    edges = blocking.entries[~market.forbidden.holds(blocking.first, blocking.second)]
    touched = np.zeros(len(mate), np.bool_)
    touched[agents.lists.choice[edges]] = touched[agents.lists.choice[agents.mirror[edges]]] = True
    if not len(edges):
        return pairs
    open_ = touched[pairs.first] | touched[pairs.second]
    edges = np.concatenate([edges, pairs.entries[open_]])
    ones, others = agents.lists.choice[agents.mirror[edges]], agents.lists.choice[edges]
    ranks = _total_ranks(market, edges)
    kept_matched = (mate[ones] >= 0).astype(np.int64) + (mate[others] >= 0)
    new = _heaviest(market, ones, others, kept_matched * (ranks.sum() + 1) - ranks, mp.Run())
    mate[new.first], mate[new.second] = new.second, new.first
    return Pairs.of_mates(market, mate)


def _total_ranks(market: mp.Roommates, edges: NDArray[np.integer]) -> NDArray[np.int64]:
    """Add up, for each of some pairs, the ranks that its two members stated."""
    stated = market.agents.stated_rank
    totals: NDArray[np.int64] = stated[edges].astype(np.int64) + stated[market.agents.mirror[edges]]
    return totals


def _heaviest(
    market: mp.Roommates, ones: Ints, others: Ints, weights: NDArray[Any], run: mp.Run
) -> Pairs:
    """Return the heaviest of the largest matchings among some edges, a component at a time."""
    import rustworkx

    component = graph.components(len(market.agents), ones, others)[ones]
    order = np.argsort(component, kind="stable")
    mate = np.full(len(market.agents), -1, np.int32)
    for edges in np.split(order, np.flatnonzero(np.diff(component[order])) + 1):
        members, ends = np.unique(np.concatenate([ones[edges], others[edges]]), return_inverse=True)
        run.progress(f"matching {len(members):,} agents")
        positive = weights[edges] - weights[edges].min(initial=0) + 1
        part = rustworkx.PyGraph()
        part.add_nodes_from(range(len(members)))
        part.add_edges_from(
            list(zip(*ends.reshape(2, -1).tolist(), positive.tolist(), strict=True))
        )
        for one, other in rustworkx.max_weight_matching(part, max_cardinality=True, weight_fn=int):
            mate[members[one]], mate[members[other]] = members[other], members[one]
    return Pairs.of_mates(market, mate)
