"""Phrases for messages, so that every plugin words them alike."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence

__all__ = ["count", "listing", "quote", "suggest"]

_LONGEST_QUOTE = 80
_MOST_TYPED = 8


def quote(value: object) -> str:
    """Show a user's value in a message, cut short if it is long."""
    text = repr(str(value) if isinstance(value, str) else value)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def typed(value: object) -> str:
    """Show a value as it would be typed on a command line, if it is short."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list) and len(value) <= _MOST_TYPED and {*map(type, value)} == {str}:
        return ",".join(value)
    return value if isinstance(value, str) else quote(value)


def setting(name: str, value: object) -> str:
    """Write `max_cycle=3`."""
    return f"{name}={typed(value)}"


def count(number: int, noun: str, plural: str | None = None) -> str:
    """Write `1 pair` or `1,200 pairs`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Sequence[str], last: str = "and", most: int = 8) -> str:
    """Write `a, b and c`, ending a long list in a count."""
    if len(items) > most:
        return f"{', '.join(items[:most])} {last} {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def suggest(name: str, known: Iterable[str]) -> str:
    """Write the remedy for an unknown name: the nearest known one, or else the choices."""
    folded = {each.casefold(): each for each in sorted(known, key=lambda each: name not in each)}
    if not folded:
        return "There are none."
    spelt = unicodedata.normalize("NFC", name)
    for candidate in folded.values():
        if candidate != name and unicodedata.normalize("NFC", candidate) == spelt:
            return f"Its accents are encoded as {name!a}, not {candidate!a}. Retype it."
    given = name[:_LONGEST_QUOTE].strip().casefold()
    close = difflib.get_close_matches(given, folded, n=1)
    if close:
        return f"Did you mean {quote(folded[close[0]])}?"
    return f"Use {listing([quote(candidate) for candidate in folded.values()], 'or')}."
