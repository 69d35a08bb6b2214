"""Rules on who shares a place: `together`, `apart` and `alike`."""

import random
from collections.abc import Iterator
from typing import Any, TypedDict

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Attributes, Candidates, Limit, Limits
from matchproof_rules import suggestions
from matchproof_rules.samples import Sides, give


class Keys(TypedDict):
    """`by` is an attribute of the left."""

    by: str


def teams(keys: Keys, left: Attributes) -> list[list[int]]:
    """Return those who share each value, in the order of their names."""
    members: dict[str, list[int]] = {}
    texts = left.texts(_key(keys))
    for agent in left.names.alphabetical.tolist():
        for value in texts[agent]:
            members.setdefault(value, []).append(agent)
    return [team for team in members.values() if len(team) > 1]


def same_places(keys: Keys, candidates: Candidates) -> Iterator[Limit]:
    """At each place, hold every member of a team to its first: both are there, or neither."""
    together = teams(keys, candidates.left)
    members = [member for team in together for member in team]
    pair_at: dict[int, dict[int, int]] = {member: {} for member in members}
    for pair in np.flatnonzero(np.isin(candidates.first, members)).tolist():
        pair_at[int(candidates.first[pair])][int(candidates.second[pair])] = pair
    people = candidates.left.names
    places = candidates.right.names
    for first, other in {(team[0], member) for team in together for member in team[1:]}:
        for place in pair_at[first].keys() | pair_at[other].keys():
            weights = {
                pair_at[member][place]: sign
                for member, sign in ((first, 1), (other, -1))
                if place in pair_at[member]
            }
            label = f"only one of {people[first]} and {people[other]} is at {places[place]}"
            yield Limit(label, list(weights), weights=list(weights.values()), least=0, most=0)


def together(keys: Keys, candidates: Candidates) -> Limits:
    """Keep each team in the same places."""
    return attrs.evolve(Limits.of(same_places(keys, candidates)), worded=True)


def apart(keys: Keys, candidates: Candidates) -> Limits:
    """Allow each place at most one with each value."""
    grouping = candidates.grouped([f"left.{_key(keys)}", "right.name"])
    cells, sizes = np.unique(grouping.cell, return_counts=True)
    return grouping.limits(cells[sizes > 1], most=1)


def alike(keys: Keys, candidates: Candidates) -> Limits:
    """Allow each place one value among those who have one. A list counts as one value, whole."""
    key = _key(keys)
    places = candidates.right.names
    texts = candidates.left.texts(key)
    number = {own: code for code, own in enumerate(sorted(set(texts) - {()}))}
    kind = np.array([number.get(own, -1) for own in texts], np.int64)[candidates.first]
    pair = np.flatnonzero(kind >= 0)
    in_order = places.alphabetical
    return Limits(
        row=np.argsort(in_order)[candidates.second[pair]],
        pair=pair,
        weight=np.ones(len(pair)),
        kind=kind[pair],
        least=np.full(len(places), -NO_LIMIT),
        most=np.ones(len(places)),
        label=lambda row: f"{places[in_order[row]]} holds more than one {key}",
        worded=True,
    )


def _key(keys: Keys) -> str:
    return keys["by"].removeprefix("left.")


def _uses(keys: Keys) -> list[str]:
    return [f"left.{_key(keys)}"]


def _sampler(key: str, values: list[Any]) -> Any:
    def sample(rng: random.Random, sides: Sides) -> dict[str, Any]:
        give(rng, sides["left"], key, values)
        return {"by": key}

    return sample


def _suggester(words: str) -> Any:
    def suggests(left: Attributes, right: Attributes) -> list[dict[str, Any]]:
        shared = suggestions.shared_by_some(left)
        return [{"by": key} for key in shared if suggestions.sounds_like(words, key)]

    return suggests


TOGETHER = mp.Rule(
    name="together",
    summary="Those who share a value get the same places, or all get none.",
    keys=Keys,
    example={"by": "team"},
    says=lambda keys: f"Those with the same {_key(keys)} get the same places, or all get none.",
    uses=_uses,
    limits=together,
    teams=teams,
    sample=_sampler("team", [1, 1, 2, None, None]),
    suggests=_suggester(suggestions.TEAM),
)

APART = mp.Rule(
    name="apart",
    summary="No two who share a value share a place.",
    keys=Keys,
    example={"by": "family"},
    says=lambda keys: f"No two with the same {_key(keys)} share a place.",
    uses=_uses,
    limits=apart,
    sample=_sampler("feud", ["x", "x", ["x", "y"], "y", None]),
    suggests=_suggester(suggestions.APART),
)

ALIKE = mp.Rule(
    name="alike",
    summary="Those in one place who have a value all have the same.",
    keys=Keys,
    example={"by": "language"},
    says=lambda keys: f"Those who share a place have the same {_key(keys)}, if they have one.",
    uses=_uses,
    limits=alike,
    sample=_sampler("language", ["en", "fr", None]),
    suggests=_suggester(suggestions.ALIKE),
)
