"""Whether a matching is the one to which the drawn order of the couples leads.

Where this says nothing, `verify` solves again with the seed.
"""

from collections.abc import Iterator

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof_couples.blocks import blocking_wishes
from matchproof_couples.cases import Case
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import SETTLED_UP_TO, Solving
from matchproof_couples.placement import Placement, named
from matchproof_couples.replay import TooLongError, replay
from matchproof_couples.wishes import granted, wishes_of

_MOST_WISHES = 50_000
_SHUFFLES = 6


def check_heuristic(result: mp.Result, options: Solving, run: mp.Run) -> mp.Verdict | None:
    """Check that the matching is the heuristic's."""
    return _check(result, options, run, searches=False)


def check_search(result: mp.Result, options: Solving, run: mp.Run) -> mp.Verdict | None:
    """Check that the matching is the heuristic's, if that is stable and another might be."""
    assert isinstance(result.instance, CouplesMarket)
    if _has_one_outcome(result.instance):
        return None
    return _check(result, options, run, searches=True)


def _has_one_outcome(market: CouplesMarket) -> bool:
    if len(wishes_of(market).rank) > SETTLED_UP_TO:
        return False
    case = Case.whole(market)
    return not case.is_empty() and case.facts.remains.sum() == market.singles + market.couples


def _check(
    result: mp.Result, options: Solving, run: mp.Run, *, searches: bool
) -> mp.Verdict | None:
    market, placed, heading = result.instance, result.matching, result.solver
    assert isinstance(market, CouplesMarket)
    assert isinstance(placed, Placement)
    assert heading is not None
    wishes = wishes_of(market)
    if market.couples < 2 or len(wishes.rank) > _MOST_WISHES or heading.get("cut_short"):
        return None

    def outcome(hospital_order: Ints) -> Ints:
        return replay(market, options.attempts, hospital_order, mp.Run(run.seed))

    try:
        due = outcome(run.by_ticket(market.hospitals, "hospitals"))
        if searches and len(blocking_wishes(market, due)):
            return None
        wrong = np.flatnonzero(due != granted(market, placed.pairs)).tolist()
        if not wrong:
            return mp.verified(f"The couples entered in the order drawn with seed {run.seed}.")
        others = () if "software" in heading else map(outcome, _file_orders(market))
        if not all(np.array_equal(due, other) for other in others):
            return mp.unproven("Here the order of the hospitals in the file can decide, too.")
    except TooLongError:
        return None
    return mp.refuted(
        f"The order drawn with seed {run.seed} gives another matching.",
        [_outcome(market, applicant, int(wishes.rank[due[applicant]])) for applicant in wrong],
    )


def _file_orders(market: CouplesMarket) -> Iterator[Ints]:
    """Yield the hospitals in the file's order, and in some that it may have had before.

    A result whose heading names no software took them in the order of its file, not of tickets.
    """
    rng, order = mp.Run(0).rng, np.arange(len(market.hospitals), dtype=np.int32)
    for _ in range(1 + _SHUFFLES):
        yield from (order, order[::-1])
        order = rng.permutation(order)


def _outcome(market: CouplesMarket, applicant: int, rank: int) -> list[str]:
    unplaced = [-1] * len(market.members(applicant))
    return named(market, applicant, [*market.wishes(applicant), unplaced][rank])
