"""What the solver reports of its wheel. The checker reads a wheel by other code, in `lottery`."""

import bisect
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from matchproof_egalitarian_kidney import claims
from matchproof_egalitarian_kidney.lottery import Group, Slice
from matchproof_kidney_exchange import WAITING_LIST, Pool


def outcome(pool: Pool, wheel: list[Slice], point: Fraction) -> list[Group]:
    """Return the exchanges at one point."""
    (made,) = _made_at(wheel, [point])
    return _exchanges(pool, made)


def figures(pool: Pool, witness: claims.Witness, transplants: int) -> dict[str, Any]:
    """Return the levels, everyone's chances and, unless it is too long, the list of outcomes."""
    wheel = witness["wheel"]
    totals = {
        name: {"receives": Fraction(0), "gives": Fraction(0)} for name in sorted(pool.vertices)
    }
    for each in wheel:
        totals[each["giver"]]["gives"] += each["chance"]
        totals[each["recipient"]]["receives"] += each["chance"]
    found: dict[str, Any] = {
        "levels": {str(level["difference"]): len(level["patients"]) for level in witness["levels"]},
        "chances": totals,
    }
    # A certain transplant starts at 0, so these are 0 and the points where the outcome changes.
    points = sorted({each["start"] for each in wheel} | {Fraction(0)})
    if len(points) * transplants <= claims.MOST_LISTED:
        shares: dict[tuple[Group, ...], Fraction] = {}
        ends = [*points[1:], Fraction(1)]
        for begin, end, made in zip(points, ends, _made_at(wheel, points), strict=True):
            groups = tuple(_exchanges(pool, made))
            shares[groups] = shares.get(groups, 0) + end - begin
        found["lottery"] = [{"chance": share, "matching": each} for each, share in shares.items()]
    return found


def _made_at(wheel: list[Slice], points: list[Fraction]) -> list[list[Slice]]:
    """Deal each slice out to the points that it holds. The points are in order."""
    made: list[list[Slice]] = [[] for _ in points]
    for each in wheel:
        end = each["start"] + each["chance"]
        before_the_turn = range(
            bisect.bisect_left(points, each["start"]), bisect.bisect_left(points, end)
        )
        after_the_turn = range(bisect.bisect_left(points, end - 1))
        for at in (*before_the_turn, *after_the_turn):
            made[at].append(each)
    return made


def _exchanges(pool: Pool, made: Iterable[Slice]) -> list[Group]:
    """Trace each path back from its last recipient. What is left over is cycles."""
    source = {each["recipient"]: each["giver"] for each in made}
    groups = []
    for last in source.keys() - source.values():
        path = _traced_back(source, last)
        groups.append((WAITING_LIST, *path) if path[0] in pool.recipients else path)
    # A cycle is traced from its least name, which leaves nothing for its other members to trace.
    cycles = [_traced_back(source, name)[:-1] for name in sorted(source)]
    return sorted([*groups, *filter(None, cycles)])


def _traced_back(source: dict[str, str], last: str) -> Group:
    """Take from `source` the gifts that lead to somebody, and return them in order of giving."""
    names = [last]
    while (giver := source.pop(names[-1], None)) is not None:
        names.append(giver)
    return tuple(reversed(names))
