"""Hold each trade and each closing of a witness to the rules in `model`. Time O(m)."""

import itertools

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side
from matchproof_vnm_sets import model


def undo(market: mp.TwoSided, pairs: Pairs, steps: model.Steps) -> Pairs:
    """Return the matching from which the left-hand agents' trades would lead to this one."""
    school = np.full(len(market.left), -1, np.int32)
    school[pairs.first] = pairs.second
    _hand_back(*_numbered(market.left, steps), school)
    return Pairs(market, np.flatnonzero(school >= 0), school[school >= 0])


def replay(
    market: mp.TwoSided, role: model.Role, stable: Pairs, steps: model.Steps, refuses: Flags
) -> tuple[Pairs, Ints] | mp.Verdict:
    """Return where the steps lead and the students' entries made, or why they break the rules."""
    origin = mp.verify(market, stable, f"{role}-optimal").certificate[0]
    if origin.verdict != "verified":
        reason = f"The trades do not start from the {role}-optimal stable matching. {origin.reason}"
        return mp.refuted(reason, origin.counterexample)
    students, schools = market.sides[role], market.sides["right" if role == "left" else "left"]
    seat = _seats(students, stable.held(role))
    closing = schools.names.numbers(steps["closing"])
    if not np.array_equal(np.sort(closing), np.arange(len(schools))):
        raise mp.InputError("closing must name each agent of the other side once.")
    begins, movers = _numbered(students, steps)
    formed, wrong, closings = _follow(
        (begins, movers, closing),
        (schools.lists.start, schools.lists.choice, schools.mirror),
        (students.lists.start, students.lists.choice, seat),
        refuses,
    )
    if wrong >= 0:
        name = students.names[movers[wrong]]
        return mp.refuted(
            f"{name} takes a place in a trade without the first claim to it.", [[name]]
        )
    if closings < len(closing):
        name = steps["closing"][closings]
        return mp.refuted(
            f"The trades stop too soon: {name} is still wanted by someone who might move.", [[name]]
        )
    held = seat[seat < students.lists.start[1:]]
    entries, lists = held if role == "left" else students.mirror[held], market.left.lists
    return Pairs(market, lists.owner[entries], lists.choice[entries]), formed


def _seats(students: Side, held: Ints) -> Ints:
    """Return the entry before which each student wants every school: its own, or the list's end."""
    seat = np.array(students.lists.start[1:])
    seat[students.lists.owner[held]] = held
    return seat


def _numbered(students: Side, steps: model.Steps) -> tuple[Ints, Ints]:
    """Return where each trade begins, and the students who move."""
    lengths = list(map(len, steps["trades"]))
    if min(lengths, default=2) < 2:
        raise mp.InputError("a trade needs two names or more.")
    movers = students.names.numbers(itertools.chain.from_iterable(steps["trades"]))
    return np.cumsum([0, *lengths], dtype=np.int32), movers


@mp.kernel(above=20_000)
def _hand_back(begins: Ints, movers: Ints, school: Ints) -> None:
    for trade in range(len(begins) - 2, -1, -1):
        handed = school[movers[begins[trade + 1] - 1]]
        for student in movers[begins[trade] : begins[trade + 1]]:
            school[student], handed = handed, school[student]


@mp.kernel
def _school_of(student: int, students: tuple[Ints, Ints, Ints]) -> int:
    start, choice, seat = students
    return choice[seat[student]] if seat[student] < start[student + 1] else -1


@mp.kernel
def _claimant(
    school: int,
    schools: tuple[Ints, Ints, Ints],
    students: tuple[Ints, Ints, Ints],
    state: tuple[Ints, Flags, Flags],
) -> int:
    """Return the entry of a school's claimant, or -1 if there is none or it is settled."""
    (start, choice, mirror), (passed, closed, refuses) = schools, state
    for entry in range(passed[school], start[school + 1]):
        passed[school], student = entry, choice[entry]
        if mirror[entry] < students[2][student]:
            own = _school_of(student, students)
            if own >= 0 and not closed[own]:
                return entry
            if refuses[student]:
                break
    return -1


@mp.kernel
def _follow(
    steps: tuple[Ints, Ints, Ints],
    schools: tuple[Ints, Ints, Ints],
    students: tuple[Ints, Ints, Ints],
    refuses: Flags,
) -> tuple[Ints, int, int]:
    """Return the entries made, the first move against the rules or -1, and how many closed."""
    (begins, movers, closing), (start, choice, mirror), seat = steps, schools, students[2]
    closed, formed = np.zeros(len(closing), np.bool_), np.zeros(len(movers), np.int32)
    state, traded_in = (start[:-1].copy(), closed, refuses), np.full(len(seat), -1, np.int32)
    closings = 0
    for trade in range(len(begins)):
        while (
            closings < len(closing) and _claimant(closing[closings], schools, students, state) < 0
        ):
            closed[closing[closings]] = True
            closings += 1
        if trade == len(begins) - 1:
            break
        begin, end = begins[trade], begins[trade + 1]
        for move in range(begin, end):
            school = _school_of(movers[move + 1 if move + 1 < end else begin], students)
            entry = -1 if school < 0 else _claimant(school, schools, students, state)
            if entry < 0 or choice[entry] != movers[move] or traded_in[movers[move]] == trade:
                return formed, move, closings
            formed[move], traded_in[movers[move]] = mirror[entry], trade
        for move in range(begin, end):
            seat[movers[move]] = formed[move]
    return formed, -1, closings
