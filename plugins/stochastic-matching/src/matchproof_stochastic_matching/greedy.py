"""Greedy probing: go through the edges by falling probability, and probe each that is still open.

It expects at least a quarter of what the optimal policy does (theorem 3.1), and in fact at least
half (Adamczyk, 2010). Ties go by the agents' numbers. Time O(m log m) to sort, and O(m) a run.
"""

from collections.abc import Iterator

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof_stochastic_matching import answers
from matchproof_stochastic_matching.model import Floats, StochasticGraph, Wide
from matchproof_stochastic_matching.options import GreedyOptions
from matchproof_stochastic_matching.witnesses import Limits

_EDGE_VISITS = 500_000
_FEWEST_RUNS, _MOST_RUNS = 30, 2_000


class Queue:
    """The open edges in greedy order."""

    def __init__(self, graph: StochasticGraph) -> None:
        edges = graph.open_edges
        chance = graph.probability[edges]
        order = np.argsort(-chance)
        self._chance = chance[order]
        # A stable sort of floats takes longer than this second sort, by tier and then number.
        tier = np.cumsum(np.diff(self._chance, prepend=2) < 0)
        self.edges = np.sort(tier << 32 | edges[order]) & (2**32 - 1)
        self._ends = graph.first[self.edges], graph.second[self.edges]
        self._patience = graph.patience_left
        self._most_probes = min(len(edges), int(self._patience.sum(dtype=np.int64)) // 2)

    def realise(self, run: mp.Run) -> answers.Realisation:
        """Make one run."""
        coins = run.rng.random_sample(self._most_probes)
        probed = _probe_in_order(*self._ends, self._chance, self._patience.copy(), coins)
        return answers.Realisation(self.edges[probed], coins[: len(probed)] < self._chance[probed])

    def sizes(self, run: mp.Run) -> Iterator[int]:
        """Yield the successes of one run after another, while there is time."""
        while run.seconds_left:
            yield int(self.realise(run).success.sum())


def solve(graph: StochasticGraph, options: GreedyOptions, run: mp.Run) -> mp.Answer:
    """Make one run, and find the expected size."""
    queue, limits = Queue(graph), Limits(rounds=None, cap=None)
    shown = queue.realise(run)
    if options.samples is None:
        policy = answers.small_policy(graph, queue.edges, lambda live: live[:1], limits)
        if policy is not None:
            return answers.answer(graph, limits, shown, policy, drawn=options.shuffle, greedy=True)
    usual = min(max(_EDGE_VISITS // max(len(queue.edges), 1), _FEWEST_RUNS), _MOST_RUNS)
    more = (options.samples or usual) - 1
    sizes = answers.estimate(queue.sizes(run), more, run)
    made = answers.answer(graph, limits, shown, sizes, drawn=options.shuffle, greedy=True)
    return attrs.evolve(made, cut_short=len(sizes) < more)


@mp.kernel
def _probe_in_order(
    first: Ints, second: Ints, chance: Floats, patience: Ints, coins: Floats
) -> Wide:
    probed, probes = np.empty(len(coins), np.int64), 0
    for edge in range(len(first)):
        one, other = first[edge], second[edge]
        if patience[one] > 0 and patience[other] > 0:
            if coins[probes] < chance[edge]:
                patience[one] = patience[other] = 0
            else:
                patience[one] -= 1
                patience[other] -= 1
            probed[probes] = edge
            probes += 1
    return probed[:probes]
