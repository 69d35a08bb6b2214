"""From a policy to an answer: one run, the expected size, and the upper bound."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof_stochastic_matching import positions, prices
from matchproof_stochastic_matching.model import Matches, StochasticGraph, Wide
from matchproof_stochastic_matching.witnesses import Limits, Log, Policy

MOST_EXACT_EDGES = 100
MOST_EXACT_BRANCHES = 4_000
FEWEST_SAMPLES = 10
_NORMAL_QUANTILE = 1.959964  # For 95%, with two tails.


class Realisation(NamedTuple):
    """One run: the edges probed, in order, and the size of each round if there are rounds."""

    edges: Wide
    success: Flags
    per_round: list[int] | None = None


def one_of_rounds(rounds: list[tuple[Wide, Flags]]) -> Realisation:
    """Join the edges and outcomes of each round."""
    edges = np.concatenate([np.zeros(0, np.int64), *(each for each, _ in rounds)])
    success = np.concatenate([np.zeros(0, np.bool_), *(each for _, each in rounds)])
    return Realisation(edges, success, [len(each) for each, _ in rounds])


def estimate(sizes: Iterator[int], samples: int, run: mp.Run) -> list[int]:
    """Draw the sizes of as many runs as are asked for, unless they end sooner."""
    drawn: list[int] = []
    for size in itertools.islice(sizes, samples):
        drawn.append(size)
        run.progress(f"simulated {len(drawn):,} of {samples:,} runs")
    return drawn


def small_policy(
    graph: StochasticGraph, edges: Wide, choose: Callable[[Wide], Wide], limits: Limits
) -> Policy | None:
    """Write a policy out if it is small. `choose` takes the open ones of `edges`, in that order."""
    if len(edges) > MOST_EXACT_EDGES:
        return None
    board = positions.Board(graph, edges.tolist())

    def bits(position: positions.Position, rounds: int | None) -> list[int]:
        return list(map(board.edges.index, choose(edges[board.bits(position[0])]).tolist()))

    return positions.diagram(board, bits, limits, MOST_EXACT_BRANCHES)


def answer(
    graph: StochasticGraph,
    limits: Limits,
    shown: Realisation,
    expectation: Policy | list[int],
    *,
    drawn: bool,
    greedy: bool = False,
) -> mp.Answer:
    """Assemble an answer.

    Args:
        graph: The instance.
        limits: Those on rounds.
        shown: The run that gives the matching.
        expectation: The policy in full, or the sizes of further runs.
        drawn: Whether the seed had a say in the policy itself.
        greedy: Whether the run is in greedy order.
    """
    matched = np.append(graph.settled, shown.edges[shown.success])
    matches = Matches(graph, graph.first[matched], graph.second[matched])
    probes = graph.log(shown.edges, shown.success)
    log = Log(rounds=limits["rounds"], cap=limits["cap"], greedy=greedy, probes=probes)
    if shown.per_round is not None:
        log["per_round"] = shown.per_round
    bound = prices.upper_bound(graph, limits)
    policy = None
    if isinstance(expectation, list):
        sizes = len(graph.settled) + np.array([shown.success.sum(), *expectation])
        figures = _estimated(sizes, len(graph.settled), float(bound["bound"]))
    else:
        policy, exact = expectation, expectation["expected"]
        figures = {"expected_size": float(exact), "expectation": {"exact": exact}}
    first_round = shown.edges[: shown.per_round[0] if shown.per_round else 1]
    details = {"size": len(matches), "next_probes": graph.pairs(first_round), **figures}
    certain = graph.open_edges[graph.probability[graph.open_edges] == 1]
    foregone = not drawn and np.array_equal(np.sort(shown.edges), certain)
    return mp.Answer(
        matches,
        {"probe-log": log, "expected-size": policy, "upper-bound": bound},
        details=details | {"bound": float(bound["bound"])},
        unique=foregone or not len(shown.edges),
    )


def _estimated(sizes: Wide, least: int, most: float) -> dict[str, Any]:
    """Give Student's interval, widened by 3 / n for outcomes too rare to have shown in n runs."""
    runs, mean, margin = len(sizes), float(sizes.mean()), math.inf
    if runs >= FEWEST_SAMPLES:
        z, freedom = _NORMAL_QUANTILE, runs - 1
        quantile = (
            z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
        )
        margin = quantile * float(sizes.std(ddof=1)) / math.sqrt(runs) + 3 / runs
    mean = min(mean, most)
    interval = [round(max(least, mean - margin), 9), round(min(most, mean + margin), 9)]
    return {
        "expected_size": round(mean, 9),
        "expectation": {"samples": runs, "confidence": 0.95, "interval": interval},
    }
