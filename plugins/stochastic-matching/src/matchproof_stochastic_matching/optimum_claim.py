"""The check that a policy is optimal. No short proof is known, so it works out the optimum."""

import matchproof as mp
from matchproof.wording import count
from matchproof_stochastic_matching import optimal_rule, policy_claim
from matchproof_stochastic_matching.model import Matches, StochasticGraph
from matchproof_stochastic_matching.witnesses import Policy


def check(graph: StochasticGraph, matches: Matches, policy: Policy) -> mp.Verdict:
    """Check the policy's value, and that none within its limits has a higher one."""
    if (verdict := policy_claim.check(graph, matches, policy)).verdict != "verified":
        return verdict
    if (parts := optimal_rule.searches(graph, policy["rounds"], policy["cap"])) is None:
        edges = count(len(graph.open_edges), "open edge")
        return mp.unproven(f"With {edges}, the instance is past the limits of optimal-probing.")
    best = len(graph.settled) + sum(part.optimum() for part in parts)
    if best > policy["expected"]:
        return mp.refuted(f"Another policy expects {float(best - policy['expected']):.6g} more.")
    return mp.verified()
