"""Give each distinct text of a table a number, from 0 for the blank, in order of appearance.

A dict does that best for a small table. In a large one nearly every look-up in a dict misses the
processor's cache three times over, so there the cells go as bytes through a compact hash table.
"""

import collections
import itertools
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from matchproof._errors import InputError
from matchproof._kernel import kernel
from matchproof.problems._lists import Ints

MOST_CELLS_BY_DICT = 200_000
_CELLS_AT_ONCE = 10_000
_FETCHED_AHEAD = 128
_Bytes = NDArray[np.uint8]
_Longs = NDArray[np.int64]


def code_cells(rows: Iterable[Sequence[str]]) -> tuple[list[str], Ints, Ints]:
    """Return the distinct texts, the code of each cell, and the length of each row."""
    lengths = []
    waiting = [""]
    packed = bytearray()
    for row in rows:
        lengths.append(len(row))
        waiting += row
        if len(waiting) > (_CELLS_AT_ONCE if packed else MOST_CELLS_BY_DICT):
            packed += _packed(waiting)
            waiting.clear()
    if packed:
        packed += _packed(waiting)
        data = np.frombuffer(packed, np.uint8)
        codes, distinct = _intern(data, *_hash_cells(data, sum(lengths) + 1))
        texts = distinct.tobytes().decode(errors="surrogatepass").split("\0")[:-1]
    else:
        code_of: dict[str, int] = collections.defaultdict(itertools.count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, waiting), np.int32, len(waiting))
        texts = list(code_of)
    return texts, codes[1:], np.array(lengths, np.int32)


def _packed(cells: list[str]) -> bytes:
    """End each cell with a zero byte."""
    text = "\0".join([*cells, ""])
    if text.count("\0") != len(cells):
        raise InputError("a cell holds a null character. Remove it.")
    return text.encode(errors="surrogatepass")


@kernel
def _hash_cells(data: _Bytes, cells: int) -> tuple[_Longs, Ints]:
    """Return where each cell begins, and its hash."""
    begin = np.zeros(cells + 1, np.int64)
    hashes = np.empty(cells, np.int32)
    cell = 0
    mixed = 1
    for at in range(len(data)):
        mixed = ((mixed ^ int(data[at])) * 0x5BD1E995) & 0x7FFFFFFF
        mixed ^= mixed >> 15
        if data[at] == 0:
            hashes[cell], begin[cell + 1] = mixed, at + 1
            cell = cell + 1
            mixed = 1
    return begin, hashes


@kernel
def _doubled(slots: Ints) -> Ints:
    larger = np.full((2 * len(slots), 4), -1, np.int32)
    for old in range(len(slots)):
        if slots[old, 0] >= 0:
            slot = slots[old, 0] & (len(larger) - 1)
            while larger[slot, 0] >= 0:
                slot = (slot + 1) & (len(larger) - 1)
            for field in range(4):
                larger[slot, field] = slots[old, field]
    return larger


@kernel
def _intern(data: _Bytes, begin: _Longs, hashes: Ints) -> tuple[Ints, _Bytes]:
    """Return each cell's code, and the distinct cells. A slot is a hash, code, offset and size."""
    slots = np.full((1024, 4), -1, np.int32)
    codes = np.empty(len(hashes), np.int32)
    distinct = np.empty(len(data), np.uint8)
    known = used = 0
    for cell in range(len(hashes)):
        if cell % _FETCHED_AHEAD == 0:
            # With no branch between them, these reads wait for memory together and not in turn.
            # They only warm the cache: each code stored here is overwritten below.
            for ahead in range(cell, min(cell + _FETCHED_AHEAD, len(hashes))):
                codes[ahead] = distinct[slots[hashes[ahead] & (len(slots) - 1), 2]]
        first = begin[cell]
        size = begin[cell + 1] - begin[cell]
        slot = hashes[cell] & (len(slots) - 1)
        while slots[slot, 0] >= 0:
            if slots[slot, 0] == hashes[cell] and slots[slot, 3] == size:
                alike = 0
                while alike < size and distinct[slots[slot, 2] + alike] == data[first + alike]:
                    alike += 1
                if alike == size:
                    break
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot, 0] >= 0:
            codes[cell] = slots[slot, 1]
            continue
        slots[slot, 0], slots[slot, 1], slots[slot, 2], slots[slot, 3] = (
            hashes[cell],
            known,
            used,
            size,
        )
        for at in range(size):
            distinct[used + at] = data[first + at]
        codes[cell], known, used = known, known + 1, used + size
        if 2 * known > len(slots):
            slots = _doubled(slots)
    return codes, distinct[:used]
