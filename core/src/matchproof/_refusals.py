"""Whether a solver or a claim is defined for an instance, by its traits and its rules."""

from collections.abc import Collection, Mapping

from matchproof._declarations import Claim, Solver
from matchproof._instances import problem_of
from matchproof._protocols import Instance, Reduction, takes_rules
from matchproof._registry import registry
from matchproof._rule import Rule
from matchproof.wording import listing

_SOFT = "soft"


def refusal(solver: Solver, instance: Instance) -> str | None:
    """Say why a solver cannot take an instance, or None if it can."""
    problem = problem_of(instance)
    if problem.name not in solver.problem:
        return f"it solves {listing(solver.problem)} instances, and this one is {problem.name}"
    instance = seen_by(solver, instance)
    unhandled = _unhandled(instance, solver.traits, solver.rules)
    if unhandled:
        if _fixed_pairs_clash(solver, instance):
            return "the fixed pairs cannot all be made beside the rest of the instance"
        return f"it does not handle {in_words(unhandled, problem.traits)}"
    try:
        return None if solver.refuses is None else solver.refuses(instance)
    except Exception as error:
        return f"it failed while looking at it, in {registry()[Solver].plugin(solver)}: {error!r}"


def undefined_for(claim: Claim, instance: Instance) -> str | None:
    """Name the traits of an instance that a claim is not defined for, if it has any."""
    problem = problem_of(instance)
    instance = seen_by(claim, instance)
    defined = problem.base_traits if claim.traits is None else claim.traits
    if defined is None:
        # A problem need not list its traits. Even so, no rule is ever taken for granted.
        of_rules = instance.rules.traits if takes_rules(instance) else frozenset()
        defined = tuple(problem.traits or instance.traits - of_rules)
    unknown = _unhandled(instance, defined, claim.rules)
    return in_words(unknown, problem.traits) if unknown else None


def reduction_for(declared: Solver | Claim, instance: Instance) -> Reduction | None:
    """Return the reduction that a solver or claim is given in place of an instance, if any."""
    if "pairs" not in declared.rules or "limits" in declared.rules:
        return None
    if not takes_rules(instance) or not instance.rules:
        return None
    effects = {rule.effect for rule in instance.rules.stated}
    # Limits would count the fixed pairs too, so those cannot be taken out beside them.
    if "pairs" not in effects or effects & {"limits", "own"}:
        return None
    return instance.reduction


def seen_by(declared: Solver | Claim, instance: Instance) -> Instance:
    """Return the instance as a solver or claim is given it."""
    reduction = reduction_for(declared, instance)
    return instance if reduction is None else reduction.instance


def in_words(traits: list[str], meanings: Mapping[str, str]) -> str:
    """List traits, each with its meaning."""
    rules = registry()[Rule].offers
    words = []
    for trait in traits:
        if trait in meanings:
            words.append(f"{trait} ({meanings[trait]})")
        elif trait == _SOFT:
            words.append("soft rules")
        else:
            words.append(f"the rule {trait}" if trait in rules else trait)
    return listing(words)


def _fixed_pairs_clash(solver: Solver, instance: Instance) -> bool:
    if "pairs" not in solver.rules or not takes_rules(instance) or not instance.rules:
        return False
    only_on_pairs = all(rule.effect == "pairs" for rule in instance.rules.stated)
    return only_on_pairs and instance.reduction is None


def _unhandled(instance: Instance, traits: Collection[str], effects: Collection[str]) -> list[str]:
    unhandled = set(instance.traits).difference(traits)
    if not takes_rules(instance) or not instance.rules:
        return sorted(unhandled)
    # With no `limits`, rules on pairs are handled by a reduction, after which none is left.
    handled = set(effects) if "limits" in effects else set(effects) - {"pairs"}
    beyond = {rule.kind.name for rule in instance.rules.stated if rule.effect not in handled}
    if "limits" not in effects:
        beyond.add(_SOFT)
    others = {rule.kind.name for rule in instance.rules.stated if rule.effect != "pairs"}
    if "pairs" in effects and beyond & others & unhandled:
        beyond &= others | {_SOFT}  # Alone, those on pairs would be no obstacle.
    return sorted(unhandled - (instance.rules.traits - beyond))
