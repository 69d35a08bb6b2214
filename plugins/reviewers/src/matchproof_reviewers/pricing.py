"""The best assignment for a goal, without listing the pairs that have no bid.

The flow is solved over a pool: the bids, and a few unbid pairs for each reviewer and paper. Its
potentials then show which pairs outside could help. Some of those join the pool, and it is solved
again, until none is left. The pool only grows, so this ends; a few rounds are usual.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof_graphs import best_flow, bottleneck
from matchproof_reviewers.demands import Demands
from matchproof_reviewers.model import BARRED, Assignment, Conference, Longs, among
from matchproof_reviewers.network import Goal, Layout, attractions, joined, total

_SPARE = 2  # Pairs drawn for an agent in a round, beyond the usual load of its role.
_MOST_LEVEL_PAIRS = 100_000


class Optimum(NamedTuple):
    """A best assignment for a goal, its potentials by name, and the pool that it took."""

    assignment: Assignment
    potentials: list[dict[str, dict[str, int]]]
    pool: Longs
    goal: Goal
    flow: Any  # As `best_flow` returns it.


def feasible_pool(conference: Conference, demands: Demands) -> Longs | dict[str, list[str]]:
    """Return a pool that holds an assignment, or else the papers or reviewers that forbid any."""
    pool = joined(conference.bids.pairs, conference.forced)
    asks, offers = np.zeros(len(demands.least)), np.ones(len(demands.reviews))
    pool = widened(conference, demands, pool, asks, offers)
    while True:
        layout = Layout(conference, demands, total(conference), pool)
        inside, starved = bottleneck(layout.network)
        if not inside.any():
            return pool
        potential = np.where(inside, 1 if starved else -1, 0)
        asks, offers = potential[layout.reviewers], potential[layout.papers]
        if (pool := widened(conference, demands, pool, asks, offers)) is layout.pool:
            role, nodes = ("papers", layout.papers) if starved else ("reviewers", layout.reviewers)
            return {role: conference.roles[role].at(np.flatnonzero(inside[nodes]))}


def optimise(conference: Conference, demands: Demands, goal: Goal, pool: Longs) -> Optimum:
    """Reach a goal over all pairs, starting from a pool that holds an assignment."""
    while True:
        layout = Layout(conference, demands, goal, pool)
        try:
            found = best_flow(layout.network, layout.costs())
        except OverflowError:
            raise mp.InputError(
                "the bids are too finely graded for their range, at this size. Round them."
            ) from None
        assert found is not None
        flow, potentials = found.flow, found.potentials
        if (pool := widened(conference, demands, pool, *layout.prices(potentials))) is layout.pool:
            assignment = Assignment(conference, pool[flow[: len(pool)] > 0])
            return Optimum(assignment, found.named_potentials(), pool, goal, found)


def is_unique(best: Optimum, demands: Demands) -> bool:
    """Say whether no other assignment is as good. Where that is dear to learn, say no.

    Another could use a pair outside the pool only if its offer is level with its ask.
    """
    conference = best.assignment.conference
    if not best.flow.is_unique():
        return False
    if conference.unbid_level == BARRED:
        return True
    asks, offers = Layout(conference, demands, best.goal, best.pool).prices(best.flow.potentials)
    level_with = attractions(conference, best.pool, asks - 1, offers)  # Prices are whole numbers.
    if not level_with.any():
        return True
    if level_with.sum() > _MOST_LEVEL_PAIRS:
        return False
    rows = [
        conference.pairs(reviewer, np.flatnonzero(offers == asks[reviewer]))
        for reviewer in np.flatnonzero(level_with)
    ]
    level = np.concatenate(rows)
    pool = joined(best.pool, level[~among(level, conference.conflicts)])
    # The same potentials suit the wider pool, in which the new pairs are unused and free.
    layout = Layout(conference, demands, best.goal, pool)
    moved = np.searchsorted(pool, best.pool)
    arcs = np.append(moved, np.arange(len(pool), len(layout.network.tail)))
    flow = np.zeros(len(layout.network.tail), np.int64)
    flow[arcs] = best.flow.flow
    free = np.append(arcs[best.flow.free], np.flatnonzero(~among(pool, best.pool)))
    return bool(best.flow._replace(network=layout.network, flow=flow, free=free).is_unique())


def widened(
    conference: Conference, demands: Demands, pool: Longs, asks: NDArray[Any], offers: NDArray[Any]
) -> Longs:
    """Add some pairs whose offer is above the ask. If there is none, return the same pool."""
    wanted = attractions(conference, pool, asks, offers)
    if not wanted.any():
        return pool
    rng = np.random.RandomState(len(pool) % 2**32)
    reviews = int(demands.reviews.clip(max=len(asks)).sum())
    reviewer, paper = _draw(asks, offers, wanted > 0, reviews // len(asks) + _SPARE, rng)
    everyone = np.ones(len(offers), np.bool_)
    others = _draw(-offers, -asks, everyone, reviews // len(offers) + _SPARE, rng)
    drawn = [conference.pairs(reviewer, paper), conference.pairs(*others[::-1])]
    # A draw can miss. So list all of those who have few, and of one more, to be sure of progress.
    last = np.flatnonzero((wanted > 0) & (wanted <= reviews // len(asks) + _SPARE))
    listed = [*last.tolist(), int(wanted.argmax())]
    drawn += [conference.pairs(at, np.flatnonzero(offers > asks[at])) for at in listed]
    new = np.concatenate(drawn)
    return joined(pool, new[~among(new, conference.conflicts)])


def _draw(
    asks: NDArray[Any], offers: NDArray[Any], drawing: Any, each: int, rng: "np.random.RandomState"
) -> tuple[Longs, Longs]:
    """For each flagged asker, draw some of those who offer more."""
    order = np.argsort(offers, kind="stable")
    first = np.searchsorted(offers[order], asks, side="right")
    asker = np.repeat(np.flatnonzero(drawing & (first < len(offers))), min(each, len(offers)))
    return asker, order[rng.randint(first[asker], len(offers))]
