"""Everything that is printed passes through here, so that users' text stays text."""

import contextlib
import re
import shutil
import sys
import textwrap
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from matchproof.files._json import CONTROLS, render

_UNPRINTABLE = re.compile(f"[\0-\x1f]|{CONTROLS}")
_NARROWEST_COLUMN = 30
_QUIET_SECONDS = 1.0


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def say(*lines: str) -> None:
    """Print results, to stdout."""
    print("\n".join(map(printable, lines)), flush=True)


def tell(*lines: str) -> None:
    """Print warnings, errors and remarks, to stderr."""
    clear = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(clear + "\n".join(map(printable, lines)), file=sys.stderr, flush=True)


def say_json(data: Any) -> None:
    """Print JSON, in UTF-8 whatever the terminal's code page."""
    sys.stdout.flush()
    sys.stdout.buffer.write(render(data).encode())
    sys.stdout.buffer.flush()


def columns(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    """Align rows of cells. On a terminal, the last column wraps to fit."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [
        max(_width(row[at]) for row in cells if at < len(row) - 1)
        for at in range(max(map(len, cells), default=1) - 1)
    ]
    lines = []
    for *leading, last in cells:
        padded = (cell + " " * (widths[at] - _width(cell) + 2) for at, cell in enumerate(leading))
        lines += wrapped(last, indent + "".join(padded))
    return lines


def wrapped(text: str, lead: str = "") -> list[str]:
    """Put `lead` before text and, on a terminal, break the text to fit beside it."""
    if not sys.stdout.isatty():
        return [(lead + text).rstrip()]
    room = max(_NARROWEST_COLUMN, shutil.get_terminal_size().columns - _width(lead) - 1)
    first, *rest = textwrap.wrap(text, room, break_on_hyphens=False, break_long_words=False) or [""]
    return [(lead + first).rstrip(), *(" " * _width(lead) + line for line in rest)]


@contextlib.contextmanager
def progress_line(message: str) -> Iterator[Callable[[str], None]]:
    """Show a line with a clock while work is slow, on a terminal. Yield what changes its text."""
    latest = [message]
    done = threading.Event()
    started = time.monotonic()

    def tick() -> None:
        while not done.wait(0.2):
            seconds = time.monotonic() - started
            if seconds > _QUIET_SECONDS:
                line = printable(f"{seconds:.0f} s  {latest[0]}")
                sys.stderr.write(f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}")
                sys.stderr.flush()
        sys.stderr.write("\r\x1b[K")
        sys.stderr.flush()

    def update(text: str) -> None:
        latest[0] = text

    ticker = threading.Thread(target=tick, daemon=True)
    if sys.stderr.isatty():
        ticker.start()
    try:
        yield update
    finally:
        done.set()
        if ticker.is_alive():
            ticker.join()


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
