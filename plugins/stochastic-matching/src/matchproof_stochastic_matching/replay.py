"""The rules of probing, for checkers that play a policy again. No solver uses them."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from matchproof.problems import Ints
from matchproof_stochastic_matching.model import StochasticGraph, Wide

Round = list[tuple[int, bool]]
"""The edges probed together, each with whether it succeeded."""


class Situation(NamedTuple):
    """The edges left to probe in tie order, the patience of whoever was probed, and the rounds."""

    live: tuple[int, ...]
    patience: dict[int, int]
    rounds: int | None

    @property
    def is_over(self) -> bool:
        """Whether no probe can follow."""
        return not self.live or self.rounds == 0


Rule = Callable[[Situation], list[int]]
"""A policy: the edges that it probes next, in tie order, in a situation that is not over."""


class Game:
    """A graph, the order of its edges in a tie, and the limit on rounds.

    Edges go by the earlier of their agents in `agents`, and then by the later.

    Attributes:
        order: Every edge, in tie order.
        place: Each edge's position in that order.
    """

    def __init__(self, graph: StochasticGraph, agents: Ints | Wide, rounds: int | None) -> None:
        self.graph, self.rounds = graph, rounds
        self._turn = np.argsort(agents)
        ones, others = self._turn[graph.first], self._turn[graph.second]
        keys = np.minimum(ones, others) * len(agents) + np.maximum(ones, others)
        self.order = np.argsort(keys, kind="stable")
        self.place = np.argsort(self.order, kind="stable")
        self._ends: dict[int, tuple[int, int]] = {}

    def start(self, among: Wide) -> Situation:
        """Return the situation before any probe, for a policy that keeps to some open edges."""
        edges = self.order[np.sort(self.place[among])]
        ends = zip(self.graph.first[edges].tolist(), self.graph.second[edges].tolist(), strict=True)
        self._ends.update(zip(edges.tolist(), ends, strict=True))
        return Situation(tuple(edges.tolist()), {}, self.rounds)

    def ends(self, edge: int) -> tuple[int, int]:
        """Return the agents of an edge that a situation holds."""
        return self._ends[edge]

    def after(self, before: Situation, made: Round) -> Situation:
        """Return the situation after a round."""
        patience, ends = dict(before.patience), self._ends
        for edge, success in made:
            for agent in ends[edge]:
                left = patience.get(agent) or int(self.graph.patience_left[agent])
                patience[agent] = 0 if success else left - 1
        gone = {agent for edge, _ in made for agent in ends[edge] if patience[agent] == 0}
        probed = {edge for edge, _ in made}
        live = [edge for edge in before.live if edge not in probed and gone.isdisjoint(ends[edge])]
        return Situation(tuple(live), patience, before.rounds and before.rounds - 1)

    def essence(self, situation: Situation) -> Hashable:
        """Return what the future depends on. Patience counts only where it could run out."""
        degree = Counter(agent for edge in situation.live for agent in self._ends[edge])
        short = {each for each in situation.patience.items() if each[1] < degree[each[0]]}
        return situation.live, frozenset(short), situation.rounds

    def play(self, rule: Rule, start: Situation, succeeds: Callable[[int], bool]) -> list[Round]:
        """Follow a policy to its end."""
        rounds, situation = [], start
        while not situation.is_over:
            rounds.append([(edge, succeeds(edge)) for edge in rule(situation)])
            situation = self.after(situation, rounds[-1])
        return rounds

    def named(self, edges: Iterable[int]) -> list[list[str]]:
        """Return the names at the ends of some edges, the earlier in a tie first."""
        agents = self.graph.agents
        return [
            sorted(pair, key=lambda name: self._turn[agents.number(name)])
            for pair in self.graph.pairs(list(edges))
        ]

    def numbered(self, rows: Sequence[Sequence[str]]) -> list[int]:
        """Return the edge of each row that begins with two names."""
        ones, others = (self.graph.agents.numbers([row[end] for row in rows]) for end in (0, 1))
        edges: list[int] = self.graph.find(ones, others).tolist()
        return edges
