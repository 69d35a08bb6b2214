"""A matching of partnerships in words. Each line is read off the matching, so it holds for any."""

from collections.abc import Callable

import numpy as np

import matchproof as mp
from matchproof.wording import count, listing
from matchproof_super_stable.comparisons import outranked
from matchproof_super_stable.graph import entries_of
from matchproof_super_stable.model import Formed, Partnerships


def overview(result: mp.Result) -> list[str]:
    """Say how many have a partner, and who has none."""
    formed = _formed(result)
    agents, joined = formed.instance.agents, formed.to_dict()
    formed_count = count(len(formed), "partnership")
    line = f"{len(joined):,} of {len(agents):,} have a partner, in {formed_count}."
    alone = [name for name in agents if name not in joined]
    return [line, f"Unmatched: {listing(alone, most=6)}."] if alone else [line]


def explainer(result: mp.Result) -> Callable[[str, str], list[str]]:
    """Prepare to tell an agent what it has, and why it lacks each partnership that is no worse."""
    formed = _formed(result)
    instance, joined, content = formed.instance, formed.to_dict(), outranked(formed)
    graph = instance.graph

    def explain(role: str, name: str) -> list[str]:
        entries = entries_of(graph, instance.agents.number(name))
        lines = [
            f"{name} is unmatched{'' if entries.stop > entries.start else ', with no options'}."
        ]
        for entry in entries.start + np.flatnonzero(~content[entries]):
            partnership, far = instance.partnerships[instance.edge[entry]], graph.mirror[entry]
            other = instance.agents[graph.owner[far]]
            if joined.get(name) == partnership:
                lines[0] = f"{name} forms {partnership} with {other}."
                continue
            reason = f"{other} has a partnership ranked above it."
            if not content[far]:
                reason = f"{other} has nothing better either: the matching is not super-stable."
            forbidden = "" if graph.allowed[entry] else "it is forbidden, and "
            lines.append(f"{partnership}, with {other}: {forbidden}{reason}")
        return lines

    return explain


def _formed(result: mp.Result) -> Formed:
    assert isinstance(result.instance, Partnerships)
    return Formed.of(result.instance, result.matching)
