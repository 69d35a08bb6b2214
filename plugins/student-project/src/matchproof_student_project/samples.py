"""The instances on which the conformance suite tries a solver."""

import random
from typing import Any

_Json = dict[str, Any]
_CHAIN, _COMPLETE = 3_000, 120


def tiny(rng: random.Random, traits: frozenset[str], most: int = 5) -> _Json:
    """Draw up to `most` students and projects, and up to three lecturers.

    Lecturers often favour those who want them least, so that several allocations are stable.
    """
    students = [f"s{at + 1}" for at in range(rng.randint(3, most))]
    names = [f"L{at + 1}" for at in range(rng.choice([1, 2, 2, 3, 3]))]
    projects: _Json = {
        f"P{at + 1}": {"lecturer": names[at % len(names)], "capacity": rng.choice([1, 1, 1, 2])}
        for at in range(rng.randint(3, most))
    }
    wishes = {name: rng.sample(list(projects), rng.choice([2, 3, 3])) for name in students}
    tying = [rng.choice([0, 0.15, 0.4]) * ("ties" in traits) for _ in range(2)]
    contrary, lecturers = rng.choice([0, 2, 2]), {}
    for name in names:
        merit = {
            student: rng.random() - contrary * at
            for student, row in wishes.items()
            for at, project in reversed(list(enumerate(row)))
            if projects[project]["lecturer"] == name
        }
        listed = [each for each in sorted(merit, key=merit.__getitem__) if rng.random() < 0.97]
        capacity = rng.choice([1, 2, 2, 3] if len(names) < 3 else [1, 1, 2])
        lecturers[name] = {"prefers": _tiers(rng, listed, tying[0]), "capacity": capacity}
    rows = {name: _tiers(rng, row, tying[1]) for name, row in wishes.items()}
    if "minimums" in traits:
        for project in projects.values():
            project["minimum"] = rng.choice([0, 0, 0, 1, project["capacity"]])
    return {"students": rows, "projects": projects, "lecturers": lecturers}


def edge_cases() -> dict[str, _Json]:
    """Return instances in which something is missing."""

    def one(wishes: list[str], places: int, replies: list[str], load: int) -> _Json:
        return {
            "students": {"s": wishes},
            "projects": {"P": {"lecturer": "L", "capacity": places}},
            "lecturers": {"L": {"prefers": replies, "capacity": load}, "idle": ["s"]},
        }

    return {
        "empty": {"students": {}, "projects": {}, "lecturers": {}},
        "no projects": {"students": {"s": []}, "projects": {}, "lecturers": {}},
        "one of each": one(["P"], 1, ["s"], 1),
        "the student lists nothing": one([], 1, ["s"], 1),
        "the lecturer lists nobody": one(["P"], 1, [], 1),
        "a project with no places": one(["P"], 0, ["s"], 1),
        "a lecturer with no places": one(["P"], 1, ["s"], 0),
        "places without end": one(["P"], 2**31 - 1, ["s"], 2**31 - 1),
    }


def large(traits: frozenset[str]) -> dict[str, _Json]:
    """Return a long chain of displacements, and complete lists."""
    rng, tying = random.Random(0), 0.3 * ("ties" in traits)
    chain = {
        "students": {f"s{at}": [f"P{at}", f"P{(at + 1) % _CHAIN}"] for at in range(_CHAIN)},
        "projects": {f"P{at}": {"lecturer": f"L{at}"} for at in range(_CHAIN)},
        "lecturers": {f"L{at}": [f"s{(at - 1) % _CHAIN}", f"s{at}"] for at in range(_CHAIN)},
    }
    students = [f"s{at}" for at in range(_COMPLETE)]
    projects = {f"P{at}": {"lecturer": f"L{at // 3}"} for at in range(_COMPLETE)}

    def shuffled(names: list[str]) -> list[Any]:
        return _tiers(rng, rng.sample(names, len(names)), tying)

    complete = {
        "students": {name: shuffled(list(projects)) for name in students},
        "projects": projects,
        "lecturers": {
            f"L{at}": {"prefers": shuffled(students), "capacity": 2} for at in range(_COMPLETE // 3)
        },
    }
    return {"a long ring": chain, "complete lists": complete}


def _tiers(rng: random.Random, names: list[str], tying: float) -> list[Any]:
    tiers: list[list[str]] = []
    for name in names:
        if not tiers or rng.random() >= tying:
            tiers.append([])
        tiers[-1].append(name)
    return [tier if len(tier) > 1 else tier[0] for tier in tiers]
