"""What a result's options commit it to."""

from typing import Any

import matchproof as mp
from matchproof_stable_allocation.model import Divisible


def parameters(instance: Divisible, options: Any, run: mp.Run) -> dict[str, str]:
    """Return the objective, where the option leaves it to the instance."""
    return {"objective": options.objective or instance.usual_objective}


def stable_claims(instance: Divisible, options: Any) -> list[str]:
    """Name the claims of `stable-allocation`."""
    if instance.is_pool and options.optimal is None:
        return ["stable"]
    return ["stable", f"{options.optimal or 'left'}-optimal"]


def min_cost_claims(instance: Divisible, options: Any) -> list[str]:
    """Name the claims of `min-cost-allocation`. In one pool, the claim on cost varies."""
    return ["stable"] if instance.is_pool else ["stable", "minimum-cost"]
