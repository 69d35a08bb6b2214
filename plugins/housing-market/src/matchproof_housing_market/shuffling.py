"""A market with its rows in a drawn order, so that the order of its file decides nothing."""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof_housing_market.model import HousingMarket


def shuffled(market: HousingMarket, run: mp.Run) -> HousingMarket:
    """Return the same market with its agents, houses and ties in the order of their tickets."""
    agents, houses = (run.by_ticket(names, role) for role, names in market.roles.items())
    return renumbered(market, agents, houses)


def renumbered(market: HousingMarket, agents: Ints, houses: Ints) -> HousingMarket:
    """Return the same market with its agents, and its houses and ties, in the orders given."""
    lists, new_agent, new_house = market.lists, np.argsort(agents), np.argsort(houses)
    start, choice = np.append(0, np.cumsum(lists.length[agents])), new_house[lists.choice]
    tie = start[new_agent[lists.owner]] + lists.rank
    entries = np.argsort(tie * len(houses) + choice)
    rows = mp.Agents.from_rows(
        start, choice[entries], lists.rank[entries], names=market.agents.at(agents)
    )
    return HousingMarket.from_arrays(rows, new_house[market.owns[agents]], market.houses.at(houses))
