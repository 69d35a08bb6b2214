"""For the solver: assignments as circulations, and each exact objective as costs in turn.

A review is a unit that leaves the hub for a reviewer, crosses to a paper and returns. The network
holds arcs for a pool of pairs only. What is outside the pool has no bid, so its reduced cost is a
part that depends on the reviewer less a part that depends on the paper, and sorting the two finds
every such pair that the potentials make attractive. No reviewers-by-papers table is needed.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchproof.problems import Network
from matchproof_reviewers.demands import Demands
from matchproof_reviewers.model import BARRED, Conference, Longs, among


class Goal(NamedTuple):
    """What to minimise. A pair costs its level's cost, times the sum of its two weights.

    Attributes:
        costs: A row for each stage, with a cost for each level.
        weights: For the reviewers, and for the papers.
        evened: Whether pairs below the top level pass through a second node of their reviewer. A
            unit arc for each stage leads there, and costs 1 in that stage alone. The first stage
            thus counts the reviewers who need every arc, the next those who need all but one.
    """

    costs: Longs
    weights: tuple[Longs, Longs]
    evened: bool = False


def greedy(conference: Conference) -> Goal:
    """Seek the most pairs at the top level, then at the next. The rest settle the last."""
    levels = len(conference.levels)
    return _unweighted(conference, -np.eye(max(1, levels - 1), levels, dtype=np.int64))


def total(conference: Conference) -> Goal:
    """Seek the most interest in all."""
    return _unweighted(conference, conference.shortfall[None])


def weighted(conference: Conference, role: str, weights: Longs) -> Goal:
    """Seek the least sum of the shortfalls of a role's agents, each times its weight."""
    both = {each: np.zeros(len(names), np.int64) for each, names in conference.roles.items()}
    both[role] = weights
    return Goal(conference.shortfall[None], (both["reviewers"], both["papers"]))


def leximin(conference: Conference, worst: int) -> Goal:
    """With two levels, seek the fewest reviewers with `worst` lower pairs, then with one fewer."""
    costs = np.zeros((worst, len(conference.levels)), np.int64)
    return _unweighted(conference, costs)._replace(evened=True)


def _unweighted(conference: Conference, costs: Longs) -> Goal:
    reviewers, papers = map(len, conference.roles.values())
    return Goal(costs, (np.ones(reviewers, np.int64), np.zeros(papers, np.int64)))


class Layout:
    """A goal's network over an ascending pool of pairs, which must hold every bid and forced pair.

    The arcs are the pool's, the reviewers', the papers', and last each stage's unit arcs.
    """

    def __init__(self, conference: Conference, demands: Demands, goal: Goal, pool: Longs) -> None:
        self.conference, self.goal, self.pool = conference, goal, pool
        self._reviewer, self._paper = conference.ends(pool)
        self._level = conference.level_of(pool)
        self.reviewers = 1 + np.arange(len(conference.reviewers))
        self.papers = 1 + len(self.reviewers) + np.arange(len(conference.papers))
        self._drop = (len(self.reviewers) + len(self.papers)) * goal.evened
        self._units = len(goal.costs) * goal.evened
        tails = self.reviewers[self._reviewer] + self._drop * (self._level > 0)
        self.network = Network.of(
            {**conference.roles, **({"lower": conference.reviewers} if goal.evened else {})},
            (tails, self.papers[self._paper], among(pool, conference.forced), 1),
            (0, self.reviewers, demands.least, demands.most),
            (self.papers, 0, demands.reviews, demands.reviews),
            *[(self.reviewers, self.reviewers + self._drop, 0, 1)] * self._units,
        )

    def costs(self) -> Iterator[Longs]:
        """Yield each stage's cost for each arc."""
        weight = self.goal.weights[0][self._reviewer] + self.goal.weights[1][self._paper]
        reviewers = len(self.reviewers)
        for stage, by_level in enumerate(self.goal.costs):
            cost = np.zeros(len(self.network.tail), np.int64)
            cost[: len(self.pool)] = by_level[self._level] * weight
            if self.goal.evened:
                cost[len(cost) - (self._units - stage) * reviewers :][:reviewers] = 1
            yield cost

    def prices(self, potentials: Sequence[Longs]) -> tuple[Longs, Longs]:
        """Return what each reviewer asks and each paper offers for a pair with no bid.

        They are places in one order: the pair's reduced costs, stage by stage, are
        lexicographically negative just when the ask is below the offer.
        """
        level, (of_reviewer, of_paper) = self.conference.unbid_level, self.goal.weights
        tails = self.reviewers + self._drop * (level > 0)
        place = np.zeros(len(self.reviewers) + len(self.papers), np.int64)
        for by_level, potential in zip(self.goal.costs, potentials, strict=True):
            cost = 0 if level == BARRED else by_level[level]
            asks = potential[tails] + cost * of_reviewer
            offers = potential[self.papers] - cost * of_paper
            finer = np.unique(np.append(asks, offers), return_inverse=True)[1]
            place = np.unique(place * len(place) + finer, return_inverse=True)[1]
        return place[: len(self.reviewers)], place[len(self.reviewers) :]


def attractions(
    conference: Conference, pool: Longs, asks: NDArray[Any], offers: NDArray[Any]
) -> Longs:
    """Count, for each reviewer, the papers that offer more than it asks, outside the pool."""
    if conference.unbid_level == BARRED:
        return np.zeros(len(asks), np.int64)
    reviewer, paper = conference.ends(np.append(pool, conference.conflicts))
    known = np.bincount(reviewer[asks[reviewer] < offers[paper]], minlength=len(asks))
    return len(offers) - np.searchsorted(np.sort(offers), asks, side="right") - known


def joined(*pools: Longs) -> Longs:
    """Return the pairs of several arrays, each once, in ascending order."""
    pairs = np.sort(np.concatenate(pools))
    return pairs[np.diff(pairs, prepend=-1) > 0]
