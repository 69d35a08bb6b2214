"""The three solvers: the heuristic alone, and the heuristic with either end of the fallback."""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_couples import exclusions
from matchproof_couples.choices import seats_of
from matchproof_couples.fallback import Fallback, always_finds_fewest
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import SETTLED_UP_TO, Solving
from matchproof_couples.placement import Placement
from matchproof_couples.roth_peranson import Outcome, chain_instabilities


def roth_peranson(market: CouplesMarket, options: Solving, run: mp.Run) -> mp.Answer:
    """Give the heuristic's matching, stable or not."""
    best = chain_instabilities(market, options.attempts, run)
    return _answer(market, best, {}, {}, best.cut_short)


def stable(market: CouplesMarket, options: Solving, run: mp.Run) -> mp.Answer:
    """Give a stable matching, or say that there is none."""
    fallback = Fallback(market, run, chain_instabilities(market, options.attempts, run))
    fallback.search(fewest=False)
    if fallback.bound:
        return mp.Answer(None, {"no-stable-matching": fallback.proof})
    if not fallback.is_optimal:
        return mp.Answer(None, cut_short=True)
    answer = _answer(market, fallback.best, {}, {}, cut_short=False)
    return attrs.evolve(answer, unique=_is_only_stable(market, fallback.best))


def min_blocking(market: CouplesMarket, options: Solving, run: mp.Run) -> mp.Answer:
    """Give a stable matching if there is one, and otherwise one with the fewest blocking pairs."""
    fallback = Fallback(market, run, chain_instabilities(market, options.attempts, run))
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


def promised_fewest(market: CouplesMarket, options: Solving) -> list[str]:
    """Name what `couples-min-blocking` claims whenever it finishes."""
    return ["fewest-blocking-pairs"] if always_finds_fewest(market) else []


def giving(market: CouplesMarket, chosen: Ints) -> Placement:
    """Make the matching in which each applicant has one of their choices."""
    seats, lists = np.flatnonzero(seats_of(market.choices, chosen)), market.two_sided.right.lists
    return Placement(market, Pairs(market.two_sided, lists.choice[seats], lists.owner[seats]))


def _is_only_stable(market: CouplesMarket, found: Outcome) -> bool:
    """Say whether exclusions show that no other matching is stable, where that is quick."""
    if len(found.blocking) or len(market.choices.owner) > SETTLED_UP_TO:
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
