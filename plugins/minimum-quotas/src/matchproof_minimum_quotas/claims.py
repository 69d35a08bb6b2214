"""The checkers.

*Cutoffs* name the last resident that each full hospital admits. If every resident takes its best
hospital whose cutoff it meets, and that fills those hospitals and overfills none, the outcome is
stable when minimums are ignored. With strict lists, every such matching gives each agent the same
number of partners (Gale and Sotomayor, 1985), and so has the same deficiency.

That deficiency bounds the blocking pairs of any matching that meets the minimums. Deleting its
blocking pairs from the lists makes such a matching stable, and each deletion changes the stable
matchings by one alternating path, which makes up at most one missing partner on either side.
"""

from typing import Literal, TypedDict

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints, Pairs, blocking_pairs
from matchproof.wording import count, listing

Cutoffs = dict[str, str]
_NEEDS_STRICT_LISTS = "Cutoffs prove this only where lists are strict and residents take one place."
_NEVER = 2**62


class Bound(TypedDict):
    """A number of blocking pairs that cannot be avoided, and the cutoffs that show it."""

    bound: int
    cutoffs: Cutoffs


class Shortage(TypedDict):
    """Agents of one role who together need more partners than they can have."""

    role: Literal["left", "right"]
    agents: list[str]


def check_minimums_unreachable(market: mp.TwoSided, _: None, shortage: Shortage) -> mp.Verdict:
    """Check Hall's condition on the agents named."""
    side = market.sides[shortage["role"]]
    others = market.left if side is market.right else market.right
    named = np.zeros(len(side), np.bool_)
    named[side.names.numbers(shortage["agents"])] = True
    links = np.bincount(side.lists.choice[named[side.lists.owner]], minlength=len(others))
    needed = int(side.minimum[named].sum(dtype=np.int64))
    available = int(np.minimum(links, others.capacity).sum())
    who = listing(sorted(set(shortage["agents"]))) or "Nobody"
    need = "together need" if named.sum() > 1 else "needs"
    facts = (
        f"{who} {need} {count(needed, 'partner')}, and acceptable pairs can supply {available:,}."
    )
    return mp.verified(facts) if needed > available else mp.refuted(f"{facts} That is enough.")


def check_no_stable(market: mp.TwoSided, _: None, cutoffs: Cutoffs) -> mp.Verdict:
    """Check that the stable matching of the cutoffs leaves someone below a minimum."""
    if not _cutoffs_suffice(market):
        return mp.unproven(_NEEDS_STRICT_LISTS)
    stable, short = _matching_of(market, cutoffs), []
    for role, side in market.sides.items():
        load = stable.loads(role)
        short += [
            f"{side.names[agent]} {load[agent]:,} of the {side.minimum[agent]:,} required"
            for agent in np.flatnonzero(load < side.minimum)
        ]
    if not short and market.forbidden.holds(stable.first, stable.second).any():
        return mp.unproven("These cutoffs meet the minimums, but only with a forbidden pair.")
    if not short:
        return mp.refuted("These cutoffs give a stable matching that meets them.", stable.groups())
    return mp.verified(f"Every stable matching gives {listing(sorted(short))}.")


def check_blocking_count(market: mp.TwoSided, pairs: Pairs, stated: int) -> mp.Verdict:
    """Count the blocking pairs afresh."""
    if (found := len(blocking_pairs(market, pairs))) != stated:
        return mp.refuted(f"It has {count(found, 'blocking pair')}, not {stated:,}.")
    return mp.verified(f"That is {found:,}.")


def check_blocking_bound(market: mp.TwoSided, pairs: Pairs, witness: Bound) -> mp.Verdict:
    """Check that the bound is the deficiency of the cutoffs' stable matching."""
    if not _cutoffs_suffice(market):
        return mp.unproven(_NEEDS_STRICT_LISTS)
    missing = missing_partners(_matching_of(market, witness["cutoffs"]))
    facts = f"Stable matchings fall {missing:,} short of the minimums"
    if witness["bound"] != missing:
        return mp.refuted(f"{facts}, and the bound given is {witness['bound']:,}.")
    return mp.verified(f"{facts}, so the bound is {missing:,}.")


