"""The checker. It counts what each agent gets, and so holds the median to its definition."""

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Market, Pairs
from matchproof.wording import count
from matchproof_medians import model
from matchproof_medians.census import Pool, visit
from matchproof_medians.model import Median


def check_median(market: Market, pairs: Pairs, witness: Median) -> mp.Verdict:
    """Check that each agent's assignment stands at its level among those of the matchings."""
    level, total, is_pool = witness["level"], witness["count"], len(market.sides) == 1
    if not 1 <= level <= total or (is_pool and level != model.middle(total)):
        raise mp.InputError("its level must be from 1 to its count; among roommates, the middle.")
    if total > model.MOST_MATCHINGS:
        return mp.unproven(f"At most {model.MOST_MATCHINGS:,} matchings can be counted.")
    for finding in mp.verify(market, pairs, "stable").refuted:
        return mp.refuted(finding.reason, finding.counterexample)

    pool, tally, found = Pool.of(pairs), np.zeros(2 * len(market.ends[0].mirror), np.int32), 0
    matched = np.flatnonzero(pool.worst >= 0)
    for worst in itertools.islice(_compared(market, pairs, witness), total + 1):
        tally[worst[matched]] += 1
        found += 1
    if found != total:
        truth = "more" if found > total else f"{found:,}"
        return mp.refuted(f"It counts {count(total, 'stable matching')}, but there are {truth}.")

    running = np.concatenate([[0], np.cumsum(tally, dtype=np.int64)])
    better = running[pool.worst[matched]] - running[pool.start[matched]]
    as_good = better + tally[pool.worst[matched]]
    opposite = total + 1 - level
    best = np.where(matched < len(market.ends[0]), level, opposite)
    too_good, too_bad = as_good < best, better >= (opposite if is_pool else best)
    in_none = as_good == better  # Such a roommate could still lie between the middle two.
    wrong = np.flatnonzero(too_good | too_bad | in_none)
    if not len(wrong):
        return mp.verified(_described(witness, is_pool))
    at, names = wrong[0], [name for side in market.sides.values() for name in side.names]
    due = f"{level:,} or {opposite:,}" if is_pool and level != opposite else f"{best[at]:,}"
    return mp.refuted(
        f"{names[matched[at]]} should get its number {due} of {total:,}, but does better in "
        f"{better[at]:,} and worse in {total - as_good[at]:,}.",
        [[names[agent]] for agent in matched[wrong].tolist()],
    )


def median_details(market: Market, pairs: Pairs, witness: Median) -> dict[str, Any]:
    """Return the figures that a sound witness implies."""
    figures: dict[str, Any] = {"level": witness["level"], "count": witness["count"]}
    if len(given := witness.get("of", [])) == 2 and not market.traits:
        figures["bi_choice_cycles"] = _cycles(*(Pairs.of(market, each) for each in given))
    return figures


def _cycles(one: Pairs, other: Pairs) -> list[list[str]]:
    """Follow each agent to the better of its two partners, from the first in order of name."""
    first, second = Pool.of(one), Pool.of(other)
    agents = [(role, name) for role, side in one.market.sides.items() for name in side.names]
    moved = np.flatnonzero(first.worst != second.worst)
    better = first.choice[np.minimum(first.worst[moved], second.worst[moved])]
    points_at = dict(zip(moved.tolist(), better.tolist(), strict=True))
    cycles, seen = [], set()
    for origin in sorted(points_at, key=agents.__getitem__):
        if origin not in seen:
            cycle = [origin]
            while points_at[cycle[-1]] != origin:
                cycle.append(points_at[cycle[-1]])
            seen.update(cycle)
            cycles.append([agents[agent][1] for agent in cycle])
    return cycles


def _compared(market: Market, pairs: Pairs, witness: Median) -> Iterable[Ints]:
    if "of" not in witness:
        return visit(Pool.of(pairs))
    given = enumerate(witness["of"], 1)
    return (Pool.of(_stable(market, each, number)).worst for number, each in given)


def _stable(market: Market, given: list[tuple[str, str]], number: int) -> Pairs:
    checked = mp.verify(market, given, "stable")
    for finding in checked.refuted:
        raise mp.InputError(f"matching {number}: {finding.reason}")
    return Pairs.of(market, checked.matching)


def _described(witness: Median, is_pool: bool) -> str:
    level, total = witness["level"], witness["count"]
    among = f"Of the {count(total, 'stable matching')} {'given' if 'of' in witness else 'in all'}"
    if 2 * level == total + 1:
        return f"{among}, everyone gets the middle one."
    if is_pool:
        return f"{among}, everyone gets one of the middle two."
    return f"{among}, the left get their number {level:,}, and the right {total + 1 - level:,}."
