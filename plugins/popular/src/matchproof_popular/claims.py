"""The checkers. `popular` goes by the definition; the other two by `eligibility`."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof.wording import count, listing
from matchproof_popular.eligibility import eligible, first_choices
from matchproof_popular.moves import Moves, gaining_cycle, moves_from, stated_ranks
from matchproof_popular.objectives import Amounts, Objective

_MERITS = {
    "largest": "places more applicants",
    "fair": "is fairer, with more placed or fewer at the worst ranks",
    "rank-maximal": "has more applicants at the best ranks",
    "min-cost": "has a lower sum of ranks",
}


class Goal(TypedDict):
    """The sense in which a popular matching is the best."""

    objective: Objective


class HallViolator(TypedDict):
    """Applicants who outnumber the places that a popular matching could give them.

    `tied_first` is a maximum matching of first choices, less the applicants who have just one.
    """

    applicants: list[str]
    tied_first: dict[str, str]


class _Aim(NamedTuple):
    """What a better matching would do, and the worth of each of some entries, or of -1."""

    merit: str
    worth: Callable[[Ints], Amounts]


def check_popular(market: mp.OneSided, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that no cycle of moves pleases more applicants than it displeases."""
    if (market.left.capacity > 1).any():
        return mp.unproven("A vote is not defined for applicants who take several places.")
    if undefined := _undefined(market):
        return undefined
    usable = market.left.capacity[market.left.lists.owner] > 0
    moves = moves_from(pairs, market, usable, market.left.minimum == 0, market.right.minimum)
    rank = stated_ranks(market)
    votes = np.sign(rank[moves.old_entry] - rank[moves.new_entry]).astype(np.int64)
    cycle, _ = gaining_cycle(moves, votes)
    if not len(cycle):
        return mp.verified()
    tally = f"{(votes[cycle] > 0).sum():,} to {(votes[cycle] < 0).sum():,}"
    return _beaten(market, pairs, moves, cycle, f"Another matching wins the vote by {tally}")


def check_optimal_popular(market: mp.OneSided, pairs: Pairs, witness: Goal) -> mp.Verdict:
    """Check that it is popular, and that no cycle of moves that keep it so improves it."""
    if (popular := check_popular(market, pairs, None)).verdict != "verified":
        return popular
    for applied in market.rules.applied:
        if applied.evens is not None:
            return mp.unproven(f"This check does not cover the aim of {applied.stated.title}.")
    may = eligible(market, pairs.entries[first_choices(market)[pairs.entries]])
    moves = moves_from(
        pairs, market, may.entries, may.may_go_without, market.right.capacity * ~may.spare
    )
    aims = list(_aims(market, witness["objective"], moves))
    for aim in aims:
        gain = aim.worth(moves.new_entry) - aim.worth(moves.old_entry)
        cycle, height = gaining_cycle(moves, gain)
        if len(cycle):
            return _beaten(market, pairs, moves, cycle, f"Another popular matching {aim.merit}")
        moves = moves.keeping(height[moves.tail] + gain == height[moves.head])
    merits = list(dict.fromkeys(aim.merit for aim in aims))
    if not merits:
        return mp.verified("Neither the objective nor any rule prefers one to another.")
    ties = "".join(f" Of those as good, none {merit}." for merit in merits[1:])
    return mp.verified(f"None of them {merits[0]}.{ties}")


def cost_details(market: mp.OneSided, pairs: Pairs, witness: Goal) -> dict[str, int]:
    """Add up the ranks, from 1. With rules worked in, someone with no pair may have a fixed one."""
    if market.rules.worked_in:
        return {}
    unplaced = (len(market.left) - len(pairs)) * (market.left.unlisted_rank + 1)
    return {"cost": int(market.left.stated_rank[pairs.entries].sum()) + len(pairs) + unplaced}


