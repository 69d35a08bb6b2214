"""Which choices block a matching, for the solvers. The checkers use `blocks`.

A choice blocks if its applicant prefers it to what they have, and it is *open*. The *room* at a
seat is the number of the hospital's places not held by others whom it likes as well or better. A
choice is open if there is room at each of its seats. One with both at one hospital needs more:

- `mcdermid-manlove`: room for two at the seat of the partner whom the hospital prefers;
- `both-chosen`: room for two at the other's seat, counting any place that the first one holds.

The first is McDermid and Manlove's list of cases, folded into one count. `oracle` has the cases.
"""

import numpy as np

from matchproof.problems import Flags, Ints
from matchproof_couples.choices import Choices, better_than, room_at, seats_of


def open_choices(choices: Choices, held: Flags) -> Flags:
    """Flag the choices that the hospitals would grant, given the seats that are held."""
    room = room_at(choices, held)
    granted: Flags = (room > 0)[choices.one] & (room > 0)[choices.other]
    shared = np.flatnonzero(choices.together)
    better, worse = choices.one[shared], choices.other[shared]
    if choices.both_chosen:
        places = room[worse] + held[better]
    else:
        places = room[better]
        if choices.tied:  # A partner who is ranked equal is no rival.
            places += held[worse] & (worse < choices.seat_tie_end[better])
    granted[shared] &= places >= 2
    return granted


def blocking(choices: Choices, chosen: Ints) -> Ints:
    """Return the choices that block a feasible matching. Each is one blocking pair."""
    granted = np.flatnonzero(open_choices(choices, seats_of(choices, chosen))).astype(np.int32)
    return better_than(choices, granted, chosen)
