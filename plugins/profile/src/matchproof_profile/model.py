"""For the solver: an instance as a circulation, and its aims as costs to minimise in turn.

A pair is a unit that leaves the hub for a left-hand agent, crosses to a place, and returns through
the place's group if it has one. On the way it passes each of the rules' rows that holds it.

The arcs are those of the lists' entries, then one for each agent and group, then the rows'. A row
with a convex cost has an arc for each stretch of counts over which that cost rises evenly.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Names, Network
from matchproof_profile.nesting import Trees, nesting_of, trees_of
from matchproof_profile.objectives import Objective, listed_or_fixed
from matchproof_profile.rows import Amounts, Rows


class Stretches(NamedTuple):
    """The rows' arcs: for each, its row, its bounds, and the cost of a unit under its own aim."""

    row: Amounts
    least: Amounts
    most: Amounts
    slope: Amounts


class Model:
    """The network whose circulations are the feasible matchings, and what is needed to read it."""

    def __init__(self, market: mp.OneSided) -> None:
        self.market = market
        self.rows = nesting_of(market).rows
        self.trees = trees_of(market)
        self.stretches = _stretches(market, self.rows)
        self.network = network_of(market, self.trees, self.stretches)

    def costs(self, objective: Objective) -> Iterator[Amounts]:
        """Yield the costs of every aim, the most important first."""
        rules, wanted = self.market.rules, listed_or_fixed(self.market)
        if objective != "rank-maximal":
            yield self.on_pairs(-wanted.astype(np.int64))
        for table in self.rows.tables:
            if table.purpose == "soft":
                yield self._on_rows(table.rule, "soft")

        # Counts are most even when all are 0, so the size is settled before any are evened.
        size_is_open = bool(rules) and (objective == "rank-maximal" or not wanted.all())
        for after_choices in (False, True):
            if after_choices:
                yield from self._choices(objective)
            for aim in rules.aims(after_choices=after_choices):
                if aim.evens is not None and size_is_open:
                    yield self.on_pairs(-1)
                    size_is_open = False
                if aim.costs is not None:
                    yield self.on_pairs(aim.costs)
                if aim.evens is not None:
                    yield self._on_rows(aim.stated.number, "even")
        if size_is_open:
            yield self.on_pairs(-1)

    def on_pairs(self, cost: Amounts | Flags | int) -> Amounts:
        """Return a cost for every arc, given one for each pair."""
        costs = np.zeros(len(self.network.tail), np.int64)
        costs[: len(self.market.left.stated_rank)] = cost
        return costs

    def choice(self) -> Amounts:
        """Return each pair's rank from 1, or 0 if it is unlisted."""
        left = self.market.left
        rank = left.stated_rank.astype(np.int64)
        return np.where(rank < left.unlisted_rank, rank + 1, 0)

    def _choices(self, objective: Objective) -> Iterator[Amounts]:
        choice = self.on_pairs(self.choice())
        worst = int(choice.max(initial=1))
        if objective == "min-cost":
            yield choice
        elif objective == "generous":
            for at in range(worst, 1, -1):
                yield (choice == at).astype(np.int64)
        else:
            # Once the size is fixed, the other choices settle the count of the last.
            for at in range(1, worst + (objective == "rank-maximal")):
                yield np.where(choice == at, -1, 0)

    def _on_rows(self, rule: int, purpose: str) -> Amounts:
        rows, stretches = self.rows, self.stretches
        own = np.array([table.rule == rule and table.purpose == purpose for table in rows.tables])
        costs = self.on_pairs(0)
        first_arc = len(costs) - len(stretches.row)
        costs[first_arc:] = np.where(own[rows.table[stretches.row]], stretches.slope, 0)
        return costs


def network_of(market: mp.OneSided, trees: Trees, stretches: Stretches) -> Network:
    """Join each node to its parent, downwards on the left and upwards on the right."""
    limited = market.left, market.right, market.groups
    roles = dict(zip(("left", "right", "groups"), (each.names for each in limited), strict=True))
    first_row = 1 + sum(map(len, roles.values()))
    node = np.append(np.arange(1, first_row), first_row + stretches.row)
    parent, on_left = trees.parent[node], trees.on_left[node]
    least = np.concatenate([*(each.minimum for each in limited), stretches.least])
    most = np.concatenate([*(each.capacity for each in limited), stretches.most])
    return Network.of(
        roles | {"rows": Names(len(trees.parent) - first_row)},
        (trees.left_end, trees.right_end, 0, 1),
        (np.where(on_left, parent, node), np.where(on_left, node, parent), least, most),
    )


def _stretches(market: mp.OneSided, rows: Rows) -> Stretches:
    parts = [Stretches(*np.zeros((4, 0), np.int64))]
    for at, table in enumerate(rows.tables):
        own = np.flatnonzero(rows.table == at)
        if table.purpose == "hard":
            parts.append(Stretches(own, rows.least[own], rows.most[own], np.zeros_like(own)))
            continue

        # Find what each further pair adds to its row's cost.
        size = rows.size[own]
        row = np.repeat(own, size)
        held = np.arange(len(row)) - np.repeat(np.cumsum(size) - size, size)
        if table.purpose == "even":
            # No count passes the row's seats, so one arc does for all beyond them.
            slope = 2 * np.minimum(held, _seats(market, rows)[row]) + 1
        else:
            limits, number = table.limits, rows.number[row]
            before = limits.excess(held * limits.scale, number)
            slope = limits.excess((held + 1) * limits.scale, number) - before

        # Equal neighbours share an arc. Two arcs of one cost would look like a second optimum.
        begins = np.flatnonzero((held == 0) | (slope != np.roll(slope, 1)))
        length = np.diff(begins, append=len(row))
        parts.append(Stretches(row[begins], np.zeros_like(length), length, slope[begins]))
    joined = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order = np.argsort(joined[0], kind="stable")
    return Stretches(*(column[order] for column in joined))


def _seats(market: mp.OneSided, rows: Rows) -> Amounts:
    """Return, for each row, the most of its pairs that the places' capacities allow."""
    places = max(1, len(market.right))
    keys = rows.row * places + market.left.lists.choice[rows.pair]
    present, pairs = np.unique(keys, return_counts=True)
    row, place = np.divmod(present, places)
    seats = np.zeros(len(rows.size), np.int64)
    np.add.at(seats, row, np.minimum(pairs, market.right.capacity[place]))
    return seats
