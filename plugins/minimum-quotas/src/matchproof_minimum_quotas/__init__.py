"""Hospitals and residents with minimum quotas: stable if possible, and else as nearly as can be."""

import functools
from collections.abc import Callable
from typing import Any

import matchproof as mp

__all__: list[str] = []

_SEARCHED_BY_DEFAULT = 20_000  # Acceptable pairs.
_TRAITS = ["capacities", "minimums", "left-minimums"]
_EXACT = ["fewest-blocking-pairs", "minimums-unreachable"]
_CLAIMS = ["stable", *_EXACT]


def _given_minimums(priority: int, most_pairs: float = float("inf")) -> Callable[[Any], int]:
    """Make a priority that holds only where there are minimums."""

    def of(market: mp.TwoSided) -> int:
        wanted = market.traits & {"minimums", "left-minimums"}
        return priority if wanted and len(market.left.mirror) <= most_pairs else -1

    return of


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_minimum_quotas import (
        causes,
        existence,
        lottery,
        master_lists,
        min_blocking,
        oracle,
        repair,
    )

    solver = functools.partial(
        mp.Solver,
        problem="two-sided",
        reference="Hamada, Iwama and Miyazaki, The hospitals/residents problem with quota lower "
        "bounds, 2008",
        rules="pairs",
        sample=oracle.sample,
    )
    remedy = functools.partial(solver, remedies="no-stable-meets-minimums")
    moving = functools.partial(
        remedy,
        options=repair.Options,
        traits=[*_TRAITS, "ties"],
        claims=[*_CLAIMS, "blocking-count", "blocking-bound"],
        lottery=mp.Lottery(check=lottery.check, rerun=lottery.rerun),
        cause=causes.Minimums,
    )
    fewest = functools.partial(mp.Objective, value=oracle.count_blocking, sense="min")
    return [
        solver(
            name="quotas-stable",
            summary="A stable matching that meets the minimums, or a proof that none does.",
            complexity="O(m), and a maximum flow if there is none",
            solve=existence.solve,
            traits=_TRAITS,
            claims=["stable", "left-optimal", "no-stable-meets-minimums", "minimums-unreachable"],
            priority=_given_minimums(0),
            promises=["stable", "left-optimal"],
            unique=True,
        ),
        moving(
            name="quotas-repair",
            summary="Meets the minimums quickly, by moving residents out of a stable matching.",
            complexity="O(m log m), and a minimum-cost flow if moves must be chained",
            solve=repair.solve,
            promises="minimums-unreachable",
            priority=_given_minimums(10),
            objective=fewest(ratio=repair.ratio),
        ),
        moving(
            name="quotas-min-blocking",
            summary="Meets the minimums with the fewest blocking pairs, by exact search.",
            complexity="NP-hard",
            solve=min_blocking.solve,
            refuses=min_blocking.refuses,
            promises=_EXACT,
            priority=_given_minimums(20, _SEARCHED_BY_DEFAULT),
            time_limit=10,
            objective=fewest(),
        ),
        remedy(
            name="quotas-master-lists",
            summary="Meets the minimums with the fewest blocking pairs, if residents share a list.",
            complexity="O(|H||R|)",
            solve=master_lists.solve,
            refuses=master_lists.refuses,
            traits=["capacities", "minimums", "ties"],
            claims=_CLAIMS,
            promises=_EXACT,
            lottery=mp.Lottery(check=lottery.check_picks, rerun="same-software"),
            cause=causes.of_picks,
            priority=_given_minimums(30),
            objective=fewest(),
            sample=functools.partial(oracle.sample, shared=True),
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_minimum_quotas import claims, oracle

    claim = functools.partial(mp.Claim, problem="two-sided", rules="pairs")
    return [
        claim(
            name="minimums-unreachable",
            summary="No matching meets the minimums.",
            check=claims.check_minimums_unreachable,
            oracle=oracle.minimums_unreachable,
            witness=claims.Shortage,
            none_exists=True,
        ),
        claim(
            name="no-stable-meets-minimums",
            summary="No stable matching meets the minimums.",
            check=claims.check_no_stable,
            oracle=oracle.no_stable,
            witness=claims.Cutoffs,
            none_exists=True,
        ),
        claim(
            name="blocking-count",
            summary="The number of blocking pairs is as reported.",
            check=claims.check_blocking_count,
            oracle=oracle.blocking_count,
            witness=int,
            details=lambda market, pairs, witness: {"blocking_pairs": witness},
        ),
        claim(
            name="blocking-bound",
            summary="No matching that meets the minimums has fewer blocking pairs than the bound.",
            check=claims.check_blocking_bound,
            oracle=oracle.blocking_bound,
            witness=claims.Bound,
            details=lambda market, pairs, witness: {"bound": witness["bound"]},
        ),
        claim(
            name="fewest-blocking-pairs",
            summary="No matching that meets the minimums has fewer blocking pairs.",
            check=claims.check_fewest,
            oracle=oracle.fewest,
            witness=claims.Cutoffs | None,
        ),
    ]
