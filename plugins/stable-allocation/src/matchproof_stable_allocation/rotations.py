"""All the stable allocations, as rotations in a partial order.

Each stable allocation is the jobs' best plus some of each rotation, where a rotation may begin
only when those before it are complete. The paper orders only rotations that share an agent. That
is too few: a rotation in which a job passes over a machine must also follow the rotation after
which that machine refuses the job. Both kinds are listed here, in O(mn) time and space.
"""

from typing import NamedTuple

import numpy as np

from matchproof.problems import Flags, Ints
from matchproof_stable_allocation import augmentation
from matchproof_stable_allocation.exact import Wholes
from matchproof_stable_allocation.model import Divisible


class Rotations(NamedTuple):
    """The rotations, numbered in an order in which they can be applied.

    A *step* is one job's part in one rotation. Steps are in order of rotation.

    Attributes:
        start: The jobs' best allocation, by entry of their lists.
        multiplicity: The most of each rotation that can be applied, as Python's integers.
        rotation: Each step's rotation.
        gain: The entry that gains in each step.
        loss: The entry that the machine of each step takes that from.
        precedences: Rows of an earlier rotation and a later one.
    """

    start: Wholes
    multiplicity: Wholes
    rotation: Ints
    gain: Ints
    loss: Ints
    precedences: Ints

    def costs(self, price: Wholes) -> list[int]:
        """Return what applying all of each rotation adds to the cost."""
        change = np.zeros(len(self.multiplicity), price.dtype)
        np.add.at(change, self.rotation, price[self.gain] - price[self.loss])
        return [
            int(most) * each for most, each in zip(self.multiplicity, change.tolist(), strict=True)
        ]

    def doubled(self, halves: Ints) -> Wholes:
        """Return twice the allocation that has so many halves of each rotation."""
        amount = 2 * self.start
        moved = (self.multiplicity * halves).astype(amount.dtype)[self.rotation]
        np.add.at(amount, self.gain, moved)
        np.subtract.at(amount, self.loss, moved)
        return amount


def find_rotations(instance: Divisible) -> Rotations:
    """Find the rotations of two sides, or of one pool's symmetric instance."""
    network = augmentation.job_optimal(*instance.ends, *instance.sizes, instance.limit)
    start = augmentation.amounts(network)
    multiplicities, *steps = augmentation.eliminate_all(network)
    lengths, gain, loss = (np.array(each, np.int32) for each in steps)
    rotation = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    lists = instance.ends[0].lists
    arcs = [
        _in_turn(rotation, lists.owner[gain]),
        _in_turn(rotation, lists.choice[gain]),
        _after_refusals(rotation, gain, lists.owner, network.refused_by),
    ]
    multiplicity = np.array(list(map(int, multiplicities)), object)
    precedences = np.unique(np.concatenate(arcs), axis=0)
    return Rotations(start, multiplicity, rotation, gain, loss, precedences)


def images(instance: Divisible, rotations: Rotations) -> Ints:
    """Return each rotation's mirror image in one pool's symmetric instance.

    The rotations that move an agent as a job are, in reverse, the images of those that move it as
    a machine.
    """
    lists, rotation = instance.ends[0].lists, rotations.rotation
    as_job = np.lexsort((rotation, lists.owner[rotations.gain]))
    as_machine = np.lexsort((-rotation, lists.choice[rotations.gain]))
    image = np.empty(len(rotations.multiplicity), np.int32)
    image[rotation[as_job]] = rotation[as_machine]
    return image


def rounded(chosen: Flags, image: Ints) -> Ints:
    """Return the halves to apply in one pool, given a closed set of rotations to take.

    Where that leaves it open, the earlier of a rotation and its image is taken.
    """
    rotation = np.arange(len(image))
    taken = np.where(chosen == chosen[image], rotation < image, chosen)
    return np.where(rotation == image, 1, 2 * taken).astype(np.int32)


def leaves_a_choice(rotations: Rotations, chosen: Flags, image: Ints) -> bool:
    """Say whether a closed set can be rounded in more than one way.

    It can if a rotation that was taken unasked may give way to its image: that is, if neither the
    image nor anything begun must follow it.
    """
    halves, (earlier, later) = rounded(chosen, image), rotations.precedences.T
    may_give_way = (halves == 2) & ~chosen
    may_give_way[earlier[(halves[later] > 0) | (later == image[earlier])]] = False
    return bool(may_give_way.any())


def _in_turn(rotation: Ints, agent: Ints) -> Ints:
    order = np.argsort(agent, kind="stable")
    same: Flags = np.diff(agent[order]) == 0
    return np.column_stack([rotation[order][:-1][same], rotation[order][1:][same]])


def _after_refusals(rotation: Ints, gain: Ints, owner: Ints, refused_by: Ints) -> Ints:
    """Put each refusal before the first rotation that takes its job further down the list."""
    order, refused = np.argsort(gain, kind="stable"), np.flatnonzero(refused_by >= 0)
    at = np.searchsorted(gain[order], refused, side="right")
    refused, step = refused[at < len(gain)], order[at[at < len(gain)]]
    same = owner[gain[step]] == owner[refused]
    return np.column_stack([refused_by[refused[same]], rotation[step[same]]])
