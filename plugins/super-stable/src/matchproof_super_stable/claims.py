"""The checkers.

An acceptable pair that is not matched, forbidden or not, *blocks* unless one of the two strictly
prefers its partner to the other. A matching is super-stable if no pair blocks. That check takes
O(m) time and no witness.
"""

from collections.abc import Callable
from typing import TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Names, Pairs
from matchproof.wording import count, quote
from matchproof_super_stable.comparisons import outranked
from matchproof_super_stable.deductions import contradiction
from matchproof_super_stable.graph import Graph
from matchproof_super_stable.model import Formed, Partnerships

_MOST_NAMED = 100_000


class Pivot(TypedDict):
    """The pair, written as in a matching, on which the proof splits into cases; None if on none."""

    pivot: list[str] | None


def check_feasible(instance: Partnerships, formed: Formed) -> mp.Verdict:
    """Check that no partnership is forbidden, and nobody is in two."""
    graph, ends = instance.graph, instance.ends[formed.numbers]
    if forbidden := instance.groups(formed.numbers[~graph.allowed[ends[:, 0]]]):
        return mp.refuted(f"{forbidden[0][2]} is formed, which is forbidden.", forbidden)
    members = graph.owner[ends]
    if len(busy := np.flatnonzero(np.bincount(members.ravel()) > 1)):
        joined = instance.groups(formed.numbers[(members == busy[0]).any(axis=1)])
        cause = f"{instance.agents[busy[0]]} is in {count(len(joined), 'partnership')}, not one."
        return mp.refuted(cause, joined)
    return mp.verified()


def check_formed(instance: Partnerships, formed: Formed, witness: None) -> mp.Verdict:
    """Check that no partnership blocks."""
    content = outranked(formed)
    blocks = ~(content[instance.ends[:, 0]] | content[instance.ends[:, 1]])
    blocks[formed.numbers] = False
    blocking = np.flatnonzero(blocks).astype(np.int32)
    if not len(blocking):
        return mp.verified()
    shown = instance.groups(blocking[:_MOST_NAMED])
    one, other, name = shown[0]
    return mp.refuted(
        f"Neither {one} nor {other} has anything strictly better than {name}. "
        f"It has {count(len(blocking), 'blocking pair')}.",
        shown,
    )


def check_no_roommates(market: mp.Roommates, matching: None, witness: Pivot) -> mp.Verdict:
    """Check that roommates have no super-stable matching."""
    lists, names, pivot = market.agents.lists, market.agents.names, witness["pivot"]
    allowed = np.ones(len(lists.choice), np.bool_)
    forbidden = Pairs(market, market.forbidden.first, market.forbidden.second).entries
    forbidden = forbidden[forbidden >= 0]
    allowed[forbidden] = allowed[market.agents.mirror[forbidden]] = False
    graph = Graph(
        start=lists.start,
        owner=lists.owner,
        mirror=market.agents.mirror,
        rank=lists.rank,
        allowed=allowed,
        table_start=np.full(len(names), -1, np.int32),
        tables=np.zeros(0, np.bool_),
    )
    for array in graph:
        array.flags.writeable = False
    end = -1 if pivot is None else int(Pairs.of(market, [pivot]).entries[0])
    if pivot is not None and end < 0:
        raise mp.InputError(f"the pivot {quote(pivot)} is not an acceptable pair.")
    return _check_cases(graph, names, pivot, end, lambda entry: names[lists.choice[entry]])


def check_no_partnerships(instance: Partnerships, matching: None, witness: Pivot) -> mp.Verdict:
    """Check that no matching of partnerships is super-stable."""
    pivot, offered = witness["pivot"], instance.partnerships
    end = -1 if pivot is None else int(instance.ends[Formed.of(instance, [pivot]).numbers[0], 0])
    return _check_cases(
        instance.graph, instance.agents, pivot, end, lambda entry: offered[instance.edge[entry]]
    )


def _check_cases(
    graph: Graph, names: Names, pivot: list[str] | None, end: int, offer: Callable[[int], str]
) -> mp.Verdict:
    """Check that deductions end in a contradiction, in each case that the pivot leaves.

    Args:
        graph: The instance.
        names: Its agents.
        pivot: The pair on which the cases differ, if any.
        end: An entry of that pair.
        offer: Names what an entry gives its agent.
    """
    cases = [("", -1, False)]
    if pivot is not None:
        far = graph.mirror[end]
        one, other = names[graph.owner[end]], names[graph.owner[far]]
        cases = [
            (f"If {one} and {other} {_joined(pivot)}, ", end, True),
            (f"If {one} has something better, ", end, False),
            (f"If {other} has something better, ", far, False),
        ]
    story = []
    for supposing, entry, matched in cases:
        if (owed := contradiction(graph, entry, matched)) is None:
            cause = f"{supposing or 'Without a pivot, '}no contradiction follows."
            return mp.refuted(cause, [pivot] if pivot else [])
        name, due = names[graph.owner[owed]], offer(owed)
        story.append(
            f"{supposing}{name} must have {due} or better, yet each of those is ruled out."
        )
    return mp.verified(" ".join(story))


def _joined(pivot: list[str]) -> str:
    return f"form {pivot[2]}" if len(pivot) > 2 else "are matched"
