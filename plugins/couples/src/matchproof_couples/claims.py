"""The checkers.

That no matching is stable is proved by cases. The rules of `cases` are applied, and if they
leave everyone a choice, the witness's next split `[resident, k]` divides the case in two: the
resident, or their couple, has one of their first k choices, and then has not. Every case must end
with someone who has no possible choice. With no splits, the rules alone must do it.
"""

import matchproof as mp
from matchproof.wording import count
from matchproof_couples.blocks import blocking_of
from matchproof_couples.cases import Case
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import MOST_SPLITS
from matchproof_couples.placement import Placement, named, what, who
from matchproof_couples.wishes import wishes_of

Splits = list[tuple[str, int]]
_MOST_SHOWN = 100


def check_stable(market: CouplesMarket, placed: Placement, witness: None) -> mp.Verdict:
    """Check that no choice blocks."""
    if not len(blocking := blocking_of(market, placed)):
        return mp.verified(f"The definition is {market.stability}.")
    wishes, shown = wishes_of(market), blocking[:_MOST_SHOWN]
    applicants, ranks = wishes.applicant[shown].tolist(), wishes.rank[shown].tolist()
    wanted = [
        (each, market.wishes(each)[rank]) for each, rank in zip(applicants, ranks, strict=True)
    ]
    return mp.refuted(
        f"{who(market, applicants[0])} would rather have {what(market, *wanted[0])}, and would be "
        f"taken. It has {count(len(blocking), 'blocking pair')} in all.",
        [named(market, *each) for each in wanted],
    )


def check_blocking_count(market: CouplesMarket, placed: Placement, stated: int) -> mp.Verdict:
    """Count the blocking pairs again."""
    if (blocking := len(blocking_of(market, placed))) == stated:
        return mp.verified()
    return mp.refuted(f"It has {count(blocking, 'blocking pair')}, not {stated:,}.")


def check_no_stable_matching(market: CouplesMarket, _: None, splits: Splits | None) -> mp.Verdict:
    """Follow a proof by cases."""
    if len(splits or ()) > MOST_SPLITS:
        return mp.unproven(f"The proof has over {MOST_SPLITS:,} splits, which is the limit.")
    cases, to_come = [Case.whole(market)], iter(splits or ())
    while cases:
        if (case := cases.pop()).is_empty():
            continue
        if (split := next(to_come, None)) is None:
            if splits is None:
                return mp.unproven("No proof is given, so this rests on the search alone.")
            return mp.refuted("The proof leaves a case in which a stable matching may exist.")
        applicant = int(market.applicant_of[market.residents.number(split[0])])
        cases += [case.where(applicant, split[1], has_one=has_one) for has_one in (False, True)]
    return mp.verified(f"The definition is {market.stability}.")


def check_fewest(market: CouplesMarket, placed: Placement, splits: Splits | None) -> mp.Verdict:
    """Check that it has no blocking pair, or has one where no matching is stable."""
    if not (blocking := len(blocking_of(market, placed))):
        return mp.verified()
    verdict = check_no_stable_matching(market, None, splits)
    proved = verdict.verdict == "verified"
    if verdict.verdict == "refuted":
        return verdict
    if proved and blocking == 1:
        return mp.verified()
    reason = f"It has {count(blocking, 'blocking pair')}, and only a search rules out fewer."
    return mp.unproven(reason, int(proved))


def fewest_details(
    market: CouplesMarket, placed: Placement, splits: Splits | None
) -> dict[str, int]:
    """Give the bound that a stable matching, or a proof that was not refuted, implies."""
    if not len(blocking_of(market, placed)):
        return {"bound": 0}
    return {"bound": 1} if splits is not None and len(splits) <= MOST_SPLITS else {}
