"""The strong core, by Lemma 2 of Cechlarova and Fleiner.

Draw an arc from each agent's house to each of their *favourites*, the best houses left. In the
strong core the owners of a sink component all get favourites, and leave; so it is empty if the
component has no cycle cover. Which houses leave does not depend on the cover. One depth-first
search therefore finds every component, in O(m): an agent whose favourites have all left simply goes
on to the next tier. This is the path-based search of Gabow, on houses where the paper has agents.

If every agent has one favourite, the cover exists exactly when each house is wanted as often as it
is owned: the Eulerian test of Lemma 4. Otherwise one maximum flow covers all components at once.
"""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_graphs import bipartite_matching
from matchproof_housing_market.model import HousingMarket
from matchproof_housing_market.obstructions import Obstruction


class Decomposition(NamedTuple):
    """The sink components, and their cycle covers as far as they exist.

    Attributes:
        turn: For each house, how many components leave before its own.
        is_favourite: Flags the entries that are an agent's best in their component.
        cover: An entry for each agent, or None if some component has no cover.
        obstruction: The proof, if there is none.
        is_strict: Whether everyone in that proof's components has just one favourite.
    """

    turn: Ints
    is_favourite: Flags
    cover: Ints | None
    obstruction: Obstruction | None = None
    is_strict: bool = False


def solve(market: HousingMarket, options: None, run: mp.Run) -> mp.Answer:
    """Find an allocation in the strong core, or prove that it is empty."""
    found = decompose(market)
    if found.cover is None:
        return mp.Answer(None, {"no-strong-core": found.obstruction})
    if "ties" not in market.traits or _is_only_cover(market, found.is_favourite, found.cover):
        return mp.Answer(market.giving(found.cover), "strong-core")
    return mp.Answer(market.giving(_drawn_cover(market, found.is_favourite, run)), "strong-core")


def decompose(market: HousingMarket) -> Decomposition:
    """Find the components, and cover them."""
    lists = market.lists
    turn, best_rank = _components(
        lists.start, lists.choice, lists.rank, market.owns, len(market.houses)
    )
    agent_turn = turn[market.owns]
    is_favourite = lists.rank == best_rank[lists.owner]
    is_favourite &= turn[lists.choice] == agent_turn[lists.owner]
    favourites = np.flatnonzero(is_favourite).astype(np.int32)
    agent, house = lists.owner[favourites], lists.choice[favourites]
    if len(favourites) == len(market.agents):
        cover, short = favourites, (np.bincount(house, None, len(turn)) > market.copies)[house]
    else:
        largest = bipartite_matching(agent, house, market.one_sided.left.capacity, market.copies)
        cover, short = favourites[largest.chosen], ~largest.left_cover
    if not short.any():
        return Decomposition(turn, is_favourite, cover)

    has_ties = np.bincount(agent_turn[agent]) > np.bincount(agent_turn)
    obstruction, is_strict = _obstruction(market, turn, best_rank, short, has_ties)
    return Decomposition(turn, is_favourite, None, obstruction, is_strict)


def trading_components(market: HousingMarket) -> Ints:
    """Number the components of all acceptable trades, sinks first. No allocation crosses them."""
    lists, all_tied = market.lists, np.zeros_like(market.lists.rank)
    return _components(lists.start, lists.choice, all_tied, market.owns, len(market.houses))[0]


def _is_only_cover(market: HousingMarket, is_favourite: Flags, cover: Ints) -> bool:
    """Say whether no ring of agents could pass on the houses received and all keep a favourite."""
    favourites, gets = market.lists.keeping(is_favourite), market.lists.choice[cover]
    ring, _ = _components(
        favourites.start, favourites.choice, favourites.rank, gets, len(market.houses)
    )
    held = gets[favourites.owner]
    return not np.any((favourites.choice != held) & (ring[favourites.choice] == ring[held]))


