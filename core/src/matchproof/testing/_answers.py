"""Probes of whether an answer is right."""

from fractions import Fraction
from typing import Any

from matchproof._parameters import shaped
from matchproof._protocols import Instance, Matching
from matchproof._reducing import as_seen_by
from matchproof._registry import claims_of
from matchproof._result import DETAILS, FEASIBLE, LOTTERY, Result
from matchproof._verdicts import CHECKER_FAILED, Finding
from matchproof.testing._trial import Fault, NotApplicable, Trial, shown

_LARGE_TIME_LIMIT = 1.0
_SHORT_TIME_LIMIT = 0.2
_GRACE_SECONDS = 4.0


def feasibility(trial: Trial) -> list[str]:
    """The solver ends, and its matching keeps the rules."""
    _require_feasible(trial.result)
    return sorted(trial.instance.traits)


def claims(trial: Trial) -> list[str]:
    """Each claim made is declared, and none is refuted."""
    result = trial.sound_result
    _require_unrefuted(trial, result)
    known = claims_of(result.instance.problem)
    promised = [
        name for name in trial.solver.claims if name in known and not known[name].none_exists
    ]
    if promised and result.status == "solved" and result.verdicts.keys() <= {LOTTERY}:
        raise Fault(f"it gives {shown(result.matching)} with none of the claims that it declares.")
    return [finding.claim for finding in result.certificate]


def oracle(trial: Trial) -> None:
    """Exhaustive search agrees with each claim, "none exists" included."""
    result = trial.sound_result
    if result.status == "timed-out":
        raise Fault("it ran out of time on a tiny instance.")
    made = installed_findings(result)
    if not made and result.status == "solved":
        raise NotApplicable("it makes no claim")
    for finding in made:
        if not holds(result.instance, result.matching, finding.claim, finding.witness):
            raise Fault(
                f"it gives {shown(result.matching)} and claims {finding.claim}, which exhaustive "
                "search shows to be false."
            )
    if not made:
        raise Fault('it says that none exists, but "none exists" is a claim, and it makes none.')


def objective(trial: Trial) -> None:
    """Its value is the optimum, or within the declared ratio."""
    goal = trial.solver.objective
    instance = trial.instance
    if goal is None:
        raise NotApplicable("it declares no objective")
    ratio = goal.ratio(instance, trial.options) if callable(goal.ratio) else goal.ratio
    if ratio is None:
        raise NotApplicable("no ratio is guaranteed")
    result = trial.sound_result
    witnesses = {finding.claim: finding.witness for finding in result.certificate}
    rivals = [
        matching
        for matching in trial.matchings
        if all(holds(instance, matching, name, witnesses.get(name)) for name in goal.among)
    ]
    if not rivals:
        return
    best = (max if goal.sense == "max" else min)(
        rivals, key=lambda each: goal.value(instance, each)
    )
    if result.matching is None:
        raise Fault(f"it gives no matching, but there is {shown(best)}.")
    got = goal.value(instance, result.matching)
    optimum = goal.value(instance, best)
    low, high = (got, optimum) if goal.sense == "max" else (optimum, got)
    if high > Fraction(ratio) * low:
        promise = "" if ratio == 1 else f" That is outside the ratio {ratio}."
        given = f"{shown(result.matching)} has the value {got}"
        raise Fault(f"{given}, but {shown(best)} has {optimum}.{promise}")


def everything(trial: Trial) -> None:
    """All of the above, for a case that is tiny but unusual."""
    feasibility(trial)
    claims(trial)
    for probe in (oracle, objective, explanations):
        try:
            probe(trial)
        except NotApplicable:
            continue


def explanations(trial: Trial) -> None:
    """Every agent can be told something about the result."""
    result = trial.sound_result
    for role, names in result.instance.roles.items():
        for name in names:
            if not result.explain(name, role).strip():
                raise Fault(f"the explanation for {name} is empty.")
    if (
        result.feasible
        and trial.problem.overview is not None
        and not trial.problem.overview(result)
    ):
        raise Fault("the overview is empty.")


def large(trial: Trial) -> None:
    """It copes with chains deeper than the stack."""
    limit = None if trial.solver.time_limit is None else _LARGE_TIME_LIMIT
    result = trial.solve(mode="auto", time_limit=limit)
    _require_feasible(result)
    _require_unrefuted(trial, result)


def time_limit(trial: Trial) -> None:
    """A search stops near its limit, with an answer that stands."""
    for _ in range(2):  # The first run may have waited for imports or the compiler.
        result = trial.solve(mode="auto", time_limit=_SHORT_TIME_LIMIT)
        _require_feasible(result)
        _require_unrefuted(trial, result)
        if trial.seconds <= _SHORT_TIME_LIMIT + _GRACE_SECONDS:
            return
    raise Fault(
        f"given {_SHORT_TIME_LIMIT} s, it took {trial.seconds:.1f} s. Watch run.seconds_left."
    )


def holds(instance: Instance, matching: Matching | None, name: str, witness: Any) -> bool:
    """Ask a claim's oracle."""
    claim = claims_of(instance.problem)[name]
    if matching is None and not claim.none_exists:
        return False
    seen = as_seen_by(claim, Result(instance=instance, status="solved", matching=matching))
    subject = None if claim.none_exists else seen.matching
    return claim.oracle(seen.instance, subject, None if witness is None else shaped(claim, witness))


def installed_findings(result: Result) -> list[Finding]:
    """Return the claims made that have a checker and an oracle."""
    return [each for each in result.certificate if each.claim in claims_of(result.instance.problem)]


def _require_feasible(result: Result) -> None:
    if result.matching is not None and not result.feasible:
        raise Fault(f"it gives {shown(result.matching)}: {result.certificate[0].reason}")


def _require_unrefuted(trial: Trial, result: Result) -> None:
    for finding in result.certificate:
        if finding.verdict == "refuted" or finding.reason.startswith(CHECKER_FAILED):
            verdict = f"{finding.claim} is {finding.verdict}"
            raise Fault(f"it gives {shown(result.matching)}, and {verdict}: {finding.reason}")
        if finding.claim not in (*trial.solver.claims, FEASIBLE, DETAILS, LOTTERY, "none-exists"):
            raise Fault(f"it claims {finding.claim}, which it does not declare.")
