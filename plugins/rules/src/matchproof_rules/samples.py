"""What the rules' samplers share. The conformance suite draws rules through them."""

import copy
import random
from typing import Any

Sides = dict[str, dict[str, dict[str, Any]]]  # The `left` and `right` of an instance file.


def give(
    rng: random.Random, agents: dict[str, dict[str, Any]], key: str, values: list[Any]
) -> None:
    """Give each agent one of some values, or none. The first gets the first, so someone has it."""
    for number, agent in enumerate(agents.values()):
        value = rng.choice(values) if number else values[0]
        attributes = agent.setdefault("attributes", {})
        attributes.pop(key, None)
        if value is not None:
            attributes[key] = copy.deepcopy(value)
