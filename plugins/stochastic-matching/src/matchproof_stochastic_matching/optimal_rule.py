"""The optimum as the checkers work it out, and the policy that settles its ties.

A position is the edges that can still be probed, as bits, and the patience of just those agents
who could run out of it. Values are whole multiples of one over the product of the denominators.
"""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from matchproof_stochastic_matching.exact_limits import MOST_CONNECTED, MOST_EDGES, MOST_IN_ROUNDS
from matchproof_stochastic_matching.model import StochasticGraph
from matchproof_stochastic_matching.replay import Game, Rule, Situation

_Short = tuple[tuple[int, int], ...]  # For each such agent, their edges as bits and their patience.


class Search:
    """The value of every move among some open edges."""

    def __init__(
        self, graph: StochasticGraph, edges: list[int], rounds: int | None, cap: int | None
    ) -> None:
        self.edges, self._rounds = edges, rounds
        # With no deadline, nothing is gained by probing two pairs at once.
        self._room = 1 if rounds is None else cap or len(edges)
        self._bit = {edge: 1 << at for at, edge in enumerate(edges)}
        self._star: dict[int, int] = {}
        for edge, bit in self._bit.items():
            for agent in (int(graph.first[edge]), int(graph.second[edge])):
                self._star[agent] = self._star.get(agent, 0) | bit
        self._patience = {agent: int(graph.patience_left[agent]) for agent in self._star}
        self._near = {
            bit: self._star[graph.first[edge]] | self._star[graph.second[edge]]
            for edge, bit in self._bit.items()
        }
        self._odds = {bit: graph.exact(edge).as_integer_ratio() for edge, bit in self._bit.items()}
        self._scale = math.prod(below for _, below in self._odds.values())
        self._value = functools.cache(self._evaluate)

    def optimum(self) -> Fraction:
        """Return the most pairs that a policy can expect of these edges."""
        return Fraction(self._value(*self._position(self.edges, {}), 0, self._rounds), self._scale)

    def best_moves(self, situation: Situation) -> list[list[int]]:
        """Return the moves of greatest value, if any of these edges is left."""
        live, short = self._position(situation.live, situation.patience)
        later = _later(live, situation.rounds)
        moves = self._matchings(live, self._room)
        values = {move: self._reveal(live, short, move, later) for move in moves}
        best = max(values.values(), default=0)
        return [
            [edge for edge in situation.live if self._bit.get(edge, 0) & move]
            for move, value in values.items()
            if value == best
        ]

    def _position(self, live: Sequence[int], patience: Mapping[int, int]) -> tuple[int, _Short]:
        everyone = tuple(
            (own, patience.get(agent, self._patience[agent])) for agent, own in self._star.items()
        )
        return _tidied(sum(self._bit.get(edge, 0) for edge in live), everyone)

    def _matchings(self, among: int, room: int) -> Iterator[int]:
        while among:
            among ^= (bit := among & -among)
            yield bit
            if room > 1:
                rests = self._matchings(among & ~self._near[bit], room - 1)
                yield from (bit | rest for rest in rests)

    def _reveal(self, live: int, short: _Short, probes: int, later: int | None) -> int:
        bit = probes & -probes
        above, below = self._odds[bit]
        won = self._value(*_tidied(live & ~self._near[bit], short), probes ^ bit, later)
        spent = tuple([(own, left - 1 if own & bit else left) for own, left in short])
        for own, left in spent:
            live &= ~own if left == 0 else -1
        lost = self._value(*_tidied(live & ~bit, spent), probes ^ bit, later)
        return (above * (self._scale + won) + (below - above) * lost) // below

    def _evaluate(self, live: int, short: _Short, pending: int, turns: int | None) -> int:
        if pending:
            return self._reveal(live, short, pending, turns)
        if not live or turns == 0:
            return 0
        later, moves = _later(live, turns), self._matchings(live, self._room)
        return max(self._reveal(live, short, probes, later) for probes in moves)


@functools.lru_cache(maxsize=1)
def searches(graph: StochasticGraph, rounds: int | None, cap: int | None) -> list[Search] | None:
    """Return a search of each independent part, or None if the graph is too large.

    The checks of one result share these, as searching takes most of their time.
    """
    edges = graph.open_edges.tolist()
    if len(edges) > (MOST_EDGES if rounds is None else MOST_IN_ROUNDS):
        return None
    parts = list(_parts(graph, edges)) if rounds is None else [edges]
    if any(len(part) > MOST_CONNECTED for part in parts):
        return None
    return [Search(graph, part, rounds, cap) for part in parts]


def rule(game: Game, parts: list[Search]) -> Rule:
    """Take the parts in tie order. Of a part's best moves, take the likeliest to match at once.

    Of those, take the one whose last edge in tie order is earliest, and so on backwards.
    """
    ordered = sorted(parts, key=lambda part: min(game.place[part.edges], default=0))

    def standing(move: list[int]) -> tuple[Fraction, list[int]]:
        return -sum(map(game.graph.exact, move), Fraction(0)), game.place[move[::-1]].tolist()

    def choose(situation: Situation) -> list[int]:
        part = next(part for part in ordered if set(part.edges).intersection(situation.live))
        return min(part.best_moves(situation), key=standing)

    return choose


def _parts(graph: StochasticGraph, edges: list[int]) -> Iterator[list[int]]:
    """Yield the sets of edges that shared agents connect."""
    waiting = {edge: {graph.first[edge], graph.second[edge]} for edge in edges}
    while waiting:
        edge, agents = waiting.popitem()
        part = [edge]
        while touching := [edge for edge, ends in waiting.items() if ends & agents]:
            part += touching
            agents = agents.union(*map(waiting.pop, touching))
        yield sorted(part)


def _later(live: int, turns: int | None) -> int | None:
    """Return the rounds after this one. More rounds than edges are of no use."""
    return None if turns is None else min(turns, live.bit_count()) - 1


def _tidied(live: int, short: _Short) -> tuple[int, _Short]:
    return live, tuple([each for each in short if each[1] < (each[0] & live).bit_count()])
