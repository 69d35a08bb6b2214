"""Both mechanisms step by step, in plain names, and Pareto optimality by trying every matching.

Only the lottery, which is a parameter of the claims, is shared with the solvers and checkers.
"""

import functools
import itertools
import math
from collections.abc import Sequence

import matchproof as mp
from matchproof.problems import Lists, break_ties
from matchproof_school_choice import draws, model

_Named = dict[str, list[str]]


def is_immediate_acceptance(
    market: mp.TwoSided, matching: mp.Matching, witness: model.Drawn | None
) -> bool:
    """Play the rounds, and say whether they end in this matching."""
    left, right = break_ties(market.left, market.right, *draws.replayed(witness))
    drawn, priorities, room = left.preferences(), right.preferences(), right.capacities()
    choices: _Named = {}
    for student, name in enumerate(left.names):
        stated = left.stated
        tier = {right.names[stated.choice[at]]: stated.rank[at] for at in stated.entries(student)}
        unlisted = [school for school in tier if school not in drawn[name]]
        choices[name] = sorted(drawn[name] + unlisted, key=tier.__getitem__)
    placed: dict[str, str] = {}
    for choice in range(len(room)):
        applying = {
            name: listed[choice]
            for name, listed in choices.items()
            if name not in placed and choice < len(listed)
        }
        for school, queue in priorities.items():
            admitted = [name for name in queue if applying.get(name) == school][: room[school]]
            placed |= dict.fromkeys(admitted, school)
            room[school] -= len(admitted)
    return set(placed.items()) == set(matching.groups())


def is_top_trading_cycles(market: mp.TwoSided, matching: mp.Matching, witness: model.Drawn) -> bool:
    """Clear every cycle at each step, and say whether that ends in this matching."""
    students, schools = draws.trading_lists(market, witness)
    waiting = _named(students, market.left.names, market.right.names)
    priorities = _named(schools, market.right.names, market.left.names)
    room = market.right.capacities()
    placed: dict[str, str] = {}
    while True:
        open_to = {name: [each for each in waiting[name] if room[each]] for name in waiting}
        waiting = {name: listed for name, listed in open_to.items() if listed}
        if not waiting:
            return set(placed.items()) == set(matching.groups())
        after = {
            name: next(first for first in priorities[listed[0]] if first in waiting)
            for name, listed in waiting.items()
        }
        in_cycles = set(waiting)
        for _ in after:
            in_cycles = {after[name] for name in in_cycles}
        for name in in_cycles:
            placed[name] = waiting.pop(name)[0]
            room[placed[name]] -= 1


def is_left_pareto_optimal(market: mp.TwoSided, matching: mp.Matching, witness: None) -> bool:
    """Say whether no matching is better for someone on the left and worse for none."""
    mine = _outcome(market.left.ranks(), matching)
    return not any(
        rival != mine and all(new <= old for new, old in zip(rival, mine, strict=True))
        for rival in _outcomes(market)
    )


@functools.lru_cache(maxsize=8)
def _outcomes(market: mp.TwoSided) -> set[tuple[float, ...]]:
    problem = next(each for each in mp.installed(mp.Problem) if each.name == market.problem)
    ranks = market.left.ranks()
    return {_outcome(ranks, matching) for matching in problem.oracle.matchings(market)}


def _outcome(ranks: dict[str, dict[str, int]], matching: mp.Matching) -> tuple[float, ...]:
    """List the ranks that each student received, best first, and a vacancy for each other entry."""
    held = set(matching.groups())
    received = (
        sorted(rank if (name, school) in held else math.inf for school, rank in listed.items())
        for name, listed in sorted(ranks.items())
    )
    return tuple(itertools.chain.from_iterable(received))


def _named(lists: Lists, names: Sequence[str], others: Sequence[str]) -> _Named:
    return {
        name: [others[lists.choice[entry]] for entry in lists.entries(agent)]
        for agent, name in enumerate(names)
    }
