"""Claims about all the stable matchings: that a list holds them, and how many they are.

A checker may import no solver, and the package of `three-sided` has some. So each function here is
handed the one that it needs from that package's checkers or oracle.
"""

from collections.abc import Callable
from typing import Any, Literal, TypedDict

import matchproof as mp
from matchproof.wording import count

Stability = Literal["weak", "strong", "super"]
Groups = list[list[str]]
Counter = Callable[[Any, str, int], int | None]
Oracle = Callable[[Any, str], list[Any]]
_TOO_MANY = "The cases are too many for the checker to go through."


class Listing(TypedDict):
    """Stable matchings and, if they are not all, one that is left out."""

    stability: Stability
    matchings: list[Groups]
    further: Groups | None


class Count(TypedDict):
    """The number of stable matchings."""

    stability: Stability
    count: int


def check_all_stable(
    count_stable: Counter, claim_of: dict[str, str], pool: Any, _: Any, listing: Listing
) -> mp.Verdict:
    """Check that the matchings are stable and different, and either all or not all."""
    stability, further = listing["stability"], listing["further"]
    seen: list[tuple[Any, ...]] = []
    for groups in listing["matchings"] + ([] if further is None else [further]):
        result = mp.verify(pool, groups, claim_of[stability])
        for finding in result.refuted:
            return mp.refuted(f"Matching {len(seen) + 1}: {finding.reason}", finding.counterexample)
        seen.append(tuple(pool.matching(groups).groups()))
    if len(set(seen)) < len(seen):
        return mp.refuted("A matching is there twice.")
    if further is not None:
        return mp.verified("The list stops at its limit, and there are more.")
    total = count_stable(pool, stability, len(seen))
    if total is None:
        return mp.unproven(f"Those listed are stable. {_TOO_MANY}", len(seen))
    return mp.verified() if total == len(seen) else mp.refuted("A stable matching is left out.")


def check_count(count_stable: Counter, pool: Any, _: Any, witness: Count) -> mp.Verdict:
    """Count them again."""
    stated = witness["count"]
    if stated < 0:
        return mp.refuted("A count cannot be negative.")
    total = count_stable(pool, witness["stability"], stated)
    if total is None:
        return mp.unproven(_TOO_MANY)
    if total != stated:
        truth = f"more than {stated:,}" if total > stated else f"only {total:,}"
        return mp.refuted(f"It says {count(stated, 'matching')}, but the checker finds {truth}.")
    return mp.verified()


def listing_details(pool: Any, _: Any, listing: Listing) -> dict[str, Any]:
    """Return what a listing implies."""
    matchings, truncated = listing["matchings"], listing["further"] is not None
    return {"matchings": matchings, "listed": len(matchings), "truncated": truncated}


def count_details(pool: Any, _: Any, witness: Count) -> dict[str, Any]:
    """Return what a count implies."""
    return {"count": witness["count"]}


def listing_parameters(pool: Any, _: Any, listing: Listing) -> dict[str, Any]:
    """Return the strength of stability and, if the list stops short, the limit that it stops at."""
    limit = {} if listing["further"] is None else {"limit": len(listing["matchings"])}
    return {"stability": listing["stability"], **limit}


def count_parameters(pool: Any, _: Any, witness: Count) -> dict[str, Any]:
    """Return the strength of stability that is counted."""
    return {"stability": witness["stability"]}


def lists_all(stable: Oracle, pool: Any, _: Any, listing: Listing) -> bool:
    """Say, from every matching, whether the list is all the stable ones, or some if it says so."""
    truth = [each.groups() for each in stable(pool, listing["stability"])]
    listed = [pool.matching(groups).groups() for groups in listing["matchings"]]
    sound = all(each in truth and listed.count(each) == 1 for each in listed)
    whole = len(listed) == len(truth)
    return sound and whole == (listing["further"] is None)


def counts_all(stable: Oracle, pool: Any, _: Any, witness: Count) -> bool:
    """Say, from every matching, whether the count is right."""
    return len(stable(pool, witness["stability"])) == witness["count"]
