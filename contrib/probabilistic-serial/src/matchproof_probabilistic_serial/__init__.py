"""Bogomolnaia and Moulin's eating rule, with a claim of its own."""

import matchproof as mp
from matchproof_probabilistic_serial import claims, eating, oracle


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    return [
        mp.Solver(
            name="probabilistic-serial",
            problem="one-sided",
            summary="An envy-free and efficient lottery over matchings, and one draw from it.",
            reference="Bogomolnaia and Moulin, A new solution to the random assignment problem, "
            "2001",
            complexity="O(n^2) steps for the shares, and O(m^2) for the lottery",
            solve=eating.solve,
            refuses=eating.too_large,
            traits=["capacities"],
            claims=["ordinally-efficient", "pareto-optimal"],
            promises=["ordinally-efficient", "pareto-optimal"],
            lottery=mp.Lottery(rerun="always"),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claim."""
    return [
        mp.Claim(
            name="ordinally-efficient",
            problem="one-sided",
            summary="It is drawn from a lottery in which nobody's odds can improve unless "
            "another's worsen.",
            check=claims.check_ordinally_efficient,
            oracle=oracle.is_ordinally_efficient,
            witness=claims.Lottery,
            traits=["capacities"],
            details=lambda market, matching, lottery: {
                "shares": claims.shares_of(lottery),
                "lottery": lottery,
            },
        )
    ]
