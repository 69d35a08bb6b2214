"""The solvers' graph: a vertex for each agent, and an edge for each acceptable pair."""

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Lists, Pairs

UNMATCHED = np.iinfo(np.int32).max  # The rank of having nobody.


def allowed(market: mp.Roommates) -> Flags:
    """Flag the entries whose pair is not forbidden."""
    lists = market.agents.lists
    if not len(market.forbidden):
        return np.ones(len(lists.choice), np.bool_)
    flags: Flags = ~market.forbidden.holds(lists.owner, lists.choice)
    return flags


def allowed_lists(market: mp.Roommates) -> Lists:
    """Return the lists without the forbidden pairs."""
    return market.agents.lists.keeping(allowed(market))


def partner_ranks(pairs: Pairs) -> Ints:
    """Return how each agent ranks its partner, or UNMATCHED."""
    agents = pairs.market.ends[0]
    ranks = np.full(len(agents), UNMATCHED, np.int32)
    ranks[pairs.holders("agents")] = agents.lists.rank[pairs.held("agents")]
    return ranks


def blocking(market: mp.Roommates, pairs: Pairs) -> Pairs:
    """Return the blocking pairs. Searches ask often, so it reads no list below a partner."""
    lists, mirror = market.agents.lists, market.agents.mirror
    entries = _blocking(lists.start, lists.choice, lists.rank, mirror, partner_ranks(pairs))
    return Pairs(market, lists.choice[mirror[entries]], lists.choice[entries])


def mutual_firsts(lists: Lists) -> Ints:
    """Return the agents who are the only first choice of their own only first choice."""
    agents = np.flatnonzero(lists.length > 0)
    top = lists.start[agents]
    runner_up = np.minimum(top + 1, len(lists.rank) - 1)
    alone_at_top = (lists.length[agents] == 1) | (lists.rank[runner_up] > 0)
    favourite = np.full(len(lists.length), -1, np.int32)
    favourite[agents[alone_at_top]] = lists.choice[top[alone_at_top]]
    agents = agents[alone_at_top]
    mutual: Ints = agents[favourite[favourite[agents]] == agents].astype(np.int32)
    return mutual


def is_contested(market: mp.Roommates, options: object = None) -> bool:
    """Say whether someone must miss a first choice. If not, one matching is Pareto optimal."""
    lists = allowed_lists(market)
    return bool(len(mutual_firsts(lists)) < np.count_nonzero(lists.length))


def components(size: int, ones: Ints, others: Ints) -> Ints:
    """Label each vertex with the lowest that some edges connect it to."""
    return _lowest_connected(np.arange(size, dtype=np.int32), ones, others)


@mp.kernel
def _blocking(start: Ints, choice: Ints, rank: Ints, mirror: Ints, has: Ints) -> Ints:
    entries, found = np.empty(len(choice) // 2, np.int32), 0
    for agent in range(len(has)):
        entry = start[agent]
        while entry < start[agent + 1] and rank[entry] < has[agent]:
            if agent < choice[entry] and rank[mirror[entry]] < has[choice[entry]]:
                entries[found] = entry
                found += 1
            entry += 1
    return entries[:found]


@mp.kernel
def _root(vertex: int, parent: Ints) -> int:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@mp.kernel
def _lowest_connected(parent: Ints, ones: Ints, others: Ints) -> Ints:
    for edge in range(len(ones)):
        one, other = _root(ones[edge], parent), _root(others[edge], parent)
        parent[max(one, other)] = min(one, other)
    for vertex in range(len(parent)):
        parent[vertex] = parent[parent[vertex]]
    return parent
