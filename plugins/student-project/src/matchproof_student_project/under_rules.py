"""The solver for minimums, limits and aims, under which a stable allocation need not exist.

If the students' best stable allocation happens to keep every rule, that is the answer. Otherwise
the solver `exact` is given the instance as a two-sided market.
"""

import attrs
import numpy as np

import matchproof as mp
from matchproof.files import quietly
from matchproof_student_project.model import StudentProjects

_ENGINE = "exact"
_CLAIM_FOR = {"stable": "project-stable"}
_DETAIL_FOR = {"blocking_pairs": "project_blocking_pairs"}
_INSTANT = 1e-3  # A time limit must be above 0.


@attrs.frozen
class Options:
    """The options of `student-project-rules`."""

    stable_first: bool = mp.option(
        True,
        "Give the students' best stable allocation if it keeps every rule and no aim is stated. "
        "If false, always search for the largest of those that are project-stable.",
    )


def solve(instance: StudentProjects, options: Options, run: mp.Run) -> mp.Answer:
    """Find an allocation that keeps the rules, or name rules that conflict."""
    if _tries_stable(instance, options):
        answer = _stable_answer(instance, run)
        if answer is not None:
            return answer

    seconds = max(run.seconds_left, _INSTANT)
    found = mp.solve(
        instance.two_sided, _ENGINE, seed=run.seed, time_limit=seconds, progress=run.progress
    )
    assert found.solver is not None
    claims = {_CLAIM_FOR.get(each.claim, each.claim): each.witness for each in found.certificate}
    return mp.Answer(
        None if found.matching is None else found.matching.groups(),
        claims,
        details={_DETAIL_FOR.get(key, key): value for key, value in found.details.items()},
        cut_short=found.solver.get("cut_short", False),
        unique=found.status == "none-exists",
    )


def claims_made(instance: StudentProjects, options: Options) -> list[str]:
    """Name the claims that every finished answer makes."""
    if _tries_stable(instance, options):
        return ["rules-conflict"]
    return ["best-under-rules", "rules-conflict"]


def remarks(result: mp.Result) -> list[str]:
    """Say which stability a search sought, or what would mend rules that conflict."""
    instance = result.instance
    assert isinstance(instance, StudentProjects)
    if result.matching is None:
        (engine,) = [solver for solver in mp.solvers() if solver.name == _ENGINE]
        on_market = attrs.evolve(result, instance=instance.two_sided)
        return [] if engine.remarks is None else engine.remarks(on_market)
    if "best-under-rules" not in result.verdicts:
        return []
    return [
        "Here a pair blocks only if the project could take the student by giving up at most one "
        "of its own. A full lecturer drops nobody from another project."
    ]


def _tries_stable(instance: StudentProjects, options: Options) -> bool:
    return options.stable_first and all(rule.effect != "aims" for rule in instance.rules.stated)


def _stable_answer(instance: StudentProjects, run: mp.Run) -> mp.Answer | None:
    """Solve with no minimums and no limits, and return that answer if it breaks none of them."""
    on_pairs = [rule for rule in instance.rules.stated if rule.effect == "pairs"]
    projects = attrs.evolve(instance.projects, minimum=np.zeros(len(instance.projects), np.int32))
    with quietly():
        free = StudentProjects(
            instance.students, projects, instance.lecturers, instance.links.offered_by
        ).with_rules(on_pairs)
    if free.reduction is None:
        return None
    seed = run.seed if "ties" in free.reduction.instance.traits else None
    matching = mp.solve(free, "student-project", seed=seed).matching

    checked = mp.verify(instance, matching, "stable")
    if not checked.feasible or any(rule.breaches for rule in checked.rules):
        return None
    # With limits, `stable` is not defined, although no pair would block without them.
    defined = checked.verdicts["stable"] == "verified"
    claims = ["stable", "project-stable"] if defined else ["project-stable"]
    return mp.Answer(matching, claims, details={"blocking_pairs": 0})
