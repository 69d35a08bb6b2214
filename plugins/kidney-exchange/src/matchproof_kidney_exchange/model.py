"""A kidney exchange pool, and the exchanges chosen from it.

A recipient and the donors who came with them are one vertex, and a non-directed donor is another.
An arc leads from a vertex to each recipient whom one of its donors suits.
"""

import functools
import itertools
import json
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Literal, NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

import matchproof as mp
from matchproof.problems import Ints, Names
from matchproof.wording import count, quote

WAITING_LIST = "waiting list"
UNIT = 10**6  # Scores are held as whole millionths.
MOST_VERTICES = 20_000

Group = tuple[str, ...]
Kind = Literal["cycle", "chain", "list exchange"]
Facts = Mapping[str, Mapping[str, Any]]


def _frozen(values: ArrayLike) -> Ints:
    array = np.array(values, np.int32)
    array.flags.writeable = False
    return array


def _frozen_wide(values: ArrayLike) -> NDArray[np.int64]:
    array = np.array(values, np.int64)
    array.flags.writeable = False
    return array


class Arcs(NamedTuple):
    """Arcs in order of giver and then receiver. Vertex `v` gives by `start[v]:start[v + 1]`."""

    start: Ints
    giver: Ints
    receiver: Ints
    donor: Ints
    score: NDArray[np.int64]


@attrs.frozen(eq=False, repr=False)
class Pool:
    """Recipients, donors, and who suits whom. Build one with `mp.from_json` or `mp.read`.

    Attributes:
        recipients: Their names.
        donors: Their names. A paired donor may share a name with a recipient.
        partner: For each donor, the recipient whom they came with, or -1 if non-directed.
        donor: For each possible transplant, its donor.
        recipient: For each, its recipient.
        score: For each, its score in millionths.
        recipient_facts: `blood_group` and `pra`, by name, where known. They decide no arc.
        donor_facts: `blood_group`, likewise.
    """

    problem: ClassVar[str] = "kidney-exchange"

    recipients: Names
    donors: Names
    partner: Ints = attrs.field(converter=_frozen)
    donor: Ints = attrs.field(converter=_frozen)
    recipient: Ints = attrs.field(converter=_frozen)
    score: NDArray[np.int64] = attrs.field(converter=_frozen_wide)
    recipient_facts: Facts = attrs.field(factory=dict)
    donor_facts: Facts = attrs.field(factory=dict)

    def __attrs_post_init__(self) -> None:
        check_size(len(self.recipients) + len(self.non_directed))
        for name in self.non_directed:
            if name in self.recipients:
                raise mp.InputError(
                    f"{quote(name)} is both a recipient and a non-directed donor. Rename one."
                )
        if WAITING_LIST in self.vertices:
            raise mp.InputError(f"{quote(WAITING_LIST)} marks a list exchange. Use another name.")

    @functools.cached_property
    def non_directed(self) -> list[str]:
        """The names of the donors who came with no recipient."""
        return self.donors.at(np.flatnonzero(self.partner < 0))

    @functools.cached_property
    def vertices(self) -> Names:
        """The recipients, under their own numbers, and then the non-directed donors."""
        return Names([*self.recipients, *self.non_directed])

    @functools.cached_property
    def donor_counts(self) -> Ints:
        """For each recipient, how many donors came with them."""
        return _frozen(np.bincount(self.partner[self.partner >= 0], minlength=len(self.recipients)))

    @functools.cached_property
    def arcs(self) -> Arcs:
        """The arcs. Of several donors, the one of highest score gives; in a tie, by name."""
        alone = self.partner < 0
        vertex = np.where(alone, len(self.recipients) + np.cumsum(alone) - 1, self.partner)
        key = vertex[self.donor].astype(np.int64) * len(self.vertices) + self.recipient
        order = np.lexsort((np.argsort(self.donors.alphabetical)[self.donor], -self.score, key))
        kept = order[np.diff(key[order], prepend=-1) > 0]
        giver = vertex[self.donor[kept]]
        start = np.searchsorted(giver, np.arange(len(self.vertices) + 1))
        numbers = map(_frozen, (start, giver, self.recipient[kept], self.donor[kept]))
        return Arcs._make([*numbers, _frozen_wide(self.score[kept])])

    def find(self, givers: ArrayLike, receivers: ArrayLike) -> Ints:
        """Return the arc between each two vertices, or -1 where there is none."""
        wanted = np.asarray(givers, np.int64) * len(self.vertices) + np.asarray(receivers, np.int64)
        at = np.searchsorted(self._keys, wanted)
        return np.where(self._keys[at] == wanted, at, -1).astype(np.int32)

    def suits(self, name: str) -> list[str]:
        """Return the recipients to whom a vertex can give."""
        vertex, arcs = self.vertices.number(name), self.arcs
        return self.recipients.at(arcs.receiver[arcs.start[vertex] : arcs.start[vertex + 1]])

    def kind(self, group: Sequence[str]) -> Kind:
        """Say what a group of a matching is, which its first name shows."""
        if group[0] == WAITING_LIST:
            return "list exchange"
        return "cycle" if group[0] in self.recipients else "chain"

    def steps(self, group: Sequence[str]) -> list[tuple[str, str]]:
        """Return the giver and receiver of each transplant that a group makes within the pool."""
        kind = self.kind(group)
        path = [*group, group[0]] if kind == "cycle" else group[kind == "list exchange" :]
        return list(itertools.pairwise(path))

    @property
    def roles(self) -> Mapping[str, Sequence[str]]:
        """The names that a matching may hold. They share a role, as any may begin a group."""
        return {"participants": self.vertices}

    @functools.cached_property
    def traits(self) -> frozenset[str]:
        """What it has beyond incompatible pairs and arcs of score 1."""
        has = {
            "scores": (self.score != UNIT).any(),
            "non-directed": self.non_directed,
            "several-donors": (self.donor_counts > 1).any(),
            "no-donor": (self.donor_counts == 0).any(),
            "compatible-pairs": (self.partner[self.donor] == self.recipient).any(),
        }
        return frozenset(trait for trait, present in has.items() if present)

    def canonical(self) -> Iterator[bytes]:
        """Yield the bytes of its meaning, whatever the order of its file."""
        partners = [self.recipients[each] if each >= 0 else None for each in self.partner]
        people = sorted(self.recipients), dict(zip(self.donors, partners, strict=True))
        yield json.dumps([*people, self.recipient_facts, self.donor_facts], sort_keys=True).encode()
        donor = np.argsort(self.donors.alphabetical)[self.donor]
        recipient = np.argsort(self.recipients.alphabetical)[self.recipient]
        order = np.argsort(donor * len(self.recipients) + recipient)
        for column in (donor, recipient, self.score):
            yield column[order].astype("<i8").tobytes()

    @functools.cached_property
    def _keys(self) -> NDArray[np.int64]:
        size = len(self.vertices)
        return np.append(self.arcs.giver.astype(np.int64) * size + self.arcs.receiver, size**2)

    def __repr__(self) -> str:
        return f"<Pool of {count(len(self.recipients), 'recipient')}>"


