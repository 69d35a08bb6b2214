"""What a result's options and seed commit it to, worked out with the checkers' code."""

from typing import Any

import matchproof as mp
from matchproof_unravelling import claims, incentives, phrases
from matchproof_unravelling.model import EntryMarket
from matchproof_unravelling.witnesses import Firms, Play


def parameters(market: EntryMarket, options: Any, run: mp.Run) -> dict[str, Any]:
    """Name the equilibrium that the options choose."""
    return {"unravelling_set": phrases.firms(_chosen(market, options))}


def promises(market: EntryMarket, options: Any) -> list[str]:
    """Name the claims of every answer under these options."""
    always = ["all-equilibria", "thresholds", "expected-payoffs", "play"]
    unravels = options.mechanism == "stable" and _chosen(market, options)
    return always if unravels else [*always, "no-unravelling"]


def check(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict:
    """Check that the matching is the seed's play, and that a simulation has the plays asked for."""
    market, matching = result.instance, result.matching
    assert isinstance(market, EntryMarket)
    assert matching is not None
    early = _chosen(market, options)
    play = Play(mechanism=options.mechanism, unravelling_set=early, seed=run.seed)
    checked = [(each.claim, each.verdict, each.witness) for each in result.certificate]
    if ("play", "verified", play) not in checked:
        verdict = claims.check_play(market, matching, play)
        if verdict.verdict == "refuted":
            reason = f"Seed {run.seed} gives another play. {verdict.reason}"
            return mp.refuted(reason, verdict.counterexample)
    simulation = result.details.get("simulation")
    if (simulation.get("plays") if isinstance(simulation, dict) else simulation) != options.samples:
        due = "no simulation" if options.samples is None else f"{options.samples:,} further plays"
        return mp.refuted(f"The heading asks for {due}, and details.simulation does not agree.")
    return mp.verified(f"The matching is the play that seed {run.seed} draws.")


def _chosen(market: EntryMarket, options: Any) -> Firms:
    pick = max if options.equilibrium == "largest" else min
    return pick(incentives.of(market).equilibria, key=len)
