"""The problem by its definitions, from an instance's file and its rules, for tiny instances."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import matchproof as mp
from matchproof_dormitory.model import Housing

_Assignment = dict[str, str]


class _Plain:
    """An instance in dicts of names."""

    def __init__(self, housing: Housing) -> None:
        self.body = mp.to_json(housing.whole)
        self.rules = housing.whole.rules
        students, self.dormitories = self.body["students"], self.body["dormitories"]
        self.held = {name: each["holds"] for name, each in students.items() if "holds" in each}
        self.held |= {name: place for name, place in self._fixed() if name not in self.held}
        self.applicants = {name: each for name, each in students.items() if name not in self.held}
        self.pool = {name: each.get("pool") for name, each in students.items()}
        self.pools = sorted(set(self.pool.values()))
        self.ranks = {name: self._ranks(name) for name in self.applicants}
        self.beds = {
            (dormitory, pool): beds
            for dormitory in self.dormitories
            for pool, beds in self._beds(dormitory).items()
        }

    def assignments(self) -> Iterator[_Assignment]:
        options = ([None, *ranks, *self._unlisted(name)] for name, ranks in self.ranks.items())
        for choices in itertools.product(*options) if self._can_settle() else ():
            chosen = {name: to for name, to in zip(self.ranks, choices, strict=True) if to}
            load = Counter((to, self.pool[name]) for name, to in chosen.items())
            fits = all(load[section] <= self.beds[section] for section in load)
            matched = self.rules.matched_by((chosen | self.held).items())
            if fits and not any(self.rules.breaches(matched, soft=False)):
                yield chosen | self.held

    def waiting_lists(self, given: _Assignment, pool: Any) -> Iterator[tuple[list[str], int]]:
        """Yield who is considered and how many wait, for each split that respects merit."""
        members = [name for name in self.applicants if self.pool[name] == pool]
        unhoused = [name for name in members if name not in given]
        for size in range(len(unhoused) + 1):
            for waiting in itertools.combinations(unhoused, size):
                considered = [name for name in members if name not in waiting]
                pairs = itertools.product(waiting, considered)
                if all(self._merit(one) <= self._merit(other) for one, other in pairs):
                    yield considered, size

    def pool_beds(self, pool: Any) -> int:
        return sum(self.beds[dormitory, pool] for dormitory in self.dormitories)

    def blocks(self, given: _Assignment, name: str, dormitory: str) -> bool:
        rank, pool = self.ranks[name], self.pool[name]
        if name in given and rank[given[name]] <= rank[dormitory]:
            return False
        inside = [
            other
            for other in self.applicants
            if given.get(other) == dormitory and self.pool[other] == pool
        ]
        mine = self._priority(name, dormitory)
        free = len(inside) < self.beds[dormitory, pool]
        return free or any(self._priority(other, dormitory) < mine for other in inside)

    def _fixed(self) -> Iterator[tuple[str, str]]:
        sides = self.rules.candidates
        for rule in self.rules.stated:
            if rule.kind.fixes is not None and not rule.soft:
                yield from rule.kind.fixes(rule.keys, sides.left, sides.right)

    def _is_struck(self, name: str, dormitory: str) -> bool:
        sides = self.rules.candidates
        pair = sides.left.names.numbers([name]), sides.right.names.numbers([dormitory])
        return bool(self.rules.struck_by(*pair)[0] >= 0)

    def _is_excluded(self, name: str, dormitory: str) -> bool:
        return not self._labels(name).isdisjoint(self.dormitories[dormitory].get("excludes", ()))

    def _unlisted(self, name: str) -> list[str]:
        """Name the dormitories that a rule adds to a student's list."""
        return [
            dormitory
            for dormitory in self.dormitories.keys() - self.ranks[name].keys()
            if self.rules.matched_by([(name, dormitory)]).any()
            and not self._is_excluded(name, dormitory)
        ]

    def _can_settle(self) -> bool:
        """Say whether the kept and fixed beds can be given, all else aside."""
        for name, dormitory in self.held.items():
            is_new = "holds" not in self.body["students"][name]
            if self._is_struck(name, dormitory) or (is_new and self._is_excluded(name, dormitory)):
                return False
            capacity = self.dormitories[dormitory]["capacity"]
            inside = [self.pool[other] for other, held in self.held.items() if held == dormitory]
            if isinstance(capacity, dict):
                if inside.count(self.pool[name]) > capacity[self.pool[name]]:
                    return False
            elif len(inside) > capacity:
                return False
        return True

    def _labels(self, name: str) -> set[str]:
        return {name, *self.body["students"][name].get("groups", ())}

    def _merit(self, name: str) -> tuple[float, ...]:
        student = self.applicants[name]
        return student["merit"], student["credit"], student.get("gpa", float("-inf"))

    def _priority(self, name: str, dormitory: str) -> tuple[float, ...]:
        tiers = _tiers(self.dormitories[dormitory].get("favours", []))
        best = min(tiers.get(label, float("inf")) for label in self._labels(name))
        return -best, *self._merit(name)[1:]

    def _ranks(self, name: str) -> dict[str, int]:
        student, fixed = self.applicants[name], self.body.get("fixed", {})
        lists = [fixed[group] for group in student.get("groups", ()) if group in fixed]
        listed = lists[0] if lists else student["prefers"] or self.body.get("ladder", [])
        return {
            dormitory: rank
            for dormitory, rank in _tiers(listed).items()
            if not self._is_excluded(name, dormitory) and not self._is_struck(name, dormitory)
        }

    def _beds(self, dormitory: str) -> dict[Any, int]:
        capacity = self.dormitories[dormitory]["capacity"]
        holders = [self.pool[name] for name, held in self.held.items() if held == dormitory]

        def free(beds: int, taken: int) -> int:
            return max(0, beds - int(beds * Fraction(str(self.body.get("reserve", 0)))) - taken)

        if isinstance(capacity, dict):
            return {pool: free(capacity[pool], holders.count(pool)) for pool in self.pools}
        asking = [self.pool[name] for name, ranks in self.ranks.items() if dormitory in ranks]
        asking, beds = asking or self.pools, free(capacity, len(holders))
        due = {pool: Fraction(beds * asking.count(pool), len(asking)) for pool in self.pools}
        shares = {pool: int(share) for pool, share in due.items()}
        for pool in sorted(due, key=lambda pool: -(due[pool] % 1))[: beds - sum(shares.values())]:
            shares[pool] += 1
        return shares


