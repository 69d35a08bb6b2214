"""Faenza and Zhang's rotate-remove, in O(m) time for m acceptable pairs. See `model` for the terms.

Point from each school through its claimant to the claimant's school, and follow the pointers. A
cycle is a trade. A school with no claimant closes, which settles its students. The path is kept for
the next search, and each school's pointer only moves down its list.

Kesten's own algorithm gives the same matching by running deferred acceptance again after each
round of waivers. It is the oracle here.
"""

import itertools
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof_vnm_sets import model


class Improvement(NamedTuple):
    """Where the trades end, the students' entries that they made on the way, and the witness."""

    matching: Pairs
    formed: Ints
    steps: model.Steps


def improve(market: mp.TwoSided, role: model.Role, stable: Pairs, refuses: Flags) -> Improvement:
    """Trade from a stable matching, in favour of one side, until every school is closed."""
    students, schools = market.ends if role == "left" else market.ends[::-1]
    seat = students.lists.start[1:].copy()  # A student's entry; for the unmatched, the list's end.
    seat[stable.holders(role)] = stable.held(role)
    school = np.full(len(students), -1, np.int32)
    school[stable.holders(role)] = students.lists.choice[stable.held(role)]
    lists = schools.lists.start, schools.lists.choice, schools.mirror
    start, taken, closing = _trade(schools.names.alphabetical, *lists, refuses, seat, school)
    movers = students.names.at(schools.lists.choice[taken])
    trades = [movers[begin:end] for begin, end in itertools.pairwise(start.tolist())]
    steps = model.Steps(trades=trades, closing=schools.names.at(closing))
    placed = np.flatnonzero(school >= 0)
    ends = (placed, school[placed]) if role == "left" else (school[placed], placed)
    return Improvement(Pairs(market, *ends), schools.mirror[taken], steps)


@mp.kernel
def _trade(
    origins: Ints, start: Ints, choice: Ints, mirror: Ints, refuses: Flags, seat: Ints, school: Ints
) -> tuple[Ints, Ints, Ints]:
    """Update `seat` and `school`. Return where each trade begins, its entries, and the closings."""
    begins, taken = np.zeros(len(choice) // 2 + 1, np.int32), np.empty(len(choice), np.int32)
    closing, closed = np.empty(len(origins), np.int32), np.zeros(len(origins), np.bool_)
    path, place_on_path = np.empty(len(origins), np.int32), np.full(len(origins), -1, np.int32)
    pointer = start[:-1].copy()
    trades, moves, closings, depth = 0, 0, 0, 0
    for origin in origins:
        while not closed[origin]:
            if depth == 0:
                path[0], place_on_path[origin], depth = origin, 0, 1
            here, onward = path[depth - 1], -1
            entry, end = pointer[here], start[here + 1]
            while entry < end:
                student = choice[entry]
                if mirror[entry] < seat[student]:
                    if school[student] >= 0 and not closed[school[student]]:
                        onward = school[student]
                        break
                    if refuses[student]:
                        break
                entry += 1
            pointer[here] = entry
            if onward < 0:
                closed[here], closing[closings] = True, here
                closings += 1
                depth -= 1
            elif place_on_path[onward] < 0:
                path[depth], place_on_path[onward] = onward, depth
                depth += 1
            else:
                # Backwards along the path, each student takes the place of the next.
                for at in range(depth - 1, place_on_path[onward] - 1, -1):
                    entry = pointer[path[at]]
                    seat[choice[entry]], school[choice[entry]] = mirror[entry], path[at]
                    taken[moves], place_on_path[path[at]], depth = entry, -1, at
                    moves += 1
                trades += 1
                begins[trades] = moves
    return begins[: trades + 1], taken[:moves], closing
