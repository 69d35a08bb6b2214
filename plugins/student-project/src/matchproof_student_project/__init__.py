"""Student-project allocation: projects have capacities, and so do the lecturers who offer them."""

import functools
from pathlib import Path

import matchproof as mp
from matchproof_student_project.model import PROBLEM, ROLES, StudentProjects

__all__ = ["StudentProjects"]


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_student_project import (
        allocation,
        explanations,
        figures,
        generator,
        lottery,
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
            implied=("lecturers",),
            dump=StudentProjects.dump,
            canonical=StudentProjects.canonical,
            matching=allocation.Allocation.of,
            feasible=allocation.check_feasible,
            traits={"ties": "choices ranked equal", "minimums": "places that must be filled"},
            base_traits=("ties",),
            details={
                "size": lambda instance, matching: len(matching),
                "profile": figures.profile,
                "unlisted": figures.unlisted,
                "breaches": figures.breaches,
                "blocking_pairs": lambda instance, matching: len(stability.blocking(matching)),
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
    from matchproof_student_project import abraham_irving_manlove, lottery, olaosebikan_manlove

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
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_student_project import deductions, optimality, oracle, stability

    claim = functools.partial(mp.Claim, problem=PROBLEM, rules="pairs")
    return [
        claim(
            name="stable",
            summary="No student would rather have a project that its lecturer would give them.",
            check=stability.check_stable,
            oracle=oracle.is_stable,
            traits=["ties", "minimums"],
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
    ]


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
