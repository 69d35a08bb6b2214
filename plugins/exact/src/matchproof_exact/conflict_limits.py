"""A market's limits, each under the key by which a witness names it. For checkers only.

| Key | The limit |
|---|---|
| `capacity`, role, name | An agent's capacity |
| `minimum`, role, name | An agent's minimum |
| `group`, name | A group's minimum and capacity |
| `forbidden`, name, name | A forbidden pair |
| `rule`, number from 1, row from 0 | One row of a rule's limits |
| `struck`, number from 1, name, name | A pair that a rule strikes |
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags, Limits
from matchproof.wording import quote

Key = tuple[str, ...]
Market = mp.OneSided | mp.TwoSided


@attrs.frozen(eq=False, kw_only=True)
class Limit:
    """Bounds on the total weight of some pairs that are matched, or on their different kinds.

    Attributes:
        member: What it belongs to, such as `rule 2`; None for a capacity.
        label: What is counted or, if it is `worded`, what would break it.
        weights: What each of its pairs counts as, by the pair's number.
        kinds: Each of its pairs' kind, if it counts kinds.
    """

    member: str | None
    label: str
    weights: dict[int, int]
    least: int = -NO_LIMIT
    most: int = NO_LIMIT
    scale: int = 1
    or_none: bool = False
    kinds: dict[int, int] | None = None

    def count(self, matched: Flags) -> int:
        """Return its count in a matching."""
        held = [pair for pair in self.weights if matched[pair]]
        if self.kinds is not None:
            return len({self.kinds[pair] for pair in held})
        return sum(self.weights[pair] for pair in held)

    def allows(self, count: int) -> bool:
        """Say whether a count keeps it."""
        return self.least <= count <= self.most or (self.or_none and count == 0)

    def times(self, multiplier: int) -> int:
        """Return the least that the total weight can be, times a multiplier, if it is kept."""
        if multiplier > 0:
            bound = min(self.least, 0) if self.or_none else self.least
        elif self.kinds is None:
            bound = max(self.most, 0) if self.or_none else self.most
        else:  # A few kinds may be any number of pairs.
            bound = len(self.weights)
        return multiplier * bound


def greatest_sum(
    multiplied: Iterable[tuple[Mapping[int, int], int]], decided: Mapping[int, bool] | None = None
) -> int:
    """Add up some weights, each times a multiplier, and return the most that any pairs total.

    `decided` says of some pairs whether they are matched.
    """
    prices: dict[int, int] = {}
    for weights, multiplier in multiplied:
        for pair, weight in weights.items():
            prices[pair] = prices.get(pair, 0) + multiplier * weight
    known = decided or {}
    return sum(price for pair, price in prices.items() if known.get(pair, price > 0))


def hard_limits(market: Market) -> dict[Key, Limit]:
    """Return every limit that a matching of the candidate pairs must keep."""
    limits = dict(_quotas(market))
    if isinstance(market, mp.TwoSided):
        lists = market.left.lists
        forbidden = market.forbidden.holds(lists.owner, lists.choice)
        limits |= single_pairs(market, forbidden, ("forbidden",), "forbidden")
    for number, applied in enumerate(market.rules.applied, 1):
        if applied.limits is not None and not applied.stated.soft:
            limits |= rule_limits(number, applied.limits)
    return limits


def rule_limits(number: int, limits: Limits) -> dict[Key, Limit]:
    """Return the rows of one rule."""
    found: dict[Key, Limit] = {}
    for row, terms in enumerate(_gathered(limits.row, len(limits))):
        pairs = limits.pair[terms].tolist()
        weights = dict(zip(pairs, limits.weight[terms].tolist(), strict=True))
        kinds = None
        if limits.kind is not None:
            kinds = dict(zip(pairs, limits.kind[terms].tolist(), strict=True))
            weights = dict.fromkeys(pairs, 1)
        found["rule", str(number), str(row)] = Limit(
            member=f"rule {number}",
            label=limits.label(row),
            weights=weights,
            least=int(limits.least[row]),
            most=int(limits.most[row]),
            scale=limits.scale,
            or_none=limits.or_none,
            kinds=kinds,
        )
    return found


def single_pairs(market: Market, flags: Flags, prefix: Key, member: str) -> dict[Key, Limit]:
    """Return a limit of 0 on each of some pairs."""
    return {
        (*prefix, one, place): Limit(
            member=member, label=f"{one} is with {place}", weights={pair: 1}, most=0
        )
        for (one, place), pair in pair_numbers(market).items()
        if flags[pair]
    }


def pair_numbers(market: Market) -> dict[tuple[str, str], int]:
    """Return the number of each candidate pair, by its names."""
    lists = market.left.lists
    names = zip(market.left.names.at(lists.owner), market.right.names.at(lists.choice), strict=True)
    return {pair: number for number, pair in enumerate(names)}


def look_up(known: Mapping[Any, Any], key: Sequence[Any], what: str) -> Any:
    """Return what a witness names, or refuse the witness."""
    if tuple(key) not in known:
        raise mp.InputError(f"it names the {what} {quote(list(key))}, and there is none.")
    return known[tuple(key)]


def _quotas(market: Market) -> Iterator[tuple[Key, Limit]]:
    lists = market.left.lists
    for role, agent_of in (("left", lists.owner), ("right", lists.choice)):
        side = market.sides[role]
        for agent, pairs in enumerate(_gathered(agent_of, len(side))):
            name = side.names[agent]
            load = Limit(member=None, label=name, weights=dict.fromkeys(pairs, 1))
            yield ("capacity", role, name), attrs.evolve(load, most=int(side.capacity[agent]))
            if side.minimum[agent]:
                least = int(side.minimum[agent])
                needed = attrs.evolve(load, member=f"{role} minimums", least=least)
                yield ("minimum", role, name), needed

    if isinstance(market, mp.OneSided):
        groups = market.groups
        for group, pairs in enumerate(_gathered(groups.of[lists.choice], len(groups.names))):
            shared = Limit(
                member="groups",
                label=groups.names[group],
                weights=dict.fromkeys(pairs, 1),
                least=int(groups.minimum[group]),
                most=int(groups.capacity[group]),
            )
            yield ("group", shared.label), shared


def _gathered(owner: Any, owners: int) -> list[list[int]]:
    """List the items of each owner. An item of -1 has none."""
    items: list[list[int]] = [[] for _ in range(owners)]
    for item in np.flatnonzero(owner >= 0).tolist():
        items[owner[item]].append(item)
    return items
