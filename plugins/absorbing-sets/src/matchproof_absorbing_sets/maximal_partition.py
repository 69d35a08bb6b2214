"""A stable partition with the most satisfied agents, and every way to pair those agents.

The satisfied agents of a stable partition are the largest set of its pairs and singles in which
nobody prefers an outsider to what it has. The paper shows that the absorbing sets are those of the
partitions where that set is largest, but finds them by comparing all partitions. Here the set is
found directly, by ruling agents out.

The odd rings, which all stable partitions share, are dissatisfied. A dissatisfied agent accepts
nobody, and proposes to its whole list, since nobody satisfied may prefer it to a partner. The
others propose as in Irving's first phase. One who receives a proposal is satisfied only with that
proposer or better, so it is dissatisfied if it runs out of such partners. A stable partition of the
table that is left extends to one of the instance, so it has no odd ring: it is a pairing that
satisfies everyone not ruled out. All this takes O(m) time.

The pairings are the stable matchings of that table. Counting them is #P-hard, so they are
enumerated, in each connected component on its own: an agent either keeps its first choice or is
refused by it. A branch whose proposals empty no list holds a stable matching, so each takes
O(m^2) time at worst.
"""

from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_irving import stable_partition


class Enumeration(NamedTuple):
    """The pairings found for one group, each as its members' partners, and the search's trail."""

    pairings: list[Ints]
    found: int
    complete: bool
    splits: list[int]


class Table:
    """The pairs that satisfied agents may still form.

    Attributes:
        first: The entry along which each agent is proposing; past its list once it has run out.
        last: The worst entry that it accepts; past its list until it receives a proposal.
    """

    def __init__(self, market: mp.Roommates) -> None:
        self.market, self.lists = market, market.agents.lists
        self.first, self.last = self.lists.start[:-1].copy(), self.lists.start[1:].copy()

    def alive(self) -> Flags:
        """Flag the entries of the pairs that both agents still accept."""
        accepted = np.arange(len(self.lists.choice)) <= np.repeat(self.last, self.lists.length)
        alive: Flags = accepted & accepted[self.market.agents.mirror]
        return alive

    def dissatisfied(self) -> Flags:
        """Flag the agents who have run out of partners that would satisfy them."""
        return self.first > self.last

    def groups(self) -> list[list[int]]:
        """Return the connected groups in which someone still accepts several, each in order."""
        lists = self.lists.keeping(self.alive())
        groups, reached = [], set()
        for origin in np.flatnonzero(lists.length > 1).tolist():
            if origin not in reached:
                group = [origin]
                reached.add(origin)
                for agent in group:
                    listed = lists.choice[lists.start[agent] : lists.start[agent + 1]].tolist()
                    group += [other for other in listed if other not in reached]
                    reached.update(listed)
                groups.append(sorted(group))
        return groups

    def maximal_partition(self) -> Ints:
        """Rule out the dissatisfied agents, and return the successors of a maximal partition."""
        successor = stable_partition(self.market.agents)
        everyone = np.arange(len(successor), dtype=np.int32)
        in_odd_ring = successor[successor] != everyone
        self.last[in_odd_ring] = self.lists.start[:-1][in_odd_ring] - 1
        self._propose(everyone, give_up=False)
        lists = self.lists.keeping(self.alive())
        remainder = mp.Roommates(mp.Agents.from_rows(lists.start, lists.choice))
        return np.where(self.dissatisfied(), successor, stable_partition(remainder.agents))

    def enumerate(self, group: list[int], most: int, kept: int, run: mp.Run) -> Enumeration:
        """Count up to `most` pairings of a connected group, and return the first `kept`."""
        members, found, splits = np.array(group), 0, []
        pairings: list[Ints] = []
        pending = [at_outset := (self.first[members], self.last[members])]
        while pending and found < most and run.seconds_left:
            first, last = pending.pop()
            if not (undecided := first < last).any():
                found += 1
                pairings += [self.lists.choice[first]] * (found <= kept)
                run.progress(f"{found:,} ways found to pair a group of {len(group):,}")
                continue
            splits.append(agent := group[undecided.argmax()])
            for keeps in (False, True):
                self.first[members], self.last[members] = first, last
                if self._decide(agent, keeps):
                    pending.append((self.first[members], self.last[members]))
        self.first[members], self.last[members] = at_outset
        return Enumeration(pairings, found, not pending, splits)

    def _decide(self, agent: int, keeps: bool) -> bool:
        """Have an agent keep or lose its first choice, and say whether all can still be paired."""
        entry = self.first[agent]
        if keeps:
            refused, self.last[agent] = self.lists.choice[self.last[agent]], entry
        else:
            refused = agent
            self.last[self.lists.choice[entry]] -= 1
        return self._propose(np.array([refused], np.int32), give_up=True)

    def _propose(self, agents: Ints, give_up: bool) -> bool:
        lists, mirror = self.lists, self.market.agents.mirror
        return _propose(lists.start, lists.choice, mirror, self.first, self.last, agents, give_up)


@mp.kernel
def _propose(
    start: Ints, choice: Ints, mirror: Ints, first: Ints, last: Ints, agents: Ints, give_up: bool
) -> bool:
    """Run proposals to their end or, with `give_up`, until someone is dissatisfied."""
    waiting = list(agents)
    while len(waiting):
        proposer = waiting.pop()
        while first[proposer] < start[proposer + 1]:
            receiver, standing = choice[first[proposer]], mirror[first[proposer]]
            if standing < last[receiver]:
                if last[receiver] < start[receiver + 1]:
                    waiting.append(choice[last[receiver]])
                if standing < first[receiver]:
                    waiting.append(receiver)
                last[receiver] = standing
            if standing == last[receiver] and first[proposer] <= last[proposer]:
                break
            first[proposer] += 1
            if give_up and first[proposer] > last[proposer]:
                return False
    return True
