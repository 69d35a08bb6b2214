"""The terms, and the witnesses.

To *satisfy* a blocking pair is to match its two agents and leave their partners alone. An
*absorbing set* is a set of matchings that such steps never leave, and in which they lead from any
one to any other. An agent is *dissatisfied* if it blocks some matching of an absorbing set.

Every absorbing set has the same dissatisfied agents, who go through the same matchings among
themselves. The sets differ only in their *pairing*: the fixed pairs of the satisfied agents.
"""

from typing import TypedDict

Pair = tuple[str, str]
ALONE = -1  # As in `Pairs.mates`.
USUAL_MATCHINGS, USUAL_NAMES = 1_000, 100_000  # The most that are listed, if no limit is given.


class Structure(TypedDict):
    """The witness that a matching is in an absorbing set.

    Attributes:
        partition: A stable partition that the matching pairs off.
        dissatisfied: The agents who never settle.
    """

    partition: list[list[str]]
    dissatisfied: list[str]


class Census(Structure):
    """The witness of how many absorbing sets there are, and of what they hold.

    Attributes:
        count: The number of absorbing sets, or a lower bound.
        counted_all: Whether that number is exact.
        splits: For each independent group of satisfied agents, the agents on whom a depth-first
            search for its pairings branches.
        pairings: The pairings of some absorbing sets.
        moves: Matching 0 is the answer. Each move makes the next matching of its set, by
            satisfying a blocking pair of the one numbered.
        moved_all: Whether that makes every matching of the set.
        limit: The most matchings that `details.sets` holds.
    """

    count: int
    counted_all: bool
    splits: list[list[str]]
    pairings: list[list[Pair]]
    moves: list[tuple[int, str, str]]
    moved_all: bool
    limit: int
