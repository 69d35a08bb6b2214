"""A matching of residents to hospitals, and whether it keeps the market's rules."""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Pairs
from matchproof.wording import count, listing
from matchproof_couples.choices import NONE
from matchproof_couples.model import CouplesMarket
from matchproof_couples.wishes import granted


@attrs.frozen(repr=False)
class Placement:
    """Pairs of a resident and a hospital. They are not known to be feasible."""

    market: CouplesMarket = attrs.field(eq=False)
    pairs: Pairs

    def groups(self) -> list[tuple[str, ...]]:
        """Return the pairs by name."""
        return self.pairs.groups()

    def to_dict(self) -> dict[str, Any]:
        """Map each placed resident to their hospital."""
        return self.pairs.to_dict()

    def __len__(self) -> int:
        return len(self.pairs)

    def __repr__(self) -> str:
        return repr(self.pairs)


def placement(market: CouplesMarket, given: Any) -> Placement:
    """Take any matching: a Placement, a dict, or a list of pairs of names."""
    if isinstance(given, Placement) and given.market is market:
        return given
    return Placement(market, Pairs.of(market.two_sided, given))


def check_feasible(market: CouplesMarket, placed: Placement) -> mp.Verdict:
    """Check the pairs and the capacities, and that each couple has a pair that it listed."""
    pairs, residents, hospitals = placed.pairs, market.residents, market.hospitals
    posts, filled = pairs.loads("left"), pairs.loads("right")
    for resident in np.flatnonzero(posts > 1)[:1]:
        name = residents[resident]
        return mp.refuted(f"{name} has {posts[resident]:,} posts, and may have 1.", [[name]])
    for at in np.flatnonzero(pairs.entries < 0)[:1]:
        name, post = residents[pairs.first[at]], hospitals[pairs.second[at]]
        cause = f"{name} and {post} are paired, but they did not both list each other."
        return mp.refuted(cause, [[name, post]])
    capacity = market.two_sided.right.capacity
    for hospital in np.flatnonzero(filled > capacity)[:1]:
        name, held = hospitals[hospital], count(filled[hospital], "resident")
        cause = f"{name} has {held}, above its capacity of {capacity[hospital]:,}."
        return mp.refuted(cause, [[name, *pairs.partners("right")[name]]])
    for couple in np.flatnonzero(granted(market, pairs) < 0)[:1].tolist():
        given = dict(zip(pairs.first.tolist(), pairs.second.tolist(), strict=True))
        pair = [given.get(member, NONE) for member in market.members(couple)]
        cause = f"{who(market, couple)} did not list what they have: {what(market, couple, pair)}."
        return mp.refuted(cause, [named(market, couple, pair)])
    return mp.verified()


def who(market: CouplesMarket, applicant: int) -> str:
    """Name a single or a couple."""
    return listing([market.residents[member] for member in market.members(applicant)])


def what(market: CouplesMarket, applicant: int, posts: list[int]) -> str:
    """Put a choice in words: `East`, or `Ana at East and Ben unplaced`."""
    if applicant < market.singles:
        return market.hospitals[posts[0]]
    places = ("unplaced" if post == NONE else f"at {market.hospitals[post]}" for post in posts)
    members = zip(market.members(applicant), places, strict=True)
    return listing([f"{market.residents[member]} {place}" for member, place in members])


def named(market: CouplesMarket, applicant: int, posts: list[int]) -> list[str]:
    """Name each member of an applicant, followed by their hospital if they have one."""
    names = []
    for member, post in zip(market.members(applicant), posts, strict=True):
        names += [market.residents[member], *([] if post == NONE else [market.hospitals[post]])]
    return names
