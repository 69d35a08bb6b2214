"""The checker of `top-trading-cycles`, which looks for no cycle.

The witness has every student leave once, in a cycle or alone. It is a run of the mechanism if, at
each student's turn, every school that they would rather have is already full, and the school that
they take has the next in their cycle as its first student still waiting. All runs have one outcome.
"""

import itertools

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof.wording import count
from matchproof_school_choice import draws, model


class Timeline:
    """When everything happened, according to a witness. A time is the number of a cycle.

    Attributes:
        students: The students' lists, after the lottery.
        schools: The schools' priorities, likewise.
        school: Each student's school, or -1.
        time: When each student leaves.
        next: The student after each in their cycle.
        size: The number of students in each cycle.
        last_admission: When each school last admits someone, or -1.
    """

    def __init__(self, market: mp.TwoSided, pairs: Pairs, witness: model.Trades) -> None:
        names, cycles = market.left.names, witness["cycles"]
        leavers = names.numbers(itertools.chain.from_iterable(cycles))
        self.size = np.fromiter(map(len, cycles), np.int32, len(cycles))
        if not self.size.all():
            raise mp.InputError("a cycle is empty.")
        turns = np.bincount(leavers, minlength=len(names))
        for student in np.flatnonzero(turns != 1)[:1]:
            raise mp.InputError(f"{names[student]} leaves {count(turns[student], 'time')}.")
        self.students, self.schools = draws.trading_lists(market, witness)
        self.school = model.schools_of(pairs)
        self.time, self.next = np.empty_like(leavers), np.empty_like(leavers)
        self.time[leavers] = np.repeat(np.arange(len(cycles)), self.size)
        self.next[leavers] = np.roll(leavers, -1)
        ends = np.cumsum(self.size)
        self.next[leavers[ends - 1]] = leavers[ends - self.size]
        self.last_admission = np.full(len(market.right), -1, np.int32)
        np.maximum.at(self.last_admission, pairs.second, self.time[pairs.first])

    def first_waiting(self, school: Ints, time: Ints) -> Ints:
        """Return the entry that each school points at, at a time when some entry is waiting."""
        span = np.int64(len(self.size))
        latest = np.maximum.accumulate(self.schools.owner * span + self.time[self.schools.choice])
        return np.searchsorted(latest, school * span + time).astype(np.int32)


def check(market: mp.TwoSided, pairs: Pairs, witness: model.Trades) -> mp.Verdict:
    """Check that each cycle was there to be cleared when its turn came."""
    if draws.has_trading_ties(market) and "lottery" not in witness:
        return mp.unproven(draws.NO_LOTTERY)
    told, names, places = Timeline(market, pairs, witness), market.left.names, market.right.names
    for student in np.flatnonzero((told.school < 0) & (told.size[told.time] > 1))[:1]:
        return mp.refuted(f"{names[student]} is in a cycle with others, but takes no place.")

    better = model.preferred(told.students, told.school)
    who, wanted = told.students.owner[better], told.students.choice[better]
    free = pairs.loads("right") < market.right.capacity
    for at in np.flatnonzero(free[wanted] | (told.last_admission[wanted] >= told.time[who]))[:1]:
        name, place = names[who[at]], places[wanted[at]]
        return mp.refuted(f"{name} passes over {place} while it has a place.", [[name, place]])

    first = told.schools.choice[told.first_waiting(pairs.second, told.time[pairs.first])]
    for at in np.flatnonzero(first != told.next[pairs.first])[:1]:
        student, place = pairs.first[at], places[pairs.second[at]]
        return mp.refuted(
            f"{names[student]} takes {place} by the priority of {names[told.next[student]]}, "
            f"but {names[first[at]]} is first in line there.",
            [[names[student], place]],
        )
    return mp.verified()


def details(market: mp.TwoSided, pairs: Pairs, witness: model.Trades) -> dict[str, int]:
    """Count the students who take a place by another's priority."""
    return {"trading": sum(len(cycle) for cycle in witness["cycles"] if len(cycle) > 1)}
