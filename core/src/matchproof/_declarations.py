"""What plugins declare. Help text, option parsing and conformance checks all derive from these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import attrs

from matchproof._options import NoOptions
from matchproof._rule import Rule

if TYPE_CHECKING:
    from matchproof._protocols import Instance, Matching
    from matchproof._result import Result
    from matchproof._run import Run
    from matchproof._verdicts import Verdict
    from matchproof.files import Inputs, Source


def _names(names: str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(names, str):
        return (names,)
    return tuple(sorted(names) if isinstance(names, set | frozenset) else names)


@attrs.frozen(kw_only=True, eq=False)
class Objective:
    """A number that a solver optimises, for the conformance suite to hold against the optimum.

    Attributes:
        value: `(instance, matching)` to a number.
        sense: Whether more or less is better.
        among: The claims that a matching must satisfy to compete.
        ratio: The guaranteed factor from the optimum, 1 if exact. A function
            `(instance, options)` may return it, or None where nothing is guaranteed.
    """

    value: Callable[[Any, Any], int | Fraction]
    sense: Literal["max", "min"] = "max"
    among: tuple[str, ...] = attrs.field(default=(), converter=_names)
    ratio: int | Fraction | Callable[[Any, Any], int | Fraction | None] = 1


Rerun = Literal["never", "same-software", "always"]


@attrs.frozen(kw_only=True, eq=False)
class Lottery:
    """How the seed chooses among a solver's answers, and how that choice is checked.

    Attributes:
        check: `(result, options, run)` to a Verdict on whether the answer is the one that the
            draw gives, or to None where nothing is drawn. The run has the recorded seed. The
            verdict is the claim `lottery` of every result that names the solver.
        shuffle: Whether the solver is given the agents in an order drawn from the seed, so that
            the order of rows decides nothing. The problem must have a `shuffle`. It may be a
            function of `(instance, options)`.
        rerun: When `verify` solves again with the recorded seed, and refutes another answer:
            `always`, `never`, or with the `same-software` as the result records. The default is
            `never` with a `check`, and otherwise `same-software`. It may be a function of
            `(instance, options)`.
        last_admitted: Whether, under `ties=tickets`, a result gives each full place's last ticket
            admitted. Make it false if places do not fill by rank and then by ticket, so that
            this ticket would be no cutoff.
    """

    check: Callable[[Result, Any, Run], Verdict | None] | None = None
    shuffle: bool | Callable[[Any, Any], bool] = False
    rerun: Rerun | Callable[[Any, Any], Rerun] = attrs.field()
    last_admitted: bool = True

    @rerun.default
    def _unless_checked(self) -> Rerun:
        return "same-software" if self.check is None else "never"


@attrs.frozen(kw_only=True, eq=False)
class Solver:
    """An algorithm.

    Attributes:
        name: What users choose it by, such as `gale-shapley`.
        problem: The problem that it solves, or several.
        summary: One line on what it gives.
        reference: The paper that it implements.
        complexity: Its running time, with m for the total length of the lists.
        solve: `(instance, options, run)` to an Answer. A bare matching makes every declared claim.
        traits: The traits that it handles. An instance with any other is refused.
        rules: The kinds of rule that it handles, whoever declares them: `pairs`, `limits` and
            `aims`. With `pairs` alone, it is given the instance with those rules worked in:
            struck pairs are gone, and fixed pairs are taken out and put back afterwards.
        claims: Every claim that it may make.
        options: An attrs class whose fields are made by `option`.
        refuses: `(instance)` to a reason why not, or None: for conditions that are not traits.
        priority: With no solver named, the highest that accepts the instance runs. It may be
            a function of the instance.
        remedies: The "none exists" claims after which this offers the next best thing.
        time_limit: The default limit in seconds, for a search that watches the clock.
        objective: What it optimises or approximates.
        unique: Whether the answer is the same under any names, order and seed.
        sample: `(rng, traits)` to a tiny instance as JSON data, if the problem's own
            samples would mostly be refused.
        promises: The claims that every finished answer makes, or a function of
            `(instance, options)` that names them. `verify` checks any that a result leaves out.
        parameters: `(instance, options, run)` to the values that its claims' parameters must
            have, for those that are not simply the option of the same name.
        lottery: How its use of the seed is checked.
        cause: `(result, options, run)` to a function from `(role, name, other)` to a sentence on
            why that agent lost a tie at, or blocks with, the other; or to None for the usual one.
        remarks: `(result)` to sentences that a reader of its summary or report should see.
    """

    name: str
    problem: tuple[str, ...] = attrs.field(converter=_names)
    summary: str
    reference: str
    complexity: str
    solve: Callable[[Any, Any, Run], Any]
    traits: tuple[str, ...] = attrs.field(default=(), converter=_names)
    rules: tuple[str, ...] = attrs.field(default=(), converter=_names)
    claims: tuple[str, ...] = attrs.field(default=(), converter=_names)
    options: type = NoOptions
    refuses: Callable[[Any], str | None] | None = None
    priority: int | Callable[[Any], int] = 0
    remedies: tuple[str, ...] = attrs.field(default=(), converter=_names)
    time_limit: float | None = None
    objective: Objective | None = None
    unique: bool = False
    sample: Callable[[Any, frozenset[str]], dict[str, Any]] | None = None
    promises: str | Sequence[str] | Callable[[Any, Any], Iterable[str]] = ()
    parameters: Callable[[Any, Any, Run], Mapping[str, Any]] | None = None
    lottery: Lottery | None = None
    cause: Callable[[Result, Any, Run], Callable[[str, str, str], str | None]] | None = None
    remarks: Callable[[Result], list[str]] | None = None

    def __repr__(self) -> str:
        return f"<Solver {self.name}>"


@attrs.frozen(kw_only=True, eq=False)
class Claim:
    """A statement about an answer, with the code that decides it.

    Attributes:
        name: What certificates call it. It is unique within a problem.
        problem: The problem that it is about.
        summary: What it says, in plain words.
        check: `(instance, matching, witness)` to a Verdict. The matching is feasible and
            the witness has its shape. An InputError counts as a malformed witness.
        oracle: `(instance, matching, witness)` to whether the claim is true, straight from
            its definition, for tiny instances. It reads a witness only for parameters.
        witness: The type annotation that the witness must fit, if there is one.
        none_exists: Whether it says that no answer exists. Its matching is then None.
        details: `(instance, matching, witness)` to the entries of `details` that they imply.
        explainer: `(instance, matching, witness)` to a function from `(role, name)` to lines.
            While the claim is verified, it explains in place of a standard problem.
        traits: The traits that it is defined for. On an instance with any other it is `unproven`.
            By default, the problem's `base_traits`.
        rules: The kinds of rule that it is defined for, as for a Solver.
        parameters: `(instance, matching, witness)` to the values, by name, that fix what the
            claim says, such as a longest cycle. Each must agree with the recorded option or
            `seed` of that name, and with the other claims. The verdict states them.
    """

    name: str
    problem: str
    summary: str
    check: Callable[[Any, Any, Any], Verdict]
    oracle: Callable[[Any, Any, Any], bool]
    witness: Any = None
    none_exists: bool = False
    details: Callable[[Any, Any, Any], Mapping[str, Any]] | None = None
    explainer: Callable[[Any, Any, Any], Callable[[str, str], list[str]]] | None = None
    traits: tuple[str, ...] | None = attrs.field(
        default=None, converter=attrs.converters.optional(_names)
    )
    rules: tuple[str, ...] = attrs.field(default=(), converter=_names)
    parameters: Callable[[Any, Any, Any], Mapping[str, Any]] | None = None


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
class Problem:
    """A kind of instance.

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
        restore: For matchings with amounts: a stored result's `(groups, details)` to each group
            followed by its amount, for `matching` to take. Such a Matching has `amounts()`, a
            whole number or exact text for each group.
        label: The heading of the last item of each group, if that names the group and no agent.
        markers: For groups that are sequences of any length: the words, perhaps none, that they
            may hold beside names. A table writes a group of one as its name twice.
        implied: Roles whose member of a group follows from the rest, so a table may omit them.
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
    load: Callable[[dict[str, Any]], Instance]
    dump: Callable[[Any], dict[str, Any]]
    feasible: Callable[[Any, Any], Verdict]
    explainer: Callable[[Result], Callable[[str, str], list[str]]]
    generate: Callable[[Any, Run], Instance]
    generator_options: type = NoOptions
    oracle: Oracle
    traits: Mapping[str, str] = attrs.field(factory=dict)
    matching: Callable[[Any, Any], Matching] | None = None
    restore: Callable[[Any, Any], Any] | None = None
    label: str | None = None
    markers: tuple[str, ...] | None = None
    implied: tuple[str, ...] = ()
    canonical: Callable[[Any], Iterable[bytes]] | None = None
    details: Mapping[str, Callable[[Any, Any], Any]] = attrs.field(factory=dict)
    ranks: Callable[[Any, Any], Mapping[str, Mapping[str, list[int]]]] | None = None
    overview: Callable[[Result], list[str]] | None = None
    audit_claims: tuple[str, ...] = attrs.field(default=(), converter=_names)
    base_traits: tuple[str, ...] | None = attrs.field(
        default=None, converter=attrs.converters.optional(_names)
    )
    shuffle: Callable[[Any, Run], Instance] | None = None
    last_admitted: Callable[[Any, Any, Mapping[str, str]], Mapping[str, str]] | None = None


