"""Which way round a grid is: its rows may be those who rank, or those who are ranked."""

from collections.abc import Iterable, Mapping

from matchproof_tables import cells
from matchproof_tables.parts import Part

_OPPOSITE = {"left": "right", "right": "left"}


def orient(parts: Mapping[str, Part]) -> None:
    """Turn each grid, or table of pairs, so that its owners are its role's agents."""
    unsure = {
        role: part
        for role, part in parts.items()
        if role in _OPPOSITE and part.plan is not None and part.plan.layout in ("grid", "rows")
    }
    if not unsure:
        return
    sure = {
        "right" if role == "capacities" else role: _keys(part.names)
        for role, part in parts.items()
        if role not in unsure and role != "groups"
    }
    # A table with a column of capacities is about its rows, and the left's rows are the default.
    for role in sorted(unsure, key=lambda role: (not _declared(unsure[role]), role)):
        part = unsure[role]
        assert part.ranking is not None
        if _is_turned(role, part, sure):
            part.ranking = part.ranking.turned_round()
        sure.setdefault(role, _keys(part.ranking.owners))
        sure.setdefault(_OPPOSITE[role], _keys(part.ranking.labels))


def _declared(part: Part) -> bool:
    return part.table.options.rows is not None or part.columns.capacity is not None


def _is_turned(role: str, part: Part, sure: Mapping[str, set[str]]) -> bool:
    assert part.ranking is not None
    table = part.table
    if table.options.rows is not None:
        return table.options.rows != role
    if _declared(part) or not sure:
        return False
    rows = _keys(part.ranking.owners)
    others = _keys(part.ranking.labels)
    own = sure.get(role, set())
    opposite = sure.get(_OPPOSITE[role], set())
    upright = _likeness(rows, own) + _likeness(others, opposite)
    turned = _likeness(others, own) + _likeness(rows, opposite)
    if turned == upright > 0 and _heading_side(part) is None:
        question = "Its rows and its columns have the same names, so its rows could be either side."
        raise table.ask(question, "rows", ["left", "right"])
    return _heading_side(part) == _OPPOSITE[role] if turned == upright else turned > upright


def _heading_side(part: Part) -> str | None:
    """Return the side that the heading of the naming column stands for, as `student` does."""
    meanings = [part.columns.meaning.get(column) for column in part.columns.naming]
    return next((meaning for meaning in meanings if meaning in _OPPOSITE), None)


def _keys(names: Iterable[str]) -> set[str]:
    return set(map(cells.key_of, names))


def _likeness(these: set[str], those: set[str]) -> float:
    shared = len(these & those)
    return shared / max(1, len(these) + len(those) - shared)
