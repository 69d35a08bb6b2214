"""The figures in a result's `details`, held against everything that implies them."""

from collections.abc import Iterator, Mapping
from typing import Any

from matchproof._instances import problem_of
from matchproof._parameters import shaped
from matchproof._reducing import as_seen_by
from matchproof._registry import claims_of
from matchproof._result import Result
from matchproof._shapes import alike, plain
from matchproof.wording import quote


def audit_details(result: Result, known: Mapping[str, Any]) -> tuple[list[str], tuple[str, ...]]:
    """Return a sentence on each wrong figure, and the keys that nothing vouches for."""
    stated = result.details
    vouched = set()
    wrong = []
    for key, truth in _implied(result, known) if stated else ():
        if key in stated:
            vouched.add(key)
            if not alike(stated[key], truth):
                wrong.append(_contradiction(f"details.{key}", stated[key], plain(truth)))
    return list(dict.fromkeys(wrong)), tuple(key for key in stated if key not in vouched)


def _implied(result: Result, known: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield each figure that a sound witness or the matching gives. A key may come twice."""
    yield from known.items()
    claims = claims_of(result.instance.problem)
    figures = problem_of(result.instance).details
    for finding in result.certificate:
        claim = claims.get(finding.claim)
        sound = finding.verdict == "verified" or finding.bound is not None
        if claim is not None and claim.details is not None and sound:
            seen = as_seen_by(claim, result)
            implied = claim.details(seen.instance, seen.matching, shaped(claim, finding.witness))
            # On a reduced instance, a size or a profile would leave the fixed pairs out.
            yield from (
                each for each in implied.items() if seen is result or each[0] not in figures
            )
    for key, figure in figures.items():
        if key in result.details and result.feasible:
            yield key, figure(result.instance, result.matching)


def _contradiction(place: str, stated: Any, truth: Any) -> str:
    # Two long tables would be cut short where they still agree, so name the entry that differs.
    if isinstance(stated, dict) and isinstance(truth, dict) and quote(stated) == quote(truth):
        key = next(key for key in stated | truth if not _same_entry(key, stated, truth))
        place = f"{place}.{key}"
        stated = stated.get(key)
        truth = truth.get(key)
    return f"{place} is {quote(stated)}, but the answer gives {quote(truth)}."


def _same_entry(key: str, one: dict[str, Any], other: dict[str, Any]) -> bool:
    return key in one and key in other and alike(one[key], other[key])
