"""Maximum matchings and flows, each with the dual that proves it. It declares no solver.

These are for solvers. A checker verifies the dual, and never calls them.
"""

from matchproof_graphs.blossoms import DEFICIENT, OVERDEMANDED, SATURATED, maximum_matching
from matchproof_graphs.flows import bipartite_matching, maximum_flow, min_cost_flow
from matchproof_graphs.lexicographic import best_flow, bottleneck, lexicographic_flow

__all__ = [
    "DEFICIENT",
    "OVERDEMANDED",
    "SATURATED",
    "best_flow",
    "bipartite_matching",
    "bottleneck",
    "lexicographic_flow",
    "maximum_flow",
    "maximum_matching",
    "min_cost_flow",
]
