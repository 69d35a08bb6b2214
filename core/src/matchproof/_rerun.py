"""Checking a draw by solving again, where the seed chose among equally good answers.

No witness can show which of many optima a seed leads to. This is the one check that runs a solver,
so it shows only that nobody changed the answer afterwards. It never adds a `verified` claim.
"""

import json

import attrs

from matchproof._declarations import Solver
from matchproof._errors import MatchproofError
from matchproof._groups import as_matching
from matchproof._heading import Heading, heading_of, rerun_policy, software
from matchproof._protocols import Matching, own_amounts
from matchproof._registry import registry
from matchproof._result import LOTTERY, Provenance, Result
from matchproof._solve import propose
from matchproof._verdicts import Verdict, refuted, unproven, verified
from matchproof._verify import finding

_SECONDS = 10.0
_DIFFERS = unproven(
    "Not checked: that the seed led to this answer. Solving again gives another, but the result "
    "does not record the software that is installed here."
)


def with_rerun(result: Result) -> Result:
    """Add what solving again shows. Another answer refutes `lottery`."""
    recorded = result.solver
    if recorded is None or not result.feasible or result.refuted:
        return attrs.evolve(result, rerun=None)
    heading = heading_of(result)
    if result.seed is None and not _must_repeat(result, recorded, heading):
        return attrs.evolve(result, rerun=None)
    if heading is not None and _draws_nothing(result, heading):
        return attrs.evolve(result, rerun=None, seed_idle=True)
    verdict = _rerun(result, recorded, heading)
    # A check of part of a draw is not left standing beside a run that gives another answer.
    doubted = verdict is _DIFFERS and (LOTTERY in result.verdicts or "software" in recorded)
    if verdict is None or not (doubted or verdict.verdict == "refuted"):
        return attrs.evolve(result, rerun=verdict)
    others = [each for each in result.certificate if each.claim != LOTTERY]
    certificate = (*others, finding(LOTTERY, None, verdict))
    return attrs.evolve(result, certificate=certificate, rerun=verdict)


def _must_repeat(result: Result, recorded: Provenance, heading: Heading | None) -> bool:
    """Say whether to solve again though the heading shows no draw. It may be hiding one."""
    if heading is None:
        return False
    policy = rerun_policy(heading.solver, heading.result.instance, heading.options)
    return policy == "always" or (policy == "same-software" and "software" in recorded)


def _draws_nothing(result: Result, heading: Heading) -> bool:
    """Recognise an unused seed in a file that does not mark it as one."""
    solver = heading.solver
    if LOTTERY in result.verdicts or solver.lottery is None or solver.lottery.check is None:
        return solver.unique
    return rerun_policy(solver, heading.result.instance, heading.options) == "never"


def _rerun(result: Result, recorded: Provenance, heading: Heading | None) -> Verdict | None:
    name = recorded["name"]
    seed = recorded["seed"]
    if heading is None:
        return _not_checked(seed, f"no installed solver can repeat this run of {name}")
    solver = heading.solver
    policy = rerun_policy(solver, heading.result.instance, heading.options)
    if policy == "never":
        checked = LOTTERY in result.verdicts
        return None if checked else _not_checked(seed, f"{name} has no check of a draw here")
    if heading.cut_short:
        return _not_checked(seed, "the search was cut short, so it cannot be repeated")
    limit = min(recorded.get("time_limit", _SECONDS), _SECONDS) if solver.time_limit else None
    try:
        again, _ = propose(result.instance, solver, heading.values(), seed, limit)
        matching = None if again.matching is None else as_matching(result.instance, again.matching)
    except MatchproofError as error:
        return _not_checked(seed, f"solving again failed: {str(error).rstrip('.')}")
    if seed is None and again.seed is not None:
        return refuted(f"{name} draws lots here, but the result records no seed.")
    drawn = "" if again.seed is None else f" with seed {seed}"
    if _contents(matching) == _contents(result.matching):
        return verified(f"Solved again{drawn}, {name} gives the same answer.") if drawn else None
    if again.solver is not None and again.solver.get("cut_short"):
        return _not_checked(seed, f"solving again takes more than {limit:g} seconds")
    if policy == "same-software" and not _same_software(solver, recorded):
        return _DIFFERS
    return refuted(f"Solved again{drawn}, {name} gives another answer.")


def _not_checked(seed: int | None, cause: str) -> Verdict:
    source = "the solver" if seed is None else f"seed {seed}"
    return unproven(f"Not checked: that {source} led to this answer, because {cause}.")


def _same_software(solver: Solver, recorded: Provenance) -> bool:
    installed = registry()[Solver].plugin(solver).version, software()
    return (recorded["version"], recorded.get("software")) == installed


def _contents(matching: Matching | None) -> list[str] | None:
    if matching is None:
        return None
    amounts = own_amounts(matching) or [1] * len(matching)
    return sorted(map(json.dumps, zip(matching.groups(), amounts, strict=True)))
