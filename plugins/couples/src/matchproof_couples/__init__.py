"""Hospitals and residents, some of whom apply in couples that rank pairs of posts."""

import functools
from pathlib import Path

import matchproof as mp
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import PROBLEM, TRAITS, UNDEFINED_TRAITS

__all__ = ["CouplesMarket"]

_HEURISTIC = "Roth and Peranson, The redesign of the matching market for American physicians, 1999"
_EXACT = (
    "Manlove, McBride and Trimble, Almost-stable matchings in the Hospitals / Residents problem "
    "with Couples, 2016"
)
_SEARCH_SECONDS = 60


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_couples import (
        explanations,
        figures,
        generator,
        lottery,
        model,
        options,
        oracle,
        placement,
        samples,
        shuffling,
    )

    return [
        mp.Problem(
            name=PROBLEM,
            summary="Residents and hospitals rank each other, and couples rank pairs of posts.",
            load=model.load,
            dump=CouplesMarket.dump,
            canonical=CouplesMarket.canonical,
            matching=placement.placement,
            feasible=placement.check_feasible,
            traits=TRAITS | UNDEFINED_TRAITS,
            base_traits=("capacities",),
            details={
                "size": figures.size,
                "profile": figures.profile,
                "blocking_pairs": figures.blocking_pairs,
                "breaches": figures.breaches,
            },
            audit_claims="stable",
            explainer=explanations.Explainer,
            overview=figures.overview,
            ranks=figures.ranks,
            shuffle=shuffling.shuffled,
            last_admitted=lottery.last_admitted,
            generate=generator.generate,
            generator_options=options.Generating,
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=samples.tiny,
                edge_cases=samples.edge_cases,
                large=samples.large,
                sides=("singles", "hospitals"),
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_couples import lottery, options, oracle, solvers

    solver = functools.partial(
        mp.Solver,
        problem=PROBLEM,
        traits=list(TRAITS),
        rules="pairs",
        options=options.Solving,
        time_limit=_SEARCH_SECONDS,
    )
    searched = mp.Lottery(
        check=lottery.check_search,
        shuffle=solvers.is_shuffled,
        rerun="same-software",
    )
    return [
        solver(
            name="roth-peranson",
            summary="A fast heuristic for couples: stable unless some of them cycle.",
            reference=_HEURISTIC,
            complexity="O(m) for the singles, and then a chain of moves for each couple",
            solve=solvers.roth_peranson,
            traits=["capacities", "ties"],
            claims=["stable", "blocking-count"],
            lottery=mp.Lottery(check=lottery.check_heuristic, rerun="same-software"),
        ),
        solver(
            name="couples-stable",
            summary="A stable matching with couples, or that none exists.",
            reference=_EXACT,
            complexity="NP-complete",
            solve=solvers.stable,
            claims=["stable", "no-stable-matching", "minimums-unreachable"],
            promises=solvers.promised_stable,
            lottery=searched,
            remarks=lottery.remarks,
            priority=10,
        ),
        solver(
            name="couples-min-blocking",
            summary="A stable matching with couples, or else one with the fewest blocking pairs.",
            reference=_EXACT,
            complexity="NP-hard",
            solve=solvers.min_blocking,
            claims=[
                "stable",
                "blocking-count",
                "no-stable-matching",
                "fewest-blocking-pairs",
                "minimums-unreachable",
            ],
            promises=solvers.promised_fewest,
            lottery=searched,
            remarks=lottery.remarks,
            priority=20,
            remedies="no-stable-matching",
            objective=mp.Objective(value=oracle.blocking_pairs, sense="min"),
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_couples import claims, oracle

    claim = functools.partial(mp.Claim, problem=PROBLEM, traits=list(TRAITS), rules="pairs")
    splits = list[tuple[str, int]] | None
    return [
        claim(
            name="stable",
            summary="No single or couple prefers a choice that its hospitals would grant.",
            check=claims.check_stable,
            oracle=oracle.is_stable,
        ),
        claim(
            name="blocking-count",
            summary="The number of blocking pairs is as reported.",
            check=claims.check_blocking_count,
            oracle=oracle.has_blocking_count,
            witness=int,
        ),
        claim(
            name="no-stable-matching",
            summary="Every matching that keeps the limits has a blocking pair.",
            check=claims.check_no_stable_matching,
            oracle=oracle.has_no_stable_matching,
            witness=splits,
            none_exists=True,
            details=lambda market, matching, witness: {"bound": 1},
        ),
        claim(
            name="minimums-unreachable",
            summary="No matching meets the minimums.",
            check=claims.check_minimums_unreachable,
            oracle=oracle.has_unreachable_minimums,
            witness=list[str] | None,
            none_exists=True,
        ),
        claim(
            name="fewest-blocking-pairs",
            summary="No matching has fewer blocking pairs.",
            check=claims.check_fewest,
            oracle=oracle.has_fewest,
            witness=splits,
            details=claims.fewest_details,
        ),
    ]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the reading of spreadsheets."""
    from matchproof_couples import spreadsheet

    return [
        mp.Format(
            name="couples-tables",
            summary="Reads residents, with a column of partners, and hospitals from tables.",
            recognises=spreadsheet.recognises,
            read=spreadsheet.read,
            options=spreadsheet.Options,
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="couples",
            summary="Twelve made-up doctors, six of them in couples, apply to five hospitals.",
            folder=Path(__file__).parent / "examples",
            inputs=["residents=residents.csv", "hospitals=hospitals.csv"],
        )
    ]
