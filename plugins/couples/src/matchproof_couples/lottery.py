"""Whether a matching is the one to which the drawn ties and the drawn order of the couples lead.

Where this says nothing, `verify` solves again with the seed.
"""

import copy
from collections.abc import Iterator, Mapping

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof.wording import count
from matchproof_couples.blocks import blocking_of, blocking_wishes
from matchproof_couples.cases import Case
from matchproof_couples.draws import market_as_drawn, placed_in
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import SETTLED_UP_TO, Solving
from matchproof_couples.placement import Placement, named, posts_of, two_sided_problem
from matchproof_couples.replay import TooLongError, replay
from matchproof_couples.wishes import NO_SEAT, granted, wishes_of

_MOST_WISHES = 50_000
_SHUFFLES = 6


def check_heuristic(result: mp.Result, options: Solving, run: mp.Run) -> mp.Verdict | None:
    """Check that the matching is the heuristic's."""
    return _check(result, options, run, searches=False)


def check_search(result: mp.Result, options: Solving, run: mp.Run) -> mp.Verdict | None:
    """Check that the matching is the heuristic's, if that is stable and another might be."""
    assert isinstance(result.instance, CouplesMarket)
    if "ties" not in result.instance.traits and _has_one_outcome(result.instance):
        return None
    return _check(result, options, run, searches=True)


def remarks(result: mp.Result) -> list[str]:
    """Say where a search has settled ties otherwise than they were drawn."""
    market, placed, heading = result.instance, result.matching, result.solver
    assert isinstance(market, CouplesMarket)
    if "ties" not in market.traits or not isinstance(placed, Placement) or not result.feasible:
        return []
    assert heading is not None
    rule = heading["options"].get("ties", Solving().ties)
    drawn = market_as_drawn(market, rule, mp.Run(heading["seed"] or 0))
    overruled = len(blocking_of(drawn, placed_in(drawn, placed))) - len(blocking_of(market, placed))
    if not overruled:
        return []
    source = "the order of the input" if rule == "order" else "the draw"
    return [
        f"No stable matching was found that follows {source} in every tie, so the search "
        f"overruled it for {count(overruled, 'choice')}."
    ]


def last_admitted(
    market: CouplesMarket, placed: Placement, tickets: Mapping[str, str]
) -> Mapping[str, str]:
    """Return the ticket of the last whom each full hospital took: by rank, and then by ticket."""
    usual = two_sided_problem().last_admitted
    assert usual is not None
    return usual(market.two_sided, placed.pairs, tickets)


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
    draws_ties = "ties" in market.traits and options.ties != "order"
    if heading.get("cut_short") or (market.couples < 2 and not draws_ties):
        return None
    by_file = "software" not in heading and not market.traits & {"ties", "minimums"}
    drawn = market_as_drawn(market, options.ties, run)
    if drawn is not market:
        placed = placed_in(drawn, placed)
    verdict = None
    if len(wishes_of(drawn).rank) <= _MOST_WISHES:
        verdict = _by_replay(placed, options, run, searches=searches, by_file=by_file)
    if not draws_ties or (verdict is not None and verdict.verdict != "verified"):
        return verdict
    ties = f"The ties were put in the order drawn with seed {run.seed}"
    if verdict is not None:
        return mp.verified(f"{ties}, and so were the couples as they entered.")
    return None if len(blocking_of(drawn, placed)) else mp.verified(f"{ties}, and it is stable so.")


def _by_replay(
    placed: Placement, options: Solving, run: mp.Run, *, searches: bool, by_file: bool
) -> mp.Verdict | None:
    """Make the heuristic's moves again, in a market with strict lists."""
    market = placed.market

    def outcome(hospital_order: Ints) -> Ints:
        return replay(market, options.attempts, hospital_order, copy.deepcopy(run))

    try:
        due = outcome(run.by_ticket(market.hospitals, "hospitals"))
        if searches and (len(blocking_wishes(market, due)) or _misses_a_minimum(market, due)):
            return None
        wrong = np.flatnonzero(due != granted(market, placed.pairs)).tolist()
        if not wrong:
            return mp.verified(f"The couples entered in the order drawn with seed {run.seed}.")
        others = map(outcome, _file_orders(market)) if by_file else ()
        if not all(np.array_equal(due, other) for other in others):
            return mp.unproven("Here the order of the hospitals in the file can decide, too.")
    except TooLongError:
        return None
    return mp.refuted(
        f"The order drawn with seed {run.seed} gives another matching.",
        [named(market, applicant, posts_of(market, due[applicant])) for applicant in wrong],
    )


def _misses_a_minimum(market: CouplesMarket, has: Ints) -> bool:
    right, seats = market.two_sided.right, wishes_of(market).seats[has]
    loads = np.bincount(right.lists.owner[seats[seats != NO_SEAT]], minlength=len(right))
    return bool((loads < right.minimum).any())


def _file_orders(market: CouplesMarket) -> Iterator[Ints]:
    """Yield the hospitals in the file's order, and in some that it may have had before.

    A result whose heading names no software took them in the order of its file, not of tickets.
    """
    rng, order = mp.Run(0).rng, np.arange(len(market.hospitals), dtype=np.int32)
    for _ in range(1 + _SHUFFLES):
        yield from (order, order[::-1])
        order = rng.permutation(order)
