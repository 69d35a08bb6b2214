"""Whether an allocation is the one that the draw gives, decided with none of the solvers' code.

Once the draw has made every list strict and queued the owners of each house, top trading cycles
has one outcome, in whatever order its cycles are taken. The checker trades them itself, in O(m).
"""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Lists, Pairs, sides_as_drawn
from matchproof_housing_market.claims import check_pareto_optimal
from matchproof_housing_market.model import HousingMarket, received_ranks


def check_trades(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check that everyone has what top trading cycles gives them, with the ties as drawn."""
    market, pairs = _opened(result)
    if not market.traits or options.ties == "order":
        return None
    return _same(market, pairs, _drawn_trades(market, options.ties, run), run)


def check_improved(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check that the allocation is those trades or, if they can be improved, no worse for any."""
    market, pairs = _opened(result)
    if not market.traits or options.ties == "order":
        return None
    drawn = _drawn_trades(market, options.ties, run)
    if check_pareto_optimal(market, drawn, None).verdict == "verified":
        return _same(market, pairs, drawn, run)
    losers = np.flatnonzero(received_ranks(market, pairs) > received_ranks(market, drawn))
    if len(losers):
        return _differs(market, pairs, drawn, losers[0], run)
    reason = (
        f"Nobody does worse than in the trades that the draw with seed {run.seed} gives. This does "
        "not show who should gain from the improvements after them."
    )
    if options.ties != "tickets":
        reason += " Those take turns by name; with ties=tickets, the turns are drawn."
    return mp.verified(reason)


def _opened(result: mp.Result) -> tuple[HousingMarket, Pairs]:
    assert isinstance(result.instance, HousingMarket)
    assert isinstance(result.matching, Pairs)
    return result.instance, result.matching


def _same(market: HousingMarket, pairs: Pairs, drawn: Pairs, run: mp.Run) -> mp.Verdict:
    if len(others := np.flatnonzero(pairs.second != drawn.second)):
        return _differs(market, pairs, drawn, others[0], run)
    return mp.verified(f"Every tie and turn went as the draw with seed {run.seed} says.")


def _differs(
    market: HousingMarket, pairs: Pairs, drawn: Pairs, agent: int, run: mp.Run
) -> mp.Verdict:
    name = market.agents[agent]
    has, owed = (market.houses[each.second[agent]] for each in (pairs, drawn))
    reason = f"In the trades that the draw with seed {run.seed} gives, {name} gets {owed}"
    return mp.refuted(f"{reason}, not {has}.", [[name, owed]])


def _drawn_trades(market: HousingMarket, rule: Any, run: mp.Run) -> Pairs:
    """Draw the ties between houses, then the turns of their owners, and trade."""
    agents, houses = market.one_sided.ends
    # Houses rank nobody, so nothing is drawn for them.
    silent = attrs.evolve(houses, lists=Lists.strict(houses.lists.start, houses.lists.choice))
    lists = sides_as_drawn(agents, silent, rule, run)[0].lists
    everyone = turns = np.arange(len(agents), dtype=np.int32)
    if "duplicates" in market.traits and rule == "tickets":
        turns = run.by_ticket(market.agents)
    elif "duplicates" in market.traits:
        turns = market.agents.alphabetical[run.rng.permutation(len(agents))]
    queues = turns[np.argsort(market.owns[turns], kind="stable")]
    ends = np.cumsum(market.copies).astype(np.int32)
    gets = _cleared(lists.start, lists.choice, market.owns, queues, ends - market.copies, ends)
    return Pairs(market.one_sided, everyone, gets)


@mp.kernel
def _cleared(start: Ints, choice: Ints, owns: Ints, queues: Ints, front: Ints, end: Ints) -> Ints:
    """Return each agent's house. Those yet to sell house h are `queues[front[h]:end[h]]`.

    Each agent in a chain wants the house of the next. The last one calls the first in the queue of
    their best house left. If that seller is in the chain already, those from there on trade.
    """
    gets, looks_at = np.full(len(owns), -1, np.int32), start[:-1].copy()
    chain, link = np.empty(len(owns), np.int32), np.full(len(owns), -1, np.int32)
    for first in queues:
        if gets[first] >= 0:
            continue
        chain[0], link[first], length = first, 0, 1
        while length:
            last = chain[length - 1]
            house = choice[looks_at[last]]
            if front[house] == end[house]:
                looks_at[last] += 1
                continue
            seller = queues[front[house]]
            if link[seller] < 0:
                chain[length], link[seller] = seller, length
                length += 1
                continue
            for agent in chain[link[seller] : length]:
                gets[agent] = choice[looks_at[agent]]
                front[owns[agent]] += 1
            length = link[seller]
    return gets
