"""A matching in numbers, and those numbers in a few lines."""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof.wording import count, listing
from matchproof_couples.blocks import blocking_of
from matchproof_couples.model import CouplesMarket
from matchproof_couples.placement import Placement, unfixed, who
from matchproof_couples.wishes import granted, wishes_of


def size(market: CouplesMarket, placed: Placement) -> int:
    """Count the residents placed."""
    return len(placed)


def blocking_pairs(market: CouplesMarket, placed: Placement) -> int | None:
    """Count the choices that block, where the rules leave that defined."""
    if "limits-or-aims" in market.traits:
        return None
    rest = unfixed(placed)
    return len(blocking_of(rest.market, rest))


def breaches(market: CouplesMarket, placed: Placement) -> list[dict[str, str]]:
    """List each breach of a soft rule."""
    return market.rules.soft_breaches(market.two_sided.matched(placed.pairs.entries))


def received(market: CouplesMarket, placed: Placement) -> Ints:
    """Return the rank of what each applicant has. Nothing, or an unlisted post, has `tiers`."""
    rows = granted(market, placed.pairs)
    return np.where(rows < 0, market.tiers, wishes_of(market).rank[rows])


def profile(market: CouplesMarket, placed: Placement) -> list[int]:
    """Count the residents in listed posts by the rank of their choice, which partners share."""
    applicants = market.applicant_of[placed.pairs.first]
    rank = received(market, placed)[applicants]
    listed = rank[rank < market.tiers[applicants]]
    counts: list[int] = np.bincount(listed, minlength=market.tiers.max(initial=0)).tolist()
    return counts


def ranks(market: CouplesMarket, placed: Placement) -> dict[str, dict[str, list[int]]]:
    """Return the ranks received. Partners both have the rank of their pair."""
    posted = np.isin(market.applicant_of, market.applicant_of[placed.pairs.first])
    got = zip(received(market, placed)[market.applicant_of].tolist(), posted.tolist(), strict=True)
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
    singles, posts = market.singles, placed.pairs.loads("left")
    places = count(int(market.two_sided.right.capacity.sum(dtype=np.int64)), "place")
    first = (received(market, placed) == 0) & (market.tiers > 0)
    neither, one, both = np.bincount(posts[singles:].reshape(-1, 2).sum(axis=1), minlength=3)
    lines = [
        f"{len(placed):,} of {count(len(posts), 'resident')} placed, in {places}.",
        f"Singles: {posts[:singles].sum():,} of {singles:,} placed; "
        f"{first[:singles].sum():,} at their first choice.",
        f"Couples: {both:,} with both placed, {one:,} with one, {neither:,} with neither; "
        f"{first[singles:].sum():,} at their first choice.",
    ]
    unplaced = market.residents.at(np.flatnonzero(posts == 0))
    if unplaced:
        lines.append(f"Unplaced: {listing(unplaced, most=6)}.")
    if "limits-or-aims" in market.traits:
        return lines
    rest = unfixed(placed)
    blockers = np.unique(wishes_of(rest.market).applicant[blocking_of(rest.market, rest)]).tolist()
    if blockers:
        names = [who(market, each).join("()" if each >= singles else ("", "")) for each in blockers]
        lines.append(f"It is not stable. Could claim a better choice: {listing(names, most=4)}.")
    return lines
