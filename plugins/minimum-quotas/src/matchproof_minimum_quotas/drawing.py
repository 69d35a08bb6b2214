"""How the seed, and not the order of rows, chooses who moves to meet the minimums."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, TieBreak, shuffled


class _OneTicketEach(mp.Run):
    """Orders every role by the tickets that `ties=tickets` publishes."""

    def by_ticket(self, names: Iterable[str], role: str | None = None) -> Ints:
        return super().by_ticket(names)


def in_drawn_order(pairs: Pairs, ties: TieBreak, run: mp.Run) -> Pairs:
    """Return the same pairs, in a market whose agents and ties are in an order from the seed."""
    if ties == "order":
        return pairs
    drawn = shuffled(pairs.market, _OneTicketEach(run.seed) if ties == "tickets" else run)
    return Pairs.of(drawn, pairs.groups())


def twins_by_ticket(pairs: Pairs) -> Pairs:
    """Share out the places of identical residents again, the best to the lowest ticket.

    The market must be in the order of the tickets. Twins then have equal rows, and exchanging
    their places changes no count.
    """
    left, right = pairs.market.ends
    lists, start = left.lists, left.lists.start.tolist()
    rows = np.column_stack([lists.choice, lists.rank, right.lists.rank[left.mirror]])
    alike = defaultdict(list)
    for resident, minimum in enumerate(left.minimum.tolist()):
        alike[minimum, rows[start[resident] : start[resident + 1]].tobytes()].append(resident)
    position = lists.length.copy()  # In the resident's own list. The unplaced are past its end.
    position[pairs.first] = pairs.entries - lists.start[pairs.first]
    for twins in alike.values():
        if len(twins) > 1:
            position[twins] = np.sort(position[twins])
    placed = np.flatnonzero(position < lists.length)
    return Pairs(pairs.market, placed, lists.choice[lists.start[placed] + position[placed]])
