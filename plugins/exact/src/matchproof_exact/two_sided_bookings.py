"""A two-sided market in the units that move when a pair blocks.

A *team* is those who are kept together, or one person alone. A *booking* is a team at a place for
which every member is a candidate. A *counter* is one row of a rule's limits or, where a row counts
kinds, one kind in that row.
"""

from collections.abc import Mapping

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Limits

Changes = Mapping[int, int]  # What is added to each of some counters.


class Bookings:
    """Every booking of a market, numbered from 0, with what it counts towards.

    Attributes:
        entries: Each booking's candidate pairs, one for each member.
        team: Each booking's team.
        place: Each booking's place.
        forbidden: Whether each may not be held, although it can block.
        terms: What each adds to the counters.
        of_entry: For each candidate pair, its booking or -1.
        of_team: Each team's bookings, in the order of its first member's list.
        at_place: Each place's bookings, in the order of its list.
        team_capacity: The most bookings that each team may hold.
        team_minimum: The fewest.
        row_of: Each counter's row. A row that does not count kinds is its own counter.
        least: Each row's lower bound.
        most: Each row's upper bound.
        or_none: Whether each row may be empty instead.
        soft: Whether each row may be broken.
    """

    def __init__(self, market: mp.TwoSided) -> None:
        self.market = market
        self.entries: list[list[int]] = []
        self.team: list[int] = []
        self.place: list[int] = []
        self.of_team: list[list[int]] = []
        self.team_capacity: list[int] = []
        self.team_minimum: list[int] = []
        self._rank: list[int] = market.left.lists.rank.tolist()
        self._add_teams()

        lists = market.left.lists
        self.of_entry = [-1] * len(lists.choice)
        for booking, entries in enumerate(self.entries):
            for entry in entries:
                self.of_entry[entry] = booking
        forbidden = market.forbidden.holds(lists.owner, lists.choice).tolist()
        self.forbidden = [any(forbidden[entry] for entry in own) for own in self.entries]

        self.at_place: list[list[int]] = [[] for _ in market.right.names]
        for entry in market.right.mirror.tolist():
            booking = self.of_entry[entry]
            if booking >= 0 and self.entries[booking][0] == entry:
                self.at_place[self.place[booking]].append(booking)

        self.terms: list[dict[int, int]] = [{} for _ in self.entries]
        self.row_of: list[int] = []
        self.least: list[int] = []
        self.most: list[int] = []
        self.or_none: list[bool] = []
        self.soft: list[bool] = []
        self._add_rules()

    def __len__(self) -> int:
        return len(self.entries)

    def prefers(self, booking: int, other: int) -> bool:
        """Say whether every member of a team likes one of its bookings better than another."""
        for entry, rival in zip(self.entries[booking], self.entries[other], strict=True):
            if self._rank[entry] >= self._rank[rival]:
                return False
        return True

    def standings(self, *, ties_broken: bool = False) -> tuple[list[int], list[int]]:
        """Return how its place ranks each booking's best member, and how it ranks the worst.

        Ties are broken by the order within them, which the seed has drawn. Ranks are then twice
        the number of pairs apart, which leaves room for a team to be promoted within its ties.
        """
        mirror = self.market.left.mirror
        tiers = self.market.right.lists.rank[mirror].astype(np.int64)
        rank = (2 * len(mirror) * tiers + mirror if ties_broken else tiers).tolist()
        ranks = [[rank[entry] for entry in entries] for entries in self.entries]
        return list(map(min, ranks)), list(map(max, ranks))

    def excess(self, row: int, count: int) -> int:
        """Return how far a count lies from the nearest that its row allows."""
        outside = max(self.least[row] - count, count - self.most[row], 0)
        return min(outside, abs(count)) if self.or_none[row] else outside

    def among(self, flags: Flags) -> list[int]:
        """Return the bookings that hold any of the flagged pairs, in order."""
        return sorted({self.of_entry[entry] for entry in np.flatnonzero(flags).tolist()} - {-1})

    def _add_teams(self) -> None:
        left = self.market.left
        start = left.lists.start.tolist()
        choice = left.lists.choice.tolist()
        capacity = left.capacity.tolist()
        minimum = left.minimum.tolist()
        for agent in range(len(left)):
            members = self.market.rules.teams.get(agent, [agent])
            if agent != members[0]:
                continue
            listed = [
                {choice[entry]: entry for entry in range(start[member], start[member + 1])}
                for member in members
            ]
            first = len(self.entries)
            for place in listed[0]:
                if all(place in own for own in listed):
                    self.entries.append([own[place] for own in listed])
                    self.team.append(len(self.of_team))
                    self.place.append(place)
            self.of_team.append(list(range(first, len(self.entries))))
            self.team_capacity.append(min(capacity[member] for member in members))
            self.team_minimum.append(max(minimum[member] for member in members))

    def _add_rules(self) -> None:
        limited = [each for each in self.market.rules.applied if each.limits is not None]
        # The rows come first, and the counters of kinds after all of them.
        self.row_of += range(sum(len(each.limits or ()) for each in limited))
        for applied in limited:
            limits = applied.limits
            assert limits is not None
            self._add_terms(limits, first_row=len(self.least))
            self.least += limits.least.tolist()
            self.most += limits.most.tolist()
            self.or_none += [limits.or_none] * len(limits)
            self.soft += [applied.stated.soft] * len(limits)

        # What keeps a team together cancels out within each of its bookings.
        for terms in self.terms:
            for counter in [counter for counter, weight in terms.items() if not weight]:
                del terms[counter]

    def _add_terms(self, limits: Limits, first_row: int) -> None:
        counters = first_row + limits.row
        weights = limits.weight
        if limits.kind is not None:
            both = np.column_stack([counters, limits.kind])
            kinds, number = np.unique(both, axis=0, return_inverse=True)
            counters = len(self.row_of) + number.ravel()
            weights = np.ones_like(weights)
            self.row_of += kinds[:, 0].tolist()
        each_term = zip(limits.pair.tolist(), counters.tolist(), weights.tolist(), strict=True)
        for pair, counter, weight in each_term:
            if self.of_entry[pair] >= 0:
                terms = self.terms[self.of_entry[pair]]
                terms[counter] = terms.get(counter, 0) + weight
