"""An egalitarian lottery over kidney exchanges. It is not validated for clinical decisions."""

from pathlib import Path

import matchproof as mp
from matchproof_egalitarian_kidney.lottery import outcomes

__all__ = ["outcomes"]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_egalitarian_kidney import draw, oracle, solver
    from matchproof_kidney_exchange import Pool

    return [
        mp.Solver(
            name="egalitarian-kidney",
            problem=Pool.problem,
            summary="A draw from the lottery that best evens out what pairs receive and give.",
            reference="Yilmaz, Kidney exchange: an egalitarian mechanism, 2007",
            complexity="O(n) maximum flows",
            solve=solver.solve,
            traits=["non-directed", "several-donors"],
            claims=["egalitarian"],
            objective=mp.Objective(value=lambda pool, exchanges: len(exchanges.steps())),
            sample=oracle.sample,
            promises="egalitarian",
            # The check shows the point drawn. Only solving again shows how the wheel was laid out.
            lottery=mp.Lottery(
                check=draw.check_point,
                rerun=lambda pool, _: "same-software" if solver.is_contested(pool) else "never",
            ),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claim."""
    from matchproof_egalitarian_kidney import claims, oracle
    from matchproof_kidney_exchange import Pool

    return [
        mp.Claim(
            name="egalitarian",
            problem=Pool.problem,
            summary="It is an outcome of a lottery that always makes the most transplants, and no "
            "such lottery is more even in what pairs receive less what they give.",
            check=claims.check_egalitarian,
            oracle=oracle.is_egalitarian,
            witness=claims.Witness,
            details=claims.details,
            traits=["scores", "non-directed", "several-donors", "compatible-pairs"],
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="kidney-lottery",
            summary="Eight made-up kidney patients, three of whom compete for one donor.",
            folder=Path(__file__).parent / "examples",
            inputs="pool.json",
            solver="egalitarian-kidney",
        )
    ]
