"""For the checkers: the `details` that a replayed chain implies, by making its moves one by one."""

from collections.abc import Iterable
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Side
from matchproof_rotations.replay import Replay


def in_words(market: mp.TwoSided, entries: Ints) -> list[tuple[str, str]]:
    """Name some pairs, by left-hand name and then in the order of that agent's list."""
    left, entries = market.left, entries[_by_left_name(market, entries)]
    owners, partners = left.lists.owner[entries], left.lists.choice[entries]
    return list(zip(left.names.at(owners), left.others.at(partners), strict=True))


def of_stable_pairs(chain: Replay) -> dict[str, Any]:
    """Return every stable pair, and each agent's stable partners and assignments."""
    market, mirror = chain.market, chain.market.left.mirror
    made_before = np.full(len(mirror), -1)
    made_before[chain.first], made_before[chain.formed] = 0, chain.rotation + 1
    stable = np.flatnonzero(made_before >= 0).astype(np.int32)
    last = mirror[chain.holding(np.ones(chain.size, np.bool_))]
    # The chain runs from the left's best to its worst, and the other way for the right.
    undone, restored = mirror[chain.formed][::-1], mirror[chain.broken][::-1]
    return {
        "stable_pairs": len(stable),
        "rotations": chain.size,
        "pairs": in_words(market, stable),
        "formed_at": made_before[stable[_by_left_name(market, stable)]],
        "reduced_lists": {
            "left": _partners(market.left, stable),
            "right": _partners(market.right, np.sort(mirror[stable])),
        },
        "assignments": {
            "left": _history(market.left, chain.first, chain.broken, chain.formed),
            "right": _history(market.right, last, undone, restored),
        },
    }


def listed_matchings(chain: Replay, steps: Iterable[tuple[int, int]]) -> list[Any]:
    """Return the left-optimal matching, and that of each step, by name."""
    matchings = [chain.first]
    for earlier, rotation in steps:
        begin, end = chain.begins[rotation], chain.begins[rotation + 1]
        grown = np.append(matchings[earlier], chain.formed[begin:end])
        matchings.append(np.setdiff1d(grown, chain.broken[begin:end], assume_unique=True))
    return [in_words(chain.market, entries) for entries in matchings]


def _by_left_name(market: mp.TwoSided, entries: Ints) -> Any:
    place = np.argsort(market.left.names.alphabetical)
    return np.lexsort((entries, place[market.left.lists.owner[entries]]))


def _partners(side: Side, entries: Ints) -> dict[str, list[str]]:
    partners: list[list[str]] = [[] for _ in side.names]
    named = side.others.at(side.lists.choice[entries])
    for agent, partner in zip(side.lists.owner[entries].tolist(), named, strict=True):
        partners[agent].append(partner)
    return dict(zip(side.names, partners, strict=True))


def _history(side: Side, best: Ints, lost: Ints, gained: Ints) -> dict[str, Any]:
    columns = (_partners(side, each).values() for each in (np.sort(best), lost, gained))
    return {
        name: {"best": first, "drops": drops, "adds": adds}
        for name, first, drops, adds in zip(side.names, *columns, strict=True)
    }
