"""`matchproof report`."""

from pathlib import Path
from typing import Annotated

import typer

import matchproof as mp
from matchproof.cli import (
    InputArguments,
    ProblemOption,
    ReadOption,
    StrictOption,
    input_paths,
    load_and_solve,
    load_with_result,
    progress_line,
    tell,
)
from matchproof.files import write_bytes

_EXIT = {"solved": 0, "none-exists": 3, "timed-out": 4}


def report(
    inputs: InputArguments,
    output: Annotated[Path, typer.Option("--output", metavar="FILE", help="The .html to write.")],
    result: Annotated[
        Path | None,
        typer.Option(
            "--result",
            metavar="FILE",
            help="A result file, or a matching from any tool. With none, the default solver runs.",
        ),
    ] = None,
    claim: Annotated[
        list[str] | None,
        typer.Option("--claim", metavar="NAME", help="Check this too, as in stable. Repeatable."),
    ] = None,
    title: Annotated[
        str | None, typer.Option("--title", metavar="TEXT", help="The page's heading.")
    ] = None,
    read: ReadOption = None,
    problem: ProblemOption = None,
    strict: StrictOption = False,
) -> None:
    """Write a web page: what was proved, who got what, and why."""
    from matchproof_report.page import render

    if output.suffix.lower() not in (".html", ".htm"):
        raise mp.InputError(f"{output}: a report is a web page. End its name in .html.")
    if result is not None:
        checked = load_with_result(inputs, result, read, problem, strict)
    else:
        checked = _announced(load_and_solve(inputs, read, problem, strict))
    if claim:
        checked = mp.verify(checked.instance, checked, claim)
    with progress_line("writing"):
        page = render(checked, title)
    write_bytes(page, output, [*input_paths(inputs), *filter(None, [result])])
    for finding in checked.refuted:
        tell(f"warning: {finding.claim} is refuted for this result, as the page says.")
    tell(f"Wrote {output}.")
    raise typer.Exit(1 if checked.refuted else 0 if result else _EXIT[checked.status])


def _announced(result: mp.Result) -> mp.Result:
    if result.solver is not None:
        drawn = "" if result.seed is None else f" with seed {result.seed}"
        tell(
            f"Solved by {result.solver['name']}{drawn}. To choose how, or to keep the proof, use "
            "`matchproof solve --output page.html --output result.json`."
        )
    return result
