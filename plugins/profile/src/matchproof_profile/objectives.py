"""The objectives, and what a result's heading says for each."""

from typing import Any, Literal

import matchproof as mp
from matchproof.problems import Flags

Objective = Literal["greedy", "generous", "rank-maximal", "min-cost"]


def listed_or_fixed(market: mp.OneSided) -> Flags:
    """Flag the pairs that are placed first. Any others come after everyone else is served."""
    flags: Flags = market.left.stated_rank < market.left.unlisted_rank
    return flags | (market.rules.fixed_by >= 0) if market.rules else flags


def places_most(market: mp.OneSided, objective: Objective) -> bool:
    """Say whether the first aim is the most pairs. One listed pair may shut out two unlisted."""
    return objective != "rank-maximal" and bool(listed_or_fixed(market).all())


def claims_made(market: mp.OneSided, options: Any) -> list[str]:
    """Name the claims of a matching, and that of there being none."""
    largest = ["maximum-size"] if places_most(market, options.objective) else []
    return [*largest, "optimal-profile", "minimums-unreachable"]


def remarks(result: mp.Result) -> list[str]:
    """Say what the seed did, unless solving again failed to confirm it."""
    chose = result.seed is not None and "software" in (result.solver or {})
    if not chose or (result.rerun is not None and result.rerun.verdict != "verified"):
        return []
    ruled = isinstance(result.instance, mp.OneSided) and result.instance.rules
    alike = ", whom the rules treat alike," if ruled else ""
    return [
        f"Other allocations are as good by this objective, and seed {result.seed} chose among "
        f"them. People with the same list and limits{alike} had equal chances."
    ]
