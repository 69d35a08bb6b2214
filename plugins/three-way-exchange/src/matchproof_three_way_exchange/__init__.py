"""Oriented triples with ties: three strengths of stability, and the set of stable matchings."""

from functools import partial
from pathlib import Path
from typing import Any

import matchproof as mp
import matchproof_three_sided as cycles
from matchproof_three_way_exchange.model import ThreeWayExchange
from matchproof_three_way_exchange.structure import join, median, meet

__all__ = ["ThreeWayExchange", "join", "median", "meet"]

_PROBLEMS = (ThreeWayExchange.problem, cycles.ThreeSided.problem)
_STABILITIES = [*cycles.STABLE.values(), *cycles.NONE_STABLE.values()]


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the kidney model."""
    summary = "Patient-donor pairs rank one another's donors, and exchange in threes."
    return [cycles.declare_problem(ThreeWayExchange, summary)]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers, each for both models."""
    from matchproof_three_way_exchange import solvers

    solver = partial(
        mp.Solver,
        problem=_PROBLEMS,
        reference="Huang, Circular stable matching and 3-way kidney transplant, 2008",
        traits="ties",
        options=solvers.Options,
        time_limit=60,
        lottery=mp.Lottery(shuffle=True),
    )
    return [
        solver(
            name="three-way-exchange",
            summary="Triples that are weakly, strongly or super-stable, if any are.",
            complexity="NP-complete",
            solve=solvers.find,
            claims=_STABILITIES,
            promises=partial(_claims_owed, []),
            priority=10,
        ),
        solver(
            name="all-three-way",
            summary="Every stable matching of triples, on a small instance.",
            complexity="exponential in the worst case",
            solve=solvers.list_all,
            options=solvers.ListingOptions,
            claims=[*_STABILITIES, "all-stable"],
            promises=partial(_claims_owed, ["all-stable"]),
        ),
        solver(
            name="count-three-way",
            summary="The number of stable matchings of triples, on a small instance.",
            complexity="exponential in the worst case",
            solve=solvers.count_all,
            claims=[*_STABILITIES, "stable-count"],
            promises=partial(_claims_owed, ["stable-count"]),
        ),
    ]


def _claims_owed(own: list[str], pool: cycles.CyclicMarket, options: Any) -> list[str]:
    return [cycles.STABLE[options.stability], cycles.NONE_STABLE[options.stability], *own]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the kidney model's claims, and those about all the matchings of either model."""
    from matchproof_three_way_exchange import claims

    declared = cycles.declare_claims(ThreeWayExchange)
    for problem in _PROBLEMS:
        declared += [
            mp.Claim(
                name="all-stable",
                problem=problem,
                summary="The list holds the stable matchings, each once, up to its limit.",
                check=partial(claims.check_all_stable, cycles.count_stable, cycles.STABLE),
                oracle=partial(claims.lists_all, cycles.stable_by_definition),
                witness=claims.Listing,
                details=claims.listing_details,
                parameters=claims.listing_parameters,
            ),
            mp.Claim(
                name="stable-count",
                problem=problem,
                summary="There are exactly that many stable matchings.",
                check=partial(claims.check_count, cycles.count_stable),
                oracle=partial(claims.counts_all, cycles.stable_by_definition),
                witness=claims.Count,
                details=claims.count_details,
                parameters=claims.count_parameters,
            ),
        ]
    return declared


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the reading of spreadsheets."""
    return [cycles.declare_format(ThreeWayExchange)]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="kidney-triples",
            summary="Seven made-up patients rank one another's donors, some of them equal.",
            folder=Path(__file__).parent / "examples",
            inputs="kidney-triples.json",
        )
    ]
