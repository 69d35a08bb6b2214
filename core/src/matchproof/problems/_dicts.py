"""Between dicts of names, as people and JSON files have them, and arrays."""

import contextlib
import copy
import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from matchproof._errors import InputError
from matchproof.problems._agents import MOST, Agents, Side, assemble
from matchproof.problems._attributes import read_columns
from matchproof.problems._coding import MOST_CELLS_BY_DICT, code_cells
from matchproof.problems._lists import Ints, Lists, starts
from matchproof.problems._names import Names, as_name
from matchproof.wording import count, quote, suggest

AgentsLike = Mapping[Any, Any] | Agents
ALL_KEYS = ("prefers", "capacity", "minimum")
WITH_ATTRIBUTES = (*ALL_KEYS, "attributes")
_ORDERED = (list, tuple, range, np.ndarray)
_MOST_NAMES_IN_CACHE = 4_000
_MOST_SUGGESTIONS = 20  # Each one compares a name with every other.


def names_of(given: AgentsLike, role: str) -> Names:
    """Return the names of a role's agents."""
    if isinstance(given, Agents):
        return given.names
    if not isinstance(given, Mapping):
        raise InputError(f"{role} must map each name to a list, not be {quote(given)}.")
    try:
        return Names(given)
    except InputError as error:
        raise error.at(role) from None


def read_agents(
    given: AgentsLike, role: str, names: Names, others: Names, keys: Sequence[str] = ALL_KEYS
) -> Agents:
    """Turn a role's dict into arrays. An agent is its list, or an object with some of `keys`."""
    if isinstance(given, Agents):
        return _checked_arrays(given, role, others, keys)
    rows = list(given.values())
    capacity = np.ones(len(rows), np.int32)
    minimum = np.zeros(len(rows), np.int32)
    faults: list[str] = []
    attributes = {}
    if not set(map(type, rows)) <= {list, tuple} or "prefers" not in keys:
        described = [
            row.get("attributes") if isinstance(row, dict | Mapping) else None for row in rows
        ]
        if "attributes" in keys:
            attributes = read_columns(described, names, role)
        for agent, row in enumerate(rows):
            try:
                rows[agent], capacity[agent], minimum[agent] = _unpack(row, keys)
            except InputError as error:
                faults += error.at(f"{role} {quote(names[agent])}").args
    if faults:
        raise InputError(*faults)
    agents = assemble(names, _read_lists(rows, role, names, others), capacity, minimum)
    return attrs.evolve(agents, attributes=attributes)


def with_capacities(agents: Agents, capacities: Mapping[Any, int] | int | None) -> Agents:
    """Return the agents with capacities that were given apart from their lists."""
    if capacities is None:
        return agents
    capacity: Any = capacities
    if isinstance(capacities, Mapping):
        capacity = agents.capacity.copy()
        try:
            for name, places in capacities.items():
                capacity[agents.names.number(str(name))] = places_of(places, quote(name))
        except InputError as error:
            raise error.at("capacities") from None
    changed = assemble(agents.names, agents.stated, capacity, agents.minimum)
    return attrs.evolve(changed, attributes=agents.attributes)


def write_agents(side: Side, *, lists: bool = True) -> dict[str, Any]:
    """Return a role as its instance file holds it."""
    written: dict[str, Any] = {}
    amounts = zip(side.capacity.tolist(), side.minimum.tolist(), strict=True)
    for name, row, (capacity, minimum) in zip(side.names, _rows(side), amounts, strict=True):
        extra: dict[str, Any] = {"capacity": capacity} if capacity != 1 else {}
        if minimum:
            extra["minimum"] = minimum
        if side.attributes and (own := attributes_of(side, len(written))):
            extra["attributes"] = own
        written[name] = extra if not lists else {"prefers": row, **extra} if extra else row
    return written


def attributes_of(agents: Agents, agent: int) -> dict[str, Any]:
    """Return a copy of the `attributes` of one agent, as its instance file holds them."""
    own = {key: column[agent] for key, column in agents.attributes.items()}
    return {key: copy.copy(value) for key, value in own.items() if value is not None}


def check_keys(data: Mapping[Any, Any], known: Collection[str], needed: Sequence[str] = ()) -> None:
    """Refuse a key that would otherwise be ignored, and the lack of a needed one."""
    for key in data:
        if key not in known:
            raise InputError(f"the key {quote(key)} is unknown here. {suggest(str(key), known)}")
    for key in needed:
        if key not in data:
            raise InputError(f"the key {quote(key)} is missing. Add it.")


def places_of(value: Any, what: str) -> int:
    """Read a capacity or a minimum."""
    number = isinstance(value, int | float | np.integer) and not isinstance(value, bool)
    if not number or not 0 <= value <= MOST or value != int(value):
        raise InputError(f"{what} must be a whole number from 0 to {MOST:,}, not {quote(value)}.")
    return int(value)


