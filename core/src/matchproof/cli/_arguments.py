"""Arguments that several commands share."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated

import attrs
import typer

from matchproof._declarations import Solver
from matchproof._errors import InputError
from matchproof._options import parse_options
from matchproof._registry import registry
from matchproof.wording import quote

InputArguments = Annotated[
    list[str],
    typer.Argument(
        metavar="INPUT...",
        help="A plan, or the instance: a PATH, or ROLE=PATH for each of left, right and so on.",
    ),
]
ReadOption = Annotated[
    list[str] | None,
    typer.Option(
        "--read",
        metavar="KEY=VALUE",
        help="Settle what a file leaves open, as in cells=scores. ROLE.KEY is for one file. "
        "`matchproof plugins` lists the keys.",
    ),
]
ProblemOption = Annotated[
    str | None,
    typer.Option("--problem", metavar="NAME", help="The problem, if the files leave it open."),
]
StrictOption = Annotated[bool, typer.Option("--strict", help="Turn warnings into errors.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
SeedOption = Annotated[
    int | None,
    typer.Option(
        "--seed", metavar="N", help="Fix the random draw. Otherwise one is drawn and shown."
    ),
]
TimeLimitOption = Annotated[
    float | None,
    typer.Option("--time-limit", metavar="S", help="Seconds, for solvers that search."),
]
ResultOption = Annotated[
    Path,
    typer.Option("--result", metavar="FILE", help="A result file, or a matching from any tool."),
]


def settings(pairs: Iterable[str] | None, flag: str) -> dict[str, str]:
    """Read the values of a repeated KEY=VALUE flag."""
    found: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = pair.partition("=")
        if not equals or not key.strip():
            hint = " To write a file, use --output." if flag == "-o" and "." in pair else ""
            raise InputError(f"{flag} takes KEY=VALUE, not {quote(pair)}.{hint}")
        if found.setdefault(key.strip(), value) != value:
            raise InputError(f"{flag} {key} is given twice, with different values. Keep one.")
    return found


def parse_solver(
    label: str, common: Mapping[str, str] | None = None
) -> tuple[Solver, dict[str, str]]:
    """Read and check `NAME[:KEY=VALUE,...]`, adding those `common` options that the solver has."""
    name, _, typed = label.partition(":")
    chosen = registry()[Solver][name]
    fields = attrs.fields_dict(chosen.options)
    options = {k: value for k, value in (common or {}).items() if k.replace("-", "_") in fields}
    options |= settings(re.split(r",(?= *[\w-]+=)", typed) if typed else (), f"{name}:")
    parse_options(chosen.options, options, name)
    return chosen, options
