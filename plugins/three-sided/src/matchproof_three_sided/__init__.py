"""Stable families from three sides, and stable exchanges in short cycles.

It also exports what another problem of cycles needs: a base class, its declarations, the search,
and the checkers' own count and the oracle's list of stable matchings.
"""

from pathlib import Path
from typing import Any

import matchproof as mp
from matchproof_three_sided.cases import count_stable
from matchproof_three_sided.declarations import declare_claims, declare_format, declare_problem
from matchproof_three_sided.model import (
    NONE_STABLE,
    STABLE,
    Cycles,
    CyclicMarket,
    ExchangeMarket,
    ThreeSided,
)
from matchproof_three_sided.oracle import stable_by_definition
from matchproof_three_sided.solvers import each_stable, find_stable

__all__ = [
    "NONE_STABLE",
    "STABLE",
    "Cycles",
    "CyclicMarket",
    "ExchangeMarket",
    "ThreeSided",
    "count_stable",
    "declare_claims",
    "declare_format",
    "declare_problem",
    "each_stable",
    "find_stable",
    "stable_by_definition",
]

_PAPER = "Biro and McDermid, Three-sided stable matchings with cyclic preferences, 2008"
_CLAIMS = [names[stability] for stability in ("weak", "strong") for names in (STABLE, NONE_STABLE)]
_SEARCH_SECONDS = 60


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problems."""
    return [
        declare_problem(ThreeSided, "Three sides form families, and each side ranks the next."),
        declare_problem(
            ExchangeMarket, "Owners rank one another's goods, and trade in short cycles."
        ),
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_three_sided import solvers

    return [
        mp.Solver(
            name="three-sided",
            problem=ThreeSided.problem,
            summary="Families that no three agents would leave to form their own, if any exist.",
            reference=_PAPER,
            complexity="NP-complete",
            solve=solvers.solve_three_sided,
            options=solvers.Options,
            claims=_CLAIMS,
            promises=_claims_owed,
            lottery=mp.Lottery(shuffle=True),
            priority=20,
            time_limit=_SEARCH_SECONDS,
        ),
        mp.Solver(
            name="stable-exchange",
            problem=ExchangeMarket.problem,
            summary="Trades in short cycles that no small group would leave, if any exist.",
            reference=_PAPER,
            complexity="NP-complete",
            solve=solvers.solve_exchange,
            options=solvers.ExchangeOptions,
            traits="ties",
            claims=_CLAIMS,
            promises=_claims_owed,
            lottery=mp.Lottery(shuffle=True),
            priority=20,
            time_limit=_SEARCH_SECONDS,
        ),
    ]


def _claims_owed(pool: CyclicMarket, options: Any) -> list[str]:
    return [STABLE[options.stability], NONE_STABLE[options.stability]]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    return [*declare_claims(ThreeSided), *declare_claims(ExchangeMarket)]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the reading of spreadsheets."""
    return [declare_format(ThreeSided), declare_format(ExchangeMarket)]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the examples."""
    folder = Path(__file__).parent / "examples"
    return [
        mp.Example(
            name="placements",
            summary="Made-up trainees rank mentors, mentors rank sites, and sites rank trainees.",
            folder=folder,
            inputs=["first=trainees.csv", "second=mentors.csv", "third=sites.csv"],
        ),
        mp.Example(
            name="shift-swap",
            summary="Seven made-up colleagues would swap shifts, in cycles of two or three.",
            folder=folder,
            inputs="shift-swap.json",
        ),
    ]
