"""One exact, anytime solver for any mix of rules."""

import importlib
import importlib.util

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
            claims=["stable", *dict.fromkeys(claim.name for claim in matchproof_claims())],
            options=Options,
            priority=-20,
            time_limit=60,
            lottery=mp.Lottery(shuffle=True),
            remarks=solver.remarks,
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    claims = []
    for name in ("one_sided_claims", "two_sided_claims", "conflict_claims"):
        if importlib.util.find_spec(f"matchproof_exact.{name}"):
            claims += importlib.import_module(f"matchproof_exact.{name}").CLAIMS
    return claims
