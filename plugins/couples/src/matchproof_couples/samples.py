"""The markets on which the conformance suite tries a solver."""

import itertools
import random
import typing
from typing import Any

from matchproof_couples.options import Stability

_Json = dict[str, Any]
_CHAIN, _COMPLETE = 3_000, 120


def tiny(rng: random.Random, traits: frozenset[str]) -> _Json:
    """Draw up to two singles and two couples. Chance seldom makes a cycle, so some get one."""
    hospitals = [f"H{number + 1}" for number in range(rng.choice([2, 3, 3]))]
    pairs = list(map(list, itertools.product([*hospitals, None], repeat=2)))[:-1]
    singles = {
        f"s{number + 1}": rng.sample(hospitals, rng.randint(1, 2))
        for number in range(rng.choice([1, 1, 2]))
    }
    couples: list[_Json] = [
        {"partners": [f"a{number + 1}", f"b{number + 1}"], "prefers": rng.sample(pairs, length)}
        for number, length in enumerate(rng.choices([1, 2, 3, 4], k=rng.choice([1, 2, 2])))
    ]
    residents = [*singles, *(name for couple in couples for name in couple["partners"])]
    places = [0, 1, 1, 2, 2, 2, 3] if "capacities" in traits else [1]
    ranking: _Json = {
        name: {
            "prefers": [
                each for each in rng.sample(residents, len(residents)) if rng.random() < 0.95
            ],
            "capacity": rng.choice(places),
        }
        for name in hospitals
    }
    if rng.random() < 0.4:
        singles["s1"], couples[0]["prefers"][0] = ["H1", "H2"], ["H1", "H2"]
        for name, first in (("H1", ["a1", "s1"]), ("H2", ["s1", "b1"])):
            ranking[name]["prefers"] = list(dict.fromkeys(first + ranking[name]["prefers"]))
            ranking[name]["capacity"] = 1
        if "H3" in hospitals and rng.random() < 0.3:  # A way out that the heuristic can miss.
            couples[0]["prefers"][1:] = [["H3", None], ["H1", "H3"]]
            ranking["H3"] = {"prefers": ["b1", "a1"], "capacity": 1}
    if "ties" in traits:
        for listed in [
            *singles.values(),
            *(each["prefers"] for each in [*couples, *ranking.values()]),
        ]:
            _tie_some(rng, listed)
    if "minimums" in traits:
        for hospital in ranking.values():
            hospital["minimum"] = min(rng.choice([0, 0, 0, 1, 1, 2]), hospital["capacity"])
    stability = rng.choice(typing.get_args(Stability))
    return {"stability": stability, "singles": singles, "couples": couples, "hospitals": ranking}


def _tie_some(rng: random.Random, listed: list[Any]) -> None:
    """Perhaps make a tie of a run of choices."""
    if len(listed) > 1 and rng.random() < 0.5:
        begin = rng.randrange(len(listed) - 1)
        tie = slice(begin, begin + rng.choice([2, 2, 3]))
        listed[tie] = [listed[tie]]


def edge_cases() -> dict[str, _Json]:
    """Return markets that lack something, and some with no stable matching or none at all."""
    both = [{"partners": ["a", "b"], "prefers": [["H", "H"]]}]
    return {
        "empty": {"hospitals": {}},
        "one resident": {"singles": {"s": []}, "hospitals": {}},
        "no couples": {"singles": {"s": ["H"], "t": ["H"]}, "hospitals": {"H": ["t", "s"]}},
        "a couple with no list": {"couples": [both[0] | {"prefers": []}], "hospitals": {"H": []}},
        "nobody acceptable": {"couples": both, "hospitals": {"H": ["a"]}},
        "one place for two": {"couples": both, "hospitals": {"H": ["a", "b"]}},
        "no places": {"couples": both, "hospitals": {"H": {"prefers": ["a", "b"], "capacity": 0}}},
        "a single between partners": {
            "singles": {"s": ["H"]},
            "couples": both,
            "hospitals": {"H": {"prefers": ["a", "s", "b"], "capacity": 2}},
        },
        "two cycles": cycles(2),
        "a cycle that a tie can break": {
            "singles": {"s": ["G", "K"]},
            "couples": [both[0] | {"prefers": [["G", "K"]]}],
            "hospitals": {"G": ["a", "s"], "K": [["s", "b"]]},
        },
        "a master list": {
            "couples": both,
            "hospitals": {"H": {"capacity": 2}},
            "master_list": ["b", "a"],
        },
        "a minimum with nobody": {"hospitals": {"H": {"minimum": 1}}},
        "a minimum that only half a couple fits": {
            "couples": both,
            "hospitals": {"H": {"prefers": ["a", "b"], "minimum": 1}},
        },
    }


def cycles(number: int) -> _Json:
    """Return separate cycles of a couple and a single, each of which forces one blocking pair."""
    body: _Json = {"singles": {}, "couples": [], "hospitals": {}}
    for at in range(number):
        one, other, single, first, second = (f"{name}{at}" for name in "absGK")
        body["singles"][single] = [first, second]
        body["couples"].append({"partners": [one, other], "prefers": [[first, second]]})
        body["hospitals"] |= {first: [one, single], second: [single, other]}
    return body


def large(traits: frozenset[str]) -> dict[str, _Json]:
    """Return a long chain of displacements, many cycles, and long lists with many couples."""
    rng, hospitals = random.Random(0), [f"H{number}" for number in range(_CHAIN + 1)]
    chain = {
        "singles": {f"s{at + 1}": hospitals[at : at + 2] for at in range(_CHAIN)},
        "couples": [{"partners": ["s0", "partner"], "prefers": [["H0", None]]}],
        "hospitals": {
            name: [f"s{each}" for each in (at, at + 1) if each <= _CHAIN]
            for at, name in enumerate(hospitals)
        },
    }
    few, people = hospitals[:_COMPLETE], [f"r{number}" for number in range(_COMPLETE)]
    complete = {
        "singles": {name: rng.sample(few, len(few)) for name in people[_COMPLETE // 2 :]},
        "couples": [
            {
                "partners": people[at : at + 2],
                "prefers": [
                    list(pair) for pair in zip(rng.sample(few, len(few)), few, strict=True)
                ],
            }
            for at in range(0, _COMPLETE // 2, 2)
        ],
        "hospitals": {name: rng.sample(people, len(people)) for name in few},
    }
    return {"a long chain": chain, "many cycles": cycles(200), "complete lists": complete}
