"""The checkers, each in O(m) time.

An outcome splits the applicants with no bed into a *waiting list* and *refugees*, who were
considered and turned down everywhere. It is *quasi-stable* if, in each pool:

- nobody waits whose merit is above that of someone who was considered;
- nobody waits while a bed is free;
- nobody considered prefers a dormitory that has a free bed, or holds someone of lower priority.

The witness lists the refugees. Without it the waiting list is taken to be as long as the first
two conditions allow, which is the outcome most likely to meet the third.
"""

from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof.wording import count
from matchproof_dormitory.model import Housing

Refugees = list[str] | None
_MOST_PAIRS_NAMED = 1000


class Occupancy(NamedTuple):
    """How the applicants fill the sections.

    Attributes:
        housed: Flags the applicants who were given a bed.
        load: The number of them in each section.
        last: The entry of each section's lowest, or -1.
    """

    housed: Flags
    load: Ints
    last: Ints

    @classmethod
    def of(cls, housing: Housing, pairs: Pairs) -> "Occupancy":
        """Take pairs that are on the lists."""
        entries = pairs.held("right")[housing.applying[pairs.first]]
        load = np.bincount(housing.section[entries], minlength=housing.beds.size).astype(np.int32)
        last = np.full(housing.beds.size, -1, np.int32)
        np.maximum.at(last, housing.section[entries], entries)
        return cls((pairs.loads("left") > 0) & housing.applying, load, last)


def check_feasible(housing: Housing, pairs: Pairs) -> mp.Verdict:
    """Check the lists in force, the rules, the beds held, the exclusions and each section."""
    if housing.conflict is not None:
        return mp.refuted(f"No allocation keeps the rules: {housing.conflict}")
    unlisted = _off_the_lists(housing, pairs)
    if unlisted:
        return unlisted
    (usual,) = mp.verify(housing.market, pairs, "feasible").certificate
    if usual.verdict != "verified":
        return mp.refuted(usual.reason, usual.counterexample)
    students, dormitories = housing.roles.values()
    holds = housing.students.holds
    given = np.full(len(holds), -1, np.int32)
    given[pairs.first] = pairs.second
    evicted = np.flatnonzero((holds >= 0) & (given != holds))
    if len(evicted):
        lost = students[evicted[0]], dormitories[holds[evicted[0]]]
        return mp.refuted(f"{lost[0]} holds a bed in {lost[1]}, and has not kept it.", [lost])
    filled = Occupancy.of(housing, pairs)
    if not len(over := np.flatnonzero(filled.load > housing.beds.ravel())):
        return mp.verified(usual.reason if housing.rules else "")
    dormitory_at, pool = divmod(int(over[0]), len(housing.pools) + 1)
    name, last = dormitories[dormitory_at], housing.market.right.lists.choice[filled.last[over[0]]]
    if pool == len(housing.pools):
        return mp.refuted(f"{name} excludes {students[last]}.", [[students[last], name]])
    return mp.refuted(
        f"{name} takes {count(filled.load[over[0]], 'student')}, and has "
        f"{count(housing.beds[dormitory_at, pool], 'bed')} to assign{in_pool(housing, pool)}.",
        [[name]],
    )


def _off_the_lists(housing: Housing, pairs: Pairs) -> mp.Verdict | None:
    """Refute a pair that is no candidate, unless that is a rule's doing, which says so itself."""
    strays = Pairs(housing.market, pairs.first[pairs.entries < 0], pairs.second[pairs.entries < 0])
    if not len(strays) or (housing.rules.struck_by(strays.first, strays.second) >= 0).any():
        return None
    student, dormitory = strays.groups()[0]
    reason = f"{dormitory} is not on the list that counts for {student}."
    if housing.fixed[strays.first[0]] >= 0:
        entry = housing.market.left.lists.start[strays.first[0]]  # It is all that they list.
        rule = housing.rules.stated[housing.rules.fixed_by[entry]]
        reason = f"{student} is in {dormitory}, but is fixed elsewhere by {rule.title}."
    return mp.refuted(reason, strays.groups())


def check_quasi_stable(housing: Housing, pairs: Pairs, refugees: Refugees) -> mp.Verdict:
    """Check the three conditions."""
    filled = Occupancy.of(housing, pairs)
    vacant = housing.pool_beds - _by_pool(housing, filled.housed)
    waiting = waiting_list(housing, filled.housed, refugees)
    if refugees is None:
        waiting &= vacant[housing.pool] == 0
    if jumped := _queue_jumped(housing, waiting):
        return jumped
    if idle := housing.named(waiting & (vacant[housing.pool] > 0)):
        return mp.refuted(f"{idle[0]} is kept waiting while a bed is free.", [idle[:1]])
    blocking = blocking_entries(housing, pairs, filled, waiting)
    if not len(blocking):
        return mp.verified()
    lists, shown = housing.market.left.lists, blocking[:_MOST_PAIRS_NAMED]
    named = Pairs(housing.market, lists.owner[shown], lists.choice[shown]).groups()
    return mp.refuted(
        f"{named[0][0]} would rather have {named[0][1]}, which has a free bed or took someone of "
        f"lower priority. It has {count(len(blocking), 'blocking pair')}.",
        named,
    )


