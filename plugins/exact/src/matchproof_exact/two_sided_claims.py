"""The claim `best-under-rules` where both sides rank, with its checker and its oracle.

The best matching has the fewest blocking pairs, and then the least value of each aim in turn. The
checker confirms that only if nothing blocks, and each aim meets a bound that holds for every
matching which keeps the rules and is as good on the earlier aims, stable or not.

A bound is Lagrange's. Take any multiple of each limit's count away from the aim, and add it back.
The first part is no less than the sum of the pairs' negative prices, and the second no less than
the limits allow. So any multipliers give a true bound, and the witness supplies good ones.
"""

from typing import Any, Literal, TypedDict

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Limits, Pairs, blocking_pairs
from matchproof.wording import count, listing
from matchproof_exact.conflict_limits import (
    Key,
    Limit,
    greatest_sum,
    hard_limits,
    look_up,
    rule_limits,
)


class Evidence(TypedDict):
    """One aim's value, which is to be least, and the multipliers of limits that bound it."""

    aim: str
    value: int
    denominator: int
    multipliers: list[tuple[list[str], int]]


class Witness(TypedDict):
    """The number of blocking pairs, and the evidence on each aim in order."""

    blocking_pairs: int
    aims: list[Evidence]


@attrs.frozen(eq=False)
class _Aim:
    """A total of `costs`, the `excess` of some limits, or the sum of their counts' `squares`."""

    name: str
    title: str
    form: Literal["costs", "excess", "squares"]
    costs: dict[int, int] = attrs.field(factory=dict)
    limits: Limits | None = None
    number: int = 0  # Of its rule, from 1.
    scale: int = 1  # What its value was multiplied by, to make it whole.

    def value(self, matched: Flags) -> int:
        if self.limits is None:
            return sum(self.costs.get(pair, 0) for pair in np.flatnonzero(matched).tolist())
        counts = self.limits.counts(matched)
        if self.form == "excess":
            return sum(self.limits.excess(counts).tolist())
        return sum(each * each for each in counts.tolist())

    def rows(self) -> dict[Key, Limit]:
        return {} if self.limits is None else rule_limits(self.number, self.limits)


def check(market: mp.TwoSided, pairs: Pairs, witness: Witness) -> mp.Verdict:
    """Check the witness's values, and hold each against the bound that its multipliers give."""
    matched = market.matched(pairs.entries)
    aims = _aims(market)
    blocking = len(blocking_pairs(market, pairs))
    if witness["blocking_pairs"] != blocking:
        return mp.refuted(
            f"It has {count(blocking, 'blocking pair')}, not {witness['blocking_pairs']:,}."
        )
    if [each["aim"] for each in witness["aims"]] != [aim.name for aim in aims]:
        return mp.refuted(f"The aims here are {listing([aim.name for aim in aims])}, in order.")

    limits = hard_limits(market)
    short = []
    for aim, evidence in zip(aims, witness["aims"], strict=True):
        value = aim.value(matched)
        if evidence["value"] != value:
            return mp.refuted(f"For {aim.title} it has {value:,}, not {evidence['value']:,}.")
        bound = _bound(aim, evidence, limits)
        if bound < value:
            short.append((aim, value, bound))
        # A rival for the later aims is no worse on this one.
        if aim.form == "costs":
            limits["aim", aim.name] = Limit(member=None, label="", weights=aim.costs, most=value)
        elif aim.form == "excess" and value == 0:
            limits |= aim.rows()

    if not blocking and not short:
        later = ", or then does better on a later aim" if len(aims) > 1 else ""
        return mp.verified(
            f"Nothing blocks, and no matching that keeps the rules places more{later}."
        )
    return _what_is_proved(blocking, aims[0].value(matched), short)


def oracle(market: mp.TwoSided, matching: Any, witness: Any) -> bool:
    """Say whether exhaustive search finds no better matching."""
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == market.problem]
    aims = _aims(market)

    def score(rival: Any) -> list[int]:
        pairs = Pairs.of(market, rival)
        matched = market.matched(pairs.entries)
        return [len(blocking_pairs(market, pairs)), *(aim.value(matched) for aim in aims)]

    return score(matching) == min(map(score, problem.oracle.matchings(market)))


