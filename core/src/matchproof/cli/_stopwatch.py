"""Time a piece of work, less its imports: whichever solver runs first would pay for them all."""

import builtins
import contextlib
import threading
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any


@contextlib.contextmanager
def stopwatch() -> Iterator[Callable[[], float]]:
    """Yield what gives the seconds so far, not counting this thread's import statements."""
    original = builtins.__import__
    thread = threading.get_ident()
    started = perf_counter()
    importing = False

    def untimed(*arguments: Any, **keywords: Any) -> Any:
        nonlocal started, importing
        if importing or threading.get_ident() != thread:
            return original(*arguments, **keywords)
        importing = True
        paused = perf_counter()
        try:
            return original(*arguments, **keywords)
        finally:
            importing = False
            started = started + perf_counter() - paused

    builtins.__import__ = untimed
    try:
        yield lambda: perf_counter() - started
    finally:
        builtins.__import__ = original
