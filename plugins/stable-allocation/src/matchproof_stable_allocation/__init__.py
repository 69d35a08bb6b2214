"""Stable allocation: matching in which each agent's size may be divided among partners."""

import functools
from pathlib import Path

import attrs

import matchproof as mp
from matchproof_stable_allocation.model import Divisible

__all__ = ["Divisible"]

_PAPER = "Dean and Munshi, Faster algorithms for stable allocation problems, 2008"
_TRAITS = {
    "one-pool": "agents who share with one another, rather than two sides",
    "limits": "pairs that may share only so much",
    "costs": "pairs whose shares have a cost",
}


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_stable_allocation import (
        allocation,
        claims,
        explanations,
        file_form,
        oracle,
        samples,
        shuffling,
    )

    return [
        mp.Problem(
            name=Divisible.problem,
            summary="Amounts are divided among ranked partners: jobs and machines, or one pool.",
            traits=_TRAITS,
            load=file_form.load,
            dump=file_form.dump,
            matching=allocation.Allocation.of,
            layout=mp.GroupLayout(restore=allocation.restore),
            feasible=claims.check_feasible,
            details=allocation.FIGURES,
            shuffle=shuffling.shuffle,
            audit_claims="stable",
            explainer=explanations.Explainer,
            overview=explanations.overview,
            generate=samples.generate,
            generator_options=samples.Options,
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
    from matchproof_stable_allocation import claims, cost_claims, oracle

    optimal = [
        mp.Claim(
            name=f"{role}-optimal",
            problem=Divisible.problem,
            summary=f"No stable allocation gives anyone on the {role} anything better.",
            check=functools.partial(claims.check_optimal, role),
            oracle=functools.partial(oracle.is_optimal, role),
        )
        for role in ("left", "right")
    ]
    cheap = [
        mp.Claim(
            name=name,
            problem=Divisible.problem,
            summary=summary,
            check=functools.partial(cost_claims.check_cost, factor),
            oracle=functools.partial(oracle.is_cheap, factor),
            witness=cost_claims.CostProof,
            details=cost_claims.details,
            parameters=lambda instance, allocation, proof: {"objective": proof["objective"]},
        )
        for factor, name, summary in [
            (1, "minimum-cost", "No stable allocation costs less."),
            (2, "within-twice-minimum", "It costs at most twice the cheapest stable allocation."),
            (None, "cost-bound", "No stable allocation costs less than the bound."),
        ]
    ]
    return [
        mp.Claim(
            name="stable",
            problem=Divisible.problem,
            summary="No two would both rather share more with each other than keep what they have.",
            check=claims.check_stable,
            oracle=oracle.is_stable,
        ),
        *optimal,
        *cheap,
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_stable_allocation import heading, min_cost, search, stable

    cheapest = mp.Objective(
        value=lambda instance, each: each.cost(instance.usual_objective),
        sense="min",
        among="stable",
    )
    # Between two sides, each solver's answer is the same in any order.
    lottery = mp.Lottery(shuffle=lambda instance, options: instance.is_pool)
    return [
        mp.Solver(
            name="stable-allocation",
            problem=Divisible.problem,
            summary="The stable allocation that is best for one side, or one for a pool.",
            reference=_PAPER,
            complexity="O(m log n)",
            solve=stable.solve,
            options=stable.Options,
            traits=list(_TRAITS),
            claims=["stable", "left-optimal", "right-optimal"],
            priority=10,
            promises=heading.stable_claims,
            lottery=lottery,
        ),
        mp.Solver(
            name="min-cost-allocation",
            problem=Divisible.problem,
            summary="A cheapest stable allocation; in one pool, an approximation with a bound.",
            reference=_PAPER,
            complexity="O(mn) and a minimum cut",
            solve=min_cost.solve,
            options=min_cost.Options,
            traits=list(_TRAITS),
            claims=["stable", "minimum-cost", "within-twice-minimum", "cost-bound"],
            priority=lambda instance: 20 if "costs" in instance.traits else 0,
            objective=attrs.evolve(cheapest, ratio=min_cost.guarantee),
            promises=heading.min_cost_claims,
            parameters=heading.parameters,
            lottery=lottery,
        ),
        mp.Solver(
            name="exact-allocation",
            problem=Divisible.problem,
            summary="A cheapest stable allocation in one pool too, by CP-SAT on the rotations.",
            reference=_PAPER,
            complexity="NP-hard in one pool",
            solve=search.solve,
            options=min_cost.Options,
            traits=list(_TRAITS),
            claims=["stable", "minimum-cost", "cost-bound"],
            time_limit=60,
            objective=attrs.evolve(cheapest, ratio=search.guarantee),
            promises=["stable", "minimum-cost"],
            parameters=heading.parameters,
            lottery=lottery,
        ),
    ]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the format."""
    from matchproof_stable_allocation import spreadsheets
    from matchproof_tables import Options

    return [
        mp.Format(
            name="allocation-tables",
            summary="Reads sizes, lists, limits and costs from CSV, TSV, workbooks and DataFrames.",
            recognises=spreadsheets.recognises,
            read=spreadsheets.read,
            options=Options,
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the examples."""
    folder = Path(__file__).parent / "examples"
    return [
        mp.Example(
            name="workshop",
            summary="A made-up workshop divides the hours of five jobs among four machines.",
            folder=folder,
            inputs=["left=jobs.csv", "right=machines.csv", "pairs=pairs.csv"],
            priority=-1,
        ),
        mp.Example(
            name="practice-hours",
            summary="Five made-up players divide their practice hours among one another.",
            folder=folder,
            inputs="practice-hours.json",
            priority=-1,
        ),
    ]
