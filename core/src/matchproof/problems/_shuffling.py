"""An instance with its rows in a drawn order, so that the file's order decides nothing."""

from typing import TypeVar

import numpy as np

from matchproof._run import Run
from matchproof.problems._agents import Side
from matchproof.problems._lists import Ints, Lists, places_in, starts
from matchproof.problems._market import Market

_Market = TypeVar("_Market", bound=Market)


def shuffled(market: _Market, run: Run) -> _Market:
    """Return the same market with its agents, and every tie, in the order of their tickets."""
    roles = list(market.sides)
    return market.with_sides(*shuffled_sides(*market.ends, run, (roles[0], roles[-1])))


def shuffled_sides(
    left: Side, right: Side, run: Run, roles: tuple[str, str] = ("left", "right")
) -> tuple[Side, Side]:
    """Do as `shuffled` for two linked sides, in O(m log m). For one pool, give the side twice."""
    sides = [left] if left is right else [left, right]
    orders = [run.by_ticket(side.names, role) for side, role in zip(sides, roles, strict=False)]
    numbers = list(map(places_in, orders))
    names = [side.names.reordered(order) for side, order in zip(sides, orders, strict=True)]
    # Reversing a list of these gives each side its opposite's, and a pool its own.
    moved = [
        _renumbered(side.lists, order, others)
        for side, order, others in zip(sides, orders, numbers[::-1], strict=True)
    ]
    drawn = []
    for at, side in enumerate(sides):
        opposite = -1 - at
        order = orders[at]
        lists, source = moved[at]
        stated = lists
        if side.stated is not side.lists:
            stated, _ = _renumbered(side.stated, order, numbers[opposite])
        mirror = places_in(moved[opposite][1])[side.mirror[source]]
        agents = names[at], stated, side.capacity[order], side.minimum[order]
        links = lists, mirror, side.stated_rank[source], names[opposite]
        rows = order.tolist()
        attributes = {key: [column[row] for row in rows] for key, column in side.attributes.items()}
        drawn.append(Side(*agents, *links, attributes=attributes))
    return drawn[0], drawn[-1]


def _renumbered(lists: Lists, order: Ints, others: Ints) -> tuple[Lists, Ints]:
    """Return the lists in a new order and numbering, and the old entry behind each new one."""
    start = starts(lists.length[order])
    choice = others[lists.choice]
    tie = start[places_in(order)[lists.owner]] + lists.rank
    if lists.has_ties:
        source = np.argsort(tie.astype(np.int64) * len(others) + choice).astype(np.int32)
    else:
        source = places_in(tie)
    return Lists(start, choice[source], lists.rank[source]), source
