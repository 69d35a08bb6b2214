"""A claim's parameters, held to the result's heading and to its other claims.

A witness can fix what its claim says, as a longest cycle does for "most transplants". The claim
may then be true, and yet not be the one that a reader of the heading takes it for.
"""

from collections.abc import Mapping
from typing import Any

import attrs

from matchproof._declarations import Claim
from matchproof._heading import Heading
from matchproof._result import Result
from matchproof._shapes import alike, expect, plain
from matchproof._verdicts import Verdict, refuted, unproven
from matchproof.wording import listing, quote, setting

_HEADING = "the result's heading"


def shaped(claim: Claim, witness: Any) -> Any:
    """Return a witness as the claim's checker takes it."""
    return None if claim.witness is None else expect(witness, claim.witness, "witness")


class Agreement:
    """The parameters fixed so far, each with what fixed it."""

    def __init__(self, recorded: Mapping[str, Any] | None = None) -> None:
        self._fixed = {name: (value, _HEADING) for name, value in (recorded or {}).items()}

    @classmethod
    def of(cls, result: Result, heading: Heading | None) -> "Agreement":
        """Start from what a result records. An option that is None leaves its parameter free."""
        if result.solver is None:
            return cls()
        options = result.solver["options"] if heading is None else heading.values()
        recorded = {name: value for name, value in options.items() if value is not None}
        recorded["seed"] = result.solver["seed"]
        return cls(recorded if heading is None else recorded | heading.parameters())

    def hold(self, claim: Claim, subject: tuple[Any, Any, Any], verdict: Verdict) -> Verdict:
        """Refute a claim whose parameters disagree; otherwise state them in its verdict."""
        if verdict.verdict == "refuted":
            return verdict
        if claim.parameters is None:
            return self._hold_undeclared(subject[2], verdict)
        parameters = plain(dict(claim.parameters(*subject)))
        for name, value in parameters.items():
            fixed, source = self._fixed.setdefault(name, (value, f"the claim {claim.name}"))
            if not alike(value, fixed):
                return refuted(_disagreement(name, value, fixed, source))
        stated = [_stated(name, value) for name, value in parameters.items() if value is not None]
        if not stated:
            return verdict
        reason = f"{verdict.reason} This is for {listing(stated, most=len(stated))}."
        return attrs.evolve(verdict, reason=reason.lstrip())

    def _hold_undeclared(self, witness: Any, verdict: Verdict) -> Verdict:
        """Doubt a key that is named like an option and differs. It may mean something else."""
        for name, value in witness.items() if isinstance(witness, Mapping) else ():
            fixed, source = self._fixed.get(name, (value, ""))
            simple = all(isinstance(each, str | int | float) for each in (value, fixed))
            if simple and source == _HEADING and value != fixed:
                return unproven(_disagreement(name, value, fixed, source))
        return verdict


def _stated(name: str, value: Any) -> str:
    text = setting(name, value)
    too_long = isinstance(value, dict) or text.endswith("...")
    return f"the {name} in its witness" if too_long else text


def _disagreement(name: str, value: Any, fixed: Any, source: str) -> str:
    if quote(value) == quote(fixed):  # Both are too long to show.
        return f"Its witness and {source} differ in {name}."
    theirs = f"no {name}" if fixed is None else setting(name, plain(fixed))
    mine = f"no {name}" if value is None else setting(name, value)
    return f"Its witness is for {mine}, but {source} has {theirs}."
