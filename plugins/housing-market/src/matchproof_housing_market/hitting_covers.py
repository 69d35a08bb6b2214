"""A strongly Pareto optimal allocation, by Theorem 4 of Cechlarova and Fleiner, in O(nm).

Draw an arc from the house that each agent holds to each that they like at least as much. A cycle
cover *hits* if it has an arc that is a strict gain. Staying put is a loop, so a single cycle
through such an arc will do, and a path search finds it where the paper computes a perfect matching.
Each agent in turn gets the best improvement that any hitting cover gives, and can never improve
again. The start is top trading cycles, and nobody ever loses, so the result is in the core as well.

The search runs from both ends. If one end is exhausted, no later cycle can join the houses that it
reached to the others, so they are split off as a *district* that later searches do not cross.
"""

from typing import Literal

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof_housing_market.model import HousingMarket
from matchproof_housing_market.shuffling import renumbered
from matchproof_housing_market.top_trading_cycles import Options, trade

_ONWARD, _BACK = 0, 1
_Lists = tuple[Ints, Ints, Ints, Ints, Ints, Ints]


def solve(market: HousingMarket, options: Options, run: mp.Run) -> mp.Answer:
    """Trade, and then improve."""
    allocation, _ = trade(market, options.ties, run)
    if options.ties == "order":
        allocation = improve(market, allocation, market.agents.alphabetical)
    elif "ties" in market.traits:  # With strict lists, the trades cannot be improved.
        allocation = _improved_by_lot(market, allocation, options, run)
    return mp.Answer(allocation, ["core", "pareto-optimal"])


def rerun(market: HousingMarket, options: Options) -> Literal["never", "same-software", "always"]:
    """Say when to solve again, which alone shows that the seed led to these improvements."""
    if "ties" not in market.traits or options.ties == "order":
        return "never"
    return "always" if options.ties == "tickets" else "same-software"


def _improved_by_lot(
    market: HousingMarket, allocation: Pairs, options: Options, run: mp.Run
) -> Pairs:
    """Improve with the rows in order of ticket, which settles the choice among equal cycles."""
    agents, houses = run.by_ticket(market.agents), run.by_ticket(market.houses)
    drawn, everyone = renumbered(market, agents, houses), np.arange(len(agents))
    start = Pairs(drawn.one_sided, everyone, np.argsort(houses)[allocation.second[agents]])
    # Under the other lotteries the turns go by name, which published seeds depend on.
    turns = None if options.ties == "tickets" else drawn.agents.alphabetical
    gets = improve(drawn, start, turns).second
    return Pairs(market.one_sided, everyone, houses[gets[np.argsort(agents)]])


def improve(market: HousingMarket, allocation: Pairs, turns: Ints | None = None) -> Pairs:
    """Return a strongly Pareto optimal allocation that is worse for nobody.

    The agents improve in the order of `turns`, or else of their numbers.
    """
    if turns is None:
        turns = np.arange(len(market.agents), dtype=np.int32)
    lists, houses = market.lists, market.one_sided.right
    arrays = lists.start, lists.choice, lists.rank, lists.owner, houses.lists.start, houses.mirror
    first_copy = np.append(0, np.cumsum(market.copies)).astype(np.int32)
    holder = np.argsort(allocation.second, kind="stable").astype(np.int32)
    held = allocation.entries.copy()
    _improve(arrays, turns, held, first_copy, holder)
    return market.giving(held)


@mp.kernel(above=10_000)
def _improve(lists: _Lists, turns: Ints, held: Ints, first_copy: Ints, holder: Ints) -> None:
    """Change `held`, each agent's entry, and `holder`, the agent in each copy of each house."""
    start, choice, rank, owner, _, _ = lists
    houses = len(first_copy) - 1
    district, districts = np.zeros(houses, np.int32), 1
    queue, reached_by = np.empty((2, houses), np.int32), np.full((2, houses), -1, np.int32)
    size, copy_of = np.zeros(2, np.int32), np.argsort(holder)
    for agent in turns:
        entry = start[agent]
        while rank[entry] < rank[held[agent]]:
            wanted, offered = choice[entry], choice[held[agent]]
            if district[wanted] == district[offered]:
                queue[_ONWARD, 0], queue[_BACK, 0], size[:] = wanted, offered, 1
                reached_by[_ONWARD, wanted] = reached_by[_BACK, offered] = entry
                side, meeting = _search(
                    lists, held, first_copy, holder, district, queue, size, reached_by
                )
                if meeting < 0:
                    district[queue[side, : size[side]]] = districts
                    districts += 1
                else:
                    cycle = _cycle(choice, owner, held, reached_by, meeting, entry)
                    movers = owner[cycle]
                    copy_of[movers] = np.roll(copy_of[movers], -1)
                    holder[copy_of[movers]], held[movers] = movers, cycle
                for side in (_ONWARD, _BACK):
                    reached_by[side][queue[side, : size[side]]] = -1
            if entry != held[agent]:
                entry += 1


@mp.kernel
def _search(
    lists: _Lists,
    held: Ints,
    first_copy: Ints,
    holder: Ints,
    district: Ints,
    queue: Ints,
    size: Ints,
    reached_by: Ints,
) -> tuple[int, int]:
    """Grow the smaller end. Return it, with the house where the two meet or -1 if it ran out."""
    start, choice, rank, owner, mention_start, mention = lists
    done = np.zeros(2, np.int32)
    while True:
        side = _ONWARD if size[_ONWARD] <= size[_BACK] else _BACK
        if done[side] == size[side]:
            return side, -1
        house = queue[side, done[side]]
        done[side] += 1
        if side == _ONWARD:
            for agent in holder[first_copy[house] : first_copy[house + 1]]:
                for entry in range(start[agent], start[agent + 1]):
                    if rank[entry] > rank[held[agent]]:
                        break
                    if _meets(side, choice[entry], entry, district, queue, size, reached_by):
                        return side, choice[entry]
        else:
            for entry in mention[mention_start[house] : mention_start[house + 1]]:
                theirs = held[owner[entry]]
                if rank[entry] <= rank[theirs] and _meets(
                    side, choice[theirs], entry, district, queue, size, reached_by
                ):
                    return side, choice[theirs]


@mp.kernel
def _meets(
    side: int, house: int, entry: int, district: Ints, queue: Ints, size: Ints, reached_by: Ints
) -> bool:
    """Reach a house if it is new and in the district. Say whether the other end has reached it."""
    if reached_by[side, house] >= 0 or district[house] != district[queue[side, 0]]:
        return False
    reached_by[side, house], queue[side, size[side]] = entry, house
    size[side] += 1
    return bool(reached_by[1 - side, house] >= 0)


@mp.kernel
def _cycle(
    choice: Ints, owner: Ints, held: Ints, reached_by: Ints, meeting: int, gain: int
) -> Ints:
    """Return the entries of the cycle, in which each agent takes the next one's house."""
    entries = [reached_by[_ONWARD, meeting]]
    while entries[-1] != gain:
        entries.append(reached_by[_ONWARD, choice[held[owner[entries[-1]]]]])
    entries.reverse()
    while reached_by[_BACK, choice[entries[-1]]] != gain:
        entries.append(reached_by[_BACK, choice[entries[-1]]])
    return np.array(entries, np.int32)
