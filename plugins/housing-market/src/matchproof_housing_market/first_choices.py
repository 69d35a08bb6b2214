"""The core allocation with most first choices: Problem 2 of Cechlarova and Fleiner, by CP-SAT.

A strongly Pareto optimal core allocation gives a start. A minimum-cost flow gives the most first
choices in any allocation, in the core or not, and its dual is the witness. The search runs between
the two, and only if they differ.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_graphs import min_cost_flow
from matchproof_housing_market.hitting_covers import improve
from matchproof_housing_market.model import HousingMarket
from matchproof_housing_market.priced_model import check_size, search_for
from matchproof_housing_market.sink_components import trading_components
from matchproof_housing_market.top_trading_cycles import trade


def solve(market: HousingMarket, options: None, run: mp.Run) -> mp.Answer:
    """Find the allocation, or the best so far and a bound."""
    check_size(market)
    best = improve(market, trade(market, "order", run)[0])
    most = _firsts(market, best)
    (bound, values), cut_short = _ignoring_the_core(market), False
    if most < bound:
        limit = range(most + 1, bound + 1)
        better, proved, cut_short = search_for(market, "first choices", run, limit)
        if better is not None:
            best = improve(market, market.giving(better.entries))
            bound = min(bound, proved or bound)
    details = {"first_choices": _firsts(market, best)}
    claims: dict[str, object] = {"core": None, "pareto-optimal": None}
    if cut_short:
        return mp.Answer(best, claims, details={**details, "search_bound": bound}, cut_short=True)
    # With strict lists and distinct houses, the start is the same in any order.
    is_the_start = not market.traits and details["first_choices"] == most
    pleases_all = "ties" not in market.traits and details["first_choices"] == len(market.agents)
    claims["most-first-choices"] = values
    return mp.Answer(best, claims, details=details, unique=is_the_start or pleases_all)


def _firsts(market: HousingMarket, allocation: Pairs) -> int:
    return int(np.count_nonzero(market.lists.rank[allocation.entries] == 0))


def _ignoring_the_core(market: HousingMarket) -> tuple[int, dict[str, int]]:
    """Return the most first choices in any allocation, and the values of houses that show it."""
    lists, agents, turn = market.lists, len(market.agents), trading_components(market)
    # The flow would be slow to find out that a long chain of entries is of no use.
    usable = turn[lists.choice] == turn[market.owns][lists.owner]
    ends = lists.owner[usable], agents + lists.choice[usable]
    is_first = (lists.rank[usable] == 0).astype(np.int64)
    supply = np.append(np.ones(agents, np.int32), -market.copies)
    # With room for 2, no arc is ever full, so the potentials alone are the dual.
    cheapest = min_cost_flow(*ends, np.full(len(is_first), 2), -is_first, supply)
    assert cheapest is not None  # Everyone can stay put.
    value = -cheapest.potential[agents:]
    value -= turn * (np.abs(value).max(initial=0) + 1)  # No other component's house is worth it.
    return int(cheapest.flow @ is_first), dict(zip(market.houses, value.tolist(), strict=True))
