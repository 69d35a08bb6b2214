"""A conference's bids, and an assignment of its papers.

A pair is one number, `reviewer * papers + paper`. Only the pairs that somebody spoke of are held:
the rest share one level of interest, and are never listed.

A conference with rules has them worked in: a struck pair is among its `conflicts`, and a fixed one
among its `forced`. What its file says is in `stated`.
"""

import functools
import json
import warnings
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, ClassVar, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Attributes, Flags, Names, Rules, numbered_pairs
from matchproof.wording import count, quote
from matchproof_reviewers import market
from matchproof_reviewers.ruling import Ruling, work_out

Longs = NDArray[np.int64]
UNSTATED = -1
BARRED = -1
ROLE_OF = {"left": "reviewers", "right": "papers"}  # What the two sides of a rule are.
MILLION = 10**6  # Interest is held in millionths, and is at most a million either way.


class Bids(NamedTuple):
    """Pairs in ascending order, each with its interest."""

    pairs: Longs
    interest: Longs


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Conference:
    """Reviewers, papers, and what each reviewer says of each paper.

    Attributes:
        reviewers: Their names.
        papers: Their names.
        bids: The pairs whose interest is not `unbid`, and that are no conflict.
        unbid: The interest of every other pair, or None if those may not be assigned.
        conflicts: The pairs that may not be assigned, in ascending order.
        forced: The pairs that must be.
        reviews: For each paper, the reviews that it needs, or UNSTATED.
        minimum: For each reviewer, the fewest papers, or UNSTATED.
        capacity: For each reviewer, the most, or UNSTATED.
        labels: Words for some amounts of interest. They are no part of its meaning.
        attributes: For each role and each attribute, every agent's value or None.
        ruling: Its rules and what they did, if it has any. `with_rules` sets this.
    """

    problem: ClassVar[str] = "reviewers"
    reviewers: Names
    papers: Names
    bids: Bids
    unbid: int | None
    conflicts: Longs
    forced: Longs
    reviews: Longs
    minimum: Longs
    capacity: Longs
    labels: Mapping[int, str]
    attributes: Mapping[str, Mapping[str, Sequence[Any]]] = attrs.field(
        factory=lambda: {role: {} for role in ROLE_OF.values()}
    )
    ruling: Ruling | None = None

    @classmethod
    def of(
        cls, bids: Bids, conflicts: Longs, forced: Longs, *, rules: Any = None, **rest: Any
    ) -> "Conference":
        """Take distinct bids in any order. A conflict overrides a bid."""
        kept = np.flatnonzero(~np.isin(bids.pairs, conflicts) & (bids.interest != rest["unbid"]))
        kept = kept[np.argsort(bids.pairs[kept])]
        bids = Bids(bids.pairs[kept], bids.interest[kept])
        made = cls(bids=bids, conflicts=np.unique(conflicts), forced=np.unique(forced), **rest)
        if faults := list(made._contradictions()):
            raise mp.InputError(*faults)
        return made if rules is None else made.with_rules(rules)

    @property
    def stated(self) -> "Conference":
        """It as it is before any rule."""
        return self if self.ruling is None else self.ruling.stated

    @functools.cached_property
    def rules(self) -> Rules:
        """Its rules, which are false if there are none."""
        return Rules(None, *self.described) if self.ruling is None else self.ruling.rules

    @property
    def described(self) -> list[Attributes]:
        """The attributes of the reviewers and of the papers, as rules see them."""
        return [
            Attributes(side, self.roles[role], self.attributes[role])
            for side, role in ROLE_OF.items()
        ]

    @property
    def candidates(self) -> Longs:
        """The pairs that the rules number, in ascending order."""
        return self.forced[:0] if self.ruling is None else self.ruling.candidates

    @property
    def struck(self) -> Longs:
        """The pairs that could be assigned but for the rules, in ascending order."""
        return self.forced[:0] if self.ruling is None else self.ruling.struck

    def with_rules(self, rules: Sequence[Any]) -> "Conference":
        """Return the same reviewers, papers and bids under other rules."""
        stated = self.stated
        ruling = work_out(stated, rules)
        if not ruling.rules:
            return stated

        # Where a bid is needed, a pair that a rule brings in is worth 0, or the lowest bid if less.
        kept = ~among(stated.bids.pairs, ruling.struck)
        added = ruling.candidates[stated.level_of(ruling.candidates) == BARRED]
        places = np.searchsorted(stated.bids.pairs[kept], added)
        bids = Bids(
            np.insert(stated.bids.pairs[kept], places, added),
            np.insert(stated.bids.interest[kept], places, stated.levels.min(initial=0)),
        )
        return attrs.evolve(
            stated,
            bids=bids,
            conflicts=np.sort(np.append(stated.conflicts, ruling.struck)),
            forced=np.union1d(stated.forced, ruling.candidates[ruling.rules.fixed_by >= 0]),
            ruling=ruling,
        )

    @functools.cached_property
    def reduction(self) -> mp.Reduction | None:
        """It without its rules on pairs, or None if a pair must be assigned and may not be.

        Fixed pairs stay in, as forced ones, since they count towards loads and shortfalls.
        """
        if self.rules.fixed_pairs() is None or among(self.forced, self.struck).any():
            return None
        plain = attrs.evolve(self, ruling=None)
        others = [rule for rule in self.rules.stated if rule.effect != "pairs"]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mp.InputWarning)  # They were given when it was read.
            return mp.Reduction(plain.with_rules(others), [])

    def as_market(self, quotas: market.Quotas, objective: market.Objective | None) -> mp.OneSided:
        """Return it as a one-sided market, with its quotas settled and its objective as aims."""
        return market.one_sided(self, quotas, objective)

    @property
    def roles(self) -> Mapping[str, Names]:
        """The names, by role."""
        return {"reviewers": self.reviewers, "papers": self.papers}

    @functools.cached_property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        if self.ruling is not None:
            return self.stated.traits | self.rules.traits
        present = {
            "conflicts": len(self.conflicts) > 0,
            "bids-only": self.unbid is None,
            "forced": len(self.forced) > 0,
            "reviews": (self.reviews != UNSTATED).any(),
            "loads": (np.maximum(self.minimum, self.capacity) != UNSTATED).any(),
        }
        return frozenset(filter(present.__getitem__, present))

    @functools.cached_property
    def levels(self) -> Longs:
        """Each amount of interest that a pair which may be assigned has, highest first."""
        spoken = len(self.bids.pairs) + len(self.conflicts)
        silent = self.unbid is not None and spoken < len(self.reviewers) * len(self.papers)
        amounts = np.append(self.bids.interest, np.array([self.unbid] * silent, np.int64))
        return np.unique(amounts)[::-1]

    @functools.cached_property
    def unbid_level(self) -> int:
        """The level of a pair with no bid, or BARRED."""
        return int(next(iter(np.flatnonzero(self.levels == self.unbid)), BARRED))

    @functools.cached_property
    def step(self) -> int:
        """The greatest amount of interest that divides every gap between levels."""
        return int(np.gcd.reduce(np.diff(self.levels))) or 1

    @functools.cached_property
    def shortfall(self) -> Longs:
        """For each level, the steps by which it is below the top one."""
        return (self.levels[:1] - self.levels) // self.step

    def pairs(self, reviewer: Any, paper: Any) -> Longs:
        """Number pairs."""
        pairs: Longs = np.asarray(reviewer, np.int64) * len(self.papers) + paper
        return pairs

    def ends(self, pairs: Longs) -> tuple[Longs, Longs]:
        """Return each pair's reviewer and paper."""
        return np.divmod(pairs, max(1, len(self.papers)))

    def named(self, pairs: Longs) -> list[tuple[str, ...]]:
        """Return pairs by name."""
        reviewer, paper = self.ends(pairs)
        return list(zip(self.reviewers.at(reviewer), self.papers.at(paper), strict=True))

    def level_of(self, pairs: Longs) -> Longs:
        """Return each pair's place in `levels`, or BARRED if it may not be assigned."""
        level, bid = np.full(len(pairs), self.unbid_level), among(pairs, self.bids.pairs)
        interest = self.bids.interest[np.searchsorted(self.bids.pairs, pairs[bid])]
        level[bid] = np.searchsorted(-self.levels, -interest)
        level[among(pairs, self.conflicts)] = BARRED
        return level

    def label(self, level: int) -> str:
        """Name a level for a message."""
        interest = int(self.levels[level])
        usual = "no bid" if interest == self.unbid else f"interest {exact(interest)}"
        return self.labels.get(interest, usual)

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning, free of the order of reviewers and papers."""
        if self.ruling is not None:
            yield from self.stated.canonical()
            yield from self.rules.canonical()
            return
        reviewers, papers = self.reviewers.alphabetical, self.papers.alphabetical
        yield json.dumps(
            [self.reviewers.at(reviewers), self.papers.at(papers), self.unbid]
        ).encode()

        def renumbered(pairs: Longs) -> Longs:
            reviewer, paper = self.ends(pairs)
            return self.pairs(np.argsort(reviewers)[reviewer], np.argsort(papers)[paper])

        arrays = [self.reviews[papers], self.minimum[reviewers], self.capacity[reviewers]]
        arrays.append(self.bids.interest[np.argsort(bids := renumbered(self.bids.pairs))])
        arrays += map(np.sort, (bids, renumbered(self.conflicts), renumbered(self.forced)))
        for array in arrays:
            yield np.append(len(array), array).astype("<i8").tobytes()

    def _contradictions(self) -> Iterator[str]:
        for reviewer, paper in self.named(self.forced[self.level_of(self.forced) == BARRED]):
            yield (
                f"{quote(reviewer)} is forced to review {quote(paper)}, but has a conflict with it "
                "or lacks a bid that it needs. Remove one or the other."
            )
        for at in np.flatnonzero((self.minimum > self.capacity) & (self.capacity != UNSTATED)):
            yield (
                f"{quote(self.reviewers[at])} has a minimum of {self.minimum[at]}, above its "
                f"capacity of {self.capacity[at]}. Raise the capacity or lower the minimum."
            )

    def __repr__(self) -> str:
        sizes = count(len(self.reviewers), "reviewer"), count(len(self.papers), "paper")
        parts = [*sizes, count(len(self.bids.pairs), "bid"), *sorted(self.traits)]
        return f"<Conference: {', '.join(parts)}>"


class Assignment(mp.Matching):
    """Pairs in ascending order, with each one's reviewer, paper and level. It may be infeasible."""

    def __init__(self, conference: Conference, pairs: Longs) -> None:
        self.conference, self.pairs = conference, np.sort(pairs)
        self.reviewer, self.paper = conference.ends(self.pairs)
        self.level = conference.level_of(self.pairs)

    @classmethod
    def of(cls, conference: Conference, given: Any) -> "Assignment":
        """Take any matching: an Assignment, a dict, or a list of pairs of names."""
        if isinstance(given, Assignment) and given.conference is conference:
            return given
        reviewer, paper = numbered_pairs(conference.reviewers, conference.papers, given)
        return cls(conference, conference.pairs(reviewer, paper))

    @functools.cached_property
    def matched(self) -> Flags:
        """A flag for each candidate pair, as the rules take an assignment."""
        return among(self.conference.candidates, self.pairs)

    def holders(self, role: str) -> Longs:
        """Return each pair's agent of a role."""
        return self.reviewer if role == "reviewers" else self.paper

    def sums(self, role: str, amounts: Any = 1) -> Longs:
        """Add up an amount for each pair, by agent of a role. By default, count the pairs."""
        sums = np.zeros(len(self.conference.roles[role]), np.int64)
        np.add.at(sums, self.holders(role), amounts)
        return sums

    def shortfalls(self, role: str) -> Longs:
        """Return the steps by which each agent's pairs, in all, are below the top level."""
        return self.sums(role, self.conference.shortfall[self.level])

    def groups(self) -> list[tuple[str, ...]]:
        """Return the pairs by name, the reviewer first."""
        return self.conference.named(self.pairs)

    def to_dict(self) -> dict[str, Any]:
        """Map each reviewer who has papers to the list of them."""
        papers: dict[str, list[str]] = {}
        for reviewer, paper in self.groups():
            papers.setdefault(reviewer, []).append(paper)
        return papers

    def __len__(self) -> int:
        return len(self.pairs)


def among(pairs: Longs, ascending: Longs) -> Flags:
    """Flag the pairs that are in an ascending array."""
    if not len(ascending):
        return np.zeros(len(pairs), np.bool_)
    found: Flags = ascending.take(np.searchsorted(ascending, pairs), mode="clip") == pairs
    return found


def exact(millionths: int) -> int | str:
    """Write an amount of interest as a whole number, or else as exact decimal text."""
    whole, rest = divmod(int(millionths), MILLION)
    return f"{Decimal(int(millionths)).scaleb(-6):f}".rstrip("0") if rest else whole
