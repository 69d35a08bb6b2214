"""What a checker decides."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal

import attrs

from matchproof._shapes import plain

CHECKER_FAILED = "The checker failed"


@attrs.frozen
class Verdict:
    """A checker's decision. Build one with `verified`, `refuted` or `unproven`."""

    verdict: Literal["verified", "refuted", "unproven"]
    reason: str = ""
    counterexample: list[list[str]] = attrs.field(factory=list)
    bound: int | str | None = None


def verified(reason: str = "") -> Verdict:
    """Decide that the claim holds. A reason is worth giving when it explains the witness."""
    return Verdict("verified", reason)


def refuted(reason: str, counterexample: Iterable[Sequence[str]] = ()) -> Verdict:
    """Decide that the claim or its witness is false, and show groups of names that prove it."""
    return Verdict("refuted", reason, [list(group) for group in counterexample])


def unproven(reason: str, bound: Any = None) -> Verdict:
    """Decide that the evidence settles nothing, and give the best bound that was checked."""
    return Verdict("unproven", reason, bound=plain(bound))


@attrs.frozen(kw_only=True)
class Finding(Verdict):
    """One entry of a result's certificate: a claim, its witness and the verdict on it."""

    claim: str
    witness: Any = attrs.field(default=None, repr=False)

    def to_json(self) -> dict[str, Any]:
        """Return the entry as a result file holds it."""
        entry = {"claim": self.claim, "witness": self.witness, "verdict": self.verdict}
        more = {"reason": self.reason, "counterexample": self.counterexample, "bound": self.bound}
        return entry | {key: value for key, value in more.items() if value not in ("", [], None)}
