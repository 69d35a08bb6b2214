"""Stability that does not rest on a lottery: strong stability and super-stability, on two sides."""

import functools
from pathlib import Path

import matchproof as mp
from matchproof_ties.claims import check_super_stable
from matchproof_ties.model import Notion, optimal_claim
from matchproof_ties.solvers import Options, solve_super_stable

__all__ = ["Options", "check_super_stable", "solve_super_stable"]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare `strongly-stable`. The plugin super-stable declares `super-stable`."""
    from matchproof_ties.model import STRONG
    from matchproof_ties.solvers import solve_strongly_stable, strong_claims

    return [
        mp.Solver(
            name=STRONG.claim,
            problem="two-sided",
            summary="A matching in which no pair would gain for one at no loss to the other, best "
            "for one side; or a proof that there is none.",
            reference="Irving, Stable marriage and indifference, 1994; Irving, Manlove and Scott, "
            "Strong stability in the hospitals/residents problem, 2003",
            complexity="O(m^2)",
            solve=solve_strongly_stable,
            options=Options,
            traits=["ties", "capacities", "left-capacities"],
            rules="pairs",
            claims=[
                STRONG.claim,
                optimal_claim(STRONG, "left"),
                optimal_claim(STRONG, "right"),
                STRONG.denial,
            ],
            promises=strong_claims,
            lottery=mp.Lottery(),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims of both notions."""
    from matchproof_ties.model import STRONG, SUPER

    return [
        *_claims(
            STRONG,
            holds="No pair left out would be a gain for one of the two and no loss to the other.",
            fails="Every matching leaves out a pair that would be a gain for one of the two and "
            "no loss to the other.",
        ),
        *_claims(
            SUPER,
            holds="In every pair not formed, one of the two strictly prefers what it has.",
            fails="Every matching leaves out a pair that neither of the two would refuse.",
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    from matchproof_ties.model import STRONG

    return [
        mp.Example(
            name="residents-with-ties",
            summary="Eight made-up residents and four hospitals, with ties on both sides.",
            folder=Path(__file__).parent / "examples",
            inputs=["left=residents.csv", "right=hospitals.csv"],
            solver=STRONG.claim,
            priority=-1,
        )
    ]


def _claims(notion: Notion, holds: str, fails: str) -> list[mp.Claim]:
    from matchproof_ties import claims, oracle
    from matchproof_ties.model import Proof

    claim = functools.partial(mp.Claim, problem="two-sided", rules="pairs")
    return [
        claim(
            name=notion.claim,
            summary=holds,
            check=functools.partial(claims.check_stable, notion),
            oracle=functools.partial(oracle.is_stable, notion),
        ),
        *(
            claim(
                name=optimal_claim(notion, role),
                summary=f"No {notion.words} matching gives anyone on the {role} anything better.",
                check=functools.partial(claims.check_optimal, notion, role),
                oracle=functools.partial(oracle.is_optimal, notion, role),
                witness=Proof,
            )
            for role in ("left", "right")
        ),
        claim(
            name=notion.denial,
            summary=fails,
            check=functools.partial(claims.check_none_exists, notion),
            oracle=functools.partial(oracle.has_none, notion),
            witness=Proof,
            none_exists=True,
        ),
    ]
