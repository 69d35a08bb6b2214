"""A matching of residents to hospitals, and whether it keeps the market's rules."""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof.wording import count, listing
from matchproof_couples.choices import NONE
from matchproof_couples.model import CouplesMarket
from matchproof_couples.wishes import granted, wishes_of


@attrs.frozen(repr=False)
class Placement(mp.Matching):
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


def two_sided_problem() -> mp.Problem:
    """Return the problem whose checks and figures also serve a market's `two_sided`."""
    return next(each for each in mp.installed(mp.Problem) if each.name == mp.TwoSided.problem)


def check_feasible(market: CouplesMarket, placed: Placement) -> mp.Verdict:
    """Check the pairs, the limits and the rules, and that each couple has a pair that it listed."""
    pairs, right = placed.pairs, market.two_sided.right
    posts, filled = pairs.loads("left"), pairs.loads("right")
    for resident in np.flatnonzero(posts > 1)[:1]:
        name = market.residents[resident]
        return mp.refuted(f"{name} has {posts[resident]:,} posts, and may have 1.", [[name]])
    outside = (filled > right.capacity) | (filled < right.minimum)
    if outside.any() and (pairs.entries >= 0).all():
        at = int(np.argmax(outside))
        name, limit = right.names[at], f"above its capacity of {right.capacity[at]:,}"
        if filled[at] < right.minimum[at]:
            limit = f"below its minimum of {right.minimum[at]:,}"
        cause = f"{name} has {count(filled[at], 'resident')}, {limit}."
        return mp.refuted(cause, [[name, *pairs.partners("right")[name]]])
    one_by_one = two_sided_problem().feasible(market.two_sided, pairs)
    if one_by_one.verdict != "verified":
        return one_by_one
    for couple in _strays(market, placed)[:1].tolist():
        given = dict(zip(pairs.first.tolist(), pairs.second.tolist(), strict=True))
        pair = [given.get(member, NONE) for member in market.members(couple)]
        cause = f"{who(market, couple)} did not list what they have"
        if pair in market.wishes(couple):
            cause = f"{who(market, couple)} rank what they have no higher than the fixed post alone"
        return mp.refuted(f"{cause}: {what(market, couple, pair)}.", [named(market, couple, pair)])
    return one_by_one


def unfixed(placed: Placement) -> Placement:
    """Return a matching that keeps the rules as one of its reduced market, with no fixed pair."""
    market, pairs = placed.market, placed.pairs
    if not market.rules:
        return placed
    assert market.reduction is not None
    reduced = market.reduction.instance
    assert isinstance(reduced, CouplesMarket)
    free = market.fixed_posts[pairs.first] == NONE
    return Placement(reduced, Pairs(reduced.two_sided, pairs.first[free], pairs.second[free]))


def _strays(market: CouplesMarket, placed: Placement) -> Ints:
    """Return the couples who have neither a pair on their list, nor only posts that rules give."""
    rest = unfixed(placed)
    unlisted = np.flatnonzero(granted(rest.market, rest.pairs) < 0).astype(np.int32)
    if not market.rules:
        return unlisted
    left, pairs = market.two_sided.left, placed.pairs
    by_rule = left.stated_rank == left.unlisted_rank
    for applied in market.rules.applied:
        if applied.stated.kind.fixes is not None and applied.limits is not None:
            by_rule[applied.limits.pair] = True
    return np.intersect1d(unlisted, market.applicant_of[pairs.first[~by_rule[pairs.entries]]])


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


def posts_of(market: CouplesMarket, row: int) -> list[int]:
    """Return the hospital, or NONE, that a wish asks for each member of its applicant."""
    wishes, hospital = wishes_of(market), market.two_sided.right.lists.owner
    seats = wishes.seats[row, : len(market.members(int(wishes.applicant[row])))].tolist()
    return [NONE if seat < 0 else int(hospital[seat]) for seat in seats]


def named(market: CouplesMarket, applicant: int, posts: list[int]) -> list[str]:
    """Name each member of an applicant, followed by their hospital if they have one."""
    names = []
    for member, post in zip(market.members(applicant), posts, strict=True):
        names += [market.residents[member], *([] if post == NONE else [market.hospitals[post]])]
    return names
