"""What an instance's rules come to, for a conference that does not list its pairs.

In rules, `left` is the reviewers and `right` the papers. Rules that only strike or fix pairs are
shown every pair, a block at a time, and keep just the fixed ones as candidates. Any other rule
counts pairs, so then every pair that may be assigned is a candidate.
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

if TYPE_CHECKING:
    from matchproof_reviewers.model import Conference, Longs

MOST_TRIED = 200_000_000
MOST_STRUCK = 50_000_000
MOST_COUNTED = 2_000_000
_BLOCK = 2**20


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
    _refuse_above(MOST_COUNTED, _number_allowed(conference), "limits, soft rules and aims")
    return np.concatenate([conference.conflicts[:0], *_blocks(conference)])


def ends(conference: Conference, pairs: Longs) -> tuple[Ints, Ints]:
    """Return each pair's reviewer and paper, as rules take them."""
    reviewer, paper = conference.ends(pairs)
    return reviewer.astype(np.int32), paper.astype(np.int32)


def _struck(conference: Conference, rules: Rules) -> Longs:
    struck = [conference.conflicts[:0]]
    if any(rule.kind.strikes is not None and not rule.soft for rule in rules.stated):
        _refuse_above(MOST_TRIED, _number_allowed(conference), "rules that strike pairs")
        for pairs in _blocks(conference):
            struck.append(pairs[rules.struck_by(*ends(conference, pairs)) >= 0])
            if sum(map(len, struck)) > MOST_STRUCK:
                raise mp.InputError(
                    f"the rules strike more than {MOST_STRUCK:,} pairs, which is the limit. "
                    "Split the conference, or bar the pairs that have no bid."
                )
    return np.concatenate(struck)


def _blocks(conference: Conference) -> Iterator[Longs]:
    """Yield the pairs that may be assigned, in ascending order."""
    if conference.unbid is None:
        yield conference.bids.pairs
        return
    every = len(conference.reviewers) * len(conference.papers)
    for begin in range(0, every, _BLOCK):
        end = min(begin + _BLOCK, every)
        first, last = np.searchsorted(conference.conflicts, [begin, end])
        yield np.delete(np.arange(begin, end), conference.conflicts[first:last] - begin)


def _number_allowed(conference: Conference) -> int:
    if conference.unbid is None:
        return len(conference.bids.pairs)
    return len(conference.reviewers) * len(conference.papers) - len(conference.conflicts)


def _refuse_above(most: int, pairs: int, what: str) -> None:
    if pairs > most:
        raise mp.InputError(
            f"{what} take at most {most:,} pairs of a reviewer and a paper, and here {pairs:,} may "
            'be assigned. Bar those with no bid, by "unbid": null or --read unbid=conflict.'
        )


@contextlib.contextmanager
def _each_warning_once() -> Iterator[None]:
    """Keep a rule from repeating its warnings for each block."""
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always", mp.InputWarning)
        yield
    for each in {str(each.message): each for each in given}.values():
        if each.category is mp.InputWarning:
            warn(str(each.message))
        else:
            warnings.warn(each.message, stacklevel=1)
