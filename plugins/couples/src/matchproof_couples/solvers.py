"""The three solvers: the heuristic alone, and the heuristic with either end of the fallback.

Each first breaks the ties. A matching that is stable with one order of the ties is weakly stable,
but an order may have none where the market has. The searches then go on with the ties themselves.
"""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_couples import exclusions
from matchproof_couples.choices import seats_of
from matchproof_couples.fallback import Fallback, always_finds_fewest
from matchproof_couples.minimums import Unmet, meet_minimums
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import SETTLED_UP_TO, Solving
from matchproof_couples.placement import Placement
from matchproof_couples.roth_peranson import Outcome, chain_instabilities
from matchproof_couples.stability import blocking
from matchproof_couples.ties import carried_over, with_ties_broken


def roth_peranson(market: CouplesMarket, options: Solving, run: mp.Run) -> mp.Answer:
    """Give the heuristic's matching, stable or not."""
    drawn = with_ties_broken(market, options.ties, run)
    best = _with_ties(market, drawn, chain_instabilities(drawn, options.attempts, run))
    return _answer(market, best, {}, {}, best.cut_short)


def stable(market: CouplesMarket, options: Solving, run: mp.Run) -> mp.Answer:
    """Give a stable matching, or say that there is none."""
    start = _start(market, options, run)
    if isinstance(start, Unmet):
        return _unmet(start)
    fallback = Fallback(market, run, start)
    fallback.search(fewest=False)
    if fallback.bound:
        return mp.Answer(None, {"no-stable-matching": fallback.proof})
    if not fallback.is_optimal:
        return mp.Answer(None, cut_short=True)
    answer = _answer(market, fallback.best, {}, {}, cut_short=False)
    return attrs.evolve(answer, unique=_is_only_stable(market, fallback.best))


def min_blocking(market: CouplesMarket, options: Solving, run: mp.Run) -> mp.Answer:
    """Give a stable matching if there is one, and otherwise one with the fewest blocking pairs."""
    start = _start(market, options, run)
    if isinstance(start, Unmet):
        return _unmet(start)
    fallback = Fallback(market, run, start)
    fallback.search(fewest=True)
    claims: dict[str, Any] = {}
    details, proved = {}, int(fallback.proof is not None)
    if fallback.bound:
        claims["no-stable-matching"] = fallback.proof
    if fallback.is_optimal:
        claims["fewest-blocking-pairs"] = fallback.proof
    if proved:
        details["bound"] = proved
    if fallback.bound > proved:
        details["search_bound"] = fallback.bound
    cut_short = not fallback.is_optimal and not run.seconds_left
    answer = _answer(market, fallback.best, claims, details, cut_short)
    return attrs.evolve(answer, unique=_is_only_stable(market, fallback.best))


def promised_stable(market: CouplesMarket, options: Solving) -> list[str]:
    """Name what `couples-stable` claims whenever it finishes. Minimums give a second denial."""
    return ["stable"] if "minimums" in market.traits else ["stable", "no-stable-matching"]


def is_shuffled(market: CouplesMarket, options: Solving) -> bool:
    """Say whether a search may have to choose, and is not asked to go by the file's order."""
    if "ties" in market.traits:
        return options.ties != "order"
    return market.couples > 0 or "minimums" in market.traits


def promised_fewest(market: CouplesMarket, options: Solving) -> list[str]:
    """Name what `couples-min-blocking` claims whenever it finishes."""
    return ["fewest-blocking-pairs"] if always_finds_fewest(market) else []


def giving(market: CouplesMarket, chosen: Ints) -> Placement:
    """Make the matching in which each applicant has one of their choices."""
    seats, lists = np.flatnonzero(seats_of(market.choices, chosen)), market.two_sided.right.lists
    return Placement(market, Pairs(market.two_sided, lists.choice[seats], lists.owner[seats]))


def _start(market: CouplesMarket, options: Solving, run: mp.Run) -> Outcome | Unmet:
    """Return a feasible matching, which keeps to the draw if that leads to a stable one."""
    drawn = with_ties_broken(market, options.ties, run)
    start = meet_minimums(drawn, chain_instabilities(drawn, options.attempts, run), run)
    if isinstance(start, Unmet) or drawn is market:
        return start
    fallback = Fallback(drawn, run, start)
    fallback.search(fewest=False, briefly=True)
    return _with_ties(market, drawn, fallback.best)


def _with_ties(market: CouplesMarket, drawn: CouplesMarket, found: Outcome) -> Outcome:
    """Count a matching's blocking pairs by the market's own lists, and not by the draw's."""
    if drawn is market:
        return found
    chosen = carried_over(drawn, found.chosen, market)
    return found._replace(chosen=chosen, blocking=blocking(market.choices, chosen))


def _unmet(unmet: Unmet) -> mp.Answer:
    if unmet.cut_short:
        return mp.Answer(None, cut_short=True)
    return mp.Answer(None, {"minimums-unreachable": unmet.hospitals})


def _is_only_stable(market: CouplesMarket, found: Outcome) -> bool:
    """Say whether exclusions show that no other matching is stable, where that is quick."""
    if len(found.blocking) or market.choices.tied or len(market.choices.owner) > SETTLED_UP_TO:
        return False
    known = exclusions.nothing_known(market.choices)
    exclusions.contradicted(market.choices, known)
    return bool(known.possible.sum() == len(found.chosen))


def _answer(
    market: CouplesMarket,
    best: Outcome,
    claims: dict[str, Any],
    details: dict[str, int],
    cut_short: bool,
) -> mp.Answer:
    blocking = len(best.blocking)
    first: dict[str, Any] = {"blocking-count": blocking} if blocking else {"stable": None}
    return mp.Answer(
        giving(market, best.chosen),
        first | claims,
        details={"blocking_pairs": blocking} | details,
        cut_short=cut_short,
    )
