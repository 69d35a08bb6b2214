"""Unravelling: which firms hire before they know whom they want, and what would stop them."""

import functools
from pathlib import Path

import matchproof as mp
from matchproof_unravelling.model import EntryMarket

__all__ = ["EntryMarket"]


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_unravelling import explanations, generator, model, samples
    from matchproof_unravelling.model import PROBLEM

    return [
        mp.Problem(
            name=PROBLEM,
            summary="Firms may hire early, before they know the workers, or wait for a match.",
            load=model.load,
            dump=EntryMarket.dump,
            feasible=model.check_feasible,
            explainer=explanations.Explainer,
            overview=explanations.overview,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=samples.matchings,
                sample=samples.tiny,
                edge_cases=samples.edge_cases,
                large=samples.large,
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    from matchproof_unravelling import lottery, solver
    from matchproof_unravelling.model import PROBLEM

    return [
        mp.Solver(
            name="unravelling",
            problem=PROBLEM,
            summary="Every equilibrium of early hiring, with exact payoffs and thresholds.",
            reference="Halaburda, Unravelling in two-sided matching markets and similarity of "
            "preferences, 2008",
            complexity="O(F^2) exact operations for F firms, and O(FW log W) a play for W workers",
            solve=solver.solve,
            options=solver.Options,
            claims=["all-equilibria", "thresholds", "expected-payoffs", "play", "no-unravelling"],
            priority=10,
            promises=lottery.promises,
            parameters=lottery.parameters,
            lottery=mp.Lottery(check=lottery.check),
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_unravelling import claims, oracle, witnesses
    from matchproof_unravelling.model import PROBLEM

    claim = functools.partial(mp.Claim, problem=PROBLEM)
    return [
        claim(
            name="all-equilibria",
            summary="These sets of firms, and no others, can hire early in an equilibrium.",
            check=claims.check_equilibria,
            oracle=oracle.are_all_equilibria,
            witness=list[witnesses.Firms],
            details=claims.equilibrium_details,
        ),
        claim(
            name="thresholds",
            summary="Each set of firms hires early at just the similarities given for it.",
            check=claims.check_thresholds,
            oracle=oracle.are_thresholds,
            witness=witnesses.Thresholds,
            details=claims.threshold_details,
        ),
        claim(
            name="expected-payoffs",
            summary="The payoffs are the exact expectations under each mechanism.",
            check=claims.check_payoffs,
            oracle=oracle.are_payoffs,
            witness=witnesses.Expected,
            details=claims.payoff_details,
            parameters=claims.parameters,
        ),
        claim(
            name="play",
            summary="The matching is what the mechanism gives, on the rankings drawn by the seed.",
            check=claims.check_play,
            oracle=oracle.is_play,
            witness=witnesses.Play,
            details=claims.play_details,
            parameters=claims.parameters,
        ),
        claim(
            name="no-unravelling",
            summary="If the others wait, no firm gains by an early offer that would be accepted.",
            check=claims.check_no_unravelling,
            oracle=oracle.does_not_unravel,
            witness=witnesses.Rules | None,
            parameters=claims.parameters,
        ),
    ]


@mp.hookimpl
def matchproof_figures() -> list[mp.Figure]:
    """Declare the figure."""
    from matchproof_unravelling.figure import draw

    return [mp.Figure(name="unravelling", title="Early hiring as rankings grow alike", draw=draw)]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="unravelling",
            summary="Twelve made-up firms hire graduates, and may or may not wait for the match.",
            folder=Path(__file__).parent / "examples",
            inputs="graduates.json",
        )
    ]
