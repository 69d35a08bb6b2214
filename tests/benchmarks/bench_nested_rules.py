import random

from harness import Row, race

import matchproof as mp

PROGRAMMES = ["CS", "Maths", "Physics", "Biology"]


def cohort(students, length):
    """Return a body with no rules, and the same lists with eligibility, fixed pairs and loads.

    Projects have 4 places, and come five to a supervisor who takes 18. A third are closed to one
    of four programmes. One student in fifty has agreed a project, listed or not.
    """
    options = {"right": students * 3 // 10, "capacity": 4, "length": length, "model": "correlated"}
    plain = mp.generate("one-sided", left=students, seed=1, **options).dump()
    rng, left, right, open_to_all = random.Random(1), {}, {}, []
    for name, prefers in plain["left"].items():
        left[name] = {"prefers": prefers, "attributes": {"programme": rng.choice(PROGRAMMES)}}
    for at, (name, project) in enumerate(plain["right"].items()):
        attributes = {"supervisor": f"S{at // 5}", "load": 18}
        if at % 3:
            open_to_all.append(name)
        else:
            attributes["open_to"] = rng.sample(PROGRAMMES, 3)
        right[name] = project | {"attributes": attributes}
    agreed = [rng.sample(each, students // 50) for each in (list(left), open_to_all)]
    rules = [
        {"rule": "eligible", "left": "programme", "right": "open_to"},
        {"rule": "fixed", "pairs": [list(pair) for pair in zip(*agreed, strict=True)]},
        {"rule": "limit", "per": ["right.supervisor"], "most": "right.load"},
    ]
    return plain, {"left": left, "right": right, "rules": rules}


def built_and_solved(body):
    result = mp.solve(mp.OneSided(**body), seed=1)
    assert (result.solver["name"], result.status) == ("profile", "solved")
    assert set(result.verdicts.values()) == {"verified"}


def bench_nested_rules():
    for length in (5, 10):
        bodies = cohort(20_000, length)
        plain, ruled = race(*(lambda body=body: built_and_solved(body) for body in bodies))
        what = (
            f"20,000 students with lists of {length}, eligibility, fixed pairs and supervisors' "
            "loads: built, solved and verified"
        )
        yield Row(what, ruled, "the same lists with no rules", plain, at_most=1.5)
