"""Short cuts for complete lists, which fill a table. Each returns None if it does not apply."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from matchproof._kernel import kernel
from matchproof.problems._lists import Ints, Lists

_BAND = 16  # Rows of a table that are turned into columns together: one cache line of them.


def inverted(cells: NDArray[Any], higher_is_better: bool) -> Lists | None:
    """Return the lists of a matrix whose rows all hold one run of numbers, with no sorting."""
    if not cells.size or cells.dtype not in (np.int32, np.int64, np.float64):
        return None
    (rows, columns) = cells.shape
    lowest = cells[0].min()
    if lowest not in (0, 1) or cells[0].max() != lowest + columns - 1:
        return None
    choice = np.empty((rows, columns), np.int32)
    if not _invert(np.ascontiguousarray(cells), int(lowest), choice):
        return None
    rank = np.tile(np.arange(columns, dtype=np.int32), rows)
    ordered = choice[:, ::-1] if higher_is_better else choice
    return Lists(np.arange(rows + 1) * columns, ordered.ravel(), rank)


def complete_mirrors(lists: Lists, others: Lists) -> tuple[Ints, Ints] | None:
    """Do as `mirrors`, where everyone lists the whole of the other side, each once."""
    shape = len(lists.length), len(others.length)
    if not all(shape) or (lists.length != shape[1]).any() or (others.length != shape[0]).any():
        return None
    choice = lists.choice.reshape(shape)
    other_choice = others.choice.reshape(shape[::-1])
    mirror = np.empty_like(choice)
    other_mirror = np.empty_like(other_choice)
    if _mirror(choice, other_choice, mirror) and _mirror(other_choice, choice, other_mirror):
        return mirror.ravel(), other_mirror.ravel()
    return None


# An unsigned index spares compiled code the test for a negative one.


@kernel
def _invert(cells: NDArray[Any], lowest: int, choice: Ints) -> bool:
    rows, columns = cells.shape
    for row in range(rows):
        ranks = cells[row]
        listed = choice[row]
        misfits = 0
        for column in range(columns):
            cell = ranks[column]
            misfits += (cell < lowest) | (cell >= lowest + columns) | (cell != np.floor(cell))
            listed[column] = -1
        if misfits:
            return False
        for column in range(columns):
            listed[np.uint32(ranks[column] - lowest)] = column
        for column in range(columns):
            misfits += listed[column] < 0
        if misfits:
            return False
    return True


@kernel
def _mirror(choice: Ints, other_choice: Ints, mirror: Ints) -> bool:
    """Fill in `mirror`, and say whether each of the other side's lists names everyone."""
    agents, others = choice.shape
    entry_of = np.empty((agents, _BAND), np.int32)
    missing = 0
    for first in range(0, others, _BAND):
        band = min(_BAND, others - first)
        entry_of[:] = -1
        for at in range(band):
            listed = other_choice[first + at]
            start = (first + at) * agents
            for position in range(agents):
                entry_of[np.uint32(listed[position]), at] = start + position
        for agent in range(agents):
            cells = mirror[agent, first:]
            for at in range(band):
                cells[at] = entry_of[agent, at]
    by_other = np.empty(others, np.int32)
    for agent in range(agents):
        listed = choice[agent]
        cells = mirror[agent]
        for other in range(others):
            by_other[other] = cells[other]
            missing += cells[other] < 0
        for position in range(others):
            cells[position] = by_other[np.uint32(listed[position])]
    return not missing
