"""Checks of the duals, read straight off the instance. Each is a pass over the pairs for each aim.

An aim puts a cost on each rank, and the witness a potential on each agent and group. A pair's
*excess* is its cost, plus the potential of its left-hand agent, less that of its place. A load has
an excess for each unit too: minus the potential of a left-hand agent, a place's less its group's,
and a group's own. In any matching the potentials cancel, so the excesses add up to its cost.

A matching is therefore cheapest if it has as little as it may of everything with a positive excess,
and as much as it may of everything with a negative one. Every other cheapest matching must then do
the same, so the next aim is held only to what had an excess of 0.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Agents, Groups, Ints, Pairs
from matchproof.wording import count, listing, quote, suggest
from matchproof_profile.objectives import Objective

Potentials = dict[str, dict[str, int]]
_Longs = NDArray[np.int64]
_LARGEST = 2**61  # Two potentials and a cost must fit in 64 bits.
_MEANINGS = {
    "greedy": "Greedy: the most pairs, then the most first choices, then second, and so on.",
    "generous": "Generous: the most pairs, then the fewest last choices, and so on up.",
    "rank-maximal": "Rank-maximal: the most first choices, then second, and so on.",
    "min-cost": "Min-cost: the most pairs, then the least sum of ranks.",
}


class Optimality(TypedDict):
    """An objective, and potentials for each of its aims in turn."""

    objective: Objective
    potentials: list[Potentials]


class _Aim(NamedTuple):
    """What is sought, and the cost of a pair for each of some choices, counted from 1."""

    words: str
    cost: Callable[[Ints], Any]


_MOST_PAIRS = _Aim("the most pairs", lambda choice: -1)


def check_maximum_size(market: mp.OneSided, pairs: Pairs, potentials: Potentials) -> mp.Verdict:
    """Check potentials for a cost of -1 a pair."""
    return _refutation(market, pairs, [_MOST_PAIRS], [potentials]) or mp.verified()


def check_optimal_profile(market: mp.OneSided, pairs: Pairs, witness: Optimality) -> mp.Verdict:
    """Check potentials for every aim of the objective. Those left off the end are all 0."""
    objective, last = witness["objective"], int(market.left.stated_rank.max(initial=0)) + 1
    fault = _refutation(market, pairs, _aims(objective, last), witness["potentials"])
    return fault or mp.verified(_MEANINGS[objective])


def cost(market: mp.OneSided, pairs: Pairs, witness: Optimality) -> dict[str, int]:
    """Return the sum of the ranks, counting a first choice as 1."""
    return {"cost": int(market.left.stated_rank[pairs.entries].sum()) + len(pairs)}


def check_minimums_unreachable(
    market: mp.OneSided, pairs: None, witness: dict[str, list[str]]
) -> mp.Verdict:
    """Check that the agents named need more partners than they can have.

    Give each a potential of 1, and then of -1. The excesses of any matching would add up to 0. So
    there is none if the minimums on positive excesses outweigh all room on negative ones.
    """
    limits, lists = _limits(market), market.left.lists
    for sign in (1, -1):
        potential = _numbered(
            market, {role: dict.fromkeys(names, sign) for role, names in witness.items()}
        )
        needed, who = 0, []
        possible = int(np.sum(potential["left"][lists.owner] < potential["right"][lists.choice]))
        for role, excess in _load_excesses(market, potential).items():
            due = np.flatnonzero((excess > 0) & (limits[role].minimum > 0))
            who += limits[role].names.at(due)
            needed += int(limits[role].minimum[due].sum(dtype=np.int64))
            possible += int(limits[role].capacity[excess < 0].sum(dtype=np.int64))
        if needed > possible:
            return mp.verified(
                f"{listing(who)} must have {count(needed, 'partner')} in all, and the lists and "
                f"capacities allow {possible:,}. Lower a minimum, raise a capacity or lengthen a "
                "list."
            )
    return mp.refuted("The minimums of the agents in the witness are within what they can have.")


def _aims(objective: Objective, last: int) -> list[_Aim]:
    """List an objective's aims. Once the size is fixed, all counts but one settle that one."""
    if objective == "min-cost":
        return [_MOST_PAIRS, _Aim("the least sum of ranks", lambda choice: choice)]
    if objective == "generous":
        return [_MOST_PAIRS, *(_counting(at, "fewest", 1) for at in range(last, 1, -1))]
    most = [_counting(at, "most", -1) for at in range(1, last + 1)]
    return most if objective == "rank-maximal" else [_MOST_PAIRS, *most[:-1]]


