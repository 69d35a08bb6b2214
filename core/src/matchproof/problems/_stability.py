"""Stability, and being one side's best stable matching.

An agent *would take* a newcomer if it has a free place, or strictly prefers the newcomer to its
worst partner. A pair *blocks* if it is acceptable and unmatched, and each would take the other.
A matching is (weakly) stable if no pair blocks. `_ruled_stability` says which of those pairs
still block where there are rules.

With strict lists, a stable matching is best for one side exactly when it exposes no rotation in
that side's favour (Gusfield and Irving, The Stable Marriage Problem, 1989). Both checks take O(m)
time and no witness.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from matchproof._verdicts import Verdict, refuted, unproven, verified
from matchproof.problems._cycles import any_cycle
from matchproof.problems._lists import Ints, starts
from matchproof.problems._market import Market
from matchproof.problems._pairs import Pairs
from matchproof.problems._ruled_market import RuledMarket
from matchproof.problems._ruled_stability import Challenges
from matchproof.problems._two_sided import TwoSided
from matchproof.wording import count

MOST_PAIRS_NAMED = 100_000
FREE_PLACE = np.iinfo(np.int32).max


def cutoffs(pairs: Pairs, role: str) -> Ints:
    """For each agent of a role, the rank that a newcomer must beat to be taken."""
    side = pairs.market.sides[role]
    held = pairs.held(role)
    cutoff = np.zeros(len(side), np.int32)
    np.maximum.at(cutoff, pairs.holders(role), side.lists.rank[held])
    cutoff[pairs.loads(role) < side.capacity] = FREE_PLACE
    return cutoff


def would_take(pairs: Pairs, role: str) -> NDArray[np.intp]:
    """Return the unmatched entries of a role's lists whose owner would take the agent listed."""
    lists = pairs.market.sides[role].lists
    cutoff = cutoffs(pairs, role)
    if lists.has_ties:
        above = np.flatnonzero(lists.rank < np.repeat(cutoff, lists.length))
    else:  # An agent's first `cutoff` entries are those above it, so the rest need no look.
        length = np.minimum(cutoff, lists.length)
        above = np.repeat(lists.start[:-1] - starts(length)[:-1], length) + np.arange(length.sum())
    held = np.zeros(len(lists.rank), np.bool_)
    held[pairs.held(role)] = True
    return above[~held[above]]


def blocking_pairs(market: Market, matching: Any) -> Pairs:
    """Return the pairs that block a feasible matching of a two-sided or roommates instance."""
    pairs = Pairs.of(market, matching)
    roles = list(market.sides)
    (side, facing) = market.ends
    keen = would_take(pairs, roles[0])
    standing = facing.lists.rank[side.mirror[keen]]
    blocking = keen[standing < cutoffs(pairs, roles[-1])[side.lists.choice[keen]]]
    if isinstance(market, RuledMarket) and any(each.limits for each in market.rules.applied):
        challenges = Challenges(market, pairs)
        blocking = blocking[np.array(list(map(challenges.blocks, blocking.tolist())), np.bool_)]
    owner = np.searchsorted(side.lists.start, blocking, side="right") - 1
    other = side.lists.choice[blocking]
    once = owner < other if len(roles) == 1 else slice(None)
    return Pairs(market, owner[once], other[once])


def check_stable(market: Market, pairs: Pairs, witness: None) -> Verdict:
    """Check that no pair blocks."""
    blocking = blocking_pairs(market, pairs)
    if not len(blocking):
        return verified()
    shown = Pairs(market, blocking.first[:MOST_PAIRS_NAMED], blocking.second[:MOST_PAIRS_NAMED])
    one, other = shown.groups()[0]
    return refuted(
        f"{one} and {other} would both rather be matched to each other. "
        f"It has {count(len(blocking), 'blocking pair')}.",
        shown.groups(),
    )


def check_optimal(favoured: str, market: TwoSided, pairs: Pairs, witness: None) -> Verdict:
    """Check that no stable matching is better for anyone on the favoured side."""
    stability = check_stable(market, pairs, None)
    if stability.verdict != "verified":
        return stability
    if "ties" in market.traits:
        return unproven("It is stable, but with ties no matching need be best for a whole side.")
    rotation = _exposed_rotation(market, pairs, favoured)
    if not rotation:
        return verified()
    if "forbidden" in market.traits:
        return unproven(
            "A stable matching is better for that side, but it may hold a forbidden pair."
        )
    return refuted(
        f"Another stable matching is better for {len(rotation)} on the {favoured}, and worse for "
        "none of them: each gives up its last partner to form one of these pairs.",
        [pair if favoured == "left" else pair[::-1] for pair in rotation],
    )


def _exposed_rotation(market: TwoSided, pairs: Pairs, favoured: str) -> list[tuple[str, str]]:
    """Return the pairs, favoured agent first, that some rotation in their favour would form."""
    gainers = market.sides[favoured]
    losers = market.right if favoured == "left" else market.left

    # Each agent of the other side points at the first on its list who would take it...
    keen = would_take(pairs, favoured)
    first_keen = np.full(len(losers), FREE_PLACE, np.int32)
    np.minimum.at(first_keen, gainers.lists.choice[keen], gainers.mirror[keen])
    pointing = np.flatnonzero(first_keen != FREE_PLACE)
    taker = np.full(len(losers), -1)
    taker[pointing] = losers.lists.choice[first_keen[pointing]]

    # ...and through that agent, unless it has a free place, at the partner whom it would drop.
    cutoff = cutoffs(pairs, favoured)
    pointing = pointing[cutoff[taker[pointing]] != FREE_PLACE]
    dropped = np.full(len(losers), -1, np.int32)
    full = taker[pointing]
    dropped[pointing] = gainers.lists.choice[gainers.lists.start[full] + cutoff[full]]
    cycle = any_cycle(dropped)
    return [(gainers.names[taker[loser]], losers.names[loser]) for loser in cycle]
