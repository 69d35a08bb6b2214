"""Couples' lists as they were given: from names to numbers, and back."""

import itertools
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.files import warn
from matchproof.problems import Flags, Ints, Lists, Names, check_keys
from matchproof.wording import count, quote
from matchproof_couples.choices import NONE

_MOST_FAULTS = 20  # Each unknown name is compared with every hospital's.
_KEYS = ("partners", "prefers")
_LISTS = (list, tuple)
_NOT_NAMES = (list, tuple, Mapping)


class JointLists(NamedTuple):
    """The couples' lists. Couple `c` owns the rows from `start[c]` up to `start[c + 1]`.

    Attributes:
        start: Where each couple's rows begin, and where the last one's end.
        posts: For each row, two hospitals, or one and NONE.
        rank: Each row's place in the list as it was given: 0 is best, and equal is tied.
    """

    start: Ints
    posts: Ints
    rank: Ints

    @classmethod
    def strict(cls, start: Ints, posts: Ints) -> "JointLists":
        """Make lists with no ties."""
        return cls(start, posts, Lists.strict(start, posts[:, 0]).rank)

    @classmethod
    def of(cls, lists: Sequence[Sequence[Sequence[int]]], levels: Any = None) -> "JointLists":
        """Take each couple's pairs of numbers. Neighbours of equal level are tied."""
        posts = np.array(list(itertools.chain.from_iterable(lists)), np.int32).reshape(-1, 2)
        start = np.cumsum([0, *map(len, lists)], dtype=np.int32)
        if levels is None:
            return cls.strict(start, posts)
        return cls(start, posts, Lists.ranked(start, posts[:, 0], np.asarray(levels)).rank)

    @property
    def owner(self) -> Ints:
        """Each row's couple."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))

    @property
    def has_ties(self) -> bool:
        """Whether any couple ranks two pairs equal."""
        return bool(((np.diff(self.rank) == 0) & (np.diff(self.owner) == 0)).any())

    def keeping(self, kept: Flags) -> "JointLists":
        """Return the lists with only the flagged rows, which keep their ranks."""
        start = np.append(0, np.cumsum(kept))[self.start].astype(np.int32)
        return JointLists(start, self.posts[kept], self.rank[kept])

    def without_repeats(self, partners: Sequence[str]) -> "JointLists":
        """Keep the first place of a pair that a couple lists again, and say so."""
        rows = np.column_stack([self.owner, self.posts])
        order = np.lexsort(rows.T)
        again = order[1:][(rows[order[1:]] == rows[order[:-1]]).all(axis=1)]
        if not len(again):
            return self
        couple = rows[again.min(), 0]
        warn(
            f"dropped {count(len(again), 'repeated pair')}, keeping the first place of each, as in "
            f"the list of {quote(partners[2 * couple])} and {quote(partners[2 * couple + 1])}."
        )
        start, posts, level = self.keeping(~np.isin(np.arange(len(rows)), again))
        return JointLists(start, posts, Lists.ranked(start, posts[:, 0], level).rank)

    def given(self, fixed: Ints) -> "JointLists":
        """Return what is left to choose once some partners' posts are fixed.

        Only the pairs that have those posts remain, and each asks for the other post alone. The
        couple can always have the fixed post by itself, so the list ends before that pair.

        Args:
            fixed: A row for each couple, with each partner's fixed hospital or NONE.
        """
        owner = self.owner
        is_fixed = fixed[owner] != NONE
        agrees = (~is_fixed | (self.posts == fixed[owner])).all(axis=1)
        posts = np.where(is_fixed, NONE, self.posts)
        asks_nothing = agrees & (posts == NONE).all(axis=1)
        end = np.full(len(fixed), np.iinfo(np.int32).max)
        end[owner[asks_nothing]] = self.rank[asks_nothing]
        return self._replace(posts=posts).keeping(agrees & (self.rank < end[owner]))


def partners_of(couples: Any) -> list[Any]:
    """Check the shape of each couple, and return the partners' names, two by two."""
    if not isinstance(couples, list | tuple):
        raise mp.InputError(f"couples must be a list of objects, not {quote(couples)}.")
    partners: list[Any] = []
    for number, couple in enumerate(couples, 1):
        try:
            if not isinstance(couple, Mapping):
                raise mp.InputError(f"it must have partners and prefers, not be {quote(couple)}.")
            check_keys(couple, [*_KEYS, "attributes"], needed=_KEYS)
            both, wishes = couple["partners"], couple["prefers"]
            if not _is_pair(both):
                raise mp.InputError(f"partners must be a list of two names, not {quote(both)}.")
            if not isinstance(wishes, list | tuple):
                raise mp.InputError(f"prefers must be a list of pairs, not {quote(wishes)}.")
            names = Names(both)
            if "attributes" in couple:
                _check_attributes(couple["attributes"], names)
            partners += names
        except mp.InputError as error:
            raise error.at(f"couple {number}") from None
    return partners


