"""Between a result and its counterpart on the reduced instance, which lacks the fixed pairs."""

from typing import Any

import attrs

from matchproof._declarations import Claim, Solver
from matchproof._groups import as_matching, named_groups
from matchproof._protocols import Reduction
from matchproof._refusals import reduction_for
from matchproof._result import Result


def as_seen_by(declared: Solver | Claim, result: Result) -> Result:
    """Return a result whose matching is feasible as a solver's or a claim's code is given it."""
    reduction = reduction_for(declared, result.instance)
    if reduction is None:
        return result
    matching = None
    if result.matching is not None:
        fixed = set(reduction.fixed)
        groups = [group for group in named_groups(result.matching).groups() if group not in fixed]
        matching = as_matching(reduction.instance, groups)
    return attrs.evolve(result, instance=reduction.instance, matching=matching)


def with_fixed(reduction: Reduction, matching: Any) -> list[tuple[str, ...]]:
    """Put the fixed pairs back into a matching of the reduced instance."""
    return [*named_groups(matching).groups(), *reduction.fixed]