def _checked_arrays(given: Agents, role: str, others: Names, keys: Sequence[str]) -> Agents:
    listed = given.stated.choice
    unwanted = {
        "prefers": len(listed) > 0,
        "capacity": bool((given.capacity != 1).any()),
        "minimum": bool(given.minimum.any()),
        "attributes": bool(given.attributes),
    }
    for key, present in unwanted.items():
        if present and key not in keys:
            raise InputError(f"{role}: this problem takes no {quote(key)} here. Leave it out.")
    if len(listed) and listed.max() >= len(others):
        entry = int(np.argmax(listed >= len(others)))
        raise InputError(
            f"{role} {quote(given.names[given.stated.owner[entry]])} lists number {listed[entry]}, "
            f"but those listed are numbered 0 to {len(others) - 1}. Check the array's shape."
        )
    return given


def _unpack(row: Any, keys: Sequence[str]) -> tuple[Any, int, int]:
    if not isinstance(row, dict | Mapping):
        if "prefers" not in keys and not (isinstance(row, _ORDERED) and len(row) == 0):
            raise InputError(f'must be {{}} or {{"capacity": 2}}, say, and not {quote(row)}.')
        row = {"prefers": row} if "prefers" in keys else {}
    check_keys(row, keys)
    prefers = row.get("prefers", ())
    if not isinstance(prefers, _ORDERED):
        raise InputError(f"its choices must be a list, best first, not {quote(prefers)}.")
    capacity = row.get("capacity", 1)
    minimum = row.get("minimum", 0)
    return prefers, places_of(capacity, "capacity"), places_of(minimum, "minimum")


def _read_lists(rows: list[Any], role: str, names: Names, others: Names) -> Lists:
    start = starts(np.fromiter(map(len, rows), np.int32, len(rows)))
    # Strict lists of known names need no pass in Python. A tie is unhashable, or unknown.
    with contextlib.suppress(TypeError, KeyError):
        return Lists.strict(start, _numbered(rows, others, int(start[-1])))
    listed: list[Any] = []
    tier_sizes = []
    lengths = []
    for row in rows:
        before = len(listed)
        for item in row:
            if isinstance(item, str) or not isinstance(item, (*_ORDERED, set, frozenset)):
                listed.append(item)
                tier_sizes.append(1)
            else:
                listed.extend(sorted(item, key=str) if isinstance(item, set | frozenset) else item)
                tier_sizes.append(len(item))
        lengths.append(len(listed) - before)
    start = starts(lengths)
    tier = np.repeat(np.arange(len(tier_sizes)), tier_sizes)
    if not set(map(type, listed)) <= {str}:
        listed = [as_name(item) or item for item in listed]
    with contextlib.suppress(TypeError, KeyError):
        return Lists.ranked(start, others.look_up(listed, len(listed)), tier)
    placed = Lists.ranked(start, np.zeros(len(listed), np.int32), tier)
    raise InputError(*_unknown_names(listed, placed, role, names, others))


def _numbered(rows: list[Any], others: Names, entries: int) -> Ints:
    """Look every entry up. Among many names, it is quicker to find the distinct ones first."""
    if entries > MOST_CELLS_BY_DICT and len(others) > _MOST_NAMES_IN_CACHE:
        with contextlib.suppress(InputError):  # A name holds a null character.
            (_, *texts), codes, _ = code_cells(rows)
            if codes.all():
                return others.look_up(texts)[codes - 1]
    return others.look_up(itertools.chain.from_iterable(rows), entries)


def _unknown_names(
    listed: list[Any], placed: Lists, role: str, names: Names, others: Names
) -> Iterator[str]:
    mentions: dict[str, list[int]] = {}
    for entry, item in enumerate(listed):
        if item not in others:
            mentions.setdefault(quote(item), []).append(entry)
    for number, (shown, (entry, *more)) in enumerate(mentions.items()):
        place = f"{role} {quote(names[placed.owner[entry]])}, choice {placed.rank[entry] + 1}"
        also = f" (and {count(len(more), 'more place')})" if more else ""
        if not isinstance(listed[entry], str):
            yield f"{place}{also}: {shown} is not a name. Write one, or a list of tied ones."
        else:
            remedy = suggest(listed[entry], others) if number < _MOST_SUGGESTIONS else "Correct it."
            yield f"{place}{also}: {shown} is not a known name. {remedy}"


def _rows(side: Side) -> Iterator[list[Any]]:
    listed = side.others.at(side.stated.choice)
    rank = side.stated.rank.tolist()
    for begin, end in itertools.pairwise(side.stated.start.tolist()):
        if begin == end or rank[end - 1] == end - begin - 1:
            yield listed[begin:end]
            continue
        tiers = itertools.groupby(range(begin, end), rank.__getitem__)
        ties = ([listed[entry] for entry in tier] for _, tier in tiers)
        yield [tie if len(tie) > 1 else tie[0] for tie in ties]