def _drawn_cover(market: HousingMarket, is_favourite: Flags, run: mp.Run) -> Ints:
    """Give everyone a favourite again, with the agents and houses numbered by lot."""
    agents, houses = (run.by_ticket(names, role) for role, names in market.roles.items())
    entries = np.flatnonzero(is_favourite).astype(np.int32)
    agent = np.argsort(agents).astype(np.int32)[market.lists.owner[entries]]
    house = np.argsort(houses).astype(np.int32)[market.lists.choice[entries]]
    order = np.lexsort((house, agent))
    ones, copies = market.one_sided.left.capacity, market.copies[houses]
    largest = bipartite_matching(agent[order], house[order], ones, copies)
    return np.sort(entries[order][largest.chosen])


def _obstruction(
    market: HousingMarket, turn: Ints, best_rank: Ints, short: Flags, has_ties: Flags
) -> tuple[Obstruction, bool]:
    """Name a component with no cover, after those that must leave first: without ties if it can."""
    lists, agent_turn = market.lists, turn[market.owns]
    passed = np.flatnonzero(lists.rank <= best_rank[lists.owner])
    passed = passed[np.argsort(agent_turn[lists.owner[passed]], kind="stable")]
    later, earlier = agent_turn[lists.owner[passed]], turn[lists.choice[passed]]
    strictly_short = short & ~_spread(has_ties, earlier, later)[agent_turn]
    is_strict = bool(strictly_short.any())
    last = agent_turn[strictly_short if is_strict else short].min()
    needed = _spread(np.arange(len(has_ties)) == last, later[::-1].copy(), earlier[::-1].copy())
    components: dict[int, list[str]] = {each: [] for each in np.flatnonzero(needed).tolist()}
    for house in np.flatnonzero(needed[turn]).tolist():
        components[turn[house]].append(market.houses[house])
    stuck = market.agents.at(np.flatnonzero(short & (agent_turn == last)))
    return Obstruction(components=list(components.values()), agents=stuck), is_strict


@mp.kernel
def _spread(flags: Flags, tail: Ints, head: Ints) -> Flags:
    """Pass flags along arcs that are in topological order."""
    spread = flags.copy()
    for arc in range(len(tail)):
        spread[head[arc]] |= spread[tail[arc]]
    return spread


@mp.kernel
def _components(
    start: Ints, choice: Ints, rank: Ints, owns: Ints, houses: int
) -> tuple[Ints, Ints]:
    owner, next_owner = np.full(houses, -1, np.int32), np.empty(len(owns), np.int32)
    for agent in range(len(owns)):
        next_owner[agent], owner[owns[agent]] = owner[owns[agent]], agent
    pointer, best_rank = start[:-1].copy(), start[1:] - start[:-1]
    turn, turns = np.full(houses, -1, np.int32), 0
    # The houses that are seen but have not left, and where each component so far begins in them.
    waiting, position = np.empty(houses, np.int32), np.full(houses, -1, np.int32)
    begins, path = np.empty(houses, np.int32), np.empty(houses, np.int32)
    size = parts = depth = 0
    for origin in range(houses):
        if position[origin] < 0:
            path[0], depth = origin, 1
        while depth:
            house = path[depth - 1]
            if position[house] < 0:
                waiting[size], position[house], begins[parts] = house, size, size
                size, parts = size + 1, parts + 1
            agent = owner[house]
            if agent < 0:
                depth -= 1
                if begins[parts - 1] == position[house]:
                    turn[waiting[position[house] : size]] = turns
                    size, parts, turns = position[house], parts - 1, turns + 1
                continue
            entry = pointer[agent]
            if entry == start[agent + 1] or rank[entry] > best_rank[agent]:
                owner[house] = next_owner[agent]
            elif position[choice[entry]] < 0:
                path[depth], depth = choice[entry], depth + 1
            else:
                pointer[agent] += 1
                if turn[choice[entry]] < 0:
                    best_rank[agent] = rank[entry]
                    while begins[parts - 1] > position[choice[entry]]:
                        parts -= 1
    return turn, best_rank
