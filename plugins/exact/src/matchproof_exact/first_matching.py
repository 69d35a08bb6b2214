"""A matching in one pass, so that a search which is stopped at once has something to give."""

import collections

import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags, Limits


def first_matching(market: mp.OneSided) -> Flags:
    """Make pairs by rank while there is room, and then undo those in any row that is broken.

    Nothing is done to reach a minimum, so the caller must check the outcome.
    """
    lists = market.left.lists
    hard = [
        applied.limits
        for applied in market.rules.applied
        if applied.limits is not None and not applied.stated.soft
    ]

    # Gather the room in every row, and what each pair takes of it.
    room = [*market.left.capacity.tolist(), *market.right.capacity.tolist()]
    ends = zip(lists.owner.tolist(), (lists.choice + len(market.left)).tolist(), strict=True)
    takes = [[(agent, 1), (place, 1)] for agent, place in ends]
    group_of = market.groups.of[lists.choice]
    for pair in np.flatnonzero(group_of >= 0).tolist():
        takes[pair].append((len(room) + int(group_of[pair]), 1))
    room += market.groups.capacity.tolist()
    kinds_of = collections.defaultdict(list)
    for limits in hard:
        rows = (len(room) + limits.row).tolist()
        room += np.where(_cancelling(limits), NO_LIMIT, limits.most).tolist()
        for term, pair in enumerate(limits.pair.tolist()):
            if limits.kind is None:
                takes[pair].append((rows[term], int(limits.weight[term])))
            else:
                kinds_of[pair].append((rows[term], int(limits.kind[term])))

    # Fixed pairs go first. A kind takes room only with its first pair.
    matched = np.zeros(len(takes), np.bool_)
    present: set[tuple[int, int]] = set()
    turn = market.left.stated_rank.copy()
    turn[np.flatnonzero(market.rules.fixed_by >= 0)] = -1
    for pair in np.argsort(turn, kind="stable").tolist():
        kinds = [kind for kind in kinds_of.get(pair, ()) if kind not in present]
        needs = takes[pair] + [(row, 1) for row, _ in kinds]
        if all(room[row] >= weight for row, weight in needs):
            matched[pair] = True
            present.update(kinds)
            for row, weight in needs:
                room[row] -= weight

    # Emptying one row may break another.
    size = None
    while size != matched.sum():
        size = matched.sum()
        for limits in hard:
            broken = limits.excess(limits.counts(matched)) > 0
            matched[limits.pair[broken[limits.row]]] = False
    return matched


def _cancelling(limits: Limits) -> Flags:
    """Flag the rows in which a later pair may make room for an earlier one."""
    return np.isin(np.arange(len(limits)), limits.row[limits.weight < 0])
