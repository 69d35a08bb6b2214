"""What the checkers need to know of each entry of the lists. No solver uses it."""

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs


def is_forbidden(market: mp.Roommates, entries: slice | Ints = slice(None)) -> Flags:
    """Say, for some entries or for all, whether the pair may not be matched."""
    lists = market.agents.lists
    listed = lists.choice[entries]
    if "forbidden" not in market.traits:
        return np.zeros(len(listed), np.bool_)
    flags: Flags = market.forbidden.holds(lists.owner[entries], listed)
    return flags


def rank_to_beat(market: mp.Roommates, pairs: Pairs) -> Ints:
    """For each entry, how its owner ranks its roommate. Having none is worse than any entry."""
    lists, mirror = market.agents.lists, market.agents.mirror
    rank = lists.length.copy()
    rank[pairs.first] = lists.rank[pairs.entries]
    rank[pairs.second] = lists.rank[mirror[pairs.entries]]
    return np.repeat(rank, lists.length)
