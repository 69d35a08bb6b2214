"""An instance's rules, worked out against its pairs.

Rules act in two steps. Those on pairs first settle which pairs are candidates: the listed ones and
those that a rule fixes or adds, less those that a rule strikes. Each rule then states its limits
and aims over the candidates.
"""

import contextlib
import functools
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from matchproof._errors import InputError, quietly
from matchproof._verdicts import Verdict, refuted, verified
from matchproof.problems._attributes import NAME, Attributes
from matchproof.problems._candidates import Candidates
from matchproof.problems._limits import NO_LIMIT, Amounts, Limits, as_number, common_scale, scaled
from matchproof.problems._lists import Flags, Ints, frozen
from matchproof.problems._stated_rules import StatedRule, read_rules
from matchproof.wording import count

MOST_UNLISTED = 5_000_000


class Breach(NamedTuple):
    """One place where a rule is broken, and by how much."""

    rule: StatedRule
    what: str
    amount: str = "1"

    def __str__(self) -> str:
        return f"{self.rule.title}: {self.what}"


@attrs.frozen(eq=False, repr=False)
class AppliedRule:
    """One rule, with what it comes to over the candidate pairs.

    Attributes:
        stated: The rule.
        limits: Its limits. A fixed pair is a limit with a least of 1, and a pair that a soft rule
            would strike is one with a most of 0.
        costs: An aim: a whole number for each pair, whose total is to be least.
        cost_scale: What the given costs were multiplied by, to make them whole.
        evens: An aim: the sum of the squares of these rows' counts is to be least.
    """

    stated: StatedRule
    limits: Limits | None = None
    costs: Amounts | None = None
    cost_scale: int = 1
    evens: Limits | None = None


