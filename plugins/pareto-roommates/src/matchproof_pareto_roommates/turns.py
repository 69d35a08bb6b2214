"""The checkers of choosing in turn: in the order that a user gave, and in a drawn one.

They build no matching. Each pair is dated by the first turn of either of its members. The matching
is the one that the turns give exactly when whoever is still free at its turn has the best of those
who are still free then. Time O(m).
"""

from typing import Any, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof.wording import count
from matchproof_pareto_roommates.offers import is_forbidden, rank_to_beat


class Turns(TypedDict):
    """The names of those who choose first, in order."""

    order: list[str]


def check_chosen_in_turn(market: mp.Roommates, pairs: Pairs, witness: Turns) -> mp.Verdict:
    """Check that each of those named took the best who was still free."""
    order = market.agents.names.numbers(witness["order"])
    if len(np.unique(order)) < len(order):
        raise mp.InputError("its order holds a name twice.")
    if passed_over := _passed_over(market, pairs, order):
        return mp.refuted(_in_words(passed_over), [passed_over])
    return mp.verified(f"The order names {count(len(order), 'agent')}.")


def check_lottery(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check every turn under `random=true`: those of the option `order`, then the drawn ones."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.Roommates)
    assert isinstance(pairs, Pairs)
    names = market.agents.names
    given = names.numbers(options.order or [])
    if not options.random or not _rest_compete(market, pairs, given):
        return None
    drawn = names.alphabetical[run.rng.permutation(len(names))]
    order = np.concatenate([given, drawn[~np.isin(drawn, given)]])
    if passed_over := _passed_over(market, pairs, order):
        reason = f"The draw with seed {run.seed} gives another matching. {_in_words(passed_over)}"
        return mp.refuted(reason, [passed_over])
    return mp.verified(f"Everyone chose in the order that seed {run.seed} draws.")


def _rest_compete(market: mp.Roommates, pairs: Pairs, given: Ints) -> bool:
    """Say whether the given turns leave some free agent with two free agents to choose from."""
    lists, free = market.agents.lists, np.ones(len(market.agents), np.bool_)
    partners = pairs.mates()[given]
    free[given] = free[partners[partners >= 0]] = False
    open_ = free[lists.owner] & free[lists.choice] & ~is_forbidden(market)
    return bool((np.bincount(lists.owner[open_]) > 1).any())


def _passed_over(market: mp.Roommates, pairs: Pairs, order: Ints) -> list[str]:
    """Name the first chooser who did not take its best free choice, and that choice."""
    lists, never = market.agents.lists, len(order)
    turn = np.full(len(market.agents), never, np.int32)
    turn[order] = np.arange(len(order))
    taken_at = np.full_like(turn, never)
    taken_at[pairs.first] = taken_at[pairs.second] = np.minimum(
        turn[pairs.first], turn[pairs.second]
    )
    chooses = (turn < never) & (taken_at >= turn)
    better = np.flatnonzero(lists.rank < rank_to_beat(market, pairs)).astype(np.int32)
    chooser, wanted = lists.owner[better], lists.choice[better]
    wrong = chooses[chooser] & (taken_at[wanted] >= turn[chooser]) & ~is_forbidden(market, better)
    if not wrong.any():
        return []
    first = better[wrong][turn[chooser[wrong]].argmin()]
    return market.agents.names.at(np.array([lists.owner[first], lists.choice[first]]))


def _in_words(passed_over: list[str]) -> str:
    chooser, wanted = passed_over
    return f"{wanted} is still free at the turn of {chooser}, who would rather have that roommate."