@attrs.frozen(kw_only=True, eq=False)
class Format:
    """A family of files. Every ability is optional.

    Attributes:
        name: What `--read format=` calls it.
        summary: One line on what it reads and writes.
        extensions: The endings, such as `.csv`, that choose it for output and for audits.
        recognises: `(inputs)` to 0 if they are not its own; else the highest number wins.
        read: `(inputs)` to an Instance.
        options: The attrs class of its `--read` options.
        read_matching: `(source, instance)` to groups of names made by any tool.
        write_instance: `(instance, extension)` to bytes or, if it needs companion files, to a
            dict from extension to bytes. Whatever does not read back the same is refused.
        write_result: `(result, extension)` to bytes.
    """

    name: str
    summary: str
    extensions: tuple[str, ...] = attrs.field(default=(), converter=_names)
    recognises: Callable[[Inputs], int] | None = None
    read: Callable[[Inputs], Instance] | None = None
    options: type = NoOptions
    read_matching: Callable[[Source, Any], Iterable[Sequence[str]]] | None = None
    write_instance: Callable[[Any, str], bytes | Mapping[str, bytes]] | None = None
    write_result: Callable[[Result, str], bytes] | None = None


@attrs.frozen(kw_only=True, eq=False)
class Example:
    """Sample input that ships with a plugin.

    Attributes:
        name: What `matchproof examples` calls it.
        summary: One line on what it shows.
        folder: Where its files are.
        inputs: Its files, each as `NAME` or `ROLE=NAME`.
        solver: The solver to name, if not the default one.
        priority: `matchproof demo` runs the highest that an installed solver accepts.
    """

    name: str
    summary: str
    folder: Path
    inputs: tuple[str, ...] = attrs.field(converter=_names)
    solver: str | None = None
    priority: int = 0


@attrs.frozen(kw_only=True, eq=False)
class Command:
    """A command of `matchproof`: a function with typer's annotations."""

    name: str
    function: Callable[..., None]


@attrs.frozen(kw_only=True, eq=False)
class Figure:
    """A picture for reports. `draw` takes a result to an SVG element, or None if it has none."""

    name: str
    title: str
    draw: Callable[[Result], str | None]


Declaration = Problem | Solver | Claim | Rule | Format | Example | Command | Figure
