"""The CP-SAT model: a stable matching, or the fewest blocking pairs, among some allowed choices.

An applicant with one allowed choice is a constant, so the model is as large as what is undecided.
Every choice, allowed or not, has a clause: its applicant does at least as well, or one of its
hospitals turns it down, or it counts as blocking. A hospital turns down a seat by being full with
nobody at or after it, which takes a chain of implications and one sum for the whole hospital.
With ties, it may also hold others whom it ranks equal with that seat.
"""

import bisect
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np

import matchproof as mp
import matchproof_cpsat as cpsat
from matchproof.problems import Flags, Ints
from matchproof_couples.choices import (
    NONE,
    Choices,
    after_tie,
    better_than,
    loads,
    room_at,
    seats_of,
)
from matchproof_couples.stability import open_choices


class Found(NamedTuple):
    """Each applicant's choice or None, the engine's bound, and whether the search finished."""

    chosen: Ints | None = None
    bound: int | None = None
    finished: bool = False


class _OutOfTimeError(Exception):
    pass


def find_stable(
    choices: Choices, allowed: Flags, run: mp.Run, effort: float, near: Ints | None = None
) -> Found:
    """Search for a stable matching, for at most `effort` of CP-SAT's deterministic seconds.

    With `near`, spend what is left of that on moving as few as possible from that matching.
    """
    try:
        model = _Model(choices, allowed, run)
        for clause in model.clauses():
            model.cp.add_bool_or(clause)
    except _OutOfTimeError:
        return Found()
    if near is not None:
        model.hint(near)
        model.cp.minimize(model.moved_from(near))
    return model.search(run, goal="applicants moved", max_deterministic_time=effort)


def find_feasible(
    choices: Choices, allowed: Flags, near: Ints, run: mp.Run, effort: float
) -> Found:
    """Search for a matching that meets the minimums. With no limit on effort, any will do."""
    try:
        model = _Model(choices, allowed, run)
    except _OutOfTimeError:
        return Found()
    model.hint(near)
    costs = []
    for choice, taken in model.taken.items():
        present = int(near[choices.owner[choice]])
        if choice != present:
            # Each choice that a move passes over is likely to block.
            costs.append(max(1, choice - present) * taken)
    if effort < math.inf:
        model.cp.minimize(sum(costs))
    return model.search(run, goal="choices given up", max_deterministic_time=effort)


