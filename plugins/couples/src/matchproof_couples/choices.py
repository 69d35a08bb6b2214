"""The arrays on which the solvers work. The checkers have their own, in `wishes`.

An *applicant* is a single or a couple. A *seat* is an entry of a hospital's list: one resident at
one hospital. Seats are numbered hospital by hospital, best first. A *choice* is an entry of an
applicant's list, and takes up to two seats. Each list ends with a choice that takes none, so a
matching is one choice for each applicant.
"""

from typing import NamedTuple

import numpy as np

from matchproof.problems import Flags, Ints

NONE = -1


class Choices(NamedTuple):
    """The acceptable choices. Singles are numbered before couples.

    Attributes:
        start: Where each applicant's choices begin, and where the last one's end.
        owner: Each choice's applicant.
        rank: Each choice's place in the list as it was given, from 0.
        one: Each choice's seat, the lower if it has two, or NONE.
        other: Its higher seat, or NONE.
        together: Whether both seats are at one hospital, which then likes `one` no less.
        seat_start: Where each hospital's seats begin, and where the last one's end.
        hospital: Each seat's hospital.
        applicant: Each seat's applicant.
        capacity: Each hospital's places, or two more than its seats if that is fewer.
        minimum: The fewest that each hospital must have.
        tie_start: If there are ties, the first choice that is ranked equal with each. Else empty.
        tie_end: Likewise, the first choice that is ranked below each.
        seat_tie_end: Likewise, the first seat that is ranked below each.
        tied: Whether there are ties.
        singles: The number of singles.
        both_chosen: Whether stability is `both-chosen`.
    """

    start: Ints
    owner: Ints
    rank: Ints
    one: Ints
    other: Ints
    together: Flags
    seat_start: Ints
    hospital: Ints
    applicant: Ints
    capacity: Ints
    minimum: Ints
    tie_start: Ints
    tie_end: Ints
    seat_tie_end: Ints
    tied: bool
    singles: int
    both_chosen: bool


def seats_of(choices: Choices, taken: Ints | Flags) -> Flags:
    """Flag the seats that some choices take. A spare last flag, for NONE, is false."""
    held = np.zeros(len(choices.hospital) + 1, np.bool_)
    held[choices.one[taken]] = held[choices.other[taken]] = True
    held[NONE] = False
    return held


def loads(choices: Choices, held: Flags) -> Ints:
    """Count the held seats of each hospital."""
    counts = np.bincount(choices.hospital[held[:-1]], minlength=len(choices.capacity))
    return counts.astype(np.int32)


def room_at(choices: Choices, held: Flags) -> Ints:
    """For each seat, count the places that no other seat as good holds. NONE has room."""
    before = np.cumsum(held, dtype=np.int32) - held
    room: Ints = np.ones(len(held), np.int32)
    room[:-1] = (choices.capacity + before[choices.seat_start[:-1]])[choices.hospital] - before[:-1]
    if choices.tied:
        room[:-1] -= before[choices.seat_tie_end] - before[1:]
    return room


def after_tie(choices: Choices, seat: int) -> int:
    """Return the first seat that is ranked below a seat."""
    return int(choices.seat_tie_end[seat]) if choices.tied else seat + 1


def better_than(choices: Choices, listed: Ints, chosen: Ints) -> Ints:
    """Return those of some choices that their applicants prefer to the ones chosen."""
    present = choices.tie_start[chosen] if choices.tied else chosen
    better: Ints = listed[listed < present[choices.owner[listed]]]
    return better
