"""What the office's policy comes to: the list that counts for each, priorities, and free beds."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints, Lists, Names
from matchproof.wording import count, quote, suggest
from matchproof_dormitory.records import Dormitory, Floats, Policy, Students

EXCLUDED = -1
MOST_ENTRIES = 50_000_000


def ranks_by(*scores: Floats) -> Ints:
    """Rank from 0, highest first. Later scores settle ties in earlier ones, and the rest stay."""
    order = np.lexsort(scores[::-1])[::-1]
    steps = np.zeros(len(order), np.bool_)
    for score in scores:
        ordered = score[order]
        steps[1:] |= ordered[1:] != ordered[:-1]
    rank = np.empty(len(order), np.int32)
    rank[order] = np.cumsum(steps)
    return rank


def entries_of(start: Ints, rows: NDArray[np.integer]) -> tuple[Ints, Ints]:
    """Lay rows out one after another: return where each begins, and the entries in that order."""
    length = np.diff(start)[rows]
    if (total := int(length.sum(dtype=np.int64))) > MOST_ENTRIES:
        raise mp.InputError(
            f"the lists come to {total:,} entries, and the limit is {MOST_ENTRIES:,}. Shorten them."
        )
    begin = np.append(0, np.cumsum(length)).astype(np.int32)
    return begin, np.repeat(start[rows] - begin[:-1], length) + np.arange(total, dtype=np.int32)


def lists_in_force(students: Students, stated: Lists, names: Names, policy: Policy) -> Lists:
    """Give each student the bed held, or else a fixed list, or else their own, or the ladder."""
    ladder = _numbered(policy.ladder, names, "ladder")
    fixed = [
        _numbered(each, names, f"fixed {quote(group)}") for group, each in policy.fixed.items()
    ]
    own = len(stated.length)
    row = np.where(stated.length > 0, np.arange(own), own)
    for at, group in enumerate(policy.fixed):
        if group not in students.groups:
            remedy = suggest(group, students.groups) if students.groups else "Add its members."
            raise mp.InputError(f"fixed: no student is in the group {quote(group)}. {remedy}")
        members = students.groups[group]
        if len(twice := members[row[members] > own]):
            other = list(policy.fixed)[row[twice[0]] - own - 1]
            raise mp.InputError(
                f"{quote(students.agents.names[twice[0]])} is in {quote(other)} and "
                f"{quote(group)}, which both have a fixed list. Keep them in one."
            )
        row[members] = own + 1 + at
    row = np.where(students.holds < 0, row, own + 1 + len(fixed) + students.holds)
    more = [ladder, *fixed, *np.arange(len(names), dtype=np.int32)[:, None]]
    start = np.append(stated.start, len(stated.choice) + np.cumsum(list(map(len, more))))
    choice = np.concatenate([stated.choice, *more])
    rank = np.concatenate([stated.rank, *(np.arange(len(each), dtype=np.int32) for each in more)])
    begin, entries = entries_of(start.astype(np.int32), row)
    return Lists(begin, choice[entries], rank[entries])


def tiers_at(name: str, dormitory: Dormitory, students: Students) -> Ints:
    """Return each student's tier at a dormitory, 0 being best, or EXCLUDED."""
    tier = np.full(len(students.merit), len(dormitory.favours), np.int32)
    for level, labels in [
        *reversed(list(enumerate(dormitory.favours))),
        (EXCLUDED, dormitory.excludes),
    ]:
        for label in labels:
            try:
                tier[_meant_by(label, students)] = level
            except mp.InputError as error:
                raise error.at(f"dormitory {quote(name)}") from None
    return tier


def free_beds(
    dormitory: Dormitory, reserve: float, held: Mapping[str, int], demand: Mapping[str, int]
) -> list[int]:
    """Return each pool's beds to assign, given how many of it hold one here and how many ask."""

    def free(beds: int, taken: int) -> int:
        if taken > beds:
            raise mp.InputError(
                f"{count(taken, 'bed')} would be kept from an earlier round, but the capacity is "
                f"{beds:,}. Raise it, or remove those who have left."
            )
        return max(0, beds - math.floor(beds * Fraction(str(reserve))) - taken)

    if isinstance(dormitory.capacity, int):
        return _shared(free(dormitory.capacity, sum(held.values())), list(demand.values()))
    if "" in demand:
        raise mp.InputError("its beds are by pool, but no student is in one. Give one number.")
    if missing := sorted(demand.keys() - dormitory.capacity.keys()):
        raise mp.InputError(f"its beds for the pool {quote(missing[0])} are missing. Add them.")
    return [free(dormitory.capacity[pool], held[pool]) for pool in demand]


def _shared(beds: int, demand: list[int]) -> list[int]:
    """Share beds in proportion to demand, by largest remainder."""
    weights = demand if any(demand) else [1] * len(demand)
    shares = [divmod(beds * weight, sum(weights)) for weight in weights]
    spare = beds - sum(whole for whole, _ in shares)
    lucky = sorted(range(len(shares)), key=lambda pool: -shares[pool][1])[:spare]
    return [whole + (pool in lucky) for pool, (whole, _) in enumerate(shares)]


def _numbered(listed: Sequence[str], names: Names, place: str) -> Ints:
    try:
        numbers = names.numbers(listed)
    except mp.InputError as error:
        raise error.at(place) from None
    if len(set(listed)) < len(listed):
        raise mp.InputError(f"{place}: it names a dormitory twice. Keep one.")
    return numbers


def _meant_by(label: str, students: Students) -> Ints:
    names = students.agents.names
    if label in students.groups and label in names:
        raise mp.InputError(f"{quote(label)} is both a student and a group. Rename the group.")
    if label in students.groups:
        return students.groups[label]
    if label not in names:
        remedy = suggest(label, [*students.groups, *names])
        raise mp.InputError(f"{quote(label)} is neither a student nor a group. {remedy}")
    return names.numbers([label])
