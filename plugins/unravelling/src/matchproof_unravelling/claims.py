"""The checkers. Every comparison is exact."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof_unravelling import incentives, phrases
from matchproof_unravelling.model import EntryMarket, hires
from matchproof_unravelling.phrases import number
from matchproof_unravelling.witnesses import (
    Expected,
    Firms,
    Play,
    Range,
    Rules,
    Thresholds,
    payoffs_under,
)


def check_equilibria(market: EntryMarket, matching: mp.Matching, listed: list[Firms]) -> mp.Verdict:
    """Check that the sets are the equilibria, smallest first."""
    for early in listed:
        if (verdict := _deviation(market, early)) is not None:
            return verdict
    truth = incentives.of(market).equilibria
    for early in truth:
        if early not in listed:
            return mp.refuted(f"It leaves out the equilibrium of {phrases.firms(early)}.")
    return mp.verified() if listed == truth else mp.refuted("It repeats a set, or is out of order.")


def check_thresholds(market: EntryMarket, matching: mp.Matching, stated: Thresholds) -> mp.Verdict:
    """Check each equilibrium's range of similarity, and the two thresholds."""
    known = incentives.of(market)
    for given, true in itertools.zip_longest(stated["ranges"], known.ranges):
        if given != true:
            return mp.refuted(f"It has {_range(given)}, where there is {_range(true)}.")
    first = min((each["above"] for each in known.ranges), default=known.all_wait_up_to)
    if stated["rho_star"] != first:
        return mp.refuted(f"rho* is {number(first)}, not {number(stated['rho_star'])}.")
    if (last := stated["rho_star_star"]) != known.all_wait_up_to:
        return mp.refuted(f"rho** is {number(known.all_wait_up_to)}, not {number(last)}.")
    return mp.verified()


def check_payoffs(market: EntryMarket, matching: mp.Matching, stated: Expected) -> mp.Verdict:
    """Check every expectation."""
    truth: dict[str, Any] = dict(incentives.of(market).payoffs(_set(market, stated)))
    given: dict[str, Any] = dict(stated["payoffs"])
    for key, true in truth.items():
        if given[key] == true:
            continue
        if not isinstance(true, list):
            return mp.refuted(f"{key} is {number(true)}, not {number(given[key])}.")
        for name, one, other in zip(market.roles["firms"], true, given[key], strict=False):
            if one != other:
                fault = f"{name} expects {number(one)}, not {number(other)}"
                return mp.refuted(f"Under {key}, {fault}.", [[name]])
        return mp.refuted(f"{key} does not have one payoff for each firm.")
    return mp.verified()


def check_play(market: EntryMarket, matching: mp.Matching, play: Play) -> mp.Verdict:
    """Check that the set is an equilibrium, and that no firm passes over a worker open to it."""
    if (verdict := _deviation(market, play["unravelling_set"])) is not None:
        return verdict
    (rank, offered, turns), hired = _drawn(market, play["seed"]), hires(market, matching)
    firms, workers = market.roles["firms"], market.roles["workers"]
    blind = []
    if play["mechanism"] != "random-order":
        blind = [firm - 1 for firm in play["unravelling_set"]]
        turns = sorted(range(market.firms), key=lambda firm: (firm in blind, -firm))
    taken = np.isin(np.arange(market.workers), offered[blind])
    for firm in turns:
        name, worker = firms[firm], hired[firm]
        if firm in blind:
            if play["mechanism"] == "stable" or rank[firm, offered[firm]] > 0:
                if worker != offered[firm]:
                    due = workers[offered[firm]]
                    return mp.refuted(f"{name} is matched blind to {due}.", [[name, due]])
                continue
            taken[offered[firm]] = False
        if taken[worker]:
            pair = [name, workers[worker]]
            return mp.refuted(f"{pair[1]} is taken by the turn of {name}.", [pair])
        for better in np.flatnonzero(~taken & (rank[firm] > rank[firm, worker]))[:1]:
            pair = [name, workers[better]]
            return mp.refuted(f"{name} would rather have {pair[1]}, who is still free.", [pair])
        taken[worker] = True
    return mp.verified()


