"""The fewest pairs whose deletion leaves strict lists with a stable matching.

That is the fewest blocking pairs: a matching is stable once they are deleted, and one that is
stable after some deletions is blocked by none but those.

A stable partition stays one until two of its neighbours are parted. So if it has an odd ring, one
of its n or fewer edges must be deleted, and the search branches on which. It deepens a level at a
time, and leaves a branch once half its odd rings are more than it may still delete. Time
O(n^k m) for k blocking pairs. The search is not in Abraham and Manlove's paper.

Good matchings come sooner from *diving*, which deletes an edge of every odd ring until none is
left. With an odd number of agents and long lists that deletes many, because someone has to stay
unmatched. Then it pays to leave out first an agent whom few would rather have.
"""

import contextlib
import itertools
from collections.abc import Iterator

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, Side
from matchproof_pareto_roommates import graph
from matchproof_pareto_roommates.greedy import greedy
from matchproof_pareto_roommates.partitions import Partition, Table

_MOST_LEFT_OUT = 100


class Deletions:
    """A search, with the best matching so far. That holds no forbidden pair.

    Args:
        market: The instance by which matchings are judged.
        agents: Its lists, with ties in the order in which to break them.
        run: The clock.

    Attributes:
        best: The matching with the fewest blocking pairs so far.
        blocking: Their number.
        bound: The fewest that the search has not ruled out. It holds for the instance only if
            that has no ties and no forbidden pairs.
    """

    def __init__(self, market: mp.Roommates, agents: Side, run: mp.Run) -> None:
        self._market, self._table, self._run = market, Table(agents), run
        if len(market.forbidden):
            lists = agents.lists
            self._table.delete(np.flatnonzero(market.forbidden.holds(lists.owner, lists.choice)))
        self._root = self._table.partition()
        self.bound = (len(self._root.rings) + 1) // 2
        self.best = self._root.pairs(market)
        self.blocking = self._to_beat = len(agents.mirror) + 1
        self._offer(greedy(market, np.arange(len(agents), dtype=np.int32), self.best))
        self._dive(self._root, 0)

    def search(self, partitions: int | None = None) -> None:
        """Go on until finished, out of time, or a number of branches are tried. Call it once."""
        for _ in itertools.islice(
            itertools.chain(self._leave_one_out(), self._deepen()), partitions
        ):
            if self._to_beat <= self.bound or self._run.seconds_left <= 0:
                break

    def _deepen(self) -> Iterator[None]:
        while self.bound < self._to_beat:
            self._run.progress(f"blocking pairs {self.blocking:,}, bound {self.bound:,}")
            # Each level is a generator of the next, so that depth costs no recursion.
            levels = [self._branches(self._root, set())]
            while levels:
                if (branch := next(levels[-1], None)) is None:
                    levels.pop()
                    continue
                partition, kept = branch
                depth, rings = len(levels), len(partition.rings)
                if depth == 1 or not rings:
                    self._dive(partition, depth)
                if rings and depth + (rings + 1) // 2 <= self.bound:
                    levels.append(self._branches(partition, kept))
                yield
            self.bound += 1

    def _branches(
        self, partition: Partition, kept: set[int]
    ) -> Iterator[tuple[Partition, set[int]]]:
        """Delete each edge in turn. Once tried, it is kept, so that no set is tried twice."""
        kept, mirror = set(kept), self._table.agents.mirror
        for edge in self._table.all_edges(partition).tolist():
            if edge not in kept:
                with self._table.without(edge):
                    yield self._table.partition(), kept
                kept.update((edge, int(mirror[edge])))

    def _leave_one_out(self) -> Iterator[None]:
        """Delete the whole list of each of the least wanted agents in turn, and dive from there."""
        if self._to_beat <= len(self._root.rings):
            return
        lists = self._table.agents.lists
        for agent in self._least_wanted()[:_MOST_LEFT_OUT]:
            with self._table.without(self._table.remaining(lists.entries(agent))):
                self._dive(self._table.partition(), 0)
            yield

    def _least_wanted(self) -> Ints:
        """Order the matched agents by how many would rather have them than their own partner."""
        lists, ranks = self._market.agents.lists, graph.partner_ranks(self.best)
        wanted = lists.choice[lists.rank < np.repeat(ranks, lists.length)]
        order = np.argsort(np.bincount(wanted, minlength=len(ranks)), kind="stable")
        matched: Ints = order[ranks[order] != graph.UNMATCHED].astype(np.int32)
        return matched

    def _dive(self, partition: Partition, deleted: int) -> None:
        """Delete an edge of every odd ring until there is none, or too many are deleted."""
        with contextlib.ExitStack() as undo:
            while len(partition.rings):
                deleted += len(partition.rings)
                if deleted >= self._to_beat or self._run.seconds_left <= 0:
                    return
                edges = self._table.edges(partition, partition.rings)
                undo.enter_context(self._table.without(edges))
                partition = self._table.partition()
        self._offer(partition.pairs(self._market))

    def _offer(self, pairs: Pairs) -> None:
        """Keep a matching if it is the best. Forbidden pairs may block, but cost no deletion."""
        blocking = graph.blocking(self._market, pairs)
        forbidden = int(self._market.forbidden.holds(blocking.first, blocking.second).sum())
        self._to_beat = min(self._to_beat, len(blocking) - forbidden)
        if len(blocking) < self.blocking:
            self.best, self.blocking = pairs, len(blocking)
            self._run.progress(f"blocking pairs {self.blocking:,}, bound {self.bound:,}")
