"""One side ranks, and the matching with the best count of each choice is taken."""

from pathlib import Path

import matchproof as mp

__all__: list[str] = []

_RULES = ["pairs", "limits", "aims"]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_profile import nesting, objectives, stages

    return [
        mp.Solver(
            name="profile",
            problem="one-sided",
            summary="Places as many as possible, with the most first choices or the fewest last.",
            reference="Kwanashie, Irving, Manlove and Sng, Profile-based optimal matchings in the "
            "student/project allocation problem, 2014 (the objectives)",
            complexity="a minimum-cost flow for each rank, on a shrinking network",
            solve=stages.solve,
            traits=["ties", "capacities", "left-capacities", "minimums", "left-minimums", "groups"],
            rules=_RULES,
            refuses=nesting.refusal,
            claims=["maximum-size", "optimal-profile", "minimums-unreachable"],
            options=stages.Options,
            priority=20,
            promises=objectives.claims_made,
            lottery=mp.Lottery(shuffle=True),
            remarks=objectives.remarks,
            objective=mp.Objective(
                value=lambda market, pairs: len(pairs),
                ratio=lambda market, options: (
                    1 if objectives.places_most(market, options.objective) else None
                ),
            ),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_profile import claims, counts, oracle, shortage

    return [
        mp.Claim(
            name="maximum-size",
            problem="one-sided",
            summary="No matching has more pairs.",
            check=claims.check_maximum_size,
            oracle=oracle.is_largest,
            witness=counts.Potentials,
            rules=_RULES,
        ),
        mp.Claim(
            name="optimal-profile",
            problem="one-sided",
            summary="No matching has a better count of each choice, where no rule comes first.",
            check=claims.check_optimal_profile,
            oracle=oracle.has_optimal_profile,
            witness=claims.Optimality,
            details=claims.cost,
            rules=_RULES,
            parameters=lambda market, pairs, witness: {"objective": witness["objective"]},
        ),
        mp.Claim(
            name="minimums-unreachable",
            problem="one-sided",
            summary="No matching meets every minimum.",
            check=shortage.check_minimums_unreachable,
            oracle=oracle.has_no_matching,
            witness=shortage.Cut,
            rules=_RULES,
            none_exists=True,
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="projects",
            summary="Twelve made-up students rank projects, whose supervisors have limits.",
            folder=Path(__file__).parent / "examples",
            inputs="projects.json",
        )
    ]
