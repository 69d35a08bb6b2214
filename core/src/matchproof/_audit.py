"""`verify`: reopen an answer from anywhere, work out what it must be held to, and judge it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from matchproof._declarations import Solver
from matchproof._errors import InputError
from matchproof._heading import heading_of
from matchproof._instances import check_format, digest, problem_of
from matchproof._protocols import Certificate, Claimed, Instance, certificates
from matchproof._registry import claims_of
from matchproof._rerun import with_rerun
from matchproof._result import (
    DETAILS,
    FEASIBLE,
    HEADING,
    LOTTERY,
    Result,
    StoredResult,
    declared_solver,
)
from matchproof._shapes import expect, plain
from matchproof._verify import judge
from matchproof.wording import quote, suggest


def verify(
    instance: Instance,
    answer: Any,
    claims: str | Iterable[str | Certificate] | Mapping[str, Any] = (),
) -> Result:
    """Check an answer afresh, believing no verdict that it carries.

    Args:
        instance: What the answer should solve.
        answer: A Result, the data of a result file, or any matching: a dict or a list of pairs.
        claims: Claims to check as well as the answer's own: names, or a dict from name to
            witness. A bare matching with none is held to its problem's usual claim, and so is a
            result that has lost its claims.

    Raises:
        InputError: If the answer is malformed, or is a result for another instance.
    """
    return verify_from(None, instance, answer, claims)


def verify_from(solver: Solver | None, instance: Instance, answer: Any, claims: Any = ()) -> Result:
    """Do as `verify`, for an answer whose solver is at hand though it may not be installed."""
    asked = _asked(instance, claims)
    if isinstance(answer, Result) and answer.instance is not instance:
        solver = answer._declared
        answer = answer.to_json()
    if isinstance(answer, Result):
        draft = answer
        made = _held_to(answer, answer.certificate)
    elif is_stored_result(answer):
        draft, made = _reopen(instance, answer)
        draft = attrs.evolve(draft, declared=solver)
        made = _held_to(draft, made)
    elif answer is None:
        draft = Result(instance=instance, status="none-exists", matching=None)
        made = []
    else:
        draft = Result(instance=instance, status="solved", matching=answer)
        made = [] if asked else _held_to(draft, [])
    named = {each.claim for each in made}
    more = [each for each in asked if each.witness is not None or each.claim not in named]
    return with_rerun(judge(draft, made, more))


def is_stored_result(data: object) -> bool:
    """Say whether data is a result file's, rather than a matching as a dict."""
    return isinstance(data, Mapping) and {"instance", "status"} <= data.keys()


def _held_to(draft: Result, certificate: Sequence[Certificate]) -> list[Certificate]:
    """Return a result's own claims, then those that its heading promises and it leaves out."""
    installed = claims_of(draft.instance.problem)
    checked_anyway = {FEASIBLE, DETAILS} | ({HEADING} - installed.keys())
    made = [each for each in certificate if each.claim not in checked_anyway]
    owed: list[str] = []
    solver = declared_solver(draft)
    claims_nothing = solver is not None and not solver.claims
    stripped = all(each.claim == LOTTERY for each in made)
    if stripped and draft.status == "solved" and not claims_nothing:
        owed += problem_of(draft.instance).audit_claims
    heading = heading_of(draft)
    if heading:
        owed += heading.promises()
    named = {each.claim for each in made}
    return made + [Claimed(name) for name in dict.fromkeys(owed) if name not in named]


def _asked(instance: Instance, claims: Any) -> list[Certificate]:
    asked: list[Certificate] = [
        Claimed(each.claim, plain(each.witness)) for each in certificates(claims)
    ]
    known = [*claims_of(problem_of(instance).name), FEASIBLE, LOTTERY]
    for name in (each.claim for each in asked):
        if name not in known:
            cause = f"no claim named {quote(name)} is installed for {instance.problem} instances"
            raise InputError(f"{cause}. {suggest(name, known)}")
    return asked


def _reopen(instance: Instance, data: Mapping[str, Any]) -> tuple[Result, list[Certificate]]:
    check_format(data)
    stored: StoredResult = expect(data, StoredResult, "result")
    if (stored["problem"], stored["instance"]) != (instance.problem, digest(instance)):
        raise InputError(
            "this result is for another instance: the digest that it records is not that of the "
            "input. Give the input that it was made from, or solve again."
        )
    groups = stored["matching"]
    if (groups is None) == (stored["status"] == "solved"):
        has = "no matching" if groups is None else "a matching"
        raise InputError(f"the result's status is {stored['status']}, but it has {has}.")
    restore = problem_of(instance).layout.restore
    details = stored.get("details", {})
    draft = Result(
        instance=instance,
        status=stored["status"],
        matching=restore(groups, details) if restore and groups else groups,  # type: ignore[arg-type]
        details=details,
        solver=stored["solver"],
        read=stored.get("read", {}),
    )
    return draft, [Claimed(each["claim"], each.get("witness")) for each in stored["certificate"]]
