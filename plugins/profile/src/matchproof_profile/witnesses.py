"""For the solver: potentials on the network's nodes, as a witness that knows of no network.

Each set's dual is the difference of potential across its own arc, whatever it is nested in.
"""

import itertools

import numpy as np

from matchproof.problems import Names
from matchproof_graphs import bottleneck
from matchproof_profile.model import Model
from matchproof_profile.rows import Amounts, Rows

Potentials = dict[str, dict[str, int]]


def written(model: Model, potential: Amounts) -> Potentials:
    """Write one aim's potentials by role and name, and its rows' duals by rule and number."""
    market, trees = model.market, model.trees
    if not potential.any():
        return {}
    sizes = len(market.left), len(market.right), len(market.groups.names)
    ends = list(itertools.accumulate(sizes, initial=1))
    rise = potential - potential[trees.parent]
    left, place, group = (rise[begin:end] for begin, end in itertools.pairwise(ends))
    witness = {
        "left": _by_name(market.left.names, left),
        "right": _by_name(market.right.names, place + np.append(group, 0)[market.groups.of]),
        "groups": _by_name(market.groups.names, group),
        **_by_rule(model.rows, np.where(trees.on_left, -rise, rise)[ends[-1] :]),
    }
    return {role: own for role, own in witness.items() if own}


def shortage(model: Model) -> Potentials | dict[str, list[str]]:
    """Write the witness that there is no matching: a cut, which is plain names without rules."""
    cut = written(model, bottleneck(model.network)[0].astype(np.int64))
    return cut if model.market.rules else {role: list(names) for role, names in cut.items()}


def impossible_row(rows: Rows) -> Potentials:
    """Name a row that no count satisfies, if there is one. No arc could stand for it."""
    wrong = np.flatnonzero(rows.least > rows.most)
    first = wrong[np.lexsort((rows.number[wrong], rows.table[wrong]))[:1]]
    return {rows.tables[rows.table[row]].role: {str(rows.number[row]): 1} for row in first}


def _by_name(names: Names, values: Amounts) -> dict[str, int]:
    if not values.any():
        return {}
    at = names.alphabetical[values[names.alphabetical] != 0]
    return dict(zip(names.at(at), values[at].tolist(), strict=True))


def _by_rule(rows: Rows, dual: Amounts) -> Potentials:
    by_rule = {}
    for at, table in enumerate(rows.tables):
        own = np.flatnonzero((rows.table == at) & (dual != 0))
        own = own[np.argsort(rows.number[own])]
        numbers = map(str, rows.number[own].tolist())
        by_rule[table.role] = dict(zip(numbers, dual[own].tolist(), strict=True))
    return by_rule