def find_fewest(
    choices: Choices, allowed: Flags, start: Ints, span: tuple[int, int], run: mp.Run, effort: float
) -> Found:
    """Search from the matching `start` for the fewest blocking pairs, known to lie in `span`."""
    try:
        model, blocks = _Model(choices, allowed, run), []
        for clause in model.clauses():
            blocks.append(model.cp.new_bool_var(""))
            model.cp.add_bool_or([*clause, blocks[-1]])
    except _OutOfTimeError:
        return Found()
    model.hint(start)
    total = model.cp.new_int_var(*span, "")
    model.cp.add(total == sum(blocks))
    if not choices.tied or effort == math.inf:
        model.cp.minimize(total)
        return model.search(run, goal="blocking pairs", max_deterministic_time=effort)

    # A needless move could overrule the draw, so the fewest moves come second.
    weight = len(model.reached) + 1
    model.cp.minimize(weight * total + model.moved_from(start))
    found = model.search(run, max_deterministic_time=effort)
    return found if found.bound is None else found._replace(bound=found.bound // weight)


@attrs.frozen
class _Hospital:
    """Its undecided seats in order, whether each is held, and whether it is full above each."""

    seats: list[int]
    held: list[Any]
    full_above: list[Any]  # With one more at the end, for being full.


class _Model:
    def __init__(self, choices: Choices, allowed: Flags, run: mp.Run) -> None:
        self.choices, self.run, self.cp = choices, run, cpsat.new_model()
        listed = np.flatnonzero(allowed).astype(np.int32)
        owners = choices.owner[listed]
        undecided = np.bincount(owners, minlength=len(choices.start) - 1) > 1
        self.worst = choices.start[:-1].copy()
        np.maximum.at(self.worst, owners, listed)

        self.fixed = seats_of(choices, self.worst[~undecided])
        self.room = room_at(choices, self.fixed)
        self.spare = choices.capacity - loads(choices, self.fixed)
        self.last_fixed = np.full(len(self.spare), NONE)
        fixed = np.flatnonzero(self.fixed)
        np.maximum.at(self.last_fixed, choices.hospital[fixed], fixed)
        if (self.spare < 0).any():
            self.cp.add_bool_or([])

        fits = np.append(self.spare[choices.hospital] > 0, True)
        listed = listed[undecided[owners] & fits[choices.one[listed]] & fits[choices.other[listed]]]
        self.taken: dict[int, Any] = {}
        self.reached: dict[int, tuple[list[int], list[Any]]] = {}
        for applicant in np.flatnonzero(undecided).tolist():
            begin, end = np.searchsorted(listed, choices.start[applicant : applicant + 2])
            self._add_applicant(applicant, listed[begin:end].tolist())
        self.lacking = choices.minimum - loads(choices, self.fixed)
        self.hospitals = self._add_hospitals()
        if not self.hospitals.keys() >= set(np.flatnonzero(self.lacking > 0).tolist()):
            self.cp.add_bool_or([])

    def clauses(self) -> Iterator[list[Any]]:
        """Yield, for each choice that could block, the literals of which any would prevent it."""
        choices = self.choices
        threats = np.flatnonzero(open_choices(choices, self.fixed)).astype(np.int32)
        for choice in better_than(choices, threats, self.worst).tolist():
            self._watch_clock()
            listed, reached = self.reached.get(int(choices.owner[choice]), ([], []))
            at = bisect.bisect_left(listed, choices.tie_end[choice] if choices.tied else choice + 1)
            yield [*reached[max(0, at - 1) : at], *self._refusals(choice)]

    def hint(self, chosen: Ints) -> None:
        """Have the search start from a matching."""
        for choice, taken in self.taken.items():
            self.cp.add_hint(taken, bool(chosen[self.choices.owner[choice]] == choice))

    def moved_from(self, chosen: Ints) -> Any:
        """Return the number of applicants who leave their choices in a matching."""
        return sum(1 - self.taken[choice] for choice in chosen.tolist() if choice in self.taken)

    def search(self, run: mp.Run, **parameters: Any) -> Found:
        # The engine's own clock may stop it a little early, and so pass for the end of its budget.
        parameters |= {"max_time_in_seconds": math.inf, "linearization_level": 0}
        ended = cpsat.search(self.cp, list(self.taken.values()), run, **parameters)
        if ended.values is None:
            return Found(finished=not ended.cut_short)
        taken = np.fromiter(itertools.compress(self.taken, ended.values), np.int32)
        chosen = self.worst.copy()
        chosen[self.choices.owner[taken]] = taken
        return Found(chosen, ended.bound, not ended.cut_short)

    def _add_applicant(self, applicant: int, listed: list[int]) -> None:
        """Give each choice a literal for having it, and one for doing at least as well."""
        self._watch_clock()
        taken = [self.cp.new_bool_var("") for _ in listed]
        self.cp.add_exactly_one(taken)
        reached = taken[:1]
        for literal in taken[1:]:
            reached.append(self.cp.new_bool_var(""))
            self.cp.add(reached[-1] == reached[-2] + literal)
        self.taken.update(zip(listed, taken, strict=True))
        self.reached[applicant] = listed, reached

    def _add_hospitals(self) -> dict[int, _Hospital]:
        choices, cp, users = self.choices, self.cp, defaultdict(list)
        for choice, taken in self.taken.items():
            for seat in {int(choices.one[choice]), int(choices.other[choice])} - {NONE}:
                users[seat].append(taken)
        hospitals = {}
        for number, seats in itertools.groupby(sorted(users), choices.hospital.item):
            self._watch_clock()
            hospital = hospitals[number] = _Hospital(list(seats), [], [cp.new_bool_var("")])
            for seat in hospital.seats:
                held = users[seat][0]
                if len(users[seat]) > 1:
                    held = cp.new_bool_var("")
                    cp.add_exactly_one([~held, *users[seat]])
                above, after = hospital.full_above[-1], cp.new_bool_var("")
                cp.add_bool_and([~held, after]).only_enforce_if(above)
                hospital.held.append(held)
                hospital.full_above.append(after)
            load, spare = sum(hospital.held), int(self.spare[number])
            cp.add(load <= spare)
            if self.lacking[number] > 0:
                cp.add(load >= int(self.lacking[number]))
            cp.add(load >= spare).only_enforce_if(hospital.full_above[-1])
        return hospitals

    def _refusals(self, choice: int) -> list[Any]:
        one, other = int(self.choices.one[choice]), int(self.choices.other[choice])
        if not self.choices.together[choice]:
            return [*self._no_room(one), *([] if other == NONE else self._no_room(other))]
        if (hospital := self.hospitals.get(self.choices.hospital.item(one))) is None:
            return []
        judged, partner = (other, one) if self.choices.both_chosen else (one, other)
        below = after_tie(self.choices, judged)
        room = int(self.room[judged]) + int(partner < below and self.fixed[partner])
        ahead = zip(hospital.seats, hospital.held, strict=True)
        rivals = [held for seat, held in ahead if seat < below and seat not in (one, other)]
        crowded = self.cp.new_bool_var("")
        self.cp.add(sum(rivals) >= room - 1).only_enforce_if(crowded)
        return [crowded, *self._no_room(other)]

    def _no_room(self, seat: int) -> list[Any]:
        number = self.choices.hospital.item(seat)
        below = after_tie(self.choices, seat)
        if number not in self.hospitals or self.fixed[seat] or below <= self.last_fixed[number]:
            return []
        hospital = self.hospitals[number]
        at = bisect.bisect_left(hospital.seats, seat)
        after = bisect.bisect_left(hospital.seats, below)
        if hospital.seats[at : at + 1] != [seat]:
            return [hospital.full_above[after]]
        if after == at + 1:
            return [hospital.full_above[at]]
        refused = self.cp.new_bool_var("")
        self.cp.add_bool_and([hospital.full_above[after], ~hospital.held[at]]).only_enforce_if(
            refused
        )
        return [refused]

    def _watch_clock(self) -> None:
        if self.run.seconds_left <= 0:
            raise _OutOfTimeError
