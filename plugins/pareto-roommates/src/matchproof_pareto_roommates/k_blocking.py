"""Algorithm K-BP: a matching with at most k blocking pairs, in O(m^(k+1)) time.

It guesses the set of blocking pairs. Each of their members must do worse than its guessed partner,
so the pairs that it likes as much are deleted. Whoever it prefers must then do better than it, or
they would block too: their lists are cut there, and they must be matched. All stable matchings of
what is left match the same agents, so one run of Irving's algorithm tests the guess.

Two kinds of guess are skipped, which the paper tries in vain: those with fewer pairs than half the
odd rings, and those with no two neighbours of a stable partition that has an odd ring.

The guesses come in an order drawn from the seed.
"""

import itertools
from collections.abc import Iterator
from typing import Any, Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, shuffled
from matchproof.wording import count
from matchproof_pareto_roommates import graph, minimum_rank
from matchproof_pareto_roommates.partitions import Partition, Table, partition_by_lot


@attrs.frozen
class Options:
    """How many pairs may block, and what else is asked of the matching."""

    k: int = mp.option(1, "The most blocking pairs allowed.", least=0, examples=[0, 2])
    objective: Literal["any", "pareto-optimal", "largest"] = mp.option(
        "pareto-optimal",
        "The first matching found; one that is also Pareto optimal; or the largest such.",
    )


def solve(market: mp.Roommates, options: Options, run: mp.Run) -> mp.Answer:
    """Try each set of at most k pairs, smallest first."""
    partition = partition_by_lot(market.agents, run)
    claims: dict[str, Any] = {"at-most-k-blocking": {"k": options.k}}
    enough = 0
    if options.objective == "largest":
        maximum, barrier = minimum_rank.largest(market)
        claims["largest-within-k"], enough = {"k": options.k, "barrier": barrier}, len(maximum)
    best = None if len(partition.rings) else partition.pairs(market)
    settled, cut_short = best is not None and len(best) >= enough, False
    rings = partition.witness(market) if best is None else []
    if not settled and options.k >= max(1, (len(partition.rings) + 1) // 2):
        market = shuffled(market, run)
        best, cut_short = _search(market, options.k, enough, run)
    if best is None:
        none = {"none-within-k": {"k": options.k, "rings": rings}}
        return mp.Answer(None, {} if cut_short else none, cut_short=cut_short, unique=not cut_short)
    if options.objective != "any":
        best, claims["pareto-optimal"] = minimum_rank.improved(market, best), None
    details = {"blocking_pairs": len(graph.blocking(market, best)), "size": len(best)}
    return mp.Answer(best, claims, details=details, cut_short=cut_short)


def claims_made(market: mp.Roommates, options: Options) -> list[str]:
    """Name the claims of every finished answer."""
    by_objective = {
        "any": [],
        "pareto-optimal": ["pareto-optimal"],
        "largest": ["largest-within-k", "pareto-optimal"],
    }
    return ["at-most-k-blocking", "none-within-k", *by_objective[options.objective]]


def _search(market: mp.Roommates, k: int, enough: int, run: mp.Run) -> tuple[Pairs | None, bool]:
    """Return the first with `enough` pairs, or else the largest, and whether time ran out."""
    table, best = Table(market.agents), None
    for tried, guess in enumerate(_guesses(table, table.partition(), k)):
        if run.seconds_left <= 0:
            return best, True
        run.progress(f"{count(tried, 'set')} tried, now of {count(len(guess), 'pair')}")
        found = blocked_by_just(market, table, guess)
        if found is not None and (best is None or len(found) > len(best)):
            best = found
            if len(best) >= enough:
                break
    return best, False


def blocked_by_just(market: mp.Roommates, table: Table, guess: tuple[int, ...]) -> Pairs | None:
    """Return a matching whose blocking pairs are those of some entries, if there is one."""
    start, choice, mirror = table.agents.lists.start, table.agents.lists.choice, table.agents.mirror
    guessed = {*guess, *mirror[list(guess)].tolist()}
    deleted, must_be_matched = [np.zeros(0, np.int64)], []
    for entry in guessed:
        as_good = range(start[choice[mirror[entry]]], entry + 1)
        deleted.append(np.arange(as_good.start, as_good.stop))
        for better in set(as_good) - guessed:
            deleted.append(np.arange(mirror[better], start[choice[better] + 1]))
            must_be_matched.append(choice[better])
    with table.without(np.concatenate(deleted)):
        left = table.partition()
    if len(left.rings) or any(left.successor[agent] == agent for agent in must_be_matched):
        return None
    return left.pairs(market)


def _guesses(table: Table, partition: Partition, most: int) -> Iterator[tuple[int, ...]]:
    """Yield sets of pairs, each pair as one of its entries."""
    mirror, fewest = table.agents.mirror, (len(partition.rings) + 1) // 2
    if fewest == 0:
        yield ()
    if most < max(1, fewest):
        return
    leading = table.all_edges(partition)
    rest = np.arange(len(mirror)) < mirror
    rest[leading] = rest[mirror[leading]] = False
    edges = np.concatenate([leading, np.flatnonzero(rest)]).tolist()
    for size in range(max(1, fewest), min(most, len(edges)) + 1):
        for at in range(len(leading) if fewest else len(edges)):
            for others in itertools.combinations(edges[at + 1 :] if size > 1 else (), size - 1):
                yield edges[at], *others
