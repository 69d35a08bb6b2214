"""Probes of the declaration itself, which need no instance."""

import inspect
import re

import attrs

from matchproof._declarations import Claim, Solver
from matchproof._errors import InputError
from matchproof._options import option_values, parse_options
from matchproof._problem import Problem
from matchproof._registry import claims_of, registry
from matchproof._rule import Rule
from matchproof._solve import solve
from matchproof.testing._trial import Fault, NotApplicable, Trial
from matchproof.wording import quote, suggest

NAME = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*").fullmatch


def declared_claims(solver: Solver) -> dict[str, Claim]:
    """Return the installed claims about any of a solver's problems."""
    return {name: claim for problem in solver.problem for name, claim in claims_of(problem).items()}


def metadata(trial: Trial) -> None:
    """Every word of the declaration is filled in, and names something that is installed."""
    solver = trial.solver
    problems = registry()[Problem]
    faults = (
        []
        if NAME(solver.name)
        else [f"the name {quote(solver.name)} is not lower-case-with-hyphens."]
    )
    for field in ("summary", "reference", "complexity"):
        text = getattr(solver, field)
        if not isinstance(text, str) or not text.strip() or "\n" in text:
            faults.append(f"the {field} must be one line of text.")
    traits = [
        trait for each in problems.all() if each.name in solver.problem for trait in each.traits
    ]
    among = () if solver.objective is None else solver.objective.among
    for noun, named, known in (
        ("problem", solver.problem or ("",), list(problems.offers)),
        ("trait", solver.traits, [*traits, *registry()[Rule].offers, "soft"]),
        ("kind of rule", solver.rules, ["pairs", "limits", "aims"]),
        ("claim", (*solver.claims, *solver.remedies, *among), list(declared_claims(solver))),
    ):
        unknown = [name for name in named if name not in known]
        faults += [
            f"the {noun} {quote(name)} is unknown. {suggest(name, known)}" for name in unknown
        ]
    try:
        inspect.signature(solver.solve).bind(None, None, None)
    except TypeError:
        faults.append("solve must take (instance, options, run).")
    if faults:
        raise Fault(" ".join(faults))


def options(trial: Trial) -> None:
    """The options have defaults and help, and can be typed, recorded and read back."""
    kind = trial.solver.options
    if not attrs.has(kind):
        raise Fault("options must be an attrs class.")
    fields = attrs.fields(kind)
    if not fields:
        raise NotApplicable("it has no options")
    for field in fields:
        if field.default is attrs.NOTHING or not field.metadata.get("help"):
            raise Fault(f"the option {field.name} lacks a default or help. Use matchproof.option.")
        if field.name in inspect.signature(solve).parameters:
            raise Fault(f"the option {field.name} has the name of an argument of solve. Rename it.")
    try:
        if parse_options(kind, option_values(kind()), "the defaults") != kind():
            raise Fault("the defaults change when they are recorded and read back.")
        for field in fields:
            for value in field.metadata.get("examples", ()):
                parse_options(kind, {field.name: value}, "an example")
    except (InputError, TypeError) as error:
        raise Fault(str(error)) from None
