"""A matching in numbers, and those numbers in a few lines."""

import numpy as np

from matchproof._result import Result
from matchproof.problems._market import Market
from matchproof.problems._one_sided import OneSided
from matchproof.problems._pairs import Pairs
from matchproof.problems._ruled_market import RuledMarket
from matchproof.wording import count, listing

_RANKS_SHOWN = 8
_BAR = 30


def profile(market: Market, pairs: Pairs) -> list[int]:
    """Count the partners of each stated rank that the left side, or the roommates, got."""
    role, side = next(iter(market.sides.items()))
    longest = side.unlisted_rank
    counts: list[int] = np.bincount(side.stated_rank[pairs.held(role)], minlength=longest).tolist()
    return counts[:longest]


def unlisted(market: Market, pairs: Pairs) -> int:
    """Count the pairs, fixed or added by a rule, that the left side did not list."""
    return len(pairs.held(next(iter(market.sides)))) - sum(profile(market, pairs))


def breaches(market: RuledMarket, pairs: Pairs) -> list[dict[str, str]]:
    """List each breach of a soft rule."""
    return market.rules.soft_breaches(market.matched(pairs.entries))


def ranks(market: Market, pairs: Pairs) -> dict[str, dict[str, list[int]]]:
    """Return the stated ranks that each agent received, best first, for each role that ranks."""
    received = {}
    for role, side in market.sides.items():
        if role != "right" or not isinstance(market, OneSided):
            mine: list[list[int]] = [[] for _ in side.names]
            held = zip(
                pairs.holders(role).tolist(),
                side.stated_rank[pairs.held(role)].tolist(),
                strict=True,
            )
            for agent, rank in held:
                mine[agent].append(rank)
            received[role] = dict(zip(side.names, map(sorted, mine), strict=True))
    return received


def overview(result: Result) -> list[str]:
    """Say how many were placed, at which choices, and who was not."""
    assert isinstance(result.instance, Market)
    market = result.instance
    pairs = Pairs.of(market, result.matching)
    (role, side) = next(iter(market.sides.items()))
    right = market.ends[1]
    unplaced = side.names.at(np.flatnonzero(pairs.loads(role) == 0))
    placed = f"{len(side) - len(unplaced):,} of {len(side):,}"
    if side is right:
        lines = [f"{placed} have a roommate, in {count(len(pairs), 'pair')}."]
    else:
        places = count(int(right.capacity.sum(dtype=np.int64)), "place")
        placed = f"{placed} {result.words.get(role, '')}".rstrip()
        lines = [f"{placed} are placed, filling {len(pairs):,} of {places}."]
    counts = profile(market, pairs)
    off_list = unlisted(market, pairs)
    total = max(len(side), sum(counts) + off_list + len(unplaced))
    lines += _bars(counts, off_list, total if total == len(side) else total - len(unplaced))
    if unplaced:
        lines.append(f"Unmatched: {listing(unplaced, most=6)}.")
    return lines


def _bars(counts: list[int], off_list: int, total: int) -> list[str]:
    used = int(np.flatnonzero(counts).max(initial=-1)) + 1
    rows = {f"choice {rank + 1}": number for rank, number in enumerate(counts[:used])}
    if used > _RANKS_SHOWN:
        rows = dict(list(rows.items())[: _RANKS_SHOWN - 1])
        rows[f"choice {_RANKS_SHOWN}+"] = sum(counts[_RANKS_SHOWN - 1 :])
    if off_list:
        rows["unlisted"] = off_list
    most = max(rows.values(), default=0)
    return [
        f"  {label:<9} {number:>{len(f'{most:,}')},} {number / total:>4.0%} "
        f"{'#' * round(_BAR * number / most)}".rstrip()
        for label, number in rows.items()
    ]
