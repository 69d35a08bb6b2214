"""Find, list or count the stable matchings of oriented triples.

The degree of a triple in which nobody would lose is the number who would gain. Weak stability
forbids degree 3, strong stability degrees 2 and 3, and super-stability degrees 1 to 3. Existence
is NP-complete and counting is #P-complete, so all three use the search of `three-sided`.
"""

from typing import Any, Literal

import attrs

import matchproof as mp
from matchproof.wording import count
from matchproof_three_sided import (
    NONE_STABLE,
    STABLE,
    Cycles,
    CyclicMarket,
    each_stable,
    find_stable,
)

_MOST_LISTED = 100_000
_MOST_GROUPS = 2_000_000


@attrs.frozen
class Options:
    """How stable a matching must be."""

    stability: Literal["weak", "strong", "super"] = mp.option(
        "weak", "A triple blocks if none loses and 3 (weak), 2 (strong) or 1 (super) gain."
    )


@attrs.frozen
class ListingOptions(Options):
    """How many to list."""

    limit: int = mp.option(
        1_000, "The most matchings to list.", least=1, most=_MOST_LISTED, examples=[1, 2]
    )


def find(pool: CyclicMarket, options: Options, run: mp.Run) -> mp.Answer:
    """Find a stable matching, or that none exists."""
    return find_stable(pool, options.stability, run)


def list_all(pool: CyclicMarket, options: ListingOptions, run: mp.Run) -> mp.Answer:
    """List the stable matchings up to the limit, and find one more if there are more."""
    if options.limit * (most := len(pool.names) // 3) > _MOST_GROUPS:
        raise mp.InputError(
            f"a list holds at most {_MOST_GROUPS:,} triples, and each matching may have {most:,}. "
            f"Use -o limit={max(1, _MOST_GROUPS // most)} or less."
        )
    found: list[Cycles] = []

    def keep(matching: Cycles) -> bool:
        found.append(matching)
        run.progress(f"{count(len(found), 'stable matching')} so far")
        return len(found) <= options.limit

    finished = each_stable(pool, options.stability, run, keep)
    if not found:
        return _none(options, finished)
    listed = sorted(matching.groups() for matching in found[: options.limit])
    claims: dict[str, Any] = {STABLE[options.stability]: None}
    details: dict[str, Any] = {"matchings": listed, "listed": len(listed)}
    if finished:
        further = found[-1].groups() if len(found) > options.limit else None
        witness = {"stability": options.stability, "matchings": listed, "further": further}
        claims["all-stable"], details["truncated"] = witness, further is not None
    unique = finished and len(found) == 1
    return mp.Answer(found[0], claims, details=details, cut_short=not finished, unique=unique)


def count_all(pool: CyclicMarket, options: Options, run: mp.Run) -> mp.Answer:
    """Count the stable matchings, keeping only the first."""
    first, total = None, 0

    def tally(matching: Cycles) -> bool:
        nonlocal first, total
        first, total = first if total else matching, total + 1
        run.progress(f"{count(total, 'stable matching')} so far")
        return True

    finished = each_stable(pool, options.stability, run, tally)
    if first is None:
        return _none(options, finished)
    if not finished:
        return mp.Answer(
            first, STABLE[options.stability], details={"search_bound": total}, cut_short=True
        )
    witness = {"stability": options.stability, "count": total}
    claims = {STABLE[options.stability]: None, "stable-count": witness}
    return mp.Answer(first, claims, details={"count": total}, unique=total == 1)


def _none(options: Options, finished: bool) -> mp.Answer:
    if finished:
        return mp.Answer(None, NONE_STABLE[options.stability])
    return mp.Answer(None, cut_short=True)
