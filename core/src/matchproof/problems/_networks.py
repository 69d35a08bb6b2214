"""Matchings as circulations, and the duals that prove one best under several costs in turn.

Given a potential for each node, an arc's reduced cost is its cost, plus the potential of its tail,
less that of its head. Potentials cancel round a cycle, so a circulation is cheapest if it keeps
each arc of positive reduced cost at its least and each of negative reduced cost at its most. Every
other cheapest one must do the same, so only arcs of reduced cost 0 stay free for the next cost.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from matchproof._errors import InputError
from matchproof.problems._names import Names
from matchproof.wording import quote, suggest

_Amounts = NDArray[np.int64]
_LARGEST = 2**61  # Two potentials and a cost must fit in 64 bits.


class Network(NamedTuple):
    """Arcs with bounds. Node 0 is the hub, and the nodes of each role follow it in order.

    Attributes:
        roles: The names of the nodes, by role.
        tail: Where each arc begins.
        head: Where it ends.
        least: What it must carry.
        most: What it may carry.
    """

    roles: Mapping[str, Names]
    tail: _Amounts
    head: _Amounts
    least: _Amounts
    most: _Amounts

    @classmethod
    def of(cls, roles: Mapping[str, Names], *bundles: tuple[object, ...]) -> "Network":
        """Join bundles of `(tail, head, least, most)`, in which one number stands for all."""
        parts = [np.broadcast_arrays(*map(np.asarray, bundle)) for bundle in bundles]
        return cls(
            roles, *(np.concatenate(each, dtype=np.int64) for each in zip(*parts, strict=True))
        )

    @property
    def nodes(self) -> int:
        """The number of nodes, with the hub."""
        return 1 + sum(map(len, self.roles.values()))

    def named(self, potential: _Amounts) -> dict[str, dict[str, int]]:
        """Write potentials for a witness: by role and name, leaving out zeros and the hub."""
        written = {}
        for role, own in self._split(potential):
            at = np.flatnonzero(own)
            if len(at):
                written[role] = dict(zip(self.roles[role].at(at), own[at].tolist(), strict=True))
        return written

    def numbered(self, named: Mapping[str, Mapping[str, int]]) -> _Amounts:
        """Undo `named`, or raise an InputError."""
        potential = np.zeros(self.nodes, np.int64)
        parts = dict(self._split(potential))
        for role, given in named.items():
            if role not in parts:
                raise InputError(f"there is no role {quote(role)}. {suggest(role, parts)}")
            if max(map(abs, given.values()), default=0) >= _LARGEST:
                raise InputError(f"a number in {role} is beyond 2^61.")
            parts[role][self.roles[role].numbers(given)] = list(given.values())
        return potential

    def first_breach(
        self, flow: _Amounts, stages: Iterable[tuple[_Amounts, _Amounts]]
    ) -> tuple[int, int, bool] | None:
        """Check a feasible circulation against each stage's `(costs, potentials)` in turn.

        Returns:
            None if they prove it best. Else the stage that fails, an arc, and whether that arc
            ought to carry more rather than less.
        """
        free = np.flatnonzero(self.least < self.most)
        for stage, (cost, potential) in enumerate(stages):
            reduced = cost[free] + potential[self.tail[free]] - potential[self.head[free]]
            settled = free[reduced != 0]
            pull = reduced[reduced != 0] < 0
            due = np.where(pull, self.most[settled], self.least[settled])
            wrong = np.flatnonzero(flow[settled] != due)
            if len(wrong):
                return stage, int(settled[wrong[0]]), bool(pull[wrong[0]])
            free = free[reduced == 0]
        return None

    def _split(self, potential: _Amounts) -> Iterator[tuple[str, _Amounts]]:
        begin = 1
        for role, names in self.roles.items():
            yield role, potential[begin : begin + len(names)]
            begin += len(names)
