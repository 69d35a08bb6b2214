"""Stochastic matching: which pairs to probe, when a probe may fail and patience is limited."""

import functools
from pathlib import Path

import matchproof as mp
from matchproof_stochastic_matching.kidney import from_pool
from matchproof_stochastic_matching.model import StochasticGraph

__all__ = ["StochasticGraph", "from_pool"]

_PAPER = "Chen, Immorlica, Karlin, Mahdian and Rudra, Approximating matches made in heaven, 2008"
_TRAITS = {"patience": "a limit on an agent's probes", "outcomes": "probes already made"}
_CLAIMS = ("probe-log", "expected-size", "upper-bound")
_SIMULATION_SECONDS = 60


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_stochastic_matching import explanations, generator, model, oracle, samples
    from matchproof_stochastic_matching.model import PROBLEM

    return [
        mp.Problem(
            name=PROBLEM,
            summary="Pairs may or may not suit, and each agent bears only so many failed tries.",
            load=model.load,
            dump=StochasticGraph.dump,
            canonical=StochasticGraph.canonical,
            matching=model.as_matches,
            feasible=model.check_feasible,
            shuffle=model.shuffled,
            traits=_TRAITS,
            details={"size": lambda graph, matches: len(matches)},
            explainer=explanations.Explainer,
            overview=explanations.overview,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=samples.tiny,
                edge_cases=samples.edge_cases,
                large=samples.large,
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_stochastic_matching import (
        exact_limits,
        explanations,
        lottery,
        options,
        parameters,
        solvers,
    )
    from matchproof_stochastic_matching.model import PROBLEM

    solver = functools.partial(
        mp.Solver,
        problem=PROBLEM,
        reference=_PAPER,
        traits=list(_TRAITS),
        claims=_CLAIMS,
        promises=_CLAIMS,
        parameters=parameters.for_limits,
        remarks=explanations.remarks,
    )
    checked_by = functools.partial(mp.Lottery, shuffle=lambda graph, chosen: chosen.shuffle)
    return [
        solver(
            name="greedy-probing",
            summary="Probes the likeliest pair that is left, and expects half the best or more.",
            complexity="O(m log m), and O(m) for each simulated run",
            solve=solvers.greedy,
            options=options.GreedyOptions,
            parameters=parameters.for_greedy,
            lottery=checked_by(check=lottery.check_greedy),
            priority=10,
            time_limit=_SIMULATION_SECONDS,
        ),
        solver(
            name="round-probing",
            summary="Probes many pairs at once, in a limited number of rounds.",
            complexity="O(n^3) for each round of each simulated run",
            solve=solvers.in_rounds,
            options=options.RoundOptions,
            lottery=checked_by(check=lottery.check_rounds),
            refuses=solvers.too_large_for_rounds,
            time_limit=_SIMULATION_SECONDS,
        ),
        solver(
            name="optimal-probing",
            summary="The order of probes that expects the most pairs, for small instances.",
            complexity="exponential in m",
            solve=solvers.optimal,
            options=options.OptimalOptions,
            claims=[*_CLAIMS, "optimal-policy"],
            promises=[*_CLAIMS, "optimal-policy"],
            lottery=checked_by(check=lottery.check_optimal),
            refuses=exact_limits.excess,
            priority=solvers.priority_of_optimal,
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_stochastic_matching import (
        bound_claim,
        log_claim,
        optimum_claim,
        oracle,
        parameters,
        policy_claim,
        witnesses,
    )
    from matchproof_stochastic_matching.model import PROBLEM

    claim = functools.partial(mp.Claim, problem=PROBLEM, parameters=parameters.of_limits)
    return [
        claim(
            name="probe-log",
            summary="The probes of one simulated run keep within patience, and give this matching.",
            check=log_claim.check,
            oracle=oracle.is_a_run,
            witness=witnesses.Log,
            details=log_claim.details,
            parameters=parameters.of_log,
        ),
        claim(
            name="expected-size",
            summary="The policy keeps within patience on all runs, and its expected size is exact.",
            check=policy_claim.check,
            oracle=oracle.expects,
            witness=witnesses.Policy | None,
            parameters=parameters.of_policy,
            details=policy_claim.details,
        ),
        claim(
            name="upper-bound",
            summary="No policy within the same limits expects more pairs than the bound.",
            check=bound_claim.check,
            oracle=oracle.is_a_bound,
            witness=witnesses.Prices,
            details=bound_claim.details,
        ),
        claim(
            name="optimal-policy",
            summary="No policy within the same limits expects more pairs than this one.",
            check=optimum_claim.check,
            oracle=oracle.is_optimal,
            witness=witnesses.Policy,
            details=policy_claim.details,
        ),
    ]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the reading of spreadsheets."""
    from matchproof_stochastic_matching import formats

    return [
        mp.Format(
            name="probing-tables",
            summary="Reads tables of edges with probabilities, patience, and outcomes so far.",
            recognises=formats.recognises,
            read=formats.read,
            options=formats.Options,
        )
    ]


@mp.hookimpl
def matchproof_commands() -> list[mp.Command]:
    """Declare the conversion of kidney pools."""
    from matchproof_stochastic_matching.command import convert_pool

    return [mp.Command(name="convert-pool", function=convert_pool)]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="introductions",
            summary="A made-up agency would pair nine people, and has made three introductions.",
            folder=Path(__file__).parent / "examples",
            inputs=["edges=edges.csv", "patience=patience.csv", "outcomes=outcomes.csv"],
        )
    ]
