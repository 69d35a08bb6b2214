"""Searches by integer programming: for a matching that keeps a table, or nearly keeps it."""

import math
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags
from matchproof_exact.conflict_engine import Model
from matchproof_exact.conflict_table import Table
from matchproof_exact.program import Amounts, Terms

# Of two changes of one size, the one that leaves nobody short of their own minimum is suggested.
_PERSONAL = 1.0001
_HEAVY = 1_000  # Above this weight, the usual tolerance on a pair could hide a breach.


class Found(NamedTuple):
    """How a search ended.

    Attributes:
        matched: A flag for each pair, or None if no matching was found.
        settled: Whether the engine says that it is the best or, with no matching, that none exists.
    """

    matched: Flags | None
    settled: bool


def keeping(table: Table, run: mp.Run, costs: Any = 0, **options: Any) -> Found:
    """Find a matching that keeps every row, at the least total of some costs."""
    empty = np.zeros(table.pairs, np.bool_)
    if not np.any(costs) and not table.broken(empty).any():
        return Found(empty, settled=True)
    model = Model()
    model.columns(table.pairs, costs)
    _add_rows(model, table, [], [])
    found = _solved(model, table, run, options)
    if found.matched is not None and table.broken(found.matched).any():
        return Found(None, settled=False)  # It kept them only to within the engine's tolerance.
    return found


def nearest(table: Table, run: mp.Run, **options: Any) -> Found:
    """Find a matching for which the rows' bounds need to move least in all.

    Nobody on the left is given more places than they can take, since that never helps.
    """
    model = Model()
    model.columns(table.pairs)
    movable = np.array([key[:2] != ("capacity", "left") for key in table.keys], np.bool_)
    personal = np.array([key[:2] == ("minimum", "left") for key in table.keys], np.bool_)
    cost = np.where(personal, _PERSONAL, 1) / table.scale
    lowered = np.flatnonzero(movable & (table.least > -NO_LIMIT))
    raised = np.flatnonzero(movable & (table.most < NO_LIMIT))
    down = Terms.of(lowered, model.columns(len(lowered), cost[lowered], upper=math.inf), 1)
    up = Terms.of(raised, model.columns(len(raised), cost[raised], upper=math.inf), -1)
    _add_rows(model, table, [down], [up])
    step = 1 / math.lcm(*set(table.scale.tolist()))
    return _solved(model, table, run, {"mip_abs_gap": step / 2} | options)


def _solved(model: Model, table: Table, run: mp.Run, options: dict[str, Any]) -> Found:
    if np.abs(table.terms.coefficient).max(initial=0) > _HEAVY:
        options = options | {"mip_feasibility_tolerance": 1e-10}
    outcome = model.solve(run, whole=True, **options)
    matched = None if outcome.values is None else outcome.values[: table.pairs] > 0.5
    return Found(matched, outcome.settled)


def _add_rows(model: Model, table: Table, down: list[Terms], up: list[Terms]) -> None:
    """Hold each count within its bounds, which some further terms may move."""
    count = _counted(model, table)
    if not table.or_none.any():
        model.rows(len(table), count, *down, *up, least=table.least, most=table.most)
        return

    # A row that may be empty has its bounds while it is open, and bounds of 0 while it is not.
    lowest = _sums(count, count.coefficient < 0, len(table))
    highest = _sums(count, count.coefficient > 0, len(table))
    optional = np.flatnonzero(table.or_none)
    is_open = np.zeros(len(table), np.int64)
    is_open[optional] = model.columns(len(optional))
    floor = Terms.of(optional, is_open[optional], -np.maximum(table.least, lowest)[optional])
    ceiling = Terms.of(optional, is_open[optional], -np.minimum(table.most, highest)[optional])
    model.rows(len(table), count, floor, *down, least=np.where(table.or_none, 0, table.least))
    model.rows(len(table), count, ceiling, *up, most=np.where(table.or_none, 0, table.most))

    # Moving a bound does not let a closed row hold anything.
    if down or up:
        below = Terms.of(optional, is_open[optional], -lowest[optional])
        above = Terms.of(optional, is_open[optional], -highest[optional])
        model.rows(len(table), count, below, least=np.where(table.or_none, 0, -NO_LIMIT))
        model.rows(len(table), count, above, most=np.where(table.or_none, 0, NO_LIMIT))


def _counted(model: Model, table: Table) -> Terms:
    """Return each row's count. A kind has a column, which is 1 just if it has a matched pair."""
    row_of_kind, kinds = table.kinds()
    present = model.columns(len(row_of_kind))
    each = np.arange(len(kinds.row))
    model.rows(
        len(each), Terms.of(each, kinds.column), Terms.of(each, present[kinds.row], -1), most=0
    )
    model.rows(len(present), kinds, Terms.of(np.arange(len(present)), present, -1), least=0)
    plain = ~table.by_kind[table.terms.row]
    summed = Terms(*(array[plain] for array in table.terms))
    return Terms.joined(summed, Terms.of(row_of_kind, present))


def _sums(terms: Terms, counted: Flags, rows: int) -> Amounts:
    sums = np.zeros(rows, np.int64)
    np.add.at(sums, terms.row[counted], terms.coefficient[counted])
    return sums
