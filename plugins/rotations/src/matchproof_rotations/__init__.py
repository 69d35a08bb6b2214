"""Rotations: every stable pair, every stable matching, and the best of them by an objective."""

import matchproof as mp
from matchproof_rotations.listing import ListingOptions, list_matchings
from matchproof_rotations.poset import Poset

__all__ = ["ListingOptions", "Poset", "list_matchings"]

_PAPER = "Eirinakis, Magos, Mourtos and Miliotis, on all stable pairs, MATCH-UP 2008"


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_rotations import heading, listing, minimum_cut, model, oracle

    return [
        mp.Solver(
            name="stable-pairs",
            problem="two-sided",
            summary="Every pair that some stable matching holds, and each agent's assignments.",
            reference=_PAPER,
            complexity="O(m)",
            solve=listing.stable_pairs,
            traits=model.TRAITS,
            rules="pairs",
            claims=["stable", "stable-pairs"],
            promises=["stable", "stable-pairs"],
            remarks=heading.listing_remarks,
            unique=True,
        ),
        mp.Solver(
            name="all-stable",
            problem="two-sided",
            summary="A list of the stable matchings, up to a limit.",
            reference=_PAPER,
            complexity="O(m) for each matching",
            solve=listing.all_stable,
            options=ListingOptions,
            traits=model.TRAITS,
            rules="pairs",
            claims=["stable", "all-stable"],
            promises=["stable", "all-stable"],
            parameters=heading.listing_parameters,
            remarks=heading.listing_remarks,
            unique=True,
        ),
        mp.Solver(
            name="optimal-stable",
            problem="two-sided",
            summary="The stable matching with the least sum of ranks, worst rank, or cost.",
            reference="Irving, Leather and Gusfield, An efficient algorithm for the optimal "
            "stable marriage, 1987",
            complexity="O(m) and a maximum flow; O(log n) flows for min-regret",
            solve=minimum_cut.solve,
            options=heading.Options,
            traits=model.TRAITS,
            rules="pairs",
            claims=["stable", "minimum-cost"],
            promises=["stable", "minimum-cost"],
            parameters=heading.cost_parameters,
            remarks=heading.cost_remarks,
            objective=mp.Objective(
                value=oracle.egalitarian_cost,
                sense="min",
                among="stable",
                ratio=lambda market, options: 1 if options.goal == "egalitarian" else None,
            ),
            unique=True,
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_rotations import claims, model, oracle

    return [
        mp.Claim(
            name="stable-pairs",
            problem="two-sided",
            summary="This matching is best for the left, and details.pairs has just those pairs "
            "that some stable matching holds.",
            check=claims.check_stable_pairs,
            oracle=oracle.are_stable_pairs,
            witness=model.Rings,
            details=claims.stable_pairs_details,
            traits=model.TRAITS,
            rules="pairs",
        ),
        mp.Claim(
            name="all-stable",
            problem="two-sided",
            summary="This matching is best for the left, and details.matchings lists distinct "
            "stable matchings.",
            check=claims.check_all_stable,
            oracle=oracle.lists_all_stable,
            witness=model.Listing,
            details=claims.all_stable_details,
            traits=model.TRAITS,
            rules="pairs",
            parameters=claims.all_stable_parameters,
        ),
        mp.Claim(
            name="minimum-cost",
            problem="two-sided",
            summary="No stable matching is better by the objective.",
            check=claims.check_minimum_cost,
            oracle=oracle.has_minimum_cost,
            witness=model.Flow,
            details=claims.minimum_cost_details,
            traits=model.TRAITS,
            rules="pairs",
            parameters=claims.minimum_cost_parameters,
        ),
    ]


@mp.hookimpl
def matchproof_figures() -> list[mp.Figure]:
    """Declare the figure."""
    return [mp.Figure(name="rotation-poset", title="The other stable matchings", draw=_draw)]


def _draw(result: mp.Result) -> str | None:
    from matchproof_rotations.figure import draw  # Only a report needs it and what it imports.

    return draw(result)
