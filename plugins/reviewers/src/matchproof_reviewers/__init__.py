"""Assigning papers to reviewers from their bids: a problem, its files, and its solver."""

import functools
from pathlib import Path

import matchproof as mp

__all__: list[str] = []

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
    from matchproof_reviewers import dicts, figures, generator, oracle, shuffling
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
            explainer=figures.Explainer,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=oracle.sample,
                edge_cases=oracle.edge_cases,
                large=oracle.large,
            ),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_reviewers import claims, oracle, witnesses
    from matchproof_reviewers.model import Conference

    claim = functools.partial(mp.Claim, problem=Conference.problem, parameters=claims.reviews_given)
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
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_reviewers import assigning, heading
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
            claims=[each.name for each in matchproof_claims()],
            options=assigning.Options,
            priority=10,
            time_limit=60,
            promises=heading.claims_made,
            parameters=heading.parameters,
            lottery=mp.Lottery(shuffle=True),
            remarks=heading.remarks,
        )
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
