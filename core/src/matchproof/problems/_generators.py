"""Seeded random instances of any size. Sparse lists never pass through an n-by-n table."""

from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from matchproof._errors import InputError
from matchproof._options import option
from matchproof._run import Run
from matchproof.problems._agents import MOST, Agents
from matchproof.problems._lists import starts
from matchproof.problems._one_sided import OneSided
from matchproof.problems._roommates import Roommates
from matchproof.problems._two_sided import TwoSided

_Array = NDArray[Any]
_MOST_AGENTS = 10_000_000
_MOST_ENTRIES = 50_000_000


@attrs.frozen
class _Tastes:
    length: int | None = option(None, "The length of a list; complete if not given.", least=0)
    model: Literal["uniform", "correlated", "master-list"] = option(
        "uniform",
        "Independent lists; lists that mix a shared view with private taste; or one shared "
        "ranking (between two sides, only the right has it).",
    )
    correlation: float = option(0.5, "The shared view's weight, if correlated.", least=0, most=1)
    ties: float = option(0.0, "The chance that an entry ties with the last.", least=0, most=1)


@attrs.frozen
class SidedOptions(_Tastes):
    """The size and shape of an instance with two sides."""

    left: int = option(20, "The number of left-hand agents.", least=0, most=_MOST_AGENTS)
    right: int | None = option(
        None, "The number of right-hand agents; `left` if not given.", least=0, most=_MOST_AGENTS
    )
    capacity: int | None = option(
        None, "Each right-hand agent's places; just enough if not given.", least=0, most=MOST
    )
    minimum: int = option(0, "Each right-hand agent's minimum.", least=0, most=MOST)
    left_capacity: int = option(1, "Each left-hand agent's places.", least=0, most=1_000_000)


@attrs.frozen
class PoolOptions(_Tastes):
    """The size and shape of a roommates instance. `length` is an average, as lists are mutual."""

    agents: int = option(20, "The number of agents.", least=0, most=_MOST_AGENTS)


def two_sided(options: SidedOptions, run: Run) -> TwoSided:
    """Make an instance in which the right side ranks exactly those who list it."""
    lefts, rights, owner, choice = _applications(options, run)
    left = _ranked(owner, choice, (lefts, rights), options, run, may_share=False)
    right = _ranked(choice, owner, (rights, lefts), options, run)
    return TwoSided(
        Agents.from_rows(*left, names=_names("L", lefts), capacity=options.left_capacity),
        Agents.from_rows(*right, names=_names("R", rights), **_limits(options, rights)),
    )


def one_sided(options: SidedOptions, run: Run) -> OneSided:
    """Make an instance in which only the left side ranks."""
    lefts, rights, owner, choice = _applications(options, run)
    left = _ranked(owner, choice, (lefts, rights), options, run)
    return OneSided(
        Agents.from_rows(*left, names=_names("L", lefts), capacity=options.left_capacity),
        Agents.without_lists(_names("R", rights), **_limits(options, rights)),
    )


def roommates(options: PoolOptions, run: Run) -> Roommates:
    """Make an instance whose acceptable pairs are a uniform random graph."""
    size = options.agents
    possible = options.agents * (options.agents - 1) // 2
    wanted = possible if options.length is None else min(possible, size * options.length // 2)
    _check_size(2 * wanted)
    drawn = _distinct(1, wanted, possible, run).ravel()
    row_starts = np.cumsum(np.arange(size, dtype=np.int64))
    one = np.searchsorted(row_starts, drawn, side="right")
    other = drawn - row_starts[one - 1]
    ends = np.concatenate([one, other]), np.concatenate([other, one])
    lists = _ranked(*ends, (size, size), options, run)
    return Roommates(Agents.from_rows(*lists, names=_names("A", size)))


def _names(prefix: str, size: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, size + 1)]


def _limits(options: SidedOptions, rights: int) -> dict[str, Any]:
    enough = max(1, options.minimum, -(-options.left * options.left_capacity // max(rights, 1)))
    capacity = enough if options.capacity is None else options.capacity
    if capacity < options.minimum:
        raise InputError("the minimum is above the capacity. Change one of them.")
    return {"capacity": capacity, "minimum": options.minimum}


def _check_size(entries: int) -> None:
    if entries > _MOST_ENTRIES:
        raise InputError(
            f"that makes {entries:,} list entries, and the limit is {_MOST_ENTRIES:,}. "
            "Shorten the lists with length=."
        )


def _applications(options: SidedOptions, run: Run) -> tuple[int, int, _Array, _Array]:
    lefts = options.left
    rights = options.left if options.right is None else options.right
    length = rights if options.length is None else min(options.length, rights)
    _check_size(lefts * length)
    choice = _distinct(lefts, length, rights, run).ravel()
    return lefts, rights, np.repeat(np.arange(lefts), length), choice


def _distinct(rows: int, length: int, among: int, run: Run) -> _Array:
    """Draw `length` different numbers below `among` for each row."""
    if length == among:
        return np.tile(np.arange(among), (rows, 1))
    if 4 * length > among:
        return np.argsort(run.rng.random_sample((rows, among)), axis=1, kind="stable")[:, :length]
    drawn = np.sort(run.rng.randint(among, size=(rows, length), dtype=np.int64), axis=1)
    while (repeated := drawn[:, 1:] == drawn[:, :-1]).any():
        drawn[:, 1:][repeated] = run.rng.randint(among, size=repeated.sum(), dtype=np.int64)
        drawn.sort(axis=1)
    return drawn


def _ranked(
    owner: _Array,
    choice: _Array,
    sizes: tuple[int, int],
    tastes: _Tastes,
    run: Run,
    *,
    may_share: bool = True,
) -> tuple[_Array, _Array, _Array]:
    """Put each owner's choices in order, and return them as compressed rows."""
    owners, others = sizes
    if tastes.model == "master-list" and may_share:
        tier = np.cumsum(run.rng.random_sample(others) >= tastes.ties)
        level = tier[run.rng.permutation(others)][choice]
        order = np.lexsort((level, owner))
        level = level[order]
    else:
        shared = tastes.correlation if tastes.model == "correlated" else 0.0
        view = run.rng.random_sample(others)
        taste = run.rng.random_sample(len(choice))
        order = np.lexsort((shared * view[choice] + (1 - shared) * taste, owner))
        level = np.cumsum(run.rng.random_sample(len(choice)) >= tastes.ties)
    return starts(np.bincount(owner, minlength=owners)), choice[order], level
