"""`matchproof demo`."""

import os

from matchproof._declarations import Example
from matchproof._errors import InputError
from matchproof._registry import registry
from matchproof._result import Result
from matchproof._solve import solve, solvers
from matchproof.cli._examples import inputs_in
from matchproof.cli._explain import story
from matchproof.cli._summary import summary
from matchproof.cli._terminal import say, wrapped
from matchproof.files._opening import open_sources
from matchproof.files._reading import sources_of

_SEED = 1


def demo() -> None:
    """Solve, prove and explain an allocation that ships with matchproof."""
    for example in sorted(registry()[Example].all(), key=lambda each: -each.priority):
        notes: list[str] = []
        instance = open_sources(sources_of(inputs_in(example, example.folder)), {}, notes.append)
        if solvers(instance):
            break
    else:
        raise InputError("no installed plugin has an example to show. Install the whole bundle.")
    result = solve(instance, example.solver, seed=_SEED)
    say(*wrapped(example.summary), "")
    for note in notes:
        say(*wrapped(note.removeprefix(f"{example.folder}{os.sep}")))
    if notes:
        say("")
    say(*summary(result), *_one_story(result))
    say("", f"To get these files and their command: matchproof examples {example.name}")


def _one_story(result: Result) -> list[str]:
    """Explain the agent of the first role who has most to ask about."""
    role, names = next(iter(result.instance.roles.items()))
    if not result.feasible or not names:
        return []
    longest = max((result.explanation(name, role) for name in names), key=len)
    return ["", "Everyone can be told why. For example:", *story(longest)]
