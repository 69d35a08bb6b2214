"""Median stable matchings: everyone gets the middle of what the stable matchings offer them."""

import matchproof as mp
from matchproof_medians.bi_choice import bi_choice_graph

__all__ = ["bi_choice_graph"]

_PROBLEMS = ("two-sided", "roommates")


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_medians import median, model, parameters

    return [
        mp.Solver(
            name="median",
            problem=_PROBLEMS,
            summary="The stable matching that gives everyone their middle stable partner.",
            reference="Klaus and Klijn, Smith and Rawls share a room: stability and medians, 2008",
            complexity="Polynomial for each stable matching; there can be exponentially many",
            solve=median.solve,
            options=median.Options,
            traits=model.TRAITS,
            rules="pairs",
            claims=["stable", "median", "no-stable-matching"],
            promises=["stable", "median", "no-stable-matching"],
            parameters=parameters.of_options,
            lottery=mp.Lottery(rerun=median.rerun),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claim."""
    from matchproof_medians import claims, model, oracle, parameters

    return [
        mp.Claim(
            name="median",
            problem=problem,
            summary="Each agent ranks the stable matchings, and gets its partners from the one at "
            "a set place.",
            check=claims.check_median,
            oracle=oracle.is_median,
            witness=model.Median,
            details=claims.median_details,
            traits=model.TRAITS,
            rules="pairs",
            parameters=parameters.of_witness,
        )
        for problem in _PROBLEMS
    ]
