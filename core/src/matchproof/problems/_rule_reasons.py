"""The part of an explanation that rules account for. Each is named, and gives its own reason."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from matchproof.problems._lists import Ints
from matchproof.problems._one_sided import OneSided
from matchproof.problems._pairs import Pairs
from matchproof.problems._ruled_market import RuledMarket
from matchproof.problems._ruled_stability import Challenges
from matchproof.problems._rules import Breach
from matchproof.problems._stability import FREE_PLACE, cutoffs
from matchproof.wording import count

_MOST_TRIED = 30  # Ways of making room, for one choice of one person.


class _Shift(NamedTuple):
    """One holder's move to make room: how far down its list, and between which entries."""

    loss: int
    old: int
    new: int | None


class RuleReasons:
    """Says which rule stood in the way of a choice, or what giving it would cost others."""

    def __init__(self, market: RuledMarket, pairs: Pairs) -> None:
        self.market = market
        self.pairs = pairs
        self.rules = market.rules
        self.challenges = Challenges(market, pairs)
        self.matched = self.challenges.matched
        self.room = self.challenges.room
        free = self.rules.fixed_by[pairs.entries] < 0
        self.unfixed = Pairs(market, pairs.first[free], pairs.second[free])
        self.unfixed_load = {role: self.unfixed.loads(role) for role in market.sides}
        self._shifts = functools.cache(self._shifts_from)

    def cutoffs(self, role: str) -> Ints:
        """Return the ranks to beat. A fixed partner cannot be given up, so it sets no cutoff."""
        side = self.market.sides[role]
        cutoff = np.zeros(len(side), np.int32)
        np.maximum.at(cutoff, self.unfixed.holders(role), side.lists.rank[self.unfixed.held(role)])
        cutoff[cutoffs(self.pairs, role) == FREE_PLACE] = FREE_PLACE
        return cutoff

    def on_outcome(self, role: str, agent: int, mine: list[int]) -> list[str]:
        """Return sentences on which rules gave an agent what it has."""
        side = self.market.sides[role]
        sentences = []
        for entry in mine:
            by = self.rules.fixed_by[entry if role == "left" else side.mirror[entry]]
            if by >= 0:
                partner = side.others[side.lists.choice[entry]]
                sentences.append(f"{partner} is fixed by {self.rules.stated[by].title}.")
        if role == "left" and (team := self.rules.teams.get(agent)) and len(team) > 1:
            sentences.append(f"{side.names[agent]} is kept with {count(len(team) - 1, 'other')}.")
        return sentences

    def on_choice(self, role: str, agent: int, other: int, entry: int | None) -> str | None:
        """Say why a rule kept an agent from a better choice, or None if no rule did."""
        left, right = (agent, other) if role == "left" else (other, agent)
        if entry is None:
            by = self._struck.get((left, right))
            if by is None:
                return None
            rule = self.rules.stated[by]
            return f"ruled out by {rule.title}. {self.rules.why_struck(rule, left, right)}"
        their_role = "right" if role == "left" else "left"
        if self._is_all_fixed(role, agent):
            return f"{self.market.sides[role].names[agent]} has no place left that is not fixed."
        if self._is_all_fixed(their_role, other):
            return "has no place left that is not fixed."
        pair = entry if role == "left" else int(self.market.right.mirror[entry])
        if isinstance(self.market, OneSided):
            return self._where_only_the_left_ranks(pair) if role == "left" else None
        return self._where_both_rank(pair, their_role, other)

    @functools.cached_property
    def _struck(self) -> dict[tuple[int, int], int]:
        """For each pair that someone listed and a rule strikes, that rule's place."""
        left = self.market.left.stated
        right = self.market.right.stated
        first = np.concatenate([left.owner, right.choice])
        second = np.concatenate([left.choice, right.owner])
        by = self.rules.struck_by(first, second)
        struck = np.flatnonzero(by >= 0)
        pairs = zip(first[struck].tolist(), second[struck].tolist(), strict=True)
        return dict(zip(pairs, by[struck].tolist(), strict=True))

    def _is_all_fixed(self, role: str, agent: int) -> bool:
        full = self.room[role][agent] == 0 and self.market.sides[role].capacity[agent] > 0
        return bool(full and self.unfixed_load[role][agent] == 0)

    def _where_both_rank(self, pair: int, their_role: str, other: int) -> str | None:
        left = self.market.left
        rank = left.lists.rank[pair] if their_role == "left" else self.challenges.standing[pair]
        if rank >= self._cutoffs[their_role][other] or self.challenges.blocks(pair):
            return None  # The usual reasons hold: a cutoff, a tie or a blocking pair.
        breach = self.challenges.obstacle(pair)
        if breach:
            return f"would have had room, but {_breaks(breach)}"
        return "would have had room, but not for all who are kept together, as a gain to each."

    @functools.cached_property
    def _cutoffs(self) -> dict[str, Ints]:
        return {role: self.cutoffs(role) for role in self.market.sides}

    def _where_only_the_left_ranks(self, pair: int) -> str | None:
        market = self.market
        lists = self.market.left.lists
        agent = int(lists.owner[pair])
        place = int(lists.choice[pair])
        if market.right.capacity[place] == 0:
            return None
        formed = self.challenges.team_at(agent, place)
        if formed is None:
            return "someone who is kept together with them did not list it, or may not have it."
        # Someone with a free place may still have to give one up, to keep a rule.
        ways = list(self.challenges.given_up(formed))
        if not ways:
            return "it would be no gain for someone who is kept together with them."
        if self.room["right"][place] >= len(formed):
            breaches = [self.challenges.moves.obstacle(formed, ended) for ended in ways]
            if breaches[0] is not None and None not in breaches:
                return f"has a free place, but {_breaks(breaches[0])}"
            return self._by_an_aim(formed)
        places = count(market.right.capacity[place], "place")
        if len(formed) > 1:
            return f"has {places}, and too few of them are free for all {len(formed)}."
        applicants = count(market.right.lists.length[place], "applicant")
        return f"full, with {places} for {applicants}. {self._cost(formed, ways[0], place)}"

    def _by_an_aim(self, formed: list[int]) -> str | None:
        """Name the aims that come before choices, which alone can leave a wanted place free."""
        aims = [rule.title for rule in self.rules.stated if rule.kind.costs or rule.kind.evens]
        if aims:
            return f"has a free place, but the allocation also serves {' and '.join(aims)}."
        return None if len(formed) == 1 else "has room for all who are kept together."

    def _cost(self, formed: list[int], ended: list[int], place: int) -> str:
        """Find the least harm with which one holder could make room, by one move."""
        left = self.market.left
        vacated = set(left.lists.choice[ended].tolist())
        obstacle = None
        possible = (shift for shift in self._shifts(place) if self._has_room(shift, vacated))
        for shift in itertools.islice(possible, _MOST_TRIED):
            moved = [] if shift.new is None else [shift.new]
            if self._breaks_own_limits([*formed, *moved], [*ended, shift.old]):
                continue
            breach = self.challenges.moves.obstacle([*formed, *moved], [*ended, shift.old])
            if breach:
                obstacle = obstacle or breach
                continue
            had = self._choice(shift.old)
            if shift.new is None:
                return f"Making room by one move would leave someone without their {had}."
            gets = self._choice(shift.new)
            return f"Making room by one move would take someone from their {had} to their {gets}."
        if obstacle is None:
            return "No single move that makes room was found."
        return f"Making room by one move {_breaks(obstacle).removeprefix('that ')}"

    def _shifts_from(self, place: int) -> list[_Shift]:
        """List the moves open to a place's holders, the least harmful first."""
        return sorted(self._each_shift(place), key=lambda shift: shift.loss)

    def _each_shift(self, place: int) -> Iterator[_Shift]:
        left = self.market.left
        for old in self.challenges.holders.get(place, ()):
            holder = int(left.lists.owner[old])
            rank = int(left.stated_rank[old])
            for new in left.lists.entries(holder):
                if not self.matched[new]:
                    yield _Shift(int(left.stated_rank[new]) - rank, old, new)
            yield _Shift(FREE_PLACE, old, None)

    def _has_room(self, shift: _Shift, vacated: set[int]) -> bool:
        if shift.new is None:
            return True
        place = int(self.market.left.lists.choice[shift.new])
        return place in vacated or self.room["right"][place] > 0

    def _breaks_own_limits(self, formed: list[int], ended: list[int]) -> bool:
        """Say whether a move would break a minimum or a group's limit, which are not rules."""
        market = self.market
        lists = self.market.left.lists
        assert isinstance(market, OneSided)
        groups = market.groups
        for limits, loads, ends in (
            (market.left, self._loads["left"], lists.owner),
            (market.right, self._loads["right"], lists.choice),
            (groups, self._loads["groups"], self._group_of_entry),
        ):
            gains = ends[formed].tolist()
            losses = ends[ended].tolist()
            for each in {*gains, *losses} - {-1}:
                load = loads[each] + gains.count(each) - losses.count(each)
                if not limits.minimum[each] <= load <= limits.capacity[each]:
                    return True
        return False

    @functools.cached_property
    def _loads(self) -> dict[str, Ints]:
        assert isinstance(self.market, OneSided)
        loads = {role: self.pairs.loads(role) for role in self.market.sides}
        return loads | {"groups": self.market.groups.loads(self.pairs.second)}

    @functools.cached_property
    def _group_of_entry(self) -> Ints:
        assert isinstance(self.market, OneSided)
        return self.market.groups.of[self.market.left.lists.choice]

    def _choice(self, entry: int) -> str:
        rank = self.market.left.stated_rank[entry]
        return "unlisted place" if rank == self.market.left.unlisted_rank else f"choice {rank + 1}"


def _breaks(breach: Breach) -> str:
    return f"that would break {breach}."
