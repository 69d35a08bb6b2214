"""Exhaustive search over tiny instances, in plain names and straight from the definitions.

It shares nothing with the checkers or the solvers, so that it can test both.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Iterator
from typing import Any

from matchproof._protocols import Matching
from matchproof.problems._market import Market
from matchproof.problems._pairs import Pairs
from matchproof.problems._ruled_market import RuledMarket

_Pair = tuple[str, ...]
_Agent = tuple[str, str]  # A role and a name.
_NOBODY = float("inf")


class _Plain:
    """An instance as dicts keyed by role and name, with every feasible matching."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.rules = market.rules if isinstance(market, RuledMarket) else None
        self.roles = next(iter(market.sides)), list(market.sides)[-1]
        self.ranks: dict[_Agent, dict[str, int]] = {}
        self.limits: dict[_Agent, range] = {}
        for role, side in market.sides.items():
            most = side.capacities()
            fewest = side.minimums()
            for name, ranks in side.ranks().items():
                self.ranks[role, name] = ranks
                self.limits[role, name] = range(fewest[name], most[name] + 1)
        self.groups = market.dump().get("groups", {}).values()
        self.forbidden = {tuple(pair) for pair in market.dump().get("forbidden", ())}
        if len(market.sides) == 1:
            self.forbidden |= {pair[::-1] for pair in self.forbidden}
        self.acceptable = [
            (name, other)
            for (role, name), ranks in self.ranks.items()
            for other in ranks
            if role == self.roles[0] and (role != self.roles[1] or name < other)
        ]

    @functools.cached_property
    def feasible(self) -> list[list[_Pair]]:
        partial: list[tuple[list[_Pair], Counter[_Agent]]] = [([], Counter())]
        for pair in itertools.filterfalse(self.forbidden.__contains__, self.acceptable):
            ends = list(zip(self.roles, pair, strict=True))
            partial += [
                ([*chosen, pair], load + Counter(ends))
                for chosen, load in partial
                if all(load[end] + 1 < self.limits[end].stop for end in ends)
            ]
        within = [chosen for chosen, load in partial if self._within_limits(load)]
        return [chosen for chosen in within if not any(self._excesses(chosen, hard=True))]

    @functools.cached_property
    def stable(self) -> list[list[_Pair]]:
        return [pairs for pairs in self.feasible if self.is_stable(pairs)]

    def is_stable(self, pairs: list[_Pair]) -> bool:
        partners = self._partners(pairs)

        def would_take(agent: _Agent, other: str) -> bool:
            mine = partners[agent]
            rank = self.ranks[agent]
            room = len(mine) + 1 < self.limits[agent].stop
            return other not in mine and (room or any(rank[other] < rank[each] for each in mine))

        return not any(
            would_take((self.roles[0], one), other)
            and would_take((self.roles[1], other), one)
            and (not self.rules or self._can_form(pairs, one, other))
            for one, other in self.acceptable
        )

    def _can_form(self, pairs: list[_Pair], one: str, place: str) -> bool:
        """Try every way in which someone, with any team, could come to a place."""
        team = self._team(one)
        partners = self._partners(pairs)
        standing = self.ranks["right", place]
        if any(member not in standing for member in team):
            return False
        ranks = [self.ranks["left", member] for member in team]
        given_up = [
            [(member, old) for member in team]
            for old in partners["left", one]
            if all(rank[place] < rank[old] for rank in ranks)
        ]
        displaced = [
            [(rival, place) for rival in rivals]
            for rivals in map(self._team, partners["right", place])
            if all(standing[member] < standing[rival] for member in team for rival in rivals)
        ]
        before = self._excesses(pairs)
        for old_pairs, rival_pairs in itertools.product([[], *given_up], [[], *displaced]):
            after = [pair for pair in pairs if pair not in old_pairs + rival_pairs]
            after += [(member, place) for member in team]
            loads = self._partners(after).items()
            fits = all(len(mine) < self.limits[agent].stop for agent, mine in loads)
            if fits and _no_worse(self._excesses(after), before):
                return True
        return False

    def _team(self, name: str) -> list[str]:
        assert self.rules is not None
        names = self.rules.candidates.left.names
        return [names[mate] for mate in self.rules.teams.get(names.number(name), [])] or [name]

    def _excesses(self, pairs: list[_Pair], hard: bool = False) -> list[float]:
        """List how far each limit of each rule is broken. What a rule means is its own to say."""
        if not self.rules:
            return []
        assert isinstance(self.market, RuledMarket)
        matched = self.market.matched(Pairs.of(self.market, pairs).entries)
        if hard:
            return [1 for _ in self.rules.breaches(matched, soft=False)]
        limits = [applied.limits for applied in self.rules.applied if applied.limits is not None]
        return [excess for each in limits for excess in each.excess(each.counts(matched)).tolist()]

    def outcome(self, pairs: list[_Pair], role: str) -> list[float]:
        """List the ranks that a role's agents got: for each its best first, a vacancy last."""
        ranks: list[float] = []
        for agent, mine in self._partners(pairs).items():
            if agent[0] == role:
                ranks += sorted(self.ranks[agent][other] for other in mine)
                ranks += [_NOBODY] * (len(self.ranks[agent]) - len(mine))
        return ranks

    def _partners(self, pairs: list[_Pair]) -> dict[_Agent, list[str]]:
        partners: dict[_Agent, list[str]] = {agent: [] for agent in self.ranks}
        for one, other in pairs:
            partners[self.roles[0], one].append(other)
            partners[self.roles[1], other].append(one)
        return partners

    def _within_limits(self, load: Counter[_Agent]) -> bool:
        return all(load[agent] in limits for agent, limits in self.limits.items()) and all(
            group.get("minimum", 0)
            <= sum(load["right", member] for member in group["members"])
            <= group["capacity"]
            for group in self.groups
        )


