"""Choices that no stable matching can hold, found by rules that are applied until none applies.

A seat is *usable* while some possible choice takes it. It is *surely open* if it has room even
with every usable seat held. It is *claimed* if each stable matching holds it or leaves it no room.

1. An applicant does no worse than a choice that is surely open, or that choice would block.
2. A seat is claimed if all of its applicant's possible choices take it.
3. Take a choice at or above its applicant's best possible one, of which all is surely open but one
   seat. That seat is claimed. If the choice itself is impossible, the seat has no room.
4. A seat has no room if it comes after one that has none, or after as many claimed seats as the
   hospital has places. No possible choice takes such a seat.

If an applicant is left with no possible choice, not even to stay unplaced, no matching is stable.
Nor is any if a hospital is left with fewer usable seats than its minimum. The lists must be strict.
With singles alone this is deferred acceptance from both sides at once. The rules only ever narrow,
so their outcome does not depend on their order. The checker applies them with code of its own, in
`cases`, and a proof holds only while the two deduce the same.
"""

import copy
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_couples.choices import NONE, Choices, loads

_CLAIMED, _NO_ROOM = 1, 2


class Knowledge(NamedTuple):
    """What is known of every stable matching, perhaps within one case of a proof.

    Attributes:
        possible: The choices that are not excluded.
        users: For each seat, the number of possible choices that take it.
        room: For each seat, the least room that it can have, from 0 up to 2.
        status: For each seat, 0, claimed, or without room.
        applicants_due: Those whom the rules must look at again.
        hospitals_due: Likewise.
    """

    possible: Flags
    users: Ints
    room: Ints
    status: Ints
    applicants_due: Flags
    hospitals_due: Flags


def nothing_known(choices: Choices) -> Knowledge:
    """Start with every choice possible."""
    seats = len(choices.hospital)
    taken = np.append(choices.one, choices.other)
    return Knowledge(
        possible=np.ones(len(choices.owner), np.bool_),
        users=np.bincount(taken[taken != NONE], minlength=seats).astype(np.int32),
        room=np.zeros(seats, np.int32),
        status=np.zeros(seats, np.int32),
        applicants_due=np.ones(len(choices.start) - 1, np.bool_),
        hospitals_due=np.ones(len(choices.capacity), np.bool_),
    )


def split(choices: Choices, known: Knowledge, applicant: int, top: int) -> list[Knowledge]:
    """Return two copies: an applicant has none of their first `top` choices, and has one."""
    outside, within = cases = [copy.deepcopy(known), copy.deepcopy(known)]
    for choice in range(choices.start[applicant], choices.start[applicant + 1]):
        _exclude.interpreted(choices, outside if choices.rank[choice] < top else within, choice)
    outside.applicants_due[applicant] = within.applicants_due[applicant] = True
    return cases


def contradicted(
    choices: Choices, known: Knowledge, stop: Callable[[], bool] = lambda: False
) -> bool:
    """Apply the rules to `known`, and say whether they leave no possible matching."""
    while (known.applicants_due.any() or known.hospitals_due.any()) and not stop():
        hospitals = np.flatnonzero(known.hospitals_due).astype(np.int32)
        known.hospitals_due[:] = False
        _look_at_hospitals(choices, known, hospitals)
        applicants = np.flatnonzero(known.applicants_due).astype(np.int32)
        known.applicants_due[:] = False
        if not _look_at_applicants(choices, known, applicants):
            return True
    usable = loads(choices, np.append(known.users > 0, False))
    return bool((usable < choices.minimum).any())


@mp.kernel
def _look_at_hospitals(choices: Choices, known: Knowledge, hospitals: Ints) -> None:
    users, status, least_room = known.users, known.status, known.room
    for hospital in hospitals:
        least = most = int(choices.capacity[hospital])
        for seat in range(choices.seat_start[hospital], choices.seat_start[hospital + 1]):
            if status[seat] == _NO_ROOM:
                most = 0
            elif most <= 0:
                status[seat] = _NO_ROOM
            if min(least, 2) > least_room[seat] or (most <= 0 and users[seat] > 0):
                least_room[seat] = max(0, min(least, 2))
                known.applicants_due[choices.applicant[seat]] = True
            least -= int(users[seat] > 0)
            most -= int(status[seat] == _CLAIMED)


@mp.kernel
def _look_at_applicants(choices: Choices, known: Knowledge, applicants: Ints) -> bool:
    possible, status = known.possible, known.status
    for applicant in applicants:
        best, left, assured = NONE, 0, False
        for choice in range(choices.start[applicant], choices.start[applicant + 1]):
            one, other = choices.one[choice], choices.other[choice]
            shut = one != NONE and status[one] == _NO_ROOM
            if possible[choice] and (
                assured or shut or (other != NONE and status[other] == _NO_ROOM)
            ):
                _exclude(choices, known, choice)
            if possible[choice]:
                best = choice if best == NONE else best
                left += 1
            assured = assured or _surely_open(choices, known, choice)
        if left == 0:
            return False
        _claim(choices, known, applicant, best, left)
    return True


@mp.kernel
def _surely_open(choices: Choices, known: Knowledge, choice: int) -> bool:
    one, other, room = choices.one[choice], choices.other[choice], known.room
    if not choices.together[choice]:
        return bool((one == NONE or room[one] > 0) and (other == NONE or room[other] > 0))
    if choices.both_chosen:
        return bool(room[other] + int(known.users[one] > 0) >= 2)
    return bool(room[one] >= 2 and room[other] > 0)


@mp.kernel
def _claim(choices: Choices, known: Knowledge, applicant: int, best: int, left: int) -> None:
    for choice in range(choices.start[applicant], best + 1):
        one, other = choices.one[choice], choices.other[choice]
        for seat, rest in ((one, other), (other, one)):
            if seat == NONE:
                continue
            learnt = _CLAIMED if known.users[seat] == left else 0
            if not choices.together[choice] and (rest == NONE or known.room[rest] > 0):
                learnt = _CLAIMED if choice == best else _NO_ROOM
            if learnt > known.status[seat]:
                known.status[seat] = learnt
                known.hospitals_due[choices.hospital[seat]] = True


@mp.kernel
def _exclude(choices: Choices, known: Knowledge, choice: int) -> None:
    if known.possible[choice]:
        known.possible[choice] = False
        for seat in (choices.one[choice], choices.other[choice]):
            if seat != NONE:
                known.users[seat] -= 1
                if known.users[seat] == 0:
                    known.hospitals_due[choices.hospital[seat]] = True
