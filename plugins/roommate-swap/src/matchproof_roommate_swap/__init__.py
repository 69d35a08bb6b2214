"""Improving a matching that holds already, so that nobody is worse off."""

import matchproof as mp

__all__: list[str] = []


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_roommate_swap import claims, solver

    return [
        mp.Solver(
            name="roommate-swap",
            problem=["roommates", "two-sided"],
            summary="Swaps that make an initial matching Pareto optimal, with nobody worse off.",
            reference="Morrill, The roommates problem revisited, 2010",
            complexity="O(n^3); O(m) between two sides",
            solve=solver.solve,
            traits=["initial", "forbidden", "capacities"],
            claims=["pareto-optimal", "nobody-worse-off"],
            options=solver.Options,
            priority=lambda market: 20 if "initial" in market.traits else -10,
            promises=["pareto-optimal", "nobody-worse-off"],
            parameters=claims.recorded_start,
            lottery=mp.Lottery(rerun=solver.rerun),
            cause=solver.cause,
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims. `pareto-optimal` for roommates is matchproof-pareto-roommates'."""
    from matchproof_roommate_swap import claims, oracle, two_sided

    no_loser = [
        mp.Claim(
            name="nobody-worse-off",
            problem=problem,
            summary="Everyone does at least as well as in the initial matching.",
            check=claims.check_nobody_worse_off,
            oracle=oracle.leaves_nobody_worse_off,
            witness=claims.History | None,
            details=claims.details,
            parameters=claims.parameters,
        )
        for problem in ("roommates", "two-sided")
    ]
    efficient = mp.Claim(
        name="pareto-optimal",
        problem="two-sided",
        summary="Nobody on either side can be given something better without someone losing.",
        check=two_sided.check_pareto_optimal,
        oracle=oracle.is_pareto_optimal,
    )
    return [*no_loser, efficient]
