"""The values that fix what each claim says, and those that each solver's options call for."""

from typing import Any

import matchproof as mp
from matchproof_stochastic_matching.model import Matches, StochasticGraph
from matchproof_stochastic_matching.options import GreedyOptions, OptimalOptions, RoundOptions
from matchproof_stochastic_matching.witnesses import Limits, Log, Policy


def of_limits(graph: StochasticGraph, matches: Matches, witness: Limits) -> dict[str, Any]:
    """Return the limits that a witness is for."""
    return {"rounds": witness["rounds"], "cap": witness["cap"]}


def of_log(graph: StochasticGraph, matches: Matches, log: Log) -> dict[str, Any]:
    """Return a log's limits, and the order of probes that it claims."""
    return of_limits(graph, matches, log) | {"order": "greedy" if log.get("greedy") else None}


def of_policy(graph: StochasticGraph, matches: Matches, policy: Policy | None) -> dict[str, Any]:
    """Return a policy's limits. One that is written out is not estimated from samples."""
    return {} if policy is None else of_limits(graph, matches, policy) | {"samples": None}


def for_greedy(graph: StochasticGraph, options: GreedyOptions, run: mp.Run) -> dict[str, Any]:
    """Call for greedy order, with no limits."""
    return {"rounds": None, "cap": None, "order": "greedy"}


def for_limits(
    graph: StochasticGraph, options: RoundOptions | OptimalOptions, run: mp.Run
) -> dict[str, Any]:
    """Call for the limits given. An option that is left out means no limit, not any."""
    return {"rounds": options.rounds, "cap": options.cap}