def check_no_unravelling(
    market: EntryMarket, matching: mp.Matching, rules: Rules | None
) -> mp.Verdict:
    """Check that it is an equilibrium for all to wait for a mechanism: by default, `stable`."""
    known, mechanism = incentives.of(market), rules["mechanism"] if rules else "stable"
    mimicked = _set(market, rules) if rules and mechanism == "correction" else []
    waiting = payoffs_under(mechanism, known.payoffs(mimicked))
    for firm, payoff in enumerate(waiting, 1):
        if payoff < known.early_hire and known.is_accepted(firm):
            return mp.refuted(
                f"F{firm} expects {number(payoff)} by waiting and {number(known.early_hire)} "
                "from an early offer, which would be accepted.",
                [[f"F{firm}"]],
            )
    return mp.verified()


def equilibrium_details(market: EntryMarket, matching: Any, listed: list[Firms]) -> dict[str, Any]:
    """Give the equilibria, and who would offer and be accepted if all others wait."""
    known = incentives.of(market)
    return {
        "equilibria": listed,
        "offer_set": [firm for firm in known.numbers if known.waiting(firm, ()) < known.early_hire],
        "acceptance_set": list(filter(known.is_accepted, known.numbers)),
    }


def threshold_details(market: EntryMarket, matching: Any, stated: Thresholds) -> dict[str, Any]:
    """Give the thresholds, with each firm's own."""
    return {**stated, "offers_above": incentives.of(market).tipping_points}


def payoff_details(market: EntryMarket, matching: Any, stated: Expected) -> dict[str, Any]:
    """Give the payoffs, and the set that they suppose."""
    return dict(stated)


def play_details(market: EntryMarket, matching: Any, play: Play) -> dict[str, Any]:
    """Give the equilibrium, and count the firms that did hire early."""
    early = play["unravelling_set"]
    return {
        "unravelling_set": early,
        "early_hires": len(early) if play["mechanism"] == "stable" else 0,
    }


def parameters(market: EntryMarket, matching: Any, witness: Any) -> dict[str, Any]:
    """Give whichever of a mechanism, a set of firms and a seed the witness holds."""
    if witness is None:
        return {"mechanism": "stable"}
    stated = dict(witness, unravelling_set=phrases.firms(_set(market, witness)))
    return {key: stated[key] for key in ("mechanism", "unravelling_set", "seed") if key in stated}


def _drawn(market: EntryMarket, seed: int) -> tuple[NDArray[np.intp], NDArray[np.intp], list[int]]:
    """Return a seed's rank of each worker by firm, each firm's blind match, and the firms' order.

    The first random number says whether all firms take F1's ranking. A run of numbers follows for
    each firm's ranking, then one for the blind matches and one for the order. Each run stands for
    the permutation that sorts it.
    """
    firms, workers = market.firms, market.workers
    lengths = [1, *[workers] * firms, workers, firms]
    numbers = mp.Run(seed).rng.random_sample(sum(lengths))
    coin, *rankings, blind, order = np.split(numbers, np.cumsum(lengths[:-1]))
    if coin[0] < float(market.similarity):
        rankings = rankings[:1]
    rank = np.broadcast_to(np.argsort(rankings, kind="stable"), (firms, workers))
    return rank, np.argsort(blind, kind="stable"), np.argsort(order, kind="stable").tolist()


def _deviation(market: EntryMarket, early: Firms) -> mp.Verdict | None:
    """Refute a set that is no equilibrium, by a firm that would act otherwise."""
    known = incentives.of(market)
    if _firms(market, early) in known.equilibria:
        return None
    for firm in known.numbers:
        gains = known.waiting(firm, early) < known.early_hire
        accepted = known.is_accepted(firm, early)
        if firm not in early and gains and accepted:
            why = "gains by an early offer, which would be accepted"
        elif firm in early and not (gains and accepted):
            why = "would be refused" if gains else "does as well by waiting"
        else:
            continue
        hiring = f"Early hiring by {phrases.firms(early)}"
        return mp.refuted(f"{hiring} is no equilibrium: F{firm} {why}.", [[f"F{firm}"]])
    return None


def _set(market: EntryMarket, witness: Expected | Rules) -> Firms:
    return _firms(market, witness["unravelling_set"])


def _firms(market: EntryMarket, early: Firms) -> Firms:
    if any(low >= high for low, high in itertools.pairwise([0, *early, market.firms + 1])):
        raise mp.InputError(f"a set of firms must be rising numbers from 1 to {market.firms}.")
    return early


def _range(each: Range | None) -> str:
    if each is None:
        return "no further range"
    span = f"above {number(each['above'])} and up to {number(each['up_to'])}"
    return f"F{each['worst']} to F{each['best']} hiring early {span}"
