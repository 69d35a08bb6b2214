"""`matchproof solvers`. Every word comes from the solvers' declarations."""

from typing import Annotated, Any

import attrs
import typer

from matchproof._declarations import Solver
from matchproof._options import option_values
from matchproof._registry import claims_of, registry
from matchproof._shapes import annotations, describe
from matchproof.cli._arguments import JsonOption
from matchproof.cli._terminal import columns, say, say_json

_RULES = {"pairs": "those on pairs", "limits": "limits and soft rules", "aims": "aims"}


def solvers(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Describe this one.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the installed solvers, or describe one."""
    installed = registry()[Solver]
    if name is not None:
        if as_json:
            say_json(_facts(installed[name]))
        else:
            say(*_page(installed[name]))
    elif as_json:
        say_json([_facts(solver) for solver in installed.all()])
    else:
        say(*_listing(installed.all()))


def _option_table(kind: type) -> list[dict[str, Any]]:
    """Describe each option: its name, values, default and help."""
    return [
        {
            "name": name,
            "values": describe(annotations(kind)[name]).removesuffix(" or null"),
            "default": default,
            "help": attrs.fields_dict(kind)[name].metadata.get("help", ""),
        }
        for name, default in option_values(kind()).items()
    ]


def option_lines(kind: type, flag: str = "-o") -> list[str]:
    """Describe a class of options, one to a line."""
    rows = []
    for each in _option_table(kind):
        default = (
            str(each["default"]).lower() if isinstance(each["default"], bool) else each["default"]
        )
        usual = "" if default in (None, []) else f"; default {default}"
        rows.append([f"{flag} {each['name']}=", f"{each['help']} ({each['values']}{usual})"])
    return columns(rows, "  ")


def _listing(installed: list[Solver]) -> list[str]:
    if not installed:
        return ["No solver is installed. Install a plugin, or the whole bundle."]
    lines = []
    widest = max(len(solver.name) for solver in installed)
    for problem in sorted({problem for solver in installed for problem in solver.problem}):
        rows = [[s.name.ljust(widest), s.summary] for s in installed if problem in s.problem]
        lines += [problem, *columns(rows, "  "), ""]
    return [*lines, "`matchproof solvers NAME` gives a solver's options, claims and reference."]


def _page(solver: Solver) -> list[str]:
    rows = [
        ["Problem", ", ".join(solver.problem)],
        ["Handles", ", ".join(solver.traits) or "strict lists, one place each"],
        ["Rules", ", ".join(_RULES[kind] for kind in solver.rules if kind in _RULES) or "none"],
        ["Time", solver.complexity],
        *([["Time limit", f"{solver.time_limit:g} s by default"]] if solver.time_limit else []),
        ["Reference", solver.reference],
        ["From", str(registry()[Solver].plugin(solver))],
    ]
    known = {name: each for problem in solver.problem for name, each in claims_of(problem).items()}
    claims = [[name, known[name].summary if name in known else ""] for name in solver.claims]
    lines = [f"{solver.name}: {solver.summary}", "", *columns(rows, "  ")]
    for title, body in (
        ("Claims", columns(claims, "  ")),
        ("Options", option_lines(solver.options)),
    ):
        lines += ["", title, *body] if body else []
    return lines


def _facts(solver: Solver) -> dict[str, Any]:
    plugin = registry()[Solver].plugin(solver)
    return {
        "name": solver.name,
        "problem": ", ".join(solver.problem),
        "summary": solver.summary,
        "reference": solver.reference,
        "complexity": solver.complexity,
        "traits": list(solver.traits),
        "rules": list(solver.rules),
        "claims": list(solver.claims),
        "options": _option_table(solver.options),
        "time_limit": solver.time_limit,
        "distribution": plugin.distribution,
        "version": plugin.version,
    }
