"""The claims about cycles and chains, checked from prices in exact arithmetic.

Give each vertex a price of 0 or more. If no exchange within the limits is worth more than its
members' prices, then no matching is worth more than all the prices together. For a later objective,
an exchange's worth includes multiples of the earlier ones, and the bound loses the same multiples
of the values reached.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, TypedDict

import numpy as np

import matchproof as mp
from matchproof.wording import count
from matchproof_kidney_exchange.measures import Measure, Shape
from matchproof_kidney_exchange.model import Exchanges, Pool, exact
from matchproof_kidney_exchange.objectives import LONGEST_CHAIN, LONGEST_CYCLE, Objective

_FINEST = 10**400
_DETAILS = {"short-cycles": "long_cycles", "back-arcs": "back_arcs", "expected": "expected"}


class Limits(TypedDict):
    """The most transplants in a cycle, and in a chain."""

    max_cycle: int
    max_chain: int


class Priced(Limits):
    """Limits, and each vertex's price. One that is left out is 0."""

    prices: dict[str, Fraction]


class StagePrices(TypedDict):
    """The bound on one objective: prices, and a multiplier for each earlier objective."""

    objective: Objective
    prices: dict[str, Fraction]
    multipliers: list[Fraction]


class Ranked(Limits):
    """Limits, the chance that an arc fails, and the objectives in order."""

    failure: Fraction
    stages: list[StagePrices]


def check_within_limits(pool: Pool, exchanges: Exchanges, limits: Limits) -> mp.Verdict:
    """Check that there are only cycles and chains, and that none is too long."""
    most = {"cycle": limits["max_cycle"], "chain": limits["max_chain"]}
    if not (0 <= most["cycle"] <= LONGEST_CYCLE and 0 <= most["chain"] <= LONGEST_CHAIN):
        raise mp.InputError(
            f"max_cycle must be from 0 to {LONGEST_CYCLE}, and max_chain from 0 to {LONGEST_CHAIN}."
        )
    for group in exchanges.groups():
        kind, length = pool.kind(group), len(pool.steps(group))
        if kind not in most:
            return mp.refuted("This is a list exchange, not a cycle or a chain.", [group])
        if length > most[kind]:
            made = count(length, "transplant")
            return mp.refuted(f"This {kind} makes {made}, and the limit is {most[kind]}.", [group])
    return mp.verified()


def check_maximum(pool: Pool, exchanges: Exchanges, witness: Priced) -> mp.Verdict:
    """Check that no matching within the limits makes more transplants."""
    if (within := check_within_limits(pool, exchanges, witness)).verdict != "verified":
        return within
    measure = Measure(pool, "transplants", max(witness["max_cycle"], witness["max_chain"]))
    return _check_bound(exchanges, witness, [measure], [], witness["prices"])


def check_ranked(pool: Pool, exchanges: Exchanges, witness: Ranked) -> mp.Verdict:
    """Check that each objective is at its best, given those before it."""
    if (within := check_within_limits(pool, exchanges, witness)).verdict != "verified":
        return within
    measures = _measures(pool, witness)
    for at, stage in enumerate(witness["stages"]):
        if len(stage["multipliers"]) != at:
            raise mp.InputError("a stage needs one multiplier for each stage before it.")
        verdict = _check_bound(
            exchanges, witness, measures[: at + 1], stage["multipliers"], stage["prices"]
        )
        if verdict.verdict != "verified":
            return verdict
    return mp.verified()


def ranked_details(pool: Pool, exchanges: Exchanges, witness: Ranked) -> dict[str, Any]:
    """Recompute the objectives' values."""
    return {
        _DETAILS[measure.name]: exact(abs(measure.of_plan(exchanges)))
        for measure in _measures(pool, witness)
        if measure.name in _DETAILS
    }


def limit_parameters(pool: Pool, exchanges: Exchanges, witness: Limits) -> dict[str, Any]:
    """Return the lengths that a claim is about."""
    return {"max_cycle": witness["max_cycle"], "max_chain": witness["max_chain"]}


def ranked_parameters(pool: Pool, exchanges: Exchanges, witness: Ranked) -> dict[str, Any]:
    """Return the lengths, the objectives and, if it counts, the chance of failure."""
    names = [stage["objective"] for stage in witness["stages"]]
    failure = {"failure": witness["failure"]} if "expected" in names else {}
    return limit_parameters(pool, exchanges, witness) | {"objective": names} | failure


