"""Exhaustive search, and stability case by case as it is published. It works on names alone."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any

import matchproof as mp
from matchproof_couples.model import CouplesMarket

_Posts = dict[str, str]
_Choice = tuple[str | None, ...]


class _Named:
    """A market in dicts of names, less the choices that are struck or not returned.

    Its `blocking` knows no rule, so is for a market that has none, or for its reduction.
    """

    def __init__(self, market: CouplesMarket) -> None:
        body, (left, right) = market.dump(), market.two_sided.ends
        self.both_chosen = body["stability"] == "both-chosen"
        self.capacity = right.capacities()
        self.minimum = right.minimums()
        self.ranking = right.ranks()
        self.rules = market.rules
        self.lists: dict[tuple[str, ...], dict[_Choice, float]] = {}
        for name, ranks in itertools.islice(left.ranks().items(), market.singles):
            self.lists[name,] = {(post,): rank for post, rank in ranks.items()}
        for couple in body["couples"]:
            self.lists[tuple(couple["partners"])] = {
                tuple(posts): rank
                for rank, choice in enumerate(couple["prefers"])
                for posts in (choice if isinstance(choice[0], list) else [choice])
                if self._returned(couple["partners"], posts)
            }
        for members, ranks_of in self.lists.items():
            ranks_of[(None,) * len(members)] = math.inf

    def matchings(self) -> Iterator[_Posts]:
        residents = [resident for members in self.lists for resident in members]
        for chosen in itertools.product(*map(self._outcomes, self.lists)):
            posts = [post for choice in chosen for post in choice]
            if all(
                self.minimum[at] <= posts.count(at) <= self.capacity[at] for at in self.capacity
            ):
                given = {each: post for each, post in zip(residents, posts, strict=True) if post}
                if not self.rules or self._keeps_rules(given):
                    yield given

    def blocking(self, posts: _Posts) -> int:
        return sum(
            self._granted(posts, members, choice)
            for members, ranks in self.lists.items()
            for choice, rank in ranks.items()
            if rank < ranks[tuple(map(posts.get, members))]
        )

    def _outcomes(self, members: tuple[str, ...]) -> list[_Choice]:
        """Return what an applicant may have: a choice that beats its fixed posts, or those."""
        ranks, sides = self.lists[members], self.rules.candidates
        fixed: _Posts = {}
        for rule in self.rules.stated:
            if rule.kind.fixes is not None and not rule.soft:
                pairs = rule.kind.fixes(rule.keys, sides.left, sides.right)
                fixed |= {name: post for name, post in pairs if self._returned([name], [post])}
        least = tuple(map(fixed.get, members))
        better = [choice for choice, rank in ranks.items() if rank < ranks.get(least, math.inf)]
        return [*better, least]

    def _keeps_rules(self, posts: _Posts) -> bool:
        return not any(self.rules.breaches(self.rules.matched_by(posts.items()), soft=False))

    def _returned(self, members: list[str], posts: list[str | None]) -> bool:
        asked = zip(members, posts, strict=True)
        return all(post is None or member in self.ranking[post] for member, post in asked)

    def _granted(self, posts: _Posts, members: tuple[str, ...], choice: _Choice) -> bool:
        asked = {member: post for member, post in zip(members, choice, strict=True) if post}
        if self.both_chosen:
            return all(self._chooses(posts, asked, member) for member in asked)
        movers = {member: post for member, post in asked.items() if posts.get(member) != post}
        if len(movers) == 2 and len(set(movers.values())) == 1:
            return self._takes_two(posts, movers[members[0]], *members)
        stayers = asked.keys() - movers.keys()
        return all(
            self._free(posts, post) > 0 or self._beaten(posts, post, member) - stayers
            for member, post in movers.items()
        )

    def _takes_two(self, posts: _Posts, hospital: str, one: str, other: str) -> bool:
        free = self._free(posts, hospital)
        by_one, by_other = (self._beaten(posts, hospital, each) for each in (one, other))
        if free:
            return free >= 2 or bool(by_one or by_other)
        return any(first != second for first in by_one for second in by_other)

    def _chooses(self, posts: _Posts, asked: _Posts, member: str) -> bool:
        hospital = asked[member]
        ranking = self.ranking[hospital]
        offered = [each for each in ranking if hospital in (posts.get(each), asked.get(each))]
        # In a tie, the hospital keeps those whom it has.
        offered.sort(key=lambda each: (ranking[each], asked.get(each) == hospital))
        return member in offered[: self.capacity[hospital]]

    def _free(self, posts: _Posts, hospital: str) -> int:
        return self.capacity[hospital] - list(posts.values()).count(hospital)

    def _beaten(self, posts: _Posts, hospital: str, resident: str) -> set[str]:
        ranking = self.ranking[hospital]
        below = [each for each, rank in ranking.items() if rank > ranking[resident]]
        return {each for each in below if posts.get(each) == hospital}


_named = functools.lru_cache(maxsize=16)(_Named)


def matchings(market: CouplesMarket) -> Iterator[_Posts]:
    """Yield every feasible matching."""
    return _named(market).matchings()


def blocking_pairs(market: CouplesMarket, matching: mp.Matching) -> int:
    """Count the choices that block, with the fixed pairs taken as given."""
    posts = matching.to_dict()
    if market.rules and market.reduction is not None:
        reduced, fixed = market.reduction
        assert isinstance(reduced, CouplesMarket)
        return _named(reduced).blocking(dict(posts.items() - set(fixed)))
    return _named(market).blocking(posts)


@functools.lru_cache(maxsize=16)
def fewest(market: CouplesMarket) -> float:
    """Return the fewest blocking pairs that any matching has: infinity if none is feasible."""
    named = _named(market)
    return min(map(named.blocking, named.matchings()), default=math.inf)


def is_stable(market: CouplesMarket, matching: mp.Matching, witness: Any) -> bool:
    """Say whether nothing blocks."""
    return blocking_pairs(market, matching) == 0


def has_blocking_count(market: CouplesMarket, matching: mp.Matching, stated: int) -> bool:
    """Say whether the count is right."""
    return blocking_pairs(market, matching) == stated


def has_no_stable_matching(market: CouplesMarket, matching: None, witness: Any) -> bool:
    """Say whether every matching is blocked."""
    return fewest(market) > 0


def has_unreachable_minimums(market: CouplesMarket, matching: None, witness: Any) -> bool:
    """Say whether no matching is feasible."""
    return fewest(market) == math.inf


def has_fewest(market: CouplesMarket, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no matching has fewer blocking pairs."""
    return blocking_pairs(market, matching) == fewest(market)
