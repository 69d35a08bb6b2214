"""Roth, Sonmez and Unver's priority mechanism, for two-way exchanges only.

Patients are taken in order of priority, and each is kept if some matching covers them along with
all those kept before. The result is a maximum matching. By the Gallai-Edmonds decomposition, the
only choice is which odd components the overdemanded patients serve: a component that is served is
covered whole, and any other loses one member, who can be its last. So components are offered to
the overdemanded by the priority of their last members, each kept if an augmenting path finds it a
server. Those left out are then removed, and the rest have a perfect matching. Time O(n m).

Patients are numbered by priority, so that it also settles who is paired with whom.
"""

import attrs
import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_digraphs import components
from matchproof_kidney_exchange.model import Exchanges, Pool


@attrs.frozen
class Options:
    """The options of `pairwise-priority`."""

    order: list[str] = mp.option([], "Recipients who come before all others, in order.")
    random: bool = mp.option(False, "Draw the order of the rest, instead of going by PRA.")


def solve(pool: Pool, options: Options, run: mp.Run) -> mp.Answer:
    """Find a priority matching."""
    from matchproof_graphs import DEFICIENT, OVERDEMANDED, maximum_matching

    order, size = _order(pool, options, run), len(pool.recipients)
    mutual = pool.find(pool.arcs.receiver, pool.arcs.giver) >= 0
    place = np.argsort(order).astype(np.int32)
    ones, others = place[pool.arcs.giver[mutual]], place[pool.arcs.receiver[mutual]]
    by_place = np.lexsort((others, ones))
    ones, others = ones[by_place], others[by_place]

    def among(kept: Flags) -> tuple[Ints, Ints]:
        edges = kept[ones] & kept[others]
        return np.searchsorted(ones[edges], np.arange(size + 1)).astype(np.int32), others[edges]

    start, neighbour = among(np.ones(size, bool))
    _, classes = maximum_matching(start, neighbour)
    inner = (classes[ones] == DEFICIENT) & (classes[others] == DEFICIENT)
    last = _last_of_components(ones[inner], others[inner], size)
    links = (classes[ones] == DEFICIENT) & (classes[others] == OVERDEMANDED)
    by_component = np.argsort(last[ones[links]], kind="stable")
    begins = np.searchsorted(last[ones[links]][by_component], np.arange(size + 1))
    offered = np.flatnonzero((classes == DEFICIENT) & (last == np.arange(size))).astype(np.int32)
    mate, _ = maximum_matching(*among(_served(offered, begins, others[links][by_component])))
    names = pool.recipients.at(order)
    pairs = [(names[one], names[other]) for one, other in enumerate(mate.tolist()) if one < other]
    barrier = sorted(pool.recipients.at(order[classes == OVERDEMANDED]))
    claims = {
        "within-limits": {"max_cycle": 2, "max_chain": 0},
        "priority-matching": {"order": names, "overdemanded": barrier},
    }
    exchanges = Exchanges(pool, pairs)
    return mp.Answer(exchanges, claims, details=exchanges.figures())


def _order(pool: Pool, options: Options, run: mp.Run) -> Ints:
    """Rank the recipients. The order of a file is no part of a pool, so it breaks no tie."""
    names, levels = pool.recipients, np.zeros(len(pool.recipients))
    if not options.random:
        levels = np.array([pool.recipient_facts.get(name, {}).get("pra", 0.0) for name in names])
    if len(set(options.order)) < len(options.order):
        raise mp.InputError("option order names somebody twice. Name each once.")
    try:
        levels[names.numbers(options.order)] = 1 + np.arange(len(options.order), 0, -1)
    except mp.InputError as error:
        raise error.at("option order") from None
    drawn = names.alphabetical
    if len(np.unique(levels)) < len(names):
        drawn = drawn[run.rng.permutation(len(names))]
    return drawn[np.argsort(-levels[drawn], kind="stable")]


def _last_of_components(ones: Ints, others: Ints, size: int) -> Ints:
    """Label each vertex with the member of its component who comes last."""
    label, latest = components(size, ones, others), np.zeros(size, np.int32)
    np.maximum.at(latest, label, np.arange(size, dtype=np.int32))
    return latest[label]


@mp.kernel
def _served(offered: Ints, start: NDArray[np.intp], server: Ints) -> Flags:
    """Flag everyone but the last members of the components that find no server in their turn."""
    size = len(start) - 1
    kept, queue = np.ones(size, np.bool_), np.empty(size, np.int32)
    mate, came_from = np.full(size, -1, np.int32), np.full(size, -1, np.int32)
    seen_by = np.full(size, -1, np.int32)
    for component in offered:
        queue[0], head, tail, free = component, 0, 1, -1
        while head < tail and free < 0:
            for other in server[start[queue[head]] : start[queue[head] + 1]]:
                # A server that a failed search reached leads to no free one, now or later.
                if seen_by[other] == component or (
                    seen_by[other] >= 0 and not kept[seen_by[other]]
                ):
                    continue
                seen_by[other], came_from[other] = component, queue[head]
                if mate[other] < 0:
                    free = other
                    break
                queue[tail] = mate[other]
                tail += 1
            head += 1
        kept[component] = free >= 0
        while free >= 0:
            served = came_from[free]
            given_up = mate[served]
            mate[served], mate[free], free = free, served, given_up
    return kept
