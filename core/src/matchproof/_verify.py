"""Checkers decide: first feasibility, then each claim, the lottery and the figures."""

import typing
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from matchproof._declarations import Claim
from matchproof._details import audit_details
from matchproof._errors import InputError, PluginError
from matchproof._groups import as_matching, named_groups
from matchproof._heading import Heading, heading_and_fault, remarks_on
from matchproof._instances import problem_of
from matchproof._parameters import Agreement, shaped
from matchproof._protocols import Certificate, Instance, Matching
from matchproof._reducing import as_seen_by
from matchproof._refusals import reduction_for, undefined_for
from matchproof._registry import claims_of, registry
from matchproof._result import DETAILS, FEASIBLE, HEADING, LOTTERY, RULES_KEPT, Result
from matchproof._verdicts import CHECKER_FAILED, Finding, Verdict, refuted, unproven, verified
from matchproof.wording import count, quote


def judge(
    draft: Result,
    claims: Sequence[Certificate],
    asked: Sequence[Certificate] = (),
    *,
    fresh: bool = False,
) -> Result:
    """Put a draft's matching into its problem's form, and give the draft its certificate.

    Args:
        draft: The answer, with its heading.
        claims: Its own claims, which are held to that heading.
        asked: Further questions about it, which may have other parameters.
        fresh: Whether a solver has just given it, so that its tickets are still to be added.
    """
    if draft.matching is not None:
        matching, feasibility = _admit(draft.instance, draft.matching)
        draft = attrs.evolve(draft, matching=matching)
        if feasibility.verdict != "verified":
            return _infeasible(draft, feasibility, [*claims, *asked])
        draft = attrs.evolve(draft, rules_kept=feasibility.reason or RULES_KEPT)
    heading, fault = heading_and_fault(draft)
    # `lottery` is decided from the heading, unless a plugin has a claim of that name.
    drawn = {LOTTERY} - claims_of(draft.instance.problem).keys()
    own = _findings(draft, claims, drawn, Agreement.of(draft, heading))
    findings = own + _findings(draft, asked, drawn, Agreement())
    if draft.status == "none-exists" and not findings:
        findings.append(finding("none-exists", None, unproven("No evidence is given.")))
    if fault:
        findings.append(finding(HEADING, None, unproven(fault)))
    checked = attrs.evolve(draft, certificate=tuple(findings))
    named = any(each.claim in drawn for each in [*claims, *asked])
    lottery = _lottery(checked, heading, named)
    if lottery is not None:
        findings.append(finding(LOTTERY, None, lottery))
    tickets = heading.ticket_details() if heading else {}
    if fresh:
        checked = attrs.evolve(checked, details=checked.details | tickets)
    # A further question has no say in the figures: its `bound` may be another's.
    wrong, unchecked = audit_details(attrs.evolve(checked, certificate=tuple(own)), tickets)
    remarks = None if fault else remarks_on
    if wrong:
        findings.append(finding(DETAILS, None, refuted(" ".join(wrong))))
    return attrs.evolve(checked, certificate=tuple(findings), unchecked=unchecked, remarks=remarks)


def finding(claim: str, witness: Any, verdict: Verdict) -> Finding:
    """Make an entry of a certificate."""
    return Finding(**attrs.asdict(verdict, recurse=False), claim=claim, witness=witness)


def _admit(instance: Instance, given: Any) -> tuple[Matching, Verdict]:
    given = list(given) if isinstance(given, Iterator) else given
    try:
        matching = as_matching(instance, given)
    except InputError as error:
        return named_groups(given), refuted(" ".join(error.faults))
    return matching, problem_of(instance).feasible(instance, matching)


def _infeasible(draft: Result, feasibility: Verdict, claims: Sequence[Certificate]) -> Result:
    moot = refuted("The matching is not feasible.")
    findings = [
        finding(each.claim, each.witness, moot) for each in claims if each.claim != FEASIBLE
    ]
    certificate = (finding(FEASIBLE, None, feasibility), *findings)
    return attrs.evolve(draft, certificate=certificate, unchecked=tuple(draft.details))


def _findings(
    draft: Result, claims: Sequence[Certificate], skipped: set[str], agreement: Agreement
) -> list[Finding]:
    return [
        finding(each.claim, each.witness, _decide(draft, each, agreement))
        for each in claims
        if each.claim not in skipped
    ]


def _decide(draft: Result, made: Certificate, agreement: Agreement) -> Verdict:
    name = made.claim
    witness = made.witness
    instance = draft.instance
    matching = draft.matching
    if name == FEASIBLE and matching is not None:
        return verified(draft.rules_kept)
    try:
        claim = registry()[Claim][f"{instance.problem}/{name}"]
    except (InputError, PluginError):
        return unproven("No installed plugin can check this claim. See `matchproof plugins`.")
    if matching is None and not claim.none_exists:
        return refuted("There is no matching for this claim to hold of.")
    traits = undefined_for(claim, instance)
    if traits:
        return unproven(f"This claim is not defined for an instance with {traits}.")
    if witness is None and claim.witness and type(None) not in typing.get_args(claim.witness):
        return unproven("This claim is checked from a witness, and none is given.")
    try:
        seen = as_seen_by(claim, draft)
        subject = (
            seen.instance,
            None if claim.none_exists else seen.matching,
            shaped(claim, witness),
        )
        verdict = claim.check(*subject)
        if not isinstance(verdict, Verdict):
            return unproven(f"{CHECKER_FAILED}: it gave {quote(verdict)}, not a Verdict.")
        return _with_note_on_fixed(claim, instance, agreement.hold(claim, subject, verdict))
    except InputError as error:
        return refuted(f"The witness is malformed: {error.faults[0]}")
    except Exception as error:
        return unproven(f"{CHECKER_FAILED}, in {registry()[Claim].plugin(claim)}: {error!r}")


def _with_note_on_fixed(claim: Claim, instance: Instance, verdict: Verdict) -> Verdict:
    reduction = reduction_for(claim, instance)
    if reduction is None or not reduction.fixed:
        return verdict
    note = (
        f"This takes {count(len(reduction.fixed), 'fixed pair')} as given, and counts the others."
    )
    return attrs.evolve(verdict, reason=f"{verdict.reason} {note}".lstrip())


def _lottery(checked: Result, heading: Heading | None, named: bool) -> Verdict | None:
    """Check the draw. The heading calls for that, so removing the claim does not avoid it."""
    verdict = heading.check_lottery(checked) if heading else None
    if verdict is None and named:
        return unproven("The heading names no installed solver that checks a draw here.")
    return verdict
