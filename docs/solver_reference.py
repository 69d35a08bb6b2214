"""Print docs/solver-reference.md, from the declarations of the installed solvers."""

import json
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

OPENING = """\
# Solver reference

`python docs/solver_reference.py > docs/solver-reference.md` writes this page from the solvers'
declarations, as `matchproof solvers NAME` shows them. [Choosing a solver](solvers.md) compares
them, and [Claims](claims.md) says what they prove. There are n agents, and m entries in the lists.\
"""


def code(names: list[str]) -> str:
    """Join names, each as code."""
    return ", ".join(f"`{name}`" for name in names)


def row(*cells: str) -> str:
    """Return a row of a Markdown table."""
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def section(solver: dict[str, Any]) -> Iterator[str]:
    """Yield the lines about one solver."""
    yield from ("", f"## {solver['name']}", "", solver["summary"], "")
    yield f"- Problem: {code(solver['problem'].split(', '))}"
    if solver["traits"]:
        yield f"- Handles: {code(solver['traits'])}"
    if solver["rules"]:
        yield f"- Kinds of rule: {code(solver['rules'])}"
    yield f"- Claims: {code(solver['claims'])}"
    limit = f"; stops after {solver['time_limit']:g} s by default" if solver["time_limit"] else ""
    yield f"- Time: {solver['complexity']}{limit}"
    yield f"- Source: {solver['reference']}"
    if solver["options"]:
        yield from ("", row("Option", "Meaning", "Values", "Default"), "|---|---|---|---|")
    for option in solver["options"]:
        default = option["default"]
        typed = ",".join(map(str, default)) if isinstance(default, list) else json.dumps(default)
        usual = "" if default in (None, []) else code([typed.strip('"')])
        yield row(code([option["name"]]), option["help"], option["values"], usual)


if __name__ == "__main__":
    command = [sys.executable, "-m", "matchproof", "solvers", "--json"]
    solvers = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    print(OPENING, *(line for solver in solvers for line in section(solver)), sep="\n")
