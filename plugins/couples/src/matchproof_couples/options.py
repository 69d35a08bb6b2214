"""The options of the solvers and the generator, and the limits that checkers know of too."""

from typing import Literal

import attrs

import matchproof as mp
from matchproof.problems import TieBreak

PROBLEM = "couples"
Stability = Literal["mcdermid-manlove", "both-chosen"]
USUAL_STABILITY: Stability = "mcdermid-manlove"
STABILITY_HELP = "When a couple can claim two places at one hospital."
TRAITS = {
    "capacities": "a hospital with other than one place",
    "ties": "choices ranked equal",
    "minimums": "a hospital that must have some residents",
}
UNDEFINED_TRAITS = {
    "limits-or-aims": "with couples, stable is defined only under hard rules on pairs; to solve, "
    "remove the others or use capacities and minimums in their place; verify checks any "
    "allocation against all of them",
    "conflicting-pairs": "no matching keeps the rules on pairs; change the one that is named in "
    "the warning",
}
MOST_CHOICES = 200_000  # In one CP-SAT model.
MOST_SPLITS = 200
SETTLED_UP_TO = 5_000  # The choices up to which exclusions are asked whether the seed can matter.
_MOST_AGENTS = 1_000_000


@attrs.frozen
class Solving:
    """The options of every solver."""

    attempts: int = mp.option(
        3, "The most orders of the couples for the heuristic to try.", least=1, examples=[1]
    )
    ties: TieBreak = mp.option(
        "single-lottery",
        "What settles a tie: one drawn order, a draw for each tie, tickets that anyone can work "
        "out, or the file.",
    )


@attrs.frozen
class Generating:
    """The size and shape of a market."""

    residents: int = mp.option(20, "The number of residents.", least=0, most=_MOST_AGENTS)
    coupled: float = mp.option(0.2, "The share of residents who are in couples.", least=0, most=1)
    hospitals: int | None = mp.option(
        None,
        "The number of hospitals; one for every seven residents if not given.",
        least=1,
        most=_MOST_AGENTS,
    )
    capacity: int | None = mp.option(
        None, "Each hospital's places; just enough if not given.", least=0, most=_MOST_AGENTS
    )
    length: int = mp.option(
        12, "A single's choices. A couple has up to twice as many.", least=0, most=1_000
    )
    together: float = mp.option(
        0.1, "The chance that a couple's choice is one hospital for both.", least=0, most=1
    )
    correlation: float = mp.option(
        0.5, "The weight of a shared view in each side's rankings.", least=0, most=1
    )
    stability: Stability = mp.option(USUAL_STABILITY, STABILITY_HELP)
