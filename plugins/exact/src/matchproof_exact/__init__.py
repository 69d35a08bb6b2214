"""One exact, anytime solver for any mix of rules."""

import matchproof as mp

__all__: list[str] = []


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_exact import solver
    from matchproof_exact.options import Options

    return [
        mp.Solver(
            name="exact",
            problem=["one-sided", "two-sided"],
            summary="Finds the best matching under any mix of rules, or names rules that conflict.",
            reference="Integer programming, one aim at a time",
            complexity="NP-hard; it gives the best answer and bound so far at the time limit",
            solve=solver.solve,
            traits=[
                "ties",
                "capacities",
                "left-capacities",
                "minimums",
                "left-minimums",
                "groups",
                "forbidden",
            ],
            rules=["pairs", "limits", "aims"],
            claims=["best-under-rules", "stable", "rules-conflict"],
            options=Options,
            refuses=solver.refuses,
            priority=-20,  # Below every fast solver, so it is the default only when they refuse.
            time_limit=60,
            promises=["best-under-rules", "rules-conflict"],
            lottery=mp.Lottery(shuffle=True),
            remarks=solver.remarks,
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_exact import conflict_claims, one_sided_claims, two_sided_claims

    return [*one_sided_claims.CLAIMS, *two_sided_claims.CLAIMS, *conflict_claims.CLAIMS]
