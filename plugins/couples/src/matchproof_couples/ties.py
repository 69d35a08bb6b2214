"""Breaking ties, for the solvers. The checker of the lottery draws again, in `draws`."""

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, TieBreak, break_ties
from matchproof_couples.choices import seats_of
from matchproof_couples.model import CouplesMarket
from matchproof_couples.stated import JointLists


def with_ties_broken(market: CouplesMarket, rule: TieBreak, run: mp.Run) -> CouplesMarket:
    """Return the same agents with strict lists. A market with no ties is returned as it is."""
    if "ties" not in market.traits:
        return market
    left, right = (
        attrs.evolve(side, stated=side.lists, stated_rank=side.lists.rank)
        for side in break_ties(*market.two_sided.ends, rule, run)
    )
    joint = market.joint
    lot = np.zeros(len(joint.rank), np.int64)
    if rule != "order" and joint.has_ties:
        lot[run.by_ticket(market.pair_names())] = np.arange(len(lot))
    rows = np.lexsort((lot, joint.rank, joint.owner))
    strict = JointLists.strict(joint.start, joint.posts[rows])
    return market.with_lists(market.two_sided.with_sides(left, right), strict)


def carried_over(drawn: CouplesMarket, chosen: Ints, market: CouplesMarket) -> Ints:
    """Return the choices in a market that give the posts which `chosen` gives in its draw."""
    seats = np.flatnonzero(seats_of(drawn.choices, chosen))
    lists = drawn.two_sided.right.lists
    pairs = Pairs(market.two_sided, lists.choice[seats], lists.owner[seats])
    choices = market.choices
    held = np.zeros(len(choices.hospital) + 1, np.int32)  # The spare last one is for NONE.
    held[pairs.held("right")] = 1

    # An applicant's choice is the one whose seats are all held, and are all that they hold.
    posts = np.bincount(market.applicant_of[pairs.first], minlength=len(chosen))[choices.owner]
    asked = (choices.one >= 0).astype(np.int32) + (choices.other >= 0)
    fits = (asked == posts) & (held[choices.one] + held[choices.other] == posts)
    return np.flatnonzero(fits).astype(np.int32)
