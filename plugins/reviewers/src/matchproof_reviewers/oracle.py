"""Tiny conferences, and the claims by their definitions, from the data of the instance file."""

import functools
import itertools
import random
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import attrs

import matchproof as mp
from matchproof_reviewers.dicts import dump
from matchproof_reviewers.model import Conference

_Pairs = list[tuple[str, ...]]
_Json = dict[str, Any]
_SCALES: list[list[float]] = [[1], [3], [1, 2], [1, 2], [-1, 0.5, 4]]


class _Plain:
    """A conference as dicts of names."""

    def __init__(self, conference: Conference) -> None:
        # Which pairs a rule strikes, fixes or counts is its own to say.
        self.rules = conference.rules
        body = dump(attrs.evolve(conference, ruling=None))
        self.reviewers, self.papers = body["reviewers"], body["papers"]
        self.interest: dict[tuple[str, ...], Fraction] = {}
        for (name, entry), paper in itertools.product(self.reviewers.items(), self.papers):
            bid = entry.get("bids", {}).get(paper, body["unbid"])
            if bid is not None and paper not in entry.get("conflicts", []):
                self.interest[name, paper] = Fraction(str(body.get("levels", {}).get(bid, bid)))
        self.levels = sorted(set(self.interest.values()), reverse=True)
        self.found: dict[int, list[_Pairs]] = {}

    def assignments(self, common: int) -> list[_Pairs]:
        if common not in self.found:
            panels = (self._panels(paper, common) for paper in self.papers)
            every = (list(itertools.chain(*chosen)) for chosen in itertools.product(*panels))
            fair = filter(self._has_fair_loads, every)
            self.found[common] = list(filter(self._keeps_the_rules, fair))
        return self.found[common]

    def rivals(self, pairs: _Pairs) -> list[_Pairs]:
        unstated = [paper for _, paper in pairs if "reviews" not in self.papers[paper]]
        return self.assignments(unstated.count(unstated[0]) if unstated else 1)

    def shortfalls(self, pairs: _Pairs) -> list[Fraction]:
        lacking = dict.fromkeys(self.reviewers, Fraction(0))
        for pair in pairs:
            lacking[pair[0]] += self.levels[0] - self.interest[pair]
        return sorted(lacking.values(), reverse=True) or [Fraction(0)]

    def least_interest(self, pairs: _Pairs) -> Fraction:
        sums = (
            sum(self.interest[pair] for pair in pairs if pair[1] == each) for each in self.papers
        )
        return Fraction(min(sums, default=0))

    def _panels(self, paper: str, common: int) -> list[tuple[tuple[str, ...], ...]]:
        allowed = [pair for pair in self.interest if pair[1] == paper]
        forced = {
            (name, paper)
            for name, entry in self.reviewers.items()
            if paper in entry.get("forced", [])
        }
        panels = itertools.combinations(allowed, self.papers[paper].get("reviews", common))
        return [panel for panel in panels if forced <= set(panel)]

    def _keeps_the_rules(self, pairs: _Pairs) -> bool:
        if not self.rules:
            return True
        return not any(self.rules.breaches(self.rules.matched_by(pairs), soft=False))

    def _has_fair_loads(self, pairs: _Pairs) -> bool:
        def given(load: int) -> int:
            return sum(
                min(max(load, entry.get("minimum", 0)), entry.get("capacity", 10**9))
                for entry in self.reviewers.values()
            )

        share = max(load for load in range(len(pairs) + 1) if not load or given(load) <= len(pairs))
        loads = Counter(reviewer for reviewer, _ in pairs)
        for name, entry in self.reviewers.items():
            least = entry.get("minimum", 0 if "capacity" in entry else share)
            if not least <= loads[name] <= entry.get("capacity", max(least, share + 1)):
                return False
        return True


_plain = functools.lru_cache(maxsize=8)(_Plain)


def matchings(conference: Conference) -> Iterator[_Pairs]:
    """Yield every feasible assignment, for every common number of reviews."""
    plain = _plain(conference)
    all_stated = all("reviews" in entry for entry in plain.papers.values())
    most = 1 if all_stated else len(plain.reviewers)
    for common in range(1, most + 1):
        yield from plain.assignments(common)


