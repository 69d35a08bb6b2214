"""Hospitals and residents, some of whom apply in couples that rank pairs of posts."""

import functools
import json
import typing
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self

import attrs
import numpy as np

import matchproof as mp
from matchproof.files import warn
from matchproof.problems import (
    Ints,
    Lists,
    Names,
    Rules,
    attributes_of,
    check_keys,
    names_of,
    read_agents,
)
from matchproof.wording import count, quote, suggest
from matchproof_couples import stated
from matchproof_couples.choice_table import choices_of
from matchproof_couples.choices import NONE, Choices
from matchproof_couples.master_list import with_master_list
from matchproof_couples.options import PROBLEM, USUAL_STABILITY, Stability
from matchproof_couples.stated import JointLists

_Columns = Mapping[str, Sequence[Any]]
_HOSPITAL_KEYS = ["prefers", "capacity", "minimum", "attributes"]


@attrs.frozen(init=False, repr=False, eq=False)
class CouplesMarket:
    """Singles who rank hospitals, couples who rank pairs of them, and hospitals that rank people.

    In any list, a nested list is a tie.

    Args:
        singles: Each name to a list of hospitals, best first, or to an object with `prefers` and
            `attributes`.
        couples: For each, an object with `partners`, two names, and `prefers`, a list of pairs:
            a hospital for each partner, or None for one who stays unplaced. It may have
            `attributes`, by partner.
        hospitals: Each name to a list of residents, or to an object with `prefers`, `capacity`,
            `minimum` and `attributes`.
        stability: When a couple can claim two places at one hospital.
        master_list: The residents, best first, for each hospital that has no `prefers`.
        rules: Rules, in which `left` means the residents and `right` the hospitals.

    Attributes:
        two_sided: Residents against hospitals, with the rules. The singles come first, then the
            partners two by two, each listing the hospitals on their side of the couple's pairs.
        joint: The couples' lists.

    >>> couple = {"partners": ["Ana", "Ben"], "prefers": [["East", "East"], ["East", None]]}
    >>> CouplesMarket({"Cy": ["East"]}, [couple], {"East": ["Ana", "Cy", "Ben"]})
    <CouplesMarket: 1 single, 1 couple, 1 hospital>
    """

    problem: ClassVar[str] = PROBLEM
    two_sided: mp.TwoSided
    joint: JointLists
    stability: Stability

    def __init__(
        self,
        singles: Mapping[Any, Any],
        couples: Sequence[Mapping[str, Any]],
        hospitals: Mapping[Any, Any],
        stability: Stability = USUAL_STABILITY,
        *,
        master_list: Sequence[Any] | None = None,
        rules: Sequence[Mapping[str, Any]] | None = None,
    ) -> None:
        known = typing.get_args(Stability)
        if stability not in known:
            remedy = suggest(str(stability), known)
            raise mp.InputError(f"there is no stability {quote(stability)}. {remedy}")
        alone, places = names_of(singles, "singles"), names_of(hospitals, "hospitals")
        residents = _residents([*alone, *stated.partners_of(couples)])
        wishes = read_agents(singles, "single", alone, places, ["prefers", "attributes"])
        ranking = read_agents(hospitals, "hospital", places, residents, _HOSPITAL_KEYS)
        joint = stated.read_joint_lists(couples, places)
        attributes = _attributes(residents, wishes, stated.described_partners(couples))
        left, joint = _applying(residents, wishes.stated, joint, len(places), attributes)
        if master_list is not None:
            applications = left.stated.owner, left.stated.choice
            ranking = with_master_list(ranking, hospitals, master_list, residents, applications)
        self.__attrs_init__(mp.TwoSided(left, ranking, rules=rules), joint, stability)
        self._warn_of_conflict()

    @classmethod
    def from_arrays(
        cls,
        residents: Names,
        singles: Lists,
        joint: JointLists,
        hospitals: mp.Agents,
        stability: Stability,
        attributes: _Columns | None = None,
    ) -> "CouplesMarket":
        """Take lists that a reader has numbered. `residents` has the partners last."""
        left, joint = _applying(residents, singles, joint, len(hospitals), {})
        if attributes:
            left = left.with_attributes(attributes)
        market = cls.__new__(cls)
        market.__attrs_init__(mp.TwoSided(left, hospitals), joint, stability)
        return market

    def with_lists(self, two_sided: mp.TwoSided, joint: JointLists) -> Self:
        """Return a market with the same definition of stability, on parts that agree."""
        market = object.__new__(type(self))
        market.__attrs_init__(two_sided, joint, self.stability)
        return market

    def with_rules(self, rules: Sequence[Any]) -> Self:
        """Return the same agents and lists under other rules."""
        market = self.with_lists(self.two_sided.with_rules(rules), self.joint)
        market._warn_of_conflict()
        return market

    @property
    def rules(self) -> Rules:
        """Its rules, which are false if there are none."""
        return self.two_sided.rules

    @functools.cached_property
    def reduction(self) -> mp.Reduction | None:
        """It with its rules on pairs worked in, or None if the fixed pairs cannot all be made."""
        reduction = self.two_sided.reduction
        if reduction is None:
            return None
        assert isinstance(reduction.instance, mp.TwoSided)
        joint = self.joint.given(self.fixed_posts[self.singles :].reshape(-1, 2))
        return mp.Reduction(self.with_lists(reduction.instance, joint), reduction.fixed)

    @functools.cached_property
    def fixed_posts(self) -> Ints:
        """The hospital that a hard rule fixes for each resident, or NONE."""
        lists = self.two_sided.left.lists
        fixed = np.flatnonzero(self.rules.fixed_by >= 0)
        posts = np.full(len(self.residents), NONE, np.int32)
        posts[lists.owner[fixed]] = lists.choice[fixed]
        return posts

    @property
    def residents(self) -> Names:
        """The names of the singles, then of the partners two by two."""
        return self.two_sided.left.names

    @property
    def hospitals(self) -> Names:
        """The hospitals' names."""
        return self.two_sided.right.names

    @property
    def couples(self) -> int:
        """The number of couples."""
        return len(self.joint.start) - 1

    @property
    def singles(self) -> int:
        """The number of singles."""
        return len(self.residents) - 2 * self.couples

    @property
    def roles(self) -> dict[str, Names]:
        """The names, by role."""
        return {"residents": self.residents, "hospitals": self.hospitals}

    @functools.cached_property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        present = {
            "ties": self.joint.has_ties,
            "limits-or-aims": any(rule.effect != "pairs" for rule in self.rules.stated),
            "conflicting-pairs": bool(self.rules) and self.reduction is None,
        }
        return self.two_sided.traits | frozenset(filter(present.get, present))

    @functools.cached_property
    def applicant_of(self) -> Ints:
        """For each resident, the number of the single or couple that applies for them."""
        applicants = np.arange(self.singles + self.couples, dtype=np.int32)
        return np.append(applicants[: self.singles], applicants[self.singles :].repeat(2))

    @functools.cached_property
    def choices(self) -> Choices:
        """The choices that the hospitals return, in arrays for the solvers alone."""
        return choices_of(self)

    def members(self, applicant: int) -> range:
        """Return the resident, or the two, for whom an applicant stands."""
        if applicant < self.singles:
            return range(applicant, applicant + 1)
        return range(2 * applicant - self.singles, 2 * applicant - self.singles + 2)

    def wishes(self, applicant: int) -> list[list[int]]:
        """Return an applicant's list as it was given: each choice has a hospital a member."""
        if applicant < self.singles:
            lists = self.two_sided.left.stated
            rows = lists.choice[lists.start[applicant] : lists.start[applicant + 1], np.newaxis]
        else:
            begin, end = self.joint.start[applicant - self.singles :][:2]
            rows = self.joint.posts[begin:end]
        listed: list[list[int]] = rows.tolist()
        return listed

    def ranks_of(self, applicant: int) -> list[int]:
        """Return the rank that an applicant gave each of its `wishes`."""
        lists: Lists | JointLists = self.two_sided.left.stated
        if applicant >= self.singles:
            lists = self.joint
            applicant -= self.singles
        ranks: list[int] = lists.rank[lists.start[applicant] : lists.start[applicant + 1]].tolist()
        return ranks

    @functools.cached_property
    def tiers(self) -> Ints:
        """For each applicant, the rank of having nothing: just past the end of their list."""
        lists = self.two_sided.left.stated
        tiers = np.zeros(self.singles + self.couples, np.int32)
        alone = np.flatnonzero(lists.length[: self.singles])
        tiers[alone] = lists.rank[lists.start[alone + 1] - 1] + 1
        np.maximum.at(tiers, self.singles + self.joint.owner, self.joint.rank + 1)
        return tiers

    def pair_names(self) -> list[str]:
        """Name each row of `joint` for its ticket, as `Ana=East;Ben=` with the partners sorted."""
        posts = [*self.hospitals, ""]
        names = []
        for couple, pair in zip(self.joint.owner.tolist(), self.joint.posts.tolist(), strict=True):
            partners = (self.residents[each] for each in self.members(self.singles + couple))
            halves = sorted(zip(partners, pair, strict=True))
            names.append(";".join(f"{name}={posts[post]}" for name, post in halves))
        return names

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        sides, left = self.two_sided.dump(), self.two_sided.left
        couples = self._written_couples()
        for at, couple in enumerate(couples if left.attributes else ()):
            members = self.members(self.singles + at)
            described = {self.residents[each]: attributes_of(left, each) for each in members}
            if any(described.values()):
                couple["attributes"] = {name: own for name, own in described.items() if own}
        return {
            "stability": self.stability,
            "singles": {name: sides["left"][name] for name in self.residents[: self.singles]},
            "couples": couples,
            "hospitals": sides["right"],
            **self.rules.dump(),
        }

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning, free of the order of agents, couples and partners."""
        yield from self.two_sided.canonical()
        couples = []
        for couple in self._written_couples():
            way = 1 if couple["partners"][0] < couple["partners"][1] else -1
            couples.append(
                [couple["partners"][::way], [_turned(each, way) for each in couple["prefers"]]]
            )
        yield json.dumps([self.stability, sorted(couples, key=lambda each: each[0])]).encode()

    def _warn_of_conflict(self) -> None:
        """Say why the fixed pairs cannot all be made, if they cannot."""
        if not self.rules or self.reduction is not None:
            return
        is_fixed = self.rules.fixed_by >= 0
        unmade = self.rules.breaches(is_fixed, soft=False)
        causes = [
            f"another rule rules out a pair of {each}"
            for each in unmade
            if each.rule.effect == "pairs"
        ]
        lists = self.two_sided.left.lists
        for side, ends in zip(self.two_sided.ends, (lists.owner, lists.choice), strict=True):
            taken = np.bincount(ends[is_fixed], minlength=len(side))
            causes += [
                f"{quote(side.names[each])} is in {count(taken[each], 'fixed pair')}, and may "
                f"be in {side.capacity[each]:,}"
                for each in np.flatnonzero(taken > side.capacity)[:1]
            ]
        warn(f"no matching keeps the rules: {causes[0]}.")

    def _written_couples(self) -> list[dict[str, Any]]:
        return stated.write_joint_lists(self.joint, self.residents[self.singles :], self.hospitals)

    def __repr__(self) -> str:
        sizes = {"single": self.singles, "couple": self.couples, "hospital": len(self.hospitals)}
        return f"<CouplesMarket: {', '.join(count(size, noun) for noun, size in sizes.items())}>"


def load(body: dict[str, Any]) -> CouplesMarket:
    """Build a market from the body of its file."""
    keys = ["singles", "couples", "hospitals", "stability", "master_list", "rules"]
    check_keys(body, keys, needed=["hospitals"])
    return CouplesMarket(**{"singles": {}, "couples": [], **body})


def _residents(names: list[str]) -> Names:
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise mp.InputError(
                f"{quote(name)} applies more than once. Keep them as a single, or in one couple."
            )
    return Names(names)


def _attributes(residents: Names, singles: mp.Agents, partners: dict[str, Any]) -> _Columns:
    """Put the attributes of singles and of partners into columns for all residents."""
    columns: dict[str, list[Any]] = {}
    names = Names(partners)
    for agents in (singles, read_agents(partners, "resident", names, Names([]), ["attributes"])):
        for key, values in agents.attributes.items():
            column = columns.setdefault(key, [None] * len(residents))
            for resident, value in zip(residents.numbers(agents.names), values, strict=True):
                column[resident] = value
    return columns


def _applying(
    residents: Names, singles: Lists, joint: JointLists, hospitals: int, attributes: _Columns
) -> tuple[mp.Agents, JointLists]:
    """Return every resident with a list of their own, and the couples' lists with no repeats."""
    joint = joint.without_repeats(residents[len(singles.length) :])

    # A partner ranks each hospital as the first of the couple's pairs that sends them there.
    row, half = np.nonzero(joint.posts != NONE)
    post, partner = joint.posts[row, half], 2 * joint.owner[row] + half
    _, first = np.unique(partner * hospitals + post, return_index=True)
    first = first[np.lexsort((first, partner[first]))]
    lengths = np.bincount(partner[first], minlength=2 * (len(joint.start) - 1))
    start = np.append(singles.start, singles.start[-1] + np.cumsum(lengths))
    left = mp.Agents.from_rows(start, np.append(singles.choice, post[first]), names=residents)
    lists = left.stated
    if singles.has_ties or joint.has_ties:
        level = np.append(singles.rank, joint.rank[row[first]])
        lists = Lists.ranked(lists.start, lists.choice, level)
    return attrs.evolve(left, stated=lists, attributes=attributes), joint


def _turned(choice: list[Any], way: int) -> list[Any]:
    """Put a pair's posts in the order of the partners' names, and sort the pairs of a tie."""
    if not isinstance(choice[0], list):
        return choice[::way]
    return sorted((pair[::way] for pair in choice), key=json.dumps)
