"""Parts of a matching that are worth solving again, while the rest stays as it is."""

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof_exact.program import Market


def neighbourhood(market: Market, matched: Flags, usable: Flags, size: int, run: mp.Run) -> Flags:
    """Flag some pairs among which people could trade: about `size` of the usable ones.

    It starts from one person, and takes in a place that someone so far wants, with all who hold it,
    again and again. People who have room for more come in with any place that they want.
    """
    lists = market.left.lists
    has_room = np.bincount(lists.owner[matched], minlength=len(market.left)) < market.left.capacity
    people = np.zeros(len(market.left), np.bool_)
    places = np.zeros(len(market.right), np.bool_)
    freed = np.zeros(len(matched), np.bool_)
    while freed.sum() < size:
        outside = usable & ~places[lists.choice]
        wanted = outside & people[lists.owner]
        options = np.flatnonzero(wanted if wanted.any() else outside)
        if not len(options):
            return usable
        place = lists.choice[run.rng.choice(options)]
        places[place] = True
        at_place = lists.choice == place
        people[lists.owner[at_place & (matched | has_room[lists.owner])]] = True
        freed = usable & people[lists.owner] & places[lists.choice]
    return freed
