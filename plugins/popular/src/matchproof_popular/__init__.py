"""Popular matchings: those that lose no vote among the applicants to any other matching."""

import matchproof as mp
from matchproof_popular.solving import optimal_popular

__all__ = ["optimal_popular"]

_TRAITS = ["ties", "capacities"]
_RULES = ["pairs", "aims"]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_popular import solving

    return [
        mp.Solver(
            name="popular",
            problem="one-sided",
            summary="A matching that no other would beat in a vote, or a proof that none exists.",
            reference="Kavitha and Nasre, Optimal popular matchings, 2008",
            complexity="O(m) for any and largest, else O(n^2 + m); flows with ties or capacities",
            solve=solving.solve,
            options=solving.Options,
            traits=_TRAITS,
            rules=_RULES,
            refuses=solving.refusal,
            claims=["popular", "optimal-popular", "no-popular-matching"],
            promises=solving.claims_made,
            lottery=mp.Lottery(shuffle=True),
            remarks=solving.remarks,
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_popular import claims, oracle

    return [
        mp.Claim(
            name="popular",
            problem="one-sided",
            summary="No other matching would win a vote among those who rank.",
            check=claims.check_popular,
            oracle=oracle.is_popular,
            rules=_RULES,
        ),
        mp.Claim(
            name="optimal-popular",
            problem="one-sided",
            summary="It is the best of the popular matchings.",
            check=claims.check_optimal_popular,
            oracle=oracle.is_optimal_popular,
            witness=claims.Goal,
            details=claims.cost_details,
            traits=_TRAITS,
            rules=_RULES,
            parameters=lambda market, pairs, goal: {"objective": goal["objective"]},
        ),
        mp.Claim(
            name="no-popular-matching",
            problem="one-sided",
            summary="Every matching would lose a vote to some other.",
            check=claims.check_no_popular_matching,
            oracle=oracle.has_no_popular_matching,
            witness=claims.HallViolator,
            none_exists=True,
            traits=_TRAITS,
            rules=_RULES,
        ),
    ]
