"""Edits to JSON data that need to know nothing of its problem but the agents' names."""

import random
from collections.abc import Container, Iterator, Mapping
from typing import Any

Path = tuple[Any, ...]
_HEAD = ("format", "problem")
REMOVED = object()


def renamed(data: Any, names: Mapping[str, str]) -> Any:
    """Replace names wherever they are keys or values."""
    if isinstance(data, dict):
        return {names.get(key, key): renamed(value, names) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [renamed(item, names) for item in data]
    return names.get(data, data) if isinstance(data, str) else data


def reordered(data: Any, rng: random.Random) -> Any:
    """Shuffle the keys of every object."""
    if isinstance(data, dict):
        return {key: reordered(data[key], rng) for key in rng.sample(list(data), len(data))}
    return [reordered(item, rng) for item in data] if isinstance(data, list) else data


def without(data: Any, names: Container[str]) -> Any:
    """Remove names wherever they are keys or items, and any tie that this leaves empty."""
    if isinstance(data, dict):
        return {key: without(value, names) for key, value in data.items() if key not in names}
    if not isinstance(data, list):
        return data
    kept = [(item, without(item, names)) for item in data if not _is_one_of(item, names)]
    return [after for before, after in kept if after != [] or before == []]


def places(data: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Yield every value inside, with the path to it."""
    inside = (
        data.items()
        if isinstance(data, dict)
        else enumerate(data)
        if isinstance(data, list)
        else ()
    )
    for step, value in inside:
        if path or step not in _HEAD:
            yield (*path, step), value
            yield from places(value, (*path, step))


def replaced(data: Any, path: Path, value: Any) -> Any:
    """Return a copy with one value changed, or taken out if it is `REMOVED`."""
    if not path:
        return value
    copy = data.copy()
    inner = replaced(data[path[0]], path[1:], value)
    if inner is REMOVED:
        del copy[path[0]]
    else:
        copy[path[0]] = inner
    return copy


def _is_one_of(item: Any, names: Container[str]) -> bool:
    return isinstance(item, str) and item in names
