"""Both sides rank, under any rules: the fewest blocking pairs, then the most placed, then the rest.

A heuristic gives a first matching. Each aim in turn is then bounded by a linear program, and
CP-SAT searches only where the matching falls short of that bound.
"""

from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs
from matchproof_exact import conflict_search, two_sided_settling, two_sided_start
from matchproof_exact.conflict_table import Table, demands
from matchproof_exact.options import Options
from matchproof_exact.program import Program
from matchproof_exact.two_sided_aims import Aim, Bound, aims_of, bound, by_capacities
from matchproof_exact.two_sided_bookings import Bookings
from matchproof_exact.two_sided_search import ExactSearch, OutOfTime

MOST_PAIRS = 1_000_000
_MOST_POLISHED = 2_000  # Candidate pairs. Above this, a search for gains alone is not cheap.
_NEAR_ENOUGH = 0.01


def solve(market: mp.TwoSided, options: Options, run: mp.Run) -> mp.Answer | None:
    """Return the best matching that there is time to find, or None if none keeps the rules."""
    if len(market.left.mirror) > MOST_PAIRS:
        raise mp.InputError(
            f"there are {len(market.left.mirror):,} possible pairs, and where both sides rank, "
            f"exact takes at most {MOST_PAIRS:,}. Shorten the lists, or split the market."
        )
    bookings = Bookings(market)
    table = demands(market)

    # Deferred acceptance heeds no least. If it misses one, take a matching near it that does not.
    matched = two_sided_start.deferred_acceptance(bookings, run)
    if table.broken(matched).any():
        run.progress("looking for a matching that keeps the rules")
        costs = two_sided_start.likely_blocking(market, matched)
        found = conflict_search.keeping(table, run, costs, mip_rel_gap=_NEAR_ENOUGH)
        if found.matched is None:
            return None if found.settled else mp.Answer(None, cut_short=True)
        matched = found.matched
    matched = two_sided_settling.settled(bookings, matched, run)

    program = Program(market)
    aims = aims_of(market)
    search = ExactSearch(program, bookings, aims, matched, run)
    bounds = {aims[0].name: by_capacities(market)}
    try:
        _improve(search, aims, table, bounds, run)
        if program.pairs <= _MOST_POLISHED:
            search.favour_the_left()
        cut_short = run.seconds_left <= 0
    except OutOfTime:
        cut_short = True

    matched = search.matched
    claims: dict[str, Any] = {} if search.blocking else {"stable": None}
    claims["best-under-rules"] = {
        "blocking_pairs": search.blocking,
        "aims": [_evidence(aim, matched, bounds.get(aim.name, Bound(0))) for aim in aims],
    }
    details = {"blocking_pairs": search.blocking} | _figures(market, matched)
    if search.engine_bounds:
        details["engine_bounds"] = search.engine_bounds
    lists = market.left.lists
    pairs = Pairs(market, lists.owner[matched], lists.choice[matched])
    return mp.Answer(pairs, claims, details=details, cut_short=cut_short)


def _improve(
    search: ExactSearch, aims: list[Aim], table: Table, bounds: dict[str, Bound], run: mp.Run
) -> None:
    """Make each aim least in turn, and record a bound for each that is reached."""
    # The bound on size depends on no matching, so it is found before a search can use up the time.
    size = aims[0]
    if bounds[size.name].least < size.value(search.matched):
        bounds[size.name] = max(bounds[size.name], bound(size, [], table, search.matched, run))
    search.fewest_blocking()
    for stage, aim in enumerate(aims):
        if stage > 0:
            bounds[aim.name] = bound(aim, aims[:stage], table, search.matched, run)
        before = search.matched
        search.best_for(stage, bounds[aim.name].least)
        # A bound on squares is tight only if it is taken at the best counts.
        if aim.form == "squares" and search.matched is not before:
            bounds[aim.name] = bound(aim, aims[:stage], table, search.matched, run)


def _evidence(aim: Aim, matched: Flags, found: Bound) -> dict[str, Any]:
    return {
        "aim": aim.name,
        "value": aim.value(matched),
        "denominator": found.denominator,
        "multipliers": found.multipliers,
    }


def _figures(market: mp.TwoSided, matched: Flags) -> dict[str, Any]:
    unlisted = market.left.unlisted_rank
    by_rank = np.bincount(market.left.stated_rank[matched], minlength=unlisted + 1).tolist()
    figures = {"size": sum(by_rank), "profile": by_rank[:unlisted]}
    if by_rank[unlisted]:
        figures["unlisted"] = by_rank[unlisted]
    if any(rule.soft for rule in market.rules.stated):
        figures["breaches"] = market.rules.soft_breaches(matched)
    return figures
