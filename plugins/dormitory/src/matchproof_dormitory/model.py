"""A housing round, as a two-sided market whose dormitories are cut into sections.

A *section* is one pool's share of one dormitory. A dormitory's list runs section by section, each
in order of priority. It ends in a closed section with no beds to assign, which has those whom it
excludes and those who have a bed already: one kept from an earlier round, or one that a rule fixes.
"""

import copy
import functools
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import attrs
import numpy as np

import matchproof as mp
from matchproof.files import quietly, warn
from matchproof.problems import Flags, Ints, Lists, Names, Pairs, Rules, read_agents
from matchproof.wording import listing, quote
from matchproof_dormitory import office
from matchproof_dormitory.fixing import ConflictError, check_room, fixed_beds
from matchproof_dormitory.records import Dormitory, Floats, Policy, Students

MOST_POOLS = 100
TRAITS = {
    "ties": "choices ranked equal, or students equal in both credit and GPA",
    "reserve": "beds that are held back",
    "pools": "separate runs, as for each gender",
    "priorities": "a dormitory that favours some students",
    "exclusions": "a dormitory that does not take some students",
    "set-lists": "a ladder or a fixed list in place of a student's own",
    "holders": "students who keep a bed from an earlier round",
}
UNDEFINED_TRAITS = {
    "limits-or-aims": "quasi-stable and eligible-by-merit are defined only under hard rules on "
    "pairs; to solve, remove the others or use pools, exclusions and priorities in their place; "
    "verify checks any allocation against all of them",
    "conflicting-pairs": "no allocation keeps the rules on pairs; change the one that is named in "
    "the warning",
}


