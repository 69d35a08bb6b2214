"""Errors and warnings."""

import contextlib
import warnings
from collections.abc import Iterator

from matchproof.wording import count

_MOST_FAULTS_SHOWN = 50


class MatchproofError(Exception):
    """A failure whose message is complete: the command line shows it without a traceback."""


class InputError(MatchproofError, ValueError):
    """Bad input or usage. Each argument is one fault: its place, cause and remedy."""

    @property
    def faults(self) -> list[str]:
        """The faults, one line each; a long run of them ends in a count."""
        shown = [str(fault) for fault in self.args[:_MOST_FAULTS_SHOWN]]
        hidden = len(self.args) - len(shown)
        return [*shown, f"and {count(hidden, 'more fault')}"] if hidden else shown

    def at(self, place: object) -> "InputError":
        """Return the same faults, each led by the place (a file, say) that holds it."""
        return InputError(*(f"{place}: {fault}" for fault in self.args))

    def __str__(self) -> str:
        return "\n".join(self.faults)


class PluginError(MatchproofError):
    """A plugin broke its contract. The message names it."""


class InputWarning(UserWarning):
    """Untidy input was repaired in the one way that makes sense."""


class PluginWarning(UserWarning):
    """A plugin, or part of one, was left out."""


def warn(message: str) -> None:
    """Tell the user of a repair to their input."""
    warnings.warn(message, InputWarning, stacklevel=2)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Hold back warnings about input that were given when it was first read."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield
