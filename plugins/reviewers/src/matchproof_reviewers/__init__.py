"""Assigning papers to reviewers from their bids: a problem, its files, and its solver."""

import functools
from pathlib import Path

import matchproof as mp

__all__: list[str] = []

_ANY_RULES = ("pairs", "limits", "aims")
_TRAITS = {
    "conflicts": "pairs that may not be assigned",
    "bids-only": "a pair with no bid may not be assigned",
    "forced": "pairs that must be assigned",
    "reviews": "a paper with its own number of reviews",
    "loads": "a reviewer with its own minimum or capacity",
}


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_reviewers import dicts, explanations, figures, generator, oracle, shuffling
    from matchproof_reviewers.model import Assignment, Conference
    from matchproof_reviewers.quotas import check_feasible

    return [
        mp.Problem(
            name=Conference.problem,
            summary="Reviewers bid on papers, and each paper needs several reviews.",
            load=dicts.load,
            dump=dicts.dump,
            canonical=Conference.canonical,
            matching=Assignment.of,
            feasible=check_feasible,
            traits=_TRAITS,
            details=figures.DETAILS,
            shuffle=shuffling.shuffle,
            ranks=figures.ranks,
            overview=figures.overview,
            explainer=explanations.Explainer,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=oracle.sample,
                edge_cases=oracle.edge_cases,
                large=oracle.large,
                sides=("reviewers", "papers"),
            ),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_reviewers import claims, market_claims, oracle, witnesses
    from matchproof_reviewers.model import Conference

    claim = functools.partial(
        mp.Claim, problem=Conference.problem, parameters=claims.reviews_given, rules="pairs"
    )
    return [
        claim(
            name="optimal-bids",
            summary="No assignment meets the bids better.",
            check=claims.check_optimal,
            oracle=oracle.is_optimal,
            witness=witnesses.Optimality,
            parameters=claims.optimal_parameters,
        ),
        claim(
            name="fair-reviewers",
            summary="The worst shortfall of a reviewer is the least possible, then the next worst.",
            check=claims.check_fair_reviewers,
            oracle=oracle.is_fair_to_reviewers,
            witness=witnesses.Potentials,
        ),
        claim(
            name="nearly-fair-reviewers",
            summary="The worst shortfall of a reviewer exceeds the least possible by less than the "
            "gap between the top and bottom bids.",
            check=claims.check_nearly_fair,
            oracle=oracle.is_nearly_fair,
            witness=witnesses.Weighing,
            details=functools.partial(claims.bound_of, "reviewers"),
        ),
        claim(
            name="fair-papers",
            summary="The least total interest that any paper gets is the most possible.",
            check=claims.check_fair_papers,
            oracle=oracle.is_fair_to_papers,
            witness=witnesses.Weighing,
            details=functools.partial(claims.bound_of, "papers"),
        ),
        claim(
            name="no-assignment",
            summary="No assignment gives every paper its reviews within the reviewers' loads.",
            check=claims.check_no_assignment,
            oracle=oracle.has_no_assignment,
            witness=witnesses.Obstacle,
            parameters=lambda conference, nothing, obstacle: {"reviews": obstacle["reviews"]},
            none_exists=True,
        ),
        claim(
            name="best-under-rules",
            summary="No assignment that keeps the rules does better on the soft rules and the "
            "aims, and then on the bids.",
            check=market_claims.check_best,
            oracle=oracle.is_best_under_rules,
            witness=witnesses.RuledOptimality,
            parameters=claims.optimal_parameters,
            rules=_ANY_RULES,
        ),
        claim(
            name="rules-conflict",
            summary="The rules, reviews and loads that it names cannot all be kept.",
            check=market_claims.check_conflict,
            oracle=oracle.has_no_assignment,
            witness=witnesses.Conflict,
            parameters=lambda conference, nothing, conflict: {"reviews": conflict["reviews"]},
            details=market_claims.conflict_details,
            none_exists=True,
            rules=_ANY_RULES,
        ),
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_reviewers import assigning, heading, under_rules
    from matchproof_reviewers.model import Conference

    return [
        mp.Solver(
            name="reviewers",
            problem=Conference.problem,
            summary="Assigns papers for the most top bids, or fairly to reviewers or to papers.",
            reference="Garg, Kavitha, Kumar, Mehlhorn and Mestre, Assigning papers to referees, "
            "2010 (the objectives)",
            complexity="minimum-cost flows over the bids; linear programs for fairness beyond two "
            "levels; fair-papers may search",
            solve=assigning.solve,
            traits=list(_TRAITS),
            rules="pairs",
            claims=[each.name for each in matchproof_claims() if each.rules != _ANY_RULES],
            options=assigning.Options,
            priority=10,
            time_limit=60,
            promises=heading.claims_made,
            parameters=heading.parameters,
            lottery=mp.Lottery(shuffle=True),
            remarks=heading.remarks,
        ),
        mp.Solver(
            name="reviewers-rules",
            problem=Conference.problem,
            summary="Assigns papers for the most top bids or interest, within any limits and aims.",
            reference="The solver profile or exact, with the bids as totals to be highest",
            complexity="minimum-cost flows over all pairs where the limits nest; else NP-hard",
            solve=under_rules.solve,
            traits=list(_TRAITS),
            rules=_ANY_RULES,
            claims=["best-under-rules", "rules-conflict"],
            options=assigning.Options,
            priority=-10,
            time_limit=60,
            promises=["best-under-rules", "rules-conflict"],
            parameters=heading.parameters,
            lottery=mp.Lottery(),
            remarks=heading.remarks_under_rules,
        ),
    ]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the format."""
    from matchproof_reviewers import reading
    from matchproof_reviewers.columns import Options

    return [
        mp.Format(
            name="bids",
            summary="Reviewers' bids: PrefLib's cat, and EasyChair, HotCRP or OpenReview tables.",
            recognises=reading.recognises,
            read=reading.read,
            options=Options,
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="committee",
            summary="Eight made-up committee members bid on ten submissions; one has a light load.",
            folder=Path(__file__).parent / "examples",
            inputs=["bids=bids.csv", "reviewers=committee.csv"],
        )
    ]
