"""A market with its rows in a drawn order, so that the order of its file decides nothing."""

import matchproof as mp
from matchproof.problems import shuffled_sides
from matchproof_three_sided.model import CyclicMarket


def shuffled(pool: CyclicMarket, run: mp.Run) -> CyclicMarket:
    """Return the same market with its agents, and every tie, in the order of their tickets."""
    roles, sides = pool.role_names, []
    for side, role, ranked in zip(pool.sides, roles, [*roles[1:], roles[0]], strict=True):
        drawn, _ = shuffled_sides(*side.ends, run, (role, ranked))
        lists = drawn.lists
        sides.append(mp.Agents.from_rows(lists.start, lists.choice, lists.rank, names=drawn.names))
    return pool.of(sides)
