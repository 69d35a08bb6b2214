"""Can the side that receives proposals steer deferred acceptance to a chosen matching?"""

from pathlib import Path

import matchproof as mp
from matchproof_manipulation.model import Manipulation

__all__ = ["Manipulation"]


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_manipulation import claims, explanations, model, oracle, samples

    return [
        mp.Problem(
            name=Manipulation.problem,
            summary="The proposers' lists are known, and the other side wants a target matching.",
            load=model.load,
            dump=Manipulation.dump,
            feasible=claims.check_feasible,
            explainer=explanations.Explainer,
            overview=explanations.overview,
            generate=samples.generate,
            generator_options=samples.Options,
            audit_claims="forcing-lists",
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=samples.tiny,
                edge_cases=samples.edge_cases,
                large=samples.large,
            ),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_manipulation import claims, oracle

    return [
        mp.Claim(
            name="forcing-lists",
            problem=Manipulation.problem,
            summary="With the right side's lists in the witness, deferred acceptance gives the "
            "target.",
            check=claims.check_forcing_lists,
            oracle=oracle.can_be_forced,
            witness=dict[str, list[str]],
        ),
        mp.Claim(
            name="no-forcing-lists",
            problem=Manipulation.problem,
            summary="No complete lists for the right side make deferred acceptance give the "
            "target.",
            check=claims.check_no_forcing_lists,
            oracle=oracle.cannot_be_forced,
            witness=list[str],
            none_exists=True,
        ),
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_manipulation import kobayashi_matsui

    return [
        mp.Solver(
            name="manipulation",
            problem=Manipulation.problem,
            summary="Complete lists that force the target, or a proof that there are none.",
            reference="Kobayashi and Matsui, MATCH-UP 2008",
            complexity="O(n^2)",
            solve=kobayashi_matsui.solve,
            claims=["forcing-lists", "no-forcing-lists"],
            promises=["forcing-lists", "no-forcing-lists"],
            priority=10,
            unique=True,
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="manipulation",
            summary="Five made-up labs know the interns' lists, and agree who should go where.",
            folder=Path(__file__).parent / "examples",
            inputs="manipulation.json",
            priority=-1,
        )
    ]
