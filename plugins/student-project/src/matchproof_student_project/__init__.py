"""Student-project allocation: projects have capacities, and so do the lecturers who offer them."""

import functools
from pathlib import Path
from typing import Any

import matchproof as mp
from matchproof_student_project.model import PROBLEM, ROLES, StudentProjects

__all__ = ["StudentProjects"]

_ANY_RULES = ("pairs", "limits", "aims")
_TRAITS = {"ties": "choices ranked equal", "minimums": "places that must be filled"}


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_student_project import (
        allocation,
        explanations,
        figures,
        generator,
        lottery,
        market_claims,
        model,
        oracle,
        samples,
        stability,
    )

    return [
        mp.Problem(
            name=PROBLEM,
            summary="Students rank projects, and the lecturers who offer those rank the students.",
            load=model.load,
            layout=mp.GroupLayout(implied=("lecturers",)),
            dump=StudentProjects.dump,
            canonical=StudentProjects.canonical,
            matching=allocation.Allocation.of,
            feasible=allocation.check_feasible,
            traits=_TRAITS,
            base_traits=("ties",),
            details={
                "size": lambda instance, matching: len(matching),
                "profile": figures.profile,
                "unlisted": figures.unlisted,
                "breaches": figures.breaches,
                "blocking_pairs": lambda instance, matching: len(stability.blocking(matching)),
                "project_blocking_pairs": market_claims.project_blocking_pairs,
            },
            audit_claims="stable",
            explainer=explanations.Explainer,
            overview=figures.overview,
            ranks=figures.ranks,
            last_admitted=lottery.last_admitted,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=oracle.allocations,
                sample=samples.tiny,
                edge_cases=samples.edge_cases,
                large=samples.large,
                sides=("students", "projects"),
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_student_project import (
        abraham_irving_manlove,
        lottery,
        olaosebikan_manlove,
        samples,
        under_rules,
    )

    solver = functools.partial(
        mp.Solver, problem=PROBLEM, traits="ties", rules="pairs", complexity="O(m)"
    )
    return [
        solver(
            name="student-project",
            summary="The stable matching that is best for the students, or for the lecturers.",
            reference="Abraham, Irving and Manlove, Two algorithms for the student-project "
            "allocation problem, 2007",
            solve=abraham_irving_manlove.solve,
            options=abraham_irving_manlove.Options,
            claims=["stable", "left-optimal", "right-optimal"],
            priority=10,
            remedies="no-super-stable-matching",
            promises=abraham_irving_manlove.claims_made,
            lottery=mp.Lottery(check=lottery.check),
        ),
        solver(
            name="super-stable-projects",
            summary="A matching that is stable however ties are broken, or a proof that none is.",
            reference="Olaosebikan and Manlove, Super-stability in the student-project allocation "
            "problem with ties, 2022",
            solve=olaosebikan_manlove.solve,
            claims=["super-stable", "left-optimal-super-stable", "no-super-stable-matching"],
            promises=["super-stable", "left-optimal-super-stable", "no-super-stable-matching"],
            unique=True,
        ),
        mp.Solver(
            name="student-project-rules",
            problem=PROBLEM,
            summary="Keeps minimums and any rules: stable if that suffices, else project-stable.",
            reference="The solver exact, with each lecturer's capacity as a limit",
            complexity="NP-hard; it gives the best answer and bound so far at the time limit",
            solve=under_rules.solve,
            options=under_rules.Options,
            traits=list(_TRAITS),
            rules=_ANY_RULES,
            claims=["stable", "project-stable", "best-under-rules", "rules-conflict"],
            priority=-10,
            time_limit=60,
            sample=functools.partial(samples.tiny, most=4),
            promises=under_rules.claims_made,
            lottery=mp.Lottery(),
            remarks=under_rules.remarks,
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_student_project import deductions, market_claims, optimality, oracle, stability

    claim = functools.partial(mp.Claim, problem=PROBLEM, rules="pairs")
    return [
        claim(
            name="stable",
            summary="No student would rather have a project that its lecturer would give them.",
            check=stability.check_stable,
            oracle=oracle.is_stable,
            traits=list(_TRAITS),
            rules=["pairs", "aims"],
        ),
        *(
            claim(
                name=f"{side}-optimal",
                summary=f"No stable matching gives any {who} anything better.",
                check=functools.partial(optimality.check_optimal, side),
                oracle=functools.partial(oracle.is_optimal, side),
            )
            for side, who in (("left", "student"), ("right", "lecturer"))
        ),
        claim(
            name="super-stable",
            summary="It is stable however the ties are broken.",
            check=stability.check_super_stable,
            oracle=oracle.is_super_stable,
        ),
        claim(
            name="left-optimal-super-stable",
            summary="No super-stable matching gives any student anything better.",
            check=deductions.check_best,
            oracle=oracle.is_best_super_stable,
            witness=deductions.Cutoffs,
        ),
        claim(
            name="no-super-stable-matching",
            summary="Every matching is unstable under some way of breaking the ties.",
            check=deductions.check_none_exists,
            oracle=oracle.has_no_super_stable,
            witness=deductions.Cutoffs,
            none_exists=True,
        ),
        _of_the_market(
            "project-stable",
            "No student would rather have a project that could take them by giving up at most one "
            "of its own students, with every rule and lecturer's capacity kept.",
        ),
        _of_the_market(
            "best-under-rules",
            "Of the allocations that keep the rules, it has the fewest pairs against being "
            "project-stable, then places the most, and then does best on each further aim.",
            witness=dict[str, Any],
        ),
        _of_the_market(
            "rules-conflict",
            "The rules, minimums and capacities that it names cannot all be kept.",
            witness=dict[str, Any],
            none_exists=True,
            details=market_claims.conflict_details,
        ),
    ]


def _of_the_market(name: str, summary: str, **more: Any) -> mp.Claim:
    from matchproof_student_project import market_claims

    return mp.Claim(
        name=name,
        problem=PROBLEM,
        summary=summary,
        check=functools.partial(market_claims.check, name),
        oracle=functools.partial(market_claims.oracle, name),
        traits=list(_TRAITS),
        rules=_ANY_RULES,
        **more,
    )


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the readers."""
    from matchproof_student_project import spreadsheet, text

    return [
        mp.Format(
            name="student-project-tables",
            summary="Reads tables of students, projects and lecturers.",
            recognises=spreadsheet.recognises,
            read=spreadsheet.read,
            options=spreadsheet.Options,
        ),
        mp.Format(
            name="student-project-text",
            summary="Reads algmatch's numbered text of students, projects and lecturers.",
            recognises=text.recognises,
            read=text.read,
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="dissertations",
            summary="Twelve made-up students choose among eight projects of four lecturers.",
            folder=Path(__file__).parent / "examples",
            inputs=[f"{role}={role}.csv" for role in ROLES],
        )
    ]
