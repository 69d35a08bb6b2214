"""Runs one solver's checks in workers, and shrinks and saves what fails."""

import json
import math
import re
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

import attrs

from matchproof._declarations import Solver
from matchproof._errors import InputError
from matchproof._registry import IN_PROCESS, registry
from matchproof.files._json import render
from matchproof.files._writing import write_bytes
from matchproof.testing._cases import Case, load
from matchproof.testing._checks import OTHER_PROCESS, Check, checks_for
from matchproof.testing._consistency import difference
from matchproof.testing._process import WorkerLostError, worker
from matchproof.testing._shrinking import shrink
from matchproof.testing._trial import Fault, NotApplicable, Reply
from matchproof.wording import count, listing, quote, suggest

_MOST_LINES_SHOWN = 30
_MAKING_CASES_SECONDS = 120


@attrs.frozen(kw_only=True)
class Settings:
    """How hard to try.

    Attributes:
        cases: The number of tiny instances.
        seed: Which ones.
        timeout: The seconds after which one case counts as a hang.
        shrink_time: The seconds to spend on making a failure smaller.
        failures: The folder in which failures are saved, or None to save none.
    """

    cases: int = 150
    seed: int = 0
    timeout: float = 30
    shrink_time: float = 10
    failures: str | Path | None = "conformance-failures"


@attrs.frozen
class Outcome:
    """How one check of one solver came out.

    Attributes:
        solver: The solver's name.
        check: The check's name.
        status: `passed`, `failed` or `skipped`.
        message: What was tried, what went wrong, or why the check does not apply.
        instance: After a failure, the smallest instance found that shows it, as JSON data.
        command: What shows it again, if it was saved: Python, for a solver that is not installed.
    """

    solver: str
    check: str
    status: Literal["passed", "failed", "skipped"]
    message: str
    instance: dict[str, Any] | None = None
    command: str | None = None

    def evidence(self) -> list[str]:
        """Return the lines that show a failure's instance and how to see it again."""
        lines = []
        if self.instance is not None:
            lines = render(self.instance).splitlines()
            if len(lines) > _MOST_LINES_SHOWN:
                sizes = [
                    f"{len(names):,} {role}" for role, names in load(self.instance).roles.items()
                ]
                lines = [f"The instance has {listing(sizes)}."]
        return lines + ([] if self.command is None else [f"To see it again: {self.command}"])

    def __str__(self) -> str:
        return "\n".join(
            [f"{self.solver} {self.check} {self.status}: {self.message}", *self.evidence()]
        )


