"""Columns of the tables of reviewers and of papers as attributes, for the rules of a plan."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

import matchproof as mp
from matchproof.files import Inputs
from matchproof.problems import Names
from matchproof.wording import count, listing, quote
from matchproof_reviewers import columns
from matchproof_reviewers.model import ROLE_OF
from matchproof_tables import Directory, Part, Table, read_attributes


class Roster:
    """A table with a row for each reviewer or paper, as `read_attributes` takes its columns.

    Args:
        table: The table.
        listed: The name in each row.
        limits: The columns that hold limits.
        added: The names that the bids do not have.
    """

    def __init__(
        self, table: Table, listed: list[str], limits: Iterable[int], added: list[str]
    ) -> None:
        self.table = table
        self.remarks: list[str] = []
        self._listed = listed
        self._added = added
        self.free = [at for at in columns.filled(table) if table.names(at) != listed]
        self.take(limits)

    def names(self) -> list[str]:
        """Return the name in each row."""
        return self._listed

    def take(self, used: Iterable[int]) -> list[int]:
        """Mark columns as used, and return them."""
        taken = list(used)
        self.free = [at for at in self.free if at not in taken]
        return taken

    def account(self) -> str:
        """Say in a line how it was read."""
        table = self.table
        said = "; ".join([count(len(table), "row"), *self.remarks])
        added = listing(list(map(quote, self._added)))
        return f"{table.sheet.label}: {said}." + (
            f" Added, with no bids: {added}." if added else ""
        )


def read(
    rosters: Mapping[str, Roster], names: Mapping[str, Names], inputs: Inputs
) -> dict[str, Mapping[str, Any]]:
    """Return the attributes that are wanted, by role."""
    sides: dict[str, tuple[list[Part], Directory]] = {}
    for side, role in ROLE_OF.items():
        wanted = sorted(set(inputs.attributes.get(side, ())) - {"name"})
        if wanted and role not in rosters:
            raise mp.InputError(
                f"{inputs.sources[0]}: a rule uses {side}.{wanted[0]}, an attribute of the {role}, "
                f"but no table of {role} is given. Give one as {role}, with such a column."
            )
        parts = [Part(cast(Any, rosters[role]), None, None)] if role in rosters else []
        sides[side] = parts, Directory(list(names[role]))
    found = read_attributes(sides, inputs)
    return {
        role: mp.Agents.without_lists(names[role]).with_attributes(found[side]).attributes
        for side, role in ROLE_OF.items()
    }
