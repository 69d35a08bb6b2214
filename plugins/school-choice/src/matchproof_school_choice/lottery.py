"""Whether a result is the one that its heading's draw gives.

Each mechanism has one outcome for a draw, and its claim says that the matching is that outcome. So
the lottery is that claim, with the heading's rule and seed in place of the witness's.
"""

from collections.abc import Callable
from typing import Any, Literal

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_school_choice import draws, model
from matchproof_school_choice.explanations import ByRounds


def check_rounds(result: mp.Result, options: model.Options, run: mp.Run) -> mp.Verdict | None:
    """Check the draw of `immediate-acceptance`."""
    if "ties" not in result.instance.traits:
        return None
    return _under_the_draw(result, "immediate-acceptance", options.ties, run.seed)


def check_cycles(result: mp.Result, options: model.Options, run: mp.Run) -> mp.Verdict | None:
    """Check the draw of `school-ttc`, by the cycles of its witness."""
    assert isinstance(result.instance, mp.TwoSided)
    if not draws.has_trading_ties(result.instance):
        return None
    seed = run.seed
    if _witness(result, "top-trading-cycles") is None:
        return mp.unproven("The draw is checked from the cycles, and none are given.")
    return _under_the_draw(result, "top-trading-cycles", options.ties, seed)


def rerun_cycles(market: mp.TwoSided, options: model.Options) -> Literal["always", "never"]:
    """Solve again where there is a draw, so that leaving out the cycles hides no other winner."""
    return "always" if draws.has_trading_ties(market) else "never"


def later_round(
    result: mp.Result, options: model.Options, run: mp.Run
) -> Callable[[str, str, str], str | None]:
    """Name the round as the cause where it was, for a result that has lost its claim's witness."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.TwoSided)
    assert isinstance(pairs, Pairs)
    if result.verdicts.get("lottery") != "verified":
        return lambda role, name, other: None
    told = ByRounds(market, pairs, {"lottery": (options.ties, run.seed)})

    def cause(role: str, name: str, other: str) -> str | None:
        student, school = (name, other) if role == "left" else (other, name)
        numbers = market.left.names.number(student), market.right.names.number(school)
        late = told.too_late(*numbers)
        return None if late is None else f"{school} {late}"

    return cause


def _under_the_draw(result: mp.Result, claim: str, rule: model.Rule, seed: int) -> mp.Verdict:
    given = _witness(result, claim) or {}
    witness = given | {"lottery": [rule, seed]}
    if witness != given or result.verdicts[claim] != "verified":
        (finding,) = mp.verify(result.instance, result.matching, {claim: witness}).certificate
        if finding.verdict != "verified":
            reason = f"With the ties as seed {seed} draws them: {finding.reason}"
            return mp.Verdict(finding.verdict, reason, finding.counterexample)
    return mp.verified(f"Every tie went as the draw with seed {seed} says.")


def _witness(result: mp.Result, claim: str) -> dict[str, Any] | None:
    given = (each.witness for each in result.certificate if each.claim == claim)
    return next((witness for witness in given if isinstance(witness, dict)), None)
