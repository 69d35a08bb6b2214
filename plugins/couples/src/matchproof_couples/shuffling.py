"""A market with its rows in a drawn order, so that the file's order decides nothing."""

import warnings

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Lists, Names
from matchproof_couples.choices import NONE
from matchproof_couples.model import CouplesMarket
from matchproof_couples.stated import JointLists


def shuffled(market: CouplesMarket, run: mp.Run) -> CouplesMarket:
    """Put the singles, the couples, each couple's partners and the hospitals in order of ticket."""
    left, right = market.two_sided.ends
    drawn = run.by_ticket(market.residents, "residents")
    singles, partners = drawn[drawn < market.singles], drawn[drawn >= market.singles]
    # A couple goes by its lower ticket. Its members are numbered 2c and 2c + 1, after the singles.
    members = partners - market.singles
    leaders = members[np.sort(np.unique(members // 2, return_index=True)[1])]
    couples = np.stack([leaders, leaders ^ 1], axis=1)
    residents = np.append(singles, market.singles + couples.ravel())
    hospitals = run.by_ticket(market.hospitals, "hospitals")
    new_hospital = np.append(np.argsort(hospitals), NONE).astype(np.int32)

    start, entries = _rows(left.stated.start, singles)
    wishes = Lists.strict(start, new_hospital[left.stated.choice[entries]])
    start, entries = _rows(market.joint.start, leaders // 2)
    halves = np.repeat(couples % 2, np.diff(start), axis=0)
    joint = JointLists(start, new_hospital[market.joint.posts[entries[:, np.newaxis], halves]])
    start, entries = _rows(right.stated.start, hospitals)
    ranking = mp.Agents.from_rows(
        start,
        np.argsort(residents)[right.stated.choice[entries]],
        names=market.hospitals.at(hospitals),
        capacity=right.capacity[hospitals],
    )
    names = Names(market.residents.at(residents))
    with warnings.catch_warnings(action="ignore", category=mp.InputWarning):  # Given on reading.
        return CouplesMarket.from_arrays(names, wishes, joint, ranking, market.stability)


def _rows(start: Ints, order: Ints) -> tuple[Ints, Ints]:
    """Take some compressed rows in a new order: their new starts, and their old entries."""
    length = np.diff(start)[order]
    new_start = np.append(0, np.cumsum(length)).astype(np.int32)
    entries = np.repeat(start[order] - new_start[:-1], length) + np.arange(new_start[-1])
    return new_start, entries.astype(np.int32)
