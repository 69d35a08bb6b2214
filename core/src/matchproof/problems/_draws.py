"""The draw of each lottery, worked out again for checkers. Time O(m log m).

`break_ties` does this for solvers. The two share no code, so that a fault in one shows.
"""

from collections.abc import Mapping
from typing import Literal, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from matchproof._run import Run
from matchproof.problems._agents import Side
from matchproof.problems._lists import Lists, places_in
from matchproof.problems._market import Market
from matchproof.problems._pairs import Pairs

TieBreak = Literal["single-lottery", "multiple-lottery", "tickets", "order"]
_Market = TypeVar("_Market", bound=Market)
_Numbers = NDArray[np.integer]


def as_drawn(market: _Market, rule: TieBreak, run: Run) -> _Market:
    """Return a two-sided or roommates market with each tie in the order that was drawn.

    The agents keep their numbers. Entries that were not returned are left out of `stated`.
    """
    left, right = sides_as_drawn(*market.ends, rule, run)
    return market.with_sides(left, right)


def sides_as_drawn(left: Side, right: Side, rule: TieBreak, run: Run) -> tuple[Side, Side]:
    """Do as `as_drawn` for two linked sides. For roommates, give the one side twice."""
    left_order = _drawn_entries(left, rule, run)
    if left is right:
        pool = _strict(left, left_order, left_order)
        return pool, pool
    right_order = _drawn_entries(right, rule, run)
    return _strict(left, left_order, right_order), _strict(right, right_order, left_order)


def last_admitted(market: Market, pairs: Pairs, tickets: Mapping[str, str]) -> dict[str, str]:
    """For each full place, return the ticket of the last whom it holds: by rank, then ticket."""
    places = market.sides["right"]
    held = pairs.held("right")
    full = (pairs.loads("right") >= places.capacity)[pairs.second]
    names = places.names.at(pairs.second[full])
    theirs = map(tickets.__getitem__, places.others.at(pairs.first[full]))
    standings = zip(places.lists.rank[held[full]].tolist(), theirs, names, strict=True)
    return {place: ticket for _, ticket, place in sorted(standings)}


def _drawn_entries(side: Side, rule: TieBreak, run: Run) -> _Numbers | None:
    """Return the entries of a side's lists in their drawn order, or None if none moves."""
    lists = side.lists
    if rule == "order" or not lists.has_ties:
        return None
    tie = (lists.start[lists.owner] + lists.rank).astype(np.int64)  # It rises along the entries.
    return np.argsort(tie * max(len(tie), len(side.others)) + _lots(side, rule, run), kind="stable")


def _lots(side: Side, rule: TieBreak, run: Run) -> _Numbers:
    """Return each entry's lot. The lower wins its tie."""
    lists = side.lists
    by_name = side.others.alphabetical
    if rule == "tickets":
        return places_in(run.by_ticket(side.others))[lists.choice]
    if rule == "single-lottery":
        return places_in(by_name[run.rng.permutation(len(by_name))])[lists.choice]
    owner = places_in(side.names.alphabetical)[lists.owner]
    entries = np.lexsort((places_in(by_name)[lists.choice], lists.rank, owner))
    return places_in(entries[run.rng.permutation(len(entries))])


def _strict(side: Side, order: _Numbers | None, other_order: _Numbers | None) -> Side:
    choice = side.lists.choice
    mirror = side.mirror
    if order is not None:
        choice = choice[order]
        mirror = mirror[order]
    if other_order is not None:
        mirror = places_in(other_order)[mirror]
    lists = Lists.strict(side.lists.start, choice) if side.lists.has_ties else side.lists
    return attrs.evolve(side, stated=lists, lists=lists, mirror=mirror, stated_rank=lists.rank)
