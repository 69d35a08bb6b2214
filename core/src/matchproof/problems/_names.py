"""Names at the edge: the one mapping between an agent's name and its number."""

import functools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from matchproof._errors import InputError
from matchproof.wording import quote, suggest


def as_name(value: object) -> str | None:
    """Return the name that text or a whole number stands for, or None for anything else."""
    if isinstance(value, str | int | np.integer) and not isinstance(value, bool):
        return str(value)
    return None


class Names(Sequence[str]):
    """The names of one role, numbered from 0 in the order given.

    `Names(3)` is "0", "1" and "2", made only if somebody asks for them.
    """

    def __init__(self, names: Iterable[Any] | int) -> None:
        if isinstance(names, int):
            self._length = names
            return
        self._all = _checked(tuple(names))
        self._length = len(self._all)
        if len(self._numbers) < self._length:
            repeated = Counter(self._all).most_common(1)[0][0]
            raise InputError(f"two agents are named {quote(repeated)}. Rename one.")

    def number(self, name: str) -> int:
        """Return an agent's number, or raise an InputError that gives the nearest name."""
        try:
            return self._numbers[name]
        except KeyError:
            raise self._unknown(name) from None

    def numbers(self, names: Iterable[str]) -> NDArray[np.int32]:
        """Return the numbers of many agents, with the error of `number` for an unknown one."""
        try:
            return self.look_up(names)
        except KeyError as error:
            raise self._unknown(error.args[0]) from None

    def look_up(self, names: Iterable[str], count: int = -1) -> NDArray[np.int32]:
        """Do as `numbers`, with a bare KeyError: for readers that word their own errors."""
        return np.fromiter(map(self._numbers.__getitem__, names), np.int32, count)

    def at(self, numbers: NDArray[np.integer]) -> list[str]:
        """Return the names of many agents."""
        return list(map(self._all.__getitem__, numbers.tolist()))

    def reordered(self, order: NDArray[np.int32]) -> "Names":
        """Return the same names in another order. They are spelt out only if somebody asks."""
        return _Reordered(self, order)

    def numbers_in(self, other: "Names") -> NDArray[np.int32] | None:
        """Return each one's number among the names that these were reordered from, if those."""
        return None

    @functools.cached_property
    def alphabetical(self) -> NDArray[np.int32]:
        """The numbers in order of name: an order that no file's layout affects."""
        order = np.array(sorted(range(self._length), key=self._all.__getitem__), np.int32)
        order.flags.writeable = False
        return order

    @functools.cached_property
    def _all(self) -> tuple[str, ...]:
        return tuple(map(str, range(self._length)))

    @functools.cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self._all, range(self._length), strict=True))

    def _unknown(self, name: object) -> InputError:
        return InputError(f"{quote(name)} is not a known name. {suggest(str(name), self)}")

    @overload
    def __getitem__(self, at: int | np.integer) -> str: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[str]: ...
    def __getitem__(self, at: Any) -> Any:
        return self._all[at]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return self._length

    def __repr__(self) -> str:
        return f"Names({quote(list(self))})"


class _Reordered(Names):
    def __init__(self, original: Names, order: NDArray[np.int32]) -> None:
        self._length = len(order)
        self._original = original
        self._order = order

    def numbers_in(self, other: Names) -> NDArray[np.int32] | None:
        return self._order if other is self._original else None

    @functools.cached_property
    def _all(self) -> tuple[str, ...]:
        return tuple(self._original.at(self._order))


def _checked(given: tuple[Any, ...]) -> tuple[str, ...]:
    names = given
    if not set(map(type, given)) <= {str}:
        for value in given:
            if as_name(value) is None:
                raise InputError(f"a name must be text or a whole number, not {quote(value)}.")
        names = tuple(map(str, given))
    if not all(names):
        raise InputError("an agent has an empty name. Give it one.")
    try:
        "".join(names).encode()
    except UnicodeEncodeError:
        raise InputError("a name holds half a Unicode character. Retype it.") from None
    return names
