"""Between a housing round and the body of its instance file."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Names, attributes_of, check_keys, names_of, places_of, read_agents
from matchproof.wording import quote
from matchproof_dormitory.model import Housing
from matchproof_dormitory.records import NO_GPA, Dormitory, Policy, Students, members_by_label

LARGEST_SCORE = 10**15
_STUDENT_KEYS = ["merit", "credit", "gpa", "prefers", "groups", "pool", "holds", "attributes"]


def load(body: dict[str, Any]) -> Housing:
    """Build an instance, reporting the faults of all its students or dormitories at once."""
    roles = ["students", "dormitories"]
    check_keys(body, [*roles, "reserve", "ladder", "fixed", "rules"], needed=roles)
    students, places = (
        names_of(mp.expect(body[role], dict[str, Any], role), role) for role in roles
    )
    dormitories = _each(body["dormitories"], "dormitory", _dormitory)
    rows = _each(body["students"], "student", lambda given: _student(given, places))
    lists, merit, credit, gpa, groups, pools, holds = list(zip(*rows, strict=True)) or [()] * 7
    listing = dict(zip(students, lists, strict=True))
    reserve = mp.expect(body.get("reserve", 0), float, "reserve")
    if not 0 <= reserve <= 1:
        raise mp.InputError(f"reserve must be a share from 0 to 1, such as 0.1, not {reserve:g}.")
    return Housing(
        Students(
            read_agents(listing, "student", students, places, ["prefers", "attributes"]),
            np.array(merit),
            np.array(credit),
            np.array(gpa),
            members_by_label(groups),
            members_by_label(pools),
            np.array(holds, np.int32),
        ),
        dict(zip(places, dormitories, strict=True)),
        Policy(
            reserve,
            mp.expect(body.get("ladder", []), list[str], "ladder"),
            mp.expect(body.get("fixed", {}), dict[str, list[str]], "fixed"),
        ),
        rules=body.get("rules"),
    )


def dump(housing: Housing) -> dict[str, Any]:
    """Return the body of an instance's file."""
    students, places = housing.students, housing.roles["dormitories"]
    lists = housing.stated.dump()["left"]
    records: list[dict[str, Any]] = [{} for _ in lists]
    for key in ("merit", "credit", "gpa"):
        for record, score in zip(records, getattr(students, key).tolist(), strict=True):
            if score != NO_GPA:
                record[key] = int(score) if score.is_integer() else score
    for record, prefers in zip(records, lists.values(), strict=True):
        record.update(prefers if isinstance(prefers, dict) else {"prefers": prefers})
    for group, members in students.groups.items():
        for student in members.tolist():
            records[student].setdefault("groups", []).append(group)
    for pool, members in students.pools.items():
        for student in members.tolist():
            records[student]["pool"] = pool
    for student in np.flatnonzero(students.holds >= 0).tolist():
        records[student]["holds"] = places[students.holds[student]]
    body = {"students": dict(zip(lists, records, strict=True)), **_policy(housing)}
    for at, dormitory in enumerate(body["dormitories"].values()):
        dormitory.update(_stated({"attributes": attributes_of(housing.stated.right, at)}))
    return body | housing.rules.dump()


def canonical(housing: Housing) -> Iterator[bytes]:
    """Yield the bytes of an instance's meaning, whatever order it came in."""
    students, (names, places) = housing.students, housing.roles.values()
    yield from housing.stated.canonical()
    for scores in (students.merit, students.credit, students.gpa):
        yield scores[names.alphabetical].astype("<f8").tobytes()
    labelled = [
        {label: sorted(names.at(members)) for label, members in each.items()}
        for each in (students.groups, students.pools)
    ]
    holders = np.flatnonzero(students.holds >= 0)
    held = dict(zip(names.at(holders), places.at(students.holds[holders]), strict=True))
    yield json.dumps([*labelled, held, _policy(housing)], sort_keys=True).encode()
    yield from housing.rules.canonical()


def _policy(housing: Housing) -> dict[str, Any]:
    dormitories = {}
    for name, each in housing.dormitories.items():
        tiers = [sorted(set(tier)) for tier in each.favours]
        own = {
            "favours": [tier if len(tier) != 1 else tier[0] for tier in tiers],
            "excludes": sorted(set(each.excludes)),
        }
        capacity = each.capacity if isinstance(each.capacity, int) else dict(each.capacity)
        dormitories[name] = {"capacity": capacity, **_stated(own)}
    reserve, ladder, fixed = housing.policy
    lists = {"ladder": list(ladder), "fixed": {group: list(each) for group, each in fixed.items()}}
    return {"dormitories": dormitories, **_stated({"reserve": reserve, **lists})}


def _stated(entries: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entries.items() if value}


def _each(given: Mapping[str, Any], noun: str, read: Any) -> list[Any]:
    rows: list[Any] = []
    faults: list[str] = []
    for name, record in given.items():
        try:
            if not isinstance(record, Mapping):
                raise mp.InputError(f"it must be an object, not {quote(record)}.")
            rows.append(read(record))
        except mp.InputError as error:
            faults += error.at(f"{noun} {quote(name)}").args
    if faults:
        raise mp.InputError(*faults)
    return rows


def _student(given: Mapping[str, Any], places: Names) -> tuple[Any, ...]:
    check_keys(given, _STUDENT_KEYS, needed=["merit", "credit"])
    stated = {key: value for key, value in given.items() if value is not None}
    if (pool := mp.expect(given.get("pool"), str | None, "pool")) == "":
        raise mp.InputError("its pool has an empty name. Give it one.")
    prefers = stated.get("prefers", [])
    if "attributes" in stated:
        prefers = {"prefers": prefers, "attributes": stated.get("attributes")}
    return (
        prefers,
        _score(given, "merit"),
        _score(given, "credit"),
        _score(given, "gpa") if "gpa" in stated else NO_GPA,
        mp.expect(given["groups"], list[str], "groups") if "groups" in stated else (),
        () if pool is None else (pool,),
        places.number(mp.expect(given["holds"], str, "holds")) if "holds" in stated else -1,
    )


def _score(given: Mapping[str, Any], key: str) -> float:
    score: float = mp.expect(given[key], float, key)
    if abs(score) > LARGEST_SCORE:
        raise mp.InputError(f"{key} is beyond {LARGEST_SCORE:,}, which is the limit. Rescale it.")
    return score


def _dormitory(given: Mapping[str, Any]) -> Dormitory:
    check_keys(given, Dormitory._fields, needed=["capacity"])
    capacity = given["capacity"]
    if isinstance(capacity, Mapping):
        capacity = {pool: places_of(beds, "capacity") for pool, beds in capacity.items()}
        places_of(sum(capacity.values()), "its capacity in all")
    else:
        capacity = places_of(capacity, "capacity")
    favours = mp.expect(given.get("favours", []), list[list[str] | str], "favours")
    tiers = [[tier] if isinstance(tier, str) else tier for tier in favours if tier != []]
    excludes = mp.expect(given.get("excludes", []), list[str], "excludes")
    return Dormitory(capacity, tiers, excludes, given.get("attributes", {}))