def check_fewest(market: mp.TwoSided, pairs: Pairs, cutoffs: Cutoffs | None) -> mp.Verdict:
    """Hold the number of blocking pairs against the best bound that can be checked."""
    blocking, bound = len(blocking_pairs(market, pairs)), 0
    has = f"It has {count(blocking, 'blocking pair')}"
    if blocking and "left-capacities" not in market.traits:
        if (hospitals := _shared_list(market)) is not None:
            bound = _master_list_bound(market, hospitals)
            if blocking > bound and market.traits.isdisjoint(["left-minimums", "forbidden"]):
                return mp.refuted(f"{has}, and the minimums can be met with {bound:,}.")
        if cutoffs is not None and _cutoffs_suffice(market):
            bound = max(bound, missing_partners(_matching_of(market, cutoffs)))
    if blocking == bound:
        return mp.verified(f"{has}.")
    return mp.unproven(f"{has}, and no witness shows that fewer will not do.", bound)


def missing_partners(pairs: Pairs) -> int:
    """Count how far each side falls short of its minimums, and return the greater."""
    totals = []
    for role, side in pairs.market.sides.items():
        met = np.minimum(pairs.loads(role), side.minimum)
        totals.append(int(side.minimum.sum(dtype=np.int64)) - int(met.sum()))
    return max(totals)


def _shared_list(market: mp.TwoSided) -> Ints | None:
    """Return the hospitals in order, if every resident with a list has the same strict one."""
    lists = market.left.lists
    listing_any = np.flatnonzero(lists.length)
    if not len(listing_any):
        return lists.choice
    if lists.has_ties or np.ptp(lists.length[listing_any]):
        return None
    one: Ints = lists.choice[lists.entries(listing_any[0])]
    return one if np.array_equal(lists.choice, one[lists.rank]) else None


def _cutoffs_suffice(market: mp.TwoSided) -> bool:
    return market.traits.isdisjoint(["ties", "left-capacities"])


def _matching_of(market: mp.TwoSided, cutoffs: Cutoffs) -> Pairs:
    """Give each resident its best hospital whose cutoff it meets, and check that this clears."""
    left, right = market.left, market.right
    last_admitted = np.full(len(right), -1, np.int32)
    last_admitted[right.names.numbers(cutoffs)] = left.names.numbers(cutoffs.values())
    marks = np.flatnonzero(right.lists.choice == last_admitted[right.lists.owner])
    if len(marks) < len(cutoffs):
        raise mp.InputError("a cutoff names someone who is not on that list.")
    end = np.where(right.capacity > 0, right.lists.start[1:], 0)
    end[right.lists.owner[marks]] = marks + 1
    admitted = np.flatnonzero(left.mirror < end[left.lists.choice])
    best = admitted[np.diff(left.lists.owner[admitted], prepend=-1) > 0]
    pairs = Pairs(market, left.lists.owner[best], left.lists.choice[best])
    load = pairs.loads("right")
    wrong = np.flatnonzero(
        np.where(last_admitted < 0, load > right.capacity, load != right.capacity)
    )
    if len(wrong):
        raise mp.InputError(
            f"the cutoffs give {right.names[wrong[0]]} {count(load[wrong[0]], 'partner')} for "
            f"{count(right.capacity[wrong[0]], 'place')}."
        )
    return pairs


def _master_list_bound(market: mp.TwoSided, hospitals: Ints) -> int:
    """Count the fewest pairs that block with a free place, over every choice of loads.

    A hospital with a free place blocks with each resident who is not placed there or higher. This
    goes down the list and tries every load, so it relies on none of the solver's lemmas.
    """
    residents = int(np.count_nonzero(market.left.lists.length))
    unplaced = np.arange(residents, -1, -1)
    fewest = np.where(unplaced == residents, 0, _NEVER)  # By the number placed so far.
    limits = market.right.minimum[hospitals].tolist(), market.right.capacity[hospitals].tolist()
    for minimum, capacity in zip(*limits, strict=True):
        full = _shifted(fewest, capacity)
        if minimum < capacity:
            with_room = _window_minimum(_shifted(fewest, minimum), capacity - minimum)
            full = np.minimum(full, with_room + unplaced)
        fewest = full
    return int(fewest.min())


def _shifted(values: NDArray[np.int64], by: int) -> NDArray[np.int64]:
    return np.concatenate([np.full(min(by, len(values)), _NEVER), values])[: len(values)]


def _window_minimum(values: NDArray[np.int64], width: int) -> NDArray[np.int64]:
    """Return the least of the `width` values that end at each position."""
    covered = 1
    while covered < min(width, len(values)):
        step = min(covered, width - covered)
        values, covered = np.minimum(values, _shifted(values, step)), covered + step
    return values
