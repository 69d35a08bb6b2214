"""School choice: two mechanisms that give up stability for what the students asked for."""

import functools
from pathlib import Path

import matchproof as mp

__all__: list[str] = []


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_school_choice import (
        answers,
        immediate_acceptance,
        lottery,
        model,
        samples,
        top_trading_cycles,
    )

    solver = functools.partial(
        mp.Solver,
        problem="two-sided",
        reference="Abdulkadiroglu and Sonmez, School choice: a mechanism design approach, 2003",
        complexity="O(m)",
        options=model.Options,
        traits=model.TRAITS,
        rules="pairs",
        sample=samples.tiny,
    )
    return [
        solver(
            name="immediate-acceptance",
            summary="The Boston mechanism: first choices are settled for good, then second ones.",
            solve=immediate_acceptance.solve,
            claims=["immediate-acceptance", "left-pareto-optimal"],
            promises=functools.partial(answers.claims_made, "immediate-acceptance"),
            lottery=mp.Lottery(check=lottery.check_rounds, last_admitted=False),
            cause=lottery.later_round,
            remarks=answers.round_remarks,
        ),
        solver(
            name="school-ttc",
            summary="Top trading cycles: students trade their priorities for better schools.",
            solve=top_trading_cycles.solve,
            claims=["top-trading-cycles", "left-pareto-optimal"],
            promises=functools.partial(answers.claims_made, "top-trading-cycles"),
            lottery=mp.Lottery(
                check=lottery.check_cycles, rerun=lottery.rerun_cycles, last_admitted=False
            ),
            remarks=answers.trading_remarks,
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_school_choice import cycles, draws, explanations, model, oracle, pareto, rounds

    claim = functools.partial(mp.Claim, problem="two-sided", rules="pairs")
    mechanism = functools.partial(claim, traits=model.TRAITS, parameters=draws.parameters)
    return [
        mechanism(
            name="immediate-acceptance",
            summary="Each school took those who listed it earliest, and among them by priority.",
            check=rounds.check,
            oracle=oracle.is_immediate_acceptance,
            witness=model.Drawn | None,
            explainer=explanations.ByRounds,
        ),
        mechanism(
            name="top-trading-cycles",
            summary="Those first in line traded priorities, each for the best school still open.",
            check=cycles.check,
            oracle=oracle.is_top_trading_cycles,
            witness=model.Trades,
            details=cycles.details,
            explainer=explanations.ByCycles,
        ),
        claim(
            name="left-pareto-optimal",
            summary="Nobody on the left can be given something better without another losing.",
            check=pareto.check,
            oracle=oracle.is_left_pareto_optimal,
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="school-choice",
            summary="A made-up district: 24 students rank 5 schools, which have priority classes.",
            folder=Path(__file__).parent / "examples",
            inputs=["left=students.csv", "right=priorities.csv", "capacities=schools.csv"],
            solver="school-ttc",
        )
    ]
