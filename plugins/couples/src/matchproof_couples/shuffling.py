"""A market with its rows in a drawn order, so that the file's order decides nothing."""

from collections.abc import Iterable

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, shuffled_sides
from matchproof_couples.choices import NONE
from matchproof_couples.model import CouplesMarket
from matchproof_couples.stated import JointLists

_ROLES = "residents", "hospitals"


def shuffled(market: CouplesMarket, run: mp.Run) -> CouplesMarket:
    """Put the singles, the couples, each one's partners, the hospitals and ties in ticket order."""
    drawn = run.by_ticket(market.residents, "residents")
    singles, partners = drawn[drawn < market.singles], drawn[drawn >= market.singles]
    # A couple goes by its lower ticket. Its members are numbered 2c and 2c + 1, after the singles.
    members = partners - market.singles
    leaders = members[np.sort(np.unique(members // 2, return_index=True)[1])]
    couples = np.stack([leaders, leaders ^ 1], axis=1)
    residents = np.append(singles, market.singles + couples.ravel())
    hospitals = run.by_ticket(market.hospitals, "hospitals")
    sides = shuffled_sides(*market.two_sided.ends, _InOrder(residents, hospitals), _ROLES)

    # The couples' lists follow, in the hospitals' new numbers.
    old = market.joint
    length = np.diff(old.start)[leaders // 2]
    start = np.append(0, np.cumsum(length)).astype(np.int32)
    rows = np.repeat(old.start[leaders // 2] - start[:-1], length) + np.arange(start[-1])
    halves = np.repeat(couples % 2, length, axis=0)
    new_hospital = np.append(np.argsort(hospitals), NONE).astype(np.int32)
    joint = JointLists(start, new_hospital[old.posts[rows[:, np.newaxis], halves]], old.rank[rows])
    if joint.has_ties:
        order = np.lexsort((*joint.posts.T, joint.rank, joint.owner))
        joint = joint._replace(posts=joint.posts[order])
    return market.with_lists(market.two_sided.with_sides(*sides), joint)


class _InOrder(mp.Run):
    """A draw that is settled already, and that keeps partners together after the singles."""

    def __init__(self, *orders: Ints) -> None:
        super().__init__()
        self._orders: dict[str | None, Ints] = dict(zip(_ROLES, orders, strict=True))

    def by_ticket(self, names: Iterable[str], role: str | None = None) -> Ints:
        return self._orders[role]
