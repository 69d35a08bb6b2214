"""Absorbing sets: where roommates end up if any two who would rather be together may pair off."""

from pathlib import Path

import matchproof as mp

__all__: list[str] = []


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_absorbing_sets import figures, solver

    return [
        mp.Solver(
            name="absorbing-sets",
            problem="roommates",
            summary="Who settles down and who never does, if blocking pairs keep forming.",
            reference="Inarra, Larrea and Molis, The stability of the roommate problem revisited, "
            "2008",
            complexity="O(m) for the structure; O(m^2) for each set counted",
            solve=solver.solve,
            traits="initial",
            claims=["absorbing", "absorbing-sets", "reachable", "stable"],
            options=solver.Options,
            remedies="no-stable-matching",
            time_limit=60,
            promises=solver.claims_made,
            parameters=figures.recorded_limit,
            lottery=mp.Lottery(shuffle=solver.leaves_a_choice),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_absorbing_sets import claims, figures, model, oracle

    return [
        mp.Claim(
            name="absorbing",
            problem="roommates",
            summary="Whichever blocking pairs form from here, others can lead back.",
            check=claims.check_absorbing,
            oracle=oracle.is_absorbing,
            witness=model.Structure,
            details=figures.structure_details,
            traits="initial",
        ),
        mp.Claim(
            name="absorbing-sets",
            problem="roommates",
            summary="The absorbing sets are as counted and listed.",
            check=claims.check_census,
            oracle=oracle.census_is_right,
            witness=model.Census,
            details=figures.census_details,
            traits="initial",
            parameters=figures.census_parameters,
        ),
        mp.Claim(
            name="reachable",
            problem="roommates",
            summary="Blocking pairs, formed one at a time, lead here from the initial matching.",
            check=claims.check_reachable,
            oracle=oracle.is_reachable,
            witness=list[tuple[str, str]],
            details=lambda market, pairs, path: {"path": path},
            traits="initial",
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="absorbing-sets",
            summary="Ten roommates, of whom six settle in one of two ways and four never do.",
            folder=Path(__file__).parent / "examples",
            inputs="absorbing-sets.json",
            solver="absorbing-sets",
            priority=-1,
        )
    ]
