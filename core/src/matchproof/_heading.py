"""What a result's heading (its solver, options and seed) commits it to."""

import contextlib
import functools
import platform
from collections.abc import Callable
from importlib import metadata
from typing import Any

import attrs

from matchproof._declarations import Rerun, Solver
from matchproof._errors import InputError
from matchproof._instances import problem_of
from matchproof._options import option_values, parse_options
from matchproof._protocols import Instance
from matchproof._reducing import as_seen_by
from matchproof._refusals import refusal
from matchproof._registry import claims_of
from matchproof._result import LAST_ADMITTED, TICKETS, Result, declared_solver
from matchproof._run import Run
from matchproof._verdicts import CHECKER_FAILED, Verdict, refuted, unproven
from matchproof.wording import listing, quote

# The libraries whose versions can change which of several equal answers a search finds.
_ENGINES = ("numpy", "scipy", "ortools", "highspy", "rustworkx", "networkx")


@attrs.frozen
class Heading:
    """A result's heading, read by the solver that it names.

    Attributes:
        result: The result, as that solver sees it: on the reduced instance, if it takes that.
    """

    result: Result
    solver: Solver
    options: Any
    seed: int | None
    cut_short: bool

    def values(self) -> dict[str, Any]:
        """Return the options as JSON data, with the default for any that is not recorded."""
        return option_values(self.options)

    def parameters(self) -> dict[str, Any]:
        """Return the values that the solver derives for its claims' parameters."""
        if self.solver.parameters is None:
            return {}
        return dict(self.solver.parameters(self.result.instance, self.options, self._run()))

    def promises(self) -> list[str]:
        """Name the claims that an answer of this kind, from this solver, always makes."""
        result = self.result
        promised = self.solver.promises
        if self.cut_short or result.status == "timed-out":
            return []
        if callable(promised):
            promised = list(promised(result.instance, self.options))
        installed = claims_of(result.instance.problem)
        denial = result.status == "none-exists"
        names = [promised] if isinstance(promised, str) else promised
        return [
            name for name in names if name in installed and installed[name].none_exists == denial
        ]

    def check_lottery(self, checked: Result) -> Verdict | None:
        """Decide whether the answer is the one that the draw gives. None if nothing is drawn."""
        lottery = self.solver.lottery
        run = self._run()
        if lottery is None or lottery.check is None or checked.matching is None:
            return None
        try:
            verdict = lottery.check(as_seen_by(self.solver, checked), self.options, run)
        except Exception as error:
            return unproven(f"{CHECKER_FAILED}, for {self.solver.name}: {error!r}")
        if verdict is None or not (run.drew or verdict.verdict == "refuted"):
            return None
        if self.seed is None and run.drew:
            return refuted(f"{self.solver.name} draws lots here, but the result records no seed.")
        return verdict

    def ticket_details(self) -> dict[str, Any]:
        """Return everyone's ticket, and the last that each place admitted, under `ties=tickets`."""
        result = self.result
        if getattr(self.options, "ties", None) != TICKETS or result.seed is None:
            return {}
        names = [name for role in result.instance.roles.values() for name in role]
        tickets = dict(zip(names, self._run().tickets(names), strict=True))
        last_admitted = problem_of(result.instance).last_admitted
        has_cutoffs = self.solver.lottery is None or self.solver.lottery.last_admitted
        if last_admitted is None or result.matching is None or not has_cutoffs:
            return {TICKETS: tickets}
        last = last_admitted(result.instance, result.matching, tickets)
        return {TICKETS: tickets, LAST_ADMITTED: dict(last)}

    def cause(self) -> Callable[[str, str, str], str | None] | None:
        """Return the solver's own account of lost ties and blocking pairs, if it has one."""
        cause = self.solver.cause
        return None if cause is None else cause(self.result, self.options, self._run())

    def _run(self) -> Run:
        # With no seed recorded, any will do to learn whether one is needed.
        return Run(self.seed or 0)


def heading_of(result: Result) -> Heading | None:
    """Read a result's heading. None if it has none, or no installed solver can make sense of it."""
    heading, _ = heading_and_fault(result)
    return heading


def heading_and_fault(result: Result) -> tuple[Heading | None, str | None]:
    """Do as `heading_of`, and say why the solver that it names cannot have written it, if so."""
    try:
        heading = _read(result)
    except InputError as error:
        return None, f"The result cannot be held to its heading: {error.faults[0]}"
    if heading is None or result.solver is None:
        return None, None
    unknown = sorted(
        result.solver["options"].keys() - attrs.fields_dict(heading.solver.options).keys()
    )
    if unknown:
        names = listing(list(map(quote, unknown)), "or")
        return heading, f"{heading.solver.name} has no option {names}, so no claim is held to it."
    return heading, None


def remarks_on(result: Result) -> list[str]:
    """Return what the solver that a result names wants its readers to know."""
    heading = heading_of(result)
    if heading is None or heading.solver.remarks is None:
        return []
    return heading.solver.remarks(heading.result)


def rerun_policy(solver: Solver, instance: Instance, options: Any) -> Rerun:
    """Say when solving again is a fair test of an answer."""
    policy = "never" if solver.lottery is None else solver.lottery.rerun
    return policy(instance, options) if callable(policy) else policy


@functools.cache
def software() -> str:
    """Name what, beside the solver's own version, a search depends on to repeat itself."""
    parts = [f"{platform.system()} {platform.machine()}"]
    for name in _ENGINES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            parts.append(f"{name} {metadata.version(name)}")
    return ", ".join(parts)


def _read(result: Result) -> Heading | None:
    solver = declared_solver(result)
    recorded = result.solver
    if solver is None or recorded is None:
        return None
    if result._declared is None and (reason := refusal(solver, result.instance)):
        raise InputError(f"{solver.name} cannot take this instance: {reason}.")
    fields = attrs.fields_dict(solver.options)
    known = {name: value for name, value in recorded["options"].items() if name in fields}
    options = parse_options(solver.options, known, solver.name)
    seed = Run(recorded["seed"]).recorded_seed  # A Run refuses a seed that is out of range.
    return Heading(
        as_seen_by(solver, result), solver, options, seed, recorded.get("cut_short", False)
    )
