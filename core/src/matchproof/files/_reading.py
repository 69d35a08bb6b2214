"""Choose the format that knows the input files, and have it read them."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from matchproof._audit import is_stored_result, verify
from matchproof._declarations import Format
from matchproof._errors import InputError, MatchproofError, PluginError
from matchproof._options import parse_options
from matchproof._problem import Problem
from matchproof._protocols import Instance
from matchproof._registry import registry
from matchproof._result import Result
from matchproof.files._sources import Inputs, Source
from matchproof.wording import listing, quote, suggest

FilePath = str | os.PathLike[str]
_ROLE = re.compile(r"([A-Za-z][\w-]*)=(.+)").fullmatch
_COMMON = ("problem", "format", "encoding")


def read_result(instance: Instance, path: FilePath, claims: Iterable[str] = ()) -> Result:
    """Open a result file, or a matching that any tool wrote, and verify it afresh."""
    return audit(instance, Source(Path(path)), claims)


def sources_of(inputs: Iterable[Any]) -> list[Source]:
    """Split each input into its role and path."""
    sources = []
    for given in inputs:
        if isinstance(given, Mapping):
            sources += [_source(each, role) for role, each in given.items()]
        elif isinstance(given, str) and not os.path.lexists(given) and (found := _ROLE(given)):
            sources.append(Source(Path(os.path.expanduser(found[2])), found[1].lower()))
        else:
            sources.append(_source(given, None))
    roles = [source.role for source in sources if source.role is not None]
    for role in roles:
        if roles.count(role) > 1:
            raise InputError(f"two files are given as {role}=. Give one for each role.")
    if not sources:
        raise InputError('no input is given. Give a path, or a dict such as {"left": path}.')
    return sources


def read_sources(
    sources: Sequence[Source],
    options: Mapping[str, Any],
    tell: Callable[[str], None] = lambda line: None,
    **wanted: Any,
) -> Instance:
    """Read files that are no plan, saying through `tell` how. `wanted` is passed on in Inputs."""
    problem = options.get("problem")
    if problem is not None:
        problem = registry()[Problem][problem].name
    opened = [
        attrs.evolve(source, encoding=_scoped(options, source.role).get("encoding"))
        for source in sources
    ]
    for source in opened:
        source.data()
    reader = _choose(Inputs(opened, problem), options.get("format"))
    roles = {source.role for source in sources}
    scopes = {key.partition(".")[0] for key in options if "." in key}
    parsed = {role: _parse(reader, _scoped(options, role)) for role in (None, *scopes)}
    if None not in roles:
        _check_scopes(scopes, roles)

    def options_of(role: str | None) -> Any:
        roles.add(role)
        return parsed.get(role, parsed[None])

    inputs = Inputs(opened, problem, options_of, tell, **wanted)
    instance: Instance = guarded(reader, reader.read, inputs)
    _check_scopes(scopes, roles)
    if problem is not None and instance.problem != problem:
        raise InputError(
            f"{sources[0]}: it holds a {instance.problem} instance, not {problem}. "
            "Leave out --problem."
        )
    return instance


def audit(instance: Instance, source: Source, claims: Iterable[str]) -> Result:
    """Do what `read_result` does, for a file that is already open."""
    verify(instance, None, claims := list(claims))  # A misspelt claim is no fault of the file.
    with source.blamed():
        if not source.looks_like_json():
            reader = format_for(source.extension, "read_matching", "read a matching from")
            return verify(instance, guarded(reader, reader.read_matching, source, instance), claims)
        data = source.json()
        if isinstance(data, dict) and "problem" in data and not is_stored_result(data):
            raise InputError('this is not a result: it lacks "instance" or "status". Solve again.')
        return verify(instance, data, claims)


def format_for(extension: str, ability: str, verb: str) -> Format:
    """Return the format that has an ability for files with this ending."""
    able = [each for each in registry()[Format].all() if getattr(each, ability) is not None]
    for each in able:
        if extension in each.extensions:
            return each
    endings = sorted({ending for each in able for ending in each.extensions})
    kind = f"a {extension} file" if extension else "a file with no ending"
    remedy = f"Use {listing(endings, 'or', most=20)}." if endings else "Install one."
    raise InputError(f"no installed format can {verb} {kind}. {remedy}")


def guarded(owner: Format, function: Any, *arguments: Any) -> Any:
    """Call one of a format's functions, naming its plugin if it crashes."""
    try:
        return function(*arguments)
    except (MatchproofError, MemoryError, Warning):
        raise
    except Exception as error:
        plugin = registry()[Format].plugin(owner)
        raise PluginError(f"the format {owner.name}, in {plugin}, failed: {error!r}") from error


def _source(given: Any, role: str | None) -> Source:
    if isinstance(given, str | os.PathLike):
        return Source(Path(given), role)
    if not hasattr(given, "itertuples"):
        raise InputError(f"an input must be a path or a DataFrame, not {quote(given)}.")
    return Source(Path(f"the {role} DataFrame" if role else "the DataFrame"), role, value=given)


def _scoped(options: Mapping[str, Any], role: str | None) -> dict[str, Any]:
    """Return the options that hold for a role: its own over the general ones."""
    own = {key.partition(".")[2]: options[key] for key in options if key.startswith(f"{role}.")}
    return {key: value for key, value in options.items() if "." not in key} | own


def _check_scopes(scopes: set[str], roles: set[str | None]) -> None:
    known = sorted(role for role in roles if role is not None)
    for scope in sorted(scopes.difference(known)):
        remedy = suggest(scope, known) if known else "Leave the role out."
        raise InputError(f"--read {scope}.KEY: no input has the role {quote(scope)}. {remedy}")


def _parse(reader: Format, options: Mapping[str, Any]) -> Any:
    known = [*attrs.fields_dict(reader.options), *_COMMON]
    for key in options:
        if key.replace("-", "_") not in known:
            cause = f"the {reader.name} format has no --read option {quote(key)}"
            raise InputError(f"{cause}. {suggest(key, known)}")
    own = {key: value for key, value in options.items() if key not in _COMMON}
    return parse_options(reader.options, own, "--read")


def _choose(inputs: Inputs, name: str | None) -> Format:
    readers = [each for each in registry()[Format].all() if each.read is not None]
    if name is not None:
        if registry()[Format][name] not in readers:
            raise InputError(f"the {name} format only writes. Leave out --read format=.")
        return registry()[Format][name]
    scores = {
        each.name: guarded(each, each.recognises, inputs) for each in readers if each.recognises
    }
    best = [each for each, score in scores.items() if score == max(scores.values()) > 0]
    if len(best) == 1:
        return registry()[Format][best[0]]
    files = listing([str(source) for source in inputs.sources])
    cause = "more than one format fits" if best else "no installed format recognises this"
    choices = "|".join(best or [each.name for each in readers])
    raise InputError(f"{files}: {cause}. Name one with --read format={choices}.")
