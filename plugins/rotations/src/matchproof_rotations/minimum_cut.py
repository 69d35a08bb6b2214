"""The stable matching of least cost, by one minimum cut (Irving, Leather and Gusfield, 1987).

Eliminating a rotation changes a matching's cost by a fixed weight, so the cheapest stable matching
is the lightest closed set. Join a source to each rotation that saves, and each that costs to a
sink, and put an arc of unlimited capacity from each rotation to those that precede it. The source
side of a minimum cut is then a lightest closed set. The smallest such side is taken, which is the
best of the cheapest matchings for the left.

The *regret* of a matching is the worst rank that anyone gets. It is at most r exactly when the
matching costs nothing with a charge of 1 on each pair ranked worse than r, so bisection finds the
least in O(log n) cuts. The flow for the next lower r proves that nothing is better.
"""

import bisect
import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints
from matchproof_graphs import maximum_flow
from matchproof_rotations import chain
from matchproof_rotations.heading import Options
from matchproof_rotations.poset import Poset

_MOST_WEIGHT = 2**60
_Amounts = list[tuple[int, int, Any]]


def solve(market: mp.TwoSided, options: Options, run: mp.Run) -> mp.Answer:
    """Find the best stable matching by the objective, and a flow that proves it."""
    if options.goal == "cost" and options.costs is None:
        raise mp.InputError("objective=cost needs the costs. Add -o costs=FILE.")
    if options.goal != "cost" and options.costs is not None:
        raise mp.InputError(f"{options.goal} takes no costs. Use -o objective=cost.")
    witness: dict[str, Any] = {"objective": options.goal}
    poset, cost = Poset(market), None
    if options.costs is not None:
        costs = options.load_costs(market)
        witness["costs"] = [(left, right, chain.exact(each)) for left, right, each in costs]
        cost = chain.pair_costs(market, costs)
        entries, flow = _cheapest(poset, cost)
    elif options.goal == "egalitarian":
        entries, flow = _cheapest(poset, np.add(*chain.ranks(market)))
    else:
        entries, flow = _least_regret(poset)
    first = chain.named(market, poset.chain.first)
    witness |= {"left_optimal": first, "rotations": poset.chain.rings(), "flow": flow}
    claims = {"stable": None, "minimum-cost": witness}
    details = chain.cost_details(market, entries, cost)
    return mp.Answer(chain.as_pairs(market, entries), claims, details=details)


def _least_regret(poset: Poset) -> tuple[Ints, _Amounts]:
    regret = np.maximum(*chain.ranks(poset.chain.market))

    def within(bound: int) -> tuple[Ints, _Amounts]:
        return _cheapest(poset, (regret > bound).astype(np.int64))

    bounds = range(regret[poset.chain.first].max(initial=0))
    least = bisect.bisect_left(bounds, True, key=lambda r: regret[within(r)[0]].max() <= r)
    return within(least)[0], within(least - 1)[1]


def _cheapest(poset: Poset, cost: NDArray[Any]) -> tuple[Ints, _Amounts]:
    """Return the pairs of the cheapest stable matching, and the flow between rotations."""
    if not len(poset):
        return poset.chain.first, []
    weight, scale = _whole(poset.chain.weights(cost).tolist())
    (earlier, later), rotation, saves = poset.arcs, np.arange(len(poset)), weight < 0
    source, sink = len(poset), len(poset) + 1
    found = maximum_flow(
        len(poset) + 2,
        np.concatenate([later, np.where(saves, source, rotation)]),
        np.concatenate([earlier, np.where(saves, rotation, sink)]),
        np.concatenate([np.full(len(later), np.abs(weight).sum() + 1), np.abs(weight)]),
        source,
        sink,
    )
    used = np.flatnonzero(found.flow[: len(later)])
    amounts = (chain.exact(Fraction(each, scale)) for each in found.flow[used].tolist())
    flow = list(zip(later[used].tolist(), earlier[used].tolist(), amounts, strict=True))
    return poset.chain.after(found.source_side[:source]), flow


def _whole(weights: list[int | Fraction]) -> tuple[NDArray[np.int64], int]:
    """Return the weights as whole numbers, and what they were multiplied by."""
    scale = math.lcm(*(each.denominator for each in weights))
    whole = [int(each * scale) for each in weights]
    if sum(map(abs, whole)) > _MOST_WEIGHT:
        raise mp.InputError(
            "the costs have too many digits to be added exactly in 60 bits. Round them, or give "
            "them in a larger unit."
        )
    return np.array(whole, np.int64), scale
