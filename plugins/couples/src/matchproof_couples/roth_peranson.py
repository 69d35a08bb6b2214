"""Instability chaining, after Roth and Peranson.

The singles are matched by deferred acceptance. The couples then enter one at a time. An applicant
takes their best open choice, which may displace others; a displaced partner withdraws the other
from their post. Once no applicant is waiting, each hospital that lost someone offers the place
down its list, which draws people away from other hospitals. When neither applicants nor hospitals
are waiting, the matching is stable for all who have entered.

Two rules make it end. A vacated place is kept for the hospital's offers, and not
given to whoever asks first, so that singles alone can never cycle. And a loop does not end the run:
a choice that a couple takes four times in one chain is set aside, and the chain goes on. Only such
choices can block at the end. Their couples enter again, until that fails thrice to lower the count.

A couple that takes or leaves two hospitals deals with them in the order of their tickets.

Between two moves of couples, singles move O(m) times, and one chain has O(c) moves of couples, for
c choices of couples.
"""

from typing import NamedTuple

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof.wording import count
from matchproof_couples.choices import NONE, Choices, loads, seats_of
from matchproof_couples.model import CouplesMarket
from matchproof_couples.stability import blocking
from matchproof_gale_shapley import propose

_LOOP = 4
_PATIENCE = 3
_STEPS_BETWEEN_CLOCKS = 20_000
_APPLICANTS, _HOSPITALS, _ENTERED, _CHAIN = range(4)


class Outcome(NamedTuple):
    """Each applicant's choice, the choices that block, and whether time ran out first."""

    chosen: Ints
    blocking: Ints
    cut_short: bool = False


class _State(NamedTuple):
    chosen: Ints  # By applicant.
    entered: Flags
    held: Flags  # By seat.
    free: Ints  # By hospital.
    cutoff: Ints  # The first seat that has had no offer since the hospital was last full.
    is_waiting: Flags
    times: Ints  # By choice: how often it was taken in the last chain that took it,
    chain: Ints  # and which chain that was.
    lost_choices: Ints  # A stack, with one for each waiting applicant.
    hospitals: Ints  # A stack.
    counters: Ints  # The heights of the two stacks, the couples entered, and the chains begun.


def chain_instabilities(market: CouplesMarket, attempts: int, run: mp.Run) -> Outcome:
    """Try random orders of the couples until one gives a stable matching, and return the best."""
    choices = _by_ticket(market, run)
    singles_alone = _singles_alone(market)
    by_name = market.applicant_of[market.residents.alphabetical]
    by_name = by_name[by_name >= choices.singles]
    couples = by_name[np.sort(np.unique(by_name, return_index=True)[1])]
    shared = np.flatnonzero(choices.together).astype(np.int32)
    shared = shared[np.argsort(choices.one[shared])]
    sharing = np.searchsorted(choices.one[shared], choices.seat_start).astype(np.int32), shared

    def enter(state: _State, entrants: Ints) -> Outcome:
        order = entrants[run.rng.permutation(len(entrants))] if len(entrants) > 1 else entrants
        state.counters[_ENTERED], ended = 0, False
        while not ended and run.seconds_left > 0:
            ended = _advance(choices, state, order, *sharing)
        return Outcome(state.chosen.copy(), blocking(choices, state.chosen), not ended)

    best = None
    for attempt in range(1, attempts + 1):
        state = _state(choices, singles_alone)
        found = latest = enter(state, couples)
        in_vain = 0
        while len(found.blocking) and in_vain < _PATIENCE and not latest.cut_short:
            latest = enter(state, couples[np.isin(couples, choices.owner[latest.blocking])])
            in_vain += 1
            if len(latest.blocking) < len(found.blocking):
                found, in_vain = latest, 0
        best = found if best is None or len(found.blocking) < len(best.blocking) else best
        if not len(best.blocking) or latest.cut_short:
            break
        run.progress(f"order {attempt:,}: {count(len(best.blocking), 'blocking pair')} at best")
    assert best is not None
    return best._replace(cut_short=latest.cut_short and len(best.blocking) > 0)


def _by_ticket(market: CouplesMarket, run: mp.Run) -> Choices:
    """Return the choices, with the seat whose hospital has the lower ticket as `one`."""
    choices = market.choices
    apart = np.flatnonzero((choices.other != NONE) & ~choices.together)
    if not len(apart):
        return choices
    turn = np.argsort(run.by_ticket(market.hospitals, "hospitals"))[choices.hospital]
    swapped = apart[turn[choices.one[apart]] > turn[choices.other[apart]]]
    one, other = choices.one.copy(), choices.other.copy()
    one[swapped], other[swapped] = other[swapped], one[swapped]
    return choices._replace(one=one, other=other)


def _singles_alone(market: CouplesMarket) -> Ints:
    left, choices = market.two_sided.left, market.choices
    applying = (np.arange(len(left)) < choices.singles).astype(np.int32)
    proposed = propose(attrs.evolve(left, capacity=applying), market.two_sided.right)
    pairs = Pairs(market.two_sided, *proposed)
    chosen = choices.start[1:] - np.int32(1)
    chosen[pairs.first] = pairs.entries + pairs.first  # Each earlier list has one more choice.
    return chosen


