"""Options are attrs classes. Their parsing and help text derive from the annotations."""

import contextlib
import typing
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal

import attrs

from matchproof._errors import InputError
from matchproof._shapes import annotations, expect, is_union, plain
from matchproof.wording import quote, suggest

_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


@attrs.frozen
class NoOptions:
    """The options of something that has none."""


def option(
    default: Any,
    help: str,
    *,
    least: float | None = None,
    most: float | None = None,
    examples: Iterable[Any] = (),
) -> Any:
    """Declare a field of an options class.

    The conformance suite tries every value of a `Literal` or `bool`, and the `examples` of others.
    """
    facts = {"help": help, "least": least, "most": most, "examples": tuple(examples)}
    return attrs.field(default=default, metadata=facts)


def parse_options(kind: type, given: Mapping[str, Any], owner: str) -> Any:
    """Build options from Python values, or from text as it is typed on a command line."""
    fields = attrs.fields_dict(kind)
    values = {}
    for typed, value in given.items():
        name = typed.replace("-", "_")
        if name not in fields:
            raise InputError(f"{owner} has no option {quote(typed)}. {suggest(typed, fields)}")
        place = f"{owner}: option {name}"
        shape = annotations(kind)[name]
        read = _from_text(value, shape) if isinstance(value, str) else value
        values[name] = expect(read, shape, place)
        _check_range(values[name], fields[name].metadata, place)
    return kind(**values)


def option_values(options: Any) -> dict[str, Any]:
    """Return options as JSON data, which `parse_options` reads back."""
    values: dict[str, Any] = plain(attrs.asdict(options, recurse=False))
    return values


def _from_text(text: str, shape: Any) -> Any:
    """Read text as the shape suggests. What cannot be read is left for `expect` to refuse."""
    origin = typing.get_origin(shape)
    parts = typing.get_args(shape)
    if is_union(shape):
        readings = (_from_text(text, part) for part in parts)
        return next((reading for reading in readings if reading != text), text)
    if origin is list:
        return [_from_text(item.strip(), parts[0]) for item in text.split(",") if item.strip()]
    if origin is Literal:
        return next((part for part in parts if str(part).casefold() == text.casefold()), text)
    if shape is bool:
        return _TRUTH.get(text.casefold(), text)
    if shape in (int, float):
        with contextlib.suppress(ValueError):
            return shape(text)
    return text


def _check_range(value: Any, limits: Mapping[str, Any], place: str) -> None:
    if not isinstance(value, int | float | Fraction):
        return
    if limits.get("least") is not None and value < limits["least"]:
        raise InputError(f"{place} must be at least {limits['least']:,}, not {value}.")
    if limits.get("most") is not None and value > limits["most"]:
        raise InputError(f"{place} must be at most {limits['most']:,}, not {value}.")


def as_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """Take a declaration's one name, or its several."""
    if isinstance(names, str):
        return (names,)
    return tuple(sorted(names) if isinstance(names, set | frozenset) else names)
