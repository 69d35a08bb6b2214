"""Hot loops written once: interpreted on small inputs, compiled by numba on large ones."""

import contextlib
import functools
import os
import time
import types
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, Generic, Literal, ParamSpec, TypeVar, overload

import numpy as np

_Arguments = ParamSpec("_Arguments")
_Return = TypeVar("_Return")
Mode = Literal["auto", "interpreted", "compiled"]

_COMPILE_ABOVE = 100_000
_PATIENCE_SECONDS = 1.0  # About the price of loading numba and compiling one kernel.
_USUAL_MODE = os.environ.get("MATCHPROOF_KERNELS", "auto")
_mode: ContextVar[str] = ContextVar("mode", default=_USUAL_MODE)


class Kernel(Generic[_Arguments, _Return]):
    """A function over NumPy arrays that chooses how to run at each call."""

    calls = 0  # Of all kernels; it tells the conformance suite whether a solver has any.

    def __init__(self, function: Callable[_Arguments, _Return], above: int) -> None:
        functools.update_wrapper(self, function)
        self._function: Any = function
        self._above = above
        self._seconds_interpreted = 0.0

    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Return:
        Kernel.calls += 1
        if self._worth_compiling([*args, *kwargs.values()]):
            return self.compiled(*args, **kwargs)
        started = time.perf_counter()
        try:
            return self.interpreted(*args, **kwargs)
        finally:
            self._seconds_interpreted += time.perf_counter() - started

    def __reduce__(self) -> tuple[Any, ...]:
        return Kernel, (self._function, self._above)

    @functools.cached_property
    def interpreted(self) -> Callable[_Arguments, _Return]:
        """The plain Python function."""
        function: Callable[_Arguments, _Return] = self._with_helpers("interpreted")
        return function

    @functools.cached_property
    def compiled(self) -> Callable[_Arguments, _Return]:
        """The function under numba, cached on disk if there is a folder to write to."""
        import numba

        function = self._with_helpers("compiled")
        try:
            compiled: Callable[_Arguments, _Return] = numba.njit(cache=True, nogil=True)(function)
        except RuntimeError:
            compiled = numba.njit(nogil=True)(function)
        return compiled

    def _worth_compiling(self, arguments: list[Any]) -> bool:
        mode = _mode.get()
        if mode in ("interpreted", "compiled"):
            return mode == "compiled"
        return self._seconds_interpreted > _PATIENCE_SECONDS or _largest(arguments) > self._above

    def _with_helpers(self, form: str) -> Any:
        """Copy the function so that the kernels it calls are in the same form as itself."""
        original = self._function
        scope = dict(self._function.__globals__)
        for name in original.__code__.co_names:
            if isinstance(scope.get(name), Kernel):
                scope[name] = getattr(scope[name], form)
        copy = types.FunctionType(
            original.__code__, scope, None, original.__defaults__, original.__closure__
        )
        copy.__qualname__ = original.__qualname__
        return copy


def _largest(value: Any) -> int:
    if isinstance(value, list | tuple):
        return max(map(_largest, value), default=0)
    return value.size if isinstance(value, np.ndarray) else 0


@overload
def kernel(function: Callable[_Arguments, _Return], /) -> Kernel[_Arguments, _Return]: ...
@overload
def kernel(
    *, above: int
) -> Callable[[Callable[_Arguments, _Return]], Kernel[_Arguments, _Return]]: ...
def kernel(function: Any = None, /, *, above: int = _COMPILE_ABOVE) -> Any:
    """Mark a loop over NumPy arrays to be compiled when that pays.

    It is compiled for a call with an array of more than `above` items, and for every call once
    it has spent a second being interpreted. Lower `above` for a loop that is slower than linear.

    A kernel may call other kernels, but not itself. Keep them in one file: numba's cache notices
    edits only to the caller's file. Interpreted int32 arithmetic wraps where compiled does not,
    so widen with `int()` before multiplying.
    """
    return functools.partial(Kernel, above=above) if function is None else Kernel(function, above)


@contextlib.contextmanager
def kernel_mode(mode: Mode) -> Iterator[None]:
    """Run every kernel interpreted, or every kernel compiled, inside a `with` block."""
    token = _mode.set(mode)
    try:
        yield
    finally:
        _mode.reset(token)
