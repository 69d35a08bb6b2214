"""Whether pairs keep an instance's rules. Every claim's checker relies on this having passed."""

import numpy as np

from matchproof._verdicts import Verdict, refuted, verified
from matchproof.problems._lists import Flags, Ints
from matchproof.problems._market import Market
from matchproof.problems._names import Names
from matchproof.problems._one_sided import OneSided
from matchproof.problems._pairs import Pairs
from matchproof.problems._ruled_market import RuledMarket
from matchproof.wording import count


def check_feasible(market: Market, pairs: Pairs) -> Verdict:
    """Check that the pairs are distinct and acceptable, and every load is within its limits."""
    repeated = (pairs.first[1:] == pairs.first[:-1]) & (pairs.second[1:] == pairs.second[:-1])
    if repeated.any():
        shown = _named(pairs, np.append(repeated, False))
        return refuted(f"{shown[0][0]} and {shown[0][1]} are paired more than once.", shown)
    if (pairs.entries < 0).any():
        shown = _named(pairs, pairs.entries < 0)
        one, other = shown[0]
        if isinstance(market, RuledMarket) and (struck := _struck(market, pairs)):
            return struck
        listed = f"{one} did not list {other}"
        cause = listed if isinstance(market, OneSided) else "they did not both list each other"
        return refuted(f"{one} and {other} are paired, but {cause}.", shown)
    forbidden = market.given_pairs.get("forbidden")
    if forbidden and (shown := _named(pairs, forbidden.holds(pairs.first, pairs.second))):
        return refuted(f"{shown[0][0]} and {shown[0][1]} are paired, which is forbidden.", shown)
    for role, side in market.sides.items():
        breach = _breach(side.names, pairs.loads(role), side.capacity, side.minimum)
        if breach:
            name, reason = breach
            return refuted(reason, [[name, *pairs.partners(role)[name]]])
    if isinstance(market, OneSided):
        groups = market.groups
        loads = groups.loads(pairs.second)
        breach = _breach(groups.names, loads, groups.capacity, groups.minimum)
        if breach:
            return refuted(f"The group {breach[1]}", [[breach[0]]])
    if isinstance(market, RuledMarket) and market.rules:
        return market.rules.verdict(market.matched(pairs.entries))
    return verified()


def _struck(market: RuledMarket, pairs: Pairs) -> Verdict | None:
    """Refute a matching that holds a pair which a rule strikes."""
    struck_by = market.rules.struck_by(pairs.first, pairs.second)
    if not (struck_by >= 0).any():
        return None
    at = int(np.argmax(struck_by >= 0))
    shown = _named(pairs, struck_by >= 0)
    rule = market.rules.stated[struck_by[at]]
    why = market.rules.why_struck(rule, pairs.first[at], pairs.second[at])
    return refuted(
        f"{shown[0][0]} and {shown[0][1]} are paired, against {rule.title}. {why}", shown
    )


def _named(pairs: Pairs, flags: Flags) -> list[tuple[str, ...]]:
    return Pairs(pairs.market, pairs.first[flags], pairs.second[flags]).groups()


def _breach(names: Names, load: Ints, capacity: Ints, minimum: Ints) -> tuple[str, str] | None:
    wrong = np.flatnonzero((load > capacity) | (load < minimum))
    if not len(wrong):
        return None
    at = wrong[0]
    over = load[at] > capacity[at]
    limit = (
        f"above its capacity of {capacity[at]}" if over else f"below its minimum of {minimum[at]}"
    )
    more = f" In all, {len(wrong):,} are outside their limits." if len(wrong) > 1 else ""
    return names[at], f"{names[at]} has {count(load[at], 'partner')}, {limit}.{more}"
