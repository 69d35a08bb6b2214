"""The pairs that one rule strikes, out of every reviewer with every paper.

A rule that reads no name cannot tell apart two agents who agree on the attributes that it uses. So
it is asked about one agent of each such *kind*. On a side whose names it reads, each agent is a
kind of its own.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Attributes, Candidates, Flags, Names

MOST_TRIED = 200_000_000
MOST_STRUCK = 50_000_000
_BLOCK = 2**21
_Longs = NDArray[np.int64]
BAR_UNBID = 'Bar the pairs with no bid, by "unbid": null or --read unbid=conflict.'


class _Watched(Attributes):
    """The attributes that a rule is shown, with a note of whether it read the names."""

    names_read = False

    @property
    def names(self) -> Names:
        self.names_read = True
        return self._names

    @names.setter
    def names(self, names: Names) -> None:
        self._names = names

    def kinds(self) -> _Longs:
        """Number the agents so that those whom the rule could tell apart, so far, differ."""
        if self.names_read:
            return np.arange(len(self._names))
        texts = [self.texts(key) for key in self.columns]
        values = (tuple(own[agent] for own in texts) for agent in range(len(self._names)))
        number: dict[Any, int] = {}
        return np.array([number.setdefault(own, len(number)) for own in values], np.int64)


def struck_pairs(rule: Any, described: list[Attributes]) -> _Longs:
    """Return the pairs that a stated rule strikes, in any order, given each side's attributes."""
    sides = [
        _Watched(side.role, side.names, side.only(rule.uses(side.role)).columns)
        for side in described
    ]
    with rule.blamed():
        # Start again whenever the rule turns out to read a side's names.
        while True:
            struck = _by_kinds(rule, sides)
            if struck is not None:
                return struck


def _by_kinds(rule: Any, sides: list[_Watched]) -> _Longs | None:
    assumed = [side.names_read for side in sides]
    reviewer_kind, paper_kind = (side.kinds() for side in sides)
    struck = [np.zeros(0, np.int64)]
    total = 0
    for kind, of_paper_kinds in enumerate(_rows(rule, sides, reviewer_kind, paper_kind)):
        if [side.names_read for side in sides] != assumed:
            return None
        reviewers = np.flatnonzero(reviewer_kind == kind)
        papers = np.flatnonzero(of_paper_kinds[paper_kind])
        total += len(reviewers) * len(papers)
        if total > MOST_STRUCK:
            raise mp.InputError(
                f"it strikes more than {MOST_STRUCK:,} pairs, which is the limit. {BAR_UNBID}"
            )
        struck.append((reviewers[:, None] * len(paper_kind) + papers).ravel())
    return np.concatenate(struck)


def _rows(
    rule: Any, sides: list[_Watched], reviewer_kind: _Longs, paper_kind: _Longs
) -> Iterator[Flags]:
    """For each kind of reviewer, flag the kinds of paper from which the rule keeps it."""
    reviewers = np.unique(reviewer_kind, return_index=True)[1].astype(np.int32)
    papers = np.unique(paper_kind, return_index=True)[1].astype(np.int32)
    if len(reviewers) * len(papers) > MOST_TRIED:
        raise mp.InputError(
            f"it would be tried on {len(reviewers) * len(papers):,} pairs, and the limit is "
            f"{MOST_TRIED:,}. {BAR_UNBID}"
        )
    at_once = max(1, _BLOCK // max(1, len(papers)))
    for begin in range(0, len(reviewers), at_once):
        block = reviewers[begin : begin + at_once]
        pairs = np.repeat(block, len(papers)), np.tile(papers, len(block))
        flags = rule.kind.strikes(rule.keys, Candidates(sides[0], sides[1], *pairs))
        yield from np.asarray(flags, np.bool_).reshape(len(block), len(papers))
