"""A conflict and its remedy in plain words, from the `details` of a result."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import matchproof as mp
from matchproof_exact.program import Market

_MOST_SHOWN = 4
_Row = dict[str, Any]  # One entry of `limits_at_fault` or `remedy`.


def remarks(result: mp.Result) -> list[str]:
    """Say which rules conflict, where, and what would mend it. Mark whatever is not checked."""
    market = result.instance
    if result.status != "none-exists" or not isinstance(market, Market):
        return []
    try:
        return list(_remarks(market, result))
    except (LookupError, TypeError, ValueError, AttributeError, ZeroDivisionError):
        # Only details that no checker vouches for can be malformed, in a file that was edited.
        if "conflict" not in result.unchecked:
            raise
        return []


def _remarks(market: Market, result: mp.Result) -> Iterator[str]:
    details = result.details
    if "conflict" not in details or "limits_at_fault" not in details:
        return
    members = details["conflict"]
    doubt = " (not checked)" if "conflict" in result.unchecked else ""
    if len(members) == 1:
        yield f"This cannot be kept, with the lists and capacities as they are{doubt}:"
    elif details.get("conflict_is_minimal"):
        yield f"These cannot all be kept, though without any one of them the rest can{doubt}:"
    else:
        yield f"These cannot all be kept, and perhaps fewer of them cannot either{doubt}:"

    at_fault: dict[str | None, list[_Row]] = {}
    for row in details["limits_at_fault"]:
        at_fault.setdefault(_member_of(row["key"]), []).append(row)
    for member in members:
        demands = [_demand(market, row) for row in at_fault.get(member, [])]
        yield f"- {_member(market, member, result)}{_at_fault(demands, proved=not doubt)}"
    for role in ("left", "right"):
        rows = [row for row in at_fault.get(None, []) if row["key"][1] == role]
        if rows:
            demands = [_demand(market, row) for row in rows]
            yield f"The capacities involved: {_joined(demands)}{_total(rows)}."

    if details.get("remedy"):
        yield from _remedy(market, result)
    else:
        yield "No change that would mend it was found in time. Raise --time-limit."


def _remedy(market: Market, result: mp.Result) -> Iterator[str]:
    rows = result.details["remedy"]
    changes = [change for row in rows for change in _changes(market, row)]
    checked = "remedy" not in result.unchecked
    finished = result.details.get("remedy_is_least")
    opening = "The least change that would mend it" if finished else "One change that would mend it"
    more = " The result file lists them all." if len(changes) > _MOST_SHOWN else ""
    yield f"{opening}: {_joined(changes)}.{more}"
    at_fault = {tuple(row["key"]) for row in result.details["limits_at_fault"]}
    if any(tuple(row["key"]) not in at_fault for row in rows):
        yield "That goes beyond the limits above, because they are not the only ones in the way."
    if not checked:
        yield "That remedy is not checked."
    elif finished:
        yield (
            "A matching that works with that change was checked. That no smaller change would do "
            "is the search's word, and is not checked."
        )
    else:
        yield "A matching that works with that change was checked. A smaller change may do."


def _member_of(key: list[str]) -> str | None:
    if key[0] in ("rule", "struck"):
        return f"rule {key[1]}"
    if key[0] == "minimum":
        return f"{key[1]} minimums"
    return {"group": "groups", "forbidden": "forbidden"}.get(key[0])


def _member(market: Market, member: str, result: mp.Result) -> str:
    if member.startswith("rule "):
        rule = market.rules.stated[int(member.removeprefix("rule ")) - 1]
        return f"{rule.title[0].upper()}{rule.title[1:]}: {rule.says()}"
    if member.endswith(" minimums"):
        role = member.removesuffix(" minimums")
        usual = "those to be placed" if role == "left" else "the places"
        side = f"the {result.words[role]}" if result.words.get(role) else usual
        return f"The minimums of {side}."
    return "The limits of the groups." if member == "groups" else "The forbidden pairs."


def _at_fault(demands: list[str], *, proved: bool) -> str:
    opening = "At fault" if proved else "The fault lies among"
    return f" {opening}: {_joined(demands)}." if demands else ""


def _demand(market: Market, row: _Row) -> str:
    """Say what one limit demands."""
    key = row["key"]
    if key[0] in ("struck", "forbidden"):
        return f"{key[-2]} may not take {key[-1]}"
    if key[0] == "capacity":
        verb = "takes at most" if key[1] == "left" else "has room for"
        return f"{row['of']} {verb} {_number(row['most'])}"
    if key[0] == "rule" and _limits_of(market, key).worded:
        return _fixed(market, key, "{} must take {}") or f"it may not be that {row['of']}"
    bounds = []
    if Fraction(row.get("least", 0)) > 0:
        bounds.append(f"needs {_number(row['least'])}")
    if key[0] == "rule" and bounds and _limits_of(market, key).or_none:
        bounds[0] += " or none"
    if "most" in row and Fraction(row["most"]) < 2**31 - 1:  # A group with no capacity has that.
        bounds.append(f"takes at most {_number(row['most'])}")
    return f"{row['of']} {' and '.join(bounds) or 'is limited'}"


def _changes(market: Market, row: _Row) -> Iterator[str]:
    """Say how one limit must move, to allow the count that the mended matching has."""
    key = row["key"]
    reached = Fraction(row["count"])
    where = ""
    if key[0] in ("rule", "struck"):
        where = f", in {market.rules.stated[int(key[1]) - 1].title}"

    if key[0] in ("struck", "forbidden"):
        yield f"let {key[-2]} take {key[-1]}{where.replace(', in', ', despite', 1)}"
    elif key[0] == "capacity":
        more = int(reached - Fraction(row["most"]))
        yield f"give {row['of']} {'one more place' if more == 1 else f'room for {more:,} more'}"
    elif key[0] == "rule" and _limits_of(market, key).worded:
        freed = _fixed(market, key, "no longer require {} to take {}")
        yield f"{freed or 'accept that ' + row['of']}{where}"
    else:
        least, most = ("least", "most") if key[0] == "rule" else ("minimum", "capacity")
        if "least" in row and reached < Fraction(row["least"]):
            yield f"lower the {least} for {row['of']} to {_number(reached)}{where}"
        if "most" in row and reached > Fraction(row["most"]):
            yield f"raise the {most} for {row['of']} to {_number(reached)}{where}"


def _fixed(market: Market, key: list[str], phrase: str) -> str | None:
    """Word a row that fixes a pair. Such rows are in the order of the pairs' names."""
    rule = market.rules.stated[int(key[1]) - 1]
    if rule.kind.fixes is None:
        return None
    pairs = market.rules.candidates
    fixed = sorted(set(rule.kind.fixes(rule.keys, pairs.left, pairs.right)))
    return phrase.format(*fixed[int(key[2])])


def _limits_of(market: Market, key: list[str]) -> Any:
    return market.rules.applied[int(key[1]) - 1].limits


def _total(rows: list[_Row]) -> str:
    if len(rows) <= _MOST_SHOWN:
        return ""
    return f", {_number(sum(Fraction(row['most']) for row in rows))} in all"


def _joined(phrases: list[str]) -> str:
    hidden = len(phrases) - _MOST_SHOWN
    return "; ".join(phrases[:_MOST_SHOWN] + ([f"and {hidden:,} more"] if hidden > 0 else []))


def _number(amount: Any) -> str:
    number = Fraction(amount)
    return f"{number.numerator:,}" if number.denominator == 1 else f"{float(number):,g}"
