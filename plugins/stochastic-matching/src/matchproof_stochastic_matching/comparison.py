"""Where a result differs from a policy that the checker has played again.

Each function returns None if nothing does. A reason continues a sentence.
"""

import itertools
from collections.abc import Hashable, Iterator
from typing import Any

import matchproof as mp
from matchproof.wording import listing
from matchproof_stochastic_matching.form import SUCCESS
from matchproof_stochastic_matching.model import Matches, Wide
from matchproof_stochastic_matching.replay import Game, Round, Rule, Situation
from matchproof_stochastic_matching.witnesses import Log, Step

_MOST_REVISITS = 20_000  # A solver's own diagram reaches each step in just one situation.


def other_run(result: mp.Result, game: Game, rounds: list[Round]) -> mp.Verdict | None:
    """Compare the logs, the matching and the next probes with the true run."""
    for log in _sound(result, "probe-log"):
        if fault := _other_log(game, log, rounds):
            return fault
    assert isinstance(result.matching, Matches)
    graph = game.graph
    won = {edge for each in rounds for edge, success in each if success}
    matched = set(result.matching.edges.tolist()).difference(graph.settled.tolist())
    for pair in graph.pairs(sorted(won ^ matched)[:1]):
        return mp.refuted(f"the matching is not the run's at {pair[0]} and {pair[1]}.", [pair])
    first = [edge for each in rounds[:1] for edge, _ in each]
    if result.details.get("next_probes", game.named(first)) != game.named(first):
        reason = f"the policy begins with {_words(game, first)}, unlike details.next_probes."
        return mp.refuted(reason, graph.pairs(first))
    return None


def other_diagram(result: mp.Result, game: Game, rule: Rule, among: Wide) -> mp.Verdict | None:
    """Compare each policy that is written out with the true one, however the probes turn out."""
    diagrams = [each["steps"] for each in _sound(result, "expected-size", "optimal-policy")]
    for steps, _ in itertools.groupby(diagrams):
        if fault := _other_steps(game, rule, game.start(among), steps):
            return fault
    return None


def _sound(result: mp.Result, *claims: str) -> Iterator[Any]:
    for each in result.certificate:
        if each.claim in claims and each.verdict == "verified":
            yield each.witness


def _other_log(game: Game, log: Log, rounds: list[Round]) -> mp.Verdict | None:
    rows = log["probes"]
    probes = zip(game.numbered(rows), [row[2] == SUCCESS for row in rows], strict=True)
    logged = (list(itertools.islice(probes, n)) for n in log.get("per_round", [1] * len(rows)))
    pairs = itertools.zip_longest(rounds, logged, fillvalue=Round())
    for turn, (true, stated) in enumerate(pairs, 1):
        if true == stated:
            continue
        due, made = ([edge for edge, _ in each] for each in (true, stated))
        if due != made:
            return _other_probes(game, f"in round {turn:,}", due, "the log", made)
        edge, success = min(set(true).difference(stated))
        reason = f"the probe of {_words(game, [edge])} {'succeeds' if success else 'fails'}"
        return mp.refuted(f"{reason}, but not in the log.", game.graph.pairs([edge]))
    return None


def _other_steps(game: Game, rule: Rule, start: Situation, steps: list[Step]) -> mp.Verdict | None:
    probes = [game.numbered(step["probe"]) for step in steps]
    waiting: list[tuple[int | None, Situation]] = [(0 if steps else None, start)]
    seen: set[Hashable] = set()
    while waiting:
        at, situation = waiting.pop()
        if at is None:
            if not situation.is_over:
                return _other_probes(game, "in some run", rule(situation), "the diagram", [])
            continue
        if (visit := (at, game.essence(situation))) in seen:
            continue
        seen.add(visit)
        if len(seen) > len(steps) + _MOST_REVISITS:
            return mp.unproven("the diagram has too many runs to compare with the policy.")
        if (due := [] if situation.is_over else rule(situation)) != probes[at]:
            return _other_probes(game, f"at step {at:,}", due, "the diagram", probes[at])
        for later, made in _branches(game, due, steps[at]):
            waiting.append((later, game.after(situation, made)))
    return None


def _branches(game: Game, edges: list[int], step: Step) -> Iterator[tuple[int | None, Round]]:
    """Yield where each possible outcome of a step leads."""
    certain = (game.graph.numerator[edges] == game.graph.denominator[edges]).tolist()
    if not step["then"]:  # It always stops. The most edges are left when the fewest succeed.
        yield None, list(zip(edges, certain, strict=True))
    for outcomes, later in enumerate(step["then"]):
        won = [bool(outcomes >> bit & 1) for bit in range(len(edges))]
        if all(itertools.compress(won, certain)):
            yield later, list(zip(edges, won, strict=True))


def _other_probes(game: Game, when: str, due: list[int], what: str, made: list[int]) -> mp.Verdict:
    if sorted(due) == sorted(made):
        return mp.refuted(f"{when} {what} has the policy's probes in another order.")
    return mp.refuted(
        f"{when} the policy probes {_words(game, due)}, but {what} has {_words(game, made)}.",
        game.graph.pairs(sorted(set(due) ^ set(made))),
    )


def _words(game: Game, edges: list[int]) -> str:
    return listing([f"{one} with {other}" for one, other in game.graph.pairs(edges)]) or "nobody"
