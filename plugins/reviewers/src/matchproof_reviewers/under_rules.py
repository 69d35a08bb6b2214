"""The solver for limits, soft rules and aims, which hands over the conference as a market.

The solver `profile` takes it where its limits nest, by flows. Otherwise `exact` does.
"""

import matchproof as mp
from matchproof.wording import listing
from matchproof_reviewers.assigning import Options, summary
from matchproof_reviewers.demands import demands_for
from matchproof_reviewers.market import Objective
from matchproof_reviewers.model import Assignment, Conference
from matchproof_reviewers.witnesses import FEW_LEVELS

# Each solver of markets, with its claim that a matching is best.
_CLAIM_OF = {"profile": "optimal-profile", "exact": "best-under-rules"}
_INSTANT = 1e-3  # A time limit must be above 0.


def solve(conference: Conference, options: Options, run: mp.Run) -> mp.Answer:
    """Assign the papers within the rules, or name rules that conflict."""
    objective = _objective(conference, options)
    demands = demands_for(conference, options.reviews)
    market = conference.as_market(demands, objective)

    by_flows = any(solver.name == "profile" for solver in mp.solvers(market))
    engine = "profile" if by_flows else "exact"
    found = _solved(market, engine, run)
    if found.matching is None and by_flows:  # Only `exact` names the rules at fault.
        found = _solved(market, "exact", run)
    assert found.solver is not None
    cut_short = found.solver.get("cut_short", False)
    evidence = {each.claim: each.witness for each in found.certificate}

    if found.status == "timed-out":
        return mp.Answer(None, cut_short=True)
    if found.matching is None:
        conflict = {"reviews": options.reviews, "evidence": evidence["rules-conflict"]}
        claims = {"rules-conflict": conflict}
        return mp.Answer(None, claims, details=found.details, cut_short=cut_short, unique=True)

    assignment = Assignment.of(conference, found.matching.groups())
    details = summary(assignment)
    if any(rule.soft for rule in conference.rules.stated):
        details["breaches"] = conference.rules.soft_breaches(assignment.matched)
    claim = _CLAIM_OF[engine]
    best = {"objective": objective, "claim": claim, "evidence": evidence[claim]}
    return mp.Answer(assignment, {"best-under-rules": best}, details=details, cut_short=cut_short)


def _objective(conference: Conference, options: Options) -> Objective | None:
    """Settle the objective, refusing one that this solver cannot pursue."""
    levels = len(conference.levels)
    if options.objective is None:
        return "greedy" if levels <= FEW_LEVELS else "total"
    if options.objective == "greedy" and levels > FEW_LEVELS:
        raise mp.InputError(
            f"the bids have {levels:,} levels, and under these rules greedy takes {FEW_LEVELS} at "
            "most. Use -o objective=total, or round the scores."
        )
    if options.objective == "greedy" or options.objective == "total":
        return options.objective
    beyond = [rule.title for rule in conference.rules.stated if rule.effect != "pairs"]
    if beyond:
        raise mp.InputError(
            f"the objective {options.objective} takes only rules that strike or fix pairs, so it "
            f"cannot take {listing(beyond)}. Use -o objective=greedy or -o objective=total."
        )
    if conference.reduction is not None:
        raise mp.InputError(f"for the objective {options.objective}, use --solver reviewers.")
    return None  # A pair is both fixed and ruled out, which no objective can mend.


def _solved(market: mp.OneSided, engine: str, run: mp.Run) -> mp.Result:
    seconds = max(run.seconds_left, _INSTANT)
    return mp.solve(market, engine, seed=run.seed, time_limit=seconds, progress=run.progress)