def _aims(market: mp.TwoSided) -> list[_Aim]:
    rules = market.rules
    left = market.left
    wanted = left.stated_rank < left.unlisted_rank
    wanted[np.flatnonzero(rules.fixed_by >= 0)] = True
    placed = dict.fromkeys(np.flatnonzero(wanted).tolist(), -1)
    aims = [_Aim("placed", "the number placed", "costs", placed)]
    soft = [each for each in rules.applied if each.stated.soft and each.limits is not None]
    for applied in [*soft, *rules.aims(after_choices=False), *rules.aims(after_choices=True)]:
        number = rules.applied.index(applied) + 1
        aim = _Aim(f"rule {number}", applied.stated.title, "costs", number=number)
        if applied.limits is not None and applied.stated.soft:
            scale = applied.limits.scale
            aims.append(attrs.evolve(aim, form="excess", limits=applied.limits, scale=scale))
        elif applied.evens is not None:
            scale = applied.evens.scale**2
            aims.append(attrs.evolve(aim, form="squares", limits=applied.evens, scale=scale))
        elif applied.costs is not None:
            costs = dict(enumerate(applied.costs.tolist()))
            aims.append(attrs.evolve(aim, costs=costs, scale=applied.cost_scale))
    if not wanted.all():
        forms = [*(aim.form for aim in aims), "squares"]
        every = dict.fromkeys(range(len(wanted)), -1)
        everyone = _Aim("placed in all", "the number placed in all", "costs", every)
        aims.insert(forms.index("squares"), everyone)
    return aims


def _bound(aim: _Aim, evidence: Evidence, limits: dict[Key, Limit]) -> int:
    """Return a number that the aim cannot go below in a matching that keeps some limits."""
    denominator = evidence["denominator"]
    if denominator < 1:
        raise mp.InputError("a denominator must be 1 or more.")
    own = aim.rows()
    known = limits | own
    total = 0
    multiplied = [(aim.costs, -denominator)]
    for key, multiplier in {tuple(key): each for key, each in evidence["multipliers"]}.items():
        limit = look_up(known, key, "limit")
        multiplied.append((limit.weights, multiplier))
        if key not in own:
            total += limit.times(multiplier)
        elif aim.form == "excess" and abs(multiplier) <= denominator:
            # A count that strays costs more in excess than it saves.
            total += limit.times(multiplier)
        elif aim.form == "squares" and limit.kinds is None:
            below = -multiplier // (2 * denominator)
            total += min(denominator * n * n + multiplier * n for n in (below, below + 1))
        else:
            raise mp.InputError(f"the multiplier of {limit.label} bounds nothing.")
    return -((greatest_sum(multiplied) - total) // denominator)


def _what_is_proved(blocking: int, size: int, short: list[tuple[_Aim, int, int]]) -> mp.Verdict:
    """Say how far the evidence goes. The bound is the one on the first aim that is in doubt."""
    sentences = ["Nothing blocks."]
    if blocking:
        pairs = count(blocking, "blocking pair")
        sentences = [f"It has {pairs}, and nothing checked shows that fewer is impossible."]
    if not short or short[0][0].name != "placed":
        sentences.append(f"No matching that keeps the rules places more than its {-size:,}.")
    if not short:
        return mp.unproven(" ".join(sentences), bound=0)

    aim, value, bound = short[0]
    if aim.number:
        sentences.append(
            f"On {aim.title}, no matching that is as good on the earlier aims, stable or not, "
            f"does better by more than {(value - bound) / aim.scale:,.10g}."
        )
    else:
        bound = -bound
        in_all = "" if aim.name == "placed" else " in all"
        sentences.append(
            f"It places {-value:,}{in_all}. No matching that keeps the rules, stable or not, "
            f"places more than {bound:,}."
        )
    return mp.unproven(" ".join(sentences), bound=0 if blocking else bound)


CLAIMS = [
    mp.Claim(
        name="best-under-rules",
        problem="two-sided",
        summary=(
            "Of the matchings that keep the rules, it has the fewest blocking pairs, then places "
            "the most, and then does best on each further aim."
        ),
        check=check,
        oracle=oracle,
        witness=Witness,
        rules=["pairs", "limits", "aims"],
    )
]
