"""What both solvers claim, and the form of their answers."""

import matchproof as mp
from matchproof.problems import Pairs, find_blocking
from matchproof_school_choice.model import Drawn, Rule


def claims_made(claim: str, market: mp.TwoSided, options: object = None) -> list[str]:
    """Add efficiency to a mechanism's own claim. A lottery on students' ties can waste a gain."""
    return [claim] if market.left.lists.has_ties else [claim, "left-pareto-optimal"]


def recorded(rule: Rule, run: mp.Run) -> Drawn:
    """Return the witness of a run's lottery, once it has broken the ties."""
    return {"lottery": (rule, run.seed)} if run.drew else {}


def answer(
    market: mp.TwoSided, pairs: Pairs, claim: str, witness: Drawn, **details: int
) -> mp.Answer:
    """Answer with a mechanism's claims, and the number of priorities that it overrides."""
    details["blocking_pairs"] = len(find_blocking(market, pairs))
    claims = dict.fromkeys(claims_made(claim, market)) | {claim: witness}
    return mp.Answer(pairs, claims, details=details)


def round_remarks(result: mp.Result) -> list[str]:
    """Say how rules bear on the rounds of `immediate-acceptance`."""
    assert isinstance(result.instance, mp.TwoSided)
    if not result.instance.rules.worked_in:
        return []
    return ["Choices keep their stated ranks, so one that is ruled out still uses up a round."]


def trading_remarks(result: mp.Result) -> list[str]:
    """Say how rules bear on the priorities that `school-ttc` trades."""
    assert isinstance(result.instance, mp.TwoSided)
    if not result.instance.rules.worked_in:
        return []
    return [
        "A student who is ruled out of a school can still trade a priority there. To prevent that, "
        "take them off the school's list."
    ]
