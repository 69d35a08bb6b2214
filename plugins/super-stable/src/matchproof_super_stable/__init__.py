"""Super-stable matchings: stable however the ties and doubts in the lists are resolved."""

from pathlib import Path

import matchproof as mp
from matchproof_super_stable.model import Partnerships

__all__ = ["Partnerships"]


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_super_stable import claims, explanations, generator, model, oracle

    return [
        mp.Problem(
            name=Partnerships.problem,
            summary="Agents put named partnerships in partial order, and each joins at most one.",
            load=model.load,
            dump=Partnerships.dump,
            canonical=Partnerships.canonical,
            matching=model.Formed.of,
            layout=mp.GroupLayout(label="partnership"),
            ranks=lambda instance, formed: {"agents": formed.ranks()},
            feasible=claims.check_feasible,
            traits={
                "ties": "choices ranked equal",
                "partial-orders": "preferences that no list with ties can express",
                "parallel": "several partnerships between the same two agents",
                "forbidden": "partnerships that may not be formed",
            },
            details={"size": lambda instance, formed: len(formed)},
            audit_claims="super-stable",
            explainer=explanations.explainer,
            overview=explanations.overview,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=generator.tiny,
                edge_cases=generator.edge_cases,
                large=generator.large,
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_super_stable import solver
    from matchproof_ties import Options

    return [
        mp.Solver(
            name="super-stable",
            problem=["roommates", "two-sided", Partnerships.problem],
            summary="A matching that is stable however ties are broken, or a proof that none is.",
            reference="Irving, Manlove and Scott, The hospitals/residents problem with ties, 2000; "
            "Fleiner, Irving and Manlove, An algorithm for a super-stable roommates problem, 2008",
            complexity="O(m) between two sides, otherwise O(m(n + m))",
            solve=solver.solve,
            options=Options,
            traits=[
                "ties",
                "capacities",
                "left-capacities",
                "forbidden",
                "partial-orders",
                "parallel",
            ],
            rules="pairs",
            claims=[
                "super-stable",
                "left-optimal-super-stable",
                "right-optimal-super-stable",
                "no-super-stable-matching",
            ],
            promises=solver.claims_made,
            lottery=mp.Lottery(),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims for one pool. The plugin ties declares those for two sides."""
    from matchproof_super_stable import claims, oracle
    from matchproof_ties import check_super_stable

    return [
        claim
        for problem, check, check_none in (
            ("roommates", check_super_stable, claims.check_no_roommates),
            (Partnerships.problem, claims.check_formed, claims.check_no_partnerships),
        )
        for claim in (
            mp.Claim(
                name="super-stable",
                problem=problem,
                summary="In every pair not formed, one of the two strictly prefers what it has.",
                check=check,
                oracle=oracle.is_super_stable,
            ),
            mp.Claim(
                name="no-super-stable-matching",
                problem=problem,
                summary="Every matching leaves out a pair that neither of the two would refuse.",
                check=check_none,
                oracle=oracle.has_none,
                witness=claims.Pivot,
                none_exists=True,
            ),
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="partnerships",
            summary="Six made-up traders choose among ventures, and cannot compare them all.",
            folder=Path(__file__).parent / "examples",
            inputs="partnerships.json",
            priority=-1,
        )
    ]
