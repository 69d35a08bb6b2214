"""A smallest Pareto optimal matching, which is NP-hard to find (Abraham and Manlove, theorem 12).

Greedy-POM gives the first answer. Every Pareto optimal matching is maximal, so that is within a
factor of 2. CP-SAT then looks for a smaller maximal matching. Making one Pareto optimal adds a pair
for each of a largest set of disjoint augmenting coalitions. If there are any, they are ruled out,
and the search repeats.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_cpsat import search
from matchproof_graphs import maximum_matching
from matchproof_pareto_roommates import graph, minimum_rank, models
from matchproof_pareto_roommates.greedy import greedy


def solve(market: mp.Roommates, options: None, run: mp.Run) -> mp.Answer:
    """Find the smallest in the time, with the cliques that bound its size."""
    best = greedy(market, np.arange(len(market.agents), dtype=np.int32))
    maximum, _ = minimum_rank.largest(market)
    edges = np.column_stack([maximum.first, maximum.second]).tolist()
    cliques = max(_cliques(market), edges, key=_forced)
    bound = _forced(cliques)
    if len(best) > bound and models.fits(market) and not minimum_rank.too_large(market):
        best, bound = _search(market, best, cliques, run)
    names = market.agents.names
    witness = [[names[agent] for agent in clique] for clique in cliques]
    details = {"size": len(best), "bound": _forced(cliques)}
    if bound > details["bound"]:
        details["search_bound"] = bound
    claims = {"pareto-optimal": None, "minimum-size": witness}
    return mp.Answer(best, claims, details=details, cut_short=len(best) > bound)


def _forced(cliques: list[list[int]]) -> int:
    return (sum(len(clique) - 1 for clique in cliques) + 1) // 2


def _search(
    market: mp.Roommates, best: Pairs, cliques: list[list[int]], run: mp.Run
) -> tuple[Pairs, int]:
    built, lists, bound = models.Model(market, run), graph.allowed_lists(market), _forced(cliques)
    model, matched = built.model, built.matched
    edges = zip(lists.owner.tolist(), lists.choice.tolist(), strict=True)
    for group in models.while_time([*cliques, *(ends for ends in edges if ends[0] < ends[1])], run):
        model.add_at_most_one([~matched[agent] for agent in group])
    size = model.new_int_var(bound, len(best), "")
    model.add(sum(matched) == 2 * size)
    model.minimize(size)
    cuts: list[list[Any]] = []

    def look_at(values: list[int]) -> bool:
        """Keep what a solution grows to if that is best, and stop if it has to grow at all."""
        nonlocal best
        pairs = built.pairs(values)
        for ends, between in _augmenting_coalitions(market, pairs):
            broken_up = [~each for each in built.among(between)]
            cuts.append([matched[ends[0]], matched[ends[1]], *broken_up])
        if len(pairs) + len(cuts) < len(best):
            best = minimum_rank.improved(market, pairs)
        return not cuts

    while bound < len(best) and run.seconds_left > 0:
        model.add(size < len(best))
        found = search(model, built.watched, run, goal="pairs", on_solution=look_at)
        if found.values is None and not found.cut_short:
            return best, len(best)
        bound = min(len(best), max(bound, found.bound or 0))
        if found.cut_short:  # Starting again would make the answer depend on the clock.
            break
        model.add(size >= bound)
        while cuts:
            model.add_bool_or(cuts.pop())
    return best, bound


def _augmenting_coalitions(
    market: mp.Roommates, pairs: Pairs
) -> Iterator[tuple[tuple[int, int], list[int]]]:
    """Yield disjoint ones, each as its two unmatched ends and the entries of the pairs between."""
    agents, mate = market.agents, pairs.mates()
    kept = np.zeros(len(agents.mirror), np.bool_)
    kept[graph.blocking(market, pairs).held("agents")] = kept[pairs.held("agents")] = True
    lists = agents.lists.keeping(kept & graph.allowed(market))
    larger, _ = maximum_matching(lists.start, lists.choice, mate)
    held = dict(zip(pairs.holders("agents").tolist(), pairs.held("agents").tolist(), strict=True))
    for origin in np.flatnonzero((mate < 0) & (larger >= 0)).tolist():
        agent, between = int(larger[origin]), []
        while mate[agent] >= 0:
            between.append(held[agent])
            agent = int(larger[mate[agent]])
        if origin < agent:
            yield (origin, agent), between


def _cliques(market: mp.Roommates) -> list[list[int]]:
    """Share the agents out greedily among cliques, those with short lists first."""
    lists = graph.allowed_lists(market)
    order = np.argsort(lists.length, kind="stable").astype(np.int32)
    cliques: dict[int, list[int]] = {}
    for agent, founder in enumerate(_founders(lists.start, lists.choice, order).tolist()):
        cliques.setdefault(founder, []).append(agent)
    return [clique for clique in cliques.values() if len(clique) > 1]


@mp.kernel
def _founders(start: Ints, choice: Ints, order: Ints) -> Ints:
    """Let each agent join the largest clique of which it accepts every member, or found one."""
    founder = np.full(len(order), -1, np.int32)
    members, accepted = np.zeros(len(order), np.int32), np.zeros(len(order), np.int32)
    for agent in order:
        joined, listed = agent, choice[start[agent] : start[agent + 1]]
        for other in listed:
            if founder[other] >= 0:
                accepted[founder[other]] += 1
        for other in listed:
            clique = founder[other]
            if clique >= 0:
                if accepted[clique] == members[clique] and members[clique] > members[joined]:
                    joined = clique
                accepted[clique] = 0
        founder[agent] = joined
        members[joined] += 1
    return founder
