"""What a solver is given, and what it gives back."""

import contextlib
import hashlib
import math
import secrets
import signal
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from matchproof._errors import InputError
from matchproof._protocols import Certificate, certificates
from matchproof.wording import quote

_FRESH_SEED_LIMIT = 10**9  # Short enough to read out at a public draw.


class Run:
    """One run of a solver or generator: its random numbers, its clock and its progress line."""

    def __init__(
        self,
        seed: int | None = None,
        time_limit: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        if seed is not None and not (isinstance(seed, int | np.integer) and 0 <= seed < 2**63):
            raise InputError(f"the seed must be a whole number from 0 to 2^63, not {quote(seed)}.")
        if time_limit is not None and not time_limit > 0:
            raise InputError(f"the time limit must be above 0 seconds, not {quote(time_limit)}.")
        self.recorded_seed = None if seed is None else int(seed)
        self.drew = False  # Whether anything has asked for the seed.
        self._deadline = time.monotonic() + (time_limit or math.inf)
        self._progress = progress
        self._rng: np.random.RandomState | None = None

    @property
    def seed(self) -> int:
        """The seed. If the user gave none, the first use draws one, and the result records it."""
        self.drew = True
        if self.recorded_seed is None:
            self.recorded_seed = secrets.randbelow(_FRESH_SEED_LIMIT)
        return self.recorded_seed

    @property
    def rng(self) -> "np.random.RandomState":
        """The seed's random numbers. NumPy keeps a RandomState's stream alike in every release."""
        if self._rng is None:
            self._rng = np.random.RandomState(np.random.PCG64(self.seed))
        return self._rng

    def tickets(self, names: Iterable[str]) -> list[str]:
        """Return each name's ticket: the SHA-256, in hexadecimal, of `SEED:NAME` in UTF-8."""
        seed = self.seed
        return [hashlib.sha256(f"{seed}:{name}".encode()).hexdigest() for name in names]

    def by_ticket(self, names: Iterable[str], role: str | None = None) -> NDArray[np.int32]:
        """Return the positions of names, lowest ticket first. It takes nothing from `rng`.

        With a role, the tickets are those of `ROLE:NAME`, so that roles which share names are
        drawn apart.
        """
        prefix = f"{self.seed}:" if role is None else f"{self.seed}:{role}:"
        digests = [hashlib.sha256((prefix + name).encode()).digest() for name in names]
        # Bytes sort as their hexadecimal does, and the first eight almost always settle it.
        leading = np.frombuffer(b"".join(digests), ">u8")[::4].astype(np.uint64)
        order = np.argsort(leading)
        if (np.diff(leading[order]) == 0).any():
            order = np.array(sorted(range(len(digests)), key=digests.__getitem__))
        return order.astype(np.int32)

    @property
    def seconds_left(self) -> float:
        """The time until the limit: infinite without one, and 0 once it is past or after Ctrl-C."""
        return max(0.0, self._deadline - time.monotonic())

    def progress(self, message: str) -> None:
        """Say how a long search stands."""
        if self._progress is not None:
            self._progress(message)

    @contextlib.contextmanager
    def ended_by_interrupt(self) -> Iterator[None]:
        """Let a first Ctrl-C use up the time, so a search returns its best; a second aborts."""

        def end(*_: object) -> None:
            self._deadline = -math.inf
            signal.signal(signal.SIGINT, signal.default_int_handler)

        with contextlib.ExitStack() as undo:
            with contextlib.suppress(ValueError):  # Only the main thread gets signals.
                undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, end))
            yield


def _witnesses(claims: Mapping[str, Any] | Iterable[str | Certificate]) -> dict[str, Any]:
    return {each.claim: each.witness for each in certificates(claims)}


@attrs.frozen
class Answer:
    """A solver's proposal.

    Attributes:
        matching: A Matching, a dict or a list of groups of names. None says that none exists
            or, with `cut_short`, that none was found in time.
        claims: The claims made: names and Certificates, or a dict from each name to its witness.
        details: Further JSON data for the result.
        cut_short: Whether the time limit or Ctrl-C ended the search.
        unique: Whether every seed gives this matching. The seed then counts as unused.
    """

    matching: Any
    claims: dict[str, Any] = attrs.field(default=(), converter=_witnesses)
    details: Mapping[str, Any] = attrs.field(factory=dict, kw_only=True)
    cut_short: bool = attrs.field(default=False, kw_only=True)
    unique: bool = attrs.field(default=False, kw_only=True)
