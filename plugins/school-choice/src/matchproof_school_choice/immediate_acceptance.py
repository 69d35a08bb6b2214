"""Immediate acceptance, or the Boston mechanism.

In round k, each student who has no place applies to their k-th choice, even if it is full. A school
admits that round's applicants in order of priority until it is full, and never goes back on that.

A counting sort of the schools' entries by round keeps each school's order of priority, so one pass
over them plays every round. The time is O(m) for m list entries, however many rounds there are.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Lists, Pairs, Side, break_ties
from matchproof_school_choice import answers, model


def solve(market: mp.TwoSided, options: model.Options, run: mp.Run) -> mp.Answer:
    """Break the ties, and play the rounds."""
    students, schools = break_ties(market.left, market.right, options.ties, run)
    rounds = _application_rounds(market.left)[schools.mirror]
    school = _admit(
        rounds,
        int(rounds.max(initial=0)),
        schools.lists.choice,
        market.right.lists.owner,
        schools.capacity,
        len(students),
    )
    placed = np.flatnonzero(school >= 0)
    pairs = Pairs(market, placed, school[placed])
    witness = answers.recorded(options.ties, run)
    return answers.answer(market, pairs, "immediate-acceptance", witness)


def _application_rounds(students: Side) -> Ints:
    """For each entry, the round in which it is applied to, from 0, however ties are then ordered.

    That is its position in the list as stated. In a tie, schools that list the student come first.
    """
    lists, stated = students.lists, students.stated
    position = np.arange(len(lists.choice), dtype=np.int32)
    if len(lists.choice) == len(stated.choice):
        return position - lists.start[lists.owner]
    tier_start = np.flatnonzero(_opens_tier(stated))
    first_tier = np.append(0, np.cumsum(_opens_tier(stated)))[stated.start]
    above = tier_start[first_tier[lists.owner] + students.stated_rank] - stated.start[lists.owner]
    within = position - np.maximum.accumulate(np.where(_opens_tier(lists), position, 0))
    rounds: Ints = (above + within).astype(np.int32)
    return rounds


def _opens_tier(lists: Lists) -> Flags:
    opens: Flags = (np.diff(lists.rank, prepend=-1) != 0) | (np.diff(lists.owner, prepend=-1) != 0)
    return opens


@mp.kernel
def _admit(
    rounds: Ints, last_round: int, applicant: Ints, applied_to: Ints, capacity: Ints, students: int
) -> Ints:
    """Return each student's school, or -1, from the entries of the schools' lists."""
    slot = np.zeros(last_round + 2, np.int32)
    for applies_in in rounds:
        slot[applies_in + 1] += 1
    for earlier in range(last_round):
        slot[earlier + 1] += slot[earlier]
    queue = np.empty(len(rounds), np.int32)
    for entry in range(len(rounds)):
        queue[slot[rounds[entry]]] = entry
        slot[rounds[entry]] += 1

    school, room = np.full(students, -1, np.int32), capacity.copy()
    for heard in queue:
        if school[applicant[heard]] < 0 and room[applied_to[heard]] > 0:
            school[applicant[heard]] = applied_to[heard]
            room[applied_to[heard]] -= 1
    return school
