"""The two notions of stability, and the form of a proof about either.

An agent would *gain* by a newcomer if it has a free place or a worse partner, and *not lose* if it
would gain or has a partner ranked level. An acceptable pair that is not matched blocks a *strongly
stable* matching if one would gain and the other not lose, and a *super-stable* one if neither would
lose.
"""

from typing import Literal, NamedTuple, TypedDict

Role = Literal["left", "right"]


class Notion(NamedTuple):
    """Strong stability or super-stability, with the names of its claims."""

    claim: str
    words: str
    denial: str
    strong: bool


STRONG = Notion("strongly-stable", "strongly stable", "no-strongly-stable-matching", strong=True)
SUPER = Notion("super-stable", "super-stable", "no-super-stable-matching", strong=False)


def optimal_claim(notion: Notion, role: str) -> str:
    """Name the claim that a matching is the best such for one side."""
    return f"{role}-optimal-{notion.claim}"


class Violator(TypedDict):
    """Cuts that are justified together: those from number `first` on, one for each of `rivals`."""

    first: int
    rivals: list[list[str]]


class Proof(TypedDict):
    """Cuts, in order. In each, a receiver deletes its pairs of some rank (from 0) and worse."""

    proposers: Role
    receivers: list[str]
    ranks: list[int]
    violators: list[Violator]
