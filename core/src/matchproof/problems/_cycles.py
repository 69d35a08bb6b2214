"""Cycles among agents who each point at one other at most, as in a rotation."""

import numpy as np

from matchproof.problems._lists import Ints


def any_cycle(successor: Ints) -> list[int]:
    """Return the nodes of a cycle in order, or none if there is none. A successor of -1 is none.

    >>> any_cycle(np.array([1, 2, 1, -1]))
    [1, 2]
    """
    after = successor.tolist()
    reached_from = [-1] * len(successor)
    pointed_at = np.zeros(len(successor) + 1, np.bool_)
    pointed_at[successor] = True
    for origin in np.flatnonzero(pointed_at[:-1] & (successor >= 0)).tolist():
        node = origin
        while node >= 0 and reached_from[node] < 0:
            reached_from[node], node = origin, after[node]
        if node >= 0 and reached_from[node] == origin:
            cycle = [node]
            while after[cycle[-1]] != node:
                cycle.append(after[cycle[-1]])
            return cycle
    return []
