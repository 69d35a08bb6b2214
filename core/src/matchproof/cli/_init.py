"""`matchproof init`."""

import os
import re
import shlex
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from matchproof._errors import InputError
from matchproof._instances import FORMAT
from matchproof._protocols import Instance, takes_rules
from matchproof._registry import registry
from matchproof._rule import Rule
from matchproof._run import Run
from matchproof.cli import _arguments as shared
from matchproof.cli._loading import plan_of, read_options, repairs_reported
from matchproof.cli._terminal import say, tell
from matchproof.files._plans import LONE_FILE, PLAN_ENDING
from matchproof.files._reading import read_sources, sources_of
from matchproof.files._sources import Source
from matchproof.files._toml import entry, rule_lines
from matchproof.files._writing import check_target, write_bytes
from matchproof.problems._stated_rules import StatedRule
from matchproof.wording import count, listing

_PLURAL = re.compile(r"[a-z]{3,}s").fullmatch
_NOT_PEOPLE = {"choices", "preferences", "prefs", "responses", "scores", "capacities", "rankings"}
_WIDTH = 96


def init(
    inputs: shared.InputArguments,
    output: Annotated[
        Path, typer.Option("--output", metavar="FILE", help="The plan to write.")
    ] = Path("allocation.toml"),
    read: shared.ReadOption = None,
    problem: shared.ProblemOption = None,
    strict: shared.StrictOption = False,
) -> None:
    """Write a plan for some files, with the rules that their columns suggest."""
    if output.suffix.lower() != PLAN_ENDING:
        raise InputError(f"{output}: a plan's name must end in {PLAN_ENDING}. Rename it.")
    if os.path.lexists(output):
        raise InputError(f"{output}: it exists, so it is not overwritten. Use another --output.")
    check_target(output, ())
    if plan_of(inputs) is not None:
        raise InputError(f"{inputs[0]}: this is a plan already. Copy it, and edit the copy.")
    sources = sources_of(inputs)
    options = read_options(read, problem)
    with repairs_reported(strict):
        instance = read_sources(sources, options, tell, every_attribute=True)
    suggested = list(_suggestions(instance))
    lines = [
        *_settings(instance),
        *_inputs(sources, output.parent),
        *_reading(options),
        *_words(instance, sources),
        *_rules(instance, suggested),
    ]
    write_bytes("\n".join([*lines, ""]).encode(errors="backslashreplace"), output)
    offer = (
        f" It suggests {count(len(suggested), 'rule')}, for you to turn on." if suggested else ""
    )
    say(
        f"Wrote {output}.{offer} To solve it:", "", f"  matchproof solve {shlex.quote(str(output))}"
    )


def _settings(instance: Instance) -> list[str]:
    return [
        *_comment(
            "The plan of one allocation. Every matchproof command takes it in place of files."
        ),
        *_comment("A line that begins with # is a remark, and does nothing."),
        entry("format", FORMAT),
        entry("problem", instance.problem),
        "",
        *_comment(
            "The seed settles every lottery. This one was drawn when the plan was written. For a "
            "public draw, replace it with a number that nobody knew until the lists had closed."
        ),
        entry("seed", Run().seed),
        *_comment(
            "Where a place ranks two level, the lower ticket wins. Anyone can work theirs out."
        ),
        entry("ties", "tickets"),
        "",
        *_comment("With no solver named, the best for the rules runs. See `matchproof solvers`."),
        '# solver = "NAME"',
        "# time_limit = 60",
        "",
        *_comment("The solver's own options. See `matchproof solvers NAME`."),
        "[options]",
    ]


def _inputs(sources: Sequence[Source], folder: Path) -> list[str]:
    lines = ["", *_comment("The files, from this plan's folder."), "[inputs]"]
    for source in sources:
        relative = os.path.relpath(os.path.realpath(source.path), os.path.realpath(folder))
        lines.append(entry(source.role or LONE_FILE, Path(relative).as_posix()))
    return lines


def _reading(options: Mapping[str, str]) -> list[str]:
    note = _comment('How to read them: what --read would say, such as cells = "scores".')
    given = [entry(key, value) for key, value in options.items() if key != "problem"]
    return ["", *note, "[read]", *given]


def _words(instance: Instance, sources: Sequence[Source]) -> list[str]:
    """Take each side's word from its file's name, where that is a plain plural."""
    stems = {source.role: source.path.stem.lower() for source in sources}
    if "capacities" in stems and not _PLURAL(stems.get("right", "")):
        stems["right"] = stems["capacities"]
    lines = ["", *_comment("Your word for each side, for tables, reports and rules."), "[words]"]
    for role in instance.roles:
        stem = stems.get(role, "")
        others = [stems.get(other) for other in instance.roles if other != role]
        plain = _PLURAL(stem) and stem not in _NOT_PEOPLE and stem not in others
        lines.append(entry(role, stem) if plain else f"# {entry(role, 'your word')}")
    return lines


def _suggestions(instance: Instance) -> Iterator[StatedRule]:
    if not takes_rules(instance):
        return
    sides = instance.rules.candidates
    for kind in registry()[Rule].all():
        if kind.suggests is not None:
            with StatedRule(kind, {}, 0).blamed():
                offered = list(kind.suggests(sides.left, sides.right))
            yield from (StatedRule(kind, keys, 0) for keys in offered)


def _rules(instance: Instance, suggested: list[StatedRule]) -> list[str]:
    if not takes_rules(instance):
        return []
    lines = [
        "",
        *_comment(
            "Rules. `matchproof rules` lists the kinds. Give one a name for explanations to use, "
            "and soft = true if it may be broken where it must."
        ),
    ]
    sides = instance.rules.candidates
    for attributes in (sides.left, sides.right):
        if attributes.columns:
            columns = [f"{attributes.role}.{key}" for key in attributes.columns]
            lines += _comment(f"They can use {listing(columns, most=40)}.")
    if suggested:
        lines += _comment(
            "Your columns suggest those below. To use one, remove the # of its lines."
        )
    for rule in suggested:
        stated: dict[str, Any] = {"rule": rule.kind.name, **rule.keys}
        lines += ["", *(f"#{line}" for line in _comment(rule.says()))]
        lines += [f"# {line}" for line in rule_lines(stated)]
    return lines


def _comment(text: str) -> list[str]:
    printable = "".join(each if each.isprintable() else " " for each in text)
    return [f"# {line}" for line in textwrap.wrap(printable, _WIDTH)]
