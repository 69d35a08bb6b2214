"""Bounds on every matching of an instance, each worked out from a witness. No solver uses them.

A witness that is not what it should be raises InputError, which refutes its claim.
"""

import itertools

import numpy as np

import matchproof as mp
from matchproof.wording import listing
from matchproof_digraphs import components
from matchproof_pareto_roommates.offers import is_forbidden

Groups = list[list[str]]


def most_pairs(market: mp.Roommates, barrier: list[str]) -> int:
    """Bound a matching's size by a Tutte-Berge set.

    Each of its members is in one pair at most. Every other pair lies within a component of the
    graph without them.
    """
    lists, size = market.agents.lists, len(market.agents)
    outside = np.ones(size, np.bool_)
    outside[market.agents.names.numbers(barrier)] = False
    inner = outside[lists.owner] & outside[lists.choice] & ~is_forbidden(market)
    component = components(size, lists.owner[inner], lists.choice[inner])
    return int(size - outside.sum() + (np.bincount(component[outside]) // 2).sum())


def fewest_pairs(market: mp.Roommates, cliques: Groups) -> int:
    """Bound a Pareto optimal matching's size by disjoint cliques: it leaves out one of each."""
    names, lists = market.agents.names, market.agents.lists.keeping(~is_forbidden(market))
    members = names.numbers(itertools.chain.from_iterable(cliques))
    if len(again := np.flatnonzero(np.bincount(members) > 1)):
        raise mp.InputError(f"it holds {names[again[0]]} more than once.")
    sizes = np.array([len(clique) for clique in cliques], np.int64)
    clique_of = np.full(len(names), -1)
    clique_of[members] = np.repeat(np.arange(len(cliques)), sizes)
    inside = clique_of[lists.owner[clique_of[lists.owner] == clique_of[lists.choice]]]
    entries = np.bincount(inside[inside >= 0], minlength=len(cliques))
    if len(wrong := np.flatnonzero(entries != sizes * (sizes - 1))):
        raise mp.InputError(f"some two of {listing(cliques[wrong[0]])} cannot be paired.")
    return (int(np.maximum(sizes - 1, 0).sum()) + 1) // 2


def fewest_blocking(market: mp.Roommates, rings: Groups | None, enough: int) -> int:
    """Bound the number of blocking pairs by a stable partition, stopping early at `enough`.

    Taking one agent away removes at most one odd ring (Tan and Hsueh, 1995). Taking away one of
    each blocking pair, with its partner, leaves a stable matching and so no odd ring. In each
    connected component, then, the blocking pairs are at least half the odd rings.
    """
    if rings is None:
        return 0
    (finding,) = mp.verify(market, None, {"no-stable-matching": rings}).certificate
    if finding.verdict == "refuted":
        raise mp.InputError(finding.reason)
    if finding.verdict != "verified":
        return 0
    odd = [ring[0] for ring in rings if len(ring) % 2 and len(ring) > 1]
    if len(odd) == 1 or (len(odd) + 1) // 2 >= enough:
        return (len(odd) + 1) // 2
    lists = market.agents.lists
    component = components(len(market.agents), lists.owner, lists.choice)
    return int(((np.bincount(component[market.agents.names.numbers(odd)]) + 1) // 2).sum())
