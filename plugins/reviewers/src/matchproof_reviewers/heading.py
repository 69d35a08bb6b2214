"""What a result's options and seed commit it to."""

from typing import Any

import attrs

import matchproof as mp
from matchproof_reviewers.market_claims import market_of
from matchproof_reviewers.model import Conference
from matchproof_reviewers.witnesses import FEW_LEVELS


def parameters(conference: Conference, options: Any, run: mp.Run) -> dict[str, str]:
    """Return the objective, where the option leaves it to the number of levels."""
    usual = "total" if len(conference.levels) > FEW_LEVELS else "greedy"
    return {"objective": options.objective or usual}


def claims_made(conference: Conference, options: Any) -> list[str]:
    """Name the claim of an assignment, and that of there being none."""
    if options.objective == "fair-reviewers" and len(conference.levels) > 2:
        return ["nearly-fair-reviewers", "no-assignment"]
    if options.objective in ("fair-reviewers", "fair-papers"):
        return [options.objective, "no-assignment"]
    return ["optimal-bids", "no-assignment"]


def remarks(result: mp.Result) -> list[str]:
    """Say what the seed did, unless solving again failed to confirm it."""
    chose = result.seed is not None and "software" in (result.solver or {})
    if not chose or (result.rerun is not None and result.rerun.verdict != "verified"):
        return []
    return [
        f"Wherever the solver had a free choice, seed {result.seed} made it. Reviewers who are "
        "alike in all but name had equal chances."
    ]


def remarks_under_rules(result: mp.Result) -> list[str]:
    """Say what the seed did or, in the words of `exact`, what would mend rules that conflict."""
    if result.matching is not None:
        return remarks(result)
    assert isinstance(result.instance, Conference)
    (engine,) = [solver for solver in mp.solvers() if solver.name == "exact"]
    for finding in result.certificate:
        if finding.claim == "rules-conflict" and finding.verdict != "refuted" and finding.witness:
            market = market_of(result.instance, finding.witness)
            words = {"left": "reviewers", "right": "papers"}
            on_market = attrs.evolve(result, instance=market, words=words)
            return [] if engine.remarks is None else engine.remarks(on_market)
    return []