class Suite:
    """One solver's checks. Cases and results are shared between them."""

    def __init__(self, solver: Solver, settings: Settings) -> None:
        self.solver = solver
        self.settings = settings
        self.checks = checks_for(solver)
        self._cases: dict[tuple[str, int], Reply] = {}
        self._lost_in: str | None = None

    def select(self, names: Sequence[str] | None) -> list[str]:
        """Return the checks of these names, or all."""
        for name in names or ():
            if name not in self.checks:
                remedy = suggest(name, self.checks)
                raise InputError(f"{self.solver.name} has no check {quote(name)}. {remedy}")
        return list(names or self.checks)

    def run(self, name: str) -> Outcome:
        """Run one check."""
        check = self.checks[name]
        if check.unless is not None:
            return self._outcome(check, Reply("skipped", check.unless))
        if check.cases is None:
            return self._outcome(check, self._probe(check, Case("", {})))
        if self._lost_in is not None:
            return self._outcome(check, Reply("skipped", f"it hung or died in {self._lost_in}"))
        made = self._cases_of(check)
        if made.status != "passed":
            return self._outcome(check, attrs.evolve(made, message=f"no cases: {made.message}"))
        seen = []
        reason = "it takes none of the instances for this"
        for case in made.seen:
            reply = self._probe(check, case)
            if reply.status == "failed":
                return self._failure(check, case, reply)
            if reply.status == "passed":
                seen.append(reply.seen)
            else:
                reason = reply.message
        return self._outcome(check, self._conclusion(check, seen, reason))

    def replay(self, name: str, case: Case) -> Outcome:
        """Run one check on one case."""
        return self._outcome(self.checks[name], self._probe(self.checks[name], case))

    def _outcome(self, check: Check, reply: Reply) -> Outcome:
        return Outcome(self.solver.name, check.name, reply.status, reply.message)

    def _ask(self, hash_seed: int, request: tuple[Any, ...], seconds: float) -> Reply:
        try:
            return worker(hash_seed).ask(self, self.solver, request, seconds)
        except WorkerLostError as loss:
            return Reply("failed", str(loss), WorkerLostError)

    def _cases_of(self, check: Check) -> Reply:
        part = math.ceil(self.settings.cases * check.share)
        key = str(check.cases), self.settings.cases if check.cases == "tiny" else part
        if key not in self._cases:
            self._cases[key] = self._ask(
                1, ("cases", *key, self.settings.seed), _MAKING_CASES_SECONDS
            )
        made = self._cases[key]
        return (
            attrs.evolve(made, seen=made.seen[:part])
            if made.status == "passed" and check.share < 1
            else made
        )

    def _probe(self, check: Check, case: Case, seconds: float | None = None) -> Reply:
        request = ("probe", check.name, case)
        seconds = seconds or self.settings.timeout * check.patience
        reply = self._ask(1, request, seconds)
        if check.name != OTHER_PROCESS or reply.status != "passed":
            return reply
        other = self._ask(2, request, seconds)
        if other.status == "passed" and (fault := difference(reply.seen, other.seen)):
            remedy = "Do not rely on the order of a set, or on hash()"
            return Reply(
                "failed", f"a process with another hash seed differs in {fault}. {remedy}."
            )
        return other

    def _conclusion(self, check: Check, seen: list[Any], reason: str) -> Reply:
        try:
            if check.conclude is not None:
                check.conclude(self.solver, seen)
        except Fault as fault:
            return Reply("failed", str(fault))
        except NotApplicable as cause:
            return Reply("skipped", str(cause))
        return Reply("passed", count(len(seen), "instance")) if seen else Reply("skipped", reason)

    def _failure(self, check: Check, case: Case, reply: Reply) -> Outcome:
        lost = reply.seen is WorkerLostError
        latest = [reply]
        if lost and check.name == "feasibility":
            self._lost_in = check.name
        seconds = min(self.settings.timeout, self.settings.shrink_time / 4) if lost else None

        def fails(data: dict[str, Any]) -> bool:
            again = self._probe(check, attrs.evolve(case, instance=data), seconds)
            same = again.status == "failed" and (again.seen is WorkerLostError) == lost
            if same and not lost:
                latest.append(again)
            return same

        data, minimal = shrink(case.instance, fails, self.settings.shrink_time)
        origin = f"{'Shrunk' if minimal else 'Partly shrunk'} from {case.label}"
        typed = [
            f"{key}={_typed(value)}" for key, value in case.options.items() if value is not None
        ]
        message = f"{latest[-1].message} ({', '.join([origin, *typed, f'seed {case.seed}'])}.)"
        arguments = [*(word for each in typed for word in ("-o", each)), "--seed", str(case.seed)]
        return Outcome(
            self.solver.name,
            check.name,
            "failed",
            message,
            data,
            self._save(check, attrs.evolve(case, instance=data), arguments),
        )

    def _save(self, check: Check, case: Case, arguments: list[str]) -> str | None:
        if self.settings.failures is None:
            return None
        stem = re.sub(r"[^\w-]", "_", f"{self.solver.name}-{check.name}")
        path = Path(self.settings.failures, f"{stem}.json")
        words = ["matchproof", "conformance", self.solver.name, "--check", check.name]
        command = shlex.join([*words, "--instance", str(path), *arguments])
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_bytes(render(case.instance).encode(), path)
            write_bytes(f"{command}\n".encode(), path.with_suffix(".txt"))
        except (OSError, InputError):
            return None
        if registry()[Solver].plugin(self.solver) is not IN_PROCESS:
            return command
        options = "".join(f", {key}={value!r}" for key, value in case.options.items())
        return f"mp.solve(mp.read({str(path)!r}), {self.solver.name!r}, seed={case.seed}{options})"


def _typed(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(map(_typed, value))
    return value if isinstance(value, str) else json.dumps(value)
