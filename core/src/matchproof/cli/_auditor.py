"""`matchproof auditor`."""

import os
import sys
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from matchproof._errors import InputError
from matchproof.cli._terminal import tell
from matchproof.files._writing import write_bytes


def auditor(
    output: Annotated[
        Path | None,
        typer.Option("--output", metavar="FILE", help="Such as audit.py. Otherwise it is printed."),
    ] = None,
) -> None:
    """Write a short script that audits a two-sided result without matchproof."""
    script = resources.files("matchproof.cli").joinpath("_audit_script.py").read_text("utf-8")
    if output is None:
        sys.stdout.write(script)
        return
    if os.path.isfile(output) and not _holds(output, script):
        raise InputError(f"{output}: it exists, so it is not overwritten. Use another name.")
    write_bytes(script.encode(), output)
    tell(f"Wrote {output}. Run it as: python3 {output} INSTANCE.json RESULT.json")


def _holds(path: Path, script: str) -> bool:
    try:
        return path.read_bytes() == script.encode()
    except OSError:
        return False
