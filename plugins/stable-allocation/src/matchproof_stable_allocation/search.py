"""The solver `exact-allocation`: CP-SAT on the weighted 2-SAT problem that `min_cost` rounds.

It starts from the rounded answer, and returns that if time runs out before it finds a better one.
"""

import math
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints
from matchproof_cpsat import new_model, search
from matchproof_stable_allocation.min_cost import Options, Relaxation, relax
from matchproof_stable_allocation.model import Divisible
from matchproof_stable_allocation.rotations import images, leaves_a_choice

_MOST_COST = 2**53  # CP-SAT reports its objective as a float.


def solve(instance: Divisible, options: Options, run: mp.Run) -> mp.Answer:
    """Find a cheapest stable allocation, searching only if the bound does not prove one."""
    relaxation = relax(instance, options)
    rounded = relaxation.answer(relaxation.halves)
    if "minimum-cost" in rounded.claims:
        return attrs.evolve(rounded, unique=relaxation.unique)
    image = images(instance, relaxation.rotations)
    model, taken = _model(relaxation, image)
    found = search(model, list(taken.values()), run, goal="scaled cost of rotations")
    answers = [rounded]
    if found.values is not None:
        halves, decided = relaxation.halves.copy(), list(taken)
        halves[decided] = 2 * np.array(found.values)
        halves[image[decided]] = 2 - halves[decided]
        answers.append(relaxation.answer(halves))
    best = min(answers, key=lambda each: each.matching.cost(relaxation.proof["objective"]))
    nothing = np.zeros(len(image), np.bool_)
    best = attrs.evolve(best, unique=not leaves_a_choice(relaxation.rotations, nothing, image))
    if "minimum-cost" in best.claims:
        return best
    shown = ["cost-bound"] if found.cut_short else ["cost-bound", "minimum-cost"]
    claims = {"stable": None} | dict.fromkeys(shown, relaxation.proof)
    return attrs.evolve(best, claims=claims, cut_short=found.cut_short)


def guarantee(instance: Divisible, options: Options) -> int | None:
    """Return the factor that is certain for the instance's usual objective."""
    return 1 if options.objective in (None, instance.usual_objective) else None


def _model(relaxation: Relaxation, image: Ints) -> tuple[Any, dict[int, Any]]:
    """Return the model, and for the earlier of each rotation and its image, whether it is taken."""
    model, costs = new_model(), relaxation.costs
    earlier = np.flatnonzero(np.arange(len(image)) < image).tolist()
    taken = {rotation: model.new_bool_var("") for rotation in earlier}
    complete = taken | {int(image[rotation]): ~each for rotation, each in taken.items()}
    for before, after in relaxation.rotations.precedences.tolist():
        # A rotation that is its own image is always begun, and never complete.
        model.add_bool_or(
            [complete.get(before, False), ~complete[after] if after in complete else False]
        )
    factor = math.gcd(*costs) or 1
    if sum(map(abs, costs)) >= _MOST_COST * factor:
        raise mp.InputError(
            "the costs and amounts have too many digits for exact search. Round them, or use "
            "min-cost-allocation."
        )
    model.minimize(sum(costs[rotation] // factor * each for rotation, each in taken.items()))
    for rotation, each in taken.items():
        model.add_hint(each, bool(relaxation.halves[rotation]))
    return model, taken
