"""Which column is which: who each row is, what limits it states, and what is left over."""

import functools
from collections.abc import Container, Iterable

import numpy as np

from matchproof.problems import Ints
from matchproof.wording import listing
from matchproof_tables import cells, headings, strays
from matchproof_tables.headings import Meaning
from matchproof_tables.submissions import latest_rows
from matchproof_tables.table import Table

_NAMING: dict[str, list[list[Meaning]]] = {
    "left": [["name", "left"], ["part-name"], ["id"], ["email"], ["right"]],
    "right": [["name", "right"], ["id"], ["part-name"], ["group"], ["email"], ["left"]],
    "groups": [["name", "group"], ["id"], ["part-name"], ["email"], ["right"]],
}
_NAMING |= {"agents": _NAMING["left"], "capacities": _NAMING["right"]}


class Columns:
    """Hands out a table's columns, each once, and remembers which nobody took.

    Args:
        table: The table.
        known: The keys of the names that the other files mention.
        like: The standard role that the table resembles, if it has another.
        taken: Columns that the caller reads itself.
    """

    def __init__(
        self, table: Table, known: Container[str], like: str = "", taken: Iterable[int] = ()
    ) -> None:
        self.table = table
        self.known = known
        self.like = like or table.role
        used = np.flatnonzero(table.filled | np.array(list(map(bool, table.headings)), np.int64))
        self.free = dict.fromkeys(used.tolist())
        self.meaning = {
            at: None
            if cells.key_of(table.headings[at]) in known
            else headings.meaning(table.headings[at])
            for at in self.free
        }
        self.remarks: list[str] = []
        self.take(taken)
        options = table.options
        for name in (options.ignore or "").split(","):
            if table.has(name):
                self.take([table.find(name)])
        self.chosen = self.take(table.find_all(options.choices)) if options.choices else None
        self.timestamp = self.one("timestamp", options.timestamp, last_of_many=True)
        self.capacity = self.one(
            "capacity", options.capacity if table.has(options.capacity or "") else None
        )
        self.minimum = self.one("minimum", None)
        self.naming = self.take(self._naming())

    def take(self, columns: Iterable[int]) -> list[int]:
        """Mark columns as used, and return them."""
        taken = list(columns)
        for column in taken:
            self.free.pop(column, None)
        return taken

    def meaning_any(self, *meanings: Meaning) -> list[int]:
        """Return the free columns that hold something, and whose heading has such a meaning."""
        return [at for at in self.free if self.meaning[at] in meanings and self.table.filled[at]]

    def one(self, meaning: Meaning, named: str | None, last_of_many: bool = False) -> int | None:
        """Take the column that the user named, or else the one whose heading has a meaning."""
        found = self.meaning_any(meaning) if named is None else [self.table.find(named)]
        if len(found) > 1 and not last_of_many:
            titles = [self.table.title(at) for at in found]
            raise self.table.error(
                f"{listing(titles)} could each be the {meaning}. Leave all but one out, as with "
                f"--read {self.table.role}.ignore={titles[0]}."
            )
        return self.take(found[-1:])[0] if found else None

    def names(self) -> list[str]:
        """Return the name in each row."""
        if not self.naming:
            return [f"row {line + 1}" for line in self.table.lines.tolist()]
        return self._joined(self.naming)

    def drop_unnamed_rows(self) -> None:
        """Note a fault for each row with no name, and drop it. Drop totals and notes."""
        names = self.names()
        table = self.table
        named = np.fromiter(map(bool, names), np.bool_, len(names))
        for row in np.flatnonzero(~named).tolist():
            table.fault(row, self.naming[0], "the name is blank. Fill it in, or delete the row.")
        named &= strays.peoples_rows(table, names, self.known)
        if not named.all():
            self.table = table.keeping(named)

    def drop_earlier_rows(self) -> None:
        """Keep one row for each name."""
        identities = self.meaning_any("email", "left")
        counts = latest_rows(self.table, self.names(), self.timestamp, identities)
        if not counts.all():
            self.table = self.table.keeping(counts)
        for column in self.meaning_any("email") if self.like in ("left", "agents") else ():
            strays.warn_of_shared_addresses(self.table, self.names(), column)

    def limits(self, blank_capacity: int | None = None) -> tuple[Ints | None, Ints | None]:
        """Return each row's capacity and minimum, where there are columns of them."""
        table = self.table
        capacity = (
            None if self.capacity is None else table.whole_numbers(self.capacity, blank_capacity)
        )
        minimum = None if self.minimum is None else table.whole_numbers(self.minimum, 0)
        return capacity, minimum

    def refuse_other_limits(self) -> None:
        """Note a fault for each column that states a limit that no instance can hold."""
        for at in self.free:
            if self.table.filled[at] and headings.states_a_limit(self.table.headings[at]):
                title = self.table.title(at)
                remedy = f"--read {self.table.role}.capacity={title} or --read ignore={title}"
                self.table.fault(None, at, f"{title} is a limit of no known kind. Use {remedy}.")

    @functools.cached_property
    def numeric(self) -> list[bool]:
        """For each column, whether most of its cells are numbers or ordinals."""
        keys = self.table.sheet.keys
        table = self.table
        graded = table.share(cells.is_number(key) or bool(cells.ordinal(key)) for key in keys)
        nothing = table.share(key in cells.NOTHING for key in keys)
        flags: list[bool] = (2 * graded + nothing >= 1).tolist()
        return flags

    def _joined(self, columns: list[int]) -> list[str]:
        if len(columns) == 1:
            return self.table.names(columns[0])
        return [
            " ".join(filter(None, parts))
            for parts in zip(*map(self.table.names, columns), strict=True)
        ]

    def _naming(self) -> list[int]:
        table = self.table
        named = self.table.options.name
        if named is not None:
            return [
                table.find(part) for part in ([named] if table.has(named) else named.split("+"))
            ]
        tiers = [self._candidates(meanings) for meanings in _NAMING[self.like]]
        plain = [
            at
            for at in self.free
            if self.meaning[at] is None
            and table.filled[at]
            and not headings.is_usual(table.headings[at])
        ]
        if not any(tiers):
            return self._unlabelled(plain)
        *own, opposite = tiers  # A heading that is usual for the other side is the last resort.
        candidates = [each for tier in own for each in tier]
        if len(candidates) > 1 and self.known:
            mentions = [self._mentions(each) for each in candidates]
            best = [
                each
                for each, seen in zip(candidates, mentions, strict=True)
                if seen == max(mentions)
            ]
            tiers = [*([each for each in tier if each in best] for tier in own), opposite]
        first = next(filter(None, tiers))
        if len(first) > 1:
            titles = ["+".join(map(table.title, each)) for each in first]
            raise table.ask("More than one column could name each row.", "name", titles)
        return first[0]

    def _candidates(self, meanings: list[Meaning]) -> list[list[int]]:
        found = [at for at in self.free if self.meaning[at] in meanings]
        if len(self.table):
            found = [at for at in found if self.table.filled[at]]
        if meanings == ["part-name"] and len(found) > 1:
            return [
                sorted(
                    found,
                    key=lambda at: self.table.headings[at][:2].lower() not in ("fi", "gi", "fo"),
                )
            ]
        return [[at] for at in found]

    def _mentions(self, columns: list[int]) -> tuple[int, int]:
        """Count the names that other files have too: first the words, as numbers meet by chance."""
        shared = [key for key in set(map(cells.key_of, self._joined(columns))) if key in self.known]
        return sum(not key.isdecimal() for key in shared), len(shared)

    def _unlabelled(self, plain: list[int]) -> list[int]:
        """Choose among columns with no usual heading: the first, unless there is a rival."""
        table = self.table
        if not plain:
            return []
        choices = [at for at in self.free if headings.choice_number(table.headings[at]) is not None]
        forms = [at for at in self.free if headings.bracketed(table.headings[at])]
        if len(plain) > 1 and (choices or forms or self.chosen):
            mentions = [self._mentions([at]) for at in plain]
            plain = [at for at, seen in zip(plain, mentions, strict=True) if seen == max(mentions)]
            if len(plain) > 1:
                titles = list(map(table.title, plain[:6]))
                raise table.ask("More than one column could name each row.", "name", titles)
        return plain[:1]
