"""One solver on one case, inside the worker process."""

import functools
import time
import traceback
from pathlib import Path
from typing import Any, Literal

import attrs

from matchproof._declarations import Solver
from matchproof._errors import InputError, PluginError
from matchproof._groups import as_matching
from matchproof._instances import problem_of
from matchproof._kernel import Kernel, Mode, kernel_mode
from matchproof._options import parse_options
from matchproof._problem import Problem
from matchproof._protocols import Instance, Matching
from matchproof._refusals import refusal
from matchproof._result import Result
from matchproof._run import Run
from matchproof._solve import run_solver
from matchproof.testing._cases import Case, load


class Fault(Exception):  # noqa: N818
    """The solver or a checker did wrong."""


class NotApplicable(Exception):  # noqa: N818
    """This case says nothing about the check. The message says why."""


@attrs.frozen
class Reply:
    """How a probe of one case came out, and what it saw for its check to weigh."""

    status: Literal["passed", "failed", "skipped"]
    message: str = ""
    seen: Any = None


class Trial:
    """Solves a case once, for all the checks that look at it."""

    def __init__(self, solver: Solver, case: Case) -> None:
        self.solver = solver
        self.case = case
        self.kernel_calls = 0
        self.seconds = 0.0
        self.drew_lots = False

    @functools.cached_property
    def instance(self) -> Instance:
        """The case's instance."""
        return self.accepted(self.case.instance)

    @property
    def options(self) -> Any:
        """The case's options, as the solver takes them."""
        return parse_options(self.solver.options, self.case.options, self.solver.name)

    @property
    def problem(self) -> Problem:
        """The instance's problem."""
        return problem_of(self.instance)

    @functools.cached_property
    def result(self) -> Result:
        """The solver's result, which may be wrong. A crash is a Fault."""
        return self.solve(self.instance)

    @functools.cached_property
    def sound_result(self) -> Result:
        """The result, for checks that need one; a crash or infeasibility is another's to report."""
        try:
            if self.result.matching is None or self.result.feasible:
                return self.result
        except Fault:
            pass
        raise NotApplicable("the solver gives no feasible answer; see the check feasibility")

    @functools.cached_property
    def matchings(self) -> list[Matching]:
        """Every feasible matching."""
        found = self.problem.oracle.matchings(self.instance)
        return [as_matching(self.instance, matching) for matching in found]

    def accepted(self, data: dict[str, Any]) -> Instance:
        """Build a fresh instance that the solver takes."""
        try:
            instance = load(data)
        except InputError as error:
            raise NotApplicable(f"it is no instance: {error}") from None
        reason = refusal(self.solver, instance)
        if reason:
            raise NotApplicable(f"the solver refuses: {reason}")
        return instance

    def solve(
        self,
        instance: Instance | None = None,
        *,
        mode: Mode = "interpreted",
        time_limit: float | None = None,
        options: dict[str, Any] | None = None,
    ) -> Result:
        """Solve again, by default on a fresh copy of the instance."""
        watched = attrs.evolve(self.solver, solve=self._watched)
        subject = self.accepted(self.case.instance) if instance is None else instance
        chosen = self.case.options if options is None else options
        try:
            with kernel_mode(mode):
                return run_solver(subject, watched, chosen, self.case.seed, time_limit)
        except InputError as error:
            raise NotApplicable(f"the solver refuses: {error}") from None
        except PluginError as error:
            raise Fault(f"the solver crashed: {described(error.__cause__ or error)}") from None

    def _watched(self, instance: Instance, options: Any, run: Run) -> Any:
        calls = Kernel.calls
        started = time.monotonic()
        # A shuffle of the rows has drawn already. Only the solver's own lots count here.
        shuffled = run.drew
        run.drew = False
        try:
            return self.solver.solve(instance, options, run)
        finally:
            self.kernel_calls = Kernel.calls - calls
            self.seconds = time.monotonic() - started
            self.drew_lots = run.drew
            run.drew = run.drew or shuffled


def described(error: BaseException) -> str:
    """Name an exception, and the line that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" (at {Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {str(error)[:500]}{place}"


def answer_of(result: Result) -> dict[str, Any]:
    """Return what two runs that agree must have in common."""
    if result.solver is not None and result.solver.get("cut_short"):
        raise NotApplicable("the search is cut short by its time limit")
    stored = result.to_json()
    return {key: stored[key] for key in ("status", "matching", "details", "certificate")}


def shown(matching: Matching | None) -> str:
    """Write a small matching on one line."""
    if matching is None:
        return "no matching"
    return "{" + ", ".join("-".join(group) for group in matching.groups()[:20]) + "}"
