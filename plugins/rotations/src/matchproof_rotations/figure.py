"""The rotation poset as a Hasse diagram, with the rotations that lead to a result shaded.

Each rotation goes in the first row that is below all its predecessors and has room. An arc that
spans rows gets a narrow slot in each, so that it passes between boxes and never behind one.
"""

import html
import unicodedata
from statistics import fmean

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, blocking_pairs
from matchproof.wording import count
from matchproof_rotations.model import TRAITS
from matchproof_rotations.poset import Poset

_MOST_DRAWN, _MOST_IN_ROW, _MOST_LINES, _LONGEST_NAME = 30, 4, 4, 14
_CHARACTER, _LINE, _PADDING, _GAP, _ROW_GAP = 7.3, 16, 8, 14, 34  # Pixels.
_INK, _ARC, _SHADE, _PAPER = "#1f2933", "#7b8794", "#cfe3f7", "#ffffff"

_Node = tuple[int, int, int]  # A box is (rotation, rotation, row); a slot is (earlier, later, row).
_Link = tuple[_Node, _Node]


def draw(result: mp.Result) -> str | None:
    """Draw the poset of a two-sided instance with strict lists and several stable matchings."""
    market = _free_part(result.instance)
    if market is None or market.traits.difference(TRAITS):
        return None
    if not len(poset := Poset(market)):
        return None
    moves = [poset.moves(rotation) for rotation in range(min(len(poset), _MOST_DRAWN))]
    labels, shaded = list(map(_label, moves)), _eliminated(poset, result)
    notes = _notes(len(poset), len(moves), shaded)
    box = max(_width(line) for lines in labels for line in lines) + 2 * _PADDING
    tall = max(map(len, labels)) * _LINE + _PADDING
    rows, links = _layers(len(moves), _covers(poset, len(moves)))
    centre, width = _spread(rows, box, max(map(_width, notes)))
    top = [_LINE * len(notes) + 2 * _PADDING + row * (tall + _ROW_GAP) for row in range(len(rows))]

    parts = [_text(_PADDING, _LINE * at, note) for at, note in enumerate(notes, 1)]
    for upper, lower in links:
        x, y, end, bottom = centre[upper], top[upper[2]] + tall, centre[lower], top[lower[2]]
        bend, through = y + _ROW_GAP // 2, "" if _is_box(lower) else f"v{tall}"
        path = f"M{x:.0f} {y}C{x:.0f} {bend} {end:.0f} {bend} {end:.0f} {bottom}{through}"
        parts.append(f'<path d="{path}" fill="none" stroke="{_ARC}" stroke-width="1.5"/>')
    for node in sorted(filter(_is_box, centre)):
        rotation, x, y = node[0], centre[node] - box / 2, top[node[2]]
        fill = _SHADE if rotation in shaded else _PAPER
        whole = "; ".join(f"{a} leaves {old} for {new}" for a, old, new in moves[rotation])
        parts += [
            f"<g><title>Rotation {rotation}: {_escaped(whole)}</title>",
            f'<rect x="{x:.0f}" y="{y}" width="{box:.0f}" height="{tall}" rx="5" fill="{fill}" '
            f'stroke="{_INK}"/>',
            *(_text(x + _PADDING, y + _LINE * at, it) for at, it in enumerate(labels[rotation], 1)),
            "</g>",
        ]
    height = top[-1] + tall + _PADDING
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
        f'viewBox="0 0 {width:.0f} {height}" role="img" aria-label="{_escaped(notes[0])}" '
        f'font-family="monospace" font-size="12" fill="{_INK}">'
        f'<rect width="100%" height="100%" fill="{_PAPER}"/>{"".join(parts)}</svg>'
    )


def _free_part(instance: mp.Instance) -> mp.TwoSided | None:
    """Return a two-sided instance with any rules on pairs worked in. None under other rules."""
    if not isinstance(instance, mp.TwoSided):
        return None
    if not instance.rules:
        return instance
    if any(rule.effect != "pairs" for rule in instance.rules.stated) or instance.reduction is None:
        return None
    assert isinstance(instance.reduction.instance, mp.TwoSided)
    return instance.reduction.instance