class Housing:
    """An instance of the dormitory problem.

    Attributes:
        students: As given, with scores rounded to nine decimals.
        dormitories: As given, by name.
        policy: As given.
        stated: The lists that the students gave, with each dormitory's whole capacity.
        market: The lists in force and the dormitories' priorities, under the rules.
        rules: The rules, in which `left` means the students and `right` the dormitories.
        fixed: The dormitory that a rule fixes for each student, or -1.
        applying: Flags the students who have no bed kept or fixed.
        conflict: Why the kept and fixed beds cannot all be given, if they cannot.
        pools: The names of the pools; just "" if there is one run.
        pool: Each student's place in `pools`.
        merit_rank: Each student's rank by merit, credit and GPA: 0 is best, and equal is tied.
        credit_rank: Likewise, by credit and GPA.
        section: For each entry of the dormitories' lists, its place in `beds.ravel()`.
        beds: The beds to assign, with a row for each dormitory and a column for each section.
    """

    problem: ClassVar[str] = "dormitory"
    market: mp.TwoSided
    rules: Rules
    fixed: Ints
    applying: Flags
    conflict: str | None
    _whole: "Housing | None"

    def __init__(
        self,
        students: Students,
        dormitories: Mapping[str, Dormitory],
        policy: Policy,
        *,
        rules: Sequence[Mapping[str, Any]] | None = None,
    ) -> None:
        merit, credit, gpa = map(_rounded, (students.merit, students.credit, students.gpa))
        self.students = students._replace(merit=merit, credit=credit, gpa=gpa)
        self.dormitories = dormitories
        self.policy = policy
        self.credit_rank = office.ranks_by(credit, gpa)
        self.merit_rank = office.ranks_by(merit, -self.credit_rank.astype(np.float64))
        self.pools, self.pool = _pools(students)
        self.stated = mp.OneSided(students.agents, _places(dormitories))
        self._apply(rules)
        silent = np.flatnonzero(self.market.left.stated.length == 0)
        if len(silent):
            who = listing([quote(name) for name in students.agents.names.at(silent)], most=3)
            warn(
                f"{who} listed no dormitory, and cannot be housed. A ladder would serve as the "
                "list of anyone who gave none."
            )

    def with_rules(self, rules: Sequence[Any]) -> Self:
        """Return the same round under other rules."""
        housing = self._copy()
        housing.students = self.whole.students
        housing._apply(rules)
        return housing

    @functools.cached_property
    def reduction(self) -> mp.Reduction | None:
        """It with nobody to be given a fixed bed, or None if those beds cannot all be given."""
        if self.conflict is not None:
            return None
        left, right = self.market.ends
        housing = self._copy()
        housing._whole = self.whole
        holds = np.where(self.fixed < 0, self.students.holds, -1)
        housing.students = self.students._replace(holds=holds)
        others = [rule for rule in self.rules.stated if rule.effect != "pairs"]
        with quietly():
            housing.rules = Rules(others, left.attributes_as("left"), right.attributes_as("right"))
            housing.rules.apply(left.lists.owner, left.lists.choice)
        housing.rules.worked_in = b"".join([b"worked in", *self.rules.canonical()])
        students = np.flatnonzero(self.fixed >= 0)
        return mp.Reduction(housing, Pairs(self.market, students, self.fixed[students]).groups())

    @property
    def whole(self) -> "Housing":
        """Itself or, if it is a reduction, the instance that it was made from."""
        return self if self._whole is None else self._whole

    @property
    def roles(self) -> Mapping[str, Names]:
        """The names, by role."""
        return {"students": self.market.left.names, "dormitories": self.market.right.names}

    @functools.cached_property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        level = self.credit_rank.max(initial=-1) + 1 < len(self.credit_rank)
        present = {
            "ties": level or self.market.left.lists.has_ties,
            "reserve": self.policy.reserve,
            "pools": self.students.pools,
            "priorities": any(each.favours for each in self.dormitories.values()),
            "exclusions": any(each.excludes for each in self.dormitories.values()),
            "set-lists": self.policy.ladder or self.policy.fixed,
            "holders": (self.students.holds >= 0).any(),
            "limits-or-aims": any(rule.effect != "pairs" for rule in self.rules.stated),
            "conflicting-pairs": self.conflict,
        }
        return frozenset(filter(present.get, present)) | self.rules.traits

    @property
    def pool_beds(self) -> Any:
        """The beds that each pool has to assign."""
        return self.beds[:, :-1].sum(axis=0, dtype=np.int64)

    def tiers_at(self, dormitory: int) -> Ints:
        """Return each student's tier at a dormitory, or EXCLUDED if it or a rule shuts them out."""
        name = self.market.right.names[dormitory]
        tier = office.tiers_at(name, self.dormitories[name], self.students)
        if self.whole.rules:
            everyone = np.arange(len(tier), dtype=np.int32)
            with quietly():
                struck_by = self.whole.rules.struck_by(everyone, np.full_like(everyone, dormitory))
            tier[struck_by >= 0] = office.EXCLUDED
        return tier

    @functools.cached_property
    def by_merit(self) -> Ints:
        """The students in order of merit, with equals in order of name."""
        return self.merit_order(self.market.left.names.alphabetical)

    def merit_order(self, drawn: Ints) -> Ints:
        """Put students in order of merit, with equals in the order given."""
        keys = self.merit_rank[drawn].astype(np.int64) * len(drawn) + np.arange(len(drawn))
        return drawn[np.argsort(keys)]

    def named(self, flagged: Flags) -> list[str]:
        """Name some students, in order of merit."""
        return self.market.left.names.at(self.by_merit[flagged[self.by_merit]])

    def assignment(self, dormitory: Ints) -> Pairs:
        """Pair each applicant with a dormitory, or with none for -1, and each holder as before."""
        dormitory = np.where(self.applying, dormitory, self.students.holds)
        return Pairs(self.market, np.flatnonzero(dormitory >= 0), dormitory[dormitory >= 0])

    def __repr__(self) -> str:
        sizes = [f"{len(names):,} {role}" for role, names in self.roles.items()]
        return f"<Housing: {', '.join([*sizes, *sorted(self.traits)])}>"

    def _apply(self, given: Any) -> None:
        """Work out all that depends on the rules."""
        left, right = self.stated.ends
        rules = Rules(given, left.attributes_as("left"), right.attributes_as("right"))
        self._whole = None
        self.conflict = None
        self.fixed = np.full(len(left), -1, np.int32)
        if rules:
            try:
                fixed = fixed_beds(rules, self.students)
                check_room(fixed, self.students, self.dormitories, self.pools, self.pool)
                self.fixed = fixed
            except ConflictError as error:
                self.conflict = str(error)
                warn(f"no allocation keeps the rules: {error}")

        # Whoever has a bed already lists that dormitory alone, and is in its closed section.
        settled = np.maximum(self.students.holds, self.fixed)
        self.applying = settled < 0
        students = self.students._replace(holds=settled)
        lists = office.lists_in_force(students, left.stated, right.names, self.policy)
        priorities, self.section = self._priorities(lists)
        self.market = mp.TwoSided(
            attrs.evolve(students.agents, stated=lists),
            attrs.evolve(_places(self.dormitories), stated=priorities),
            rules=given,
        )
        self.rules = self.market.rules

        # Pools share beds by those who ask for them, which leaves out the unlisted and the struck.
        asked = self.section
        if rules:
            self.section = self._sections()
            right = self.market.right
            asked = self.section[right.stated_rank < right.unlisted_rank]
        self.beds = self._free_beds(settled, asked)

    def _copy(self) -> Self:
        housing = copy.copy(self)
        for cached in ("traits", "reduction"):
            vars(housing).pop(cached, None)
        return housing

    def _sections(self) -> Ints:
        """Return the section of each entry that the rules leave in the dormitories' lists."""
        lists = self.market.right.lists
        closed = len(self.pools)
        own = np.where(self.applying, self.pool, closed)[lists.choice]
        for at, (name, each) in enumerate(self.dormitories.items()):
            if each.excludes:
                span = slice(lists.start[at], lists.start[at + 1])
                tier = office.tiers_at(name, each, self.students)[lists.choice[span]]
                own[span][tier == office.EXCLUDED] = closed
        section: Ints = (lists.owner * (closed + 1) + own).astype(np.int32)
        return section

    def _priorities(self, lists: Lists) -> tuple[Lists, Ints]:
        """Turn the students' lists into the dormitories', and return each entry's section."""
        by_credit = np.argsort(self.credit_rank, kind="stable").astype(np.int32)
        begin, entries = office.entries_of(lists.start, by_credit)
        dormitory = lists.choice[entries]
        narrow = dormitory.astype(np.min_scalar_type(len(self.dormitories)))  # For a radix sort.
        student = np.repeat(by_credit, np.diff(begin))[np.argsort(narrow, kind="stable")]
        start = np.append(0, np.cumsum(np.bincount(dormitory, minlength=len(self.dormitories))))
        section, level = np.zeros((2, len(student)), np.int32)
        closed = len(self.pools)
        usual_section = np.where(self.applying, self.pool, closed).astype(np.uint8)
        for at, (name, each) in enumerate(self.dormitories.items()):
            span = slice(start[at], start[at + 1])
            asking, tier = student[span], np.zeros(span.stop - span.start, np.int32)
            if each.favours or each.excludes:
                tier = office.tiers_at(name, each, self.students)[asking]
            own = np.where(tier == office.EXCLUDED, closed, usual_section[asking])
            order = np.lexsort((tier, own) if each.favours else (own,))
            keys = np.stack([own[order], tier[order], self.credit_rank[asking[order]]])
            student[span], section[span] = asking[order], keys[0] + at * (closed + 1)
            level[span][1:] = np.cumsum(np.diff(keys).any(axis=0))
        return Lists(start, student, level), section

    def _free_beds(self, settled: Ints, asked: Ints) -> Ints:
        shape = len(self.dormitories), len(self.pools) + 1
        held = np.zeros(shape, np.int64)
        demand = np.bincount(asked, minlength=held.size).reshape(shape)
        np.add.at(held, (settled[~self.applying], self.pool[~self.applying]), 1)
        beds = np.zeros(shape, np.int32)
        for at, (name, each) in enumerate(self.dormitories.items()):
            counts = (
                dict(zip(self.pools, one[at].tolist(), strict=False)) for one in (held, demand)
            )
            try:
                beds[at, :-1] = office.free_beds(each, self.policy.reserve, *counts)
            except mp.InputError as error:
                raise error.at(f"dormitory {quote(name)}") from None
        return beds


def _places(dormitories: Mapping[str, Dormitory]) -> mp.Agents:
    """Return the dormitories as agents, with their whole capacities and their attributes."""
    names = Names(dormitories)
    given = {
        name: {"capacity": each.beds, "attributes": each.attributes}
        for name, each in dormitories.items()
    }
    return read_agents(given, "dormitory", names, Names([]), ["capacity", "attributes"])


def _rounded(scores: Floats) -> Floats:
    """Round away a spreadsheet's noise, and the sign of a zero."""
    return np.where(np.abs(scores) < 1e6, scores.round(9), scores) + 0.0


def _pools(students: Students) -> tuple[list[str], Ints]:
    names = sorted(students.pools)
    if len(names) > MOST_POOLS:
        raise mp.InputError(
            f"there are {len(names):,} pools, and the limit is {MOST_POOLS}. Separate the students "
            "by something with fewer values."
        )
    pool = np.full(len(students.merit), -1 if names else 0, np.int32)
    for at, name in enumerate(names):
        pool[students.pools[name]] = at
    if len(strays := np.flatnonzero(pool < 0)):
        who = quote(students.agents.names[strays[0]])
        raise mp.InputError(f"student {who} has no pool, although others have. Give each one.")
    return names or [""], pool
