"""The `kidney-exchange` solver: its options, and the witnesses that it makes of the prices."""

import math
from fractions import Fraction
from typing import Any

import attrs

import matchproof as mp
from matchproof.files import warn
from matchproof_kidney_exchange.model import Pool, exact
from matchproof_kidney_exchange.objectives import (
    LONGEST_CHAIN,
    LONGEST_CYCLE,
    Objective,
    figures,
    goal_of,
)

_PRICE_GRID, _MULTIPLIER_GRID = 10**7, 10**12


@attrs.frozen
class Options:
    """The options of `kidney-exchange`."""

    max_cycle: int = mp.option(
        3, "The most pairs in a cycle.", least=0, most=LONGEST_CYCLE, examples=[0, 2, 4, 6]
    )
    max_chain: int = mp.option(
        3,
        "The most transplants that a chain makes within the pool; 0 allows no chain.",
        least=0,
        most=LONGEST_CHAIN,
        examples=[0, 1, 5],
    )
    objective: list[Objective] = mp.option(
        ["transplants", "score"],
        "In ranked order, any of transplants, score, short-cycles, back-arcs and expected.",
        examples=[
            ["score"],
            ["transplants", "short-cycles", "back-arcs", "score"],
            ["expected", "transplants"],
            ["back-arcs", "expected"],
        ],
    )
    failure: Fraction = mp.option(
        Fraction(3, 10),
        "For the objective `expected`, the chance that each planned transplant falls through.",
        least=0,
        most=1,
        examples=["1/2", "0"],
    )


def solve(pool: Pool, options: Options, run: mp.Run) -> mp.Answer:
    """Find the best cycles and chains."""
    from matchproof_kidney_exchange.column_generation import Search
    from matchproof_kidney_exchange.pricing import MOST_LISTED, Pricer

    if options.failure.denominator > 1000:
        raise mp.InputError("option failure is too fine. Give at most three decimals.")
    names, lengths = _ranked(pool, options), (options.max_cycle, options.max_chain)
    goals = [goal_of(pool, name, *lengths, options.failure) for name in names]
    search = Search(pool, goals, Pricer(pool, *lengths, run), run)
    units = [goal.step * each.steps for goal, each in zip(goals, search.scaled, strict=True)]
    stages = [
        _stage(pool, name, search.optimise(at), units[: at + 1]) for at, name in enumerate(names)
    ]
    if not search.finished and run.seconds_left:
        warn(
            f"The search stopped early: the exchanges that might do better were more than "
            f"{MOST_LISTED:,}, or too long to list. Lower max_cycle or max_chain to finish it."
        )
    limits = {"max_cycle": options.max_cycle, "max_chain": options.max_chain}
    claims: dict[str, Any] = {"within-limits": limits}
    if names[0] == "transplants":
        claims["maximum-transplants"] = {**limits, "prices": stages[0]["prices"]}
    if names != ["transplants"]:
        claims["ranked-optimal"] = {**limits, "failure": exact(options.failure), "stages": stages}
    exchanges = search.exchanges
    details = exchanges.figures() | figures(pool, exchanges, goals)
    # With no time left, even a best plan may not be the one that this seed gives at leisure.
    cut_short = not search.finished or not run.seconds_left
    unique = not cut_short and search.is_only_best()
    return mp.Answer(exchanges, claims, details=details, cut_short=cut_short, unique=unique)


def _ranked(pool: Pool, options: Options) -> list[Objective]:
    names = list(options.objective)
    if not names or len(set(names)) < len(names):
        raise mp.InputError("option objective must name at least one objective, and none twice.")
    if "scores" not in pool.traits:  # The score is then the number of transplants.
        names = list(dict.fromkeys("transplants" if name == "score" else name for name in names))
    return names


def _stage(pool: Pool, name: Objective, dual: Any, units: list[Fraction]) -> dict[str, Any]:
    """Write a dual exactly, in the objectives' own units. Prices are rounded up."""
    *earlier, unit = units
    prices = {
        vertex: exact(Fraction(math.ceil(Fraction(price) * _PRICE_GRID), _PRICE_GRID) * unit)
        for vertex, price in sorted(zip(pool.vertices, dual.prices.tolist(), strict=True))
        if price > 0
    }
    multipliers = [
        exact(Fraction(round(times * _MULTIPLIER_GRID), _MULTIPLIER_GRID) * unit / other)
        for times, other in zip(dual.multipliers.tolist(), earlier, strict=True)
    ]
    return {"objective": name, "prices": prices, "multipliers": multipliers}
