"""Whether a cycle blocks a matching. This is all that the claims of stability rest on.

A cycle blocks if none of it would lose, and enough would gain. It can be turned so that gainers
come first, which is all that needs trying.
"""

from collections.abc import Iterator

import matchproof as mp
from matchproof.wording import listing
from matchproof_three_sided.model import Cycle, Cycles, CyclicMarket, Limits, Rules, arcs

_Graph = list[list[int]]


def check_stable(
    stability: str, pool: CyclicMarket, matching: Cycles, limits: Limits | None
) -> mp.Verdict:
    """Check that no cycle is too long, and that none blocks."""
    rules = pool.rules(stability, limits)
    for cycle in matching.cycles:
        if len(cycle) > rules.longest:
            cause = f"A cycle has {len(cycle):,} members, and max_cycle is {rules.longest}."
            return mp.refuted(cause, [pool.named(cycle)])
    if (found := blocking_cycle(matching, rules)) is None:
        return mp.verified()
    wishes = "; ".join(_wish(matching, agent, choice) for agent, choice in arcs(found))
    group = pool.named(found)
    return mp.refuted(f"{listing(group, most=len(group))} block it: {wishes}.", [group])


def blocking_cycle(matching: Cycles, rules: Rules) -> Cycle | None:
    """Return a cycle that blocks, if any does. Time O(nm) at worst."""
    gains = wanted(matching, strictly=True)
    takes = gains if rules.gainers is None else wanted(matching, strictly=False)
    taken_by: list[set[int]] = [set() for _ in takes]
    for agent, choices in enumerate(takes):
        for choice in choices:
            taken_by[choice].add(agent)
    if rules.shortest == 3:
        seconds = [set(choices) for choices in (takes if rules.gainers == 1 else gains)]
        for agent, choices in enumerate(gains):
            for choice in choices:
                if lasts := seconds[choice] & taken_by[agent]:
                    return agent, choice, min(lasts)
        return None
    for agent, choices in enumerate(gains):
        if taken_by[agent]:
            for path in paths_from(agent, choices, takes, rules.blocking):
                if path[-1] in taken_by[agent]:
                    return path
    return None


def wanted(matching: Cycles, strictly: bool) -> _Graph:
    """Return those whom each agent prefers to what they have, or else likes as much."""
    rows = zip(matching.pool.ranks, matching.levels, strict=True)
    return [[each for each, rank in row.items() if rank + strictly <= level] for row, level in rows]


def paths_from(agent: int, choices: list[int], graph: _Graph, longest: int) -> Iterator[Cycle]:
    """Yield a shortest path, by way of some choices, to everyone near enough; shortest first."""
    seen = {agent, *choices}
    paths: list[Cycle] = [(agent, choice) for choice in choices]
    for path in paths:  # It grows as it is read.
        yield path
        if len(path) < longest:
            fresh = [each for each in graph[path[-1]] if each not in seen]
            seen.update(fresh)
            paths.extend((*path, each) for each in fresh)


def _wish(matching: Cycles, agent: int, choice: int) -> str:
    names, has = matching.pool.names, matching.gets.get(agent)
    if has == choice:
        return f"{names[agent]} keeps {names[choice]}"
    if matching.pool.ranks[agent][choice] == matching.levels[agent] and has is not None:
        return f"{names[agent]} ranks {names[choice]} equal to {names[has]}"
    return f"{names[agent]} prefers {names[choice]} to {'nobody' if has is None else names[has]}"
