"""Reading the `rules` of an instance, and calling their declarations safely."""

import contextlib
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs

from matchproof._errors import InputError, PluginError
from matchproof._registry import registry
from matchproof._rule import Effect, Rule
from matchproof._shapes import annotations, expect, plain
from matchproof.problems._candidates import split_attribute
from matchproof.wording import quote, suggest

_COMMON = ("rule", "name", "soft")


@attrs.frozen(eq=False, repr=False)
class StatedRule:
    """One rule as an instance states it.

    Attributes:
        kind: Its declaration.
        keys: Its own keys.
        number: Its place among the instance's rules, from 1.
        name: What the user called it, if anything.
        soft: Whether it may be broken, as little as possible.
    """

    kind: Rule
    keys: dict[str, Any]
    number: int
    name: str | None = None
    soft: bool = False

    @property
    def title(self) -> str:
        """What messages call it: `the rule 'loads'`, or `rule 2 (limit)`."""
        if self.name is not None:
            return f"the rule {quote(self.name)}"
        return f"rule {self.number} ({self.kind.name})"

    @property
    def effect(self) -> Effect:
        """What it does. A soft rule on pairs becomes limits."""
        return "limits" if self.soft and self.kind.effect == "pairs" else self.kind.effect

    def says(self) -> str:
        """Return a sentence on what it demands."""
        with self.blamed():
            return self.kind.says(self.keys)

    def uses(self, side: str) -> list[str]:
        """Return the attributes of the `left` or `right` that it reads."""
        with self.blamed():
            named = map(split_attribute, self.kind.uses(self.keys))
            return sorted({key for own, key in named if own == side})

    def dump(self) -> dict[str, Any]:
        """Return it as an instance file holds it."""
        common: dict[str, Any] = {"rule": self.kind.name}
        if self.name is not None:
            common["name"] = self.name
        if self.soft:
            common["soft"] = True
        keys: dict[str, Any] = plain(self.keys)
        return common | keys

    def canonical(self) -> bytes:
        """Return the bytes of its meaning."""
        with self.blamed():
            keys = self.keys if self.kind.canonical is None else self.kind.canonical(self.keys)
            meaning = [self.kind.name, self.name, self.soft, plain(keys)]
        return json.dumps(meaning, sort_keys=True).encode()

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this rule in an error of the user's, and its plugin in any other."""
        try:
            yield
        except InputError as error:
            if error.faults[0].startswith(self.title):
                raise
            raise error.at(self.title) from None
        except (MemoryError, PluginError, Warning):
            raise
        except Exception as error:
            plugin = registry()[Rule].plugin(self.kind)
            raise PluginError(
                f"the rule {self.kind.name}, in {plugin}, failed: {error!r}"
            ) from error


def read_rules(given: Any) -> list[StatedRule]:
    """Read a list of rules as a file gives them. One that is read already keeps its number."""
    if isinstance(given, str | bytes) or not isinstance(given, Sequence):
        raise InputError(f'rules must be a list, like [{{"rule": "apart"}}], not {quote(given)}.')
    rules = [
        each if isinstance(each, StatedRule) else _read_rule(each, number)
        for number, each in enumerate(given, 1)
    ]
    names = [rule.name for rule in rules if rule.name is not None]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two rules are named {quote(name)}. Rename one.")
    return rules


def _read_rule(given: Any, number: int) -> StatedRule:
    place = f"rule {number}"
    if not isinstance(given, Mapping) or "rule" not in given:
        remedy = suggest("", registry()[Rule].offers)
        raise InputError(f'{place} must be an object with the key "rule". {remedy}')
    try:
        kind = registry()[Rule][expect(given["rule"], str, '"rule"')]
        name = expect(given.get("name"), str | None, '"name"')
        soft = expect(given.get("soft", False), bool, '"soft"')
    except InputError as error:
        raise error.at(place) from None
    rule = StatedRule(kind, {}, number, name, soft)
    if soft and kind.effect in ("aims", "own"):
        raise InputError(f'{rule.title} cannot be soft. Remove "soft".')
    known = [*annotations(kind.keys), *_COMMON]
    for key in given:
        if key not in known:
            remedy = suggest(str(key), known)
            raise InputError(f"{rule.title} has an unknown key {quote(key)}. {remedy}")
    own = {key: value for key, value in given.items() if key not in _COMMON}
    return attrs.evolve(rule, keys=expect(own, kind.keys, rule.title))
