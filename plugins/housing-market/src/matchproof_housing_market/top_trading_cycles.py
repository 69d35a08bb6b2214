"""Gale's top trading cycles, in O(m): an allocation in the core of any market.

Each house points, through one of its owners, to that owner's best house among those left. Follow
the pointers until they close a cycle, trade along it, and carry on from the rest of the path. No
entry is looked at again once its house has run out. Ties are broken first, and the owners of one
kind of house take turns.

With distinct houses, prices that fall from each cycle to the next make it an equilibrium.
"""

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Lists, Pairs, TieBreak, break_ties
from matchproof_housing_market.model import HousingMarket


@attrs.frozen
class Options:
    """How to settle what the lists leave open."""

    ties: TieBreak = mp.option(
        "single-lottery",
        "One draw of the houses for all ties, a fresh draw for each tie, tickets that anyone can "
        "work out, or as listed. Owners of the same house take turns likewise.",
    )


def solve(market: HousingMarket, options: Options, run: mp.Run) -> mp.Answer:
    """Break the ties, and trade."""
    return mp.Answer(trade(market, options.ties, run)[0], "core")


def trade(market: HousingMarket, ties: TieBreak, run: mp.Run) -> tuple[Pairs, Ints]:
    """Return the allocation, and for each agent how many cycles left before theirs."""
    left, right = market.one_sided.ends
    if "ties" in market.traits:
        unranked = attrs.evolve(right, lists=Lists.strict(right.lists.start, right.lists.choice))
        left, _ = break_ties(left, unranked, ties, run)
    agents = turns = np.arange(len(left), dtype=np.int32)
    if "duplicates" in market.traits and ties == "tickets":
        turns = run.by_ticket(market.agents)
    elif "duplicates" in market.traits and ties != "order":
        turns = market.agents.alphabetical[run.rng.permutation(len(left))]
    house, cycle = _trade(left.lists.start, left.lists.choice, market.owns, turns, len(right))
    return Pairs(market.one_sided, agents, house), cycle


@mp.kernel
def _trade(start: Ints, choice: Ints, owns: Ints, turns: Ints, houses: int) -> tuple[Ints, Ints]:
    seller, next_seller = np.full(houses, -1, np.int32), np.empty(len(owns), np.int32)
    for agent in turns[::-1]:
        next_seller[agent], seller[owns[agent]] = seller[owns[agent]], agent
    pointer, cycle, cycles = start[:-1].copy(), np.empty(len(owns), np.int32), 0
    path, on_path = np.empty(houses, np.int32), np.zeros(houses, np.bool_)
    for origin in range(houses):
        length = 0
        while seller[origin] >= 0:
            wanted = origin
            if length:
                agent = seller[path[length - 1]]
                while seller[choice[pointer[agent]]] < 0:
                    pointer[agent] += 1
                wanted = choice[pointer[agent]]
            if not on_path[wanted]:
                path[length], on_path[wanted] = wanted, True
                length += 1
                continue
            while on_path[wanted]:
                length -= 1
                house = path[length]
                cycle[seller[house]], on_path[house] = cycles, False
                seller[house] = next_seller[seller[house]]
            cycles += 1
    return choice[pointer], cycle
