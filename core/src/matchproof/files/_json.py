"""JSON text, read with care and written for people to read."""

import json
import re
from collections import Counter
from typing import Any, NoReturn

import numpy as np

from matchproof._errors import InputError
from matchproof.wording import quote

DEEPEST_NESTING = 64
_CHUNK = 1 << 20
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_LONGEST_LINE = 100
CONTROLS = "[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"  # Those that JSON lets through.
_quoted = json.JSONEncoder(ensure_ascii=False).encode


def parse(text: str) -> Any:
    """Parse JSON, refusing what the standard library would lose or choke on."""
    if not text.strip():
        raise InputError("the file is empty. Give one that holds the data.")
    _check_nesting(text)
    try:
        return json.loads(text, object_pairs_hook=_unique_keys, parse_constant=_no_constant)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). Look there "
            "for a comment, or a stray or missing comma, quote or bracket."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits. Correct it.") from None


def render(data: Any) -> str:
    """Write JSON with one agent, pair or claim to a line, and nothing that a terminal obeys."""
    return re.sub(CONTROLS, lambda found: f"\\u{ord(found[0]):04x}", _render(data, 0)) + "\n"


def _render(data: Any, depth: int) -> str:
    if not isinstance(data, dict | list) or not data or depth > 1:
        return _quoted(data)
    if isinstance(data, dict):
        items = [f"{_quoted(str(key))}: {_render(value, depth + 1)}" for key, value in data.items()]
    else:
        items = [_render(value, depth + 1) for value in data]
    opening, closing = "{}" if isinstance(data, dict) else "[]"
    if depth > 0 and sum(map(len, items)) < _LONGEST_LINE:
        return opening + ", ".join(items) + closing
    indent = "\n" + "  " * depth
    return f"{opening}{indent}  " + f",{indent}  ".join(items) + indent + closing


def _check_nesting(text: str) -> None:
    unescaped = re.sub(r"\\.", "", text) if "\\" in text else text
    marks = np.frombuffer(unescaped.encode(errors="replace").translate(None, _NOT_STRUCTURE), "u1")
    quotes = depth = 0
    for at in range(0, len(marks), _CHUNK):
        chunk = marks[at : at + _CHUNK]
        seen = quotes + np.cumsum(chunk == ord('"'))
        steps = np.isin(chunk, list(b"[{")).astype(int) - np.isin(chunk, list(b"]}"))
        depths = depth + np.cumsum(steps * (seen % 2 == 0))
        if depths.max() > DEEPEST_NESTING:
            raise InputError(
                f"brackets nest more than {DEEPEST_NESTING} deep, which is the limit. "
                "Check that this is the right file."
            )
        quotes = seen[-1]
        depth = depths[-1]


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    unique = dict(pairs)
    if len(unique) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quote(repeated)} appears twice in one object. Keep one.")
    return unique


def _no_constant(name: str) -> NoReturn:
    raise InputError(f"{name} is not a JSON value. Write a number or a name in its place.")
