"""The checker of `nobody-worse-off`.

An agent is no worse off if its best partner is as good as before, and so are its second best, its
third, and so on. An initial pair that is now unacceptable or forbidden counts for nothing.
"""

from collections.abc import Iterable
from typing import Any, NotRequired, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import GivenPairs, Pairs
from matchproof.wording import count

Market = mp.Roommates | mp.TwoSided
_Pair = tuple[str, str]


class Swap(TypedDict):
    """One step: the pairs that it ends, and those that it forms."""

    ends: list[_Pair]
    forms: list[_Pair]


class History(TypedDict):
    """The initial pairs, unless they are the instance's, and the swaps made since."""

    initial: NotRequired[list[_Pair]]
    swaps: NotRequired[list[Swap]]


def check_nobody_worse_off(market: Market, pairs: Pairs, witness: History | None) -> mp.Verdict:
    """Compare everyone's partners with the initial ones, and replay the swaps if there are any."""
    history = witness or {}
    if witness is None and not len(market.initial):
        return mp.unproven("Neither the instance nor a witness gives initial pairs.")
    before, dissolved = _start(market, history)
    gainers = 0
    for role, side in market.sides.items():
        change = _change(role, before, pairs)
        if len(losers := np.flatnonzero(change < 0)):
            name = side.names[losers[0]]
            lost = set(before.partners(role)[name]) - set(pairs.partners(role)[name])
            return mp.refuted(
                f"{name} is worse off than at the start. In all, {len(losers):,} "
                f"{'is' if len(losers) == 1 else 'are'}{f' on the {role}' * (role != 'agents')}.",
                [(other, name) if role == "right" else (name, other) for other in sorted(lost)],
            )
        gainers += int(change.sum())
    if "swaps" in history and (fault := _fault_in_swaps(before, pairs, history["swaps"])):
        return mp.refuted(fault)
    by = f", after {count(len(history['swaps']), 'swap')}" if "swaps" in history else ""
    gone = f" {count(len(dissolved), 'initial pair')} could not stand." if dissolved else ""
    source = " The initial pairs are as the witness gives them." if "initial" in history else ""
    better = count(gainers, "agent is", "agents are")
    return mp.verified(f"{better} better off{by}.{gone}{source}")


def parameters(market: Market, pairs: Pairs, witness: History | None) -> dict[str, str | None]:
    """Say whether it starts from a file's pairs, in place of the instance's."""
    return {"start": "file" if "initial" in (witness or {}) else None}


def recorded_start(market: Market, options: Any, run: mp.Run) -> dict[str, str | None]:
    """Return the parameters that a solver's option `initial` calls for."""
    return {"start": None if options.initial is None else "file"}


def details(market: Market, pairs: Pairs, witness: History | None) -> dict[str, Any]:
    """Return the initial pairs that could not stand, and the swaps that were replayed."""
    history = witness or {}
    swaps = {"swaps": history["swaps"]} if "swaps" in history else {}
    return {"dissolved": _start(market, history)[1], **swaps}


def _start(market: Market, history: History) -> tuple[Pairs, list[list[str]]]:
    given = market.initial
    if "initial" in history:
        if len(given):
            raise mp.InputError("it gives initial pairs, but the instance has its own.")
        given = GivenPairs.read(*market.ends, history["initial"], "initial")
    pairs = Pairs(market, given.first, given.second)
    gone = _impossible(pairs)
    names = Pairs(market, pairs.first[gone], pairs.second[gone]).groups()
    dissolved = sorted(sorted(pair) if len(market.sides) == 1 else list(pair) for pair in names)
    return Pairs(market, pairs.first[~gone], pairs.second[~gone]), dissolved


def _impossible(pairs: Pairs) -> Any:
    forbidden = pairs.market.given_pairs.get("forbidden")
    unacceptable = pairs.entries < 0
    return unacceptable | forbidden.holds(pairs.first, pairs.second) if forbidden else unacceptable


def _change(role: str, before: Pairs, after: Pairs) -> Any:
    """For each agent of a role: -1 if it is worse off in any way, else 1 if better off, else 0."""
    lists, loads = before.market.sides[role].lists, (before.loads(role), after.loads(role))
    old, new = np.sort(before.held(role)), np.sort(after.held(role))
    owner = np.repeat(np.arange(len(loads[0])), loads[0])
    nth = np.arange(len(old)) - (np.cumsum(loads[0]) - loads[0])[owner]
    kept = nth < loads[1][owner]
    successor = new[((np.cumsum(loads[1]) - loads[1])[owner] + nth)[kept]]
    gain = lists.rank[old[kept]] - lists.rank[successor]
    change = np.sign(loads[1] - loads[0])
    change[owner[kept][gain > 0]] = 1
    change[owner[kept][gain < 0]] = change[owner[~kept]] = -1
    return change


def _fault_in_swaps(before: Pairs, after: Pairs, swaps: list[Swap]) -> str | None:
    """Say why the swaps are not steps from one matching to the other at which nobody loses."""
    market = before.market
    left, right = market.ends
    offset = 0 if left is right else len(left)  # So that the two sides' numbers differ.

    def numbered(named: Iterable[_Pair]) -> list[tuple[int, ...]]:
        ends = (
            (left.names.number(one), offset + right.names.number(other)) for one, other in named
        )
        return [pair if pair[0] < pair[1] else pair[::-1] for pair in ends]

    def held(pairs: Pairs) -> list[tuple[int, ...]]:
        return list(zip(pairs.first.tolist(), (offset + pairs.second).tolist(), strict=True))

    steps = [(numbered(swap["ends"]), numbered(swap["forms"])) for swap in swaps]
    current = set(held(before))
    ends = np.array([*current.union(*(forms for _, forms in steps))], np.int64).reshape(-1, 2)
    seen = Pairs(market, ends[:, 0], ends[:, 1] - offset)
    if _impossible(seen).any():
        return "A swap forms a pair that is unacceptable or forbidden."
    ranks = (
        left.lists.rank[seen.entries].tolist(),
        right.lists.rank[left.mirror[seen.entries]].tolist(),
    )
    rank_of = dict(zip(held(seen), zip(*ranks, strict=True), strict=True))
    for number, (ended, formed) in enumerate(steps, 1):
        change: dict[int, tuple[list[int], list[int]]] = {}
        for is_new, pair in [*((0, pair) for pair in ended), *((1, pair) for pair in formed)]:
            if (pair in current) == is_new:
                return f"Swap {number:,} ends a pair that does not hold, or forms one that does."
            current.symmetric_difference_update([pair])
            for agent, rank in zip(pair, rank_of[pair], strict=True):
                change.setdefault(agent, ([], []))[is_new].append(rank)
        for agent, (old, new) in change.items():
            if len(new) < len(old) or any(map(int.__gt__, sorted(new), sorted(old))):
                name = left.names[agent] if agent < len(left) else right.names[agent - offset]
                return f"Swap {number:,} leaves {name} worse off."
    # No load ever falls and the last are within capacity, so every step's were.
    return None if current == set(held(after)) else "The swaps do not lead to this matching."
