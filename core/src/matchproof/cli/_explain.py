"""`matchproof explain`."""

from collections.abc import Iterable
from typing import Annotated

import typer

from matchproof._errors import InputError
from matchproof.cli import _arguments as shared
from matchproof.cli._loading import load_with_result
from matchproof.cli._terminal import say, tell, wrapped
from matchproof.wording import listing, quote


def explain(
    inputs: shared.InputArguments,
    result: shared.ResultOption,
    agent: Annotated[
        list[str],
        typer.Option(
            "--agent", metavar="NAME", help="Who asks; ROLE=NAME if two share it. Repeatable."
        ),
    ],
    read: shared.ReadOption = None,
    problem: shared.ProblemOption = None,
    strict: shared.StrictOption = False,
) -> None:
    """Say what someone received, and why they got nothing better."""
    checked = load_with_result(inputs, result, read, problem, strict)
    roles = checked.instance.roles
    lines = []
    for given in agent:
        word, _, name = given.partition("=")
        role = next((role for role, own in checked.words.items() if own == word), word)
        scoped = role in roles and not any(given in names for names in roles.values())
        among = roles[role] if scoped else [each for names in roles.values() for each in names]
        who = _meant(name if scoped else given, among)
        lines += ["", *story(checked.explanation(who, role if scoped else None))]
    for finding in checked.refuted:
        tell(f"warning: {finding.claim} is refuted for this result. See `matchproof verify`.")
    say(*lines[1:])


def _meant(typed: str, names: Iterable[str]) -> str:
    """Find a name despite its case and spaces. For part of one, offer all whom it fits."""
    words = typed.casefold().split()
    fitting = {name: name.casefold().split() for name in names}
    fitting = {name: own for name, own in fitting.items() if set(words) <= set(own)}
    if typed in fitting or not (words and fitting):
        return typed
    same = [name for name, own in fitting.items() if own == words]
    if len(same) == 1:
        return same[0]
    offers = listing(list(map(quote, same or fitting)), "or")
    raise InputError(f"nobody is named {quote(typed)}. Did you mean {offers}?")


def story(explanation: list[str]) -> list[str]:
    """Lay an explanation out: the outcome, then each reason indented."""
    first, *reasons = explanation
    return [*wrapped(first), *(line for reason in reasons for line in wrapped(reason, "  "))]
