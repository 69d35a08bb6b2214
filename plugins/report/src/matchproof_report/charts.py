"""The headline figures, and the ranks received. They need only a problem's `ranks`."""

import bisect
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import matchproof as mp
from matchproof.problems import Market
from matchproof.wording import count

Ranks = Mapping[str, Mapping[str, list[int]]]
_MOST_SINGLE_BARS = 10
_TEXT_BAR = re.compile(r" +choice \d+\+? +[\d,]+ +\d+%( #+)?").fullmatch


class Tile(NamedTuple):
    """A figure in large type."""

    value: str
    label: str


class Bar(NamedTuple):
    """One bar. Its width is a percentage of the longest."""

    label: str
    number: int
    share: str
    width: float
    unmatched: bool


class Chart(NamedTuple):
    """The ranks that one role received."""

    role: str
    caption: str
    bars: list[Bar]


def share(part: int, whole: int) -> str:
    """Write a percentage that says 0% and 100% only when they are exact."""
    percent = round(100 * part / whole) if whole else 0
    if percent in (0, 100) and 0 < part < whole:
        return "<1%" if percent == 0 else ">99%"
    return f"{percent}%"


def tiles(result: mp.Result, ranks: Ranks) -> list[Tile]:
    """Sum the matching up, from the side of the first role that ranks."""
    instance = result.instance
    size = len(result.matching or ())
    received = list(next(iter(ranks.values()), {}).values())
    if not received:
        roles = [Tile(f"{len(names):,}", role) for role, names in instance.roles.items()]
        return [_formed(result), *roles]
    everyone = len(received)
    best = [mine[0] for mine in received if mine]
    unlisted = unlisted_ranks(result).get(next(iter(ranks)))
    chosen = [rank for rank in best if rank != unlisted]
    found = [
        Tile(f"{len(best):,}", f"of {everyone:,} are matched"),
        Tile(share(chosen.count(0), everyone), "have a first choice"),
        Tile(share(sum(rank < 3 for rank in chosen), everyone), "have a top-3 choice"),
    ]
    if isinstance(instance, mp.TwoSided | mp.OneSided):
        places = sum(instance.right.capacity.tolist())
        return [*found, Tile(f"{places - size:,}", f"of {count(places, 'place')} left free")]
    return [*found, _formed(result)]


def unlisted_ranks(result: mp.Result) -> dict[str, int]:
    """Return the rank, for each role, that stands for a partner whom a rule gave unlisted."""
    if not isinstance(result.instance, Market):
        return {}
    return {role: side.unlisted_rank for role, side in result.instance.sides.items()}


def _formed(result: mp.Result) -> Tile:
    groups = [] if result.matching is None else result.matching.groups()
    noun = "pair" if {*map(len, groups)} == {2} else "group"
    return Tile(f"{len(groups):,}", f"{noun}{'s' * (len(groups) != 1)} formed")


def overview(result: mp.Result, problem: mp.Problem) -> list[str]:
    """Return a plugin's own summary. Leave out what would repeat the chart."""
    if problem.overview is None or isinstance(result.instance, Market):
        return []
    return [line for line in problem.overview(result) if not (problem.ranks and _TEXT_BAR(line))]


def rank_charts(ranks: Ranks, unlisted: Mapping[str, int] | None = None) -> list[Chart]:
    """Count each role's matches by the rank that it gave them, and its agents who have none."""
    charts = []
    for role, received in ranks.items():
        counts = Counter(rank + 1 for mine in received.values() for rank in mine)
        if not counts:
            continue
        off_list = (unlisted or {}).get(role, -1) + 1
        listed = Counter({rank: number for rank, number in counts.items() if rank != off_list})
        rows = _bands(listed) if listed else {}
        if counts[off_list]:
            rows["Unlisted"] = counts[off_list]
        unmatched = sum(not mine for mine in received.values())
        several = counts.total() + unmatched > len(received)
        # Where an agent has several matches, shares are of matches, and the unmatched have none.
        total = counts.total() if several else len(received)
        longest = max(*rows.values(), unmatched)
        bars = [
            Bar(label, number, share(number, total), 100 * number / longest, False)
            for label, number in rows.items()
        ]
        if unmatched:
            part = "" if several else share(unmatched, total)
            bars.append(Bar("Unmatched", unmatched, part, 100 * unmatched / longest, True))
        caption = count(len(received), "agent")
        if several:
            caption += f", with {count(total, 'match', 'matches')}"
        charts.append(Chart(role, caption, bars))
    return charts


def _bands(counts: Counter[int]) -> dict[str, int]:
    """Give each rank a bar or, if they are many, gather the later ones in widening bands."""
    worst = max(counts)
    ends = list(range(1, min(worst, _MOST_SINGLE_BARS) + 1))
    if worst > _MOST_SINGLE_BARS:
        ends = [*itertools.takewhile(lambda end: end < worst, _round_numbers()), worst]
    totals = [0] * len(ends)
    for rank, number in counts.items():
        totals[bisect.bisect_left(ends, rank)] += number
    labels = (
        _ordinal(end) if end == before + 1 else f"{before + 1:,}\N{EN DASH}{_ordinal(end)}"
        for before, end in itertools.pairwise([0, *ends])
    )
    return dict(zip(labels, totals, strict=True))


def _round_numbers() -> Iterator[int]:
    yield from (1, 2, 3, 5)
    for power in itertools.count(1):
        yield from (step * 10**power for step in (1, 2, 5))


def _ordinal(number: int) -> str:
    teen = number % 100 in (11, 12, 13)
    return f"{number:,}{'th' if teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
