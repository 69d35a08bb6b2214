"""Housing markets: owners trade their houses, which may be duplicates, and may rank them equal."""

import functools
from pathlib import Path

import matchproof as mp
from matchproof_housing_market.model import HousingMarket

__all__ = ["HousingMarket"]

_PAPER = "Cechlarova and Fleiner, Housing markets through graphs, 2008"
_SEARCH_SECONDS = 60


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_housing_market import explanations, generator, model, oracle, samples, shuffling
    from matchproof_housing_market.model import PROBLEM

    return [
        mp.Problem(
            name=PROBLEM,
            summary="Each agent owns a house and would trade it: room swaps, shift swaps.",
            load=model.load,
            dump=HousingMarket.dump,
            canonical=HousingMarket.canonical,
            matching=HousingMarket.allocation,
            feasible=model.check_feasible,
            traits={"ties": "choices ranked equal", "duplicates": "a house that several own"},
            details={
                "first_choices": explanations.first_choices,
                "profile": explanations.profile,
                "trading": explanations.trading,
            },
            audit_claims="core",
            shuffle=shuffling.shuffled,
            explainer=explanations.Explainer,
            overview=explanations.overview,
            ranks=explanations.ranks,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=oracle.allocations,
                sample=samples.tiny,
                edge_cases=samples.edge_cases,
                large=samples.large,
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_housing_market import (
        equilibrium,
        first_choices,
        hitting_covers,
        lottery,
        oracle,
        sink_components,
        top_trading_cycles,
    )
    from matchproof_housing_market.model import PROBLEM

    solver = functools.partial(
        mp.Solver, problem=PROBLEM, reference=_PAPER, traits=["ties", "duplicates"]
    )
    return [
        solver(
            name="top-trading-cycles",
            summary="Trades that no group of owners could all improve on by themselves.",
            reference="Shapley and Scarf, On cores and indivisibility, 1974",
            complexity="O(m)",
            solve=top_trading_cycles.solve,
            options=top_trading_cycles.Options,
            claims="core",
            priority=10,
            promises="core",
            lottery=mp.Lottery(check=lottery.check_trades),
        ),
        solver(
            name="strong-pareto",
            summary="Core trades, improved until nobody can gain without someone losing.",
            complexity="O(nm)",
            solve=hitting_covers.solve,
            options=top_trading_cycles.Options,
            claims=["core", "pareto-optimal"],
            priority=lambda market: 20 if "ties" in market.traits else 0,
            remedies="no-strong-core",
            promises=["core", "pareto-optimal"],
            lottery=mp.Lottery(check=lottery.check_improved, rerun=hitting_covers.rerun),
        ),
        solver(
            name="strong-core",
            summary="Trades on which no group can improve even for one member, if there are any.",
            complexity="O(m), and one maximum flow if favourites are tied",
            solve=sink_components.solve,
            claims=["strong-core", "no-strong-core"],
            promises=["strong-core", "no-strong-core"],
            lottery=mp.Lottery(),
        ),
        solver(
            name="equilibrium",
            summary="Prices at which everyone gets the best house they can afford, if any exist.",
            complexity="O(m) with strict lists or distinct houses; otherwise NP-complete",
            solve=equilibrium.solve,
            claims=["equilibrium", "no-equilibrium"],
            promises=["equilibrium", "no-equilibrium"],
            lottery=mp.Lottery(),
            time_limit=_SEARCH_SECONDS,
        ),
        solver(
            name="min-deficiency",
            summary="Prices at which fewest agents could afford better than they get.",
            complexity="NP-hard",
            solve=equilibrium.min_deficiency,
            claims=["equilibrium", "affordable", "min-deficiency"],
            promises="min-deficiency",
            lottery=mp.Lottery(),
            remedies="no-equilibrium",
            time_limit=_SEARCH_SECONDS,
            objective=mp.Objective(value=oracle.deficiency, sense="min"),
        ),
        solver(
            name="most-first-choices",
            summary="The core allocation that gives most agents a first choice.",
            complexity="exponential in the worst case",
            solve=first_choices.solve,
            claims=["core", "pareto-optimal", "most-first-choices"],
            promises=["core", "pareto-optimal", "most-first-choices"],
            lottery=mp.Lottery(shuffle=True),
            time_limit=_SEARCH_SECONDS,
            objective=mp.Objective(value=oracle.first_choices, among="core"),
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_housing_market import claims, obstructions, oracle
    from matchproof_housing_market.model import PROBLEM

    claim = functools.partial(mp.Claim, problem=PROBLEM)
    return [
        claim(
            name="core",
            summary="No group could all do better by trading their own houses among themselves.",
            check=claims.check_core,
            oracle=oracle.is_in_core,
        ),
        claim(
            name="strong-core",
            summary="No group, trading its own houses, could help one member and hurt none.",
            check=claims.check_strong_core,
            oracle=oracle.is_in_strong_core,
        ),
        claim(
            name="no-strong-core",
            summary="Whatever is traded, some group could help one member and hurt none.",
            check=obstructions.check_no_strong_core,
            oracle=oracle.has_no_strong_core,
            witness=obstructions.Obstruction,
            none_exists=True,
        ),
        claim(
            name="pareto-optimal",
            summary="Nobody can be given something better without someone else losing.",
            check=claims.check_pareto_optimal,
            oracle=oracle.is_pareto_optimal,
        ),
        claim(
            name="equilibrium",
            summary="Everyone gets a best house among those that cost no more than their own.",
            check=claims.check_equilibrium,
            oracle=oracle.is_equilibrium,
            witness=claims.ByHouse | None,
            parameters=claims.price_parameters,
            details=claims.price_details,
        ),
        claim(
            name="no-equilibrium",
            summary="At any prices, someone cannot have the best house that they can afford.",
            check=obstructions.check_no_equilibrium,
            oracle=oracle.has_no_equilibrium,
            witness=obstructions.Obstruction | None,
            none_exists=True,
        ),
        claim(
            name="affordable",
            summary="Nobody's new house costs more than their own.",
            check=claims.check_affordable,
            oracle=oracle.is_affordable,
            witness=claims.ByHouse,
            parameters=claims.price_parameters,
            details=claims.price_details,
        ),
        claim(
            name="min-deficiency",
            summary="No trades and prices leave fewer agents able to afford better than they get.",
            check=claims.check_min_deficiency,
            oracle=oracle.has_min_deficiency,
            witness=claims.LeastDeficient,
            parameters=lambda market, pairs, witness: {"prices": witness["prices"]},
            details=lambda market, pairs, witness: claims.price_details(
                market, pairs, witness["prices"]
            ),
        ),
        claim(
            name="most-first-choices",
            summary="No allocation in the core gives more agents a first choice.",
            check=claims.check_most_first_choices,
            oracle=oracle.has_most_first_choices,
            witness=claims.ByHouse,
        ),
    ]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the reading of spreadsheets."""
    from matchproof_housing_market import spreadsheet

    return [
        mp.Format(
            name="housing-table",
            summary="Reads a housing market from a table with a column of the houses owned.",
            recognises=spreadsheet.recognises,
            read=spreadsheet.read,
            options=spreadsheet.Options,
        )
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="room-swap",
            summary="Ten made-up students would swap rooms, some of which are alike.",
            folder=Path(__file__).parent / "examples",
            inputs="room-swap.csv",
        )
    ]
