"""The order in which agents seek swaps, which never depends on the order of the input."""

import re

import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Names


def drawn_order(names: Names, run: mp.Run) -> Ints:
    """Return the agents in an order that depends on the seed and the names alone."""
    order: Ints = names.alphabetical[run.rng.permutation(len(names))]
    return order


def natural_order(names: Names) -> Ints:
    """Sort the agents by name as people do, with numbers in order of size.

    Random swaps hand out their lots in this order, so a seed's answer depends on it.

    >>> natural_order(Names(["A10", "B", "A9"])).tolist()
    [2, 0, 1]
    """
    keys = [(re.sub("[0-9]+", _sortable, name), name) for name in names]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int32)


def _sortable(number: re.Match[str]) -> str:
    digits = number[0].lstrip("0")
    return f"{len(digits):09}{digits}"
