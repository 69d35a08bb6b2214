"""From a market and options to an answer with its claims."""

import attrs

import matchproof as mp
from matchproof.problems import TwoSided, shuffled
from matchproof_ties.model import STRONG, SUPER, Notion, Role, optimal_claim


@attrs.frozen
class Options:
    """The options of `strongly-stable` and `super-stable`."""

    optimal: Role = mp.option("left", "Between two sides, the one that proposes, and does best.")


def solve_strongly_stable(market: TwoSided, options: Options, run: mp.Run) -> mp.Answer:
    """Find a strongly stable matching that is best for one side, or prove that there is none."""
    return _answer(market, STRONG, options.optimal, run)


def solve_super_stable(market: TwoSided, options: Options, run: mp.Run) -> mp.Answer:
    """Find the super-stable matching that is best for one side, or prove that there is none."""
    return _answer(market, SUPER, options.optimal, run)


def strong_claims(market: TwoSided, options: Options) -> list[str]:
    """Name the claims of a strongly stable matching, and that of there being none."""
    return [STRONG.claim, optimal_claim(STRONG, options.optimal), STRONG.denial]


def _answer(market: TwoSided, notion: Notion, role: Role, run: mp.Run) -> mp.Answer:
    """Solve; and if several matchings are best, solve again in an order drawn from the seed."""
    from matchproof_ties.irving_manlove_scott import best_for

    found = best_for(market, role, strong=notion.strong)
    if found.matching is None:
        return mp.Answer(None, {notion.denial: found.proof}, unique=True)
    claims = {notion.claim: None, optimal_claim(notion, role): found.proof}
    if not found.has_equal:
        return mp.Answer(found.matching, claims, unique=True)
    drawn = best_for(shuffled(market, run), role, strong=notion.strong)
    assert drawn.matching is not None
    return mp.Answer(drawn.matching.groups(), claims | {optimal_claim(notion, role): drawn.proof})
