"""The checkers of claims about an allocation.

Whatever a coalition can do is made of trading cycles, and one of them does it alone. A cycle that
passed one kind of house twice would split in two, so each check looks for a cycle of houses, in
O(m). The agents on it are then distinct.
"""

from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof.wording import count, listing, quote
from matchproof_digraphs import cycle_through
from matchproof_housing_market.model import HousingMarket, received_ranks
from matchproof_housing_market.obstructions import Obstruction, check_no_equilibrium

ByHouse = dict[str, int]
_BY_SEARCH = "That rests on exhaustive search, which leaves no witness."


class LeastDeficient(TypedDict):
    """The prices, and if possible the proof that there is no equilibrium."""

    prices: ByHouse
    obstruction: Obstruction | None


def check_core(market: HousingMarket, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that no ring of owners all prefer the next one's house to what they receive."""
    gain = _gains(market, pairs)
    how = "These would all do better by trading their own houses"
    return _no_ring(market, market.owns, gain > 0, gain, how)


def check_strong_core(market: HousingMarket, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that no ring of owners can help one of them and hurt none."""
    gain = _gains(market, pairs)
    how = "By trading their own houses, the first of these would gain and none lose"
    return _no_ring(market, market.owns, gain >= 0, gain, how)


def check_pareto_optimal(market: HousingMarket, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that no ring of trades in the houses received can help one and hurt none."""
    gain = _gains(market, pairs)
    how = "By trading the houses that they receive, the first of these would gain and none lose"
    return _no_ring(market, pairs.second, gain >= 0, gain, how)


def check_affordable(market: HousingMarket, pairs: Pairs, prices: ByHouse) -> mp.Verdict:
    """Check that nobody's new house costs more than their own."""
    price = _price_order(market, prices)
    for agent in np.flatnonzero(price[pairs.second] > price[market.owns])[:1]:
        name, house = market.agents[agent], market.houses[pairs.second[agent]]
        return mp.refuted(f"{name} cannot afford {house}.", [[name, house]])
    return mp.verified()


def check_equilibrium(market: HousingMarket, pairs: Pairs, prices: ByHouse | None) -> mp.Verdict:
    """Check the prices or, if there are none, that some exist."""
    if prices is None:
        return _check_prices_exist(market, pairs)
    if (affordable := check_affordable(market, pairs, prices)).verdict != "verified":
        return affordable
    for name, house in _in_names(market, _within_reach(market, pairs, prices)[:1]):
        return mp.refuted(f"{name} can afford {house}, and prefers it.", [[name, house]])
    return mp.verified()


def check_min_deficiency(
    market: HousingMarket, pairs: Pairs, witness: LeastDeficient
) -> mp.Verdict:
    """Check what can be: that nobody is unsatisfied, or just one and there is no equilibrium."""
    prices, obstruction = witness["prices"], witness["obstruction"]
    if (affordable := check_affordable(market, pairs, prices)).verdict != "verified":
        return affordable
    if (proof := check_no_equilibrium(market, None, obstruction)).verdict == "refuted":
        return proof
    least, deficiency = int(obstruction is not None), len(_unsatisfied(market, pairs, prices))
    if deficiency == least:
        return mp.verified(proof.reason if least else "")
    return mp.unproven(f"No prices are said to leave fewer unsatisfied. {_BY_SEARCH}", least)


def check_most_first_choices(market: HousingMarket, pairs: Pairs, values: ByHouse) -> mp.Verdict:
    """Check the core, and a bound on the first choices in any allocation, in the core or not.

    Whatever value each house is given, first choices number at most the value of all houses, plus
    each agent's best surplus: 1 for a first choice or else 0, less that house's value.
    """
    if (core := check_core(market, pairs, None)).verdict != "verified":
        return core
    lists, value = market.lists, np.array(_by_house(market, values), object)
    surplus = (lists.rank == 0).astype(object) - value[lists.choice]
    bound = int(np.maximum.reduceat(surplus, lists.start[:-1]).sum() + value[market.owns].sum())
    if bound == (received_ranks(market, pairs) == 0).sum():
        return mp.verified("Nor does any outside the core.")
    return mp.unproven(f"No core allocation is said to give more. {_BY_SEARCH}", bound)


def price_details(market: HousingMarket, pairs: Pairs, prices: ByHouse | None) -> dict[str, Any]:
    """Return the prices, and who is unsatisfied at them."""
    if prices is None:
        return {}
    unsatisfied = sorted(market.agents.at(_unsatisfied(market, pairs, prices)))
    return {"prices": prices, "deficiency": len(unsatisfied), "unsatisfied": unsatisfied}


def price_parameters(market: HousingMarket, pairs: Pairs, prices: ByHouse | None) -> dict[str, Any]:
    """Return the prices, if the claim names any. All the claims of a result must share them."""
    return {} if prices is None else {"prices": prices}


def _gains(market: HousingMarket, pairs: Pairs) -> Ints:
    """For each entry, how many ranks better it is than what its agent receives."""
    return np.repeat(received_ranks(market, pairs), market.lists.length) - market.lists.rank


def _no_ring(market: HousingMarket, offers: Ints, takes: Flags, gain: Ints, how: str) -> mp.Verdict:
    lists, entries = market.lists, np.flatnonzero(takes)
    arcs = offers[lists.owner[entries]], lists.choice[entries]
    if not (cycle := cycle_through(len(market.houses), *arcs, gain[entries] > 0)):
        return mp.verified()
    ring = _in_names(market, entries[cycle])
    return mp.refuted(f"{how}: {listing([f'{name} takes {to}' for name, to in ring])}.", ring)


def _check_prices_exist(market: HousingMarket, pairs: Pairs) -> mp.Verdict:
    """A house received costs the same as one's own (Lemma 1), and a better one costs more."""
    lists, gain = market.lists, _gains(market, pairs)
    entries = np.concatenate([np.flatnonzero(gain > 0), pairs.entries])
    arcs = market.owns[lists.owner[entries]], lists.choice[entries]
    if not (cycle := cycle_through(len(market.houses), *arcs, gain[entries] > 0)):
        return mp.verified()
    ring = _in_names(market, entries[cycle])
    return mp.refuted(
        f"No prices support it. {ring[0][0]} prefers {ring[0][1]}, so it must cost more than their "
        f"own house; but round a ring of {count(len(ring), 'owner')}, each of whom receives or "
        "prefers the next one's house, prices never fall.",
        ring,
    )


def _within_reach(market: HousingMarket, pairs: Pairs, prices: ByHouse) -> Any:
    """Return the entries that an agent can afford, and prefers to what they receive."""
    lists, price = market.lists, _price_order(market, prices)
    affordable = price[lists.choice] <= price[market.owns][lists.owner]
    return np.flatnonzero(affordable & (_gains(market, pairs) > 0))


def _unsatisfied(market: HousingMarket, pairs: Pairs, prices: ByHouse) -> Ints:
    return np.unique(market.lists.owner[_within_reach(market, pairs, prices)])


def _price_order(market: HousingMarket, prices: ByHouse) -> Ints:
    """Only the order of prices matters, and it fits in 32 bits however large they are."""
    given = _by_house(market, prices)
    place = {price: at for at, price in enumerate(sorted(set(given)))}
    return np.array([place[price] for price in given], np.int32)


def _by_house(market: HousingMarket, numbers: Mapping[str, int]) -> list[int]:
    market.houses.numbers(numbers)
    for house in market.houses:
        if house not in numbers:
            raise mp.InputError(f"it has no number for {quote(house)}.")
    return [numbers[house] for house in market.houses]


def _in_names(market: HousingMarket, entries: Any) -> list[tuple[str, str]]:
    agents, houses = market.lists.owner[entries], market.lists.choice[entries]
    return list(zip(market.agents.at(agents), market.houses.at(houses), strict=True))
