"""Gathers the commands, and turns every expected failure into a message and an exit code."""

import contextlib
import gc
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from importlib import metadata
from typing import Annotated

import typer

from matchproof._declarations import Command
from matchproof._errors import InputError, MatchproofError, PluginWarning
from matchproof._registry import registry
from matchproof.cli import (
    _auditor,
    _compare,
    _conformance,
    _convert,
    _demo,
    _examples,
    _explain,
    _generate,
    _init,
    _new_plugin,
    _plugins,
    _rules,
    _solve,
    _solvers,
    _verify,
)
from matchproof.cli._terminal import say, tell

_BAD_INPUT = 2
_BUILT_IN: dict[str, Callable[..., None]] = {
    "demo": _demo.demo,
    "init": _init.init,
    "solve": _solve.solve,
    "verify": _verify.verify,
    "explain": _explain.explain,
    "auditor": _auditor.auditor,
    "compare": _compare.compare,
    "convert": _convert.convert,
    "examples": _examples.examples,
    "generate": _generate.generate,
    "solvers": _solvers.solvers,
    "rules": _rules.rules,
    "plugins": _plugins.plugins,
    "new-plugin": _new_plugin.new_plugin,
    "conformance": _conformance.conformance,
}


def main(arguments: list[str] | None = None) -> None:
    """Run `matchproof`. It ends by raising SystemExit."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        warnings.simplefilter("always", PluginWarning)
        try:
            with _starting_up() if arguments is None else contextlib.nullcontext():
                app = _build()
            app(arguments, prog_name="matchproof")
        except MatchproofError as error:
            if os.environ.get("MATCHPROOF_DEBUG"):
                raise
            faults = error.faults if isinstance(error, InputError) else [str(error)]
            tell(*(f"error: {fault}" for fault in faults))
        except MemoryError:
            tell("error: out of memory. Use a smaller instance or a larger machine.")
    sys.exit(_BAD_INPUT)


@contextlib.contextmanager
def _starting_up() -> Iterator[None]:
    """Keep the garbage collector off what is imported, all of which lasts until the exit.

    After that it runs seldom, since a large result is millions of small lists and no cycles.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(200_000)
        gc.enable()


def _build() -> typer.Typer:
    app = _typer()
    app.callback()(_root)
    for name, function in _BUILT_IN.items():
        _add(app, name, function)
    commands = registry()[Command]
    for command in commands.all():
        fault = _unusable(command)
        if fault is None:
            _add(app, command.name, command.function)
        else:
            registry().report(f"the command {command.name} of {commands.plugin(command)} {fault}.")
    return app


def _add(app: typer.Typer, name: str, function: Callable[..., None]) -> None:
    first_line = (function.__doc__ or "").strip().partition("\n")[0]  # Else typer cuts it short.
    app.command(name, short_help=first_line)(function)


def _typer() -> typer.Typer:
    return typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )


def _unusable(command: Command) -> str | None:
    if command.name in _BUILT_IN:
        return "has the name of a built-in one. Rename it"
    trial = _typer()
    try:
        trial.command()(command.function)
        typer.main.get_command(trial)
    except Exception as error:
        return f"has arguments that typer refuses: {error!r}"
    return None


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"matchproof {metadata.version('matchproof')}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Matching under preferences, with every answer checked. Start with `matchproof demo`.

    Exit codes: 0 done; 1 a claim is refuted; 2 bad input or usage; 3 no solution exists; 4 out of
    time with no answer.
    """
