"""The checkers.

That no matching is stable is proved by cases. The rules of `cases` are applied, and if they
leave everyone a choice, the witness's next split `[resident, k]` divides the case in two: the
resident, or their couple, has one of their first k choices, and then has not. Every case must end
with someone who has no possible choice. With no splits, the rules alone must do it.
With ties there is no such proof, and the checker makes a short search of its own.
"""

import numpy as np

import matchproof as mp
from matchproof.wording import count, listing
from matchproof_couples import exhaustion
from matchproof_couples.blocks import blocking_of
from matchproof_couples.cases import Case
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import MOST_SPLITS
from matchproof_couples.placement import Placement, named, posts_of, what, who
from matchproof_couples.wishes import wishes_of

Splits = list[tuple[str, int]]
_MOST_SHOWN = 100


def check_stable(market: CouplesMarket, placed: Placement, witness: None) -> mp.Verdict:
    """Check that no choice blocks."""
    if not len(blocking := blocking_of(market, placed)):
        return mp.verified(f"The definition is {market.stability}.")
    wishes, shown = wishes_of(market), blocking[:_MOST_SHOWN]
    wanted = [(int(wishes.applicant[row]), posts_of(market, row)) for row in shown.tolist()]
    return mp.refuted(
        f"{who(market, wanted[0][0])} would rather have {what(market, *wanted[0])}, and would be "
        f"taken. It has {count(len(blocking), 'blocking pair')} in all.",
        [named(market, *each) for each in wanted],
    )


def check_blocking_count(market: CouplesMarket, placed: Placement, stated: int) -> mp.Verdict:
    """Count the blocking pairs again."""
    if (blocking := len(blocking_of(market, placed))) == stated:
        return mp.verified()
    return mp.refuted(f"It has {count(blocking, 'blocking pair')}, not {stated:,}.")


def check_no_stable_matching(market: CouplesMarket, _: None, splits: Splits | None) -> mp.Verdict:
    """Follow a proof by cases or, with ties, search."""
    if "ties" in market.traits:
        if splits is not None:
            raise mp.InputError("a proof by splits holds only for lists with no ties.")
        return _by_search(market, stable=True)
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


def check_minimums_unreachable(
    market: CouplesMarket, _: None, hospitals: list[str] | None
) -> mp.Verdict:
    """Check that some hospitals need more than can come to them or, if none are named, search."""
    if hospitals is None:
        return _by_search(market, stable=False)
    wishes, right = wishes_of(market), market.two_sided.right
    inside = np.zeros(len(right), np.bool_)
    inside[right.names.numbers(hospitals)] = True
    posts = np.append(inside[right.lists.owner], False)[wishes.seats].sum(axis=1)
    most = np.zeros(len(wishes.start) - 1, np.int64)
    np.maximum.at(most, wishes.applicant, posts)
    needed, able = int(right.minimum[inside].sum(dtype=np.int64)), int(most.sum())
    names = listing(right.names.at(np.flatnonzero(inside)), most=6) or "No hospital"
    reason = f"{names} must have {count(needed, 'resident')}, and at most {able:,} can come."
    return mp.verified(reason) if needed > able else mp.refuted(reason)


def _by_search(market: CouplesMarket, *, stable: bool) -> mp.Verdict:
    found = exhaustion.exists(market, stable=stable)
    if found is None:
        return mp.unproven("The checker's search is too short, so this rests on the solver's.")
    if found:
        return mp.refuted("Some matching is stable." if stable else "Some matching meets them.")
    definition = f" The definition is {market.stability}." if stable else ""
    return mp.verified(f"The checker has been through every case.{definition}")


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
