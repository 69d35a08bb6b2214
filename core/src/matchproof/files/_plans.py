"""The plan file: everything about one allocation, so that nothing is typed twice."""

import json
import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import attrs

from matchproof._declarations import Solver
from matchproof._errors import InputError
from matchproof._instances import check_format
from matchproof._problem import Problem
from matchproof._protocols import Instance, takes_rules
from matchproof._registry import registry
from matchproof._result import Result
from matchproof._run import Run
from matchproof._shapes import expect
from matchproof._solve import choose_solver, run_solver
from matchproof.files._reading import FilePath, format_for, guarded, read_sources
from matchproof.files._sources import Source
from matchproof.problems._stated_rules import read_rules
from matchproof.wording import listing, quote, suggest

PLAN_ENDING = ".toml"
LONE_FILE = "file"  # The key of an input that has no role, such as a workbook.
_Setting = str | bool | int | float
_FLAG = re.compile(r"--(read|problem)\b").search


class _Contents(TypedDict):
    format: NotRequired[int]
    problem: NotRequired[str]
    solver: NotRequired[str]
    seed: NotRequired[int]
    ties: NotRequired[str]
    time_limit: NotRequired[float]
    inputs: dict[str, str]
    read: NotRequired[dict[str, Any]]
    words: NotRequired[dict[str, str]]
    options: NotRequired[dict[str, Any]]
    rules: NotRequired[list[dict[str, Any]]]


@attrs.frozen(kw_only=True, eq=False)
class Plan:
    """A plan file, read. `read_plan` makes one.

    Attributes:
        path: Where it is. The files that it names are found from its folder.
        inputs: Its input files, by role; a file with no role is under `file`.
        reading: How to read them, as `--read` and `--problem` would say.
        words: The organiser's word for each role.
        rules: Its rules, with `left` and `right` in place of those words.
        solver: The solver's name, if it names one.
        options: That solver's options.
        ties: How ties are settled, for whichever solver offers the option `ties`.
        seed: The seed, if it gives one.
        time_limit: The limit in seconds, if it gives one.
    """

    path: Path
    inputs: Mapping[str, Path]
    reading: Mapping[str, str]
    words: Mapping[str, str]
    rules: list[dict[str, Any]]
    solver: str | None
    options: Mapping[str, Any]
    ties: str | None
    seed: int | None
    time_limit: float | None

    @property
    def files(self) -> list[Path]:
        """Itself, and every file that it reads."""
        listed = [self._beside(each["pairs"]) for each in self.rules if _names_a_table(each)]
        return [self.path, *self.inputs.values(), *listed]

    def read(
        self,
        options: Mapping[str, Any] | None = None,
        tell: Callable[[str], None] = lambda line: None,
    ) -> Instance:
        """Read its files, and apply its rules. `options` add to those of its `[read]`."""
        blame = Source(self.path).blamed
        with blame():
            # A table of pairs can be read only once the names are known.
            stated = read_rules([_with_pairs(each, lambda _: []) for each in self.rules])
            wanted = {
                side: {key for rule in stated for key in rule.uses(side)}
                for side in ("left", "right")
            }
        sources = [
            Source(path, None if role == LONE_FILE else role) for role, path in self.inputs.items()
        ]
        try:
            instance = read_sources(
                sources, {**self.reading, **(options or {})}, tell, attributes=wanted
            )
        except InputError as error:
            raise self._with_advice(error) from None
        for role in self.words.keys() - instance.roles.keys():
            remedy = suggest(role, instance.roles)
            raise InputError(f"{self.path}: [words] has {quote(role)}, which is no side. {remedy}")
        if not self.rules:
            return instance
        rules = [_with_pairs(each, lambda name: self._pairs(name, instance)) for each in self.rules]
        with blame():
            if not takes_rules(instance):
                raise InputError(f"{instance.problem} instances take no rules. Remove them.")
            # Those of the plan come first, so that messages number them as the plan does.
            return instance.with_rules([*rules, *instance.rules.dump().get("rules", [])])

    def settings(
        self, instance: Instance, solver: Solver | None, options: Mapping[str, Any]
    ) -> tuple[Solver | None, dict[str, Any]]:
        """Return the solver, if one is named, and the options. Those given overrule the plan."""
        with Source(self.path).blamed():
            planned = None if self.solver is None else registry()[Solver][self.solver]
        chosen = choose_solver(instance, solver or planned)
        offered = attrs.fields_dict(chosen.options)
        settled = dict(self.options)
        if solver is not None and solver is not planned:  # Another solver takes only what it knows.
            settled = {key: value for key, value in settled.items() if key in offered}
        if self.ties is not None and "ties" in offered:
            settled.setdefault("ties", self.ties)
        return solver or planned, settled | dict(options)

    def solve(self, progress: Callable[[str], None] | None = None) -> Result:
        """Read its files, and solve as it says."""
        instance = self.read()
        solver, options = self.settings(instance, None, {})
        result = run_solver(instance, solver, options, self.seed, self.time_limit, progress)
        return attrs.evolve(result, words=self.words)

    def departures(self, result: Result) -> list[str]:
        """Say where a result's heading is not what the plan lays down."""
        if result.solver is None:
            return []
        recorded = {
            "solver": result.solver["name"],
            "seed": result.seed,
            **result.solver["options"],
        }
        planned = {"solver": self.solver, "seed": self.seed, "ties": self.ties, **self.options}
        return [
            f"the result has {key} {quote(recorded[key])}, but {self.path} has {quote(value)}."
            for key, value in planned.items()
            if None not in (value, recorded.get(key)) and str(value) != str(recorded[key])
        ]

    def _pairs(self, name: str, instance: Instance) -> list[list[str]]:
        source = Source(self._beside(name))
        with source.blamed():
            reader = format_for(source.extension, "read_matching", "read pairs from")
            groups = guarded(reader, reader.read_matching, source, instance)
        return [list(group[:2]) for group in groups]

    def _beside(self, name: str) -> Path:
        return self.path.parent / os.path.expanduser(name)

    def _with_advice(self, error: InputError) -> InputError:
        """Add how a remedy for the command line is written in a plan."""
        if not any(_FLAG(str(fault)) for fault in error.args):
            return error
        advice = f'In {self.path}, --read KEY=VALUE is a line KEY = "VALUE" under [read].'
        return InputError(*error.args[:-1], f"{error.args[-1]} {advice}")


