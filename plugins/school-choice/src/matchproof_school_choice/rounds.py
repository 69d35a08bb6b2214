"""The checker of `immediate-acceptance`, which plays no round.

Order a school's applicants by the round in which they would apply, and then by priority. A matching
is the mechanism's outcome exactly when each school that a student would rather have is full of
students who come earlier in that order. By induction on the rounds, only one matching is like that.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, Side, sides_as_drawn
from matchproof_school_choice import draws, model


class Applications:
    """Every application that a matching implies, after the lottery.

    Attributes:
        students: The left side, with strict lists.
        schools: The right side, likewise.
        school: Each student's school, or -1.
        round: For each entry of the students' lists, its round, from 0.
        admitted: The entries that are matched.
        refused: The entries that come before those.
    """

    def __init__(self, market: mp.TwoSided, pairs: Pairs, witness: model.Drawn | None) -> None:
        self.students, self.schools = sides_as_drawn(*market.ends, *draws.replayed(witness))
        lists, self.school = self.students.lists, model.schools_of(pairs)
        self.round = _rounds(market.left)
        self.admitted = np.flatnonzero(lists.choice == self.school[lists.owner])
        self.refused = model.preferred(lists, self.school)


def check(market: mp.TwoSided, pairs: Pairs, witness: model.Drawn | None) -> mp.Verdict:
    """Check that nobody was refused in favour of an empty place, or of a later applicant."""
    if "ties" in market.traits and "lottery" not in (witness or {}):
        return mp.unproven(draws.NO_LOTTERY)
    made = Applications(market, pairs, witness)
    lists, entries = made.students.lists, len(made.round)
    turn = made.round.astype(np.int64) * entries + made.students.mirror
    last = np.full(len(market.right), -1, np.int64)
    np.maximum.at(last, lists.choice[made.admitted], turn[made.admitted])
    free = pairs.loads("right") < market.right.capacity
    wanted = lists.choice[made.refused]
    for entry in made.refused[free[wanted] | (turn[made.refused] < last[wanted])][:1]:
        school = lists.choice[entry]
        name, place = market.left.names[lists.owner[entry]], market.right.names[school]
        last_round = last[school] // entries
        if free[school]:
            fault = "which has a free place"
        elif last_round > made.round[entry]:
            fault = f"which admits someone in round {last_round + 1}"
        else:
            fault = "which admits someone of lower priority in that round"
        refusal = f"In round {made.round[entry] + 1}, {name} is refused by {place}"
        return mp.refuted(f"{refusal}, {fault}.", [[name, place]])
    return mp.verified()


def _rounds(students: Side) -> Ints:
    """Count what comes before each entry: stated choices of better rank, and its own tie's."""
    lists, stated = students.lists, students.stated
    before = np.arange(len(lists.choice), dtype=np.int32) - lists.start[lists.owner]
    if len(lists.choice) == len(stated.choice):
        return before
    # A tier's key rises along the entries, so a search counts the entries that lie before it.
    stated_tier = stated.start[stated.owner] + stated.rank
    tier = stated.start[lists.owner] + students.stated_rank
    better_stated = np.searchsorted(stated_tier, tier) - stated.start[lists.owner]
    better_returned = np.searchsorted(tier, tier) - lists.start[lists.owner]
    rounds: Ints = (before + better_stated - better_returned).astype(np.int32)
    return rounds
