"""For the checkers: every set of pairs whose count is bounded or has a cost, and a witness's duals.

Nothing here knows how the sets nest, or needs them to.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Agents, Groups, Limits
from matchproof.wording import quote, suggest

Potentials = dict[str, dict[str, int]]
Longs = NDArray[np.int64]
_LARGEST = 2**61  # Two potentials, a pair's duals in all and a cost must fit in 64 bits.


class Counted(NamedTuple):
    """The sets of one role: the fewest and most pairs that each may have, and its name.

    A rule's rows also have the rule's title, and the table of their pairs.
    """

    least: Longs
    most: Longs
    name: Callable[[int], str]
    title: str = ""
    table: Limits | None = None


class Excesses(NamedTuple):
    """What a witness adds to costs: by each end of a pair, by its rows, and for a unit of a set."""

    left: Longs
    right: Longs
    rows: Longs | None
    of_sets: dict[str, Longs]

    def of_pairs(self, market: mp.OneSided, entries: Longs) -> Longs:
        """Return what it adds to the costs of some pairs."""
        lists = market.left.lists
        excess = self.left[lists.owner[entries]] - self.right[lists.choice[entries]]
        return excess if self.rows is None else excess - self.rows[entries]


def beyond_counting(market: mp.OneSided) -> mp.Verdict | None:
    """Give `unproven` if a rule does anything but count pairs, one for each."""
    for _, title, table, _ in _tables(market):
        if table.or_none or table.kind is not None or (table.weight != table.scale).any():
            return mp.unproven(f"Potentials are for plain counts of pairs, and {title} is not one.")
    return None


class Counts:
    """An instance's sets by role: `left`, `right`, `groups`, and the likes of `rule 2`."""

    def __init__(self, market: mp.OneSided) -> None:
        self._market = market
        self._named: dict[str, Agents | Groups] = {
            "left": market.left,
            "right": market.right,
            "groups": market.groups,
        }
        self.roles = {
            role: Counted(
                each.minimum.astype(np.int64),
                each.capacity.astype(np.int64),
                each.names.__getitem__,
            )
            for role, each in self._named.items()
        }
        rows_of_pair = np.zeros(len(market.left.stated_rank) if market.rules else 0, np.int64)
        for role, title, table, is_hard in _tables(market):
            least = np.zeros(len(table), np.int64)
            most = np.bincount(table.row, minlength=len(table))
            if is_hard:  # A count is whole, so a bound of 2.5 is one of 3 or of 2.
                least = np.maximum(least, -(-table.least // table.scale))
                most = np.minimum(most, table.most // table.scale)
            self.roles[role] = Counted(least, most, table.label, title, table)
            np.add.at(rows_of_pair, table.pair, 1)
        self._largest_dual = _LARGEST // int(rows_of_pair.max(initial=1))

    def excesses(self, given: Potentials) -> Excesses:
        """Read one aim's part of a witness, or raise an InputError."""
        value = {role: np.zeros(len(each.least), np.int64) for role, each in self.roles.items()}
        rows = None
        for role, by_name in given.items():
            numbers = self.numbers(role, by_name)
            value[role][numbers] = list(by_name.values())
            table = self.roles[role].table
            if table is not None:
                if rows is None:
                    rows = np.zeros(len(self._market.left.stated_rank), np.int64)
                np.add.at(rows, table.pair, value[role][table.row])
        of_its_group = np.append(value["groups"], 0)[self._market.groups.of]  # No group is -1.
        of_sets = value | {"left": -value["left"], "right": value["right"] - of_its_group}
        return Excesses(value["left"], value["right"], rows, of_sets)

    def numbers(self, role: str, by_name: dict[str, int]) -> NDArray[np.integer]:
        """Return the numbers of the sets that a witness names, or raise an InputError."""
        if role not in self.roles:
            raise mp.InputError(f"there is no role {quote(role)}. {suggest(role, self.roles)}")
        largest = _LARGEST if role in self._named else self._largest_dual
        if max(map(abs, by_name.values()), default=0) >= largest:
            raise mp.InputError(f"a number in {role} is too large: the limit is {largest:,}.")
        if role in self._named:
            return self._named[role].names.numbers(by_name)
        rows = len(self.roles[role].least)
        for key in by_name:
            if not (key.isdecimal() and len(key) < 20 and int(key) < rows):
                raise mp.InputError(f"{role} has no row {quote(key)}.")
        return np.array(list(map(int, by_name)), np.int64)


def _tables(market: mp.OneSided) -> Iterator[tuple[str, str, Limits, bool]]:
    """Yield each table of rows: its role, its rule's title, itself, and whether it is hard."""
    for applied in market.rules.applied:
        rule = applied.stated
        if applied.limits is not None:
            yield f"rule {rule.number}", rule.title, applied.limits, not rule.soft
        if applied.evens is not None:
            yield f"rule {rule.number} evens", rule.title, applied.evens, False
