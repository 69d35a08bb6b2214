"""What to tell people. The outcomes so far are fact; the rest of the matching is one simulation."""

import functools
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.wording import count, listing
from matchproof_stochastic_matching.form import SUCCESS, UNLIMITED
from matchproof_stochastic_matching.log_claim import first_round
from matchproof_stochastic_matching.model import FAILED, SUCCEEDED, StochasticGraph

_MOST_LINES = 20


def overview(result: mp.Result) -> list[str]:
    """Name the next probes, and say what can be expected."""
    graph = _graph(result)
    sizes = f"{count(len(graph.agents), 'agent')} and {count(len(graph.open_edges), 'open edge')}."
    if graph.outcome.any():
        probes = count(int(np.count_nonzero(graph.outcome)), "probe")
        sizes += f" So far, {len(graph.settled):,} of {probes} succeeded."
    if (log := _sound_log(result)) is None:
        return [sizes]
    if not (pairs := first_round(log)):
        return [sizes, "This policy has no more probes to make."]
    lines = [sizes, *(f"Probe next: {one} and {other}." for one, other in pairs)]
    simulated = "The matching is one simulated run, not a plan to follow."
    return [*lines, *_outlook(result), simulated]


def remarks(result: mp.Result) -> list[str]:
    """Say so where names may have decided who is probed first."""
    graph = _graph(result)
    if result.solver is None or result.solver["options"].get("shuffle"):
        return []
    if np.diff(np.sort(graph.probability[graph.open_edges])).all():
        return []
    return [
        "Some pairs are equally likely, and names settle such ties, not the seed. "
        "For equal chances, use -o shuffle=true."
    ]


def _outlook(result: mp.Result) -> list[str]:
    lines = []
    match result.details:
        case {
            "expectation": {"samples": int(runs), "interval": [int() | float(), int() | float()]}
        }:
            low, high = result.details["expectation"]["interval"]
            lines.append(
                f"With 95% confidence, from {count(runs, 'run')}, this policy's expected number of "
                f"pairs is between {_figure(low)} and {_figure(high)}."
            )
    match result.details:
        case {"class": {"number": int(number)}}:
            lines.append(f"It keeps to class {number}. To stay with it: -o only_class={number}.")
    return lines


class Explainer:
    """Tells an agent what has happened, what comes next, and how one run went."""

    def __init__(self, result: mp.Result) -> None:
        assert result.matching is not None
        self._graph, self._log = _graph(result), _sound_log(result)
        self._partner = result.matching.to_dict()
        self._probes: dict[str, dict[str, bool]] = {}
        self._next: dict[str, str] = {}
        if self._log is not None:
            for one, other, outcome in self._log["probes"]:
                self._probes.setdefault(one, {})[other] = outcome == SUCCESS
                self._probes.setdefault(other, {})[one] = outcome == SUCCESS
            for one, other in first_round(self._log):
                self._next |= {one: other, other: one}

    def __call__(self, role: str, name: str) -> list[str]:
        """Explain one agent's position."""
        graph, agent = self._graph, self._graph.agents.number(name)
        edges = self._edges(agent)
        failed = [other for other, edge in edges.items() if graph.outcome[edge] == FAILED]
        past = [f"So far, probes with {listing(failed)} have failed."] if failed else []
        if any(graph.outcome[edge] == SUCCEEDED for edge in edges.values()):
            return [f"{name} is matched with {self._partner[name]}: their probe succeeded.", *past]
        if not graph.patience_left[agent]:
            return [f"{name} stays unmatched, having no patience left.", *past]
        if not (hopes := {other: edge for other, edge in edges.items() if graph.is_open[edge]}):
            return [f"{name} stays unmatched: nobody with a chance is left to probe.", *past]
        if graph.patience[agent] != UNLIMITED:
            past.append(
                f"{name} has patience for {count(graph.patience_left[agent], 'more probe')}."
            )
        ending = (
            f"is matched with {self._partner[name]}" if name in self._partner else "is unmatched"
        )
        if self._log is None:
            return [f"{name} {ending} here, and there is no sound log of probes to say why.", *past]
        now = f"{name} is not probed next."
        if (other := self._next.get(name)) is not None:
            now = f"{name} is probed next, with {self._chance(other, hopes)}."
        return [now, *past, f"In one simulated run, {name} {ending}.", *self._run(name, hopes)]

    def _run(self, name: str, hopes: dict[str, int]) -> list[str]:
        made = self._probes.get(name, {})
        lines = [
            f"{self._chance(other, hopes)}: the probe {'succeeds' if success else 'fails'}."
            for other, success in made.items()
        ]
        if name not in self._partner:
            lines += [
                f"{self._chance(other, hopes)}: not probed, as {self._why(name, other)}."
                for other in hopes
                if other not in made
            ]
        hidden = len(lines) - _MOST_LINES
        return lines if hidden <= 0 else [*lines[:_MOST_LINES], f"And {hidden:,} more."]

    def _why(self, name: str, other: str) -> str:
        if other in self._partner:
            return f"{other} is matched with {self._partner[other]}"
        for each in (name, other):
            patience = self._graph.patience_left[self._graph.agents.number(each)]
            if len(self._probes.get(each, ())) == patience:
                return f"{each} runs out of patience"
        used = len(self._log.get("per_round", self._log["probes"]))
        return "the rounds run out" if used == self._log["rounds"] else "the policy leaves it out"

    def _chance(self, other: str, hopes: dict[str, int]) -> str:
        return f"{other} (chance {100 * self._graph.probability[hopes[other]]:.10g}%)"

    def _edges(self, agent: int) -> dict[str, int]:
        """Return an agent's edges by the name at the other end, the likeliest first."""
        graph, (start, entries) = self._graph, self._rows
        edges = entries[start[agent] : start[agent + 1]] % max(len(graph.first), 1)
        edges = edges[np.argsort(-graph.probability[edges], kind="stable")]
        others = graph.agents.at(graph.first[edges] + graph.second[edges] - agent)
        return dict(zip(others, edges.tolist(), strict=True))

    @functools.cached_property
    def _rows(self) -> tuple[Any, Any]:
        ends = np.concatenate([self._graph.second, self._graph.first])
        entries = np.argsort(ends, kind="stable")
        return np.searchsorted(ends[entries], np.arange(len(self._graph.agents) + 1)), entries


def _graph(result: mp.Result) -> StochasticGraph:
    assert isinstance(result.instance, StochasticGraph)
    return result.instance


def _sound_log(result: mp.Result) -> Any:
    """Return the log if it is verified, and not shown to be another policy's."""
    if result.verdicts.get("lottery") == "refuted":
        return None
    sound = (each for each in result.certificate if each.verdict == "verified")
    return next((each.witness for each in sound if each.claim == "probe-log"), None)


def _figure(number: float) -> str:
    return f"{number:,.2f}" if number >= 1 else f"{number:.3g}"
