"""The solver's search for exchanges that are worth more than their members' prices.

The gain of an arc is its weight less its receiver's price. For each first vertex, dynamic
programming finds the best gain of a walk that completes the exchange from each vertex and depth,
in O(length * arcs). A walk may repeat a vertex, so that is only a bound, which prunes a depth-first
search. A cycle is sought only from its member of highest gain, so most first vertices cost nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints
from matchproof_kidney_exchange.model import Pool

Floats = NDArray[np.float64]
MOST_LISTED = 500_000
_SHORT = 3
_BATCH = 128  # First vertices between looks at the clock.
_EFFORT = 200_000_000  # Arcs tried for one batch before the search gives up.
_PATIENCE = 20_000  # Arcs tried from one vertex, once a round has something to show.
_GLANCE = 20_000  # Arcs tried for one batch, where a long list would be of no use.
_CROWDING = 0.25  # The rise in a price at each use, which spreads a round over the pool.
_CHAINS_EACH = 3
_COMPILE_ABOVE = 10_000  # Arcs: about 200 pairs, which take a second interpreted.


class Worth(NamedTuple):
    """An objective in floats: weights by arc, and bonuses by number of arcs."""

    cycle_arc: Floats
    cycle_bonus: Floats
    chain_arc: Floats
    chain_bonus: Floats


class Pricer:
    """Finds exchanges. Each is a row of its arcs in order of giving, padded with -1."""

    def __init__(self, pool: Pool, max_cycle: int, max_chain: int, run: mp.Run) -> None:
        self.pool, self.run, self.width = pool, run, max(max_cycle, max_chain, 1)
        self.max_cycle, self.max_chain = max_cycle, max_chain
        self._by_receiver = np.argsort(pool.arcs.receiver, kind="stable")
        ends = np.arange(len(pool.vertices) + 1)
        self._into = np.searchsorted(pool.arcs.receiver[self._by_receiver], ends)
        self._from = pool.arcs.giver[self._by_receiver]

    def best_into(self, weight: Floats) -> Floats:
        """Return the greatest weight of an arc into each vertex, or minus infinity."""
        best = np.full(len(self.pool.vertices), -np.inf)
        np.maximum.at(best, self.pool.arcs.receiver, weight)
        return best

    def some(self, worth: Worth, prices: Floats, floor: float) -> tuple[Ints, bool]:
        """Return a few exchanges that gain above `floor`; if none, say whether that is certain.

        Short ones are tried first, as they are quicker to find and easier to pack.
        """
        length = _SHORT
        while True:
            cut = Worth(worth[0], worth[1][: length + 1], worth[2], worth[3][: length + 1])
            found, whole = self._find(cut, prices, floor, None, _EFFORT)
            if len(found) or length >= self.width:
                return found, whole
            length *= 2

    def every(self, worth: Worth, prices: Floats, floor: float) -> tuple[Ints, bool]:
        """List the exchanges that gain above `floor`, and say whether the list is complete."""
        return self._find(worth, prices, floor, MOST_LISTED, _EFFORT)

    def few(self, worth: Worth, prices: Floats, floor: float, most: int) -> tuple[Ints, bool]:
        """Do as `every`, but give up beyond `most` exchanges, or if they are slow to find."""
        return self._find(worth, prices, floor, most, _GLANCE)

    def _find(
        self, worth: Worth, prices: Floats, floor: float, most: int | None, effort: int
    ) -> tuple[Ints, bool]:
        """Search cycles and then chains: for all up to `most`, or else for some good ones.

        An infinite price excludes a vertex.
        """
        size, graph = len(prices), (self.pool.arcs.start, self.pool.arcs.receiver)
        every = most is not None
        found = np.empty((most or size * _CHAINS_EACH + 1, self.width), np.int32)
        tally = np.array([0, effort], np.int64)  # The exchanges found, and the effort left.
        sought, price = (floor, every, found, tally), prices.copy()
        top = self.best_into(worth.cycle_arc) - price
        order = np.argsort(-top, kind="stable")[: np.isfinite(top).sum() if self.max_cycle else 0]
        back = self._into, self._from, worth.cycle_arc[self._by_receiver]
        for batch in _batches(order):
            if self._may_go_on(tally, effort):
                _cycles(batch, graph, worth[:2], back, top, price, *sought)
        donors, price = np.arange(len(self.pool.recipients), size), prices.copy()
        if self.max_chain and len(donors):
            ahead = _chain_bounds(*graph, worth.chain_arc, worth.chain_bonus, price)
            for batch in _batches(np.tile(donors, 1 if every else _CHAINS_EACH)):
                if self._may_go_on(tally, effort):
                    _chains(batch, graph, worth[2:], ahead, price, *sought)
        return found[: tally[0]], bool(tally[1] > 0)

    def _may_go_on(self, tally: NDArray[np.int64], effort: int) -> bool:
        """Renew the effort, unless it or the time has run out."""
        tally[1] = effort if tally[1] > 0 and self.run.seconds_left else 0
        return bool(tally[1])


def _batches(vertices: NDArray[np.int64]) -> list[NDArray[np.int64]]:
    return [vertices[at : at + _BATCH] for at in range(0, len(vertices), _BATCH)]


@mp.kernel(above=_COMPILE_ABOVE)
def _chain_bounds(
    start: Ints, receiver: Ints, weight: Floats, bonus: Floats, price: Floats
) -> Floats:
    ahead = np.empty((len(bonus), len(price)))
    ahead[-1] = bonus[-1]
    for depth in range(len(bonus) - 2, -1, -1):
        for vertex in range(len(price)):
            best = bonus[depth]
            for arc in range(start[vertex], start[vertex + 1]):
                onward = receiver[arc]
                best = max(best, weight[arc] - price[onward] + ahead[depth + 1, onward])
            ahead[depth, vertex] = best
    return ahead


@mp.kernel(above=_COMPILE_ABOVE)
def _chains(
    donors: NDArray[np.int64],
    graph: tuple[Ints, Ints],
    weights: tuple[Floats, Floats],
    ahead: Floats,
    price: Floats,
    floor: float,
    every: bool,
    found: Ints,
    tally: NDArray[np.int64],
) -> None:
    for donor in donors:
        _descend(
            donor, False, graph, weights, ahead, price, floor + price[donor], every, found, tally
        )


@mp.kernel(above=_COMPILE_ABOVE)
def _cycles(
    firsts: NDArray[np.int64],
    graph: tuple[Ints, Ints],
    weights: tuple[Floats, Floats],
    back: tuple[NDArray[np.int64], Ints, Floats],
    top: Floats,
    price: Floats,
    floor: float,
    every: bool,
    found: Ints,
    tally: NDArray[np.int64],
) -> None:
    (into, giver, weight), bonus = back, weights[1]
    ahead = np.full((len(bonus), len(price)), -np.inf)
    reached, counts = np.empty(ahead.shape, np.int32), np.zeros(len(bonus), np.int64)
    for first in firsts:
        for depth in range(len(bonus) - 1, 0, -1):
            if ahead[depth, first] == -np.inf:
                reached[depth, counts[depth]] = first
                counts[depth] += 1
            ahead[depth, first] = bonus[depth]
            for vertex in reached[depth, : counts[depth] if depth > 1 else 0]:
                rest = ahead[depth, vertex]
                if (
                    rest + top[vertex] + (depth - 1) * top[first] <= floor
                    or price[vertex] == np.inf
                ):
                    continue
                for arc in range(into[vertex], into[vertex + 1]):
                    before, gain = giver[arc], rest + weight[arc] - price[vertex]
                    if gain > ahead[depth - 1, before]:
                        if ahead[depth - 1, before] == -np.inf:
                            reached[depth - 1, counts[depth - 1]] = before
                            counts[depth - 1] += 1
                        ahead[depth - 1, before] = gain
        _descend(first, True, graph, weights, ahead, price, floor, every, found, tally)
        price[first] = np.inf
        for depth in range(len(bonus)):
            for vertex in reached[depth, : counts[depth]]:
                ahead[depth, vertex] = -np.inf
            counts[depth] = 0


@mp.kernel
def _descend(
    first: int,
    closed: bool,
    graph: tuple[Ints, Ints],
    weights: tuple[Floats, Floats],
    ahead: Floats,
    price: Floats,
    floor: float,
    every: bool,
    found: Ints,
    tally: NDArray[np.int64],
) -> None:
    """Add to `found` every exchange from `first` that gains above `floor`, or else a good one."""
    (start, receiver), (weight, bonus) = graph, weights
    path, gained = np.empty(len(bonus), np.int32), np.zeros(len(bonus))
    depth, path[0], kept = 0, start[first] - 1, False
    stop = max(tally[1] - _PATIENCE, 0) if tally[0] and not every else 0
    while depth >= 0 and tally[1] > stop:
        tally[1] -= 1
        path[depth] += 1
        arc = path[depth]
        if arc == start[(receiver[path[depth - 1]] if depth else first) + 1]:
            depth -= 1
            continue
        vertex = receiver[arc]
        gain = gained[depth] + weight[arc] - price[vertex]
        if gain + ahead[depth + 1, vertex] <= floor:
            continue
        repeated = False
        for earlier in range(depth):
            repeated = repeated or receiver[path[earlier]] == vertex
        if repeated:
            continue
        if (vertex == first or not closed) and gain + bonus[depth + 1] > floor:
            if tally[0] == len(found):
                tally[1] = 0
                return
            for at in range(found.shape[1]):
                found[tally[0], at] = path[at] if at <= depth else -1
            if every:
                tally[0] += 1
            else:
                floor, stop, kept = gain + bonus[depth + 1], max(tally[1] - _PATIENCE, 0), True
        if vertex != first and depth + 2 < len(bonus):
            depth += 1
            path[depth], gained[depth] = start[vertex] - 1, gain
    if kept:
        for arc in found[tally[0]]:
            if arc >= 0:
                price[receiver[arc]] += _CROWDING
        tally[0] += 1
