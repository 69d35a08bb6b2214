"""`verify`: reopen an answer from anywhere, work out what it must be held to, and judge it."""

from collections.abc import Iterable, Mapping
from typing import Any

from matchproof._errors import InputError
from matchproof._heading import heading_of
from matchproof._instances import check_format, digest, problem_of
from matchproof._protocols import Certificate, Instance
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
from matchproof._verify import Claims, judge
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
    asked = _asked(instance, claims)
    if isinstance(answer, Result) and answer.instance is not instance:
        answer = answer.to_json()
    if isinstance(answer, Result):
        made = [(each.claim, each.witness) for each in answer.certificate]
        draft, made = answer, _held_to(answer, made)
    elif is_stored_result(answer):
        draft, made = _reopen(instance, answer)
        made = _held_to(draft, made)
    elif answer is None:
        draft, made = Result(instance=instance, status="none-exists", matching=None), []
    else:
        draft = Result(instance=instance, status="solved", matching=answer)
        made = [] if asked else _held_to(draft, [])
    again = {(name, None) for name, _ in made}
    more = [claim for claim in asked if claim[1] is not None or claim not in again]
    return with_rerun(judge(draft, made, more))


def is_stored_result(data: object) -> bool:
    """Say whether data is a result file's, rather than a matching as a dict."""
    return isinstance(data, Mapping) and {"instance", "status"} <= data.keys()


def _held_to(draft: Result, certificate: Claims) -> Claims:
    """Return a result's own claims, then those that its heading promises and it leaves out."""
    installed = claims_of(draft.instance.problem)
    checked_anyway = {FEASIBLE, DETAILS} | ({HEADING} - installed.keys())
    made = [(name, witness) for name, witness in certificate if name not in checked_anyway]
    owed: list[str] = []
    solver = declared_solver(draft)
    claims_nothing = solver is not None and not solver.claims
    stripped = all(name == LOTTERY for name, _ in made)
    if stripped and draft.status == "solved" and not claims_nothing:
        owed += problem_of(draft.instance).audit_claims
    if heading := heading_of(draft):
        owed += heading.promises()
    named = {name for name, _ in made}
    return made + [(name, None) for name in dict.fromkeys(owed) if name not in named]


def _asked(instance: Instance, claims: Any) -> Claims:
    if isinstance(claims, Mapping):
        asked = [(name, plain(witness)) for name, witness in claims.items()]
    else:
        each = [claims] if isinstance(claims, str) else claims
        asked = [(one, None) if isinstance(one, str) else (one.claim, one.witness) for one in each]
    known = [*claims_of(problem_of(instance).name), FEASIBLE, LOTTERY]
    for name, _ in asked:
        if name not in known:
            cause = f"no claim named {quote(name)} is installed for {instance.problem} instances"
            raise InputError(f"{cause}. {suggest(name, known)}")
    return asked


def _reopen(instance: Instance, data: Mapping[str, Any]) -> tuple[Result, Claims]:
    check_format(data)
    stored: StoredResult = expect(data, StoredResult, "result")
    if (stored["problem"], stored["instance"]) != (instance.problem, digest(instance)):
        raise InputError(
            "this result is for another instance: the digest that it records is not that of the "
            "input. Give the input that it was made from, or solve again."
        )
    if ((groups := stored["matching"]) is None) == (stored["status"] == "solved"):
        has = "no matching" if groups is None else "a matching"
        raise InputError(f"the result's status is {stored['status']}, but it has {has}.")
    restore, details = problem_of(instance).restore, stored.get("details", {})
    draft = Result(
        instance=instance,
        status=stored["status"],
        matching=restore(groups, details) if restore and groups else groups,  # type: ignore[arg-type]
        details=details,
        solver=stored["solver"],
        read=stored.get("read", {}),
    )
    return draft, [(each["claim"], each.get("witness")) for each in stored["certificate"]]
