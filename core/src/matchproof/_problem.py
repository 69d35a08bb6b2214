"""The declaration of a problem: a kind of instance, with its files, its oracle and its words."""

from __future__ import annotations

import typing
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Generic

import attrs

from matchproof._options import NoOptions, as_names

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    from matchproof._protocols import Instance, Matching
    from matchproof._result import Result
    from matchproof._run import Run
    from matchproof._verdicts import Verdict

    # With defaults, a type checker takes a bare `Problem` too.
    InstanceT = TypeVar("InstanceT", bound=Instance, default=Any)
    MatchingT = TypeVar("MatchingT", bound=Matching, default=Any)
else:
    InstanceT = typing.TypeVar("InstanceT")
    MatchingT = typing.TypeVar("MatchingT")

Ranks = Mapping[str, Mapping[str, list[int]]]
Tickets = Mapping[str, str]


@attrs.frozen(kw_only=True)
class GroupLayout:
    """How a problem's groups stand in result files and tables. Plain groups of names need none.

    Attributes:
        restore: For matchings with amounts: a stored result's `(groups, details)` to each group
            followed by its amount, for `matching` to take.
        label: The heading of the last item of each group, if that names the group and no agent.
        markers: For groups that are sequences of any length: the words, perhaps none, that they
            may hold beside names. A table writes a group of one as its name twice.
        implied: Roles whose member of a group follows from the rest, so a table may omit them.
    """

    restore: Callable[[Any, Any], Any] | None = None
    label: str | None = None
    markers: tuple[str, ...] | None = None
    implied: tuple[str, ...] = ()


@attrs.frozen(kw_only=True, eq=False)
class Oracle:
    """What the conformance suite needs of a problem. Instances are JSON data.

    Attributes:
        matchings: `(instance)` to every feasible matching of a tiny instance, in any form.
        sample: `(rng, traits)` to a tiny instance with no other traits. The rng is a
            `random.Random`.
        edge_cases: `()` to degenerate instances, by name.
        large: `(traits)` to instances, by name, that break recursion or outlast a time limit.
        sides: For a problem that takes rules: the keys of a sample under which the agents stand
            whom rules call `left` and `right`.
    """

    matchings: Callable[[Any], Iterable[Any]]
    sample: Callable[[Any, frozenset[str]], dict[str, Any]]
    edge_cases: Callable[[], Mapping[str, dict[str, Any]]] = dict
    large: Callable[[frozenset[str]], Mapping[str, dict[str, Any]]] | None = None
    sides: tuple[str, str] | None = None


@attrs.frozen(kw_only=True, eq=False)
class Problem(Generic[InstanceT, MatchingT]):
    """A kind of instance, typed by its instances and its matchings.

    Attributes:
        name: The value of `problem` in its files.
        summary: One line on what is matched.
        load: JSON data, less `format` and `problem`, to an Instance.
        dump: The inverse of `load`.
        feasible: `(instance, matching)` to a Verdict on whether it keeps the instance's rules.
        explainer: `(result)` to a function from `(role, name)` to lines of explanation.
        generate: `(options, run)` to a random Instance.
        generator_options: The attrs class of those options.
        oracle: Exhaustive search and test instances.
        traits: Each trait that an instance may have, with what it means.
        matching: `(instance, groups)` to a Matching, if plain groups of names will not do.
        layout: How its groups stand in files and tables, if they are not plain groups of names.
        canonical: `(instance)` to the bytes of its meaning, if its JSON with sorted keys
            will not do. Stored results depend on these never changing.
        details: For each entry of `details` that a matching implies, the function of
            `(instance, matching)` that gives it.
        ranks: `(instance, matching)` to the ranks that each agent received, best first and from
            0, by role and name. `compare` finds from these who gains.
        overview: `(result)` to a few lines for a non-specialist.
        audit_claims: What `verify` checks of a matching that comes with no claim.
        base_traits: The traits of a claim that declares none. By default, all of `traits`.
            Set it when you add a trait, so that the new one reaches no older checker.
        shuffle: `(instance, run)` to the same instance, with its agents and every tie in the
            order of `run.by_ticket`, for solvers whose Lottery asks for that.
        last_admitted: `(instance, matching, tickets)` to the ticket of the last whom each full
            place admitted, by place. `tickets` holds everyone's, by name.
    """

    name: str
    summary: str
    load: Callable[[dict[str, Any]], InstanceT]
    dump: Callable[[InstanceT], dict[str, Any]]
    feasible: Callable[[InstanceT, MatchingT], Verdict]
    explainer: Callable[[Result], Callable[[str, str], list[str]]]
    generate: Callable[[Any, Run], InstanceT]
    generator_options: type = NoOptions
    oracle: Oracle
    traits: Mapping[str, str] = attrs.field(factory=dict)
    matching: Callable[[InstanceT, Any], MatchingT] | None = None
    _layout: GroupLayout = GroupLayout()
    canonical: Callable[[InstanceT], Iterable[bytes]] | None = None
    details: Mapping[str, Callable[[InstanceT, MatchingT], object]] = attrs.field(factory=dict)
    ranks: Callable[[InstanceT, MatchingT], Ranks] | None = None
    overview: Callable[[Result], list[str]] | None = None
    audit_claims: tuple[str, ...] = attrs.field(default=(), converter=as_names)
    base_traits: tuple[str, ...] | None = attrs.field(
        default=None, converter=attrs.converters.optional(as_names)
    )
    shuffle: Callable[[InstanceT, Run], InstanceT] | None = None
    last_admitted: Callable[[InstanceT, MatchingT, Tickets], Tickets] | None = None

    # Each field of the layout can also be given to the problem itself, and read from it.
    _restore: Callable[[Any, Any], Any] | None = None
    _label: str | None = None
    _markers: tuple[str, ...] | None = None
    _implied: tuple[str, ...] | None = None

    @property
    def layout(self) -> GroupLayout:
        """How its groups stand in files and tables."""
        own = {name: getattr(self, f"_{name}") for name in attrs.fields_dict(GroupLayout)}
        given = {name: value for name, value in own.items() if value is not None}
        return attrs.evolve(self._layout, **given)

    @property
    def restore(self) -> Callable[[Any, Any], Any] | None:
        """That of its layout."""
        return self.layout.restore

    @property
    def label(self) -> str | None:
        """That of its layout."""
        return self.layout.label

    @property
    def markers(self) -> tuple[str, ...] | None:
        """Those of its layout."""
        return self.layout.markers

    @property
    def implied(self) -> tuple[str, ...]:
        """Those of its layout."""
        return self.layout.implied
