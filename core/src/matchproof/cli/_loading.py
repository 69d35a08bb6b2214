"""Read what a command was given, saying how it was read and what was repaired."""

import contextlib
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from matchproof._audit import is_stored_result
from matchproof._declarations import Solver
from matchproof._errors import InputError, InputWarning, warn
from matchproof._protocols import Instance
from matchproof._result import Result
from matchproof._solve import run_solver
from matchproof.cli._arguments import settings
from matchproof.cli._terminal import progress_line, tell
from matchproof.files._opening import open_sources, plan_among
from matchproof.files._plans import Plan
from matchproof.files._reading import audit, sources_of
from matchproof.files._sources import Source


def input_paths(inputs: Sequence[str]) -> list[Path]:
    """Return the files that INPUT arguments name, themselves or through a plan."""
    plan = plan_of(inputs)
    return [source.path for source in sources_of(inputs)] if plan is None else plan.files


def plan_of(inputs: Sequence[str]) -> Plan | None:
    """Return the plan, if that is what INPUT is."""
    return plan_among(sources_of(inputs))


def read_options(read: Iterable[str] | None, problem: str | None) -> dict[str, str]:
    """Return `--read` and `--problem` together, as a result records them."""
    return settings(read, "--read") | ({} if problem is None else {"problem": problem})


def load(
    inputs: Sequence[str],
    read: Iterable[str] | None = None,
    problem: str | None = None,
    strict: bool = False,
) -> Instance:
    """Read the instance that a command's arguments name."""
    with repairs_reported(strict), progress_line("reading"):
        return open_sources(sources_of(inputs), read_options(read, problem), tell)


def load_and_solve(
    inputs: Sequence[str],
    read: Iterable[str] | None = None,
    problem: str | None = None,
    strict: bool = False,
    *,
    solver: Solver | None = None,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Result:
    """Read an instance and solve it. A plan settles whatever the other arguments leave open."""
    instance = load(inputs, read, problem, strict)
    plan = plan_of(inputs)
    options = options or {}
    if plan is not None:
        solver, options = plan.settings(instance, solver, options)
        seed = plan.seed if seed is None else seed
        time_limit = plan.time_limit if time_limit is None else time_limit
    with repairs_reported(strict), progress_line("solving") as progress:
        result = run_solver(instance, solver, options, seed, time_limit, progress)
    words = {} if plan is None else plan.words
    return attrs.evolve(result, read=read_options(read, problem), words=words)


def load_with_result(
    inputs: Sequence[str],
    result: Path,
    read: Iterable[str] | None = None,
    problem: str | None = None,
    strict: bool = False,
    claims: Iterable[str] = (),
) -> Result:
    """Read an instance as its result file records that it was read, and verify the result."""
    given = read_options(read, problem)
    encoding = None if result.suffix.lower() == ".json" else given.get("encoding")
    source = Source(result, encoding=encoding)
    source.data()
    recorded = _recorded_options(source)
    with repairs_reported(strict), progress_line("verifying"):
        try:
            instance = open_sources(sources_of(inputs), recorded | given, tell)
        except InputError as error:
            if not recorded:
                raise
            try:  # The same instance may have come back in another format.
                instance = open_sources(sources_of(inputs), given, tell)
            except InputError:
                raise error from None
        checked = attrs.evolve(audit(instance, source, claims), read=recorded | given)
        plan = plan_of(inputs)
        if plan is None:
            return checked
        for departure in plan.departures(checked):
            warn(departure)
        return attrs.evolve(checked, words=plan.words)


@contextlib.contextmanager
def repairs_reported(strict: bool) -> Iterator[None]:
    """Print each warning about input once or, if strict, refuse the input for them."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            yield
        finally:
            found = {str(each.message): each.category is InputWarning for each in caught}
            for message, about_input in found.items():
                if not (strict and about_input):
                    tell(f"warning: {message}")
    if strict and (refused := list(filter(found.get, found))):
        raise InputError(*(f"{message} (--strict makes this an error.)" for message in refused))


def _recorded_options(source: Source) -> dict[str, str]:
    data = source.json() if source.looks_like_json() else None
    recorded = data.get("read") if data is not None and is_stored_result(data) else None
    if not isinstance(recorded, dict):
        return {}
    return {key: value for key, value in recorded.items() if isinstance(value, str)}
