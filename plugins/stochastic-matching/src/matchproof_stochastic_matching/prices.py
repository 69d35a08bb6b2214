"""Prices for the upper bound: the dual of the linear program that `bound_claim` describes.

HiGHS gives the optimal prices of a graph that is not large. Past that, a fixed number of
primal-dual steps (Chambolle and Pock's, each scaled by the sum of its row or column) give prices
whose bound is as sound, but may be above the program's optimum.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof_stochastic_matching.model import Floats, StochasticGraph, Wide
from matchproof_stochastic_matching.witnesses import UNIT, Limits, Prices

MOST_FOR_HIGHS = 5_000
_EDGE_VISITS = 30_000_000
_FEWEST_STEPS, _MOST_STEPS = 50, 1000


def upper_bound(graph: StochasticGraph, limits: Limits) -> Prices:
    """Bound the expected size of every policy within the limits."""
    edges, agents, room = graph.open_edges, len(graph.agents), _room(graph, limits)
    program = graph.first[edges], graph.second[edges], graph.probability[edges], room.astype(float)
    if len(edges) > MOST_FOR_HIGHS:
        found = _descend(*program, min(max(_EDGE_VISITS // len(edges), _FEWEST_STEPS), _MOST_STEPS))
    else:
        found = _optimal(*program) if len(edges) else np.zeros(len(room))
    whole = np.rint(found.clip(0, 1) * UNIT).astype(np.int64)
    match, probe, slot = whole[:agents], whole[agents:-1], int(whole[-1])
    return {
        **limits,
        "bound": len(graph.settled) + _dual_value(graph, room, whole),
        "match_prices": _by_name(graph, match),
        "probe_prices": _by_name(graph, probe),
        "slot_price": slot,
    }


def _room(graph: StochasticGraph, limits: Limits) -> Wide:
    """Return the limit of each row: each agent's matches, each agent's probes, and the slots."""
    slots = len(graph.open_edges)
    probes = graph.degrees(graph.open_edges).clip(max=graph.patience_left)
    if (rounds := limits["rounds"]) is not None:
        probes = probes.clip(max=rounds)
        slots = min(slots, rounds * (limits["cap"] or slots))
    return np.concatenate([np.ones_like(probes), probes, [slots]])


def _dual_value(graph: StochasticGraph, room: Wide, price: Wide) -> Fraction:
    """Return the dual's objective at the prices of its rows, rounded up to billionths."""
    edges, agents = graph.open_edges, len(graph.agents)
    chance = np.rint(graph.probability[edges] * UNIT).astype(np.int64)
    # This rounds up exactly. Both products may wrap round, but their difference is small.
    chance += graph.numerator[edges] * UNIT - chance * graph.denominator[edges] > 0
    surplus = (chance - price[-1]) * UNIT
    for ends in (graph.first[edges], graph.second[edges]):
        surplus -= chance * price[ends] + UNIT * price[agents + ends]
    unpaid = math.ceil(Fraction(sum(surplus[surplus > 0].tolist()), UNIT))
    return Fraction(int(room @ price) + unpaid, UNIT)


def _by_name(graph: StochasticGraph, prices: Wide) -> dict[str, int]:
    paid = np.flatnonzero(prices)
    return dict(zip(graph.agents.at(paid), prices[paid].tolist(), strict=True))


def _optimal(first: Ints, second: Ints, chance: Floats, room: Floats) -> Floats:
    import highspy

    edges, agents, ones = len(chance), len(room) // 2, np.ones(len(chance))
    rows = np.stack([first, second, agents + first, agents + second, np.full(edges, 2 * agents)], 1)
    values = np.stack([chance, chance, ones, ones, ones], 1)
    engine: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    engine.silent()
    engine.setOptionValue("solver", "ipm")  # The simplex method can take seconds on sparse graphs.
    engine.addRows(len(room), np.full(len(room), -np.inf), room, 0, [], [], [])
    # Its tolerances are absolute, so the likeliest edge is made worth 1.
    costs, starts = -chance / chance.max(), np.arange(0, rows.size, 5)
    engine.addCols(edges, costs, 0 * ones, ones, rows.size, starts, rows.ravel(), values.ravel())
    engine.run()
    if engine.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return _descend(first, second, chance, room, _MOST_STEPS)
    prices: Floats = -np.array(engine.getSolution().row_dual) * chance.max()
    return prices


@mp.kernel(above=MOST_FOR_HIGHS)
def _descend(first: Ints, second: Ints, chance: Floats, room: Floats, steps: int) -> Floats:
    agents, edges = len(room) // 2, len(chance)
    weight = np.zeros(len(room))
    for edge in range(edges):
        for agent in (first[edge], second[edge]):
            weight[agent] += chance[edge]
            weight[agents + agent] += 1
    weight[-1] = edges
    binds = weight > room
    # Prices are of the order of a probability, and an edge's share is about one over a degree.
    degree = 2 * edges / np.count_nonzero(weight[agents:-1])
    balance = max(1.0, degree / 4) * chance.mean()
    pace = np.where(binds, balance / np.maximum(weight, 1e-12), 0.0)
    stride = 1 / (balance * (2 + binds[agents:-1].any() * 2 + binds[-1]))
    price, probed, used = np.zeros(len(room)), np.zeros(edges), np.zeros(len(room))
    best, least = np.where(binds & (np.arange(len(room)) < agents), 0.5, 0.0), np.inf
    price[:] = best
    for _ in range(steps):
        bound, before = 0.0, used.copy()
        for edge in range(edges):
            one, other = first[edge], second[edge]
            gain = chance[edge] * (1 - price[one] - price[other])
            gain -= price[agents + one] + price[agents + other] + price[-1]
            if gain > 0 or probed[edge] > 0:
                bound += max(gain, 0.0)
                change = min(max(probed[edge] + stride * gain, 0.0), 1.0) - probed[edge]
                probed[edge] += change
                used[one] += chance[edge] * change
                used[other] += chance[edge] * change
                used[agents + one] += change
                used[agents + other] += change
                used[-1] += change
        bound += (price * room).sum()
        if bound < least:
            best, least = price.copy(), bound
        price = np.minimum(np.maximum(price + pace * (2 * used - before - room), 0.0), 1.0)
    return best