def check_eligible(housing: Housing, pairs: Pairs, refugees: list[str]) -> mp.Verdict:
    """Check that those considered are the top by merit, and as many as there are beds."""
    waiting = waiting_list(housing, Occupancy.of(housing, pairs).housed, refugees)
    considered = _by_pool(housing, housing.applying & ~waiting)
    due = np.minimum(housing.pool_beds, _by_pool(housing, housing.applying))
    if len(wrong := np.flatnonzero(considered != due).tolist()):
        return mp.refuted(
            f"It considers {count(considered[wrong[0]], 'student')}{in_pool(housing, wrong[0])}, "
            f"where {due[wrong[0]]:,} should be."
        )
    return _queue_jumped(housing, waiting) or mp.verified()


def waiting_list(housing: Housing, housed: Flags, refugees: Refugees) -> Flags:
    """Flag who waits: all but the refugees or, if they are not given, all below those housed."""
    waiting = housing.applying & ~housed
    if refugees is None:
        below: Flags = housing.merit_rank >= _lowest_merit(housing, housed)[housing.pool]
        return waiting & below
    students = housing.market.left.names
    named = students.numbers(refugees)
    if len(wrong := named[~waiting[named]]):
        raise mp.InputError(f"{students[wrong[0]]} has a bed, and so is no refugee.")
    waiting[named] = False
    return waiting


def blocking_entries(housing: Housing, pairs: Pairs, filled: Occupancy, waiting: Flags) -> Any:
    """Return the students' entries that block, leaving out those of the waiting list."""
    left, right = housing.market.ends
    received = np.where(waiting, 0, len(right)).astype(np.int32)
    received[pairs.first] = left.lists.rank[pairs.entries]
    wanted = np.flatnonzero(left.lists.rank < np.repeat(received, left.lists.length))
    cutoff = np.zeros(len(filled.last), np.int32)
    cutoff[filled.last >= 0] = right.lists.rank[filled.last[filled.last >= 0]]
    cutoff[filled.load < housing.beds.ravel()] = len(left)
    theirs = left.mirror[wanted]
    return wanted[right.lists.rank[theirs] < cutoff[housing.section[theirs]]]


def count_blocking(housing: Housing, pairs: Pairs) -> int | None:
    """Count the blocking pairs of those above someone housed on merit, where that is defined."""
    if "limits-or-aims" in housing.traits:
        return None
    filled = Occupancy.of(housing, pairs)
    return len(blocking_entries(housing, pairs, filled, waiting_list(housing, filled.housed, None)))


def details(housing: Housing, pairs: Pairs, refugees: Refugees) -> dict[str, list[str]]:
    """Name the waiting list and the refugees, each in order of merit, if the witness tells."""
    if refugees is None:
        return {}
    housed = pairs.loads("left") > 0
    waiting = waiting_list(housing, housed, refugees)
    unhoused = housing.applying & ~housed
    return {"waiting": housing.named(waiting), "refugees": housing.named(unhoused & ~waiting)}


def in_pool(housing: Housing, pool: int) -> str:
    """Write ` for women`, or nothing if there is one run."""
    return f" for {housing.pools[pool]}" if housing.pools[pool] else ""


def _by_pool(housing: Housing, flagged: Flags) -> Any:
    return np.bincount(housing.pool[flagged], minlength=len(housing.pools))


def _lowest_merit(housing: Housing, flagged: Flags) -> Ints:
    lowest = np.full(len(housing.pools), -1, np.int32)
    np.maximum.at(lowest, housing.pool[flagged], housing.merit_rank[flagged])
    return lowest


def _queue_jumped(housing: Housing, waiting: Flags) -> mp.Verdict | None:
    considered = housing.applying & ~waiting
    passed = waiting & (housing.merit_rank < _lowest_merit(housing, considered)[housing.pool])
    if not passed.any():
        return None
    first = housing.named(passed)[0]
    pool = housing.pool[housing.market.left.names.number(first)]
    last = housing.named(considered & (housing.pool == pool))[-1]
    return mp.refuted(f"{first} waits, yet is ahead of {last} on merit.", [[first, last]])
