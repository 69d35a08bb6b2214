"""The claims under limits and aims. Each is decided by a claim about the one-sided market."""

from collections.abc import Mapping
from typing import Any

import attrs

import matchproof as mp
from matchproof_reviewers.model import Assignment, Conference
from matchproof_reviewers.quotas import quotas_for, quotas_of
from matchproof_reviewers.witnesses import FEW_LEVELS, MOST_REVIEWS, Conflict, RuledOptimality

_CONFLICT = "rules-conflict"
_MEANING = {
    "greedy": "On the bids, it has the most top ones, then next, and so on.",
    "total": "On the bids, it has the most interest in all.",
}


def check_best(
    conference: Conference, assignment: Assignment, witness: RuledOptimality
) -> mp.Verdict:
    """Check that no assignment that keeps the rules does better on them, and then on the bids."""
    if witness["objective"] == "greedy" and len(conference.levels) > FEW_LEVELS:
        return mp.unproven(f"Under these rules, greedy is checked for up to {FEW_LEVELS} levels.")
    # Every list is one tie, but `rank-maximal` would put the pairs with a bid after the aims.
    if witness["evidence"].get("objective") != "greedy":
        raise mp.InputError("its evidence must be for the objective greedy.")
    market = conference.as_market(quotas_of(assignment), witness["objective"])
    verdict = _decided(market, assignment.groups(), witness["claim"], witness["evidence"])
    if verdict.verdict == "verified":
        return mp.verified(_MEANING[witness["objective"]])
    # That objective is the market's, and need not be the one for the bids.
    return attrs.evolve(
        verdict, reason=verdict.reason.removesuffix(" This is for objective=greedy.")
    )


def check_conflict(conference: Conference, nothing: None, witness: Conflict) -> mp.Verdict:
    """Check that some rules and quotas cannot all be kept."""
    return _decided(market_of(conference, witness), None, _CONFLICT, witness["evidence"])


def conflict_details(conference: Conference, nothing: None, witness: Conflict) -> Mapping[str, Any]:
    """Return the rules that conflict and the remedy, as a verified witness implies them."""
    wanted = (mp.OneSided.problem, _CONFLICT)
    (claim,) = [each for each in mp.installed(mp.Claim) if (each.problem, each.name) == wanted]
    assert claim.details is not None
    evidence = mp.expect(witness["evidence"], claim.witness, "evidence")
    return claim.details(market_of(conference, witness), None, evidence)


def market_of(conference: Conference, witness: Conflict) -> mp.OneSided:
    """Return the market in which a conflict lies."""
    if not 1 <= witness["reviews"] <= MOST_REVIEWS:
        raise mp.InputError(f"reviews must be from 1 to {MOST_REVIEWS:,}.")
    return conference.as_market(quotas_for(conference, witness["reviews"]), None)


def _decided(market: mp.OneSided, pairs: Any, claim: str, evidence: Any) -> mp.Verdict:
    finding = mp.verify(market, pairs, {claim: evidence}).certificate[0]
    return mp.Verdict(finding.verdict, finding.reason, finding.counterexample, finding.bound)
