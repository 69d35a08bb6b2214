"""The checker of Pareto optimality. No solver uses it.

Keep the pairs that may be matched and in which neither would be worse off. A matching is
dominated exactly when these hold an *improving coalition*: an alternating path between two
unmatched agents, or an alternating cycle on which someone gains (Abraham and Manlove, proposition
2; with ties, not everyone need gain).

Both are sought by growing Edmonds' alternating tree. From an unmatched root it looks for another
unmatched agent, and O(m) steps serve all roots. From a matched root it starts along the pairs that
the root would gain by, and looks for the root's partner. If it fails, those pairs are dropped.
After each O(m) steps, so is every pair on no closed alternating walk. That takes O(n m) steps at
worst, where the paper cites a linear algorithm that holds for strict lists alone.
"""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof_digraphs import components
from matchproof_pareto_roommates.offers import is_forbidden, rank_to_beat

_UNSEEN, _EVEN, _ODD = 0, 1, 2
_FREE_STEPS = 100_000  # Fewer than these cost less than importing SciPy.


class _Offers(NamedTuple):
    """The pairs in which neither would be worse off, as compressed rows."""

    start: Ints
    other: Ints
    mirror: Ints
    gains: Flags
    usable: Flags


def improving_coalition(market: mp.Roommates, pairs: Pairs) -> list[tuple[str, str]]:
    """Return the new pairs of an improving coalition, or none if the matching is Pareto optimal."""
    mate = pairs.mates()
    owner, offers = _offers(market, pairs)
    keen = np.unique(owner[offers.gains])
    _, found = _grow_trees(keen[mate[keen] < 0], mate, *offers, 2**62)
    roots = keen[mate[keen] >= 0]
    while len(roots) and not len(found):
        done, found = _grow_trees(roots, mate, *offers, _FREE_STEPS + 2 * len(owner))
        roots = roots[done:]
        if len(roots) and not len(found):
            _drop_dead_ends(owner, offers, mate)
    members = market.agents.names.at(found[::-1])
    return list(zip(members[::2], members[1::2], strict=True))


def _offers(market: mp.Roommates, pairs: Pairs) -> tuple[Ints, _Offers]:
    lists, mirror = market.agents.lists, market.agents.mirror
    now = rank_to_beat(market, pairs)
    willing = lists.rank <= now
    willing[pairs.held("agents")] = False
    entries = np.flatnonzero(willing).astype(np.int32)
    entries = entries[willing[mirror[entries]]]
    entries = entries[~is_forbidden(market, entries)]
    owner = lists.choice[mirror[entries]]
    return owner, _Offers(
        np.searchsorted(entries, lists.start).astype(np.int32),
        lists.choice[entries],
        np.searchsorted(entries, mirror[entries]).astype(np.int32),
        lists.rank[entries] < now[entries],
        np.ones(len(entries), np.bool_),
    )


def _drop_dead_ends(owner: Ints, offers: _Offers, mate: Ints) -> None:
    """Point each agent at whom it would displace, and keep the offers that lie on cycles."""
    offers.usable[(mate[owner] < 0) | (mate[offers.other] < 0)] = False
    live = np.flatnonzero(offers.usable)
    tails, heads = owner[live], mate[offers.other[live]]
    component = components(len(mate), tails, heads, "strong")
    offers.usable[live] = component[tails] == component[heads]


@mp.kernel
def _base(agent: int, merged: Ints) -> int:
    """Return the base of the outermost blossom that holds an agent."""
    base = agent
    while merged[base] != base:
        base = merged[base]
    while merged[agent] != base:
        above = merged[agent]
        merged[agent], agent = base, above
    return base


@mp.kernel
def _shrink(one: int, other: int, mate: Ints, tree: Ints, queue: Ints, size: int) -> int:
    """Shrink the blossom that a pair of even agents closes, and queue its odd members."""
    parity, link, merged, depth = tree[0], tree[1], tree[2], tree[3]
    base, rival = _base(one, merged), _base(other, merged)
    while base != rival:
        if depth[base] < depth[rival]:
            base, rival = rival, base
        base = _base(link[mate[base]], merged)
    for agent, behind in ((one, other), (other, one)):
        while _base(agent, merged) != base:
            link[agent], behind = behind, mate[agent]
            if parity[behind] == _ODD:
                parity[behind], queue[size] = _EVEN, behind
                merged[agent] = merged[behind] = base
                size += 1
            agent = link[behind]
    return size


@mp.kernel
def _grow_tree(
    root: int, mate: Ints, offers: tuple[Ints, Ints, Flags, Flags], tree: Ints, queue: Ints
) -> tuple[int, int]:
    """Return the far end of a coalition or -1, and the number of even agents in the queue."""
    start, others, gains, usable = offers
    parity, link, merged, depth = tree[0], tree[1], tree[2], tree[3]
    parity[root], depth[root], queue[0] = _EVEN, 0, root
    head, size = 0, 1
    while head < size:
        agent = queue[head]
        head += 1
        for offer in range(start[agent], start[agent + 1]):
            other = others[offer]
            if not usable[offer] or other == root or (agent == root and not gains[offer]):
                continue
            if parity[other] == _EVEN:
                size = _shrink(agent, other, mate, tree, queue, size)
            elif parity[other] == _UNSEEN:
                link[other], partner = agent, mate[other]
                if partner == root or (partner < 0 and mate[root] < 0):
                    return other, size
                if partner >= 0:
                    parity[other], parity[partner] = _ODD, _EVEN
                    depth[partner], queue[size] = depth[_base(agent, merged)] + 1, partner
                    size += 1
    return -1, size


@mp.kernel(above=30_000)
def _grow_trees(
    roots: Ints,
    mate: Ints,
    start: Ints,
    others: Ints,
    mirror: Ints,
    gains: Flags,
    usable: Flags,
    steps: int,
) -> tuple[int, Ints]:
    """Try roots until the steps run out. Return how many were tried, and a coalition or nothing."""
    tree, queue = np.zeros((4, len(mate)), np.int32), np.empty(len(mate), np.int32)
    parity, link, merged = tree[0], tree[1], tree[2]
    merged[:] = np.arange(len(mate))
    done = 0
    while done < len(roots) and steps > 0:
        root = roots[done]
        end, size = _grow_tree(root, mate, (start, others, gains, usable), tree, queue)
        done += 1
        if end >= 0:
            size = 0
            while size == 0 or queue[size - 1] != root:
                queue[size], queue[size + 1] = end, link[end]
                end, size = mate[link[end]], size + 2
            return done, queue[:size]
        if mate[root] < 0:
            continue  # No path from another root can cross this tree, so its labels stay.
        for offer in range(start[root], start[root + 1]):
            if gains[offer]:
                usable[offer] = usable[mirror[offer]] = False
        for agent in queue[:size]:
            parity[agent], parity[mate[agent]], merged[agent] = _UNSEEN, _UNSEEN, agent
            steps -= 1 + int(start[agent + 1] - start[agent])
    return done, queue[:0]
