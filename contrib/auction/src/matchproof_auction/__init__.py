"""Demange, Gale and Sotomayor's auction: a new problem, with its checker and its oracle."""

import matchproof as mp
from matchproof_auction import ascending, claims, model, oracle
from matchproof_auction.model import Auction

__all__ = ["Auction"]


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    return [
        mp.Problem(
            name=Auction.problem,
            summary="Bidders each want one item, and value the items in whole money.",
            load=model.load,
            dump=model.dump,
            feasible=claims.check_feasible,
            shuffle=model.shuffle,
            explainer=model.explainer,
            generate=model.generate,
            generator_options=model.Size,
            oracle=mp.Oracle(
                matchings=oracle.matchings, sample=oracle.sample, edge_cases=oracle.edge_cases
            ),
            traits={"reserves": "an item that is not sold below some price"},
        )
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claim."""
    return [
        mp.Claim(
            name="minimum-equilibrium",
            problem=Auction.problem,
            summary="Each bidder gets its best buy at these prices, and no lower ones do that.",
            check=claims.check_minimum_equilibrium,
            oracle=oracle.is_minimum_equilibrium,
            witness=dict[str, int],
            details=lambda auction, matching, prices: {"prices": prices},
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solver."""
    return [
        mp.Solver(
            name="auction",
            problem=Auction.problem,
            summary="The ascending auction, which ends at the least prices that clear the market.",
            reference="Demange, Gale and Sotomayor, Multi-item auctions, 1986",
            complexity="O(k) bipartite matchings for each rise in the prices of k items",
            solve=ascending.solve,
            traits=["reserves"],
            claims=["minimum-equilibrium"],
            promises=["minimum-equilibrium"],
            lottery=mp.Lottery(shuffle=True),
            objective=mp.Objective(value=oracle.welfare),
        )
    ]
