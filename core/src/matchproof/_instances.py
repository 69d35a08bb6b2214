"""What can be done with an instance of any problem: load it, dump it, name it, generate it."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from matchproof._errors import InputError
from matchproof._options import parse_options
from matchproof._problem import Problem
from matchproof._protocols import Instance
from matchproof._registry import registry
from matchproof._run import Run
from matchproof._shapes import expect, plain
from matchproof.wording import quote, suggest

FORMAT = 1


def problem_of(instance: Instance) -> Problem:
    """Return the declaration of an instance's problem."""
    if not isinstance(getattr(instance, "problem", None), str):
        raise InputError(
            f"expected an instance, not a {type(instance).__name__}. Build one with TwoSided, "
            "OneSided, Roommates, from_json or read."
        )
    return registry()[Problem][instance.problem]


def check_format(data: Mapping[str, Any]) -> None:
    """Refuse a file of a version that this release does not know."""
    version = expect(data.get("format", FORMAT), int, '"format"')
    if version != FORMAT:
        remedy = "Upgrade matchproof." if version > FORMAT else "Correct it."
        raise InputError(f'"format" is {version}, and this release reads {FORMAT}. {remedy}')


def from_json(data: Mapping[str, Any]) -> Instance:
    """Build an instance from the data of an instance file."""
    if not isinstance(data, Mapping):
        raise InputError(f"an instance must be an object, not {quote(data)}.")
    check_format(data)
    problems = registry()[Problem]
    if "problem" not in data:
        raise InputError(f'the key "problem" is missing. {suggest("", problems.offers)}')
    body = {key: value for key, value in data.items() if key not in ("format", "problem")}
    declared: Problem[Instance] = problems[expect(data["problem"], str, '"problem"')]
    return declared.load(body)


def to_json(instance: Instance) -> dict[str, Any]:
    """Return the data of an instance's file."""
    body = problem_of(instance).dump(instance)
    return {"format": FORMAT, "problem": instance.problem, **body}


def digest(instance: Instance) -> str:
    """Name an instance by its meaning, whatever file and order it came in."""
    problem = problem_of(instance)
    sha = hashlib.sha256(f"{problem.name}\n".encode())
    if problem.canonical is None:
        sha.update(json.dumps(plain(problem.dump(instance)), sort_keys=True).encode())
    else:
        for part in problem.canonical(instance):
            sha.update(part)
    return f"sha256:{sha.hexdigest()}"


def generate(problem: str, /, *, seed: int | None = None, **options: Any) -> Instance:
    """Make a random instance. The same seed and options always make the same one."""
    declared: Problem[Instance] = registry()[Problem][problem]
    parsed = parse_options(declared.generator_options, options, f"the {problem} generator")
    return declared.generate(parsed, Run(seed))
