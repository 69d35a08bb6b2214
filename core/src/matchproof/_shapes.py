"""Check JSON data against a type annotation: result files, witnesses and option values."""

import functools
import itertools
import json
import math
import re
import types
import typing
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from matchproof._errors import InputError
from matchproof.wording import listing, quote, suggest

_EXACT_NUMBER = re.compile(r"-?[0-9]{1,4000}(\.[0-9]{1,300}|/[1-9][0-9]{0,4000})?")
_WORDS: dict[object, str] = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    Fraction: "an exact number such as 2/3",
    type(None): "null",
    list: "a list",
    tuple: "a list",
    dict: "an object",
}
annotations = functools.cache(typing.get_type_hints)


def expect(value: Any, shape: Any, place: str) -> Any:
    """Return `value` if it has `shape`, with exact numbers as fractions; else raise InputError.

    A shape is `str`, `int`, `float`, `bool`, `Fraction`, `Any`, or a `Literal`, union,
    `list`, fixed `tuple`, `dict` or `TypedDict` of shapes.
    """
    if shape is Any or (type(value) is shape and shape is not float):
        return value
    origin = getattr(shape, "__origin__", None)
    parts = getattr(shape, "__args__", [])
    if origin is typing.Union or isinstance(shape, types.UnionType):
        return _either(value, shape, place)
    if origin is Literal and any(type(value) is type(part) and value == part for part in parts):
        return value
    if origin is list and isinstance(value, list | tuple):
        if set(map(type, value)) <= {str, int} & {parts[0]}:
            return list(value)
        if parts[0] == list[str] and are_rows_of_text(value):
            return list(map(list, value))
        return [expect(item, parts[0], f"{place}[{at}]") for at, item in enumerate(value)]
    if origin is tuple and isinstance(value, list | tuple) and len(value) == len(parts):
        return tuple(expect(item, parts[at], f"{place}[{at}]") for at, item in enumerate(value))
    if origin is dict and isinstance(value, Mapping):
        return {key: expect(item, parts[1], f"{place}.{key}") for key, item in value.items()}
    if typing.is_typeddict(shape) and isinstance(value, Mapping):
        return _record(value, shape, place)
    number = _number(value, shape)
    if number is not None:
        return number
    raise InputError(f"{place} must be {describe(shape)}, not {quote(value)}.")


def describe(shape: Any) -> str:
    """Say in words what a shape admits."""
    origin = typing.get_origin(shape)
    parts = typing.get_args(shape)
    if origin is Literal:
        return listing([str(part) for part in parts], "or", most=len(parts))
    if is_union(shape):
        return " or ".join(map(describe, parts))
    if origin is tuple:
        return f"a list of {len(parts)}"
    if shape is Any:
        return "anything"
    return _WORDS.get(dict if typing.is_typeddict(shape) else origin or shape, str(shape))


def is_union(shape: Any) -> bool:
    """Say whether a shape is `A | B`."""
    return typing.get_origin(shape) in (typing.Union, types.UnionType)


def plain(value: Any) -> Any:
    """Return `value` as a JSON file would give it back. A fraction becomes `"2/3"`."""
    # Rows of names are copied as they are, which spares hashing each name again.
    if isinstance(value, list | tuple) and are_rows_of_text(value):
        return list(map(list, value))
    if isinstance(value, dict) and set(map(type, value)) <= {str}:
        if are_rows_of_text(value.values()):
            return {key: list(row) for key, row in value.items()}
        if len(value) <= 20:  # A record, whose fields may be such rows.
            return {key: plain(item) for key, item in value.items()}
    return json.loads(as_text(value))


def alike(one: Any, other: Any) -> bool:
    """Say whether two values are the same in JSON, whatever the order of their keys."""
    # Only values whose text differs need converting, and their keys sorting.
    if one is other or as_text(one) == as_text(other):
        return True
    return json.dumps(plain(one), sort_keys=True) == json.dumps(plain(other), sort_keys=True)


def are_rows_of_text(rows: Collection[Any]) -> bool:
    """Say whether each item is a list or tuple of nothing but text."""
    items = itertools.chain.from_iterable(rows)
    return set(map(type, rows)) <= {list, tuple} and set(map(type, items)) <= {str}


def _encode(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a {type(value).__name__} has no JSON form")


as_text = functools.partial(json.dumps, default=_encode, allow_nan=False)


def _number(value: Any, shape: Any) -> int | float | Fraction | None:
    whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    if shape is int and whole:
        return int(value)
    if shape is float and (whole or isinstance(value, float)) and abs(value) < 2**1023:
        return None if math.isnan(value) else float(value)
    if shape is Fraction and (whole or (isinstance(value, str) and _EXACT_NUMBER.fullmatch(value))):
        return Fraction(value)
    return None


def _either(value: Any, shape: Any, place: str) -> Any:
    parts = typing.get_args(shape)
    if value is None and type(None) in parts:
        return None
    *others, last = (part for part in parts if part is not type(None))
    for part in others:
        try:
            return expect(value, part, place)
        except InputError:
            continue
    return expect(value, last, place)


def _record(value: Mapping[str, Any], shape: Any, place: str) -> dict[str, Any]:
    fields = annotations(shape)
    for key in value:
        if key not in fields:
            raise InputError(f"{place} has an unknown key {quote(key)}. {suggest(key, fields)}")
    for key in fields:
        if key in shape.__required_keys__ and key not in value:
            raise InputError(f"{place} lacks the key {quote(key)}. Add it.")
    return {key: expect(item, fields[key], f"{place}.{key}") for key, item in value.items()}
