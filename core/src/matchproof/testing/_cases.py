"""The instances and options that a solver is tried on. All follow from its declaration."""

import itertools
import json
import random
import typing
import warnings
from collections.abc import Iterator
from typing import Any, Literal

import attrs

from matchproof._declarations import Solver
from matchproof._errors import InputError, InputWarning
from matchproof._instances import FORMAT, from_json
from matchproof._problem import Problem
from matchproof._protocols import Instance
from matchproof._refusals import refusal
from matchproof._registry import registry
from matchproof._shapes import annotations, is_union, plain
from matchproof.testing import _edits, _rule_samples

_TRIES_FOR_EACH = 30
_AWKWARD_NAMES = (
    *("7", "007", "7.0", "-1", "0", "10", "1e3", "None", "true", " "),
    *(
        "José",
        "JOSÉ",
        "李明",
        "Ω",
        "\U0001f600",
        "a b",
        "O'Hara",
        "x,y",
        '"q"',
        "<b>",
        "=1+1",
        "[red]",
    ),
)


@attrs.frozen
class Case:
    """Everything that one trial depends on."""

    label: str
    instance: dict[str, Any]
    options: dict[str, Any] = attrs.field(factory=dict)
    seed: int = 0

    @property
    def key(self) -> str:
        """The same text for the same trial."""
        return json.dumps([self.instance, self.options, self.seed])


def load(data: dict[str, Any]) -> Instance:
    """Build an instance, with no warning about untidy lists."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return from_json(data)


def names_in(instance: Instance) -> list[str]:
    """Return every agent's name, once."""
    return list(dict.fromkeys(name for names in instance.roles.values() for name in names))


def tiny(solver: Solver, number: int, seed: int) -> list[Case]:
    """Draw about `number` instances: with no trait, with each declared one, and with all."""
    kinds = [
        (problem, traits)
        for problem in _problems(solver)
        for traits in _trait_sets(solver, problem)
    ]
    each = -(-number // len(kinds))
    columns = []
    for problem, traits in kinds:
        rng = random.Random(f"{seed} {problem.name} {sorted(traits)}")
        sample = solver.sample or problem.oracle.sample
        drawn = (_whole(problem, sample(rng, traits)) for _ in range(each * _TRIES_FOR_EACH))
        label = f"a tiny instance with {', '.join(sorted(traits)) or 'no traits'}"
        fitting = (data for data in drawn if _accepted(solver, data, traits))
        columns.append([(label, data) for data in itertools.islice(fitting, each)])
    columns += [_with_rules(solver, each, number // 2, seed) for each in _problems(solver)]
    mixed = itertools.chain.from_iterable(itertools.zip_longest(*columns))
    return _with_options(solver, [each for each in mixed if each is not None], seed)


def _with_rules(
    solver: Solver, problem: Problem, number: int, seed: int
) -> list[tuple[str, dict[str, Any]]]:
    """Draw tiny instances with those rules that a solver takes, if it takes any."""
    if not _rule_samples.rules_for(solver, problem):
        return []
    rng = random.Random(f"{seed} {problem.name} rules")
    sample = solver.sample or problem.oracle.sample
    trait_sets = _trait_sets(solver, problem)
    bodies = (sample(rng, rng.choice(trait_sets)) for _ in range(number * _TRIES_FOR_EACH))
    drawn = (
        _whole(problem, _rule_samples.with_rules(each, solver, problem, rng)) for each in bodies
    )
    fitting = (data for data in drawn if _accepted(solver, data))
    return [("a tiny instance with rules", data) for data in itertools.islice(fitting, number)]


def edge_cases(solver: Solver, number: int, seed: int) -> list[Case]:
    """Return the problems' degenerate instances, each under a few settings of the options."""
    found = [
        (name, _whole(problem, body))
        for problem in _problems(solver)
        for name, body in problem.oracle.edge_cases().items()
    ]
    times = max(map(len, _option_values(solver).values()), default=1)
    return _with_options(
        solver, [each for each in found if _accepted(solver, each[1]) for _ in range(times)], seed
    )


def awkward_names(solver: Solver, number: int, seed: int) -> list[Case]:
    """Return tiny instances whose names look like numbers, or like code, or are not ASCII."""
    cases = []
    for case in tiny(solver, number, seed):
        names = names_in(load(case.instance))
        spare = [f"{at}.5" for at in range(len(names) - len(_AWKWARD_NAMES))]
        awkward = random.Random(case.seed).sample([*_AWKWARD_NAMES, *spare], len(names))
        instance = _edits.renamed(case.instance, dict(zip(names, awkward, strict=True)))
        cases.append(attrs.evolve(case, label="awkward names", instance=instance))
    return cases


def large(solver: Solver, number: int, seed: int) -> list[Case]:
    """Return the problems' large instances."""
    found = [
        (name, _whole(problem, body))
        for problem in _problems(solver)
        if problem.oracle.large is not None
        for name, body in problem.oracle.large(frozenset(solver.traits)).items()
    ]
    return _with_options(solver, [each for each in found if _accepted(solver, each[1])], seed)


def _problems(solver: Solver) -> list[Problem]:
    return [registry()[Problem][name] for name in solver.problem]


def _trait_sets(solver: Solver, problem: Problem) -> list[frozenset[str]]:
    declared = [trait for trait in solver.traits if trait in problem.traits]
    return list(dict.fromkeys(map(frozenset, [[], *([trait] for trait in declared), declared])))


def _whole(problem: Problem, body: dict[str, Any]) -> dict[str, Any]:
    return {"format": FORMAT, "problem": problem.name, **body}


def _accepted(solver: Solver, data: dict[str, Any], wanted: frozenset[str] = frozenset()) -> bool:
    try:
        instance = load(data)
    except InputError:
        if data["problem"] != solver.problem[0] and solver.sample is not None:
            return False  # Its own samples need suit only its first problem.
        raise
    has_trait = len(wanted) != 1 or wanted <= instance.traits
    return has_trait and refusal(solver, instance) is None


def _with_options(
    solver: Solver, instances: list[tuple[str, dict[str, Any]]], seed: int
) -> list[Case]:
    """Deal out each option's values like cards, so that all are used and in changing company."""
    rng = random.Random(seed)
    decks = {name: _dealt(values, rng) for name, values in _option_values(solver).items()}
    return [
        Case(label, data, {name: next(deck) for name, deck in decks.items()}, rng.randrange(1000))
        for label, data in instances
    ]


def _dealt(values: list[Any], rng: random.Random) -> Iterator[Any]:
    while True:
        yield from rng.sample(values, len(values))


def _option_values(solver: Solver) -> dict[str, list[Any]]:
    found = {}
    for field in attrs.fields(solver.options):
        values = [getattr(solver.options(), field.name), *field.metadata.get("examples", ())]
        values += _every_value(annotations(solver.options)[field.name])
        found[field.name] = list({json.dumps(each): each for each in plain(values)}.values())
    return found


def _every_value(shape: Any) -> list[Any]:
    if is_union(shape):
        return [value for part in typing.get_args(shape) for value in _every_value(part)]
    if typing.get_origin(shape) is Literal:
        return list(typing.get_args(shape))
    return [False, True] if shape is bool else []
