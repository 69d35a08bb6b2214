"""For the checkers: what an objective and the rules seek, in order, and how that is said."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Limits
from matchproof_profile.counts import Longs
from matchproof_profile.objectives import Objective

_MEANINGS = {
    "greedy": "Greedy: the most pairs, then the most first choices, then second, and so on.",
    "generous": "Generous: the most pairs, then the fewest last choices, and so on up.",
    "rank-maximal": "Rank-maximal: the most first choices, then second, and so on.",
    "min-cost": "Min-cost: the most pairs, then the least sum of ranks.",
}
_ON_CHOICES = {
    "greedy": "the most first choices, then second, and so on",
    "generous": "the fewest last choices, and so on up",
    "rank-maximal": "the most first choices, then second, and so on",
    "min-cost": "the least sum of ranks",
}


class Aim(NamedTuple):
    """What is sought: the least total of a cost on pairs, or of one on the counts of a role's sets.

    Attributes:
        words: What it is called.
        cost: `(entries)` to the costs of those pairs.
        role: The role whose counts have a cost, if any.
        penalty: `(counts)` to the cost of each set of that role. It is convex.
    """

    words: str
    cost: Callable[[Longs], Any] = lambda entries: 0
    role: str | None = None
    penalty: Callable[[Longs], Longs] = np.zeros_like


MOST_PAIRS = Aim("the most pairs", lambda entries: -1)


def aims_of(market: mp.OneSided, objective: Objective) -> list[Aim]:
    """List every aim, the most important first."""
    before, after = _around_choices(market, objective)
    return [*before, *_on_choices(market, objective), *after]


def meaning(market: mp.OneSided, objective: Objective) -> str:
    """Say what is optimal, and in which order."""
    if not market.rules:
        return _MEANINGS[objective]
    before, after = _around_choices(market, objective)
    parts = [*(aim.words for aim in before), _ON_CHOICES[objective], *(aim.words for aim in after)]
    kept = "hard rules" if any(rule.soft for rule in market.rules.stated) else "rules"
    return f"Of all matchings that keep the {kept}, it has in this order: {'; '.join(parts)}."


def _around_choices(market: mp.OneSided, objective: Objective) -> tuple[list[Aim], list[Aim]]:
    """Return the aims that come ahead of people's choices, and those that come after."""
    left, rules = market.left, market.rules
    before = [] if objective == "rank-maximal" else [MOST_PAIRS]
    after: list[Aim] = []
    if not rules:
        return before, after

    # Pairs that are neither listed nor fixed count towards the size only later.
    counted = (left.stated_rank < left.unlisted_rank) | (rules.fixed_by >= 0)
    size = [] if before and counted.all() else [MOST_PAIRS._replace(words="the most pairs in all")]
    if before and size:
        before = [_total("the most listed or fixed pairs", np.where(counted, -1, 0))]
    for applied in rules.applied:
        if applied.stated.soft and applied.limits is not None:
            before.append(_breach(applied.stated.number, applied.stated.title, applied.limits))

    # The size in all comes last, or else just before the first aim that evens counts.
    for aims, after_choices in ((before, False), (after, True)):
        for applied in rules.aims(after_choices=after_choices):
            rule = applied.stated
            if applied.evens is not None:
                aims += size
                size = []
            if applied.costs is not None:
                aims.append(_total(f"the best total for {rule.title}", applied.costs))
            if applied.evens is not None:
                words = f"the most even counts for {rule.title}"
                aims.append(Aim(words, role=f"rule {rule.number} evens", penalty=np.square))
    return before, after + size


def _on_choices(market: mp.OneSided, objective: Objective) -> Iterator[Aim]:
    """Yield an objective's aims. Once the size is fixed, all counts but one settle that one."""
    rank = market.left.stated_rank
    choice = np.where(rank < market.left.unlisted_rank, rank + 1, 0)
    last = int(choice.max(initial=1))

    def counting(at: int, extreme: str, each: int) -> Aim:
        return Aim(f"the {extreme} at choice {at}", lambda entries: each * (choice[entries] == at))

    if objective == "min-cost":
        yield _total("the least sum of ranks", choice)
    elif objective == "generous":
        yield from (counting(at, "fewest", 1) for at in range(last, 1, -1))
    else:
        end = last + 1 if objective == "rank-maximal" else last
        yield from (counting(at, "most", -1) for at in range(1, end))


def _total(words: str, costs: Longs) -> Aim:
    return Aim(words, lambda entries: costs[entries])


def _breach(number: int, title: str, limits: Limits) -> Aim:
    return Aim(
        f"the least breach of {title}",
        role=f"rule {number}",
        penalty=lambda counts: limits.excess(counts * limits.scale),
    )
