"""`matchproof verify`."""

from typing import Annotated

import typer

from matchproof.cli import _arguments as shared
from matchproof.cli._loading import load_with_result
from matchproof.cli._summary import breaches, rerun_note, unchecked_details, verdicts
from matchproof.cli._terminal import say, say_json


def verify(
    inputs: shared.InputArguments,
    result: shared.ResultOption,
    claim: Annotated[
        list[str] | None,
        typer.Option(
            "--claim",
            metavar="NAME",
            help="Check this as well as a result's own claims. For a bare matching, check it in "
            "place of the usual one. Repeatable.",
        ),
    ] = None,
    as_json: shared.JsonOption = False,
    read: shared.ReadOption = None,
    problem: shared.ProblemOption = None,
    strict: shared.StrictOption = False,
) -> None:
    """Check a result afresh, or audit another tool's two-column CSV."""
    checked = load_with_result(inputs, result, read, problem, strict, claim or ())
    if as_json:
        say_json(checked.to_json())
    else:
        say(*verdicts(checked) or ["The result makes no claim."])
        notes = [*breaches(checked), *unchecked_details(checked), *rerun_note(checked)]
        if notes:
            say(*notes)
    raise typer.Exit(1 if checked.refuted else 0)
