"""An allocation in figures and in words."""

from collections import defaultdict
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, tie_story
from matchproof.wording import count, listing
from matchproof_housing_market.model import HousingMarket, received_ranks

_MOST_REASONS = 10


def trading(market: HousingMarket, pairs: Pairs) -> int:
    """Count the agents who end with another house."""
    return int((pairs.second != market.owns).sum())


def profile(market: HousingMarket, pairs: Pairs) -> list[int]:
    """Count the agents at each rank, up to the longest list."""
    longest = int(market.lists.rank.max(initial=-1)) + 1
    counts: list[int] = np.bincount(received_ranks(market, pairs), minlength=longest).tolist()
    return counts


def first_choices(market: HousingMarket, pairs: Pairs) -> int:
    """Count the agents who have a first choice."""
    return int((received_ranks(market, pairs) == 0).sum())


def ranks(market: HousingMarket, pairs: Pairs) -> dict[str, dict[str, list[int]]]:
    """Return the rank that each agent received."""
    received = received_ranks(market, pairs)[:, None].tolist()
    return {"agents": dict(zip(market.agents, received, strict=True))}


def overview(result: mp.Result) -> list[str]:
    """Say how many move, how well they do, and who stays."""
    market, pairs = _opened(result)
    lines = [
        f"{trading(market, pairs):,} of {count(len(market.agents), 'agent')} change house, and "
        f"{first_choices(market, pairs):,} have a first choice."
    ]
    if staying := market.agents.at(np.flatnonzero(pairs.second == market.owns)):
        lines.append(f"Staying put: {listing(staying, most=6)}.")
    if prices := _checked_prices(result):
        dearest = sorted(prices, key=lambda house: (-prices[house], house))
        lines.append(f"Prices: {listing([f'{house} {prices[house]:,}' for house in dearest])}.")
    return lines


class Explainer:
    """Tells an agent where each better house went, and says of a house who had it and has it."""

    def __init__(self, result: mp.Result) -> None:
        self._market, self._pairs = market, pairs = _opened(result)
        self._in_core = result.verdicts.get("core") == "verified"
        self._prices = _checked_prices(result)
        self._result, self._by_turns = result, _went_by_drawn_turns(result)
        self._owners: dict[int, list[str]] = defaultdict(list)
        self._holders: dict[int, list[str]] = defaultdict(list)
        for name, own, new in zip(market.agents, market.owns, pairs.second, strict=True):
            self._owners[own].append(name)
            self._holders[new].append(name)

    def __call__(self, role: str, name: str) -> list[str]:
        """Give the outcome, and then each reason."""
        if role == "agents":
            return self._of_agent(self._market.agents.number(name))
        house = self._market.houses.number(name)
        owners, holders = listing(self._owners[house]), listing(self._holders[house])
        went = f"stays with {owners}" if owners == holders else f"goes from {owners} to {holders}"
        return [f"{self._house(house)} {went}."]

    def _of_agent(self, agent: int) -> list[str]:
        market, lists = self._market, self._market.lists
        name, own, new = market.agents[agent], market.owns[agent], self._pairs.second[agent]
        rank = lists.rank[self._pairs.entries[agent]]
        deal = f"trades {self._house(own)} for" if new != own else "keeps"
        lines = [f"{name} {deal} {self._house(new)}, their choice {rank + 1}."]
        better = [entry for entry in lists.entries(agent) if lists.rank[entry] < rank]
        lines += [self._why_not(agent, entry) for entry in better[:_MOST_REASONS]]
        if len(better) > _MOST_REASONS:
            lines.append(f"Others also have {count(len(better) - _MOST_REASONS, 'later choice')}.")
        if better and self._in_core:
            lines.append(f"No group with {name} in it could all do better with their own houses.")
        return lines

    def _why_not(self, agent: int, entry: int) -> str:
        market, house = self._market, self._market.lists.choice[entry]
        went = (
            f"Choice {market.lists.rank[entry] + 1}, {self._house(house)}, goes to "
            f"{listing(self._holders[house], most=4)}"
        )
        if not self._prices:
            return " ".join([f"{went}.", *self._lost_turn(agent, house)])
        if self._prices[market.houses[house]] > self._prices[market.houses[market.owns[agent]]]:
            return f"{went}, and costs more than {market.agents[agent]} can pay."
        return f"{went}. {market.agents[agent]} could pay for it, but there are too few."

    def _lost_turn(self, agent: int, house: Any) -> list[str]:
        """Name an owner of the same house who got a better one: in their turn, so would this."""
        market, tickets = self._market, self._result.tickets
        own = market.owns[agent]
        holders = self._holders[house] if self._by_turns else []
        winners = [name for name in holders if market.owns[market.agents.number(name)] == own]
        if not winners:
            return []
        last = max(winners, key=lambda name: tickets.get(name, name))
        return [
            f"{last} also owns {market.houses[own]}, and had an earlier turn.",
            tie_story(self._result, market.agents[agent], last),
        ]

    def _house(self, house: Any) -> str:
        name = self._market.houses[house]
        return f"{name} (price {self._prices[name]:,})" if self._prices else name


def _opened(result: mp.Result) -> tuple[HousingMarket, Pairs]:
    assert isinstance(result.instance, HousingMarket)
    return result.instance, result.instance.allocation(result.matching)


def _went_by_drawn_turns(result: mp.Result) -> bool:
    """Say whether the allocation is shown to be top trading cycles, in turns drawn by lot."""
    if result.solver is None or result.refuted or result.verdicts.get("lottery") != "verified":
        return False
    if result.solver["name"] == "strong-pareto":
        return "ties" not in result.instance.traits
    return result.solver["name"] == "top-trading-cycles"


def _checked_prices(result: mp.Result) -> dict[str, int]:
    for finding in result.certificate:
        if finding.claim in ("equilibrium", "affordable") and finding.verdict == "verified":
            return dict(finding.witness or {})
    return {}
