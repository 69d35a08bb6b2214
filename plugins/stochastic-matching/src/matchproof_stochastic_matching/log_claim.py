"""The check of one run: its probes were allowed when they were made, and give the matching."""

from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof.wording import count, quote
from matchproof_stochastic_matching import round_rule
from matchproof_stochastic_matching.form import FAILURE, SUCCESS
from matchproof_stochastic_matching.model import Matches, StochasticGraph, Wide, why_shut
from matchproof_stochastic_matching.witnesses import Log, limits_of


def check(graph: StochasticGraph, matches: Matches, log: Log) -> mp.Verdict:
    """Hold a log to the edges, to patience, to its limits and, if it says so, to greedy order."""
    edges, success = _read(graph, log)
    for at in np.flatnonzero(edges < 0)[:1]:
        pair = log["probes"][at][:2]
        return mp.refuted(f"{pair[0]} and {pair[1]} are probed, but have no edge.", [pair])
    ends = np.stack([graph.first[edges], graph.second[edges]], axis=1).ravel()
    return (
        _wrong_edge(graph, edges, success)
        or _past_patience(graph, ends, success)
        or _past_limits(graph, ends, log)
        or _other_matching(graph, matches, edges[success])
        or (_not_greedy(graph, edges, success) if log.get("greedy") else None)
        or mp.verified()
    )


def details(graph: StochasticGraph, matches: Matches, log: Log) -> dict[str, Any]:
    """Return the first round of a sound log, and the class of its first probe."""
    implied: dict[str, Any] = {"next_probes": first_round(log)}
    if log["probes"]:
        ends = graph.agents.numbers(log["probes"][0][:2])
        (number,) = round_rule.class_numbers(graph, graph.find(ends[:1], ends[1:])).tolist()
        above = graph.exact(int(graph.probability.argmax())) / 2**number
        implied["class"] = {"number": number, "above": above, "at_most": 2 * above}
    return implied


def first_round(log: Log) -> list[list[str]]:
    """Return the pairs that a sound log probes first."""
    size = sum(log.get("per_round", [1])[:1])
    return [row[:2] for row in log["probes"][:size]]


def _read(graph: StochasticGraph, log: Log) -> tuple[Wide, Flags]:
    rows = log["probes"]
    for row in rows:
        if len(row) != 3 or row[2] not in (SUCCESS, FAILURE):
            raise mp.InputError(f"{quote(row)} is not two names and {SUCCESS} or {FAILURE}.")
    ones, others = (graph.agents.numbers([row[end] for row in rows]) for end in (0, 1))
    return graph.find(ones, others), np.array([row[2] == SUCCESS for row in rows], np.bool_)


def _against(graph: StochasticGraph, edge: int, fault: str) -> mp.Verdict:
    (pair,) = graph.pairs([edge])
    return mp.refuted(f"{pair[0]} and {pair[1]} {fault}.", [pair])


def _wrong_edge(graph: StochasticGraph, edges: Wide, success: Flags) -> mp.Verdict | None:
    for edge in edges[~graph.is_open[edges]][:1]:
        return _against(graph, edge, f"are probed, but {why_shut(graph, edge)}")
    for edge in np.flatnonzero(np.bincount(edges) > 1)[:1]:
        return _against(graph, edge, "are probed twice")
    for edge in edges[~success & (graph.numerator[edges] == graph.denominator[edges])][:1]:
        return _against(graph, edge, "fail, though their probability is 1")
    return None


def _last_probes(graph: StochasticGraph, ends: Any) -> Wide:
    last = np.full(len(graph.agents), -1)
    np.maximum.at(last, ends, np.arange(len(ends)) // 2)
    return last


def _past_patience(graph: StochasticGraph, ends: Any, success: Flags) -> mp.Verdict | None:
    """A success must be an agent's last probe. So patience limits probes, not just failures."""
    early = np.repeat(success, 2) & (_last_probes(graph, ends)[ends] > np.arange(len(ends)) // 2)
    for name in graph.agents.at(ends[early][:1]):
        return mp.refuted(f"{name} is probed after being matched.", [[name]])
    made = np.bincount(ends, minlength=len(graph.agents))
    for agent in np.flatnonzero(made > graph.patience_left)[:1]:
        name, left = graph.agents[agent], graph.patience_left[agent]
        reason = f"{name} has {count(made[agent], 'probe')}, with patience left for {left:,}."
        return mp.refuted(reason, [[name]])
    return None


def _past_limits(graph: StochasticGraph, ends: Any, log: Log) -> mp.Verdict | None:
    (rounds, cap), probes = limits_of(log), len(log["probes"])
    sizes = log.get("per_round", [1] * probes)
    if sum(sizes) != probes or min(sizes, default=1) < 1:
        raise mp.InputError(f"per_round must share out the {count(probes, 'probe')}.")
    if rounds is not None and len(sizes) > rounds:
        return mp.refuted(f"It takes {count(len(sizes), 'round')}, and the limit is {rounds:,}.")
    if cap is not None and max(sizes, default=0) > cap:
        return mp.refuted(f"A round has {max(sizes):,} probes, and the cap is {cap:,}.")
    turns = np.repeat(np.arange(len(sizes)), 2 * np.array(sizes, np.int64))
    slots = np.sort(turns * len(graph.agents) + ends)
    for slot in slots[1:][np.diff(slots) == 0][:1].tolist():
        turn, agent = divmod(slot, len(graph.agents))
        name = graph.agents[agent]
        return mp.refuted(f"{name} is probed twice in round {turn + 1}.", [[name]])
    return None


def _other_matching(graph: StochasticGraph, matches: Matches, won: Wide) -> mp.Verdict | None:
    for edge in np.setdiff1d(won, matches.edges, assume_unique=True)[:1]:
        return _against(graph, edge, "succeed, but are not matched")
    succeeded = np.append(graph.settled, won)
    for edge in np.setdiff1d(matches.edges, succeeded, assume_unique=True)[:1]:
        return _against(graph, edge, "are matched, but no probe of theirs succeeds")
    return None


def _not_greedy(graph: StochasticGraph, edges: Wide, success: Flags) -> mp.Verdict | None:
    """The chances never rise, and every edge passed over lost an agent to one at least as good."""
    chance = graph.probability[edges]
    for edge in edges[1:][np.diff(chance) > 0][:1]:
        return _against(graph, edge, "are probed after a less likely pair")
    ends = np.stack([graph.first[edges], graph.second[edges]], axis=1).ravel()
    gone = (graph.degrees(edges) == graph.patience_left) | (graph.degrees(edges[success]) > 0)
    left_at = np.where(gone, np.append(chance, 0)[_last_probes(graph, ends)], 0)
    skipped = graph.is_open.copy()
    skipped[edges] = False
    skipped &= graph.probability > np.maximum(left_at[graph.first], left_at[graph.second])
    for edge in np.flatnonzero(skipped)[:1]:
        return _against(graph, edge, "are passed over while both are available")
    return None
