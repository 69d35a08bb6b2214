"""Probing in rounds as the checker knows it: the weights, the heaviest matching, and the classes.

An edge weighs its probability in whole units, with a fixed pseudo-random amount that settles ties.
Of the solver's code, only Edmonds' algorithm in rustworkx is used here too.
"""

import functools
import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

import matchproof as mp
from matchproof_stochastic_matching import options
from matchproof_stochastic_matching.model import StochasticGraph, Wide
from matchproof_stochastic_matching.replay import Game, Rule, Situation

_Weights = dict[int, int]  # By edge.


def rule(game: Game, start: Situation, cap: int | None, *, level: bool = False) -> Rule:
    """Return the choice among the edges of `start`. With `level`, all count as equally likely."""
    graph, edges = game.graph, list(start.live)
    units = [1] * len(edges) if level else _units(graph, edges)
    amounts = np.random.RandomState(0).randint(0, 2**options.TIE_BITS, len(game.order), np.int64)
    unit = options.MOST_AGENTS * 2**options.TIE_BITS
    rows = zip(edges, units, amounts[game.place[edges]].tolist(), strict=True)
    weight = {edge: whole * unit + amount for edge, whole, amount in rows}

    @functools.lru_cache(max(4, options.ROUND_EDGE_VISITS // max(len(edges), 1)))
    def among(live: tuple[int, ...]) -> list[int]:
        chosen = heaviest({edge: weight[edge] for edge in live}, game.ends, cap)
        return [edge for edge in live if edge in chosen]

    return lambda situation: among(situation.live)


def heaviest(weight: _Weights, ends: Callable[[int], tuple[int, int]], cap: int | None) -> set[int]:
    """Return the heaviest matching of at most `cap` edges.

    If every edge pays a toll, the best matching is the heaviest of its own size. Between one that
    is too small and one that is too large, the toll at which they tie gives a size in between.
    """
    if cap is None:
        return _best(weight, ends, Fraction(0))
    floor = _low_toll(weight, ends, cap)
    weight = {edge: each for edge, each in weight.items() if each > floor}
    found = _best(weight, ends, Fraction(floor))
    if len(found) <= cap:
        return found
    below: set[int] = set()
    above = found
    while len(found) != cap:
        gain = sum(map(weight.__getitem__, above)) - sum(map(weight.__getitem__, below))
        found = _best(weight, ends, Fraction(gain, len(above) - len(below)))
        if not len(below) < len(found) < len(above):
            raise ArithmeticError("the amounts that settle ties leave one unsettled")
        if len(found) < cap:
            below = found
        else:
            above = found
    return found


def class_numbers(graph: StochasticGraph, edges: Wide) -> Wide:
    """Return each open edge's class: how many halvings take the greatest probability below it."""
    halves = graph.probability.max(initial=0) / 2.0 ** np.arange(64)
    numbers: Wide = np.searchsorted(-halves, -graph.probability[edges], side="right")
    return numbers


def members(graph: StochasticGraph, number: int) -> Wide:
    """Return the open edges of a class."""
    edges: Wide = graph.open_edges[class_numbers(graph, graph.open_edges) == number]
    return edges


def contenders(graph: StochasticGraph) -> list[int]:
    """Return the classes that have an open edge and reach 1/n^2 of the likeliest such."""
    least = graph.probability[graph.open_edges].max() / len(graph.agents) ** 2
    numbers = np.unique(class_numbers(graph, graph.open_edges)).tolist()
    return [number for number in numbers if graph.probability.max() / 2 ** (number - 1) >= least]


def best_class(game: Game, chosen: options.RoundOptions, run: mp.Run) -> int:
    """Repeat the trial of the classes, in which each has the probability just below its own."""
    graph, numbers = game.graph, contenders(game.graph)
    if len(numbers) == 1:
        return numbers[0]
    usual = options.ROUND_EDGE_VISITS // len(graph.open_edges)
    runs = chosen.samples or int(np.clip(usual, options.FEWEST_ROUND_RUNS, options.MOST_ROUND_RUNS))

    def trial(number: int) -> Callable[[], float]:
        start, chance = game.start(members(graph, number)), graph.probability.max() / 2**number
        policy = rule(game, start, chosen.cap, level=True)

        def score() -> float:
            rounds = game.play(policy, start, lambda _: run.rng.random_sample() < chance)
            return float(sum(map(len, rounds)) * chance)

        return score

    trials, scores = list(map(trial, numbers)), np.zeros(len(numbers))
    for _ in range(runs):
        scores += [score() for score in trials]
    return numbers[scores.argmax()]


def _units(graph: StochasticGraph, edges: list[int]) -> list[int]:
    """Count each probability in the finest unit that the instance needs, or that is allowed."""
    scale = 1
    for denominator in set(graph.denominator.tolist()):
        scale = min(math.lcm(scale, denominator), options.FINEST_WEIGHT + 1)
    scale = min(scale, options.FINEST_WEIGHT)
    above, below = graph.numerator[edges].astype(object), graph.denominator[edges].astype(object)
    return list(above * scale // below)


def _low_toll(weight: _Weights, ends: Callable[[int], tuple[int, int]], cap: int) -> int:
    """Return 0, or a toll that leaves 2 cap disjoint edges, too many for a smaller set to block."""
    busy: set[int] = set()
    for edge in sorted(weight, key=weight.__getitem__, reverse=True):
        if busy.isdisjoint(ends(edge)):
            busy.update(ends(edge))
            if len(busy) == 4 * cap:
                return weight[edge] - 1
    return 0


def _best(weight: _Weights, ends: Callable[[int], tuple[int, int]], toll: Fraction) -> set[int]:
    import rustworkx

    above, below = toll.as_integer_ratio()
    node: dict[int, int] = {}
    rows = []
    for edge, each in weight.items():
        if each * below > above:
            one, other = ends(edge)
            rows.append((node.setdefault(one, len(node)), node.setdefault(other, len(node)), edge))
    network = rustworkx.PyGraph()
    network.extend_from_weighted_edge_list(rows)
    pairs = rustworkx.max_weight_matching(network, weight_fn=lambda e: weight[e] * below - above)
    return {network.get_edge_data(one, other) for one, other in pairs}
