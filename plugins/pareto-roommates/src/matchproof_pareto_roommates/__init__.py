"""Roommates when no matching is stable: Pareto optimal ones, and the fewest blocking pairs."""

import functools

import matchproof as mp

__all__: list[str] = []


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_pareto_roommates import (
        causes,
        graph,
        greedy,
        k_blocking,
        min_blocking,
        min_pareto,
        minimum_rank,
        oracle,
        turns,
    )

    solver = functools.partial(
        mp.Solver,
        problem="roommates",
        reference="Abraham and Manlove, Pareto optimality in the Roommates problem, 2004",
    )
    return [
        solver(
            name="min-blocking",
            summary="A stable matching of roommates, or else one with the fewest blocking pairs.",
            complexity="O(m) if strict lists have a stable matching; NP-hard in general",
            solve=min_blocking.solve,
            traits=["ties", "forbidden"],
            claims=["stable", "fewest-blocking-pairs", "pareto-optimal"],
            priority=20,
            remedies=["no-stable-matching", "none-within-k"],
            time_limit=10,
            objective=mp.Objective(value=oracle.count_blocking, sense="min"),
            promises=min_blocking.claims_made,
            lottery=mp.Lottery(),
        ),
        solver(
            name="k-blocking",
            summary="A matching of roommates with at most k blocking pairs, if there is one.",
            complexity="O(m^(k+1))",
            solve=k_blocking.solve,
            claims=["at-most-k-blocking", "pareto-optimal", "largest-within-k", "none-within-k"],
            options=k_blocking.Options,
            time_limit=60,
            promises=k_blocking.claims_made,
            lottery=mp.Lottery(),
        ),
        solver(
            name="greedy-pareto",
            summary="A Pareto optimal matching, in which roommates choose in turn.",
            complexity="O(m)",
            solve=greedy.solve,
            traits="forbidden",
            claims=["pareto-optimal", "chosen-in-turn"],
            options=greedy.Options,
            remedies="no-stable-matching",
            objective=mp.Objective(
                value=oracle.count_pairs, sense="min", among="pareto-optimal", ratio=2
            ),
            promises=greedy.claims_made,
            lottery=mp.Lottery(check=turns.check_lottery, rerun=greedy.rerun),
            cause=causes.of_turns,
        ),
        solver(
            name="max-pareto",
            summary="As many pairs of roommates as can be, Pareto optimal and of least total rank.",
            complexity="O(n^3)",
            solve=minimum_rank.solve,
            traits=["ties", "forbidden"],
            claims=["pareto-optimal", "maximum-size"],
            remedies="no-stable-matching",
            objective=mp.Objective(value=oracle.total_rank, sense="min", among="maximum-size"),
            promises=["pareto-optimal", "maximum-size"],
            lottery=mp.Lottery(shuffle=graph.is_contested),
            cause=causes.of_size_and_rank,
        ),
        solver(
            name="min-pareto",
            summary="A Pareto optimal matching with as few pairs of roommates as can be.",
            complexity="NP-hard; within a factor of 2 at any time limit",
            solve=min_pareto.solve,
            traits="forbidden",
            claims=["pareto-optimal", "minimum-size"],
            time_limit=60,
            objective=mp.Objective(value=oracle.count_pairs, sense="min", among="pareto-optimal"),
            promises=["pareto-optimal", "minimum-size"],
            lottery=mp.Lottery(shuffle=graph.is_contested),
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_pareto_roommates import claims, oracle, turns

    claim = functools.partial(mp.Claim, problem="roommates")
    return [
        claim(
            name="pareto-optimal",
            summary="Nobody can be given a better roommate without someone else losing.",
            check=claims.check_pareto_optimal,
            oracle=oracle.is_pareto_optimal,
        ),
        claim(
            name="exchange-stable",
            summary="No two would both rather have the other's roommate.",
            check=claims.check_exchange_stable,
            oracle=oracle.is_exchange_stable,
        ),
        claim(
            name="chosen-in-turn",
            summary="Those named chose first, each taking the best roommate who was still free.",
            check=turns.check_chosen_in_turn,
            oracle=oracle.is_chosen_in_turn,
            witness=turns.Turns,
            traits=["forbidden", "initial"],
            parameters=lambda market, pairs, witness: {"order": witness["order"]},
        ),
        claim(
            name="maximum-size",
            summary="No matching has more pairs.",
            check=claims.check_maximum_size,
            oracle=oracle.is_largest,
            witness=list[str],
        ),
        claim(
            name="minimum-size",
            summary="No Pareto optimal matching has fewer pairs.",
            check=claims.check_minimum_size,
            oracle=oracle.is_smallest,
            witness=list[list[str]],
            details=claims.size_bound,
        ),
        claim(
            name="fewest-blocking-pairs",
            summary="No matching has fewer blocking pairs.",
            check=claims.check_fewest_blocking,
            oracle=oracle.has_fewest_blocking,
            witness=list[list[str]] | None,
            details=claims.blocking_bound,
        ),
        claim(
            name="at-most-k-blocking",
            summary="At most k pairs block the matching.",
            check=claims.check_at_most_k,
            oracle=oracle.is_within_k,
            parameters=claims.tolerance,
            witness=claims.Tolerance,
        ),
        claim(
            name="largest-within-k",
            summary="Of the matchings with at most k blocking pairs, none is larger.",
            check=claims.check_largest_within_k,
            oracle=oracle.is_largest_within_k,
            parameters=claims.tolerance,
            witness=claims.Tolerance,
        ),
        claim(
            name="none-within-k",
            summary="Every matching has more than k blocking pairs.",
            check=claims.check_none_within_k,
            oracle=oracle.has_none_within_k,
            parameters=claims.tolerance,
            witness=claims.Tolerance,
            none_exists=True,
        ),
    ]
