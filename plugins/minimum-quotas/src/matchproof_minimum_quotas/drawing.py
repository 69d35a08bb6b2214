"""How the seed, and not the order of rows, chooses who moves to meet the minimums."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, TieBreak, shuffled


class OneTicketEach(mp.Run):
    """Orders every role by the tickets that `ties=tickets` publishes, working each out once."""

    def __init__(self, run: mp.Run) -> None:
        super().__init__()
        self._run = run
        self._orders: dict[tuple[str, ...], Ints] = {}

    @property
    def seed(self) -> int:
        """The seed of the run that it stands in for."""
        return self._run.seed

    def by_ticket(self, names: Iterable[str], role: str | None = None) -> Ints:
        """Return the positions of names, lowest ticket first, whatever their role."""
        listed = tuple(names)
        if listed not in self._orders:
            self._orders[listed] = super().by_ticket(listed)
        return self._orders[listed]


def in_drawn_order(pairs: Pairs, ties: TieBreak, run: mp.Run) -> Pairs:
    """Return the same pairs, in a market whose agents and ties are in an order from the seed."""
    if ties == "order":
        return pairs
    return Pairs.of(shuffled(pairs.market, run), pairs.groups())


def twins_by_ticket(pairs: Pairs) -> Pairs:
    """Share out the places of identical residents again, the best to the lowest ticket.

    The market must be in the order of the tickets. Twins then have equal rows, and exchanging
    their places changes no count.
    """
    left, right = pairs.market.ends
    lists = left.lists
    rows = np.column_stack([lists.choice, lists.rank, right.lists.rank[left.mirror]])
    row_bytes = rows.tobytes()
    start = (lists.start.astype(np.int64) * rows.shape[1] * rows.itemsize).tolist()
    alike = defaultdict(list)
    for resident, minimum in enumerate(left.minimum.tolist()):
        alike[minimum, row_bytes[start[resident] : start[resident + 1]]].append(resident)
    position = lists.length.copy()  # In the resident's own list. The unplaced are past its end.
    position[pairs.first] = pairs.entries - lists.start[pairs.first]
    for twins in alike.values():
        if len(twins) > 1:
            position[twins] = np.sort(position[twins])
    placed = np.flatnonzero(position < lists.length)
    return Pairs(pairs.market, placed, lists.choice[lists.start[placed] + position[placed]])
