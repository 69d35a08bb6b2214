"""The rules straight from their definitions, on an instance's JSON. It uses nothing of ours."""

import itertools
from fractions import Fraction


def values(body, side, name, key):
    value = name if key == "name" else body[side][name].get("attributes", {}).get(key, [])
    return {str(each) for each in (value if isinstance(value, list) else [value])}


def number(body, attribute, names):
    side, key = attribute.split(".")
    return next((Fraction(v) for name in names for v in values(body, side, name, key)), None)


def ranks(body, side, name):
    tiers = [
        each if isinstance(each, list) else [each] for each in body[side][name].get("prefers", [])
    ]
    return {other: rank for rank, tier in enumerate(tiers) for other in tier}


def is_struck(body, rule, one, place):
    if rule["rule"] == "barred":
        return [one, place] in rule["pairs"]
    if rule["rule"] not in ("eligible", "conflict"):
        return False
    own, theirs = (
        values(body, "left", one, rule["left"]),
        values(body, "right", place, rule["right"]),
    )
    return bool(own & theirs if rule["rule"] == "conflict" else theirs and not own & theirs)


def groups(body, rule, side):
    """Yield the selected agents of one side, for each combination of their attributes."""
    wanted = {
        key: set(map(str, each if isinstance(each, list) else [each]))
        for key, each in rule.get(side, {}).items()
    }
    selected = [
        name for name in body[side] if all(values(body, side, name, k) & wanted[k] for k in wanted)
    ]
    keys = [each.split(".")[1] for each in rule.get("per", []) if each.startswith(side)]
    found = {} if keys else {(): []}
    for name in selected:
        for combination in itertools.product(*(values(body, side, name, key) for key in keys)):
            found.setdefault(combination, []).append(name)
    return found.values()


def keeps_limit(body, rule, pairs):
    for lefts, rights in itertools.product(groups(body, rule, "left"), groups(body, rule, "right")):
        total = 0
        for one, place in pairs:
            if one in lefts and place in rights:
                weight = number(body, rule["weight"], [one]) if "weight" in rule else None
                total += 1 if weight is None else weight
        least, most = (
            number(body, bound, rights) if isinstance(bound, str) else bound
            for bound in (rule.get("least"), rule.get("most"))
        )
        inside = (least is None or total >= least) and (most is None or total <= most)
        if not inside and not (rule.get("or_none") and total == 0):
            return False
    return True


def keeps(body, rule, pairs):
    kind = rule["rule"]
    if kind == "fixed":
        return all(tuple(pair) in pairs for pair in rule["pairs"])
    if kind == "limit":
        return keeps_limit(body, rule, pairs)
    if kind not in ("together", "apart", "alike"):
        return not any(is_struck(body, rule, *pair) for pair in pairs)
    for one, other in itertools.combinations(body["left"], 2):
        mine, theirs = (values(body, "left", name, rule["by"]) for name in (one, other))
        here, there = ({place for who, place in pairs if who == name} for name in (one, other))
        broken = {
            "together": mine & theirs and here != there,
            "apart": mine & theirs and here & there,
            "alike": mine and theirs and mine != theirs and here & there,
        }
        if broken[kind]:
            return False
    return True


def listed_pairs(body):
    both = body["problem"] == "two-sided"
    return [
        (one, place)
        for one in body["left"]
        for place in ranks(body, "left", one)
        if not both or one in ranks(body, "right", place)
    ]


def is_feasible(body, pairs):
    fixed = [
        tuple(pair) for rule in body["rules"] if rule["rule"] == "fixed" for pair in rule["pairs"]
    ]
    loads = [
        sum(pair[at] == name for pair in pairs) <= agent.get("capacity", 1)
        for at, side in enumerate(("left", "right"))
        for name, agent in body[side].items()
    ]
    hard = [rule for rule in body["rules"] if not rule.get("soft")]
    acceptable = set(pairs) <= {*listed_pairs(body), *fixed}
    return acceptable and all(loads) and all(keeps(body, rule, pairs) for rule in hard)


def blocking_pairs(body, pairs):
    """For hard rules other than `together`."""
    for one, place in set(listed_pairs(body)) - set(pairs):
        own, theirs = ranks(body, "left", one), ranks(body, "right", place)
        given_up = [p for p in pairs if p[0] == one and own.get(p[1], 99) > own[place]]
        displaced = [p for p in pairs if p[1] == place and theirs.get(p[0], 99) > theirs[one]]
        for ended in itertools.product([None, *given_up], [None, *displaced]):
            if is_feasible(body, [*(pair for pair in pairs if pair not in ended), (one, place)]):
                yield one, place
                break
