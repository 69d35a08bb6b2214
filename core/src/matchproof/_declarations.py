"""What plugins declare. Help text, option parsing and conformance checks all derive from these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import attrs

from matchproof._options import NoOptions, as_names
from matchproof._problem import Problem
from matchproof._rule import Rule

if TYPE_CHECKING:
    from matchproof._protocols import Instance
    from matchproof._result import Result
    from matchproof._run import Run
    from matchproof._verdicts import Verdict
    from matchproof.files import Inputs, Source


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
    among: tuple[str, ...] = attrs.field(default=(), converter=as_names)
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
    problem: tuple[str, ...] = attrs.field(converter=as_names)
    summary: str
    reference: str
    complexity: str
    solve: Callable[[Any, Any, Run], Any]
    traits: tuple[str, ...] = attrs.field(default=(), converter=as_names)
    rules: tuple[str, ...] = attrs.field(default=(), converter=as_names)
    claims: tuple[str, ...] = attrs.field(default=(), converter=as_names)
    options: type = NoOptions
    refuses: Callable[[Any], str | None] | None = None
    priority: int | Callable[[Any], int] = 0
    remedies: tuple[str, ...] = attrs.field(default=(), converter=as_names)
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
        default=None, converter=attrs.converters.optional(as_names)
    )
    rules: tuple[str, ...] = attrs.field(default=(), converter=as_names)
    parameters: Callable[[Any, Any, Any], Mapping[str, Any]] | None = None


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
    extensions: tuple[str, ...] = attrs.field(default=(), converter=as_names)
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
    inputs: tuple[str, ...] = attrs.field(converter=as_names)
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
