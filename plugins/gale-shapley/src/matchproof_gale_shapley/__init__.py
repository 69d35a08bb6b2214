"""Deferred acceptance: the stable matching that is best for one side."""

import matchproof as mp
from matchproof_gale_shapley import deferred_acceptance, lottery
from matchproof_gale_shapley.deferred_acceptance import propose

__all__ = ["propose"]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    return [
        mp.Solver(
            name="gale-shapley",
            problem="two-sided",
            summary="The stable matching that is best for one side, with ties broken by lottery.",
            reference="Gale and Shapley, College admissions and the stability of marriage, 1962",
            complexity="O(m)",
            solve=deferred_acceptance.solve,
            options=deferred_acceptance.Options,
            traits=["ties", "capacities", "left-capacities"],
            rules="pairs",
            claims=["stable", "left-optimal", "right-optimal"],
            priority=10,
            promises=deferred_acceptance.claims_made,
            lottery=mp.Lottery(check=lottery.check),
        )
    ]
