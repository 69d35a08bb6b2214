"""Hospitals and residents, some of whom apply in couples that rank pairs of posts."""

import functools
import json
import typing
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Lists, Names, Pairs, check_keys, names_of, read_agents
from matchproof.wording import count, quote, suggest
from matchproof_couples import stated
from matchproof_couples.choices import NONE, Choices
from matchproof_couples.options import PROBLEM, USUAL_STABILITY, Stability
from matchproof_couples.stated import JointLists


@attrs.frozen(init=False, repr=False, eq=False)
class CouplesMarket:
    """Singles who rank hospitals, couples who rank pairs of them, and hospitals that rank people.

    Args:
        singles: Each name to a list of hospitals, best first.
        couples: For each, an object with `partners`, two names, and `prefers`, a list of pairs:
            a hospital for each partner, or None for one who stays unplaced.
        hospitals: Each name to a list of residents, or to an object with `prefers` and `capacity`.
        stability: When a couple can claim two places at one hospital.

    Attributes:
        two_sided: Residents against hospitals. The singles come first, then the partners two by
            two, each listing the hospitals on their side of the couple's pairs.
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
    ) -> None:
        if stability not in (known := typing.get_args(Stability)):
            remedy = suggest(str(stability), known)
            raise mp.InputError(f"there is no stability {quote(stability)}. {remedy}")
        alone, places = names_of(singles, "singles"), names_of(hospitals, "hospitals")
        residents = _residents([*alone, *stated.partners_of(couples)])
        wishes = read_agents(singles, "single", alone, places, ["prefers"])
        ranking = read_agents(hospitals, "hospital", places, residents, ["prefers", "capacity"])
        joint = stated.read_joint_lists(couples, places)
        self._link(residents, wishes.stated, joint, ranking, stability)

    @classmethod
    def from_arrays(
        cls,
        residents: Names,
        singles: Lists,
        joint: JointLists,
        hospitals: mp.Agents,
        stability: Stability,
    ) -> "CouplesMarket":
        """Take lists that a reader has numbered. `residents` has the partners last."""
        market = cls.__new__(cls)
        market._link(residents, singles, joint, hospitals, stability)
        return market

    def _link(
        self,
        residents: Names,
        singles: Lists,
        joint: JointLists,
        hospitals: mp.Agents,
        stability: Stability,
    ) -> None:
        _refuse_ties("single", residents, singles)
        _refuse_ties("hospital", hospitals.names, hospitals.stated)
        joint = joint.without_repeats(residents[len(singles.length) :])
        row, half = np.nonzero(joint.posts != NONE)
        post, partner = joint.posts[row, half], 2 * joint.owner[row] + half
        _, first = np.unique(partner * len(hospitals) + post, return_index=True)
        first = first[np.lexsort((first, partner[first]))]
        lengths = np.bincount(partner[first], minlength=2 * (len(joint.start) - 1))
        start = np.append(singles.start, singles.start[-1] + np.cumsum(lengths))
        left = mp.Agents.from_rows(start, np.append(singles.choice, post[first]), names=residents)
        self.__attrs_init__(mp.TwoSided(left, hospitals), joint, stability)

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
        return self.two_sided.traits

    @functools.cached_property
    def applicant_of(self) -> Ints:
        """For each resident, the number of the single or couple that applies for them."""
        applicants = np.arange(self.singles + self.couples, dtype=np.int32)
        return np.append(applicants[: self.singles], applicants[self.singles :].repeat(2))

    @functools.cached_property
    def choices(self) -> Choices:
        """The choices that the hospitals return, in arrays for the solvers alone."""
        return _choices(self)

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

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        sides = self.two_sided.dump()
        return {
            "stability": self.stability,
            "singles": {name: sides["left"][name] for name in self.residents[: self.singles]},
            "couples": self._written_couples(),
            "hospitals": sides["right"],
        }

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning, free of the order of agents, couples and partners."""
        yield from self.two_sided.canonical()
        couples = []
        for couple in self._written_couples():
            way = 1 if couple["partners"][0] < couple["partners"][1] else -1
            couples.append([couple["partners"][::way], [pair[::way] for pair in couple["prefers"]]])
        yield json.dumps([self.stability, sorted(couples, key=lambda each: each[0])]).encode()

    def _written_couples(self) -> list[dict[str, Any]]:
        return stated.write_joint_lists(self.joint, self.residents[self.singles :], self.hospitals)

    def __repr__(self) -> str:
        sizes = {"single": self.singles, "couple": self.couples, "hospital": len(self.hospitals)}
        return f"<CouplesMarket: {', '.join(count(size, noun) for noun, size in sizes.items())}>"