class Rules:
    """The rules of one instance. It is false if there are none.

    Build it in two steps: `Rules(given, left, right)`, whose `candidates_among` gives the pairs
    that the instance is to hold; then `apply` on those pairs, in the instance's own order.

    Attributes:
        stated: The rules as given.
        applied: Each of those, over the candidates.
        candidates: The pairs. In a standard instance they are the entries of `left.lists`. With no
            rule there are none, so that such an instance pays nothing.
        worked_in: In a reduced instance, the meaning of the rules that it no longer states.
    """

    def __init__(self, given: Any, left: Attributes, right: Attributes) -> None:
        self.stated = read_rules(() if given is None else given)
        self.applied: list[AppliedRule] = []
        self.worked_in = b""
        nobody = np.zeros(0, np.int32)
        self.candidates = Candidates(left, right, nobody, nobody)
        self._shown: dict[StatedRule, tuple[Attributes, Attributes]] = {}
        for rule in self.stated:
            with rule.blamed():
                self._shown[rule] = left.only(rule.uses("left")), right.only(rule.uses("right"))

    def candidates_among(
        self, first: Ints, second: Ints, asked: tuple[Ints, Ints] | None = None
    ) -> tuple[Ints, Ints]:
        """Given the acceptable pairs, return those that may be matched, in ascending order.

        `asked` holds the pairs that the left listed. One that was turned down is not added back.
        """
        keys = [self._keys(first, second)]
        for rule in self.stated:
            added = self._added_keys(rule)
            if asked is not None and len(added):
                added = added[~np.isin(added, self._keys(*asked))]
            keys += [self._fixed_keys(rule), added]
        # With no counts asked for, np.unique hashes, which is many times slower than this sort.
        distinct, _ = np.unique(np.concatenate(keys), return_counts=True)
        first, second = self._ends(distinct)
        kept = self.struck_by(first, second, warn=True) < 0
        return first[kept], second[kept]

    def apply(self, first: Ints, second: Ints) -> None:
        """Work out each rule's limits and aims over the candidates. Call it once."""
        self.candidates = attrs.evolve(self.candidates, first=first, second=second)
        self.applied = [self._apply(rule) for rule in self.stated]

    def struck_by(self, first: Ints, second: Ints, *, warn: bool = False) -> Ints:
        """For each of some pairs, return the place in `stated` of a rule that strikes it, or -1.

        A rule's warnings are given only with `warn`, as when an instance is first read. Each call
        looks at every agent's attributes, so ask about many pairs at once.
        """
        struck_by = np.full(len(first), -1, np.int32)
        with contextlib.nullcontext() if warn else quietly():
            for at, rule in reversed(list(enumerate(self.stated))):
                if not rule.soft:
                    struck_by[self._strikes(rule, first, second)] = at
        return struck_by

    def why_struck(self, rule: StatedRule, left: int, right: int) -> str:
        """Ask a rule why it strikes a pair."""
        if rule.kind.reason is None:
            return rule.says()
        lefts, rights = self._shown[rule]
        with rule.blamed():
            return rule.kind.reason(rule.keys, lefts.of(left), rights.of(right))

    @functools.cached_property
    def fixed_by(self) -> Ints:
        """For each candidate, the place in `stated` of a hard rule that fixes it, or -1."""
        fixed_by = np.full(len(self.candidates), -1, np.int32)
        for at, applied in enumerate(self.applied):
            if applied.limits is not None and applied.stated.effect == "pairs":
                fixed_by[applied.limits.pair] = at
        return frozen(fixed_by)

    def fixed_pairs(self) -> Ints | None:
        """Return the candidates that hard rules fix, or None if a rule strikes one of them."""
        fixing = [applied.limits for applied in self.applied if applied.stated.effect == "pairs"]
        if any(limits is not None and len(limits.pair) < len(limits) for limits in fixing):
            return None
        return np.flatnonzero(self.fixed_by >= 0).astype(np.int32)

    @functools.cached_property
    def teams(self) -> dict[int, list[int]]:
        """For each left-hand agent whom hard rules keep with others, all of its team."""
        teams: dict[int, list[int]] = {}
        for rule in self.stated:
            if rule.kind.teams is None or rule.soft:
                continue
            with rule.blamed():
                groups = [list(group) for group in rule.kind.teams(rule.keys, self._shown[rule][0])]
            for group in groups:
                # Teams that share a member are one team.
                team = sorted({int(mate) for one in group for mate in teams.get(one, [one])})
                teams |= dict.fromkeys(team, team)
        return teams

    def aims(self, *, after_choices: bool) -> list[AppliedRule]:
        """Return the rules with `costs` or `evens` that come ahead of choices, or after them."""
        return [
            applied
            for applied in self.applied
            if (applied.costs is not None or applied.evens is not None)
            and applied.stated.keys.get("after_choices", False) == after_choices
        ]

    @property
    def traits(self) -> frozenset[str]:
        """The names of the rules, and `soft` if any is."""
        soft = ["soft"] if any(rule.soft for rule in self.stated) else []
        return frozenset([*(rule.kind.name for rule in self.stated), *soft])

    def matched_by(self, groups: Iterable[Sequence[str]]) -> Flags:
        """Flag the candidates that some groups hold. Each begins with its left and right names."""
        pairs = self.candidates
        named = list(groups)
        first = pairs.left.names.numbers(group[0] for group in named)
        second = pairs.right.names.numbers(group[1] for group in named)
        return np.isin(self._keys(pairs.first, pairs.second), self._keys(first, second))

    def breaches(self, matched: Flags, *, soft: bool) -> Iterator[Breach]:
        """Yield each breach of the soft rules, or of the hard, given a flag for each candidate."""
        for applied in self.applied:
            rule = applied.stated
            limits = applied.limits
            if rule.soft != soft:
                continue
            if limits is not None:
                counts = limits.counts(matched)
                excess = limits.excess(counts)
                for row in np.flatnonzero(excess).tolist():
                    amount = as_number(excess[row], limits.scale)
                    yield Breach(rule, limits.breach(row, counts[row]), amount)
            if rule.kind.check is not None:
                with rule.blamed():
                    faults = list(rule.kind.check(rule.keys, self._seen_by(rule), matched))
                yield from (Breach(rule, fault) for fault in faults)

    def verdict(self, matched: Flags) -> Verdict:
        """Decide whether the hard rules are kept, and say how far the soft ones are."""
        hard = list(self.breaches(matched, soft=False))
        if hard:
            more = f" In all, {len(hard):,} limits are broken." if len(hard) > 1 else ""
            return refuted(f"It breaks {hard[0]}.{more}")
        soft = list(self.breaches(matched, soft=True))
        if soft:
            times = count(len(soft), "place")
            return verified(f"Every hard rule is kept. Soft rules are broken in {times}.")
        return verified()

    def soft_breaches(self, matched: Flags) -> list[dict[str, str]]:
        """List each breach of a soft rule, as a result's `details.breaches` holds them."""
        return [
            {"rule": each.rule.name or each.rule.kind.name, "what": each.what, "by": each.amount}
            for each in self.breaches(matched, soft=True)
        ]

    def dump(self) -> dict[str, Any]:
        """Return what the rules add to an instance file: nothing, if there are none."""
        return {"rules": [rule.dump() for rule in self.stated]} if self.stated else {}

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of the rules and of the attributes that they use: none, if no rule."""
        if self.worked_in:
            yield b"worked in" + self.worked_in  # So that it never equals the whole instance.
        for rule in self.stated:
            yield rule.canonical()
        for side, attributes in (("left", self.candidates.left), ("right", self.candidates.right)):
            for key in sorted({key for rule in self.stated for key in rule.uses(side)} - {NAME}):
                texts = attributes.texts(key)
                in_order = [texts[agent] for agent in attributes.names.alphabetical.tolist()]
                yield json.dumps([side, key, in_order]).encode()

    def __bool__(self) -> bool:
        return bool(self.stated)

    def _apply(self, rule: StatedRule) -> AppliedRule:
        kind = rule.kind
        pairs = self._seen_by(rule)
        parts: list[Limits] = []
        applied = AppliedRule(rule)
        with rule.blamed():
            if kind.fixes is not None:
                parts.append(self._one_pair_each(self._fixed_keys(rule), 1, NO_LIMIT))
            if kind.strikes is not None and rule.soft:
                struck = self._strikes(rule, pairs.first, pairs.second)
                keys = self._keys(pairs.first[struck], pairs.second[struck])
                parts.append(self._one_pair_each(keys, -NO_LIMIT, 0))
            if kind.limits is not None:
                parts.append(Limits.of(kind.limits(rule.keys, pairs)))
            if len(parts) > 1:
                raise TypeError("it gives limits in two ways; make it two rules")
            if kind.costs is not None:
                costs = list(kind.costs(rule.keys, pairs))
                scale = common_scale(costs)
                applied = attrs.evolve(applied, costs=scaled(costs, scale), cost_scale=scale)
            if kind.evens is not None:
                applied = attrs.evolve(applied, evens=Limits.of(kind.evens(rule.keys, pairs)))
        return attrs.evolve(applied, limits=parts[0] if parts else None)

    def _one_pair_each(self, keys: Amounts, least: int, most: int) -> Limits:
        """Make a limit for each of some pairs. That of a pair which is no candidate is empty."""
        pairs = self.candidates
        first, second = self._ends(keys)
        named = zip(pairs.left.names.at(first), pairs.right.names.at(second), keys, strict=True)
        rows = sorted(named)
        pair = positions(self._keys(pairs.first, pairs.second), [key for _, _, key in rows])
        present = np.flatnonzero(pair >= 0)
        return Limits(
            row=present,
            pair=pair[present],
            weight=np.ones(len(present)),
            least=np.full(len(rows), least),
            most=np.full(len(rows), most),
            label=lambda row: f"{rows[row][0]} is {'not ' if least > 0 else ''}with {rows[row][1]}",
            worded=True,
        )

    def _seen_by(self, rule: StatedRule) -> Candidates:
        return Candidates(*self._shown[rule], self.candidates.first, self.candidates.second)

    def _strikes(self, rule: StatedRule, first: Ints, second: Ints) -> Flags:
        if rule.kind.strikes is None:
            return np.zeros(len(first), np.bool_)
        with rule.blamed():
            struck = rule.kind.strikes(rule.keys, Candidates(*self._shown[rule], first, second))
            return np.asarray(struck, np.bool_).reshape(len(first))

    def _fixed_keys(self, rule: StatedRule) -> Amounts:
        if rule.kind.fixes is None:
            return np.zeros(0, np.int64)
        left, right = self._shown[rule]
        with rule.blamed():
            pairs = list(rule.kind.fixes(rule.keys, left, right))
            first = left.names.numbers(one for one, _ in pairs)
            second = right.names.numbers(other for _, other in pairs)
        return np.unique(self._keys(first, second))

    def _added_keys(self, rule: StatedRule) -> Amounts:
        if rule.kind.adds is None:
            return np.zeros(0, np.int64)
        with rule.blamed():
            lefts, rights = map(np.flatnonzero, rule.kind.adds(rule.keys, *self._shown[rule]))
            if len(lefts) * len(rights) > MOST_UNLISTED:
                raise InputError(
                    f"it would add {len(lefts) * len(rights):,} pairs, and the limit is "
                    f"{MOST_UNLISTED:,}. Select fewer people or places."
                )
        return self._keys(lefts[:, None], rights[None, :]).ravel()

    def _keys(self, first: Any, second: Any) -> Amounts:
        """Give each pair one number."""
        keys: Amounts = first.astype(np.int64) * len(self.candidates.right.names) + second
        return keys

    def _ends(self, keys: Amounts) -> tuple[Ints, Ints]:
        first, second = np.divmod(keys, max(1, len(self.candidates.right.names)))
        return first.astype(np.int32), second.astype(np.int32)


def positions(among: Amounts, wanted: Sequence[Any] | Amounts) -> Amounts:
    """Return where each wanted number stands among some distinct ones, or -1."""
    sought = np.asarray(wanted, np.int64)
    if not len(among):
        return np.full(len(sought), -1, np.int64)
    order = np.argsort(among)
    found = order[np.searchsorted(among, sought, sorter=order).clip(max=len(among) - 1)]
    return np.where(among[found] == sought, found, -1)
