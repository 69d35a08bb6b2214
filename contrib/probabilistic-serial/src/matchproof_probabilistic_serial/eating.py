"""The probabilistic serial rule, in exact fractions.

From time 0 to 1, every agent eats at unit speed from its best place that has anything left. What
it has eaten of a place is its chance of getting that place.
"""

import math
import random
from collections import Counter
from fractions import Fraction

import matchproof as mp
from matchproof_probabilistic_serial.birkhoff import Shares, lottery_for

_MOST_AGENTS = 500


def too_large(market: mp.OneSided) -> str | None:
    """Refuse an instance whose lottery, a whole matching for each share, would be too long."""
    return f"it takes at most {_MOST_AGENTS} agents" if len(market.left) > _MOST_AGENTS else None


def solve(market: mp.OneSided, options: None, run: mp.Run) -> mp.Answer:
    """Eat, turn the shares into a lottery, and draw from it."""
    shares = eat(market.left.preferences(), market.right.capacities())
    lottery = lottery_for(shares)
    tickets = math.lcm(*(chance.denominator for chance, _ in lottery))
    ticket = Fraction(random.Random(run.seed).randrange(tickets), tickets)
    for chance, drawn in lottery:  # noqa: B007
        if (ticket := ticket - chance) < 0:
            break
    stated = [{"chance": chance, "matching": matching} for chance, matching in lottery]
    claims = {"ordinally-efficient": stated, "pareto-optimal": None}
    details = {"shares": shares, "lottery": stated}
    return mp.Answer(drawn, claims, details=details, unique=len(lottery) == 1)


def eat(choices: dict[str, list[str]], capacities: dict[str, int]) -> Shares:
    """Return each agent's chance of each place, leaving out what is 0."""
    left = {place: Fraction(capacity) for place, capacity in capacities.items()}
    menu = {agent: choices[agent][::-1] for agent in sorted(choices)}
    shares: Shares = {}
    time = Fraction(0)
    while time < 1:
        for places in menu.values():
            while places and not left[places[-1]]:
                places.pop()
        eating = {agent: places[-1] for agent, places in menu.items() if places}
        eaters = Counter(eating.values())
        step = min([1 - time, *(left[place] / number for place, number in eaters.items())])
        for agent, place in eating.items():
            mine = shares.setdefault(agent, {})
            mine[place] = mine.get(place, 0) + step
        for place, number in eaters.items():
            left[place] -= step * number
        time += step
    return shares
