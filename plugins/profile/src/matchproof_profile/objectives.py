"""The objectives, and what a result's heading says for each."""

from typing import Any, Literal

import matchproof as mp

Objective = Literal["greedy", "generous", "rank-maximal", "min-cost"]


def claims_made(market: mp.OneSided, options: Any) -> list[str]:
    """Name the claims of a matching, and that of there being none."""
    largest = [] if options.objective == "rank-maximal" else ["maximum-size"]
    return [*largest, "optimal-profile", "minimums-unreachable"]


def remarks(result: mp.Result) -> list[str]:
    """Say what the seed did, unless solving again failed to confirm it."""
    chose = result.seed is not None and "software" in (result.solver or {})
    if not chose or (result.rerun is not None and result.rerun.verdict != "verified"):
        return []
    return [
        f"Other allocations are as good by this objective, and seed {result.seed} chose among "
        "them. People with the same list and limits had equal chances."
    ]
