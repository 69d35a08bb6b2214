"""A matching in numbers, and those numbers in a few lines."""

import numpy as np

import matchproof as mp
from matchproof.wording import count, listing
from matchproof_couples.blocks import blocking_of
from matchproof_couples.model import CouplesMarket
from matchproof_couples.placement import Placement, who
from matchproof_couples.wishes import NO_SEAT, granted, wishes_of


def size(market: CouplesMarket, placed: Placement) -> int:
    """Count the residents placed."""
    return len(placed)


def blocking_pairs(market: CouplesMarket, placed: Placement) -> int:
    """Count the choices that block."""
    return len(blocking_of(market, placed))


def profile(market: CouplesMarket, placed: Placement) -> list[int]:
    """Count the placed residents by the rank of their choice, which partners share."""
    rank = wishes_of(market).rank
    received = rank[granted(market, placed.pairs)[market.applicant_of[placed.pairs.first]]]
    counts: list[int] = np.bincount(received, minlength=rank.max(initial=0)).tolist()
    return counts


def ranks(market: CouplesMarket, placed: Placement) -> dict[str, dict[str, list[int]]]:
    """Return the ranks received. Partners both have the rank of their pair."""
    rows, wishes = granted(market, placed.pairs)[market.applicant_of], wishes_of(market)
    posted = (wishes.seats[rows] != NO_SEAT).any(axis=1)
    got = zip(wishes.rank[rows].tolist(), posted.tolist(), strict=True)
    residents = ([rank] if has_any else [] for rank, has_any in got)
    hospitals: dict[str, list[int]] = {name: [] for name in market.hospitals}
    right = market.two_sided.right
    for seat in np.sort(placed.pairs.held("right")).tolist():
        hospitals[market.hospitals[right.lists.owner[seat]]].append(int(right.stated_rank[seat]))
    return {
        "residents": dict(zip(market.residents, residents, strict=True)),
        "hospitals": hospitals,
    }


def overview(result: mp.Result) -> list[str]:
    """Say how singles and couples fared, who is unplaced, and whose choices block."""
    market, placed = result.instance, result.matching
    assert isinstance(market, CouplesMarket)
    assert isinstance(placed, Placement)
    wishes, singles, posts = wishes_of(market), market.singles, placed.pairs.loads("left")
    places = count(int(market.two_sided.right.capacity.sum(dtype=np.int64)), "place")
    has = granted(market, placed.pairs)
    first = (wishes.rank[has] == 0) & (wishes.seats[has] != NO_SEAT).any(axis=1)
    neither, one, both = np.bincount(posts[singles:].reshape(-1, 2).sum(axis=1), minlength=3)
    lines = [
        f"{len(placed):,} of {count(len(posts), 'resident')} placed, in {places}.",
        f"Singles: {posts[:singles].sum():,} of {singles:,} placed; "
        f"{first[:singles].sum():,} at their first choice.",
        f"Couples: {both:,} with both placed, {one:,} with one, {neither:,} with neither; "
        f"{first[singles:].sum():,} at their first choice.",
    ]
    if unplaced := market.residents.at(np.flatnonzero(posts == 0)):
        lines.append(f"Unplaced: {listing(unplaced, most=6)}.")
    if blockers := np.unique(wishes.applicant[blocking_of(market, placed)]).tolist():
        names = [who(market, each).join("()" if each >= singles else ("", "")) for each in blockers]
        lines.append(f"It is not stable. Could claim a better choice: {listing(names, most=4)}.")
    return lines