def read_plan(path: FilePath) -> Plan:
    """Open a plan file. Its `solve` reads the files that it names, and solves as it says."""
    return plan_from(Source(Path(path)))


def plan_from(source: Source) -> Plan:
    """Do what `read_plan` does, for a file that is already open."""
    with source.blamed():
        contents = _parsed(source.text())
        words = contents.get("words", {})
        role_of = _roles_by_word(words)
        reading = {_scoped(key, role_of): value for key, value in _flat(contents.get("read", {}))}
        if "problem" in contents:
            reading["problem"] = contents["problem"]
        if not contents["inputs"]:
            raise InputError('[inputs] names no file. Add a line such as left = "students.csv".')
        side_of = _sides_by_word(contents.get("problem"), role_of)
        Run(contents.get("seed"), contents.get("time_limit"))  # It refuses either if out of range.
    return Plan(
        path=source.path,
        inputs={
            role_of.get(role, role): source.path.parent / os.path.expanduser(name)
            for role, name in contents["inputs"].items()
        },
        reading=reading,
        words=words,
        rules=[_in_roles(_composed(rule), side_of) for rule in contents.get("rules", [])],
        solver=contents.get("solver"),
        options=contents.get("options", {}),
        ties=contents.get("ties"),
        seed=contents.get("seed"),
        time_limit=contents.get("time_limit"),
    )


def _parsed(text: str) -> _Contents:
    import tomllib  # Most commands read no plan.

    try:
        # Editors and web pages bring in line endings and spaces that TOML does not know.
        data = tomllib.loads(re.sub(r"\r\n?", "\n", text).replace("\u00a0", " "))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        remedy = "Put text in quotes, and each setting on a line of its own."
        if re.search("[\u201c\u201d]", text):
            remedy = 'Retype its curly quotes as straight ones: ".'
        elif "\\" in text:
            remedy = "In a path, write / in place of each backslash."
        raise InputError(f"it is not valid TOML: {error}. {remedy}") from None
    check_format(data)
    # A line that is typed at the end of a file lands in whichever table is open there.
    general = ("solver", "seed", "time_limit", "problem")
    for table in (data.get("inputs"), data.get("words"), data.get("options")):
        if isinstance(table, dict) and (strays := [key for key in general if key in table]):
            raise InputError(f"{listing(strays)} must stand above the first [heading]. Move it up.")
    contents: _Contents = expect(data, _Contents, "the plan")
    return contents


def _roles_by_word(words: Mapping[str, str]) -> dict[str, str]:
    role_of = {word: role for role, word in words.items()}
    if len(role_of) < len(words) or any(role_of[role] != role for role in words.keys() & role_of):
        raise InputError("[words] must give each side a word of its own. Change one.")
    return role_of


def _sides_by_word(problem: str | None, role_of: Mapping[str, str]) -> dict[str, str]:
    """Rules know only `left` and `right`, whatever a problem or an organiser calls its roles."""
    roles = None if problem is None else registry()[Problem][problem].oracle.sides
    side_of = dict(zip(roles or (), ("left", "right"), strict=False))
    return side_of | {word: side_of.get(role, role) for word, role in role_of.items()}


def _flat(reading: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield `left.sheet` for TOML's `left = {sheet = ...}`, with each value as text."""
    for key, value in reading.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{inner}", text) for inner, text in _flat(value))
        else:
            given = expect(value, list[str] | _Setting, f"[read] {key}")
            yield key, ",".join(given) if isinstance(given, list) else str(given)


def _scoped(text: str, role_of: Mapping[str, str]) -> str:
    """Turn `projects.supervisor` into `right.supervisor`."""
    word, dot, rest = text.partition(".")
    return f"{role_of[word]}.{rest}" if dot and word in role_of else text


def _in_roles(rule: Mapping[str, Any], role_of: Mapping[str, str]) -> dict[str, Any]:
    """Put `left` and `right` for the organiser's words, as keys and before an attribute."""
    translated = {}
    for key, value in rule.items():
        own = value
        if isinstance(value, str) and key not in ("name", "pairs"):
            own = _scoped(value, role_of)
        elif isinstance(value, list):
            own = [_scoped(each, role_of) if isinstance(each, str) else each for each in value]
        translated[role_of.get(key, key)] = own
    return translated


def _composed(rule: dict[str, Any]) -> dict[str, Any]:
    """Write a rule's accents in one way, as those of tables are."""
    text = unicodedata.normalize("NFC", json.dumps(rule, ensure_ascii=False, default=str))
    composed: dict[str, Any] = json.loads(text)
    return composed | {"pairs": rule["pairs"]} if _names_a_table(rule) else composed


def _names_a_table(rule: Mapping[str, Any]) -> bool:
    return isinstance(rule.get("pairs"), str)


def _with_pairs(rule: dict[str, Any], read: Callable[[str], list[list[str]]]) -> dict[str, Any]:
    """Replace a rule's `pairs`, if it is the name of a table, by the pairs in that table."""
    return rule | {"pairs": read(rule["pairs"])} if _names_a_table(rule) else rule
