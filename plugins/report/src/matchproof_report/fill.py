"""How full each place is, and how far down its list it went."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Ints, Pairs

MOST_ROWS = 300
_UNLIMITED = 2**31 - 1  # The capacity of a group that is given none.


class Row(NamedTuple):
    """A place, or a group of places. `notes` fills the columns after the gauge."""

    name: str
    filled: int
    capacity: int
    notes: list[str]

    @property
    def fullness(self) -> str:
        """How full it is, in words."""
        limit = ", with no limit" if self.capacity == _UNLIMITED else f" of {self.capacity:,}"
        return f"{self.filled:,}{limit}"


class Table(NamedTuple):
    """Rows in the input's order or, if there are too many, those most sought after."""

    title: str
    caption: str
    headings: list[str]
    rows: list[Row]
    total: int


def tables(result: mp.Result) -> list[Table]:
    """Return the tables for a feasible matching. Only the two problems with places have any."""
    market = result.instance
    if not isinstance(market, mp.TwoSided | mp.OneSided) or not len(market.right):
        return []
    pairs = Pairs.of(market, result.matching)
    if isinstance(market, mp.OneSided) and len(market.groups.names):
        return [_places(market, pairs), _groups(market, pairs)]
    return [_places(market, pairs)]


def _places(market: mp.TwoSided | mp.OneSided, pairs: Pairs) -> Table:
    right = market.right
    asked = market.left.stated
    filled = pairs.loads("right")
    firsts = np.bincount(asked.choice[asked.rank == 0], minlength=len(right))
    shown = _most(firsts)
    columns = {"Applicants": _written(right.lists.length[shown])}
    columns["First choice of"] = _written(firsts[shown])
    if right.minimum.any():
        columns["Minimum"] = _written(right.minimum[shown])
    title = "Fill"
    caption = ""
    if isinstance(market, mp.TwoSided):
        title = "Fill and cutoffs"
        caption = (
            "A full place's cutoff is where the last agent that it took stood among its "
            "applicants. Applicants are those who list it and whom it lists."
        )
        worst = np.zeros(len(right), np.int32)
        ranks = right.lists.rank[pairs.held("right")]
        if market.rules:  # A fixed pair did not have to make any cutoff.
            ranks = np.where(market.rules.fixed_by[pairs.entries] < 0, ranks, 0)
        np.maximum.at(worst, pairs.second, ranks)
        columns["Cutoff"] = [_cutoff(market, at, filled[at], worst[at]) for at in shown]
    rows = _rows(right.names.at(shown), filled[shown], right.capacity[shown], columns)
    return Table(title, caption, ["Place", *columns], rows, len(right))


def _groups(market: mp.OneSided, pairs: Pairs) -> Table:
    groups = market.groups
    asked = market.left.stated
    firsts = groups.loads(asked.choice[asked.rank == 0])
    shown = _most(firsts)
    members = np.bincount(groups.of[groups.of >= 0], minlength=len(groups.names))
    columns = {"Members": _written(members[shown]), "First choices": _written(firsts[shown])}
    if groups.minimum.any():
        columns["Minimum"] = _written(groups.minimum[shown])
    filled = groups.loads(pairs.second)[shown]
    rows = _rows(groups.names.at(shown), filled, groups.capacity[shown], columns)
    caption = "The places in a group, such as one supervisor's projects, share a limit."
    return Table("Fill of groups", caption, ["Group", *columns], rows, len(groups.names))


def _cutoff(market: mp.TwoSided, place: int, filled: int, worst: int) -> str:
    lists = market.right.lists
    capacity = market.right.capacity[place]
    if filled < capacity or capacity == 0:
        return "not full" if capacity else "no places"
    ranks = lists.rank[lists.start[place] : lists.start[place + 1]]
    ahead, through = np.searchsorted(ranks, [worst, worst + 1]).tolist()
    tie = f", a tie of {through - ahead:,}" if through - ahead > 1 else ""
    return f"position {ahead + 1:,}{tie}"


def _most(demand: NDArray[np.integer]) -> Ints:
    order = (
        np.arange(len(demand)) if len(demand) <= MOST_ROWS else np.argsort(-demand, kind="stable")
    )
    return order[:MOST_ROWS].astype(np.int32)


def _written(numbers: NDArray[np.integer]) -> list[str]:
    return [f"{number:,}" for number in numbers.tolist()]


def _rows(
    names: list[str], filled: Ints, capacity: Ints, columns: dict[str, list[str]]
) -> list[Row]:
    notes = map(list, zip(*columns.values(), strict=True))
    return list(map(Row, names, filled.tolist(), capacity.tolist(), notes))
