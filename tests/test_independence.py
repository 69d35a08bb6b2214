"""A solver and the checkers of its answers share no code but the data model.

The test reads the source. It follows names from each declared function to every function and
class that it can reach, through imports and re-exports.
"""

import ast
import functools
import importlib.util
import inspect
from pathlib import Path

import pytest

import matchproof as mp

# The core's own data model, beside whatever a problem needs to load and dump an instance.
CORE_MODEL = {"Agents", "GivenPairs", "Groups", "Lists", "Market", "Names", "Pairs", "Side"}
CORE_MODEL |= {"OneSided", "Roommates", "TwoSided"}


@functools.cache
def tree_of(module):
    return ast.parse(Path(importlib.util.find_spec(module).origin).read_text("utf-8"))


def is_module(name):
    try:
        return importlib.util.find_spec(name) is not None
    except ModuleNotFoundError:
        return False


@functools.cache
def definitions(module):
    found = {}
    for node in tree_of(module).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            found[node.name] = node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = (each for target in targets for each in ast.walk(target))
            found |= {each.id: node for each in names if isinstance(each, ast.Name)}
    return found


@functools.cache
def imports(module):
    """Map each name that a module imports, anywhere in it, to its module and its name there."""
    found = {}
    for node in ast.walk(tree_of(module)):
        if isinstance(node, ast.Import):
            found |= {each.asname or each.name: (each.name, None) for each in node.names}
        elif isinstance(node, ast.ImportFrom):
            found |= {each.asname or each.name: (node.module, each.name) for each in node.names}
    return {name: source for name, source in found.items() if source[0].startswith("matchproof")}


@functools.cache
def resolve(module, name):
    """Return where a name is defined, as `(module, name)`, or `(module, None)` for a module."""
    if name is None or name in definitions(module):
        return module, name
    if imports(module).get(name, (module, name)) != (module, name):
        return resolve(*imports(module)[name])
    return (f"{module}.{name}", None) if is_module(f"{module}.{name}") else None


def names_used(module, node):
    """Yield the definitions that some code names. Annotations run nothing, so they are skipped."""
    if (target := target_of(module, node)) and target[1]:
        yield target
    for field, value in ast.iter_fields(node):
        if field not in ("annotation", "returns"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from names_used(module, child)


def target_of(module, node):
    if isinstance(node, ast.Name):
        known = node.id in definitions(module) or node.id in imports(module)
        return resolve(module, node.id) if known else None
    if isinstance(node, ast.Attribute) and (owner := target_of(module, node.value)):
        return resolve(owner[0], node.attr) if owner[1] is None else None
    return None


def roots(function):
    """Yield the definitions behind a declared function, which may be a partial or a closure."""
    if isinstance(function, functools.partial):
        for part in (function.func, *function.args, *function.keywords.values()):
            yield from roots(part)
    elif inspect.ismethod(function):
        yield from roots(function.__func__)
    elif inspect.isfunction(function) and function.__module__.startswith("matchproof"):
        function = inspect.unwrap(function)
        module, line = function.__module__, function.__code__.co_firstlineno
        if "<" not in function.__qualname__:
            yield module, function.__qualname__.partition(".")[0]
            return
        for node in ast.walk(tree_of(module)):
            if isinstance(node, ast.Lambda | ast.FunctionDef) and node.lineno == line:
                yield from names_used(module, node)
        for cell in function.__closure__ or ():
            yield from roots(cell.cell_contents)
    elif callable(function):
        kind = function if inspect.isclass(function) else type(function)
        if kind.__module__.startswith("matchproof"):
            yield kind.__module__, kind.__name__


def is_framework(module):
    """The framework hands data about, and words messages. It decides nothing about a matching."""
    return module.split(".")[0] == "matchproof" and not module.startswith("matchproof.problems")


@functools.cache
def used_by(module, name):
    node = definitions(module).get(name)
    return set() if node is None or is_framework(module) else set(names_used(module, node))


def reach(starts):
    seen, waiting = set(), list(starts)
    while waiting:
        if (definition := waiting.pop()) not in seen:
            seen.add(definition)
            waiting += used_by(*definition)
    return seen


def reach_of(*functions):
    return reach(root for function in functions for root in roots(function))


def is_code(module, name):
    """Constants, and records with no methods, compute nothing."""
    parts = ast.walk(definitions(module)[name]) if name in definitions(module) else ()
    return any(isinstance(part, ast.FunctionDef | ast.Lambda) for part in parts)


def shared_code(solver, problem, claims):
    judges = [problem.feasible, *problem.details.values(), solver.parameters]
    judges += [solver.lottery and solver.lottery.check]
    judges += [each for claim in claims for each in (claim.check, claim.details, claim.parameters)]
    model = reach_of(problem.load, problem.dump, problem.canonical, problem.matching)
    model |= reach(resolve("matchproof.problems", name) for name in CORE_MODEL)
    both = (reach_of(solver.solve) & reach_of(*judges)) - model
    return sorted(".".join(each) for each in both if not is_framework(each[0]) and is_code(*each))


PROBLEMS = {problem.name: problem for problem in mp.installed(mp.Problem)}


def claims_about(problem, names):
    claims = mp.installed(mp.Claim)
    return [claim for claim in claims if claim.problem == problem.name and claim.name in names]


@pytest.mark.parametrize("solver", mp.solvers(), ids=lambda solver: solver.name)
def test_a_solver_shares_only_the_data_model_with_its_checkers(solver):
    for problem in map(PROBLEMS.get, solver.problem):
        claims = claims_about(problem, [*solver.claims, *problem.audit_claims])
        assert shared_code(solver, problem, claims) == []


def test_a_helper_that_both_use_is_found():
    (solver,) = [each for each in mp.solvers() if each.name == "gale-shapley"]
    problem = PROBLEMS["two-sided"]
    from matchproof_gale_shapley import propose

    lazy = mp.Claim(name="lazy", problem=problem.name, summary="", check=propose, oracle=propose)
    assert shared_code(solver, problem, [lazy]) == [
        "matchproof_gale_shapley.deferred_acceptance._defer",
        "matchproof_gale_shapley.deferred_acceptance.propose",
    ]
