"""Top trading cycles with priorities and capacities.

Each student points at their best school that has a place, and each school at its first student
who is still waiting. In a cycle, each student takes a place at the school pointed at, and leaves.
A student with no school left to point at leaves with none.

The paper clears every cycle at once, in steps. The order does not affect the outcome, so here one
path of pointers is followed until it closes, and what is left of it is kept. Pointers only move
down their lists, and a student joins the path once, so the time is O(m) for m list entries.
"""

import itertools

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Lists, Pairs, Side, break_ties
from matchproof_school_choice import answers, model

_WAITING, _GONE = -1, -2  # Otherwise a student's state is their position on the path.


def solve(market: mp.TwoSided, options: model.Options, run: mp.Run) -> mp.Answer:
    """Break the ties, and clear the cycles."""
    students, schools = _trading_lists(market, options.ties, run)
    school, leavers, bounds = _trade(
        students.start, students.choice, schools.start, schools.choice, market.right.capacity
    )
    names, sizes = market.left.names.at(leavers), np.diff(bounds)
    witness: model.Trades = {
        **answers.recorded(options.ties, run),
        "cycles": [names[begin:end] for begin, end in itertools.pairwise(bounds.tolist())],
    }
    placed = np.flatnonzero(school >= 0)
    pairs = Pairs(market, placed, school[placed])
    trading = int(sizes[sizes > 1].sum())
    return answers.answer(market, pairs, "top-trading-cycles", witness, trading=trading)


def _trading_lists(market: mp.TwoSided, rule: model.Rule, run: mp.Run) -> tuple[Lists, Lists]:
    """Return, with no ties, the schools that each student may attend, and every priority stated."""
    left, right = market.left, market.right
    if len(right.stated.choice) == len(right.lists.choice):
        left, right = break_ties(left, right, rule, run)
        return left.lists, right.lists
    # One side at a time, in the usual order, so that each student draws the usual ticket.
    students, _ = break_ties(left, _as_listed(right), rule, run)
    if not right.stated.has_ties:
        return students.lists, right.stated
    stated = right.stated.start, right.stated.choice, right.stated.rank
    whole = mp.OneSided(
        mp.Agents.from_rows(*stated, names=right.names), mp.Agents.without_lists(left.names)
    )
    schools, _ = break_ties(whole.left, _as_listed(whole.right), rule, run)
    return students.lists, schools.lists


def _as_listed(side: Side) -> Side:
    return attrs.evolve(side, lists=Lists.strict(side.lists.start, side.lists.choice))


@mp.kernel
def _trade(
    start: Ints, choice: Ints, school_start: Ints, priority: Ints, capacity: Ints
) -> tuple[Ints, Ints, Ints]:
    """Return each student's school or -1, the students as they leave, and the cycles' bounds."""
    students = len(start) - 1
    pointer, school_pointer, room = start[:-1].copy(), school_start[:-1].copy(), capacity.copy()
    school, state = np.full(students, -1, np.int32), np.full(students, _WAITING, np.int32)
    path, leavers = np.empty(students, np.int32), np.empty(students, np.int32)
    bounds = np.zeros(students + 1, np.int32)
    cycles = left = 0
    for origin in range(students):
        if state[origin] == _GONE:
            continue
        path[0], state[origin], depth = origin, 0, 1
        while depth > 0:
            student = path[depth - 1]
            while pointer[student] < start[student + 1] and room[choice[pointer[student]]] == 0:
                pointer[student] += 1
            first = student
            if pointer[student] < start[student + 1]:
                # The school lists this student, so its pointer cannot run off its list.
                wanted = choice[pointer[student]]
                while state[priority[school_pointer[wanted]]] == _GONE:
                    school_pointer[wanted] += 1
                first = priority[school_pointer[wanted]]
            if state[first] == _WAITING:
                path[depth], state[first] = first, depth
                depth += 1
                continue
            begin = int(state[first])
            for member in path[begin:depth]:
                if pointer[member] < start[member + 1]:
                    school[member] = choice[pointer[member]]
                    room[school[member]] -= 1
                state[member], leavers[left] = _GONE, member
                left += 1
            depth, cycles = begin, cycles + 1
            bounds[cycles] = left
    return school, leavers, bounds[: cycles + 1]