def _notes(rotations: int, drawn: int, shaded: set[int]) -> list[str]:
    some = "" if drawn == rotations else f" The first {drawn} are drawn."
    undrawn = sum(rotation >= drawn for rotation in shaded)
    more = f", and {undrawn:,} not drawn," if undrawn else ""
    return [
        f"From the left's best to the right's best in {count(rotations, 'rotation')}.{some}",
        "Each box is an exchange of partners, possible once those joined above it are made.",
        *([f"Making the shaded ones{more} gives this matching."] if shaded else []),
    ]


def _eliminated(poset: Poset, result: mp.Result) -> set[int]:
    """Return the rotations that lead to the result's matching, if it is stable."""
    chain = poset.chain
    if not result.feasible:
        return set()
    # The poset's market has every pair of a feasible matching but the fixed ones.
    whole = Pairs.of(chain.market, result.matching)
    free = whole.entries >= 0
    pairs = Pairs(chain.market, whole.first[free], whole.second[free])
    if len(blocking_pairs(chain.market, pairs)):
        return set()
    worst = np.zeros(len(chain.market.left), int)
    np.maximum.at(worst, pairs.first, pairs.entries)
    leading = chain.formed[chain.start[:-1]]
    reached = leading <= worst[chain.market.left.lists.owner[leading]]
    return set(np.flatnonzero(reached).tolist())


def _covers(poset: Poset, drawn: int) -> list[tuple[int, int]]:
    """Return the arcs among the first rotations that no longer path implies."""
    import networkx as nx

    earlier, later = (ends[poset.arcs[1] < drawn].tolist() for ends in poset.arcs)
    return sorted(nx.transitive_reduction(nx.DiGraph(zip(earlier, later, strict=True))).edges)


def _layers(drawn: int, covers: list[tuple[int, int]]) -> tuple[list[list[_Node]], list[_Link]]:
    """Return the rows, each in order of where its arcs come from, and the links between them."""
    level: list[int] = []
    for rotation in range(drawn):
        row = max((level[earlier] + 1 for earlier, later in covers if later == rotation), default=0)
        while level.count(row) == _MOST_IN_ROW:
            row += 1
        level.append(row)
    boxes, links = [(rotation, rotation, row) for rotation, row in enumerate(level)], list[_Link]()
    for earlier, later in covers:
        slots = [(earlier, later, row) for row in range(level[earlier] + 1, level[later])]
        links += zip([boxes[earlier], *slots], [*slots, boxes[later]], strict=True)
    nodes, rows, across = {*boxes, *(lower for _, lower in links)}, [], dict[_Node, float]()

    def pull(node: _Node) -> tuple[float, _Node]:
        return fmean([across[upper] for upper, lower in links if lower == node] or [1]), node

    for row in range(max(level) + 1):
        rows.append(sorted((node for node in nodes if node[2] == row), key=pull))
        across |= {node: (at + 0.5) / len(rows[-1]) for at, node in enumerate(rows[-1])}
    return rows, links


def _spread(rows: list[list[_Node]], box: float, least: float) -> tuple[dict[_Node, float], float]:
    """Centre each row. Return the middle of each node, and the width of the picture."""
    spans = [[_GAP + box * _is_box(node) for node in row] for row in rows]
    width, centre = max(least, *map(sum, spans)) + 2 * _PADDING, {}
    for row, span in zip(rows, spans, strict=True):
        edge = (width - sum(span)) / 2
        for node, each in zip(row, span, strict=True):
            centre[node], edge = edge + each / 2, edge + each
    return centre, width


def _is_box(node: _Node) -> bool:
    return node[0] == node[1]


def _label(moves: list[tuple[str, str, str]]) -> list[str]:
    lines = ["{}: {} \u2192 {}".format(*map(_short, move)) for move in moves[:_MOST_LINES]]
    if len(moves) > _MOST_LINES:
        lines[-1] = f"and {len(moves) - _MOST_LINES + 1:,} more"
    return lines


def _short(name: str) -> str:
    """Keep both ends of a long name, since names often differ only at the end."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}\u2026{name[-half:]}"


def _width(text: str) -> float:
    return _CHARACTER * sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in text)


def _escaped(text: str) -> str:
    """Make text safe in XML, which has no way to write a control character."""
    return html.escape("".join(each if each.isprintable() else " " for each in text))


def _text(x: float, y: float, text: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}">{_escaped(text)}</text>'