class Exchanges(mp.Matching):
    """Groups of names, each in order of giving. They are not known to be feasible.

    A cycle holds recipients, and the last one's donor gives to the first. A chain begins with a
    non-directed donor. A list exchange begins with `WAITING_LIST`: its first recipient gets
    priority for a deceased donor's kidney, and its last one's donor gives to the waiting list.
    Every group makes at least one transplant within the pool.
    """

    def __init__(self, pool: Pool, given: Any) -> None:
        groups = given.groups() if isinstance(given, mp.Matching) else given
        if not isinstance(groups, list | tuple) or not all(
            isinstance(group, list | tuple) and group for group in groups
        ):
            raise mp.InputError("give a list of cycles and chains, each a list of names.")
        self.pool = pool
        self._groups = sorted(self._turned(tuple(map(str, group))) for group in groups)

    def groups(self) -> list[Group]:
        """Return the groups in order of name, with each cycle begun at its first name."""
        return list(self._groups)

    def steps(self) -> list[tuple[str, str]]:
        """Return the giver and receiver of every transplant within the pool."""
        return [step for group in self._groups for step in self.pool.steps(group)]

    def arcs(self) -> Ints:
        """Return the arc of each step, or -1 where there is none."""
        ends = self.pool.vertices.numbers(name for step in self.steps() for name in step)
        return self.pool.find(ends[::2], ends[1::2])

    def to_dict(self) -> dict[str, str]:
        """Map each recipient who gets a living donor's kidney to that donor."""
        steps = zip(self.steps(), self.arcs(), strict=True)
        donors, donor = self.pool.donors, self.pool.arcs.donor
        return {to: donors[donor[arc]] if arc >= 0 else by for (by, to), arc in steps}

    def score(self) -> Fraction:
        """Return the sum of the transplants' scores."""
        return Fraction(int(self.pool.arcs.score[self.arcs()].sum()), UNIT)

    def figures(self) -> dict[str, Any]:
        """Return the `details` that every feasible matching implies."""
        donors = self.to_dict()
        return {"transplants": len(donors), "score": exact(self.score()), "donors": donors}

    def _turned(self, group: Group) -> Group:
        inner = group[group[0] == WAITING_LIST :]
        self.pool.vertices.numbers(inner)
        first = group.index(min(group)) if all(map(self.pool.recipients.__contains__, group)) else 0
        return group[first:] + group[:first]

    def __len__(self) -> int:
        return len(self._groups)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Exchanges) and self._groups == other._groups

    def __hash__(self) -> int:
        return hash(tuple(self._groups))

    def __repr__(self) -> str:
        return f"<{count(len(self), 'exchange')}: {quote(self._groups[:8])}>"


def check_size(vertices: int) -> None:
    """Refuse a pool past the limit."""
    if vertices > MOST_VERTICES:
        raise mp.InputError(
            f"the pool has {vertices:,} recipients and non-directed donors, and the limit is "
            f"{MOST_VERTICES:,}. Split it."
        )


def exact(number: Fraction) -> int | str:
    """Write a number as results hold it."""
    return int(number) if number.denominator == 1 else str(number)