def check_no_popular_matching(
    market: mp.OneSided, matching: None, witness: HallViolator
) -> mp.Verdict:
    """Check that the applicants must all be placed, and cannot be."""
    if undefined := _undefined(market):
        return undefined
    lists, names = market.left.lists, market.left.names
    counted = Pairs.of(market, witness["tied_first"]).entries
    if (counted < 0).any() or not first_choices(market)[counted].all():
        return mp.refuted("tied_first counts someone at a place that is not their first choice.")
    may = eligible(market, counted)
    named = np.zeros(len(names), np.bool_)
    named[names.numbers(witness["applicants"])] = True
    if len(excused := np.flatnonzero(named & may.may_go_without)):
        return mp.refuted(f"A popular matching need not place {names[excused[0]]}.")
    places = np.unique(lists.choice[may.entries & named[lists.owner]])
    room, needed = int(market.right.capacity[places].sum()), int(named.sum())
    if room >= needed:
        return mp.refuted(
            f"The witness shows no shortage: {count(room, 'place')} for "
            f"{count(needed, 'applicant')}."
        )
    return mp.verified(
        f"A popular matching would have to put {count(needed, 'applicant')} "
        f"({listing(names.at(np.flatnonzero(named)))}) in {count(room, 'place')} "
        f"(at {listing(market.right.names.at(places))}): each needs a first choice, or else "
        "their best choice that is not filled by those who put it first."
    )


def _undefined(market: mp.OneSided) -> mp.Verdict | None:
    """Give `unproven` where an aim also changes which matchings there are to vote on."""
    for applied in market.rules.applied:
        rule = applied.stated
        if applied.limits is not None:
            return mp.unproven(f"This check does not cover the limits of {rule.title}.")
        if rule.kind.adds is not None:
            return mp.unproven(f"A vote is not defined on the unlisted places of {rule.title}.")
    return None


def _aims(market: mp.OneSided, objective: Objective, moves: Moves) -> Iterator[_Aim]:
    """Yield each total that is raised in turn: the size, rules, ranks, and rules after choices."""
    nothing = market.left.unlisted_rank
    rank = stated_ranks(market)
    merit = _MERITS.get(objective, "")

    def counting(merit: str, at: int, each: int) -> _Aim:
        return _Aim(merit, lambda entries: each * (rank[entries] == at).astype(np.int64))

    ahead = list(_totals(market, after_choices=False))
    if objective in ("largest", "fair"):
        # Fairness begins with the size, which is named apart only if a rule comes between.
        yield counting(_MERITS["largest"] if ahead else merit, nothing, -1)
    yield from ahead
    in_use = np.bincount(rank[np.append(moves.old_entry, moves.new_entry)])
    # With no rank in use, one aim is still needed for the verdict to name.
    listed = np.flatnonzero(in_use[:nothing]).tolist() or [0]
    if objective == "min-cost":
        yield _Aim(merit, lambda entries: -rank[entries].astype(np.int64))
    elif objective == "fair":
        yield from (counting(merit, worst, -1) for worst in reversed(listed))
    elif objective == "rank-maximal":
        yield from (counting(merit, best, 1) for best in listed)
    yield from _totals(market, after_choices=True)


def _totals(market: mp.OneSided, *, after_choices: bool) -> Iterator[_Aim]:
    for rule in market.rules.aims(after_choices=after_choices):
        assert rule.costs is not None
        worth = -np.append(rule.costs, 0)
        yield _Aim(f"has a better total for {rule.stated.title}", worth.__getitem__)


def _beaten(market: mp.OneSided, pairs: Pairs, moves: Moves, cycle: Any, how: str) -> mp.Verdict:
    """Refute, showing the whole of the matching that the cycle leads to, its changes first."""
    cycle = cycle[moves.applicant[cycle] >= 0]
    changes = {
        market.left.names[applicant]: market.right.names[to] if to < len(market.right) else None
        for applicant, to in zip(moves.applicant[cycle], moves.head[cycle], strict=True)
    }
    told = [f"{name} gets {place or 'nothing'}" for name, place in changes.items()]
    rival = [(name, place) for name, place in changes.items() if place is not None]
    rival += [(name, place) for name, place in pairs.groups() if name not in changes]
    return mp.refuted(f"{how}: {listing(told)}.", rival)
