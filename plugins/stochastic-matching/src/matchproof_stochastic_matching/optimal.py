"""The optimal policy, by the dynamic program over positions (section 2).

With no limit on rounds it probes one edge at a time, and each connected part is solved alone. With
a limit, a move is any matching within the cap. Time is exponential in the number of open edges.
"""

import functools
from collections.abc import Sequence

import attrs
import numpy as np

import matchproof as mp
from matchproof_stochastic_matching import answers, exact_limits
from matchproof_stochastic_matching.model import StochasticGraph
from matchproof_stochastic_matching.options import OptimalOptions
from matchproof_stochastic_matching.positions import Board, Position, diagram
from matchproof_stochastic_matching.witnesses import Limits, Policy

_Move = tuple[int, ...]


class _Program:
    """The best move in each position of some edges."""

    def __init__(self, board: Board, cap: int | None) -> None:
        self.board, self._cap = board, cap
        self._best = functools.cache(self._search)
        self._rest_of_round = functools.cache(self._play)

    def move(self, whole: Board, position: Position, rounds: int | None) -> list[int]:
        """Return the best move here, in the bits of a board that holds this one."""
        bits = list(map(whole.edges.index, self.board.edges))
        live = sum((position[0] >> bit & 1) << own for own, bit in enumerate(bits))
        patience = tuple(position[1][whole.agents.index(agent)] for agent in self.board.agents)
        return [bits[own] for own in self._best((live, patience), rounds)[1]]

    def _search(self, position: Position, rounds: int | None) -> tuple[int, _Move]:
        bits = self.board.bits(position[0])
        if not bits or rounds == 0:
            return 0, ()
        if rounds is None:
            return self._best_of(position, [(bit,) for bit in bits], None)
        return self._best_of(position, self._matchings(bits), min(rounds, len(bits)) - 1)

    def _best_of(
        self, at: Position, moves: Sequence[_Move], later: int | None
    ) -> tuple[int, _Move]:
        """Of equally good moves, take the likeliest to make a match at once."""
        values = [self._play(at, move, later) for move in moves]
        best = max(values)
        tied = (move for move, value in zip(moves, values, strict=True) if value == best)
        return best, max(tied, key=lambda move: sum(self.board.mean(bit, 0, 0) for bit in move))

    def _play(self, position: Position, move: _Move, later: int | None) -> int:
        bit, rest = move[0], move[1:]
        lost, won = self.board.after(position, bit, False), self.board.after(position, bit, True)
        if rest:
            values = self._rest_of_round(lost, rest, later), self._rest_of_round(won, rest, later)
            return self.board.mean(bit, *values)
        return self.board.mean(bit, self._best(lost, later)[0], self._best(won, later)[0])

    def _matchings(self, bits: list[int]) -> list[_Move]:
        found: list[tuple[_Move, int]] = [((), 0)]
        for bit in bits:
            found += [
                ((*move, bit), blocked | self.board.near[bit])
                for move, blocked in found
                if len(move) != self._cap and not blocked >> bit & 1
            ]
        return [move for move, _ in found[1:]]


def solve(graph: StochasticGraph, options: OptimalOptions, run: mp.Run) -> mp.Answer:
    """Find the optimal policy, and make one run of it."""
    if reason := exact_limits.excess(graph, options.rounds):
        raise mp.InputError(
            f"optimal-probing cannot take this instance: {reason}. Use round-probing."
        )
    limits = Limits(rounds=options.rounds, cap=options.cap)
    whole = Board(graph, graph.open_edges.tolist())
    parts = exact_limits.connected_parts(graph) if options.rounds is None else [whole.edges]
    programs = [_Program(Board(graph, part), options.cap) for part in parts]

    def choose(position: Position, rounds: int | None) -> list[int]:
        # One part is finished before the next begins, or the diagram would be their product.
        live = {whole.edges[bit] for bit in whole.bits(position[0])}
        at = next(at for at, part in enumerate(parts) if live.intersection(part))
        run.progress(f"searching part {at + 1} of {len(parts)}")
        return programs[at].move(whole, position, rounds)

    policy = diagram(whole, choose, limits)
    assert policy is not None
    made = answers.answer(graph, limits, _follow(graph, policy, run), policy, drawn=options.shuffle)
    return attrs.evolve(made, claims=made.claims | {"optimal-policy": policy})


def _follow(graph: StochasticGraph, policy: Policy, run: mp.Run) -> answers.Realisation:
    rounds, steps = [], policy["steps"]
    at = 0 if steps else None
    while at is not None:
        ends = graph.agents.numbers(name for pair in steps[at]["probe"] for name in pair)
        edges = graph.find(ends[::2], ends[1::2])
        success = run.rng.random_sample(len(edges)) < graph.probability[edges]
        rounds.append((edges, success))
        outcomes = sum(1 << bit for bit in np.flatnonzero(success).tolist())
        at = steps[at]["then"][outcomes] if steps[at]["then"] else None
    return answers.one_of_rounds(rounds)
