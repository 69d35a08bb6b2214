"""The largest weakly stable matching, where lists have ties."""

import matchproof as mp

__all__: list[str] = []


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_max_stable import accounts, lottery, solver

    return [
        mp.Solver(
            name="max-stable",
            problem="two-sided",
            summary="A stable matching that settles ties so as to place as many as it can.",
            reference="Starts from Kiraly, Linear time local approximation algorithm for maximum "
            "stable marriage, 2013",
            complexity="NP-hard; a search with a budget of steps",
            solve=solver.solve,
            options=solver.Options,
            traits=["ties", "capacities", "left-capacities"],
            rules="pairs",
            claims=["stable", "maximum-stable", "lottery-gain"],
            priority=lambda market: 20 if "ties" in market.traits else 0,
            time_limit=30,
            objective=mp.Objective(value=lambda market, pairs: len(pairs), among="stable"),
            promises=["stable", "maximum-stable"],
            lottery=mp.Lottery(check=lottery.check, rerun="same-software"),
            cause=accounts.cause,
            remarks=accounts.remarks,
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_max_stable import bounds, claims, oracle

    return [
        mp.Claim(
            name="maximum-stable",
            problem="two-sided",
            summary="It is stable, and no stable matching has more pairs.",
            check=claims.check_maximum_stable,
            oracle=oracle.is_maximum_stable,
            witness=bounds.Cover | None,
            details=claims.bound_details,
            rules="pairs",
        ),
        mp.Claim(
            name="lottery-gain",
            problem="two-sided",
            summary="Its gain in pairs over the lottery is as reported.",
            check=claims.check_gain,
            oracle=oracle.has_gain,
            witness=claims.Gain,
            details=lambda market, pairs, gain: {claims.GAIN: gain["more"]},
            parameters=claims.gain_parameters,
            traits=["ties", "capacities", "left-capacities", "initial"],
            rules="pairs",
        ),
    ]
