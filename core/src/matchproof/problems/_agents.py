"""The agents of one role: their names, what they asked for, and how many partners they take."""

import itertools
from collections.abc import Iterable, Mapping
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from matchproof._errors import InputError
from matchproof.problems._attributes import Attributes, Columns, read_columns
from matchproof.problems._complete import inverted
from matchproof.problems._lists import Ints, Lists, frozen, starts
from matchproof.problems._names import Names
from matchproof.wording import quote

MOST = 2**31 - 1  # Of places for one agent, and of entries on one side.
_NOISY_BELOW = 2.0**23  # A float above this has no ninth decimal.


@attrs.frozen(eq=False, repr=False)
class Agents:
    """One role's input, in arrays. An instance takes one of these in place of a dict.

    Attributes:
        names: Their names; "0", "1", ... if none were given.
        stated: Their lists as they gave them.
        capacity: The most partners that each may have.
        minimum: The fewest.
        attributes: For each attribute that any has, each one's value or None.
    """

    names: Names
    stated: Lists
    capacity: Ints
    minimum: Ints
    attributes: Columns = attrs.field(factory=dict, kw_only=True)

    @staticmethod
    def from_rows(
        start: ArrayLike,
        choice: ArrayLike,
        rank: ArrayLike | None = None,
        *,
        names: Iterable[Any] | None = None,
        capacity: ArrayLike = 1,
        minimum: ArrayLike = 0,
    ) -> "Agents":
        """Take compressed rows: agent `a` lists `choice[start[a]:start[a + 1]]`, best first.

        With `rank`, a number for each entry, lower is better, equal is tied, and order is free.
        """
        begins = _whole(start, "start")
        listed = _whole(choice, "choice")
        if begins.ndim != 1 or listed.ndim != 1:
            raise InputError("start and choice must be flat arrays.")
        if not len(begins) or begins[0] or begins[-1] != len(listed) or (np.diff(begins) < 0).any():
            raise InputError(f"start must rise from 0 to the length of choice, {len(listed):,}.")
        lists = Lists.strict(begins, listed)
        if rank is not None:
            lists = _sorted_by(lists, _numbers(rank, "rank", 1))
        return assemble(names, lists, capacity, minimum)

    @staticmethod
    def from_ranks(
        matrix: ArrayLike,
        *,
        unacceptable: float | None = None,
        names: Iterable[Any] | None = None,
        capacity: ArrayLike = 1,
        minimum: ArrayLike = 0,
    ) -> "Agents":
        """Take a matrix with a row for each of these agents, and a column for each it may list.

        Lower is better, and equal to nine decimals is tied. A cell that is NaN, masked or equal
        to `unacceptable` is left off the list.
        """
        return assemble(names, _from_matrix(matrix, unacceptable, False), capacity, minimum)

    @staticmethod
    def from_scores(
        matrix: ArrayLike,
        *,
        unacceptable: float | None = None,
        names: Iterable[Any] | None = None,
        capacity: ArrayLike = 1,
        minimum: ArrayLike = 0,
    ) -> "Agents":
        """Do as `from_ranks`, with higher being better."""
        return assemble(names, _from_matrix(matrix, unacceptable, True), capacity, minimum)

    @staticmethod
    def without_lists(
        names: Iterable[Any] | int, *, capacity: ArrayLike = 1, minimum: ArrayLike = 0
    ) -> "Agents":
        """Make the right side of a one-sided instance, from its names or their number."""
        known = names if isinstance(names, Names) else Names(names)
        nothing = np.zeros(0, np.int32)
        lists = Lists(np.zeros(len(known) + 1), nothing, nothing)
        return assemble(known, lists, capacity, minimum)

    def with_attributes(self, columns: Mapping[str, Iterable[Any]]) -> Self:
        """Return them with more attributes, each given as a value or None for every agent.

        >>> Agents.without_lists(2).with_attributes({"region": ["N", None]}).attributes
        {'region': ['N', None]}
        """
        given = {key: list(column) for key, column in columns.items()}
        for key, column in given.items():
            if len(column) != len(self):
                raise InputError(f"{key} must have a value for each of the {len(self):,} agents.")
        each = [dict(zip(given, row, strict=True)) for row in zip(*given.values(), strict=True)]
        added = read_columns(each, self.names, "agent")
        return attrs.evolve(self, attributes={**self.attributes, **added})

    def attributes_as(self, side: str) -> Attributes:
        """Return their attributes as rules see them, for the side `left` or `right`."""
        return Attributes(side, self.names, self.attributes)

    @property
    def unlisted_rank(self) -> int:
        """The rank of a partner whom one did not list: just past the longest list."""
        return self.stated.most_tiers

    def capacities(self) -> dict[str, int]:
        """Return a new dict of the most partners that each may have."""
        return dict(zip(self.names, self.capacity.tolist(), strict=True))

    def minimums(self) -> dict[str, int]:
        """Return a new dict of the fewest partners that each must have."""
        return dict(zip(self.names, self.minimum.tolist(), strict=True))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,}>"


