"""Exact amounts, short enough to read."""

import re
from decimal import Context, Decimal, Inexact

_FRACTION = re.compile(r"(-?\d+)/([1-9]\d*)", re.ASCII).fullmatch
_LONGEST_FRACTION = len("999/1000")
_DIGITS = 6


def readable(amount: object) -> str:
    """Write a long fraction as a decimal, marked if it is rounded. Leave all else as it is."""
    text = str(amount)
    if len(text) <= _LONGEST_FRACTION or (found := _FRACTION(text)) is None:
        return text
    above = Decimal(found[1])
    below = Decimal(found[2])
    context = Context(prec=max(_DIGITS, len(found[1]) - len(found[2]) + 2))
    value = context.divide(above, below)
    return ("about " if context.flags[Inexact] else "") + f"{value:,f}"
