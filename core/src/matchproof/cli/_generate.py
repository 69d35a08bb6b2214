"""`matchproof generate`."""

from pathlib import Path
from typing import Annotated

import typer

from matchproof._instances import to_json
from matchproof._options import parse_options
from matchproof._problem import Problem
from matchproof._registry import registry
from matchproof._run import Run
from matchproof.cli import _arguments as shared
from matchproof.cli._solvers import option_lines
from matchproof.cli._terminal import progress_line, say, say_json, tell
from matchproof.files._writing import check_target, write, writer_for


def generate(
    problem: Annotated[
        str | None,
        typer.Argument(metavar="[PROBLEM]", help="Leave it out to list problems and options."),
    ] = None,
    option: Annotated[
        list[str] | None,
        typer.Option("-o", "--option", metavar="KEY=VALUE", help="As in left=100 or ties=0.2."),
    ] = None,
    seed: shared.SeedOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", metavar="FILE", help="By default, JSON to stdout.")
    ] = None,
) -> None:
    """Make a random instance."""
    problems = registry()[Problem]
    if problem is None:
        for each in problems.all():
            say(f"{each.name}: {each.summary}", *option_lines(each.generator_options), "")
        return
    chosen = problems[problem]
    run = Run(seed)
    given = shared.settings(option, "-o")
    options = parse_options(chosen.generator_options, given, f"the {problem} generator")
    if output is not None:
        check_target(output, ())
        writer_for(output, is_result=False)
    with progress_line("generating"):
        instance = chosen.generate(options, run)
    if output is None:
        say_json(to_json(instance))
    else:
        tell(*(f"Wrote {path}." for path in write(instance, output)))
    if seed is None:
        tell(f"To make it again, add --seed {run.seed}.")