def _counting(at: int, extreme: str, each: int) -> _Aim:
    return _Aim(f"the {extreme} at choice {at}", lambda choice: each * (choice == at))


def _refutation(
    market: mp.OneSided, pairs: Pairs, aims: list[_Aim], potentials: list[Potentials]
) -> mp.Verdict | None:
    standing = _Standing(market, pairs)
    for number, aim in enumerate(aims):
        potential = _numbered(market, potentials[number] if number < len(potentials) else {})
        for fault, names in standing.faults(aim, potential):
            return mp.refuted(
                f"The potentials do not prove {aim.words}: by them, {fault}.", [names]
            )
    return None


class _Standing:
    """A matching, with the pairs and loads that no aim so far has settled."""

    def __init__(self, market: mp.OneSided, pairs: Pairs) -> None:
        self._market = market
        self._matched = np.zeros(len(market.left.stated_rank), np.bool_)
        self._matched[pairs.entries] = True
        self._loads = {role: pairs.loads(role) for role in ("left", "right")}
        self._loads["groups"] = market.groups.loads(pairs.second)
        self._open_entries = np.arange(len(self._matched))
        self._open_loads = {
            role: np.ones(len(load), np.bool_) for role, load in self._loads.items()
        }

    def faults(self, aim: _Aim, potential: dict[str, _Longs]) -> Iterator[tuple[str, list[str]]]:
        """Yield what the potentials ask and the matching lacks, and settle what they decide."""
        left, entries = self._market.left, self._open_entries
        agent, place = left.lists.owner[entries], left.lists.choice[entries]
        excess = potential["left"][agent] - potential["right"][place]
        excess += aim.cost(left.stated_rank[entries] + 1)
        for at in np.flatnonzero(np.where(self._matched[entries], excess > 0, excess < 0)):
            names = [left.names[agent[at]], left.others[place[at]]]
            yield f"{names[0]} would {'' if excess[at] < 0 else 'not '}have {names[1]}", names
        self._open_entries = entries[excess == 0]

        for role, excess in _load_excesses(self._market, potential).items():
            limits, load = _limits(self._market)[role], self._loads[role]
            too_low = (excess < 0) & (load < limits.capacity)
            too_high = (excess > 0) & (load > limits.minimum)
            for at in np.flatnonzero(self._open_loads[role] & (too_low | too_high)):
                name = limits.names[at]
                yield f"{name} would be {'full' if too_low[at] else 'at its minimum'}", [name]
            self._open_loads[role] &= excess == 0


def _limits(market: mp.OneSided) -> dict[str, Agents | Groups]:
    """Return everything that has names, minimums and capacities, by role."""
    return {"left": market.left, "right": market.right, "groups": market.groups}


def _load_excesses(market: mp.OneSided, potential: dict[str, _Longs]) -> dict[str, _Longs]:
    of_its_group = np.append(potential["groups"], 0)[market.groups.of]  # No group is -1.
    return {
        "left": -potential["left"],
        "right": potential["right"] - of_its_group,
        "groups": potential["groups"],
    }


def _numbered(market: mp.OneSided, given: Potentials) -> dict[str, _Longs]:
    limits = _limits(market)
    potential = {role: np.zeros(len(each.names), np.int64) for role, each in limits.items()}
    for role, by_name in given.items():
        if role not in limits:
            raise mp.InputError(f"there is no role {quote(role)}. {suggest(role, limits)}")
        if max(map(abs, by_name.values()), default=0) >= _LARGEST:
            raise mp.InputError(f"a number in {role} is beyond 2^61.")
        potential[role][limits[role].names.numbers(by_name)] = list(by_name.values())
    return potential
