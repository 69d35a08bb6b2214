"""The claim `egalitarian`, checked from the lottery and its tight level sets.

A patient's difference is their chance of receiving, less their chance of giving within the pool.
Let LOW be the patients of the first few levels. Under any lottery, and for any sets of patients
and of givers:

- LOW receives at most one kidney from each giver who suits those patients, and one for each of
  its other members;
- everyone outside LOW gives at most one kidney to each patient whom those givers suit, and one for
  each of its other members.

The witness names sets for which its lottery meets both bounds. At the last level LOW is every
patient, so the first bound shows that no matching is larger. All efficient lotteries give the same
total, so in none does LOW receive more or give less, and in none do the |LOW| lowest differences
have a greater sum. Between two levels our sums grow linearly and a rival's convexly, which gives
Lorenz dominance.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof.wording import count, quote
from matchproof_egalitarian_kidney import lottery
from matchproof_egalitarian_kidney.lottery import Slice
from matchproof_kidney_exchange import Exchanges, Pool

MOST_LISTED = 500_000  # Transplants, over all the matchings of `details.lottery`.


class Level(TypedDict):
    """The patients of one difference, and the underdemanded who are settled along with them.

    A level's bounds use the `short` patients of that level and below, and the `spare` givers of
    those above.
    """

    difference: Fraction
    patients: list[str]
    short: list[str]
    spare: list[str]


class Witness(TypedDict):
    """The lottery, the point drawn, the levels from the lowest, and `spare` givers above all."""

    wheel: list[Slice]
    drawn: Fraction
    levels: list[Level]
    spare: list[str]


def check_egalitarian(pool: Pool, exchanges: Exchanges, witness: Witness) -> mp.Verdict:
    """Check that the wheel is a lottery, that it gave this matching, and that it is egalitarian."""
    wheel, drawn = witness["wheel"], witness["drawn"]
    if (fault := _wheel_fault(pool, wheel)) is not None:
        return fault
    if not 0 <= drawn < 1:
        return mp.refuted("The point drawn must be at least 0 and below 1.")
    if odd := sorted(lottery.selected(wheel, drawn).items() ^ set(exchanges.steps())):
        reason = "The matching and the lottery's outcome at the point drawn differ in a transplant."
        return mp.refuted(reason, odd[:1])
    receives, gives = lottery.chances(pool, wheel)
    if (fault := _level_fault(pool, witness["levels"], receives, gives)) is not None:
        return fault
    return _bounds_met(pool, witness, receives, gives)


def details(pool: Pool, exchanges: Exchanges, witness: Witness) -> dict[str, Any]:
    """Return the levels, everyone's chances and, unless it is too long, the list of matchings."""
    wheel = witness["wheel"]
    receives, gives = lottery.chances(pool, wheel)
    figures: dict[str, Any] = {
        "levels": {str(each["difference"]): len(each["patients"]) for each in witness["levels"]},
        "chances": {
            name: {"receives": str(receives[name]), "gives": str(gives[name])}
            for name in sorted(pool.vertices)
        },
    }
    if len(lottery.turning_points(wheel)) * len(exchanges.steps()) <= MOST_LISTED:
        listed: dict[tuple[lottery.Group, ...], Fraction] = defaultdict(Fraction)
        for chance, groups in lottery.stretches(pool, wheel):
            listed[tuple(groups)] += chance
        figures["lottery"] = [
            {"chance": str(chance), "matching": groups} for groups, chance in listed.items()
        ]
    return figures


def _wheel_fault(pool: Pool, wheel: list[Slice]) -> mp.Verdict | None:
    """Find why some point of the wheel selects no matching of the pool."""
    givers = pool.vertices.numbers(each["giver"] for each in wheel)
    recipients = pool.recipients.numbers(each["recipient"] for each in wheel)
    held = defaultdict(list)
    for each, arc in zip(wheel, pool.find(givers, recipients).tolist(), strict=True):
        step = each["giver"], each["recipient"]
        if arc < 0:
            return mp.refuted("The lottery has a transplant between two who do not suit.", [step])
        if not (0 <= each["start"] < 1 and 0 < each["chance"] <= 1):
            return mp.refuted("A slice needs a start in [0, 1) and a chance in (0, 1].", [step])
        for act in zip(step, ("gives", "receives"), strict=True):
            held[act].append((each["start"], each["chance"]))
    for (name, verb), slices in held.items():
        slices.sort()
        following = [*(start for start, _ in slices[1:]), slices[0][0] + 1]
        for (start, chance), after in zip(slices, following, strict=True):
            if start + chance > after:
                reason = f"{quote(name)} {verb} twice at the point {after % 1} of the wheel."
                return mp.refuted(reason, [(name,)])
    return None


def _level_fault(
    pool: Pool, levels: list[Level], receives: Mapping[str, Fraction], gives: Mapping[str, Fraction]
) -> mp.Verdict | None:
    """Find why the levels are not the patients, grouped by rising difference."""
    listed = Counter(name for level in levels for name in level["patients"])
    pool.recipients.numbers(listed)
    for name in pool.recipients:
        if listed[name] != 1:
            return mp.refuted(f"{quote(name)} is in {count(listed[name], 'level')}.", [(name,)])
    for at, level in enumerate(levels):
        if not level["patients"] or (at and levels[at - 1]["difference"] >= level["difference"]):
            return mp.refuted("The levels must rise, and each must hold a patient.")
        for name in level["patients"]:
            if (difference := receives[name] - gives[name]) != level["difference"]:
                reason = (
                    f"{quote(name)} has the difference {difference}, not {level['difference']}."
                )
                return mp.refuted(reason, [(name,)])
    return None


def _bounds_met(
    pool: Pool, witness: Witness, receives: Mapping[str, Fraction], gives: Mapping[str, Fraction]
) -> mp.Verdict:
    levels, arcs = witness["levels"], pool.arcs
    low = _Bound(pool, arcs.receiver, arcs.giver, receives)
    for level in levels:
        low.add(level["patients"], level["short"])
        if low.total != low.most:
            reason = (
                f"The patients with differences up to {level['difference']} receive {low.total} "
                f"kidneys on average, and the witness does not rule out {low.most}."
            )
            return mp.refuted(reason, [level["patients"]])
    high = _Bound(pool, arcs.giver, arcs.receiver, gives)
    high.add(pool.non_directed, witness["spare"])
    for level in reversed(levels):
        if high.total != high.most:
            reason = (
                f"All but the patients with differences up to {level['difference']} give "
                f"{high.total} kidneys on average, and the witness does not rule out {high.most}."
            )
            return mp.refuted(reason, [level["patients"]])
        high.add(level["patients"], level["spare"])
    return mp.verified()


class _Bound:
    """The most transplants in which a growing set can take part, at one end of the arcs."""

    def __init__(self, pool: Pool, near: Ints, far: Ints, chance: Mapping[str, Fraction]) -> None:
        self._names, self._near, self._far, self._chance = pool.vertices, near, far, chance
        self._members: Flags = np.zeros(len(pool.vertices), bool)
        self._underdemanded = self._members.copy()
        self.total, self.most = Fraction(0), 0

    def add(self, members: list[str], underdemanded: Iterable[str]) -> None:
        self._members[self._names.numbers(members)] = True
        self._underdemanded[self._names.numbers(underdemanded)] = True
        partners = np.count_nonzero(np.bincount(self._far[self._underdemanded[self._near]]))
        self.most = int(partners + np.count_nonzero(self._members & ~self._underdemanded))
        self.total += sum(self._chance[name] for name in members)