def read_joint_lists(couples: Sequence[Mapping[str, Any]], hospitals: Names) -> JointLists:
    """Number the hospitals in each couple's list."""
    lists: list[list[list[int]]] = [[] for _ in couples]
    levels: list[int] = []
    faults: list[str] = []
    for couple, numbered in zip(couples, lists, strict=True):
        for rank, choice in enumerate(couple["prefers"], 1):
            try:
                for pair in choice if _is_tie(choice) else [choice]:
                    numbered.append(_numbered(pair, hospitals))
                    levels.append(rank)
            except mp.InputError as error:
                who = " and ".join(map(quote, couple["partners"]))
                faults += error.at(f"couple {who}, choice {rank}").args
                if len(faults) >= _MOST_FAULTS:
                    raise mp.InputError(*faults) from None
    if faults:
        raise mp.InputError(*faults)
    return JointLists.of(lists, levels)


def described_partners(couples: Sequence[Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """Return each partner who has attributes, as an agent of an instance file."""
    described = (couple.get("attributes", {}).items() for couple in couples)
    return {str(name): {"attributes": own} for each in described for name, own in each}


def write_joint_lists(
    joint: JointLists, partners: Sequence[str], hospitals: Names
) -> list[dict[str, Any]]:
    """Return the couples as an instance file holds them."""
    names = [*hospitals, None]
    rows = [[names[first], names[second]] for first, second in joint.posts.tolist()]
    rank = joint.rank.tolist() if joint.has_ties else None
    written = []
    for couple, (begin, end) in enumerate(itertools.pairwise(joint.start.tolist())):
        prefers: list[Any] = rows[begin:end]
        if rank is not None:
            tiers = itertools.groupby(range(begin, end), rank.__getitem__)
            ties = [[rows[row] for row in tier] for _, tier in tiers]
            prefers = [tie if len(tie) > 1 else tie[0] for tie in ties]
        written.append(
            {"partners": list(partners[2 * couple : 2 * couple + 2]), "prefers": prefers}
        )
    return written


def _check_attributes(given: Any, partners: Names) -> None:
    if not isinstance(given, Mapping) or not all(str(name) in partners for name in given):
        example = json.dumps({partners[0]: {"year": 2}}, ensure_ascii=False)
        raise mp.InputError(f"attributes must be by partner, like {example}, not {quote(given)}.")


def _is_tie(choice: Any) -> bool:
    """Tell a list of pairs from a pair of names."""
    return isinstance(choice, _LISTS) and len(choice) > 0 and isinstance(choice[0], _LISTS)


def _is_pair(value: Any) -> bool:
    return isinstance(value, _LISTS) and len(value) == 2


def _numbered(pair: Any, hospitals: Names) -> list[int]:
    if not _is_pair(pair) or any(isinstance(post, _NOT_NAMES) for post in pair):
        raise mp.InputError(
            f"{quote(pair)} is not a pair of posts. Write a hospital for each partner, or null "
            "for one who stays unplaced."
        )
    if pair[0] is None and pair[1] is None:
        raise mp.InputError("it places neither partner, which is every list's end. Remove it.")
    return [NONE if post is None else hospitals.number(str(post)) for post in pair]
