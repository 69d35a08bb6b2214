"""Popular matchings of strict lists and single places, in O(m).

An applicant's *fallback* is the best place on their list that is nobody's first choice or, failing
that, a *last resort* of their own, which stands for being unplaced. A matching is popular exactly
if everyone has their first choice or their fallback, and every first choice is filled (Abraham,
Irving, Kavitha and Mehlhorn).

So take places as vertices and applicants as edges, each of which must take one of its ends. A
component with more edges than vertices is a Hall violator. One with as many is filled whatever
happens. A tree leaves one vertex empty, which must not be a first choice, and in a largest popular
matching is a last resort if the tree has one. Peeling leaves in that order of need does it all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Ints

FIRST, FALLBACK, UNSETTLED = 0, 1, -1
_MUST_FILL, _MAY_FILL, _LAST_RESORT = 0, 1, 2


class TwoChoices(NamedTuple):
    """A row for each applicant with a list, and the columns `FIRST` and `FALLBACK`.

    Attributes:
        entry: The entries of the lists, with -1 for a last resort.
        place: Their places. Last resorts are numbered after the real ones.
        need: For each place, how far down the order of filling it comes.
    """

    entry: Ints
    place: Ints
    need: NDArray[np.int8]


def two_choices(market: mp.OneSided) -> TwoChoices:
    """Find each applicant's first choice and fallback."""
    lists = market.left.lists
    return TwoChoices(*_two_choices(lists.start, lists.choice, len(market.right)))


def largest(choices: TwoChoices) -> NDArray[np.int8]:
    """Return the column that each row takes. Any rows left `UNSETTLED` are a Hall violator."""
    return _peel(choices.place, choices.need)


def is_only_best(choices: TwoChoices, taken: NDArray[np.int8], cost: NDArray[np.int64]) -> bool:
    """Say whether no other popular matching costs the same, given a cheapest and each cell's cost.

    Let each filled place point at its holder's other place. Any other popular matching comes of
    switching along some cycles, and some paths that end at an empty place and begin at one that
    need not be filled. None of those saves anything, so it is enough that none is free.
    """
    rows = np.arange(len(taken))
    held, other = choices.place[rows, taken], choices.place[rows, 1 - taken]
    points_at, change = np.full(len(choices.need), -1), np.zeros(len(choices.need), np.int64)
    points_at[held], change[held] = other, cost[rows, 1 - taken] - cost[rows, taken]
    return not _has_free_switch(points_at, change, choices.need != _MUST_FILL)


@mp.kernel
def _has_free_switch(
    points_at: NDArray[np.int64], change: NDArray[np.int64], may_empty: Flags
) -> bool:
    places = len(points_at)
    seen_from, path = np.full(places, -1), np.empty(places, np.int64)
    drains, total = points_at < 0, np.zeros(places, np.int64)  # Of the path to an empty place.
    for origin in range(places):
        place, length = origin, 0
        while points_at[place] >= 0 and seen_from[place] < 0:
            seen_from[place], path[length] = origin, place
            place, length = points_at[place], length + 1
        # Go back along the path. If it closed a cycle, `place` is where that begins.
        for step in path[:length][::-1]:
            drains[step] = drains[points_at[step]]
            total[step] = total[points_at[step]] + change[step]
            if total[step] == 0 and (step == place or (drains[step] and may_empty[step])):
                return True
    return False


@mp.kernel
def _two_choices(start: Ints, choice: Ints, places: int) -> tuple[Ints, Ints, NDArray[np.int8]]:
    applicants = np.flatnonzero(start[1:] > start[:-1])
    need = np.full(places + len(applicants), _LAST_RESORT, np.int8)
    need[:places] = _MAY_FILL
    for applicant in applicants:
        need[choice[start[applicant]]] = _MUST_FILL
    entry = np.full((len(applicants), 2), -1, np.int32)
    place = np.empty((len(applicants), 2), np.int32)
    for row, applicant in enumerate(applicants):
        entry[row, FIRST], place[row, FIRST] = start[applicant], choice[start[applicant]]
        place[row, FALLBACK] = places + row
        for later in range(start[applicant] + 1, start[applicant + 1]):
            if need[choice[later]] == _MAY_FILL:
                entry[row, FALLBACK], place[row, FALLBACK] = later, choice[later]
                break
    return entry, place, need


@mp.kernel
def _peel(place: Ints, need: NDArray[np.int8]) -> NDArray[np.int8]:
    # A place's degree, and the exclusive or of its unsettled rows: at a leaf, that is the row.
    waiting = np.zeros((len(need), 2), np.int32)
    for row in range(len(place)):
        _count(waiting, place, row, 1)
    taken = np.full(len(place), UNSETTLED, np.int8)
    for allowed in (_MUST_FILL, _MAY_FILL, _LAST_RESORT):
        may_take = need <= allowed
        for leaf in range(len(need)):
            if waiting[leaf, 0] == 1:
                _peel_from(leaf, may_take, waiting, place, taken)
    if (waiting[:, 0] > 2).any():
        return taken
    for row in range(len(place)):
        if taken[row] == UNSETTLED:  # Only cycles remain, and one choice settles each.
            taken[row] = FIRST
            _count(waiting, place, row, -1)
            _peel_from(place[row, FALLBACK], may_take, waiting, place, taken)
    return taken


@mp.kernel
def _peel_from(
    leaf: int, may_take: Flags, waiting: Ints, place: Ints, taken: NDArray[np.int8]
) -> None:
    while waiting[leaf, 0] == 1 and may_take[leaf]:
        row = waiting[leaf, 1]
        taken[row] = FIRST if place[row, FIRST] == leaf else FALLBACK
        _count(waiting, place, row, -1)
        leaf = place[row, 1 - taken[row]]


@mp.kernel
def _count(waiting: Ints, place: Ints, row: int, change: int) -> None:
    for column in (FIRST, FALLBACK):
        waiting[place[row, column], 0] += change
        waiting[place[row, column], 1] ^= row
