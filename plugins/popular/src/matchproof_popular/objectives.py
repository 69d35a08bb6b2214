"""For the solver: what makes one popular matching better than another.

It is a list of sums, to be made small in turn. Under an objective, an applicant adds to just one of
them, according to the stated rank received. Being unplaced is one rank past the end of the longest
list. Each rule with costs is one more sum, to which being unplaced adds nothing.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp

Objective = Literal["any", "largest", "fair", "rank-maximal", "min-cost"]
Amounts = NDArray[np.int64]


class Penalty(NamedTuple):
    """For each of some entries, which sum it adds to, and how much. Lower levels come first."""

    level: Amounts
    amount: Amounts


def has_costs(market: mp.OneSided) -> bool:
    """Say whether any rule gives pairs a cost."""
    return any(rule.costs is not None for rule in market.rules.applied)


def penalties(
    market: mp.OneSided, objective: Objective, entries: NDArray[np.integer]
) -> list[Penalty]:
    """Return the objective's penalty for some entries, then each rule's. Entry -1 is no place."""
    unplaced = market.left.unlisted_rank
    rank = np.append(market.left.stated_rank, np.int32(unplaced))[entries].astype(np.intp)
    level, amount = _by_rank(objective, unplaced)

    # The rules that are ahead of choices still come after the size, where that is sought.
    ahead = market.rules.aims(after_choices=False)
    first = 1 if objective in ("largest", "fair") else 0
    level[level >= first] += len(ahead)
    after = market.rules.aims(after_choices=True)
    found = [Penalty(level[rank], amount[rank])]
    for at, rule in [*enumerate(ahead, first), *enumerate(after, unplaced + len(ahead) + 1)]:
        assert rule.costs is not None
        found.append(Penalty(np.full(entries.shape, at), np.append(rule.costs, 0)[entries]))
    return found


def _by_rank(objective: Objective, unplaced: int) -> Penalty:
    rank = np.arange(unplaced + 1, dtype=np.int64)
    if objective == "any":
        return Penalty(np.zeros_like(rank), np.zeros_like(rank))
    if objective == "largest":
        return Penalty(np.zeros_like(rank), (rank == unplaced).astype(np.int64))
    if objective == "fair":
        return Penalty(unplaced - rank, np.ones_like(rank))
    if objective == "rank-maximal":
        return Penalty(rank, -(rank < unplaced).astype(np.int64))
    return Penalty(np.zeros_like(rank), rank + 1)
