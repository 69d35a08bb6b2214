"""Probing in k rounds: each round probes a matching of greatest total probability (section 4).

That expects at least 1/4 of the k-round optimum if patience is unlimited, and 1/6 if all
probabilities are equal; otherwise as little as about 1/k (example 4.1). The variant by classes
keeps to the edges of one class of probabilities, within a factor of 2 of each other, and so expects
1/O(log n) of it. It takes the class that does best in simulation with its probabilities made equal.

Each round is Edmonds' algorithm, O(n^3). Beyond the paper, a fixed pseudo-random amount on each
edge, too small to outweigh any difference, settles ties. So the choice depends only on which edges
are open, and solving again after a round's real outcomes continues the same policy.
"""

import functools
import math
from collections.abc import Iterator
from fractions import Fraction

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof_stochastic_matching import answers
from matchproof_stochastic_matching.heaviest import heaviest_matching
from matchproof_stochastic_matching.model import Floats, StochasticGraph, Wide
from matchproof_stochastic_matching.options import (
    FEWEST_ROUND_RUNS,
    FINEST_WEIGHT,
    MOST_AGENTS,
    MOST_ROUND_RUNS,
    ROUND_EDGE_VISITS,
    TIE_BITS,
    RoundOptions,
)
from matchproof_stochastic_matching.witnesses import Limits


class _Planner:
    """The policy over some edges, with the probabilities given or all set to `level`."""

    def __init__(
        self, graph: StochasticGraph, edges: Wide, limits: Limits, level: float | None = None
    ) -> None:
        self.graph, self.edges, self._limits = graph, edges, limits
        self._chance: Floats = (
            graph.probability if level is None else np.full(len(graph.first), level)
        )
        weights = _weights(graph, edges) if level is None else [1] * len(edges)
        ties = np.random.RandomState(0).randint(2**TIE_BITS, size=len(graph.first), dtype=np.int64)
        columns = graph.first[edges].tolist(), graph.second[edges].tolist(), ties[edges].tolist()
        self._weighted = {
            edge: (one, other, (weight * MOST_AGENTS << TIE_BITS) + tie)
            for edge, weight, one, other, tie in zip(edges.tolist(), weights, *columns, strict=True)
        }
        remembered = max(2, ROUND_EDGE_VISITS // max(len(edges), 1))
        self._choice = functools.lru_cache(remembered)(self._chosen)

    def choose(self, live: Wide) -> Wide:
        """Return the edges to probe, of those that are open."""
        return self._choice(live.astype(np.int64).tobytes())

    def realise(self, run: mp.Run, *, to_the_end: bool = False) -> answers.Realisation | None:
        """Make one run, unless time runs out."""
        graph, live, patience = self.graph, self.edges, self.graph.patience_left.copy()
        rounds: list[tuple[Wide, Flags]] = []
        while len(live) and len(rounds) != self._limits["rounds"]:
            if not run.seconds_left and not to_the_end:
                return None
            probes = self.choose(live)
            success = run.rng.random_sample(len(probes)) < self._chance[probes]
            rounds.append((probes, success))
            for ends in (graph.first[probes], graph.second[probes]):
                patience[ends] = np.where(success, 0, patience[ends] - 1)
            live = np.delete(live, np.searchsorted(live, probes))
            live = live[(patience[graph.first[live]] > 0) & (patience[graph.second[live]] > 0)]
        return answers.one_of_rounds(rounds)

    def runs(self, run: mp.Run) -> Iterator[answers.Realisation]:
        """Yield one run after another, while there is time."""
        while run.seconds_left and (made := self.realise(run)) is not None:
            yield made

    def _chosen(self, live: bytes) -> Wide:
        edge_of = {self._weighted[edge]: edge for edge in np.frombuffer(live, np.int64).tolist()}
        chosen = heaviest_matching(list(edge_of), self._limits["cap"])
        return np.array(sorted(map(edge_of.__getitem__, chosen)), np.int64)


def solve(graph: StochasticGraph, options: RoundOptions, run: mp.Run) -> mp.Answer:
    """Make one run, and find the expected size."""
    limits, edges = Limits(rounds=options.rounds, cap=options.cap), graph.open_edges
    usual = min(max(ROUND_EDGE_VISITS // max(len(edges), 1), FEWEST_ROUND_RUNS), MOST_ROUND_RUNS)
    samples, details, hurried = options.samples or usual, {}, False
    if options.only_class is not None or (options.classes and len(edges)):
        number = options.only_class or _best_class(graph, limits, samples, run)
        hurried = options.only_class is None and not run.seconds_left
        top = graph.exact(int(graph.probability.argmax())) if len(graph.first) else Fraction(0)
        edges = _members(graph, number)
        span = {"above": top / 2**number, "at_most": top / 2 ** (number - 1)}
        details = {"class": {"number": number, **span}}
    planner = _Planner(graph, edges, limits)
    shown = planner.realise(run, to_the_end=True)
    assert shown is not None
    policy = None if options.samples else answers.small_policy(graph, edges, planner.choose, limits)
    if policy is None:
        drawn = (int(each.success.sum()) for each in planner.runs(run))
        sizes = answers.estimate(drawn, samples - 1, run)
        hurried |= len(sizes) < samples - 1
    expectation = sizes if policy is None else policy
    made = answers.answer(
        graph, limits, shown, expectation, drawn=options.shuffle or options.classes
    )
    return attrs.evolve(made, details={**made.details, **details}, cut_short=hurried)


def _weights(graph: StochasticGraph, edges: Wide) -> list[int]:
    """Scale the probabilities to whole numbers: exactly, unless the denominators are too varied."""
    scale = 1
    for denominator in np.unique(graph.denominator).tolist():
        if (scale := math.lcm(scale, denominator)) > FINEST_WEIGHT:
            scale = FINEST_WEIGHT
            break
    ratios = zip(graph.numerator[edges].tolist(), graph.denominator[edges].tolist(), strict=True)
    return [above * scale // below for above, below in ratios]


def _level(graph: StochasticGraph, number: int) -> float:
    """Return the probability just below a class. Closed edges count, so classes never shift."""
    return math.ldexp(graph.probability.max(initial=0), -number)


def _members(graph: StochasticGraph, number: int) -> Wide:
    chance, level = graph.probability[graph.open_edges], _level(graph, number)
    return graph.open_edges[(chance > level) & (chance <= 2 * level)]


def _best_class(graph: StochasticGraph, limits: Limits, samples: int, run: mp.Run) -> int:
    """Simulate the classes down to 1/n^2 of the likeliest open edge, in turn, and take the best.

    A run counts for its probes times their one probability. That has the mean of its successes,
    and varies far less when successes are rare.
    """
    least = graph.probability[graph.open_edges].max() / len(graph.agents) ** 2
    planners, number = {}, 1
    while _level(graph, number - 1) >= least:
        if len(edges := _members(graph, number)):
            planners[number] = _Planner(graph, edges, limits, _level(graph, number))
        number += 1
    worth = dict.fromkeys(planners, 0.0)
    turns = zip(*(planner.runs(run) for planner in planners.values()), strict=False)
    for done, runs in zip(range(samples if len(planners) > 1 else 0), turns, strict=False):
        run.progress(f"comparing {len(planners)} classes: {done + 1:,} of {samples:,} runs")
        for number, each in zip(planners, runs, strict=True):
            worth[number] += len(each.edges) * _level(graph, number)
    return max(worth, key=worth.__getitem__)
