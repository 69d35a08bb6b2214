"""For the solver: the reviews to be found, and the loads that may be handed out.

`quotas` states the same rules for the checkers. The two share no code, so a fault in one shows.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from matchproof_reviewers.model import UNSTATED, Conference, Longs


class Demands(NamedTuple):
    """Each paper's reviews, and each reviewer's least and most papers."""

    reviews: Longs
    least: Longs
    most: Longs

    def of(self, role: str) -> tuple[Longs, Longs]:
        """Return the least and most pairs of each agent of a role."""
        return (self.least, self.most) if role == "reviewers" else (self.reviews, self.reviews)


def demands_for(conference: Conference, common: int) -> Demands:
    """Fill in the numbers that the instance leaves unstated."""
    reviews, least, most = (
        each.copy() for each in (conference.reviews, conference.minimum, conference.capacity)
    )
    reviews[reviews == UNSTATED] = common
    capped = most != UNSTATED
    share = _even_share(int(reviews.sum()), least.clip(0), most[capped])
    least[least == UNSTATED] = np.where(capped, 0, share)[least == UNSTATED]
    most[~capped] = least[~capped].clip(share + 1)
    return Demands(reviews, least, most)


def _even_share(reviews: int, minimums: Longs, capacities: Longs) -> int:
    """Raise one level of load from 0 until the reviews run out.

    A reviewer rises with the level from its minimum until its capacity.
    """
    joining = Counter(minimums.tolist())
    joining.subtract(capacities.tolist())
    level, rising, left = 0, 0, reviews - int(minimums.sum())
    if left < 0:
        return 0
    for next_level in sorted(joining):
        if (needed := rising * (next_level - level)) > left:
            break
        level, rising, left = next_level, rising + joining[next_level], left - needed
    return level + left // rising if rising else level
