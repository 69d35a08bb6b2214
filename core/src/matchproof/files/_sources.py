"""What a reader is given: the input files, and the options to read them with."""

import contextlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from matchproof._errors import InputError, warn
from matchproof.files import _json, _text
from matchproof.wording import quote, suggest

LARGEST_FILE = 512 * 2**20


@attrs.frozen(eq=False)
class Source:
    """One input file, read once however many formats look at it.

    Attributes:
        path: Where it is.
        role: What the user said it holds (`left`, `capacities`, ...), if anything.
        encoding: The encoding that the user named, if any.
        value: The object, such as a DataFrame, that was given in place of a file.
    """

    path: Path
    role: str | None = None
    encoding: str | None = None
    value: Any = attrs.field(default=None, repr=False)
    _cache: dict[str, Any] = attrs.field(factory=dict, repr=False)

    @property
    def extension(self) -> str:
        """The ending of its name, in lower case, with the dot."""
        return self.path.suffix.lower()

    def data(self) -> bytes:
        """Return its bytes."""
        data: bytes = self._once("data", self._read)
        return data

    def text(self) -> str:
        """Return its text, without a byte-order mark."""
        text: str = self._once("text", self._decode)
        return text

    def json(self) -> Any:
        """Return its content as JSON data."""
        return self._once("json", lambda: _json.parse(self.text()))

    def looks_like_json(self) -> bool:
        """Say whether its name or, failing a known name, its first character marks it as JSON."""
        if self.extension not in ("", ".txt"):
            return self.extension == ".json"
        return self.data()[:100].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this file's name before the faults of an InputError raised in a `with` block."""
        try:
            yield
        except InputError as error:
            named = all(str(fault).startswith((f"{self}: ", f"{self}, ")) for fault in error.args)
            raise (error if named else error.at(self)) from None

    def __str__(self) -> str:
        return str(self.path)

    def _once(self, key: str, make: Callable[[], Any]) -> Any:
        if key not in self._cache:
            with self.blamed():
                self._cache[key] = make()
        return self._cache[key]

    def _read(self) -> bytes:
        if self.value is not None:
            return b""
        try:
            if self.path.stat().st_size <= LARGEST_FILE:
                with self.path.open("rb") as file:
                    data = b"".join(_chunks(file.read))
                if len(data) <= LARGEST_FILE:
                    return data
        except FileNotFoundError:
            raise InputError(f"there is no such file. {self._nearest()}") from None
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"it cannot be read ({cause}). Give a readable file.") from None
        raise InputError(
            f"it is larger than {LARGEST_FILE // 2**20} MB, which is the limit. Build so large an "
            "instance from arrays in Python."
        )

    def _nearest(self) -> str:
        with contextlib.suppress(OSError):
            remedy = suggest(self.path.name, [path.name for path in self.path.parent.iterdir()])
            if remedy.endswith("?"):
                return remedy
        return "Check the path."

    def _decode(self) -> str:
        text, encoding = _text.decode(self.data(), self.encoding)
        if encoding == _text.WESTERN and self.encoding is None:
            warn(
                f"{self} is not UTF-8, so it was read as Windows-1252, which gives "
                f"{quote(_text.sample_word(text))}. If that is wrong, use --read encoding=NAME."
            )
        return text


def _chunks(read: Callable[[int], bytes]) -> Iterator[bytes]:
    """Read just past the limit at most: a pipe has no size to ask for."""
    total = 0
    while total <= LARGEST_FILE and (chunk := read(2**22)):
        total += len(chunk)
        yield chunk


@attrs.frozen(eq=False)
class Inputs:
    """All the files of one instance.

    Attributes:
        sources: The files, in the order given.
        problem: The problem that the user named, if any.
        options: Takes a role or None, and returns the format's `--read` options for it.
        tell: Takes a line for the user on how a file was read.
        attributes: The attributes that a plan's rules use, for `left` and for `right`. A reader of
            tables takes each from the column of that heading.
        every_attribute: Whether to take each column that is otherwise unused as one, too.
    """

    sources: Sequence[Source]
    problem: str | None = None
    options: Callable[[str | None], Any] = lambda role: None
    tell: Callable[[str], None] = lambda line: None
    attributes: Mapping[str, Collection[str]] = attrs.field(factory=dict)
    every_attribute: bool = False

    def by_role(self, known: Sequence[str]) -> Mapping[str, Source]:
        """Return the files by role, refusing one that has none or an unknown one."""
        for source in self.sources:
            if source.role is None:
                raise InputError(
                    f"{source}: say what it holds by writing ROLE={source}. {suggest('', known)}"
                )
            if source.role not in known:
                remedy = suggest(source.role, known)
                raise InputError(f"{source}: there is no role {quote(source.role)}. {remedy}")
        return {source.role: source for source in self.sources if source.role is not None}