def _state(choices: Choices, chosen: Ints) -> _State:
    held = seats_of(choices, chosen)
    free, seats = choices.capacity - loads(choices, held), np.flatnonzero(held).astype(np.int32)
    cutoff = np.where(free > 0, choices.seat_start[1:], choices.seat_start[:-1])
    np.maximum.at(cutoff, choices.hospital[seats], seats + np.int32(1))
    return _State(
        chosen=chosen.copy(),
        entered=np.arange(len(chosen)) < choices.singles,
        held=held,
        free=free,
        cutoff=cutoff,
        is_waiting=np.zeros(len(free), np.bool_),
        times=np.zeros(len(choices.owner), np.int32),
        chain=np.zeros(len(choices.owner), np.int32),
        lost_choices=np.zeros(len(chosen), np.int32),
        hospitals=np.zeros(len(free), np.int32),
        counters=np.zeros(4, np.int32),
    )


@mp.kernel
def _advance(
    choices: Choices, state: _State, order: Ints, shared_start: Ints, shared: Ints
) -> bool:
    """Take some steps, and say whether all is done. `shared` has the choices of one hospital."""
    counters, chosen = state.counters, state.chosen
    for _ in range(_STEPS_BETWEEN_CLOCKS):
        if counters[_APPLICANTS] > 0:
            counters[_APPLICANTS] -= 1
            _apply(choices, state, state.lost_choices[counters[_APPLICANTS]])
        elif counters[_HOSPITALS] > 0:
            hospital = state.hospitals[counters[_HOSPITALS] - 1]
            seat, called = state.cutoff[hospital], NONE
            if state.free[hospital] > 0 and seat < choices.seat_start[hospital + 1]:
                state.cutoff[hospital] += 1
                called = choices.applicant[seat]
            else:
                for choice in shared[shared_start[hospital] : shared_start[hospital + 1]]:
                    couple = choices.owner[choice]
                    wanted = state.entered[couple] and choice < chosen[couple]
                    if wanted and _is_open(choices, state, choice):
                        called = couple
                        break
            if called == NONE:
                counters[_HOSPITALS] -= 1
                state.is_waiting[hospital] = False
            elif state.entered[called]:
                _apply(choices, state, choices.start[called])
        elif counters[_ENTERED] < len(order):
            couple = order[counters[_ENTERED]]
            counters[_ENTERED] += 1
            counters[_CHAIN] += 1
            state.entered[couple] = True
            state.times[choices.start[couple] : choices.start[couple + 1]] = 0
            _apply(choices, state, choices.start[couple])
        else:
            return True
    return False


@mp.kernel
def _apply(choices: Choices, state: _State, first: int) -> None:
    """Move an applicant to their best open choice from `first` on, if it betters what they have."""
    applicant = choices.owner[first]
    for choice in range(first, state.chosen[applicant]):
        if not _is_open(choices, state, choice):
            continue
        _withdraw(choices, state, applicant)
        state.chosen[applicant] = choice
        if applicant >= choices.singles:
            again = state.chain[choice] == state.counters[_CHAIN]
            state.times[choice] = state.times[choice] + 1 if again else 1
            state.chain[choice] = state.counters[_CHAIN]
        for seat in (choices.one[choice], choices.other[choice]):
            if seat != NONE:
                state.held[seat] = True
                state.free[choices.hospital[seat]] -= 1
        for seat in (choices.one[choice], choices.other[choice]):
            if seat != NONE:
                _make_room(choices, state, choices.hospital[seat], applicant)
        return


@mp.kernel
def _is_open(choices: Choices, state: _State, choice: int) -> bool:
    one, other = choices.one[choice], choices.other[choice]
    if one >= state.cutoff[choices.hospital[one]]:
        return False
    if other != NONE and other >= state.cutoff[choices.hospital[other]]:
        return False
    if state.times[choice] >= _LOOP:
        return False
    if not choices.together[choice]:
        return True
    hospital = choices.hospital[one]
    room = state.free[hospital] + int(choices.both_chosen and state.held[one])
    seat = state.cutoff[hospital]
    while room < 2 and seat > (other if choices.both_chosen else one):
        seat -= 1
        room += int(state.held[seat])
    return bool(room >= 2)


@mp.kernel
def _withdraw(choices: Choices, state: _State, applicant: int) -> None:
    choice = state.chosen[applicant]
    state.chosen[applicant] = choices.start[applicant + 1] - 1
    for seat in (choices.one[choice], choices.other[choice]):
        if seat != NONE:
            hospital = choices.hospital[seat]
            state.held[seat] = False
            state.free[hospital] += 1
            if state.free[hospital] > 0 and not state.is_waiting[hospital]:
                state.is_waiting[hospital] = True
                state.hospitals[state.counters[_HOSPITALS]] = hospital
                state.counters[_HOSPITALS] += 1


@mp.kernel
def _make_room(choices: Choices, state: _State, hospital: int, newcomer: int) -> None:
    """Displace the worst others from a hospital that is over full, and draw in its cutoff."""
    seat = state.cutoff[hospital]
    while state.free[hospital] < 0:
        seat -= 1
        if state.held[seat] and choices.applicant[seat] != newcomer:
            state.lost_choices[state.counters[_APPLICANTS]] = state.chosen[choices.applicant[seat]]
            state.counters[_APPLICANTS] += 1
            _withdraw(choices, state, choices.applicant[seat])
    while state.free[hospital] == 0 and not state.held[state.cutoff[hospital] - 1]:
        state.cutoff[hospital] -= 1
