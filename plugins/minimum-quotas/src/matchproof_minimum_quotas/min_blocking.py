"""The fewest blocking pairs, exactly. This is NP-hard (Theorem 3.1), so CP-SAT searches for it.

The search starts from the repaired matching, and is skipped if that meets its lower bound. Three
strategies take ever longer turns: clauses alone, which is quick where ties leave room; the linear
relaxation, which gives bounds and settles small instances; and neighbourhoods, for large ones.

For each tier of each list, a literal says that its owner is *settled*: it is full, and with
partners of that tier or better. A pair blocks unless it is matched, or one of the two is settled
at the other's tier. Each literal implies the next one down, so the model's size is O(m).
"""

import itertools
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs, Side, find_blocking
from matchproof_cpsat import new_model, search
from matchproof_minimum_quotas.answers import deficiency
from matchproof_minimum_quotas.repair import Options, Repair, repaired

MOST_PAIRS = 100_000
_CLAUSES_ONLY = {
    "linearization_level": 0,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
}
_STRATEGIES: list[tuple[dict[str, Any], float]] = [
    (_CLAUSES_ONLY, 0.5),
    ({"linearization_level": 2}, 1),
    ({**_CLAUSES_ONLY, "use_lns_only": True, "num_workers": 2, "interleave_search": True}, 4),
]


def refuses(market: mp.TwoSided) -> str | None:
    """Refuse a model that would not fit in memory."""
    if (pairs := len(market.left.mirror)) > MOST_PAIRS:
        return f"it has {pairs:,} acceptable pairs, and the limit is {MOST_PAIRS:,}"
    return None


def solve(market: mp.TwoSided, options: Options, run: mp.Run) -> mp.Answer:
    """Improve on the repaired matching for as long as there is time."""
    best = repaired(market, options.ties, run)
    if not isinstance(best, Repair):
        return best
    drawn, turns = best.pairs.market, _turns()
    blocking, lists = len(find_blocking(drawn, best.pairs)), drawn.ends[0].lists
    bound = 0 if "ties" in market.traits else deficiency(best.stable)
    while blocking > bound and run.seconds_left > 0:
        run.progress(f"blocking pairs {blocking:,}, bound {bound:,}")
        try:
            model, matched = _model(best.pairs, run)
        except TimeoutError:
            break
        found = search(model, matched, run, goal="blocking pairs", enough=bound, **next(turns))
        bound = max(bound, found.bound or 0)
        if found.values is not None:
            chosen = np.flatnonzero(found.values)
            pairs = Pairs(drawn, lists.owner[chosen], lists.choice[chosen])
            if (fewer := len(find_blocking(drawn, pairs))) < blocking:
                best, blocking = Repair(best.stable, pairs, unique=False), fewer
    answer = best.answer(options.ties, optimal=blocking == bound)
    if blocking == bound:
        return answer
    return attrs.evolve(answer, details={**answer.details, "search_bound": bound}, cut_short=True)


def _turns() -> Iterator[dict[str, Any]]:
    """Yield CP-SAT's parameters for each turn. Its deterministic time does not depend on load."""
    for doubling in itertools.count():
        for strategy, effort in _STRATEGIES:
            yield {**strategy, "max_deterministic_time": effort * 2**doubling}


def _model(start: Pairs, run: mp.Run) -> tuple[Any, list[Any]]:
    """Return the model, with `start` as its hint, and a variable for each resident's entry."""
    model, market = new_model(), start.market
    left, right = market.ends
    held, blocks = np.zeros((2, len(left.mirror)), np.bool_)
    held[start.entries] = blocks[find_blocking(market, start).entries] = True
    matched = [_hinted(model, hint, run) for hint in held.tolist()]
    resident_settled = _settled(model, left, matched, held, run)
    theirs = [matched[entry] for entry in right.mirror.tolist()]
    hospital_settled = _settled(model, right, theirs, held[right.mirror], run)
    blocking = []
    for entry, mirror in enumerate(left.mirror.tolist()):
        blocking.append(_hinted(model, bool(blocks[entry]), run))
        model.add_bool_or(resident_settled[entry], hospital_settled[mirror], blocking[-1])
    model.minimize(sum(blocking))
    return model, matched


def _settled(model: Any, side: Side, matched: list[Any], held: Flags, run: mp.Run) -> list[Any]:
    """State a side's limits, and return for each entry the literal of its owner at its tier."""
    settled, rank = [], side.lists.rank.tolist()
    for agent, (minimum, capacity) in enumerate(
        zip(side.minimum.tolist(), side.capacity.tolist(), strict=True)
    ):
        entries = side.lists.entries(agent)
        if not entries:
            continue
        load = sum(matched[entries.start : entries.stop])
        model.add_linear_constraint(load, minimum, capacity)
        mine = [entry for entry in entries if held[entry]]
        worst = max((rank[entry] for entry in mine), default=0)
        better = tier = None
        for entry in entries:
            if tier is None or rank[entry] != rank[entry - 1]:
                better = tier
                tier = _hinted(model, len(mine) == capacity and rank[entry] >= worst, run)
                if better is not None:
                    model.add_implication(better, tier)
            if better is not None:
                model.add_implication(better, ~matched[entry])
            settled.append(tier)
        model.add(load >= capacity * tier)
    return settled


def _hinted(model: Any, hint: bool, run: mp.Run) -> Any:
    if run.seconds_left <= 0:
        raise TimeoutError
    literal = model.new_bool_var("")
    model.add_hint(literal, hint)
    return literal
