"""`matchproof rules`. Every word comes from the rules' declarations."""

import json
from typing import Annotated, Any

import typer

from matchproof._declarations import Solver
from matchproof._registry import registry
from matchproof._rule import Rule
from matchproof._shapes import annotations, describe
from matchproof.cli._arguments import JsonOption
from matchproof.cli._terminal import columns, say, say_json, wrapped
from matchproof.files._toml import rule_lines
from matchproof.wording import listing

_HEADINGS = {
    "pairs": "Rules on pairs",
    "limits": "Limits, and rules on people",
    "aims": "Aims",
    "own": "Rules that need a solver of their own",
}


def rules(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Describe this one.")] = None,
    as_json: JsonOption = False,
) -> None:
    """List the installed kinds of rule, or describe one."""
    installed = registry()[Rule]
    if as_json:
        say_json(list(map(_facts, installed.all())) if name is None else _facts(installed[name]))
    elif name is None:
        say(*_listing(installed.all()))
    else:
        say(*_page(installed[name]))


def _listing(installed: list[Rule]) -> list[str]:
    if not installed:
        return ["No rule is installed. Install matchproof-rules, or the whole bundle."]
    lines = []
    widest = max(len(rule.name) for rule in installed)
    for effect, heading in _HEADINGS.items():
        rows = [
            [each.name.ljust(widest), each.summary] for each in installed if each.effect == effect
        ]
        if rows:
            lines += [heading, *columns(rows, "  "), ""]
    return [*lines, "`matchproof rules NAME` gives a rule's keys, and an example."]


def _page(rule: Rule) -> list[str]:
    facts = _facts(rule)
    keys = [
        [key["name"], key["values"] + ("" if key["needed"] else "; optional")]
        for key in facts["keys"]
    ]
    keys.append(["name", "text, for messages and explanations; optional"])
    if facts["may_be_soft"]:
        keys.append(["soft", "true, to break it as little as possible; optional"])
    example = {"rule": rule.name, **rule.example}
    return [
        *wrapped(f"{rule.name}: {rule.summary}"),
        "",
        "Keys",
        *columns(keys, "  "),
        "",
        "In a plan",
        *(f"  {line}" for line in rule_lines(example)),
        "",
        "In an instance",
        f"  {json.dumps(example)}",
        "",
        *wrapped(f"That means: {rule.says(dict(rule.example))}"),
        *wrapped(f"Solved by {listing(facts['solvers'], most=50) or 'no installed solver'}."),
        f"From {registry()[Rule].plugin(rule)}.",
    ]


def _facts(rule: Rule) -> dict[str, Any]:
    plugin = registry()[Rule].plugin(rule)
    return {
        "name": rule.name,
        "summary": rule.summary,
        "effect": rule.effect,
        "may_be_soft": rule.effect in ("pairs", "limits"),
        "keys": [
            {"name": key, "values": describe(shape), "needed": key in rule.keys.__required_keys__}
            for key, shape in annotations(rule.keys).items()
        ],
        "example": {"rule": rule.name, **rule.example},
        "solvers": [
            solver.name
            for solver in registry()[Solver].all()
            if rule.effect in solver.rules or rule.name in solver.traits
        ],
        "distribution": plugin.distribution,
        "version": plugin.version,
    }
