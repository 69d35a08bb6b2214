"""The claim `best-under-rules`: no matching that keeps the rules is better, aim by aim.

A better matching would equal this one on some first aims, and beat it on the next. So each aim is
bounded only among the matchings that equal this one on the aims before it.
"""

import itertools
from fractions import Fraction
from typing import NamedTuple

import matchproof as mp
from matchproof.problems import Pairs
from matchproof.wording import listing
from matchproof_exact import one_sided_oracle
from matchproof_exact.checked_aims import Goal, goals
from matchproof_exact.checked_bounds import cases_rule_out, reduced_by
from matchproof_exact.checked_rows import Rows
from matchproof_exact.witnesses import Duals, Optimality, Stage

_NO_DUALS = Duals(rows=[], times=[], denominator=1)
_MEANINGS = {
    "greedy": "the most pairs, then the most first choices, then second, and so on",
    "generous": "the most pairs, then the fewest last choices, and so on up",
    "rank-maximal": "the most first choices, then second, and so on",
    "min-cost": "the most pairs, then the least sum of ranks",
}


class _Standing(NamedTuple):
    """What a matching has of one aim, and the best that is not ruled out."""

    words: str
    value: Fraction
    bound: Fraction


def check_best(market: mp.OneSided, pairs: Pairs, witness: Optimality) -> mp.Verdict:
    """Check a bound on each aim in turn, and see whether the matching meets them all."""
    rows = Rows(market)
    standings = []
    for goal in goals(market, rows, market.matched(pairs.entries), witness["objective"]):
        stage = witness["stages"].get(goal.name)
        least = _least(goal, stage, witness["rows"], rows)
        standing = _Standing(goal.words, goal.shown(goal.value), goal.shown(least))
        if stage is not None and goal.value - least > stage["gap"]:
            return mp.refuted(f"The witness does not prove {goal.words}. {_shortfall(standing)}")
        standings.append(standing)
    if all(each.value == each.bound for each in standings):
        rules = "keep the rules" if market.rules else "are feasible"
        aims = ", with the soft rules and aims in their places" if _has_aims(market) else ""
        meaning = _MEANINGS[witness["objective"]]
        return mp.verified(f"Of the matchings that {rules}, it has {meaning}{aims}.")
    return _partly_proved(standings)


def cost(market: mp.OneSided, pairs: Pairs, witness: Optimality) -> dict[str, int]:
    """Return the sum of the listed ranks, counting a first choice as 1."""
    ranks = market.left.stated_rank[pairs.entries]
    return {"cost": sum((ranks[ranks < market.left.unlisted_rank] + 1).tolist())}


def _least(goal: Goal, stage: Stage | None, names: list[str], rows: Rows) -> int:
    """Return the bound that a stage proves, and hold the later aims to this one's value."""
    reduced = reduced_by(
        _NO_DUALS if stage is None else stage["duals"], names, goal.costs, rows, {}
    )
    if not reduced.denominator:
        raise mp.InputError(f"the duals for {goal.words} have a denominator of 0.")
    least = -(-reduced.least // reduced.denominator)  # Rounded up, as the aim is whole.

    # The cases need only cover the matchings that would beat this one.
    if stage is not None and least < goal.value:
        better = goal.value - 1
        closer = reduced.narrowed(rows.bounds, better)
        if cases_rule_out(stage["cases"], names, goal.costs, rows, closer, better):
            least = goal.value

    rows.bounds |= reduced.narrowed(rows.bounds, goal.value)
    rows.add(f"aim {goal.name}", goal.costs, goal.value, goal.value)
    return least


def _partly_proved(standings: list[_Standing]) -> mp.Verdict:
    """Name the first aim in doubt, with the runs of proved aims before it and after it."""
    before = _proved_first(standings)
    doubted = standings[len(before)]
    after = _proved_first(standings[len(before) + 1 :])
    sentences = [f"Proved: {listing(before, most=len(before))}."] if before else []
    sentences.append(f"Not proved: {doubted.words}. {_shortfall(doubted)}")
    if after:
        sentences.append(
            f"Proved among those that equal it so far: {listing(after, most=len(after))}."
        )
    bound = doubted.bound
    return mp.unproven(" ".join(sentences), int(bound) if bound.denominator == 1 else bound)


def _proved_first(standings: list[_Standing]) -> list[str]:
    met = itertools.takewhile(lambda each: each.value == each.bound, standings)
    return [each.words for each in met]


def _shortfall(standing: _Standing) -> str:
    value, bound = (_written(number) for number in (standing.value, standing.bound))
    return f"This matching has {value}, and the checked bound is {bound}."


def _written(number: Fraction) -> str:
    return f"{int(number):,}" if number.denominator == 1 else f"{float(number):,}"


def _has_aims(market: mp.OneSided) -> bool:
    return any(rule.soft or rule.effect == "aims" for rule in market.rules.stated)


CLAIMS = [
    mp.Claim(
        name="best-under-rules",
        problem="one-sided",
        summary="No matching that keeps the rules is better, by each aim in turn.",
        check=check_best,
        oracle=one_sided_oracle.is_best,
        witness=Optimality,
        details=cost,
        rules=["pairs", "limits", "aims"],
        parameters=lambda market, pairs, witness: {"objective": witness["objective"]},
    )
]
