"""The instances on which solvers of the standard problems are tested, as JSON data."""

import random
from typing import Any

_Json = dict[str, Any]
_Traits = frozenset[str]
_CHAIN = 3_000  # Three times Python's recursion limit.
_COMPLETE = 120


def tiny_two_sided(rng: random.Random, traits: _Traits) -> _Json:
    """Draw up to four agents a side, often with opposed tastes, for many stable matchings."""
    lefts, rights = _two_roles(rng, traits)
    density = rng.choice([0.5, 0.8, 1, 1])
    liking = {(a, b): rng.random() for a in lefts for b in rights if rng.random() < density}
    opposed = rng.choice([0, 10])
    back = {pair: rng.random() - opposed * level for pair, level in liking.items()}
    left = {
        a: _listed(rng, traits, {b: liking[a, b] for b in rights if (a, b) in liking})
        for a in lefts
    }
    right = {
        b: _listed(rng, traits, {a: back[a, b] for a in lefts if (a, b) in back}) for b in rights
    }
    body = {
        "left": {a: {"prefers": left[a], **_limits(rng, traits, "left-")} for a in lefts},
        "right": {b: {"prefers": right[b], **_limits(rng, traits, "")} for b in rights},
    }
    closed = {name for side in body.values() for name in side if side[name].get("capacity") == 0}
    return body | _given_pairs(rng, traits, [pair for pair in liking if closed.isdisjoint(pair)])


def tiny_one_sided(rng: random.Random, traits: _Traits) -> _Json:
    """Draw up to four agents a side, and perhaps two groups."""
    body = tiny_two_sided(rng, traits)
    for place in body["right"].values():
        del place["prefers"]
    if "groups" in traits:
        group_of = {place: rng.choice(["G1", "G1", "G2", None]) for place in body["right"]}
        body["groups"] = {
            group: {
                "members": [place for place in group_of if group_of[place] == group],
                "capacity": 1,
                **_limits(rng, traits | {"capacities"}, ""),
            }
            for group in ("G1", "G2")
            if group in group_of.values()
        }
    return body


def tiny_roommates(rng: random.Random, traits: _Traits) -> _Json:
    """Draw up to seven agents, often with opposed tastes, which make rings."""
    names = [f"p{number}" for number in range(1, rng.choice([2, 3, 4, 4, 5, 5, 6, 6, 6, 7]) + 1)]
    density = rng.choice([0.5, 0.8, 1, 1])
    opposed = rng.choice([0, 10])
    liking: dict[str, dict[str, float]] = {name: {} for name in names}
    for at, one in enumerate(names):
        for other in names[:at]:
            if rng.random() < density:
                shared = opposed * rng.uniform(-1, 1)
                liking[one][other], liking[other][one] = (
                    rng.random() + shared,
                    rng.random() - shared,
                )
    pairs = [(one, other) for one in names for other in liking[one] if one < other]
    agents = {name: _listed(rng, traits, liking[name]) for name in names}
    return {"agents": agents} | _given_pairs(rng, traits, pairs)


def two_sided_edge_cases() -> dict[str, _Json]:
    """Return degenerate instances."""
    closed = {"prefers": ["a1"], "capacity": 0}
    roomy = {"prefers": ["a1", "a2"], "capacity": 10**9}
    return {
        "empty": {"left": {}, "right": {}},
        "one agent": {"left": {"a1": []}, "right": {}},
        "one place": {"left": {}, "right": {"B1": []}},
        "one pair": {"left": {"a1": ["B1"]}, "right": {"B1": ["a1"]}},
        "nobody acceptable": {"left": {"a1": [], "a2": []}, "right": {"B1": [], "B2": []}},
        "an entry not returned": {"left": {"a1": ["B1", "B2"]}, "right": {"B1": [], "B2": ["a1"]}},
        "the same names on both sides": {
            "left": {"x": ["y", "x"], "y": ["y", "x"]},
            "right": {"x": ["x", "y"], "y": ["y", "x"]},
        },
        "capacity 0": {"left": {"a1": ["B1", "B2"]}, "right": {"B1": closed, "B2": ["a1"]}},
        "capacity 0 on the left": {
            "left": {"B1": closed, "B2": ["a1"]},
            "right": {"a1": ["B1", "B2"]},
        },
        "a huge capacity": {"left": {"a1": ["B1"], "a2": ["B1"]}, "right": {"B1": roomy}},
    }


def one_sided_edge_cases() -> dict[str, _Json]:
    """Return degenerate instances."""
    return {name: _unranked(body) for name, body in two_sided_edge_cases().items()}


