"""The search that every solver of cycles shares: a local search first, and then an exact one."""

import math
from collections.abc import Callable
from typing import Any, Literal

import attrs

import matchproof as mp
from matchproof_three_sided.model import (
    DEFAULT_LENGTH,
    LONGEST,
    NONE_STABLE,
    STABLE,
    Cycle,
    Cycles,
    CyclicMarket,
    Limits,
    Rules,
)

MOST_ENTRIES = 1_000_000
# The local search's moves for each cycle that may be matched, by whether stability is weak. If it
# is not, the exact search is the quicker, and the moves serve only to have something to show.
_MOVES_A_CYCLE = {True: 3.0, False: 0.05}


@attrs.frozen
class Options:
    """How stable a matching must be."""

    stability: Literal["weak", "strong"] = mp.option(
        "weak", "A group blocks if all of it gains (weak), or if some gain and none loses (strong)."
    )


@attrs.frozen
class ExchangeOptions(Options):
    """How long cycles may be."""

    max_cycle: int = mp.option(
        DEFAULT_LENGTH, "The most agents in a cycle.", least=2, most=LONGEST, examples=[2, 4]
    )
    max_blocking: int = mp.option(
        DEFAULT_LENGTH, "The most agents who can block.", least=2, most=LONGEST, examples=[2, 4]
    )


def solve_three_sided(pool: CyclicMarket, options: Options, run: mp.Run) -> mp.Answer:
    """Find a stable matching of families, or that none exists."""
    return find_stable(pool, options.stability, run)


def solve_exchange(pool: CyclicMarket, options: ExchangeOptions, run: mp.Run) -> mp.Answer:
    """Find an l-way exchange that is b-way stable, or that none exists."""
    limits = Limits(max_cycle=options.max_cycle, max_blocking=options.max_blocking)
    return find_stable(pool, options.stability, run, limits)


def find_stable(
    pool: CyclicMarket, stability: str, run: mp.Run, limits: Limits | None = None
) -> mp.Answer:
    """Answer with a stable matching, or that none exists, or with the closest met in time."""
    from matchproof_three_sided import annealing, exact

    rules, weak = pool.rules(stability, limits), stability == "weak"
    local = annealing.applies(pool, rules)
    cycles = _possible_cycles(pool, rules, run, may_overflow=local and weak)
    fits = cycles is not None and len(cycles) <= exact.MOST_CYCLES
    found: list[tuple[Cycle, ...]] = []
    details: dict[str, Any] = {}
    if local:
        matchable = sum(len(cycle) <= rules.longest for cycle in cycles or ())
        moves = _MOVES_A_CYCLE[weak] * matchable if fits else math.inf
        closest = annealing.anneal(pool, rules, run, moves)
        found += [] if closest.blocking else [closest.cycles]
        groups = Cycles(pool, closest.cycles).groups()
        details = {"closest": groups, "closest_blocked_by": closest.blocking}

    def keep(matching: tuple[Cycle, ...]) -> bool:
        found.append(matching)
        return False

    settled = bool(found) or (fits and exact.visit_stable(pool, rules, cycles or [], run, keep))
    if found:
        matching, claims = Cycles(pool, found[0]), {STABLE[stability]: limits}
        unique = fits and _is_forced(found[0], cycles or [], rules)
        return mp.Answer(matching, claims, details={"size": len(matching)}, unique=unique)
    if settled:
        return mp.Answer(None, {NONE_STABLE[stability]: limits})
    return mp.Answer(None, details=details, cut_short=True)


def each_stable(
    pool: CyclicMarket, stability: str, run: mp.Run, visit: Callable[[Cycles], bool]
) -> bool:
    """Hand over each stable matching of triples, once, until `visit` returns False.

    Returns whether that was done before time ran out.
    """
    from matchproof_three_sided import exact

    rules = pool.rules(stability)
    cycles = _possible_cycles(pool, rules, run, may_overflow=False)
    return cycles is not None and exact.visit_stable(
        pool, rules, cycles, run, lambda matching: visit(Cycles(pool, matching)), every=True
    )


def _is_forced(matched: tuple[Cycle, ...], possible: list[Cycle], rules: Rules) -> bool:
    """Say whether every cycle that may be matched is, and would block if it were not."""
    matchable = [cycle for cycle in possible if len(cycle) <= rules.longest]
    return len(matchable) == len(matched) and all(len(each) <= rules.blocking for each in matched)


def _possible_cycles(
    pool: CyclicMarket, rules: Rules, run: mp.Run, may_overflow: bool
) -> list[Cycle] | None:
    from matchproof_three_sided import exact

    if (entries := len(pool.lists.choice)) > MOST_ENTRIES:
        raise mp.InputError(
            f"the search takes at most {MOST_ENTRIES:,} list entries, and this instance has "
            f"{entries:,}. Shorten the lists."
        )
    cycles = exact.short_cycles(pool, rules, run)
    if cycles is not None and len(cycles) > exact.MOST_CYCLES and not may_overflow:
        lower = "" if pool.triples_only else ", or lower max_cycle and max_blocking"
        raise mp.InputError(
            f"the exact search takes at most {exact.MOST_CYCLES:,} possible groups, and these "
            f"lists allow more. Shorten the lists{lower}."
        )
    return cycles
