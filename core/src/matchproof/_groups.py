"""Matchings as plain names, the form in which authors, files and other tools give them."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from matchproof._errors import InputError
from matchproof._instances import problem_of
from matchproof._protocols import Instance, Matching, own_amounts
from matchproof.wording import quote


@attrs.frozen
class NamedGroups(Matching):
    """A Matching that holds names and nothing else."""

    _groups: tuple[tuple[str, ...], ...]

    def groups(self) -> list[tuple[str, ...]]:
        """Return the groups."""
        return list(self._groups)

    def to_dict(self) -> dict[str, Any]:
        """Map the first of each group to its partner, or to the list of the others."""
        return {first: rest[0] if len(rest) == 1 else rest for first, *rest in self._groups}

    def __len__(self) -> int:
        return len(self._groups)


def named_groups(given: Any) -> NamedGroups:
    """Read a Matching, a list of groups, or a dict from a name to a name, names or None."""
    if isinstance(given, Matching):
        return NamedGroups(tuple(given.groups()))
    if hasattr(given, "itertuples"):  # A DataFrame, in which the unmatched have blanks.
        given = given.dropna().itertuples(index=False)
    if isinstance(given, Mapping):
        given = [(one, other) for one, others in given.items() for other in _partners(others)]
    if not _is_collection(given):
        raise InputError(f"a matching must be a dict or a list of pairs, not {quote(given)}.")
    groups = list(given)
    for group in groups:
        if not _is_collection(group) or len(group) == 0:
            raise InputError(f"a matching must hold groups of names, not {quote(group)}.")
    return NamedGroups(tuple(tuple(map(str, group)) for group in groups))


def as_matching(instance: Instance, given: Any) -> Matching:
    """Put a matching into its problem's form. An InputError says that it has none."""
    convert = problem_of(instance).matching
    return named_groups(given) if convert is None else convert(instance, given)


def by_names(given: Any) -> Any:
    """Free a matching from its instance, so that one with the rows in another order can take it."""
    if not isinstance(given, Matching) or getattr(given, "portable", False):
        return given
    amounts = own_amounts(given)
    if amounts is None:
        return given.groups()
    return [(*group, amount) for group, amount in zip(given.groups(), amounts, strict=True)]


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _partners(value: Any) -> Iterable[Any]:
    if value is None:
        return ()
    return sorted(value) if isinstance(value, set) else value if _is_collection(value) else (value,)
