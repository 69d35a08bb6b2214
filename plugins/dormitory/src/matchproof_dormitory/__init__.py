"""Dormitories with an entrance criterion: merit decides who is housed, and credit decides where."""

import functools
import itertools
from pathlib import Path

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_dormitory.model import Housing

__all__: list[str] = []


def _ranks(housing: Housing, pairs: Pairs) -> dict[str, dict[str, list[int]]]:
    """Leave out those whose bed is kept from an earlier round or fixed, as the profile does."""
    left = housing.market.left
    received = ([rank] for rank in left.stated_rank[pairs.entries].tolist())
    housed = dict(zip(left.names.at(pairs.first), received, strict=True))
    applying = itertools.compress(left.names, housing.applying)
    return {"students": {name: housed.get(name, []) for name in applying}}


def _profile(housing: Housing, pairs: Pairs) -> object:
    from matchproof_dormitory import explanations

    new = explanations.newly_housed(housing, pairs)
    return explanations.two_sided().details["profile"](housing.market, new)


def _breaches(housing: Housing, pairs: Pairs) -> list[dict[str, str]]:
    return housing.rules.soft_breaches(housing.market.matched(pairs.entries))


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_dormitory import claims, draws, explanations, oracle, samples, serial
    from matchproof_dormitory.model import TRAITS, UNDEFINED_TRAITS

    return [
        mp.Problem(
            name=Housing.problem,
            summary="Students and dormitories: merit decides who is housed, and credit where.",
            traits=TRAITS | UNDEFINED_TRAITS,
            base_traits=tuple(TRAITS),
            load=serial.load,
            dump=serial.dump,
            canonical=serial.canonical,
            matching=lambda housing, given: Pairs.of(housing.market, given),
            feasible=claims.check_feasible,
            details={
                "size": lambda housing, pairs: len(pairs),
                "profile": _profile,
                "blocking_pairs": claims.count_blocking,
                "breaches": _breaches,
            },
            ranks=_ranks,
            last_admitted=draws.last_admitted,
            audit_claims="quasi-stable",
            overview=explanations.overview,
            explainer=explanations.Explainer,
            generate=samples.generate,
            generator_options=samples.GeneratorOptions,
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=samples.tiny,
                edge_cases=samples.edge_cases,
                large=samples.large,
                sides=("students", "dormitories"),
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_dormitory import admission, doraa, doraa_lottery, sliding, sliding_lottery
    from matchproof_dormitory.model import TRAITS

    solver = functools.partial(
        mp.Solver,
        problem=Housing.problem,
        reference="Perach, Polak and Rothblum, A stable matching model with an entrance criterion "
        "applied to the assignment of students to dormitories at the Technion, 2007",
        options=admission.Options,
        traits=list(TRAITS),
        rules="pairs",
    )
    return [
        solver(
            name="doraa",
            summary="The quasi-stable assignment that is best for the students of highest merit.",
            complexity="O(m + n log n)",
            solve=doraa.solve,
            claims="quasi-stable",
            priority=10,
            promises="quasi-stable",
            lottery=mp.Lottery(check=doraa_lottery.check),
        ),
        solver(
            name="dormitory-sliding",
            summary="The Technion's old method: a first choice, then a slide down a common ladder.",
            complexity="O(n log n) for each dormitory",
            solve=sliding.solve,
            claims="eligible-by-merit",
            promises="eligible-by-merit",
            lottery=mp.Lottery(check=sliding_lottery.check),
            remarks=sliding_lottery.remarks,
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_dormitory import claims, oracle

    claim = functools.partial(
        mp.Claim, problem=Housing.problem, details=claims.details, rules="pairs"
    )
    return [
        claim(
            name="quasi-stable",
            summary="Only those of lowest merit wait, and only if no bed is free. Nobody else was "
            "refused a dormitory that has a free bed or took someone of lower priority.",
            check=claims.check_quasi_stable,
            oracle=oracle.is_quasi_stable,
            witness=claims.Refugees,
        ),
        claim(
            name="eligible-by-merit",
            summary="Those considered are the highest on merit, as many as there are beds.",
            check=claims.check_eligible,
            oracle=oracle.is_eligible,
            witness=list[str],
        ),
    ]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the format."""
    from matchproof_dormitory import spreadsheets
    from matchproof_dormitory.sheet_options import SheetOptions

    return [
        mp.Format(
            name="dormitory-tables",
            summary="A spreadsheet of students with their scores, and one of dormitories.",
            recognises=spreadsheets.recognises,
            read=spreadsheets.read,
            options=SheetOptions,
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="technion",
            summary="Synthetic: 4,000 made-up applicants to the Technion's eight dormitory groups.",
            folder=Path(__file__).parent / "examples",
            inputs=["students=students.csv", "dormitories=dormitories.csv"],
        )
    ]
