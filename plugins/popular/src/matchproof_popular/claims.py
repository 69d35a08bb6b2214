"""The checkers. `popular` goes by the definition; the other two by `eligibility`."""

from collections.abc import Iterator
from typing import Any, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs
from matchproof.wording import count, listing
from matchproof_popular.eligibility import eligible, first_choices
from matchproof_popular.moves import Moves, gaining_cycle, moves_from, rank_of_nothing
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


def check_popular(market: mp.OneSided, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that no cycle of moves pleases more applicants than it displeases."""
    if (market.left.capacity > 1).any():
        return mp.unproven("A vote is not defined for applicants who take several places.")
    usable = market.left.capacity[market.left.lists.owner] > 0
    moves = moves_from(pairs, market, usable, market.left.minimum == 0, market.right.minimum)
    votes = np.sign(moves.old_rank - moves.new_rank).astype(np.int64)
    cycle, _ = gaining_cycle(moves, votes)
    if not len(cycle):
        return mp.verified()
    tally = f"{(votes[cycle] > 0).sum():,} to {(votes[cycle] < 0).sum():,}"
    return _beaten(market, pairs, moves, cycle, f"Another matching wins the vote by {tally}")


def check_optimal_popular(market: mp.OneSided, pairs: Pairs, witness: Goal) -> mp.Verdict:
    """Check that it is popular, and that no cycle of moves that keep it so improves it."""
    if (popular := check_popular(market, pairs, None)).verdict != "verified":
        return popular
    may = eligible(market, pairs.entries[first_choices(market)[pairs.entries]])
    moves = moves_from(
        pairs, market, may.entries, may.may_go_without, market.right.capacity * ~may.spare
    )
    merit = _MERITS[witness["objective"]]
    in_use = np.union1d(moves.old_rank, moves.new_rank).tolist()
    for worth in _aims(witness["objective"], in_use, rank_of_nothing(market)):
        gain = worth[moves.new_rank] - worth[moves.old_rank]
        cycle, height = gaining_cycle(moves, gain)
        if len(cycle):
            return _beaten(market, pairs, moves, cycle, f"Another popular matching {merit}")
        moves = moves.keeping(height[moves.tail] + gain == height[moves.head])
    return mp.verified(f"None of them {merit}.")


def cost_details(market: mp.OneSided, pairs: Pairs, witness: Goal) -> dict[str, int]:
    """Add up the ranks, from 1."""
    unplaced = (len(market.left) - len(pairs)) * (rank_of_nothing(market) + 1)
    return {"cost": int(market.left.lists.rank[pairs.entries].sum()) + len(pairs) + unplaced}


def check_no_popular_matching(
    market: mp.OneSided, matching: None, witness: HallViolator
) -> mp.Verdict:
    """Check that the applicants must all be placed, and cannot be."""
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


def _aims(objective: Objective, in_use: list[int], nothing: int) -> Iterator[Amounts]:
    """Yield what each rank is worth, for each total that the objective raises in turn."""
    ranks = np.arange(nothing + 1, dtype=np.int64)
    if objective == "min-cost":
        yield -ranks
    elif objective == "largest":
        yield np.where(ranks < nothing, 1, 0)
    elif objective == "fair":
        yield from (np.where(ranks == worst, -1, 0) for worst in reversed(in_use))
    else:
        yield from (np.where(ranks == best, 1, 0) for best in in_use if best < nothing)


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
