"""Section 4 of Hamada, Iwama and Miyazaki: the fewest blocking pairs under a master list.

All residents rank the hospitals alike. Once each hospital's load is chosen, the hospitals pick
their residents in that order. No full hospital then blocks, and one with a free place blocks with
every resident placed lower. Some best choice of loads has at most one hospital strictly between
its limits, with all above it full (Corollary 4.4). A dynamic program up the list finds the best
loads for the rest, each at its minimum or its capacity. Time O(|H||R|).

The paper also asks that the hospitals share a list. The count above does not depend on their
lists, so here they may be any, with ties. With more residents than places, every place is filled.
Where a hospital can take only some of a tie, it takes the lowest tickets.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, Side, break_ties, find_blocking
from matchproof_minimum_quotas.answers import shortage

_NEVER = 2**62


def refuses(market: mp.TwoSided) -> str | None:
    """Say why the dynamic program does not apply."""
    if master_list(market) is None:
        return "it needs the left side to share one list with no ties, and all to be listed back"
    return None


def master_list(market: mp.TwoSided) -> Ints | None:
    """Return the one strict list of every resident who has any, or None if there is no such."""
    lists = market.left.lists
    longest = int(lists.length.max(initial=0))
    if lists.has_ties or len(lists.choice) != longest * np.count_nonzero(lists.length):
        return None
    first = lists.choice[:longest]
    return first if not longest or (lists.choice.reshape(-1, longest) == first).all() else None


def solve(market: mp.TwoSided, options: object, run: mp.Run) -> mp.Answer:
    """Choose the loads, and let the hospitals pick in order."""
    hospitals, right = master_list(market), market.right
    assert hospitals is not None
    minimum, capacity = right.minimum[hospitals].tolist(), right.capacity[hospitals].tolist()
    residents = min(int(np.count_nonzero(market.left.lists.length)), sum(capacity))
    needed = int(right.minimum.sum(dtype=np.int64))
    if (needed > residents or needed > sum(minimum)) and (impossible := shortage(market)):
        return impossible
    loads = np.array(_best_loads(minimum, capacity, residents), np.int32)
    pairs = _picked_by(market, right, hospitals, loads)
    if right.lists.has_ties and _splits_a_tie(market, pairs):
        _, drawn = break_ties(market.left, right, "tickets", run)
        pairs = _picked_by(market, drawn, hospitals, loads)
    blocking = len(find_blocking(market, pairs))
    claims = ["fewest-blocking-pairs"] if blocking else ["stable", "fewest-blocking-pairs"]
    return mp.Answer(pairs, claims, details={"blocking_pairs": blocking})


def _picked_by(market: mp.TwoSided, right: Side, hospitals: Ints, loads: Ints) -> Pairs:
    picked = _pick(hospitals, loads, right.lists.start, right.lists.choice, len(market.left))
    return Pairs(market, np.flatnonzero(picked >= 0), picked[picked >= 0])


def _splits_a_tie(market: mp.TwoSided, pairs: Pairs) -> bool:
    """Say whether a hospital left a resident for later, and took another of the same rank."""
    left, right = market.ends
    turn = np.full(len(left), len(right), np.int32)
    turn[pairs.first] = left.lists.rank[pairs.entries]
    tier = right.lists.start[right.lists.owner] + right.lists.rank
    taken_from = np.zeros(len(tier), np.bool_)
    taken_from[tier[pairs.held("right")]] = True
    left_for_later = turn[right.lists.choice] > left.lists.rank[right.mirror]
    return bool(np.any(taken_from[tier] & left_for_later))


def _best_loads(minimum: list[int], capacity: list[int], residents: int) -> list[int]:
    """Return each hospital's load, best hospital first: the paper's Algorithm 1."""
    placed, above = np.arange(residents + 1), sum(capacity)
    fewest = np.where(placed == 0, 0, _NEVER)  # By the number placed in the hospitals so far.
    is_full = np.zeros((len(capacity), residents + 1), np.bool_)
    best, between = _NEVER, (0, 0)  # The hospital strictly between its limits, and its load.
    for hospital in reversed(range(len(capacity))):
        least, most = minimum[hospital], capacity[hospital]
        above -= most
        left_over, with_room = residents - above, fewest + placed
        loads = np.arange(least + 1, min(most - 1, left_over) + 1)
        if len(loads) and (costs := with_room[left_over - loads]).min() < best:
            best, between = costs.min(), (hospital, int(loads[costs.argmin()]))
        full, critical = np.full((2, residents + 1), _NEVER)
        full[most:] = fewest[: len(full[most:])]
        critical[least:] = with_room[: len(critical[least:])]
        is_full[hospital], fewest = full < critical, np.minimum(full, critical)
    chosen = [*capacity[: between[0]], between[1]] if best < fewest[residents] else []
    left_over = residents - sum(chosen)
    for hospital in range(len(chosen), len(capacity)):
        chosen.append((capacity if is_full[hospital, left_over] else minimum)[hospital])
        left_over -= chosen[-1]
    return chosen


@mp.kernel
def _pick(hospitals: Ints, loads: Ints, start: Ints, applicant: Ints, residents: int) -> Ints:
    """Return each resident's hospital, as each in turn takes the best who remain."""
    picked = np.full(residents, -1, np.int32)
    for turn in range(len(hospitals)):
        entry = start[hospitals[turn]]
        for _ in range(loads[turn]):
            while picked[applicant[entry]] >= 0:
                entry += 1
            picked[applicant[entry]] = hospitals[turn]
    return picked