@attrs.frozen(eq=False, repr=False)
class Side(Agents):
    """The agents of one role inside an instance, linked to those whom they list.

    Attributes:
        lists: The acceptable pairs: `stated`, less the entries that were not returned. Under
            rules, the candidates: less those that are struck, and with any fixed or added.
        mirror: For each entry of `lists`, the other side's entry for the same pair.
        stated_rank: For each entry of `lists`, its rank in `stated`, or else `unlisted_rank`.
        others: The names of those listed.
    """

    lists: Lists
    mirror: Ints = attrs.field(converter=frozen)
    stated_rank: Ints = attrs.field(converter=frozen)
    others: Names

    def preferences(self) -> dict[str, list[str]]:
        """Return a new dict of each agent's acceptable partners: best first, a tie as given."""
        listed = self.others.at(self.lists.choice)
        bounds = self.lists.start.tolist()
        rows = (listed[begin:end] for begin, end in itertools.pairwise(bounds))
        return dict(zip(self.names, rows, strict=True))

    def ranks(self) -> dict[str, dict[str, int]]:
        """Return a new dict of how each agent ranks each partner: 0 is best, and equal is tied."""
        rank = iter(self.lists.rank.tolist())
        rows = self.preferences().items()
        return {name: {other: next(rank) for other in listed} for name, listed in rows}


def assemble(names: Iterable[Any] | None, lists: Lists, capacity: Any, minimum: Any) -> Agents:
    """Put the parts together, checking that they agree."""
    size = len(lists.length)
    known = names if isinstance(names, Names) else Names(size if names is None else names)
    if len(known) != size:
        raise InputError(f"there are {len(known):,} names for {size:,} lists. Give one for each.")
    most = _each(capacity, "capacity", size)
    fewest = _each(minimum, "minimum", size)
    wrong = np.flatnonzero(fewest > most).tolist()
    if len(wrong):
        raise InputError(
            *(
                f"{quote(known[agent])} has a minimum of {fewest[agent]}, above its capacity of "
                f"{most[agent]}. Raise the capacity or lower the minimum."
                for agent in wrong
            )
        )
    return Agents(known, lists, most, fewest)


def _each(values: Any, what: str, size: int) -> Ints:
    whole = _whole(values, what)
    if whole.shape not in ((), (size,)):
        raise InputError(f"{what} must be one number, or one for each of the {size:,} agents.")
    return frozen(np.full(size, whole))


def _numbers(values: Any, what: str, dimensions: int | None = None) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} has rows of unequal length. Give a rectangle.") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{what} must hold numbers, not {quote(values)}.")
    if dimensions not in (None, array.ndim):
        raise InputError(f"{what} must have {dimensions} dimensions, not {array.ndim}.")
    return array


def _whole(values: Any, what: str) -> Ints:
    """Copy whole numbers, so that the caller's array is neither frozen nor able to change ours."""
    array = _numbers(values, what)
    inside = not array.size or (array.min() >= 0 and array.max() <= MOST)
    if not inside or (array.dtype.kind == "f" and (array != np.floor(array)).any()):
        raise InputError(f"{what} must hold whole numbers from 0 to {MOST:,}.")
    return array.astype(np.int32)


def _denoised(level: NDArray[Any]) -> NDArray[Any]:
    if level.dtype.kind != "f" or (level == np.floor(level)).all():
        return level
    rounded = level.astype(np.float64)
    small = np.abs(level) < _NOISY_BELOW
    # Rounding twice keeps together two values that lie a hair either side of a ...5 boundary.
    rounded[small] = rounded[small].round(12).round(9)
    return rounded


def _sorted_by(lists: Lists, rank: NDArray[Any]) -> Lists:
    if len(rank) != len(lists.choice) or np.isnan(rank).any():
        raise InputError(f"rank must have a number for each of the {len(lists.choice):,} entries.")
    level = _denoised(rank)
    choice = lists.choice
    if np.any((level[1:] < level[:-1]) & (lists.rank[1:] > 0)):
        order = np.lexsort((level, lists.owner))
        level = level[order]
        choice = choice[order]
    return Lists.ranked(lists.start, choice, level)


def _from_matrix(matrix: Any, unacceptable: float | None, higher_is_better: bool) -> Lists:
    if hasattr(matrix, "columns"):
        raise InputError("this would drop a DataFrame's names. Give it to matchproof.read instead.")
    cells = _numbers(matrix, "the matrix", 2)
    every_cell_counts = unacceptable is None and not np.ma.isMaskedArray(matrix)
    if every_cell_counts and (lists := inverted(cells, higher_is_better)):
        return lists
    listed = ~(np.isnan(cells) | np.ma.getmaskarray(matrix))
    if unacceptable is not None:
        listed &= cells != unacceptable
    level = _denoised(cells)
    if higher_is_better:
        level = -level if level.dtype.kind == "f" else ~level
    order = np.argsort(level, axis=1, kind="stable")
    kept = np.take_along_axis(listed, order, axis=1)
    level = np.take_along_axis(level, order, axis=1)
    return Lists.ranked(starts(listed.sum(axis=1)), order[kept].astype(np.int32), level[kept])
