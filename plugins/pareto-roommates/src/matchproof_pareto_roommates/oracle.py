"""The claims by their definitions, over every matching of a tiny instance."""

import functools
import itertools
import math
from typing import Any

import matchproof as mp


class _Everything:
    """An instance as dicts, with each of its matchings as a dict from agent to partner."""

    def __init__(self, market: mp.Roommates) -> None:
        self.ranks = market.agents.ranks()
        self.forbidden = set(map(frozenset, market.forbidden.groups()))
        self.edges = [
            (one, other) for one in self.ranks for other in self.ranks[one] if one < other
        ]
        self.matchings: list[dict[str, str]] = [{}]
        for one, other in self.edges:
            if {one, other} not in self.forbidden:
                free = [each for each in self.matchings if each.keys().isdisjoint((one, other))]
                self.matchings += [each | {one: other, other: one} for each in free]

    def rank(self, agent: str, partner: str | None) -> float:
        return math.inf if partner is None else self.ranks[agent].get(partner, math.inf)

    def wants(self, agent: str, other: str, partner: dict[str, str]) -> bool:
        return self.rank(agent, other) < self.rank(agent, partner.get(agent))

    def blocking(self, partner: dict[str, str]) -> int:
        return sum(self.wants(a, b, partner) and self.wants(b, a, partner) for a, b in self.edges)

    def outcome(self, partner: dict[str, str]) -> list[float]:
        return [self.rank(agent, partner.get(agent)) for agent in self.ranks]

    def is_efficient(self, partner: dict[str, str]) -> bool:
        mine = self.outcome(partner)
        return not any(
            theirs != mine and all(new <= old for new, old in zip(theirs, mine, strict=True))
            for theirs in self.outcomes
        )

    @functools.cached_property
    def outcomes(self) -> list[list[float]]:
        return list(map(self.outcome, self.matchings))

    @functools.cached_property
    def fewest_blocking(self) -> int:
        return min(map(self.blocking, self.matchings))

    @functools.cached_property
    def smallest_efficient(self) -> int:
        return len(next(filter(self.is_efficient, sorted(self.matchings, key=len)))) // 2


_everything = functools.lru_cache(maxsize=8)(_Everything)


def count_pairs(market: mp.Roommates, matching: mp.Matching) -> int:
    """Count the pairs."""
    return len(matching)


def count_blocking(market: mp.Roommates, matching: mp.Matching) -> int:
    """Count the blocking pairs."""
    return _everything(market).blocking(matching.to_dict())


def total_rank(market: mp.Roommates, matching: mp.Matching) -> int:
    """Add up the ranks that the matched agents stated, counting choices that were not returned."""
    names, stated, partner = market.agents.names, market.agents.stated, matching.to_dict()
    entries = zip(names.at(stated.owner), names.at(stated.choice), stated.rank, strict=True)
    return sum(int(rank) for agent, other, rank in entries if partner.get(agent) == other)


def is_chosen_in_turn(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether it has what those named get when each in turn takes the best who is free."""
    plain, partner = _everything(market), matching.to_dict()
    free = set(plain.ranks)
    for agent in witness["order"]:
        if agent in free:
            left = [each for each in plain.ranks[agent] if each in free]
            best = next((each for each in left if {agent, each} not in plain.forbidden), None)
            if partner.get(agent) != best:
                return False
            free -= {agent, best}
    return True


def is_pareto_optimal(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no matching is better for someone and worse for nobody."""
    return _everything(market).is_efficient(matching.to_dict())


def is_exchange_stable(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no two would both gain by exchanging partners."""
    plain, partner = _everything(market), matching.to_dict()
    return not any(
        all(
            plain.wants(agent, partner[rival], partner)
            and {agent, partner[rival]} not in plain.forbidden
            for agent, rival in (two, two[::-1])
        )
        for two in itertools.combinations(partner, 2)
    )


def is_largest(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no matching has more pairs."""
    return 2 * len(matching) == max(map(len, _everything(market).matchings))


def is_smallest(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no Pareto optimal matching has fewer pairs."""
    return len(matching) <= _everything(market).smallest_efficient


def has_fewest_blocking(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no matching has fewer blocking pairs."""
    return count_blocking(market, matching) == _everything(market).fewest_blocking


def is_within_k(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether at most k pairs block."""
    return count_blocking(market, matching) <= int(witness["k"])


def is_largest_within_k(market: mp.Roommates, matching: mp.Matching, witness: Any) -> bool:
    """Say whether at most k pairs block it, and more than k block each larger matching."""
    plain = _everything(market)
    larger = (each for each in plain.matchings if len(each) > 2 * len(matching))
    return is_within_k(market, matching, witness) and all(
        plain.blocking(each) > witness["k"] for each in larger
    )


def has_none_within_k(market: mp.Roommates, matching: None, witness: Any) -> bool:
    """Say whether more than k pairs block every matching."""
    return _everything(market).fewest_blocking > int(witness["k"])