def objectives_owed(pool: Pool, options: Any) -> list[str]:
    """Name the objectives that a heading asks for. Without scores, `score` is `transplants`."""
    owed = []
    for asked in options.objective:
        name = "transplants" if asked == "score" and "scores" not in pool.traits else asked
        if name not in owed:
            owed.append(name)
    return owed


def claims_owed(pool: Pool, options: Any) -> list[str]:
    """Name the claims that a finished search makes under some options."""
    objectives, owed = objectives_owed(pool, options), ["within-limits"]
    if objectives[:1] == ["transplants"]:
        owed.append("maximum-transplants")
    if objectives != ["transplants"]:
        owed.append("ranked-optimal")
    return owed


def _measures(pool: Pool, witness: Ranked) -> list[Measure]:
    names, failure = [stage["objective"] for stage in witness["stages"]], witness["failure"]
    if not names or len(set(names)) < len(names):
        raise mp.InputError("the stages must name at least one objective, and none twice.")
    if not 0 <= failure <= 1 or failure.denominator > 1000:
        raise mp.InputError("failure must be from 0 to 1, with a denominator of at most 1,000.")
    longest = max(witness["max_cycle"], witness["max_chain"])
    return [Measure(pool, name, longest, failure) for name in names]


def _check_bound(
    exchanges: Exchanges,
    limits: Limits,
    measures: Sequence[Measure],
    multipliers: Sequence[Fraction],
    prices: Mapping[str, Fraction],
) -> mp.Verdict:
    from matchproof_kidney_exchange.underpriced import TooManyPathsError

    if min([*prices.values(), *multipliers], default=0) < 0:
        return mp.refuted("A price or a multiplier is negative.")
    *earlier, last = measures
    pool, weights = last.pool, [*multipliers, Fraction(1)]
    rates = [times * each.grain() for times, each in zip(weights, measures, strict=True)]
    try:
        group = _underpriced(pool, limits, measures, rates, prices)
    except TooManyPathsError:
        return mp.unproven("There are too many long exchanges to check the prices against.")
    if group:
        reason = f"For {last.name}, this {pool.kind(group)} is worth more than its members' prices."
        return mp.refuted(reason, [group])
    kept = sum(
        times * each.of_plan(exchanges) for times, each in zip(multipliers, earlier, strict=True)
    )
    grain, reached = last.grain(), last.of_plan(exchanges)
    most = math.floor((sum(prices.values()) - kept) / grain) * grain
    if most <= reached:
        return mp.verified()
    value, bound = (f"{float(min(each, Fraction(10**300))):,.12g}" for each in (reached, most))
    reason = f"For {last.name} it reaches {value}, and the prices rule out only more than {bound}."
    return mp.unproven(reason, exact(most))


def _underpriced(
    pool: Pool,
    limits: Limits,
    measures: Sequence[Measure],
    rates: Sequence[Fraction],
    prices: Mapping[str, Fraction],
) -> list[str]:
    """Clear the denominators, and search the chains and then the cycles."""
    from matchproof_kidney_exchange.underpriced import Scan

    scale = 1
    for number in (*rates, *prices.values()):
        if (scale := math.lcm(scale, number.denominator)) > _FINEST:
            raise mp.InputError("the prices' common denominator has over 400 digits.")
    price = [0] * len(pool.vertices)
    for name, amount in prices.items():
        price[pool.vertices.number(name)] = int(amount * scale)
    terms = [(int(rate * scale), each) for rate, each in zip(rates, measures, strict=True)]

    def scan(shape: Shape, longest: int) -> Scan:
        bonus = [
            sum(rate * each.by_length(shape, length) for rate, each in terms)
            for length in range(longest + 1)
        ]
        by_arc = [(rate, each.by_arc(shape)) for rate, each in terms]
        largest = sum(rate * int(worth.max(initial=1) + 1) for rate, worth in by_arc)
        largest += max(price, default=0) + max(map(abs, bonus))
        kind = np.int64 if largest * len(bonus) < 2**59 else object
        gain = -np.array(price, kind)[pool.arcs.receiver]
        for rate, worth in by_arc:
            gain += worth.astype(kind) * rate
        return Scan(pool, gain, bonus)

    chain = scan("chain", limits["max_chain"]).chain(price)
    found = chain or scan("cycle", limits["max_cycle"]).cycle() or []
    return [pool.vertices[vertex] for vertex in found]
