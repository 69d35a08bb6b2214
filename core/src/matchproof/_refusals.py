"""Whether a solver or a claim is defined for an instance, by its traits."""

from collections.abc import Mapping

from matchproof._declarations import Claim, Solver
from matchproof._instances import problem_of
from matchproof._protocols import Instance
from matchproof._registry import registry
from matchproof.wording import listing


def refusal(solver: Solver, instance: Instance) -> str | None:
    """Say why a solver cannot take an instance, or None if it can."""
    problem = problem_of(instance)
    if problem.name not in solver.problem:
        return f"it solves {listing(solver.problem)} instances, and this one is {problem.name}"
    if unhandled := sorted(instance.traits.difference(solver.traits)):
        return f"it does not handle {in_words(unhandled, problem.traits)}"
    try:
        return None if solver.refuses is None else solver.refuses(instance)
    except Exception as error:
        return f"it failed while looking at it, in {registry()[Solver].plugin(solver)}: {error!r}"


def undefined_for(claim: Claim, instance: Instance) -> str | None:
    """Name the traits of an instance that a claim is not defined for, if it has any."""
    problem = problem_of(instance)
    defined = problem.base_traits if claim.traits is None else claim.traits
    if defined is None:
        defined = tuple(problem.traits or instance.traits)
    unknown = sorted(instance.traits.difference(defined))
    return in_words(unknown, problem.traits) if unknown else None


def in_words(traits: list[str], meanings: Mapping[str, str]) -> str:
    """List traits, each with its meaning."""
    return listing([f"{each} ({meanings[each]})" if each in meanings else each for each in traits])
