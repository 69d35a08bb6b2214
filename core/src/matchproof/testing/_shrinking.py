"""Make a failing instance as small as it can be while it still fails."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from matchproof._errors import InputError
from matchproof.testing import _edits
from matchproof.testing._cases import load

_Json = dict[str, Any]
_MOST_VALUES_EDITED = 500


def shrink(data: _Json, fails: Callable[[_Json], bool], seconds: float) -> tuple[_Json, bool]:
    """Return a smaller instance that fails, and whether no single edit makes it smaller still."""
    deadline = time.monotonic() + seconds
    while True:
        for smaller in _smaller(data):
            if time.monotonic() > deadline:
                return data, False
            if _loads(smaller) and fails(smaller):
                data = smaller
                break
        else:
            return data, sum(1 for _ in _edits.places(data)) <= _MOST_VALUES_EDITED


def _loads(data: _Json) -> bool:
    try:
        load(data)
    except InputError:
        return False
    return True


def _smaller(data: _Json) -> Iterator[_Json]:
    roles = [list(names) for names in load(data).roles.values()]
    sizes = [2**power for power in reversed(range(max(map(len, roles), default=0).bit_length()))]
    # The last agents of every role go together first, for solvers that need equal numbers.
    removals = [{name for names in roles for name in names[-size:]} for size in sizes]
    for size in sizes:
        removals += [
            set(names[at : at + size]) for names in roles for at in range(0, len(names), size)
        ]
    for names in removals:
        fewer = _edits.without(data, names)
        if fewer != data:
            yield fewer
    spots = list(_edits.places(data))
    for path, value in spots if len(spots) <= _MOST_VALUES_EDITED else ():
        yield _edits.replaced(data, path, _edits.REMOVED)
        if isinstance(value, list) and len(value) == 1 and isinstance(path[-1], int):
            yield _edits.replaced(data, path, value[0])
        elif isinstance(value, dict) and list(value) == ["prefers"]:
            yield _edits.replaced(data, path, value["prefers"])
        elif isinstance(value, int) and value > 0:
            yield from (_edits.replaced(data, path, less) for less in (value // 2, value - 1))
