"""For the checkers: whether potentials prove an assignment best, pair by pair.

Each stage puts a cost on every pair, and the witness a potential on every agent. A pair's *excess*
is its cost, plus its reviewer's potential, less its paper's. Each paper in a reviewer's load has an
excess too: minus the reviewer's potential. The papers' loads are fixed, so in every assignment the
excesses add up to its cost and one constant.

An assignment is therefore cheapest if it has as little as it may of everything with a positive
excess, and as much as it may of everything with a negative one. Every other cheapest assignment
must then do the same, so the next stage is held only to what had an excess of 0.

Pairs with no bid are too many to list. Their excess is a part for the reviewer plus a part for the
paper, so for each reviewer it is enough to test the one whose paper has the least part.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags
from matchproof.wording import count, quote, suggest
from matchproof_reviewers.model import BARRED, Assignment, Conference, Longs, among
from matchproof_reviewers.quotas import quotas_of
from matchproof_reviewers.witnesses import Potentials

_LARGEST = 2**61  # Two potentials and a cost must fit in 64 bits.
_ByRole = dict[str, Longs]
_Fault = tuple[str, Sequence[str]]  # What the potentials ask for in vain, and of whom.


class Aim(NamedTuple):
    """What is minimised.

    Attributes:
        stages: The number of totals that are minimised in turn.
        cost: `(stage, level, reviewer, paper)` to the cost of each of some pairs. At any one
            level, it must be a part for the reviewer plus a part for the paper.
        leximin: Whether stage s also costs 1 for each reviewer with at least `stages - s` pairs
            below the top level. Such pairs then take their reviewer's potential from `lower`.
    """

    stages: int
    cost: Callable[[int, Any, Any, Any], Any]
    leximin: bool = False


def refutation(assignment: Assignment, aim: Aim, given: Potentials) -> mp.Verdict | None:
    """Return why the potentials do not prove a feasible assignment best, or None if they do."""
    if len(given) != aim.stages:
        raise mp.InputError(f"it must have potentials for {count(aim.stages, 'stage')}.")
    potentials = [_numbered(assignment.conference, aim, stage) for stage in given]
    for faults in (_pair_faults, _load_faults, _count_faults):
        for fault, names in faults(assignment, aim, potentials):
            return mp.refuted(f"The potentials do not prove it: by them, {fault}.", [names])
    return None


def _pair_faults(assignment: Assignment, aim: Aim, potentials: list[_ByRole]) -> Iterator[_Fault]:
    conference = assignment.conference
    bids = conference.bids.pairs
    spoken = np.append(bids, assignment.pairs[~among(assignment.pairs, bids)])
    pairs = np.append(spoken, _keenest_unbid(conference, spoken, aim, potentials))
    pairs = pairs[~among(pairs, conference.forced)]
    level, held = conference.level_of(pairs), among(pairs, assignment.pairs)
    for stage, potential in enumerate(potentials):
        reviewer, paper = conference.ends(pairs)
        own = np.where(level > 0, potential["lower"][reviewer], potential["reviewers"][reviewer])
        excess = aim.cost(stage, level, reviewer, paper) + own - potential["papers"][paper]
        for at in np.flatnonzero(np.where(held, excess > 0, excess < 0)):
            names = conference.reviewers[reviewer[at]], conference.papers[paper[at]]
            yield f"{names[0]} would {'not ' if held[at] else ''}review {names[1]}", names
        pairs, level, held = (each[excess == 0] for each in (pairs, level, held))


def _keenest_unbid(
    conference: Conference, spoken: Longs, aim: Aim, potentials: list[_ByRole]
) -> Longs:
    """Return each reviewer's pair of least excess that is neither spoken of nor a conflict."""
    if conference.unbid_level == BARRED or not potentials:
        return spoken[:0]
    papers = np.arange(len(conference.papers))
    parts = [
        aim.cost(stage, conference.unbid_level, 0, papers) - potential["papers"]
        for stage, potential in enumerate(potentials)
    ]
    keenest_first = np.lexsort(parts[::-1])
    # Count how many papers, from the start of that order and with no gap, each reviewer must skip.
    reviewer, paper = conference.ends(np.append(spoken, conference.conflicts))
    reviewer, place = conference.ends(
        np.sort(conference.pairs(reviewer, np.argsort(keenest_first)[paper]))
    )
    unbroken = place == np.arange(len(place)) - np.searchsorted(reviewer, reviewer)
    skipped = np.bincount(reviewer[unbroken], minlength=len(conference.reviewers))
    has_any = np.flatnonzero(skipped < len(papers))
    return conference.pairs(has_any, keenest_first[skipped[has_any]])


def _load_faults(assignment: Assignment, aim: Aim, potentials: list[_ByRole]) -> Iterator[_Fault]:
    quotas, load = quotas_of(assignment), assignment.sums("reviewers")
    excesses = (-potential["reviewers"] for potential in potentials)
    yield from _unmet(assignment, excesses, load < quotas.most, load > quotas.least, "papers")


def _count_faults(assignment: Assignment, aim: Aim, potentials: list[_ByRole]) -> Iterator[_Fault]:
    """For leximin, test each reviewer's first pair below the top level, its second, and so on."""
    if not aim.leximin:
        return
    lower = assignment.sums("reviewers", assignment.level > 0)
    gaps = [potential["reviewers"] - potential["lower"] for potential in potentials]
    for charged_in in range(aim.stages):
        has = lower >= aim.stages - charged_in
        excesses = (gap + (stage == charged_in) for stage, gap in enumerate(gaps))
        yield from _unmet(assignment, excesses, ~has, has, "papers below the top level")


def _unmet(
    assignment: Assignment, excesses: Iterator[Longs], may_rise: Flags, may_fall: Flags, what: str
) -> Iterator[_Fault]:
    """Yield the reviewers whose first excess other than 0 asks for a change that is allowed."""
    first = np.zeros(len(may_rise), np.int64)
    for excess in excesses:
        first = np.where(first == 0, excess, first)
    for at in np.flatnonzero((may_rise & (first < 0)) | (may_fall & (first > 0))):
        name = assignment.conference.reviewers[at]
        yield f"{name} would have {'more' if first[at] < 0 else 'fewer'} {what}", [name]


def _numbered(conference: Conference, aim: Aim, given: dict[str, dict[str, int]]) -> _ByRole:
    roles = {**conference.roles, **({"lower": conference.reviewers} if aim.leximin else {})}
    potential = {role: np.zeros(len(names), np.int64) for role, names in roles.items()}
    for role, by_name in given.items():
        if role not in roles:
            raise mp.InputError(f"there is no role {quote(role)}. {suggest(role, roles)}")
        if max(map(abs, by_name.values()), default=0) >= _LARGEST:
            raise mp.InputError(f"a number in {role} is beyond 2^61.")
        potential[role][roles[role].numbers(by_name)] = list(by_name.values())
    potential.setdefault("lower", potential["reviewers"])
    return potential