def is_optimal(conference: Conference, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no assignment is better under the witness's objective."""
    plain, mine = _plain(conference), matching.groups()
    combine: Any = {"total": sum, "greedy": lambda amounts: sorted(amounts, reverse=True)}
    merits = [
        combine[witness["objective"]](map(plain.interest.__getitem__, pairs))
        for pairs in (mine, *plain.rivals(mine))
    ]
    return bool(merits[0] == max(merits))


def is_best_under_rules(conference: Conference, matching: mp.Matching, witness: Any) -> bool:
    """Say whether no assignment is better on the soft rules, the aims and the bids, in order."""
    plain = _plain(conference)
    rules = conference.rules
    listed = _plain(conference.stated).interest
    soft = [each.limits for each in rules.applied if each.stated.soft and each.limits is not None]

    def on_aims(matched: Any, after_choices: bool) -> Iterator[int]:
        for aim in rules.aims(after_choices=after_choices):
            if aim.costs is not None:
                yield aim.costs[matched].sum()
            if aim.evens is not None:
                yield (aim.evens.counts(matched) ** 2).sum()

    def cost(pairs: _Pairs) -> list[Any]:
        matched = rules.matched_by(pairs)
        lacks = sorted(-plain.interest[pair] for pair in pairs)
        return [
            sum(pair not in listed for pair in pairs),
            *(limits.excess(limits.counts(matched)).sum() for limits in soft),
            *on_aims(matched, False),
            sum(lacks) if witness["objective"] == "total" else lacks,
            *on_aims(matched, True),
        ]

    mine = matching.groups()
    return cost(mine) == min(map(cost, plain.rivals(mine)))


def is_fair_to_reviewers(conference: Conference, matching: mp.Matching, witness: Any) -> bool:
    """Say whether the shortfalls, worst first, are lexicographically least."""
    plain, mine = _plain(conference), matching.groups()
    return plain.shortfalls(mine) == min(map(plain.shortfalls, plain.rivals(mine)))


def is_nearly_fair(conference: Conference, matching: mp.Matching, witness: Any) -> bool:
    """Say whether the worst shortfall is the least possible, or less than one widest gap more."""
    plain, mine = _plain(conference), matching.groups()
    excess = plain.shortfalls(mine)[0] - min(map(plain.shortfalls, plain.rivals(mine)))[0]
    return not excess or excess < plain.levels[0] - plain.levels[-1]


def is_fair_to_papers(conference: Conference, matching: mp.Matching, witness: Any) -> bool:
    """Say whether the least interest of any paper is the most possible."""
    plain, mine = _plain(conference), matching.groups()
    return plain.least_interest(mine) == max(map(plain.least_interest, plain.rivals(mine)))


def has_no_assignment(conference: Conference, matching: None, witness: Any) -> bool:
    """Say whether none gives the witness's number of reviews or, with no witness, any number."""
    if witness is None:
        return not list(matchings(conference))
    return not _plain(conference).assignments(witness["reviews"])


def sample(rng: random.Random, traits: frozenset[str]) -> _Json:
    """Draw up to four reviewers and four papers, with two to four levels of bid."""
    reviewers = rng.choice([2, 3, 3, 4, 4])
    papers = [f"P{at + 1}" for at in range(rng.randint(1, 3 if reviewers == 4 else 4))]
    bids = rng.choice(_SCALES)

    def some(trait: str, chance: float) -> bool:
        return trait in traits and rng.random() < chance

    def reviewer() -> _Json:
        eager = 0.85 if "bids-only" in traits else rng.random()
        entry: _Json = {"bids": {each: rng.choice(bids) for each in papers if rng.random() < eager}}
        entry["conflicts"] = [each for each in papers if some("conflicts", 0.15)]
        open_to = [each for each in entry["bids"] if each not in entry["conflicts"]]
        entry["forced"] = [each for each in open_to if some("forced", 0.15)]
        entry |= {"minimum": rng.randint(0, 2)} if some("loads", 0.3) else {}
        return entry | (
            {"capacity": rng.randint(entry.get("minimum", 0), 4)} if some("loads", 0.5) else {}
        )

    return {
        "unbid": None if "bids-only" in traits else 0,
        "reviewers": {f"r{at + 1}": reviewer() for at in range(reviewers)},
        "papers": {
            each: {"reviews": rng.randint(0, 2)} if some("reviews", 0.6) else {} for each in papers
        },
    }


def edge_cases() -> dict[str, _Json]:
    """Return degenerate conferences."""
    return {
        "empty": {"reviewers": {}, "papers": []},
        "no papers": {"reviewers": {"r": {}}, "papers": []},
        "no reviewers": {"reviewers": {}, "papers": ["P"]},
        "no bids": {"reviewers": {"r": {}, "s": {}, "t": {}}, "papers": ["P"]},
        "only conflicts": {"reviewers": {"r": {"conflicts": ["P"]}}, "papers": ["P"]},
        "no capacity": {"reviewers": {"r": {"capacity": 0}, "s": {}}, "papers": ["P"]},
        "no reviews": {"reviewers": {"r": {"bids": {"P": 1}}}, "papers": {"P": {"reviews": 0}}},
        "one name for both": {"reviewers": {"x": {"bids": {"x": 1}}}, "papers": ["x"]},
    }


def large(traits: frozenset[str]) -> dict[str, _Json]:
    """Return a chain of 3,000 reviewers, and 60 who each score every one of 120 papers."""
    rng, papers = random.Random(0), [f"P{at}" for at in range(3000)]
    chain = {f"r{at}": {"bids": dict.fromkeys(papers[at : at + 2], 1)} for at in range(3000)}
    scores = {
        f"r{at}": {"bids": {each: rng.randrange(100) for each in papers[:120]}} for at in range(60)
    }
    return {
        "a long chain": {"reviewers": chain, "papers": papers},
        "complete scores": {"reviewers": scores, "papers": papers[:120]},
    }
