"""What the framework needs of an instance, a matching and a certificate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self, TypeGuard, runtime_checkable

if TYPE_CHECKING:
    from matchproof.problems import Rules

_WRITTEN = ("groups", "to_dict", "__len__")


@runtime_checkable
class Instance(Protocol):
    """One input to a problem. It never changes once built."""

    @property
    def problem(self) -> str:
        """The name of the problem that it belongs to."""

    @property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook, such as `ties` or `minimums`."""

    @property
    def roles(self) -> Mapping[str, Sequence[str]]:
        """The agents' names, by role. A name is unique within its role."""


class Reduction(NamedTuple):
    """An instance with its rules on pairs worked in, for solvers and claims that know no rule.

    Attributes:
        instance: The same agents, with neither the struck pairs nor the fixed ones, and with the
            places that those leave. Everyone's other choices keep their stated ranks.
        fixed: The groups that every matching of the whole instance has besides.
    """

    instance: Instance
    fixed: list[tuple[str, ...]]


class RuledInstance(Instance, Protocol):
    """An instance of a problem that takes rules. Its traits include those of its `rules`."""

    @property
    def rules(self) -> "Rules":
        """Its rules, which are false if there are none."""

    @property
    def reduction(self) -> Reduction | None:
        """It with its rules on pairs worked in, or None if the fixed pairs cannot all be made."""

    def with_rules(self, rules: Sequence[Any]) -> Self:
        """Return the same agents and lists under other rules."""


def takes_rules(instance: Instance) -> TypeGuard[RuledInstance]:
    """Say whether an instance is of a problem that takes rules."""
    return hasattr(type(instance), "with_rules")


@runtime_checkable
class Matching(Protocol):
    """Who goes with whom. Iterating gives its groups.

    Inherit from it, and write `groups`, `to_dict` and `__len__`. A class that has those three
    without inheriting counts as one too, and the framework asks no more of it.
    """

    def groups(self) -> list[tuple[str, ...]]:
        """Return the pairs, families, cycles or chains, by name."""

    def to_dict(self) -> dict[str, Any]:
        """Return what each matched agent receives, by name."""

    def __len__(self) -> int:
        """Return the number of groups."""

    def amounts(self) -> Sequence[int | str]:
        """Return how much each group shares, whole or as exact text: 1, unless amounts divide."""
        return [1] * len(self)

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return iter(self.groups())

    @classmethod
    def __subclasshook__(cls, other: type) -> bool:
        if cls is Matching and all(hasattr(other, name) for name in _WRITTEN):
            return True
        return NotImplemented  # type: ignore[no-any-return]


def own_amounts(matching: Matching) -> Sequence[int | str] | None:
    """Return a matching's amounts if its groups have amounts of their own, or else None."""
    method = getattr(matching, "amounts", None)
    if method is None or getattr(method, "__func__", None) is Matching.amounts:
        return None
    return matching.amounts()


@runtime_checkable
class Certificate(Protocol):
    """A claim about an answer, with the evidence that its checker needs."""

    @property
    def claim(self) -> str:
        """The name of the claim."""

    @property
    def witness(self) -> Any:
        """JSON data in the agents' names, or None where the checker needs none."""


class Claimed(NamedTuple):
    """The plain Certificate: a claim that is made, and not yet checked."""

    claim: str
    witness: Any = None


def certificates(claims: Any) -> list[Certificate]:
    """Take claims in any form: a name, a dict from name to witness, or names and Certificates."""
    if isinstance(claims, str):
        return [Claimed(claims)]
    if isinstance(claims, Mapping):
        return [Claimed(name, witness) for name, witness in claims.items()]
    return [Claimed(each) if isinstance(each, str) else each for each in claims]
