"""Brute force on two-sided instances with rules on pairs, for the tests of several plugins.

Solvers and the conformance suite see such an instance with its rules worked in. This works on the
JSON as it was given, by the definitions that the tests of the rules plugin keep.
"""

import itertools
import random
import runpy
from pathlib import Path
from types import SimpleNamespace

import matchproof as mp

plain = SimpleNamespace(
    **runpy.run_path(Path(__file__).parents[2] / "rules/tests/by_definition.py")
)
ranks = plain.ranks


def samples(number, *, ties=0.0, places=(1, 1, 2), minimums=False, schools=3, opposed=False):
    """Yield instances of four students whose rules can be kept, each with its market.

    If `opposed`, schools like best those who like them least, which makes many matchings stable.
    """
    rng = random.Random(number)
    kinds = {rule.name: rule for rule in mp.installed(mp.Rule)}
    while number:
        body = _market(rng, ties, places, minimums, schools, opposed)
        names = rng.choice([["fixed"], ["barred"], ["fixed", "eligible"], ["conflict", "fixed"]])
        rules = [{"rule": name, **kinds[name].sample(rng, body)} for name in names]
        body |= {"problem": "two-sided", "rules": rules}
        if plain.is_feasible(body, fixed(body)):
            yield body, mp.from_json(body)
            number -= 1


def _market(rng, ties, places, minimums, schools, opposed):
    students, halls = list("abcd"), list("WXYZ"[:schools])
    left = {name: rng.sample(halls, schools - (rng.random() < 0.2)) for name in students}
    right = {name: rng.sample(students, 4 - (rng.random() < 0.2)) for name in halls}
    if opposed:
        left = {name: halls[at:] + halls[:at] for at, name in enumerate(rng.sample(students, 4))}
        right = {hall: sorted(students, key=lambda one: -left[one].index(hall)) for hall in halls}
    body = {}
    for side, lists in (("left", left), ("right", right)):
        body[side] = {name: {"prefers": _tied(rng, each, ties)} for name, each in lists.items()}
    for school in body["right"].values():
        school["capacity"] = rng.choice(places)
        if minimums:
            school["minimum"] = rng.randint(0, school["capacity"])
    return body


def _tied(rng, listed, chance):
    tiers = []
    for name in listed:
        if tiers and rng.random() < chance:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return tiers


def fixed(body):
    rules = [rule for rule in body["rules"] if rule["rule"] == "fixed"]
    return frozenset(tuple(pair) for rule in rules for pair in rule["pairs"])


def allowed(body):
    """Return the pairs that both ends list, and no rule strikes."""
    return [
        pair
        for pair in plain.listed_pairs(body)
        if not any(plain.is_struck(body, rule, *pair) for rule in body["rules"])
    ]


def matchings(body):
    """Return every matching that keeps the rules, whether or not it meets the minimums."""
    pairs = {*allowed(body), *fixed(body)}
    choices = [[None, *sorted(pair for pair in pairs if pair[0] == one)] for one in body["left"]]
    every = (frozenset(filter(None, each)) for each in itertools.product(*choices))
    return [each for each in every if fixed(body) <= each and plain.is_feasible(body, each)]


def blocking(body, pairs):
    return set(plain.blocking_pairs(body, pairs))


def stable(body):
    return [each for each in matchings(body) if not any(plain.blocking_pairs(body, each))]


def outcome(body, pairs):
    """Return the rank that each student gets. Having no place, or an unlisted one, is last."""
    place = dict(pairs)
    return [ranks(body, "left", name).get(place.get(name), 99) for name in body["left"]]


def dominates(body, pairs, others):
    """Say whether the first matching is better for some student, and worse for none."""
    mine, theirs = outcome(body, pairs), outcome(body, others)
    return mine != theirs and all(new <= old for new, old in zip(mine, theirs, strict=True))


def solved(market, solver=None, **options):
    """Solve, verify the stored result, and explain everyone. Return the result and its pairs."""
    result = mp.solve(market, solver, seed=1, **options)
    checked = mp.verify(market, result.to_json())
    assert not checked.refuted
    assert checked.verdicts == result.verdicts
    if result.matching is None:
        return result, None
    for role, names in market.roles.items():
        assert all(result.explain(name, role).startswith(name) for name in names)
    return result, frozenset(result.matching.groups())
