"""`matchproof solve`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from matchproof._declarations import Solver
from matchproof._errors import InputError
from matchproof._registry import registry
from matchproof._result import Result
from matchproof.cli import _arguments as shared
from matchproof.cli._loading import input_paths, load_and_solve
from matchproof.cli._summary import exit_code, is_abridged, summary
from matchproof.cli._terminal import say, say_json, tell
from matchproof.files._writing import check_target, write, writer_for


def solve(
    inputs: shared.InputArguments,
    solver: Annotated[
        str | None,
        typer.Option("--solver", metavar="NAME", help="By default, the best general choice."),
    ] = None,
    option: Annotated[
        list[str] | None,
        typer.Option(
            "-o", "--option", metavar="KEY=VALUE", help="See `matchproof solvers NAME` for these."
        ),
    ] = None,
    seed: shared.SeedOption = None,
    time_limit: shared.TimeLimitOption = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            metavar="FILE",
            help="Write the result, by the file's ending. Only .json keeps the proof. Repeatable.",
        ),
    ] = None,
    as_json: shared.JsonOption = False,
    read: shared.ReadOption = None,
    problem: shared.ProblemOption = None,
    strict: shared.StrictOption = False,
) -> None:
    """Solve an instance, and check the answer."""
    options = shared.settings(option, "-o")
    chosen = None if solver is None else registry()[Solver][solver]
    for path in output or ():
        # An option may name a file, or a list of them.
        named = [each.strip() for text in options.values() for each in (text, *text.split(","))]
        check_target(path, [*input_paths(inputs), *map(Path, map(os.path.expanduser, named))])
        writer_for(path, is_result=True)
    result = load_and_solve(
        inputs,
        read,
        problem,
        strict,
        solver=chosen,
        options=options,
        seed=seed,
        time_limit=time_limit,
    )
    if not as_json:
        say(*summary(result))
    else:
        say_json(result.to_json())
        if exit_code(result):
            tell(*summary(result))
    for path in output or ():
        _save(result, path)
    if is_abridged(result) and not output and not as_json:
        say("", "For everyone's place, add --output allocation.csv, or --output result.json.")
    raise typer.Exit(exit_code(result))


def _save(result: Result, path: Path) -> None:
    try:
        write(result, path)
    except InputError as error:
        if not exit_code(result):
            raise
        tell(*(f"not written: {fault}" for fault in error.faults))
    else:
        tell(f"Wrote {path}.")
