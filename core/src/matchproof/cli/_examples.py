"""`matchproof examples`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from matchproof._declarations import Example
from matchproof._errors import InputError
from matchproof._registry import registry
from matchproof.cli._loading import input_paths
from matchproof.cli._terminal import columns, say
from matchproof.files._writing import write_bytes


def examples(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Copy this one.")] = None,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Where to; by default, ./NAME.")
    ] = None,
) -> None:
    """List the sample inputs, or copy one to try or to use as a template."""
    installed = registry()[Example]
    if name is None:
        rows = [[each.name, each.summary] for each in installed.all()]
        hint = "`matchproof examples NAME` copies one here." if rows else "None is installed."
        say(*columns(rows), "", hint)
        return
    example = installed[name]
    target = Path(name) if folder is None else folder
    _copy(example, target)
    command = ["matchproof", "solve", *inputs_in(example, target)]
    command += ["--solver", example.solver] if example.solver else []
    say(f"Copied to {target}. To solve it:", "", f"  {shlex.join(command)}")


def inputs_in(example: Example, folder: Path) -> list[str]:
    """Return an example's INPUT arguments, for its files in a folder."""
    parts = (given.rpartition("=") for given in example.inputs)
    return [f"{role}{equals}{folder / file}" for role, equals, file in parts]


def _copy(example: Example, target: Path) -> None:
    sources = input_paths(inputs_in(example, example.folder))
    files = {target / source.name: source.read_bytes() for source in sources}
    try:
        for path, data in files.items():
            if os.path.lexists(path) and path.read_bytes() != data:
                raise InputError(f"{path}: it exists, so nothing is copied. Name another folder.")
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{target}: cannot copy there ({error.strerror}). Name another folder."
        ) from None
    for path, data in files.items():
        write_bytes(data, path)
