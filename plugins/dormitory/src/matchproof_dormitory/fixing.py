"""The beds that rules fix. Each is set aside before the round, as a bed kept from the last is."""

from collections.abc import Mapping

import numpy as np

from matchproof.files import quietly
from matchproof.problems import Ints, Rules
from matchproof.wording import count, quote
from matchproof_dormitory import office
from matchproof_dormitory.records import Dormitory, Students


class ConflictError(Exception):
    """The fixed beds and those that are kept cannot all be given. It says why."""


def fixed_beds(rules: Rules, students: Students) -> Ints:
    """Return the dormitory that a hard rule fixes for each student, or -1."""
    names, places = rules.candidates.left.names, rules.candidates.right.names
    fixed = np.full(len(names), -1, np.int32)
    with quietly():
        on_pairs = [rule for rule in rules.stated if rule.effect == "pairs"]
        alone = Rules(on_pairs, rules.candidates.left, rules.candidates.right)
        # With nothing listed, the only candidates are the fixed pairs.
        first, second = alone.candidates_among(fixed[:0], fixed[:0])
        alone.apply(first, second)
        holders = np.flatnonzero(students.holds >= 0).astype(np.int32)
        struck_by = rules.struck_by(holders, students.holds[holders])
    unmade = next(alone.breaches(np.ones(len(first), np.bool_), soft=False), None)
    if unmade is not None:
        raise ConflictError(f"another rule rules out a pair of {unmade}.")
    for at in np.flatnonzero(struck_by >= 0)[:1]:
        student = holders[at]
        raise ConflictError(
            f"{quote(names[student])} holds a bed in {quote(places[students.holds[student]])}, "
            f"against {rules.stated[struck_by[at]].title}."
        )
    for student, place in zip(first.tolist(), second.tolist(), strict=True):
        other = max(fixed[student], students.holds[student])
        if other not in (-1, place):
            raise ConflictError(
                f"{quote(names[student])} is fixed in {quote(places[place])}, and also has a bed "
                f"in {quote(places[other])}."
            )
        fixed[student] = place
    return fixed


def check_room(
    fixed: Ints,
    students: Students,
    dormitories: Mapping[str, Dormitory],
    pools: list[str],
    pool: Ints,
) -> None:
    """Raise a ConflictError if a dormitory cannot take those whom rules fix there."""
    settled = np.maximum(students.holds, fixed)
    newcomers = np.where(students.holds < 0, fixed, -1)
    names = list(dormitories)
    for at in np.unique(newcomers[newcomers >= 0]).tolist():
        name, dormitory = names[at], dormitories[names[at]]
        excluded = office.tiers_at(name, dormitory, students) == office.EXCLUDED
        for student in np.flatnonzero(excluded & (newcomers == at))[:1]:
            who = quote(students.agents.names[student])
            raise ConflictError(f"{who} is fixed in {quote(name)}, which excludes them.")
        taken = np.bincount(pool[settled == at], minlength=len(pools)).tolist()
        if isinstance(dormitory.capacity, int):
            shares = [(sum(taken), dormitory.capacity)]
        else:
            by_pool = zip(pools, taken, strict=True)
            shares = [(number, dormitory.capacity.get(each, number)) for each, number in by_pool]
        for number, beds in shares:
            if number > beds:
                raise ConflictError(
                    f"in {quote(name)}, {count(number, 'student')} would have a kept or fixed "
                    f"bed, and there is room for {beds:,} of them."
                )
