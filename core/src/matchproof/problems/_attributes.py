"""What is known of agents beside their lists: a programme, a supervisor, a team."""

import functools
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from matchproof._errors import InputError, warn
from matchproof._shapes import expect
from matchproof.problems._lists import Flags, Ints, starts
from matchproof.problems._names import Names
from matchproof.wording import quote, suggest

NAME = "name"
Columns = Mapping[str, Sequence[Any]]  # For each attribute, each agent's value or None.


class Values(NamedTuple):
    """One attribute as numbers. Agent `a` has the values `code[start[a]:start[a + 1]]`.

    Attributes:
        labels: The values as text, in alphabetical order, whatever the order of the file.
    """

    start: Ints
    code: Ints
    labels: list[str]


class Attributes:
    """The attributes of one role's agents. `name` is always one.

    A value is text, a number, a list of texts, a score for each of some names, or absent. Values
    are compared as text, so 7 and "7" are the same.

    >>> people = Attributes("left", Names(["Ana", "Bo"]), {"speaks": [["en", "fr"], None]})
    >>> people.texts("speaks"), people.fit({"speaks": "fr"}).tolist()
    ([('en', 'fr'), ()], [True, False])
    """

    def __init__(self, role: str, names: Names, columns: Columns) -> None:
        self.role = role
        self.names = names
        self.columns = columns
        self._texts: dict[str, list[tuple[str, ...]]] = {}

    def column(self, key: str) -> Sequence[Any]:
        """Return each agent's value as it was given, or None."""
        if key == NAME:
            return self.names
        if key in self.columns:
            return self.columns[key]
        if not len(self.names):
            return []
        known = suggest(key, [NAME, *self.columns])
        raise InputError(f"nobody on the {self.role} has the attribute {quote(key)}. {known}")

    def texts(self, key: str) -> list[tuple[str, ...]]:
        """Return each agent's values as text, in alphabetical order: none, one or several."""
        column = self.column(key)
        if key not in self._texts:
            self._texts[key] = list(map(_texts_of, column))
        return self._texts[key]

    def values(self, key: str) -> Values:
        """Return an attribute as numbers."""
        texts = self.texts(key)
        every = list(itertools.chain.from_iterable(texts))
        labels = sorted(set(every))
        number = {label: code for code, label in enumerate(labels)}
        code = np.fromiter(map(number.__getitem__, every), np.int32, len(every))
        return Values(starts(np.fromiter(map(len, texts), np.int32, len(texts))), code, labels)

    def numbers(self, key: str) -> list[Fraction | None]:
        """Return each agent's value as an exact number, or None where it is absent."""
        texts = self.texts(key)
        read: dict[tuple[str, ...], Fraction | None] = {(): None}
        for name, own in zip(self.names, texts, strict=True):
            if own not in read:
                read[own] = exact(own[0] if len(own) == 1 else own, f"the {key} of {quote(name)}")
        return [read[own] for own in texts]

    def fit(self, selection: Mapping[str, Any]) -> Flags:
        """Flag the agents who have, for every key of a selection, one of its values."""
        fits = np.ones(len(self.names), np.bool_)
        for key, given in selection.items():
            texts = self.texts(key)
            wanted = set(_texts_of(checked(given, f"the value of {key}")))
            held = set(itertools.chain.from_iterable(texts))
            for value in sorted(wanted - held):
                remedy = suggest(value, held)
                warn(f"nobody on the {self.role} has {quote(value)} as their {key}. {remedy}")
            fits &= np.array([not wanted.isdisjoint(own) for own in texts], np.bool_)
        return fits

    def of(self, agent: int) -> dict[str, Any]:
        """Return what one agent has."""
        own = {key: column[agent] for key, column in self.columns.items()}
        return {NAME: self.names[agent]} | {k: v for k, v in own.items() if v is not None}

    def only(self, keys: Iterable[str]) -> "Attributes":
        """Return some of the attributes, refusing one that nobody has."""
        kept = Attributes(self.role, self.names, {k: self.column(k) for k in keys if k != NAME})
        kept._texts = self._texts
        return kept


def read_columns(given: Sequence[Any], names: Names, role: str) -> dict[str, list[Any]]:
    """Turn each agent's `attributes`, or None, into a column for each attribute."""
    columns: dict[str, list[Any]] = {}
    for agent, own in enumerate(given):
        if own is None:
            continue
        place = f"{role} {quote(names[agent])}: attributes"
        if not isinstance(own, dict | Mapping):
            raise InputError(f'{place} must be like {{"year": 2}}, not {quote(own)}.')
        for key, value in own.items():
            if not isinstance(key, str) or key in (NAME, ""):
                raise InputError(f"{place} cannot have the key {quote(key)}. Rename it.")
            value = checked(value, f"{place}.{key}")
            if value is not None:
                if key not in columns:
                    columns[key] = [None] * len(given)
                columns[key][agent] = value
    return columns


def checked(value: Any, place: str) -> Any:
    """Return a copy of an attribute's value as JSON data, or None if it is absent or empty."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str):
        return value or None
    if _is_number(value):
        return value
    if isinstance(value, list | tuple) and all(isinstance(v, str) or _is_number(v) for v in value):
        return [each for each in value if each != ""] or None
    if isinstance(value, Mapping) and all(map(_is_number, value.values())):
        return {str(name): score for name, score in value.items()} or None
    raise InputError(f"{place} must be text, a number or a list of texts, not {quote(value)}.")


def exact(value: Any, what: str) -> Fraction:
    """Read a number exactly as it is written, so that 0.1 is a tenth."""
    try:
        if isinstance(value, float):
            return Fraction(repr(value))
        number: Fraction = expect(value, Fraction, what)
    except (InputError, ValueError):
        raise InputError(f"{what} is {quote(value)}. Write one number.") from None
    return number


def _is_number(value: Any) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return isinstance(value, int) and not isinstance(value, bool)


def _texts_of(value: Any) -> tuple[str, ...]:
    if isinstance(value, str):
        return (value,)
    if value is None:
        return ()
    if isinstance(value, list):
        return tuple(sorted(set(map(_text, value))))
    if isinstance(value, dict):
        return tuple(sorted(f"{name}={_text(score)}" for name, score in value.items()))
    return (_text(value),)


@functools.lru_cache(maxsize=1024)
def _text(value: str | float) -> str:
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    return str(value)
