"""What a solver's heading commits its result to, and what explains that result."""

from collections.abc import Callable
from typing import Any, Literal

import matchproof as mp
from matchproof.problems import Pairs, as_drawn, blocking_pairs

_CLAIM = "efficiency-adjusted"


def parameters(market: mp.TwoSided, options: Any, run: mp.Run) -> dict[str, Any]:
    """Say who refuses, with None for nobody. A table of consent is not part of the result."""
    if options.consent is not None and options.refusing is None:
        return {}
    return {"refusing": sorted(set(options.refusing or ())) or None}


def remarks(result: mp.Result) -> list[str]:
    """Say that a table of consent is for the reader to compare."""
    if result.solver is None or result.solver["options"].get("consent") is None:
        return []
    return [
        "Consent came from a table, which `verify` does not read. Compare that with `refusing` in "
        f"the witness of {_CLAIM}."
    ]


def set_remarks(result: mp.Result) -> list[str]:
    """Say that the description of a set under rules leaves the fixed pairs out."""
    assert isinstance(result.instance, mp.TwoSided)
    if not result.instance.rules.worked_in:
        return []
    return [
        "The matchings and the instance in details leave out any fixed pairs, which every member "
        "of the set holds."
    ]


def check_lottery(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check the claim with the heading's draw. Given who consents, a draw has one outcome."""
    if "ties" not in result.instance.traits:
        return None
    seed = run.seed
    witnesses = (each.witness for each in result.certificate if each.claim == _CLAIM)
    given = next((witness for witness in witnesses if isinstance(witness, dict)), None)
    if given is None:
        return mp.unproven("The draw is checked from the trades, and none are given.")
    witness = given | {"lottery": [options.ties, seed]}
    if witness != given or result.verdicts[_CLAIM] != "verified":
        (finding,) = mp.verify(result.instance, result.matching, {_CLAIM: witness}).certificate
        if finding.verdict != "verified":
            reason = f"With the ties as seed {seed} draws them: {finding.reason}"
            return mp.Verdict(finding.verdict, reason, finding.counterexample)
    return mp.verified(f"Every tie went as the draw with seed {seed} says, unless it was waived.")


def rerun(market: mp.TwoSided, options: Any) -> Literal["always", "never"]:
    """Solve again, so that leaving out the trades hides no other winner. A table may change."""
    return "always" if "ties" in market.traits and options.consent is None else "never"


def consent_as_cause(
    result: mp.Result, options: Any, run: mp.Run
) -> Callable[[str, str, str], str | None]:
    """Name the consent for each pair that blocks once the ties are drawn: it was waived."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.TwoSided)
    assert isinstance(pairs, Pairs)
    waived = set()
    if result.verdicts.get(_CLAIM) == "verified":
        drawn = as_drawn(market, options.ties, run)
        waived = set(blocking_pairs(drawn, Pairs(drawn, pairs.first, pairs.second)).groups())

    def cause(role: str, name: str, other: str) -> str | None:
        student, school = (name, other) if role == "left" else (other, name)
        if (student, school) not in waived:
            return None
        return (
            f"{student} gave consent to waive this priority. Keeping it would have held others "
            f"back, and gained {student} nothing."
        )

    return cause