def load(body: dict[str, Any]) -> CouplesMarket:
    """Build a market from the body of its file."""
    check_keys(body, ["singles", "couples", "hospitals", "stability"], needed=["hospitals"])
    return CouplesMarket(**{"singles": {}, "couples": [], **body})


def _residents(names: list[str]) -> Names:
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise mp.InputError(
                f"{quote(name)} applies more than once. Keep them as a single, or in one couple."
            )
    return Names(names)


def _refuse_ties(role: str, names: Names, lists: Lists) -> None:
    if lists.has_ties:
        entry = np.argmax(lists.rank != np.arange(len(lists.rank)) - lists.start[lists.owner])
        raise mp.InputError(
            f"{role} {quote(names[lists.owner[entry]])}, choice {lists.rank[entry] + 1}: this is "
            "a tie, and a market with couples needs strict lists. Put those tied in an order."
        )


def _choices(market: CouplesMarket) -> Choices:
    left, right, joint = market.two_sided.left, market.two_sided.right, market.joint
    singles, alone = market.singles, left.lists.start[market.singles]
    posts, seats = _joint_seats(market)
    kept = np.flatnonzero(((seats != NONE) == posts).all(axis=1))
    low, high, couple = seats[kept].min(axis=1), seats[kept].max(axis=1), joint.owner[kept]

    length = np.append(left.lists.length[:singles], np.bincount(couple, minlength=market.couples))
    start = np.append(0, np.cumsum(length + 1)).astype(np.int32)
    listed = np.ones(start[-1], np.bool_)
    listed[start[1:] - 1] = False
    one, other, rank = (np.full(start[-1], NONE, np.int32) for _ in range(3))
    one[listed] = np.append(left.mirror[:alone], np.where(low == NONE, high, low))
    rank[listed] = np.append(left.stated_rank[:alone], kept - joint.start[couple])
    rank[~listed] = np.append(left.stated.length[:singles], np.diff(joint.start))
    joint_choices = np.arange(len(kept)) + alone + singles + couple
    other[joint_choices] = np.where(low == NONE, NONE, high)
    together = np.zeros(start[-1], np.bool_)
    together[joint_choices] = joint.posts[kept, 0] == joint.posts[kept, 1]
    return Choices(
        start=start,
        owner=np.repeat(np.arange(len(length), dtype=np.int32), np.diff(start)),
        rank=rank,
        one=one,
        other=other,
        together=together,
        seat_start=right.lists.start,
        hospital=right.lists.owner,
        applicant=market.applicant_of[right.lists.choice],
        capacity=np.minimum(right.capacity, right.lists.length + 2),
        singles=singles,
        both_chosen=market.stability == "both-chosen",
    )


def _joint_seats(market: CouplesMarket) -> tuple[Flags, Ints]:
    """For each half of each listed pair, say whether it asks for a post, and give its seat."""
    posts, two_sided = market.joint.posts, market.two_sided
    row, half = np.nonzero(posts != NONE)
    resident = market.singles + 2 * market.joint.owner[row] + half
    distinct, back = np.unique(
        resident * len(market.hospitals) + posts[row, half], return_inverse=True
    )
    entry = Pairs(two_sided, *np.divmod(distinct, max(1, len(market.hospitals)))).entries
    seats = np.full(posts.shape, NONE, np.int32)
    seats[row, half] = np.append(two_sided.left.mirror, NONE)[entry[back]]
    return posts != NONE, seats
