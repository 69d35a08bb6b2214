"""Blocking where there are rules.

A pair blocks if it can be formed, each end giving up at most one partner whom it likes less, with
every rule still kept. Those kept together move as one: a team comes only if each member gains and
the place prefers each to each who leaves, and a team that leaves counts as one partner.

Minimums and `forbidden` pairs are not rules, and stop no pair from blocking. With no rules this is
therefore ordinary stability.
"""

from collections.abc import Iterator

import numpy as np

from matchproof.problems._lists import Ints
from matchproof.problems._moves import Moves
from matchproof.problems._pairs import Pairs
from matchproof.problems._ruled_market import RuledMarket
from matchproof.problems._rules import Breach

_Entries = list[int]  # Of the left's lists, which are the rules' candidate pairs.


class Challenges:
    """Decides, for a pair whose two ends would take each other, whether the rules allow it."""

    def __init__(self, market: RuledMarket, pairs: Pairs) -> None:
        self.left = market.left
        self.right = market.right
        self.teams = market.rules.teams
        self.matched = market.matched(pairs.entries)
        self.moves = Moves(market.rules, self.matched)
        self.room = {role: side.capacity - pairs.loads(role) for role, side in market.sides.items()}
        # The rank that the place gives the applicant, for each of the left's entries.
        self.standing: Ints = self.right.lists.rank[self.left.mirror]
        self.holders: dict[int, _Entries] = {}
        for entry in pairs.entries[np.argsort(-self.standing[pairs.entries])].tolist():
            self.holders.setdefault(int(self.left.lists.choice[entry]), []).append(entry)

    def blocks(self, entry: int) -> bool:
        """Say whether there is some way to form a pair."""
        return any(self.moves.keeps(*move) for move in self._ways(entry))

    def obstacle(self, entry: int) -> Breach | None:
        """For a pair that does not block, return what the first way to form it would break.

        None means that there is no way at all, because of a team.
        """
        return next((self.moves.obstacle(*move) for move in self._ways(entry)), None)

    def _ways(self, entry: int) -> Iterator[tuple[_Entries, _Entries]]:
        """Yield the pairs formed and ended by each way that the capacities allow."""
        lists = self.left.lists
        agent = int(lists.owner[entry])
        place = int(lists.choice[entry])
        formed = self.team_at(agent, place)
        if formed is None:
            return
        for ended in self.given_up(formed):
            for displaced in self._displaced(formed, place):
                yield formed, ended + displaced

    def given_up(self, formed: _Entries) -> Iterator[_Entries]:
        """Yield each place that the newcomers could all leave for this one, or none."""
        lists = self.left.lists
        if (self.room["left"][lists.owner[formed]] > 0).all():
            yield []
        agent = int(lists.owner[formed[0]])
        for entry in lists.entries(agent):
            if self.matched[entry]:
                leaving = self.team_at(agent, int(lists.choice[entry])) or [entry]
                if (lists.rank[leaving] > lists.rank[formed]).all():
                    yield leaving

    def _displaced(self, formed: _Entries, place: int) -> Iterator[_Entries]:
        """Yield each holder or team whom the place could give up for the newcomers, or none."""
        needed = len(formed) - self.room["right"][place]
        if needed <= 0:
            yield []
        worst_newcomer = self.standing[formed].max()
        for entry in self.holders.get(place, ()):
            if self.standing[entry] <= worst_newcomer:
                break
            leaving = self.team_at(int(self.left.lists.owner[entry]), place) or [entry]
            if len(leaving) >= needed and self.standing[leaving].min() > worst_newcomer:
                yield leaving

    def team_at(self, agent: int, place: int) -> _Entries | None:
        """Return each team-mate's entry for a place, or None if one of them has none."""
        lists = self.left.lists
        entries = []
        for member in self.teams.get(agent, [agent]):
            begin = int(lists.start[member])
            found = np.flatnonzero(lists.choice[begin : lists.start[member + 1]] == place)
            if not len(found):
                return None
            entries.append(begin + int(found[0]))
        return entries