_plain = functools.lru_cache(maxsize=8)(_Plain)


def matchings(market: Market) -> Iterator[Matching]:
    """Yield every feasible matching."""
    return (Pairs.of(market, pairs) for pairs in _plain(market).feasible)


def is_stable(market: Market, matching: Matching, witness: Any) -> bool:
    """Say whether no pair blocks."""
    return _plain(market).is_stable(matching.groups())


def is_optimal(role: str, market: Market, matching: Matching, witness: Any) -> bool:
    """Say whether it is stable, and no stable matching gives anyone of a role anything better."""
    plain = _plain(market)
    mine = plain.outcome(matching.groups(), role)
    return plain.is_stable(matching.groups()) and all(
        _no_worse(mine, plain.outcome(rival, role)) for rival in plain.stable
    )


def is_pareto_optimal(market: Market, matching: Matching, witness: Any) -> bool:
    """Say whether no matching is better for someone who ranks and worse for none."""
    plain = _plain(market)
    mine = plain.outcome(matching.groups(), plain.roles[0])
    rivals = (plain.outcome(rival, plain.roles[0]) for rival in plain.feasible)
    return not any(theirs != mine and _no_worse(theirs, mine) for theirs in rivals)


def has_no_stable_matching(market: Market, matching: None, witness: Any) -> bool:
    """Say whether every matching is blocked."""
    return not _plain(market).stable


def pairs_off_a_stable_partition(market: Market, matching: Matching, witness: Any) -> bool:
    """Say whether it pairs neighbours of some stable partition, but for one of each odd ring."""
    partner = matching.to_dict()
    return any(
        all(partner[name] in (after[name], before[name]) for name in partner)
        and all(
            len({each for each in _ring(after, name) if each not in partner}) <= 1 for name in after
        )
        for after, before in _stable_partitions(market)
    )


@functools.lru_cache(maxsize=8)
def _stable_partitions(market: Market) -> list[tuple[dict[str, str], dict[str, str]]]:
    ranks: dict[str, dict[str, float]] = {
        name: {**listed, name: _NOBODY} for (_, name), listed in _plain(market).ranks.items()
    }
    found = []
    for order in itertools.permutations(ranks):
        after = dict(zip(ranks, order, strict=True))
        before = dict(zip(order, ranks, strict=True))
        if any(after[name] not in ranks[name] for name in ranks):
            continue
        keen = {(a, b) for a in ranks for b in ranks[a] if ranks[a][b] < ranks[a][before[a]]}
        ordered = all(after[name] == before[name] or (name, after[name]) in keen for name in ranks)
        if ordered and not any((b, a) in keen for a, b in keen):
            found.append((after, before))
    return found


def _ring(after: dict[str, str], name: str) -> list[str]:
    ring = [name]
    while after[ring[-1]] != name:
        ring.append(after[ring[-1]])
    return ring


def _no_worse(these: list[float], those: list[float]) -> bool:
    return all(this <= that for this, that in zip(these, those, strict=True))
