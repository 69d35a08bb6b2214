"""Stable roommates: a stable matching, or the stable partition that proves there is none."""

from pathlib import Path

import matchproof as mp
from matchproof_irving.choices import drawn_partition, has_one_stable_matching
from matchproof_irving.tan import DELETED, rings_of, stable_partition

__all__ = ["DELETED", "drawn_partition", "has_one_stable_matching", "rings_of", "stable_partition"]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_irving import irving

    return [
        mp.Solver(
            name="irving",
            problem="roommates",
            summary="A stable matching of roommates, or a proof that none exists.",
            reference="Irving, An efficient algorithm for the stable roommates problem, 1985",
            complexity="O(m)",
            solve=irving.match,
            claims=["stable", "no-stable-matching"],
            priority=10,
            promises=["stable", "no-stable-matching"],
            lottery=mp.Lottery(),
        ),
        mp.Solver(
            name="stable-partition",
            problem="roommates",
            summary="Pairs that are stable among themselves, leaving out one of each odd ring.",
            reference="Tan, A necessary and sufficient condition for the existence of a complete "
            "stable matching, 1991",
            complexity="O(m)",
            solve=irving.partition,
            claims=["stable-partition", "stable"],
            remedies="no-stable-matching",
            promises="stable-partition",
            lottery=mp.Lottery(),
            cause=irving.partition_cause,
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the examples."""
    folder = Path(__file__).parent / "examples"
    return [
        mp.Example(
            name="roommates",
            summary="Nine made-up students rank one another for double rooms.",
            folder=folder,
            inputs="roommates.json",
        ),
        mp.Example(
            name="odd-ring",
            summary="Four roommates who have no stable matching.",
            folder=folder,
            inputs="odd-ring.json",
            solver="irving",
            priority=-1,
        ),
    ]
