"""The solver `stable-allocation`."""

from typing import Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof_stable_allocation import augmentation
from matchproof_stable_allocation.allocation import Allocation, details
from matchproof_stable_allocation.model import Divisible
from matchproof_stable_allocation.rotations import find_rotations, images, leaves_a_choice

_MOST_ENTRIES_TO_LIST = 2_000  # Listing the rotations takes O(mn) time.


@attrs.frozen
class Options:
    """The options of `stable-allocation`."""

    optimal: Literal["left", "right"] | None = mp.option(
        None, "Of two sides, the one that does best; the left if not given."
    )


def solve(instance: Divisible, options: Options, run: mp.Run) -> mp.Answer:
    """Find one side's best stable allocation or, in one pool, any stable allocation."""
    if not instance.is_pool:
        favoured = options.optimal or "left"
        allocation, claims = _best_for(instance, favoured), ["stable", f"{favoured}-optimal"]
    elif options.optimal is None:
        allocation, claims = _symmetric(instance), ["stable"]
    else:
        raise mp.InputError("one pool has no side to favour. Leave out the option optimal.")
    return mp.Answer(allocation, claims, details=details(allocation), unique=_is_unique(instance))


def _is_unique(instance: Divisible) -> bool:
    """Say whether the answer is known to be the same in every order of the agents."""
    if not instance.is_pool:
        return True
    if len(instance.limit) > _MOST_ENTRIES_TO_LIST:
        return False
    rotations = find_rotations(instance)
    image = images(instance, rotations)
    return not leaves_a_choice(rotations, np.zeros(len(image), np.bool_), image)


def _best_for(instance: Divisible, favoured: str) -> Allocation:
    (left, right), (sizes, room) = instance.ends, instance.sizes
    if favoured == "left":
        amount = augmentation.amounts(
            augmentation.job_optimal(left, right, sizes, room, instance.limit)
        )
    else:
        network = augmentation.job_optimal(right, left, room, sizes, instance.limit[right.mirror])
        amount = augmentation.amounts(network)[left.mirror]
    return Allocation.on_entries(instance, amount, instance.denominator)


def _symmetric(instance: Divisible) -> Allocation:
    sizes = np.multiply(instance.sizes[0], 2)
    network = augmentation.job_optimal(*instance.ends, sizes, sizes, 2 * instance.limit)
    augmentation.make_symmetric(network)
    return Allocation.on_entries(instance, augmentation.amounts(network), 2 * instance.denominator)
