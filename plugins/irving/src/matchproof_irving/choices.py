"""Whether the lists leave a choice of stable matching, and the draw that makes it.

Phase 1 ends in the same table in any order. Phase 2 depends only on the order in which agents
start its searches, so drawing that order takes the rows and the names out of the answer.

One stable matching shows, in O(m) time, whether there is another. Each agent points at the first
below its partner who would take it, and through that one at the partner who would be dropped. There
is another stable matching exactly when everyone on some cycle of pointers can move down to that
taker, with no two of them then preferring each other.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Side
from matchproof_irving.tan import phase_1, phase_2, stable_partition


def drawn_partition(agents: Side, run: mp.Run) -> Ints:
    """Do as `stable_partition`, but let the seed choose if several matchings are stable.

    If only one is, or none, the seed is not used. The lists must be strict.
    """
    table = phase_1(agents)
    successor = phase_2(table)
    if has_odd_ring(successor) or not _has_rival(agents, successor):
        return successor
    return phase_2(table, drawn_order(agents, run))


def has_one_stable_matching(agents: Side) -> bool:
    """Say whether strict lists have exactly one stable matching.

    >>> has_one_stable_matching(mp.Roommates({"a": ["b", "c"], "b": ["a"], "c": ["a"]}).agents)
    True
    """
    successor = stable_partition(agents)
    return not has_odd_ring(successor) and not _has_rival(agents, successor)


def drawn_order(agents: Side, run: mp.Run) -> Ints:
    """Return the agents in an order that depends on the seed and the names alone."""
    order: Ints = agents.names.alphabetical[run.rng.permutation(len(agents))]
    return order


def has_odd_ring(successor: Ints) -> bool:
    """Say whether a partition has a ring of three or more."""
    return bool((successor[successor] != np.arange(len(successor))).any())


def _has_rival(agents: Side, partner: Ints) -> bool:
    return _can_exchange(agents.lists.start, agents.lists.choice, agents.mirror, partner)


@mp.kernel
def _takers(start: Ints, choice: Ints, mirror: Ints, partner: Ints) -> Ints:
    """Return each agent's entry for the first below its partner who would take it, or -1."""
    held = start[1:].copy()  # Whoever is alone would take anyone on its list.
    for agent in range(len(partner)):
        if partner[agent] != agent:
            held[agent] = start[agent]
            while choice[held[agent]] != partner[agent]:
                held[agent] += 1
    taker = np.full(len(partner), -1, np.int32)
    for agent in range(len(partner)):
        for entry in range(held[agent] + 1, start[agent + 1]):
            other = choice[entry]
            if mirror[entry] < held[other]:
                if partner[other] != other:  # One who is alone is so in every stable matching.
                    taker[agent] = entry
                break
    return taker


@mp.kernel
def _can_exchange(start: Ints, choice: Ints, mirror: Ints, partner: Ints) -> bool:
    """Say whether some cycle of pointers leads to another stable matching."""
    size, taker = len(partner), _takers(start, choice, mirror, partner)
    reached_from, cycle_of = np.full(size, -1, np.int32), np.full(size, -1, np.int32)
    members = np.empty(size, np.int32)
    for origin in range(size):
        agent = origin
        while taker[agent] >= 0 and reached_from[agent] < 0:
            reached_from[agent] = origin
            agent = int(partner[choice[taker[agent]]])
        length = 0
        while reached_from[agent] == origin and cycle_of[agent] < 0:
            cycle_of[agent], members[length] = origin, agent
            length += 1
            agent = int(partner[choice[taker[agent]]])
        blocked = False
        for member in members[:length]:
            for entry in range(start[member], taker[member]):
                other = choice[entry]
                if cycle_of[other] == origin and mirror[entry] < taker[other]:
                    blocked = True
        if length > 0 and not blocked:
            return True
    return False
