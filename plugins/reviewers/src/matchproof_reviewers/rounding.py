"""From fractional shares to whole reviews, in the manner of Shmoys and Tardos.

For each agent of one role and each level, the number of its pairs at that level or worse is held to
its fractional amount, rounded up. Those sets are nested, so one flow meets all the limits at once,
and no agent's shortfall grows by as much as the gap between the top and bottom levels.
"""

import numpy as np

from matchproof.problems import Names, Network
from matchproof_graphs import lexicographic_flow
from matchproof_reviewers.demands import Demands
from matchproof_reviewers.fractional import NOISE, Floats
from matchproof_reviewers.model import Assignment, Conference, Longs, among


def rounded(
    conference: Conference, demands: Demands, role: str, pool: Longs, shares: Floats
) -> Assignment:
    """Round shares in a role's favour, with the most interest in all that the pool allows."""
    other = "papers" if role == "reviewers" else "reviewers"
    ends = dict(zip(conference.roles, conference.ends(pool), strict=True))
    level, levels = conference.level_of(pool), len(conference.levels)
    # A tier is one agent's pairs at one level. Each is fed by the tier above it, or by the agent.
    tiers, tier_of = np.unique(ends[role] * levels + level, return_inverse=True)
    owner = tiers // levels
    agents, others = len(conference.roles[role]), len(conference.roles[other])
    before = np.append(0, np.cumsum(np.bincount(tier_of, shares)))
    or_worse = before[np.searchsorted(owner, owner, side="right")] - before[:-1]
    node = 1 + agents + others + np.arange(len(tiers))
    feeder = np.where(np.diff(owner, prepend=-1) > 0, 1 + owner, node - 1)
    limit = np.where(tiers % levels, np.ceil(or_worse - NOISE), demands.of(role)[1][owner])
    network = Network.of(
        {"nodes": Names(agents + others + len(tiers))},
        (node[tier_of], 1 + agents + ends[other], among(pool, conference.forced), 1),
        (feeder, node, 0, limit.astype(np.int64)),
        (0, 1 + np.arange(agents), *demands.of(role)),
        (1 + agents + np.arange(others), 0, *demands.of(other)),
    )
    cost = np.pad(conference.shortfall[level], (0, len(network.tail) - len(pool)))
    found = lexicographic_flow(network, [cost])
    assert found is not None
    return Assignment(conference, pool[found[0][: len(pool)] > 0])
