"""Tiny markets under random rules, for the tests of the two-sided search and of conflicts."""

import random
import warnings
from typing import TypedDict

import matchproof as mp
from matchproof.problems import NO_LIMIT, Limits


class Keys(TypedDict):
    draw: int


def odd_limits(keys, candidates):
    """Two rows of any form that a rule may give: signed weights or kinds, perhaps `or_none`."""
    rng = random.Random(keys["draw"])
    by_kind = rng.random() < 0.4
    people = candidates.left.names.at(candidates.first)
    places = candidates.right.names.at(candidates.second)
    terms = []
    for pair, names in enumerate(zip(people, places, strict=True)):
        own = random.Random(f"{keys['draw']} {names}")
        for row in (0, 1):
            weight = 1 if by_kind else own.choice([-2, -1, 1, 1, 1, 2, 3])
            if own.random() < 0.5:
                terms.append((row, pair, weight, own.randrange(3)))
    return Limits(
        row=[term[0] for term in terms],
        pair=[term[1] for term in terms],
        weight=[term[2] for term in terms],
        kind=[term[3] for term in terms] if by_kind else None,
        least=[rng.choice([-NO_LIMIT, -NO_LIMIT, 0, 1, 2]) for _ in range(2)],
        most=[rng.choice([NO_LIMIT, 2, 2, 3]) for _ in range(2)],
        or_none=rng.random() < 0.4,
        label=lambda row: f"count {row}",
    )


ODD = mp.Rule(
    name="odd",
    summary="Limits of every form.",
    keys=Keys,
    example={"draw": 1},
    says=lambda keys: "Two odd counts are limited.",
    limits=odd_limits,
    sample=lambda rng, sides: {"draw": rng.randrange(10**6)},
)


def market(seed, *, one_sided=False, needy=0.1, ties=0.15):
    """Draw up to five people and three places. `needy` is the chance of each minimum."""
    rng = random.Random(seed)
    people = [f"s{at}" for at in range(rng.randint(3, 5))]
    places = [f"p{at}" for at in range(rng.randint(2, 3))]
    pairs = [[one, place] for one in people for place in places if rng.random() < 0.8][:9]

    def agent(listed, capacities):
        tiers = []
        for name in rng.sample(listed, len(listed)):
            if tiers and rng.random() < ties:
                tiers[-1].append(name)
            else:
                tiers.append([name])
        capacity = rng.choice(capacities)
        return {"prefers": tiers, "capacity": capacity, "minimum": int(rng.random() < needy)}

    left = {one: agent([b for a, b in pairs if a == one], [1, 1, 1, 2]) for one in people}
    right = {place: agent([a for a, b in pairs if b == place], [1, 2, 2, 3]) for place in places}
    kinds = [rule for rule in mp.installed(mp.Rule) if rule.sample and rule.effect != "own"]
    kinds += [rule for rule in kinds if rule.effect == "limits"] * 2
    rules = []
    for kind in dict.fromkeys(rng.sample(sorted(kinds, key=lambda rule: rule.name), 3)):
        soft = kind.effect != "aims" and rng.random() < 0.2
        keys = kind.sample(rng, {"left": left, "right": right})
        rules.append({"rule": kind.name, "soft": soft, **keys})

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.InputWarning)
        if not one_sided:
            forbidden = [pair for pair in pairs if rng.random() < 0.05]
            return mp.TwoSided(left, right, forbidden=forbidden, rules=rules)
        for place in right.values():
            del place["prefers"]
        group = {"members": places[:2], "capacity": rng.randint(1, 3), "minimum": rng.randint(0, 1)}
        return mp.OneSided(left, right, groups={"G": group}, rules=rules)


def matchings(instance):
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == instance.problem]
    return list(problem.oracle.matchings(instance))


def test_the_samples_have_teams_kinds_and_soft_rules():
    traits = set().union(*(market(seed).traits for seed in range(40)))
    assert {"together", "alike", "soft", "forbidden", "minimums", "ties", "even"} <= traits
