"""The solver `min-cost-allocation`.

Between two sides, a cheapest stable allocation applies a cheapest closed set of rotations in full,
and a minimum cut finds that set. The flow is the proof. The smallest such set is taken, which is
the best of the cheapest allocations for the left.

In one pool the problem is NP-hard. A stable allocation takes half of each rotation that is its own
image, and one of every other rotation and its image, subject to the order: a weighted 2-SAT
problem. The same cut solves its linear relaxation, in halves, and so gives a lower bound. Rounding
the halves at most doubles the excess over the *base*, the cost of taking the cheaper of every
rotation and its image. That is the paper's factor of 2 only if the base is not negative, as holds
for the egalitarian cost but not for all costs.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_graphs import maximum_flow
from matchproof_stable_allocation import exact
from matchproof_stable_allocation.allocation import Allocation, details
from matchproof_stable_allocation.cost_claims import CostProof
from matchproof_stable_allocation.model import Divisible, Objective
from matchproof_stable_allocation.rotations import (
    Rotations,
    find_rotations,
    images,
    leaves_a_choice,
    rounded,
)


@attrs.frozen
class Options:
    """The options of both solvers that minimise a cost."""

    objective: Objective | None = mp.option(
        None, "The instance's costs, or the sum of a pair's two ranks; the costs if it has any."
    )


class Relaxation(NamedTuple):
    """The cheapest closed set of rotations, and what follows from it.

    Attributes:
        instance: What is being solved.
        rotations: Its rotations.
        costs: What each adds to the cost, as a whole number.
        halves: How many halves of each make the cheapest stable allocation or, in one pool, the
            rounded one.
        proof: The lower bound, with its witness.
        unique: Whether `halves` gives one allocation in every order of the agents.
    """

    instance: Divisible
    rotations: Rotations
    costs: list[int]
    halves: Ints
    proof: CostProof
    unique: bool

    def answer(self, halves: Ints) -> mp.Answer:
        """Apply so many halves of each rotation, and make the best claim that the bound proves."""
        doubled, bound = self.rotations.doubled(halves), self.proof["bound"]
        allocation = Allocation.on_entries(self.instance, doubled, 2 * self.instance.denominator)
        cost = allocation.cost(self.proof["objective"])
        claim = "within-twice-minimum" if cost <= 2 * bound else "cost-bound"
        claims = {"stable": None, "minimum-cost" if cost == bound else claim: self.proof}
        figures = details(allocation) | {"bound": exact.written(bound)}
        return mp.Answer(allocation, claims, details=figures)


def solve(instance: Divisible, options: Options, run: mp.Run) -> mp.Answer:
    """Find a cheapest stable allocation or, in one pool, round one of the symmetric instance."""
    relaxation = relax(instance, options)
    return attrs.evolve(relaxation.answer(relaxation.halves), unique=relaxation.unique)


def relax(instance: Divisible, options: Options) -> Relaxation:
    """Find the rotations, and the minimum cut."""
    objective = options.objective or instance.usual_objective
    if objective == "cost" and "costs" not in instance.traits:
        raise mp.InputError("the instance has no costs. Add them, or use objective=egalitarian.")
    price, unit = instance.prices(objective), instance.cost_unit(objective)
    rotations = find_rotations(instance)
    costs, start = rotations.costs(price), rotations.start
    chosen, flow = _cheapest_closure(costs, rotations.precedences)
    halves, unique = 2 * chosen.astype(np.int32), True
    if instance.is_pool:
        image = images(instance, rotations)
        halves, unique = rounded(chosen, image), not leaves_a_choice(rotations, chosen, image)
    at_start = sum(int(start[entry]) * int(price[entry]) for entry in np.flatnonzero(start))
    arcs = zip(rotations.precedences.tolist(), flow, strict=True)
    proof = CostProof(
        objective=objective,
        bound=unit * (at_start + sum(costs[each] for each in np.flatnonzero(chosen))),
        start=_by_name(instance, start),
        rotations=_cycles(instance, rotations),
        flow=[(earlier, later, unit * amount) for (earlier, later), amount in arcs if amount],
    )
    return Relaxation(instance, rotations, costs, halves, proof, unique)


def guarantee(instance: Divisible, options: Options) -> int | None:
    """Return the factor that is certain for the instance's usual objective."""
    if options.objective not in (None, instance.usual_objective):
        return None
    if not instance.is_pool:
        return 1
    return 2 if instance.usual_objective == "egalitarian" else None


def _cheapest_closure(costs: list[int], precedences: Ints) -> tuple[Flags, Sequence[int]]:
    """Choose rotations, each with all before it. The flow passes from later to earlier."""
    source, sink, plenty = len(costs), len(costs) + 1, sum(map(abs, costs)) + 1
    tail = [*precedences[:, 1].tolist(), *(source if c < 0 else at for at, c in enumerate(costs))]
    head = [*precedences[:, 0].tolist(), *(at if c < 0 else sink for at, c in enumerate(costs))]
    capacity = [*[plenty] * len(precedences), *map(abs, costs)]
    if exact.width([plenty]) is object:
        reached, flow = _wide_maximum_flow(tail, head, capacity, source, sink)
    else:
        found = maximum_flow(sink + 1, tail, head, capacity, source, sink)
        reached, flow = found.source_side, found.flow.tolist()
    return reached[:source], flow[: len(precedences)]


def _wide_maximum_flow(
    tail: list[int], head: list[int], capacity: list[int], source: int, sink: int
) -> tuple[Flags, list[int]]:
    """Do as `maximum_flow`, in Python's integers."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.empty_graph(sink + 1, nx.DiGraph)
    graph.add_weighted_edges_from(zip(tail, head, capacity, strict=True), "capacity")
    residual = nx.flow.preflow_push(graph, source, sink)
    arcs = residual.edges
    unfilled = nx.subgraph_view(
        residual,
        filter_edge=lambda one, other: arcs[one, other]["flow"] < arcs[one, other]["capacity"],
    )
    reached = np.isin(np.arange(sink + 1), list(nx.descendants(unfilled, source)))
    return reached, [
        arcs[arc]["flow"] if arc in arcs else 0 for arc in zip(tail, head, strict=True)
    ]


def _by_name(instance: Divisible, amount: exact.Wholes) -> dict[str, dict[str, Fraction]]:
    named: dict[str, dict[str, Fraction]] = {}
    for entry in np.flatnonzero(amount).tolist():
        one, other = instance.pair(entry)
        named.setdefault(one, {})[other] = instance.amount(amount[entry])
    return named


def _cycles(instance: Divisible, rotations: Rotations) -> list[list[str]]:
    left, cycles = instance.ends[0], [list[str]() for _ in rotations.multiplicity]
    jobs = left.names.at(left.lists.owner[rotations.gain])
    for rotation, job in zip(rotations.rotation.tolist(), jobs, strict=True):
        cycles[rotation].append(job)
    return cycles
