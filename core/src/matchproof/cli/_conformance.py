"""`matchproof conformance`."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import attrs
import typer

from matchproof._declarations import Solver
from matchproof._errors import InputError
from matchproof._options import option_values, parse_options
from matchproof._registry import registry
from matchproof.cli import _arguments as shared
from matchproof.cli._terminal import progress_line, say, say_json, wrapped
from matchproof.files import Source

if TYPE_CHECKING:
    from matchproof.testing._suite import Outcome, Suite

_WORDS = {"passed": "pass", "failed": "FAIL", "skipped": "skip"}


def conformance(
    solvers: Annotated[
        list[str] | None, typer.Argument(metavar="[SOLVER]...", help="By default, all installed.")
    ] = None,
    check: Annotated[
        list[str] | None, typer.Option("--check", metavar="NAME", help="Only this. Repeatable.")
    ] = None,
    cases: Annotated[int, typer.Option(metavar="N", min=1, help="Tiny instances to try.")] = 150,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Which ones.")] = 0,
    timeout: Annotated[
        float, typer.Option(metavar="S", min=0.1, max=1e6, help="When one case counts as a hang.")
    ] = 30,
    failures: Annotated[Path, typer.Option(metavar="DIR", help="Where to save failures.")] = Path(
        "conformance-failures"
    ),
    instance: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Run --check on this saved instance alone.")
    ] = None,
    option: Annotated[
        list[str] | None,
        typer.Option("-o", "--option", metavar="KEY=VALUE", help="With --instance, an option."),
    ] = None,
    as_json: shared.JsonOption = False,
) -> None:
    """Test solvers against exhaustive search, and their checkers against forgeries."""
    from matchproof.testing._suite import Settings, Suite

    installed = registry()[Solver]
    chosen = [installed[name] for name in solvers] if solvers else installed.all()
    settings = Settings(cases=cases, seed=seed, timeout=timeout, failures=failures)
    suites = [Suite(solver, settings) for solver in chosen]
    if instance is None and option:
        raise InputError("-o goes with --instance. Without it, every option's values are tried.")
    if instance is not None and not (len(suites) == 1 and check):
        raise InputError("--instance needs one solver and a --check. Add them.")
    stream = (
        _run(suites, check) if instance is None else _replay(suites[0], check, instance, option)
    )
    outcomes: list[Outcome] = []
    for outcome in stream:
        if not as_json:
            fresh = not outcomes or outcomes[-1].solver != outcome.solver
            heading = [outcome.solver] if fresh else []
            say(*heading, *_lines(outcome))
        outcomes.append(outcome)
    totals = Counter(outcome.status for outcome in outcomes)
    if as_json:
        say_json([attrs.asdict(outcome) for outcome in outcomes])
    else:
        say("", ", ".join(f"{totals[status]} {status}" for status in _WORDS))  # type: ignore[index]
    raise typer.Exit(1 if totals["failed"] else 0)


def _run(suites: "list[Suite]", checks: list[str] | None) -> "Iterator[Outcome]":
    for name in checks or ():
        if suites and not any(name in suite.checks for suite in suites):
            suites[0].select([name])  # It refuses the name, and suggests the nearest.
    for suite in suites:
        for name in filter(suite.checks.__contains__, checks or suite.checks):
            with progress_line(f"{suite.solver.name} {name}"):
                outcome = suite.run(name)
            yield outcome


def _replay(
    suite: "Suite", checks: list[str] | None, path: Path, option: list[str] | None
) -> "Iterator[Outcome]":
    from matchproof.testing._cases import Case, load

    source = Source(path)
    solver = suite.solver
    with source.blamed():
        load(source.json())
    options = option_values(
        parse_options(solver.options, shared.settings(option, "-o"), solver.name)
    )
    case = Case(str(path), source.json(), options, suite.settings.seed)
    return (suite.replay(name, case) for name in suite.select(checks))


def _lines(outcome: "Outcome") -> list[str]:
    lead = f"  {_WORDS[outcome.status]}  {outcome.check:<28}  "
    return [*wrapped(outcome.message, lead), *(f"        {line}" for line in outcome.evidence())]
