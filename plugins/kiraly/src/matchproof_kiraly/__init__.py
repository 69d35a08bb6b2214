"""Kiraly's approximations to the largest stable matching, where lists have ties."""

import functools
from fractions import Fraction

import matchproof as mp

__all__: list[str] = []

_PAPER = "Kiraly, Better and simpler approximation algorithms for the stable marriage problem, 2008"


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_kiraly import gsa, lottery

    return [
        mp.Solver(
            name="kiraly-gsa1",
            problem="two-sided",
            summary="A stable matching at least 2/3 the largest size, if proposers have no ties.",
            reference=_PAPER,
            complexity="O(m)",
            solve=gsa.gsa1,
            options=gsa.Options,
            traits=["ties", "capacities"],
            rules="pairs",
            claims="stable",
            objective=mp.Objective(value=_size, among="stable", ratio=gsa.gsa1_ratio),
            promises="stable",
            lottery=mp.Lottery(check=functools.partial(lottery.check, both_sides=False)),
            cause=functools.partial(lottery.cause, both_sides=False),
        ),
        mp.Solver(
            name="kiraly-gsa2",
            problem="two-sided",
            summary="A stable one-to-one matching at least 3/5 the largest size, with any ties.",
            reference=_PAPER,
            complexity="O(m)",
            solve=gsa.gsa2,
            options=gsa.Options,
            traits="ties",
            rules="pairs",
            claims="stable",
            objective=mp.Objective(value=_size, among="stable", ratio=Fraction(5, 3)),
            promises="stable",
            lottery=mp.Lottery(check=functools.partial(lottery.check, both_sides=True)),
            cause=functools.partial(lottery.cause, both_sides=True),
        ),
    ]


def _size(market: mp.TwoSided, matching: mp.Matching) -> int:
    return len(matching)