_plain = functools.lru_cache(maxsize=8)(_Plain)


def matchings(housing: Any) -> Iterator[mp.Matching]:
    """Yield every feasible assignment."""
    (problem,) = (each for each in mp.installed(mp.Problem) if each.name == housing.problem)
    assert problem.matching is not None
    return (problem.matching(housing, given) for given in _plain(housing).assignments())


def outcomes(housing: Any, matching: mp.Matching, pool: Any = None) -> Iterator[list[str]]:
    """Yield each set of students considered that makes an assignment quasi-stable in a pool."""
    plain, given = _plain(housing), _as_dict(matching)
    for considered, waiting in plain.waiting_lists(given, pool):
        full = sum(name in given for name in considered) == plain.pool_beds(pool)
        pairs = ((name, dormitory) for name in considered for dormitory in plain.ranks[name])
        if (full or not waiting) and not any(plain.blocks(given, *pair) for pair in pairs):
            yield considered


def is_quasi_stable(housing: Any, matching: mp.Matching, witness: Any) -> bool:
    """Say whether some waiting list makes the assignment quasi-stable."""
    return all(list(outcomes(housing, matching, pool)) for pool in _plain(housing).pools)


def is_eligible(housing: Any, matching: mp.Matching, witness: Any) -> bool:
    """Say whether all who are housed can be among the top by merit, as many as there are beds."""
    plain, given = _plain(housing), _as_dict(matching)
    return all(
        any(
            len(considered) == min(plain.pool_beds(pool), len(considered) + waiting)
            for considered, waiting in plain.waiting_lists(given, pool)
        )
        for pool in plain.pools
    )


def _as_dict(matching: mp.Matching) -> _Assignment:
    return {group[0]: group[1] for group in matching.groups()}


def _tiers(listed: list[Any]) -> dict[str, int]:
    tiers: dict[str, int] = {}
    for rank, tier in enumerate(listed):
        for name in tier if isinstance(tier, list) else [tier]:
            tiers.setdefault(name, rank)
    return tiers
