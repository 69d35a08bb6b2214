"""Whether a result is the run that its policy makes with the recorded options and seed.

The checker plays the policy again with its own code. Each probe in turn takes the seed's next
random number, and succeeds if that is below its probability.
"""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof_stochastic_matching import greedy_rule, optimal_rule, round_rule
from matchproof_stochastic_matching.comparison import other_diagram, other_run
from matchproof_stochastic_matching.model import Matches, StochasticGraph
from matchproof_stochastic_matching.options import GreedyOptions, OptimalOptions, RoundOptions
from matchproof_stochastic_matching.replay import Game, Round


def check_greedy(result: mp.Result, options: GreedyOptions, run: mp.Run) -> mp.Verdict | None:
    """Check a result of greedy-probing."""
    game = _game(result, options.shuffle, None, run)
    rounds = greedy_rule.play(game, _Coins(game.graph, run))
    fault = (
        other_run(result, game, rounds)
        or other_diagram(result, game, greedy_rule.rule(game), game.graph.open_edges)
        or _other_samples(result, options.samples)
        or _other_class(result, None)
    )
    return _verdict(fault, game, rounds, run, options.shuffle)


def check_optimal(result: mp.Result, options: OptimalOptions, run: mp.Run) -> mp.Verdict | None:
    """Check a result of optimal-probing."""
    game = _game(result, options.shuffle, options.rounds, run)
    graph = game.graph
    if (parts := optimal_rule.searches(graph, options.rounds, options.cap)) is None:
        return mp.refuted(f"Seed {run.seed} gives no run, as the solver refuses so large a graph.")
    rule = optimal_rule.rule(game, parts)
    rounds = game.play(rule, game.start(graph.open_edges), _Coins(graph, run))
    fault = (
        other_run(result, game, rounds)
        or other_diagram(result, game, rule, graph.open_edges)
        or _other_class(result, None)
    )
    return _verdict(fault, game, rounds, run, options.shuffle)


def check_rounds(result: mp.Result, options: RoundOptions, run: mp.Run) -> mp.Verdict | None:
    """Check a result of round-probing."""
    game = _game(result, options.shuffle, options.rounds, run)
    graph, number = game.graph, options.only_class
    if number is None and options.classes and len(graph.open_edges):
        if _is_cut_short(result) and len(round_rule.contenders(graph)) > 1:
            return _check_hurried(result, game, options, run)
        number = round_rule.best_class(game, options, run)
    edges = graph.open_edges if number is None else round_rule.members(graph, number)
    start = game.start(edges)
    rule = round_rule.rule(game, start, options.cap)
    rounds = game.play(rule, start, _Coins(graph, run))
    fault = (
        _other_class(result, number)
        or other_run(result, game, rounds)
        or other_diagram(result, game, rule, edges)
        or _other_samples(result, options.samples)
    )
    return _verdict(fault, game, rounds, run, options.shuffle, options.classes)


class _Coins:
    """Decides each probe in turn by the seed."""

    def __init__(self, graph: StochasticGraph, run: mp.Run) -> None:
        self._chance, self._run = graph.probability, run

    def __call__(self, edge: int) -> bool:
        return bool(self._run.rng.random_sample() < self._chance[edge])


def _check_hurried(result: mp.Result, game: Game, options: RoundOptions, run: mp.Run) -> mp.Verdict:
    """The clock may have ended the trial of the classes, so take the class and outcomes as told."""
    assert isinstance(result.matching, Matches)
    seed = run.seed
    if (number := _stated_class(result)) not in round_rule.contenders(game.graph):
        return mp.refuted("details.class names no class that the policy tries.")
    edges, matched = round_rule.members(game.graph, number), set(result.matching.edges.tolist())
    start = game.start(edges)
    rule = round_rule.rule(game, start, options.cap)
    rounds = game.play(rule, start, matched.__contains__)
    if fault := other_run(result, game, rounds) or other_diagram(result, game, rule, edges):
        return attrs.evolve(fault, reason=f"Played again in class {number}: {fault.reason}")
    return mp.unproven(
        f"The probes are the policy's for class {number}. The simulation was cut short, so it "
        f"is not checked that seed {seed} gave that class and these outcomes."
    )


def _game(result: mp.Result, shuffle: bool, rounds: int | None, run: mp.Run) -> Game:
    graph = result.instance
    assert isinstance(graph, StochasticGraph)
    agents = run.by_ticket(graph.agents) if shuffle else np.arange(len(graph.agents))
    return Game(graph, agents, rounds)


def _verdict(
    fault: mp.Verdict | None,
    game: Game,
    rounds: list[Round],
    run: mp.Run,
    shuffle: bool,
    classes: bool = False,
) -> mp.Verdict | None:
    """Give the verdict, or None if all is in order and every seed would give this run."""
    if fault is not None:
        return attrs.evolve(fault, reason=f"Played again with seed {run.seed}: {fault.reason}")
    graph, probed = game.graph, {edge for each in rounds for edge, _ in each}
    certain = np.flatnonzero(graph.is_open & (graph.probability == 1))
    if not probed or (probed == set(certain.tolist()) and not shuffle and not classes):
        return None
    ties = "as drawn" if shuffle else "by name"
    return mp.verified(
        f"The probes are the policy's, with ties {ties}, and their outcomes are those of "
        f"seed {run.seed}."
    )


def _is_cut_short(result: mp.Result) -> bool:
    return result.solver is not None and result.solver.get("cut_short", False)


def _stated_class(result: mp.Result) -> Any:
    stated = result.details.get("class")
    return stated.get("number") if isinstance(stated, dict) else stated


def _other_class(result: mp.Result, number: int | None) -> mp.Verdict | None:
    if "class" not in result.details or _stated_class(result) == number:
        return None
    kept = "no class" if number is None else f"class {number}"
    return mp.refuted(f"the policy keeps to {kept}, but details.class says otherwise.")


def _other_samples(result: mp.Result, samples: int | None) -> mp.Verdict | None:
    if samples is None or "expectation" not in result.details or _is_cut_short(result):
        return None
    stated = result.details["expectation"]
    if isinstance(stated, dict) and stated.get("samples") == samples:
        return None
    return mp.refuted(f"the estimate has samples={samples}, but details.expectation does not.")
