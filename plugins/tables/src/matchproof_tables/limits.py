"""Capacities, minimums and groups, from whichever tables state them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from matchproof.problems import Ints
from matchproof.wording import listing, quote
from matchproof_tables.cells import Directory
from matchproof_tables.parts import Part

_UNLIMITED = 2**31 - 1


def side_limits(parts: list[Part], known: Directory, usual: int) -> tuple[Ints, Ints]:
    """Gather a side's capacities and minimums from whichever of its tables have them."""
    limits = {
        "capacity": np.full(len(known.names), -1, np.int32),
        "minimum": np.full(len(known.names), -1, np.int32),
    }
    for part in parts:
        # Where an agent has many rows, one of them is enough to give a limit.
        table = part.table
        sparse = not part.has_a_row_each
        stated = dict(zip(limits, part.columns.limits(0 if sparse else None), strict=True))
        columns = {"capacity": part.columns.capacity, "minimum": part.columns.minimum}
        if table.role != "capacities" and all(values is None for values in stated.values()):
            continue
        numbers = _numbers_in(part, known)
        for what, values in stated.items():
            if values is None or (column := columns[what]) is None:
                continue
            for row in np.flatnonzero((table.codes(column) > 0) | (not sparse)).tolist():
                agent = numbers[row]
                value = values[row]
                if agent >= 0 and limits[what][agent] not in (-1, value):
                    cause = f"the {what} of {quote(known.names[agent])} is {value} here"
                    table.fault(
                        row, None, f"{cause}, and {limits[what][agent]} elsewhere. Keep one."
                    )
                elif agent >= 0:
                    limits[what][agent] = value
        if (table.role == "capacities" or sparse) and stated["capacity"] is not None:
            missing = [quote(known.names[at]) for at in np.flatnonzero(limits["capacity"] < 0)]
            if missing:
                table.faults.append(
                    f"{table.sheet.label}: no row gives the capacity of {listing(missing)}. "
                    "Add one."
                )
    capacity = np.where(limits["capacity"] < 0, usual, limits["capacity"])
    for agent in np.flatnonzero(limits["minimum"] > capacity).tolist():
        table = next(part.table for part in parts if part.columns.minimum is not None)
        cause = f"the minimum of {quote(known.names[agent])} is above its capacity"
        table.faults.append(
            f"{table.sheet.label}: {cause} of {capacity[agent]}. Change one of them."
        )
    return capacity, limits["minimum"].clip(0)


def group_limits(parts: Mapping[str, Part], rights: Directory) -> dict[str, Any] | None:
    """Return the groups, from their own table and the column that puts each place in one."""
    if "groups" not in parts:
        return None
    part = parts["groups"]
    names = part.names
    (capacity, minimum) = part.columns.limits(_UNLIMITED)
    groups: list[dict[str, Any]] = [
        {
            "members": [],
            "capacity": _UNLIMITED if capacity is None else int(capacity[at]),
            "minimum": 0 if minimum is None else int(minimum[at]),
        }
        for at in range(len(names))
    ]
    known = Directory(names)
    linked = False
    for places in (parts[role] for role in ("right", "capacities") if role in parts):
        if linked or (column := places.columns.one("group", None)) is None:
            continue
        linked = True
        places.columns.remarks.append(f"groups in {places.table.title(column)}")
        for row, (place, group) in enumerate(
            zip(places.columns.names(), places.table.names(column), strict=True)
        ):
            if group and known.find(group) < 0:
                places.table.fault(row, column, known.unknown(group))
            elif group and rights.find(place) >= 0:
                groups[known.find(group)]["members"].append(rights.names[rights.find(place)])
    if not linked and names:
        raise part.table.error(
            "no table says which group each place is in. Add a column `group` to the right one."
        )
    return dict(zip(names, groups, strict=True))


def _numbers_in(part: Part, known: Directory) -> Ints:
    """Return the number of the agent in each row, noting a fault for each stranger."""
    names = part.columns.names()
    numbers = np.array([known.find(name) for name in names], np.int32)
    for row in np.flatnonzero(numbers < 0).tolist():
        part.table.fault(row, part.columns.naming[0], known.unknown(names[row]))
    return numbers
