"""What a median is taken of, and at which level: as a witness says, and as the options ask."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

import matchproof as mp
from matchproof.problems import Market, Pairs
from matchproof_medians.model import Median, middle

_DIGITS = 16


def of_witness(market: Market, pairs: Pairs, witness: Median) -> dict[str, Any]:
    """Return the values that fix what the claim `median` says."""
    return {
        "level": witness["level"],
        "middle": witness["level"] == middle(witness["count"]),
        "given": len(witness["of"]) if "of" in witness else None,
        "digest": _digest(market, witness["of"]) if "of" in witness else None,
    }


def of_options(market: Market, options: Any, run: mp.Run) -> dict[str, Any]:
    """Return the values that the options call for. Of files, only the number is recorded."""
    fixed: dict[str, Any] = {"given": None if options.of is None else len(options.of)}
    if options.level is None:
        fixed["middle"] = True
    if options.of is not None and not any(isinstance(each, str) for each in options.of):
        try:
            fixed["digest"] = _digest(market, map(_held, options.of))
        except mp.InputError:  # They are not matchings, so no witness can agree with them.
            fixed["digest"] = None
    return fixed


def _held(given: Any) -> Any:
    """Return the matching in a result file's data, or any other matching as it is."""
    is_result = isinstance(given, dict) and {"instance", "status"} <= given.keys()
    return given["matching"] if is_result else given


def _digest(market: Market, matchings: Iterable[Any]) -> str:
    """Name some matchings, whatever their order and that of their pairs."""
    arrange: Any = sorted if len(market.sides) == 1 else list
    named = (sorted(map(arrange, Pairs.of(market, each).groups())) for each in matchings)
    return hashlib.sha256(json.dumps(sorted(named)).encode()).hexdigest()[:_DIGITS]
