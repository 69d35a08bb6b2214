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
