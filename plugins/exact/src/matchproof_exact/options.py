"""The solver's options."""

from typing import Literal

import attrs

import matchproof as mp

Objective = Literal["greedy", "generous", "rank-maximal", "min-cost"]


@attrs.frozen
class Options:
    """Which profile is best, where one side ranks."""

    objective: Objective = mp.option(
        "greedy",
        "Where one side ranks, among the largest matchings that keep the rules: the most first "
        "choices, then second, and so on (greedy); the fewest last choices, and so on up "
        "(generous); or the least sum of ranks (min-cost). rank-maximal is greedy at any size.",
    )
