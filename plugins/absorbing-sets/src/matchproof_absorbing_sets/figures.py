"""What the checkers read off a witness: the entries of `details`, and the limit on the listing."""

from collections.abc import Iterable, Sequence
from typing import Any

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_absorbing_sets.model import USUAL_MATCHINGS, USUAL_NAMES, Census, Structure


def structure_details(market: mp.Roommates, pairs: Pairs, witness: Structure) -> dict[str, Any]:
    """Name the agents of each kind."""
    dissatisfied = set(witness["dissatisfied"])
    satisfied = set(market.agents.names) - dissatisfied
    return {"satisfied": sorted(satisfied), "dissatisfied": sorted(dissatisfied)}


def census_details(market: mp.Roommates, pairs: Pairs, census: Census) -> dict[str, Any]:
    """Write out the partitions, the matchings and the sets, in an order that names alone fix."""
    dissatisfied, pairings = set(census["dissatisfied"]), census["pairings"]
    satisfied = set(market.agents.names) - dissatisfied
    rings = [ring for ring in census["partition"] if ring[0] in dissatisfied]
    states = [[pair for pair in pairs.groups() if pair[0] in dissatisfied]]
    for earlier, *pair in census["moves"]:
        states.append([*filter(set(pair).isdisjoint, states[earlier]), tuple(pair)])
    listed = pairings[: census["limit"] // len(states) if census["moved_all"] else 1]
    whole = census["counted_all"] and census["moved_all"] and len(listed) == census["count"]
    return {
        **structure_details(market, pairs, census),
        "count": census["count"] if census["counted_all"] else None,
        "bound": None if census["counted_all"] else census["count"],
        "set_size": len(states) if census["moved_all"] else None,
        "truncated": not whole,
        "partitions": [
            sorted(rings) + in_order([*pairing, *zip(satisfied.difference(*pairing))])
            for pairing in pairings
        ],
        "matchings": [in_order([*states[0], *pairing]) for pairing in pairings],
        "sets": [[in_order([*state, *pairing]) for state in states] for pairing in listed],
    }


def in_order(groups: Iterable[Sequence[str]]) -> list[list[str]]:
    """Sort groups of names, and the names in each."""
    return sorted(map(sorted, groups))


def census_parameters(market: mp.Roommates, pairs: Pairs, census: Census) -> dict[str, int]:
    """Return the limit that the listing keeps."""
    return {"limit": census["limit"]}


def recorded_limit(market: mp.Roommates, options: Any, run: mp.Run) -> dict[str, int]:
    """Return the limit that the solver's options call for."""
    fitting = USUAL_NAMES // (len(market.agents) or 1)
    return {"limit": options.limit or min(USUAL_MATCHINGS, fitting or 1)}
