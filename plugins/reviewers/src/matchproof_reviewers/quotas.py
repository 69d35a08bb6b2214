"""For the checkers: how many reviews each paper gets and each reviewer writes.

A paper that states no number gets the common one, which is the solver's `reviews`, and which a
checker reads off the assignment. The even share is the greatest load that everybody could be given,
each held within its own limits, without more reviews than are needed. A reviewer with no limits
gets the even share or one more.
"""

import bisect
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.wording import count
from matchproof_reviewers.model import BARRED, UNSTATED, Assignment, Conference, Longs, among
from matchproof_reviewers.ruling import ends


class Quotas(NamedTuple):
    """Each paper's reviews, and each reviewer's least and most papers."""

    reviews: Longs
    least: Longs
    most: Longs

    def of(self, role: str) -> tuple[Longs, Longs]:
        """Return the least and most pairs of each agent of a role."""
        return (self.least, self.most) if role == "reviewers" else (self.reviews, self.reviews)


def quotas_for(conference: Conference, common: int) -> Quotas:
    """Settle every quota, given the common number of reviews."""
    reviews = np.where(conference.reviews == UNSTATED, common, conference.reviews)
    total, least = int(reviews.sum()), conference.minimum.clip(0)
    uncapped = conference.capacity == UNSTATED
    most = np.where(uncapped, least + total, conference.capacity)
    loads = range(1, total + 1)
    share = bisect.bisect(loads, total, key=lambda load: int(np.clip(load, least, most).sum()))
    most = np.where(uncapped, np.maximum(least, share + 1), most)
    return Quotas(
        reviews, np.where(uncapped & (conference.minimum == UNSTATED), share, least), most
    )


def common_reviews(conference: Conference, assignment: Assignment) -> int:
    """Return the most usual number of reviews, and at least 1, of the papers that state none."""
    given = assignment.sums("papers")[conference.reviews == UNSTATED]
    return int(np.bincount(given[given > 0], minlength=2)[1:].argmax()) + 1


def quotas_of(assignment: Assignment) -> Quotas:
    """Return the quotas that an assignment is held to."""
    return quotas_for(assignment.conference, common_reviews(assignment.conference, assignment))


def check_feasible(conference: Conference, assignment: Assignment) -> mp.Verdict:
    """Check that pairs are distinct and allowed, and that the forced, quotas and rules are kept."""
    pairs, forced = assignment.pairs, conference.stated.forced
    struck = pairs[among(pairs, conference.struck)]
    if len(struck):
        rules = conference.rules
        reviewer, paper = ends(conference, struck[:1])
        rule = rules.stated[rules.struck_by(reviewer, paper)[0]]
        why = rules.why_struck(rule, reviewer[0], paper[0])
        shown = conference.named(struck)
        return mp.refuted(
            f"{shown[0][0]} is given {shown[0][1]}, against {rule.title}. {why}", shown
        )
    for wrong, fault in (
        (pairs[1:][pairs[1:] == pairs[:-1]], "{} is given {} more than once."),
        (pairs[among(pairs, conference.conflicts)], "{} is given {}, despite a conflict."),
        (pairs[assignment.level == BARRED], "{} is given {} without a bid, which is needed here."),
        (forced[~among(forced, pairs)], "{} is forced to review {}, and does not."),
    ):
        if shown := conference.named(wrong):
            return mp.refuted(fault.format(*shown[0]), shown)
    quotas = quotas_of(assignment)
    for role, noun in (("papers", "review"), ("reviewers", "paper")):
        load, (least, most) = assignment.sums(role), quotas.of(role)
        if len(wrong := np.flatnonzero((load < least) | (load > most))):
            at, names = wrong[0], conference.roles[role].at(wrong)
            return mp.refuted(
                f"{names[0]} has {count(load[at], noun)}, and should have "
                f"{span(least[at], most[at])}.",
                [[name] for name in names],
            )
    return conference.rules.verdict(assignment.matched)


def span(least: int, most: int) -> str:
    """Write `3`, `3 or 4` or `3 to 8`."""
    return (
        f"{least:,}"
        if least == most
        else f"{least:,} {'to' if most > least + 1 else 'or'} {most:,}"
    )
