"""The two solvers. Both read their answer off a stable partition.

Irving's algorithm stops when a list runs empty, which is where Tan's sets an odd ring aside. It is
carried on to the end here, because the whole partition is the proof that no stable matching exists.
"""

from collections.abc import Callable

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_irving.choices import drawn_order, drawn_partition, has_odd_ring
from matchproof_irving.tan import phase_1, phase_2, rings_of


def match(market: mp.Roommates, options: None, run: mp.Run) -> mp.Answer:
    """Find a stable matching, or prove that there is none."""
    successor = drawn_partition(market.agents, run)
    if has_odd_ring(successor):
        return mp.Answer(None, {"no-stable-matching": _named(market, rings_of(successor))})
    return mp.Answer(Pairs.of_mates(market, successor), "stable")


def partition(market: mp.Roommates, options: None, run: mp.Run) -> mp.Answer:
    """Pair off a stable partition. In each odd ring, the last in a drawn order is left out."""
    successor = drawn_partition(market.agents, run)
    if not has_odd_ring(successor):
        claims = {"stable-partition": _named(market, rings_of(successor)), "stable": None}
        return mp.Answer(Pairs.of_mates(market, successor), claims, details={"odd_rings": []})
    order = drawn_order(market.agents, run)
    rings, place = rings_of(phase_2(phase_1(market.agents), order)), np.argsort(order).tolist()
    staying = [_without_last(ring, place) if _is_odd(ring) else ring for ring in rings]
    return mp.Answer(
        _paired_off(market, staying),
        {"stable-partition": _named(market, rings)},
        details={"odd_rings": _named(market, list(filter(_is_odd, rings)))},
    )


def partition_cause(
    result: mp.Result, options: None, run: mp.Run
) -> Callable[[str, str, str], str | None]:
    """Say why a pair blocks: only those who are left out of a ring can be in such a pair."""
    proved = result.verdicts.get("stable-partition") == "verified"
    cause = "One of them is left out of an odd ring, as someone in each such ring must be."
    return lambda role, name, other: cause if proved else None


def _without_last(ring: list[int], place: list[int]) -> list[int]:
    """Open a ring at the member who comes last in the draw."""
    at = ring.index(max(ring, key=place.__getitem__))
    return ring[at + 1 :] + ring[:at]


def _is_odd(ring: list[int]) -> bool:
    return len(ring) % 2 == 1 and len(ring) > 1


def _named(market: mp.Roommates, rings: list[list[int]]) -> list[list[str]]:
    names = list(market.agents.names)
    return [[names[agent] for agent in ring] for ring in rings]


def _paired_off(market: mp.Roommates, rings: list[list[int]]) -> Pairs:
    ones = [agent for ring in rings for agent in ring[:-1:2]]
    return Pairs(market, ones, [agent for ring in rings for agent in ring[1::2]])
