"""Serial dictatorship: each agent in turn takes the best place that is left."""

from typing import Literal

import attrs

import matchproof as mp


@attrs.frozen
class Options:
    """The options of `serial-dictatorship`."""

    order: Literal["fixed", "random"] = mp.option("fixed", "As the file lists them, or by lottery.")


def solve(market: mp.OneSided, options: Options, run: mp.Run) -> dict[str, str]:
    """Let each agent choose in turn."""
    choices, places = market.left.preferences(), market.right.capacities()
    queue = list(choices)
    if options.order == "random":
        queue.sort()  # So that the draw does not depend on the order of the file.
        run.rng.shuffle(queue)
    matching = {}
    for agent in queue:
        for place in choices[agent]:
            if places[place] > 0:
                places[place] -= 1
                matching[agent] = place
                break
    return matching


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    return [
        mp.Solver(
            name="serial-dictatorship",
            problem="one-sided",
            summary="Each agent in turn takes the best place that is left.",
            reference="Abdulkadiroglu and Sonmez, Random serial dictatorship and the core, 1998",
            complexity="O(m)",
            solve=solve,
            options=Options,
            traits=["capacities"],
            claims=["pareto-optimal"],
            promises=["pareto-optimal"],
            lottery=mp.Lottery(rerun="always"),
        )
    ]
