"""The hooks that a plugin may implement. Each takes nothing and returns declarations."""

from collections.abc import Iterable
from typing import Protocol

import pluggy

from matchproof._declarations import Claim, Command, Example, Figure, Format, Solver
from matchproof._problem import Problem
from matchproof._rule import Rule

hookimpl = pluggy.HookimplMarker("matchproof")
_hookspec = pluggy.HookspecMarker("matchproof")


class Hooks(Protocol):
    """Implement any of these in the module that the entry point names."""

    @_hookspec
    def matchproof_problems(self) -> Iterable[Problem]:
        """Return new kinds of instance."""

    @_hookspec
    def matchproof_solvers(self) -> Iterable[Solver]:
        """Return algorithms."""

    @_hookspec
    def matchproof_claims(self) -> Iterable[Claim]:
        """Return claims, with their checkers."""

    @_hookspec
    def matchproof_rules(self) -> Iterable[Rule]:
        """Return kinds of rule that an instance may state."""

    @_hookspec
    def matchproof_formats(self) -> Iterable[Format]:
        """Return file readers and writers."""

    @_hookspec
    def matchproof_examples(self) -> Iterable[Example]:
        """Return sample inputs."""

    @_hookspec
    def matchproof_commands(self) -> Iterable[Command]:
        """Return commands for the command line."""

    @_hookspec
    def matchproof_figures(self) -> Iterable[Figure]:
        """Return pictures for reports."""
