"""Equilibria, and the nearest thing to one: Sections 4 to 6 of Cechlarova and Fleiner.

In an *equilibrium* each agent receives a best house among those that cost no more than their own.
With distinct houses, top trading cycles gives one. An allocation in the strong core is one, at
prices that fall from each sink component to the next (Theorem 3), and with strict lists there is no
other (Corollary 1). Both take O(m), where the paper has O(n) for each house. What remains is
NP-complete, and goes to CP-SAT.

The *deficiency* is the fewest agents who can be left able to afford better than they receive. The
search for it starts from the prices of the sink components, with as many favourites as they allow.

Where there may be several answers, the seed chooses. With distinct houses it breaks the ties, and
otherwise it draws the order of the whole market.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_graphs import min_cost_flow
from matchproof_housing_market.model import HousingMarket
from matchproof_housing_market.priced_model import Outcome, check_size, search_for
from matchproof_housing_market.shuffling import shuffled
from matchproof_housing_market.sink_components import Decomposition, decompose
from matchproof_housing_market.top_trading_cycles import trade


def solve(market: HousingMarket, options: None, run: mp.Run) -> mp.Answer:
    """Find an equilibrium, or show that there is none."""
    if market.traits == {"ties", "duplicates"}:
        market = shuffled(market, run)
    found = _without_search(market, run)
    if isinstance(found, Decomposition):
        if found.is_strict:
            return mp.Answer(None, {"no-equilibrium": found.obstruction}, unique=True)
        outcome, _, cut_short = search_for(market, "equilibrium", run, range(1))
        if cut_short and outcome is None:
            return mp.Answer(None, cut_short=True)
        if outcome is None:
            return mp.Answer(None, "no-equilibrium", unique=True)
        found = outcome
    prices = _in_names(market, found.price)
    groups = market.giving(found.entries).groups()
    return mp.Answer(groups, {"equilibrium": prices}, details={"prices": prices})


def min_deficiency(market: HousingMarket, options: None, run: mp.Run) -> mp.Answer:
    """Find the allocation and prices that leave fewest agents unsatisfied."""
    best = None if market.traits == {"ties", "duplicates"} else _without_search(market, run)
    if not isinstance(best, Outcome):
        market = shuffled(market, run)
        best = _without_search(market, run)
    obstruction = None
    if isinstance(best, Decomposition):
        obstruction = best.obstruction if best.is_strict else None
        check_size(market)
        best = _within_components(market, best)
    bound, cut_short = int(obstruction is not None), False
    if best.value > bound:
        better, proved, cut_short = search_for(market, "deficiency", run, range(bound, best.value))
        best, bound = better or best, max(bound, proved or 0)
    allocation, prices = market.giving(best.entries), _in_names(market, best.price)
    groups, unsatisfied = allocation.groups(), _unsatisfied(market, allocation, best.price)
    claims: dict[str, object] = {"affordable" if unsatisfied else "equilibrium": prices}
    details = {"prices": prices, "deficiency": len(unsatisfied), "unsatisfied": unsatisfied}
    if cut_short:
        return mp.Answer(groups, claims, details={**details, "search_bound": bound}, cut_short=True)
    claims["min-deficiency"] = {"prices": prices, "obstruction": obstruction}
    return mp.Answer(groups, claims, details=details)


def _without_search(market: HousingMarket, run: mp.Run) -> Outcome | Decomposition:
    """Return an equilibrium that the theory gives, or else why the strong core is empty."""
    if "duplicates" not in market.traits:
        allocation, cycle = trade(market, "tickets", run)
        return Outcome(allocation.entries, -cycle[np.argsort(market.owns)], 0)
    found = decompose(market)
    return found if found.cover is None else Outcome(found.cover, -found.turn, 0)


def _within_components(market: HousingMarket, found: Decomposition) -> Outcome:
    lists, turn, agents = market.lists, found.turn, len(market.agents)
    inside = np.flatnonzero(turn[lists.choice] == turn[market.owns][lists.owner]).astype(np.int32)
    ends = lists.owner[inside], agents + lists.choice[inside]
    supply = np.append(np.ones(agents, np.int32), -market.copies)
    cheapest = min_cost_flow(*ends, np.ones(len(inside)), ~found.is_favourite[inside], supply)
    assert cheapest is not None  # Everyone can stay put.
    entries = inside[cheapest.flow > 0]
    return Outcome(entries, -turn, int((~found.is_favourite[entries]).sum()))


def _unsatisfied(market: HousingMarket, allocation: Pairs, price: Ints) -> list[str]:
    lists = market.lists
    is_better = lists.rank < lists.rank[allocation.entries][lists.owner]
    in_reach = price[lists.choice] <= price[market.owns][lists.owner]
    return sorted(market.agents.at(np.unique(lists.owner[is_better & in_reach])))


def _in_names(market: HousingMarket, price: Ints) -> dict[str, int]:
    """Only the order of prices matters, so number them from 1."""
    steps = np.unique(price, return_inverse=True)[1] + 1
    return dict(zip(market.houses, steps.tolist(), strict=True))
