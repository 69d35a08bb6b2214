"""Writing the few kinds of value that a plan holds. `tomllib` reads them, and cannot write."""

import json
import re
from collections.abc import Mapping
from typing import Any

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+").fullmatch


def entry(key: str, value: Any) -> str:
    """Write `key = value`."""
    return f"{key if _BARE_KEY(key) else _value(key)} = {_value(value)}"


def rule_lines(rule: Mapping[str, Any]) -> list[str]:
    """Write one rule of a plan."""
    return ["[[rules]]", *(entry(key, value) for key, value in rule.items())]


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(entry(key, each) for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    # JSON's text, numbers and truth values are TOML's too, once DEL is escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