def roommates_edge_cases() -> dict[str, _Json]:
    """Return degenerate instances."""
    return {
        "empty": {"agents": {}},
        "one agent": {"agents": {"p1": []}},
        "one pair": {"agents": {"p1": ["p2"], "p2": ["p1"]}},
        "nobody acceptable": {"agents": {"p1": [], "p2": []}},
        "an entry not returned": {"agents": {"p1": ["p2", "p3"], "p2": [], "p3": ["p1"]}},
        "an odd number": {"agents": {"p1": ["p2", "p3"], "p2": ["p1", "p3"], "p3": ["p1", "p2"]}},
        "an odd ring": {"agents": {"p1": ["p2", "p3"], "p2": ["p3", "p1"], "p3": ["p1", "p2"]}},
    }


def large_two_sided(traits: _Traits) -> dict[str, _Json]:
    """Return chains along which one late arrival displaces everybody, and complete lists."""
    left = {f"a{at}": [f"B{at}", f"B{at + 1}"] for at in range(1, _CHAIN)} | {"a0": ["B1"]}
    right = {f"B{at}": [f"a{at - 1}", f"a{at}"] for at in range(1, _CHAIN)}
    right[f"B{_CHAIN}"] = [f"a{_CHAIN - 1}"]
    rng = random.Random(0)
    lefts, rights = ([f"{side}{at}" for at in range(_COMPLETE)] for side in "aB")
    return {
        "a long chain": {"left": left, "right": right},
        "a long chain, backwards": {"left": dict(reversed(left.items())), "right": right},
        "a long chain from the right": {"left": right, "right": left},
        "complete lists": {
            "left": {name: _shuffled(rng, traits, rights) for name in lefts},
            "right": {name: _shuffled(rng, traits, lefts) for name in rights},
        },
    }


def large_one_sided(traits: _Traits) -> dict[str, _Json]:
    """Return chains and complete lists."""
    return {name: _unranked(body) for name, body in large_two_sided(traits).items()}


def large_roommates(traits: _Traits) -> dict[str, _Json]:
    """Return a chain, a ring of each parity, and complete lists."""
    chain = large_two_sided(frozenset())["a long chain"]
    rng = random.Random(0)
    names = [f"p{at}" for at in range(_COMPLETE)]
    complete = {
        name: _shuffled(rng, traits, [one for one in names if one != name]) for name in names
    }
    return {
        "a long chain": {"agents": chain["left"] | chain["right"]},
        "a long even ring": {"agents": _ring(_CHAIN)},
        "a long odd ring": {"agents": _ring(_CHAIN + 1)},
        "complete lists": {"agents": complete},
    }


def _two_roles(rng: random.Random, traits: _Traits) -> tuple[list[str], list[str]]:
    lefts = rng.choice([1, 2, 3, 3, 4, 4])
    rights = rng.choice([lefts, lefts, rng.randint(1, 4)])
    if "left-capacities" in traits and lefts == rights == 4:
        rights = 3  # Many-to-many has too many matchings otherwise.
    return [f"a{at + 1}" for at in range(lefts)], [f"B{at + 1}" for at in range(rights)]


def _listed(rng: random.Random, traits: _Traits, level: dict[str, float]) -> list[Any]:
    tiers: list[list[str]] = []
    chance = rng.choice([0.2, 0.6]) if "ties" in traits else 0
    for name in sorted(level, key=level.__getitem__):
        if tiers and rng.random() < chance:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return [tier if len(tier) > 1 else tier[0] for tier in tiers]


def _given_pairs(rng: random.Random, traits: _Traits, acceptable: list[tuple[str, str]]) -> _Json:
    given: _Json = {}
    if "forbidden" in traits:
        given["forbidden"] = [list(pair) for pair in acceptable if rng.random() < 0.2]
    if "initial" in traits:
        given["initial"], taken = [], set[str]()
        for pair in rng.sample(acceptable, len(acceptable)):
            if taken.isdisjoint(pair) and rng.random() < 0.9:
                given["initial"].append(list(pair))
                taken.update(pair)
    return given


def _shuffled(rng: random.Random, traits: _Traits, names: list[str]) -> list[Any]:
    return _listed(rng, traits, {name: rng.random() for name in names})


def _limits(rng: random.Random, traits: _Traits, prefix: str) -> _Json:
    capacity = rng.choice([0, 1, 1, 2, 2, 2, 2, 3]) if f"{prefix}capacities" in traits else 1
    minimum = min(capacity, rng.choice([0, 0, 0, 1, 1, 2])) if f"{prefix}minimums" in traits else 0
    return ({"capacity": capacity} if capacity != 1 else {}) | (
        {"minimum": minimum} if minimum else {}
    )


def _unranked(body: _Json) -> _Json:
    places = {
        name: {"capacity": place["capacity"]} if isinstance(place, dict) else {}
        for name, place in body["right"].items()
    }
    return {"left": body["left"], "right": places}


def _ring(size: int) -> _Json:
    return {f"p{at}": [f"p{(at + 1) % size}", f"p{(at - 1) % size}"] for at in range(size)}
