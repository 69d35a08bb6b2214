"""One solver's name for every problem, each with the algorithm that suits it."""

import matchproof as mp
from matchproof.problems import Market, TwoSided
from matchproof_super_stable.model import Partnerships
from matchproof_ties import Options, solve_super_stable


def solve(instance: Market | Partnerships, options: Options, run: mp.Run) -> mp.Answer:
    """Find a super-stable matching, or prove that there is none."""
    if isinstance(instance, TwoSided):
        return solve_super_stable(instance, options, run)
    from matchproof_super_stable import fleiner_irving_manlove

    return fleiner_irving_manlove.solve(instance, run)


def claims_made(instance: Market | Partnerships, options: Options) -> list[str]:
    """Name the claims of every answer."""
    best = [f"{options.optimal}-optimal-super-stable"] if isinstance(instance, TwoSided) else []
    return ["super-stable", *best, "no-super-stable-matching"]
