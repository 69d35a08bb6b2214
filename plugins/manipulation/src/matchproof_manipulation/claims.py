"""The checkers. Neither runs deferred acceptance.

Deferred acceptance gives the left-optimal stable matching, so lists force the target exactly when
the core's checker finds the target left-optimal under them.

A *closed group* is some proposers whose targets are each envied from inside the group, and never
from outside it. Consider the last of them to propose to its target. That receiver has already
rejected an envious member, so it holds someone, who must be of the group. But every other member
is with its own target by then. So the target cannot be the outcome.
"""

from collections import Counter

import numpy as np

import matchproof as mp
from matchproof.wording import listing
from matchproof_manipulation.model import Manipulation


def check_feasible(instance: Manipulation, matching: mp.Matching) -> mp.Verdict:
    """Check that the matching is the target."""
    given, wanted = Counter(matching.groups()), Counter[tuple[str, ...]](instance.target)
    if extra := list(given - wanted):
        return mp.refuted(f"{' with '.join(extra[0])} goes beyond the target.", extra)
    if missing := list(wanted - given):
        return mp.refuted(f"The target's pair {' with '.join(missing[0])} is missing.", missing)
    return mp.verified()


def check_forcing_lists(
    instance: Manipulation, matching: mp.Matching, lists: dict[str, list[str]]
) -> mp.Verdict:
    """Check that the lists are complete, and make the target the left-optimal stable matching."""
    (finding,) = mp.verify(instance.market(lists), instance.target, "left-optimal").certificate
    if finding.verdict == "verified":
        return mp.verified()
    return mp.refuted(f"These lists give another outcome. {finding.reason}", finding.counterexample)


def check_no_forcing_lists(instance: Manipulation, matching: None, group: list[str]) -> mp.Verdict:
    """Check that the proposers named are a closed group."""
    inside = np.zeros(len(instance.left), np.bool_)
    inside[instance.left.numbers(group)] = True
    if not inside.any():
        return mp.refuted("The witness names nobody.")
    numbers = np.arange(len(inside))
    rank = np.empty_like(instance.choice)
    rank[numbers[:, None], instance.choice] = numbers
    rank_of_target = rank.diagonal().copy()
    for member in np.flatnonzero(inside):
        receiver, envious = instance.right[member], rank[:, member] < rank_of_target
        if outsiders := instance.left.at(np.flatnonzero(envious & ~inside)):
            reason = f"{outsiders[0]} is outside the group, but prefers {receiver} to the target."
            return mp.refuted(reason, [(outsiders[0], receiver)])
        if not envious.any():
            reason = f"Nobody prefers {receiver} to the target, so the group can be forced there."
            return mp.refuted(reason, [(instance.left[member], receiver)])
    return mp.verified(
        f"{listing(sorted(set(group)))} would gain by trading targets, and nobody else proposes "
        "to those targets to stop them."
    )
