"""Greedy probing as the checker knows it: the likeliest open edge, and the earliest of equals."""

from collections.abc import Callable

import numpy as np

from matchproof_stochastic_matching.replay import Game, Round, Rule


def rule(game: Game) -> Rule:
    """Return the choice in any one situation."""
    return lambda situation: [max(situation.live, key=game.graph.probability.__getitem__)]


def play(game: Game, succeeds: Callable[[int], bool]) -> list[Round]:
    """Do as `Game.play` with that rule, in O(m log m): an edge that closes never opens again."""
    graph = game.graph
    edges = game.order[graph.is_open[game.order]]
    edges = edges[np.argsort(-graph.probability[edges], kind="stable")]
    columns = edges.tolist(), graph.first[edges].tolist(), graph.second[edges].tolist()
    patience, rounds = graph.patience_left.tolist(), []
    for edge, one, other in zip(*columns, strict=True):
        if patience[one] and patience[other]:
            success = succeeds(edge)
            rounds.append([(edge, success)])
            for agent in (one, other):
                patience[agent] = 0 if success else patience[agent] - 1
    return rounds
