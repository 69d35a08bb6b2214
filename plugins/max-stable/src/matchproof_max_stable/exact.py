"""The exact model, for CP-SAT: a variable for each pair, and a chain of them for each cutoff.

`keen[rank]` says that an agent's cutoff is below that rank, so that it might take a newcomer there.
A pair must be held, or have an end that is not keen. The model has O(m) terms, where one with a sum
over the better pairs in each stability constraint has as many as the squares of the lists' lengths.
"""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Side
from matchproof_cpsat import new_model, search


class Found(NamedTuple):
    """A better matching, if one was found, and whether the search showed that none beats it."""

    held: Flags | None
    settled: bool


def larger(market: mp.TwoSided, size: int, bound: int, work: float, run: mp.Run) -> Found:
    """Seek the largest stable matching of more than `size` pairs."""
    if (built := _stable_model(market, run)) is None:
        return Found(None, settled=False)
    model, chosen = built
    model.add_linear_constraint(total := _weighted(chosen, [1] * len(chosen)), size + 1, bound)
    model.maximize(total)
    return _search(model, chosen, "pairs", work, run)


def cheaper(
    market: mp.TwoSided, held: Flags, cost: Ints, work: float, run: mp.Run, goal: str = "total rank"
) -> Found:
    """Seek the cheapest stable matching of the size of `held`, if it costs less."""
    if (built := _stable_model(market, run)) is None:
        return Found(None, settled=False)
    model, chosen = built
    model.add(_weighted(chosen, [1] * len(chosen)) == int(held.sum()))
    model.add((total := _weighted(chosen, cost.tolist())) < int(cost[held].sum()))
    model.minimize(total)
    return _search(model, chosen, goal, work, run)


def _search(model: Any, chosen: list[Any], goal: str, work: float, run: mp.Run) -> Found:
    # The engine's own clock may stop it a little early, and so pass for the end of its budget.
    limits: dict[str, Any] = {"max_deterministic_time": work, "max_time_in_seconds": math.inf}
    # Level 2 puts the clauses in the linear relaxation, which is what closes most gaps.
    found = search(model, chosen, run, goal=goal, linearization_level=2, **limits)
    held = None if found.values is None else np.array(found.values, np.bool_)
    return Found(held, settled=not found.cut_short)


def _stable_model(market: mp.TwoSided, run: mp.Run) -> tuple[Any, list[Any]] | None:
    """Return the model and each left entry's variable, or None if the time runs out."""
    left, right = market.ends
    model = new_model()
    chosen = [model.new_bool_var("") for _ in left.mirror]
    left_keen: list[Any] = []
    right_keen: list[Any] = []
    mirrored = [chosen[entry] for entry in right.mirror]
    for side, variables, keen in (left, chosen, left_keen), (right, mirrored, right_keen):
        for agent in np.flatnonzero(side.lists.length).tolist():
            if run.seconds_left <= 0:
                return None
            keen += _keenness(model, side, agent, variables)
    several = (left.capacity[left.lists.owner] > 1) & (right.capacity[left.lists.choice] > 1)
    for entry, mirror in enumerate(left.mirror):
        # An agent with one place is never keen on its partner, so most pairs need no exception.
        exception = [chosen[entry]] if several[entry] else []
        model.add_bool_or([~left_keen[entry], ~right_keen[mirror], *exception])
    return model, chosen


def _keenness(model: Any, side: Side, agent: int, chosen: list[Any]) -> list[Any]:
    """Hold an agent to its capacity and its cutoff, and return `keen` for each of its entries."""
    entries, places = side.lists.entries(agent), int(side.capacity[agent])
    keen, keen_above = [], model.new_constant(1)
    for _, tie in itertools.groupby(entries, side.lists.rank.__getitem__):
        tied, keen_here = [chosen[entry] for entry in tie], model.new_bool_var("")
        if places == 1:
            model.add_exactly_one([~keen_above, *tied, keen_here])
        else:
            for each in (*tied, keen_here):
                model.add_implication(each, keen_above)
        keen += [keen_here] * len(tied)
        keen_above = keen_here
    if places > 1:
        load = _weighted([chosen[entry] for entry in entries], [1] * len(entries))
        model.add(load <= places)
        model.add(load + places * keen_above >= places)
    return keen


def _weighted(variables: list[Any], weights: list[int]) -> Any:
    from ortools.sat.python import cp_model

    return cp_model.LinearExpr.weighted_sum(variables, weights)
