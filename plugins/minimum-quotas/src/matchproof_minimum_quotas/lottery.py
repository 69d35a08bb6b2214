"""The checks of each solver's draw.

If the residents' best stable matching under the draw meets the minimums, it is the answer, and the
check is whole. Otherwise residents move, and many choices can be equally good. A checker can then
show only that tickets decide among identical residents. `verify` solves again for the rest.
"""

import itertools
from collections import defaultdict
from typing import Any, Literal

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs, TieBreak, as_drawn
from matchproof_minimum_quotas.claims import missing_partners


def check(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check the draw of `quotas-repair` or `quotas-min-blocking`, as far as a checker can."""
    market, pairs = subject(result)
    if "ties" not in market.traits or options.ties == "order":
        return None
    stable = drawn_stable(market, options.ties, run)
    if missing_partners(stable):
        return _check_twins(market, pairs, run) if options.ties == "tickets" else None
    due, given = stable.to_dict(), pairs.to_dict()
    if due == given:
        return mp.verified(f"Every tie went as the draw with seed {run.seed} says.")
    name = min(name for name in due | given if due.get(name) != given.get(name))
    return mp.refuted(
        f"The draw with seed {run.seed} gives another matching, which meets the minimums. There, "
        f"{name} has {due.get(name, 'no place')}.",
        [[name]],
    )


def rerun(market: mp.TwoSided, options: Any) -> Literal["never", "same-software"]:
    """Solve again unless the order of the input decides, which a result does not record."""
    return "never" if options.ties == "order" else "same-software"


def check_picks(result: mp.Result, options: object, run: mp.Run) -> mp.Verdict | None:
    """Check that each tie that `quotas-master-lists` split went to the lower tickets.

    The solver has no option that says so. A result that does not record its software may have
    settled ties otherwise, and is neither verified nor refuted unless it agrees with the tickets.
    """
    (market, pairs), heading = subject(result), result.solver
    assert heading is not None
    if heading["seed"] is None or "ties" not in market.traits:
        return None
    if not len(tied := _tied_for_last(market, pairs)):
        return None
    ticket = np.argsort(run.by_ticket(market.left.names))
    last = last_picks(market, pairs, ticket)
    residents, hospitals = market.left.lists.owner[tied], market.left.lists.choice[tied]
    if not len(ahead := np.flatnonzero(ticket[residents] < ticket[last[hospitals]])):
        return mp.verified(f"Every tie went to the lower ticket, with seed {run.seed}.")
    if "software" not in heading:
        return None
    name, place = market.left.names[residents[ahead[0]]], market.right.names[hospitals[ahead[0]]]
    reason = f"With seed {run.seed}, {name} has a lower ticket than an equal whom {place} took."
    return mp.refuted(reason, [[name, place]])


def last_picks(market: mp.TwoSided, pairs: Pairs, ticket: Any) -> Ints:
    """Return each hospital's last resident, by rank and then by ticket, or -1."""
    order = np.lexsort((ticket[pairs.first], market.right.lists.rank[pairs.held("right")]))
    at = np.full(len(market.right), -1)
    np.maximum.at(at, pairs.second[order], np.arange(len(order)))
    last: Ints = np.append(pairs.first[order], -1)[at]
    return last


def subject(result: mp.Result) -> tuple[mp.TwoSided, Pairs]:
    """Return a result's market and its feasible matching."""
    assert isinstance(result.instance, mp.TwoSided)
    assert isinstance(result.matching, Pairs)
    return result.instance, result.matching


def drawn_stable(market: mp.TwoSided, rule: TieBreak, run: mp.Run) -> Pairs:
    """Return the residents' best stable matching, in the market with its ties as drawn."""
    drawn = as_drawn(market, rule, run)
    left, right = drawn.ends
    residents = left.lists.start, left.lists.choice, left.mirror
    post = _raise_cutoffs(residents, (right.lists.start, right.lists.choice, right.capacity))
    placed = np.flatnonzero(post < left.lists.start[1:])
    return Pairs(drawn, placed, left.lists.choice[post[placed]])


@mp.kernel
def _raise_cutoffs(residents: tuple[Ints, Ints, Ints], hospitals: tuple[Ints, Ints, Ints]) -> Ints:
    """Raise each hospital's cutoff just until it has room for all who choose it.

    Return each resident's best entry that meets its cutoff, or the end of their list.
    """
    (start, choice, mirror), (hospital_start, applicant, capacity) = residents, hospitals
    post, cutoff = start[:-1].copy(), hospital_start[1:].copy()
    demand, counted = np.zeros(len(capacity), np.int32), np.zeros(len(mirror), np.bool_)
    for first in range(len(post)):
        resident = first
        while resident >= 0 and post[resident] < start[resident + 1]:
            hospital, standing = choice[post[resident]], mirror[post[resident]]
            if standing >= cutoff[hospital]:
                post[resident] += 1
                continue
            counted[standing], resident = True, -1
            demand[hospital] += 1
            while demand[hospital] > capacity[hospital]:
                cutoff[hospital] -= 1
                if counted[cutoff[hospital]]:
                    demand[hospital] -= 1
                    resident = applicant[cutoff[hospital]]
    return post


def _tied_for_last(market: mp.TwoSided, pairs: Pairs) -> Any:
    """Return the entries that residents prefer, where they rank level with the last one taken."""
    left, right = market.ends
    own, worst = np.full(len(left), len(right)), np.full(len(right), -1)
    own[pairs.first] = left.lists.rank[pairs.entries]
    np.maximum.at(worst, pairs.second, right.lists.rank[pairs.held("right")])
    level = right.lists.rank[left.mirror] == worst[left.lists.choice]
    return np.flatnonzero(level & (left.lists.rank < own[left.lists.owner]))


def _twins(market: mp.TwoSided) -> list[list[int]]:
    """Return each set of two or more residents who rank alike and are ranked alike."""
    left, right = market.ends
    lists = left.lists

    # Put each tie in order of hospital, so that the order in which it was written plays no part.
    tie = (lists.start[lists.owner] + lists.rank).astype(np.int64)
    order = np.argsort(tie * len(right) + lists.choice, kind="stable")
    standing = right.lists.rank[left.mirror]
    rows = np.column_stack([lists.choice[order], lists.rank, standing[order]])

    # Twins then have the same bytes.
    written = rows.tobytes()
    offset = (lists.start.astype(np.int64) * rows.shape[1] * rows.itemsize).tolist()
    minimum = left.minimum.tolist()
    kinds = defaultdict(list)
    for resident in np.flatnonzero(lists.length).tolist():
        kinds[minimum[resident], written[offset[resident] : offset[resident + 1]]].append(resident)
    return [residents for residents in kinds.values() if len(residents) > 1]


def _check_twins(market: mp.TwoSided, pairs: Pairs, run: mp.Run) -> mp.Verdict | None:
    """Check that the lower ticket of two twins does no worse. None if there are no twins."""
    kinds = _twins(market)
    if not kinds:
        return None
    left = market.left
    received = left.lists.length.copy()  # The unplaced are past the end of their lists.
    received[pairs.first] = left.lists.rank[pairs.entries]

    # Line the twins up by kind, and within a kind by ticket. Then compare neighbours.
    twins = np.fromiter(itertools.chain.from_iterable(kinds), np.int32)
    kind = np.repeat(np.arange(len(kinds)), list(map(len, kinds)))
    ticket = np.argsort(run.by_ticket(left.names.at(twins)))
    twins = twins[np.lexsort((ticket, kind))]
    overtaken = np.flatnonzero((np.diff(kind) == 0) & (np.diff(received[twins]) < 0))
    if len(overtaken):
        lower = left.names[twins[overtaken[0]]]
        higher = left.names[twins[overtaken[0] + 1]]
        return mp.refuted(
            f"{lower} and {higher} are identical. With seed {run.seed}, {lower} has the lower "
            "ticket, but the worse place.",
            [[lower, higher]],
        )
    return mp.verified(
        f"Of identical residents, the lower ticket with seed {run.seed} does no worse. Residents "
        "moved to meet the minimums, and this says nothing of the choice among those who differ."
    )
