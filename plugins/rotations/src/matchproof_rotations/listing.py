"""`stable-pairs` and `all-stable`. Each gives the left-optimal matching, and lists the rest."""

import itertools
from typing import Any

import attrs

import matchproof as mp
from matchproof.wording import count
from matchproof_rotations.chain import as_pairs, listing_details, pair_details
from matchproof_rotations.model import USUAL_LIMIT, USUAL_PAIRS, Listing
from matchproof_rotations.poset import Poset

_MOST_PAIRS = 2_000_000


@attrs.frozen
class ListingOptions:
    """The options of a solver that lists matchings."""

    limit: int | None = mp.option(
        None,
        f"The most matchings to list. By default {USUAL_LIMIT:,}, or as many as hold "
        f"{USUAL_PAIRS:,} pairs.",
        least=1,
        examples=[1, 2],
    )


def stable_pairs(market: mp.TwoSided, options: None, run: mp.Run) -> mp.Answer:
    """Find every pair that some stable matching holds."""
    chain = Poset(market).chain
    claims = {"stable": None, "stable-pairs": chain.rings()}
    return mp.Answer(as_pairs(market, chain.first), claims, details=pair_details(chain))


def all_stable(market: mp.TwoSided, options: ListingOptions, run: mp.Run) -> mp.Answer:
    """List the stable matchings."""
    poset = Poset(market)
    witness, details = list_matchings(poset, options.limit)
    claims = {"stable": None, "all-stable": witness}
    return mp.Answer(as_pairs(market, poset.chain.first), claims, details=details)


def list_matchings(poset: Poset, limit: int | None) -> tuple[Listing, dict[str, Any]]:
    """Return the witness and the `details` of `all-stable`."""
    size = max(1, len(poset.chain.first))
    if limit is None:
        limit = min(USUAL_LIMIT, max(1, USUAL_PAIRS // size))
    most = max(1, _MOST_PAIRS // size)
    steps = list(itertools.islice(poset.steps(), min(limit, most)))
    if limit > most == len(steps):
        raise mp.InputError(
            f"a result lists at most {_MOST_PAIRS:,} pairs, which here is "
            f"{count(most, 'matching')}, and there are more. Use -o limit={most} or less; "
            "in Python, matchproof_rotations.Poset yields any number."
        )
    truncated, steps = len(steps) == limit, steps[: limit - 1]
    witness = Listing(rotations=poset.chain.rings(), steps=steps, truncated=truncated, limit=limit)
    return witness, listing_details(poset.chain, steps, truncated)
