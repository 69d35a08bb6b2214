"""Algorithm Greedy-POM: each unmatched agent in turn takes the best one who is still free.

The first agent to gain from any other matching would take its partner from an earlier one, who
would lose, so the result is Pareto optimal. Time O(m).

The paper leaves the order open. By default, two who are each other's first choice go first, since
parting them gains neither anything, and the rest follow in an order drawn from the seed.
"""

from collections import Counter
from typing import Any, Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof.wording import quote
from matchproof_pareto_roommates import graph


@attrs.frozen
class Options:
    """The order in which agents choose."""

    order: list[str] | None = mp.option(
        None,
        "Who chooses first. The rest follow in the input's order, unless random is true.",
        examples=[["p4", "p2", "p5", "p1", "p3"]],
    )
    random: bool = mp.option(
        False, "Draw the whole order of the rest. Otherwise mutual first choices are paired first."
    )


def solve(market: mp.Roommates, options: Options, run: mp.Run) -> mp.Answer:
    """Let the agents choose in the order that the options give."""
    names, lists = market.agents.names, graph.allowed_lists(market)
    by_input = options.order is not None and not options.random
    by_default = options.order is None and not options.random
    first = graph.mutual_firsts(lists) if by_default else _given_order(market, options.order or [])
    begun, rest = greedy(market, first), np.arange(len(names), dtype=np.int32)
    if not by_input and _has_a_choice(lists.start, lists.choice, begun.mates() < 0):
        rest = names.alphabetical[run.rng.permutation(rest)]
    claims: dict[str, Any] = {"pareto-optimal": None}
    if options.order:
        claims["chosen-in-turn"] = {"order": options.order}
    return mp.Answer(greedy(market, rest, begun), claims)


def claims_made(market: mp.Roommates, options: Options) -> list[str]:
    """Name the claims of every answer."""
    return ["pareto-optimal", "chosen-in-turn"] if options.order else ["pareto-optimal"]


def rerun(market: mp.Roommates, options: Options) -> Literal["never", "same-software"]:
    """Solve again only for the default order. The others have checkers."""
    return "never" if options.random or options.order is not None else "same-software"


def _given_order(market: mp.Roommates, named: list[str]) -> Ints:
    try:
        if repeated := [name for name, times in Counter(named).items() if times > 1]:
            raise mp.InputError(f"{quote(repeated[0])} is there twice. Remove one.")
        return market.agents.names.numbers(named)
    except mp.InputError as error:
        raise error.at("greedy-pareto: option order") from None


def greedy(market: mp.Roommates, order: Ints, begun: Pairs | None = None) -> Pairs:
    """Return the matching that an order of choosing gives, after any pairs that are made."""
    lists = graph.allowed_lists(market)
    mate = (Pairs(market, [], []) if begun is None else begun).mates()
    _choose_in_turn(lists.start, lists.choice, order, mate)
    return Pairs.of_mates(market, mate)


@mp.kernel
def _choose_in_turn(start: Ints, choice: Ints, order: Ints, mate: Ints) -> None:
    for agent in order:
        entry = start[agent]
        while mate[agent] < 0 and entry < start[agent + 1]:
            if mate[choice[entry]] < 0:
                mate[agent], mate[choice[entry]] = choice[entry], agent
            entry += 1


@mp.kernel
def _has_a_choice(start: Ints, choice: Ints, free: Flags) -> bool:
    """Say whether some free agent lists two others who are free."""
    for agent in np.flatnonzero(free):
        if np.count_nonzero(free[choice[start[agent] : start[agent + 1]]]) > 1:
            return True
    return False
