"""Probes of whether an answer stays the same when it should."""

import json
import random
from typing import Any

from matchproof._audit import verify_from
from matchproof._groups import as_matching
from matchproof._instances import digest, to_json
from matchproof._shapes import plain
from matchproof.testing import _edits
from matchproof.testing._answers import holds, installed_findings
from matchproof.testing._cases import load, names_in
from matchproof.testing._trial import Fault, NotApplicable, Trial, answer_of, shown


def invariance(trial: Trial) -> None:
    """Where only one answer is right, other names and another order give that one too."""
    result = trial.sound_result
    rng = random.Random(trial.case.seed)
    # A lottery goes by names, so a claim about its outcome is another claim after renaming.
    if not trial.solver.unique and (trial.drew_lots or not _only_one_is_right(trial)):
        raise NotApplicable("more than one answer is right")
    names = names_in(trial.instance)
    numbers = rng.sample(range(len(names)), len(names))
    aliases = {name: f"n{number}" for name, number in zip(names, numbers, strict=True)}
    data = _edits.reordered(_edits.renamed(trial.case.instance, aliases), rng)
    again = trial.solve(trial.accepted(data), options=_edits.renamed(trial.case.options, aliases))
    back = None
    if again.matching is not None:
        if not trial.solver.unique and again.verdicts.keys() < result.verdicts.keys():
            raise NotApplicable("it claims the best answer only when it happens to reach it")
        groups = _edits.renamed(again.matching.groups(), {new: old for old, new in aliases.items()})
        back = as_matching(trial.instance, groups)
    if _unordered(back) != _unordered(result.matching):
        raise Fault(f"it gives {shown(result.matching)}, but renamed and reordered, {shown(back)}.")


def same_seed(trial: Trial) -> None:
    """A second run with the same seed gives the same result."""
    first = answer_of(trial.sound_result)
    for _ in range(2):
        fault = difference(first, answer_of(trial.solve()))
        if fault:
            raise Fault(f"two runs with one seed differ in {fault}. Draw only from run.rng.")


def answer(trial: Trial) -> dict[str, Any]:
    """Hand the result over, to be set beside another process's."""
    return answer_of(trial.sound_result)


def input_unchanged(trial: Trial) -> None:
    """The instance is the same after solving."""
    _ = trial.sound_result
    instance = trial.accepted(trial.case.instance)
    before = json.dumps(plain(to_json(instance))), digest(instance)
    trial.solve(instance)
    if (json.dumps(plain(to_json(instance))), digest(instance)) != before:
        raise Fault("solving changed the instance. Copy whatever the solver edits.")


def round_trip(trial: Trial) -> None:
    """The instance and the result, written and read again, verify as before."""
    result = trial.sound_result
    stored = plain(result.to_json())
    reopened = load(plain(to_json(trial.instance)))
    if digest(reopened) != stored["instance"]:
        raise Fault("the instance has another digest after it is written and read.")
    fault = difference(stored, verify_from(trial.solver, reopened, stored).to_json())
    if fault:
        raise Fault(f"the result, written and read, differs in {fault}.")


def kernels(trial: Trial) -> None:
    """Its kernels give the same result compiled as interpreted."""
    _ = trial.sound_result
    interpreted = answer_of(trial.solve())
    if not trial.kernel_calls:
        raise NotApplicable("it runs no kernel")
    fault = difference(interpreted, answer_of(trial.solve(mode="compiled")))
    if fault:
        raise Fault(f"interpreted and compiled runs differ in {fault}.")


def difference(one: dict[str, Any], other: dict[str, Any]) -> str | None:
    """Say where two results first differ, if they do."""
    for key, value in one.items():
        if value != other[key]:
            return f"{key}: {json.dumps(value)[:200]} against {json.dumps(other[key])[:200]}"
    return None


def _only_one_is_right(trial: Trial) -> bool:
    result = trial.sound_result
    if result.matching is None:
        return result.status == "none-exists"
    made = installed_findings(result)
    right = (
        matching
        for matching in trial.matchings
        if all(holds(trial.instance, matching, each.claim, each.witness) for each in made)
    )
    return next(right, None) is not None and next(right, None) is None


def _unordered(matching: Any) -> list[tuple[str, ...]] | None:
    return None if matching is None else sorted(matching.groups())
