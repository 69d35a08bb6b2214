"""The aims of a one-sided market in their order, each as a cost for every column."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchproof_exact.options import Objective
from matchproof_exact.program import Amounts, Linear, Program

Floats = NDArray[np.float64]

_LEAD = 20.0  # How much more the first aim of a blend weighs than all the rest.
_STEEPEST = 8.0  # How much more each of the rest may weigh than the next.
_WIDEST = 1e5  # How much more the first of those may weigh than the last.
_UNIT = 100.0  # It keeps the lightest above the engine's tolerance.


class Aim(NamedTuple):
    """Something to make least.

    Attributes:
        name: What a witness calls it.
        words: What it counts, for the progress line.
        costs: `()` to a cost for each column. Long lists have many aims, so these are not kept.
    """

    name: str
    words: str
    costs: Callable[[], Amounts]


def aims_of(program: Program, objective: Objective) -> list[Aim]:
    """List the aims, the most important first. This adds the columns that they need."""
    rules = program.market.rules
    aims = []
    if objective != "rank-maximal":
        wanted = program.over_pairs(-1 * program.wanted())
        aims.append(_linear("size", "pairs", program, wanted))
    for rule, excess in program.breaches.items():
        aims.append(_linear(f"breach {rule}", rules.stated[rule].title, program, excess))

    every_pair = program.over_pairs(np.full(program.pairs, -1))
    placing = [_linear("all", "pairs in all", program, every_pair)]
    if objective != "rank-maximal" and program.wanted().all():
        placing = []  # It would repeat the first aim.
    for after_choices in (False, True):
        if after_choices:
            aims += _choices(program, objective)
        for applied in rules.aims(after_choices=after_choices):
            rule = rules.applied.index(applied)
            title = applied.stated.title
            if applied.costs is not None:
                total = program.over_pairs(applied.costs)
                aims.append(_linear(f"costs {rule}", title, program, total))
            if applied.evens is not None:
                # Groups are most even when empty, so the unlisted are placed first.
                aims += placing
                placing = []
                aims.append(_linear(f"evens {rule}", title, program, program.aim(rule)))
    return aims + placing


def blend(aims: list[Aim]) -> Floats:
    """Weigh some aims into one, led by the first. It guides a search, and proves nothing."""
    ratio = min(_STEEPEST, _WIDEST ** (1 / len(aims)))
    first = aims[0].costs()
    later = np.zeros(len(first))
    for aim in reversed(aims[1:]):
        costs = aim.costs()
        if costs.any():
            later = later / ratio + costs / np.abs(costs).max()
    blended: Floats = _LEAD * first / np.abs(first).max(initial=1)
    blended += later / np.abs(later).max(initial=1)
    return blended * _UNIT


def _choices(program: Program, objective: Objective) -> Iterator[Aim]:
    """Yield the objective's aims. Choices count from 1, and an unlisted pair has 0."""
    left = program.market.left
    choice = np.where(left.stated_rank < left.unlisted_rank, left.stated_rank + 1, 0)
    last = int(choice.max(initial=0))

    def counting(at: int, test: Any, each: int) -> Aim:
        name = f"choice {at}"
        return Aim(name, name, lambda: _padded(program, each * test(choice, at)))

    if objective == "min-cost":
        yield Aim("ranks", "the sum of ranks", functools.partial(_padded, program, choice))
    elif objective == "generous":
        yield from (counting(at, np.equal, 1) for at in range(last, 1, -1))
    elif objective == "rank-maximal":
        yield from (counting(at, np.equal, -1) for at in range(1, last + 1))
    else:
        # With the size fixed, the most at a choice is the fewest beyond it. Put that way, the aims
        # past the last choice in use need no search.
        yield from (counting(at, np.greater, 1) for at in range(1, last))


def _linear(name: str, words: str, program: Program, linear: Linear) -> Aim:
    def costs() -> Amounts:
        dense = np.zeros(len(program.upper), np.int64)
        dense[linear.column] = linear.coefficient
        return dense

    return Aim(name, words, costs)


def _padded(program: Program, of_pairs: Any) -> Amounts:
    dense = np.zeros(len(program.upper), np.int64)
    dense[: program.pairs] = of_pairs
    return dense
