"""The ties in the order that was drawn, worked out again for checkers and explanations."""

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, TieBreak, as_drawn
from matchproof_couples.model import CouplesMarket
from matchproof_couples.placement import Placement
from matchproof_couples.stated import JointLists


def market_as_drawn(market: CouplesMarket, rule: TieBreak, run: mp.Run) -> CouplesMarket:
    """Return the market with strict lists. A couple's tied pairs go by their tickets."""
    if "ties" not in market.traits:
        return market
    joint = market.joint
    rows = list(range(len(joint.rank)))
    if rule != "order" and joint.has_ties:
        tickets = run.tickets(market.pair_names())
        keys = list(zip(joint.owner.tolist(), joint.rank.tolist(), tickets, strict=True))
        rows.sort(key=keys.__getitem__)
    strict = JointLists.strict(joint.start, joint.posts[np.array(rows, np.int32)])
    return market.with_lists(as_drawn(market.two_sided, rule, run), strict)


def placed_in(drawn: CouplesMarket, placed: Placement) -> Placement:
    """Return a matching as one of the market that was drawn, whose agents have the same numbers."""
    return Placement(drawn, Pairs(drawn.two_sided, placed.pairs.first, placed.pairs.second))
