"""Solvers propose: choose one that accepts the instance, run it, and have its answer checked."""

import contextlib
import math
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from matchproof._declarations import Solver
from matchproof._errors import InputError, MatchproofError, PluginError
from matchproof._groups import as_matching, by_names
from matchproof._heading import rerun_policy, software
from matchproof._instances import problem_of
from matchproof._options import option_values, parse_options
from matchproof._protocols import Claimed, Instance, takes_rules
from matchproof._reducing import with_fixed
from matchproof._refusals import in_words, reduction_for, refusal, seen_by
from matchproof._registry import claims_of, registry
from matchproof._result import Provenance, Result, Status, declared_solver
from matchproof._run import Answer, Run
from matchproof._shapes import plain
from matchproof._verify import judge
from matchproof.wording import listing

_CONFLICT = "rules-conflict"


def solve(
    instance: Instance,
    solver: str | Solver | None = None,
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> Result:
    """Solve an instance and check the answer.

    Args:
        instance: What to solve.
        solver: A solver or its name. By default, the best general choice for the instance.
        seed: For lotteries. If one is needed and not given, it is drawn and recorded.
        time_limit: Seconds, for solvers that search.
        progress: Called with a line of text as a long search goes on.
        **options: The solver's own options.

    Raises:
        InputError: If the solver is unknown or refuses the instance, or an option is wrong.
        PluginError: If the solver fails.
    """
    return run_solver(instance, solver, options, seed, time_limit, progress)


def solvers(instance: Instance | None = None) -> list[Solver]:
    """Return the installed solvers, or those that accept an instance, best general choice first."""
    installed = registry()[Solver].all()
    if instance is None:
        return installed
    problem = problem_of(instance).name
    fitting = [solver for solver in installed if problem in solver.problem]
    accepting = [solver for solver in fitting if refusal(solver, instance) is None]
    return sorted(accepting, key=lambda solver: -_priority(solver, instance))


def run_solver(
    instance: Instance,
    solver: str | Solver | None,
    options: Mapping[str, Any],
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Do what `solve` does, with the solver's options apart from its own arguments."""
    draft, claims = propose(instance, solver, options, seed, time_limit, progress)
    if solver is None and draft.status == "none-exists":
        # A fast solver can show that the rules cannot be kept, but not which of them conflict.
        finder = _conflict_finder(instance, draft)
        if finder is not None:
            offered = attrs.fields_dict(finder.options)
            known = {key: value for key, value in options.items() if key in offered}
            found, its_claims = propose(instance, finder, known, seed, time_limit, progress)
            if found.status == "none-exists":
                return judge(found, its_claims, fresh=True)
    return judge(draft, claims, fresh=True)


def _conflict_finder(instance: Instance, draft: Result) -> Solver | None:
    """Return a solver that names conflicting rules, unless one has given this draft."""
    if not takes_rules(instance) or not instance.rules:
        return None
    finders = [solver for solver in solvers(instance) if _CONFLICT in solver.claims]
    return finders[0] if finders and declared_solver(draft) not in finders else None


def propose(
    instance: Instance,
    solver: str | Solver | None,
    options: Mapping[str, Any],
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> tuple[Result, list[Claimed]]:
    """Run a solver, and return its answer and its claims with nothing checked."""
    chosen = choose_solver(instance, solver)
    parsed = parse_options(chosen.options, options, chosen.name)
    limit = chosen.time_limit if time_limit is None else time_limit
    run = Run(seed, limit, progress)
    plugin = registry()[Solver].plugin(chosen)
    try:
        with run.ended_by_interrupt() if chosen.time_limit else contextlib.nullcontext():
            answer = _answer_under_rules(chosen, instance, parsed, run)
        claims = [Claimed(name, plain(witness)) for name, witness in answer.claims.items()]
        details = plain(answer.details)
    except (MatchproofError, MemoryError):
        raise
    except Exception as error:
        raise PluginError(f"the solver {chosen.name}, in {plugin}, failed: {error!r}") from error
    values = option_values(parsed)
    used = run.drew and not answer.unique
    seed = run.recorded_seed if used or seed is not None else None
    provenance = Provenance(name=chosen.name, version=plugin.version, options=values, seed=seed)
    if seed is not None and not used:
        provenance["seed_used"] = False
    if chosen.time_limit is not None and limit is not None and math.isfinite(limit):
        provenance["time_limit"] = float(limit)
    if answer.cut_short:
        provenance["cut_short"] = True
    elif used and rerun_policy(chosen, seen_by(chosen, instance), parsed) == "same-software":
        provenance["software"] = software()
    draft = Result(
        instance=instance,
        status=_status(answer),
        matching=answer.matching,
        details=details,
        solver=provenance,
        declared=chosen,
    )
    return draft, claims


def choose_solver(instance: Instance, solver: str | Solver | None) -> Solver:
    """Return the solver that is named, or else the default one, if it takes the instance."""
    if solver is None:
        accepting = solvers(instance)
        if accepting:
            return accepting[0]
        traits = in_words(sorted(instance.traits), problem_of(instance).traits)
        kind = f"{instance.problem} instance" + (f" with {traits}" if traits else "")
        raise InputError(f"no installed solver takes a {kind}. See `matchproof solvers`.")
    if not isinstance(solver, Solver | str):
        raise InputError("give a solver's name, or wrap the function in a matchproof.Solver.")
    chosen = solver if isinstance(solver, Solver) else registry()[Solver][solver]
    reason = refusal(chosen, instance)
    if reason:
        others = [other.name for other in solvers(instance)]
        remedy = f"Use {listing(others, 'or')}." if others else "No installed solver can."
        raise InputError(f"{chosen.name} cannot take this instance: {reason}. {remedy}")
    return chosen


def _priority(solver: Solver, instance: Instance) -> int:
    if callable(solver.priority):
        return solver.priority(seen_by(solver, instance))
    return solver.priority


def _answer_under_rules(solver: Solver, instance: Instance, options: Any, run: Run) -> Answer:
    """Solve the reduced instance, if that is what the solver takes, and put the rest back."""
    reduction = reduction_for(solver, instance)
    if reduction is None:
        return _answer(solver, instance, options, run)
    answer = _answer(solver, reduction.instance, options, run)
    if answer.matching is None:
        return answer
    matching = as_matching(instance, with_fixed(reduction, answer.matching))
    details = dict(answer.details)
    # The problem's own figures, such as the size, are about the whole matching.
    problem = problem_of(instance)
    if reduction.fixed and problem.feasible(instance, matching).verdict == "verified":
        for key in details.keys() & problem.details.keys():
            details[key] = problem.details[key](instance, matching)
    return attrs.evolve(answer, matching=matching, details=details)


def _answer(solver: Solver, instance: Instance, options: Any, run: Run) -> Answer:
    wanted = False if solver.lottery is None else solver.lottery.shuffle
    if not (wanted(instance, options) if callable(wanted) else wanted):
        return _as_answer(solver.solve(instance, options, run), solver, instance.problem)
    shuffle = problem_of(instance).shuffle
    if shuffle is None:
        raise TypeError(f"its Lottery asks for a shuffle, and {instance.problem} declares none")
    shuffled = shuffle(instance, run)
    answer = _as_answer(solver.solve(shuffled, options, run), solver, instance.problem)
    if answer.matching is None:  # That none exists is true in any order.
        return attrs.evolve(answer, unique=answer.unique or not answer.cut_short)
    return attrs.evolve(answer, matching=by_names(answer.matching))


def _as_answer(returned: Any, solver: Solver, problem: str) -> Answer:
    if returned is None:
        raise TypeError("it returned None; to say that none exists, return Answer(None, claims)")
    if isinstance(returned, Answer):
        return returned
    denials = {name for name, claim in claims_of(problem).items() if claim.none_exists}
    return Answer(returned, [name for name in solver.claims if name not in denials])


def _status(answer: Answer) -> Status:
    if answer.matching is not None:
        return "solved"
    return "timed-out" if answer.cut_short else "none-exists"
