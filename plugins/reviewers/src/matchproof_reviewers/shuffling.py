"""A conference with its reviewers and papers in a drawn order."""

import warnings

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Names
from matchproof_reviewers.model import Bids, Conference, Longs


def shuffle(conference: Conference, run: mp.Run) -> Conference:
    """Return the same conference with each role in the order of its tickets."""
    if conference.rules:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mp.InputWarning)  # They were given when it was read.
            return shuffle(conference.stated, run).with_rules(conference.rules.stated)
    reviewers, papers = (run.by_ticket(names, role) for role, names in conference.roles.items())

    def renumbered(pairs: Longs) -> Longs:
        reviewer, paper = conference.ends(pairs)
        return conference.pairs(np.argsort(reviewers)[reviewer], np.argsort(papers)[paper])

    attributes = {
        role: {key: [own[at] for at in order] for key, own in conference.attributes[role].items()}
        for role, order in (("reviewers", reviewers.tolist()), ("papers", papers.tolist()))
    }
    bid_on = renumbered(conference.bids.pairs)
    ascending = np.argsort(bid_on)
    return attrs.evolve(
        conference,
        reviewers=Names(conference.reviewers.at(reviewers)),
        papers=Names(conference.papers.at(papers)),
        bids=Bids(bid_on[ascending], conference.bids.interest[ascending]),
        conflicts=np.sort(renumbered(conference.conflicts)),
        forced=np.sort(renumbered(conference.forced)),
        reviews=conference.reviews[papers],
        minimum=conference.minimum[reviewers],
        capacity=conference.capacity[reviewers],
        attributes=attributes,
    )
