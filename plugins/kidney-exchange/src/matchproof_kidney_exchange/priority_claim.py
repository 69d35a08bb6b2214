"""The claim `priority-matching`, checked from the overdemanded patients in linear time.

Remove them from the graph of two-way exchanges. Every matching misses at least as many patients as
there are odd components, less the number removed. One that misses just so many differs from any
other such only in which odd components are served, and in whom the rest leave out.
"""

from typing import Any, TypedDict

import matchproof as mp
from matchproof.wording import quote
from matchproof_kidney_exchange.claims import check_within_limits
from matchproof_kidney_exchange.model import Exchanges, Pool


class Priorities(TypedDict):
    """All recipients, first to last, and the overdemanded ones."""

    order: list[str]
    overdemanded: list[str]


class Contest:
    """The odd components that the overdemanded patients leave, and whom a matching serves."""

    def __init__(self, pool: Pool, exchanges: Exchanges, overdemanded: list[str]) -> None:
        import networkx as nx

        arcs, names = pool.arcs, pool.vertices
        mutual = (arcs.giver < arcs.receiver) & (pool.find(arcs.receiver, arcs.giver) >= 0)
        self._graph = nx.empty_graph(pool.recipients)
        self._graph.add_edges_from(
            zip(names.at(arcs.giver[mutual]), names.at(arcs.receiver[mutual]), strict=True)
        )
        self.barrier, self.mate = set(overdemanded), dict(exchanges.steps())
        rest = self._graph.copy()
        rest.remove_nodes_from(self.barrier)
        self.odd = [members for members in nx.connected_components(rest) if len(members) % 2]
        self._component = {name: at for at, members in enumerate(self.odd) for name in members}

    def rivals(self, name: str, seen: set[int]) -> list[str]:
        """Return those who could be left out instead of somebody who is, that one included.

        The matching must miss no more than the overdemanded account for. Components in `seen` are
        passed over, and those reached are added to it.
        """
        reached = [self._component[name]]
        seen.update(reached)
        for at in reached:
            served = {
                self._component[self.mate[other]]
                for each in self.odd[at]
                for other in self._graph[each]
                if other in self.barrier
            }
            reached += sorted(served - seen)
            seen |= served
        return [each for at in reached for each in self.odd[at]]


def check_priority(pool: Pool, exchanges: Exchanges, witness: Priorities) -> mp.Verdict:
    """Check that the matching is a largest one, and that nobody is left out for a later patient."""
    order, overdemanded = witness["order"], witness["overdemanded"]
    if sorted(order) != sorted(pool.recipients) or not set(overdemanded) <= set(order):
        raise mp.InputError(
            "order must hold each recipient once, and overdemanded only recipients."
        )
    within = check_within_limits(pool, exchanges, {"max_cycle": 2, "max_chain": 0})
    if within.verdict != "verified":
        return within
    contest = Contest(pool, exchanges, overdemanded)
    missed = [name for name in order if name not in contest.mate]
    if len(missed) != (unavoidable := len(contest.odd) - len(contest.barrier)):
        return mp.refuted(
            f"It leaves out {len(missed):,}, and the overdemanded patients account for only "
            f"{max(unavoidable, 0):,}."
        )
    rank, seen = {name: at for at, name in enumerate(order)}, set[int]()
    for name in missed:
        if (last := max(contest.rivals(name, seen), key=rank.__getitem__)) != name:
            reason = f"Nothing shows why {quote(name)} is left out, and not {quote(last)}."
            return mp.refuted(f"{reason} The first has priority.", [(name, last)])
    return mp.verified()


def parameters(pool: Pool, exchanges: Exchanges, witness: Priorities) -> dict[str, Any]:
    """Return the order that the claim is about."""
    return {"order": witness["order"]}
