"""What an instance's rules come to, for a conference that does not list its pairs.

In rules, `left` is the reviewers and `right` the papers. Where rules only strike or fix pairs, just
the fixed ones are their candidates. Any other rule counts pairs, so then every pair that may be
assigned is a candidate.
"""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.files import warn
from matchproof.problems import Ints, Rules
from matchproof_reviewers.striking import BAR_UNBID, struck_pairs

if TYPE_CHECKING:
    from matchproof_reviewers.model import Conference, Longs

MOST_COUNTED = 2_000_000


class Ruling(NamedTuple):
    """Rules, and what they do to a conference. Pairs are in ascending order.

    Attributes:
        rules: The rules, applied to the candidates.
        candidates: The pairs that the rules number.
        struck: The pairs that could be assigned but for the rules.
        stated: The conference before any rule.
    """

    rules: Rules
    candidates: Longs
    struck: Longs
    stated: Conference


def work_out(conference: Conference, given: Any) -> Ruling:
    """Read some rules, and apply them to a conference that has none."""
    with _each_warning_once():
        rules = Rules(given, *conference.described)
        listed = conference.conflicts[:0]
        if any(rule.effect != "pairs" for rule in rules.stated):
            listed = listed_pairs(conference)
        struck = _struck(conference, rules)

        # No rule gives anyone a paper with which they have a conflict, not even one that fixes it.
        candidates = conference.pairs(*rules.candidates_among(*ends(conference, listed)))
        candidates = candidates[~np.isin(candidates, conference.conflicts)]
        rules.apply(*ends(conference, candidates))
    return Ruling(rules, candidates, struck, conference)


def listed_pairs(conference: Conference) -> Longs:
    """List every pair that may be assigned."""
    every = len(conference.reviewers) * len(conference.papers)
    bids_only = conference.unbid is None
    listed = len(conference.bids.pairs) if bids_only else every - len(conference.conflicts)
    if listed > MOST_COUNTED:
        remedy = "Drop the lowest bids." if bids_only else BAR_UNBID
        raise mp.InputError(
            f"limits, soft rules and aims take at most {MOST_COUNTED:,} pairs of a reviewer and a "
            f"paper, and here {listed:,} may be assigned. {remedy}"
        )
    if bids_only:
        return conference.bids.pairs
    return np.delete(np.arange(every), conference.conflicts)


def ends(conference: Conference, pairs: Longs) -> tuple[Ints, Ints]:
    """Return each pair's reviewer and paper, as rules take them."""
    reviewer, paper = conference.ends(pairs)
    return reviewer.astype(np.int32), paper.astype(np.int32)


def _struck(conference: Conference, rules: Rules) -> Longs:
    if conference.unbid is None:
        pairs = conference.bids.pairs
        return pairs[rules.struck_by(*ends(conference, pairs), warn=True) >= 0]
    striking = [rule for rule in rules.stated if rule.kind.strikes is not None and not rule.soft]
    struck = [struck_pairs(rule, conference.described) for rule in striking]
    pairs = np.sort(np.concatenate([conference.conflicts[:0], *struck]))
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    return pairs[~np.isin(pairs, conference.conflicts, assume_unique=True)]


@contextlib.contextmanager
def _each_warning_once() -> Iterator[None]:
    """Keep a rule from repeating its warnings each time that it is asked."""
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always", mp.InputWarning)
        yield
    for each in {str(each.message): each for each in given}.values():
        if each.category is mp.InputWarning:
            warn(str(each.message))
        else:
            warnings.warn(each.message, stacklevel=1)
